/**
 * Chooses how much room things get in a state. The choices are guesses: compiled code checks each one, and the search
 * starts again with more room when one proves wrong. So nothing here can change a verdict.
 */
import { truncate } from "../model/arithmetic.ts";
import { type Expression, MAX_PROCESSES, type ProcessType, type Type } from "../model/model.ts";
import { arityOf, initialValuesOf, isTruthValue, transitionsOf } from "../model/walk.ts";
import type { Cell, Facts, Shape } from "./facts.ts";
import { bitsFor, type Width } from "./packing.ts";

export interface Sizes {
  /** A cell that is not listed has the width of its type. */
  readonly widths: ReadonlyMap<Cell, Width>;
  /** How many messages a channel has room for. */
  readonly room: ReadonlyMap<Shape, number>;
  /** The types that each process number can have. */
  readonly tenants: readonly (readonly ProcessType[])[];
  /** Whether the code notes every value that it stores, and not only those that do not fit. */
  readonly surveys: boolean;
  /** Whether the code leaves out steps where the system's independence allows it. */
  readonly leavesOut: boolean;
}

const NEGATIVE = 1 << 31;

/** A summary of values that `|` can join: the bits that they use, and the top bit if any is negative. */
export function spreadOf(value: number): number {
  return value ^ ((value >> 31) >>> 1);
}

/** What has been seen to need room. */
export class Needs {
  readonly spreads = new Map<Cell, number>();
  readonly lengths = new Map<Shape, number>();
  readonly tenants: Set<ProcessType>[] = [];

  noteSpread(cell: Cell, spread: number): void {
    this.spreads.set(cell, (this.spreads.get(cell) ?? 0) | spread);
  }

  noteLength(shape: Shape, length: number): void {
    this.lengths.set(shape, Math.max(this.lengths.get(shape) ?? 0, length));
  }

  noteTenant(process: number, type: ProcessType): void {
    while (this.tenants.length <= process) this.tenants.push(new Set());
    this.tenants[process]!.add(type);
  }
}

/** Roomy sizes for a first look: full widths, and any type at any process number. */
export function surveySizes(facts: Facts, needs: Needs): Sizes {
  const room = facts.shapes.map((shape): [Shape, number] => [
    shape,
    Math.min(shape.capacity, Math.max(16, 4 * (needs.lengths.get(shape) ?? 0))),
  ]);
  return { widths: new Map(), room: new Map(room), tenants: anyTenants(facts, needs), surveys: true, leavesOut: true };
}

function anyTenants({ start, spawned, spawnStatements }: Facts, needs: Needs): ProcessType[][] {
  const initial = start.processes.length;
  const more =
    spawned.size === 0 ? 0 : Math.max(8, Math.min(spawnStatements, 32), 2 * (needs.tenants.length - initial));
  return Array.from({ length: Math.min(MAX_PROCESSES, initial + more) }, (_, process) => [
    ...new Set([...(process < initial ? [start.processes[process]!.type] : []), ...(process > 0 ? spawned : [])]),
  ]);
}

/** After this many wrong guesses, no more are made about widths. */
const MAX_MISSES = 4;

/** Tight sizes for the real search. Each earlier miss makes them looser. */
export function tightSizes(facts: Facts, needs: Needs, misses: number): Sizes {
  const room = facts.shapes.map((shape): [Shape, number] => {
    const seen = needs.lengths.get(shape) ?? 0;
    return [shape, Math.min(shape.capacity, (seen + 1 + (seen >> 1)) * 2 ** misses)];
  });
  const tenants = misses < 2 ? needs.tenants.map((types) => [...types]) : anyTenants(facts, needs);
  const widths = misses < MAX_MISSES ? guessWidths(facts, needs, 1 + misses) : new Map();
  return { widths, room: new Map(room), tenants, surveys: false, leavesOut: true };
}

/** Gives `margin` spare bits to what is computed, and then lets values flow along the copies. */
function guessWidths(facts: Facts, needs: Needs, margin: number): Map<Cell, Width> {
  const spreads = new Map(needs.spreads);
  const copies = new Map<Cell, Set<Cell>>();
  const computed = new Set<Cell>();
  const widen = (cell: Cell, spread: number): boolean => {
    const old = spreads.get(cell) ?? 0;
    spreads.set(cell, old | spread);
    return (old | spread) !== old;
  };
  const copy = (from: Cell, to: Cell): void => void copies.set(from, (copies.get(from) ?? new Set()).add(to));
  const flow = (value: Expression, to: Cell): void => {
    if (to.type.describe || ("grows" in to && to.grows)) widen(to, -1);
    else if (value.kind === "constant") widen(to, spreadOf(truncate(value.value, to.type)));
    else if (value.kind === "conditional") for (const side of [value.whenTrue, value.whenFalse]) flow(side, to);
    else if (value.kind === "load" && !facts.holders.has(value.place.variable)) copy(value.place.variable, to);
    else if (value.kind === "builtin" && value.name === "self") widen(to, needs.tenants.length - 1);
    else if (isTruthValue(value)) widen(to, 1);
    else computed.add(to);
  };
  for (const [variable, values] of facts.constants) for (const value of values) widen(variable, spreadOf(value));
  forEachFlow(facts, flow, copy);
  for (const cell of computed)
    widen(cell, 2 ** Math.min(31, bitsFor((spreads.get(cell) ?? 0) & ~NEGATIVE) + margin) - 1);
  const pending = [...spreads.keys()];
  for (const from of pending)
    for (const to of copies.get(from) ?? []) if (widen(to, spreads.get(from)!)) pending.push(to);
  return new Map(facts.cells.map((cell) => [cell, widthOf(spreads.get(cell) ?? 0, cell.type)]));
}

function forEachFlow(
  facts: Facts,
  flow: (value: Expression, to: Cell) => void,
  copy: (from: Cell, to: Cell) => void,
): void {
  for (const local of facts.owners.keys()) for (const value of initialValuesOf(local)) flow(value, local);
  for (const { communication, effects } of facts.automata.flatMap(transitionsOf)) {
    for (const effect of effects) {
      if (effect.kind === "assign") flow(effect.value, effect.place.variable);
      else if (effect.kind === "fill") flow(effect.value, effect.variable);
      else if (effect.kind === "foreign") for (const variable of effect.call.variables) flow(effect, variable);
      else if (effect.kind === "spawn")
        for (const [i, value] of effect.values.entries()) flow(value, effect.type.locals[i]!);
    }
    if (!communication) continue;
    for (const { fields } of facts.shapesOf(communication.channel)) {
      if (fields.length !== arityOf(communication)) continue;
      for (const [index, field] of fields.entries()) {
        const pattern = communication.kind === "receive" ? communication.patterns[index] : undefined;
        if (communication.kind === "send") flow(communication.values[index]!, field);
        else if (pattern?.kind === "bind") copy(field, pattern.place.variable);
      }
    }
  }
}

function widthOf(spread: number, type: Type): Width {
  const signed = (spread & NEGATIVE) !== 0;
  const bits = bitsFor(spread & ~NEGATIVE) + Number(signed);
  return bits >= type.bits || (signed && !type.signed) ? type : { bits, signed };
}
