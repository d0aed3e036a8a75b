/** Lets time pass under a system of equations, a step at a time, and stops where a watched comparison changes. */
import { Crossings, type Wire } from "./crossings.ts";
import { namesOf, type Unsolvable } from "./failure.ts";
import { Radau } from "./radau.ts";
import type { Form, System } from "./system.ts";
import { compile, number, type Quantity, subterms, type Term } from "./terms.ts";

/** The two sides of a comparison. */
export interface Watch {
  left(): number;
  right(): number;
}

interface Tripwire extends Wire {
  readonly watch: Watch;
  /** Whether it waits for equal sides to part, rather than for unequal ones to meet. */
  readonly parts: boolean;
}

/** Sides that differ by less than these shares, of their own size and of the smallest magnitude, are equal. */
const RELATIVE_BAND = 1e-12;
const ABSOLUTE_BAND = 1e-14;
/** Sides that come this near, relatively, and then turn away, have touched. */
const TOUCH = 1e-9;
/** States smaller than this share of their magnitude have their error measured absolutely. */
const FLOOR = 1e-4;
/** A straight line between samples stays within this share of a variable's size. */
const SAMPLING = 2e-4;

export const watchOf = (left: Term, right: Term): Watch => ({ left: compile(left), right: compile(right) });

/** Where terms bend or jump. A step that ends there cannot leap over a pulse. */
export function kinksOf(...terms: Term[]): Watch[] {
  return terms
    .flatMap((term) => [...subterms(term)])
    .flatMap((part) => {
      if (part.kind === "min" || part.kind === "max") return watchOf(...part.args);
      return part.kind === "abs" || part.kind === "sign" ? watchOf(part.args[0], number(0)) : [];
    });
}

export class Flow {
  private system!: System;
  private form!: Form;
  private solver!: Radau;
  private states = new Float64Array(0);
  private readonly solvers = new WeakMap<Form, Radau>();
  private readonly crossings = new Crossings<Tripwire>((time) => this.moveTo(time));
  private wires: Tripwire[] = [];
  /** How far apart the sides were left at the last crossing, since time has only so many digits. */
  private slack = 0;
  private smallest = 1;
  private last = { time: 0, states: [] as number[], slack: 0 };

  constructor(private readonly clock: Quantity) {}

  /** -1, 0 or 1, where 0 means equal as far as the solver can tell. Guards must compare in this way. */
  compare(left: number, right: number): number {
    return Math.abs(left - right) <= this.band(left, right, this.slack) ? 0 : Math.sign(left - right);
  }

  /** The system must have been initialised. */
  begin(system: System, watches: readonly Watch[]): void {
    this.system = system;
    for (const { magnitude } of system.variables) this.smallest = Math.min(this.smallest, magnitude);
    this.wires = watches.flatMap((watch) => this.wiresFor(watch));
  }

  /**
   * One step, no further than `limit`. If it says that a comparison has changed, `begin` again before the next.
   * `sample` is called at enough times before the step's end to draw the variables. Throws `Unsolvable`.
   */
  step(limit: number, sample?: () => void): boolean {
    const { clock } = this;
    const from = clock.value;
    this.adopt(this.system.form);
    this.last = { time: from, states: this.form.states.map(({ value }) => value), slack: this.slack };
    const to = this.solver.step(from, this.last.states, limit);
    if (to === undefined) throw this.stalled();
    const crossing = this.crossings.first(this.wires, from, to);
    // Comparisons that wiggle faster than the states must not be sampled ever more thinly.
    if (!crossing && this.crossings.effort > 8) this.solver.proposal = Math.min(this.solver.proposal, to - from);
    const end = crossing ? this.tidy(crossing.time, crossing.wire, from, limit) : to;
    if (sample) this.draw(from, end, this.valuesAt(from), this.valuesAt(end), sample, 0);
    this.moveTo(end);
    this.slack = crossing && !crossing.wire.parts ? slackOf(crossing.wire.watch) : 0;
    this.system.reconsider();
    return crossing !== undefined;
  }

