/** Temporaries, and the copying and destruction of objects. */
import type { Span } from "../../../../source/span.ts";
import * as make from "../build.ts";
import type { Expression, Place, Statement, Type } from "../core.ts";
import { type ClassType, requireComplete } from "../names/classes.ts";
import { CONSTRUCTOR, DESTRUCTOR, type Fn } from "../names/functions.ts";
import type { Scope } from "../names/scope.ts";
import { type CppType, coreType, plain } from "../names/types.ts";
import { refuse } from "../refusal.ts";
import { callOf } from "./calls.ts";
import type { Value } from "./value.ts";

/** Puts a value in a temporary, which is destroyed at the end of the full expression. */
export function materialised(value: Value, scope: Scope): Place {
  const { type, span } = value;
  if (!value.build && (!value.scalar || type.kind === "void")) refuse("type-mismatch", "this has no value", span);
  requireComplete(type, span);
  const variable = make.temporary(coreType(type), span);
  const place = make.variablePlace(variable, span);
  if (!value.build) return make.placeAfter([make.declare(variable, value.scalar)], place);
  const end = destroy(place, type, scope, span);
  if (end.length === 0) return make.placeAfter([make.declare(variable), ...value.build(place)], place);
  const frame = scope.frame!;
  if (frame.conditional === 0) {
    frame.temporaries.push({ start: [make.declare(variable)], end });
    return make.placeAfter(value.build(place), place);
  }
  const made = make.temporary(make.BIT, span);
  const start = [make.declare(variable), make.declare(made, make.integer(0, make.BIT, span))];
  frame.temporaries.push({ start, end: [make.when(make.read(made, span), end)] });
  const note = make.assign(make.variablePlace(made, span), make.integer(1, make.BIT, span));
  return make.placeAfter([...value.build(place), note], place);
}

function withTemporaries<T>(scope: Scope, work: () => T): { result: T; start: Statement[]; end: Statement[] } {
  const frame = scope.frame!;
  const outer = frame.temporaries;
  frame.temporaries = [];
  const result = work();
  const own = frame.temporaries;
  frame.temporaries = outer;
  return { result, start: own.flatMap(({ start }) => start), end: own.reverse().flatMap(({ end }) => end) };
}

export function fullStatements(scope: Scope, work: () => Statement[]): Statement[] {
  const { result, start, end } = withTemporaries(scope, work);
  return end.length === 0 ? result : [...start, ...result, ...end];
}

export function fullExpression(scope: Scope, work: () => Expression): Expression {
  const { result, start, end } = withTemporaries(scope, work);
  if (end.length === 0) return result;
  const value = make.saved(result, start);
  return make.after([...start, ...end], value);
}

/** Runs `each` on the elements of an array or a list. */
export function forElements(
  place: Place,
  each: (one: Place, index: Expression) => Statement[],
  down = false,
): Statement[] {
  const first: Statement[] = [];
  const fixed = make.savedPlace(place, first);
  const loop = make.repeat(lengthOf(fixed), (index) => each(make.element(fixed, index, place.span), index), down);
  return loop.length === 0 ? [] : [...first, ...loop];
}

export function lengthOf(place: Place): Expression {
  const { type, span } = place;
  if (type.kind === "array") return make.integer(type.length, make.INDEX, span);
  return { kind: "intrinsic", name: "list_size", arguments: [make.address(place)], type: make.INDEX, span };
}

export function destructorOf(type: ClassType): Fn {
  return type.functions(DESTRUCTOR)[0]!;
}

export function destroy(place: Place, given: CppType, scope: Scope, span: Span, asBase = false): Statement[] {
  const type = plain(given);
  if (isIdle(type, "destroy", span)) return [];
  if (type.kind === "class")
    return make.effectsOf(callOf(destructorOf(type), [make.address(place)], scope, span, { asBase }));
  return forElements(place, (one) => destroy(one, (type as { of: CppType }).of, scope, span), true);
}

/** `make` is construction with no arguments; `copy` is construction from another. */
export type Operation = "make" | "copy" | "assign" | "destroy";

const idleness = new WeakMap<ClassType, Map<string, boolean>>();

/** Whether the operation runs no code: it does nothing at all, or copies field by field. */
export function isIdle(given: CppType, operation: Operation, span: Span, asBase = false): boolean {
  const type = plain(given);
  if (type.kind === "list" && operation === "make") return true;
  if (type.kind === "array" || type.kind === "list") return isIdle(type.of, operation, span);
  if (type.kind !== "class") return true;
  const known = idleness.get(type) ?? new Map<string, boolean>();
  idleness.set(type, known);
  const key = operation + asBase;
  if (!known.has(key)) {
    // A class may hold a list of its own kind.
    known.set(key, true);
    known.set(key, isIdleClass(type, operation, span, asBase));
  }
  return known.get(key)!;
}

function isIdleClass(type: ClassType, operation: Operation, span: Span, asBase: boolean): boolean {
  type.layOut(span);
  // A base that runs no code need not say what the object has become: nobody could ask.
  if ((operation === "make" || operation === "copy") && !asBase && type.isPolymorphic) return false;
  if (operation === "make" && type.members.some(({ syntax }) => syntax?.initialiser)) return false;
  const own = specialMembers(type, operation);
  const isEmpty = ({ syntax }: Fn): boolean => operation === "destroy" && syntax.definition?.().body.length === 0;
  return (
    own.length > 0 &&
    own.every((fn) => fn.has("default") || isEmpty(fn)) &&
    type.bases.every((base) => isIdle(base.type, operation, span, true)) &&
    type.members.every((member) => isIdle(member.type!, operation, span))
  );
}

function specialMembers(type: ClassType, operation: Operation): Fn[] {
  if (operation === "destroy") return [destructorOf(type)];
  const functions = type.functions(operation === "assign" ? "operator=" : CONSTRUCTOR);
  return functions.filter((fn) => (operation === "make" ? fn.syntax.type.parameters.length === 0 : fn.isCopying));
}

/** Whether there is a list in it. Moving such a thing is more than a copy: it leaves the list empty. */
export function hasList(type: Type): boolean {
  if (type.kind === "class") return type.class.fields.some((field) => hasList(field.type));
  return type.kind === "list" || (type.kind === "array" && hasList(type.of));
}

/** Erases all elements, and does not destroy them. */
export function emptied(list: Place): Statement[] {
  const { span } = list;
  const values = [make.address(list), make.integer(0, make.INDEX, span), lengthOf(list)];
  return make.effectsOf({ kind: "intrinsic", name: "list_erase", arguments: values, type: make.NO_TYPE, span });
}
