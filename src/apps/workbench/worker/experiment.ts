/** A run of a language's own timed simulator, within what a page can wait for and hold. */
import type { Measure, Probe, Recording, SimulationOutcome, Simulator } from "../../../model/simulator.ts";
import { csvProbe } from "../../../trace/timed/csv.ts";
import { plotProbe } from "../../../trace/timed/plot.ts";
import { vcdProbe } from "../../../trace/timed/vcd.ts";
import type { Experiment, Format } from "../data/experiment.ts";
import { Unfit } from "./read.ts";

/** A run without a horizon may never end, and the user waits for it after every edit. */
const MILLISECONDS = { open: 2000, bounded: 15_000 };
const MAX_CHARACTERS = 100_000_000;
const PROBES = { svg: plotProbe, csv: csvProbe, vcd: vcdProbe };

export interface Timed {
  readonly measures: readonly Measure[];
  /** As SVG. */
  readonly plot: string;
  /** The horizon that was used. */
  readonly until?: string;
}

export function conduct(
  simulator: Simulator,
  { seed, until, warmup, replications, signals = "" }: Experiment,
  format: Format,
  print: (text: string) => void,
): { outcome: SimulationOutcome; text: string; isCut: boolean } {
  const deadline = performance.now() + (until ? MILLISECONDS.bounded : MILLISECONDS.open);
  let [text, isCut] = ["", false];
  const write = (piece: string): void => {
    text += piece;
    if (text.length > MAX_CHARACTERS) throw new Unfit("The file would be too large for a page: use weft simulate.");
  };
  const outcome = simulator({
    seed,
    anySeed: () => 1,
    warmup,
    replications,
    print,
    remark: (remark) => print(`${remark}\n`),
    pause() {
      isCut ||= performance.now() > deadline;
      return !isCut;
    },
    record: (recording) => filtered(recording, signals, (part) => PROBES[format](part, write)),
    dump: () => undefined,
  });
  return { outcome, text, isCut };
}

function filtered(whole: Recording, signals: string, probeOf: (recording: Recording) => Probe): Probe {
  const words = signals.split(/[\s,*]+/).filter(Boolean);
  const tracks = whole.tracks.filter(({ name }) => words.length === 0 || words.some((word) => name.includes(word)));
  const places = new Map(tracks.map((track, place) => [track, place]));
  const placeOf = whole.tracks.map((track) => places.get(track));
  const probe = probeOf({ ...whole, tracks });
  return {
    sample(time, track, value) {
      const place = placeOf[track];
      if (place !== undefined) probe.sample(time, place, value);
    },
    end: (time) => probe.end(time),
  };
}
