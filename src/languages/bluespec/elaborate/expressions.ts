/** Evaluates expressions. Nothing here changes the design: actions and modules are values too. */
import { FALSE, literal, TRUE } from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import { LIST_PREFIX } from "../library/text/lists.ts";
import { didYouMean, fail } from "../problem.ts";
import type { Expression, Step } from "../syntax.ts";
import { choose } from "./choose.ts";
import type { Context } from "./context.ts";
import { call, conditionOf, convert, effectsOf, fromInteger, plain, read, settled, staticValue } from "./convert.ts";
import { systemTask } from "./display.ts";
import { binary, logical, numberIn, unary } from "./operators.ts";
import { test } from "./patterns.ts";
import { Scope } from "./scope.ts";
import { concatenation, elementOf, fieldOf, rangeOf, withElement, withField, withRange } from "./select.ts";
import { Frame } from "./statements.ts";
import { bitsFor, isNumber, resolve, sized, sizeOf, type Type, UNKNOWN } from "./types.ts";
import { struct, tagged } from "./unions.ts";
import {
  ambiguous,
  bits,
  bool,
  integer,
  MISSING,
  mismatch,
  open,
  type Program,
  undetermined,
  type Value,
  vector,
} from "./values.ts";

export function evaluate(expression: Expression, scope: Scope, context: Context): Value {
  const { span } = expression;
  const value = (part: Expression): Value => evaluate(part, scope, context);
  context.spend(span);
  switch (expression.kind) {
    case "name": {
      const { name } = expression;
      if (name.startsWith("$")) return systemTask(name, [], scope, context, span);
      const ofList = expression.from === "List" ? scope.binding(LIST_PREFIX + name) : undefined;
      return (ofList ?? scope.binding(name))?.value ?? construct(name, undefined, scope, span);
    }
    case "number":
      if (expression.wild) fail("syntax", "a number may have a '?' only in a pattern", span);
      return number(expression.value, expression.width, span);
    case "string":
      return { kind: "string", text: expression.text };
    case "fill": {
      if (expression.with === "?")
        return open(
          (type) => undetermined(type, span),
          () => MISSING,
        );
      const as = (type: Type): Value =>
        isNumber(type) ? bits(type, literal(sizeOf(type)!, -Number(expression.with))) : mismatch(type, "bits", span);
      return open(as, () => ambiguous(`'${expression.with}`, span));
    }
    case "operator": {
      const { operator } = expression;
      const apply = ([a, b]: readonly Value[], at: Span): Value =>
        operator === "&&" || operator === "||"
          ? logical(operator, conditionOf(a!, at), () => conditionOf(b!, at))
          : binary(operator, a!, b!, at);
      return { kind: "function", arity: 2, type: UNKNOWN, apply };
    }
    case "unary": {
      const { operator, operand } = expression;
      const isNegative = operator === "-" && operand.kind === "number" && operand.width === undefined;
      return isNegative ? number(-operand.value, undefined, span) : unary(operator, value(operand), span);
    }
    case "binary": {
      const { operator, left, right } = expression;
      if (operator === "&&&") return bool(test(expression, scope, context).term);
      if (operator !== "&&" && operator !== "||") return binary(operator, value(left), value(right), span);
      return logical(operator, conditionOf(value(left), left.span), () => conditionOf(value(right), right.span));
    }
    case "matches":
      return bool(test(expression, scope, context).term);
    case "conditional": {
      const { term, bindings } = test(expression.test, scope, context);
      const yes = term === FALSE ? MISSING : evaluate(expression.yes, new Scope(scope, bindings), context);
      return choose(term, yes, term === TRUE ? MISSING : value(expression.no), span);
    }
    case "call": {
      const { callee } = expression;
      if (
        context.probe &&
        callee.kind === "name" &&
        /^(fired|enabled)$/.test(callee.name) &&
        expression.values.length === 1
      )
        return context.probe(callee.name, expression.values[0]!.span);
      const values = expression.values.map(value);
      if (callee.kind === "name" && callee.name.startsWith("$"))
        return systemTask(callee.name, values, scope, context, span);
      if (callee.kind === "name" && /^[A-Z]/.test(callee.name) && values.length === 1)
        return construct(callee.name, values[0], scope, span);
      return call(value(callee), values, span);
    }
    case "field":
      return fieldOf(value(expression.base), expression.name, span, context.probe !== undefined);
    case "index": {
      const { base, index, low } = expression;
      return low ? rangeOf(value(base), value(index), value(low), span) : elementOf(value(base), value(index), span);
    }
    case "concat": {
      const { items } = expression;
      return concatenation(
        items.map(value),
        items.map((item) => item.kind === "number" && item.width !== undefined),
        span,
      );
    }
    case "array":
      return vector(expression.items.map(value), true);
    case "cast":
      return convert(value(expression.operand), resolve(expression.type, scope), span);
    case "valueOf": {
      const type = resolve(expression.type, scope);
      return integer(
        type.number ??
          (type.isOpen ? ambiguous("this", span) : fail("type-mismatch", "valueOf takes a numeric type", span)),
      );
    }
    case "tagged":
      return construct(expression.tag, expression.payload && value(expression.payload), scope, span);
    case "struct": {
      const { name } = expression;
      const fields = new Map(expression.fields.map(([field, part]) => [field, value(part)]));
      if (name === undefined) return struct(fields, undefined, span);
      const definition = scope.find((each) => each.definitions, name);
      if (!definition) return construct(name, struct(fields, undefined, span), scope, span);
      const own = definition.kind === "synonym" ? resolve(definition.type, definition.scope).definition : definition;
      return struct(fields, own, span);
    }
    case "write":
      return write(expression.target, () => value(expression.value), span, scope, context);
    case "block": {
      const frame = new Frame(new Scope(scope), context, { role: expression.role, type: UNKNOWN });
      return expression.role === "rules" ? frame.rulesOf(expression.body) : frame.valueOf(expression.body, span);
    }
    case "interface": {
      const { type: written, body } = expression;
      const definition = written && scope.find((each) => each.definitions, written.name);
      const isBare = definition && written.parameters.length === 0;
      const parameters = isBare
        ? definition.parameters.map(() => ({ name: "_", parameters: [], span }))
        : written?.parameters;
      const type = written ? resolve({ ...written, parameters: parameters! }, scope) : UNKNOWN;
      return new Frame(new Scope(scope.snapshot()), context, { role: "interface", type }).interfaceOf(body, span);
    }
    case "machine":
      return { kind: "program", program: programOf(expression.step, scope, context) };
  }
}

