/** Turns stores to parts of cells into writes of whole values. */
import { resize, splice } from "../../model/bits/derived.ts";
import {
  and,
  eq,
  FALSE,
  isConstant,
  ite,
  literal,
  not,
  or,
  shift,
  slice,
  type Term,
  TRUE,
  ult,
} from "../../model/bits/terms.ts";
import type { Cell, Store } from "../design.ts";
import { file } from "../nodes.ts";
import { read, rereading } from "../reads.ts";
import type { Write } from "./graph.ts";

/** A store that is made only if its condition holds. */
export interface Put extends Store {
  readonly when?: Term;
}

/** How many bits it takes to write the number. */
export const bitsFor = (largest: number | bigint): number => largest.toString(2).length;

export const zeroOf = (cell: Cell): Term => literal(cell.width, 0);
export const elementAt = (at: number): Term => literal(32, at);

/** `undefined` alone, for a scalar. */
export function indicesOf({ length }: Cell): (Term | undefined)[] {
  return length === undefined ? [undefined] : Array.from({ length }, (_, at) => elementAt(at));
}

export interface Place {
  readonly cell: Cell;
  readonly index?: Term;
}

/** A longer array is gone through by a loop. */
export const isShort = ({ length = 0 }: Cell): boolean => length <= 32;

export const zeroing = (places: readonly Place[]): Write[] =>
  places.map((each) => ({ ...each, value: zeroOf(each.cell) }));

export const placesOf = (cells: readonly Cell[]): Place[] =>
  cells.flatMap((cell) => indicesOf(cell).map((index) => ({ cell, index })));

export function clearing(cells: readonly Cell[]): Write[] {
  return zeroing(placesOf(cells));
}

/** The bits above these are zero. */
export function significantBits(term: Term): number {
  if (isConstant(term)) return bitsFor(term.value);
  const [a, b, c] = term.operands as [Term, Term, Term];
  if (term.operator === "concat" && isConstant(a) && a.value === 0n) return term.width - a.width;
  if (term.operator === "ite") return Math.max(significantBits(b), significantBits(c));
  return term.operator === "mul" ? Math.min(term.width, significantBits(a) + significantBits(b)) : term.width;
}

export function isBelow(value: Term, bound: number): Term {
  return 2 ** significantBits(value) <= bound ? TRUE : ult(value, literal(value.width, bound));
}

/** An index of 32 bits that is the given one, or else zero. */
export function clamped(index: Term, length: number): { index: Term; isInside: Term } {
  const isInside = isBelow(index, length);
  const narrow = slice(index, 0, Math.min(index.width, bitsFor(length - 1)));
  return { index: resize(ite(isInside, narrow, literal(narrow.width, 0)), 32), isInside };
}

export function spliced(whole: Term, low: Term | undefined, part: Term): Term {
  const { width } = whole;
  if (!low) return part;
  if (isConstant(low)) {
    if (low.value >= width) return whole;
    return splice(whole, Number(low.value), slice(part, 0, Math.min(part.width, width - Number(low.value))));
  }
  const mask = shift("shl", resize(literal(part.width, -1), width), low);
  return or(and(whole, not(mask)), shift("shl", resize(part, width), low));
}

/** Stores that are evaluated at once and made in order. */
export class Batch {
  private readonly scalars = new Map<Cell, Term>();
  private readonly elements = new Map<Cell, Write[]>();

  /** The value of a term once they have been made. To be used after the last `put`. */
  readonly after = rereading((cell, index) => {
    if (!index) return this.scalars.get(cell);
    if (!this.elements.has(cell)) return undefined;
    const place = clamped(index, cell.length!);
    return ite(place.isInside, this.valueOf(cell, place.index), zeroOf(cell));
  });

  constructor(puts: readonly Put[]) {
    for (const put of puts) this.put(put);
  }

  get cells(): Cell[] {
    return [...this.scalars.keys(), ...this.elements.keys()];
  }

  get writes(): Write[] {
    const scalars = [...this.scalars].map(([cell, value]) => ({ cell, value }));
    return [...scalars.filter(({ cell, value }) => value !== read(cell)), ...[...this.elements.values()].flat()];
  }

  /** For each store to the array, whether it leaves its element changed. */
  changesTo(cell: Cell): Term[] {
    return (this.elements.get(cell) ?? []).map(({ index }) => not(eq(this.valueOf(cell, index), read(cell, index))));
  }

  private put({ cell, index, low, value, when = TRUE }: Put): void {
    const place = index && clamped(index, cell.length!);
    const condition = and(when, place?.isInside ?? TRUE);
    if (condition === FALSE) return;
    const old = condition === TRUE && !low ? value : this.valueOf(cell, place?.index);
    const whole = ite(condition, spliced(old, low, value), old);
    if (place) file(this.elements, cell, { cell, index: place.index, value: whole });
    else this.scalars.set(cell, whole);
  }

  private valueOf(cell: Cell, index?: Term): Term {
    if (!index) return this.scalars.get(cell) ?? read(cell);
    let value = read(cell, index);
    for (const write of this.elements.get(cell) ?? []) value = ite(eq(write.index!, index), write.value, value);
    return value;
  }
}
