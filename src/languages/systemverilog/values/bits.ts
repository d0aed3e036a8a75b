/** Four-state values as two planes of terms, and the operators on them (IEEE 1800 §11.4). */
import { ashr, resize, sdiv, signOf, slt, srem } from "../../../model/bits/derived.ts";
import * as term from "../../../model/bits/terms.ts";
import { and, eq, FALSE, isConstant, ite, literal, not, or, type Term, TRUE, xor } from "../../../model/bits/terms.ts";

/** Where `unknown` is set, a bit is x if `value` is set too, and else z. */
export interface Bits {
  readonly value: Term;
  readonly unknown: Term;
}

export const isZero = (a: Term): boolean => isConstant(a) && a.value === 0n;
export const known = (value: Term): Bits => ({ value, unknown: literal(value.width, 0) });
export const number = (width: number, value: number | bigint): Bits => known(literal(width, value));
export const allX = (width: number): Bits => ({ value: literal(width, -1), unknown: literal(width, -1) });
export const allZ = (width: number): Bits => ({ value: literal(width, 0), unknown: literal(width, -1) });
export const isFixed = (a: Bits): boolean => isConstant(a.value) && isConstant(a.unknown);

export const anySet = (a: Term): Term => not(eq(a, literal(a.width, 0)));
export const hasUnknown = (a: Bits): Term => anySet(a.unknown);
/** The bits that are 1: the value as a two-state variable would hold it. */
export const ones = (a: Bits): Term => and(a.value, not(a.unknown));
export const zeds = (a: Bits): Term => and(not(a.value), a.unknown);
const notZeros = (a: Bits): Term => or(a.value, a.unknown);
/** As `if` tests it. */
export const isTrue = (a: Bits): Term => anySet(ones(a));

export const both = (a: Bits, change: (plane: Term) => Term): Bits => ({
  value: change(a.value),
  unknown: change(a.unknown),
});

export const slice = (a: Bits, low: number, width: number): Bits => both(a, (plane) => term.slice(plane, low, width));
export const extend = (a: Bits, width: number, signed: boolean): Bits =>
  both(a, (plane) => resize(plane, width, signed));

/** Most significant first. */
export const concat = (parts: readonly Bits[]): Bits => ({
  value: term.concat(parts.map(({ value }) => value)),
  unknown: term.concat(parts.map(({ unknown }) => unknown)),
});

/** By doubling, so that a long constant costs little. */
export function repeat(a: Bits, count: number): Bits {
  if (count < 2) return concat(count === 1 ? [a] : []);
  const half = repeat(a, count >> 1);
  return concat(count % 2 ? [half, half, a] : [half, half]);
}

export const choose = (condition: Term, a: Bits, b: Bits): Bits => ({
  value: ite(condition, a.value, b.value),
  unknown: ite(condition, a.unknown, b.unknown),
});

const withUnknown = (value: Term, unknown: Term): Bits => ({ value: or(value, unknown), unknown });

/** The result, or all x if an operand has an unknown bit. */
export function strict(result: Bits, ...operands: Bits[]): Bits {
  return choose(term.any(operands.map(hasUnknown)), allX(result.value.width), result);
}

export const invert = (a: Bits): Bits => withUnknown(not(a.value), a.unknown);
export const bitXor = (a: Bits, b: Bits): Bits => withUnknown(xor(a.value, b.value), or(a.unknown, b.unknown));

export function bitAnd(a: Bits, b: Bits): Bits {
  const value = and(notZeros(a), notZeros(b));
  return { value, unknown: and(value, or(a.unknown, b.unknown)) };
}

export function bitOr(a: Bits, b: Bits): Bits {
  return { value: or(notZeros(a), notZeros(b)), unknown: and(or(a.unknown, b.unknown), not(or(ones(a), ones(b)))) };
}

/** The reduction `|`, which is also the value as a condition. */
export const truth = (a: Bits): Bits => ({ value: anySet(notZeros(a)), unknown: and(hasUnknown(a), not(isTrue(a))) });

export function parity(a: Bits): Bits {
  let folded = a.value;
  while (folded.width > 1) {
    const half = (folded.width + 1) >> 1;
    folded = xor(term.slice(folded, 0, half), resize(term.slice(folded, half, folded.width - half), half));
  }
  return strict(known(folded), a);
}

