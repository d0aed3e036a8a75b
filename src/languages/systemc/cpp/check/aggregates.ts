/** Arrays, plain structures and `initializer_list`s, made from lists in braces. */
import type { Span } from "../../../../source/span.ts";
import * as make from "../build.ts";
import type { Place, Statement } from "../core.ts";
import { type ClassType, requireComplete } from "../names/classes.ts";
import { CONSTRUCTOR } from "../names/functions.ts";
import { Scope } from "../names/scope.ts";
import { arrayOf, type CppType, constOf, coreType, plain, show } from "../names/types.ts";
import { refuse } from "../refusal.ts";
import { created, initialise, startOf } from "./initialise.ts";
import { isIdle } from "./lifetime.ts";
import { fit } from "./ranking.ts";
import { lvalue, placeOf, scalarOf, type Value } from "./value.ts";

export function isAggregate(type: ClassType): boolean {
  return type.functions(CONSTRUCTOR).every((fn) => fn.has("default")) && !type.isPolymorphic;
}

/** Of an `initializer_list`. */
export function listElement(type: CppType): CppType | undefined {
  const isList = type.kind === "class" && type.core.library && type.core.plainName === "initializer_list";
  return isList ? (type.arguments[0] as CppType) : undefined;
}

export function initialiserList(type: ClassType, items: readonly Value[], scope: Scope, span: Span): Value {
  const list: Value = { type: { kind: "braces", key: "braces" }, items, span };
  const storage = arrayOf(plain(listElement(type)!), items.length);
  const start = scalarOf(lvalue(storage, placeOf(created(storage, [list], false, scope, span), scope)));
  const [first, count] = type.core.fields;
  const build = (place: Place): Statement[] => [
    make.assign(make.fieldPlace(place, first!, span), start),
    make.assign(make.fieldPlace(place, count!, span), make.integer(items.length, count!.type, span)),
  ];
  return { type, build, span };
}

/** The items that are still to be used. */
interface Queue {
  readonly items: readonly Value[];
  at: number;
}

export function aggregate(given: Place, type: CppType, items: readonly Value[], scope: Scope, span: Span): Statement[] {
  const statements: Statement[] = [];
  const queue = { items, at: 0 };
  const filling = fill(make.savedPlace(given, statements), type, queue, scope, span);
  const extra = items[queue.at];
  if (extra) refuse("bad-initialiser", `there are too many values for '${show(type)}'`, extra.span);
  return statements.concat(filling);
}

/** The type of a variable whose array has no length until its initialiser is seen. */
export function withLength(declared: CppType, value: Value | undefined, scope: Scope): CppType {
  const type = plain(declared);
  if (type.kind !== "array" || type.length !== undefined || !value) return declared;
  const queue = { items: value.items ?? [value], at: 0 };
  const text = textFor(type, queue.items[0]);
  requireComplete(type.of, value.span);
  const nowhere = make.variablePlace(make.temporary(coreType(type.of), value.span), value.span);
  const trial = Scope.inFrame(scope, Object.assign(Object.create(scope.frame!), { temporaries: [] }));
  let length = text === undefined ? 0 : text.length + 1;
  for (; text === undefined && queue.at < queue.items.length; length++) {
    if (isElided(type.of, queue.items[queue.at]!, scope)) fill(nowhere, type.of, queue, trial, value.span);
    else queue.at++;
  }
  return constOf(arrayOf(type.of, length), declared.kind === "const");
}

function textFor(type: CppType, item: Value | undefined): string | undefined {
  const ofBytes = type.kind === "array" && type.of.kind === "integer" && type.of.width === 8;
  return ofBytes && item?.type.kind === "array" && item.scalar?.kind === "text" ? item.scalar.value : undefined;
}

/** Whether the item starts the parts of an inner aggregate that has no braces of its own. */
function isElided(type: CppType, item: Value, scope: Scope): boolean {
  if (item.items) return false;
  if (type.kind === "array") return type.length !== 0;
  return type.kind === "class" && isAggregate(type) && type.core.fields.length > 0 && !fit(item, type, scope);
}

function fillPart(place: Place, declared: CppType, queue: Queue, scope: Scope, span: Span): Statement[] {
  const item = queue.items[queue.at];
  if (item && isElided(plain(declared), item, scope)) return fill(place, plain(declared), queue, scope, span);
  if (item) queue.at++;
  return initialise(place, declared, { values: item ? [item] : [], direct: !item }, scope, item?.span ?? span);
}

function fill(place: Place, type: CppType, queue: Queue, scope: Scope, span: Span): Statement[] {
  if (type.kind === "array") return fillArray(place, type.of, type.length!, queue, scope, span);
  const { bases, members, scope: inside } = type as ClassType;
  const inherited = bases.flatMap((base) => fillPart(asBase(place, base.type), base.type, queue, scope, span));
  const own = members.flatMap(({ field, type: of, syntax }) => {
    const part = make.fieldPlace(place, field!, span);
    if (queue.at < queue.items.length || !syntax?.initialiser) return fillPart(part, of!, queue, scope, span);
    const frame = Object.assign(Object.create(scope.frame!), { self: lvalue(type, place), closure: undefined });
    return initialise(part, of!, startOf(syntax.initialiser, Scope.inFrame(inside, frame)), scope, span);
  });
  return [...inherited, ...own];
}

export function asBase(place: Place, base: ClassType): Place {
  const type = { kind: "pointer", to: coreType(base) } as const;
  return make.target({ kind: "cast", way: "up", operand: make.address(place), type, span: place.span }, place.span);
}

function fillArray(place: Place, of: CppType, length: number, queue: Queue, scope: Scope, span: Span): Statement[] {
  const at = (index: number): Place => make.element(place, make.integer(index, make.INDEX, span), span);
  const text = textFor(arrayOf(of, length), queue.items[queue.at]);
  const given: Statement[][] = [];
  if (text !== undefined) {
    if (text.length >= length) refuse("bad-initialiser", "the string is too long for its array", span);
    queue.at++;
    for (const letter of text)
      given.push([make.assign(at(given.length), make.integer(letter.charCodeAt(0), coreType(of), span))]);
  }
  while (text === undefined && given.length < length && queue.at < queue.items.length) {
    given.push(fillPart(at(given.length), of, queue, scope, span));
  }
  if (given.length === length) return given.flat();
  if (isIdle(of, "make", span)) return [{ kind: "zero", place, span }, ...given.flat()];
  const rest = make.repeat(make.integer(length - given.length, make.INDEX, span), (index) => {
    const one = make.element(
      place,
      make.arithmetic("+", index, make.integer(given.length, make.INDEX, span), span),
      span,
    );
    return initialise(one, of, { values: [], direct: true }, scope, span);
  });
  return [...given.flat(), ...rest];
}
