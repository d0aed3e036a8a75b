/** Calls, once it is known what may be called. */
import type { Span } from "../../../../source/span.ts";
import * as make from "../build.ts";
import type { Expression, Place, Statement, Type } from "../core.ts";
import { INTRINSICS, type Intrinsic } from "../intrinsics.ts";
import { CONSTRUCTOR, type Fn } from "../names/functions.ts";
import { Scope } from "../names/scope.ts";
import { CHAR, type CppType, coreType, type FunctionType, plain, pointerTo, same, show, TEXT } from "../names/types.ts";
import { refuse } from "../refusal.ts";
import { passed, standardConversion, unwrapped } from "./conversions.ts";
import { check } from "./expressions.ts";
import { hasList, isIdle } from "./lifetime.ts";
import { type Call, choose, refuseCall, spellTypes } from "./overloads.ts";
import { effects, lvalue, type Overloads, placeOf, rvalue, scalar, type Value } from "./value.ts";

interface Manner {
  readonly virtual?: boolean;
  /** Of a constructor or a destructor: it leaves virtual bases alone. */
  readonly asBase?: boolean;
  /** Arguments are evaluated from the left, as for `<<`. Otherwise it is from the right, as g++ does it. */
  readonly inOrder?: boolean;
}

/** Picks one of the functions, reading ports if nothing else helps. */
export function resolve(
  functions: readonly Fn[],
  values: readonly Value[],
  scope: Scope,
  call: Call,
): [Fn, readonly Value[]] {
  const fn = choose(functions, values, scope, call);
  if (fn) return [fn, values];
  const inner = values.map((value) => unwrapped(value, scope));
  const other = inner.some((value, at) => value !== values[at]) && choose(functions, inner, scope, call);
  return other ? [other, inner] : refuseCall(functions, values, call);
}

export function callOverloads(overloads: Overloads, given: readonly Value[], scope: Scope, span: Span): Value {
  const { functions, object, written, qualified } = overloads;
  const [fn, values] = resolve(functions, given, scope, { span, object, written });
  if (fn.hasThis && !(object?.type.kind === "class" && object.type.is(fn.owner!))) {
    refuse("needs-object", `'${fn.plainName}' needs an object of '${show(fn.owner!)}'`, span);
  }
  return invoke(fn, object, values, scope, span, { virtual: !qualified });
}

/** A constructor takes no object, and gives one that is yet to be built. */
export function invoke(
  fn: Fn,
  object: Value | undefined,
  values: readonly Value[],
  scope: Scope,
  span: Span,
  manner: Manner = { virtual: true },
): Value {
  const { owner } = fn;
  if (fn.has("delete")) {
    const message = fn.isCopying ? `an object of '${show(owner!)}' cannot be copied` : `'${fn.plainName}' is deleted`;
    refuse("deleted-function", message, span);
  }
  const first: Statement[] = [];
  const self = object && fn.hasThis ? [addressAs(object, owner!, scope)] : [];
  const list = ordered([...self, ...argumentsFor(fn, values, scope, span)], self.length, first, manner.inOrder);
  const copied = (): Place => make.target(list.at(-1)!, span);
  const [source] = fn.parameters();
  const isPlain = fn.has("default") && !(source?.kind === "reference" && source.rvalue && hasList(coreType(owner!)));
  if (fn.text === CONSTRUCTOR) {
    const idle = isPlain && isIdle(owner!, list.length === 0 ? "make" : "copy", span, manner.asBase);
    const build = (place: Place): Statement[] => {
      if (!idle) return [...first, ...make.effectsOf(callOf(fn, [make.address(place), ...list], scope, span, manner))];
      return list.length === 0 ? [] : [{ kind: "copy", place, from: copied(), span }];
    };
    return { type: owner!, build, span };
  }
  if (isPlain && fn.isCopying && isIdle(owner!, "assign", span)) {
    const from = make.savedPlace(copied(), first);
    const place = make.savedPlace(make.target(list[0]!, span), first);
    return lvalue(owner!, make.placeAfter([...first, { kind: "copy", place, from, span }], place));
  }
  const call = (result: Expression[]): Expression =>
    make.after(first, callOf(fn, list.toSpliced(self.length, 0, ...result), scope, span, manner));
  return resultOf(fn.result, call, span);
}

function addressAs(object: Value, owner: CppType, scope: Scope): Expression {
  return standardConversion(scalar(pointerTo(object.type), make.address(placeOf(object, scope))), pointerTo(owner));
}

function argumentsFor(fn: Fn, values: readonly Value[], scope: Scope, span: Span): Expression[] {
  return fn.parameters().map((type, at) => {
    const fallback = (): Value => {
      const inner = Scope.inFrame(fn.scope, scope.frame);
      return scope.world.deeper(span, () => ({ ...check(fn.syntax.type.parameters[at]!.fallback!, inner), span }));
    };
    return passed(values[at] ?? fallback(), type, scope);
  });
}

