/** Which of many conditions can come true in a step of a machine. */
import { and, any, FALSE, input, not, type Term } from "../model/bits/terms.ts";
import type { Limits } from "../model/own.ts";
import type { Inputs, Machine } from "./machine.ts";
import { Proof } from "./prove.ts";
import { Samples } from "./samples.ts";
import { type Solver, valuationOf, type Work } from "./solver.ts";
import { within } from "./work.ts";

/** A condition on the first step, and on a later one. */
export interface Goal {
  readonly first: Term;
  readonly cycle: Term;
}

const SAMPLING_EFFORT = 3_000_000;

/** Those that no run reaches, or why that is not known. A run ends where the machine fails. */
export async function unreached(
  machine: Machine,
  goals: readonly Goal[],
  limits: Limits,
  seconds: number,
): Promise<ReadonlySet<Goal> | string> {
  const ending = await within(limits, (newSolver) => sift(machine, goals, newSolver), seconds);
  return "stopped" in ending ? ending.stopped : ending.result;
}

/** Random walks reach most. Each of the others is reached by a run of the solver's, until a proof covers the rest. */
function* sift(machine: Machine, goals: readonly Goal[], newSolver: () => Solver): Work<Set<Goal>> {
  const flags = goals.map(({ first, cycle }) => ({ name: "(goal)", now: input(1), first, next: cycle }));
  const samples = new Samples({ ...aimedAt(machine, []), registers: [...machine.registers, ...flags] });
  yield* samples.explore(SAMPLING_EFFORT);
  let open = goals.filter((_, at) => !samples.find([flags[at]!.now]));
  for (;;) {
    const proof = new Proof(aimedAt(machine, open), Infinity, 0);
    yield* proof.run(newSolver);
    if (proof.isSafe) return new Set(open);
    open = open.filter(missedBy(machine, proof.failure!));
  }
}

function aimedAt({ registers, first, cycle }: Machine, goals: readonly Goal[]): Machine {
  const fails = (step: keyof Goal): Term => (goals.length > 0 ? any(goals.map((goal) => goal[step])) : FALSE);
  return {
    registers,
    first: { ...first, goesOn: and(first.goesOn, not(first.fails)), fails: fails("first") },
    cycle: { ...cycle, goesOn: and(cycle.goesOn, not(cycle.fails)), fails: fails("cycle") },
  };
}

/** Whether the last step of the run does not reach a goal. */
function missedBy({ registers }: Machine, run: Inputs): (goal: Goal) => boolean {
  let value = valuationOf(run[0]!);
  for (const [at, inputs] of run.slice(1).entries()) {
    const state = registers.map(({ now, first, next }) => [now, value(at === 0 ? first : next)] as const);
    value = valuationOf(new Map([...inputs, ...state]));
  }
  return (goal) => value(run.length === 1 ? goal.first : goal.cycle) === 0n;
}
