/** Whether a machine can fail: bounded checking looks for a run, while induction and PDR look for a proof. */
import { FALSE, type Term } from "../model/bits/terms.ts";
import { inductionDepth, shortestFailure } from "./bounded.ts";
import { narrowed } from "./data.ts";
import { strengthened } from "./invariants.ts";
import { Learner } from "./learn.ts";
import { type Inputs, inCone, type Machine } from "./machine.ts";
import { Pdr } from "./pdr.ts";
import { Samples } from "./samples.ts";
import type { Solver, Work } from "./solver.ts";
import { inTurns, type Runner } from "./work.ts";

const MAX_INDUCTION = 24;
/** About how many terms the random walks evaluate: for the first guesses, and for lemmas. */
const EFFORT = { guesses: 2_000_000, lemmas: 30_000_000 };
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
    private readonly patience = PATIENCE_MILLISECONDS,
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
    // Many questions are shallow, and need no strengthening.
    const onSafe = (steps: number): void => {
      if (steps === 2) this.runners.add({ work: this.strengthen(newSolver), share: 3 });
    };
    this.runners.add({ work: this.search(this.machine, newSolver(), onSafe), share: 1 });
    this.runners.add({ work: this.induce(this.machine, [], newSolver(), 2), share: 1 });
    const isShortEnough = (): boolean => this.isShortest || performance.now() > this.foundAt + this.patience;
    yield* inTurns(this.runners, () => this.isSafe || isShortEnough());
  }

  private *search(machine: Machine, solver: Solver, onSafe?: (steps: number) => void): Work<void> {
    const failure = yield* shortestFailure(machine, solver, this.depth, (steps) => {
      this.safeSteps = Math.max(this.safeSteps, steps);
      onSafe?.(steps);
    });
    if (failure) [this.found, this.isShortest] = [failure, true];
  }

  private *induce(machine: Machine, invariants: readonly Term[], solver: Solver, most: number): Work<void> {
    const steps = yield* inductionDepth(machine, invariants, solver, Math.min(most, this.depth));
    this.enough = Math.min(this.enough, steps ?? Infinity);
  }

  private *strengthen(newSolver: () => Solver): Work<void> {
    const { runners, depth } = this;
    const early = new Samples(this.machine, depth);
    yield* early.explore(EFFORT.guesses);
    if (early.failure) return this.note(early);
    const { machine, invariants } = yield* strengthened(this.machine, early, newSolver());
    if (machine.cycle.fails === FALSE) this.enough = 1;
    const samples = new Samples(machine, depth);
    runners.clear();
    runners.add({ work: this.search(machine, newSolver()), share: 1 });
    runners.add({ work: this.induce(machine, invariants, newSolver(), MAX_INDUCTION), share: 0.5 });
    runners.add({ work: this.wander(new Samples(machine, depth)), share: 0.2 });
    if (depth === Infinity) runners.add({ work: this.learn(machine, invariants, samples, newSolver), share: 4 });
  }

  private *learn(machine: Machine, invariants: readonly Term[], samples: Samples, newSolver: () => Solver): Work<void> {
    yield* samples.explore(EFFORT.lemmas);
    this.runners.add({ work: this.prove(new Learner(machine, invariants, samples, newSolver), samples), share: 8 });
    this.runners.add({ work: this.prove(new Pdr(machine, invariants, samples, newSolver), samples), share: 1.5 });
  }

  private *prove(prover: Learner | Pdr, samples: Samples): Work<void> {
    try {
      if (yield* prover.isSafe()) this.enough = 1;
    } catch (error) {
      // Projection recurses, and the logic of a cycle may be too deep for that. The other methods go on.
      if (!(error instanceof RangeError)) throw error;
    }
    this.note(samples);
  }

  private *wander(samples: Samples): Work<void> {
    yield* samples.wander(MAX_RANDOM_LENGTH);
    this.note(samples);
  }

  /** With a failure at hand, all time goes to the search for a shorter one, which is the first of the runners. */
  private note({ failure }: Samples): void {
    if (!failure) return;
    this.found ??= failure;
    this.foundAt = performance.now();
    for (const runner of [...this.runners].slice(1)) this.runners.delete(runner);
  }
}
