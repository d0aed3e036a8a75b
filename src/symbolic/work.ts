/** Runs work that needs solvers, within limits. */
import type { Limits } from "../model/own.ts";
import { Solver, type Work } from "./solver.ts";
import { loadZ3, SolverFailure } from "./z3.ts";

/** Unless `--time` says otherwise, one question gets so many seconds. */
export const DEFAULT_SECONDS = 120;
const SLICE_MILLISECONDS = 50;

export type Ending<Result> = { readonly result: Result } | { readonly stopped: string };

/** The solvers that the work makes are closed afterwards. */
export async function within<Result>(
  limits: Limits,
  start: (newSolver: () => Solver) => Work<Result>,
  seconds = DEFAULT_SECONDS,
): Promise<Ending<Result>> {
  const solvers: Solver[] = [];
  const deadline = Number.isFinite(limits.secondsLeft()) ? Infinity : performance.now() + 1000 * seconds;
  try {
    const z3 = await loadZ3();
    const work = start(() => solvers[solvers.push(new Solver(z3)) - 1]!);
    for (;;) {
      const stopped = limits.stopped() ?? (performance.now() > deadline ? `no proof in ${seconds} s` : undefined);
      if (stopped) return { stopped };
      for (const pause = performance.now() + SLICE_MILLISECONDS; performance.now() < pause; ) {
        const { done, value } = work.next();
        if (done) return { result: value };
      }
      await new Promise((resume) => setImmediate(resume));
    }
  } catch (error) {
    if (!(error instanceof SolverFailure)) throw error;
    solvers.length = 0;
    return { stopped: error.message };
  } finally {
    for (const solver of solvers) solver.close();
  }
}

export interface Runner {
  readonly work: Work<void>;
  /** Its part of the time, relative to the others. */
  readonly share: number;
}

/** Lets the runners take turns until the question is settled or all have ended. More may be added meanwhile. */
export function* inTurns(runners: Set<Runner>, isSettled: () => boolean): Work<void> {
  const used = new Map<Runner, number>();
  const usedBy = (runner: Runner): number => used.get(runner) ?? 0;
  while (runners.size > 0 && !isSettled()) {
    const runner = [...runners].reduce((a, b) => (usedBy(b) < usedBy(a) ? b : a));
    const began = performance.now();
    if (runner.work.next().done) runners.delete(runner);
    used.set(runner, usedBy(runner) + (performance.now() - began) / runner.share);
    yield;
  }
}
