/** Operators: overloaded ones first, and then those that are built in. */
import type { Span } from "../../../../source/span.ts";
import * as make from "../build.ts";
import type { Expression, Statement } from "../core.ts";
import type { Fn } from "../names/functions.ts";
import { associated, lookUp, membersNamed } from "../names/lookup.ts";
import type { Scope } from "../names/scope.ts";
import {
  BOOL,
  bare,
  constOf,
  coreType,
  INT,
  isIntegral,
  isScalar,
  plain,
  pointerTo,
  same,
  show,
} from "../names/types.ts";
import { type ExpressionSyntax, madeName } from "../parse/syntax.ts";
import { refuse, unsupported } from "../refusal.ts";
import { builtInBinary, builtInUnary, refuseOperands } from "./arithmetic.ts";
import { invoke, pointerToFunction } from "./calls.ts";
import { convertedScalar, operandOf, truthOf, unwrapped } from "./conversions.ts";
import { check } from "./expressions.ts";
import { choose } from "./overloads.ts";
import { discard, effects, lvalue, placeOf, qualifiedType, scalar, scalarOf, type Value } from "./value.ts";

type Unary = ExpressionSyntax & { kind: "prefix" | "postfix" };
type Binary = ExpressionSyntax & { kind: "binary" };

const ASSIGNMENT = /^([-+*/%&|^]|<<|>>)?=$/;

function candidates(text: string, values: readonly Value[], scope: Scope, span: Span): Fn[] {
  const { type } = values[0]!;
  const members = type.kind === "class" && type.syntax ? membersNamed(type, text, span) : [];
  if (text === "operator=" || text === "operator[]") return members.filter((one) => one.kind === "function");
  const visible = lookUp(madeName(text, span, scope.frame?.fn?.syntax.name), scope.namespace);
  const all = [
    ...members,
    ...visible,
    ...associated(
      text,
      values.map((value) => value.type),
    ),
  ];
  const functions = all.filter((one) => one.kind === "function");
  if (values.some((value) => value.type.kind === "class")) return functions;
  const takesEnum = (fn: Fn): boolean =>
    values.some(({ type: of }, at) => of.kind === "enum" && same(bare(fn.parameters()[at] ?? INT), of));
  return functions.filter((fn) => !fn.templateParameters && takesEnum(fn));
}

export function overloaded(operator: string, values: readonly Value[], scope: Scope, span: Span): Value | undefined {
  if (!values.some(({ type }) => type.kind === "class" || type.kind === "enum")) return undefined;
  const fn = choose(candidates(`operator${operator}`, values, scope, span), values, scope, { span, isOperator: true });
  const assigns = ASSIGNMENT.test(operator);
  if (!fn) {
    if (values.length === 1 && operator === "&") return undefined;
    const inner = values.map((value, at) => (assigns && at === 0 ? value : unwrapped(value, scope)));
    return inner.some((value, at) => value !== values[at]) ? overloaded(operator, inner, scope, span) : undefined;
  }
  const manner = { virtual: true, inOrder: fn.isLibrary || /^(<<|>>|,|&&|\|\|)$/.test(operator) };
  if (!fn.owner) return invoke(fn, undefined, values, scope, span, manner);
  const [object, ...rest] = values as [Value, ...Value[]];
  if (!assigns || !object.place || make.isPure(object.place)) return invoke(fn, object, rest, scope, span, manner);
  // The right side of an assignment comes first.
  const first: Statement[] = [];
  const result = invoke(fn, object, [evaluatedInto(rest[0]!, first, scope)], scope, span, manner);
  return following(first, result);
}

function evaluatedInto(value: Value, first: Statement[], scope: Scope): Value {
  if (value.items || value.overloads || value.type.kind === "array") return value;
  if (isScalar(value.type)) return { ...scalar(value.type, make.saved(scalarOf(value), first)), isZero: value.isZero };
  return { ...value, build: undefined, place: make.savedPlace(placeOf(value, scope), first) };
}

/** The value, once the statements have run. */
export function following(statements: readonly Statement[], value: Value): Value {
  const { place, build, scalar: own } = value;
  return {
    ...value,
    isZero: false,
    place: place && make.placeAfter(statements, place),
    scalar: own && make.after(statements, own),
    build: build && ((at) => [...statements, ...build(at)]),
  };
}

export function unary(syntax: Unary, scope: Scope, unused: boolean): Value {
  const { operator, span } = syntax;
  const value = check(syntax.operand, scope);
  const one = scalar(INT, make.integer(1, coreType(INT), span));
  const zero = scalar(INT, make.integer(0, coreType(INT), span));
  const own = overloaded(operator, syntax.kind === "postfix" ? [value, zero] : [value], scope, span);
  if (own) return own;
  if (operator === "&") return addressOf(value, scope, span);
  if (operator === "*") return dereference(value, scope, span);
  if (operator === "!") return scalar(BOOL, make.isZero({ ...truthOf(value, scope), span }));
  if (operator.length === 1) return builtInUnary(operator, operandOf(value, scope), span);
  if (syntax.kind === "prefix" || unused) return assignment(operator[0]!, value, one, scope, span, unused);
  requireAssignable(value, operator, span);
  const statements: Statement[] = [];
  const fixed = { ...value, scalar: undefined, place: make.savedPlace(value.place!, statements) };
  const old = make.saved(scalarOf(fixed), statements);
  statements.push(...discard(assignment(operator[0]!, fixed, one, scope, span, true), scope));
  return scalar(value.type, make.after(statements, old));
}

