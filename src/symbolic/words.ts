/**
 * A Model's 32-bit arithmetic, on terms. A term of fewer bits stands for its extension with zeros. Masks and shifts
 * become slices and concatenations again, so that the solver meets values as wide as the design has them.
 */
import { ashr, equals, resize, sdiv, signOf, srem } from "../model/bits/derived.ts";
import * as bits from "../model/bits/terms.ts";
import { arithmetic, concat, FALSE, isConstant, literal, not, slice, type Term } from "../model/bits/terms.ts";
import { WORD } from "../model/bits/words.ts";
import type { BinaryOperator, UnaryOperator } from "../model/model.ts";

const MAX_CUT_DEPTH = 6;

export const wordOf = (value: number): Term => trimmed(literal(WORD, value));
const whole = (a: Term): Term => resize(a, WORD);
const isZero = (a: Term): boolean => isConstant(a) && a.value === 0n;
const widerOf = (a: Term, b: Term): number => Math.max(a.width, b.width);

/** Without leading zeros. */
export function trimmed(a: Term): Term {
  const top = a.operator === "concat" ? a.operands[0]! : a;
  if (!isConstant(top)) return a;
  const used = top.value === 0n ? 0 : top.value.toString(2).length;
  return slice(a, 0, Math.max(1, a.width - top.width + used));
}

export function truthOf(a: Term): Term {
  const short = trimmed(a);
  return short.width === 1 ? short : not(equals(short, 0));
}

/** The low bits, computed from the low bits of the operands where that can be done. */
export function cut(a: Term, width: number, depth = MAX_CUT_DEPTH): Term {
  if (width >= a.width || depth === 0) return resize(a, width);
  const operands = (): Term[] => a.operands.map((operand) => cut(operand, width, depth - 1));
  if (["add", "sub", "mul", "not", "and", "or", "xor"].includes(a.operator)) return bits.remake(a, operands());
  return slice(a, 0, width);
}

export function unary(operator: UnaryOperator, a: Term): Term {
  if (operator === "!") return not(truthOf(a));
  return trimmed(operator === "~" ? not(whole(a)) : arithmetic("sub", literal(WORD, 0), whole(a)));
}

/** The result of a division by zero does not matter. */
export function binary(operator: BinaryOperator, a: Term, b: Term): Term {
  const at = (width: number): [Term, Term] => [resize(a, Math.min(width, WORD)), resize(b, Math.min(width, WORD))];
  const both = at(widerOf(a, b));
  const isSigned = widerOf(a, b) === WORD;
  switch (operator) {
    case "+":
      return trimmed(arithmetic("add", ...at(widerOf(a, b) + 1)));
    case "-":
      return trimmed(arithmetic("sub", ...at(WORD)));
    case "*":
      return trimmed(arithmetic("mul", ...at(a.width + b.width)));
    case "/":
      return trimmed(isSigned ? sdiv(...both) : arithmetic("udiv", ...both));
    case "%":
      return trimmed(isSigned ? srem(...both) : arithmetic("urem", ...both));
    case "&":
      return trimmed(masked(a, b) ?? masked(b, a) ?? bitwise(bits.and, ...both));
    case "|":
      return trimmed(bitwise(bits.or, ...both));
    case "^":
      return trimmed(bits.xor(...both));
    case "<<":
      return trimmed(bits.shift("shl", whole(a), resize(b, 5)));
    case ">>":
      return trimmed(shiftedRight(whole(a), resize(b, 5)));
    case "==":
      return bits.eq(...both);
    case "!=":
      return not(bits.eq(...both));
    case "<":
      return isBelow(a, b);
    case ">":
      return isBelow(b, a);
    case "<=":
      return not(isBelow(b, a));
    case ">=":
      return not(isBelow(a, b));
    case "&&":
      return bits.and(truthOf(a), truthOf(b));
    case "||":
      return bits.or(truthOf(a), truthOf(b));
  }
}

/** Of two values that differ in just one constant bit, that bit becomes the condition: so free values are built. */
export function either(condition: Term, a: Term, b: Term): Term {
  if (a === b) return a;
  const [yes, no] = [resize(a, widerOf(a, b)), resize(b, widerOf(a, b))];
  const pairs = isPieced(yes) && isPieced(no) ? aligned(yes, no) : [];
  const differing = pairs.filter(([x, y]) => x !== y);
  if (differing.length !== 1 || !differing[0]!.every((part) => isConstant(part) && part.width === 1))
    return bits.ite(condition, yes, no);
  return concat(pairs.map(([x, y]) => bits.ite(condition, x, y)));
}

function isBelow(a: Term, b: Term): Term {
  const width = widerOf(a, b);
  if (width === WORD) return bits.ult(biased(whole(a)), biased(whole(b)));
  if (isConstant(b) && b.value >> BigInt(a.width) > 0n) return bits.TRUE;
  return bits.ult(resize(a, width), resize(b, width));
}

/** With the top bit flipped, which turns the signed order into the unsigned one. Two flips cancel. */
function biased(a: Term): Term {
  const top = literal(WORD, 2 ** 31);
  const isFlipped = a.operator === "xor" && isConstant(a.operands[1]!) && a.operands[1]!.value === top.value;
  return isFlipped ? a.operands[0]! : bits.xor(a, top);
}

function shiftedRight(a: Term, count: Term): Term {
  if (!isConstant(count) || signOf(a) === FALSE) return ashr(a, count);
  return resize(slice(a, Number(count.value), WORD - Number(count.value)), WORD, true);
}

function masked(a: Term, mask: Term): Term | undefined {
  const isLowOnes = isConstant(mask) && mask.value > 0n && (mask.value & (mask.value + 1n)) === 0n;
  return isLowOnes ? cut(a, trimmed(mask).width) : undefined;
}

/** Piece by piece, if in each piece one side decides. */
function bitwise(join: (a: Term, b: Term) => Term, a: Term, b: Term): Term {
  const pairs = isPieced(a) || isPieced(b) ? aligned(a, b) : [];
  const isSimple = pairs.length > 0 && pairs.every((pair) => pair.some(isConstant));
  return isSimple ? concat(pairs.map(([x, y]) => join(x, y))) : join(a, b);
}

const isPieced = (a: Term): boolean => a.operator === "concat" || isConstant(a);

/** Both cut wherever one has a seam, or a constant changes between zeros and ones. Most significant first. */
function aligned(a: Term, b: Term): [Term, Term][] {
  const seams = [...new Set([0, ...seamsOf(a), ...seamsOf(b)])].sort((x, y) => y - x);
  return seams.slice(1).map((low, at) => [slice(a, low, seams[at]! - low), slice(b, low, seams[at]! - low)]);
}

function seamsOf(a: Term): number[] {
  const seams: number[] = [];
  let top = a.width;
  for (const part of a.operator === "concat" ? a.operands : [a]) {
    const digits = isConstant(part) && !isZero(part) ? part.value.toString(2).padStart(part.width, "0") : undefined;
    for (const width of digits?.match(/0+|1+/g)?.map((run) => run.length) ?? [part.width]) {
      seams.push(top);
      top -= width;
    }
  }
  return seams;
}
