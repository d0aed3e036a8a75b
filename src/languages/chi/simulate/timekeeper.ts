/** Lets time pass: in one leap to the next deadline, or with the solver if anything changes on the way. */
import type { Stretch } from "../../../hybrid/flow.ts";
import { Convergence, Crowding } from "../../../hybrid/zeno.ts";
import type { Span } from "../../../source/span.ts";
import { type Action, cached } from "./actions.ts";
import type { Machine } from "./machine.ts";
import type { Meter } from "./meter.ts";
import { flows } from "./reads.ts";
import type { Recorder } from "./recorder.ts";

/** Without a horizon: a guard that is still false at this time stays so, and these steps of the solver are enough. */
const END_OF_TIME = 1e15;
const MOST_SOLVER_STEPS = 200_000;
/** Equations without derivatives put no bound on the length of a step, so the horizon does. */
const LEAST_STEPS = 200;

/**
 * `idle`: nothing can ever happen, and the clock has not moved. `endless`: the solver has given up waiting. `paused`:
 * the user has stopped the run. `zeno`: crossings pile up.
 */
export type Passing = "passed" | "idle" | "endless" | "paused" | "zeno";

export class Timekeeper {
  /** The place of the invariant that keeps time from passing, until the next action. */
  barrier: Span | undefined = undefined;
  /** Whether the present instant was found by the solver. */
  private isAtCrossing = false;
  private solverSteps = 0;
  private readonly crossings: Crowding;
  private readonly impacts: Crowding;
  private readonly recurrences = new Map<Action, Convergence>();
  private readonly measuresFlow: boolean;
  private readonly usesSolver: boolean;

  constructor(
    private readonly machine: Machine,
    private readonly meter: Meter,
    private readonly recorder: Recorder | undefined,
    private readonly horizon: number,
    private readonly pause: () => boolean,
  ) {
    this.measuresFlow = meter.measured.some(flows);
    this.usesSolver = machine.isFlowing || this.measuresFlow;
    const early = 1e-3 * Math.min(1, horizon);
    this.crossings = new Crowding(1000, 1e-6, early);
    this.impacts = new Crowding(12, 1e-9, early);
  }

  /** Notes that the action is about to be taken, and says whether that is Zeno behaviour. */
  pilesUp(action: Action): boolean {
    if (!this.isAtCrossing) return false;
    const time = this.machine.store.clock.value;
    return this.impacts.note(time) || cached(this.recurrences, action, () => new Convergence()).note(time);
  }

  noteAction(): void {
    this.barrier = undefined;
    this.solverSteps = 0;
  }

  /** Until something changes, and no further than `wake` or the horizon. */
  pass(wake: number): Passing {
    const { agenda, store, continuous } = this.machine;
    const next = Math.min(wake, agenda.deadlines.next);
    const limit = Math.min(next, this.horizon);
    const isWatching = this.usesSolver && continuous.begin(this.meter.measured);
    const isWorthWatching = continuous.system.equations.length > 0 && limit < Infinity;
    this.recorder?.sampleCurves();
    this.recorder?.sampleActivities();
    if (next === Infinity && !isWatching && !isWorthWatching) return "idle";
    if (this.usesSolver) return this.flow(limit);
    this.meter.elapse(store.clock.value, limit);
    store.clock.value = limit;
    this.arrive();
    return "passed";
  }

  private flow(limit: number): Passing {
    const { store, continuous } = this.machine;
    const { clock } = store;
    const start = clock.value;
    const isMoving = continuous.system.equations.length > 0;
    const longest = isMoving ? this.horizon / LEAST_STEPS : Infinity;
    // If only the clock moves, the search for a guard's time leaves no trace until it has succeeded.
    const isObserved = isMoving || this.measuresFlow;
    let crossing: ReturnType<typeof continuous.step>;
    let isPaused = false;
    while (!crossing && !isPaused && clock.value < limit) {
      if (limit === Infinity && (clock.value > END_OF_TIME || this.solverSteps > MOST_SOLVER_STEPS)) {
        if (!isObserved) clock.value = start;
        return isObserved || this.solverSteps > MOST_SOLVER_STEPS ? "endless" : "idle";
      }
      const isLast = clock.value + 1.5 * longest >= limit;
      crossing = continuous.step(isLast ? limit : clock.value + longest, isObserved ? this.inspect : undefined);
      if (!crossing && isObserved) this.recorder?.sampleCurves();
      isPaused = ++this.solverSteps % 256 === 0 && !this.pause();
    }
    if (!isObserved) this.meter.elapse(start, clock.value);
    if (isPaused) return "paused";
    this.isAtCrossing = crossing !== undefined;
    this.arrive();
    this.barrier = this.machine.broken();
    if (this.barrier && crossing === "parted") {
      store.flow.undo();
      this.arrive();
    }
    return crossing && this.crossings.note(clock.value) ? "zeno" : "passed";
  }

  private readonly inspect = (stretch: Stretch): void => {
    this.meter.elapse(stretch.from, stretch.to, stretch.moveTo);
    this.recorder?.draw(stretch);
  };

  private arrive(): void {
    const { agenda, store } = this.machine;
    this.recorder?.sampleCurves();
    store.touch(store.flowing);
    agenda.deadlines.wake(store.clock.value);
    this.machine.settle();
  }
}
