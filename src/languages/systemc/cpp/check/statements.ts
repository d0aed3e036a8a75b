/** Checks statements. */
import type { Span } from "../../../../source/span.ts";
import * as make from "../build.ts";
import type { Case, Expression, Statement } from "../core.ts";
import type { ClassType } from "../names/classes.ts";
import { asVariable, declareAll } from "../names/declare.ts";
import { deduceAuto } from "../names/deduce.ts";
import { CONSTRUCTOR } from "../names/functions.ts";
import { lookUp } from "../names/lookup.ts";
import { Scope } from "../names/scope.ts";
import { coreType, type Integer, isIntegral, plain, promoted, show, VOID } from "../names/types.ts";
import type { Condition, Declaration, ExpressionSyntax, StatementSyntax } from "../parse/syntax.ts";
import { refuse, unsupported } from "../refusal.ts";
import { constantOf } from "./constants.ts";
import { bound, convertedScalar, operandOf, standardConversion, truthOf } from "./conversions.ts";
import { check } from "./expressions.ts";
import { initialise } from "./initialise.ts";
import { fullExpression, fullStatements } from "./lifetime.ts";
import { choose } from "./overloads.ts";
import { rangeLoop } from "./ranges.ts";
import { discard, type Value } from "./value.ts";
import { declareLocal } from "./variables.ts";

type Of<Kind> = StatementSyntax & { kind: Kind };

/** Ends the reading of a body whose result was to be deduced. */
export const DEDUCED = Symbol("deduced");

/** Statements in `scope`, followed by `last`, which sees what they declare. */
export function sequence(
  list: readonly StatementSyntax[],
  scope: Scope,
  last: () => Statement[] = () => [],
): Statement[] {
  const all: Statement[] = [];
  let open = all;
  const add = (statements: readonly Statement[]): void => {
    for (const one of statements) open.push(one);
  };
  for (const syntax of list) {
    if (syntax.kind !== "declarations") add(statement(syntax, scope));
    for (const one of syntax.kind === "declarations" ? syntax.declarations : []) {
      const { start, end } = declaration(one, scope);
      add(start);
      if (end.length === 0) continue;
      const body: Statement[] = [];
      open.push({ kind: "finally", body, cleanup: end, span: syntax.span });
      open = body;
    }
  }
  add(last());
  return all;
}

function declaration(syntax: Declaration, scope: Scope): { start: Statement[]; end: Statement[] } {
  const variable = syntax.kind === "function" ? asVariable(syntax, scope) : syntax;
  if (variable?.kind === "variable") return declareLocal(variable, scope);
  if (syntax.kind === "namespace" || (syntax.kind === "function" && syntax.definition)) {
    refuse(
      "syntax-error",
      "this cannot be defined inside a function",
      syntax.name?.span ?? scope.frame!.fn!.syntax.name.span,
    );
  }
  declareAll([syntax], scope);
  return { start: [], end: [] };
}

export function body(syntax: StatementSyntax, scope: Scope): Statement[] {
  return sequence(syntax.kind === "block" ? syntax.body : [syntax], new Scope(scope));
}

export function block(statements: Statement[], span: Span): Statement[] {
  return statements.some(({ kind }) => kind === "declare") ? [{ kind: "block", body: statements, span }] : statements;
}

function effectsOf(syntax: ExpressionSyntax, scope: Scope): Statement[] {
  return fullStatements(scope, () => discard(check(syntax, scope, true), scope));
}

function statement(syntax: StatementSyntax, scope: Scope): Statement[] {
  const { span } = syntax;
  switch (syntax.kind) {
    case "expression":
      return block(effectsOf(syntax.value, scope), span);
    case "declarations":
    case "block":
      return block(body(syntax, scope), span);
    case "if":
      return withCondition(syntax.test, scope, (inner) => branch(syntax, inner));
    case "loop": {
      const inner = new Scope(scope);
      return block(
        sequence(syntax.first ? [syntax.first] : [], inner, () => [loop(syntax, inner)]),
        span,
      );
    }
    case "range":
      return block(rangeLoop(syntax, new Scope(scope)), span);
    case "switch":
      return withCondition(syntax.test, scope, (inner) => selection(syntax, inner));
    case "break":
    case "continue": {
      const { enclosing } = scope.frame!;
      if (syntax.kind === "break" ? enclosing.length > 0 : enclosing.includes("loop"))
        return [{ kind: syntax.kind, span }];
      return refuse("syntax-error", `this '${syntax.kind}' is not in a loop`, span);
    }
    case "return":
      return returning(syntax, scope);
  }
}

function withCondition({ first, value }: Condition, scope: Scope, rest: (inner: Scope) => Statement[]): Statement[] {
  const inner = new Scope(scope);
  return block(
    sequence(first, inner, () => rest(inner)),
    value.span,
  );
}

function testOf({ value }: Condition, scope: Scope): Expression {
  return fullExpression(scope, () => ({ ...truthOf(check(value, scope), scope), span: value.span }));
}