function number(value: bigint, width: number | undefined, span: Span): Value {
  if (width === undefined)
    return open(
      (type) => fromInteger(value, type, span),
      () => integer(value),
    );
  const as = (type: Type): Value =>
    isNumber(type) && sizeOf(type) === width
      ? bits(type, literal(width, value))
      : mismatch(type, `a number of ${width} bits`, span);
  return open(as, () => as(sized("Bit", width)));
}

function construct(tag: string, payload: Value | undefined, scope: Scope, span: Span): Value {
  const definition = scope.find((each) => each.tags, tag);
  if (definition) return tagged(tag, payload, definition, span);
  const names = [...scope.namesIn((each) => each.values), ...scope.namesIn((each) => each.tags)].filter(
    (name) => !/[%$]|^primitive/.test(name),
  );
  fail(
    "unknown-name",
    `'${tag}' is not defined here, or is a part of the library that is not supported`,
    span,
    didYouMean(tag, names),
  );
}

/** What the base of a selection becomes when the selected part is replaced. */
export function replaced(
  target: Expression & { kind: "field" | "index" },
  base: Value,
  part: Value,
  scope: Scope,
  context: Context,
): Value {
  const { span } = target;
  if (target.kind === "field") return withField(base, target.name, part, span);
  const index = evaluate(target.index, scope, context);
  return target.low
    ? withRange(base, index, evaluate(target.low, scope, context), part, span)
    : withElement(base, index, part, span);
}

/** A write to a part of a register writes the whole. */
function write(target: Expression, given: () => Value, span: Span, scope: Scope, context: Context): Value {
  const place = settled(evaluate(target, scope, context));
  const method = place.kind === "interface" && place.members.get("_write");
  if (method) return call(method(), [given()], span);
  if (target.kind !== "field" && target.kind !== "index") return mismatch("a register", place, target.span);
  return write(
    target.base,
    () => replaced(target, read(evaluate(target.base, scope, context)), given(), scope, context),
    span,
    scope,
    context,
  );
}

function programOf(step: Step, scope: Scope, context: Context): Program {
  const { span } = step;
  const nothing: Program = { kind: "seq", steps: [], span };
  switch (step.kind) {
    case "do": {
      const value = settled(evaluate(step.action, scope, context));
      return value.kind === "program" ? value.program : { kind: "do", effects: effectsOf(value, span), span };
    }
    case "seq":
    case "par":
      return { kind: step.kind, steps: step.steps.map((each) => programOf(each, scope, context)), span };
    case "break":
    case "continue":
      return step;
    case "round":
      return { ...step, body: programOf(step.body, scope, context) };
    case "repeat":
      return repetition(evaluate(step.test, scope, context), programOf(step.body, scope, context), span);
    default: {
      const { term, bindings } = test(step.test, scope, context);
      const inner = (body: Step): Program =>
        term === FALSE ? nothing : programOf(body, new Scope(scope, bindings), context);
      if (step.kind !== "if") return { kind: "while", test: term, body: inner(step.body), span };
      return {
        kind: "if",
        test: term,
        yes: inner(step.yes),
        no: step.no && term !== TRUE ? programOf(step.no, scope, context) : nothing,
        span,
      };
    }
  }
}

export function repetition(times: Value, body: Program, span: Span): Program {
  const count = staticValue(plain(times));
  if (count !== undefined && count < 0n) fail("out-of-range", `this repeats ${count} times`, span);
  return {
    kind: "repeat",
    test: count === undefined ? numberIn(times, span).term : literal(Math.max(1, bitsFor(count)), count),
    body,
    span,
  };
}
