/** A whole check, from a file name to results and trail files. */
import {
  type AbstractResult,
  abstractedFor,
  answerAbstractly,
  type Subject,
  subjectFor,
} from "../abstraction/answer.ts";
import { Refusal } from "../abstraction/refusal.ts";
import { answer, prepare, type Result } from "../check/answer.ts";
import { takeCensus } from "../check/census.ts";
import { Clock } from "../check/clock.ts";
import type { Plan } from "../check/plan.ts";
import { smallFirst, type Task } from "../check/schedule.ts";
import type { Model } from "../model/model.ts";
import {
  asked,
  hasRun,
  negated,
  ownOf,
  type Property,
  propertiesOf,
  type Question,
  refusalOf,
  soughtIn,
} from "../model/property.ts";
import { spanOf } from "../model/watchers.ts";
import { type Diagnostic, hasErrors } from "../source/diagnostic.ts";
import type { SourceFile } from "../source/span.ts";
import { closest } from "../source/suggest.ts";
import type { Counterexample } from "../trace/judge.ts";
import { subjectOf } from "./abstraction.ts";
import { type Linked, linkC } from "./c/link.ts";
import { defaultMemory, defaultThreads } from "./host.ts";
import { errorIn, type Input, load } from "./load.ts";
import { nodeMachine } from "./machine.ts";
import { inputOf, type SessionOptions } from "./options.ts";

const MAX_CAUSES = 100;

export class Session {
  readonly diagnostics: Diagnostic[];
  readonly results: AbstractResult[] = [];
  readonly trails = new Map<Counterexample, string>();
  readonly files: readonly SourceFile[];
  readonly model: Model | undefined;
  private readonly input: Input;
  private readonly linked: Linked;
  private readonly work: { question: Question; plan: Plan; ask?: typeof answer }[] = [];

  /** Reads the input and finds all that is wrong with it. A `witness` session looks for a run that satisfies the last formula. */
  constructor(
    file: string,
    private readonly options: SessionOptions,
    private readonly witness = false,
  ) {
    this.input = inputOf(file, options);
    const loaded = load(this.input);
    const { model, files, diagnostics } = loaded;
    this.files = files;
    this.model = model;
    this.linked = linkC(loaded, this.input, options, true);
    this.diagnostics = [...diagnostics, ...this.linked.errors];
    if (!model) return;
    const { fair: fairness = "none", ignore = [] } = options;
    const subject = subjectOf(loaded, this.input, options, this.diagnostics);
    for (const property of witness ? [soughtIn(model)] : this.choose(model).map((each) => this.refuted(each))) {
      if ("severity" in property) {
        this.diagnostics.push(property);
        continue;
      }
      const question = asked({
        model,
        property,
        fairness,
        assertions: !ignore.includes("assert"),
        endStates: !ignore.includes("end"),
      });
      const plan = prepare(question);
      if (!("system" in plan)) this.diagnostics.push(plan);
      else {
        const ask = subject && this.abstractly(subjectFor(subject, question), question, plan);
        this.work.push({ question, plan: options.finiteOnly ? { ...plan, acceptance: undefined } : plan, ask });
      }
    }
  }

  get isRefused(): boolean {
    return hasErrors(this.diagnostics);
  }

  async run(onResult?: (result: Result) => void): Promise<void> {
    const {
      time,
      signal,
      memory = defaultMemory(),
      search: order = "auto",
      depth,
      allErrors,
      onProgress,
    } = this.options;
    const clock = new Clock(time, signal);
    const tasks = this.work.map(({ question, plan, ask: usual = answer }): Task => {
      const { name: property, kind } = question.property;
      const causes = allErrors && kind === "safety" ? MAX_CAUSES : 1;
      const { census } = this.options;
      const ask: typeof answer =
        census && kind === "safety" && !ownOf(question.property) ? (...given) => takeCensus(...given, census) : usual;
      const search = (maxStates?: number): Promise<Result> =>
        ask(question, plan, {
          maxStates,
          clock,
          memory,
          order,
          depth,
          causes,
          together: this.work.map((each) => each.question.property),
          checksAbstraction: this.options.checkAbstraction,
          store: this.options.store,
          variation: this.options.variation,
          threads: this.options.threads ?? defaultThreads(),
          machine: nodeMachine,
          reduce: this.options.reduce ?? true,
          onProgress: (figures) => onProgress?.({ property, ...figures }),
        });
      // A first look that finds one cause counts as an answer, so it would lose the later ones.
      return { mayWait: ask === answer && causes === 1 && !question.model.foreign, ask: search };
    });
    for await (const result of smallFirst(this.isRefused ? [] : tasks)) {
      this.results.push(result);
      this.diagnostics.push(...(this.witness ? [] : result.warnings));
      await this.saveTrails(result);
      onResult?.(result);
    }
    const names = this.work.map(({ question }) => question.property.name);
    this.results.sort((a, b) => names.indexOf(a.name) - names.indexOf(b.name));
  }

  /** Frees what embedded C holds. Afterwards the counterexamples cannot be shown. */
  close(): void {
    this.linked.close?.();
  }

  private abstractly(subject: Subject, question: Question, { system }: Plan): typeof answer | undefined {
    // Both depend on the very values that are stored and sent, and on the model's own steps.
    const own = ownOf(question.property);
    const obstacle = [
      system.recorder && "events in a formula",
      question.model.checks?.length && "--also",
      (own?.branching || own?.cover || own?.decide) && `the property '${own.name}'`,
    ].find(Boolean);
    const first = obstacle
      ? new Refusal("cannot-abstract", `abstraction does not work with ${obstacle}`, spanOf(question))
      : abstractedFor(subject, question);
    if (!(first instanceof Refusal)) return (...given) => answerAbstractly(...given, subject, first);
    if (!this.isRefused) this.diagnostics.push(first.diagnostic);
    return undefined;
  }

  private refuted(property: Property): Property | Diagnostic {
    const own = ownOf(property);
    return !this.options.refute ? property : own?.branching ? refusalOf(own, "--refute") : negated(property);
  }

  private choose(model: Model): Property[] {
    const { only = [] } = this.options;
    if (only.length === 0) return propertiesOf(model);
    const all = propertiesOf(model, true);
    const names = all.map(({ name }) => name);
    for (const name of only.filter((each) => !names.includes(each))) {
      const near = closest(name, names);
      const suggestion = near ? `did you mean '${near}'?` : `its properties are ${names.join(", ")}`;
      this.diagnostics.push(
        errorIn(this.input.file, "unknown-property", `the model has no property named '${name}'`, suggestion),
      );
    }
    return all
      .filter(({ name }) => only.includes(name))
      .map((property) => (ownOf(property)?.advisory ? { ...property, advisory: undefined } : property));
  }

  private async saveTrails({ name, counterexamples, witness }: Result): Promise<void> {
    const { out } = this.options;
    const examples = witness ? [witness] : counterexamples.filter(({ kind }) => hasRun(kind));
    if (out === undefined || examples.length === 0) return;
    const { saveTrail, trailPath } = await import("./trails.ts");
    for (const [index, example] of examples.entries()) {
      const path = trailPath(out, this.input.file, this.witness ? "found" : name, index);
      const isRefuted = this.options.refute === true && example.run.question.property.kind === "formula";
      const problem = saveTrail(path, this.input, this.files, example, this.witness || isRefuted);
      if (problem) this.diagnostics.push(problem);
      else this.trails.set(example, path);
    }
  }
}
