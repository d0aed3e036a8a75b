/** One process of a design as a definition. It runs while it has the turn, from one wait to the next. */
import type { Cell, Node, Process, Store } from "../../kernel/design.ts";
import { isYield, regionOf, successorsOf, type WaitNode } from "../../kernel/nodes.ts";
import type { Span } from "../../source/span.ts";
import type { Checks } from "./checks.ts";
import { chosen } from "./choices.ts";
import type { Control } from "./control.ts";
import { refuse } from "./memory.ts";
import type { Shadows } from "./shadows.ts";
import { choice, type Steps, when } from "./text.ts";

const MAX_DEPTH = 12;

export interface Context {
  readonly control: Control;
  readonly shadows: Shadows;
  readonly checks: Checks;
  /** Whether more than printing depends on a cell. */
  isNeeded(cell: Cell): boolean;
}

export class ProcessWriter {
  private readonly process: Process;
  /** The nodes that start a block: those where it resumes, and those with several ways in. */
  private readonly entries = new Set([0]);

  constructor(
    private readonly context: Context,
    private readonly index: number,
  ) {
    const { processes } = context.control.design;
    this.process = processes[index]!;
    const [reached, waysIn] = [new Set([0]), new Set<number>()];
    for (const node of processes.flatMap(({ nodes }) => nodes))
      if (node.kind === "divert" && node.process === index) this.entries.add(node.to);
    for (const entry of this.entries) reached.add(entry);
    for (const at of reached) {
      const node = this.process.nodes[at]!;
      for (const next of successorsOf(node)) {
        if (node.kind === "wait" || (waysIn.has(next) && !this.isShort(next))) this.entries.add(next);
        waysIn.add(next);
        reached.add(next);
      }
    }
  }

  body(name: string): string {
    const { writer, turn, seats } = this.context.control;
    const number = this.index + 1;
    const blocks: string[] = [];
    for (const entry of this.entries)
      blocks.push(
        writer.once(`${turn} == ${number} && ${seats[this.index]!.at} == ${entry}`, this.from(entry, 0, true)),
      );
    return `${choice(blocks)}; ${name}\n[] ${writer.once(`${turn} == ${-number}`, [writer.set(turn, -number - 1)])}`;
  }

  private isShort(at: number): boolean {
    const node = this.process.nodes[at]!;
    return node.kind === "wait" || successorsOf(node).length === 0;
  }

  private from(start: number, depth: number, isEntry = false): Steps {
    const { control } = this.context;
    const { writer, memory } = control;
    const steps: string[] = [];
    if (depth > MAX_DEPTH) this.entries.add(start);
    for (let at = start; ; ) {
      const node = this.process.nodes[at]!;
      const span = node.origin?.span ?? this.process.span;
      if (this.entries.has(at) && !this.isShort(at) && !isEntry)
        return [...steps, writer.set(control.seats[this.index]!.at, at)];
      isEntry = false;
      if (node.kind === "wait") return [...steps, ...this.wait(node, at, span)];
      if (node.kind === "end") return [...steps, ...this.rest(-1)];
      if (node.kind === "finish") return [...steps, ...this.finish()];
      if (node.kind === "limit") return [...steps, writer.beyond(control.over, node.message)];
      if (node.kind === "branch" && node.next !== node.otherwise) {
        const [then, otherwise] = [this.from(node.next, depth + 1), this.from(node.otherwise, depth + 1)];
        return [...steps, ...when(memory.test(memory.lowered(node.condition), span), then, otherwise)];
      }
      steps.push(...this.action(node, span));
      if (node.kind === "assume" || (node.kind === "check" && node.fatal)) {
        const ending = [...(node.kind === "assume" ? this.context.checks.forget() : []), ...this.finish()];
        const rest = this.from(node.next, depth + 1);
        return [...steps, ...when(memory.test(memory.lowered(node.condition), span), rest, ending)];
      }
      at = node.next;
    }
  }

  private rest(node: number): Steps {
    const { writer, turn, seats } = this.context.control;
    const { at, ready } = seats[this.index]!;
    return [writer.set(at, node), writer.set(ready, 0), writer.set(turn, 0)];
  }

  private finish(): Steps {
    const { writer, over } = this.context.control;
    return [writer.set(over, 1), ...this.rest(-1)];
  }

  private wait(node: WaitNode, at: number, span: Span): Steps {
    const { control } = this.context;
    const { writer, turn, seats } = control;
    if (isYield(node)) return [...control.makeReady(this.index, node.next, regionOf(node)), writer.set(turn, 0)];
    const start = (ticks: string): Steps => [writer.set(seats[this.index]!.timer!, ticks)];
    return [...(node.delay ? control.timed(node.delay, span, start) : []), ...this.rest(at)];
  }

  private action(node: Node, span: Span): Steps {
    const { control, shadows, checks, isNeeded } = this.context;
    const { writer, memory } = control;
    const needed = (stores: readonly Store[]): Store[] => stores.filter(({ cell }) => isNeeded(cell));
    switch (node.kind) {
      case "assign":
        return control.change(memory.changesOf(needed(node.stores)), span);
      case "defer":
        return shadows.defer(node, span);
      case "choose":
        return isNeeded(node.cell) ? chosen(control, node.cell, node.below) : [];
      case "native":
        return isNeeded(node.cell) ? refuse(node.what, span) : [];
      case "check":
        return checks.check(node.property, memory.test(memory.lowered(node.condition), span));
      case "notify": {
        const timer = control.events.get(node.event)!;
        const sooner = (ticks: string): Steps => when(`!${timer} || ${timer} > ${ticks}`, [writer.set(timer, ticks)]);
        return node.delay ? control.timed(node.delay, span, sooner) : control.notify(node.event);
      }
      case "cancel":
        return control.cancel(node.event);
      case "divert":
        return control.makeReady(node.process, node.to, "active");
      default:
        return [];
    }
  }
}
