/**
 * Bounded model checking (Biere, Cimatti, Clarke and Zhu, TACAS 1999), and the step of k-induction (Sheeran, Singh and
 * Stålmarck, FMCAD 2000). Neither proves anything alone.
 */
import { all, and, not, type Term } from "../model/bits/terms.ts";
import { type Frame, frameOf, type Inputs, type Machine } from "./machine.ts";
import type { Solver, Work } from "./solver.ts";

/** Within so many steps terms are put into each other, which lets equal ones meet. Then they get names. */
const SPAN = 6;

/** A run of a machine, told to a solver step by step. */
export class Unrolling {
  readonly frames: Frame[] = [];

  /** It begins with the first step, or else in a state. */
  constructor(
    private readonly machine: Machine,
    private readonly solver: Solver,
    private readonly start?: readonly Term[],
  ) {}

  /** Adds a step, and says that those before it lead on. */
  extend(): Frame {
    const { frames, solver } = this;
    const last = frames.at(-1);
    if (last) solver.assert(and(last.goesOn, not(last.fails)));
    const before = last?.after.map((value) => (frames.length % SPAN === 0 ? solver.alias(value) : value));
    frames.push(frameOf(this.machine, before ?? this.start));
    return frames.at(-1)!;
  }

  /** After the solver has said yes. */
  inputs(): Inputs {
    const values = this.solver.values(this.frames.flatMap(({ inputs, at }) => inputs.map(at)));
    return this.frames.map(({ inputs, at }) => new Map(inputs.map((each) => [each, values.get(at(each)) ?? 0n])));
  }
}

/** Gives a shortest run that fails, or nothing if none of `most` steps does. It tells how many steps are safe so far. */
export function* shortestFailure(
  machine: Machine,
  solver: Solver,
  most: number,
  onSafe: (steps: number) => void,
): Work<Inputs | undefined> {
  const run = new Unrolling(machine, solver);
  while (run.frames.length < most) {
    yield;
    if (yield* solver.allows([run.extend().fails])) return run.inputs();
    onSafe(run.frames.length);
  }
  return undefined;
}

/** A number n such that the machine never fails if it does not within n steps. It tries up to `most`. */
export function* inductionDepth(
  machine: Machine,
  invariants: readonly Term[],
  solver: Solver,
  most: number,
): Work<number | undefined> {
  const state = machine.registers.map(({ now }) => now);
  const run = new Unrolling(machine, solver, state);
  solver.assert(all(invariants));
  // A failure in the last of k cycles could also be the k-th step of a run, so there is the first step and k - 1 more.
  while (run.frames.length < most) if (!(yield* solver.allows([run.extend().fails]))) return run.frames.length;
  return undefined;
}
