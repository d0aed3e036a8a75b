/** The conditions of `Orders` as terms: whether a ready process must wait for its turn, and for whom. */
import { and, any, eq, FALSE, ite, not, or, type Term, TRUE } from "../../model/bits/terms.ts";
import type { Point } from "../analysis/points.ts";
import type { Cell } from "../design.ts";
import { file, mapStore } from "../nodes.ts";
import { read, rereading } from "../reads.ts";
import type { Kernel } from "./kernel.ts";
import { Batch } from "./writes.ts";

export class Rivalry {
  /** For each process that may ever have to wait for its turn, whether it must now. In the order of the sweep. */
  readonly contested = new Map<number, Term>();
  /** For each point, the processes that it may have to wait for. */
  readonly rivals = new Map<Point, Set<number>>();
  private readonly heard = new Map<number, Term>();

  constructor(private readonly kernel: Kernel) {
    const { orders, controls } = kernel;
    for (const [process, { ready, waiting }] of orders.combinational) {
      const waits = [...waiting].map((point) => controls[point.process]!.waitsAt([point.wait!]));
      this.heard.set(process, or(kernel.isAnyReadyAt(ready), any(waits)));
    }
    for (const process of orders.sequence) {
      const control = controls[process]!;
      const byThreat = new Map<Term, Point[]>();
      for (const point of control.points.all)
        if (point.region === "active") file(byThreat, this.threatTo(point), point);
      const cases = [...byThreat].map(([threat, own]) => and(byThreat.size > 1 ? control.isAt(own) : TRUE, threat));
      const mustWait = and(this.heard.get(process) ?? TRUE, any(cases));
      if (mustWait !== FALSE) this.contested.set(process, and(mustWait, this.isExcited(process)));
    }
  }

  /** A block with an asynchronous reset touches far less in one of its two branches, so they are told apart. */
  private threatTo(point: Point): Term {
    const first = this.kernel.design.processes[point.process]!.nodes[point.target]!;
    const whole = this.threatVia(point);
    if (whole === FALSE || first.kind !== "branch" || (point.wait?.triggers?.length ?? 0) < 2) return whole;
    return ite(first.condition, this.threatVia(point, first.next), this.threatVia(point, first.otherwise));
  }

  private threatVia(point: Point, via?: number): Term {
    const byCondition = new Map<Term, Point[]>();
    const rivals = this.rivals.get(point) ?? new Set();
    this.rivals.set(point, rivals);
    for (const { rival, leaders } of this.kernel.orders.rivalsOf(point, via)) {
      const counts = this.isHeardThrough(rival, point) ? TRUE : this.heard.get(rival.process)!;
      for (const leader of counts === FALSE ? [] : leaders) {
        file(byCondition, counts, leader);
        rivals.add(leader.process);
      }
    }
    return any([...byCondition].map(([counts, leaders]) => and(this.kernel.isAnyReadyAt(leaders), counts)));
  }

  /** Whether the rival is certain to count when the point is asked about. It keeps the terms small. */
  private isHeardThrough(rival: Point, point: Point): boolean {
    const { orders } = this.kernel;
    const listeners = orders.combinational.get(rival.process);
    if (!listeners || listeners.ready.has(point)) return true;
    return orders.combinational.has(point.process) && orders.leadersOf(point).has(rival);
  }

  /**
   * False if the process is combinational and would change nothing. Then it may as well run now: should its inputs
   * change, it is woken again.
   */
  private isExcited(process: number): Term {
    const { controls, design, orders, prepared } = this.kernel;
    if (!orders.combinational.has(process)) return TRUE;
    const { nodes, start } = design.processes[process]!;
    // The first run of one that starts armed moves it to another wait.
    if (start === "armed") return TRUE;
    const values = new Map<Cell, Term>();
    const changes: Term[] = [];
    for (let node = nodes[controls[process]!.points.start!.target]!; node.kind !== "wait"; node = nodes[node.next]!) {
      if (node.kind !== "assign" || node.stores.some(({ index }) => index)) return TRUE;
      const current = rereading((cell) => values.get(cell));
      const stores = node.stores.map((store) => mapStore(store, current));
      const earlier = [...values].map(([cell, value]) => ({ cell, value }));
      for (const { cell, value } of new Batch([...earlier, ...stores]).writes) {
        values.set(cell, value);
        if (!prepared.scratch.cells.has(cell)) changes.push(not(eq(value, read(cell))));
      }
    }
    return any(changes);
  }
}
