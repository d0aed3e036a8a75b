/** The whole graph of a system, with the marks that its watcher puts on each state. */
import { LimitReached, MEMORY_LIMIT } from "../compile/limit.ts";
import type { StateSpace } from "../compile/space.ts";
import { BitSet, IntStack } from "./arrays.ts";
import type { Graph, Task } from "./graph.ts";
import { cutShort, type Finding, type Search } from "./search.ts";

/** States are numbered from the initial one, 0. */
export interface Structure {
  readonly size: number;
  /** The successors of a state are `targets` from its `firstEdge` up to that of the next. */
  firstEdge(state: number): number;
  readonly targets: Int32Array;
  /** Whether it may have more successors than are listed. */
  isOpen(state: number): boolean;
}

/** The watcher must stutter, follow every run, and leave the same marks on all edges of a state. */
export class Kripke implements Search, Structure {
  readonly space: StateSpace;
  gap: string | undefined;
  private readonly ends = new IntStack();
  private readonly edges = new IntStack();
  private readonly marks = new IntStack();
  private readonly cut = new BitSet();

  constructor(
    readonly graph: Graph,
    private readonly memory: number,
  ) {
    this.space = graph.space;
    this.ends.push(0);
  }

  get size(): number {
    return this.graph.size;
  }

  get states(): number {
    return this.size;
  }

  get transitions(): number {
    return 1 + this.edges.length;
  }

  get targets(): Int32Array {
    return this.edges.items;
  }

  get bytes(): number {
    return this.graph.store.bytes + 4 * (this.ends.items.length + this.edges.items.length + this.marks.items.length);
  }

  private get expanded(): number {
    return this.ends.length - 1;
  }

  firstEdge(state: number): number {
    return this.ends.items[Math.min(state, this.expanded)]!;
  }

  isOpen(state: number): boolean {
    return state >= this.expanded || this.cut.has(state);
  }

  /** Nothing is known of a state without successors, since marks come on edges. */
  hasMark(state: number, mark: number): boolean | undefined {
    if (this.firstEdge(state) === this.firstEdge(state + 1)) return undefined;
    return (this.marks.items[state * this.space.layout.markWords + (mark >> 5)]! & (1 << mark)) !== 0;
  }

  *run(): Task {
    const { graph, space } = this;
    const { stateBytes, edgeBytes, markWords } = space.layout;
    while (this.expanded < graph.size) {
      const first = this.expanded;
      const count = graph.select(first, graph.size);
      graph.keep(graph.generate(count), true);
      for (const { source, fault } of space.problems) {
        this.cut.add(first + source);
        this.gap ??= cutShort(fault!);
      }
      const { words } = space.heap;
      for (let source = 0, successor = 0; source < count; source++) {
        const marks = space.successors + (successor * edgeBytes + stateBytes) / 4 + 1;
        for (let word = 0; word < markWords; word++) this.marks.push(words[marks + word]!);
        for (const end = space.endOf(source); successor < end; successor++)
          this.edges.push(graph.successors[successor]!);
        this.ends.push(this.edges.length);
      }
      if (this.bytes > this.memory) throw new LimitReached(MEMORY_LIMIT);
      yield;
    }
  }

  findings(): Finding[] {
    return [];
  }
}
