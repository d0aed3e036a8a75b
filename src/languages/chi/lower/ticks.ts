/** Finds where something could happen between two ticks that could not happen at one. */
import type { Diagnostic } from "../../../source/diagnostic.ts";
import type { Expression, Process, Program } from "../program.ts";
import { warning } from "../refusal.ts";
import { atomsOf, expressionsOf, isMoving, operandsOf, processesIn, subexpressionsOf } from "../walk.ts";

export function doubtsAboutTicks({ body, checks }: Program, tick: number): Diagnostic[] {
  const processes = processesIn(body);
  const atoms = checks.flatMap(({ formula }) => atomsOf(formula));
  const isLazy = processes.some(({ kind }) => kind === "delayable");
  const [strict] = [...atoms, ...processes.flatMap(conditionsOf)].flatMap((each) => strictIn(each, true));
  const parts = atoms.flatMap(subexpressionsOf);
  const status = parts.find((each) => each.kind === "status" && each.name === "stable");
  const stored = processes
    .flatMap((each) => expressionsOf(each).filter((read) => !conditionsOf(each).includes(read)))
    .find(isMoving);
  const doubts = [
    [strict, strict && isStrict(strict) ? "this comparison is strict" : "the negation of this comparison is strict"],
    [parts.find(hasGap), "this may be false for less than a tick"],
    [isLazy ? status : undefined, "'stable' meets '[ ]'"],
    [isLazy ? stored : undefined, "this value depends on when a step in '[ ]' is taken"],
  ] as const;
  const [culprit, why] = doubts.find(([each]) => each) ?? [];
  const message = `${why}, so the verdicts cover only runs whose steps fall on ticks, which are ${tick} long`;
  return culprit ? [warning("ticks-only", message, culprit.span)] : [];
}

function conditionsOf(process: Process): readonly Expression[] {
  if (process.kind === "predicates") return process.invariants;
  return process.kind === "guard" || process.kind === "emit" ? [process.condition] : [];
}

function isStrict(comparison: Expression): boolean {
  return comparison.kind === "binary" && ["<", ">", "/="].includes(comparison.operator);
}

/** The comparisons that may give the condition the `wanted` truth without a first or a last moment. */
function strictIn(condition: Expression, wanted: boolean): Expression[] {
  if (!isMoving(condition)) return [];
  if (condition.kind === "not") return strictIn(condition.operand, !wanted);
  if (condition.kind !== "binary") return [];
  const { operator, left, right } = condition;
  if (left.type.kind !== "bool") return isStrict(condition) === wanted ? [condition] : [];
  if (operator === "=>") return [...strictIn(left, !wanted), ...strictIn(right, wanted)];
  const truths = operator === "and" || operator === "or" ? [wanted] : [true, false];
  return truths.flatMap((truth) => [left, right].flatMap((side) => strictIn(side, truth)));
}

/** As in `time <= 1 or time >= 2`. */
function hasGap(condition: Expression): boolean {
  return condition.kind === "binary" && condition.operator === "or" && operandsOf(condition).every(isMoving);
}
