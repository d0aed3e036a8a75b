/**
 * The values that an expression can have, from those of its leaves: intervals with congruences (Granger, Static
 * analysis of arithmetical congruences, 1989), under the Model's wrapping arithmetic. It may give too many, never too
 * few.
 */
import { applyBinary, gcd } from "../model/arithmetic.ts";
import type { BinaryOperator, Expression, UnaryOperator } from "../model/model.ts";
import {
  allOf,
  between,
  has,
  hullOf,
  INT,
  intersection,
  membersOf,
  overlap,
  type Piece,
  piecesOf,
  single,
  sizeOf,
  truncated,
  type Values,
  wrapped,
} from "./pieces.ts";

export interface Estimate {
  readonly values: Values;
  /** Whether it may divide by zero. */
  readonly faults: boolean;
}

const ANY = allOf(INT);
const NEGATIVE = between(ANY.low, -1);
const NATURAL = between(0, ANY.high);
const MAX_PIECES = 32;
const MAX_PAIRS = 256;

/** `leaf` is asked about all that is not arithmetic. */
export function estimate(expression: Expression, leaf: (expression: Expression) => Values): Estimate {
  let faults = false;
  const branch = (condition: Expression, yes: () => Values, no: () => Values): Values => {
    const values = of(condition);
    return [...(values.some(({ low, high }) => low || high) ? yes() : []), ...(has(values, 0) ? no() : [])];
  };
  const [yes, no] = [() => [single(1)], () => [single(0)]];
  const of = (node: Expression): Values => {
    if (node.kind === "constant") return [single(node.value | 0)];
    if (node.kind === "conditional") {
      return branch(
        node.condition,
        () => of(node.whenTrue),
        () => of(node.whenFalse),
      );
    }
    if (node.kind === "unary") return of(node.operand).flatMap((piece) => unary(node.operator, piece));
    if (node.kind !== "binary") return leaf(node);
    const { operator, left, right } = node;
    if (operator === "&&") return branch(left, () => branch(right, yes, no), no);
    if (operator === "||") return branch(left, yes, () => branch(right, yes, no));
    const lefts = of(left);
    let rights = of(right);
    if ((operator === "/" || operator === "%") && has(rights, 0)) {
      faults = true;
      rights = intersection(rights, [...NEGATIVE, ...between(1, ANY.high)]);
    }
    const values = lefts.flatMap((a) => rights.flatMap((b) => binary(operator, a, b)));
    return values.length > MAX_PIECES ? [hullOf(values)] : values;
  };
  return { values: of(expression), faults };
}

function unary(operator: UnaryOperator, piece: Piece): Piece[] {
  return operator === "!" ? binary("==", piece, single(0)) : binary("-", single(operator === "-" ? 0 : -1), piece);
}

function truths(mayHold: boolean, mayFail: boolean): Piece[] {
  return between(mayFail ? 0 : 1, mayHold ? 1 : 0);
}

function bySign(piece: Piece): Piece[] {
  return intersection([piece], [...NEGATIVE, ...NATURAL]);
}

function enumerated(operator: BinaryOperator, a: Piece, b: Piece): Piece[] {
  const results = new Set<number>();
  const rights = membersOf([b]);
  for (const x of membersOf([a])) for (const y of rights) results.add(applyBinary(operator, x, y));
  return piecesOf(results);
}

/** A divisor must not hold zero. */
function binary(operator: BinaryOperator, a: Piece, b: Piece): Piece[] {
  if (!a.step && !b.step) return [single(applyBinary(operator, a.low, b.low))];
  switch (operator) {
    case "==":
      return truths(overlap([a], [b]), true);
    case "!=":
      return truths(true, overlap([a], [b]));
    case "<":
      return truths(a.low < b.high, a.high >= b.low);
    case "<=":
      return truths(a.low <= b.high, a.high > b.low);
    case ">":
      return binary("<", b, a);
    case ">=":
      return binary("<=", b, a);
    case "+":
      return truncated([{ low: a.low + b.low, high: a.high + b.high, step: gcd(a.step, b.step) }], INT);
    case "-":
      return truncated([{ low: a.low - b.high, high: a.high - b.low, step: gcd(a.step, b.step) }], INT);
  }
  if (sizeOf([a]) * sizeOf([b]) <= MAX_PAIRS) return enumerated(operator, a, b);
  switch (operator) {
    case "*":
      return product(a, b);
    case "/":
      return bySign(a).flatMap((part) => bySign(b).flatMap((divisor) => quotient(part, divisor)));
    case "%":
      return bySign(a).flatMap((part) => remainder(part, b));
    case "<<":
      return b.step ? [ANY] : product(a, single(1 << b.low));
    case ">>": {
      if (b.step) return between(Math.min(a.low, 0), Math.max(a.high, 0));
      const unit = 2 ** (b.low & 31);
      return between(a.low >> b.low, a.high >> b.low, a.step % unit === 0 ? a.step / unit : 1);
    }
    default:
      return bitwise(operator, a, b);
  }
}

/** The greatest power of two modulo which all members agree. */
function agreement({ step }: Piece): number {
  return gcd(step, 2 ** 32);
}

function product(a: Piece, b: Piece): Piece[] {
  const corners = [a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high];
  if (corners.every((corner) => Math.abs(corner) < 2 ** 48)) {
    const step = gcd(gcd(a.low * b.step, b.low * a.step), a.step * b.step);
    return truncated(between(Math.min(...corners), Math.max(...corners), step, corners[0]), INT);
  }
  const twos = (value: number): number => gcd(value, 2 ** 32);
  const step = Math.min(twos(a.low) * agreement(b), twos(b.low) * agreement(a), agreement(a) * agreement(b), 2 ** 32);
  return between(ANY.low, ANY.high, step, Math.imul(a.low, b.low));
}

/** Each is of one sign. */
function quotient(a: Piece, b: Piece): Piece[] {
  const corners = [a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high].map(Math.trunc);
  const step = !b.step && a.step % b.low === 0 ? Math.abs(a.step / b.low) : 1;
  return truncated(between(Math.min(...corners), Math.max(...corners), step), INT);
}

/** The dividend is of one sign, which the remainder keeps. */
function remainder(a: Piece, b: Piece): Piece[] {
  const largest = Math.max(-b.low, b.high);
  if (!b.step) return wrapped(a, largest, a.low < 0 ? 1 - largest : 0);
  return a.low < 0 ? between(Math.max(a.low, 1 - largest), 0) : between(0, Math.min(a.high, largest - 1));
}

function bitwise(operator: BinaryOperator, a: Piece, b: Piece): Piece[] {
  if (!a.step) return bitwise(operator, b, a);
  const ceiling = (value: number): number => 2 ** (32 - Math.clz32(value));
  if (operator === "&" && !b.step && b.low >= 0) {
    const kept = wrapped(a, ceiling(b.low));
    if (ceiling(b.low) === b.low + 1) return kept;
    if (sizeOf(kept) <= MAX_PAIRS) return piecesOf(membersOf(kept).map((value) => value & b.low));
  }
  const cleared = operator === "&" && !b.step ? gcd(b.low, 2 ** 32) : 1;
  const step = Math.max(Math.min(agreement(a), agreement(b)), cleared);
  const member = applyBinary(operator, a.low, b.low);
  const highs = [a, b].filter(({ low }) => low >= 0).map(({ high }) => high);
  if (operator === "&" && highs.length > 0) return between(0, Math.min(...highs), step, member);
  if (highs.length === 2) return between(0, ceiling(Math.max(...highs)) - 1, step, member);
  return between(ANY.low, ANY.high, step, member);
}
