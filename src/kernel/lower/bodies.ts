/** Writes what a process does from where it is until it next waits. */
import { and, not, type Term, TRUE } from "../../model/bits/terms.ts";
import type { Statement } from "../../model/model.ts";
import { inLoops, reachable, stepsFrom, trapped } from "../analysis/flow.ts";
import type { Point } from "../analysis/points.ts";
import type { Node, Origin, Process, Region } from "../design.ts";
import { isYield } from "../nodes.ts";
import type { Choices } from "./choices.ts";
import type { Control } from "./control.ts";
import { newSpot, type Spot } from "./graph.ts";
import type { Kernel } from "./kernel.ts";
import type { Check, Observer } from "./observer.ts";
import type { Race } from "./race.ts";
import { clearing, isShort, type Put } from "./writes.ts";

export class Body {
  private readonly process: Process;
  private readonly looping: ReadonlySet<number>;
  private readonly endless: ReadonlySet<number>;
  /** The nodes that only carry on the statement of those before them. */
  private readonly continuing = new Set<number>();
  private readonly statements = new Map<Origin, Statement>();
  private readonly isLogic: boolean;
  /** Whether others are ready that could still come to a check that the question is about. */
  private isCutShort?: Term;

  constructor(
    private readonly kernel: Kernel,
    private readonly observer: Observer,
    private readonly control: Control,
    private readonly choices: Choices,
    private readonly race?: Race,
  ) {
    const { process, all: points } = control.points;
    this.process = kernel.design.processes[process]!;
    const { nodes } = this.process;
    this.looping = inLoops(nodes);
    const isWatched = (at: number): boolean => reachable(nodes, [at]).some((each) => kernel.sight.sees(nodes[each]!));
    this.endless = new Set([...trapped(nodes)].filter((at) => this.looping.has(at) && !isWatched(at)));
    this.isLogic = kernel.prepared.idempotent.some((each) => each.process === process);
    const begins = new Set(points.map(({ target }) => target));
    for (const [at, node] of nodes.entries())
      for (const next of stepsFrom(node))
        (nodes[next]!.origin === node.origin && next > at ? this.continuing : begins).add(next);
    for (const at of begins) this.continuing.delete(at);
  }

  /** It must be ready in the region. */
  run(region: Region): void {
    const { kernel, control } = this;
    const { out } = kernel;
    const { nodes } = this.process;
    const points = control.points.all.filter((point) => point.region === region);
    const targets = points.map(({ target }) => target);
    const spots = new Map(reachable(nodes, targets).map((at) => [at, newSpot()]));
    const after = newSpot();
    out.branch(
      ...points.map((point) => ({
        guard: point === points.at(-1) ? TRUE : control.isAt([point]),
        to: spots.get(point.target)!,
        shown: this.waking(point),
      })),
    );
    for (const [at, spot] of spots) {
      out.within = { process: control.points.process, at };
      out.place(spot);
      const node = nodes[at]!;
      const next = stepsFrom(node);
      if (this.looping.has(at) && next.some((each) => each <= at)) kernel.breathe();
      if (this.endless.has(at)) this.spin(node);
      else this.node(node, this.continuing.has(at) ? undefined : this.shown(node), spots);
      out.jump("next" in node && node.kind !== "wait" ? spots.get(node.next)! : after);
    }
    out.within = undefined;
    out.place(after);
  }

  private statement(origin: Origin): Statement {
    if (!this.statements.has(origin)) this.statements.set(origin, { ...origin, actor: this.process.name });
    return this.statements.get(origin)!;
  }

  /** An open design computes all of its logic in every cycle, which would bury the rest. */
  private shown({ origin }: Node): Statement | undefined {
    return origin && !(this.isLogic && this.kernel.design.open) ? this.statement(origin) : undefined;
  }

  private waking({ wait, target }: Point): Statement | undefined {
    const isTold = !wait || this.isLogic || wait.origin === this.process.nodes[target]!.origin;
    // A process that has never waited begins at such a point too.
    const mayBeStart = this.control.points.start?.wait === wait && this.process.start !== "armed";
    return isTold || mayBeStart ? undefined : this.shown(wait);
  }

