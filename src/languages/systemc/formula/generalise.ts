/**
 * A loop of unknown length, as "all rounds before some round go on, and that one leaves". What the slots hold in each
 * round is guessed and then proved by induction; a slot for which that fails is forgotten (after Vallée, Monsuez and
 * Paun, Extracting logical formulae that capture the functionality of SystemC designs).
 */
import { positionOf } from "../../../source/span.ts";
import { isWithin } from "./integers.ts";
import * as logic from "./logic.ts";
import { and, atMost, below, equal, mentions, minus, not, ONE, plus, substitution, type Term, ZERO } from "./logic.ts";
import { type Loop, round } from "./loops.ts";
import type { Exit, Machine } from "./machine.ts";
import { type Change, type Guess, guess, type Rounds, stepOf } from "./patterns.ts";
import { EFFORT } from "./prover.ts";
import { type Slot, Slots } from "./slots.ts";
import { given, isDead, rewrittenState, type State } from "./state.ts";
import { mapped } from "./values.ts";

/** One round from the guessed state. */
interface Trial {
  readonly start: State;
  readonly end: State;
  readonly exits: readonly Exit[];
  readonly test: Term;
  readonly hypotheses: readonly Term[];
  commit(): void;
}

export function generalise(machine: Machine, loop: Loop): void {
  new Generalisation(machine, loop).run();
}

class Generalisation {
  private readonly slots: Slots;
  private readonly winners = new Set<Term>();
  /** Its text is settled once the counters are known. */
  private readonly name: logic.Name & { text: string } = { text: "j", role: "variable", sort: "int" };
  private rounds: Rounds = { round: logic.apply(this.name), first: ZERO };

  constructor(
    private readonly machine: Machine,
    private readonly loop: Loop,
  ) {
    this.slots = new Slots(machine, machine.state);
  }

  run(): void {
    const { store } = this.machine;
    const outer = store.rounds;
    store.rounds = [...outer, this.rounds.round];
    const changes = this.changes();
    const counter = [...changes].find(([slot, change]) => slot.shape.dimensions === 0 && stepOf(slot, change) === ONE);
    // A counter numbers the rounds itself, so that the formula reads as the code does.
    const isPlain = counter && /^\w+$/.test(counter[0].shape.title);
    if (counter && isPlain && !counter[0].target) this.name.text = counter[0].shape.title;
    if (counter) this.rounds = { ...this.rounds, first: counter[1].before };
    const refuted = new Set<Slot>();
    for (;;) {
      const guessed = guess(changes, this.rounds, refuted);
      const trial = this.attempt(guessed);
      const wrong = this.refute(guessed, trial);
      for (const slot of wrong) refuted.add(slot);
      if (wrong.length > 0) continue;
      store.rounds = outer;
      trial.commit();
      this.note(guessed);
      this.leave(guessed, trial);
      return;
    }
  }

  /** What one round does, from any values of what it writes. The counters that the test reads come first. */
  private changes(): Map<Slot, Change> {
    const { machine, slots } = this;
    for (;;) {
      const start = slots.stateWith(({ open }) => open);
      let test = logic.TRUE;
      const { end } = machine.trial(start, () => {
        test = round(machine, this.loop);
      });
      if (slots.learn(start, end)) continue;
      const isTested = ({ open }: Slot): number => Number(mentions(test, (each) => each === open));
      const kept = slots.list.filter(({ shape }) => !slots.lost.has(shape)).sort((a, b) => isTested(b) - isTested(a));
      return new Map(
        kept.map((slot) => [
          slot,
          { before: slots.valueIn(slots.entry, slot), after: slots.valueIn(isDead(end) ? start : end, slot) },
        ]),
      );
    }
  }

