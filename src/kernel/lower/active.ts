/**
 * The active region. A sweep runs each ready process that may go first; only when none may does the program choose,
 * among those that can get in each other's way.
 */
import { and, any, FALSE, ite, not, or, type Term, TRUE } from "../../model/bits/terms.ts";
import type { Point } from "../analysis/points.ts";
import type { Cell } from "../design.ts";
import { file } from "../nodes.ts";
import { read } from "../reads.ts";
import type { Body } from "./bodies.ts";
import { newSpot, type Spot } from "./graph.ts";
import type { Kernel } from "./kernel.ts";
import { holds, setting } from "./machinery.ts";
import { Partition } from "./partition.ts";
import type { Race } from "./race.ts";

export class ActiveRegion {
  /** For each process that may ever have to wait for its turn, whether it must now. */
  readonly contested = new Map<number, Term>();
  private readonly clusters = new Map<number, number[]>();
  private readonly heard = new Map<number, Term>();
  private readonly ran: Cell;

  /** `chosen` holds one more than the number of the process that must run next, or zero. */
  constructor(
    private readonly kernel: Kernel,
    private readonly bodies: readonly Body[],
    private readonly chosen: Cell,
    private readonly race?: Race,
  ) {
    const { orders, controls } = kernel;
    this.ran = kernel.machinery.cell("ran", 1);
    for (const [process, { ready, waiting }] of orders.combinational) {
      const waits = [...waiting].map((point) => controls[point.process]!.waitsAt([point.wait!]));
      this.heard.set(process, or(kernel.isAnyReadyAt(ready), any(waits)));
    }
    const partition = new Partition<number>();
    for (const process of orders.sequence) {
      const control = controls[process]!;
      const points = control.points.all.filter(({ region }) => region === "active");
      const byThreat = new Map<Term, Point[]>();
      for (const point of points) file(byThreat, this.threatTo(point, partition), point);
      const cases = [...byThreat].map(([threat, own]) => and(byThreat.size > 1 ? control.isAt(own) : TRUE, threat));
      const mustWait = and(this.heard.get(process) ?? TRUE, any(cases));
      if (mustWait !== FALSE) this.contested.set(process, mustWait);
    }
    for (const process of this.contested.keys()) file(this.clusters, partition.find(process), process);
  }

  /** Goes on when no process is active. `first` is where the scheduler looks at the region before. */
  write(first: Spot): void {
    const { kernel, ran } = this;
    const { out, controls, design } = kernel;
    const sweep = out.place();
    kernel.breathe();
    out.set(ran, FALSE);
    for (const process of kernel.orders.sequence) this.turn(process, first);
    out.when(kernel.isAnyReady("active"), () => {
      out.branch({ guard: read(ran), to: sweep });
      for (const cluster of this.clusters.values()) {
        // All that are ready must wait, or one would have run. Testing it lets unrolling see that there is no choice.
        const isStuck = (process: number): Term =>
          and(controls[process]!.isReady("active"), design.open ? this.contested.get(process)! : TRUE);
        out.when(any(cluster.map(isStuck)), () => this.choose(cluster, sweep));
      }
      out.jump(sweep);
    });
  }

  private turn(process: number, first: Spot): void {
    const { kernel, chosen, race } = this;
    const { out, orders } = kernel;
    out.when(kernel.controls[process]!.isReady("active"), () => {
      const later = newSpot();
      const mustWait = this.contested.get(process);
      if (mustWait) {
        const isChosen = holds(chosen, process + 1);
        out.branch({ guard: and(not(isChosen), or(race ? not(holds(chosen, 0)) : FALSE, mustWait)), to: later });
        kernel.store(race?.advance() ?? [setting(chosen, 0)]);
      }
      out.set(this.ran, TRUE);
      this.bodies[process]!.run("active");
      if ([...orders.preempting].some((point) => point.process === process))
        out.branch({ guard: kernel.isAnyReady("first"), to: first });
      out.place(later);
    });
  }

  private choose(cluster: readonly number[], sweep: Spot): void {
    const { kernel, race } = this;
    const ways = cluster.map((process) => ({
      guard: kernel.controls[process]!.isReady("active"),
      writes: [setting(this.chosen, process + 1)],
      to: sweep,
    }));
    if (race) kernel.out.when(race.isProbing, () => kernel.out.branch(...ways));
    kernel.restAtChoice();
    if (race) race.offer(cluster, ways, sweep);
    else kernel.out.choose(ways);
  }

  /** A block with an asynchronous reset touches far less in one of its two branches, so they are told apart. */
  private threatTo(point: Point, partition: Partition<number>): Term {
    const first = this.kernel.design.processes[point.process]!.nodes[point.target]!;
    const whole = this.threatVia(point, partition);
    if (whole === FALSE || first.kind !== "branch") return whole;
    const [one, other] = [first.next, first.otherwise].map((via) => this.threatVia(point, partition, via));
    return ite(first.condition, one!, other!);
  }

  private threatVia(point: Point, partition: Partition<number>, via?: number): Term {
    const byCondition = new Map<Term, Point[]>();
    for (const { rival, leaders } of this.kernel.orders.rivalsOf(point, via)) {
      const counts = this.heard.get(rival.process) ?? TRUE;
      if (counts === FALSE) continue;
      for (const leader of leaders) file(byCondition, counts, leader);
      partition.join([point, ...leaders].map(({ process }) => process));
    }
    return any([...byCondition].map(([counts, leaders]) => and(this.kernel.isAnyReadyAt(leaders), counts)));
  }
}
