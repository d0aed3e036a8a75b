/** One run of a program: chooses among the actions, lets time pass when none is urgent, and says how it ends. */
import type { SimulatedStep, SimulationOutcome, SimulationRequest } from "../../../model/simulator.ts";
import type { Span } from "../../../source/span.ts";
import type { Program } from "../program.ts";
import type { Action } from "./actions.ts";
import { EquationFault } from "./continuous.ts";
import { Fault, showNumber } from "./data.ts";
import { abridged, quote, stepOf, waitingIn } from "./describe.ts";
import type { Offer } from "./location.ts";
import { Machine, type Option } from "./machine.ts";
import { Meter } from "./meter.ts";
import { Recorder } from "./recorder.ts";
import { Timekeeper } from "./timekeeper.ts";

/** A run that only a horizon would end stops after so many actions at one instant. */
const MOST_AT_ONCE = 10_000_000;

type Choice = Option | "wait" | "end";

export class Run {
  readonly meter: Meter;
  private readonly machine: Machine;
  private readonly recorder: Recorder | undefined;
  private readonly timekeeper: Timekeeper;
  private readonly mostSteps: number;
  private steps = 0;
  /** How many steps had been taken when time last passed. */
  private stepsBefore = 0;
  private outcome: SimulationOutcome | undefined = undefined;

  /** `horizon` may be infinite. Runs with one seed and different streams are independent. */
  constructor(
    private readonly program: Program,
    private readonly request: SimulationRequest,
    private readonly horizon: number,
    seed: number,
    stream: number,
  ) {
    this.machine = new Machine(program);
    const { store, compiler } = this.machine;
    store.random.reseed(seed, stream);
    if (request.record || request.step) store.written = new Set();
    this.mostSteps = request.steps ?? Infinity;
    this.meter = new Meter(program.measures, program.channels, compiler, request.warmup ?? 0, horizon);
    this.recorder = request.record && new Recorder(program, this.machine, request.record);
    this.timekeeper = new Timekeeper(this.machine, this.meter, this.recorder, horizon, () => request.pause());
  }

  get time(): number {
    return this.machine.store.clock.value;
  }

  toEnd(): SimulationOutcome {
    try {
      this.start();
      while (!this.outcome) this.advance();
      return this.outcome;
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      const details = error instanceof EquationFault ? abridged(error.spans.map(quote)) : undefined;
      return {
        ending: "fault",
        message: `At time ${showNumber(this.time)}, ${error.message}`,
        span: error.span,
        details,
      };
    } finally {
      this.recorder?.end(this.time);
    }
  }

  private start(): void {
    this.machine.start();
    const broken = this.machine.broken();
    if (broken) throw new Fault("the initial state is inconsistent: this does not hold", broken);
    this.recorder?.sampleAll();
    this.machine.store.written?.clear();
  }

  private advance(): void {
    const { machine } = this;
    const { agenda } = machine;
    const isPlain = agenda.lazy === 0 && agenda.unfinished > 0 && !machine.hasInvariants && !this.request.choose;
    if (!isPlain || !this.advancePlainly()) this.deliberate();
  }

  /** The usual case, without a list of all options. Says whether it has done anything. */
  private advancePlainly(): boolean {
    const { agenda, store } = this.machine;
    const { random } = store;
    const { ready, matched } = agenda;
    const count = ready.size + matched.size;
    if (count === 0) {
      if (agenda.urgent > 0) return false;
      this.wait(Infinity);
      return true;
    }
    const index = random.below(count);
    if (index < ready.size) return this.take(ready.at(index), undefined);
    const { senders, receivers } = matched.at(index - ready.size);
    const sender = senders.at(random.below(senders.size));
    const receiver = receivers.at(random.below(receivers.size));
    return sender.isParallelTo(receiver) && this.take(sender, receiver);
  }

  private deliberate(): void {
    const { machine } = this;
    const options = machine.options();
    const isStopped = machine.agenda.urgent > 0 || this.timekeeper.barrier || options.some(({ receiver }) => receiver);
    const choices: Choice[] = this.request.choose ? options.filter((option) => this.exists(option)) : [...options];
    if (machine.canEnd()) choices.push("end");
    if (!isStopped && (options.length > 0 || choices.length === 0)) choices.push("wait");
    while (choices.length > 0) {
      const index = this.select(choices);
      const choice = index === undefined ? undefined : choices.splice(index, 1)[0];
      if (choice === undefined) this.end("limit", "The run is stopped");
      else if (choice === "end") this.end("finished", "The model terminates");
      else if (choice === "wait") this.wait(options.length > 0 ? this.someTimeLater() : Infinity);
      else if (!this.take(choice.offer, choice.receiver)) continue;
      return;
    }
    const { barrier } = this.timekeeper;
    const reasons = barrier ? [`time would break ${quote(barrier)}`] : [];
    if (options.length > 0) reasons.push("every action that could be taken would break an invariant");
    this.end("deadlock", "Timelock", [...reasons, ...waitingIn(machine)]);
  }

