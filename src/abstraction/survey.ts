/** Finds where a model looks at abstract data, and cuts classes into cells that decide its tests. */
import { atomsOf } from "../model/atoms.ts";
import { constant } from "../model/build.ts";
import type { Claim, Location, ProcessType, Transition } from "../model/model.ts";
import type { Slot, Slots } from "../model/slots.ts";
import { isTruthValue, operandsOf } from "../model/walk.ts";
import type { Span } from "../source/span.ts";
import type { Group } from "./groups.ts";
import { has, membersOf, type Piece, sizeOf } from "./pieces.ts";
import type { Context, Rewriter, Site } from "./rewriter.ts";
import type { Steps } from "./steps.ts";
import { estimateTerm, modulusOf } from "./terms.ts";

/** A site in a formula or a `provided` clause is at no location. */
export interface LocatedSite extends Site {
  readonly location?: Location;
  readonly transition?: Transition;
}

/** A pattern with more values than this is guessed at. */
const MAX_MATCHED = 16;

export function surveyOf(
  rewriter: Rewriter,
  steps: Steps,
  automata: readonly ProcessType[],
  claims: readonly Claim[],
): LocatedSite[] {
  const sites: LocatedSite[] = [];
  const contextAt = (span: Span, location?: Location, transition?: Transition): Context => ({
    span,
    choose: () => constant(0),
    survey: (site) => sites.push({ ...site, location, transition }),
  });
  for (const type of automata) {
    if (type.provided) rewriter.truth(type.provided, contextAt(type.span));
    for (const location of type.locations)
      for (const each of location.transitions)
        steps.copies(type, each, contextAt(each.statement.span, location, each), []);
  }
  for (const claim of claims) {
    for (const { expression, span } of claim.kind === "formula" ? atomsOf(claim.formula) : [])
      rewriter.truth(expression, contextAt(span));
  }
  return sites;
}

/** For a site with one leaf: the outcome on a piece, if there is only one. */
export function outcomeOn({ term, view }: Site, piece: Piece): number | undefined {
  const { values, faults } = estimateTerm(term, [[piece]]);
  const outcomes = view.outcomes(values);
  if (faults) return values.length === 0 ? Infinity : undefined;
  return outcomes?.length === 1 ? outcomes[0] : undefined;
}

export function cutCells(slots: Slots, groups: ReadonlyMap<Slot, Group>, sites: readonly Site[]): void {
  const isolate = (group: Group | undefined, value: number): void =>
    group?.split(1, (piece) => (!has([piece], value) ? 0 : piece.step ? undefined : 1));
  for (const { fields } of slots.model.monitors.flatMap(({ locations }) => locations.flatMap(({ edges }) => edges))) {
    for (const [index, value] of fields.entries())
      if (value !== undefined) for (const own of slots.fields.values()) isolate(groups.get(own[index]!), value);
  }
  const tests = sites.filter(({ isTest }) => isTest);
  for (const { term, leaves, view } of tests.filter(({ view }) => view.group)) {
    const holes = leaves.map(({ values }) => values);
    const { values } = estimateTerm(term, holes);
    if (sizeOf(values) <= MAX_MATCHED) for (const value of membersOf(values)) isolate(view.group, value);
  }
  for (const site of tests.filter(({ view, leaves }) => !view.group && leaves.length === 1))
    site.leaves[0]!.group?.split(modulusOf(site.term), (piece) => outcomeOn(site, piece));
  // A counter stops at its bound, so `auto` keeps the bound itself apart from what lies beyond.
  for (const { term, leaves } of tests.filter(({ leaves }) => leaves.length === 1 && leaves[0]!.group?.isAuto)) {
    const sides = operandsOf(term);
    if (!isTruthValue(term) || !sides.some(({ kind }) => kind === "load")) continue;
    for (const side of sides) if (side.kind === "constant") isolate(leaves[0]!.group, side.value);
  }
  for (const group of new Set(groups.values())) group.settle();
}
