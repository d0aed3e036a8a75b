/** Views that sample a model's signals along a run: at each model time or, in a model without time, after each step. */
import type { Model } from "../../model/model.ts";
import type { Probe, Recording } from "../../model/simulator.ts";
import type { State } from "../../model/state.ts";
import { durationOf, timeText } from "../../model/time.ts";
import type { Paint } from "../style.ts";
import { type VcdProbe, vcdProbe } from "../timed/vcd.ts";
import { waveProbe } from "../timed/wave.ts";
import { CYCLE, type View, type Write } from "./view.ts";
import { sampleOf, signalsOf } from "./wave.ts";

export function axisOf({ time }: Model): string {
  return time ? "time" : "step";
}

/** `onCycle` is told where the cycle starts, before any sample from it. */
export function sampledView(
  model: Model,
  open: (recording: Recording) => Probe,
  onCycle?: (place: string) => void,
): View {
  const signals = signalsOf(model);
  const tracks = signals.map(({ name, bits, signed }) => ({ name, kind: "bits" as const, bits, signed }));
  const probe = open({ time: model.time ?? { scale: 1, unit: "" }, tracks });
  let first: State | undefined;
  let [now, isCycleNext] = [0, false];
  const see = (state: State): void => {
    for (const [track, signal] of signals.entries()) probe.sample(now, track, sampleOf(signal, state));
    first = undefined;
  };
  return {
    start(state, elapsed = 0) {
      [first, now] = [state, elapsed];
    },
    cycle() {
      isCycleNext = true;
    },
    step({ before, move, outcome }, number) {
      // The number of the first state is known only from the step that follows it.
      if (!model.time) now = number - 1;
      if (first) see(first);
      if (isCycleNext) onCycle?.(model.time ? `time ${timeText(now, model.time)}` : `step ${number}`);
      isCycleNext = false;
      now += model.time ? durationOf(before, move) : 1;
      see(outcome.state ?? before);
    },
    end() {
      if (first) see(first);
      probe.end(now);
    },
  };
}

export function vcdView(model: Model, write: Write): View {
  let probe: VcdProbe;
  const open = (recording: Recording): Probe => {
    probe = vcdProbe(recording, write, !model.time);
    return probe;
  };
  return sampledView(model, open, () => probe.comment(CYCLE));
}

export function waveView(model: Model, paint: Paint, write: Write): View {
  let note = "";
  const view = sampledView(
    model,
    (recording) => waveProbe(recording, write, paint, axisOf(model)),
    (place) => {
      note = `  ${paint("yellow", CYCLE.replace("here", place))}\n`;
    },
  );
  return {
    ...view,
    end() {
      view.end?.();
      write(note);
    },
  };
}
