/**
 * Keeps out of a search what the question does not depend on (Weiser, Program slicing, 1981), in a program that has
 * no loop between two rests. A free value that nothing depends on is not chosen. A branch that nothing depends on
 * becomes conditional writes: the search drops those, and a counterexample still shows every signal.
 */
import { and, FALSE, ite, not, or, type Term, TRUE } from "../../model/bits/terms.ts";
import type { Cell } from "../design.ts";
import { isDefined } from "../nodes.ts";
import { read, readsIn } from "../reads.ts";
import { type Edge, edgeOf, type Spot, spotsFrom, type Write } from "./graph.ts";
import type { Latches } from "./observer.ts";
import { clearing, isShort } from "./writes.ts";

export interface Sliced {
  readonly start: Spot;
  /** How many bits are chosen before the first rest, and from one rest to the next, and how many are kept at one. */
  readonly bits: { readonly first: number; readonly cycle: number; readonly state: number };
}

/** With `keepsAll`, the program only forgets at each rest what it will not read. */
export function sliced(start: Spot, latches: Latches | undefined, keepsAll: boolean): Sliced {
  const spots = spotsFrom(start);
  const shown = latches ? [latches.settled, latches.cut, ...[...latches.atoms.values()].map((atom) => atom.shown)] : [];
  const written = keepsAll
    ? spots.flatMap(({ edges }) => edges.flatMap(({ writes }) => writes.map(({ cell }) => cell)))
    : [];
  const relevance = new Relevance(spots, [...shown.filter(isDefined), ...written.filter(({ internal }) => !internal)]);
  const head = spots.flatMap(({ edges }) => edges).find(({ rests }) => rests)?.to;
  const bits = { first: 0, cycle: 0, state: 0 };
  for (const cell of head ? relevance.liveAt(head) : []) bits.state += cell.width * (cell.length ?? 1);
  for (const spot of spots)
    spot.edges = spot.edges.map((edge) => {
      if (!edge.havoc) return edge;
      if (!keepsAll && !relevance.matters(edge)) return { ...edge, havoc: undefined };
      bits[head && spot.order >= head.order ? "cycle" : "first"] += edge.havoc.mask
        .toString(2)
        .replaceAll("0", "").length;
      return edge;
    });
  if (!keepsAll) straighten(start, relevance);
  else if (head) forget(head, relevance, spots);
  return { start, bits };
}

function forget(head: Spot, relevance: Relevance, spots: readonly Spot[]): void {
  const live = new Set(relevance.liveAt(head));
  const dead = clearing(relevance.cells.filter((cell) => cell.internal && isShort(cell) && !live.has(cell)));
  for (const spot of spots)
    spot.edges = spot.edges.map((edge) => (edge.rests ? { ...edge, writes: [...edge.writes, ...dead] } : edge));
}

/** Sets of cells are bit sets. */
class Relevance {
  readonly cells: Cell[] = [];
  /** For each spot, the first from it on where something of interest happens or is decided. */
  readonly next = new Map<Spot, Spot>();
  private readonly live = new Map<Spot, bigint>();
  private readonly bits = new Map<Cell, bigint>();
  private readonly reads = new Map<Term, bigint>();
  private readonly pinned: bigint;

  constructor(spots: readonly Spot[], pinned: readonly Cell[]) {
    this.pinned = pinned.reduce((set, cell) => set | this.bitOf(cell), 0n);
    const heads = spots.flatMap(({ edges }) => edges.filter(({ rests }) => rests).map(({ to }) => to));
    for (let before = -1n; before !== this.setAt(heads[0]); ) {
      before = this.setAt(heads[0]);
      for (const spot of spots.toReversed()) this.visit(spot);
    }
  }

  liveAt(spot: Spot): Cell[] {
    return this.cells.filter((cell) => this.setAt(spot) & this.bitOf(cell));
  }

