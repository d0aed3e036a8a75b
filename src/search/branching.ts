/**
 * CTL* on a structure, from the innermost quantifier out, each by a linear-time check (Emerson and Lei, POPL 1985).
 * Where the structure is incomplete, truth has three values (Bruns and Godefroid, CAV 1999), so YES and NO are certain.
 */
import { allocate, LimitReached } from "../compile/limit.ts";
import type { Automaton } from "../logic/automaton.ts";
import { type Branching, isQuantified, type Quantified } from "../logic/branching.ts";
import { not } from "../logic/build.ts";
import type { Formula } from "../logic/formula.ts";
import { translate } from "../logic/translate.ts";
import { fold, substitute } from "../logic/walk.ts";
import type { Task } from "./graph.ts";
import type { Structure } from "./kripke.ts";
import { type Hop, MAX_SETS, MAYBE, NO, Product, type Truths, YES } from "./product.ts";

interface Numbered extends Truths {
  readonly number: number;
}

export class BranchingChecker<Atom extends object> {
  private readonly known = new Map<Atom | Quantified<Atom>, Numbered>();
  private made = 0;

  /** `holds` gives nothing where it is not known. */
  constructor(
    private readonly structure: Structure,
    private readonly isComplete: boolean,
    private readonly holds: (atom: Atom) => (state: number) => boolean | undefined,
  ) {}

  /** Once a formula that holds it has been checked. */
  valueOf(atom: Atom | Quantified<Atom>, state: number): number {
    return this.known.get(atom)!.values[state]!;
  }

  /** A run from the initial state that surely fails the formula. Without one it holds, if the structure is complete. */
  *counterexample(formula: Branching<Atom>): Task<{ prefix: Hop[]; cycle?: Hop[] } | undefined> {
    const automaton = yield* this.automatonOf(not(formula));
    if (!(yield* new Product(this.structure, automaton, YES).accepts(0))) return undefined;
    return yield* new Product(this.structure, automaton, YES).runFromStart();
  }

  private *automatonOf(path: Branching<Atom>): Task<Automaton<Truths>> {
    const atoms: (Atom | Quantified<Atom>)[] = [];
    fold(path, (part) => part.kind === "atom" && atoms.push(part.atom));
    for (const atom of atoms) if (!this.known.has(atom)) this.known.set(atom, yield* this.truthsOf(atom));
    const linear = substitute(path, (atom): Formula<Numbered> => ({ kind: "atom", atom: this.known.get(atom)! }));
    const automaton = translate(linear, ({ number }) => String(number), this.bundle);
    if (automaton.sets > MAX_SETS) throw new LimitReached(`a formula waits for more than ${MAX_SETS} things at once`);
    return automaton;
  }

  private *truthsOf(atom: Atom | Quantified<Atom>): Task<Numbered> {
    if (!isQuantified(atom)) {
      const holds = this.holds(atom);
      return this.tabulate((state) => (holds(state) === undefined ? MAYBE : holds(state) ? YES : NO));
    }
    const isUniversal = atom.quantifier === "forall";
    const automaton = yield* this.automatonOf(isUniversal ? not(atom.path) : atom.path);
    const { values } = this.tabulate(() => NO);
    for (const least of this.isComplete ? [YES] : [MAYBE, YES]) {
      const product = new Product(this.structure, automaton, least);
      // Later states tend to be successors of earlier ones, so this order keeps the stack short.
      for (let state = values.length - 1; state >= 0; state--) if (yield* product.accepts(state)) values[state] = least;
    }
    return this.tabulate((state) => (isUniversal ? YES - values[state]! : values[state]!));
  }

  private tabulate(valueAt: (state: number) => number): Numbered {
    const values = allocate(() => new Uint8Array(this.structure.size));
    for (let state = 0; state < values.length; state++) values[state] = valueAt(state);
    return { number: this.made++, values };
  }

  /** Of a formula without temporal operators, in Kleene's logic. */
  private bundle = (formula: Formula<Numbered>): Numbered =>
    fold<Numbered, Numbered>(formula, (part, operands) => {
      const [left, right] = operands.map(({ values }) => values) as [Uint8Array, Uint8Array];
      const implies = (from: Uint8Array, to: Uint8Array, at: number): number => Math.max(YES - from[at]!, to[at]!);
      switch (part.kind) {
        case "atom":
          return part.atom;
        case "not":
          return this.tabulate((at) => YES - left[at]!);
        case "and":
          return this.tabulate((at) => operands.reduce((least, { values }) => Math.min(least, values[at]!), YES));
        case "or":
          return this.tabulate((at) => operands.reduce((most, { values }) => Math.max(most, values[at]!), NO));
        case "implies":
          return this.tabulate((at) => implies(left, right, at));
        case "equivalent":
          return this.tabulate((at) => Math.min(implies(left, right, at), implies(right, left, at)));
        default:
          return this.tabulate(() => (part.kind === "true" ? YES : NO));
      }
    });
}
