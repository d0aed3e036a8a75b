/**
 * Unrolls the loops between two rests by running the program on what is constant, and merging at every join (online
 * partial evaluation; Jones, Gomard and Sestoft, 1993). It always goes on at the earliest position, so the ways through
 * a round meet again before the next begins. A loop that is not seen to end is cut by a limit.
 */
import { FALSE, isConstant, literal, not, type Term, TRUE } from "../../model/bits/terms.ts";
import type { Cell } from "../design.ts";
import { isRead, rereading } from "../reads.ts";
import { type Edge, edgeOf, newSpot, possible, type Spot, spotsFrom } from "./graph.ts";

const MAX_SPOTS = 150_000;
/** Rounds of one loop in which it may or may not have been left. */
const MAX_UNDECIDED = 130;
const ENDLESS = "a loop within one clock cycle goes on longer than Weft unrolls it";

/** The scalars that are certain to hold constants. */
type Known = Map<Cell, Term>;

export interface Unrolled {
  readonly start: Spot;
  readonly isComplete: boolean;
  readonly hasChoices: boolean;
}

/**
 * All rests must lead to one spot. Only `steady` cells are expected to be constant there. A loop may go round
 * `patience` times without a change in what is known. Gives nothing if the result would be too large.
 */
export function unrolled(start: Spot, steady: ReadonlySet<Cell>, patience: number): Unrolled | undefined {
  const loopEnds = new Map<Spot, number>();
  const known: Known = new Map();
  for (const spot of spotsFrom(start))
    for (const { to, writes } of spot.edges) {
      if (to.order <= spot.order) loopEnds.set(to, spot.order);
      for (const { cell } of writes)
        if (cell.length === undefined && typeof cell.initial === "bigint")
          known.set(cell, literal(cell.width, cell.initial));
    }
  const head = newSpot();
  const first = new Unrolling(loopEnds, patience, head, 0);
  const copy = newSpot();
  if (!first.run(start, copy, known)) return undefined;
  let invariant = first.resting && new Map([...first.resting.known].filter(([cell]) => steady.has(cell)));
  let later = first;
  while (invariant) {
    later = new Unrolling(loopEnds, patience, head, first.placed);
    if (!later.run(first.resting!.spot, head, new Map(invariant))) return undefined;
    const { size } = invariant;
    if (later.resting) meet(invariant, later.resting.known);
    if (invariant.size === size) invariant = undefined;
  }
  const isComplete = first.isComplete && later.isComplete;
  return { start: copy, isComplete, hasChoices: first.hasChoices || later.hasChoices };
}

function meet(known: Known, other: Known): void {
  for (const [cell, { value }] of known) if (other.get(cell)?.value !== value) known.delete(cell);
}

interface Arrival {
  readonly spot: Spot;
  /** The way back to the head of a loop counts as lying just after the loop's end. */
  readonly position: number;
  readonly copy: Spot;
  readonly known: Known;
}

interface Loop {
  known: Known;
  stalls: number;
  undecided: number;
  /** How much of the log had been written when the round began. */
  since: number;
}

class Unrolling {
  isComplete = true;
  hasChoices = false;
  resting?: { readonly spot: Spot; readonly known: Known };
  private readonly pending: Arrival[] = [];
  private readonly loops = new Map<Spot, Loop>();
  /** The positions that have been arrived at. */
  private readonly log: number[] = [];

  constructor(
    private readonly loopEnds: ReadonlyMap<Spot, number>,
    private readonly patience: number,
    private readonly head: Spot,
    public placed: number,
  ) {}

  run(spot: Spot, copy: Spot, known: Known): boolean {
    const { pending } = this;
    pending.push({ spot, position: spot.order, copy, known });
    for (let arrival = pending.pop(); arrival; arrival = pending.pop()) {
      if (this.placed > MAX_SPOTS) return false;
      arrival.copy.order = this.placed++;
      if (this.mayGoRound(arrival)) this.follow(arrival);
      else {
        this.isComplete = false;
        arrival.copy.edges = [edgeOf({ limit: ENDLESS, to: { order: Number.MAX_SAFE_INTEGER, edges: [] } })];
      }
    }
    return true;
  }

