/**
 * Runs the regions of a simulation. By default, continuous assignments run before other active processes, each kind in
 * the order in which they were woken, and those woken by one change in the order of the design.
 */
import type { Design, Event, Node, Process, Region } from "../design.ts";
import { eventsOf, file, isYield, regionOf, type Waiter, type WaitNode, waitersOf } from "../nodes.ts";
import { Agenda, type Dated } from "./agenda.ts";
import type { Commit, Compiled } from "./compile.ts";
import { Line } from "./line.ts";

const NOWHERE = -1;
const SLICE = 4096;

/** A time-out or a notification counts only while its arrival is the ticket of its process or event. */
interface Due extends Dated {
  readonly kind: "process" | "event" | "stores";
  readonly index: number;
  readonly stores: readonly unknown[] | undefined;
}

/** What the scheduler needs of a wait, in one shape so that it is quick to read. */
interface Sleep {
  readonly wait: WaitNode;
  readonly next: number;
  readonly timedOut: number;
  readonly line: Line;
  readonly all: readonly Event[] | undefined;
}

export abstract class Scheduler {
  now = 0;
  /** For each process, the node at which it waits. */
  readonly waiting: Int32Array;
  /** Entries past the count are stale. */
  readonly deferred: unknown[] = [];
  deferredCount = 0;
  /** Whether deferred stores have been made, and are now to wake those who wait. */
  looks = false;
  /** Counts down with each process that runs and each round of a loop. */
  fuel = SLICE;
  protected running = 0;
  protected code!: Compiled;
  /** For each process, the node at which it is ready. */
  protected readonly ready: Int32Array;
  /** The ready processes. Only the default order has `wires`. */
  private readonly lines: Record<Region | "wires", Line> = {
    first: new Line(),
    wires: new Line(),
    active: new Line(),
    inactive: new Line(),
    update: new Line(),
    observed: new Line(),
    postponed: new Line(),
  };
  private readonly sleeps: (Sleep | undefined)[][];
  private readonly agenda = new Agenda<Due>();
  private arrivals = 0;
  /** What is delivered as a time step begins, in the inactive region, and after an update. */
  private readonly timely = new Line<Due>();
  private readonly zeros = new Line<Due>();
  private readonly deltas = new Line<Due>();
  private readonly tickets: Float64Array;
  private readonly events: { ticket: number; time: number; readonly waiters: readonly Waiter[] }[];
  private readonly missing: Set<Event>[] = [];

  /** Unless it `picks`, the order is the default. */
  constructor(
    protected readonly design: Design,
    private readonly picks: boolean,
  ) {
    const { processes } = design;
    this.waiting = new Int32Array(processes.length).fill(NOWHERE);
    this.ready = new Int32Array(processes.length).fill(NOWHERE);
    this.tickets = new Float64Array(processes.length);
    const waiters = new Map<Event, Waiter[]>();
    for (const waiter of waitersOf(design)) for (const event of eventsOf(waiter.wait)) file(waiters, event, waiter);
    this.events = design.events.map((event) => ({ ticket: 0, time: Infinity, waiters: waiters.get(event) ?? [] }));
    this.sleeps = processes.map((process) =>
      process.nodes.map((wait) => {
        if (wait.kind !== "wait") return undefined;
        const { next, timedOut = next, all } = wait;
        return { wait, next, timedOut, all, line: this.lineOf(process, regionOf(wait)) };
      }),
    );
  }

  /** The place of the active process that is next. */
  protected abstract pick(active: Line): number;
  protected abstract settled(): void;
  /** Called when the fuel has run out, with the node that closes a loop, if it was that. */
  protected abstract pause(work: number, node?: Node): void;

  /** Tells whether the run is over, and has not just reached the horizon. */
  protected runUntil(horizon: number): boolean {
    for (const [index, process] of this.design.processes.entries()) {
      if (process.start === "armed") this.wait(index, 0, -1);
      else if (process.start !== "dormant") this.makeReady(index, 0, this.lineOf(process, process.start));
    }
    while (this.step()) {
      const { time } = this.agenda.next!;
      if (time > horizon) return false;
      this.now = time;
    }
    return true;
  }

  private lineOf(process: Process, region: Region): Line {
    return this.lines[region === "active" && !this.picks && isWire(process) ? "wires" : region];
  }

  /** Tells whether something is still pending. */
  private step(): boolean {
    const { agenda, code, timely } = this;
    code.beginStep();
    // Most steps begin with one time-out.
    const due = agenda.next?.time === this.now ? agenda.take() : undefined;
    if (due?.kind === "process" && agenda.next?.time !== this.now) this.timeOut(due.index);
    else if (due) {
      for (timely.add(due); agenda.next?.time === this.now; ) timely.add(agenda.take());
      this.deliver(timely);
    }
    do {
      this.settle();
      while (agenda.next !== undefined && this.isStale(agenda.next)) agenda.take();
    } while (agenda.next === undefined && this.endIdleWaits());
    this.settled();
    code.endStep();
    return agenda.next !== undefined;
  }

  private settle(): void {
    const { first, wires, active, inactive, update, observed, postponed } = this.lines;
    for (;;) {
      if (first.length > 0) this.pass(first);
      else if (wires.length > 0) this.resume(wires.take());
      else if (active.length > 0) this.resume(active.take(this.picks && active.length > 1 ? this.pick(active) : 0));
      else if (inactive.length > 0 || this.zeros.length > 0) {
        this.deliver(this.zeros);
        while (inactive.length > 0) active.add(inactive.take());
      } else if (this.deferredCount > 0 || update.length > 0 || this.deltas.length > 0) this.update();
      else if (observed.length > 0) this.pass(observed);
      else if (postponed.length > 0) this.pass(postponed);
      else return;
    }
  }

