/** The terms that stand for what cells hold. */
import { input, isConstant, literal, remake, type Term } from "../model/bits/terms.ts";
import { folder, termsUnder } from "../model/bits/walk.ts";
import type { Cell, Read } from "./design.ts";

const known = new WeakMap<Cell, Map<Term | bigint | undefined, Read>>();

/** The value of a scalar, or of an element of an array, at the moment when the term is evaluated. */
export function read(cell: Cell, index?: Term): Term {
  if ((index === undefined) !== (cell.length === undefined))
    throw new Error(`${cell.name} is read ${index ? "with" : "without"} an index`);
  const key = index && isConstant(index) ? index.value : index;
  if (typeof key === "bigint" && key >= cell.length!) return literal(cell.width, 0);
  const reads = known.get(cell) ?? new Map<typeof key, Read>();
  known.set(cell, reads);
  if (!reads.has(key)) reads.set(key, { ...input(cell.width), cell, index });
  return reads.get(key)!;
}

export const isRead = (term: Term): term is Read => term.operator === "input";

/** Those in the indices of others included. */
export function readsIn(terms: readonly Term[]): Read[] {
  const found = new Set(termsUnder(terms).filter(isRead));
  for (const { index } of found) if (index) for (const term of termsUnder([index])) if (isRead(term)) found.add(term);
  return [...found];
}

/** Replaces reads. `replace` is given the index as already rewritten, and may return nothing to keep the cell. */
export function rereading(replace: (cell: Cell, index?: Term) => Term | undefined): (term: Term) => Term {
  const rewrite: (term: Term) => Term = folder<Term>((term, operands) => {
    if (!isRead(term)) return remake(term, operands);
    const index = term.index && rewrite(term.index);
    return replace(term.cell, index) ?? read(term.cell, index);
  });
  return rewrite;
}
