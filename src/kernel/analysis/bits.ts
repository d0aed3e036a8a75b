/** Sets of bits of cells. Of an array, a set holds whole elements. Each function may give too many, never too few. */
import { isConstant, type Term } from "../../model/bits/terms.ts";
import { termsUnder } from "../../model/bits/walk.ts";
import type { Cell, Store, Trigger } from "../design.ts";
import { termsOfTrigger } from "../nodes.ts";
import { isRead, readsIn } from "../reads.ts";

/** The elements of a longer array are not told apart. */
const MAX_ELEMENTS = 1024;
export const ALL = -1n;

export const ones = (count: number): bigint => (1n << BigInt(count)) - 1n;

export class Bits<Key = Cell> extends Map<Key, bigint> {
  of(key: Key): bigint {
    return this.get(key) ?? 0n;
  }

  add(key: Key, mask = ALL): this {
    return mask === 0n ? this : this.set(key, this.of(key) | mask);
  }

  addAll(other: ReadonlyMap<Key, bigint>): this {
    for (const [key, mask] of other) this.add(key, mask);
    return this;
  }

  /** The keys of which both have some bit. */
  shared(other: ReadonlyMap<Key, bigint>): Key[] {
    return [...this].filter(([key, mask]) => (mask & (other.get(key) ?? 0n)) !== 0n).map(([key]) => key);
  }
}

export function wholeOf({ width, length }: Cell): bigint {
  return (length ?? 0) > MAX_ELEMENTS ? ALL : ones(length ?? width);
}

function elementOf(cell: Cell, index: Term): bigint {
  if (!isConstant(index) || cell.length! > MAX_ELEMENTS) return wholeOf(cell);
  return index.value < cell.length! ? 1n << index.value : 0n;
}

export function bitsRead(terms: readonly Term[]): Bits {
  const bits = new Bits();
  const note = (term: Term, mask: bigint): void => {
    if (isRead(term)) bits.add(term.cell, term.index ? elementOf(term.cell, term.index) : mask & ones(term.width));
  };
  const roots = [...terms, ...readsIn(terms).flatMap(({ index }) => index ?? [])];
  for (const root of roots) note(root, ALL);
  for (const { operator, operands, width, value } of termsUnder(roots)) {
    const isMasked = operator === "and" && isConstant(operands[1]!);
    const mask = operator === "slice" ? ones(width) << value : isMasked ? operands[1]!.value : ALL;
    for (const operand of operands) note(operand, mask);
  }
  return bits;
}

export function bitsStored({ cell, index, low, value }: Store): bigint {
  if (index) return elementOf(cell, index);
  if (!low || !isConstant(low)) return wholeOf(cell);
  return low.value < cell.width ? (ones(value.width) << low.value) & wholeOf(cell) : 0n;
}

/** Whether every bit of `bitsStored` is certain to be replaced. */
export function isExact({ cell, index, low, value }: Store): boolean {
  if (low && !isConstant(low)) return false;
  return !index || (isConstant(index) && cell.length! <= MAX_ELEMENTS && !low?.value && value.width >= cell.width);
}

export function bitsWatched(triggers: readonly Trigger[] = []): Bits {
  const bits = bitsRead(triggers.flatMap(termsOfTrigger));
  for (const trigger of triggers) if (trigger.kind === "contents") bits.add(trigger.cell, wholeOf(trigger.cell));
  return bits;
}

/** Whether it comes for some order of stores to different bits only if it comes for every order. */
export function isPlain(trigger: Trigger): boolean {
  const isWiring = (term: Term): boolean =>
    isRead(term)
      ? !term.index || isConstant(term.index)
      : ["constant", "slice", "concat", "not"].includes(term.operator) ||
        (term.operator === "and" && isConstant(term.operands[1]!));
  const terms = termsOfTrigger(trigger);
  return terms.length <= 1 && termsUnder(terms).every(isWiring);
}