/** Where the order could matter, evaluates the object, if `objects` is 1, and then the others from the right. */
function ordered(list: Expression[], objects: number, first: Statement[], inOrder = false): Expression[] {
  const open = list.slice(objects).filter((one) => !make.isFixed(one) && !isOnlyMade(one));
  if (inOrder || open.length < 2 || open.every(make.isPure)) return list;
  const result = list.map((one, at) => (at < objects ? make.saved(one, first) : one));
  for (let at = list.length - 1; at >= objects; at--) result[at] = make.saved(list[at]!, first);
  return result;
}

/** A constant, put in a temporary. */
function isOnlyMade(value: Expression): boolean {
  const isPlain = (one: Statement): boolean => one.kind === "declare" && (!one.value || make.isFixed(one.value));
  return value.kind === "after" && value.statements.every(isPlain) && make.isFixed(value.value);
}

/** `call` is given the address for the result, if that is an object. */
function resultOf(declared: CppType, call: (result: Expression[]) => Expression, span: Span): Value {
  const type = plain(declared);
  if (type.kind === "reference") return { ...lvalue(type.of, make.target(call([]), span)), lvalue: !type.rvalue };
  if (type.kind !== "class") return scalar(type, call([]));
  type.layOut(span);
  return { type, build: (place) => make.effectsOf(call([make.address(place)])), span };
}

export function coreResult(type: CppType): Type {
  return plain(type).kind === "class" ? make.NO_TYPE : coreType(type);
}

export function callOf(fn: Fn, list: readonly Expression[], scope: Scope, span: Span, manner: Manner = {}): Expression {
  const type = coreResult(fn.result);
  // `rand() % n` is a choice, so it must be seen for what it is.
  if (fn.isLibrary && fn.text === "rand") return { kind: "intrinsic", name: "rand", arguments: [], type, span };
  const virtual = manner.virtual === true && fn.isVirtual();
  const func = scope.world.functions.need(fn, scope, span, virtual ? "virtual" : manner.asBase ? "base" : "direct");
  return { kind: "call", function: func, virtual, arguments: list, type, span };
}

export function pointerToFunction(fn: Fn, scope: Scope, span: Span): Value {
  const func = scope.world.functions.need(fn, scope, span, fn.isVirtual() ? "virtual" : "direct");
  const type = pointerTo(fn.type, fn.hasThis ? fn.owner : undefined);
  return scalar(type, { kind: "function", function: func, type: { kind: "function" }, span });
}

export function callPointer(
  pointer: Value,
  object: Value | undefined,
  values: readonly Value[],
  scope: Scope,
  span: Span,
): Value {
  const { type, scalar: callee } = rvalue(pointer);
  if (type.kind !== "pointer" || type.of.kind !== "function" || !type.memberOf !== !object) {
    return refuse("not-callable", `'${show(type)}' cannot be called${object ? " on an object" : ""}`, pointer.span);
  }
  const { parameters, result } = type.of as FunctionType;
  if (
    values.length !== parameters.length ||
    (object && !(object.type.kind === "class" && object.type.is(type.memberOf!)))
  ) {
    refuse("no-overload", `'${show(type)}' cannot be called with (${spellTypes(values)})`, span);
  }
  const first: Statement[] = [];
  const self = object ? [addressAs(object, type.memberOf!, scope)] : [];
  const list = ordered(
    [...self, ...values.map((value, at) => passed(value, parameters[at]!, scope))],
    self.length,
    first,
  );
  const call = (more: Expression[]): Expression => {
    const all = list.toSpliced(self.length, 0, ...more);
    return make.after(first, { kind: "callPointer", pointer: callee, arguments: all, type: coreResult(result), span });
  };
  return resultOf(result, call, span);
}

export function intrinsicNamed(text: string): Intrinsic | undefined {
  return text.startsWith("__") ? INTRINSICS.find((name) => name === text.slice(2)) : undefined;
}

/** To the others, a `char*` is the text that it points to. */
const TAKE_POINTERS: readonly Intrinsic[] = ["memcpy", "memset", "text_from", "trace"];

export function callIntrinsic(name: Intrinsic, result: CppType, values: readonly Value[], span: Span): Value {
  const list = values.map((given) => {
    const value = rvalue(given);
    const isText = value.type.kind === "pointer" && same(plain(value.type.of), CHAR) && !TAKE_POINTERS.includes(name);
    return isText ? standardConversion(value, TEXT) : value.scalar;
  });
  const call: Expression = { kind: "intrinsic", name, arguments: list, type: coreType(result), span };
  return result.kind === "void" ? effects(make.effectsOf(call), span) : scalar(result, call);
}
