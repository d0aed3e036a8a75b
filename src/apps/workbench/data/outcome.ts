/** A run from start to end, as `weft simulate` makes it, as plain data. */
import type { Probe, Recording, Sample, Track } from "../../../model/simulator.ts";
import { timeText } from "../../../model/time.ts";
import { sampleText } from "../../../trace/timed/samples.ts";

const MAX_TRACKS = 32;
const MAX_SAMPLES = 5000;
const TICKS = 5;

export interface Outcome {
  readonly output: string;
  readonly message: string;
  readonly isBad: boolean;
  readonly details: readonly string[];
  readonly plot?: Plot;
}

/** Times are fractions of its length. */
export interface Plot {
  readonly ticks: readonly (readonly [time: number, label: string])[];
  readonly strips: readonly Strip[];
}

export interface Strip {
  readonly name: string;
  /** `steps` and `curve` are lines through the levels, and `band` shows the texts. */
  readonly shape: "steps" | "curve" | "band";
  readonly points: readonly { readonly time: number; readonly level: number; readonly text: string }[];
}

function shapeOf({ kind, bits = 1 }: Track): Strip["shape"] {
  return kind === "curve" ? kind : kind === "number" || (kind === "bits" && bits === 1) ? "steps" : "band";
}

/** It ends where the first track has had all the samples that it may. */
export function plotProbe({ time: scale, tracks }: Recording, take: (plot: Plot) => void): Probe {
  const samples = tracks.slice(0, MAX_TRACKS).map((): [number, Sample][] => []);
  let cut: number | undefined;
  return {
    sample(time, track, value) {
      if (cut === undefined && samples[track]?.push([time, value]) === MAX_SAMPLES) cut = time;
    },
    end(time) {
      const length = (cut ?? time) || 1;
      const least = 10 ** Math.floor(Math.log10(length / TICKS));
      const step = least * ([1, 2, 5].find((factor) => least * factor * TICKS >= length) ?? 10);
      const ticks = Array.from({ length: Math.ceil(length / step) }, (_, index) => index * step);
      const strips = samples.map((each, index) => ({
        name: tracks[index]!.name,
        shape: shapeOf(tracks[index]!),
        points: each.map(([at, value]) => ({
          time: at / length,
          level: Number.isFinite(Number(value)) ? Number(value) : 0.5,
          text: sampleText(tracks[index]!, value),
        })),
      }));
      take({ ticks: ticks.map((at) => [at / length, timeText(at, scale)]), strips });
    },
  };
}
