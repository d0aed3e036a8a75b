/** The options of a choice, and how Promela can say which yields to which: by guards, by `else`, or by `unless`. */
import { chain, negation } from "../../model/build.ts";
import type { Expression, Transition } from "../../model/model.ts";
import type { Statements } from "./statements.ts";

/** Transitions that are enabled together, and differ only in their effects. */
export interface Option {
  readonly transitions: readonly Transition[];
  /** How many options it yields to. */
  readonly yieldsTo: number;
}

const ALIKE = ["statement", "guard", "yieldsTo", "target", "control"] as const;

/** With `mayJoin`, a guard can be a step of its own, so that several transitions can share it. */
export function optionsOf(transitions: readonly Transition[], mayJoin: boolean): Option[] {
  const bounds = new Set(transitions.map(({ yieldsTo }) => yieldsTo));
  const options: { transitions: Transition[]; yieldsTo: number }[] = [];
  const numbers: number[] = [];
  for (const [index, each] of transitions.entries()) {
    const before = transitions[index - 1];
    const isAlike = before && !bounds.has(index) && ALIKE.every((key) => each[key] === before[key]);
    const isWorthIt = mayJoin && (each.yieldsTo > 0 || each.fair !== undefined);
    const joins =
      isAlike && isWorthIt && !each.communication && !before.communication && each.control !== "indivisible";
    numbers.push(options.length);
    if (joins) options.at(-1)!.transitions.push(each);
    else options.push({ transitions: [each], yieldsTo: numbers[each.yieldsTo]! });
  }
  return options;
}

/** What an option yields to, from `floor` on, as a guard. Nothing if no expression can say it. */
export function guardOf(
  statements: Statements,
  options: readonly Option[],
  index: number,
  floor: number,
): { guard?: Expression } | undefined {
  const own = options[index]!.transitions[0]!;
  const rivals = options
    .slice(floor, Math.max(floor, options[index]!.yieldsTo))
    .map(({ transitions }) => transitions[0]!);
  if (rivals.length === 0) return { guard: own.guard };
  if (statements.mayBeHandshake(own)) {
    const onlyWaits = statements.isHandshake(own) && own.communication!.kind === "receive";
    return onlyWaits && !rivals.some((rival) => statements.mayBeHandshake(rival, "receive"))
      ? { guard: own.guard }
      : undefined;
  }
  if (rivals.some((rival) => statements.mayBeHandshake(rival, "send"))) return undefined;
  const unready = rivals
    .filter((rival) => !statements.isHandshake(rival))
    .map((rival) => negation(statements.readiness(rival)));
  return { guard: chain("&&", own.guard ? [...unready, own.guard] : unready) };
}

export function isElse(options: readonly Option[], index: number): boolean {
  const { transitions, yieldsTo } = options[index]!;
  return index > 0 && yieldsTo === index && !transitions[0]!.guard && !transitions[0]!.communication;
}

export function needsEscape(
  statements: Statements,
  options: readonly Option[],
  from = 0,
  to = options.length,
): boolean {
  const hard = options.flatMap((_, index) =>
    index < from || index >= to || guardOf(statements, options, index, from) ? [] : index,
  );
  // Spin allows one `else` in a state, and that is kept for the innermost choice.
  return hard.length > Number(to === options.length) || hard.some((index) => !isElse(options, index));
}
