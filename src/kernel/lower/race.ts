/**
 * Finds races by trying them, as a safety property. Where two ready processes do not commute, a run may turn into a probe: it
 * runs one and then the other, and goes on in a fixed order to the end of the step; then it goes back, does the same
 * with the two swapped, and compares. If any two orders of a step end differently, so do those of some probe: take a
 * last state from which more than one end can be reached (as in Newman's lemma, 1942).
 *
 * Both orders get the same random values. Output is compared by a 32-bit hash, so two different texts could pass for
 * equal, but never the reverse.
 */
import { resize } from "../../model/bits/derived.ts";
import {
  and,
  any,
  arithmetic,
  eq,
  literal,
  not,
  or,
  shift,
  type Term,
  TRUE,
  ult,
  xor,
} from "../../model/bits/terms.ts";
import { split, WORD } from "../../model/bits/words.ts";
import type { Statement } from "../../model/model.ts";
import type { Point } from "../analysis/points.ts";
import { cellsStored } from "../analysis/scratch.ts";
import type { Cell, Node } from "../design.ts";
import { read, rereading } from "../reads.ts";
import type { Choice } from "./choices.ts";
import { newSpot, type Spot, type Way, type Write } from "./graph.ts";
import type { Kernel } from "./kernel.ts";
import { holds, increment, setting } from "./machinery.ts";
import type { Observer } from "./observer.ts";
import type { Place } from "./writes.ts";

/** How often one statement may draw a random value in a probe. */
const MAX_DRAWS = 8;
const FNV_PRIME = 0x01000193;

export class Race {
  /** The pairs that a probe may try. `pair` holds one more than an index. */
  readonly pairs: (readonly [Point, Point])[];
  readonly pair: Cell;
  /** What each failing statement has found to differ. */
  readonly differences = new Map<Statement, Cell>();
  /** Holds the start of the probe during the first order, and the end of that during the second. */
  readonly copies = new Map<Cell, Cell>();
  readonly output: Cell;
  readonly finished: Cell;
  /** Where the step that is being written ends. */
  private ending = newSpot();
  /** Which order is running, or zero. */
  private readonly order: Cell;
  private readonly second: Cell;
  private readonly logs = new Map<Choice, Record<"values" | "count" | "used", Cell>>();
  private readonly timeless: (term: Term) => Term;

  constructor(
    private readonly kernel: Kernel,
    private readonly observer: Observer,
    private readonly chosen: Cell,
  ) {
    const { design, machinery, orders, prepared } = kernel;
    this.pairs = orders.active.flatMap((one) =>
      orders.conflicting(one).flatMap((other) => (one.process < other.process ? [[one, other] as const] : [])),
    );
    this.pair = machinery.counter("pair", this.pairs.length);
    this.order = machinery.counter("order", 2);
    this.second = machinery.cell("second", chosen.width);
    this.output = machinery.cell("the output", WORD);
    this.finished = machinery.cell("whether the run finishes", 1);
    this.timeless = rereading((cell) => (cell === design.now ? literal(cell.width, 0) : undefined));
    const stored = prepared.nodes.flatMap((node) =>
      node.kind === "defer" ? node.stores.map(({ cell }) => cell) : cellsStored(node),
    );
    const cells = new Set([...stored, ...design.cells.filter(({ lasts }) => lasts)]);
    for (const cell of prepared.scratch.cells) cells.delete(cell);
    const own = [...cells].sort((a, b) => Number(a.internal ?? false) - Number(b.internal ?? false));
    for (const cell of [...own, ...kernel.state, this.output, this.finished])
      this.copies.set(cell, machinery.cell(`${cell.name} in the other order`, cell.width, { length: cell.length }));
  }

  get isProbing(): Term {
    return not(holds(this.order, 0));
  }

  /** As the chosen process begins to run. */
  advance(): Write[] {
    return [setting(this.chosen, read(this.second)), setting(this.second, 0)];
  }

  /** A choice among the usual ways and the probes. */
  offer(ways: readonly Way[], sweep: Spot): void {
    const { kernel } = this;
    const { out } = kernel;
    const begin = newSpot();
    out.choose([{ guard: this.observer.isWatching, to: begin }, ...ways]);
    out.place(begin);
    const originals = new Map([...this.copies].map(([cell, copy]) => [copy, cell]));
    kernel.copy([...originals.keys()], (copy) => originals.get(copy)!);
    out.step({ writes: [setting(this.order, 1)] });
    const probes = this.pairs.map(([one, other], at) => {
      const { writes, shown } = this.ordering(one, other, "one order");
      const guard = and(kernel.isAnyReadyAt([one]), kernel.isAnyReadyAt([other]));
      return { guard, shown, writes: [...writes, setting(this.pair, at + 1)], to: sweep };
    });
    // It may be that no two of the ready processes conflict directly.
    out.choose([...probes, { to: out.end() }]);
  }

  /** Called before the code of a step is written. */
  open(): void {
    this.ending = newSpot();
  }

