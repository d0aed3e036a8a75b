/** What is worked out about a design once, for all questions. */
import { always, eventually } from "../../logic/build.ts";
import { type Bits, bitsRead, bitsWatched } from "../analysis/bits.ts";
import { acyclic, type Idempotent, idempotentIn } from "../analysis/combinational.ts";
import { interleaved } from "../analysis/interleave.ts";
import { type Points, pointsOf } from "../analysis/points.ts";
import { cellsStored, Scratch } from "../analysis/scratch.ts";
import type { Cell, Design, Input, Node, Temporal } from "../design.ts";
import { file, termsOf } from "../nodes.ts";
import { read } from "../reads.ts";
import { conditionsOf, termsShown } from "../shown.ts";
import type { Options } from "./question.ts";

export interface Prepared {
  readonly design: Design;
  readonly options: Options;
  readonly points: readonly Points[];
  readonly scratch: Scratch;
  readonly idempotent: readonly Idempotent[];
  /** Those of them that are in no cycle. */
  readonly logic: readonly Idempotent[];
  /** The bits that something other than printing depends on, or that the user declared. */
  readonly needed: Bits;
  readonly nodes: readonly Node[];
  /** For each clock, whether it rises in this cycle. */
  readonly rising: ReadonlyMap<Input, Cell>;
}

export function prepare(given: Design, options: Options): Prepared {
  const { design: original, rising } = withClocks(given);
  const recognised = idempotentIn(original, new Scratch(original).cells);
  const { found: idempotent } = recognised;
  const whole = new Set(idempotent.map(({ process }) => process));
  const design = options.interleave ? interleaved(recognised.design, whole) : recognised.design;
  const nodes = design.processes.flatMap((process) => process.nodes);
  const logic = [...acyclic(idempotent).keys()];
  const [points, scratch, needed] = [pointsOf(design), new Scratch(design), neededIn(design, nodes)];
  return { design, options, points, scratch, idempotent, logic, needed, nodes, rising };
}

/** Formulas assume that none of several clocks stops for good. */
function withClocks(design: Design): Pick<Prepared, "design" | "rising"> {
  const { span, ports, cells, temporal } = design;
  const clocks = ports.filter((port) => port.direction === "input").filter(({ isClock }) => isClock && design.open);
  const flagFor = ({ name }: Input): Cell => ({ name: `${name} rises`, width: 1, initial: 0n, internal: true, span });
  const rising = new Map(clocks.map((clock) => [clock, flagFor(clock)]));
  const fair = (clocks.length > 1 && temporal.length > 0 ? [...rising.values()] : []).map((cell): Temporal => {
    const atom = { term: read(cell), text: `(${cell.name})`, span };
    return { name: cell.name, formula: always(eventually({ kind: "atom", atom })), assumed: true, span };
  });
  return { design: { ...design, cells: [...cells, ...rising.values()], temporal: [...temporal, ...fair] }, rising };
}

function neededIn(design: Design, nodes: readonly Node[]): Bits {
  const needed = bitsRead([...conditionsOf(design).map(({ term }) => term), ...termsShown(design)]);
  for (const cell of design.cells) if (!cell.internal || cell.samples) needed.add(cell.samples ?? cell);
  const writers = new Map<Cell, Node[]>();
  for (const node of nodes) {
    for (const cell of cellsStored(node)) file(writers, cell, node);
    if (node.kind === "wait") needed.addAll(bitsWatched(node.triggers));
    if (!["assign", "native", "print"].includes(node.kind)) needed.addAll(bitsRead(termsOf(node)));
  }
  const done = new Set<Node>();
  for (const cell of needed.keys())
    for (const node of writers.get(cell) ?? []) {
      if (!done.has(node)) needed.addAll(bitsRead(termsOf(node)));
      done.add(node);
    }
  return needed;
}
