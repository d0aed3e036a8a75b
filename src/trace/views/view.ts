import type { State } from "../../model/state.ts";
import { durationOf } from "../../model/time.ts";
import type { Run, Taken } from "../run.ts";

export type Write = (text: string) => void;

/** A way to display a run, which is fed to it step by step. */
export interface View {
  /** The state before the first step that is shown, and the ticks of model time until then. */
  start?(state: State, elapsed?: number): void;
  step(taken: Taken, number: number): void;
  /** The steps from here on repeat for ever. */
  cycle?(): void;
  end?(): void;
}

/** The steps after the first `skip`, up to number `limit`. */
export interface Window {
  readonly skip: number;
  readonly limit: number;
}

export const CYCLE = "the steps from here on repeat for ever";

export interface Played {
  /** The last step within the limit. */
  readonly last?: Taken;
  readonly steps: number;
  /** How many processes those steps started. */
  readonly spawned: number;
}

export function play(run: Run, view: View, { skip, limit }: Window): Played {
  let last: Taken | undefined;
  let [steps, spawned, elapsed] = [0, 0, 0];
  if (skip === 0 && run.start.state) view.start?.(run.start.state);
  for (const taken of run.steps()) {
    if (steps >= limit) break;
    if (steps === skip && skip > 0) view.start?.(taken.before, elapsed);
    if (steps < skip) elapsed += durationOf(taken.before, taken.move);
    if (steps >= skip && steps === run.script.cycleStart) view.cycle?.();
    if (++steps > skip) view.step(taken, steps);
    for (const { kind } of taken.outcome.events) spawned += Number(kind === "spawn");
    last = taken;
  }
  view.end?.();
  return { last, steps, spawned };
}
