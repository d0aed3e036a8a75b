/** Where one process is, and whether it is ready. While it runs it still counts as ready, so it never wakes itself. */
import { equals } from "../../model/bits/derived.ts";
import { all, and, any, FALSE, literal, not, or, type Term, TRUE } from "../../model/bits/terms.ts";
import type { Point, Points } from "../analysis/points.ts";
import type { Cell, Design, Event, Region } from "../design.ts";
import { isYield, regionOf, type WaitNode } from "../nodes.ts";
import { read } from "../reads.ts";
import { holds, type Machinery, mayBeZero, setting, type Timer } from "./machinery.ts";
import type { Put } from "./writes.ts";

export class Control {
  readonly ready = new Map<Region, Cell>();
  readonly timer?: Timer;
  readonly waits: readonly WaitNode[];
  /** The code of its point, or the next number once it has ended. Absent if it has only one. */
  private readonly place?: Cell;
  /** Which of the events that it needs all of have come. */
  private readonly seen?: Cell;

  constructor(
    design: Design,
    readonly points: Points,
    machinery: Machinery,
  ) {
    const { name, start } = design.processes[points.process]!;
    const waits = points.all.flatMap(({ wait }) => wait ?? []);
    this.waits = waits;
    const begins = start === "armed" || start === "dormant" ? [] : [start];
    for (const region of new Set([...points.all.map((point) => point.region), ...waits.map(regionOf), ...begins]))
      this.ready.set(region, machinery.counter(`whether ${name} is ready`, 1, Number(region === start)));
    const codes = points.all.length + Number(points.canEnd);
    if (codes > 1) this.place = machinery.counter(`where ${name} waits`, codes - 1, points.start?.code ?? codes - 1);
    const most = Math.max(0, ...waits.map((wait) => wait.all?.length ?? 0));
    if (most > 0) this.seen = machinery.cell(`what ${name} has seen`, most);
    const timed = waits.filter(({ delay }) => delay);
    if (timed.length === 0) return;
    const delays = timed.map(({ delay }) => delay!);
    this.timer = { left: machinery.timer(`how long ${name} waits`, delays), isRunning: this.waitsAt(timed) };
  }

  isReady(region: Region): Term {
    return this.ready.has(region) ? read(this.ready.get(region)!) : FALSE;
  }

  isAt(points: readonly Point[]): Term {
    return any(points.map(({ code }) => (this.place ? holds(this.place, code) : TRUE)));
  }

  /** Whether it is ready in the region at one of the points, which must all run there. */
  isReadyAt(region: Region, points: readonly Point[]): Term {
    const isAll = points.length === this.points.all.filter((point) => point.region === region).length;
    return and(this.isReady(region), isAll ? TRUE : this.isAt(points));
  }

  waitsAt(waits: readonly WaitNode[]): Term {
    const isBusy = any([...this.ready.values()].map((cell) => read(cell)));
    return and(not(isBusy), this.isAt(waits.map((wait) => this.points.at(wait))));
  }

  /** `reasons` says for some waits whether they are over. */
  wake(reasons: ReadonlyMap<WaitNode, Term>): Put[] {
    return [...this.ready].flatMap(([region, cell]) => {
      const comes = any([...reasons].map(([wait, why]) => (regionOf(wait) === region ? why : FALSE)));
      // With one wait and one flag, being ready already makes no difference.
      const isSimple = this.ready.size === 1 && !this.place;
      const here = [...reasons].filter(([wait]) => regionOf(wait) === region);
      const woken = isSimple ? comes : any(here.map(([wait, why]) => and(this.waitsAt([wait]), why)));
      return woken === FALSE ? [] : { cell, value: or(read(cell), woken) };
    });
  }

  /** What events do to a wait for all of several: the stores, and whether it is over. */
  gather(wait: WaitNode, comes: (event: Event) => Term): { puts: Put[]; isOver: Term } {
    const seen = this.seen!;
    const puts = wait.all!.map((event, at) => ({
      cell: seen,
      low: literal(32, at),
      value: TRUE,
      when: and(this.waitsAt([wait]), comes(event)),
    }));
    const hasCome = (event: Event, at: number): Term =>
      or(comes(event), not(equals(and(read(seen), literal(seen.width, 1n << BigInt(at))), 0)));
    return { puts, isOver: all(wait.all!.map(hasCome)) };
  }

  /** The waits whose time is up, among all or among those that may have had a delay of zero. */
  expiring(onlyZero: boolean): WaitNode[] {
    return this.waits.filter(({ delay }) => delay && (!onlyZero || mayBeZero(delay)));
  }

  hasExpired(waits: readonly WaitNode[]): Term {
    return waits.length === 0 ? FALSE : and(this.waitsAt(waits), holds(this.timer!.left, 0));
  }

  timeOut(waits: readonly WaitNode[]): Put[] {
    const moves = waits.flatMap((wait) =>
      this.moveTo(this.points.timedOut(wait).code).map((put) => ({ ...put, when: this.hasExpired([wait]) })),
    );
    const wakes = this.wake(new Map(waits.map((wait) => [wait, holds(this.timer!.left, 0)])));
    return [...wakes, ...moves.filter((_, at) => waits[at]!.timedOut !== undefined)];
  }

  /** The running process comes to a wait, or to its end. */
  suspend(wait?: WaitNode): Put[] {
    const puts = this.arrive(
      wait ? this.points.at(wait).code : this.points.all.length,
      wait && isYield(wait) ? regionOf(wait) : undefined,
    );
    return wait?.delay ? [...puts, setting(this.timer!.left, wait.delay)] : puts;
  }

  divert(to: number): Put[] {
    return this.arrive(this.points.before(to, "active").code, "active");
  }

  /** What a wait that is over leaves behind. */
  get leftovers(): Cell[] {
    return [this.timer?.left, this.seen].filter((cell) => cell !== undefined);
  }

  private arrive(code: number, readyIn?: Region): Put[] {
    const flags = [...this.ready].map(([region, cell]) => setting(cell, Number(region === readyIn)));
    return [...flags, ...this.moveTo(code), ...this.leftovers.map((cell) => setting(cell, 0))];
  }

  private moveTo(code: number): Put[] {
    return this.place ? [setting(this.place, code)] : [];
  }
}
