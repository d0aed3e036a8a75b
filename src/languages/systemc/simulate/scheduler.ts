/**
 * Events, and who is ready to run (IEEE 1666, 4.2 and 5.10). The standard leaves the order open. The default one here
 * is that which programs show under Accellera's kernel, so that they print the same.
 */
import type { Slot } from "../machine/memory.ts";
import type { Process, Trigger } from "../machine/structure.ts";
import { Thread } from "../machine/thread.ts";
import { Agenda } from "./agenda.ts";

export class Event {
  /** Methods, and threads. */
  readonly sensitive: readonly [Task[], Task[]] = [[], []];
  readonly waiting: readonly [Task[], Task[]] = [[], []];
  /** Tasks that it resets. */
  readonly resets: Task[] = [];
  /** Its place among the delta notifications. */
  delta = -1;
  timed: Timed | undefined;
  firedIn = -1;

  constructor(readonly slot?: Slot) {}
}

interface Timed {
  readonly time: bigint;
  readonly event: Event;
}

export class Task {
  readonly thread = new Thread();
  readonly timeout = new Event();
  readonly side: 0 | 1;
  state: "waiting" | "ready" | "running" | "ended" = "waiting";
  /** Absent for static sensitivity. */
  awaited: Event[] | undefined;
  all = false;
  /** What a running method has asked for. */
  trigger: Trigger | undefined;
  mustRestart = false;

  constructor(readonly process: Process) {
    this.side = process.kind === "method" ? 0 : 1;
  }
}

export class Scheduler {
  now = 0n;
  /** How many phases of notification there have been. */
  phase = 0;
  readonly agenda = new Agenda<Timed>();
  readonly events = new Map<Slot, Event>();
  private deltas: Event[] = [];
  private readonly ready: [Task[], Task[]] = [[], []];
  /** Those of one side that were ready when its turn began, the next one last. */
  private turn: Task[] = [];
  private side: 0 | 1 = 1;

  event(slot: Slot): Event {
    let event = this.events.get(slot);
    if (!event) {
      event = new Event(slot);
      this.events.set(slot, event);
    }
    return event;
  }

  admit(task: Task): void {
    for (const slot of task.process.sensitivity) this.event(slot).sensitive[task.side].push(task);
    for (const { wake } of task.process.resets) if (wake) this.event(wake).resets.push(task);
    if (task.process.initialised) this.wake(task);
  }

  get isBusy(): boolean {
    return this.turn.length + this.ready[0].length + this.ready[1].length > 0;
  }

  get hasDeltas(): boolean {
    return this.deltas.length > 0;
  }

  /** All methods that are ready, then all threads, and round again. */
  next(): Task | undefined {
    if (!this.isBusy) return undefined;
    while (this.turn.length === 0) {
      this.side = this.side === 0 ? 1 : 0;
      this.turn = this.ready[this.side].reverse();
      this.ready[this.side] = [];
    }
    return this.turn.pop();
  }

  /** The one that `choose` picks, in place of the default. */
  pick(choose: (tasks: readonly Task[]) => Task): Task | undefined {
    if (!this.isBusy) return undefined;
    const task = choose(this.ready.flat());
    this.ready[task.side].splice(this.ready[task.side].indexOf(task), 1);
    return task;
  }

  suspend(task: Task, trigger: Trigger | undefined): void {
    task.state = "waiting";
    if (!trigger || (trigger.events.length === 0 && trigger.time === undefined)) return;
    task.all = trigger.all;
    task.awaited = [...new Set(trigger.events)].map((slot) => this.event(slot));
    for (const event of task.awaited) event.waiting[task.side].push(task);
    if (trigger.time === undefined) return;
    this.notifyAfter(task.timeout, trigger.time);
    task.timeout.waiting[task.side].push(task);
  }

  notify(event: Event): void {
    this.cancel(event);
    this.fire(event);
  }

  notifyAfter(event: Event, delay: bigint): void {
    if (event.delta >= 0) return;
    const time = this.now + delay;
    if (delay === 0n) {
      event.timed = undefined;
      event.delta = this.deltas.push(event) - 1;
    } else if (!event.timed || time < event.timed.time) {
      event.timed = { time, event };
      this.agenda.add(event.timed);
    }
  }

  cancel(event: Event): void {
    event.timed = undefined;
    if (event.delta < 0) return;
    const last = this.deltas.pop()!;
    if (last !== event) {
      this.deltas[event.delta] = last;
      last.delta = event.delta;
    }
    event.delta = -1;
  }

  deliverDeltas(): void {
    const { deltas } = this;
    this.deltas = [];
    this.beginPhase();
    for (const event of deltas) event.delta = -1;
    for (let at = deltas.length - 1; at >= 0; at--) this.fire(deltas[at]!);
  }

  /** Of the earliest timed notification. */
  nextTime(): bigint | undefined {
    const { agenda } = this;
    while (agenda.first && agenda.first.event.timed !== agenda.first) agenda.take();
    return agenda.first?.time;
  }

  advanceTo(time: bigint): void {
    const { agenda } = this;
    this.now = time;
    this.beginPhase();
    while (agenda.first?.time === time) {
      const timed = agenda.take();
      if (timed.event.timed !== timed) continue;
      timed.event.timed = undefined;
      this.fire(timed.event);
    }
  }

  private beginPhase(): void {
    this.phase++;
    this.side = 1;
  }

  private fire(event: Event): void {
    event.firedIn = this.phase;
    for (const task of event.resets) {
      if (task.state !== "waiting") continue;
      task.mustRestart = true;
      this.wake(task);
      const ready = this.ready[task.side];
      ready.unshift(ready.pop()!);
    }
    for (const side of [0, 1] as const) {
      const sensitive = event.sensitive[side];
      for (let at = sensitive.length - 1; at >= 0; at--)
        if (sensitive[at]!.state === "waiting" && !sensitive[at]!.awaited) this.wake(sensitive[at]!);
      const waiting = event.waiting[side];
      while (waiting.length > 0) this.tell(waiting[0]!, event);
    }
  }

  private tell(task: Task, event: Event): void {
    if (task.all && event !== task.timeout && task.awaited!.length > 1) {
      remove(task.awaited!, event);
      remove(event.waiting[task.side], task);
    } else this.wake(task);
  }

  private wake(task: Task): void {
    if (task.awaited) {
      for (const event of task.awaited) remove(event.waiting[task.side], task);
      remove(task.timeout.waiting[task.side], task);
      this.cancel(task.timeout);
      task.awaited = undefined;
    }
    task.state = "ready";
    this.ready[task.side].push(task);
  }
}

/** The last item takes its place. */
function remove<Item>(items: Item[], item: Item): void {
  const at = items.indexOf(item);
  if (at < 0) return;
  items[at] = items.at(-1)!;
  items.pop();
}
