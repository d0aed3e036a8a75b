/** Simulation. The page holds the run, as a script of choices; what is kept here only saves replaying it. */
import { actionsOf, type Step } from "../../../model/moves.ts";
import { WATCHER } from "../../../model/system.ts";
import { durationOf } from "../../../model/time.ts";
import { type Ending, type Point, Simulation } from "../../../simulate/simulation.ts";
import { processName } from "../../../trace/names.ts";
import type { Taken } from "../../../trace/run.ts";
import { isSilent } from "../../../trace/steps.ts";
import { pickFor, type TrailStep } from "../../../trace/trail.ts";
import { MAX_SIMULATED_STEPS, plainWaits, sourcesOf, type Wait } from "../data/findings.ts";
import { type Place, placeOf } from "../data/place.ts";
import type { Project, Source } from "../data/project.ts";
import { Recorder } from "../data/record.ts";
import type { Recording } from "../data/recording.ts";
import { readModel, Unfit } from "./read.ts";

const MAX_SILENT_STEPS = 10_000;

/** For each step, its index among the moves that were possible. */
export type Script = readonly number[];

export interface Simulated {
  readonly script: Script;
  readonly sources: readonly Source[];
  readonly recording: Recording;
  readonly fault?: Place;
}

export interface Offer {
  readonly ending: Ending;
  /** A handshake has two parts. */
  readonly moves: readonly (readonly { readonly process: string; readonly text: string; readonly place: Place }[])[];
  readonly message?: string;
  readonly waits: readonly Wait[];
}

class Walk {
  readonly simulation: Simulation;
  readonly sources: Source[];
  readonly script: number[] = [];
  readonly points: Point[];
  readonly recorder: Recorder;
  /** How many silent steps followed the last that was chosen. */
  silent = 0;
  private elapsed = 0;

  constructor(
    readonly key: string,
    project: Project,
  ) {
    const { model, files } = readModel(project);
    this.sources = sourcesOf(files);
    this.simulation = new Simulation(model, { seed: 0, assertions: !project.options.ignore.includes("assert") });
    this.settle();
    this.points = [this.simulation.point];
    this.recorder = new Recorder(this.simulation.interpreter.system.model, this.simulation.point.state);
  }

  movesAt(step: number): readonly Step[] {
    this.simulation.point = this.points[step]!;
    return this.simulation.moves;
  }

  /** Gives false if `choose` finds no move. */
  extend(choose: (moves: readonly Step[]) => Step | undefined): boolean {
    const moves = this.movesAt(this.script.length);
    const move = this.script.length < MAX_SIMULATED_STEPS ? choose(moves) : undefined;
    if (!move) return false;
    const taken = this.take(move);
    const after = this.settle();
    const { state = taken.before, faults } = (after.at(-1) ?? taken).outcome;
    const events = [taken, ...after].flatMap(({ outcome }) => outcome.events);
    this.recorder.add(after.length > 0 ? { ...taken, outcome: { state, events, faults } } : taken, this.elapsed);
    this.script.push(moves.indexOf(move));
    this.points.push(this.simulation.point);
    return true;
  }

  private take(move: Step): Taken {
    const taken = this.simulation.take(move);
    this.elapsed += durationOf(taken.before, move);
    return taken;
  }

  /** Takes a scheduler's own steps for as long as there is no choice. */
  private settle(): Taken[] {
    const steps: Taken[] = [];
    while (steps.length < MAX_SILENT_STEPS) {
      const [only, other] = this.simulation.moves;
      if (!only || other || !isSilent(only)) break;
      steps.push(this.take(only));
    }
    this.silent = steps.length;
    return steps;
  }
}

let kept: Walk | undefined;

/** With `exactly`, the walk goes no further than the script. */
function walkAlong(project: Project, script: Script, exactly: boolean): Walk {
  const key = JSON.stringify(project);
  const agrees = kept?.script.every((choice, step) => choice === script[step] || (!exactly && step >= script.length));
  if (!kept || kept.key !== key || !agrees) kept = new Walk(key, project);
  for (const choice of script.slice(kept.script.length))
    if (!kept.extend((moves) => moves[choice]) && kept.script.length < MAX_SIMULATED_STEPS)
      throw new Unfit("A file of the model has changed on disk.");
  return kept;
}

function pickAny<Item>(items: readonly Item[]): Item | undefined {
  return items[Math.floor(Math.random() * items.length)];
}

/** First a process and then one of its moves, so that a process with many options is not favoured. */
function randomMove(moves: readonly Step[]): Step | undefined {
  const chosen = pickAny([...new Set(moves.map(({ process }) => process))]);
  return pickAny(moves.filter(({ process }) => process === chosen));
}

export const simulator = {
  /** Follows the script, then the trail, and then takes random steps. */
  simulate(
    project: Project,
    script: Script,
    { trail = [], random = 0 }: { trail?: readonly TrailStep[]; random?: number },
  ): Simulated {
    const walk = walkAlong(project, script, true);
    // Claims take no part in a simulation.
    const steps = trail.filter((step) => step.length > 1 && step[0] !== WATCHER);
    for (let at = walk.silent; at < steps.length; at += 1 + walk.silent)
      if (!walk.extend((moves) => pickFor(steps[at]!)(moves) as Step | undefined)) break;
    for (let left = random; left > 0 && walk.extend(randomMove); ) left--;
    const { fault } = walk.points.at(-1)!;
    const recording = walk.recorder.recording();
    return { script: walk.script, sources: walk.sources, recording, fault: fault && placeOf(fault.statement.span) };
  },

  /** What can happen after the script. */
  offer(project: Project, script: Script): Offer {
    const walk = walkAlong(project, script, false);
    const possible = walk.movesAt(script.length);
    const { ending, point } = walk.simulation;
    const moves = possible.map((move) =>
      actionsOf(move).map(({ process, transition: { statement, effects } }) => ({
        process: statement.actor ?? processName(point.state!, process),
        text: effects[0]?.kind === "exit" ? "(exits)" : statement.text,
        place: placeOf(statement.span),
      })),
    );
    return {
      ending,
      moves,
      message: point.fault?.message,
      waits: ending === "deadlock" ? plainWaits(point.state!, walk.simulation.interpreter.system.model) : [],
    };
  },
};
