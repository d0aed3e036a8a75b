/** One run of a program: `sc_main`, and the processes whenever it calls `sc_start`. */
import type { Span } from "../../../source/span.ts";
import type { Func, Program, Variable } from "../cpp/core.ts";
import { Misuse } from "../library/pure.ts";
import { load } from "../machine/access.ts";
import { dispatched, Routine, type Surroundings } from "../machine/compile.ts";
import { FAULTS, Fault, Refusal } from "../machine/faults.ts";
import { Slot, Texts, type Value } from "../machine/memory.ts";
import { Structure, type Trigger } from "../machine/structure.ts";
import { Thread } from "../machine/thread.ts";
import { intrinsicsOf } from "./intrinsics.ts";
import { Scheduler, Task } from "./scheduler.ts";
import { Traces } from "./traces.ts";

const SLICE = 50_000;
/** Without a wait. */
const MAX_STEPS = 100_000_000;
/** At one time. */
const MAX_DELTAS = 1_000_000;

/** Who watches a run and makes its choices. */
export interface Observer {
  /** Each character is a byte. */
  write(text: string, toError: boolean): void;
  /** Of an error after which a compiled program would go on. */
  complain(message: string, span: Span | undefined): void;
  rand(span: Span | undefined): bigint;
  srand(seed: bigint): void;
  /** Called often. These three may throw a `Halt`. */
  breathe(): void;
  running?(task: Task): void;
  /** All has settled, and time is about to move on to this. */
  advancing?(time: bigint): void;
  readonly choose?: (tasks: readonly Task[]) => Task;
  /** For `sc_create_vcd_trace_file`. */
  readonly dump?: ConstructorParameters<typeof Traces>[0];
}

/** Ends a run from within. */
export class Halt extends Error {
  constructor(readonly reason: "exit" | "horizon" | "limit") {
    super(reason);
  }
}

export class Run {
  readonly structure = new Structure();
  readonly scheduler = new Scheduler();
  readonly texts = new Texts();
  readonly globals = new Map<Variable, Slot>();
  readonly main = new Thread();
  readonly traces: Traces;
  readonly tasks: Task[] = [];
  /** The channels that want an update, and the function of each. */
  readonly updates = new Map<Slot, Func>();
  /** The process that is running. */
  task: Task | undefined;
  /** Set while `sc_main` is in `sc_start`. */
  request: { readonly duration?: bigint } | undefined;
  hasStarted = false;
  isStopped = false;
  /** Whether the last `sc_start` had no limit, and ran out of events. */
  hasStarved = false;
  deltaCount = 0n;
  private thread = this.main;
  private deltasNow = 0;
  private readonly updater = new Thread();
  private readonly routines = new Map<Func, Routine>();
  private readonly surroundings: Surroundings;

  constructor(
    readonly program: Program,
    readonly observer: Observer,
  ) {
    this.traces = new Traces(observer.dump, this.structure);
    this.surroundings = {
      texts: this.texts,
      complain: (message) => observer.complain(message, this.span),
      global: (variable) => this.global(variable),
      intrinsic: intrinsicsOf(this),
    };
  }

  get span(): Span | undefined {
    return this.thread.span ?? this.task?.process.span;
  }

  global(variable: Variable): Slot {
    const { type, name, span } = variable;
    if (!this.globals.has(variable)) this.globals.set(variable, new Slot(type, { name, span, kind: "global" }, true));
    return this.globals.get(variable)!;
  }

  /** Runs until the first `sc_start`, and makes the processes ready; or to the end, if there is none. */
  elaborate(): void {
    this.call(this.main, this.program.start, []);
    if (this.program.main) this.call(this.main, this.program.main, []);
    if (!this.request) return;
    this.hasStarted = true;
    this.update();
    for (const process of this.structure.processes) this.tasks.push(new Task(process));
    for (const task of this.tasks) this.scheduler.admit(task);
    this.scheduler.deliverDeltas();
  }

  /** From where `elaborate` has left it to the end. */
  finish(): void {
    while (this.request) {
      this.simulate(this.request.duration);
      if (this.isStopped) this.announceStop();
      this.request = undefined;
      this.task = undefined;
      this.drive(this.main);
    }
  }

