/** Writes the nodes of one process in order, with labels for jumps. */
import { FALSE, not, type Term, TRUE } from "../model/bits/terms.ts";
import type { Span } from "../source/span.ts";
import type { Action, Cell, Node, Origin, Process, Wait } from "./design.ts";

export interface Label {
  readonly code: Code;
  /** The index of the node that it stands before, once it is placed. */
  at?: number;
}

type Draft = (next: number) => Node;

export class Code {
  /** Given to each node that is added. Set it before each statement. */
  origin?: Origin;
  readonly entry: Label = { code: this, at: 0 };
  /** Where the process ends. */
  readonly exit: Label = { code: this };
  private readonly drafts: Draft[] = [];
  private readonly jumps = new Map<number, Label>();

  constructor(
    readonly index: number,
    readonly name: string,
    readonly span: Span,
    public start: Process["start"],
  ) {}

  label(): Label {
    return { code: this };
  }

  /** Puts the label before the next node. */
  place(label = this.label()): Label {
    label.at = this.drafts.length;
    return label;
  }

  add(action: Action): void {
    this.push((next) => ({ ...action, next }));
  }

  /** Assigns to a whole scalar. */
  set(cell: Cell, value: Term): void {
    this.add({ kind: "assign", stores: [{ cell, value }] });
  }

  wait(wait: Omit<Wait, "kind">, timedOut?: Label): void {
    this.push((next) => ({ kind: "wait", ...wait, next, timedOut: timedOut && this.indexOf(timedOut) }));
  }

  jump(label: Label): void {
    this.jumps.set(this.drafts.length, label);
    this.push(() => {
      const next = this.indexOf(label);
      return { kind: "branch", condition: TRUE, next, otherwise: next };
    });
  }

  jumpUnless(condition: Term, label: Label): void {
    if (condition === FALSE) this.jump(label);
    else if (condition !== TRUE)
      this.push((next) => ({ kind: "branch", condition, next, otherwise: this.indexOf(label) }));
  }

  jumpIf(condition: Term, label: Label): void {
    this.jumpUnless(not(condition), label);
  }

  when(condition: Term, body: () => void, otherwise?: () => void): void {
    const [second, after] = [this.label(), this.label()];
    this.jumpUnless(condition, second);
    body();
    if (otherwise) this.jump(after);
    this.place(second);
    otherwise?.();
    this.place(after);
  }

  /** Makes another process active at a label of its own: at `entry` to start it, at `exit` to kill it. */
  divert(label: Label): void {
    this.push((next) => ({ kind: "divert", process: label.code.index, to: label.code.indexOf(label), next }));
  }

  finish(): void {
    this.push(() => ({ kind: "finish" }));
  }

  limit(message: string): void {
    this.push(() => ({ kind: "limit", message }));
  }

  build(): Process {
    const nodes = this.drafts.map((draft, at) => draft(this.indexOf({ code: this, at: at + 1 })));
    return { name: this.name, span: this.span, start: this.start, nodes: [...nodes, { kind: "end" }] };
  }

  private push(draft: Draft): void {
    const { origin } = this;
    this.drafts.push((next) => ({ ...draft(next), origin }));
  }

  /** Follows jumps, unless they only go round. */
  private indexOf(label: Label): number {
    const seen = new Set<number>();
    for (let each = label; ; ) {
      const at = each === this.exit ? this.drafts.length : each.at;
      if (at === undefined || each.code !== this) throw new Error(`a label is not placed in ${this.name}`);
      if (seen.has(at) || !this.jumps.has(at)) return at;
      seen.add(at);
      each = this.jumps.get(at)!;
    }
  }
}
