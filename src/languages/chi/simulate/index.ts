/** Simulates a checked Chi program, once or in independent replications. */
import type { Measure, SimulationOutcome, SimulationRequest, Simulator } from "../../../model/simulator.ts";
import type { Program } from "../program.ts";
import { Run } from "./run.ts";
import { type Estimate, estimateOf } from "./statistics.ts";

interface Replication {
  readonly outcome: SimulationOutcome;
  readonly estimates: readonly (Estimate | undefined)[];
}

export function simulatorOf(program: Program, horizon = Infinity): Simulator {
  return (request) => {
    const replications = replicate(program, request, horizon);
    const outcome = outcomeOf(replications);
    const measures = measuresOf(program, replications);
    const silent = program.measures.filter(({ name }) => !measures.some((measure) => measure.name === name));
    const details = [...(outcome.details ?? []), ...silent.map(({ name }) => `Nothing was measured for ${name}`)];
    return { ...outcome, details, measures };
  };
}

/** Only the first replication is shown. A fault ends them all. */
function replicate(program: Program, request: SimulationRequest, horizon: number): Replication[] {
  const seed = request.seed ?? request.anySeed();
  const quiet: SimulationRequest = { ...request, print() {}, record: undefined, step: undefined, choose: undefined };
  const done: Replication[] = [];
  do {
    const run = new Run(program, done.length === 0 ? request : quiet, horizon, seed, done.length);
    const outcome = run.toEnd();
    done.push({ outcome, estimates: run.meter.estimates(run.time) });
    if (outcome.ending === "fault") break;
  } while (done.length < (request.replications ?? 1) && request.pause());
  return done;
}

/** That of the first replication with the worst ending. */
function outcomeOf(replications: readonly Replication[]): SimulationOutcome {
  const endings = replications.map(({ outcome }) => outcome.ending);
  const worst = (["fault", "deadlock", "limit"] as const).find((ending) => endings.includes(ending)) ?? endings[0]!;
  const { outcome } = replications[endings.indexOf(worst)]!;
  if (replications.length === 1) return outcome;
  const alike = replications.filter((each) => each.outcome.message === outcome.message).length;
  const which =
    alike === endings.length
      ? `all ${alike} replications`
      : `replication ${endings.indexOf(worst) + 1} of ${endings.length}`;
  return { ...outcome, message: `${outcome.message}, in ${which}` };
}

function measuresOf(program: Program, replications: readonly Replication[]): Measure[] {
  return program.measures.flatMap(({ name, kind }, index) => {
    const estimates = replications.flatMap((each) => each.estimates[index] ?? []);
    if (estimates.length === 0) return [];
    return {
      name,
      kind,
      ...(replications.length === 1 ? estimates[0]! : estimateOf(estimates.map(({ mean }) => mean))),
    };
  });
}
