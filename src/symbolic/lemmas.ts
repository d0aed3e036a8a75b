/** What the two searches for an inductive invariant share. A lemma says that no state of a cube is reached. */
import { all, and, any, not, type Term } from "../model/bits/terms.ts";
import { afterFirst, inputsIn, isCounter, type Machine } from "./machine.ts";
import { type Cube, Projector } from "./project.ts";
import { type Solver, valuationOf, type Work } from "./solver.ts";
import { gathering, hintsFor } from "./sums.ts";

/** A solver that knows the machine's cycle, and how it is told of the state afterwards. */
export interface Oracle {
  readonly solver: Solver;
  readonly next: (term: Term) => Term;
}

export class Prover {
  /** It knows that the first step goes on. */
  protected readonly beginning: Solver;
  private readonly known: Term;
  private readonly projector: Projector;
  private readonly nexts = new Map<Term, Term>();
  private readonly atFirst: (term: Term) => Term;
  private readonly atNext: (term: Term) => Term;

  /** The invariants are known to hold. */
  constructor(
    protected readonly machine: Machine,
    invariants: readonly Term[],
    private readonly newSolver: () => Solver,
  ) {
    this.known = all([...invariants, ...hintsFor(invariants)]);
    this.projector = new Projector(machine);
    const tidy = gathering(() => undefined);
    for (const each of machine.registers) this.nexts.set(each.now, isCounter(each) ? tidy(each.next) : each.next);
    [this.atFirst, this.atNext] = [afterFirst(machine), gathering((each) => this.nexts.get(each))];
    this.beginning = newSolver();
    this.beginning.assert(machine.first.goesOn);
  }

  protected oracle(): Oracle {
    const solver = this.newSolver();
    const aliases = new Map(
      this.machine.registers.filter((each) => !isCounter(each)).map(({ now, next }) => [now, solver.alias(next)]),
    );
    solver.assert(this.known);
    return { solver, next: gathering((each) => aliases.get(each) ?? this.nexts.get(each)) };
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
    solver.assert(and(this.known, not(outside)));
    for (const cube of [undefined, ...lemmas]) isWrong ||= yield* solver.allows(this.entering(cube, this.atNext));
    if (isWrong) throw new Error("an invariant is not inductive");
    return true;
  }
}
