/** Checks an expression, and gives its value. */
import type { Span } from "../../../../source/span.ts";
import * as make from "../build.ts";
import { sizeOf } from "../core.ts";
import { requireComplete } from "../names/classes.ts";
import { associated, find, isTypeLike, lookUp, membersNamed } from "../names/lookup.ts";
import { namedType, resolveType, specialType } from "../names/resolve.ts";
import { Scope } from "../names/scope.ts";
import { bare, type CppType, coreType, plain, pointerTo, referenceTo, SIZE, show, VOID } from "../names/types.ts";
import {
  type ExpressionSyntax,
  type Initialiser,
  lastOf,
  madeName,
  type Name,
  plainText,
  type TypeSyntax,
} from "../parse/syntax.ts";
import { isBuiltIn, movedTo, refuse, unsupported } from "../refusal.ts";
import { allocation, deletion } from "./allocation.ts";
import { callIntrinsic, callOverloads, callPointer, intrinsicNamed } from "./calls.ts";
import { cast } from "./casts.ts";
import { conditional } from "./conditional.ts";
import { operandOf } from "./conversions.ts";
import { Frame } from "./frame.ts";
import { created } from "./initialise.ts";
import { lambda } from "./lambdas.ts";
import { destroy } from "./lifetime.ts";
import { literal, stringLiteral } from "./literals.ts";
import { memberValue, nameValue, selfIn } from "./names.ts";
import { binary, dereference, unary } from "./operators.ts";
import { query } from "./queries.ts";
import { effects, placeOf, qualifiedType, scalar, type Value } from "./value.ts";

/** If `unused`, nobody will look at the value, and an assignment need not give one. */
export function check(syntax: ExpressionSyntax, scope: Scope, unused = false): Value {
  scope.world.spend(syntax.span);
  try {
    return meaningOf(syntax, scope, unused);
  } catch (error) {
    throw movedTo(syntax.span, error, "the built-in library");
  }
}

function meaningOf(syntax: ExpressionSyntax, scope: Scope, unused: boolean): Value {
  const { span } = syntax;
  switch (syntax.kind) {
    case "name":
      if (/^__(func|FUNCTION)_/.test(plainText(syntax.name) ?? ""))
        return stringLiteral([`"${scope.frame?.fn?.plainName ?? ""}"`], span);
      return nameValue(syntax.name, scope);
    case "literal":
      return syntax.text === "this" ? thisPointer(scope, span) : literal(syntax.text, span);
    case "string":
      return stringLiteral(syntax.pieces, span);
    case "prefix":
    case "postfix":
      return unary(syntax, scope, unused);
    case "binary":
      return binary(syntax, scope, unused);
    case "conditional":
      return conditional(syntax, scope);
    case "member": {
      const object = check(syntax.object, scope);
      return memberValue(syntax.arrow ? throughArrow(object, scope) : object, syntax.name, scope, span);
    }
    case "call":
      return call(syntax.callee, syntax.arguments, scope, span);
    case "braces":
      return { type: { kind: "braces", key: "braces" }, items: syntax.items.map((item) => check(item, scope)), span };
    case "construct":
      return construct(resolveType(syntax.type, scope), syntax.initialiser, scope, span);
    case "cast":
      return cast(syntax.way, resolveType(syntax.type, scope), check(syntax.operand, scope), scope, span);
    case "sizeof": {
      const type = bare(measured(syntax.type, syntax.operand, scope));
      requireComplete(type, span);
      return scalar(SIZE, make.integer(sizeOf(coreType(type)), coreType(SIZE), span));
    }
    case "new":
      return allocation(syntax, scope);
    case "delete":
      return deletion(operandOf(check(syntax.operand, scope), scope), syntax.array, scope, span);
    case "lambda":
      return lambda(syntax, scope);
  }
}

function thisPointer(scope: Scope, span: Span): Value {
  const self = selfIn(scope, span) ?? refuse("needs-object", "there is no 'this' here", span);
  return scalar(pointerTo(qualifiedType(self)), { ...make.address(self.place!), span });
}

function throughArrow(start: Value, scope: Scope): Value {
  const { type, span } = start;
  if (type.kind !== "class") return dereference(start, scope, span);
  const functions = membersNamed(type, "operator->", span).filter((entity) => entity.kind === "function");
  if (functions.length === 0)
    refuse("type-mismatch", `'${show(type)}' is not a pointer`, span, { suggestion: "write '.'" });
  return scope.world.deeper(span, () =>
    throughArrow(callOverloads({ functions, object: start }, [], scope, span), scope),
  );
}

function unevaluated(syntax: ExpressionSyntax, scope: Scope): Value {
  const frame = Object.assign(new Frame(scope.frame?.fn), { unevaluated: true, self: selfIn(scope, syntax.span) });
  return check(syntax, Scope.inFrame(scope, frame));
}

