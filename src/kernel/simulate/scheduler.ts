/**
 * Runs the regions of a simulation. By default, active processes run in the order in which they were woken, and those
 * woken by one change in the order of the design.
 */
import type { Design, Node, Region } from "../design.ts";
import { file, isYield, regionOf, type Waiter, type WaitNode, waitersOf } from "../nodes.ts";
import { Agenda } from "./agenda.ts";
import type { Commit, Compiled } from "./compile.ts";

const NOWHERE = -1;
const SLICE = 4096;

/** A time-out or a notification counts only if its ticket is still that of its process or event. */
type Due =
  | { readonly kind: "process" | "event"; readonly index: number; readonly ticket: number }
  | { readonly kind: "stores"; readonly list: readonly unknown[] };

export abstract class Scheduler {
  now = 0;
  /** For each process, the node at which it waits. */
  readonly waiting: Int32Array;
  /** Entries past the count are stale. */
  deferred: unknown[] = [];
  deferredCount = 0;
  /** Whether deferred stores have been made, and are now to wake those who wait. */
  looks = false;
  /** Counts down with each process that runs and each round of a loop. */
  fuel = SLICE;
  protected running = 0;
  protected code!: Compiled;
  /** For each process, the node at which it is ready. */
  protected readonly ready: Int32Array;
  private readonly active: number[] = [];
  private activeFrom = 0;
  private activeEnd = 0;
  private readonly regions = { first: [], inactive: [], update: [], observed: [], postponed: [] } as Record<
    Exclude<Region, "active">,
    number[]
  >;
  private readonly agenda = new Agenda<Due>();
  /** What a delay of zero has put off. */
  private readonly zeros: Due[] = [];
  private readonly deltas: Due[] = [];
  private readonly tickets: Float64Array;
  private readonly events: { ticket: number; due: number; readonly waiters: readonly Waiter[] }[];
  private readonly missing: Set<unknown>[] = [];

  constructor(protected readonly design: Design) {
    const { length } = design.processes;
    this.waiting = new Int32Array(length).fill(NOWHERE);
    this.ready = new Int32Array(length).fill(NOWHERE);
    this.tickets = new Float64Array(length);
    const waiters = new Map<unknown, Waiter[]>();
    for (const waiter of waitersOf(design)) {
      const { triggers = [], all = [] } = waiter.wait;
      const events = triggers.flatMap((trigger) => (trigger.kind === "event" ? [trigger.event] : []));
      for (const event of new Set([...events, ...all])) file(waiters, event, waiter);
    }
    this.events = design.events.map((event) => ({ ticket: 0, due: Infinity, waiters: waiters.get(event) ?? [] }));
  }

  /** Which of so many active processes is next. `nth` names them. */
  protected abstract readonly pick?: (count: number, nth: (index: number) => number) => number;
  protected abstract settled(): void;
  /** Called when the fuel has run out, with the node that closes a loop, if it was that. */
  protected abstract pause(work: number, node?: Node): void;

  /** Tells whether the run is over, and has not just reached the horizon. */
  protected runUntil(horizon: number): boolean {
    for (const [process, { start }] of this.design.processes.entries()) {
      if (start === "armed") this.wait(process, 0, -1);
      else if (start !== "dormant") this.makeReady(process, 0, start);
    }
    for (;;) {
      this.code.beginStep();
      this.deliver(this.takeDue());
      do this.settle();
      while (this.nextTime() === Infinity && this.endIdleWaits());
      this.settled();
      this.code.endStep();
      const time = this.nextTime();
      if (time > horizon || time === Infinity) return time === Infinity;
      this.now = time;
    }
  }

  private settle(): void {
    const { regions } = this;
    for (;;) {
      if (regions.first.length > 0) this.pass(regions.first);
      else if (this.activeFrom < this.activeEnd) this.runActive();
      else if (regions.inactive.length > 0 || this.zeros.length > 0) {
        this.deliver(this.zeros);
        for (const process of regions.inactive.splice(0)) this.active[this.activeEnd++] = process;
      } else if (this.deferredCount > 0 || regions.update.length > 0 || this.deltas.length > 0) this.update();
      else if (regions.observed.length > 0) this.pass(regions.observed);
      else if (regions.postponed.length > 0) this.pass(regions.postponed);
      else return;
    }
  }

  private runActive(): void {
    const { active, activeFrom } = this;
    if (this.pick && this.activeEnd - activeFrom > 1) {
      const at = activeFrom + this.pick(this.activeEnd - activeFrom, (index) => active[activeFrom + index]!);
      [active[at], active[activeFrom]] = [active[activeFrom]!, active[at]!];
    }
    if (++this.activeFrom === this.activeEnd) this.activeFrom = this.activeEnd = 0;
    this.resume(active[activeFrom]!);
  }

