/** Samples the variables of a run, and what each instance is doing, for plots and waveforms. */
import type { Stretch } from "../../../hybrid/flow.ts";
import { draw } from "../../../hybrid/sampling.ts";
import type { Probe, Recording, Sample, Track } from "../../../model/simulator.ts";
import type { Program, Variable } from "../program.ts";
import { type Datum, type List, show } from "./data.ts";
import type { Offer } from "./location.ts";
import type { Machine } from "./machine.ts";
import type { Cell } from "./store.ts";

/** An instance that waits for several things is shown with the first of these. */
const ACTIVITIES = ["delay", "send", "receive", "flow", "wait"] as const;

interface Source {
  readonly track: Track;
  sampleOf(value: Datum): Sample;
}

export class Recorder {
  private readonly probe: Probe;
  private readonly tracks = new Map<Cell, { index: number } & Source>();
  private readonly curves: readonly Cell[];
  private readonly actors: readonly string[];
  private readonly latest: (Sample | undefined)[] = [];
  private readonly latestTimes: number[] = [];
  private time = 0;

  constructor(
    program: Program,
    private readonly machine: Machine,
    record: (recording: Recording) => Probe,
  ) {
    for (const variable of program.variables) {
      const source = sourceOf(variable);
      if (source) this.tracks.set(machine.store.cellOf(variable), { ...source, index: this.tracks.size });
    }
    this.curves = [...this.tracks.keys()].filter(({ quantity }) => quantity);
    const waiting = [...machine.actions.actors].filter(([{ kind }]) => /^(delay|send|receive|predicates)$/.test(kind));
    this.actors = [...new Set(waiting.map(([, actor]) => actor))];
    const taken = new Set(program.variables.map(({ name }) => name));
    const activities = this.actors.map(
      (name): Track => ({ name: taken.has(name) ? `${name}()` : name, kind: "activity" }),
    );
    const tracks = [...[...this.tracks.values()].map(({ track }) => track), ...activities];
    this.probe = record({ time: { scale: 1, unit: "" }, tracks });
  }

  /** At the start, also of the variables whose scopes have not been entered. */
  sampleAll(): void {
    this.sampleCells(this.tracks.keys());
  }

  sampleCells(cells: Iterable<Cell>): void {
    for (const cell of cells) {
      const source = this.tracks.get(cell);
      if (source) this.sample(source.index, source.sampleOf(cell.get()), cell.quantity !== undefined);
    }
  }

  sampleCurves(): void {
    this.sampleCells(this.curves);
  }

  draw(stretch: Stretch): void {
    draw(stretch, this.machine.continuous.system.variables, () => this.sampleCurves());
  }

  /** Time is about to pass. */
  sampleActivities(): void {
    const ranks = new Map<string, number>();
    for (const offer of this.machine.agenda.locations.items.flatMap(({ offers }) => offers)) {
      const { actor } = offer.action;
      ranks.set(actor, Math.min(ranks.get(actor) ?? Infinity, ACTIVITIES.indexOf(activityOf(offer))));
    }
    for (const [index, actor] of this.actors.entries()) {
      this.sample(this.tracks.size + index, ACTIVITIES[ranks.get(actor) ?? -1] ?? "", false);
    }
  }

  end(time: number): void {
    this.probe.end(Math.max(time, this.time));
  }

  /** A curve needs a sample where it stops standing still, too. */
  private sample(track: number, value: Sample, isCurve: boolean): void {
    this.time = Math.max(this.time, this.machine.store.clock.value);
    if (this.latest[track] === value && (!isCurve || this.latestTimes[track] === this.time)) return;
    this.latest[track] = value;
    this.latestTimes[track] = this.time;
    this.probe.sample(this.time, track, value);
  }
}

function activityOf({ place, action }: Offer): (typeof ACTIVITIES)[number] {
  if (place && action.process.kind === "predicates") return "flow";
  return (place && ACTIVITIES.find((activity) => activity === action.kind)) || "wait";
}

function sourceOf({ name, kind, type }: Variable): Source | undefined {
  switch (type.kind) {
    case "bool":
      return { track: { name, kind: "bits", bits: 1 }, sampleOf: Number };
    case "nat":
    case "int":
    case "real":
      return { track: { name, kind: kind === "discrete" ? "number" : "curve" }, sampleOf: Number };
    case "list":
    case "set":
      return { track: { name: `${name}.len`, kind: "number" }, sampleOf: (value) => (value as List).length };
    case "distribution":
    case "void":
      return undefined;
    default:
      return {
        track: { name, kind: "text" },
        sampleOf: (value) => (type.kind === "string" ? `${value}` : show(value, type)),
      };
  }
}