/** `decltype`. */
export function declaredTypeOf(syntax: ExpressionSyntax, scope: Scope): CppType {
  const [entity] = syntax.kind === "name" ? find(syntax.name, scope) : [];
  if (entity?.kind === "local") return entity.type;
  const value = unevaluated(syntax, scope);
  const isNamed = syntax.kind === "name" || syntax.kind === "member";
  return value.lvalue && !isNamed ? referenceTo(qualifiedType(value)) : qualifiedType(value);
}

/** The grammar may have taken a name for the wrong one of the two. */
function measured(type: TypeSyntax | undefined, operand: ExpressionSyntax | undefined, scope: Scope): CppType {
  const name = type?.kind === "named" ? type.name : operand?.kind === "name" ? operand.name : undefined;
  if (!name) return type ? resolveType(type, scope) : unevaluated(operand!, scope).type;
  if (isTypeLike(find(name, scope)[0]!)) return namedType(name, scope);
  return unevaluated({ kind: "name", name, span: name.span }, scope).type;
}

function construct(type: CppType, initialiser: Initialiser, scope: Scope, span: Span): Value {
  const values = initialiser.arguments.map((one) => check(one, scope));
  if (values.length === 1 && !values[0]!.items) return cast("", type, values[0]!, scope, span);
  return type.kind === "void" ? effects([], span) : created(plain(type), values, true, scope, span);
}

function call(callee: ExpressionSyntax, list: readonly ExpressionSyntax[], scope: Scope, span: Span): Value {
  if (callee.kind === "name") return callByName(callee.name, list, scope, span);
  const values = (): Value[] => list.map((one) => check(one, scope));
  if (callee.kind === "binary" && /^(\.|->)\*$/.test(callee.operator)) {
    const left = check(callee.left, scope);
    const object = callee.operator === ".*" ? left : dereference(left, scope, span);
    return callPointer(check(callee.right, scope), object, values(), scope, span);
  }
  if (callee.kind === "member" && lastOf(callee.name).text.startsWith("~")) {
    const left = check(callee.object, scope);
    const object = callee.arrow ? throughArrow(left, scope) : left;
    return effects(destroy(placeOf(object, scope), object.type, scope, span), span);
  }
  return callValue(check(callee, scope), values(), scope, span);
}

function callByName(name: Name, list: readonly ExpressionSyntax[], scope: Scope, span: Span): Value {
  const { text, arguments: written } = lastOf(name);
  const intrinsic = isBuiltIn(name.span.macro?.span ?? name.span) ? intrinsicNamed(text) : undefined;
  if (intrinsic) {
    const values = checkArguments(list, scope);
    return callIntrinsic(intrinsic, written ? plain(resolveType(written[0]!.type(), scope)) : VOID, values, span);
  }
  const answer = query(name, list, scope, span);
  if (answer) return answer;
  const found = specialType(name, scope) ? undefined : lookUp(name, scope);
  if (!found || (found[0] && isTypeLike(found[0]))) {
    return construct(namedType(name, scope), { direct: true, arguments: list }, scope, span);
  }
  const values = checkArguments(list, scope);
  const isOpen = name.parts.length === 1 && !name.rooted && found.every((one) => one.kind === "function" && !one.owner);
  const all = isOpen
    ? [
        ...found,
        ...associated(
          text,
          values.map(({ type }) => type),
        ),
      ]
    : found;
  return callValue(nameValue(name, scope, all.length > 0 ? all : undefined), values, scope, span);
}

/** In the library and its macros, `__rest` stands for the arguments that the function's `...` has taken. */
function checkArguments(list: readonly ExpressionSyntax[], scope: Scope): Value[] {
  return list.flatMap((one) => {
    if (one.kind !== "name" || plainText(one.name) !== "__rest") return check(one, scope);
    const { fn, rest } = scope.frame!;
    return fn?.syntax.type.variadic
      ? rest
      : unsupported("uses of a 'va_list' outside the function with '...'", one.span);
  });
}

function callValue(callee: Value, values: readonly Value[], scope: Scope, span: Span): Value {
  if (callee.overloads) return callOverloads(callee.overloads, values, scope, span);
  if (callee.type.kind === "function") {
    return callPointer(scalar(pointerTo(callee.type), make.address(callee.place!)), undefined, values, scope, span);
  }
  if (callee.type.kind === "pointer") return callPointer(callee, undefined, values, scope, span);
  if (callee.type.kind !== "class" || membersNamed(callee.type, "operator()", span).length === 0) {
    refuse("not-callable", `'${show(callee.type)}' cannot be called`, callee.span);
  }
  return callValue(memberValue(callee, madeName("operator()", span), scope, span), values, scope, span);
}