  start(duration: bigint | undefined): void {
    if (this.thread !== this.main) throw new Fault(FAULTS.nestedStart);
    if (this.isStopped) throw new Fault(FAULTS.restart);
    this.request = { duration };
    this.main.pause();
  }

  stop(): void {
    if (!this.isStopped && this.thread === this.main) this.announceStop();
    this.isStopped = true;
  }

  wait(trigger: Trigger): void {
    const { task } = this;
    if (!task || task.process.kind === "method") throw new Fault(FAULTS.wait);
    this.scheduler.suspend(task, trigger);
    task.thread.pause();
  }

  private announceStop(): void {
    this.observer.write("\nInfo: /OSCI/SystemC: Simulation stopped by user.\n", false);
  }

  private simulate(duration: bigint | undefined): void {
    const { scheduler } = this;
    const until = duration === undefined ? undefined : scheduler.now + duration;
    this.hasStarved = false;
    do {
      do this.delta();
      while (scheduler.isBusy && !this.isStopped && duration !== 0n);
      if (this.isStopped || duration === 0n) return;
      const next = scheduler.nextTime();
      const time = until !== undefined && (next === undefined || next > until) ? until : next;
      this.hasStarved = time === undefined;
      this.traces.sample(scheduler.now);
      if (time === undefined) return;
      this.observer.advancing?.(time);
      this.deltasNow = 0;
      scheduler.advanceTo(time);
    } while (scheduler.now !== until);
  }

  private delta(): void {
    const { scheduler, observer } = this;
    const isEmpty = !scheduler.isBusy;
    if (++this.deltasNow > MAX_DELTAS && !isEmpty) {
      const { name, span } = scheduler.next()!.process;
      throw new Fault(
        `time does not advance: ${name} still runs after ${MAX_DELTAS.toLocaleString("en")} delta cycles`,
        span,
      );
    }
    for (let count = 0; scheduler.isBusy; count++) {
      const task = observer.choose ? scheduler.pick(observer.choose)! : scheduler.next()!;
      if (count > MAX_DELTAS + this.tasks.length)
        throw new Fault(`time does not advance: ${task.process.name} is woken again and again`, task.process.span);
      this.activate(task);
    }
    this.task = undefined;
    this.update();
    if (!isEmpty) this.deltaCount++;
    if (!this.isStopped) scheduler.deliverDeltas();
  }

  private activate(task: Task): void {
    const { process, thread } = task;
    this.task = task;
    this.observer.running?.(task);
    task.state = "running";
    if (task.mustRestart || process.resets.some(({ current, level }) => load(current) === level))
      while (!thread.hasEnded) thread.leave();
    task.mustRestart = false;
    task.trigger = undefined;
    if (thread.hasEnded) this.call(thread, dispatched(process.function, process.module), [process.module]);
    else this.drive(thread);
    if (process.kind === "method") this.scheduler.suspend(task, task.trigger);
    else if (thread.hasEnded) task.state = "ended";
  }

  private update(): void {
    if (this.updates.size === 0) return;
    const updates = [...this.updates].reverse();
    this.updates.clear();
    for (const [channel, func] of updates) this.call(this.updater, dispatched(func, channel), [channel]);
  }

  private routineOf(func: Func): Routine {
    let routine = this.routines.get(func);
    if (!routine) {
      routine = new Routine(func, this.surroundings, (callee) => this.routineOf(callee));
      this.routines.set(func, routine);
    }
    return routine;
  }

  private call(thread: Thread, func: Func, values: readonly Value[]): void {
    thread.enter(this.routineOf(func), values);
    this.drive(thread);
  }

  private drive(thread: Thread): void {
    this.thread = thread;
    try {
      for (let steps = SLICE; !thread.run(SLICE); steps += SLICE) {
        this.observer.breathe();
        if (steps >= MAX_STEPS) throw this.endless();
      }
    } catch (error) {
      const located = error instanceof Misuse ? new Fault(error.message) : error;
      if (located instanceof Fault || located instanceof Refusal) located.span ??= this.span;
      throw located;
    }
  }

  private endless(): Fault {
    const steps = `${MAX_STEPS.toLocaleString("en")} steps`;
    if (this.task) return new Fault(`${this.task.process.name} has neither waited nor ended after ${steps}`);
    return new Fault(`${this.hasStarted ? "sc_main" : "elaboration"} has not ended after ${steps}`);
  }
}