  private attempt({ values, selections }: Guess): Trial {
    const { machine, slots } = this;
    for (const { winner } of selections) this.winners.add(winner);
    const start = slots.stateWith((slot) => values.get(slot) ?? slot.open);
    const hypotheses = [
      atMost(this.rounds.first, this.rounds.round),
      ...selections.map(({ winner }) => this.isWinnerOf(winner, this.rounds.round)),
      ...[...values].flatMap(([{ type, shape }, value]) =>
        type.kind === "integer" && value.sort === "int" && shape.dimensions === 0 ? isWithin(value, type) : [],
      ),
    ];
    const outer = machine.hypotheses;
    let test = logic.TRUE;
    const run = (more: readonly Term[]): Trial => {
      machine.hypotheses = [...outer, ...hypotheses, ...more];
      const trial = machine.trial(start, () => {
        test = round(machine, this.loop);
      });
      const all = machine.hypotheses;
      machine.hypotheses = outer;
      return { ...trial, start, test, hypotheses: all };
    };
    const trial = run([]);
    if (trial.test.operator !== "not" && this.lastRound(trial.test)) return trial;
    // Up to its last round a counter neither wraps nor gets past a bound that it is to equal. That it is the last round
    // shows if the test, simplified by this knowledge, tells the same one.
    const last = this.lastRound(unwrapped(trial.test, this.rounds.round));
    const bounded = last && run([atMost(this.rounds.round, last)]);
    return bounded && this.lastRound(bounded.test) === last ? bounded : trial;
  }

  private isWinnerOf(winner: Term, round: Term): Term {
    return logic.between(minus(this.rounds.first, ONE), winner, round);
  }

  /** The round in which the test first fails, if the test is all that tells. */
  private lastRound(test: Term): Term | undefined {
    const { round, first } = this.rounds;
    const atom = test.operator === "not" ? test.operands[0]! : test;
    if (atom.operator !== (atom === test ? "atMostZero" : "zero")) return undefined;
    const factor = logic.linearOf(atom.operands[0]!).factors.get(round) ?? 0n;
    const rest = minus(atom.operands[0]!, logic.scaled(round, factor));
    const varies = mentions(rest, (each) => each === round || this.winners.has(each));
    if (varies || (atom === test ? factor < 1n : factor * factor !== 1n)) return undefined;
    const last =
      atom === test
        ? plus(logic.divided("div", logic.scaled(rest, -1n), logic.number(factor)), ONE)
        : logic.scaled(rest, -factor);
    const isReached = this.machine.decide(atMost(first, last));
    return atom === test || isReached === logic.TRUE ? logic.ite(isReached, last, first) : undefined;
  }

  /** The slots whose guess does not hold at the start, or is not kept by a round. */
  private refute({ values, selections }: Guess, { end, hypotheses }: Trial): Slot[] {
    const { machine, slots } = this;
    const { round, first } = this.rounds;
    const atStart = substitution([
      [round, first],
      ...selections.map(({ winner }) => [winner, minus(first, ONE)] as const),
    ]);
    const atNext = substitution([
      [round, plus(round, ONE)],
      ...selections.map(({ winner, next }) => [winner, next] as const),
    ]);
    const known = [...end.facts, ...hypotheses, ...selections.map(({ invariant }) => invariant)];
    const follows = (facts: readonly Term[], claim: Term): boolean =>
      machine.context.prover.entails(facts, claim) ||
      machine.context.prover.check(and(...facts, not(claim)), EFFORT.induction).answer === "unsat";
    const isKept = (slot: Slot): boolean => {
      const value = values.get(slot)!;
      // The indices of a pointer matter only where it points there.
      const flag = slots.list.find(
        ({ shape, target, index }) => shape === slot.shape && target === slot.target && index === undefined,
      );
      const holds = (state: State, claimed: Term): Term =>
        logic.implies(
          slot.index === undefined ? logic.TRUE : slots.valueIn(state, flag!),
          equal(slots.valueIn(state, slot), claimed),
        );
      return (
        follows(slots.entry.facts, holds(slots.entry, atStart(value))) &&
        (isDead(end) || follows(known, holds(end, atNext(value))))
      );
    };
    const broken = selections.filter(
      ({ invariant }) =>
        !follows(slots.entry.facts, atStart(invariant)) ||
        !logic.conjuncts(atNext(invariant)).every((part) => follows(known, part)),
    );
    return [...broken.flatMap((each) => each.slots), ...[...values.keys()].filter((slot) => !isKept(slot))];
  }

