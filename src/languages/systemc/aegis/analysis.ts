/** The verdicts on FDL properties and on branches. */
import type { Model } from "../../../model/model.ts";
import type { Decision, Limits } from "../../../model/own.ts";
import { decide, Problem } from "../../../symbolic/decide.ts";
import { Unsupported } from "../../../symbolic/execute.ts";
import { within } from "../../../symbolic/work.ts";
import type { Elaboration, Options } from "../lower/index.ts";
import type { World } from "../lower/world.ts";
import { type Inactive, inactiveIn } from "./branches.ts";
import { defaultHistory, isProved } from "./course.ts";
import { factsOf } from "./facts.ts";
import { type NamedRule, reachOf } from "./monitor.ts";
import { Probed } from "./probes.ts";

export interface Subject {
  readonly elaboration: Elaboration;
  readonly options: Options;
  readonly world: World;
  readonly rules: readonly NamedRule[];
  /** If it is given, only the time-course analysis may prove a property. */
  readonly history?: number;
  readonly facts?: boolean;
}

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

export class Analysis {
  private readonly history: number;
  private readonly probed: Probed | string;
  private inactive?: Promise<Inactive | string>;

  constructor(private readonly subject: Subject) {
    const { elaboration, options, rules, facts = false, world } = subject;
    this.history = subject.history ?? defaultHistory(world);
    this.probed = unlessUnsupported(() => Probed.of(elaboration, options, rules, facts));
  }

  /** Gives nothing if only a search can take the model. */
  async decide(rule: NamedRule, model: Model, limits: Limits): Promise<Decision | undefined> {
    const problem = unlessUnsupported(() => new Problem(model));
    if (typeof problem === "string") return undefined;
    const decision = await this.verdictOn(rule, problem, limits);
    return {
      ...decision,
      details: [...(await this.factsUnder(rule, limits)), ...(await this.branchesUnder(rule, limits))],
    };
  }

  async branches(limits: Limits): Promise<Decision> {
    const inactive = await this.findInactive(limits);
    if (typeof inactive === "string") return { verdict: "inconclusive", message: inactive };
    const { always, unseen } = inactive;
    const doubt = `nothing is known of the tests at ${unseen.join(", ")}, which read values that the model leaves out`;
    if (always.length === 0 && unseen.length > 0) return { verdict: "inconclusive", message: doubt };
    if (always.length === 0) return { verdict: "holds", message: "every branch is taken by some run" };
    const message = `${always.length === 1 ? "1 branch is" : `${always.length} branches are`} inactive`;
    const details = [
      "No run takes",
      ...always.map((text) => `  ${text}`),
      ...(unseen.length > 0 ? [`and ${doubt}`] : []),
    ];
    return { verdict: "violated", message, details };
  }

  private async verdictOn(rule: NamedRule, problem: Problem, limits: Limits): Promise<Decision> {
    const { history, subject } = this;
    const ticks = history + reachOf(rule) + 1;
    const course = await within(limits, (newSolver) => isProved(problem.strict, subject.world, ticks, newSolver));
    if ("stopped" in course) return { verdict: "inconclusive", message: course.stopped };
    const from = `from ${counted(history, "tick")} of history`;
    if (course.result) return { verdict: "holds", message: `proved ${from}` };
    const decision = await decide(problem, limits);
    if (decision.verdict !== "holds" || subject.history === undefined) return decision;
    return { verdict: "inconclusive", message: `not provable ${from}; try more, or leave out --history` };
  }

  private async factsUnder(rule: NamedRule, limits: Limits): Promise<string[]> {
    const { probed, history } = this;
    if (!this.subject.facts) return [];
    if (typeof probed === "string") return [`The facts for ${rule.name} are not known: ${probed}`];
    const ending = await within(limits, (newSolver) => factsOf(probed, rule, history, newSolver));
    if ("stopped" in ending) return [`The facts for ${rule.name} are not known: ${ending.stopped}`];
    return [`Facts under the condition of ${rule.name}`, ...ending.result];
  }

  private async branchesUnder(rule: NamedRule, limits: Limits): Promise<string[]> {
    const inactive = await this.findInactive(limits);
    if (typeof inactive === "string") return [];
    const texts = inactive.under.get(rule);
    if (!texts) return [`The condition of ${rule.name} never holds, so the property says nothing`];
    return texts.length > 0 ? [`Inactive at T under the condition of ${rule.name}`, ...texts.map((t) => `  ${t}`)] : [];
  }

  private findInactive(limits: Limits): Promise<Inactive | string> {
    const { probed, subject } = this;
    this.inactive ??= typeof probed === "string" ? Promise.resolve(probed) : inactiveIn(probed, subject.rules, limits);
    return this.inactive;
  }
}

function unlessUnsupported<Result>(make: () => Result): Result | string {
  try {
    return make();
  } catch (error) {
    if (error instanceof Unsupported) return `the solver cannot take a model with ${error.message}`;
    throw error;
  }
}