  matters({ writes, havoc, to, fails, limit, rests, duration }: Edge): boolean {
    const isLive = ({ cell }: { cell: Cell }): boolean => (this.setAt(to) & this.bitOf(cell)) !== 0n;
    return (
      Boolean(fails ?? limit ?? rests ?? duration) || writes.some(isLive) || (havoc !== undefined && isLive(havoc))
    );
  }

  private setAt(spot: Spot | undefined): bigint {
    return this.pinned | ((spot && this.live.get(spot)) ?? 0n);
  }

  private visit(spot: Spot): void {
    const { edges } = spot;
    const after = new Set(edges.map((edge) => (this.matters(edge) ? spot : this.next.get(edge.to)!)));
    const next = after.size === 1 ? [...after][0]! : spot;
    this.next.set(spot, next);
    const live = next === spot ? edges.reduce((set, edge) => set | this.before(edge), 0n) : this.setAt(next);
    this.live.set(spot, live);
  }

  private before({ guard, writes, havoc, to, duration }: Edge): bigint {
    const after = this.setAt(to);
    let [kept, needed] = [after, this.readBy(guard) | this.readBy(duration)];
    for (const store of havoc ? [{ ...havoc, value: havoc.below }] : writes) {
      const bit = this.bitOf(store.cell);
      if (after & bit) needed |= this.readBy(store.value) | this.readBy(store.index);
      if (!store.index) kept &= ~bit;
    }
    return kept | needed;
  }

  private readBy(term: Term | undefined): bigint {
    if (!term) return 0n;
    if (!this.reads.has(term))
      this.reads.set(
        term,
        readsIn([term]).reduce((set, { cell }) => set | this.bitOf(cell), 0n),
      );
    return this.reads.get(term)!;
  }

  private bitOf(cell: Cell): bigint {
    if (!this.bits.has(cell)) this.bits.set(cell, 1n << BigInt(this.cells.push(cell) - 1));
    return this.bits.get(cell)!;
  }
}

/** Replaces each stretch of branches that does not matter by a line of conditional writes. */
function straighten(start: Spot, { next }: Relevance): void {
  const flags: Cell[] = [];
  const lines = new Map<Spot, readonly Edge[]>();
  const found = new Set([start]);
  for (const spot of found) {
    const end = next.get(spot)!;
    if (end === spot || spot.edges.length === 1) for (const { to } of spot.edges) found.add(to);
    else {
      const line = conditional(spot, end, flags).reduceRight(
        (to, writes): Spot => ({ order: spot.order, edges: [edgeOf({ writes, to })] }),
        end,
      );
      lines.set(spot, line.edges);
      found.add(end);
    }
  }
  for (const [spot, edges] of lines) Object.assign(spot, { edges, isChoice: false });
}

/** A flag for each spot tells whether the run comes by it. Of a choice, it takes the first way. */
function conditional(from: Spot, end: Spot, flags: Cell[]): Write[][] {
  const inside = new Set([from]);
  for (const spot of inside) for (const { to } of spot.edges) if (to !== end) inside.add(to);
  const comes = new Map<Spot, Term>([[from, TRUE]]);
  const span = { file: { path: "", text: "" }, start: 0, end: 0 };
  let used = 0;
  return [...inside]
    .sort((a, b) => a.order - b.order)
    .flatMap((spot) => {
      let left = comes.get(spot)!;
      const tests: Write[] = [];
      const writes = spot.edges.flatMap((edge) => {
        let taken = and(left, edge.guard);
        left = and(left, not(edge.guard));
        if (spot.edges.length > 1 || edge.guard !== TRUE) {
          flags[used] ??= { name: "way", width: 1, initial: 0n, internal: true, span };
          tests.push({ cell: flags[used]!, value: taken });
          taken = read(flags[used++]!);
        }
        comes.set(edge.to, or(comes.get(edge.to) ?? FALSE, taken));
        return [
          edge.writes.map((write) => ({ ...write, value: ite(taken, write.value, read(write.cell, write.index)) })),
        ];
      });
      return [tests, ...writes];
    });
}
