/** One property from question to result. */

import { AutomatonTooLarge } from "../logic/limits.ts";
import type { Model, Statement } from "../model/model.ts";
import { ownOf, type Question } from "../model/property.ts";
import { transitionsOf } from "../model/walk.ts";
import { spanOf } from "../model/watchers.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import type { Counterexample } from "../trace/judge.ts";
import { fairnessHint, sizeHint, warningsOn } from "./advice.ts";
import { type Audited, type AuditSettings, audited } from "./audit.ts";
import { covered, decided } from "./decide.ts";
import { type Plan, planFor } from "./plan.ts";
import { answerRule, whyEndless } from "./rules.ts";
import { type Figures, type Settings, search } from "./search.ts";
import { type Answer, verify } from "./verify.ts";

/** How far a violation is looked for, where the states are known to be endless. */
const ENDLESS_STATES = 20_000;

export interface Result extends Figures {
  readonly name: string;
  readonly verdict: "holds" | "violated" | "inconclusive" | "not-applicable";
  /** Set if the verdict does not count towards that of the whole check. */
  readonly advisory?: boolean;
  readonly seconds: number;
  readonly bytes?: number;
  readonly coverage?: number;
  /** Why it is inconclusive, or not applicable; or how it was proved, if not by a search. */
  readonly reason?: string;
  readonly counterexamples: readonly Counterexample[];
  /** The run that a `cover` property asks for. */
  readonly witness?: Counterexample;
  /** Lines that the language shows with the verdict. */
  readonly details?: readonly string[];
  /** After a census: how many errors there are, and which of them the counterexamples show. */
  readonly tally?: { readonly errors: number; readonly numbers: readonly number[] };
  readonly hint?: string;
  readonly warnings: readonly Diagnostic[];
  readonly unreached?: readonly Unreached[];
}

export interface Unreached {
  readonly process: string;
  readonly statement: Statement;
}

/** Done for all questions before any search, so that a formula that is too large is refused at once. */
export function prepare(question: Question): Plan | Diagnostic {
  try {
    return planFor(question);
  } catch (error) {
    if (!(error instanceof AutomatonTooLarge)) throw error;
    const suggestion = "split it into several properties";
    return {
      severity: "error",
      code: "automaton-too-large",
      message: error.message,
      span: spanOf(question),
      suggestion,
    };
  }
}

export async function answer(question: Question, plan: Plan, given: AuditSettings): Promise<Result> {
  const { name } = question.property;
  const own = ownOf(question.property);
  if (own?.notApplicable !== undefined) {
    const nothing = { states: 0, transitions: 0, seconds: 0, counterexamples: [], warnings: [] };
    return { name, verdict: "not-applicable", advisory: own.advisory, reason: own.notApplicable, ...nothing };
  }
  if (!own) return searched(question, plan, given);
  const found = own.rule
    ? await answerRule(question, own, given)
    : ((await glanced(question, plan, given, own.glance?.())) ??
      (await decided(question, own, given)) ??
      (await searched(question, plan, given)));
  const isOpen = found.verdict === "holds" && own.doubt !== undefined;
  const sound: Result = isOpen ? { ...found, verdict: "inconclusive", reason: own.doubt } : found;
  const result = own.cover ? covered(question, sound) : sound;
  if (!own.details || result.verdict === "not-applicable") return result;
  return { ...result, details: [...(result.details ?? []), ...own.details(result.verdict)] };
}

async function glanced(
  question: Question,
  plan: Plan,
  given: AuditSettings,
  maxStates?: number,
): Promise<Result | undefined> {
  const result = maxStates === undefined ? undefined : await searched(question, plan, { ...given, maxStates });
  return result?.verdict === "inconclusive" ? undefined : result;
}

async function searched(question: Question, plan: Plan, given: AuditSettings): Promise<Result> {
  const { name } = question.property;
  const own = ownOf(question.property);
  const began = performance.now();
  const endless = await whyEndless(question.model, given);
  const settings = endless ? { ...given, maxStates: ENDLESS_STATES } : given;
  const ask = async (): Promise<Answer> =>
    (await holdsWithoutFairness(plan, settings)) ?? verify(question, plan, settings);
  const found: Audited = own?.branching
    ? await (await import("./branching.ts")).verifyBranching(question, own.branching, settings)
    : await audited(question, plan, settings, ask);
  const { states, transitions, counterexamples, gap, unexecuted, bytes, coverage } = found;
  const verdict = counterexamples.length > 0 ? "violated" : gap === undefined ? "holds" : "inconclusive";
  return {
    name,
    verdict,
    advisory: own?.advisory,
    states,
    transitions,
    bytes,
    coverage: verdict === "inconclusive" ? coverage : undefined,
    reason: verdict === "inconclusive" ? (endless ?? gap) : undefined,
    counterexamples,
    hint: sizeHint(found, settings) ?? (await fairnessHint(question, found, settings)) ?? found.hint,
    warnings: [
      ...(found.warnings ?? []),
      ...(verdict === "holds" ? await warningsOn(question, plan, found, settings) : []),
    ],
    unreached:
      question.property.kind === "safety" && !own && unexecuted ? unreachedIn(question.model, unexecuted) : undefined,
    seconds: Math.round(performance.now() - began) / 1000,
  };
}

/** Fairness rules out most reductions, and a property that holds without it holds with it. */
async function holdsWithoutFairness(plan: Plan, settings: Settings): Promise<Answer | undefined> {
  if (!settings.reduce || !plan.system.watcher?.tracksProcesses || plan.keep === "steps") return undefined;
  const { system, acceptance } = plan;
  const watcher = { ...system.watcher!, tracksProcesses: false };
  const unfair = { ...plan, system: { ...system, watcher }, acceptance: { ...acceptance!, fairness: "none" as const } };
  const { found, gap, ...rest } = await search(unfair, settings, false);
  return found.length === 0 && gap === undefined ? { ...rest, counterexamples: [] } : undefined;
}

/** That a process never ends is no news, so its exit is not listed. */
export function unreachedIn(model: Model, unexecuted: ReadonlySet<Statement>): Unreached[] {
  return model.processTypes.flatMap((type) => {
    const transitions = transitionsOf(type).filter(({ effects }) => effects[0]?.kind !== "exit");
    const statements = new Set(
      transitions.map(({ statement }) => statement).filter((each) => !each.isAdded && unexecuted.has(each)),
    );
    return [...statements].map((statement) => ({ process: type.name, statement }));
  });
}
