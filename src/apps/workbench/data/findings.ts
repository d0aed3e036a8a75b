/** The results of a check as plain data. */

import type { Result } from "../../../check/answer.ts";
import { atomsOf } from "../../../model/atoms.ts";
import type { Model } from "../../../model/model.ts";
import { hasRun } from "../../../model/property.ts";
import type { State } from "../../../model/state.ts";
import { normalise } from "../../../source/files.ts";
import type { SourceFile } from "../../../source/span.ts";
import { waitsIn } from "../../../trace/deadlock.ts";
import type { Counterexample } from "../../../trace/judge.ts";
import { toldSteps } from "../../../trace/steps.ts";
import { type TrailStep, trailSteps } from "../../../trace/trail.ts";
import { type Place, type Problem, placeOf } from "./place.ts";
import type { Source } from "./project.ts";
import { Recorder } from "./record.ts";
import { lastAtMost, type Recording } from "./recording.ts";

/** Of a longer run, only the last steps are recorded. */
const MAX_RECORDED_STEPS = 500_000;
export const MAX_SIMULATED_STEPS = 100_000;

export interface Finding extends Pick<Result, "name" | "verdict" | "advisory" | "states" | "transitions" | "seconds"> {
  readonly reason?: string;
  readonly hint?: string;
  /** What is wrong, where no run shows it. */
  readonly failure?: string;
  readonly details?: readonly string[];
  readonly unreached: readonly { readonly process: string; readonly text: string; readonly place: Place }[];
  /** Of a property that holds, the run that it asks for. */
  readonly examples: readonly Example[];
}

export interface Example {
  readonly message: string;
  readonly place: Place;
  /** The step after which the formula fails. */
  readonly failsAt?: number;
  readonly waits: readonly Wait[];
  readonly recording: Recording;
  /** For a simulation to follow: each step that is shown, with its silent ones. Absent if the run is too long. */
  readonly trail?: readonly (readonly TrailStep[])[];
}

/** One option of a process in a deadlock. */
export interface Wait {
  readonly process: string;
  readonly statement: string;
  readonly because: string;
  readonly place: Place;
}

/** What a check tells while it runs. The last is `end` or `crash`. */
export type CheckEvent =
  | { readonly kind: "read"; readonly sources: readonly Source[] }
  | { readonly kind: "problems"; readonly problems: readonly Problem[] }
  | { readonly kind: "progress"; readonly property: string; readonly states: number; readonly transitions: number }
  | { readonly kind: "finding"; readonly finding: Finding }
  | { readonly kind: "end" }
  | { readonly kind: "crash"; readonly message: string };

/** What `weft check --html` puts into its page. */
export interface ReportData {
  readonly version: string;
  readonly command: string;
  readonly sources: readonly Source[];
  readonly problems: readonly Problem[];
  readonly findings: readonly Finding[];
}

export function sourcesOf(files: readonly SourceFile[]): Source[] {
  return files.map(({ path, text }) => ({ path: normalise(path), text }));
}

export function plainWaits(state: State, model: Model): Wait[] {
  if (model.waiting)
    return model.waiting(state).map(({ actor, statement: { text, span }, because = "" }) => ({
      process: actor,
      statement: text,
      because,
      place: placeOf(span),
    }));
  return waitsIn(state).flatMap(({ process, options }) =>
    options.map(({ statement, because, span }) => ({ process, statement, because, place: placeOf(span) })),
  );
}

export function findingOf(result: Result): Finding {
  const { name, verdict, advisory, states, transitions, seconds, reason, hint, details } = result;
  const unreached = (result.unreached ?? []).map(({ process, statement }) => ({
    process,
    text: statement.text,
    place: placeOf(statement.span),
  }));
  const runs = result.witness ? [result.witness] : result.counterexamples.filter(({ kind }) => hasRun(kind));
  const examples = runs.flatMap(runsOf).map(exampleOf);
  const failure = result.counterexamples.find(({ kind }) => !hasRun(kind))?.message;
  const figures = { states, transitions, seconds };
  return { name, verdict, advisory, ...figures, reason, hint, failure, details, unreached, examples };
}

/** Where it takes two runs to show a violation, each is an example. */
function runsOf(example: Counterexample): Counterexample[] {
  const { rival } = example.run;
  if (!rival) return [example];
  return [
    { ...example, run: rival, message: `${example.message}. The first run` },
    { ...example, message: "The second run" },
  ];
}

function exampleOf({ run, kind, message, span, end, failing }: Counterexample): Example {
  const { picks, cycleStart } = run.script;
  const { property, model } = run.question;
  const all = property.kind === "formula" ? atomsOf(property.formula) : [];
  const atoms = [...new Map(all.map((atom) => [atom.text, atom])).values()];
  const skipped = Math.max(0, picks.length - MAX_RECORDED_STEPS);
  /** Where in the run each step that is shown begins. */
  const starts: number[] = [];
  let recorder: Recorder | undefined;
  for (const { taken, index, elapsed } of toldSteps(run.steps())) {
    if (index >= skipped) recorder ??= new Recorder(model, taken.before, starts.length, atoms);
    recorder?.add(taken, elapsed);
    starts.push(index);
  }
  const shownBefore = (step?: number): number | undefined => step && 1 + lastAtMost(starts, step - 1, Number);
  const steps = picks.length <= MAX_SIMULATED_STEPS ? trailSteps(run) : undefined;
  return {
    message,
    place: placeOf(span),
    failsAt: shownBefore(failing?.step),
    waits: end && kind === "invalid-end" ? plainWaits(end, model) : [],
    recording: (recorder ?? new Recorder(model, end ?? run.start.state, 0, atoms)).recording(shownBefore(cycleStart)),
    trail: steps && starts.map((start, at) => steps.slice(at === 0 ? 0 : start, starts[at + 1])),
  };
}