  private pass(line: Line): void {
    for (let last = -1; ; this.resume(last)) {
      let best = -1;
      for (let at = 0; at < line.length; at++)
        if (line.at(at) > last && (best < 0 || line.at(at) < line.at(best))) best = at;
      if (best < 0) return;
      last = line.take(best);
    }
  }

  private resume(process: number): void {
    const from = this.ready[process]!;
    this.running = process;
    if (--this.fuel < 0) this.refuel();
    this.ready[process] = NOWHERE;
    this.code.processes[process]!(from);
  }

  private update(): void {
    this.code.beginUpdate();
    if (this.lines.update.length > 0) this.pass(this.lines.update);
    this.commit();
    if (this.design.standard === "systemc") {
      this.looks = true;
      this.commit();
      this.looks = false;
    }
    this.deferredCount = 0;
    if (this.deltas.length > 0) this.deliver(this.deltas);
  }

  private commit(): void {
    const { deferred, deferredCount } = this;
    for (let at = 0; at < deferredCount; ) at = (deferred[at] as Commit)(deferred, at + 1);
  }

  private isStale({ kind, index, arrival }: Due): boolean {
    return kind === "process"
      ? this.tickets[index] !== arrival
      : kind === "event" && this.events[index]!.ticket !== arrival;
  }

  /** Empties the line. */
  private deliver(dues: Line<Due>): void {
    for (let at = 0; at < dues.length; at++)
      if (dues.at(at).kind === "event" && !this.isStale(dues.at(at))) this.notify(dues.at(at).index, -1);
    while (dues.length > 0) {
      const due = dues.take();
      if (due.stores) this.defer(0, due.stores);
      else if (due.kind === "process" && !this.isStale(due)) this.timeOut(due.index);
    }
  }

  private timeOut(process: number): void {
    const { timedOut, line } = this.sleepOf(process);
    this.makeReady(process, timedOut, line);
  }

  /** Gives the ticket. `soon` takes what has a delay of zero. */
  private schedule(kind: Due["kind"], index: number, delay: number, soon: Line<Due>, stores?: Due["stores"]): number {
    const due = { time: this.now + delay, arrival: ++this.arrivals, kind, index, stores };
    if (delay > 0) this.agenda.add(due);
    else soon.add(due);
    return due.arrival;
  }

  private endIdleWaits(): boolean {
    const idle = this.waiters().filter(({ wait }) => wait.orIdle);
    for (const { process } of idle) this.wake(process);
    return idle.length > 0;
  }

  protected waiters(): Waiter[] {
    return [...this.waiting].flatMap((at, process) =>
      at < 0 ? [] : { process, at, wait: this.sleepOf(process).wait },
    );
  }

  private sleepOf(process: number): Sleep {
    return this.sleeps[process]![this.waiting[process]!]!;
  }

  private makeReady(process: number, at: number, line: Line): void {
    this.waiting[process] = NOWHERE;
    this.ready[process] = at;
    this.tickets[process] = 0;
    line.add(process);
  }

  // The compiled code calls what follows. A delay that is absent is -1.

  wait(process: number, at: number, delay: number): void {
    this.waiting[process] = at;
    const { wait, all } = this.sleepOf(process);
    if (all) this.missing[process] = new Set(all);
    if (delay >= 0) {
      const soon = this.design.standard === "verilog" ? this.zeros : this.deltas;
      this.tickets[process] = this.schedule("process", process, delay, soon);
    } else if (isYield(wait)) this.wake(process);
  }

  wake(process: number): void {
    const { next, line } = this.sleepOf(process);
    this.makeReady(process, next, line);
  }

  notify(index: number, delay: number): void {
    const event = this.events[index]!;
    if (delay >= 0) {
      if (event.time <= this.now + delay) return;
      event.time = this.now + delay;
      event.ticket = this.schedule("event", index, delay, this.deltas);
      return;
    }
    this.cancel(index);
    const own = this.design.events[index]!;
    for (const { process, at, wait } of event.waiters) {
      if (this.waiting[process] !== at) continue;
      const completes = wait.all && this.missing[process]!.delete(own) && this.missing[process]!.size === 0;
      if (completes || !wait.all || wait.triggers?.some((each) => each.kind === "event" && each.event === own))
        this.wake(process);
    }
  }

  cancel(index: number): void {
    this.events[index]!.ticket = 0;
    this.events[index]!.time = Infinity;
  }

  defer(delay: number, stores: readonly unknown[]): void {
    if (delay > 0) this.schedule("stores", 0, delay, this.deltas, stores);
    else for (const item of stores) this.deferred[this.deferredCount++] = item;
  }

  divert(process: number, to: number): void {
    if (this.ready[process] !== NOWHERE) for (const line of Object.values(this.lines)) line.remove(process);
    this.makeReady(process, to, this.lines.active);
  }

  refuel(node?: Node): void {
    this.fuel = SLICE;
    this.pause(SLICE, node);
  }
}

function isWire({ nodes: [first, second], start }: Process): boolean {
  const loops = second?.kind === "wait" && second.next === 0 && !second.delay;
  return start === "active" && first?.kind === "assign" && first.next === 1 && loops;
}
