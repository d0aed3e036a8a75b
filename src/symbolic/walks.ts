/** Seeded random steps of a machine whose terms have at most 32 bits. */
import type { Term } from "../model/bits/terms.ts";
import { Circuit } from "./circuit.ts";
import { type Inputs, type Machine, type Step, termsOf } from "./machine.ts";

/** A step that has been taken, and the values of the registers after it. */
export interface Visit {
  readonly before?: Visit;
  readonly steps: number;
  readonly inputs: readonly number[];
  readonly state: readonly number[];
  readonly fails: boolean;
}

/** How often a bit is set. It is drawn anew for each walk, so that some fill a queue and are seldom reset. */
const BIASES = [0.5, 0.5, 0.2, 0.8, 0, 1];
const TRIES = 12;

export class Walker {
  readonly circuit: Circuit;
  private readonly places: Record<"now" | "first" | "next", readonly number[]>;
  private biases: number[] = [];
  private seed = 1;

  constructor(private readonly machine: Machine) {
    const { registers, first, cycle } = machine;
    this.circuit = new Circuit([
      ...termsOf(machine),
      ...registers.map(({ now }) => now),
      ...first.inputs,
      ...cycle.inputs,
    ]);
    const placesOf = (part: "now" | "first" | "next"): number[] =>
      registers.map((register) => this.circuit.placeOf(register[part]));
    this.places = { now: placesOf("now"), first: placesOf("first"), next: placesOf("next") };
  }

  changeHabits(): void {
    this.biases = [];
  }

  /** A step from there, or a first step. Nothing if it finds none that goes on or fails. */
  stumble(from: Visit | undefined): Visit | undefined {
    if (from?.steps === 1) this.changeHabits();
    for (let tries = 0; tries < TRIES; tries++) {
      const inputs = this.stepAfter(from).inputs.map((input, at) => this.draw(input, at, tries > 0, from));
      const visit = this.take(from, inputs);
      if (visit) return visit;
    }
    return undefined;
  }

  take(before: Visit | undefined, inputs: readonly number[]): Visit | undefined {
    const { circuit, places } = this;
    const { values } = circuit;
    const step = this.stepAfter(before);
    for (let at = 0; at < inputs.length; at++) values[circuit.placeOf(step.inputs[at]!)] = inputs[at]!;
    for (let at = 0; before && at < places.now.length; at++) values[places.now[at]!] = before.state[at]!;
    circuit.update();
    const fails = values[circuit.placeOf(step.fails)] === 1;
    if (!fails && values[circuit.placeOf(step.goesOn)] === 0) return undefined;
    const state = (before ? places.next : places.first).map((place) => values[place]!);
    return { before, steps: (before?.steps ?? 0) + 1, inputs, state, fails };
  }

  /** Of the whole run that leads there. */
  inputsOf(last: Visit): Inputs {
    const run: Map<Term, bigint>[] = [];
    for (let visit: Visit | undefined = last; visit; visit = visit.before) {
      const { inputs } = this.stepAfter(visit.before);
      run.push(new Map(visit.inputs.map((value, at) => [inputs[at]!, BigInt(value)])));
    }
    return run.reverse();
  }

  stepAfter(visit: Visit | undefined): Step {
    return visit ? this.machine.cycle : this.machine.first;
  }

  oneOf<Item>(items: readonly Item[]): Item {
    return items[Math.floor(this.random() * items.length)]!;
  }

  /** A Weyl sequence, mixed by the last round of MurmurHash3. */
  random(): number {
    this.seed = (this.seed + 0x9e3779b9) | 0;
    let bits = Math.imul(this.seed ^ (this.seed >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  }

  /** An assumption often ties a wide input to a register, so a second try is likely to copy one. */
  private draw({ width }: Term, at: number, isRetry: boolean, from: Visit | undefined): number {
    this.biases[at] ??= this.oneOf(BIASES);
    if (width === 1) return Number(this.random() < (isRetry ? 0.5 : this.biases[at]));
    const kind = this.random();
    if (from && kind < (isRetry ? 0.8 : 0.05)) {
      const alike = from.state.filter((_, register) => this.machine.registers[register]!.now.width === width);
      if (alike.length > 0) return this.oneOf(alike);
    }
    const isSmall = kind > 0.9 || this.biases[at] === 0;
    return (Math.floor(this.random() * (isSmall ? 12 : 2 ** 32) - Number(isSmall)) >>> 0) % 2 ** width;
  }
}