function addressOf(value: Value, scope: Scope, span: Span): Value {
  if (value.overloads) {
    const [fn, more] = value.overloads.functions;
    return more || fn!.templateParameters ? value : pointerToFunction(fn!, scope, span);
  }
  if (!value.lvalue) refuse("not-assignable", "this has no address", value.span);
  return scalar(pointerTo(qualifiedType(value)), make.address(placeOf(value, scope)));
}

export function dereference(value: Value, scope: Scope, span: Span): Value {
  const pointer = operandOf(value, scope);
  const { type } = pointer;
  if (type.kind !== "pointer" || plain(type.of).kind === "void") {
    return refuse("type-mismatch", `expected a pointer to something, not '${show(type)}'`, value.span);
  }
  if (type.of.kind === "function") return pointer;
  return { ...lvalue(type.of, make.target(pointer.scalar!, span)), span };
}

export function binary(syntax: Binary, scope: Scope, unused: boolean): Value {
  const { operator, span } = syntax;
  if (operator.endsWith("*") && operator.length > 1)
    unsupported("pointers to members that are not called at once", span);
  const left = check(syntax.left, scope, operator === "," && unused);
  const isLazy = operator === "&&" || operator === "||";
  const second = (): Value => check(syntax.right, scope, operator === "," && unused);
  const right = isLazy ? scope.frame!.perhaps(second) : second();
  if (!isLazy) return operate(operator, left, right, scope, span, unused);
  const own = overloaded(operator, [left, right], scope, span);
  if (own) return own;
  const [test, rest] = [truthOf(left, scope), scope.frame!.perhaps(() => truthOf(right, scope))];
  const settled = make.integer(Number(operator === "||"), make.BIT, span);
  return scalar(
    BOOL,
    operator === "&&" ? make.choose(test, rest, settled, span) : make.choose(test, settled, rest, span),
  );
}

export function operate(operator: string, left: Value, right: Value, scope: Scope, span: Span, unused = false): Value {
  const own = overloaded(operator, [left, right], scope, span);
  if (own) return own;
  if (operator === ",") return following(discard(left, scope), right);
  if (operator === "[]") return subscript(left, right, scope, span);
  if (ASSIGNMENT.test(operator)) return assignment(operator.slice(0, -1), left, right, scope, span, unused);
  return builtInBinary(operator, operandOf(left, scope), operandOf(right, scope), span);
}

function subscript(left: Value, right: Value, scope: Scope, span: Span): Value {
  const index = operandOf(right, scope);
  const { type } = left;
  if ((type.kind === "array" || type.kind === "list") && !left.scalar && isIntegral(index.type)) {
    return lvalue(constOf(type.of, left.constant === true), make.element(placeOf(left, scope), index.scalar!, span));
  }
  const pointer = operandOf(left, scope);
  if (pointer.type.kind !== "pointer" || !isIntegral(index.type)) refuseOperands("[]", [left, right], span);
  return dereference(builtInBinary("+", pointer, index, span), scope, span);
}

function requireAssignable(value: Value, operator: string, span: Span, right?: Value): void {
  if (!isScalar(value.type)) refuseOperands(operator, right ? [value, right] : [value], span);
  if (value.constant) refuse("not-assignable", "this is constant, and cannot be changed", value.span);
  if (!value.lvalue) refuse("not-assignable", "this is not a variable, and cannot be changed", value.span);
}

/** `operator` is empty for a plain one. */
function assignment(operator: string, left: Value, right: Value, scope: Scope, span: Span, unused: boolean): Value {
  requireAssignable(left, `${operator}=`, span, right);
  const { type } = left;
  const statements: Statement[] = [];
  let place = left.place!;
  let operand = operator ? operandOf(right, scope) : scalar(type, convertedScalar(right, type, scope));
  if (!operand.scalar) refuseOperands(`${operator}=`, [left, right], span);
  const once = unused ? operator !== "" && !make.isPure(place) : !make.isFixedPlace(place);
  if (once || (operator && !make.isPure(operand.scalar)))
    operand = scalar(operand.type, make.saved(operand.scalar, statements));
  if (once) place = make.savedPlace(place, statements);
  const combined = operator ? builtInBinary(operator, scalar(type, make.load(place)), operand, span) : operand;
  const value: Expression = convertedScalar(combined, type, scope);
  statements.push(make.assign(place, value, span));
  return unused ? effects(statements, span) : { ...lvalue(type, make.placeAfter(statements, place)), span };
}
