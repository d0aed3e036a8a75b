/**
 * The largest set of guesses that is inductive (Flanagan and Leino, Houdini, FME 2001). Registers that are equal are
 * merged, also while that is being proved (van Eijk, Sequential equivalence checking based on structural similarities,
 * 2000): then equal circuits on equal registers are one term, and the solver need not look into them.
 */
import { all, eq, not, type Term, TRUE } from "../model/bits/terms.ts";
import { substitution } from "../model/bits/walk.ts";
import { equalsIn, relationsIn } from "./guesses.ts";
import { afterCycle, afterFirst, inCone, type Machine, rewritten } from "./machine.ts";
import type { Sample } from "./samples.ts";
import { type Solver, valuationOf, type Work } from "./solver.ts";

export interface Strengthened {
  /** It has the same runs, with fewer registers. */
  readonly machine: Machine;
  /** They hold in every state that it reaches. */
  readonly invariants: readonly Term[];
  /** What has become of each register that is gone. */
  readonly equals: ReadonlyMap<Term, Term>;
}

/** `keep` are terms whose registers must stay. */
export function* strengthened(
  machine: Machine,
  samples: readonly Sample[],
  solver: Solver,
  keep: readonly Term[] = [],
): Work<Strengthened> {
  if (samples.length === 0) return { machine, invariants: [], equals: new Map() };
  const { registers, first, cycle } = machine;
  const states = [...samples];
  const free = [...registers.map(({ now }) => now), ...first.inputs, ...cycle.inputs];
  const [atFirst, atNext] = [afterFirst(machine), afterCycle(machine)];
  let relations = relationsIn(registers, samples);
  for (;;) {
    const equals = equalsIn(registers, states);
    const merge = substitution((each) => equals.get(each));
    const guess = all([...relations, ...[...equals].map(([register, value]) => eq(register, value))]);
    let after: ((term: Term) => Term) | undefined;
    if (yield* solver.allows([first.goesOn, not(atFirst(guess))])) after = atFirst;
    else if (yield* solver.allows([all(relations), cycle.goesOn, not(atNext(guess))].map(merge)))
      after = (term) => merge(atNext(term));
    if (!after) return { ...reduced(machine, relations.map(merge), merge, keep), equals };
    const value = valuationOf(solver.values(free));
    const state = registers.map(({ now }) => value(after(now)));
    const holds = valuationOf(new Map(registers.map(({ now }, at) => [now, state[at]!])));
    states.push(state);
    relations = relations.filter((relation) => holds(relation) === 1n);
  }
}

function reduced(
  machine: Machine,
  relations: readonly Term[],
  merge: (term: Term) => Term,
  keep: readonly Term[],
): Omit<Strengthened, "equals"> {
  const invariants = [...new Set(relations)].filter((relation) => relation !== TRUE);
  return { machine: inCone(rewritten(machine, merge), [...invariants, ...keep.map(merge)]), invariants };
}
