/** What stores and notifications do to the processes that wait. */
import { equals, resize } from "../../model/bits/derived.ts";
import { and, any, eq, FALSE, not, or, type Term, TRUE, ult } from "../../model/bits/terms.ts";
import { type Bits, bitsStored, bitsWatched } from "../analysis/bits.ts";
import type { Cell, Design, Event, Trigger } from "../design.ts";
import { eventsOf, file, type WaitNode } from "../nodes.ts";
import { read } from "../reads.ts";
import type { Control } from "./control.ts";
import type { Write } from "./graph.ts";
import { holds, type Machinery, mayBeZero, setting, type Timer } from "./machinery.ts";
import { Batch, type Put } from "./writes.ts";

interface Sleeper {
  readonly control: Control;
  readonly wait: WaitNode;
}

/** An event that can be notified ahead. */
interface Alarm extends Timer {
  readonly pending: Cell;
  readonly mayBeDelta: boolean;
}

export class Waking {
  private readonly watchers = new Map<Cell, (Sleeper & { readonly bits: Bits })[]>();
  private readonly listeners = new Map<Event, Sleeper[]>();
  private readonly alarms = new Map<Event, Alarm>();

  /** A process at one of the `eager` waits is woken by any store to what it watches, which saves comparing values. */
  constructor(
    design: Design,
    controls: readonly Control[],
    machinery: Machinery,
    private readonly eager: ReadonlySet<WaitNode>,
  ) {
    for (const control of controls)
      for (const wait of control.waits) {
        const bits = bitsWatched(wait.triggers);
        for (const cell of bits.keys()) file(this.watchers, cell, { control, wait, bits });
        for (const event of eventsOf(wait)) file(this.listeners, event, { control, wait });
      }
    const delays = new Map<Event, Term[]>();
    for (const node of design.processes.flatMap(({ nodes }) => nodes))
      if (node.kind === "notify" && node.delay) file(delays, node.event, node.delay);
    for (const [event, terms] of delays) {
      const pending = machinery.cell(`whether ${event.name} is pending`, 1);
      const left = machinery.timer(`when ${event.name} is due`, terms);
      this.alarms.set(event, { pending, left, isRunning: read(pending), mayBeDelta: terms.some(mayBeZero) });
    }
  }

  get timers(): Timer[] {
    return [...this.alarms.values()];
  }

  /** The stores, with the waking that they cause. `running` is not waiting. */
  store(puts: readonly Put[], running?: Control): Write[] {
    const batch = new Batch(puts);
    const reasons = new Map<Sleeper, Term>();
    const seen = new Set<WaitNode>();
    for (const put of puts)
      for (const sleeper of this.watchers.get(put.cell) ?? []) {
        const { control, wait, bits } = sleeper;
        if (control === running || seen.has(wait) || !(bits.of(put.cell) & bitsStored(put))) continue;
        seen.add(wait);
        reasons.set(sleeper, this.eager.has(wait) ? TRUE : any(wait.triggers!.map((each) => comes(each, batch))));
      }
    // Waking reads the old values, so with it first they need no copies.
    return [...new Batch(wakeAll(reasons)).writes, ...batch.writes];
  }

  /** Wakes those who wait for an edge of one of the cells that would lead to the value it has. */
  wakeByLevel(cells: readonly Cell[]): Put[] {
    const reasons = new Map<Sleeper, Term>();
    for (const cell of cells) {
      const isActive = (trigger: Trigger): Term => {
        if ((trigger.kind !== "rise" && trigger.kind !== "fall") || !bitsWatched([trigger]).has(cell)) return FALSE;
        return trigger.kind === "rise" ? trigger.value : not(trigger.value);
      };
      for (const sleeper of this.watchers.get(cell) ?? [])
        reasons.set(sleeper, any(sleeper.wait.triggers!.map(isActive)));
    }
    return wakeAll(reasons);
  }

  notify(event: Event, delay?: Term, running?: Control): Put[] {
    if (!delay) return [...this.cancel(event), ...this.fire(new Map([[event, TRUE]]), running)];
    const { pending, left } = this.alarms.get(event)!;
    const when = or(not(read(pending)), ult(resize(delay, left.width), read(left)));
    return [setting(pending, 1), { ...setting(left, delay), when }];
  }

  cancel(event: Event): Put[] {
    const alarm = this.alarms.get(event);
    return alarm ? [setting(alarm.pending, 0), setting(alarm.left, 0)] : [];
  }

  /** The events whose time has come, among all or among those that may have had a delta notification. */
  due(onlyDelta: boolean): Map<Event, Term> {
    const alarms = [...this.alarms].filter(([, { mayBeDelta }]) => mayBeDelta || !onlyDelta);
    return new Map(alarms.map(([event, { pending, left }]) => [event, and(read(pending), holds(left, 0))]));
  }

  deliver(due: ReadonlyMap<Event, Term>): Put[] {
    const done = [...due].map(([event, when]) => ({ ...setting(this.alarms.get(event)!.pending, 0), when }));
    return [...done, ...this.fire(due)];
  }

  private fire(events: ReadonlyMap<Event, Term>, running?: Control): Put[] {
    const happens = (event: Event): Term => events.get(event) ?? FALSE;
    const sleepers = [...events.keys()].flatMap((event) => this.listeners.get(event) ?? []);
    const reasons = new Map<Sleeper, Term>();
    const puts: Put[] = [];
    for (const sleeper of new Map(sleepers.map((each) => [each.wait, each])).values()) {
      const { control, wait } = sleeper;
      if (control === running) continue;
      const gathered = wait.all && control.gather(wait, happens);
      puts.push(...(gathered?.puts ?? []));
      const triggered = (wait.triggers ?? []).map((each) => (each.kind === "event" ? happens(each.event) : FALSE));
      reasons.set(sleeper, or(any(triggered), gathered?.isOver ?? FALSE));
    }
    return [...puts, ...wakeAll(reasons)];
  }
}

function wakeAll(reasons: ReadonlyMap<Sleeper, Term>): Put[] {
  const byControl = new Map<Control, Map<WaitNode, Term>>();
  for (const [{ control, wait }, why] of reasons) {
    const own = byControl.get(control) ?? new Map<WaitNode, Term>();
    byControl.set(control, own.set(wait, or(own.get(wait) ?? FALSE, why)));
  }
  return [...byControl].flatMap(([control, own]) => control.wake(own));
}

function comes(trigger: Trigger, batch: Batch): Term {
  if (trigger.kind === "event") return FALSE;
  if (trigger.kind === "contents") return any(batch.changesTo(trigger.cell));
  if (trigger.kind === "change") return not(eq(trigger.value, batch.after(trigger.value)));
  const { value, unknown = FALSE } = trigger;
  const [isLow, isHigh] = [and(not(unknown), equals(value, 0)), and(not(unknown), value)];
  const [from, to] = trigger.kind === "rise" ? [isLow, isHigh] : [isHigh, isLow];
  return or(and(from, not(batch.after(from))), and(not(to), batch.after(to)));
}
