/**
 * Learns an inductive invariant from examples (after Garg, Löding, Madhusudan and Neider, ICE, CAV 2014). States that
 * lead to a failure or out of a lemma are guessed to be unreachable, in as large a cube as has no sample in it. Where a
 * sample does lead out of a lemma, the lemma is dropped and the new state is a sample too. If the samples cover the
 * control states, that takes a few checks for each lemma of the final proof, where PDR takes hundreds.
 * The first step of the machine must be known not to fail.
 */
import { all, input, literal, not, or, slice, type Term, ult } from "../model/bits/terms.ts";
import { type Oracle, Prover } from "./lemmas.ts";
import { inputsIn, isWord, type Machine } from "./machine.ts";
import type { Cube } from "./project.ts";
import type { Samples } from "./samples.ts";
import { type Solver, valuationOf, type Work } from "./solver.ts";
import { gapsIn } from "./sums.ts";
import type { Visit } from "./walks.ts";

/** Of the walks from a new sample. */
const EFFORT = 300_000;
const MAX_LEMMAS = 5000;
/** After so many more lemmas have been dropped than are left, the solver is replaced. */
const MAX_DROPPED = 100;

export class Learner extends Prover {
  /** Each has an input that switches it on. */
  private readonly lemmas = new Map<Cube, Term>();
  /** For a lemma, or for failure: the lemmas that keep every cycle out of it. */
  private readonly supports = new Map<Cube | undefined, readonly Cube[]>();
  private readonly words: ReadonlySet<Term>;
  /** Differences that are known to stay small, and their bounds. */
  private readonly gaps = new Map<Term, number>();
  private step = this.oracle();
  private dropped = 0;

  constructor(
    machine: Machine,
    invariants: readonly Term[],
    private readonly samples: Samples,
    newSolver: () => Solver,
  ) {
    super(machine, invariants, newSolver);
    this.words = new Set(machine.registers.filter(isWord).map(({ now }) => now));
    // Two with one bound are most likely the same gap, of pointers and of counters.
    for (const [gap, most] of gapsIn(invariants.filter(({ operator }) => operator === "not")))
      if (![...this.gaps.values()].includes(most)) this.gaps.set(gap, most);
  }

  /** False if it gives up, or a sample fails. */
  *isSafe(): Work<boolean> {
    while (!this.isHopeless) {
      const open = [undefined, ...this.lemmas.keys()].filter((goal) => !this.isSupported(goal));
      if (open.length === 0) return yield* this.confirm([...this.lemmas.keys()]);
      for (const goal of open) yield* this.support(goal);
    }
    return false;
  }

  private get isHopeless(): boolean {
    return this.samples.hasFailed || this.lemmas.size >= MAX_LEMMAS;
  }

  private isSupported(goal: Cube | undefined): boolean {
    return this.supports.get(goal)?.every((lemma) => this.lemmas.has(lemma)) ?? false;
  }

  /** Adds lemmas until no state that they allow enters the goal, or the goal is dropped. */
  private *support(goal: Cube | undefined): Work<void> {
    while ((!goal || this.lemmas.has(goal)) && !this.isHopeless) {
      const { solver, next } = this.step;
      if (!(yield* solver.allows([...this.lemmas.values(), ...this.entering(goal, next)]))) {
        const core = solver.core();
        this.supports.set(
          goal,
          [...this.lemmas].filter(([, isOn]) => core.has(isOn)).map(([lemma]) => lemma),
        );
        return;
      }
      const cube = this.predecessors(this.step, goal);
      const sample = this.samples.find(cube);
      if (sample) yield* this.follow(sample, goal, this.step);
      else yield* this.guess(cube, this.thresholds());
    }
  }

