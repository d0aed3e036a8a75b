/**
 * Guesses what each slot holds at the start of a round, from what one round makes of it. Nothing here is trusted:
 * `generalise.ts` proves each guess by induction.
 */
import * as logic from "./logic.ts";
import { and, atMost, below, implies, ite, mentions, minus, not, ONE, plus, substitution, type Term } from "./logic.ts";
import { parametersOf } from "./shapes.ts";
import type { Slot } from "./slots.ts";

/** Rounds are numbered from `first` by the variable `round`. */
export interface Rounds {
  readonly round: Term;
  readonly first: Term;
}

/** Slots that take new values together, in some rounds: a flag, the first or last match, or a running minimum. */
export interface Selection {
  readonly slots: readonly Slot[];
  /** The last round in which they did, or the one before the first. */
  readonly winner: Term;
  /** That it is that round, among those before `round`. Just one number satisfies it. */
  readonly invariant: Term;
  /** The winner after this round. */
  readonly next: Term;
}

export interface Guess {
  /** A slot that has none is forgotten. */
  readonly values: Map<Slot, Term>;
  readonly selections: Selection[];
}

/** A slot before the loop, and after a round that starts with `open` in every slot. */
export interface Change {
  readonly before: Term;
  readonly after: Term;
}

/** What is added to it in each round, if that is all that happens to it. */
export function stepOf({ open }: Slot, { after }: Change): Term | undefined {
  return open.sort === "int" ? minus(after.operator === "wrap" ? after.operands[0]! : after, open) : undefined;
}

export function guess(changes: ReadonlyMap<Slot, Change>, rounds: Rounds, refuted: ReadonlySet<Slot>): Guess {
  const result: Guess = { values: new Map(), selections: [] };
  const { values } = result;
  // What depends on a winner cannot be put into the formula for another round.
  const plain = new Map<Slot, Term>();
  for (let size = -1; size < values.size; ) {
    size = values.size;
    const known = withValues(plain);
    const open = [...changes].filter(([slot]) => !values.has(slot) && !refuted.has(slot));
    const updated = new Map(open.map(([slot, { before, after }]) => [slot, { before, after: known(after) }]));
    const unknown = [...changes.keys()].filter((slot) => !plain.has(slot));
    for (const [slot, change] of updated) {
      const others = unknown.filter((each) => each !== slot);
      const value = dependsOn(change.after, others) ? undefined : closedForm(slot, change, rounds);
      if (value) for (const map of [plain, values]) map.set(slot, value);
    }
    if (values.size === size) select(updated, unknown, rounds, result);
  }
  return result;
}

const dependsOn = (term: Term, slots: readonly Slot[]): boolean =>
  mentions(term, ({ name }) => slots.some(({ open }) => open.name === name));

function withValues(values: ReadonlyMap<Slot, Term>): (term: Term) => Term {
  const slots = new Map([...values.keys()].map((slot) => [slot.open.name, slot]));
  return logic.rewriter((name, operands) => {
    const slot = slots.get(name);
    return slot && substitution(parametersOf(slot.shape).map((each, at) => [each, operands[at]!]))(values.get(slot)!);
  });
}

function closedForm(slot: Slot, change: Change, rounds: Rounds): Term | undefined {
  const { round, first } = rounds;
  const { before, after } = change;
  const hasRound = (term: Term): boolean => mentions(term, (each) => each === round);
  if (withValues(new Map([[slot, before]]))(after) === before) return before;
  if (slot.shape.dimensions > 0) return elementWise(slot, change, rounds);
  const step = stepOf(slot, change);
  if (step && !dependsOn(step, [slot]) && !hasRound(step)) return plus(before, logic.times(step, minus(round, first)));
  if (dependsOn(after, [slot])) return undefined;
  return ite(below(first, round), substitution([[round, minus(round, ONE)]])(after), before);
}

