/** Writes the whole program for one question about a design. */
import { Bits, ones, wholeOf } from "../analysis/bits.ts";
import type { Cell, Design } from "../design.ts";
import { Environment } from "./environment.ts";
import type { Spot } from "./graph.ts";
import { Kernel } from "./kernel.ts";
import { Observer } from "./observer.ts";
import type { Prepared } from "./prepared.ts";
import type { Question } from "./question.ts";
import type { Race } from "./race.ts";
import { type Sliced, sliced } from "./slice.ts";
import { Steps } from "./steps.ts";
import { unrolled } from "./unroll.ts";
import { indicesOf } from "./writes.ts";

const FEW_BITS = 18;

export interface Program {
  readonly start: Spot;
  readonly kernel: Kernel;
  readonly observer: Observer;
  readonly race?: Race;
  /** Whether the order of processes can ever matter. */
  readonly hasRivals: boolean;
  /** Present if no loop lies between two rests. */
  readonly straight?: Omit<Sliced, "start"> & {
    /** Whether every loop was seen to end. The others are cut by limits. */
    readonly isComplete: boolean;
  };
}

/** With `mustBeComplete`, an open design keeps its loops unless they can all be unrolled to their ends. */
export function programFor(prepared: Prepared, question: Question, mustBeComplete = false): Program {
  if (!prepared.design.open) return written(prepared, question, false);
  const program = written(prepared, question, true);
  // Unrolled, probes multiply the program. A search does better with their loops, if it can try every input.
  if (question.kind === "race" && program.hasRivals && freeBitsOf(prepared.design) <= FEW_BITS) {
    const { hasRivals } = programFor(prepared, { kind: "temporal" });
    if (hasRivals) return written(prepared, question, false);
  }
  const { machinery } = program.kernel;
  const { ports } = prepared.design;
  const steady = new Set<Cell>([
    ...machinery.cells,
    ...ports.flatMap((port) => (port.direction === "input" ? [port.cell] : [])),
    ...prepared.logic.flatMap(({ outputs }) => [...outputs.keys()]),
    ...prepared.design.cells.filter(({ lasts }) => lasts),
  ]);
  const result = unrolled(program.start, steady, program.patience);
  if (!result || (mustBeComplete && !result.isComplete)) return written(prepared, question, false);
  const { start, ...figures } = sliced(result.start, program.observer.latches, question.kind === "all");
  const straight = { ...figures, isComplete: result.isComplete };
  return { ...program, start, straight, hasRivals: result.hasChoices || (program.hasRivals && !result.isComplete) };
}

function freeBitsOf({ cells, ports }: Design): number {
  const inputs = ports.flatMap((port) => (port.direction === "input" && !port.isClock ? port.cell : []));
  const free = new Set([...inputs, ...cells.filter(({ initial }) => initial === "any")]);
  return [...free].reduce((sum, { width, length = 1 }) => sum + width * length, 0);
}

function written(prepared: Prepared, question: Question, toUnroll: boolean): Program & { patience: number } {
  const kernel = new Kernel(prepared, question, toUnroll);
  const observer = new Observer(kernel);
  const steps = new Steps(kernel, observer);
  chooseInitialValues(kernel);
  if (prepared.design.open) new Environment(kernel, observer, steps).write();
  else {
    steps.sample();
    steps.drain(true, () => {
      observer.report();
      observer.look();
      observer.settled();
    });
    observer.finish();
  }
  const { size } = steps.active.rivalry.contested;
  // A choice takes two sweeps.
  const patience = Math.min(24, 2 * size + 4);
  return { start: kernel.out.start, kernel, observer, race: steps.race, hasRivals: size > 0, patience };
}

function chooseInitialValues(kernel: Kernel): void {
  const { design, out, prepared } = kernel;
  const computed = new Bits();
  for (const { process, outputs } of prepared.logic)
    if (design.processes[process]!.start !== "armed") computed.addAll(outputs);
  for (const port of design.open ? design.ports : []) if (port.direction === "input") computed.add(port.cell);
  for (const cell of design.cells.filter(({ initial }) => initial === "any")) {
    if (cell.startsAs) kernel.copy([cell], () => cell.startsAs!);
    const free = cell.startsAs ? 0n : wholeOf(cell) & ~computed.of(cell);
    for (const index of indicesOf(cell)) {
      const mask = !index ? free : (free >> index.value) & 1n ? ones(cell.width) : 0n;
      if (mask !== 0n) out.step({ havoc: { cell, index, mask } });
    }
  }
}
