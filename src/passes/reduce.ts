/** Chooses and applies the reductions that are sound for a system. */
import { isChecked } from "../model/checks.ts";
import type { Transition } from "../model/model.ts";
import { canRewrite, type Rewritten } from "../model/rewrite.ts";
import type { System } from "../model/system.ts";
import { resetDead } from "./dead.ts";
import { Footprints } from "./footprints.ts";
import { independenceOf } from "./independence.ts";
import { mergeSteps } from "./merge.ts";
import { slice } from "./slice.ts";
import { Survey } from "./survey.ts";
import { symmetricTypes } from "./symmetry.ts";

export interface Reduced {
  readonly system: System;
  /** Taking the originals of a run's transitions, by the same processes, is a run of the original system. */
  readonly originalOf: (transition: Transition) => Transition;
}

/**
 * What must be kept. `verdict`: only whether there is a violation, where repeating a state never matters. `steps`:
 * every step of every run, up to the values that nobody reads.
 */
export type Keep = "verdict" | "steps";

export function reduce(original: System, keep: Keep): Reduced {
  const passes: Rewritten[] = [];
  const originalOf = (transition: Transition): Transition =>
    passes.reduceRight((each, { originals }) => originals.get(each)!, transition);
  const apply = (pass: Rewritten): System => passes[passes.push(pass) - 1]!.system;
  if (!canRewrite(original)) return { system: original, originalOf };
  // A store can overflow even if nobody reads its value.
  const lean = isChecked(original, "overflow") ? original : apply(resetDead(apply(slice(original))));
  if (keep === "steps") return { system: lean, originalOf };

  const isFair = lean.watcher?.tracksProcesses ?? false;
  let survey = new Survey(lean);
  // One process that plays a scheduler has no orders to ignore, and chooses itself where states are stored.
  const isScheduler =
    lean.model.time && lean.model.processTypes.length === 1 && survey.instancesOf(lean.model.processTypes[0]!) === 1;
  if (isScheduler) return { system: lean, originalOf };
  if (!ordersCanBeIgnored(survey))
    return { system: { ...lean, symmetric: isFair ? [] : symmetricTypes(survey) }, originalOf };
  survey = new Survey(apply(mergeSteps(new Footprints(survey, isFair))));
  // Under fairness, only a step that changes nobody's chances may be taken ahead of the others.
  const independence = independenceOf(new Footprints(survey, isFair), isFair);
  return { system: { ...survey.system, independence, symmetric: isFair ? [] : symmetricTypes(survey) }, originalOf };
}

/** These features make nearly every step depend on every other. */
function ordersCanBeIgnored(survey: Survey): boolean {
  const { model, watcher } = survey.system;
  return (
    !model.prioritised &&
    !survey.uses("last", "enabled", "location") &&
    (watcher !== undefined || model.monitors.length === 0)
  );
}