  private mayGoRound({ spot, position, known }: Arrival): boolean {
    if (!this.loopEnds.has(spot)) return true;
    const loop = position > spot.order ? this.loops.get(spot) : undefined;
    const now = { known: new Map(known), stalls: 0, undecided: 0, since: this.log.length };
    this.loops.set(spot, now);
    if (!loop) return true;
    const isSame = known.size === loop.known.size && [...known].every(([c, v]) => loop.known.get(c)?.value === v.value);
    now.stalls = loop.stalls + Number(isSame);
    now.undecided = loop.undecided + Number(this.log.slice(loop.since).some((each) => each > position));
    return now.stalls <= this.patience && now.undecided <= MAX_UNDECIDED;
  }

  private follow({ spot, copy, known }: Arrival): void {
    const value = rereading((cell) => known.get(cell));
    // A shortcut would make what it skips depend on its guard. A loop that makes no progress needs it to end.
    const guardOf = ({ guard, shortcutOf }: Edge): Term =>
      shortcutOf && this.loops.get(shortcutOf)?.stalls === 0 && value(guard) !== TRUE ? FALSE : value(guard);
    const open = possible(
      spot.edges.map((edge) => ({ ...edge, guard: guardOf(edge) })),
      spot.isChoice,
    );
    const edges = open.map((edge) => specialised(edge, value));
    // What lies behind a limit is not seen.
    this.isComplete &&= !edges.some(({ guard, limit }) => limit && guard === TRUE);
    this.hasChoices ||= spot.isChoice === true;
    Object.assign(copy, { isChoice: spot.isChoice, within: spot.within });
    copy.edges = edges.map((edge, at) => {
      const after = at + 1 === edges.length ? known : new Map(known);
      learn(edge.guard, after);
      if (!spot.isChoice && after !== known) learn(not(edge.guard), known);
      if (edge.havoc) after.delete(edge.havoc.cell);
      for (const { cell, index, value } of edge.writes)
        if (!index && isConstant(value)) after.set(cell, value);
        else after.delete(cell);
      return { ...edge, to: edge.rests ? this.rest(edge.to, after) : this.arrive(spot, edge.to, after) };
    });
  }

  private rest(spot: Spot, known: Known): Spot {
    if (this.resting) meet(this.resting.known, known);
    else this.resting = { spot, known };
    return this.head;
  }

  private arrive(from: Spot, spot: Spot, known: Known): Spot {
    if (spot.edges.length === 0) return spot;
    const { pending } = this;
    const position = spot.order <= from.order ? this.loopEnds.get(spot)! + 0.5 : spot.order;
    this.log.push(position);
    // The last is the earliest; of loops that end together, the inner one.
    const isLater = (other: Arrival): boolean =>
      other.position > position || (other.position === position && other.spot.order <= spot.order);
    const at = pending.findLastIndex(isLater);
    const same = pending[at];
    if (same?.spot === spot && same.position === position) {
      meet(same.known, known);
      return same.copy;
    }
    pending.splice(at + 1, 0, { spot, position, copy: newSpot(), known });
    return pending[at + 1]!.copy;
  }
}

function specialised(edge: Edge, value: (term: Term) => Term): Edge {
  const { writes, havoc, duration } = edge;
  return {
    ...edge,
    writes: writes.map(({ cell, index, ...write }) => ({
      cell,
      index: index && value(index),
      value: value(write.value),
    })),
    havoc: havoc && { ...havoc, below: havoc.below && value(havoc.below) },
    duration: duration && value(duration),
  };
}

/** Notes the constants that follow from a condition. */
function learn(condition: Term, known: Known): void {
  const facts = [condition];
  for (const fact of facts) {
    const isDenied = fact.operator === "not";
    const term = isDenied ? fact.operands[0]! : fact;
    const [a, b] = term.operands as [Term, Term];
    if (term.operator === (isDenied ? "or" : "and")) facts.push(...(isDenied ? [not(a), not(b)] : [a, b]));
    else if (isRead(term) && !term.index) known.set(term.cell, isDenied ? FALSE : TRUE);
    else if (term.operator === "eq" && !isDenied && isRead(a) && !a.index && isConstant(b)) known.set(a.cell, b);
  }
}
