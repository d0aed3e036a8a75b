/** Initialisation (C++17 11.6). */
import type { Span } from "../../../../source/span.ts";
import * as make from "../build.ts";
import type { Place, Statement } from "../core.ts";
import { type ClassType, requireComplete } from "../names/classes.ts";
import { CONSTRUCTOR, DESTRUCTOR, type Fn } from "../names/functions.ts";
import type { Scope } from "../names/scope.ts";
import { type CppType, coreType, isScalar, plain, same, show } from "../names/types.ts";
import type { Initialiser } from "../parse/syntax.ts";
import { refuse } from "../refusal.ts";
import { aggregate, initialiserList, isAggregate, listElement } from "./aggregates.ts";
import { invoke, resolve } from "./calls.ts";
import { bound, converted, convertedScalar, refuseConversion } from "./conversions.ts";
import { check } from "./expressions.ts";
import { emptied, forElements, hasList, isIdle, lengthOf } from "./lifetime.ts";
import { choose } from "./overloads.ts";
import { conversionsOf, isRelated, listConstructor } from "./ranking.ts";
import { lvalue, scalar, type Value } from "./value.ts";

/** With no values at all it is default initialisation; with an empty list, value initialisation. */
export interface Start {
  readonly values?: readonly Value[];
  readonly direct?: boolean;
  readonly asBase?: boolean;
}

export function startOf(initialiser: Initialiser | undefined, scope: Scope): Start {
  return { values: initialiser?.arguments.map((one) => check(one, scope)), direct: initialiser?.direct };
}

export function initialise(place: Place, declared: CppType, start: Start, scope: Scope, span: Span): Statement[] {
  const type = plain(declared);
  const { values, direct = false, asBase } = start;
  if (type.kind === "reference") {
    const [value, more] = values?.[0]?.items?.length === 1 ? values[0].items : (values ?? []);
    if (!value || more) refuse("bad-initialiser", "a reference must be given one thing to refer to", span);
    return [make.assign(place, bound(value, type, scope, direct), span)];
  }
  if (!values && isScalar(type)) return [];
  const value = created(type, values, direct, scope, span, asBase);
  return value.build ? value.build(place) : [make.assign(place, value.scalar!, span)];
}

/** A new value of a type that is no reference. */
export function created(
  type: CppType,
  values: readonly Value[] | undefined,
  direct: boolean,
  scope: Scope,
  span: Span,
  asBase = false,
): Value {
  requireComplete(type, span);
  if (type.kind === "class") return createdObject(type, values, direct, scope, span, asBase);
  const [value, more] = values ?? [];
  if (type.kind === "array" || type.kind === "list") {
    if (more) refuse("bad-initialiser", "the elements of an array are given in braces", span);
    return { type, span, build: (place) => initialiseElements(place, type, values, scope, span) };
  }
  if (value?.items && !more) return created(type, value.items, direct, scope, span);
  if (more) refuse("bad-initialiser", `'${show(type)}' takes one value`, more.span);
  return scalar(type, value ? convertedScalar(value, type, scope, direct) : make.zeroOf(coreType(type), span));
}

function initialiseElements(
  place: Place,
  type: CppType & { of: CppType },
  values: readonly Value[] | undefined,
  scope: Scope,
  span: Span,
): Statement[] {
  const [value] = values ?? [];
  if (!value) {
    if (type.kind === "list") return [];
    if (isIdle(type, "make", span)) return values ? [{ kind: "zero", place, span }] : [];
    return forElements(place, (one) => initialise(one, type.of, { values, direct: true }, scope, span));
  }
  if (value.items || value.scalar) return aggregate(place, type, value.items ?? [value], scope, span);
  if (!same(value.type, type)) refuseConversion(value, type);
  if (value.build) return value.build(place);
  const copy: Statement = { kind: "copy", place, from: value.place!, span };
  const moves = !value.lvalue && hasList(place.type);
  if (moves && type.kind === "list") return [copy, ...emptied(value.place!)];
  if (!moves && isIdle(type, "copy", span)) return [copy];
  const list = [make.address(place), make.integer(0, make.INDEX, span), lengthOf(value.place!)];
  const grow = make.effectsOf({ kind: "intrinsic", name: "list_insert", arguments: list, type: make.NO_TYPE, span });
  const copies = forElements(place, (one, index) => {
    const from = {
      ...lvalue(type.of, make.element(value.place!, index, span)),
      constant: value.constant,
      lvalue: value.lvalue,
    };
    return initialise(one, type.of, { values: [from], direct: true }, scope, span);
  });
  return type.kind === "list" ? [...grow, ...copies] : copies;
}

function createdObject(
  type: ClassType,
  values: readonly Value[] | undefined,
  direct: boolean,
  scope: Scope,
  span: Span,
  asBase: boolean,
): Value {
  if (!asBase) refuseAbstract(type, span);
  const only = values?.length === 1 ? values[0]! : undefined;
  const call = (fn: Fn, list: readonly Value[]): Value =>
    invoke(fn, undefined, list, scope, span, { asBase, inOrder: only?.items !== undefined });
  if (only?.items) {
    const { items } = only;
    const isCopy = items.length === 1 && isRelated(items[0]!.type, type);
    if (listElement(type) && !isCopy) return initialiserList(type, items, scope, span);
    if (isAggregate(type) && !isCopy)
      return { type, span, build: (place) => aggregate(place, type, items, scope, span) };
    const fn = items.length > 0 && !isCopy && listConstructor(type, only, scope);
    if (fn) return call(fn, [only]);
    if (items.length > 1) return call(...resolve(type.functions(CONSTRUCTOR), items, scope, { span }));
    return createdObject(type, items[0]?.items ? [items[0]] : items, true, scope, span, asBase);
  }
  if (only?.build && only.type === type && !asBase) return only;
  if (only && !isRelated(only.type, type)) {
    const givesIt = conversionsOf(only, true).some(({ result }) => same(plain(result), type));
    const own = direct && givesIt && !asBase ? choose(type.functions(CONSTRUCTOR), [only], scope, { span }) : undefined;
    if (!direct || (givesIt && !asBase && (!own || own.isCopying))) return converted(only, type, scope, direct);
  }
  const [fn, list] = resolve(type.functions(CONSTRUCTOR), values ?? [], scope, { span });
  const value = call(fn, list);
  if (values?.length !== 0 || !fn.has("default")) return value;
  return { ...value, build: (place) => [{ kind: "zero", place, span }, ...value.build!(place)] };
}

const concrete = new WeakSet<ClassType>();

function refuseAbstract(type: ClassType, span: Span): void {
  if (concrete.has(type)) return;
  for (const { scope } of [type, ...type.ancestors]) {
    for (const fn of [...scope.entities.values()].flat()) {
      if (fn.kind !== "function" || !fn.has("pure") || fn.text === DESTRUCTOR || !fn.overriderIn(type).has("pure"))
        continue;
      refuse("abstract-class", `'${show(type)}' is abstract: it does not define '${show({ key: fn.name })}'`, span);
    }
  }
  concrete.add(type);
}
