/** The variables that say where each process is, and the steps that wake one. */
import type { Design, Event, Region } from "../../kernel/design.ts";
import { eventsOf, regionOf, type Waiter, waitersOf } from "../../kernel/nodes.ts";
import { resize } from "../../model/bits/derived.ts";
import { any, eq, FALSE, not, type Term } from "../../model/bits/terms.ts";
import type { Span } from "../../source/span.ts";
import { type Changes, Memory } from "./memory.ts";
import { type Steps, type Writer, when } from "./text.ts";

export const REGIONS: readonly Region[] = ["first", "active", "inactive", "update", "observed", "postponed"];
export const numberOf = (region: Region): number => REGIONS.indexOf(region) + 1;

/** A timer holds the ticks that are left, this if it is due, and 0 if it is not running. */
export const DUE = -1;

export interface Seat {
  /** The node that it waits at, or goes on from. */
  readonly at: string;
  /** The number of the region that it is ready in, or 0. */
  readonly ready: string;
  readonly timer?: string;
  /** For a wait for several events, whether each has come. */
  readonly seen: readonly string[];
}

export class Control {
  readonly memory: Memory;
  readonly waiters: readonly Waiter[];
  readonly seats: readonly Seat[];
  readonly events = new Map<Event, string>();
  /** The number of the process that runs, from 1; 0 for the scheduler; negative when all are to terminate. */
  readonly turn: string;
  readonly over: string;

  constructor(
    readonly design: Design,
    readonly writer: Writer,
  ) {
    this.memory = new Memory(writer, design.now);
    // What the user declared keeps its name.
    for (const cell of design.cells) if (!cell.internal) this.memory.wordsOf(cell);
    [this.turn, this.over] = [writer.variable("turn"), writer.variable("over")];
    this.waiters = waitersOf(design);
    this.seats = design.processes.map(({ name, nodes, start }) => {
      const waits = nodes.filter((node) => node.kind === "wait");
      const length = Math.max(0, ...waits.map(({ all = [] }) => all.length));
      return {
        at: writer.variable(`${name}_at`, start === "dormant" ? -1 : 0),
        ready: writer.variable(`${name}_ready`, start === "armed" || start === "dormant" ? 0 : numberOf(start)),
        timer: waits.some(({ delay }) => delay) ? writer.variable(`${name}_timer`) : undefined,
        seen: Array.from({ length }, () => writer.variable(`${name}_seen`)),
      };
    });
    for (const node of design.processes.flatMap(({ nodes }) => nodes))
      if (node.kind === "notify" && node.delay && !this.events.has(node.event))
        this.events.set(node.event, writer.variable(`${node.event.name}_timer`));
  }

  waitsAt({ process, at }: Waiter): string {
    const seat = this.seats[process]!;
    return `${seat.at} == ${at} && !${seat.ready}`;
  }

  makeReady(process: number, node: number, region: Region): Steps {
    const { at, ready, timer, seen } = this.seats[process]!;
    const resets = [timer ?? [], seen].flat().map((each) => this.writer.set(each, 0));
    return [this.writer.set(at, node), this.writer.set(ready, numberOf(region)), ...resets];
  }

  wake({ process, wait }: Waiter, next = wait.next): Steps {
    return this.makeReady(process, next, regionOf(wait));
  }

  fires({ wait }: Waiter, before: Changes, after: Changes): Term {
    return any((wait.triggers ?? []).map((trigger) => this.memory.fires(trigger, before, after)));
  }

  /** Wakes those whom the changes concern, and makes them. */
  change(changes: Changes, span: Span): Steps {
    const wakes = this.waiters.flatMap((waiter) => {
      const fires = this.fires(waiter, new Map(), changes);
      if (fires === FALSE) return [];
      return when(`${this.waitsAt(waiter)} && ${this.memory.test(fires, span, true)}`, this.wake(waiter));
    });
    return [...wakes, ...this.memory.made(changes)];
  }

  notify(event: Event): Steps {
    const wakes = this.waiters.flatMap((waiter) => {
      const { all = [], triggers } = waiter.wait;
      if (!eventsOf(waiter.wait).includes(event)) return [];
      if (eventsOf({ kind: "wait", triggers }).includes(event)) return when(this.waitsAt(waiter), this.wake(waiter));
      const flags = all.map((each) => this.seats[waiter.process]!.seen[all.indexOf(each)]!);
      const noted = this.writer.set(flags[all.indexOf(event)]!, 1);
      return when(this.waitsAt(waiter), [noted, ...when(flags.join(" && "), this.wake(waiter))]);
    });
    return [...this.cancel(event), ...wakes];
  }

  cancel(event: Event): Steps {
    return this.events.has(event) ? [this.writer.set(this.events.get(event)!, 0)] : [];
  }

  /** Gives `use` what a timer is to hold for this delay. */
  timed(delay: Term, span: Span, use: (ticks: string) => Steps): Steps {
    const whole = this.memory.lowered(delay);
    const low = resize(whole, Math.min(31, whole.width));
    const ticks = this.memory.test(low, span, true);
    const isLong = this.memory.test(not(eq(resize(low, whole.width), whole)), span);
    const held = ticks === "0" ? String(DUE) : /^\d+$/.test(ticks) ? ticks : `(${ticks} ? ${ticks} : ${DUE})`;
    return when(isLong, [this.writer.beyond(this.over, "the delay is too long")], use(held));
  }
}
