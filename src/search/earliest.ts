/**
 * Finds a violation at the least model time, by Dijkstra's algorithm with a queue for each time. The system must add
 * the duration of each step to `elapsed`, a hidden global of 32 bits that `grows`.
 */
import { type Field, readField, writeField } from "../compile/packing.ts";
import type { Problem, StateSpace } from "../compile/space.ts";
import { movesAlong } from "../model/edges.ts";
import type { Variable } from "../model/model.ts";
import { isViolation } from "../model/system.ts";
import { durationOf } from "../model/time.ts";
import { IntStack, withLength } from "./arrays.ts";
import type { Graph, Task } from "./graph.ts";
import type { Finding, Search } from "./search.ts";

export class EarliestSearch implements Search {
  readonly space: StateSpace;
  readonly gap = undefined;
  transitions = 1;
  /** Triples, for each state: one more than its time, or 0; its parent; and its place among that one's successors. */
  private arrivals: Int32Array = Int32Array.of(1, -1, -1);
  private readonly queues = new Map<number, IntStack>();
  /** The keys of the queues, the latest first. */
  private readonly times: number[] = [];
  private readonly field: Field;
  private best: { time: number; state: number; problem: Problem } | undefined;
  private isOver = false;

  constructor(
    private readonly graph: Graph,
    elapsed: Variable,
  ) {
    this.space = graph.space;
    // It is not stored if no step that can be taken has a duration.
    this.field = graph.space.layout.fields.get(elapsed) ?? { offset: 0, shift: 0, bits: 0, signed: false };
    this.queueAt(0).push(0);
  }

  get states(): number {
    return this.graph.size;
  }

  get bytes(): number {
    return this.graph.store.bytes + this.arrivals.byteLength;
  }

  *run(): Task {
    const { batch } = this.graph;
    for (let time = this.times.at(-1); time !== undefined && !this.isSettledAt(time); time = this.times.at(-1)) {
      const queue = this.queues.get(time)!;
      for (let head = 0; head < queue.length && !this.isSettledAt(time); ) {
        let count = 0;
        for (; count < batch.length && head < queue.length; head++)
          if (this.timeOf(queue.items[head]!) === time) batch[count++] = queue.items[head]!;
        if (count > 0) this.expand(count, time);
        yield;
      }
      this.queues.delete(this.times.pop()!);
    }
    this.isOver = true;
  }

  findings(): Finding[] {
    if (!this.best || !this.isOver) return [];
    const path: Uint8Array[] = [];
    for (let state = this.best.state; state !== 0; state = this.arrivals[3 * state + 1]!) {
      const parent = this.arrivals[3 * state + 1]!;
      this.graph.batch[0] = parent;
      this.generate(1, this.timeOf(parent));
      path.push(this.space.successor(this.arrivals[3 * state + 2]!));
    }
    return [{ path: path.reverse(), problem: this.best.problem, shortest: true }];
  }

  private isSettledAt(time: number): boolean {
    return this.best !== undefined && this.best.time <= time;
  }

  private timeOf(state: number): number {
    return this.arrivals[3 * state]! - 1;
  }

  private queueAt(time: number): IntStack {
    if (!this.queues.has(time)) {
      this.queues.set(time, new IntStack());
      this.times.splice(this.times.findLastIndex((other) => other > time) + 1, 0, time);
    }
    return this.queues.get(time)!;
  }

  /** The store has the time at which a state was first seen, which need not be its least. */
  private generate(count: number, time: number): number {
    const { space, field } = this;
    this.graph.load(count);
    const { stateBytes } = space.layout;
    const sources = space.heap.bytes(4 * space.sources, count * stateBytes);
    for (let base = 0; base < sources.length; base += stateBytes) {
      sources.fill(0, base + field.offset, base + field.offset + field.bits / 8);
      writeField(sources, base, field, time);
    }
    return space.expand(count, true);
  }

  private expand(count: number, time: number): void {
    const { graph, space } = this;
    const found = this.generate(count, time);
    graph.keep(found, true);
    this.transitions += found;
    this.arrivals = withLength(this.arrivals, 3 * graph.size);
    for (const problem of space.problems) this.note(problem, time);
    const { edgeBytes } = space.layout;
    const successors = space.heap.bytes(4 * space.successors, found * edgeBytes);
    for (let source = 0, successor = 0; source < count; source++) {
      for (const [first, end] = [successor, space.endOf(source)]; successor < end; successor++) {
        const state = graph.successors[successor]!;
        const arrival = readField(successors, successor * edgeBytes, this.field);
        if (this.timeOf(state) >= 0 && this.timeOf(state) <= arrival) continue;
        this.arrivals[3 * state] = arrival + 1;
        this.arrivals[3 * state + 1] = graph.batch[source]!;
        this.arrivals[3 * state + 2] = successor - first;
        this.queueAt(arrival).push(state);
      }
    }
  }

  private note(problem: Problem, start: number): void {
    const { interpreter } = this.space;
    if (problem.fault && !isViolation(interpreter.system, problem.fault)) return;
    let [time, state] = [start, problem.state];
    for (const move of movesAlong(problem.route)) {
      time += durationOf(state, move);
      state = interpreter.take(state, move).state!;
    }
    if (!this.isSettledAt(time)) this.best = { time, state: this.graph.batch[problem.source]!, problem };
  }
}