/** `==`, over the bits that are not ignored. */
export function equal(a: Bits, b: Bits, ignored = literal(a.value.width, 0)): Bits {
  const unknown = and(or(a.unknown, b.unknown), not(ignored));
  const counted = not(or(unknown, ignored));
  const value = eq(and(a.value, counted), and(b.value, counted));
  return { value, unknown: and(value, anySet(unknown)) };
}

/** `===`, over the bits that are not ignored. */
export function identical(a: Bits, b: Bits, ignored = literal(a.value.width, 0)): Term {
  const same = (one: Term, other: Term) => eq(and(one, not(ignored)), and(other, not(ignored)));
  return and(same(a.value, b.value), same(a.unknown, b.unknown));
}

export const less = (a: Bits, b: Bits, signed: boolean): Bits =>
  strict(known((signed ? slt : term.ult)(a.value, b.value)), a, b);

export const arithmetic = (operator: term.Arithmetic, a: Bits, b: Bits): Bits =>
  strict(known(term.arithmetic(operator, a.value, b.value)), a, b);

export function divide(operator: "/" | "%", a: Bits, b: Bits, signed: boolean, byZero: () => Bits): Bits {
  const result = signed
    ? (operator === "/" ? sdiv : srem)(a.value, b.value)
    : term.arithmetic(operator === "/" ? "udiv" : "urem", a.value, b.value);
  const isDefined = anySet(b.value);
  return strict(isDefined === TRUE ? known(result) : choose(isDefined, known(result), byZero()), a, b);
}

export function shift(operator: term.Shift | "ashr", a: Bits, amount: Bits): Bits {
  const move = (plane: Term) =>
    operator === "ashr" ? ashr(plane, amount.value) : term.shift(operator, plane, amount.value);
  return strict(both(a, move), amount);
}

/** Table 11-4, by squaring. */
export function power(base: Bits, signed: boolean, exponent: Bits, mayBeNegative: boolean, byZero: () => Bits): Bits {
  const [a, n] = [base.value, exponent.value];
  const [zero, one, minusOne] = [0, 1, -1].map((value) => literal(a.width, value)) as [Term, Term, Term];
  let result = one;
  if (isConstant(a) && a.value === 2n) result = term.shift("shl", one, n);
  else {
    const length = isConstant(n) ? n.value.toString(2).length : n.width;
    for (let [at, square] = [0, a]; at < length; at++, square = term.arithmetic("mul", square, square))
      result = ite(term.slice(n, at, 1), term.arithmetic("mul", result, square), result);
  }
  const isUnit = or(eq(a, one), signed ? eq(a, minusOne) : FALSE);
  const isNegative = mayBeNegative ? signOf(n) : FALSE;
  const defined = known(ite(isNegative, ite(isUnit, ite(term.slice(n, 0, 1), a, one), zero), result));
  const isUndefined = and(isNegative, eq(a, zero));
  return strict(isUndefined === FALSE ? defined : choose(isUndefined, byZero(), defined), base, exponent);
}

/** `?:`. Under an unknown condition, the bits in which the two agree stay. */
export function conditional(condition: Bits, a: Bits, b: Bits): Bits {
  const { value, unknown } = truth(condition);
  const plain = choose(value, a, b);
  if (unknown === FALSE) return plain;
  const differing = or(xor(a.value, b.value), xor(a.unknown, b.unknown));
  return choose(unknown, { value: or(a.value, differing), unknown: or(a.unknown, differing) }, plain);
}

export function countOnes(a: Term): Term {
  if (a.width <= 1) return resize(a, 32);
  const half = a.width >> 1;
  return term.arithmetic("add", countOnes(term.slice(a, 0, half)), countOnes(term.slice(a, half, a.width - half)));
}

/** An upper bound of a term without a sign, often a tight one for offsets. */
export function maximum(a: Term, depth = 8): bigint {
  const most = (1n << BigInt(a.width)) - 1n;
  if (isConstant(a)) return a.value;
  if (depth === 0 || !["concat", "add", "mul"].includes(a.operator)) return most;
  const bounds = a.operands.map((operand) => maximum(operand, depth - 1));
  if (a.operator === "concat") return bounds.reduce((high, low, at) => (high << BigInt(a.operands[at]!.width)) | low);
  const bound = a.operator === "add" ? bounds[0]! + bounds[1]! : bounds[0]! * bounds[1]!;
  return bound < most ? bound : most;
}

export const isBelow = (a: Term, bound: number): Term =>
  maximum(a) < bound ? TRUE : term.ult(a, literal(a.width, bound));
