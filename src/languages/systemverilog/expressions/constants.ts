/** Expressions whose values are needed during elaboration. */
import type { Span } from "../../../source/span.ts";
import { fail } from "../problem.ts";
import type { Expression } from "../syntax.ts";
import { type Bits, isFixed, isTrue, isZero } from "../values/bits.ts";
import { characters, decoded } from "../values/format.ts";
import type { Type } from "../values/types.ts";
import { analyse } from "./analyse.ts";
import { assigned } from "./assign.ts";
import { bitsOf, constant, type Operand, type Site } from "./site.ts";

const constantSite = ({ scope, depth }: Site): Site => ({ scope, depth, isConstant: true });

function required(bits: Bits, span: Span): Bits {
  return isFixed(bits) ? bits : fail("not-constant", "this must be a constant", span);
}

export function constantOf(expression: Expression, site: Site): Operand {
  const operand = analyse(expression, constantSite(site));
  return operand.real === undefined ? constant(operand.type, required(bitsOf(operand), expression.span)) : operand;
}

export function fixedAs(type: Type, expression: Expression, site: Site): Bits {
  return required(assigned(type, expression, constantSite(site)), expression.span);
}

/** Nothing unless it is a constant without unknown bits. */
export function numberIn(operand: Operand): number | undefined {
  if (operand.real !== undefined || operand.hasEffects) return operand.real;
  const [bits, { width, signed }] = [bitsOf(operand), operand.type];
  if (!isFixed(bits) || !isZero(bits.unknown)) return undefined;
  return Number(signed ? BigInt.asIntN(width, bits.value.value) : bits.value.value);
}

export function integerOf(expression: Expression, site: Site): number {
  const value =
    numberIn(constantOf(expression, site)) ?? fail("not-constant", "this has unknown bits", expression.span);
  if (Math.abs(value) >= 2 ** 32) fail("too-large", "this number is too large here", expression.span);
  // A bound such as `N - 1` with an unsigned zero is meant as -1.
  return Math.round(value) | 0;
}

export function holds(expression: Expression, site: Site): boolean {
  const operand = constantOf(expression, site);
  return Boolean(operand.real ?? isTrue(bitsOf(operand)).value);
}

export function textOf(expression: Expression, site: Site): string {
  const { value, unknown } = bitsOf(constantOf(expression, site));
  return decoded(characters({ value: value.value, unknown: unknown.value }));
}
