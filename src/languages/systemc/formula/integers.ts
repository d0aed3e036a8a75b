/** The integers of C++ as mathematical ones. Signed arithmetic is assumed not to overflow; the rest wraps. */
import type { Arithmetic, Comparison, IntegerType } from "../cpp/core.ts";
import * as logic from "./logic.ts";
import {
  and,
  atMost,
  below,
  constantOf,
  divided,
  equal,
  ite,
  limitsOf,
  not,
  number,
  ONE,
  type Term,
  ZERO,
} from "./logic.ts";
import type { Machine } from "./machine.ts";
import { sortOf } from "./shapes.ts";

export const NO_OVERFLOW = "signed arithmetic does not overflow";

export const asNumber = (a: Term): Term => (a.sort === "bool" ? ite(a, ONE, ZERO) : a);
export const asCondition = (a: Term): Term => (a.sort === "bool" ? a : not(equal(a, ZERO)));
export const inSort = (a: Term, type: IntegerType): Term => (sortOf(type) === "bool" ? asCondition(a) : a);

export function isWithin(a: Term, type: IntegerType): Term {
  const [least, most] = limitsOf(type);
  return and(atMost(number(least), a), atMost(a, number(most)));
}

function fitted(machine: Machine, a: Term, type: IntegerType): Term {
  return machine.knows(isWithin(a, type)) ? a : logic.wrap(a, type);
}

export function convert(machine: Machine, value: Term, from: IntegerType, to: IntegerType): Term {
  const [[least, most], [low, high]] = [limitsOf(from), limitsOf(to)];
  const a = asNumber(value);
  if (low <= least && most <= high) return inSort(a, to);
  // That the value fits its own type is known, though the solver is not told.
  const fits = machine.knows(logic.implies(isWithin(a, from), isWithin(a, to))) && constantOf(a) === undefined;
  return inSort(fits ? a : logic.wrap(a, to), to);
}

export function compare(operator: Comparison, left: Term, right: Term): Term {
  if (operator === "==" || operator === "!=") return operator === "==" ? equal(left, right) : not(equal(left, right));
  const [a, b] = (operator.startsWith("<") ? [left, right] : [right, left]).map(asNumber) as [Term, Term];
  return operator.endsWith("=") ? atMost(a, b) : below(a, b);
}

/** Rounding towards zero, as C++ does. */
export function quotient(operator: "/" | "%", a: Term, b: Term, isNatural: boolean): Term {
  const exact = (dividend: Term): Term => divided(operator === "/" ? "div" : "mod", dividend, b);
  return isNatural ? exact(a) : ite(atMost(ZERO, a), exact(a), logic.scaled(exact(logic.scaled(a, -1n)), -1n));
}

export function calculate(
  machine: Machine,
  operator: Arithmetic,
  a: Term,
  b: Term,
  type: IntegerType,
  checked: boolean,
): Term {
  const exact = (result: Term): Term => {
    if (!checked || !type.signed) return fitted(machine, result, type);
    if (constantOf(result) === undefined) machine.notes.assumptions.add(NO_OVERFLOW);
    else machine.require(isWithin(result, type), "signed overflow");
    return result;
  };
  switch (operator) {
    case "+":
    case "-":
    case "*":
      return exact({ "+": logic.plus, "-": logic.minus, "*": logic.times }[operator](a, b));
    case "/":
    case "%":
      machine.require(not(equal(b, ZERO)), "division by zero");
      return quotient(operator, a, b, !type.signed || machine.knows(atMost(ZERO, a)));
    case "<<":
    case ">>": {
      if (checked) machine.require(logic.between(ZERO, b, number(type.width)), "a shift count is out of range");
      const count = constantOf(b);
      if (count === undefined || count < 0n || count > type.width) return shifted(machine, operator, a, b, type);
      const power = 1n << count;
      return operator === "<<" ? fitted(machine, logic.scaled(a, power), type) : divided("div", a, number(power));
    }
    default:
      return masked(operator, a, b, type) ?? masked(operator, b, a, type) ?? logic.bitwise(operator, a, b, type);
  }
}

/** A count past the width shifts everything out. */
function shifted(machine: Machine, operator: "<<" | ">>", a: Term, count: Term, type: IntegerType): Term {
  const isNear = machine.decide(below(count, number(type.width)));
  const far = operator === ">>" && type.signed ? ite(below(a, ZERO), number(-1), ZERO) : ZERO;
  return ite(isNear, logic.bitwise(operator, a, count, type), far);
}

/** With a constant that is one run of ones, operations on bits are arithmetic, which solvers and people read better. */
function masked(operator: "&" | "|" | "^", a: Term, b: Term, type: IntegerType): Term | undefined {
  const value = constantOf(b);
  if (value === undefined || constantOf(a) !== undefined) return undefined;
  const mask = BigInt.asUintN(type.width, value);
  if (mask === 0n) return operator === "&" ? ZERO : a;
  const lowest = mask & -mask;
  const isRun = ((mask + lowest) & mask) === 0n;
  const isAll = mask === (1n << BigInt(type.width)) - 1n;
  if (!isRun || (value < 0n && !isAll)) return undefined;
  const both = isAll
    ? a
    : logic.scaled(divided("mod", divided("div", a, number(lowest)), number(mask / lowest + 1n)), lowest);
  return operator === "&" ? both : logic.minus(logic.plus(a, b), logic.scaled(both, operator === "|" ? 1n : 2n));
}
