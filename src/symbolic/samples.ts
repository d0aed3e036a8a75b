/**
 * Reachable states of a machine, found by random walks that go on from whatever is new in its control registers. They
 * show some failures cheaply, and rule out most wrong guesses at invariants without a solver.
 */
import type { Term } from "../model/bits/terms.ts";
import { Circuit } from "./circuit.ts";
import { type Inputs, inputsIn, isCounter, isWord, type Machine } from "./machine.ts";
import type { Cube } from "./project.ts";
import type { Work } from "./solver.ts";
import { type Visit, Walker } from "./walks.ts";

/** Random walks add no more samples than hold so many values. */
const MAX_VALUES = 2_000_000;
const MAX_SAMPLES = 40_000;
/** Up to so many samples every state is kept, and later so many for each value of the control registers. */
const ALL_AT_FIRST = 1500;
const PER_CONTROL = 3;
const MAX_COUNTERS = 4;
const CLOSE = 8;
const WALK = 32;
/** Single steps from each new state of the control. */
const PROBES = 24;
/** Exploring ends after so many walks in a row without news. */
const PATIENCE = 150;

/** A bit for each of the first `length` samples: whether a condition holds in it. */
interface Signature {
  readonly bits: number[];
  length: number;
  count: number;
}

export class Samples {
  readonly visits: Visit[] = [];
  private readonly walker: Walker;
  private readonly control: readonly number[];
  private readonly pairs: readonly (readonly [number, number])[];
  private readonly counts = new Map<number, number>();
  private readonly fresh: Visit[] = [];
  private readonly signatures = new Map<Term, Signature>();
  private readonly numbers: ReadonlyMap<Term, number>;
  private failed?: Visit;

  /** No run has more than `depth` steps. */
  constructor(
    private readonly machine: Machine,
    private readonly depth = Infinity,
  ) {
    this.walker = new Walker(machine);
    this.control = machine.registers.flatMap((register, at) => (isWord(register) ? [] : at));
    const counters = machine.registers.flatMap((each, at) => (isCounter(each) ? at : [])).slice(0, MAX_COUNTERS);
    this.pairs = counters.flatMap((a, at) => counters.slice(0, at).map((b) => [a, b] as const));
    this.numbers = new Map(machine.registers.map(({ now }, at) => [now, at]));
  }

  get hasFailed(): boolean {
    return this.failed !== undefined;
  }

  /** The shortest of the runs that have failed. */
  get failure(): Inputs | undefined {
    return this.failed && this.walker.inputsOf(this.failed);
  }

  /** Evaluates about so many terms, at most. */
  *explore(effort: number): Work<void> {
    const { walker, visits, fresh } = this;
    for (let [left, idle] = [effort / walker.circuit.size, 0]; left > 0 && idle < PATIENCE && !this.failed; ) {
      const known = this.counts.size;
      const isRestart = visits.length === 0 || walker.random() < 0.05;
      const news = isRestart ? undefined : fresh.pop();
      if (news) for (let probe = 0; probe < PROBES; probe++) this.walk(news, 1);
      else this.walk(isRestart ? undefined : walker.oneOf(visits), WALK);
      left -= news ? PROBES : WALK;
      idle = this.counts.size > known || fresh.length > 0 ? 0 : idle + 1;
      if (isRestart) yield;
    }
  }

  /** Ever longer runs, for failures that lie deeper than a solver sees. */
  *wander(longest: number): Work<void> {
    for (let length = 64; length <= longest; length *= 2)
      for (let run = 0; run < 24 && !this.failed; run++) {
        this.walk(undefined, length);
        yield;
      }
  }

  /** Adds the state after a step that goes on or fails. */
  add(from: Visit | undefined, values: ReadonlyMap<Term, bigint>): void {
    const inputs = this.walker.stepAfter(from).inputs.map((input) => Number(values.get(input) ?? 0n));
    this.note(this.walker.take(from, inputs)!, true);
    this.fresh.push(this.visits.at(-1)!);
  }

  /** One of those in the cube. */
  find(cube: Cube): Visit | undefined {
    if (cube.length === 0) return this.visits[0];
    const signatures = cube.map((each) => this.signatureOf(each).bits);
    for (let word = 0; 32 * word < this.visits.length; word++) {
      let common = -1;
      for (let at = 0; common !== 0 && at < signatures.length; at++) common &= signatures[at]![word]!;
      if (common !== 0) return this.visits[32 * word + 31 - Math.clz32(common)];
    }
    return undefined;
  }

  /** In how many the condition holds. */
  count(condition: Term): number {
    return this.signatureOf(condition).count;
  }

  private walk(from: Visit | undefined, length: number): void {
    const { walker } = this;
    walker.changeHabits();
    let visit = from;
    for (let step = 0; step < length && (visit?.steps ?? 0) < this.depth; step++) {
      visit = walker.stumble(visit);
      if (visit) this.note(visit, false);
      if (!visit || visit.fails) return;
    }
  }

  private note(visit: Visit, mustKeep: boolean): void {
    const { visits, counts, machine } = this;
    if (visit.fails) {
      if (visit.steps < (this.failed?.steps ?? Infinity)) this.failed = visit;
      return;
    }
    const isFull = visits.length >= Math.min(MAX_SAMPLES, MAX_VALUES / machine.registers.length);
    if (isFull && !mustKeep) return;
    const key = this.keyOf(visit);
    const seen = counts.get(key) ?? 0;
    counts.set(key, seen + 1);
    if (seen === 0) this.fresh.push(visit);
    if (mustKeep || seen < PER_CONTROL || visits.length < ALL_AT_FIRST || this.walker.random() < 0.02)
      visits.push(visit);
  }

  /** A hash of what makes a state new: its control, and how far apart wide counters are if they are close. */
  private keyOf({ state }: Visit): number {
    const mixed = (hash: number, value: number): number => (Math.imul(hash, 0x01000193) ^ value) | 0;
    const control = this.control.reduce((hash, at) => mixed(hash, state[at]!), 1);
    return this.pairs.reduce((hash, [a, b]) => {
      const gap = state[a]! - state[b]!;
      return mixed(hash, Math.abs(gap) <= CLOSE ? gap : CLOSE + 1);
    }, control);
  }

  private signatureOf(condition: Term): Signature {
    const signature = this.signatures.get(condition) ?? { bits: [], length: 0, count: 0 };
    this.signatures.set(condition, signature);
    if (signature.length === this.visits.length) return signature;
    const circuit = new Circuit([condition]);
    const reads = inputsIn([condition]).map((each) => [circuit.placeOf(each), this.numbers.get(each)!] as const);
    for (; signature.length < this.visits.length; signature.length++) {
      const { state } = this.visits[signature.length]!;
      for (const [place, register] of reads) circuit.values[place] = state[register]!;
      circuit.update();
      const [word, bit] = [signature.length >> 5, circuit.values.at(-1)!];
      signature.bits[word] = (signature.bits[word] ?? 0) | (bit << signature.length);
      signature.count += bit;
    }
    return signature;
  }
}
