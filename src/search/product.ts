/**
 * From which states of a structure does some run start that an automaton accepts? One pass of Couvreur's algorithm
 * (FM 1999) over the product answers for all of them: when it meets an accepting component, or a node that is known to
 * lead to one, every node on its stack leads there too.
 */
import { allocate } from "../compile/limit.ts";
import { type Automaton, isAcceptingSink } from "../logic/automaton.ts";
import { IntStack } from "./arrays.ts";
import type { Task } from "./graph.ts";
import type { Structure } from "./kripke.ts";

/** What is known of a condition, for each state. */
export interface Truths {
  readonly values: Uint8Array;
}

export const [NO, MAYBE, YES] = [0, 1, 2];
export const MAX_SETS = 31;

/** An edge of the structure: its source, and its index in `targets`. */
export interface Hop {
  readonly from: number;
  readonly edge: number;
}

interface Arc extends Hop {
  readonly source: number;
  readonly node: number;
  readonly marks: number;
}

const [NEW, ACCEPTS, REJECTS] = [0, -1, -2];
const PAUSE_STEPS = 2 ** 16;

/** A node is a state of the structure times the number of the automaton's states, plus one of those. */
export class Product {
  private readonly width: number;
  private readonly all: number;
  private readonly sinks: readonly boolean[];
  private readonly masks: readonly (readonly number[])[];
  /** One of the three constants, or one more than its place among the live nodes. */
  private readonly status: Int32Array;
  private readonly live = new IntStack();
  /** Triples: a node, and the next edges to try in the automaton and in the structure. */
  private readonly frames = new IntStack();
  /** Triples: the status of a component's first node, the marks inside it, and those on the edge into it. */
  private readonly roots = new IntStack();
  private component: Int32Array | undefined;
  private steps = 0;

  /** With `least` YES it finds runs that surely exist, and with MAYBE those that may. At most `MAX_SETS` marks. */
  constructor(
    private readonly structure: Structure,
    private readonly automaton: Automaton<Truths>,
    private readonly least: number,
  ) {
    this.width = automaton.states.length;
    this.all = 2 ** automaton.sets - 1;
    this.sinks = automaton.states.map((_, state) => isAcceptingSink(automaton, state));
    this.masks = automaton.states.map(({ edges }) =>
      edges.map(({ marks }) => marks.reduce((mask, mark) => mask | (1 << mark), 0)),
    );
    this.status = allocate(() => new Int32Array(structure.size * this.width));
  }

  *accepts(state: number): Task<boolean> {
    const start = state * this.width + this.automaton.start;
    if (this.status[start] === NEW) this.enter(start, 0);
    while (this.frames.length > 0) {
      this.advance();
      if (++this.steps % PAUSE_STEPS === 0) yield;
    }
    return this.status[start] === ACCEPTS;
  }

  /** Which must exist, and be the first that this product is asked for. It has no cycle if its prefix decides. */
  *runFromStart(): Task<{ prefix: Hop[]; cycle?: Hop[] }> {
    const { start } = this.automaton;
    const finite = yield* this.pathFrom(start, (node) => this.isDecided(node));
    if (finite) return { prefix: finite };
    yield* this.accepts(0);
    const members = new Set(this.component);
    const prefix = (yield* this.pathFrom(start, (node) => members.has(node)))!;
    const entry = prefix.at(-1)?.node ?? start;
    const cycle: Arc[] = [];
    for (let [node, missing] = [entry, this.all]; missing !== 0 || node !== entry; node = cycle.at(-1)!.node) {
      const isGoal = (next: number, marks?: number): boolean =>
        marks !== undefined && (missing === 0 ? next === entry : (marks & missing) !== 0);
      for (const arc of (yield* this.pathFrom(node, isGoal, members))!) {
        cycle.push(arc);
        missing &= ~arc.marks;
      }
    }
    return { prefix, cycle };
  }

  private isEnabled(state: number, location: number, edge: number): boolean {
    const { atoms, states } = this.automaton;
    const { least } = this;
    return states[location]!.edges[edge]!.condition.some(
      ({ positive, negative }) =>
        positive.every((atom) => atoms[atom]!.values[state]! >= least) &&
        negative.every((atom) => YES - atoms[atom]!.values[state]! >= least),
    );
  }

