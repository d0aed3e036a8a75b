/** `weft compare` and `weft channels`, from file names to results and trail files. */
import { parse } from "node:path";
import { Clock } from "../check/clock.ts";
import {
  type Comparison,
  compare,
  type Party,
  RELATIONS,
  type Relation,
  type Settings,
  unequalStarts,
} from "../compare/compare.ts";
import {
  isHidden,
  marksNoStep,
  Observation,
  parseSelector,
  rulesOf,
  type Selector,
  sharedSelectors,
} from "../compare/observation.ts";
import { measureChannels, type Occupancy } from "../compare/occupancy.ts";
import type { OpenRelation } from "../compare/open.ts";
import type { Model } from "../model/model.ts";
import { bareName, variablesIn } from "../model/names.ts";
import { type Diagnostic, hasErrors } from "../source/diagnostic.ts";
import { closest } from "../source/suggest.ts";
import type { Counterexample } from "../trace/judge.ts";
import { defaultMemory } from "./host.ts";
import { errorIn, type Input } from "./load.ts";
import { nodeMachine } from "./machine.ts";
import { type CheckOptions, inputOf } from "./options.ts";
import { loadRunnable, type Runnable } from "./runnable.ts";
import { saveTrail, trailPath } from "./trails.ts";

export interface CompareOptions extends CheckOptions {
  readonly relation?: Relation | OpenRelation;
  readonly observe?: readonly string[];
  readonly hide?: readonly string[];
  /** The schedule of the second design, where `schedule` is that of the first. */
  readonly against?: string;
  readonly observeInputs?: boolean;
}

interface Read extends Runnable {
  readonly input: Input;
}

/** States that differ in hidden data can differ in their events, so here they are not taken for one. */
export function reveal({ globals }: Model): void {
  for (const variable of globals) if (variable.hidden) (variable as { hidden?: boolean }).hidden = false;
}

/** What both commands leave behind. */
export class Inquiry {
  readonly diagnostics: Diagnostic[] = [];
  readonly trails = new Map<Counterexample, string>();
  readonly models: readonly Read[];

  constructor(
    inputs: readonly Input[],
    private readonly options: CheckOptions,
  ) {
    this.models = inputs.map((input) => ({ ...loadRunnable(input, options), input }));
    this.diagnostics.push(...this.models.flatMap(({ diagnostics }) => diagnostics));
  }

  settingsFor(property: string): Settings {
    const { time, signal, memory = defaultMemory(), reduce = true, onProgress } = this.options;
    return {
      clock: new Clock(time, signal),
      memory,
      reduce,
      prepare: () => nodeMachine.prepare(),
      onProgress: (figures) => onProgress?.({ property, ...figures }),
    };
  }

  save({ input, files }: Read, name: string, example: Counterexample): void {
    if (this.options.out === undefined) return;
    const path = trailPath(this.options.out, input.file, name, 0);
    const problem = saveTrail(path, input, files, example, false);
    if (problem) this.diagnostics.push(problem);
    else this.trails.set(example, path);
  }
}

export async function measureFile(
  file: string,
  options: CheckOptions,
): Promise<{ inquiry: Inquiry; occupancy?: Occupancy }> {
  const inquiry = new Inquiry([inputOf(file, options)], options);
  const read = inquiry.models[0]!;
  if (!read.model) return { inquiry };
  reveal(read.model);
  const occupancy = await measureChannels(read.model, inquiry.settingsFor("channels"));
  const taken = new Set<string>();
  for (const { name, example } of occupancy.peaks) {
    let stem = `peak.${name.replaceAll("]", "").replace(/\W/g, "-")}`;
    while (taken.has(stem.toLowerCase())) stem += "-";
    taken.add(stem.toLowerCase());
    if (example) inquiry.save(read, stem, example);
  }
  return { inquiry, occupancy };
}

export interface Compared {
  readonly inquiry: Inquiry;
  readonly result?: Comparison;
  /** What was observed, if the user did not say. */
  readonly assumed?: readonly string[];
}