  private select(choices: readonly Choice[]): number | undefined {
    const { choose } = this.request;
    if (!choose) return this.machine.store.random.below(choices.length);
    if (choices.length === 1 && typeof choices[0] === "string") return 0;
    const { time, program } = this;
    const shown = (choice: Choice): SimulatedStep => {
      if (typeof choice !== "string") return stepOf(choice, time);
      return {
        time: showNumber(time),
        actor: program.name,
        text: choice === "wait" ? "let time pass" : "terminate",
        span: program.span,
      };
    };
    return choose(choices.map(shown));
  }

  /** When to think again about an action that may wait: at the next deadline, or at random before it. */
  private someTimeLater(): number {
    const { agenda, store } = this.machine;
    const { next } = agenda.deadlines;
    if (next === Infinity) return this.time - Math.log(store.random.uniform());
    if (this.request.choose || store.random.below(2) === 0) return next;
    return this.time + (next - this.time) * store.random.uniform();
  }

  private exists({ offer, receiver }: Option): boolean {
    const { machine } = this;
    if (!machine.hasInvariants) return true;
    const undo = machine.snapshot();
    machine.act(offer, receiver);
    machine.settle();
    const broken = machine.broken();
    undo();
    return !broken;
  }

  /** False if the step does not exist. */
  private take(offer: Offer, receiver: Offer | undefined): boolean {
    const { machine, request } = this;
    if (this.isOver(offer.action)) return true;
    const undo = machine.hasInvariants ? machine.snapshot() : undefined;
    const line = offer.line;
    const value = machine.act(offer, receiver);
    if (undo) {
      machine.settle();
      if (machine.broken()) {
        undo();
        return false;
      }
    }
    this.steps++;
    this.timekeeper.noteAction();
    const { written } = machine.store;
    if (written) {
      request.step?.(stepOf({ offer, receiver }, this.time, written));
      this.recorder?.sampleCells(written);
      written.clear();
    }
    if (receiver) this.meter.handshake(line!.channel, this.time);
    else if (value !== undefined) request.print(value as string);
    if (!undo) machine.settle();
    return true;
  }

  /** Ends the run, if it must not take this action. */
  private isOver(action: Action): boolean {
    const { steps } = this;
    if (steps >= this.mostSteps) this.end("limit", `The run is stopped after ${steps.toLocaleString("en")} steps`);
    else if ((steps & 4095) === 4095 && !this.request.pause()) this.end("limit", "The run is stopped");
    else if (this.timekeeper.pilesUp(action)) this.endInZeno(action.process.span);
    else if (steps - this.stepsBefore >= MOST_AT_ONCE && this.horizon < Infinity && this.mostSteps === Infinity) {
      this.end("limit", `Time has not passed in ${MOST_AT_ONCE.toLocaleString("en")} steps, so the run is stopped`);
    }
    return this.outcome !== undefined;
  }

  private wait(wake: number): void {
    const { machine, timekeeper } = this;
    if (machine.agenda.standing.size > 0 && machine.enterWaiting()) return;
    const { written } = machine.store;
    if (written) this.recorder?.sampleCells(written);
    written?.clear();
    const before = this.time;
    const passing = timekeeper.pass(wake);
    this.stepsBefore = this.steps;
    if (passing === "idle") {
      const hint = machine.continuous.system.equations.length > 0 ? ["Give --until to follow the equations"] : [];
      this.end("deadlock", "Deadlock", [...waitingIn(machine), ...hint]);
    } else if (passing === "zeno") this.endInZeno();
    else if (passing === "paused") this.end("limit", "The run is stopped");
    else if (passing === "endless")
      this.end("limit", "No action is in sight, and --until is not given: the run is stopped");
    else if (before === this.horizon) this.end("horizon", "The run reaches its horizon");
  }

  private endInZeno(span?: Span): void {
    const message = `Zeno behaviour at time ${Number(this.time.toPrecision(12))}: events pile up without end`;
    this.outcome = { ending: "fault", message, span };
  }

  private end(ending: SimulationOutcome["ending"], words: string, details?: readonly string[]): void {
    this.outcome = { ending, message: `${words} at time ${showNumber(this.time)}`, details };
  }
}
