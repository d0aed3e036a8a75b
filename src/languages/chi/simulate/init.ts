/** Finds values for `init`: those that an equality defines are computed, and the others are drawn until all holds. */
import type { BinaryOperator, Expression, Type, Variable } from "../program.ts";
import { subexpressionsOf, variablesIn } from "../walk.ts";
import { type Datum, Fault, List, partOf, setOf, zeroOf } from "./data.ts";
import type { Compiler } from "./expressions.ts";
import type { Compute } from "./operators.ts";
import type { Random } from "./random.ts";
import { isNumber } from "./reads.ts";

const MOST_DRAWS = 200_000;
const MIRRORED: Partial<Record<BinaryOperator, BinaryOperator>> = {
  "=": "=",
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
};

/** `variable operator other`, where `other` does not mention the variable. */
interface Bound {
  readonly variable: Variable;
  readonly operator: BinaryOperator;
  readonly other: Expression;
}

/** A conjunct that is left to the solver: an equation, such as `x' = 0`, that does not just give a variable's value. */
export function isForSolver(conjunct: Expression): conjunct is Expression & { kind: "binary" } {
  if (conjunct.kind !== "binary" || conjunct.operator !== "=" || !isNumber(conjunct.left)) return false;
  if (subexpressionsOf(conjunct).some(isSolved)) return true;
  const isContinuous = ({ kind }: Variable): boolean => kind === "continuous";
  return variablesIn(conjunct).some(isContinuous) && boundsOf(conjunct).length === 0;
}

const isSolved = (part: Expression): boolean =>
  part.kind === "derivative" || (part.kind === "variable" && part.variable.kind === "algebraic");

/** The result puts values into the scope's cells. `derive` computes the variables that have initial values. */
export function valuationOf(
  variables: readonly Variable[],
  conditions: readonly Expression[],
  compiler: Compiler,
  derive: () => void,
): () => void {
  const parts = conditions.flatMap(subexpressionsOf);
  const solved = parts.find(isSolved);
  const mentioned = new Set(conditions.flatMap(variablesIn));
  const open = new Set(variables.filter((variable) => !variable.initial && mentioned.has(variable)));
  const names = [...open].map(({ name }) => name).join(", ");
  const bounds = conditions.flatMap(boundsOf);
  const landmarks = parts.flatMap((part) => (part.kind === "constant" && isNumber(part) ? (part.value as number) : []));
  const isKnown = ({ other }: Bound): boolean => !variablesIn(other).some((variable) => open.has(variable));
  const draws: (() => void)[] = [];
  while (open.size > 0) {
    const usable = bounds.filter((bound) => open.has(bound.variable) && isKnown(bound));
    const variable = (usable.find(({ operator }) => operator === "=") ?? usable[0])?.variable ?? [...open][0]!;
    const own = usable.filter((bound) => bound.variable === variable);
    const draw = drawerOf(variable, own, landmarks, compiler);
    const cell = compiler.store.cellOf(variable);
    draws.push(() => cell.put(draw()));
    open.delete(variable);
  }
  const tests = conditions.map((condition) => compiler.test(condition));
  const attempt = (): boolean => {
    for (const draw of draws) draw();
    derive();
    return tests.every((holds) => holds());
  };
  return () => {
    if (solved)
      throw new Fault(
        "in a simulation, init can use a derivative or an algebraic variable only in an equation",
        solved.span,
      );
    if (draws.length === 0 && !attempt()) throw new Fault("init does not hold", conditions[0]!.span);
    for (let round = 0; round < MOST_DRAWS; round++) if (succeeds(attempt)) return;
    throw new Fault(`no values were found for ${names} that satisfy init`, conditions[0]!.span);
  };
}

/** Values for which the condition has no meaning do not satisfy it. */
function succeeds(attempt: () => boolean): boolean {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof Fault) return false;
    throw error;
  }
}

export const conjunctsOf = (condition: Expression): Expression[] =>
  condition.kind === "binary" && condition.operator === "and"
    ? [condition.left, condition.right].flatMap(conjunctsOf)
    : [condition];

function boundsOf(condition: Expression): Bound[] {
  if (condition.kind !== "binary") return [];
  const { operator, left, right } = condition;
  const bound = (side: Expression, relation: BinaryOperator | undefined, other: Expression): Bound[] =>
    side.kind === "variable" && relation ? [{ variable: side.variable, operator: relation, other }] : [];
  const forwards = operator === "in" || operator in MIRRORED ? operator : undefined;
  return [...bound(left, forwards, right), ...bound(right, MIRRORED[operator], left)];
}

function drawerOf({ type, span }: Variable, bounds: Bound[], landmarks: number[], compiler: Compiler): Compute {
  const { random } = compiler.store;
  const sides = (...operators: BinaryOperator[]): Compute[] =>
    bounds.filter(({ operator }) => operators.includes(operator)).map(({ other }) => compiler.value(other));
  const [equal] = sides("=");
  const [among] = sides("in");
  const lows = sides(">", ">=") as Compute<number>[];
  const highs = sides("<", "<=") as Compute<number>[];
  const anyOf = (of: Type, low = -Infinity, high = Infinity): Datum => {
    if (of.kind === "bool") return random.below(2) === 1;
    if (of.kind === "enum") return random.below(of.members.length);
    if (of.kind === "real") return anyNumber(random, low, high, false, landmarks);
    if (of.kind === "nat" || of.kind === "int") {
      return anyNumber(
        random,
        Math.ceil(Math.max(low, of.kind === "nat" ? 0 : low)),
        Math.floor(high),
        true,
        landmarks,
      );
    }
    const zero = zeroOf(of, span);
    if (!(zero instanceof List)) return zero;
    const length = of.kind === "list" || of.kind === "set" ? random.below(9) : zero.length;
    const items = Array.from({ length }, (_, index) => anyOf(partOf(of, index)));
    return of.kind === "set" ? setOf(items) : new List(items);
  };
  return () => {
    const options = among?.() as List | undefined;
    const drawn = equal?.() ?? (options?.length ? options.at(random.below(options.length)) : undefined);
    if (drawn !== undefined && (typeof drawn !== "number" || fits(drawn, type))) return drawn;
    return anyOf(type, Math.max(...lows.map((low) => low())), Math.min(...highs.map((high) => high())));
  };
}

const fits = (value: number, { kind }: Type): boolean =>
  kind === "real" || (Number.isInteger(value) && (kind !== "nat" || value >= 0));

/** Evenly within two bounds; otherwise near the one bound, or a number that the condition names. */
function anyNumber(random: Random, low: number, high: number, isWhole: boolean, landmarks: number[]): number {
  const round = isWhole ? Math.floor : (value: number) => value;
  if (Number.isFinite(high - low) && low <= high) return round(low + (high - low + +isWhole) * random.uniform());
  const anchors = [0, low, high, ...landmarks].filter(Number.isFinite);
  const offset = Math.round((2 * random.uniform() - 1) * 4 ** random.below(6) * 4) / 4;
  return Math.max(low, Math.min(high, round(anchors[random.below(anchors.length)]! + offset))) + 0;
}