/** Each element is written in one round, which its index tells, from what was there before the loop. */
function elementWise(slot: Slot, { before, after }: Change, { round, first }: Rounds): Term | undefined {
  const parameters = parametersOf(slot.shape);
  for (const { operator, operands } of logic.partsOf([after])) {
    const { factors } = logic.linearOf(operator === "zero" ? operands[0]! : ONE);
    const factor = factors.get(round);
    if (!factor || !parameters.some((each) => factors.has(each))) continue;
    const rest = logic.scaled(minus(operands[0]!, logic.scaled(round, factor)), factor < 0n ? 1n : -1n);
    const when = logic.divided("div", rest, logic.number(factor < 0n ? -factor : factor));
    const written = substitution([[round, when]])(withValues(new Map([[slot, before]]))(after));
    return ite(logic.between(first, when, round), written, before);
  }
  return undefined;
}

/** When the slot takes a new value, and which. */
function updateOf(open: Term, after: Term): { when: Term; value: Term } {
  if (after === open) return { when: logic.FALSE, value: open };
  if (after.operator === "ite") {
    const [test, ...sides] = after.operands as [Term, Term, Term];
    const [yes, no] = sides.map((side) => updateOf(open, side)) as [
      ReturnType<typeof updateOf>,
      ReturnType<typeof updateOf>,
    ];
    const value =
      yes.when === logic.FALSE ? no.value : no.when === logic.FALSE ? yes.value : ite(test, yes.value, no.value);
    return { when: ite(test, yes.when, no.when), value };
  }
  const rest = after.operands.filter((each) => each !== open);
  if (rest.length < after.operands.length && after.operator === "or")
    return { when: logic.or(...rest), value: logic.TRUE };
  if (rest.length < after.operands.length && after.operator === "and")
    return { when: not(and(...rest)), value: logic.FALSE };
  return { when: logic.TRUE, value: after };
}

/** Finds one selection: slots that change under one condition, which reads no other that is unknown. */
function select(changes: ReadonlyMap<Slot, Change>, unknown: readonly Slot[], rounds: Rounds, result: Guess): void {
  const scalars = [...changes].filter(([{ shape }]) => shape.dimensions === 0);
  const updates = new Map(scalars.map(([slot, { after }]) => [slot, updateOf(slot.open, after)]));
  const usable = [...updates].filter(([, { value }]) => !dependsOn(value, unknown));
  for (const [, { when }] of usable.toSorted(
    ([a], [b]) => Number(a.open.sort === "bool") - Number(b.open.sort === "bool"),
  )) {
    // A flag that is set along with the others has lost part of the condition to simplification.
    const members = usable.filter(
      ([slot, update]) => update.when === when || (slot.open.sort === "bool" && dependsOn(when, [slot])),
    );
    const slots = members.map(([slot]) => slot);
    if (
      dependsOn(
        when,
        unknown.filter((slot) => !slots.includes(slot)),
      )
    )
      continue;
    const { round, first } = rounds;
    const [winner, other] = [logic.variable("w"), logic.variable(round.name!.text === "i" ? "h" : "i")];
    const at = (index: Term, term: Term): Term => substitution([[round, index]])(term);
    const valuesAfter = (index: Term, isSome: Term): Map<Slot, Term> =>
      new Map(members.map(([slot, { value }]) => [slot, ite(isSome, at(index, value), changes.get(slot)!.before)]));
    const beats = (index: Term, values: ReadonlyMap<Slot, Term>): Term => withValues(values)(at(index, when));
    const hasWon = atMost(first, winner);
    const [initial, current] = [valuesAfter(winner, logic.FALSE), valuesAfter(winner, hasWon)];
    const earlier = implies(beats(other, initial), beats(winner, valuesAfter(other, logic.TRUE)));
    const invariant = and(
      implies(hasWon, beats(winner, initial)),
      logic.quantified("forall", other, first, winner, earlier),
      logic.quantified("forall", other, plus(winner, ONE), round, not(beats(other, current))),
    );
    for (const [slot, value] of current) result.values.set(slot, value);
    result.selections.push({ slots, winner, invariant, next: ite(beats(round, current), round, winner) });
    return;
  }
}
