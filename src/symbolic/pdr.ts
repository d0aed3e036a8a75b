/**
 * Property-directed reachability (Bradley, SAT-based model checking without unrolling, VMCAI 2011; Eén, Mishchenko and
 * Brayton, FMCAD 2011), over the cubes of `project.ts`. The first step of the machine must be known not to fail.
 * An invariant that it finds is checked by a fresh solver before it is believed.
 */
import { all, and, any, eq, input, not, or, type Term } from "../model/bits/terms.ts";
import { Evaluator, substitution } from "../model/bits/walk.ts";
import { afterCycle, afterFirst, inputsIn, type Machine } from "./machine.ts";
import { type Cube, Projector } from "./project.ts";
import type { Sample } from "./samples.ts";
import { type Solver, valuationOf, type Work } from "./solver.ts";

/** A solver that has been asked so many different things is replaced. */
const MAX_CLUTTER = 600;
const MAX_SAMPLES = 1500;

/** No state of the cube is reached within `level` cycles. */
interface Lemma {
  readonly cube: Cube;
  level: number;
}

/** A solver that knows the machine, and how it is told of the state after a cycle. */
interface Oracle {
  readonly solver: Solver;
  readonly next: (term: Term) => Term;
}

export class Pdr {
  private lemmas: Lemma[] = [];
  /** For each level, an input that switches its lemmas on. */
  private readonly levels: Term[] = [input(1), input(1)];
  private readonly projector: Projector;
  private readonly atFirst: (term: Term) => Term;
  private readonly atNext: (term: Term) => Term;
  private readonly samples: readonly Sample[];
  private readonly signatures = new Map<Term, bigint>();
  private readonly beginning: Solver;
  /** For cycles from the states after the first step, and from those that lemmas allow. */
  private readonly base: Oracle;
  private step: Oracle;

  constructor(
    private readonly machine: Machine,
    private readonly invariants: readonly Term[],
    samples: readonly Sample[],
    private readonly newSolver: () => Solver,
  ) {
    this.projector = new Projector(machine);
    [this.atFirst, this.atNext] = [afterFirst(machine), afterCycle(machine)];
    this.samples = samples.filter((_, at) => at % Math.ceil(samples.length / MAX_SAMPLES) === 0);
    this.beginning = newSolver();
    this.beginning.assert(machine.first.goesOn);
    this.base = this.oracle();
    this.base.solver.assert(machine.first.goesOn);
    for (const { now, first } of machine.registers) this.base.solver.assert(eq(now, first));
    this.step = this.oracle();
  }

  /** Whether the machine never fails. */
  *isSafe(): Work<boolean> {
    const { fails } = this.machine.cycle;
    if (yield* this.base.solver.allows([fails])) return false;
    for (let top = 1; ; top++) {
      while (yield* this.step.solver.allows([...this.levels.slice(top), fails]))
        if (!(yield* this.block(this.found(this.step, [fails]), top))) return false;
      this.levels.push(input(1));
      const level = yield* this.propagate(top);
      if (level !== undefined) return yield* this.confirm(this.lemmas.filter((lemma) => lemma.level > level));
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
        const before = this.found(this.step, [this.machine.cycle.goesOn, ...cube.map(this.atNext)]);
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
    if (yield* solver.allows([...before, this.machine.cycle.goesOn, ...cube.map(next)])) return undefined;
    const core = solver.core();
    return cube.filter((each) => core.has(next(each)));
  }

  /** Drops what literals it can. A cube with a sample in it is never an invariant, and is not even tried. */
  private *generalised(cube: Cube, core: Cube, level: number): Work<Cube> {
    const isFit = function* (pdr: Pdr, part: Cube): Work<boolean> {
      return !pdr.hasSample(part) && !(yield* pdr.isInitial(part));
    };
    let best = (yield* isFit(this, core)) ? core : cube;
    for (const dropped of best) {
      const rest = best.filter((each) => each !== dropped);
      if (rest.length === best.length || !(yield* isFit(this, rest))) continue;
      const part = yield* this.unreached(rest, level);
      if (part) best = part.length < rest.length && (yield* isFit(this, part)) ? part : rest;
    }
    return best;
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

  private *confirm(lemmas: readonly Lemma[]): Work<boolean> {
    const { first, cycle } = this.machine;
    const outside = any(lemmas.map(({ cube }) => all(cube)));
    const solver = this.newSolver();
    const doubts = [[first.goesOn, this.atFirst(outside)]];
    const inside = and(all(this.invariants), not(outside));
    doubts.push([inside, cycle.fails]);
    for (const { cube } of lemmas) doubts.push([inside, cycle.goesOn, ...cube.map(this.atNext)]);
    for (const doubt of doubts) if (yield* solver.allows(doubt)) throw new Error("an invariant is not inductive");
    return true;
  }

  private *isInitial(cube: Cube): Work<boolean> {
    return yield* this.beginning.allows(cube.map(this.atFirst));
  }

  private hasSample(cube: Cube): boolean {
    const everywhere = (1n << BigInt(this.samples.length)) - 1n;
    return cube.reduce((common, each) => common & this.signatureOf(each), everywhere) !== 0n;
  }

  /** A bit for each sample in which the condition holds. */
  private signatureOf(condition: Term): bigint {
    if (!this.signatures.has(condition)) {
      const evaluator = new Evaluator([condition]);
      const read = inputsIn([condition]);
      const places = read.map((each) => this.machine.registers.findIndex(({ now }) => now === each));
      const digits = this.samples.map((sample) => {
        for (const [at, register] of read.entries()) evaluator.set(register, sample[places[at]!]!);
        evaluator.update();
        return evaluator.get(condition);
      });
      this.signatures.set(condition, BigInt(`0b0${digits.join("")}`));
    }
    return this.signatures.get(condition)!;
  }

  /** The states like the one that the solver has just found. */
  private found({ solver }: Oracle, conditions: readonly Term[]): Cube {
    return this.projector.project(conditions, valuationOf(solver.values(inputsIn(conditions))));
  }

  private oracle(): Oracle {
    const solver = this.newSolver();
    const aliases = new Map(this.machine.registers.map(({ now, next }) => [now, solver.alias(next)]));
    solver.assert(all(this.invariants));
    return { solver, next: substitution((each) => aliases.get(each)) };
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