  /** How each gap compares with constants in the state that the solver has just found, the tightest first. */
  private thresholds(): Cube {
    const value = valuationOf(this.step.solver.values(inputsIn([...this.gaps.keys()])));
    return [...this.gaps].flatMap(([gap, most]) => {
      const at = Number(value(gap));
      const isBelow = (bound: number): Term => ult(gap, literal(gap.width, bound));
      const lower = Array.from({ length: at }, (_, step) => not(isBelow(at - step)));
      return [...lower, ...Array.from({ length: most - at }, (_, step) => isBelow(at + 1 + step))];
    });
  }

  /** With the thresholds, one lemma can stand for all pairs of pointers that are so far apart. */
  private *guess(cube: Cube, thresholds: Cube): Work<void> {
    const { samples, beginning } = this;
    // Samples say least about the bits of a word, and about words that happen to be equal. So those are dropped first,
    // and then the literals that rule out fewest.
    const isRare = (condition: Term): boolean => {
      const [register, other] = inputsIn([condition]);
      return (!other || condition.operator === "eq") && this.words.has(register!);
    };
    const weights = new Map(cube.map((each) => [each, isRare(each) ? 2 ** 31 : samples.count(each)]));
    const ordered = cube.toSorted((a, b) => weights.get(b)! - weights.get(a)!);
    const registerOf = (condition: Term): Term | undefined => inputsIn([condition])[0];
    const control = new Set(ordered.map(registerOf).filter((register) => !this.words.has(register!)));
    // Registers are often tied to each other. Each is tried as the one to do without, and the shortest lemma wins.
    const shortest = [undefined, ...control]
      .map((spare) => {
        const own = ordered.filter((each) => isRare(each) || registerOf(each) === spare);
        return this.shrunk([...own, ...thresholds, ...ordered.filter((each) => !own.includes(each))]);
      })
      .reduce((best, each) => (each.length < best.length ? each : best));
    // Where a flag says that a word is stale, it may equal anything after a longer run than any sample has had.
    const flags = shortest.some(isRare) ? cube.filter((each) => registerOf(each)!.width === 1) : [];
    const lemma = [...new Set([...shortest, ...flags])];
    if (yield* this.isInitial(lemma)) return yield* this.add(undefined, beginning.values(this.machine.first.inputs));
    this.lemmas.set(lemma, input(1));
    this.tell(lemma);
  }

  /** Without those literals, tried in order, that no sample needs. */
  private shrunk(cube: Cube): Cube {
    return cube.reduce((kept, dropped) => {
      const rest = kept.filter((each) => each !== dropped);
      return this.samples.find(rest) ? kept : rest;
    }, cube);
  }

  /** Takes the step from the sample into the goal. */
  private *follow(sample: Visit, goal: Cube | undefined, { solver, next }: Oracle): Work<void> {
    const { registers, cycle } = this.machine;
    const state = registers.flatMap(({ now }, at) =>
      Array.from({ length: now.width }, (_, bit) =>
        (sample.state[at]! >>> bit) & 1 ? slice(now, bit, 1) : not(slice(now, bit, 1)),
      ),
    );
    if (!(yield* solver.allows([...state, ...this.entering(goal, next)]))) throw new Error("a projection is too large");
    yield* this.add(sample, solver.values(cycle.inputs));
  }

  private *add(from: Visit | undefined, inputs: ReadonlyMap<Term, bigint>): Work<void> {
    const { samples, lemmas } = this;
    samples.add(from, inputs);
    yield* samples.explore(EFFORT);
    for (const [lemma, isOn] of lemmas) {
      if (!samples.find(lemma)) continue;
      lemmas.delete(lemma);
      this.step.solver.assert(not(isOn));
      this.dropped++;
    }
    if (this.dropped < MAX_DROPPED + lemmas.size) return;
    this.step.solver.close();
    [this.step, this.dropped] = [this.oracle(), 0];
    for (const lemma of lemmas.keys()) this.tell(lemma);
  }

  private tell(lemma: Cube): void {
    this.step.solver.assert(or(not(this.lemmas.get(lemma)!), not(all(lemma))));
  }
}
