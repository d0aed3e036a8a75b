/** How a language with a notion of time runs a model its own way, and hands over what happens. */
import type { Span } from "../source/span.ts";

export type Simulator = (request: SimulationRequest) => SimulationOutcome;

/** The horizon is the setting `until`, which the language has read. */
export interface SimulationRequest {
  /** If absent, a language with a default order takes that, and any other calls `anySeed`. */
  readonly seed?: number;
  /** Gives a random seed, which is then reported. */
  anySeed(): number;
  /** The most steps, in whatever way the language counts them. */
  readonly steps?: number;
  readonly replications?: number;
  /** The model time before which nothing is measured. */
  readonly warmup?: number;
  /** What the model prints. */
  print(text: string): void;
  /** What goes to standard error while it runs, such as a warning. */
  remark(text: string, span?: Span): void;
  /** To be called every few thousand steps. The run stops, with the ending `limit`, if it gives false. */
  pause(): boolean;
  /** Present if somebody wants the values. Call it once, before the first sample. */
  readonly record?: (recording: Recording) => Probe;
  /** For a model that names a VCD file itself. Gives nothing, after a warning, if that cannot be written. */
  dump(path: string, recording: Recording): Probe | undefined;
  /** Present if somebody wants each step. */
  readonly step?: (step: SimulatedStep) => void;
  /** Present if the user chooses. Gives the index of an option, or nothing to stop. */
  readonly choose?: (options: readonly SimulatedStep[]) => number | undefined;
}

export interface SimulatedStep {
  /** As it is to be shown. */
  readonly time: number | string;
  readonly actor: string;
  readonly text: string;
  readonly span: Span;
  /** Such as `x = 3`. */
  readonly effects?: readonly string[];
}

/** Model time is a number of ticks. Each is `scale` of `unit`: 10 "ps", or 0.5 "". */
export interface TimeScale {
  readonly scale: number;
  readonly unit: "" | "s" | "ms" | "us" | "ns" | "ps" | "fs";
}

export interface Recording {
  readonly time: TimeScale;
  readonly tracks: readonly Track[];
}

export interface Track {
  /** Dots separate its scopes. */
  readonly name: string;
  /**
   * `bits`: a number or bigint without a sign, or digits out of `01xz`, the highest first. `number`: keeps its value
   * until the next sample. `curve`: moves in a line to it. `text`: a name. `activity`: what a process is doing, as a
   * word such as `delay`, or the empty text for nothing.
   */
  readonly kind: "bits" | "number" | "curve" | "text" | "activity";
  /** For `bits`. With `signed`, they are shown as two's complement. */
  readonly bits?: number;
  readonly signed?: boolean;
}

export type Sample = number | bigint | string;

export interface Probe {
  /** Times never decrease. Of several samples of a track at one time, all are kept in order. */
  sample(time: number, track: number, value: Sample): void;
  /** Called by the simulator, also after a fault. */
  end(time: number): void;
}

export interface SimulationOutcome {
  /** `horizon`: the time of `until` has come. `limit`: the steps are used up. `fault` and `deadlock` exit with 1. */
  readonly ending: "finished" | "horizon" | "limit" | "deadlock" | "fault";
  /** One sentence, such as `The run ends at 120 ns`. */
  readonly message: string;
  readonly span?: Span;
  /** More lines for standard error, such as who waits for what. */
  readonly details?: readonly string[];
  readonly measures?: readonly Measure[];
}

export interface Measure {
  readonly name: string;
  /** Such as `throughput`. */
  readonly kind: string;
  readonly mean: number;
  /** Half the width of the 95% confidence interval, if there is enough to estimate it from. */
  readonly margin?: number;
}
