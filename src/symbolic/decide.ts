/** Decides the assertions of a Model with the solver. */
import { any, or, type Term } from "../model/bits/terms.ts";
import type { Model, Variable } from "../model/model.ts";
import type { Move } from "../model/moves.ts";
import type { Decision, Limits } from "../model/own.ts";
import { joinerFor, movesFor } from "./choices.ts";
import type { Write } from "./execute.ts";
import type { Goal } from "./goals.ts";
import { type Inputs, type Machine, rewritten } from "./machine.ts";
import { Proof } from "./prove.ts";
import { valuationOf } from "./solver.ts";
import { type Phase, type Translation, translate } from "./translate.ts";
import { within } from "./work.ts";

/** A model, ready for the solver. */
export class Problem {
  /** It fails where the model does. */
  readonly machine: Machine;
  /** Where a run of the model is cut. */
  readonly cuts: Goal;
  /** It also fails there. */
  readonly strict: Machine;
  private readonly translation: Translation;
  private readonly join: (term: Term) => Term;

  /** Throws `Unsupported`. */
  constructor(
    private readonly model: Model,
    isWatched?: (variable: Variable) => boolean,
  ) {
    this.translation = translate(model, isWatched);
    const { machine, first, cycle } = this.translation;
    this.join = joinerFor(machine);
    this.machine = rewritten(machine, this.join);
    const cutIn = ({ limits }: Phase): Term => this.join(any([...limits.values()]));
    this.cuts = { first: cutIn(first), cycle: cutIn(cycle) };
    this.strict = {
      ...this.machine,
      first: { ...this.machine.first, fails: or(this.machine.first.fails, this.cuts.first) },
      cycle: { ...this.machine.cycle, fails: or(this.machine.cycle.fails, this.cuts.cycle) },
    };
  }

  /** Of a watched variable. */
  writesTo(name: string, step: "first" | "cycle"): Write[] {
    const writes = this.translation[step].writes.get(name) ?? [];
    return writes.map(({ when, value, order }) => ({ when: this.join(when), value: this.join(value), order }));
  }

  /** The moves of a run that ends in a fault, and why it is cut if that is the fault. */
  replay(inputs: Inputs): { readonly moves: readonly Move[]; readonly limit?: string } {
    const values = inputs.map(valuationOf).map((value) => (skip: Term) => value(this.join(skip)));
    return movesFor(this.model, this.translation, values);
  }
}

export interface Aim {
  /** Whether a failed assertion is what is hoped for. It only changes the wording. */
  readonly cover?: boolean;
  /** For when there is no `--time`. */
  readonly seconds?: number;
}

/** *Violated* means that an assertion can fail, as for a search. */
export async function decide(problem: Problem, limits: Limits, aim: Aim = {}): Promise<Decision> {
  let limit: string | undefined;
  for (const machine of [problem.strict, problem.machine]) {
    const proof = new Proof(machine, limits.depth);
    const ending = proof.isSafe ? undefined : await within(limits, (newSolver) => proof.run(newSolver), aim.seconds);
    const { failure, isSafe, safeSteps } = proof;
    const run = failure && problem.replay(failure);
    if (run && run.limit === undefined) return { verdict: "violated", moves: run.moves };
    limit ??= run?.limit;
    if (run) continue;
    if (limit !== undefined) break;
    if (isSafe) return { verdict: "holds", message: "proved by induction" };
    const reason = ending && "stopped" in ending ? ending.stopped : "depth limit";
    const cycles = `${safeSteps} cycle${safeSteps === 1 ? "" : "s"}`;
    const bound = `; ${aim.cover ? "not reached" : "no violation"} within ${cycles}`;
    return { verdict: "inconclusive", message: reason + (safeSteps > 0 ? bound : "") };
  }
  return { verdict: "inconclusive", message: limit };
}
