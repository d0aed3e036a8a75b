/** The watchers that both searching and replaying need. */

import { plainAtomsOf } from "../logic/branching.ts";
import type { Span } from "../source/span.ts";
import { atomsOf } from "./atoms.ts";
import { constant, plainLocation, plainTransition } from "./build.ts";
import type { Claim, Effect, Expression, Location, ProcessType } from "./model.ts";
import { ownOf, type Question } from "./property.ts";
import { recordingFor } from "./recorder.ts";
import type { System } from "./system.ts";

/** How a watcher says that it has matched a run. */
export const FAIL: Effect = { kind: "assert", condition: constant(0) };

export function spanOf({ model, property }: Question): Span {
  return "span" in property ? property.span : model.processTypes[0]!.span;
}

export function automatonOf(locations: readonly Location[], span: Span): ProcessType {
  return { name: "claim", locals: [], parameters: 0, locations, start: 0, span };
}

/** Follows every run. It never evaluates `reads`, but makes the state hold what they need. */
export function followerOf(reads: readonly Expression[], span: Span): ProcessType {
  const readers = reads.map((guard) => plainTransition(0, span, { guard }));
  return automatonOf([plainLocation([plainTransition(0, span)], span), plainLocation(readers, span)], span);
}

const neverAutomata = new WeakMap<Claim, ProcessType>();

/** The claim's automaton, failing on the way into its end. Always the same object, so that its moves can be compared. */
export function neverAutomaton(claim: Extract<Claim, { kind: "never" }>): ProcessType {
  const { automaton, end, span } = claim;
  if (!neverAutomata.has(claim)) {
    const locations = automaton.locations.map((location, index) => ({
      ...location,
      transitions: (index === end ? [plainTransition(end, span)] : location.transitions).map((transition) =>
        transition.target === end ? { ...transition, effects: [...transition.effects, FAIL] } : transition,
      ),
    }));
    neverAutomata.set(claim, { ...automaton, locations });
  }
  return neverAutomata.get(claim)!;
}

/**
 * The system that trails are replayed on. Only a watcher that the user wrote takes part; in place of any other is one
 * that follows every run, so that a trail does not depend on how a formula was translated.
 */
export function replaySystem(question: Question): System {
  const { model, property, assertions, endStates } = question;
  const branching = ownOf(property)?.branching;
  if (property.kind === "safety" && !branching) return { model, assertions, endStates };
  const span = spanOf(question);
  const atoms = branching ? plainAtomsOf(branching) : property.kind === "formula" ? atomsOf(property.formula) : [];
  const reads = atoms.map((atom) => atom.expression);
  const automaton = property.kind === "never" ? neverAutomaton(property) : followerOf(reads, span);
  const stutters = property.kind !== "progress";
  const watcher = { automaton, stutters, marks: new Map(), markCount: 0, tracksProcesses: false };
  return recordingFor({ model, assertions: false, endStates: false, watcher }, reads);
}
