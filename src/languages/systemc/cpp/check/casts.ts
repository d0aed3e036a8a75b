/** Explicit conversions. A program that compiles is taken at its word, so one keyword may do the work of another. */
import type { Span } from "../../../../source/span.ts";
import * as make from "../build.ts";
import type { Expression } from "../core.ts";
import type { Scope } from "../names/scope.ts";
import { bare, type CppType, coreType, isArithmetic, plain, pointerTo, same } from "../names/types.ts";
import { unsupported } from "../refusal.ts";
import { bound, converted, operandOf, refuseConversion, standardConversion } from "./conversions.ts";
import { created } from "./initialise.ts";
import { fit, isRelated, userFit } from "./ranking.ts";
import { discard, effects, lvalue, placeOf, scalar, type Value } from "./value.ts";

/** `way` is the keyword, or empty. */
export function cast(way: string, declared: CppType, value: Value, scope: Scope, span: Span): Value {
  const type = plain(declared);
  if (type.kind === "void") return effects(discard(value, scope), span);
  if (type.kind === "class") return created(type, [value], true, scope, span);
  if (type.kind === "reference") {
    const to = bare(type);
    const isItself = isRelated(value.type, to) || isRelated(to, value.type) || way === "dynamic_cast";
    const converts = !isItself && way !== "reinterpret_cast" && fit(value, type, scope);
    if (!converts && (!value.place || value.overloads) && !isItself) refuseConversion(value, type);
    const pointer = converts
      ? bound(value, type, scope)
      : pointerCast(way, make.address(placeOf(value, scope)), value.type, to, span);
    return { ...lvalue(type.of, make.target(pointer, span)), lvalue: !type.rvalue, span };
  }
  const isImplicit = fit(value, type, scope) ?? userFit(value, type, scope, true);
  if (isImplicit && way !== "reinterpret_cast") return { ...converted(value, type, scope, true), span };
  const operand = operandOf(value, scope);
  const from = operand.type;
  const isNumber = (one: CppType): boolean => isArithmetic(one) || one.kind === "enum";
  if (isNumber(from) && isNumber(type)) return { ...scalar(type, standardConversion(operand, type)), span };
  if (from.kind === "pointer" && type.kind === "pointer" && (from.of.kind !== "function" || same(from.of, type.of))) {
    return scalar(type, pointerCast(way, operand.scalar!, plain(from.of), plain(type.of), span));
  }
  if ((from.kind === "pointer" && isNumber(type)) || (isNumber(from) && type.kind === "pointer")) {
    unsupported("conversions between pointers and integers", span);
  }
  return refuseConversion(value, type);
}

function pointerCast(way: string, operand: Expression, from: CppType, to: CppType, span: Span): Expression {
  const type = coreType(pointerTo(to));
  if (same(from, to)) return operand;
  if (from.kind === "class" && to.kind === "class" && way !== "reinterpret_cast") {
    if (from.is(to)) return { kind: "cast", way: "up", operand, type, span };
    if (way === "dynamic_cast") to.layOut(span);
    if (way === "dynamic_cast" || to.is(from)) {
      return { kind: "cast", way: way === "dynamic_cast" ? "dynamic" : "down", operand, type, span };
    }
  }
  return { ...make.convert(operand, type), span };
}
