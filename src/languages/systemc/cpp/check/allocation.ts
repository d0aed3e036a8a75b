/** `new` and `delete`. */
import type { Span } from "../../../../source/span.ts";
import * as make from "../build.ts";
import type { Expression, Statement } from "../core.ts";
import { requireComplete } from "../names/classes.ts";
import { resolveType } from "../names/resolve.ts";
import type { Scope } from "../names/scope.ts";
import { type CppType, coreType, LONG, plain, pointerTo, show } from "../names/types.ts";
import type { ExpressionSyntax } from "../parse/syntax.ts";
import { refuse, unsupported } from "../refusal.ts";
import { callOf } from "./calls.ts";
import { cast } from "./casts.ts";
import { convertedScalar } from "./conversions.ts";
import { check } from "./expressions.ts";
import { initialise, type Start, startOf } from "./initialise.ts";
import { destroy, destructorOf, isIdle } from "./lifetime.ts";
import { effects, scalar, scalarOf, type Value } from "./value.ts";

export function allocation(syntax: ExpressionSyntax & { kind: "new" }, scope: Scope): Value {
  const { span } = syntax;
  const type = resolveType(syntax.type, scope);
  requireComplete(type, span);
  const pointerType = pointerTo(type);
  const statements: Statement[] = [];
  const count = syntax.count && make.saved(convertedScalar(check(syntax.count, scope), LONG, scope), statements);
  const storage: Expression = syntax.at
    ? scalarOf(cast("", pointerType, check(syntax.at, scope), scope, span))
    : { kind: "allocate", count, type: coreType(pointerType), span };
  const pointer = make.saved(storage, statements);
  const start = startOf(syntax.initialiser, scope);
  const making = count
    ? initialiseMany(pointer, count, type, start, scope)
    : initialise(make.target(pointer, span), type, start, scope, span);
  return scalar(pointerType, make.after([...statements, ...making], pointer));
}

function initialiseMany(
  first: Expression,
  count: Expression,
  type: CppType,
  { values }: Start,
  scope: Scope,
): Statement[] {
  const { span } = first;
  const items = values?.[0]?.items ?? [];
  if (values?.[0] && !values[0].items) refuse("bad-initialiser", "the elements of an array are given in braces", span);
  const one = (index: Expression, start: Start): Statement[] =>
    initialise(make.target(make.offset(first, index, span), span), type, start, scope, span);
  const given = make.integer(items.length, make.INDEX, span);
  return [
    ...items.flatMap((item, at) => one(make.integer(at, make.INDEX, span), { values: [item] })),
    ...make.repeat(make.arithmetic("-", count, given, span), (index) =>
      one(make.arithmetic("+", index, given, span), { values: values && [], direct: true }),
    ),
  ];
}

export function deletion(operand: Value, isArray: boolean, scope: Scope, span: Span): Value {
  if (operand.type.kind !== "pointer")
    refuse("type-mismatch", `'${show(operand.type)}' cannot be deleted`, operand.span);
  const type = plain(operand.type.of);
  const statements: Statement[] = [];
  const pointer = make.saved(operand.scalar!, statements);
  if (isArray && !isIdle(type, "destroy", span))
    unsupported("uses of 'delete[]' on objects with destructors", span, "use a vector");
  if (type.kind === "class") type.layOut(span);
  const ending =
    type.kind === "class" && !isArray && destructorOf(type).isVirtual()
      ? make.effectsOf(callOf(destructorOf(type), [pointer], scope, span, { virtual: true }))
      : destroy(make.target(pointer, span), type, scope, span);
  if (ending.length > 0) statements.push(make.when(make.isZero(pointer, "!="), ending));
  return effects([...statements, { kind: "free", pointer, span }], span);
}
