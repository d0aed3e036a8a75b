/** What a run tells the property: failed checks, the values of atoms at settled steps, and how it ends. */
import { and, FALSE, not, type Term, TRUE } from "../../model/bits/terms.ts";
import type { Statement } from "../../model/model.ts";
import type { Cell, Node } from "../design.ts";
import { read } from "../reads.ts";
import { conditionsOf } from "../shown.ts";
import { newSpot, type Spot } from "./graph.ts";
import type { Kernel } from "./kernel.ts";
import { holds, increment, setting } from "./machinery.ts";
import { hasFormulas, KEPT_CYCLES } from "./question.ts";

export type Check = Extract<Node, { kind: "check" }>;

/** Formulas read these. A search also stores states within a time step, and they keep their values there. */
export interface Latches {
  /** Set in the state after each settled step, and when the run is over. */
  readonly settled: Cell;
  /** Set when the run is over. */
  readonly over: Cell;
  /** Set if an assumption has failed. */
  readonly cut?: Cell;
  readonly atoms: ReadonlyMap<Term, { readonly seen: Cell; readonly shown: Cell }>;
}

export class Observer {
  readonly messages = new Map<Statement, string>();
  readonly latches?: Latches;
  /** False while a reset is held. */
  isWatching: Term = TRUE;
  private readonly end: Spot;
  /** Where there are assumptions, a failure counts only once they have all been tested. It holds the first. */
  private readonly failed?: Cell;
  private readonly checks = new Map<Check, Statement>();

  constructor(private readonly kernel: Kernel) {
    const { design, machinery, out, prepared, question, sight } = kernel;
    this.end = out.end();
    for (const { name, nodes, span } of design.processes)
      for (const node of nodes) {
        if (node.kind !== "check" || !sight.sees(node)) continue;
        const statement = { text: node.property.name, span, ...node.origin, actor: name };
        this.checks.set(node, statement);
        if (node.message) this.messages.set(statement, node.message);
      }
    const assumes = prepared.nodes.some(({ kind }) => kind === "assume");
    if (assumes) this.failed = machinery.counter("failed", this.checks.size);
    if (!hasFormulas(question)) return;
    const latch = (number: number) => ({
      seen: machinery.cell(`next atom ${number}`, 1),
      shown: machinery.cell(`atom ${number}`, 1),
    });
    this.latches = {
      settled: machinery.cell("settled", 1),
      over: machinery.cell("over", 1),
      cut: assumes ? machinery.cell("cut", 1) : undefined,
      atoms: new Map(conditionsOf(design).map(({ term }, at) => [term, latch(at)])),
    };
  }

  /** Goes on whether the check fails or not, if the run is still of interest. */
  check(node: Check, isShown: boolean): void {
    const { out } = this.kernel;
    const shown = this.checks.get(node)!;
    const fails = and(this.isWatching, node.property.kind === "cover" ? node.condition : not(node.condition));
    const after = newSpot();
    out.branch({ guard: not(fails), to: after, shown: isShown ? shown : undefined });
    if (this.failed) {
      const number = [...this.checks.keys()].indexOf(node) + 1;
      this.kernel.store([{ ...setting(this.failed, number), when: holds(this.failed, 0) }]);
    } else out.branch({ to: this.kernel.question.kind === "all" ? after : this.end, shown, fails: true });
    out.place(after);
  }

  /** Called when no assumption about what has happened so far can fail any more. */
  report(): void {
    const { failed } = this;
    if (!failed) return;
    const { out, question } = this.kernel;
    const after = newSpot();
    const way = { to: question.kind === "all" ? after : this.end, fails: true, writes: [setting(failed, 0)] };
    out.branch(
      { guard: holds(failed, 0), to: after },
      ...[...this.checks.values()].map((shown, at) => ({ ...way, shown, guard: holds(failed, at + 1) })),
    );
    out.set(failed, setting(failed, 0).value);
    out.place(after);
  }

  fail(guard: Term, shown: Statement): void {
    this.kernel.out.branch({ guard, to: this.end, shown, fails: true });
  }

  /** Takes the values that the formulas will see at the next `settled`. */
  look(): void {
    if (this.latches) this.kernel.store([...this.latches.atoms].map(([term, { seen }]) => setting(seen, term)));
  }

  /** Ends a step of the formulas, and rests. */
  settled(): void {
    if (this.kernel.question.kind === "assumptions") this.countCycle();
    this.show(this.isWatching);
    this.kernel.rest();
    if (this.latches) this.kernel.out.set(this.latches.settled, FALSE);
  }

  finish(): void {
    this.report();
    this.look();
    this.show(TRUE);
    this.stop();
  }

  /** The run is none that the user means. */
  discard(): void {
    if (this.latches) this.kernel.store([setting(this.latches.cut!, 1), setting(this.latches.settled, 1)]);
    this.stop();
  }

  stop(): void {
    if (this.latches) this.kernel.out.set(this.latches.over, TRUE);
    this.kernel.out.jump(this.end);
  }

  limit(guard: Term, reason: string, shown?: Statement): void {
    this.kernel.out.branch({ guard, to: this.end, limit: reason, shown });
  }

  private countCycle(): void {
    const { kernel } = this;
    const cycles = kernel.machinery.counter("cycles", KEPT_CYCLES);
    kernel.store([{ ...setting(cycles, increment(read(cycles))), when: this.isWatching }]);
    this.fail(holds(cycles, KEPT_CYCLES), kernel.remark(`cycle ${KEPT_CYCLES} ends`));
  }

  private show(isSettled: Term): void {
    if (!this.latches) return;
    const values = [...this.latches.atoms.values()].map(({ seen, shown }) => setting(shown, read(seen)));
    this.kernel.store([...values, setting(this.latches.settled, isSettled)]);
  }
}