  private pass(ready: number[]): void {
    for (let last = -1; ; ) {
      let best = -1;
      for (let at = 0; at < ready.length; at++)
        if (ready[at]! > last && (best < 0 || ready[at]! < ready[best]!)) best = at;
      if (best < 0) return;
      last = ready[best]!;
      ready[best] = ready[ready.length - 1]!;
      ready.pop();
      this.resume(last);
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
    if (this.regions.update.length > 0) this.pass(this.regions.update);
    this.commit();
    if (this.design.standard === "systemc") {
      this.looks = true;
      this.commit();
      this.looks = false;
    }
    this.deferredCount = 0;
    this.deliver(this.deltas);
  }

  private commit(): void {
    const { deferred, deferredCount } = this;
    for (let at = 0; at < deferredCount; ) at = (deferred[at] as Commit)(deferred, at + 1);
  }

  private isStale(due: Due): boolean {
    if (due.kind === "stores") return false;
    return due.ticket !== (due.kind === "event" ? this.events[due.index]!.ticket : this.tickets[due.index]);
  }

  private nextTime(): number {
    const { agenda } = this;
    while (agenda.next && this.isStale(agenda.next)) agenda.take();
    return agenda.nextTime;
  }

  private takeDue(): Due[] {
    const dues: Due[] = [];
    while (this.agenda.nextTime === this.now) dues.push(this.agenda.take());
    return dues;
  }

  /** Empties the list. */
  private deliver(dues: Due[]): void {
    if (dues.length === 0) return;
    for (const due of dues) if (due.kind === "event" && !this.isStale(due)) this.notify(due.index, -1);
    for (const due of dues) {
      if (due.kind === "stores") this.defer(0, due.list);
      else if (due.kind === "process" && !this.isStale(due)) this.wake(due.index, true);
    }
    dues.length = 0;
  }

  private endIdleWaits(): boolean {
    const idle = this.waiters().filter(({ wait }) => wait.orIdle);
    for (const { process } of idle) this.wake(process);
    return idle.length > 0;
  }

  protected waiters(): Waiter[] {
    return [...this.waiting].flatMap((at, process) => (at < 0 ? [] : { process, at, wait: this.waitOf(process) }));
  }

  private waitOf(process: number): WaitNode {
    return this.design.processes[process]!.nodes[this.waiting[process]!] as WaitNode;
  }

  private makeReady(process: number, at: number, region: Region): void {
    this.waiting[process] = NOWHERE;
    this.ready[process] = at;
    this.tickets[process]!++;
    if (region === "active") this.active[this.activeEnd++] = process;
    else this.regions[region].push(process);
  }

  // The compiled code calls what follows. A delay that is absent is -1.

  wait(process: number, at: number, delay: number): void {
    this.waiting[process] = at;
    const wait = this.waitOf(process);
    if (wait.all) this.missing[process] = new Set(wait.all);
    if (delay < 0) {
      if (isYield(wait)) this.wake(process);
      return;
    }
    const due = { kind: "process", index: process, ticket: this.tickets[process]! } as const;
    if (delay > 0) this.agenda.add(this.now + delay, due);
    else (this.design.standard === "verilog" ? this.zeros : this.deltas).push(due);
  }

  wake(process: number, hasTimedOut = false): void {
    const wait = this.waitOf(process);
    this.makeReady(process, hasTimedOut ? (wait.timedOut ?? wait.next) : wait.next, regionOf(wait));
  }

  notify(index: number, delay: number): void {
    const event = this.events[index]!;
    if (delay >= 0 && event.due <= this.now + delay) return;
    this.cancel(index);
    if (delay >= 0) {
      event.due = this.now + delay;
      const due = { kind: "event", index, ticket: event.ticket } as const;
      if (delay > 0) this.agenda.add(event.due, due);
      else this.deltas.push(due);
      return;
    }
    const own = this.design.events[index];
    for (const { process, at, wait } of event.waiters) {
      if (this.waiting[process] !== at) continue;
      const completes = wait.all && this.missing[process]!.delete(own) && this.missing[process]!.size === 0;
      if (completes || !wait.all || wait.triggers?.some((each) => each.kind === "event" && each.event === own))
        this.wake(process);
    }
  }

  cancel(index: number): void {
    this.events[index]!.ticket++;
    this.events[index]!.due = Infinity;
  }

  defer(delay: number, list: readonly unknown[]): void {
    if (delay > 0) this.agenda.add(this.now + delay, { kind: "stores", list });
    else for (const item of list) this.deferred[this.deferredCount++] = item;
  }

  divert(process: number, to: number): void {
    if (this.ready[process] !== NOWHERE) {
      const queued = this.active.slice(this.activeFrom, this.activeEnd).indexOf(process);
      if (queued >= 0) this.active.copyWithin(this.activeFrom + queued, this.activeFrom + queued + 1, this.activeEnd--);
      for (const list of Object.values(this.regions)) if (list.includes(process)) list.splice(list.indexOf(process), 1);
    }
    this.makeReady(process, to, "active");
  }

  refuel(node?: Node): void {
    this.fuel = SLICE;
    this.pause(SLICE, node);
  }
}
