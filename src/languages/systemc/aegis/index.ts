/** A module alone, with properties in Aegis FDL. They become assertions of its Model, which the solver decides. */
import { lower } from "../../../kernel/lower/index.ts";
import type { Model } from "../../../model/model.ts";
import type { OwnProperty } from "../../../model/own.ts";
import { hasErrors } from "../../../source/diagnostic.ts";
import type { SourceFile } from "../../../source/span.ts";
import type { Sources } from "../elaborate.ts";
import { temporalOf } from "../lower/formulas.ts";
import { Lowering } from "../lower/index.ts";
import { Refusal } from "../machine/faults.ts";
import type { Analysis, Subject } from "./analysis.ts";
import { Monitor, type NamedRule } from "./monitor.ts";
import { parseFdl } from "./parse.ts";

const BRANCHES = "branches";
const BUILT_IN = ["assertions", "race", "deadlock", "settles", BRANCHES];
const MAX_HISTORY = 256;

export const isFdl = ({ path }: SourceFile): boolean => /\.fdl$/i.test(path);

/** Nothing after an error in the sources. It throws a `Refusal`. */
export function aegisModelOf(sources: Sources): Model | undefined {
  const { propertyFiles = [], formulas = [], purpose, top, engine, facts, reset } = sources.settings;
  const files = propertyFiles.filter(isFdl);
  const span = { file: files[0]!, start: 0, end: 0 };
  const [rules, history] = [rulesIn(files), historyOf(sources.settings.history)];
  if (top === undefined) throw new Refusal("bad-option", "FDL speaks of one module", span, "name it with --top");
  const elaborated = sources.elaborate();
  if (!elaborated) return undefined;
  const { elaboration } = elaborated;
  const options = { ...elaborated.options, stepwise: purpose !== "export" };
  const lowering = new Lowering(elaboration, options);
  if (elaboration.fault) return lower(lowering.design(), { purpose });
  if (!lowering.module) throw new Refusal("not-verifiable", `FDL speaks of ports, and '${top}' has none`, span);

  const { names, builder, world } = lowering;
  const others = propertyFiles.filter((file) => !isFdl(file));
  builder.temporal.push(...temporalOf(others, formulas, names, world.run.program.enumerators, sources.diagnostics));
  if (hasErrors(sources.diagnostics)) return undefined;
  const monitor = new Monitor(lowering, span, reset);
  for (const rule of rules) monitor.check(rule);
  monitor.close();
  const model = lower(lowering.design(), { purpose, engine });
  return engine === "search" ? model : analysed(model, { elaboration, options, world, rules, history, facts });
}

function analysed(model: Model, subject: Subject): Model {
  let loading: Promise<Analysis> | undefined;
  const analysis = (): Promise<Analysis> =>
    (loading ??= import("./analysis.ts").then(({ Analysis }) => new Analysis(subject)));
  const properties = model.properties!.map((property): OwnProperty => {
    const rule = subject.rules.find(({ name }) => name === property.name);
    if (!rule) return property;
    const decide: OwnProperty["decide"] = async (limits) =>
      (await analysis()).decide(rule, property.variant!(), limits);
    // A quick search would give the verdict without the facts and the branches.
    return { ...property, glance: undefined, decide };
  });
  const branches: OwnProperty = {
    kind: "safety",
    name: BRANCHES,
    span: subject.elaboration.span,
    about: "every branch is taken by some run",
    assertions: false,
    endStates: false,
    advisory: true,
    decide: async (limits) => (await analysis()).branches(limits),
  };
  return { ...model, properties: [...properties, branches] };
}

function rulesIn(files: readonly SourceFile[]): NamedRule[] {
  const taken = new Set(BUILT_IN);
  let unnamed = 0;
  return files.flatMap(parseFdl).map((rule) => {
    const { name = `fdl_${unnamed++}`, span } = rule;
    if (taken.has(name)) throw new Refusal("duplicate", `there is already a property named '${name}'`, span);
    taken.add(name);
    return { ...rule, name };
  });
}

function historyOf(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) <= MAX_HISTORY) return Number(text);
  throw new Refusal("bad-option", `--history takes a number of ticks from 0 to ${MAX_HISTORY}, not '${text}'`);
}