  /** Takes the last step back. */
  undo(): void {
    this.slack = this.last.slack;
    this.place(this.form, this.last.time, this.last.states);
  }

  private band(left: number, right: number, slack: number): number {
    return Math.max(slack, RELATIVE_BAND * Math.min(Math.abs(left), Math.abs(right)) + ABSOLUTE_BAND * this.smallest);
  }

  private wiresFor(watch: Watch): Tripwire[] {
    const { left, right } = watch;
    const { slack } = this;
    const side = this.compare(left(), right());
    if (side !== 0) {
      const reach = (): number => TOUCH * Math.abs(right()) + ABSOLUTE_BAND * this.smallest;
      return [{ watch, parts: false, height: () => side * (left() - right()), reach }];
    }
    return [1, -1].map((sign) => {
      const height = (): number => {
        const [one, other] = [left(), right()];
        return sign * (one - other) + 2 * this.band(one, other, slack);
      };
      return { watch, parts: true, height, reach: () => 0 };
    });
  }

  private adopt(form: Form): void {
    if (form === this.form) return;
    const rates = form.states.map(({ derivative }) => derivative);
    const slopes = (time: number, states: Float64Array, into: Float64Array): boolean => {
      if (!this.place(form, time, states)) return false;
      for (let index = 0; index < rates.length; index++) into[index] = rates[index]!.value;
      return true;
    };
    const floors = form.states.map(({ variable }) => FLOOR * variable.magnitude);
    this.form = form;
    this.solver = this.solvers.get(form) ?? new Radau({ floors, slopes });
    this.solvers.set(form, this.solver);
    this.states = new Float64Array(floors.length);
  }

  private place(form: Form, time: number, states: ArrayLike<number>): boolean {
    this.clock.value = time;
    for (let index = 0; index < states.length; index++) form.states[index]!.value = states[index]!;
    return this.system.solve();
  }

  private moveTo(time: number): void {
    this.solver.interpolate(time, this.states);
    this.place(this.form, time, this.states);
  }

  /** Prefers 18 to 17.999999999999996, so that what coincides on paper does so here. */
  private tidy(time: number, { watch, parts }: Tripwire, from: number, limit: number): number {
    const round = Number(time.toPrecision(12));
    if (parts || round <= from || round > limit || Math.abs(round - time) > 1e-14 * time) return time;
    this.moveTo(round);
    const [left, right] = [watch.left(), watch.right()];
    return Math.abs(left - right) <= 100 * this.band(left, right, 0) ? round : time;
  }

  private valuesAt(time: number): number[] {
    this.moveTo(time);
    return this.system.variables.map(({ value }) => value);
  }

  private draw(from: number, to: number, first: number[], last: number[], sample: () => void, depth: number): void {
    // Off centre, so that a wave that is symmetric about the middle does not pass for a line.
    const time = from + 0.45 * (to - from);
    const inner = this.valuesAt(time);
    const isStraight = this.system.variables.every(({ magnitude }, index) => {
      const onLine = 0.55 * first[index]! + 0.45 * last[index]!;
      return Math.abs(inner[index]! - onLine) <= SAMPLING * (Math.abs(onLine) + magnitude);
    });
    if (isStraight || depth === 12) return;
    this.draw(from, time, first, inner, sample, depth + 1);
    this.moveTo(time);
    sample();
    this.draw(time, to, inner, last, sample, depth + 1);
  }

  private stalled(): Unsolvable {
    this.undo();
    const { system } = this;
    const message = `the solution for ${namesOf(system.variables)} cannot be continued: it grows without bound, jumps to and fro, or ceases to exist`;
    return system.failure("stalled", message, [...system.form.blocks.flatMap(({ equations }) => equations)]);
  }
}

/** A side that jumped past the other is not equal to it. */
function slackOf({ left, right }: Watch): number {
  const gap = Math.abs(left() - right());
  return gap <= 1e-7 * Math.max(1, Math.abs(right())) ? 1.5 * gap : 0;
}
