/** Turns a program into the one process of a Model. It keeps control from one rest to the next. */
import { resize } from "../../model/bits/derived.ts";
import { literal, or, type Term, TRUE, ult } from "../../model/bits/terms.ts";
import { constant, plainLocation } from "../../model/build.ts";
import type { Effect, Expression, Location, ProcessType, Statement, Transition } from "../../model/model.ts";
import type { Span } from "../../source/span.ts";
import type { Cell } from "../design.ts";
import { read } from "../reads.ts";
import { type Edge, edgeOf, type Havoc, type Spot, spotsFrom, type Write } from "./graph.ts";
import type { Storage } from "./storage.ts";
import { zeroOf } from "./writes.ts";

/** A larger guard is computed beforehand, where parts that it repeats can be shared. */
const MAX_GUARD = 300;
/** The compiler makes routines of a number of transitions, however long each is. */
const MAX_JOINED_EFFECTS = 24;

/** Also gives the spot of each location. */
export function processOf(name: string, start: Spot, storage: Storage, span: Span): [ProcessType, readonly Spot[]] {
  const emitter = new Emitter(storage, span);
  const locations = emitter.locationsFrom(start);
  return [{ name, locals: [], parameters: 0, locations, start: 0, span }, [...emitter.numbers.keys()]];
}

const isPlain = ({ guard, shown, havoc, fails, limit, duration, rests }: Edge): boolean =>
  guard === TRUE && !(shown ?? havoc ?? fails ?? limit ?? duration ?? rests);

class Emitter {
  private readonly silent: Statement;
  private readonly flags: Cell[] = [];
  readonly numbers = new Map<Spot, number>();
  private readonly arrivals = new Map<Spot, number>();

  constructor(
    private readonly storage: Storage,
    private readonly span: Span,
  ) {
    this.silent = { text: "(scheduler)", span, isSilent: true, isAdded: true };
  }

  locationsFrom(start: Spot): Location[] {
    for (const spot of spotsFrom(start)) this.spell(spot);
    for (const spot of spotsFrom(start)) spot.edges = spot.edges.map((edge) => ({ ...edge, to: pastJumps(edge.to) }));
    for (const { edges } of spotsFrom(start))
      for (const { to } of edges) this.arrivals.set(to, (this.arrivals.get(to) ?? 0) + 1);
    const locations: Location[] = [];
    this.numbers.set(start, 0);
    for (const { edges, isChoice, isDeadlock } of this.numbers.keys()) {
      const transitions = edges.map((edge, at) => this.transition(edge, isChoice ? 0 : at));
      locations.push({ ...plainLocation(transitions, this.span), validEnd: edges.length === 0 && !isDeadlock });
    }
    return locations;
  }

  /** Spells out free values and large guards. */
  private spell(spot: Spot): void {
    const tests: Write[] = [];
    const edges = spot.edges.map((edge): Edge => {
      const plain = edge.havoc ? bitByBit(edge, edge.havoc, spot.order) : edge;
      if (this.storage.expression(edge.guard, MAX_GUARD)) return plain;
      this.flags[tests.length] ??= { name: "test", width: 1, initial: 0n, internal: true, span: this.span };
      tests.push({ cell: this.flags[tests.length]!, value: edge.guard });
      return { ...plain, guard: read(tests.at(-1)!.cell) };
    });
    if (tests.length === 0) spot.edges = edges;
    else Object.assign(spot, { isChoice: false, edges: [edgeOf({ writes: tests, to: { ...spot, edges } })] });
  }

  private transition(edge: Edge, yieldsTo: number): Transition {
    const { storage } = this;
    const effects: Effect[] = storage.effects(edge.writes);
    if (edge.fails) effects.push({ kind: "assert", condition: constant(0) });
    if (edge.limit) effects.push({ kind: "limit", value: constant(1), reason: edge.limit });
    let { to } = edge;
    // What follows a passing of time would be shown at the wrong time, were it joined to it.
    const joins = !(edge.rests ?? edge.fails ?? edge.limit ?? edge.duration);
    while (joins && effects.length < MAX_JOINED_EFFECTS && this.isJoinable(to)) {
      effects.push(...storage.effects(to.edges[0]!.writes));
      to = to.edges[0]!.to;
    }
    if (!this.numbers.has(to)) this.numbers.set(to, this.numbers.size);
    const expression = (term: Term): Expression => storage.expression(term)!;
    return {
      guard: edge.guard === TRUE ? undefined : expression(edge.guard),
      effects,
      yieldsTo,
      target: this.numbers.get(to)!,
      control: edge.rests || to.edges.length === 0 ? "free" : "exclusive",
      statement: edge.shown ?? this.silent,
      duration: edge.duration && expression(edge.duration),
    };
  }

  private isJoinable(spot: Spot): boolean {
    return this.arrivals.get(spot) === 1 && spot.edges.length === 1 && isPlain(spot.edges[0]!);
  }
}

function pastJumps(from: Spot): Spot {
  const isJump = ({ edges: [edge, other] }: Spot): boolean =>
    edge !== undefined && !other && isPlain(edge) && edge.writes.length === 0;
  const passed = new Set<Spot>();
  let spot = from;
  for (; isJump(spot) && !passed.has(spot); spot = spot.edges[0]!.to) passed.add(spot);
  for (const each of passed) if (each !== spot) each.edges = [edgeOf({ to: spot })];
  return spot;
}

/** From the highest bit down, so that a solver meets one choice for each bit and a search never makes a dead end. */
function bitByBit(edge: Edge, { cell, index, mask, below }: Havoc, order: number): Edge {
  let { to } = edge;
  const width = Math.max(cell.width, below?.width ?? 0);
  for (let bit = 1n; bit <= mask; bit <<= 1n) {
    if (!(mask & bit)) continue;
    const value = or(read(cell, index), literal(cell.width, bit));
    const guard = below ? ult(resize(value, width), resize(below, width)) : TRUE;
    to = { order, isChoice: true, edges: [edgeOf({ to }), edgeOf({ guard, writes: [{ cell, index, value }], to })] };
  }
  return { ...edge, havoc: undefined, writes: [{ cell, index, value: zeroOf(cell) }], to };
}
