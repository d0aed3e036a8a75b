/** Names and members, as values. */
import type { Span } from "../../../../source/span.ts";
import * as make from "../build.ts";
import type { Member } from "../names/classes.ts";
import { CONVERSION, DESTRUCTOR } from "../names/functions.ts";
import { find, isTypeLike, membersNamed, qualifierOf, refuseUnknown } from "../names/lookup.ts";
import { resolveType } from "../names/resolve.ts";
import type { Entity, Local, Scope } from "../names/scope.ts";
import { constOf, show } from "../names/types.ts";
import { lastOf, type Name, spellName } from "../parse/syntax.ts";
import { refuse } from "../refusal.ts";
import { lvalue, placeOf, stored, type Value } from "./value.ts";

/** `*this`, if there is one. In a lambda it is that of the function around it. */
export function selfIn(scope: Scope, span: Span): Value | undefined {
  const { frame } = scope;
  const self = frame?.closure ? frame.closure.self(frame, span) : frame?.self;
  return self && { ...self, span, place: { ...self.place!, span } };
}

export function nameValue(name: Name, scope: Scope, entities = find(name, scope)): Value {
  const needsObject = entities.some((one) => one.kind === "member" || (one.kind === "function" && one.hasThis));
  return entityValue(entities, name, needsObject ? selfIn(scope, name.span) : undefined, scope, name.span);
}

export function memberValue(object: Value, name: Name, scope: Scope, span: Span): Value {
  const { type } = object;
  const last = lastOf(name);
  if (type.kind !== "class") {
    const hint = type.kind === "pointer" ? { suggestion: "it is a pointer: write '->'" } : {};
    return refuse("type-mismatch", `'${show(type)}' has no member '${last.text}'`, name.span, hint);
  }
  type.open(span);
  const head = name.parts.length > 1 && membersNamed(type, name.parts[0]!.text, span).length > 0 ? type.scope : scope;
  const owner = qualifierOf(name, head)?.class ?? type;
  const text = last.text.startsWith("~") ? DESTRUCTOR : last.text;
  let entities = membersNamed(owner, text, name.span);
  if (text === CONVERSION) {
    const { key } = resolveType(last.arguments![0]!.type(), scope);
    entities = entities.filter((fn) => fn.kind === "function" && fn.result.key === key);
  }
  if (entities.length === 0) refuseUnknown(last.text, name.span, owner.scope, scope);
  return entityValue(entities, name, object, scope, span);
}

function entityValue(
  entities: readonly Entity[],
  name: Name,
  object: Value | undefined,
  scope: Scope,
  span: Span,
): Value {
  const entity = entities[0]!;
  if (isTypeLike(entity)) refuse("type-mismatch", `'${spellName(name)}' is not a value`, name.span);
  switch (entity.kind) {
    case "constant":
      return placedAt(entity.value(), span);
    case "local":
      return localValue(entity, scope, span);
    case "global":
      return placedAt(scope.world.globals.value(entity, scope, span), span);
    case "member":
      return fieldValue(entity, object, name, scope, span);
    default: {
      const functions = entities.filter((one) => one.kind === "function");
      const { text, arguments: written } = lastOf(name);
      const overloads = {
        functions,
        object,
        written: text === CONVERSION ? undefined : written,
        qualified: name.parts.length > 1,
      };
      return { type: { kind: "overloads", key: "function" }, overloads, span };
    }
  }
}

function placedAt(value: Value, span: Span): Value {
  const { scalar, place } = value;
  return { ...value, span, isZero: false, scalar: scalar && { ...scalar, span }, place: place && { ...place, span } };
}

export function localValue(local: Local, scope: Scope, span: Span): Value {
  const { type, variable, indirect, frame, known } = local;
  const inner = scope.frame;
  if (frame && frame !== inner && inner?.closure && !inner.unevaluated) {
    return known ? placedAt(known, span) : inner.closure.captured(local, inner, span);
  }
  if (frame && frame !== inner && inner?.fn && !inner.unevaluated && !known) {
    refuse("needs-object", `'${variable.name}' belongs to the function around this class`, span);
  }
  const place = make.variablePlace(variable, span);
  const value = indirect ? lvalue(type, make.target(make.load(place), span)) : stored(type, place);
  return known ? { ...value, scalar: { ...known.scalar!, span } } : value;
}

function fieldValue(member: Member, given: Value | undefined, name: Name, scope: Scope, span: Span): Value {
  const { owner } = member;
  owner.layOut(span);
  const anywhere = (): Value =>
    lvalue(owner, make.variablePlace(make.temporary({ kind: "class", class: owner.core }, span), span));
  const object = given ?? (scope.frame?.unevaluated ? anywhere() : undefined);
  if (object?.type.kind !== "class" || !object.type.is(owner)) {
    return refuse("needs-object", `'${spellName(name)}' needs an object of '${show(owner)}'`, name.span);
  }
  const isConst = object.constant === true && !member.syntax?.specifiers.includes("mutable");
  const value = stored(constOf(member.type!, isConst), make.fieldPlace(placeOf(object, scope), member.field!, span));
  return { ...value, span, lvalue: object.lvalue || member.type!.kind === "reference" };
}