  private spin({ origin }: Node): void {
    const { out, toUnroll } = this.kernel;
    const { name, span } = this.process;
    const shown = { text: "(goes round this loop for ever, without waiting)", span: origin?.span ?? span, actor: name };
    if (toUnroll) this.observer.limit(TRUE, `${name} has a loop that never waits`, shown);
    else out.branch({ to: out.place(), shown, rests: true });
  }

  private node(node: Node, shown: Statement | undefined, spots: ReadonlyMap<number, Spot>): void {
    const { choices, kernel, observer, race } = this;
    const { out } = kernel;
    const puts = this.storesOf(node);
    if (puts) kernel.store(puts, shown, this.control);
    else if (node.kind === "defer") this.defer(node, shown);
    else if (node.kind === "check") this.check(node, shown !== undefined);
    else if (node.kind === "wait" || node.kind === "end") this.suspend(node);
    else if (node.kind === "assume") out.when(not(node.condition), () => observer.discard());
    else if (node.kind === "limit") observer.limit(TRUE, node.message, shown);
    else if (node.kind === "native" && kernel.prepared.needed.has(node.cell))
      observer.limit(TRUE, `${node.what} can only be simulated`, shown);
    else if (node.kind === "branch")
      out.branch(
        { guard: node.condition, to: spots.get(node.next)!, shown },
        { to: spots.get(node.otherwise)!, shown },
      );
    else if (node.kind === "choose") {
      if (race) race.choose(node, () => choices.choose(node, shown), shown);
      else choices.choose(node, shown);
      if (node.origin) choices.tell(node, this.statement(node.origin));
      kernel.restAtChoice();
    } else if (node.kind === "finish") {
      out.step({ shown });
      race?.finish();
      observer.finish();
    }
  }

  /** For the nodes that only store. */
  private storesOf(node: Node): readonly Put[] | undefined {
    const { controls, sight, waking } = this.kernel;
    switch (node.kind) {
      case "assign":
        return node.stores;
      case "print":
        return sight.sees(node) ? this.race!.print(node) : [];
      case "notify":
        return waking.notify(node.event, node.delay, this.control);
      case "cancel":
        return waking.cancel(node.event);
      case "divert":
        return controls[node.process]!.divert(node.to);
      default:
        return undefined;
    }
  }

  private defer({ stores, delay }: Extract<Node, { kind: "defer" }>, shown?: Statement): void {
    const cell = stores[0]?.cell;
    if (!cell) return;
    const { puts, overflows } = this.kernel.deferred.holderOf(cell).add(stores, delay);
    this.observer.limit(overflows, `too many stores to ${cell.name} are pending at once`, shown);
    this.kernel.store(puts, shown);
  }

  private suspend(node: Node): void {
    const wait = node.kind === "wait" ? node : undefined;
    const dying = clearing(this.kernel.prepared.scratch.dyingAt(node).filter(isShort));
    // When a process began to wait for an event can be the whole story.
    const isNews = wait?.origin && wait.mustEnd && !wait.delay && !isYield(wait);
    const shown = isNews
      ? { ...this.statement(wait.origin!), text: `begins to wait: ${wait.origin!.text}` }
      : undefined;
    this.kernel.store([...this.control.suspend(wait), ...dying], shown);
  }

  private check(node: Check, isShown: boolean): void {
    const { kernel, observer } = this;
    const { orders, out, sight } = kernel;
    if (sight.sees(node)) observer.check(node, isShown);
    if (!node.fatal) return;
    out.when(and(observer.isWatching, not(node.condition)), () => {
      out.step({ shown: sight.sees(node) ? undefined : this.shown(node) });
      // To count this as a conflict would multiply the orders of every design that could fail.
      if (kernel.question.kind === "property" && !sight.sees(node)) {
        const isOther = ({ process }: Point): boolean => process !== this.control.points.process;
        this.isCutShort ??= kernel.isAnyReadyAt(
          orders.urgent.flatMap((each) => [...orders.leadersOf(each)]).filter(isOther),
        );
        observer.limit(this.isCutShort, `a failure of ${node.property.name} ends runs early`);
      }
      if (this.race) observer.stop();
      else observer.finish();
    });
  }
}