  private note({ values, selections }: Guess): void {
    const { machine, slots, loop } = this;
    const forgotten = [
      ...slots.list.filter((slot) => !values.has(slot)).map(({ shape }) => shape),
      ...slots.lost.keys(),
    ];
    const titles = [...new Set(forgotten.map(({ title }) => title))].join(", ");
    if (titles)
      machine.notes.gaps.add(`what the loop at line ${positionOf(machine.span).line} makes of ${titles} is forgotten`);
    const state = slots.stateWith((slot) => values.get(slot) ?? slot.open);
    const shapes = [...new Set([...values.keys()].map(({ shape }) => shape))].filter(
      (shape) => !forgotten.includes(shape),
    );
    const invariants = selections.map(({ winner, invariant }) =>
      and(this.isWinnerOf(winner, this.rounds.round), invariant),
    );
    machine.notes.loops.set(loop, {
      span: machine.span,
      ...this.rounds,
      values: new Map(shapes.map((shape) => [shape, state.memory.get(shape)!])),
      invariants,
    });
  }

  /** Makes each exit of the round one of the loop. */
  private leave({ selections }: Guess, trial: Trial): void {
    const { machine, slots } = this;
    const { round, first } = this.rounds;
    const since = ({ facts }: State): Term[] => facts.filter((fact) => !slots.entry.facts.includes(fact));
    const withWinners = (condition: Term): Term =>
      selections.reduce(
        (body, { winner, invariant }) =>
          mentions(body, (each) => each === winner)
            ? logic.quantified("exists", winner, minus(first, ONE), round, and(invariant, body))
            : body,
        condition,
      );
    const last = this.lastRound(trial.test);
    const goesOn = withWinners(and(...since(trial.end).filter((fact) => !last || fact !== trial.test)));
    const some = (text: string): Term => machine.store.some(machine.store.numbered(text), { kind: "void" });
    const [reached, winners] = [some(this.name.text), selections.map(({ winner }) => [winner, some("w")] as const)];
    for (const exit of trial.exits) {
      const end = exit.isByTest && last ? last : reached;
      const there = substitution([[round, end], ...winners]);
      const own = since(exit.state).filter((fact) => !last || (fact !== trial.test && fact !== not(trial.test)));
      // An exit from within the test can also be taken in the last round.
      const isInTime = exit.state.facts.includes(trial.test) ? below : atMost;
      const range = end === last ? logic.TRUE : and(atMost(first, end), last ? isInTime(end, last) : logic.TRUE);
      const invariants = selections.map(({ winner, invariant }) =>
        there(and(this.isWinnerOf(winner, round), invariant)),
      );
      const before = given(
        slots.entry,
        and(range, logic.quantified("forall", round, first, end, goesOn), ...invariants),
      );
      const { memory } = rewrittenState({ ...exit.state, facts: [] }, there);
      const state = given({ ...before, memory }, and(...own.map(there)));
      if (!isDead(state)) machine.exits.push({ ...exit, state, value: exit.value && mapped(exit.value, there) });
    }
  }
}

/** As if nothing that depends on the round ever wrapped. */
function unwrapped(term: Term, round: Term): Term {
  if (logic.isQuantifier(term) || term.operator === "ite" || !mentions(term, (each) => each === round)) return term;
  const operands = term.operands.map((each) => unwrapped(each, round));
  return term.operator === "wrap" ? operands[0]! : logic.remade(term, operands);
}
