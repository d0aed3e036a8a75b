/**
 * The time-course analysis of Aegis (Glukhikh, Moiseev and Richter, A static analysis approach for formal verification
 * of SystemC designs, 2013), with bit-vector solving in place of resolution. It starts some ticks before T, just after
 * any wait, with all of the user's values unknown; and also at the real start.
 */
import { all, type Term } from "../../../model/bits/terms.ts";
import { shortestFailure, Unrolling } from "../../../symbolic/bounded.ts";
import { strengthened } from "../../../symbolic/invariants.ts";
import { inCone, type Machine } from "../../../symbolic/machine.ts";
import { Samples } from "../../../symbolic/samples.ts";
import type { Solver, Work } from "../../../symbolic/solver.ts";
import { reachableFrom } from "../lower/explore.ts";
import type { Segment } from "../lower/segment.ts";
import type { World } from "../lower/world.ts";

const SAMPLING_EFFORT = 300_000;
const MAX_DEFAULT_HISTORY = 32;

/** The most waits on a path through the endless loop of a process; with branches, the waits in that loop. */
export function defaultHistory({ actors }: World): number {
  const waitsOf = (first: Segment): number => {
    const resumed = reachableFrom(first).flatMap(({ exits }) =>
      exits.flatMap((each) => (each.wait && each.next) || []),
    );
    const recurs = (segment: Segment): boolean =>
      segment.exits.some(({ next }) => next && reachableFrom(next).includes(segment));
    return [...new Set(resumed)].filter(recurs).length;
  };
  return Math.min(MAX_DEFAULT_HISTORY, Math.max(1, ...[...actors.values()].map(waitsOf)));
}

/** Cycles from any state in which every process waits. Only what is no variable of the user's is known of it. */
export function* fromAnyWait(machine: Machine, world: World, newSolver: () => Solver): Work<[Unrolling, Solver]> {
  const variables = [...world.variables.values()].filter(({ varies }) => varies);
  const own = new Set(variables.map(({ cell }) => cell.name));
  const isMachinery = (name: string): boolean => !own.has(name.replace(/\.word\d+$/, "")) && !name.startsWith("(");
  const samples = new Samples(machine);
  yield* samples.explore(SAMPLING_EFFORT);
  const solver = newSolver();
  const about = machine.registers.filter(({ name }) => isMachinery(name) || name === "(place)");
  const { invariants, equals } = yield* strengthened(machine, samples, solver, about);
  solver.assert(all(invariants));
  const start = machine.registers.map(({ now }): Term => equals.get(now) ?? now);
  return [new Unrolling(machine, solver, start), solver];
}

/** Whether no run fails, as far as `ticks` ticks show: those of the history and those of the property. */
export function* isProved(whole: Machine, world: World, ticks: number, newSolver: () => Solver): Work<boolean> {
  const machine = inCone(whole);
  if (yield* shortestFailure(machine, newSolver(), ticks, () => undefined)) return false;
  const [run, solver] = yield* fromAnyWait(machine, world, newSolver);
  while (run.frames.length < ticks) run.extend();
  return !(yield* solver.allows([run.frames.at(-1)!.fails]));
}
