/** Lets time pass under a system of equations, a step at a time, and stops where a watched comparison changes. */
import { type Crossing, Crossings, type Wire } from "./crossings.ts";
import { namesOf, type Unsolvable } from "./failure.ts";
import { Radau } from "./radau.ts";
import type { Form, System } from "./system.ts";
import { compile, type Quantity, type Term } from "./terms.ts";
import { Crowding } from "./zeno.ts";

/** The two sides of a comparison. */
export interface Watch {
  left(): number;
  right(): number;
  /** Whether it marks where a term bends or jumps. A step that ends there cannot leap over a pulse. */
  readonly isKink?: boolean;
}

/** The time that a step covers. Within it, the quantities can be given their values of any moment. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
  moveTo(time: number): void;
}

interface Tripwire extends Wire {
  readonly watch: Watch;
  /** Whether it waits for equal sides to part, rather than for unequal ones to meet. */
  readonly parts: boolean;
}

/** Sides that differ by less than these shares, of their own size and of the smallest magnitude, are equal. */
const RELATIVE_BAND = 1e-12;
const ABSOLUTE_BAND = 1e-14;
/** Around a kink, this share is one place: a solution that rests there trembles by the solver's error. */
const KINK_BAND = 1e-8;
/** Sides that come this near, relatively, and then turn away, have touched. */
const TOUCH = 1e-9;
/** States smaller than this share of their magnitude have their error measured absolutely. */
const FLOOR = 1e-5;
const MOST_IN_VAIN = 100;

export const watchOf = (left: Term, right: Term): Watch => ({ left: compile(left), right: compile(right) });

export class Flow {
  private system!: System;
  private form!: Form;
  private solver!: Radau;
  private states = new Float64Array(0);
  private readonly solvers = new WeakMap<Form, Radau>();
  private readonly crossings = new Crossings<Tripwire>((time) => this.moveTo(time));
  private readonly crawl = new Crowding(20_000, 1e-7, 0);
  private wires: Tripwire[] = [];
  /** How far apart the sides were left at the last crossing, since time has only so many digits. */
  private slack = 0;
  /** How many steps in a row have ended where they began. */
  private inVain = 0;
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
   * One step, no further than `limit`. If the sides of a comparison have met or parted, `begin` again before the next.
   * Throws `Unsolvable`.
   */
  step(limit: number, inspect?: (stretch: Stretch) => void): "met" | "parted" | undefined {
    const from = this.clock.value;
    this.adopt(this.system.form);
    this.last = { time: from, states: this.form.states.map(({ value }) => value), slack: this.slack };
    let { to, crossing } = this.attempt(limit);
    // What the solver saw beyond a kink says nothing about the stretch before it.
    if (crossing?.wire.watch.isKink && crossing.time - from > 1e-6 * (to - from)) {
      ({ to, crossing } = this.attempt(crossing.time));
    }
    const end = crossing ? this.tidy(crossing.time, crossing.wire, from, limit) : to;
    this.inVain = end > from ? 0 : this.inVain + 1;
    if (this.inVain > MOST_IN_VAIN) throw this.stalled();
    inspect?.({ from, to: end, moveTo: (time) => this.moveTo(time) });
    this.moveTo(end);
    this.slack = crossing && !crossing.wire.parts ? slackOf(crossing.wire.watch) : 0;
    this.system.reconsider();
    return crossing && (crossing.wire.parts ? "parted" : "met");
  }

  /** Takes the last step back. */
  undo(): void {
    this.slack = this.last.slack;
    this.place(this.form, this.last.time, this.last.states);
  }

  private attempt(limit: number): { to: number; crossing?: Crossing<Tripwire> } {
    const { solver, crossings, last } = this;
    const before = solver.proposal;
    const to = solver.step(last.time, last.states, limit);
    if (to === undefined || this.crawl.note(to)) throw this.stalled();
    const crossing = crossings.first(this.wires, last.time, to) ?? this.arrival(to);
    // The states may allow longer steps, but comparisons that keep changing must not be sampled ever more thinly.
    if (crossing || crossings.effort > 8) solver.proposal = Math.min(solver.proposal, before);
    return { to, crossing };
  }

  /** Sides that close in on each other without crossing have met once they count as equal. */
  private arrival(to: number): Crossing<Tripwire> | undefined {
    if (this.wires.length > 0) this.moveTo(to);
    const arrived = this.wires.filter(({ parts, watch, height }) => !parts && height() <= this.bandOf(watch) / 2);
    const lowered = arrived.map((wire) => ({
      ...wire,
      height: () => wire.height() - this.bandOf(wire.watch) / 2,
      reach: () => 0,
    }));
    return lowered.length > 0 ? this.crossings.first(lowered, this.last.time, to) : undefined;
  }

  private bandOf({ left, right }: Watch): number {
    return this.band(left(), right(), 0);
  }

  private band(left: number, right: number, slack: number): number {
    return Math.max(slack, RELATIVE_BAND * Math.min(Math.abs(left), Math.abs(right)) + ABSOLUTE_BAND * this.smallest);
  }

  private wiresFor(watch: Watch): Tripwire[] {
    const { left, right } = watch;
    const slack = Math.max(this.slack, watch.isKink ? KINK_BAND * this.smallest : 0);
    const side = Math.abs(left() - right()) <= slack ? 0 : this.compare(left(), right());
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
    return Math.abs(watch.left() - watch.right()) <= 100 * this.bandOf(watch) ? round : time;
  }

  private stalled(): Unsolvable {
    this.undo();
    const { system } = this;
    const causes = "it grows without bound, jumps to and fro, or ceases to exist";
    const message = `the solution for ${namesOf(system.variables)} cannot be continued: ${causes}`;
    return system.failure(
      "stalled",
      message,
      system.form.blocks.flatMap(({ equations }) => equations),
    );
  }
}

/** A side that jumped past the other is not equal to it. */
function slackOf({ left, right }: Watch): number {
  const gap = Math.abs(left() - right());
  return gap <= 1e-7 * Math.max(1, Math.abs(right())) ? 1.5 * gap : 0;
}
