/** Simulates a checked Chi program, once or in independent replications. */
import type { Measure, SimulationOutcome, SimulationRequest, Simulator } from "../../../model/simulator.ts";
import type { Program } from "../program.ts";
import { Run } from "./run.ts";
import { type Estimate, estimateOf } from "./statistics.ts";

export function simulatorOf(program: Program, horizon = Infinity): Simulator {
  return (request) => {
    const seed = request.seed ?? request.anySeed();
    const { replications = 1 } = request;
    // Only the first replication is shown.
    const quiet: SimulationRequest = { ...request, print() {}, record: undefined, step: undefined, choose: undefined };
    const results: (Estimate | undefined)[][] = [];
    let isStopped = false;
    const pause = (): boolean => {
      isStopped ||= !request.pause();
      return !isStopped;
    };
    let worst: SimulationOutcome | undefined;
    while (results.length < replications && (results.length === 0 || pause())) {
      const run = new Run(
        program,
        { ...(results.length === 0 ? request : quiet), pause },
        horizon,
        seed,
        results.length,
      );
      const outcome = run.toEnd();
      results.push(run.meter.estimates(run.time));
      const named = { ...outcome, message: `${outcome.message} (replication ${results.length} of ${replications})` };
      if (replications === 1) worst = outcome;
      else if (worst?.ending !== "deadlock" || outcome.ending === "fault") worst = named;
      if (outcome.ending === "fault") break;
    }
    const measures = measuresOf(program, results);
    const silent = program.measures.filter(({ name }) => !measures.some((measure) => measure.name === name));
    const details = [...(worst!.details ?? []), ...silent.map(({ name }) => `Nothing was measured for ${name}`)];
    return { ...worst!, details, measures };
  };
}

function measuresOf(program: Program, results: readonly (Estimate | undefined)[][]): Measure[] {
  return program.measures.flatMap(({ name, kind }, index) => {
    const estimates = results.flatMap((result) => result[index] ?? []);
    if (estimates.length === 0) return [];
    return { name, kind, ...(results.length === 1 ? estimates[0]! : estimateOf(estimates.map(({ mean }) => mean))) };
  });
}
