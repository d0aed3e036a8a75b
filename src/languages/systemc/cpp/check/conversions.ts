/** Implicit conversions, carried out. */
import * as make from "../build.ts";
import type { Expression } from "../core.ts";
import { CONSTRUCTOR } from "../names/functions.ts";
import { membersNamed } from "../names/lookup.ts";
import type { Scope } from "../names/scope.ts";
import { BOOL, type CppType, coreType, isScalar, plain, pointerTo, same, show } from "../names/types.ts";
import { refuse } from "../refusal.ts";
import { invoke, pointerToFunction } from "./calls.ts";
import { created } from "./initialise.ts";
import { conversionsOf, fit, functionFor, isRelated, userFit } from "./ranking.ts";
import { placeOf, qualifiedType, rvalue, scalar, scalarOf, type Value } from "./value.ts";

export function refuseConversion(value: Value, type: CppType): never {
  const from = value.items ? "a list in braces" : value.overloads ? "a function" : `'${show(qualifiedType(value))}'`;
  return refuse("type-mismatch", `${from} cannot be converted to '${show(type)}'`, value.span);
}

/** What a port or a signal holds. Reading it counts as no conversion where nothing else would do. */
export function unwrapped(value: Value, scope: Scope): Value {
  const { type, span } = value;
  const [reader] = type.kind === "class" && type.syntax ? membersNamed(type, "__value", span) : [];
  return reader?.kind === "function" ? invoke(reader, value, [], scope, span) : value;
}

/** Calls the constructor or conversion function, if one is needed on the way to `type`. */
function afterUserStep(value: Value, type: CppType, scope: Scope, explicit: boolean): Value {
  const found = fit(value, type, scope) ?? (explicit ? userFit(value, type, scope, true) : undefined);
  if (found?.by?.text === CONSTRUCTOR) return invoke(found.by, undefined, [value], scope, value.span);
  if (found) return found.by ? invoke(found.by, value, [], scope, value.span) : value;
  const inner = unwrapped(value, scope);
  return inner === value ? refuseConversion(value, type) : afterUserStep(inner, type, scope, explicit);
}

/** A new value of the type, which is no reference. */
export function converted(given: Value, wanted: CppType, scope: Scope, explicit = false): Value {
  const type = plain(wanted);
  if (given.items) return created(type, [given], false, scope, given.span);
  const value = afterUserStep(given, type, scope, explicit);
  if (type.kind === "class")
    return value.build && value.type === type ? value : created(type, [value], true, scope, value.span);
  if (value.overloads) return { ...pointerToFunction(functionFor(value, type, scope)!, scope, value.span), type };
  return scalar(type, standardConversion(rvalue(value), type));
}

export function convertedScalar(value: Value, type: CppType, scope: Scope, explicit = false): Expression {
  return scalarOf(converted(value, type, scope, explicit));
}

/** Between scalars, with no check that it is allowed. */
export function standardConversion(value: Value, to: CppType): Expression {
  const operand = scalarOf(value);
  const { type: from, span } = value;
  const type = coreType(to);
  if (same(from, to)) return operand;
  if (same(to, BOOL)) return make.isZero(operand, "!=");
  if (to.kind === "text") return textFrom(operand);
  if (to.kind === "pointer" && from.kind !== "pointer")
    return make.after(make.effectsOf(operand), make.zeroOf(type, span));
  if (type.kind === "function") return operand;
  if (from.kind !== "pointer" || to.kind !== "pointer") return make.convert(operand, type);
  const [a, b] = [plain(from.of), plain(to.of)];
  if (same(a, b) || (a.kind === "pointer" && b.kind === "pointer")) return operand;
  return isRelated(a, b) ? { kind: "cast", way: "up", operand, type, span } : make.convert(operand, type);
}

function textFrom(pointer: Expression): Expression {
  const { span } = pointer;
  const type = { kind: "text" } as const;
  if (pointer.kind === "text") return { kind: "text", value: pointer.value.split("\0")[0]!, type, span };
  return { kind: "intrinsic", name: "text_from", arguments: [pointer], type, span };
}

/** The pointer that a reference holds. */
export function bound(given: Value, type: CppType & { kind: "reference" }, scope: Scope, explicit = false): Expression {
  const to = plain(type.of);
  if (to.kind === "function") return convertedScalar(given, pointerTo(to), scope);
  const near = given.items ? given : afterUserStep(given, type, scope, explicit);
  const value = isRelated(near.type, to) ? near : converted(near, to, scope);
  return standardConversion(scalar(pointerTo(value.type), make.address(placeOf(value, scope))), pointerTo(to));
}

/** As an argument for a parameter of this type. */
export function passed(value: Value, type: CppType, scope: Scope): Expression {
  if (type.kind === "reference") return bound(value, type, scope);
  const copy = converted(value, type, scope);
  return type.kind === "class" ? make.address(placeOf(copy, scope)) : scalarOf(copy);
}

export function truthOf(value: Value, scope: Scope): Expression {
  if (value.type.kind === "null") return make.integer(0, make.BIT, value.span);
  return convertedScalar(value, BOOL, scope, true);
}

/** The scalar that a built-in operator sees. An object that has none stays as it is. */
export function operandOf(value: Value, scope: Scope): Value {
  if (value.type.kind !== "class") return value.type.kind === "array" || isScalar(value.type) ? rvalue(value) : value;
  const inner = unwrapped(value, scope);
  if (inner !== value) return operandOf(inner, scope);
  const by = conversionsOf(value, false).find(({ result }) =>
    isScalar(plain(result.kind === "reference" ? result.of : result)),
  );
  return by ? rvalue(invoke(by, value, [], scope, value.span)) : value;
}
