/** The labels of actions. A step has none (`tau`), one, or those of a whole group. */
import type { Variable } from "./expression.ts";
import type { Term } from "./term.ts";

export type Mark<Value> = { readonly name: string } | { readonly variable: Variable; readonly value: Value };

interface Marked {
  readonly marks: readonly Mark<unknown>[];
}

export const namesOf = ({ marks }: Marked): string[] => marks.flatMap((mark) => ("name" in mark ? mark.name : []));

/** Only a single named action can communicate. */
export const soleName = (step: Marked): string | undefined => (step.marks.length === 1 ? namesOf(step)[0] : undefined);

export const isBlocked = ({ names }: Term, step: Marked): boolean =>
  namesOf(step).some((name) => names!.includes(name));

export const isCancel = (step: Marked): boolean => namesOf(step).includes("cancel");

function without<Step extends Marked>(names: readonly string[], step: Step): Step {
  return { ...step, marks: step.marks.filter((mark) => !("name" in mark && names.includes(mark.name))) };
}

export const hidden = <Step extends Marked>({ names }: Term, step: Step): Step => without(names!, step);

/** A `cancel` is for the nearest watchdog alone. */
export const uncancelled = <Step extends Marked>(step: Step): Step => without(["cancel"], step);
