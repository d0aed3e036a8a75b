/** A design with its scheduler, as one sequential program over terms: the last stage before a Model. */
import { FALSE, not, type Term, TRUE } from "../../model/bits/terms.ts";
import type { Statement } from "../../model/model.ts";
import type { Cell } from "../design.ts";

/** To a whole scalar, or to a whole element within an array. */
export interface Write {
  readonly cell: Cell;
  readonly index?: Term;
  readonly value: Term;
}

/** Gives the bits in `mask` any values and the others zero, so that the result is below the bound. */
export interface Havoc {
  readonly cell: Cell;
  readonly index?: Term;
  readonly mask: bigint;
  readonly below?: Term;
}

export interface Edge {
  readonly guard: Term;
  /** Evaluated at once, and made in order. */
  readonly writes: readonly Write[];
  readonly to: Spot;
  /** Absent on the scheduler's own work. */
  readonly shown?: Statement;
  /** In place of writes. */
  readonly havoc?: Havoc;
  /** Taking it violates the property. */
  readonly fails?: boolean;
  /** Why the run is cut. */
  readonly limit?: string;
  /** In ticks, below 2^31. */
  readonly duration?: Term;
  /** Whether a search stores the state after it. */
  readonly rests?: boolean;
  /** Set if it only skips what would change nothing, to the head of the loop that it leaves. */
  readonly shortcutOf?: Spot;
}

/** The first enabled edge is taken, or any if it is a choice. One always is, unless there are none: then the run ends. */
export interface Spot {
  /** Its position in the program. Only a loop leads to an earlier one. */
  order: number;
  edges: readonly Edge[];
  isChoice?: boolean;
  isDeadlock?: boolean;
  /** The process that is running here, and its node. */
  within?: { readonly process: number; readonly at: number };
}

export type Way = Partial<Edge> & Pick<Edge, "to">;

export const newSpot = (): Spot => ({ order: -1, edges: [] });
export const edgeOf = (way: Way): Edge => ({ guard: TRUE, writes: [], ...way });

/** In order of position. */
export function spotsFrom(start: Spot): Spot[] {
  const found = new Set([start]);
  for (const spot of found) for (const { to } of spot.edges) found.add(to);
  return [...found].sort((a, b) => a.order - b.order);
}

/** Drops the edges that can never be taken. */
export function possible(edges: readonly Edge[], isChoice = false): Edge[] {
  const open = edges.filter(({ guard }) => guard !== FALSE);
  const last = open.findIndex(({ guard }) => guard === TRUE);
  return isChoice || last < 0 ? open : open.slice(0, last + 1);
}

export class Writer {
  readonly start: Spot = { order: 0, edges: [] };
  /** Given to each spot that is placed. */
  within: Spot["within"];
  private here = this.start;
  private placed = 1;

  /** What comes before it goes on there. */
  place(spot = newSpot()): Spot {
    this.here.edges = [edgeOf({ to: spot })];
    this.enter(spot);
    return spot;
  }

  step(parts: Partial<Edge>): void {
    const to = newSpot();
    this.here.edges = [edgeOf({ ...parts, to })];
    this.enter(to);
  }

  set(cell: Cell, value: Term): void {
    this.step({ writes: [{ cell, value }] });
  }

  /** Takes the first of the ways that is enabled, or else goes on. */
  branch(...ways: readonly Way[]): void {
    const to = newSpot();
    this.here.edges = possible([...ways, { to }].map(edgeOf));
    this.enter(to);
  }

  jump(to: Spot): void {
    this.branch({ to });
  }

  choose(ways: readonly Way[]): void {
    this.here.edges = possible(ways.map(edgeOf), true);
    this.here.isChoice = true;
    this.enter(newSpot());
  }

  when(condition: Term, body: () => void, shortcutOf?: Spot): void {
    if (condition === FALSE) return;
    const after = newSpot();
    this.branch({ guard: not(condition), to: after, shortcutOf });
    body();
    this.place(after);
  }

  /** Where a run ends. It comes after everything else. */
  end(isDeadlock = false): Spot {
    return { order: Number.MAX_SAFE_INTEGER, edges: [], isDeadlock };
  }

  private enter(spot: Spot): void {
    spot.order = this.placed++;
    spot.within = this.within;
    this.here = spot;
  }
}
