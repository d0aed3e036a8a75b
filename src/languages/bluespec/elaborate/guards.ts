/**
 * Implicit conditions. The value of a guarded method is an input that stands for the value and the guard together, so
 * the guard goes wherever the value is used, and nowhere else. Terms are simplified as they are made, which could lose
 * such an input, so every operator of the language passes its result through `keeping`.
 */
import { all, and, FALSE, input, isConstant, ite, type Term, TRUE } from "../../../model/bits/terms.ts";
import { folder, substitution } from "../../../model/bits/walk.ts";

const wrapped = new WeakMap<Term, { readonly guard: Term; readonly value: Term }>();

/** The value, whether or not it may be used. */
export const bare = substitution((term) => wrapped.get(term)?.value);

export const readiness = folder<Term>((term, operands) => wrapped.get(term)?.guard ?? all(operands));

export function guarded(guard: Term, value: Term): Term {
  if (guard === TRUE) return value;
  // Even a value without bits needs an input of its own.
  const term = { ...input(1), width: value.width };
  wrapped.set(term, { guard: all([bare(guard), readiness(guard), readiness(value)]), value: bare(value) });
  return term;
}

/** A result that needs the guards of all these operands, whatever is left of them in it. */
export const keeping = (operands: readonly Term[], result: Term): Term => guarded(all(operands.map(readiness)), result);

export const allOf = (conditions: readonly Term[]): Term => keeping(conditions, all(conditions));

/** Only the guards of the branch that is taken count. */
export function branch(condition: Term, a: Term, b: Term): Term {
  const isPlain = readiness(condition) === TRUE && readiness(a) === readiness(b);
  if (isConstant(condition) || isPlain) return ite(condition, a, b);
  const test = bare(condition);
  return guarded(and(readiness(condition), ite(test, readiness(a), readiness(b))), ite(test, bare(a), bare(b)));
}

/** For paths of control: one that certainly leads nowhere needs no guard. */
export const andThen = (first: Term, second: Term): Term => (second === FALSE ? FALSE : branch(first, second, FALSE));
