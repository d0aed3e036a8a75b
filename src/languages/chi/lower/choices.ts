/** The values among which a step chooses: for `init`, for a sample, and for what an environment gives. */
import type { Span } from "../../../source/span.ts";
import { rangeFor } from "../bounds.ts";
import type { Expression, Type, Value, Variable } from "../program.ts";
import { Refusal } from "../refusal.ts";
import { partOf, typeText, widthOf } from "../types.ts";
import { unverifiable } from "./expressions.ts";
import type { Layout } from "./layout.ts";

export const MAX_CHOICES = 10_000;

type Interval = readonly [number, number];

export function tooManyChoices(span: Span): Refusal {
  return new Refusal("too-large", `here a step has more than ${MAX_CHOICES.toLocaleString("en")} outcomes`, span);
}

function between([low, high]: Interval, span: Span): number[] {
  if (high - low >= MAX_CHOICES) throw tooManyChoices(span);
  return Array.from({ length: Math.max(0, high - low + 1) }, (_, offset) => low + offset);
}

/** All that could satisfy the conditions. */
export function valuesOf(variable: Variable, conditions: readonly Expression[], layout: Layout): Value[] {
  const { name, span } = variable;
  const interval = conditions.reduce((sofar, each) => narrowed(sofar, each, variable), [
    -Infinity,
    Infinity,
  ] as Interval);
  const all = (type: Type): Value[] => {
    if (type.kind === "bool") return [false, true];
    if (type.kind === "enum") return between([0, type.members.length - 1], span);
    if (widthOf(type) > 0)
      return tuplesOf(
        Array.from({ length: widthOf(type) }, (_, at) => all(partOf(type, at))),
        span,
      );
    const least = type.kind === "nat" ? Math.max(0, interval[0]) : interval[0];
    const isBounded = Number.isFinite(least) && Number.isFinite(interval[1]);
    const [low, high] = (isBounded ? undefined : rangeFor(name, layout.bounds)) ?? interval;
    const isWhole = type.kind === "nat" || type.kind === "int";
    const range = [Math.ceil(type.kind === "nat" ? Math.max(0, low) : low), Math.floor(high)] as const;
    if (isWhole && range.every(Number.isFinite)) return between(range, span);
    if (type.kind === "real" && low === high) return [low];
    const bounding = conditions.length > 0 ? `bound it by constants, as in '${name} <= 3', or ` : "";
    const suggestion = isWhole ? `${bounding}give --range ${name}=LOW..HIGH` : undefined;
    throw new Refusal(
      "no-range",
      `'${name}' could be any ${typeText(type)}, which is too many to try`,
      span,
      suggestion,
    );
  };
  return all(variable.type);
}

function tuplesOf(parts: readonly Value[][], span: Span): Value[] {
  return parts.reduce<Value[][]>(
    (tuples, values) => {
      if (tuples.length * values.length > MAX_CHOICES) throw tooManyChoices(span);
      return tuples.flatMap((tuple) => values.map((value) => [...tuple, value]));
    },
    [[]],
  );
}

/** An interval that still holds every value of the variable for which the condition can be true. */
function narrowed(interval: Interval, condition: Expression, variable: Variable): Interval {
  if (condition.kind !== "binary") return interval;
  const { operator, left, right } = condition;
  const within = (low: number, high: number): Interval => [Math.max(interval[0], low), Math.min(interval[1], high)];
  if (operator === "and") return narrowed(narrowed(interval, left, variable), right, variable);
  if (operator === "or") {
    const [one, other] = [narrowed(interval, left, variable), narrowed(interval, right, variable)];
    return [Math.min(one[0], other[0]), Math.max(one[1], other[1])];
  }
  const [own, limit] = left.kind === "constant" ? [right, left] : [left, right];
  if (own.kind !== "variable" || own.variable !== variable || limit.kind !== "constant") return interval;
  const values = [limit.value].flat() as number[];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  if (operator === "=" || operator === "in") return within(low, high);
  if (operator[0] !== "<" && operator[0] !== ">") return interval;
  return (operator[0] === "<") === (own === left) ? within(-Infinity, high) : within(low, Infinity);
}

/** For a variable that keeps its initial value, that one. */
function keptValueOf(expression: Expression, assigned: ReadonlySet<Variable>): Expression {
  const variable = expression.kind === "variable" ? expression.variable : undefined;
  const kept = variable?.kind === "discrete" && !assigned.has(variable) ? variable.initial : undefined;
  return kept ? keptValueOf(kept, assigned) : expression;
}

/** The values that a sample can have. `assigned` are the variables that do not keep their initial values. */
export function supportOf(written: Expression, assigned: ReadonlySet<Variable>): Value[] {
  const source = keptValueOf(written, assigned);
  const { span } = source;
  if (source.kind !== "distribution") throw unverifiable("it is not fixed which distribution this is", span);
  const { name, values, type } = source;
  const isWhole = partOf(type, 0).kind !== "real";
  if (!["constant", "bernoulli", "binomial"].includes(name) && !(name === "uniform" && isWhole))
    throw unverifiable(`a sample of '${name}' has infinitely many values`, span);
  const [first, second] = values.map((value) => {
    const fixed = keptValueOf(value, assigned);
    if (fixed.kind !== "constant") throw unverifiable("this parameter of a distribution is not a constant", value.span);
    return fixed.value as number;
  }) as [number, number];
  if (name === "constant") return [first];
  const [trials, chance] = name === "bernoulli" ? [1, first] : [first, second];
  if (name === "uniform" ? first >= second : trials < 0 || chance < 0 || chance > 1)
    throw new Refusal("constant", `these parameters do not suit '${name}'`, span);
  if (name === "uniform") return between([first, second - 1], span);
  const counts = between([chance === 1 ? trials : 0, chance === 0 ? 0 : trials], span);
  return name === "bernoulli" ? counts.map(Boolean) : counts;
}
