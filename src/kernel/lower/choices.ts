/** Random values: all of them, or in a closed design a few sequences of those that are too wide for that. */
import { select } from "../../model/bits/derived.ts";
import { arithmetic, isConstant, literal } from "../../model/bits/terms.ts";
import type { Statement } from "../../model/model.ts";
import { ones } from "../analysis/bits.ts";
import type { Cell, Node } from "../design.ts";
import { Random } from "../random.ts";
import { read } from "../reads.ts";
import { newSpot } from "./graph.ts";
import type { Kernel } from "./kernel.ts";
import { holds, setting } from "./machinery.ts";
import { significantBits } from "./writes.ts";

const MAX_CHOSEN_BITS = 16;
const MAX_TOLD_VALUES = 16;
const SAMPLE_BITS = 4;

export type Choice = Extract<Node, { kind: "choose" }>;

export class Choices {
  /** A run goes through a table of samples by a stride that it picks at its first wide value. */
  private readonly stride: Cell;
  private readonly position: Cell;

  constructor(private readonly kernel: Kernel) {
    this.stride = kernel.machinery.cell("stride", SAMPLE_BITS);
    this.position = kernel.machinery.cell("sample", SAMPLE_BITS);
  }

  choose({ cell, below }: Choice, shown?: Statement): void {
    const { design, out, prepared } = this.kernel;
    const largest = below && isConstant(below) ? literal(below.width, below.value - 1n) : below;
    const mask = ones(cell.width) & (largest ? ones(significantBits(largest)) : prepared.needed.of(cell));
    const bits = mask.toString(2).replaceAll("0", "").length;
    if (design.open || bits <= MAX_CHOSEN_BITS || (below && !isConstant(below)))
      out.step({ havoc: { cell, mask, below }, shown });
    else this.sample(cell, largest?.value ?? mask, `a random value of ${bits} bits has too many cases to try`, shown);
  }

  /** Few values get a row each, since one that is used at once and then forgotten would not show. */
  tell({ cell, below }: Choice, statement: Statement): void {
    const count = below ? (isConstant(below) ? Number(below.value) : Infinity) : 2 ** cell.width;
    if (count > MAX_TOLD_VALUES) return;
    const { out } = this.kernel;
    const to = newSpot();
    const ways = Array.from({ length: count }, (_, value) => {
      const shown = { ...statement, text: `(the random value is ${value})` };
      return { guard: holds(cell, value), shown, to };
    });
    out.branch(...ways);
    out.place(to);
  }

  /** The limit stands for all other values, so a violation can be found but nothing is said to hold. */
  private sample(cell: Cell, top: bigint, limit: string, shown?: Statement): void {
    const { stride, position } = this;
    const { out } = this.kernel;
    out.when(holds(stride, 0), () => {
      const to = newSpot();
      const ways = Array.from({ length: 2 ** SAMPLE_BITS / 2 }, (_, at) => ({
        to,
        writes: [setting(stride, 2 * at + 1)],
      }));
      out.choose([...ways, { to: out.end(), shown, limit }]);
      out.place(to);
    });
    const random = new Random(1);
    // The first value is at an odd position, so the extremes are there.
    const extremes = [0n, 1n, top / 2n, top / 2n + 1n, top];
    const samples = Array.from({ length: 2 ** SAMPLE_BITS }, (_, at) =>
      literal(cell.width, extremes[(at - 1) / 2] ?? random.bits(cell.width) % (top + 1n)),
    );
    const next = arithmetic("add", read(position), read(stride));
    out.step({ writes: [setting(cell, select(samples, next, samples[0]!)), setting(position, next)], shown });
  }
}
