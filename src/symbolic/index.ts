/** The solver, for models whose choices are too many to try one by one. All of it is loaded only when it is needed. */
import type { Model } from "../model/model.ts";
import type { Decision, Limits } from "../model/own.ts";

export const ENGINES = ["auto", "search", "solver"] as const;

export interface Request {
  readonly cover?: boolean;
  /** How many bits are chosen in the first step and in each later one, and how many a state has. */
  readonly bits: { readonly first: number; readonly cycle: number; readonly state: number };
  /** One of `ENGINES`. */
  readonly engine?: string;
}

/** A search takes well under a second up to these. */
const EASY = { step: 14, whole: 26 };
/** With no more choices than these it may still finish, since few of the states may be reachable. */
const POSSIBLE = 20;
/** How long the solver is tried before such a search. */
const TRIAL_SECONDS = 15;

/** Whether an assertion of the model can fail. Gives nothing if that is better left to a search. */
export async function decideBySolver(model: Model, request: Request, limits: Limits): Promise<Decision | undefined> {
  const { cover, bits, engine = "auto" } = request;
  const choices = Math.max(bits.first, bits.cycle);
  const isEasy = choices <= EASY.step && bits.cycle + bits.state <= EASY.whole;
  if (engine === "search" || (engine === "auto" && isEasy)) return undefined;
  const maySearch = engine === "auto" && choices <= POSSIBLE;
  const [{ decide, Problem }, { Unsupported }] = await Promise.all([import("./decide.ts"), import("./execute.ts")]);
  try {
    const trial = maySearch ? shortened(limits, Math.min(TRIAL_SECONDS, limits.secondsLeft() / 2)) : limits;
    const decision = await decide(new Problem(model), trial, { cover });
    return maySearch && decision.verdict === "inconclusive" ? undefined : decision;
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    if (engine === "auto") return undefined;
    return { verdict: "inconclusive", message: `the solver cannot take a model with ${error.message}` };
  }
}

function shortened(limits: Limits, seconds: number): Limits {
  const deadline = performance.now() + 1000 * seconds;
  const secondsLeft = (): number => Math.max(0, deadline - performance.now()) / 1000;
  return { ...limits, secondsLeft, stopped: () => limits.stopped() ?? (secondsLeft() > 0 ? undefined : "time limit") };
}