  /** Where a step ends. The second order begins at `again`. */
  conclude(again: Spot): void {
    const { out } = this.kernel;
    out.when(this.isProbing, () => {
      out.place(this.ending);
      out.when(holds(this.order, 1), () => {
        const back = newSpot();
        out.branch(
          ...this.pairs.map(([one, other], at) => ({
            guard: at + 1 === this.pairs.length ? TRUE : holds(this.pair, at + 1),
            to: back,
            ...this.ordering(other, one, "back again, for the other order"),
          })),
        );
        out.place(back);
        this.swap();
        out.branch({ writes: [setting(this.order, 2)], to: again });
      });
      this.compare();
    });
  }

  finish(): void {
    this.kernel.out.branch({ guard: this.isProbing, writes: [setting(this.finished, 1)], to: this.ending });
  }

  print({ render, values }: Extract<Node, { kind: "print" }>): Write[] {
    // Statements that print alike count as alike.
    const zeros = values.map(() => 0n);
    const text = render(zeros, { memory: new Map() });
    const site = [...text].reduce((hash, letter) => Math.imul(hash ^ letter.codePointAt(0)!, FNV_PRIME), 1);
    const words = [literal(WORD, site), ...values.flatMap((value) => split(this.timeless(value)))];
    const hash = words.reduce((sum, word) => {
      const product = arithmetic("mul", xor(sum, resize(word, WORD)), literal(WORD, FNV_PRIME));
      return xor(product, shift("lshr", product, literal(WORD, 15)));
    }, read(this.output));
    return [{ cell: this.output, value: and(hash, resize(this.isProbing, WORD, true)) }];
  }

  /** `freely` writes the choice itself. */
  choose(node: Choice, freely: () => void, shown?: Statement): void {
    const { kernel } = this;
    const { out } = kernel;
    const { values, count, used } = this.logOf(node);
    const after = newSpot();
    const logged = read(values, read(used));
    const width = Math.max(node.cell.width, node.below?.width ?? 0);
    const fits = node.below ? ult(resize(logged, width), resize(node.below, width)) : TRUE;
    out.branch({
      guard: and(and(holds(this.order, 2), ult(read(used), read(count))), fits),
      writes: [setting(node.cell, logged), setting(used, increment(read(used)))],
      to: after,
      shown,
    });
    freely();
    out.when(holds(this.order, 1), () => {
      this.observer.limit(holds(count, MAX_DRAWS), "a step draws too many random values to compare its orders");
      kernel.store([
        { cell: values, index: read(count), value: read(node.cell) },
        setting(count, increment(read(count))),
      ]);
    });
    out.place(after);
  }

  private swap(): void {
    const { kernel, copies } = this;
    kernel.forEach([...copies.keys()], (places) => {
      // A pair at a time, so that one temporary serves for all.
      for (const { cell, index } of places) {
        const copy = copies.get(cell)!;
        const writes = [
          { cell, index, value: read(copy, index) },
          { cell: copy, index, value: read(cell, index) },
        ];
        kernel.out.step({ writes });
      }
    });
  }

  private logOf(node: Choice): Record<"values" | "count" | "used", Cell> {
    const { machinery } = this.kernel;
    if (!this.logs.has(node))
      this.logs.set(node, {
        values: machinery.cell("draws", node.cell.width, { length: MAX_DRAWS }),
        count: machinery.counter("drawn", MAX_DRAWS),
        used: machinery.counter("redrawn", MAX_DRAWS),
      });
    return this.logs.get(node)!;
  }

  private ordering(first: Point, second: Point, what: string): { writes: Write[]; shown: Statement } {
    const { processes } = this.kernel.design;
    const text = `${what}: ${processes[first.process]!.name} before ${processes[second.process]!.name}`;
    const writes = [setting(this.chosen, first.process + 1), setting(this.second, second.process + 1)];
    return { writes, shown: { ...this.kernel.remark(text), span: processes[first.process]!.span } };
  }

  /** Of a run that finishes, only the output is left. */
  private compare(): void {
    const { kernel, observer } = this;
    const differs = ({ cell, index }: Place): Term => not(eq(read(cell, index), read(this.copies.get(cell)!, index)));
    const finishes = or(read(this.finished), read(this.copies.get(this.finished)!));
    for (const cell of this.copies.keys()) {
      if (cell.internal && !this.lasts(cell)) continue;
      const shown = { ...kernel.remark(`${cell.name} differs`), span: cell.span };
      const isLeft = cell === this.output || cell === this.finished;
      this.differences.set(shown, cell);
      kernel.forEach([cell], (places) =>
        observer.fail(and(isLeft ? TRUE : not(finishes), any(places.map(differs))), shown),
      );
    }
    observer.stop();
  }

  /** Whether an internal cell is part of the result. */
  private lasts(cell: Cell): boolean {
    const { prepared, state } = this.kernel;
    return prepared.needed.has(cell) || state.includes(cell) || cell === this.output || cell === this.finished;
  }
}