function branch({ constant, test, yes, no, span }: Of<"if">, scope: Scope): Statement[] {
  const side = (syntax: StatementSyntax | undefined): Statement[] => (syntax ? body(syntax, scope) : []);
  if (constant) return side(constantOf(test.value, scope, "the condition of 'if constexpr'") ? yes : no);
  return [{ kind: "if", test: testOf(test, scope), yes: side(yes), no: side(no), span }];
}

export function inside<T>(kind: "loop" | "switch", scope: Scope, work: () => T): T {
  const { enclosing } = scope.frame!;
  enclosing.push(kind);
  const result = work();
  enclosing.pop();
  return result;
}

function loop(syntax: Of<"loop">, scope: Scope): Statement {
  const { test, testFirst, span } = syntax;
  const step = (): Statement[] => (syntax.step ? effectsOf(syntax.step, scope) : []);
  const round = (inner: Scope): Statement[] => inside("loop", scope, () => body(syntax.body, inner));
  if (test && test.first.length > 0) {
    const stop: Statement = { kind: "break", span };
    const each = withCondition(test, scope, (inner) => [make.when(testOf(test, inner), round(inner), [stop])]);
    return { kind: "loop", test: make.integer(1, make.BIT, span), testFirst, body: each, step: step(), span };
  }
  const value = test && testOf(test, scope);
  const endless = value?.kind === "integer" && value.value !== 0n;
  return { kind: "loop", test: endless ? undefined : value, testFirst, body: round(scope), step: step(), span };
}

function selection({ test, cases: written, span }: Of<"switch">, outer: Scope): Statement[] {
  const value = fullExpression(outer, () => {
    const operand = operandOf(check(test.value, outer), outer);
    if (isIntegral(operand.type) || operand.type.kind === "enum")
      return standardConversion(operand, promoted(operand.type));
    return refuse("type-mismatch", `'switch' needs an integer, not '${show(operand.type)}'`, test.value.span);
  });
  const scope = new Scope(outer);
  const seen = new Set<bigint | undefined>();
  // A later case may use what an earlier one declares.
  const shared: Statement[] = [];
  const share = (one: Statement): Statement[] => {
    if (one.kind === "finally")
      unsupported("objects with destructors directly in a 'case'", one.span, "put the case in braces");
    if (one.kind !== "declare" || one.variable.constant) return [one];
    shared.push(make.declare(one.variable));
    return one.value ? [make.assign(make.variablePlace(one.variable, one.span), one.value)] : [];
  };
  const cases = written.map((one): Case => {
    const label = one.value && make.wrap(constantOf(one.value, scope, "a case"), value.type as Integer);
    if (seen.has(label)) refuse("redefinition", "this case is there twice", one.span);
    seen.add(label);
    const statements = inside("switch", scope, () => sequence(one.body, scope));
    return { value: label, span: one.span, body: one === written.at(-1) ? statements : statements.flatMap(share) };
  });
  return [...shared, { kind: "switch", value, cases, span }];
}

function returning({ value, span }: Of<"return">, scope: Scope): Statement[] {
  const frame = scope.frame!;
  const fn = frame.fn!;
  if (frame.deducing) {
    const given = value && check(value, scope);
    fn.deduced = given && given.type.kind !== "void" ? deduceAuto(fn.syntax.type.result, given, scope) : VOID;
    throw DEDUCED;
  }
  const type = plain(fn.result);
  const leave: Statement = { kind: "return", span };
  if (!value)
    return type.kind === "void" ? [leave] : refuse("type-mismatch", `'${fn.plainName}' must return a value`, span);
  if (type.kind === "void" || type.kind === "class") {
    const work = fullStatements(scope, () => {
      const given = check(value, scope);
      if (type.kind === "class") return buildResult(value, given, type, scope);
      return given.type.kind === "void"
        ? discard(given, scope)
        : refuse("type-mismatch", `'${fn.plainName}' returns nothing`, span);
    });
    return block([...work, leave], span);
  }
  const result = fullExpression(scope, () =>
    type.kind === "reference"
      ? bound(check(value, scope), type, scope)
      : convertedScalar(check(value, scope), type, scope),
  );
  return [{ kind: "return", value: { ...result, type: coreType(type) }, span }];
}

/** A local that is returned is moved from, unless it is the result already. */
function buildResult(syntax: ExpressionSyntax, value: Value, type: ClassType, scope: Scope): Statement[] {
  const frame = scope.frame!;
  const [entity] = syntax.kind === "name" ? lookUp(syntax.name, scope) : [];
  const local =
    entity?.kind === "local" && entity.frame === frame && entity.type.kind !== "reference" ? entity : undefined;
  if (local?.indirect && frame.namedResult) return [];
  const moved = { ...value, lvalue: false };
  const canMove = local && choose(type.functions(CONSTRUCTOR), [moved], scope, { span: syntax.span, lenient: true });
  return initialise(frame.result!, type, { values: [canMove ? moved : value] }, scope, syntax.span);
}
