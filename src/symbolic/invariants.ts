/**
 * The largest set of guesses that is inductive (Flanagan and Leino, Houdini, FME 2001). Registers that are equal are
 * merged, also while that is being proved (van Eijk, Sequential equivalence checking based on structural similarities,
 * 2000): then equal circuits on equal registers are one term, and the solver need not look into them.
 */
import { all, eq, not, type Term, TRUE } from "../model/bits/terms.ts";
import { substitution, termsUnder } from "../model/bits/walk.ts";
import { equalsIn, relationsIn, type Sample } from "./guesses.ts";
import { afterCycle, afterFirst, inCone, type Machine, rewritten } from "./machine.ts";
import type { Samples } from "./samples.ts";
import { type Solver, valuationOf, type Work } from "./solver.ts";

/** Guesses are made from so many, and then tried on all. */
const MAX_SAMPLES = 500;
const TRIES = 5;

export interface Strengthened {
  /** It has the same runs, with fewer registers. */
  readonly machine: Machine;
  /** They hold in every state that it reaches. */
  readonly invariants: readonly Term[];
  /** What has become of each register that is gone. */
  readonly equals: ReadonlyMap<Term, Term>;
}

/** Guesses are made only `about` those registers. */
export function* strengthened(
  machine: Machine,
  samples: Samples,
  solver: Solver,
  about = machine.registers,
): Work<Strengthened> {
  if (samples.visits.length === 0) return { machine, invariants: [], equals: new Map() };
  const { first, cycle } = machine;
  const places = about.map((register) => machine.registers.indexOf(register));
  const stride = Math.ceil(samples.visits.length / MAX_SAMPLES);
  const states = samples.visits
    .filter((_, at) => at % stride === 0)
    .map(({ state }): Sample => places.map((at) => BigInt(state[at]!)));
  const free = [...machine.registers.map(({ now }) => now), ...first.inputs, ...cycle.inputs];
  const [atFirst, atNext] = [afterFirst(machine), afterCycle(machine)];
  let relations = relationsIn(about, states).filter((relation) => !samples.find([not(relation)]));
  for (;;) {
    const equals = equalsIn(about, states);
    const merge = substitution((each) => equals.get(each));
    const equations = [...equals].map(([register, value]) => eq(register, value));
    const known = [...relations, cycle.goesOn, not(cycle.fails)].map(merge);
    const atCycle = (term: Term): Term => merge(atNext(term));
    let after: ((term: Term) => Term) | undefined;
    if (yield* solver.allows([first.goesOn, not(first.fails), not(atFirst(all([...relations, ...equations])))]))
      after = atFirst;
    else if (
      yield* solver.allows([...known, not(atCycle(all([...relations.filter((each) => !isHard(each)), ...equations])))])
    )
      after = atCycle;
    else {
      const doubt = yield* firstDoubt(relations.filter(isHard), known, atCycle, solver);
      if (doubt) relations = relations.filter((each) => each !== doubt);
      if (doubt) continue;
    }
    if (!after) {
      const invariants = [...new Set(relations.map(merge))].filter((relation) => relation !== TRUE);
      return { machine: inCone(rewritten(machine, merge), invariants), invariants, equals };
    }
    const value = valuationOf(solver.values(free));
    const state = about.map(({ now }) => value(after(now)));
    const holds = valuationOf(new Map(about.map(({ now }, at) => [now, state[at]!])));
    states.push(state);
    relations = relations.filter((relation) => holds(relation) === 1n);
  }
}

/** Wide arithmetic is checked one guess at a time. */
function isHard(relation: Term): boolean {
  return termsUnder([relation]).some(({ operator, width }) => operator === "sub" && width > 8);
}

/** One that a cycle does not keep, or for which that is too hard to tell. */
function* firstDoubt(
  relations: readonly Term[],
  known: readonly Term[],
  atCycle: (term: Term) => Term,
  solver: Solver,
): Work<Term | undefined> {
  for (const relation of relations)
    if ((yield* solver.mayAllow([...known, not(atCycle(relation))], TRIES)) !== false) return relation;
  return undefined;
}
