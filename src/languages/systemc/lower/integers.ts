/** The operators of C++ on terms, and when they go wrong. Known ranges keep the terms narrow and the checks few. */
import { ashr, equals, magnitude, negate, resize, signOf, slt } from "../../../model/bits/derived.ts";
import * as terms from "../../../model/bits/terms.ts";
import {
  and,
  arithmetic,
  eq,
  FALSE,
  isConstant,
  ite,
  literal,
  not,
  or,
  type Term,
  TRUE,
} from "../../../model/bits/terms.ts";
import type { Arithmetic, Comparison, IntegerType } from "../cpp/core.ts";
import { FAULTS } from "../machine/faults.ts";
import { rangeOf as limitsOf } from "../machine/scalars.ts";
import { bitsFor, isNatural, isValue, rangeOf, truncated } from "./ranges.ts";

export type Require = (condition: Term, message: string) => void;

export function converted(term: Term, from: IntegerType, width: number): Term {
  return width < term.width ? truncated(term, width) : resize(term, width, from.signed && !isNatural(term));
}

/** Both, without the high bits that neither uses. */
function narrowed(a: Term, b: Term): [Term, Term] {
  const width = Math.max(bitsFor(rangeOf(a)[1]), bitsFor(rangeOf(b)[1]));
  return [truncated(a, width), truncated(b, width)];
}

export function below(a: Term, b: Term, signed = false): Term {
  if (signed && !(isNatural(a) && isNatural(b))) return slt(a, b);
  const [first, second] = [rangeOf(a), rangeOf(b)];
  return first[1] < second[0] ? TRUE : first[0] >= second[1] ? FALSE : terms.ult(...narrowed(a, b));
}

function same(a: Term, b: Term): Term {
  return isConstant(b) ? isValue(a, b.value) : isConstant(a) ? isValue(b, a.value) : eq(...narrowed(a, b));
}

export function compare(operator: Comparison, a: Term, b: Term, signed: boolean): Term {
  switch (operator) {
    case "==":
      return same(a, b);
    case "!=":
      return not(same(a, b));
    case "<":
      return below(a, b, signed);
    case ">":
      return below(b, a, signed);
    case "<=":
      return not(below(b, a, signed));
    case ">=":
      return not(below(a, b, signed));
  }
}

const OPERATORS = { "+": "add", "-": "sub", "*": "mul" } as const;
const BITWISE = { "&": and, "|": or, "^": terms.xor };

export function calculate(
  operator: Arithmetic,
  a: Term,
  b: Term,
  type: IntegerType,
  checked: boolean,
  require: Require,
): Term {
  const signed = type.signed && !(isNatural(a) && isNatural(b));
  switch (operator) {
    case "&":
    case "|":
    case "^":
      return resize(BITWISE[operator](...narrowed(a, b)), type.width);
    case "<<":
    case ">>":
      if (checked) require(below(resize(b, b.width + 16), literal(b.width + 16, type.width)), FAULTS.shift);
      if (operator === "<<") return terms.shift("shl", a, b);
      return type.signed && !isNatural(a) ? ashr(a, b) : terms.shift("lshr", a, b);
    case "/":
    case "%":
      require(not(isValue(b, 0)), FAULTS.division);
      if (!signed) return resize(divided(operator, ...narrowed(a, b)), type.width);
      if (checked && operator === "/")
        require(not(and(isValue(a, 1n << BigInt(a.width - 1)), equals(not(b), 0))), FAULTS.overflow);
      return signedDivision(operator, a, b);
    default: {
      const result = arithmetic(OPERATORS[operator], a, b);
      if (checked && type.signed) require(not(overflows(operator, a, b, result, type)), FAULTS.overflow);
      const width = bitsFor(rangeOf(result)[1]);
      return width < type.width ? resize(truncated(result, width), type.width) : result;
    }
  }
}

function divided(operator: "/" | "%", a: Term, b: Term): Term {
  if (!isConstant(b) || (b.value & (b.value - 1n)) !== 0n) return arithmetic(operator === "/" ? "udiv" : "urem", a, b);
  const low = bitsFor(b.value) - 1;
  return operator === "/" ? terms.slice(a, low, a.width - low) : terms.slice(a, 0, low);
}

function signedDivision(operator: "/" | "%", a: Term, b: Term): Term {
  const sign = (term: Term): Term => (isNatural(term) ? FALSE : signOf(term));
  const size = (term: Term): Term => (isNatural(term) ? term : magnitude(term));
  const result = resize(divided(operator, size(a), size(b)), a.width);
  return ite(operator === "/" ? terms.xor(sign(a), sign(b)) : sign(a), negate(result), result);
}

function overflows(operator: "+" | "-" | "*", a: Term, b: Term, result: Term, type: IntegerType): Term {
  const [least, most] = limitsOf(type);
  if (isNatural(a) && isNatural(b)) {
    const [x, y] = [rangeOf(a)[1], rangeOf(b)[1]];
    if (operator === "-" || (operator === "+" ? x + y : x * y) <= most) return FALSE;
  }
  if (operator !== "*") {
    const differ = terms.xor(signOf(a), signOf(b));
    return and(operator === "+" ? not(differ) : differ, terms.xor(signOf(a), signOf(result)));
  }
  const [factor, other] = isConstant(a) ? [a, b] : [b, a];
  if (isConstant(factor) && isNatural(factor)) {
    if (factor.value <= 1n) return FALSE;
    const bound = (limit: bigint): Term => literal(type.width, limit / factor.value);
    return or(slt(other, bound(least)), slt(bound(most), other));
  }
  const wide = (term: Term): Term => converted(term, type, 2 * type.width);
  return not(eq(arithmetic("mul", wide(a), wide(b)), wide(result)));
}