/** The options that make channels unreliable apply to the first model alone. */
export async function compareFiles(first: string, second: string, options: CompareOptions): Promise<Compared> {
  const { observe = [], hide = [] } = options;
  const relation = RELATIONS.find((each) => each === options.relation) ?? "traces";
  const reliable = { ...options, lose: undefined, duplicate: undefined, reorder: undefined, lossy: undefined };
  const { schedule, against = schedule } = options;
  const purpose = options.observeInputs ? ("inputs" as const) : ("compare" as const);
  const inputs = [inputOf(first, options), inputOf(second, { ...reliable, schedule: against })];
  const inquiry = new Inquiry(
    inputs.map((input) => ({ ...input, purpose })),
    options,
  );
  const { diagnostics } = inquiry;
  const [one, other] = inquiry.models.map(({ model }) => model);
  if (!one || !other) return { inquiry };
  const read = (texts: readonly string[]): Selector[] =>
    texts.flatMap((text) => {
      const selector = selectorFor(text, [one, other]);
      if ("kind" in selector) return selector;
      diagnostics.push(errorIn(first, "bad-event", selector.message, selector.suggestion));
      return [];
    });
  const [observed, hidden] = [observe.length > 0 ? read(observe) : sharedSelectors(one, other), read(hide)];
  if (observe.length + observed.length === 0) {
    const message = "the models have no global channel or variable in common";
    diagnostics.push(errorIn(first, "bad-event", message, "say what is visible with --observe"));
  }
  for (const [side, model] of [one, other].entries()) {
    for (const { text } of observed.filter((each) => marksNoStep(model, each))) {
      const suggestion = "put it on a statement other than a jump, such as 'skip'";
      diagnostics.push(errorIn(inputs[side]!.file, "bad-event", `the label '${text}' marks no step`, suggestion));
    }
  }
  const visible = observed.filter((each) => ![one, other].every((model) => isHidden(model, each, hidden)));
  if (hidden.length > 0 && observed.length > 0 && visible.length === 0 && /^trace/.test(relation))
    diagnostics.push(errorIn(first, "bad-event", "--hide leaves no event visible, so there are no traces to compare"));
  if (hasErrors(diagnostics)) return { inquiry };
  for (const model of [one, other]) reveal(model);
  const names = first === second ? [`the first ${first}`, `the second ${second}`] : [first, second];
  const party = (model: Model, side: number): Party => ({
    name: names[side]!,
    observation: new Observation(model, observed, hidden),
  });
  const parties = [party(one, 0), party(other, 1)] as const;
  diagnostics.push(...doubtsAbout(parties, observed, relation, [first, second]));
  const result = await compare(parties, relation, inquiry.settingsFor(relation));
  if (result.difference) {
    const { able, example } = result.difference;
    inquiry.save(inquiry.models[able]!, `${relation}.${parse(able === 0 ? second : first).name}`, example);
  }
  return { inquiry, result, assumed: observe.length > 0 ? undefined : visible.map(({ text }) => text) };
}

export function selectorFor(
  text: string,
  models: readonly Model[],
): Selector | { message: string; suggestion?: string } {
  const selector = parseSelector(text);
  if (!selector)
    return {
      message: `'${text}' is not an event`,
      suggestion: "write c!, c?, c!ack, a variable or @label, and perhaps 'as NAME'",
    };
  const exists = (each: Selector): boolean =>
    models.some((model) => rulesOf(model, each).length > 0 || marksNoStep(model, each));
  if (exists(selector)) return selector;
  const { subject, fields } = selector;
  if (exists({ ...selector, fields: [] }))
    return { message: `no message of '${subject}' can begin with ${fields.join(",")}` };
  const known = models
    .flatMap(variablesIn)
    .map(({ variable }) => `${bareName(variable)}${variable.channel ? "!" : ""}`);
  const near = exists({ ...selector, kind: "label", subject: `@${subject}` }) ? `@${subject}` : closest(text, known);
  return { message: `neither model has the event '${text}'`, suggestion: near && `did you mean '${near}'?` };
}

/** Slips that could make a comparison hold, or fail, for a poor reason. */
function doubtsAbout(
  parties: readonly Party[],
  observed: readonly Selector[],
  relation: Relation,
  files: readonly string[],
): Diagnostic[] {
  const warning = (side: number, code: string, message: string, suggestion: string): Diagnostic => ({
    ...errorIn(files[side]!, code, message, suggestion),
    severity: "warning",
  });
  const isRenamed = ({ name, subject }: Selector): boolean =>
    name !== undefined || observed.some((each) => each.name?.replace(/[!?=]$/, "") === subject);
  const missing = parties.flatMap(({ observation }, side) =>
    observed
      .filter((selector) => !isRenamed(selector) && rulesOf(observation.model, selector).length === 0)
      .map(({ text }) =>
        warning(
          side,
          "one-sided-event",
          `this model has no event '${text}'`,
          "if it has another name here, observe 'THAT as THIS' too",
        ),
      ),
  );
  const [ours, theirs] = relation === "stuttering" ? [] : unequalStarts(parties);
  if (!ours?.[0]) return missing;
  const message = `this model starts with ${ours[0]} and the other with ${theirs![0]}, but only changes are compared`;
  return [...missing, warning(0, "unequal-start", message, "--relation stuttering compares initial values too")];
}
