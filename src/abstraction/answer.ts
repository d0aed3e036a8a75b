/** Answers a question about a concrete model by searching abstract ones, each finer than the last. */
import { answer, prepare, type Result } from "../check/answer.ts";
import type { AuditSettings } from "../check/audit.ts";
import type { Clock } from "../check/clock.ts";
import type { Plan } from "../check/plan.ts";
import { elementName } from "../model/arithmetic.ts";
import { Interpreter } from "../model/interpreter.ts";
import type { Claim } from "../model/model.ts";
import { ownOf, type Property, type Question } from "../model/property.ts";
import { Slots } from "../model/slots.ts";
import type { Task } from "../search/graph.ts";
import { isCutShort } from "../search/search.ts";
import { positionOf } from "../source/span.ts";
import type { Counterexample } from "../trace/judge.ts";
import { clipped } from "../trace/style.ts";
import { type Abstracted, abstracted, type Setting } from "./abstract.ts";
import { domainText } from "./domains.ts";
import type { Abstraction } from "./groups.ts";
import { concretised, type Refinement, refined } from "./refine.ts";
import { Refusal, unlessRefused } from "./refusal.ts";
import { replay, type Spurious } from "./replay.ts";

export interface Round {
  /** As values for `--abstract`. */
  readonly domains: readonly string[];
  /** Set if it stored unions, as `--join` asks. */
  readonly join?: true;
  readonly states: number;
  /** Why its counterexample is not real. */
  readonly spurious?: string;
}

export interface AbstractResult extends Result {
  readonly abstraction?: {
    readonly rounds: readonly Round[];
    /** The slots that took their domain from a copy, in the last round. */
    readonly inherited: readonly string[];
    /** If the last counterexample was spurious: that one, and the domains to try next. */
    readonly trail?: Counterexample;
    readonly suggested?: readonly string[];
  };
}

export interface Subject extends Setting {
  /** The most refinements. */
  readonly refine: number;
  /** How many concrete states may be searched for a violation that replay missed. Tests lower it. */
  readonly lastLook?: number;
}

/** Each moves a boundary by only one step of a loop. */
const MAX_PULLS = 4;
/** Once refinement has made a variable concrete, the search may be as large as the one that the user avoided. */
const MAX_CONCRETE_STATES = 1_000_000;
const LAST_LOOK = 200_000;
const MAX_SHOWN = 4;

/** A property may be asked of a variant of the model. Its slots are found by their names. */
export function subjectFor(subject: Subject, { model }: Question): Subject {
  if (model === subject.slots.model) return subject;
  const slots = new Slots(model);
  const domains = new Map([...subject.abstraction].map(([slot, domain]) => [subject.slots.names.get(slot), domain]));
  const named = [...slots.names].filter(([, name]) => domains.has(name));
  return { ...subject, slots, abstraction: new Map(named.map(([slot, name]) => [slot, domains.get(name)!])) };
}

function claimsOf(property: Property): Claim[] {
  return property.kind === "formula" || property.kind === "never" ? [property] : [];
}

/** The subject must be of the question's model. */
export function abstractedFor(subject: Subject, { property }: Question): Abstracted | Refusal {
  const own = ownOf(property);
  // An abstract model has more runs, so it can only show what all runs do.
  if (own && (own.cover || own.branching || own.decide))
    return new Refusal("cannot-abstract", `'${own.name}' cannot be decided under an abstraction`, own.span);
  return unlessRefused(() => abstracted(subject, claimsOf(property)));
}

function domainsOf({ names }: Slots, abstraction: Abstraction): string[] {
  return [...new Set([...abstraction].map(([slot, domain]) => `${names.get(slot)}=${domainText(domain, slot.type)}`))];
}

