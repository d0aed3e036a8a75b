/** How finely a search holds reals and time, and how far it follows numbers, lists and time. */
import { gcd } from "../../../model/arithmetic.ts";
import type { Span } from "../../../source/span.ts";
import type { Expression, Func, Process, Program, Type, Value, Variable } from "../program.ts";
import { Refusal } from "../refusal.ts";
import { partOf } from "../types.ts";
import { atomsOf, expressionsOf, operandsOf, processesIn, subformulasOf, targetsOf, variablesIn } from "../walk.ts";
import { limitsOfClocks } from "./clocks.ts";

/** No term gets further from zero, so that the sum of two fits in a word. */
export const MAX_NUMBER = 2 ** 30 - 1;
const MAX_SCALE = 1_000_000;
const USUAL = { number: 65_535, length: 16, horizon: 1000 };

/** What the user has said. */
export interface Bounds {
  readonly horizon?: number;
  readonly length?: number;
  /** By the name of a variable or a channel. */
  readonly ranges: ReadonlyMap<string, readonly [number, number]>;
  /** Whether even the steps that nobody else can notice are taken in every order. */
  readonly interleave?: boolean;
  /** Whether clocks go on past their last limits, since their values are observed. */
  readonly keepsClocks?: boolean;
}

export interface Measures {
  /** A real is held as its product with this. */
  readonly scale: number;
  /** One tick, held as a real is. */
  readonly tick: number;
  readonly number: number;
  readonly length: number;
  readonly horizon: number;
  /** Whether the horizon applies even if nothing reads the time. */
  readonly isCapped: boolean;
  /** For each clock, the value past which it is not followed. */
  readonly limits: ReadonlyMap<Variable, number | undefined>;
  /** All strings, in order. Each is held as its index. */
  readonly strings: readonly string[];
  /** Those of the program and its checks, with what is inside them and inside the functions that they call. */
  readonly expressions: readonly Expression[];
}

/** The least one that makes the number whole, up to rounding; by continued fractions. */
function denominatorOf(value: number): number {
  let [rest, older, newer] = [Math.abs(value), 0, 1];
  while (newer <= MAX_SCALE && !isWhole(value * newer)) {
    rest = 1 / (rest - Math.floor(rest));
    [older, newer] = [newer, Math.floor(rest) * newer + older];
  }
  return newer;
}

export function isWhole(value: number): boolean {
  return Math.abs(value - Math.round(value)) <= 1e-14 * Math.abs(value);
}

function scalarsOf(value: Value, type: Type): [Value, Type][] {
  if (typeof value !== "object") return [[value, type]];
  return value.flatMap((each, at) => scalarsOf(each, partOf(type, at)));
}

function everyExpression({ body, checks }: Program): Expression[] {
  const inside = (root: Process): Expression[] =>
    processesIn(root).flatMap((process) => (process.kind === "print" ? [] : expressionsOf(process)));
  const found = [...inside(body), ...checks.flatMap(({ formula }) => atomsOf(formula))];
  const called = new Set<Func>();
  for (const expression of found) {
    const func = expression.kind === "call" ? expression.func : expression.kind === "builtin" && expression.order;
    // A chance is not a value of the model.
    const isChance =
      expression.kind === "distribution" && expression.name !== "constant" && expression.name !== "uniform";
    for (const operand of isChance ? [] : operandsOf(expression)) found.push(operand);
    if (func && !called.has(func) && called.add(func)) for (const inner of inside(func.body)) found.push(inner);
  }
  return found;
}

/** The constants that are the rate of an equation, or are given to a variable that is one. */
function ratesOf(processes: readonly Process[]): Expression[] {
  const sides = processes.flatMap((each) =>
    each.kind === "predicates" ? each.equations.flatMap(({ left, right }) => [left, right]) : [],
  );
  const variables = sides.flatMap((side) => (side.kind === "variable" ? side.variable : []));
  const given = processes.flatMap((each) =>
    each.kind === "assign" ? each.values.filter((_, at) => variables.includes(each.targets[at]!.variable)) : [],
  );
  return [...sides, ...given, ...variables.flatMap(({ initial }) => initial ?? [])];
}

/** Whether it adds to a variable, which may then grow for as long as time goes on. */
function counts(process: Process): boolean {
  const adds = (value: Expression, at: number): boolean =>
    value.kind === "binary" && value.operator === "+" && variablesIn(value).includes(targetsOf(process)[at]!.variable);
  return process.kind === "assign" && process.values.some(adds);
}

export function measuresOf(program: Program, bounds: Bounds): Measures {
  const expressions = everyExpression(program);
  const processes = processesIn(program.body);
  let [ticks, largest, longest] = [1, bounds.horizon ?? 0, 0];
  const strings = new Set([""]);
  const refine = (by: number, span: Span): void => {
    ticks *= by / gcd(ticks, by);
    if (ticks <= MAX_SCALE) return;
    const message = "to be verified, all reals must be multiples of one step, of a millionth or more; this one is not";
    throw new Refusal("not-verifiable", message, span, "round it, or use 'weft simulate'");
  };
  const divideBy = (divisor: Expression): void => {
    const value = divisor.kind === "constant" ? Math.abs(divisor.value as number) : 0;
    if (value !== 0) refine(denominatorOf(1 / value), divisor.span);
  };
  for (const expression of expressions) {
    if (expression.kind === "binary" && expression.operator === "/") divideBy(expression.right);
    longest = Math.max(longest, lengthNamedBy(expression));
    for (const [value, { kind }] of expression.kind === "constant"
      ? scalarsOf(expression.value, expression.type)
      : []) {
      if (typeof value === "string") strings.add(value);
      if (typeof value === "number") largest = Math.max(largest, Math.abs(value));
      if (kind === "real") refine(denominatorOf(value as number), expression.span);
    }
  }
  for (const formula of program.checks.flatMap((check) => subformulasOf(check.formula)))
    if (formula.kind === "within") refine(denominatorOf(formula.time), formula.span);
  if (bounds.horizon !== undefined) refine(denominatorOf(bounds.horizon), program.span);
  const rates = ratesOf(processes);
  const tick = rates.length > 0 ? ticks : 1;
  for (const rate of rates) divideBy(rate);
  const limits = limitsOfClocks(bounds.keepsClocks ? [] : processes, expressions);
  const hasOnlyClocks = limits.size > 0 && [...limits.values()].every((limit) => limit !== undefined);
  return {
    limits,
    scale: ticks * tick,
    tick,
    number: Math.min(MAX_NUMBER, Math.max(USUAL.number, Math.ceil(10 * largest))),
    length: bounds.length ?? Math.max(USUAL.length, Math.min(longest, 256)),
    horizon: bounds.horizon ?? Math.max(USUAL.horizon, Math.ceil(10 * largest)),
    isCapped: bounds.horizon !== undefined || (rates.length > 0 && !hasOnlyClocks && processes.some(counts)),
    strings: [...strings].sort(),
    expressions,
  };
}

/** A length that the expression expects lists to reach: that of a literal, or one more than it compares with. */
function lengthNamedBy(expression: Expression): number {
  const isList = expression.type.kind === "list" || expression.type.kind === "set";
  if (isList && expression.kind === "constant") return (expression.value as readonly Value[]).length;
  if (isList && expression.kind === "collection") return expression.elements.length;
  const sides = expression.kind === "binary" ? [expression.left, expression.right] : [];
  const limit = sides.find((side) => side.kind === "constant");
  const isLength = sides.some((side) => side.kind === "builtin" && side.name === "len");
  return limit?.kind === "constant" && isLength ? Math.ceil(limit.value as number) + 1 : 0;
}
