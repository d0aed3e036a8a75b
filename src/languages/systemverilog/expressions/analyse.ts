/** From the syntax of an expression to an operand. */
import { literal } from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import { expand } from "../assertions/templates.ts";
import type { Meaning } from "../elaborate/scope.ts";
import { typeNamed } from "../elaborate/types.ts";
import { fail, unsupported } from "../problem.ts";
import { call } from "../statements/calls.ts";
import type { Argument, Expression, ExpressionOf } from "../syntax.ts";
import { type Bits, concat, extend, known, number, ones, repeat, slice } from "../values/bits.ts";
import { checkedWidth, type Type, vector } from "../values/types.ts";
import { assigned, assignment } from "./assign.ts";
import { integerOf } from "./constants.ts";
import { calleeOf, meaningOf } from "./names.ts";
import { binary, conditional, inside, realOf, unary } from "./operators.ts";
import { pattern } from "./patterns.ts";
import { unsignedRandom } from "./random.ts";
import { method, selection, variable } from "./selects.ts";
import { bitsOf, constant, integral, type Operand, realOperand, type Site, selfDetermined } from "./site.ts";
import { formatted, joining, stringBits } from "./strings.ts";
import { systemFunction } from "./system.ts";

/** `expected` gives an assignment pattern its type. */
export function analyse(expression: Expression, site: Site, expected?: Type): Operand {
  const { span } = expression;
  site.scope.world.spend(span, 0.1);
  switch (expression.kind) {
    case "number": {
      const { width, signed, value, unknown, fills } = expression;
      const bits = { value: literal(width, value), unknown: literal(width, unknown) };
      return { type: vector(width, signed), at: (wider, isSigned) => extend(bits, wider, fills || isSigned) };
    }
    case "real":
      return realOperand(inUnits(expression, site));
    case "string": {
      const bits = stringBits(expression.text);
      return constant(vector(checkedWidth(bits.value.width, span)), bits);
    }
    case "name":
    case "member":
    case "index":
    case "part": {
      const meaning = meaningOf(expression, site);
      return meaning ? use(meaning, [], site, span) : selection(expression as ExpressionOf<"member">, site);
    }
    case "call": {
      const { callee, operands } = expression;
      const meaning = calleeOf(callee, site);
      if (!meaning) return method(callee as ExpressionOf<"member">, operands, site);
      if (meaning.kind !== "routine" && meaning.kind !== "template")
        fail("bad-call", "this is not a function", callee.span);
      return use(meaning, operands, site, span);
    }
    case "unary":
      return unary(expression, site);
    case "binary":
      return binary(expression.operator, analyse(expression.left, site), expression.right, site, span);
    case "conditional":
      return conditional(expression, site, expected);
    case "inside":
      return inside(expression, site);
    case "concatenation":
      return concatenation(expression, site);
    case "stream":
      return stream(expression, site, expected);
    case "system":
      return systemFunction(expression, site, expected);
    case "cast":
      return cast(expression, site);
    case "pattern":
      return pattern(expression, expected ?? fail("bad-operand", "nothing gives this pattern a type", span), site);
    case "assignment":
      return assignment(expression, site);
    default:
      return fail("bad-operand", "a value is needed here", span);
  }
}

/** With no unpacked or real type. */
export const analyseIntegral = (expression: Expression, site: Site): Operand =>
  integral(analyse(expression, site), expression.span);

export const evaluate = (expression: Expression, site: Site): Bits => bitsOf(analyseIntegral(expression, site));

function inUnits({ value, unit }: ExpressionOf<"real">, { scope }: Site): number {
  return unit === undefined ? value : Number(`${value.toFixed(20)}e${unit - (scope.module.timescale?.unit ?? 0)}`);
}

function use(meaning: Meaning, operands: readonly Argument[], site: Site, span: Span): Operand {
  switch (meaning.kind) {
    case "variable":
      return variable(meaning, site, span);
    case "constant":
      return meaning.operand;
    case "bound":
      return analyse(meaning.value, { ...site, scope: meaning.site.scope });
    case "routine":
      if (!meaning.routine.result) fail("bad-call", `'${meaning.routine.name}' gives no value`, span);
      return call(meaning, operands, site, span);
    case "template": {
      const [body, inner] = expand(meaning, operands, site, span);
      return body.kind === "expression" ? analyse(body.value, inner) : unsupported("a sequence as a value", span);
    }
    case "event":
      return unsupported("an event as a value", span);
    default:
      return fail("bad-operand", `this is a ${meaning.kind === "type" ? "type" : "scope"}, and has no value`, span);
  }
}

function concatenation(expression: ExpressionOf<"concatenation">, site: Site, isPart = false): Operand {
  const { parts: written, count, span } = expression;
  const times = count ? integerOf(count, site) : 1;
  if (times < 0) fail("bad-operand", "a replication cannot have a negative count", count!.span);
  const parts = written.map((part) =>
    part.kind === "concatenation" ? concatenation(part, site, true) : analyseIntegral(part, site),
  );
  const width = checkedWidth(times * parts.reduce((sum, { type }) => sum + type.width, 0), span);
  if (width === 0 && !isPart) fail("bad-operand", "this has no bits, so it can only be part of a concatenation", span);
  if (parts.some(({ type }) => type.special)) return formatted(joining(expression, times), site, span);
  const joined = selfDetermined(vector(width), () => repeat(concat(parts.map(bitsOf)), times), parts);
  return parts.length === 1 && !count ? unsignedRandom(parts[0]!, joined) : joined;
}

function stream(
  { reverses, slice: by, parts: written, span }: ExpressionOf<"stream">,
  site: Site,
  expected?: Type,
): Operand {
  const parts = written.map((part) => analyse(part, site));
  const width = checkedWidth(
    parts.reduce((sum, { type }) => sum + type.width, 0),
    span,
  );
  const size = !reverses ? width : by ? (typeNamed(by, site)?.width ?? integerOf(by, site)) : 1;
  if (size < 1) fail("bad-operand", "a slice must have a positive size", span);
  // A stream fills its target from the left.
  const padding = Math.max((expected?.width ?? 0) - width, 0);
  const value = () => {
    const bits = concat(parts.map(bitsOf));
    const slices = Array.from({ length: Math.ceil(width / size) }, (_, at) =>
      slice(bits, at * size, Math.min(size, width - at * size)),
    );
    return concat([...slices, number(padding, 0)]);
  };
  return selfDetermined({ ...vector(width + padding), isUnpacked: expected?.isUnpacked }, value, parts);
}

function cast({ to, operand: written, span }: ExpressionOf<"cast">, site: Site): Operand {
  const named = typeNamed(to, site);
  const operand = analyse(written, site, named);
  if (named?.special === "real") return realOperand(realOf(operand, span));
  if (named?.special === "string") return { ...operand, type: { ...operand.type, special: "string" } };
  const sign = to.kind === "type" && to.type.kind === "implicit" ? named!.signed : undefined;
  const width = sign !== undefined ? operand.type.width : (named?.width ?? checkedWidth(integerOf(to, site), to.span));
  if (width < 1) fail("bad-operand", "a width must be positive", to.span);
  const type = named && sign === undefined ? named : vector(width, sign ?? operand.type.signed);
  const value = () => {
    const bits = operand.type.isUnpacked
      ? extend(bitsOf(operand), width, false)
      : assigned(vector(width), written, site, operand);
    return type.isFourState ? bits : known(ones(bits));
  };
  return selfDetermined(type, value, [operand]);
}
