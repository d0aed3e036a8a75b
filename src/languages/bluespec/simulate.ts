/** Runs a design under a schedule with no method offered, and prints as Bluesim does. */
import type { Term } from "../../model/bits/terms.ts";
import { Evaluator } from "../../model/bits/walk.ts";
import type { Transcript } from "../../model/own.ts";
import { type Design, isMethod, type Piece } from "./design.ts";
import { cycleOf, outcomeOf, stateOf } from "./schedule/cycle.ts";
import type { Schedule } from "./schedule/schedule.ts";

const PERIOD = 10n;
const RADIXES: Record<string, number> = { b: 2, o: 8, h: 16 };

/** Whether it is closed, or has a rule that ends the run. Bluesim, too, never calls the top module's methods. */
export function runsAlone({ actions }: Design): boolean {
  const rules = actions.filter((action) => !isMethod(action));
  return rules.length === actions.length || rules.some(({ effects }) => effects.some(({ kind }) => kind === "finish"));
}

export function transcriptOf(design: Design, schedule: Schedule): Transcript {
  const { firings } = cycleOf(schedule);
  const next = [...outcomeOf(design, firings)];
  const tasks = firings.flatMap(({ effects }) => effects.filter(({ kind }) => kind !== "call"));
  const roots = [
    ...next.map(([, value]) => value),
    ...tasks.flatMap(({ condition, values }) => [condition, ...values]),
  ];
  return (limit, write) => {
    const evaluator = new Evaluator([
      ...roots,
      ...firings.map(({ fires }) => fires),
      ...next.map(([cell]) => cell.term),
    ]);
    const get = (term: Term): bigint => evaluator.get(term);
    const tick = evaluator.clock(next.map(([cell, value]) => [cell.term, value]));
    for (const cell of stateOf(design)) evaluator.set(cell.term, cell.initial.value);
    for (let cycles = 1; cycles <= limit; cycles++) {
      evaluator.set(design.time, BigInt(cycles) * PERIOD);
      evaluator.update();
      for (const task of tasks) {
        if (!get(task.condition)) continue;
        if (task.kind === "finish") return { cycles, ending: "finished" };
        if (task.kind === "assert" && !get(task.values[0]!)) return { cycles, ending: "fault", fault: task };
        if (task.kind !== "print") continue;
        const values = [...task.values];
        const shown = (piece: Piece, term = typeof piece === "string" ? undefined : values.shift()): string =>
          typeof piece === "string" ? piece : formatted(piece, get(term!), term!.width);
        write(task.pieces.map((piece) => shown(piece)).join(""));
      }
      const isActive = firings.some(({ fires }) => get(fires));
      if (!tick() && !isActive) return { cycles: cycles - 1, ending: "idle" };
      write("");
    }
    return { cycles: limit, ending: "limit" };
  };
}

/** Without a width, a number takes the room of the widest value of its type. */
function formatted({ letter, width, signed }: Exclude<Piece, string>, value: bigint, bits: number): string {
  const radix = RADIXES[letter];
  if (radix) return value.toString(radix).padStart(width ?? Math.ceil(bits / Math.log2(radix)), "0");
  if (letter === "c") return String.fromCharCode(Number(value & 255n));
  if (letter === "s") {
    const bytes = value
      .toString(16)
      .padStart(2 * Math.ceil(bits / 8), "0")
      .match(/../g)!
      .map((byte) => Number.parseInt(byte, 16));
    return String.fromCharCode(...bytes.filter(Boolean)).padStart(width ?? 0);
  }
  const widest = signed ? -(1n << BigInt(bits - 1)) : (1n << BigInt(bits)) - 1n;
  return String(signed ? BigInt.asIntN(bits, value) : value).padStart(
    width ?? (letter === "t" ? 20 : String(widest).length),
  );
}