  /** Whether a run from the node is accepted whatever its successors are, or may be since they are not known. */
  private isDecided(node: number): boolean {
    const [state, location] = [Math.floor(node / this.width), node % this.width];
    const isOpen = this.least === MAYBE && this.structure.isOpen(state);
    return this.automaton.states[location]!.edges.some(
      ({ target }, edge) => (isOpen || this.sinks[target]) && this.isEnabled(state, location, edge),
    );
  }

  private enter(node: number, marks: number): void {
    const { live, frames, roots } = this;
    live.push(node);
    this.status[node] = live.length;
    for (const value of [node, -1, 0]) frames.push(value);
    for (const value of [live.length, 0, marks]) roots.push(value);
    if (this.isDecided(node)) this.acceptAll();
  }

  private advance(): void {
    const { frames, structure, width } = this;
    const top = frames.length - 3;
    const node = frames.items[top]!;
    const [state, location] = [Math.floor(node / width), node % width];
    const { edges } = this.automaton.states[location]!;
    let [edge, next] = [frames.items[top + 1]!, frames.items[top + 2]!];
    const end = structure.firstEdge(state + 1);
    while ((edge < 0 || next === end) && ++edge < edges.length)
      next = this.isEnabled(state, location, edge) ? structure.firstEdge(state) : end;
    if (edge === edges.length) {
      this.leave(node);
      return;
    }
    frames.items[top + 1] = edge;
    frames.items[top + 2] = next + 1;
    const target = structure.targets[next]! * width + edges[edge]!.target;
    const [status, marks] = [this.status[target]!, this.masks[location]![edge]!];
    if (status === NEW) this.enter(target, marks);
    else if (status === ACCEPTS) this.acceptAll();
    else if (status !== REJECTS) this.merge(status, marks);
  }

  private merge(status: number, closing: number): void {
    const { roots, live } = this;
    let marks = closing;
    for (; roots.items[roots.length - 3]! > status; roots.length -= 3)
      marks |= roots.items[roots.length - 2]! | roots.items[roots.length - 1]!;
    roots.items[roots.length - 2]! |= marks;
    if (roots.items[roots.length - 2] !== this.all) return;
    this.component ??= live.items.slice(roots.items[roots.length - 3]! - 1, live.length);
    this.acceptAll();
  }

  private leave(node: number): void {
    const { roots, live, status } = this;
    this.frames.length -= 3;
    const first = status[node]!;
    if (roots.items[roots.length - 3] !== first) return;
    roots.length -= 3;
    while (live.length >= first) status[live.pop()] = REJECTS;
  }

  private acceptAll(): void {
    while (this.live.length > 0) this.status[this.live.pop()] = ACCEPTS;
    this.frames.length = this.roots.length = 0;
  }

  private *arcsOf(source: number): Generator<Arc> {
    const { structure, width } = this;
    const [from, location] = [Math.floor(source / width), source % width];
    for (const [index, { target }] of this.automaton.states[location]!.edges.entries()) {
      if (!this.isEnabled(from, location, index)) continue;
      for (let edge = structure.firstEdge(from); edge < structure.firstEdge(from + 1); edge++) {
        const node = structure.targets[edge]! * width + target;
        yield { from, edge, source, node, marks: this.masks[location]![index]! };
      }
    }
  }

  /** A shortest one. `isGoal` gets the marks of the last arc, unless the path is empty. */
  private *pathFrom(
    start: number,
    isGoal: (node: number, marks?: number) => boolean,
    within?: ReadonlySet<number>,
  ): Task<Arc[] | undefined> {
    if (isGoal(start)) return [];
    const parents = allocate(() => new Int32Array(this.status.length).fill(-1));
    const queue = new IntStack();
    parents[start] = start;
    queue.push(start);
    for (let head = 0; head < queue.length; head++) {
      for (const arc of this.arcsOf(queue.items[head]!)) {
        if (within && !within.has(arc.node)) continue;
        if (isGoal(arc.node, arc.marks)) return this.pathTo(arc, parents);
        if (parents[arc.node]! >= 0) continue;
        parents[arc.node] = arc.source;
        queue.push(arc.node);
      }
      if (head % PAUSE_STEPS === 0) yield;
    }
    return undefined;
  }

  private pathTo(last: Arc, parents: Int32Array): Arc[] {
    const arcs = [last];
    for (let node = last.source; parents[node] !== node; node = parents[node]!)
      arcs.push([...this.arcsOf(parents[node]!)].find((arc) => arc.node === node)!);
    return arcs.reverse();
  }
}
