/** What the two searches for an inductive invariant share. A lemma says that no state of a cube is reached. */
import { all, and, any, not, type Term } from "../model/bits/terms.ts";
import { substitution } from "../model/bits/walk.ts";
import { afterCycle, afterFirst, inputsIn, type Machine } from "./machine.ts";
import { type Cube, Projector } from "./project.ts";
import { type Solver, valuationOf, type Work } from "./solver.ts";

/** A solver that knows the machine's cycle, and how it is told of the state afterwards. */
export interface Oracle {
  readonly solver: Solver;
  readonly next: (term: Term) => Term;
}

export class Prover {
  /** It knows that the first step goes on. */
  protected readonly beginning: Solver;
  private readonly projector: Projector;
  private readonly atFirst: (term: Term) => Term;
  private readonly atNext: (term: Term) => Term;

  /** The invariants are known to hold. */
  constructor(
    protected readonly machine: Machine,
    private readonly invariants: readonly Term[],
    private readonly newSolver: () => Solver,
  ) {
    this.projector = new Projector(machine);
    [this.atFirst, this.atNext] = [afterFirst(machine), afterCycle(machine)];
    this.beginning = newSolver();
    this.beginning.assert(machine.first.goesOn);
  }

  protected oracle(): Oracle {
    const solver = this.newSolver();
    const aliases = new Map(this.machine.registers.map(({ now, next }) => [now, solver.alias(next)]));
    solver.assert(all(this.invariants));
    return { solver, next: substitution((each) => aliases.get(each)) };
  }

  /** That a cycle leads into the cube; or without one, that it fails. */
  protected entering(cube: Cube | undefined, next: Oracle["next"]): Term[] {
    const { goesOn, fails } = this.machine.cycle;
    return cube ? [goesOn, ...cube.map(next)] : [fails];
  }

  /** The states that enter the cube as the one does that the solver has just found. */
  protected predecessors({ solver }: Oracle, cube: Cube | undefined): Cube {
    const conditions = this.entering(cube, this.atNext);
    return this.projector.project(conditions, valuationOf(solver.values(inputsIn(conditions))));
  }

  protected *isInitial(cube: Cube): Work<boolean> {
    return yield* this.beginning.allows(cube.map(this.atFirst));
  }

  /** Has a fresh solver check that the lemmas are inductive and rule out failure. If not, that is a fault of Weft. */
  protected *confirm(lemmas: readonly Cube[]): Work<true> {
    const solver = this.newSolver();
    const outside = any(lemmas.map(all));
    let isWrong = yield* solver.allows([this.machine.first.goesOn, this.atFirst(outside)]);
    solver.assert(and(all(this.invariants), not(outside)));
    for (const cube of [undefined, ...lemmas]) isWrong ||= yield* solver.allows(this.entering(cube, this.atNext));
    if (isWrong) throw new Error("an invariant is not inductive");
    return true;
  }
}
