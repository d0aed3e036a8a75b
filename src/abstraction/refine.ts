/**
 * Makes an abstraction strictly finer after a spurious counterexample (Clarke, Grumberg, Jha, Lu and Veith,
 * Counterexample-guided abstraction refinement, CAV 2000). Any finer one is sound; the rest is heuristics.
 */
import type { Expression, Location } from "../model/model.ts";
import { forEachNode } from "../model/walk.ts";
import type { Abstracted } from "./abstract.ts";
import { CONCRETE, type Domain, factorsOf } from "./domains.ts";
import type { Abstraction, Group } from "./groups.ts";
import { allOf, hullOf, lcm, overlap, type Piece, plainestOf, single, truncated } from "./pieces.ts";
import type { Spurious } from "./replay.ts";
import { type LocatedSite, outcomeOn } from "./survey.ts";
import { dissect, estimateTerm, MAX_MODULUS, modulusOf } from "./terms.ts";

interface Split {
  readonly group: Group;
  readonly cuts?: readonly number[];
  readonly modulus?: number;
}

export interface Refinement {
  readonly abstraction: Abstraction;
  readonly how: "unions" | "tests" | "strides" | "pulling back" | "concrete";
}

const MAX_CUTS = 32;
/** Cuts this near the end of 32 bits only say where a sum wraps. */
const FAR = 2 ** 31 - 2 ** 16;

export function concretised(abstraction: Abstraction, groups: Iterable<Group>): Abstraction {
  const slots = [...groups].flatMap((group) => group.slots);
  const whole: Domain = { factors: [CONCRETE] };
  return new Map([...abstraction, ...slots.map((slot) => [slot, whole] as const)]);
}

export function refined(
  abstraction: Abstraction,
  { sites, groups }: Abstracted,
  { why, step, steps, state, blamed }: Spurious,
  mayPullBack: boolean,
): Refinement {
  const groupsIn = (some: readonly LocatedSite[]): Group[] =>
    some.flatMap(({ leaves }) => leaves.flatMap(({ group }) => group ?? []));
  const at = (locations: readonly Location[]): LocatedSite[] => {
    const wanted = new Set(locations);
    return sites.filter(({ location }) => !location || wanted.has(location));
  };
  const current = state.processes.map(({ type, location }) => type.locations[location]!);
  const near = at([...current, ...(step?.actions ?? []).map(({ location }) => location)]);
  const along = at([...current, ...steps.flatMap(({ actions }) => actions.map(({ location }) => location))]);
  const taken = new Set(steps.flatMap(({ transitions }) => transitions));
  const stores = sites.filter(({ view, isTest, transition }) => view.group && !isTest && taken.has(transition!));

  const involved = why !== "open" ? near : blamed.length > 0 ? [] : stores;
  const named = [...blamed.map(({ group }) => group), ...groupsIn(involved)];
  const suspects = new Set(named.length > 0 ? named : groups.values());
  for (const group of suspects)
    for (const source of groupsIn(stores.filter(({ view }) => view.group === group))) suspects.add(source);
  const misled = near.filter((site) =>
    blamed.some(
      ({ group, value, cell }) =>
        isUnary(site, group) && outcomeOn(site, single(value)) !== outcomeOn(site, single(plainestOf(cell.values))),
    ),
  );
  const own = stores.filter(({ view }) => suspects.has(view.group!));
  const attempts: [Refinement["how"], () => Split[]][] = [
    ["tests", () => misled.flatMap(testSplits)],
    ["tests", () => along.flatMap(testSplits).filter(({ group }) => suspects.has(group))],
    [
      "strides",
      () => own.flatMap(({ term, view }) => stridesIn(term).map((modulus) => ({ group: view.group!, modulus }))),
    ],
    ["pulling back", () => (mayPullBack ? own.flatMap(pulledBack) : [])],
  ];
  for (const [how, splits] of attempts) {
    const finer = applied(abstraction, splits());
    if (finer) return { abstraction: finer, how };
  }
  return { abstraction: concretised(abstraction, suspects), how: "concrete" };
}

function isUnary({ leaves }: LocatedSite, group = leaves[0]?.group): boolean {
  return leaves.length === 1 && group !== undefined && leaves[0]!.group === group;
}

function splitBy(group: Group, modulus: number, labelOf: (piece: Piece) => unknown): Split[] {
  const all = allOf(group.type);
  const parts = dissect([all], modulus, labelOf);
  if (!parts || parts.length === 1) return [];
  const cuts = parts.map(({ piece }) => piece.low).filter((low) => low - modulus >= all.low && Math.abs(low) < FAR);
  return [{ group, modulus, cuts: cuts.length > MAX_CUTS ? [] : cuts }];
}

function testSplits(site: LocatedSite): Split[] {
  const { term, leaves, isTest, view } = site;
  if (!isTest) return [];
  if (view.group && term.kind === "constant") return [{ group: view.group, cuts: [term.value, term.value + 1] }];
  if (isUnary(site) && !view.group)
    return splitBy(leaves[0]!.group!, modulusOf(term), (piece) => outcomeOn(site, piece));
  return leaves.flatMap(({ group }) => (group ? { group, modulus: modulusOf(term) } : []));
}

function stridesIn(term: Expression): number[] {
  const strides: number[] = [];
  forEachNode(term, (node) => {
    if (node.kind !== "binary" || !["+", "-", "*"].includes(node.operator)) return;
    for (const side of [node.left, node.right])
      if (side.kind === "constant" && side.value) strides.push(Math.abs(side.value));
  });
  return strides;
}

/** Splits the source of an assignment by the class that the result is in. A constant gets a class of its own. */
function pulledBack(site: LocatedSite): Split[] {
  const { term, leaves } = site;
  const target = site.view.group!;
  if (term.kind === "constant") return [{ group: target, cuts: [term.value, term.value + 1] }];
  if (!isUnary(site)) return [];
  const steps = target.classes.flatMap(({ values }) => values.map(({ step }) => step || 1));
  const modulus = steps.reduce((all, step) => (lcm(all, step) <= MAX_MODULUS ? lcm(all, step) : all), 1);
  return splitBy(leaves[0]!.group!, modulus, (piece) => {
    const stored = truncated(estimateTerm(term, [[piece]]).values, target.type);
    const reached = target.classes.filter(({ values }) => overlap(values, stored));
    return reached.length === 1 ? reached[0] : undefined;
  });
}

/** Gives nothing if no class would be split. */
function applied(abstraction: Abstraction, splits: readonly Split[]): Abstraction | undefined {
  const finer = new Map(abstraction);
  let isFiner = false;
  for (const { group, cuts = [], modulus = 1 } of splits) {
    const head = group.slots[0]!;
    const domain: Domain = finer.get(head) ?? { factors: group.domains.flatMap((each) => factorsOf(each, group.type)) };
    const hulls = group.classes.map(({ values }) => hullOf(values));
    const useful = cuts.filter((cut) => hulls.some(({ low, high }) => low < cut && cut <= high));
    const both = lcm(domain.modulus ?? 1, modulus);
    const helps = both <= MAX_MODULUS && hulls.some(({ step }) => step % modulus !== 0);
    if (useful.length === 0 && !helps) continue;
    const all = [...new Set([...(domain.cuts ?? []), ...useful])].sort((a, b) => a - b);
    finer.set(head, { ...domain, cuts: all, modulus: helps ? both : domain.modulus });
    isFiner = true;
  }
  return isFiner ? finer : undefined;
}
