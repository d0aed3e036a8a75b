/** Non-blocking assignments and writes to signals: each goes to a shadow variable, and a commit copies it. */
import type { Cell, Node, Store } from "../../kernel/design.ts";
import { mapStore, type Waiter } from "../../kernel/nodes.ts";
import { read } from "../../kernel/reads.ts";
import { equals } from "../../model/bits/derived.ts";
import { and, any, FALSE, ite, literal, not, or, type Term } from "../../model/bits/terms.ts";
import type { Span } from "../../source/span.ts";
import { type Control, DUE } from "./control.ts";
import { type Changes, cleared, eachElement, likeCell } from "./memory.ts";
import { type Steps, when } from "./text.ts";

interface Shadow {
  readonly next: Cell;
  /** Which bits are pending; one bit, if the cell is only written whole. */
  readonly mask: Cell;
}

export class Shadows {
  /** Set while a commit is due. */
  readonly pending?: string;
  /** Stores that wait for a delay: the timer, and what to do once it is due. */
  readonly delayed: { readonly timer: string; readonly steps: Steps }[] = [];
  private readonly shadows = new Map<Cell, Shadow>();
  /** For a wait, whether a value that has been overwritten since would have ended it. */
  private readonly pulses = new Map<Waiter, string>();

  constructor(private readonly control: Control) {
    const nodes = control.design.processes.flatMap((process) => process.nodes);
    const stores = nodes.flatMap((node) => (node.kind === "defer" ? node.stores : []));
    const partial = new Set(stores.flatMap(({ cell, low }) => (low ? cell : [])));
    for (const { cell } of stores)
      this.shadows.set(cell, {
        next: likeCell(cell, "next"),
        mask: likeCell(cell, "set", partial.has(cell) ? cell.width : 1),
      });
    if (stores.length > 0) this.pending = control.writer.variable("pending");
  }

  defer({ stores, delay }: Extract<Node, { kind: "defer" }>, span: Span): Steps {
    if (stores.length === 0) return [];
    if (!delay) return this.shadow(stores, span);
    const { control } = this;
    const { writer, memory } = control;
    const saved: Store[] = [];
    const save = (value: Term): Term => {
      saved.push({ cell: { name: `${stores[0]!.cell.name}_later`, width: value.width, initial: 0n, span }, value });
      return read(saved.at(-1)!.cell);
    };
    const timer = writer.variable(`${stores[0]!.cell.name}_timer`);
    const steps = this.shadow(
      stores.map((store) => mapStore(store, save)),
      span,
    );
    this.delayed.push({
      timer,
      steps: [...steps, ...memory.store(saved.flatMap(({ cell }) => cleared(cell))), writer.set(timer, 0)],
    });
    const start = (ticks: string): Steps => [
      ...memory.store(saved),
      writer.set(timer, ticks),
      ...(/^\d+$/.test(ticks) ? [] : when(`${timer} == ${DUE}`, this.delayed.at(-1)!.steps)),
    ];
    return when(
      timer,
      [writer.beyond(control.over, "this assignment is still on its way")],
      control.timed(delay, span, start),
    );
  }

  commit(): Steps {
    const { control, pending } = this;
    if (!pending) return [];
    const { writer, memory, design } = control;
    const pulses = [...this.pulses].flatMap(([waiter, flag]) =>
      when(flag, [writer.set(flag, 0), ...when(control.waitsAt(waiter), control.wake(waiter))]),
    );
    const resets = [...this.shadows.values()].flatMap(({ next, mask }) => [...cleared(next), ...cleared(mask)]);
    return when(pending, [
      ...pulses,
      ...control.change(this.committed(), design.span),
      ...memory.store(resets),
      writer.set(pending, 0),
    ]);
  }

  private shadow(stores: readonly Store[], span: Span): Steps {
    const { writer, memory, design } = this.control;
    const shadowed = stores.flatMap((store): Store[] => {
      const { next, mask } = this.shadows.get(store.cell)!;
      const value = literal(store.low ? store.value.width : mask.width, -1);
      return [
        { ...store, cell: next },
        { ...store, cell: mask, value },
      ];
    });
    const pulses = design.standard === "verilog" ? this.pulsesOf(stores, span) : [];
    return [...pulses, ...memory.store(shadowed), writer.set(this.pending!, 1)];
  }

  /** In Verilog each of several stores to one variable makes its own edge. */
  private pulsesOf(stores: readonly Store[], span: Span): Steps {
    const { control } = this;
    const { writer, memory, design } = control;
    const cells = [...new Set(stores.map(({ cell }) => cell))];
    const before = this.committed(cells);
    const after = memory.changesOf(stores, new Map(before));
    const masks = cells.flatMap((cell) => memory.wordsOf(this.shadows.get(cell)!.mask).flat());
    const isPending = any(masks.map((word) => not(equals(word, 0))));
    return control.waiters.flatMap((waiter) => {
      const fires = or(control.fires(waiter, new Map(), before), control.fires(waiter, before, after));
      if (fires === FALSE) return [];
      if (!this.pulses.has(waiter))
        this.pulses.set(waiter, writer.variable(`${design.processes[waiter.process]!.name}_pulse`));
      return when(memory.test(and(isPending, fires), span), [writer.set(this.pulses.get(waiter)!, 1)]);
    });
  }

  private committed(cells = [...this.shadows.keys()]): Changes {
    const stores = cells.flatMap((cell) => {
      const { next, mask } = this.shadows.get(cell)!;
      return eachElement(cell, (at) =>
        mask.width === 1 ? ite(at(mask), at(next), at(cell)) : or(and(at(cell), not(at(mask))), at(next)),
      );
    });
    return this.control.memory.changesOf(stores);
  }
}
