/** One run of a term by the plain rules. It prints the label of each step. */

import { Random } from "../kernel/random.ts";
import type { Probe, SimulatedStep, SimulationOutcome, SimulationRequest, Simulator } from "../model/simulator.ts";
import { positionOf } from "../source/span.ts";
import { type Valuation, type Variable, valueText } from "./expression.ts";
import { unfinished } from "./facts.ts";
import { Outgrown } from "./problem.ts";
import type { TermFile } from "./read/file.ts";
import { type Configuration, isDeadlock, type Successor, startOf, successorsOf } from "./run.ts";
import { DONE, headingOf, type Term, textOf } from "./term.ts";

/** Most terms never end. A waveform is given more steps than a listing, and a run with a horizon more still. */
const USUAL_STEPS = 10_000;
const RECORDED_STEPS = 500_000;
const MOST_STEPS_TO_HORIZON = 10_000_000;

export function simulatorOf(file: TermFile, top: Term, until?: number): Simulator {
  return (request) => new Simulation(file, top, request, until).run();
}

class Simulation {
  private now: Configuration;
  private readonly variables: readonly Variable[];
  private readonly probe?: Probe;
  private readonly random?: Random;

  constructor(
    private readonly file: TermFile,
    private readonly top: Term,
    private readonly request: SimulationRequest,
    private readonly until?: number,
  ) {
    this.now = startOf(file, top);
    this.variables = [...file.variables.values()];
    const tracks = this.variables.map(({ name }) => ({ name, kind: "bits", bits: 32, signed: true }) as const);
    this.probe = request.record?.({ time: { scale: 1, unit: "" }, tracks });
    this.random = request.seed === undefined ? undefined : new Random(request.seed);
  }

  run(): SimulationOutcome {
    this.sample(this.now.values);
    try {
      return this.steps();
    } catch (thrown) {
      if (!(thrown instanceof Outgrown)) throw thrown;
      return { ending: "limit", message: `The run stops at time ${this.time}: ${thrown.message}` };
    } finally {
      this.probe?.end(this.time);
    }
  }

  private get time(): number {
    return this.now.values.get(this.file.time)!;
  }

  private steps(): SimulationOutcome {
    const { request, until = Infinity } = this;
    const usual = this.probe ? RECORDED_STEPS : USUAL_STEPS;
    const most = request.steps ?? (until === Infinity ? usual : MOST_STEPS_TO_HORIZON);
    for (let count = 0; ; count++) {
      const successors = successorsOf(this.now, this.file.time);
      if (successors.length === 0) return this.ending();
      const next = count < most && (count % 1024 > 0 || request.pause()) ? this.chosen(successors) : undefined;
      if (!next) return { ending: "limit", message: `The run stops after ${count} steps, at time ${this.time}` };
      if (this.time + next.ticks > until) return { ending: "horizon", message: `The run reaches time ${until}` };
      const failure = next.step?.failure;
      if (failure && !failure.isCover)
        return { ending: "fault", message: `${headingOf(failure)} fails at time ${this.time}`, span: failure.span };
      if (request.step) request.step(this.shown(next));
      else request.print(`${next.label}\n`);
      this.now = next;
      if (next.step) this.sample(next.step.writes);
    }
  }

  /** Without a seed, the leftmost action goes first, and time passes last. */
  private chosen(successors: readonly Successor[]): Successor | undefined {
    const { choose } = this.request;
    if (successors.length === 1) return successors[0];
    if (choose) return successors[choose(successors.map((each) => this.shown(each))) ?? -1];
    return successors[this.random?.below(successors.length) ?? 0];
  }

  private shown({ label, step }: Successor): SimulatedStep {
    const effects = Array.from(step?.writes ?? [], ([{ name }, value]) => `${name} = ${valueText(value)}`);
    const text = step ? headingOf(step.source) : "time passes";
    return { time: this.time, actor: label, text, span: (step?.source ?? this.top).span, effects };
  }

  private sample(values: Valuation): void {
    if (!this.probe) return;
    for (const [track, variable] of this.variables.entries()) {
      const value = values.get(variable);
      if (values.has(variable)) this.probe.sample(this.time, track, value === undefined ? "x".repeat(32) : value >>> 0);
    }
  }

  private ending(): SimulationOutcome {
    const { now, time } = this;
    if (now.term === DONE) return { ending: "finished", message: `The term terminates at time ${time}` };
    if (!isDeadlock(now)) return { ending: "finished", message: `Nothing more happens after time ${time}` };
    const details = unfinished(now.term).map((term) => `  line ${positionOf(term.span).line}: ${textOf(term)}`);
    return { ending: "deadlock", message: `Deadlock at time ${time}`, details };
  }
}
