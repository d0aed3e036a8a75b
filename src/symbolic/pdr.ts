/**
 * Property-directed reachability (Bradley, SAT-based model checking without unrolling, VMCAI 2011; Eén, Mishchenko and
 * Brayton, FMCAD 2011), over the cubes of `project.ts`. The first step of the machine must be known not to fail.
 */
import { all, eq, input, not, or, type Term } from "../model/bits/terms.ts";
import { Prover } from "./lemmas.ts";
import type { Machine } from "./machine.ts";
import type { Cube } from "./project.ts";
import type { Samples } from "./samples.ts";
import type { Solver, Work } from "./solver.ts";

/** A solver that has been asked so many different things is replaced. */
const MAX_CLUTTER = 600;

/** No state of the cube is reached within `level` cycles. */
interface Lemma {
  readonly cube: Cube;
  level: number;
}

export class Pdr extends Prover {
  private lemmas: Lemma[] = [];
  /** For each level, an input that switches its lemmas on. */
  private readonly levels: Term[] = [input(1), input(1)];
  /** For cycles from the states after the first step, and from those that lemmas allow. */
  private readonly base = this.oracle();
  private step = this.oracle();

  constructor(
    machine: Machine,
    invariants: readonly Term[],
    private readonly samples: Samples,
    newSolver: () => Solver,
  ) {
    super(machine, invariants, newSolver);
    this.base.solver.assert(machine.first.goesOn);
    for (const { now, first } of machine.registers) this.base.solver.assert(eq(now, first));
  }

  /** Whether the machine never fails. */
  *isSafe(): Work<boolean> {
    const { fails } = this.machine.cycle;
    if (yield* this.base.solver.allows([fails])) return false;
    for (let top = 1; ; top++) {
      while (yield* this.step.solver.allows([...this.levels.slice(top), fails]))
        if (!(yield* this.block(this.predecessors(this.step, undefined), top))) return false;
      this.levels.push(input(1));
      const level = yield* this.propagate(top);
      if (level !== undefined)
        return yield* this.confirm(this.lemmas.filter((lemma) => lemma.level > level).map(({ cube }) => cube));
    }
  }

  /** Learns that the cube is not reached within `top` cycles, or gives false if it is reached at all. */
  private *block(bad: Cube, top: number): Work<boolean> {
    const queue: Lemma[] = [{ cube: bad, level: top }];
    if (yield* this.isInitial(bad)) return false;
    while (queue.length > 0) {
      const goal = queue.sort((a, b) => b.level - a.level).at(-1)!;
      const { cube, level } = goal;
      const isKnown = this.lemmas.some((lemma) => lemma.level >= level && isWithin(cube, lemma.cube));
      const core = isKnown ? undefined : yield* this.unreached(cube, level);
      if (!isKnown && !core) {
        if (level === 1) return false;
        const before = this.predecessors(this.step, cube);
        if (yield* this.isInitial(before)) return false;
        queue.push({ cube: before, level: level - 1 });
        continue;
      }
      if (core) goal.level = yield* this.learn(yield* this.generalised(cube, core, level), level, top);
      if (++goal.level > top) queue.pop();
    }
    return true;
  }

  /** If no state outside the cube and within `level - 1` cycles leads into it: a part of it for which that holds too. */
  private *unreached(cube: Cube, level: number): Work<Cube | undefined> {
    if (this.step.solver.clutter > MAX_CLUTTER + 2 * this.lemmas.length) this.refresh();
    const { solver, next } = level === 1 ? this.base : this.step;
    const before = level === 1 ? [] : [...this.levels.slice(level - 1), not(all(cube))];
    if (yield* solver.allows([...before, ...this.entering(cube, next)])) return undefined;
    const core = solver.core();
    return cube.filter((each) => core.has(next(each)));
  }

  /** Drops what literals it can. A cube with a sample in it is never an invariant, and is not even tried. */
  private *generalised(cube: Cube, core: Cube, level: number): Work<Cube> {
    let best = (yield* this.isFit(core)) ? core : cube;
    for (const dropped of best) {
      const rest = best.filter((each) => each !== dropped);
      if (rest.length === best.length || !(yield* this.isFit(rest))) continue;
      const part = yield* this.unreached(rest, level);
      if (part) best = part.length < rest.length && (yield* this.isFit(part)) ? part : rest;
    }
    return best;
  }

  private *isFit(cube: Cube): Work<boolean> {
    return !this.samples.find(cube) && !(yield* this.isInitial(cube));
  }

  /** Gives the level at which it has been learnt. */
  private *learn(cube: Cube, from: number, top: number): Work<number> {
    let level = from;
    while (level < top && (yield* this.unreached(cube, level + 1))) level++;
    this.lemmas = this.lemmas.filter((lemma) => lemma.level > level || !isWithin(lemma.cube, cube));
    this.lemmas.push({ cube, level });
    this.tell({ cube, level });
    return level;
  }

  /** Moves lemmas up. Gives a level that is left without any: then those above it are inductive. */
  private *propagate(top: number): Work<number | undefined> {
    for (let level = 1; level <= top; level++) {
      for (const lemma of this.lemmas.filter((each) => each.level === level)) {
        if (!(yield* this.unreached(lemma.cube, level + 1))) continue;
        lemma.level++;
        this.tell(lemma);
      }
      if (!this.lemmas.some((lemma) => lemma.level === level)) return level;
    }
    return undefined;
  }

  private refresh(): void {
    this.step.solver.close();
    this.step = this.oracle();
    for (const lemma of this.lemmas) this.tell(lemma);
  }

  private tell({ cube, level }: Lemma): void {
    this.step.solver.assert(or(not(this.levels[level]!), not(all(cube))));
  }
}

/** Whether the first cube has all literals of the second. */
function isWithin(cube: Cube, larger: Cube): boolean {
  return larger.length <= cube.length && larger.every((each) => cube.includes(each));
}
