import { LimitReached } from "../compile/limit.ts";
import type { Task } from "../search/graph.ts";

const SLICE_MILLISECONDS = 50;

/** Runs tasks in slices, so that the program stays responsive, and stops them at a deadline or on request. */
export class Clock {
  private readonly deadline: number;

  constructor(
    seconds = Infinity,
    private readonly signal?: AbortSignal,
  ) {
    this.deadline = performance.now() + 1000 * seconds;
  }

  /** Why work must stop now, if so. */
  stopped = (): string | undefined =>
    this.signal?.aborted ? "interrupted" : performance.now() >= this.deadline ? "time limit" : undefined;

  secondsLeft = (): number => Math.max(0, this.deadline - performance.now()) / 1000;

  /** Gives the reason if the task was stopped, by the clock or by a limit of its own. */
  async run(task: Task, onPause?: () => void): Promise<string | undefined> {
    try {
      for (;;) {
        const reason = this.stopped();
        if (reason !== undefined) return reason;
        const pause = Math.min(performance.now() + SLICE_MILLISECONDS, this.deadline);
        do if (task.next().done) return undefined;
        while (performance.now() < pause);
        onPause?.();
        await new Promise((resume) => (globalThis.setImmediate ?? setTimeout)(resume));
      }
    } catch (error) {
      if (error instanceof LimitReached) return error.reason;
      throw error;
    } finally {
      task.return();
    }
  }
}
