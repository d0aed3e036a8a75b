/** One run of a design, and how it ends. */
import type { Probe, Recording, SimulationOutcome, SimulationRequest, Simulator } from "../../model/simulator.ts";
import type { Design, Node, Origin, Run, Wave } from "../design.ts";
import { digitsOf } from "../digits.ts";
import { Random } from "../random.ts";
import { timeScaleOf, timeText } from "../time.ts";
import { compile } from "./compile.ts";
import type { Line } from "./line.ts";
import { Scheduler } from "./scheduler.ts";

/** Runs of processes and rounds of loops in one time step. Past it, the step is taken to be endless. */
const MAX_WORK = 50_000_000;
const MAX_REMARKS = 100;

/** `until` is in ticks. What is due at that very time still happens. */
export function simulatorOf(design: Design, { until = Infinity }: { readonly until?: number } = {}): Simulator {
  return (request) => new Simulation(design, request).finish(until);
}

class Stop {
  constructor(readonly outcome: SimulationOutcome) {}
}

interface Recorder {
  readonly probe: Probe;
  readonly waves: readonly Wave[];
  last: readonly (number | bigint)[];
}

class Simulation extends Scheduler {
  readonly run: Run;
  private readonly random: Random;
  private readonly recorders: Recorder[] = [];
  private hasDumped = false;
  private steps = 0;
  private work = 0;
  private readonly failures: { count: number; first?: Origin } = { count: 0 };
  private traced?: Origin;

  constructor(
    design: Design,
    private readonly request: SimulationRequest,
  ) {
    super(design, request.choose !== undefined || request.seed !== undefined);
    this.run = { seed: request.seed, memory: new Map() };
    this.random = new Random(request.seed ?? 0);
    this.code = compile(design, this, request.step !== undefined);
    if (request.steps !== undefined) this.fuel = 0;
  }

  finish(until: number): SimulationOutcome {
    if (this.request.record) this.record(this.design.waves, this.request.record);
    const outcome = this.outcome(until);
    this.settled();
    for (const { probe } of this.recorders) probe.end(this.now);
    const { count, first } = this.failures;
    if (count === 0 || outcome.ending === "fault") return outcome;
    const message = `${outcome.message}, after ${count} failed assertion${count > 1 ? "s" : ""}`;
    return { ...outcome, ending: "fault", message, span: first?.span };
  }

  private outcome(until: number): SimulationOutcome {
    try {
      if (!this.runUntil(until)) {
        this.now = until;
        return { ending: "horizon", message: `The run stops at ${this.time}` };
      }
    } catch (error) {
      if (error instanceof Stop) return error.outcome;
      throw error;
    }
    const stuck = this.waiters().filter(({ wait }) => wait.mustEnd);
    if (stuck.length === 0) return { ending: "finished", message: `Nothing is left to do at ${this.time}` };
    const details = stuck.map(
      ({ process, wait }) => `${this.design.processes[process]!.name} waits at ${wait.origin?.text ?? "a join"}`,
    );
    return { ending: "deadlock", message: `Deadlock at ${this.time}`, span: stuck[0]!.wait.origin?.span, details };
  }

  private get time(): string {
    return timeText(this.now, this.design.tick);
  }

  private record(waves: readonly Wave[], open: (recording: Recording) => Probe | undefined): void {
    const tracks = waves.map(({ name, value }) => ({ name, kind: "bits" as const, bits: value.width }));
    const probe = open({ time: timeScaleOf(this.design.tick), tracks });
    if (probe) this.recorders.push({ probe, waves, last: [] });
  }

  protected settled(): void {
    this.work = 0;
    if (this.recorders.length > 0) this.sample();
  }

  private sample(): void {
    for (const recorder of this.recorders) {
      const { probe, waves, last } = recorder;
      const values = this.code.waves.get(waves)!();
      for (let track = 0, at = 0; track < waves.length; track++, at += 2)
        if (values[at] !== last[at] || values[at + 1] !== last[at + 1])
          probe.sample(this.now, track, sampleOf(values[at]!, values[at + 1]!, waves[track]!.value.width));
      recorder.last = values;
    }
  }

  protected pause(slice: number, node?: Node): void {
    const { steps } = this.request;
    // Steps are counted exactly only if there is a limit on them.
    if (steps !== undefined) this.fuel = 0;
    this.work += steps === undefined ? slice : 1;
    const mayPause = steps === undefined || ++this.steps % slice === 0;
    if (this.steps > (steps ?? Infinity) || (mayPause && !this.request.pause()))
      throw new Stop({ ending: "limit", message: `The run is stopped at ${this.time}` });
    if (this.work < MAX_WORK) return;
    const { name, span } = this.design.processes[this.running]!;
    const message = `Time stands still at ${this.time}: ${name} is in a zero-delay loop that has not ended`;
    throw new Stop({ ending: "fault", message, span: node?.origin?.span ?? span });
  }

  protected pick(active: Line): number {
    if (!this.request.choose) return this.random.below(active.length);
    const processes = Array.from({ length: active.length }, (_, at) => active.at(at));
    const options = processes.map((process) => {
      const { name, nodes, span } = this.design.processes[process]!;
      return { time: this.now, actor: name, ...(nodes[this.ready[process]!]!.origin ?? { text: "goes on", span }) };
    });
    const choice = this.request.choose(options);
    if (choice === undefined) throw new Stop({ ending: "limit", message: `The run is stopped at ${this.time}` });
    return choice;
  }

  // The compiled code calls what follows.

  print(text: string): void {
    this.request.print(text);
  }

  trace({ origin }: Node): void {
    const actor = this.design.processes[this.running]!.name;
    if (origin !== this.traced) this.request.step!({ time: this.now, actor, ...origin! });
    this.traced = origin;
  }

  choose({ cell, draw }: Extract<Node, { kind: "choose" }>, values: readonly bigint[]): bigint {
    const value = BigInt.asUintN(cell.width + 32, draw ? draw(values, this.run) : this.random.bits(cell.width + 32));
    return values[0] ? value % values[0] : value;
  }

  report(node: Node): void {
    const span = node.origin?.span;
    switch (node.kind) {
      case "finish":
        throw new Stop({ ending: "finished", message: `The run ends at ${this.time}` });
      case "limit":
        throw new Stop({ ending: "fault", message: `The run cannot go on at ${this.time}: ${node.message}`, span });
      case "dump":
        if (!this.hasDumped) this.record(node.waves, (recording) => this.request.dump(node.path, recording));
        this.hasDumped = true;
        break;
      default: {
        const what = node.kind === "check" ? (node.message ?? `${node.property.name} fails`) : "an assumption fails";
        if (node.kind === "check" && node.fatal)
          throw new Stop({ ending: "fault", message: `${what} at ${this.time}`, span });
        this.failures.first ??= node.origin;
        if (this.failures.count++ < MAX_REMARKS) this.request.remark(`${what} at ${this.time}`, span);
      }
    }
  }
}

function sampleOf(value: number | bigint, unknown: number | bigint, width: number): number | bigint | string {
  const unsigned = (bits: number | bigint): number | bigint => (typeof bits === "number" ? bits >>> 0 : bits);
  return unknown ? digitsOf(BigInt(unsigned(value)), BigInt(unsigned(unknown)), width) : unsigned(value);
}