/** `first` is what `abstractedFor` gave. */
export async function answerAbstractly(
  question: Question,
  plan: Plan,
  settings: AuditSettings,
  subject: Subject,
  first: Abstracted,
): Promise<AbstractResult> {
  if (!new Interpreter(plan.system).start().state) return answer(question, plan, settings);
  const began = performance.now();
  const { slots, refine, lastLook = LAST_LOOK } = subject;
  const rounds: Round[] = [];
  let { abstraction, join } = subject;
  let [current, pulls, limits] = [first, 0, settings];
  const finish = (result: Result, more: Partial<AbstractResult["abstraction"]> = {}): AbstractResult => {
    const inherited = [...current.groups.keys()].filter((slot) => !abstraction.has(slot));
    const seconds = Math.round(performance.now() - began) / 1000;
    const names = inherited.map((slot) => slots.names.get(slot)!);
    return { ...result, seconds, abstraction: { rounds, inherited: names, ...more } };
  };
  for (;;) {
    const domains = domainsOf(slots, abstraction);
    if (current.groups.size === 0) {
      const result = await answer(question, plan, limits);
      rounds.push({ domains, states: result.states });
      return finish(result);
    }
    const { result, example, asked } = await searchAbstract(question, plan, current, { ...limits, causes: 1 });
    const replayed = example && (await within(settings.clock, replay(asked, plan, current, example)));
    const outcome = typeof replayed === "string" ? undefined : replayed;
    const spurious = outcome && "why" in outcome ? explained(outcome) : undefined;
    rounds.push({ domains, join: join || undefined, states: result.states, spurious });
    if (typeof replayed === "string")
      return finish({ ...result, verdict: "inconclusive", counterexamples: [], reason: replayed });
    if (!outcome) return finish(result);
    if (!("why" in outcome)) {
      if (asked === question) return finish({ ...result, counterexamples: [outcome] });
      const { file, line } = positionOf(outcome.span);
      return finish({ ...result, reason: `a run ends in an error (${outcome.message}, at ${file}:${line})` });
    }

    // No test narrows a union, so finer classes would not help while they are joined.
    const next: Refinement = join
      ? { abstraction, how: "unions" }
      : refined(abstraction, current, outcome, pulls < MAX_PULLS);
    join = false;
    if (rounds.length > refine) {
      const look = await answer(question, plan, { ...settings, maxStates: lastLook, onProgress: undefined });
      if (look.verdict === "violated")
        return finish({ ...result, verdict: "violated", reason: undefined, counterexamples: look.counterexamples });
      const hint = look.verdict === "holds" ? "the model is small enough to be checked without abstraction" : undefined;
      const reason = `the counterexample is spurious: ${spurious}`;
      const suggested = domainsOf(slots, next.abstraction);
      return finish(
        { ...result, verdict: "inconclusive", counterexamples: [], reason, hint },
        { trail: example, suggested },
      );
    }
    if (next.how === "pulling back") pulls++;
    let finer = abstractedFor({ ...subject, abstraction: next.abstraction, join }, question);
    if (finer instanceof Refusal || next.how === "concrete") limits = { ...settings, maxStates: MAX_CONCRETE_STATES };
    abstraction = finer instanceof Refusal ? concretised(abstraction, current.groups.values()) : next.abstraction;
    if (finer instanceof Refusal) finer = { ...current, groups: new Map() };
    current = finer;
  }
}

/** The result of the task, or why the clock stopped it. */
async function within<Value extends object>(clock: Clock, task: Task<Value>): Promise<Value | string> {
  let value: Value | undefined;
  function* keeping(): Task {
    value = yield* task;
  }
  return (await clock.run(keeping())) ?? value!;
}

/** A fault keeps a search for cycles from being complete. Then the counterexample is one of that fault. */
async function searchAbstract(
  question: Question,
  { acceptance }: Plan,
  { model }: Abstracted,
  settings: AuditSettings,
): Promise<{ result: Result; example?: Counterexample; asked: Question }> {
  const ask = async (asked: Question): Promise<Result> => {
    // A language explains only states of its own model.
    const plain = { ...asked.property, explain: undefined };
    const abstract = { ...asked, model, property: claimsOf(asked.property).length > 0 ? model.claims[0]! : plain };
    const plan = prepare(abstract);
    if ("system" in plan) return answer(abstract, acceptance ? plan : { ...plan, acceptance }, settings);
    const { name } = asked.property;
    const nothing = { states: 0, transitions: 0, seconds: 0, counterexamples: [], warnings: [] };
    return { ...nothing, name, verdict: "inconclusive", reason: plan.message };
  };
  const found = await ask(question);
  // What is said of one abstract run need not be true of any concrete one.
  const warnings = found.warnings.filter(({ code }) => code !== "parked-progress");
  const result = { ...found, warnings, hint: found.verdict === "violated" ? undefined : found.hint };
  if (!isCutShort(result.reason)) return { result, example: result.counterexamples[0], asked: question };
  const property = { kind: "safety", name: question.property.name } as const;
  const asked = { ...question, property, assertions: false, endStates: false };
  return { result, example: (await ask(asked)).counterexamples[0], asked };
}

function explained({ why, step, values, blamed }: Spurious): string {
  const statement = step?.transitions[0]?.statement;
  const place = statement && positionOf(statement.span);
  const named = place ? `step ${step!.number} ('${clipped(statement.text, 60)}', line ${place.line})` : undefined;
  const what = {
    blocked: named ? `${named} is not possible` : "the model can go on where it ends",
    harmless: `nothing is wrong ${named ? `after ${named}` : "at the start"}`,
    open: "its cycle does not close",
  }[why];
  const shown = (blamed.length > 0 ? blamed : values)
    .slice(0, MAX_SHOWN)
    .map(({ variable, element, group, value, cell }) => {
      const name = (group.shown.show as ReadonlyMap<number, string>).get(cell.member);
      return `${elementName(variable, element)} is ${value}, taken as ${name}`;
    });
  return [what, ...shown].join("; ");
}
