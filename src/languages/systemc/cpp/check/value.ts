/** An expression that has been checked. */
import type { Span } from "../../../../source/span.ts";
import { address, after, effectsOf, element, INDEX, integer, load, nothing, split, target } from "../build.ts";
import type { Expression, Place, Statement } from "../core.ts";
import type { Fn } from "../names/functions.ts";
import type { Scope } from "../names/scope.ts";
import { CHAR, type CppType, constOf, coreType, decayed, isScalar, plain, show, VOID } from "../names/types.ts";
import type { TemplateArgument } from "../parse/syntax.ts";
import { refuse } from "../refusal.ts";
import { materialised } from "./lifetime.ts";

/** Where `scalar` and `place` are both there, either may be used, and `scalar` is the simpler way to read it. */
export interface Value {
  /** With no reference and no `const`. */
  readonly type: CppType;
  readonly span: Span;
  readonly constant?: boolean;
  readonly lvalue?: boolean;
  readonly place?: Place;
  readonly scalar?: Expression;
  /** Of an object that is yet to be made: makes it in the place. */
  readonly build?: (place: Place) => Statement[];
  /** Of a list in braces. */
  readonly items?: readonly Value[];
  /** Of a name that stands for functions. */
  readonly overloads?: Overloads;
  /** It is the literal 0, and so also a null pointer. */
  readonly isZero?: boolean;
}

export interface Overloads {
  readonly functions: readonly Fn[];
  readonly written?: readonly TemplateArgument[];
  /** The object that they are members of. */
  readonly object?: Value;
  /** The name had a scope, so the call is not virtual. */
  readonly qualified?: boolean;
}

export function scalar(type: CppType, value: Expression): Value {
  return { type, scalar: value, span: value.span };
}

export function effects(statements: readonly Statement[], span: Span): Value {
  return scalar(VOID, after(statements, nothing(span)));
}

export function lvalue(type: CppType, place: Place): Value {
  return { type: plain(type), constant: type.kind === "const", lvalue: true, place, span: place.span };
}

/** What a variable or member of this declared type, stored in `place`, stands for. */
export function stored(type: CppType, place: Place): Value {
  return type.kind === "reference" ? lvalue(type.of, target(load(place), place.span)) : lvalue(type, place);
}

export function qualifiedType({ type, constant }: Value): CppType {
  return constOf(type, constant === true);
}

/** What a template, `auto` or `...` takes the value for. A character of a string only stands in for a `char`. */
export function apparentType(value: Value): CppType {
  const { type } = value;
  return type.kind === "class" && type.core.library && type.core.plainName === "__letter" ? CHAR : qualifiedType(value);
}

/** The value of a scalar; of an array, a pointer to its start. */
export function rvalue(value: Value): Value & { readonly scalar: Expression } {
  const { type, span } = value;
  if (type.kind === "array") {
    const first = value.scalar ?? address(element(value.place!, integer(0, INDEX, span), span));
    return { type: decayed(qualifiedType(value)), scalar: first, span };
  }
  if (!isScalar(type)) refuse("type-mismatch", `expected a number or a pointer, not '${show(type)}'`, span);
  return { type, scalar: value.scalar ?? load(value.place!), span, isZero: value.isZero };
}

export function scalarOf(value: Value): Expression {
  return rvalue(value).scalar;
}

/** Where the value is. If it is nowhere yet, it goes into a temporary. */
export function placeOf(value: Value, scope: Scope): Place {
  if (value.place) return value.place;
  if (value.type.kind !== "array" || !value.scalar) return materialised(value, scope);
  const type = { kind: "pointer", to: coreType(value.type) } as const;
  return target({ kind: "convert", operand: value.scalar, type, span: value.span }, value.span);
}

export function discard(value: Value, scope: Scope): Statement[] {
  if (value.items || value.overloads) refuse("type-mismatch", "this has no value", value.span, hintFor(value));
  if (value.scalar) return effectsOf(value.scalar);
  const [statements, rest] = split(placeOf(value, scope));
  return [...statements, ...effectsOf(address(rest))];
}

function hintFor({ overloads }: Value): { suggestion?: string } {
  return overloads ? { suggestion: "to call the function, put () after it" } : {};
}
