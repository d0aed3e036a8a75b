/**
 * A clock is a continuous variable that never falls and is only compared with constants. All its values past the last
 * of them are alike, as in Alur and Dill, A theory of timed automata, Theoretical Computer Science 126, 1994.
 */
import type { Expression, Process, Variable } from "../program.ts";

export const COMPARISONS = ["=", "/=", "<", "<=", ">", ">="];

/** The greatest constant that it is compared with, or zero. Nothing, if any of the expressions reads it otherwise. */
export function lastLimitOf(
  isIt: (each: Expression) => boolean,
  expressions: readonly Expression[],
): number | undefined {
  const limits = expressions.flatMap((each) => {
    const sides = each.kind === "binary" && COMPARISONS.includes(each.operator) ? [each.left, each.right] : [];
    const limit = sides.some(isIt) ? sides.find(({ kind }) => kind === "constant") : undefined;
    return limit?.kind === "constant" ? (limit.value as number) : [];
  });
  if (limits.length < expressions.filter(isIt).length) return undefined;
  return limits.reduce((most, limit) => Math.max(most, limit), 0);
}

/** For each variable that has an equation: its last limit, if it is a clock. */
export function limitsOfClocks(
  processes: readonly Process[],
  expressions: readonly Expression[],
): Map<Variable, number | undefined> {
  const limits = new Map<Variable, number | undefined>();
  const falling: Variable[] = [];
  for (const { left, right } of processes.flatMap((each) => (each.kind === "predicates" ? each.equations : []))) {
    const [derivative, rate] = left.kind === "derivative" ? [left, right] : [right, left];
    if (derivative.kind !== "derivative") continue;
    const { variable } = derivative;
    const isIt = (each: Expression): boolean => each.kind === "variable" && each.variable === variable;
    if (!limits.has(variable)) limits.set(variable, lastLimitOf(isIt, expressions));
    if (rate.kind !== "constant" || (rate.value as number) < 0) falling.push(variable);
  }
  for (const variable of falling) limits.set(variable, undefined);
  return limits;
}
