/**
 * An implementation: each indivisible sequence is a clock cycle. Its first step takes the offers and works out all that
 * will happen. Then each action that fires has a step that shows its part, so trails are in the user's terms.
 */
import { assign, load, type Store } from "../../../model/bits/lower.ts";
import { all, and, any, eq, FALSE, ite, literal, not, or, type Term, TRUE } from "../../../model/bits/terms.ts";
import { substitution } from "../../../model/bits/walk.ts";
import { constant } from "../../../model/build.ts";
import type { ProcessType, Transition } from "../../../model/model.ts";
import type { Design } from "../design.ts";
import { alone, type Cycle, type Firing, outcomeOf, replayOf, stateOf } from "../schedule/cycle.ts";
import type { Builder, Trap } from "./builder.ts";
import type { Offer } from "./offers.ts";

/** The ways in which a cycle can differ from its actions taken one at a time. */
export function departuresOf(design: Design, cycle: Cycle): Trap[] {
  const replay = replayOf(cycle);
  const [actual, expected] = [outcomeOf(design, cycle.firings), outcomeOf(design, replay, true)];
  const guards = replay.map(({ action, fires, guard }) => ({
    condition: and(fires, not(guard)),
    message: `${action.name} fires in the last cycle, but its guard is false after the actions before it`,
  }));
  const cells = stateOf(design).map((cell) => ({
    condition: not(eq(actual.get(cell) ?? cell.term, expected.get(cell) ?? cell.term)),
    message: `the last cycle leaves another value in ${cell.name} than its actions do one at a time`,
  }));
  return [...guards, ...cells].filter(({ condition }) => condition !== FALSE);
}

/** To compare inputs, or to be drawn, a cycle is a single step, whose event is what was offered. */
export function cycleProcess(
  builder: Builder,
  cycle: Cycle,
  sets: readonly (readonly Offer[])[],
  traps: readonly Trap[],
): ProcessType {
  const { design, storage, purpose } = builder;
  const isDrawn = purpose === "transcript";
  const isWhole = isDrawn || purpose === "inputs";
  const { firings, offers } = cycle;
  const stores = builder.notes(firings, traps);
  const steps: Transition[] = [];
  if (isWhole) stores.push(...storage.stores(outcomeOf(design, firings)));
  else {
    const reverting = [...outcomeOf(design, []).keys()];
    for (const [index, firing] of firings.entries()) {
      const written = new Set([...outcomeOf(design, [firing]).keys(), ...reverting]);
      const changes = [...outcomeOf(design, firings.slice(0, index + 1))].filter(([cell]) => written.has(cell));
      steps.push(stepFor(builder, firing, storage.stores(new Map(changes)), stores, steps.length));
    }
    const isIdle = not(any(firings.map(({ fires }) => fires)));
    stores.push(...storage.stores(new Map(reverting.map((cell) => [cell, ite(isIdle, cell.initial, cell.term)]))));
  }
  const end = builder.step("(end of cycle)", design.span, TRUE, {
    effects: builder.assertion(),
    yieldsTo: steps.length,
  });
  const isLive =
    offers.size > 0 ? TRUE : or(builder.isSettling, any(design.actions.map((action) => alone(action).guard)));
  const starts = sets.map((set) => {
    const values = new Map<Term, Term>(set.flatMap((offer) => [...offer.values]));
    for (const [method, offered] of offers) {
      const isOffered = set.some((offer) => offer.method === method);
      values.set(offered, isOffered ? TRUE : FALSE);
      for (const { term } of isOffered ? [] : method.parameters!) values.set(term, literal(term.width, 0));
    }
    const given = substitution((term) => values.get(term));
    const ready = set.map(({ method }) => given(firings.find(({ action }) => action === method)!.guard));
    const effects = storage.effects(stores.map((store) => ({ ...store, value: given(store.value) })));
    const offered = `{${set.map(({ text }) => text).join(", ")}}`;
    const parts: Partial<Transition> = isWhole
      ? { effects: [...effects, ...builder.closing(), ...(isDrawn ? builder.assertion() : [])], labels: [offered] }
      : { effects, target: 1, control: "indivisible" };
    return builder.step(
      isDrawn ? offered : offers.size > 0 ? `cycle, offering ${offered}` : "cycle",
      design.span,
      all([builder.isRunning, isLive, ...ready]),
      parts,
    );
  });
  return builder.main(isWhole ? [starts] : [starts, [...steps, end]]);
}

/** The first step of the cycle keeps the values, by stores added to `early`, and this one moves them into place. */
function stepFor(
  builder: Builder,
  { action, fires }: Firing,
  own: readonly Store[],
  early: Store[],
  index: number,
): Transition {
  const { storage } = builder;
  const flag = storage.add(`fires${index}`, 1);
  early.push({ variable: flag.variable, value: fires });
  const effects = own.flatMap(({ variable, value }) => {
    const kept = storage.add(`next${early.length}`, value.width).variable;
    early.push({ variable: kept, value: ite(fires, value, literal(value.width, 0)) });
    return [assign(variable, load(kept)), assign(kept, constant(0))];
  });
  effects.push(assign(flag.variable, constant(0)), ...builder.closing());
  return builder.step(action.name, action.span, flag.term, {
    effects,
    labels: [action.name],
    yieldsTo: index,
    target: 1,
    control: "indivisible",
  });
}
