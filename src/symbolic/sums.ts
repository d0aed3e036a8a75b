/** Keeps the sums of a counter and constants in one form. A SAT solver is slow to see that `(x + 1) + 2` is `x + 3`. */
import { arithmetic, eq, isConstant, ite, literal, remake, type Term } from "../model/bits/terms.ts";
import { folder, termsUnder } from "../model/bits/walk.ts";

/** A constant is added to the leaves of a choice only if that is no deeper than this. */
const MAX_DEPTH = 8;
const MAX_GAP = 64;

function offsetOf({ operator, operands: [, b] }: Term): bigint | undefined {
  return b && isConstant(b) ? { add: b.value, sub: -b.value }[operator as string] : undefined;
}

function plus(term: Term, offset: bigint, depth: number): Term {
  const [a, b, c] = term.operands as [Term, Term, Term];
  if (term.operator === "ite" && depth > 0) return ite(a, plus(b, offset, depth - 1), plus(c, offset, depth - 1));
  const inner = offsetOf(term);
  return arithmetic("add", inner === undefined ? term : a, literal(term.width, offset + (inner ?? 0n)));
}

/** The same value, with a constant that it adds moved into the choices and sums below. */
export function gathered(term: Term): Term {
  const offset = offsetOf(term);
  if (offset !== undefined) return plus(term.operands[0]!, offset, MAX_DEPTH);
  // `x + enable` is a choice too.
  const isBit = ({ operator, operands: [high, low, more] }: Term): boolean =>
    operator === "concat" && !more && isConstant(high!) && high!.value === 0n && low!.width === 1;
  const bit = term.operator === "add" ? term.operands.find(isBit) : undefined;
  const other = bit && term.operands.find((each) => each !== bit);
  return other ? ite(bit.operands[1]!, plus(other, 1n, 0), other) : term;
}

/** Replaces inputs, and gathers the sums. */
export function gathering(replace: (input: Term) => Term | undefined): (term: Term) => Term {
  return folder<Term>((term, operands) =>
    term.operator === "input" ? (replace(term) ?? term) : gathered(remake(term, operands)),
  );
}

/** The differences of which some invariant says that they stay small, the narrowest first, and their bounds. */
export function gapsIn(invariants: readonly Term[]): Map<Term, number> {
  const bounds = termsUnder(invariants).flatMap(({ operator, operands: [most, gap] }) =>
    operator === "ult" && isConstant(most!) && most!.value <= MAX_GAP && gap!.operator === "sub"
      ? [[gap!, Number(most!.value)] as const]
      : [],
  );
  return new Map(bounds.sort(([a], [b]) => a.width - b.width));
}

/** That `a - b` is k just if `a` is `b + k`. It is true anyway, and spares the solver finding it out again and again. */
export function hintsFor(invariants: readonly Term[]): Term[] {
  return [...gapsIn(invariants)].flatMap(([gap, most]) => {
    const [a, b] = gap.operands as [Term, Term];
    const hint = (k: number): Term => eq(eq(gap, literal(gap.width, k)), eq(a, plus(b, BigInt(k), 0)));
    return Array.from({ length: gap.width > 8 ? most + 1 : 0 }, (_, k) => hint(k));
  });
}
