/** A term with values, on its own: what it can do next. */
import { LARGEST, type Valuation, type Variable } from "./expression.ts";
import { unfinished, watchesTime } from "./facts.ts";
import { GROWTH, Outgrown, OVERFLOW } from "./problem.ts";
import type { TermFile } from "./read/file.ts";
import { labelOf, patienceOf, type Step, stepsOf, written } from "./rules.ts";
import { DONE, type Term } from "./term.ts";

export const MAX_GROWTH = 1000;

export interface Configuration {
  readonly term: Term;
  readonly values: Valuation;
}

export interface Successor extends Configuration {
  readonly label: string;
  /** Absent if time passes. */
  readonly step?: Step;
  readonly ticks: number;
}

export function startOf({ variables, time }: TermFile, term: Term): Configuration {
  return { term, values: new Map([time, ...variables.values()].map((each) => [each, each.initial])) };
}

/** Time passes up to the next deadline, or by one tick if something can happen sooner. Throws `Outgrown`. */
export function successorsOf({ term, values }: Configuration, time: Variable): Successor[] {
  if (term.growth > MAX_GROWTH) throw new Outgrown(GROWTH);
  const successors = stepsOf(term, values).map(
    (step): Successor => ({
      term: step.next,
      values: written(values, step.writes),
      label: labelOf(step),
      step,
      ticks: 0,
    }),
  );
  const patience = patienceOf(term, values);
  const ticks = patience && (successors.length > 0 || watchesTime(term) ? 1 : patience.most);
  if (!ticks || ticks === Infinity) return successors;
  const now = values.get(time)! + ticks;
  if (now > LARGEST) throw new Outgrown(OVERFLOW);
  const later = written(values, new Map([[time, now]]));
  return [...successors, { term: patience.after(ticks), values: later, label: `delay(${ticks})`, ticks }];
}

/** For one without successors. */
export function isDeadlock({ term, values }: Configuration): boolean {
  return term !== DONE && (unfinished(term).length > 0 || !patienceOf(term, values));
}
