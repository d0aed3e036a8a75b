/** Properties that a language answers itself, and those that ask for a witness. */
import type { Decision, OwnProperty } from "../model/own.ts";
import type { Question } from "../model/property.ts";
import { type Counterexample, shown } from "../trace/judge.ts";
import { Run } from "../trace/run.ts";
import type { Result } from "./answer.ts";
import type { Settings } from "./search.ts";
import { replayed } from "./verify.ts";

/** Gives nothing if the language leaves the property to a search. */
export async function decided(
  question: Question,
  own: OwnProperty,
  { clock, depth }: Pick<Settings, "clock" | "depth">,
): Promise<Result | undefined> {
  const began = performance.now();
  const decision = await own.decide?.({ stopped: clock.stopped, secondsLeft: clock.secondsLeft, depth });
  if (!decision) return undefined;
  const { verdict, message, details, states = 0, transitions = 0 } = decision;
  return {
    name: own.name,
    verdict,
    advisory: own.advisory,
    states,
    transitions,
    reason: verdict === "violated" ? undefined : message,
    counterexamples: verdict === "violated" ? [counterexampleFor(question, decision)] : [],
    details,
    warnings: [],
    seconds: Math.round(performance.now() - began) / 1000,
  };
}

function counterexampleFor(question: Question, { moves, message = "it does not hold" }: Decision): Counterexample {
  if (!moves) return shown(new Run(question, { picks: [] }), "decided", message);
  const example = replayed(question, { prefix: moves });
  if (!example) throw new Error(`the counterexample to ${question.property.name} does not replay`);
  return example;
}

/** From the result of looking for a failed assertion, that of a property which asks to reach it. */
export function covered(question: Question, result: Result): Result {
  const [example] = result.counterexamples;
  if (example?.kind === "assertion") return { ...result, verdict: "holds", counterexamples: [], witness: example };
  if (example) {
    const reason = `some runs end in a run-time error (${example.message})`;
    return { ...result, verdict: "inconclusive", counterexamples: [], reason };
  }
  if (result.verdict !== "holds") return result;
  const never = shown(new Run(question, { picks: [] }), "uncovered", "no run reaches it");
  return { ...result, verdict: "violated", counterexamples: [never], reason: undefined };
}
