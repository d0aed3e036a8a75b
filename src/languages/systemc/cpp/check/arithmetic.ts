/** The built-in operators on numbers and pointers. */
import type { Span } from "../../../../source/span.ts";
import * as make from "../build.ts";
import type { Arithmetic, Comparison, Expression } from "../core.ts";
import { requireComplete } from "../names/classes.ts";
import {
  BOOL,
  type CppType,
  commonType,
  coreType,
  isArithmetic,
  isIntegral,
  LONG,
  plain,
  promoted,
  SIZE,
  same,
  show,
} from "../names/types.ts";
import { refuse } from "../refusal.ts";
import { standardConversion } from "./conversions.ts";
import { isRelated } from "./ranking.ts";
import { qualifiedType, scalar, type Value } from "./value.ts";

export function refuseOperands(operator: string, values: readonly Value[], span: Span): never {
  const types = values.map((value) => (value.overloads ? "a function" : `'${show(qualifiedType(value))}'`));
  return refuse("no-overload", `there is no '${operator}' for ${types.join(" and ")}`, span);
}

/** The standard integer types fault where the library's own wrap. */
function isChecked(type: CppType): boolean {
  return type.kind === "integer" && type.rank !== undefined;
}

export function builtInUnary(operator: string, value: Value, span: Span): Value {
  if (operator === "+" && value.type.kind === "pointer") return value;
  if (!(operator === "~" ? isIntegral : isArithmetic)(value.type)) refuseOperands(operator, [value], span);
  const type = promoted(value.type);
  const operand = standardConversion(value, type);
  if (operator === "+") return scalar(type, operand);
  if (operator === "~") return scalar(type, make.arithmetic("^", operand, make.integer(-1, operand.type, span), span));
  // Taking from negative zero keeps the sign of a zero right.
  const zero = type.kind === "double" ? make.double(-0, operand.type, span) : make.zeroOf(operand.type, span);
  return scalar(type, make.arithmetic("-", zero, operand, span, isChecked(type)));
}

export function builtInBinary(operator: string, left: Value, right: Value, span: Span): Value {
  if (/^([=!<>]=|<|>)$/.test(operator)) {
    const type = sharedType(left, right) ?? refuseOperands(operator, [left, right], span);
    const [a, b] = [standardConversion(left, type), standardConversion(right, type)];
    return scalar(BOOL, make.compare(operator as Comparison, a, b, span));
  }
  if (left.type.kind === "pointer" || right.type.kind === "pointer")
    return pointerArithmetic(operator, left, right, span);
  const suits = /^[-+*/]$/.test(operator) ? isArithmetic : isIntegral;
  if (!suits(left.type) || !suits(right.type)) refuseOperands(operator, [left, right], span);
  const shifts = operator === "<<" || operator === ">>";
  const type = shifts ? promoted(left.type) : commonType(left.type, right.type);
  const second = !shifts
    ? type
    : isChecked(type) || !isChecked(right.type)
      ? promoted(right.type)
      : unsignedCount(right.type);
  const [a, b] = [standardConversion(left, type), standardConversion(right, second)];
  return scalar(type, make.arithmetic(operator as Arithmetic, a, b, span, isChecked(type)));
}

function unsignedCount(type: CppType): CppType {
  return type.kind === "integer" ? { ...type, key: `unsigned ${type.key}`, signed: false } : SIZE;
}

/** The type in which two scalars are compared, or chosen between. */
export function sharedType(left: Value, right: Value): CppType | undefined {
  const [a, b] = [left.type, right.type];
  if (!left.scalar || !right.scalar || a.kind === "void") return undefined;
  if (same(a, b)) return a;
  if (isArithmetic(a) && isArithmetic(b)) return commonType(a, b);
  if (a.kind === "pointer" && (b.kind === "null" || right.isZero)) return a;
  if (b.kind === "pointer" && (a.kind === "null" || left.isZero)) return b;
  if (a.kind !== "pointer" || b.kind !== "pointer") return undefined;
  const [from, to] = [plain(a.of), plain(b.of)];
  if (same(from, to)) return a.of.kind === "const" ? a : b;
  if (isRelated(from, to) || to.kind === "void") return b;
  return isRelated(to, from) || from.kind === "void" ? a : undefined;
}

function pointerArithmetic(operator: string, left: Value, right: Value, span: Span): Value {
  const [pointer, other] = left.type.kind === "pointer" ? [left, right] : [right, left];
  const { of } = pointer.type as { of: CppType };
  const moves = isIntegral(other.type) && (operator === "+" || (operator === "-" && pointer === left));
  const measures = operator === "-" && other.type.kind === "pointer" && same(plain(of), plain(other.type.of));
  if (!moves && !measures) refuseOperands(operator, [left, right], span);
  requireComplete(of, span);
  if (measures)
    return scalar(LONG, { kind: "distance", left: left.scalar!, right: right.scalar!, type: coreType(LONG), span });
  const by: Expression = standardConversion(other, LONG);
  const signed = operator === "+" ? by : make.arithmetic("-", make.zeroOf(by.type, span), by, span);
  return scalar(pointer.type, make.offset(pointer.scalar!, signed, span));
}
