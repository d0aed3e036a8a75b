/** Whether a machine can fail: bounded checking looks for a run, while induction and PDR look for a proof. */
import { FALSE, type Term } from "../model/bits/terms.ts";
import { termsUnder } from "../model/bits/walk.ts";
import { inductionDepth, shortestFailure } from "./bounded.ts";
import { narrowed } from "./data.ts";
import { strengthened } from "./invariants.ts";
import { type Inputs, inCone, type Machine, termsOf } from "./machine.ts";
import { Pdr } from "./pdr.ts";
import { type Sample, sample } from "./samples.ts";
import type { Solver, Work } from "./solver.ts";
import { inTurns, type Runner } from "./work.ts";

const MAX_INDUCTION = 24;
/** About how many terms the first random runs evaluate. */
const SAMPLING_EFFORT = 1_500_000;
const SAMPLE_LENGTH = 48;
const MAX_RANDOM_LENGTH = 20_000;
/** How long a shorter failure is looked for, once a random run has failed. */
const PATIENCE_MILLISECONDS = 4000;

/** What is known can be read at any time, also if the work is stopped. */
export class Proof {
  /** No run of so many steps fails. */
  safeSteps = 0;
  private readonly machine: Machine;
  private readonly widen: (inputs: Inputs) => Inputs;
  private readonly runners = new Set<Runner>();
  private found?: Inputs;
  private foundAt = Infinity;
  private isShortest = false;
  /** It never fails if so many steps are safe. */
  private enough = Infinity;

  /** Runs of more than `depth` steps are not looked at. */
  constructor(
    machine: Machine,
    private readonly depth = Infinity,
  ) {
    const narrow = narrowed(inCone(machine));
    [this.machine, this.widen] = [narrow.machine, narrow.widen];
    if (machine.cycle.fails === FALSE) this.enough = machine.first.fails === FALSE ? 0 : 1;
  }

  get isSafe(): boolean {
    return this.safeSteps >= this.enough;
  }

  /** A run whose last step fails. */
  get failure(): Inputs | undefined {
    return this.found && this.widen(this.found);
  }

  *run(newSolver: () => Solver): Work<void> {
    this.runners.add({ work: this.search(newSolver), share: 1 });
    this.runners.add({ work: this.induce(this.machine, [], newSolver, 2), share: 1 });
    this.runners.add({ work: this.strengthen(newSolver), share: 4 });
    const isShortEnough = (): boolean => this.isShortest || performance.now() > this.foundAt + PATIENCE_MILLISECONDS;
    yield* inTurns(this.runners, () => this.isSafe || isShortEnough());
  }

  private *search(newSolver: () => Solver): Work<void> {
    const failure = yield* shortestFailure(this.machine, newSolver(), this.depth, (steps) => {
      this.safeSteps = steps;
    });
    if (failure) [this.found, this.isShortest] = [failure, true];
  }

  private *induce(machine: Machine, invariants: readonly Term[], newSolver: () => Solver, most: number): Work<void> {
    const steps = yield* inductionDepth(machine, invariants, newSolver(), Math.min(most, this.depth));
    this.enough = Math.min(this.enough, steps ?? Infinity);
  }

  private *strengthen(newSolver: () => Solver): Work<void> {
    // The shallow questions are the commonest, and need none of this.
    while (this.safeSteps < Math.min(2, this.depth)) yield;
    const steps = SAMPLING_EFFORT / termsUnder(termsOf(this.machine)).length;
    const runs = Math.max(4, Math.min(60, Math.round(steps / SAMPLE_LENGTH)));
    const { samples, failure } = yield* sample(this.machine, runs, Math.min(SAMPLE_LENGTH, this.depth));
    if (failure) return this.note(failure);
    this.runners.add({ work: this.wander(), share: 0.3 });
    const { machine, invariants } = yield* strengthened(this.machine, samples, newSolver());
    this.runners.add({ work: this.induce(machine, invariants, newSolver, MAX_INDUCTION), share: 0.7 });
    if (this.depth < Infinity) return;
    const places = machine.registers.map(({ now }) => this.machine.registers.findIndex((each) => each.now === now));
    const kept = samples.map((each): Sample => places.map((place) => each[place]!));
    if (yield* new Pdr(machine, invariants, kept, newSolver).isSafe()) this.enough = 1;
  }

  /** Ever longer random runs, for failures that lie deeper than a solver sees. */
  private *wander(): Work<void> {
    for (let length = 4 * SAMPLE_LENGTH; length < Math.min(MAX_RANDOM_LENGTH, this.depth); length *= 2) {
      const { failure } = yield* sample(this.machine, 24, length, length);
      if (failure) return this.note(failure);
    }
  }

  /** With a failure at hand, all time goes to finding a shorter one. */
  private note(failure: Inputs): void {
    this.found ??= failure;
    this.foundAt = performance.now();
    for (const runner of [...this.runners].slice(1)) this.runners.delete(runner);
  }
}
