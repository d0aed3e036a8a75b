/** A simulation, as the command line and the library ask for it. */
import { Random } from "../../../kernel/random.ts";
import { ticksOf } from "../../../kernel/time.ts";
import type { SimulatedStep, SimulationOutcome, SimulationRequest, Simulator } from "../../../model/simulator.ts";
import type { Span } from "../../../source/span.ts";
import type { Program } from "../cpp/core.ts";
import { writeTime } from "../library/numerals.ts";
import { originOf } from "../lower/origins.ts";
import { isSignal, leavesOf } from "../lower/signals.ts";
import { Fault, Refusal } from "../machine/faults.ts";
import { bytesOf, decoded } from "../machine/reports.ts";
import { Rand } from "./rand.ts";
import { Halt, type Observer, Run } from "./run.ts";
import type { Task } from "./scheduler.ts";

const MAX_REMARKS = 100;
/** Activations of processes between two looks at the outside world. */
const BREATH = 2000;

/** `until` is a time, in nanoseconds unless it has a unit. */
export function simulatorOf(program: Program, until: string | undefined): Simulator {
  return (request) => new Simulation(program, request, until).outcome();
}

class Simulation implements Observer {
  readonly choose?: Observer["choose"];
  readonly dump: Observer["dump"];
  private readonly run: Run;
  private readonly generator: Rand;
  private readonly decoder = new TextDecoder();
  private readonly remarks = new Set<string>();
  private errorLine = "";
  private steps = 0;

  constructor(
    program: Program,
    private readonly request: SimulationRequest,
    private readonly until: string | undefined,
  ) {
    const { seed } = request;
    const random = new Random(seed ?? 0);
    this.generator = new Rand(seed);
    if (request.choose) this.choose = (tasks) => this.ask(tasks);
    else if (seed !== undefined) this.choose = (tasks) => tasks[random.below(tasks.length)]!;
    this.dump = (path, recording) => request.dump(decoded(path), recording);
    this.run = new Run(program, this);
  }

  outcome(): SimulationOutcome {
    const { run } = this;
    try {
      run.elaborate();
      if (this.request.record) this.recordSignals(this.request.record);
      run.finish();
      return this.ending();
    } catch (error) {
      if (error instanceof Fault || error instanceof Refusal)
        return { ending: "fault", message: `Error at ${this.time}: ${decoded(error.message)}`, span: error.span };
      if (!(error instanceof Halt)) throw error;
      return error.reason === "exit"
        ? this.ending()
        : { ending: error.reason, message: `The run is stopped at ${this.time}` };
    } finally {
      run.traces.closeAll(run.scheduler.now);
      if (this.errorLine) this.write("\n", true);
    }
  }

  private ending(): SimulationOutcome {
    const { hasStarved, tasks } = this.run;
    const stuck = hasStarved
      ? tasks.filter(({ state, thread }) => state === "waiting" && !thread.hasEnded && !thread.isInEndlessLoop)
      : [];
    if (stuck.length === 0) return { ending: "finished", message: `The run ends at ${this.time}` };
    const details = stuck.map(({ process, thread }) => `${process.name} waits at ${originOf(thread.span)?.text}`);
    return { ending: "deadlock", message: `Deadlock at ${this.time}`, span: stuck[0]!.thread.span, details };
  }

  private get time(): string {
    return writeTime(this.run.scheduler.now * this.run.structure.resolution);
  }

  private recordSignals(record: NonNullable<SimulationRequest["record"]>): void {
    const { traces, structure } = this.run;
    const handle = traces.open(record);
    for (const signal of [...structure.objects.keys()].filter(isSignal)) {
      const leaves = leavesOf(signal.member("current")!);
      for (const value of leaves) {
        const { type, parent } = value;
        const unknown =
          parent?.type.kind === "class" && parent.type.class.library ? parent.member("unknown") : undefined;
        if (value === unknown || (type.kind !== "integer" && type.kind !== "double")) continue;
        traces.add(handle, {
          name: structure.nameOf(value),
          width: type.kind === "integer" ? type.width : 64,
          value,
          unknown,
        });
      }
    }
  }

  private stepOf({ process, thread }: Task): SimulatedStep {
    return { time: this.time, actor: process.name, ...originOf(thread.span ?? process.span)! };
  }

  private ask(tasks: readonly Task[]): Task {
    const choice = tasks.length === 1 ? 0 : this.request.choose!(tasks.map((task) => this.stepOf(task)));
    if (choice === undefined) throw new Halt("limit");
    return tasks[choice]!;
  }

  write(text: string, toError: boolean): void {
    if (toError) {
      const lines = (this.errorLine + text).split("\n");
      this.errorLine = lines.pop()!;
      for (const line of lines) this.request.remark(decoded(line));
    } else this.request.print(/[^\0-\x7f]/.test(text) ? this.decoder.decode(bytesOf(text), { stream: true }) : text);
  }

  complain(message: string, span: Span | undefined): void {
    const key = `${span?.file.path} ${span?.start}`;
    if (this.remarks.has(key) || this.remarks.size === MAX_REMARKS) return;
    this.remarks.add(key);
    this.request.remark(`${message}, at ${this.time}`, span);
  }

  rand(): bigint {
    return BigInt(this.generator.next());
  }

  srand(seed: bigint): void {
    this.generator.seed(Number(BigInt.asIntN(32, seed)));
  }

  breathe(): void {
    if (!this.request.pause()) throw new Halt("limit");
  }

  running(task: Task): void {
    if (++this.steps > (this.request.steps ?? Infinity)) throw new Halt("limit");
    if (this.steps % BREATH === 0) this.breathe();
    if (!task.process.function.library) this.request.step?.(this.stepOf(task));
  }

  advancing(time: bigint): void {
    if (this.until === undefined) return;
    const horizon = BigInt(ticksOf(this.until, this.run.structure.tick, -9) ?? 0);
    if (time <= horizon) return;
    this.run.scheduler.now = horizon;
    throw new Halt("horizon");
  }
}
