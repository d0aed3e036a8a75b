/** The cells that the scheduler keeps for itself. */
import { equals, resize } from "../../model/bits/derived.ts";
import { arithmetic, isConstant, literal, type Term } from "../../model/bits/terms.ts";
import type { Span } from "../../source/span.ts";
import type { Cell } from "../design.ts";
import { read } from "../reads.ts";
import type { Write } from "./graph.ts";
import { bitsFor, significantBits } from "./writes.ts";

export class Machinery {
  readonly cells: Cell[] = [];

  constructor(private readonly span: Span) {}

  cell(name: string, width: number, more: Partial<Cell> = {}): Cell {
    this.cells.push({ name, width, initial: 0n, internal: true, span: this.span, ...more });
    return this.cells.at(-1)!;
  }

  /** Wide enough for the numbers up to this one. */
  counter(name: string, largest: number, initial = 0): Cell {
    return this.cell(name, bitsFor(largest), { initial: BigInt(initial) });
  }

  /** Wide enough for any of the delays. */
  timer(name: string, delays: readonly Term[]): Cell {
    return this.cell(name, Math.max(1, ...delays.map(significantBits)));
  }
}

/** Counts down, while it is running, to something that is pending. */
export interface Timer {
  readonly left: Cell;
  readonly isRunning: Term;
}

export const holds = (cell: Cell, number: number | bigint): Term => equals(read(cell), number);

export function setting(cell: Cell, value: number | bigint | Term): Write {
  return { cell, value: typeof value === "object" ? resize(value, cell.width) : literal(cell.width, value) };
}

export const mayBeZero = (delay: Term): boolean => !isConstant(delay) || delay.value === 0n;

export const increment = (term: Term): Term => arithmetic("add", term, literal(term.width, 1));
