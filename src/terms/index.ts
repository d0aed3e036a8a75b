/** Reads a file of process terms, in either notation. */
import { plainLocation } from "../model/build.ts";
import type { Model } from "../model/model.ts";
import type { OwnProperty } from "../model/own.ts";
import type { Reading, ReadSettings } from "../model/reading.ts";
import { type Diagnostic, hasErrors } from "../source/diagnostic.ts";
import { Files } from "../source/files.ts";
import type { Host } from "../source/host.ts";
import type { SourceFile, Span } from "../source/span.ts";
import { decideBisimilar } from "./bisimilar.ts";
import { LARGEST } from "./expression.ts";
import { autOf, circuitChecks, diagramOf, dotOf } from "./graph.ts";
import { lower } from "./lower/index.ts";
import type { Notation } from "./notation.ts";
import { fail, Problem, writtenBy } from "./problem.ts";
import { type Check, TermFile } from "./read/file.ts";
import { requirementsOf } from "./read/formulas.ts";
import { simulatorOf } from "./simulate.ts";
import { type Term, textOf } from "./term.ts";

/** Never throws. */
export function readTerms(notation: Notation, path: string, host: Host, settings: ReadSettings): Reading {
  const files = new Files(host, []);
  const diagnostics: Diagnostic[] = [];
  try {
    const file = new TermFile(open(path, files), notation);
    const isComparison = settings.versus !== undefined || settings.versusTop !== undefined;
    const parts = isComparison ? comparisonOf(file, files, settings) : readingOf(file, settings, diagnostics);
    return { ...(hasErrors(diagnostics) ? {} : parts), files: files.read, diagnostics };
  } catch (thrown) {
    const span = { file: files.read[0] ?? { path, text: "" }, start: 0, end: 0 };
    const message = "the terms are too deep or too large to be read";
    if (thrown instanceof Problem) diagnostics.push(thrown.diagnostic);
    else if (thrown instanceof RangeError)
      diagnostics.push({ severity: "error", code: "nesting-too-deep", message, span });
    else throw thrown;
    return { files: files.read, diagnostics };
  }
}

function open(path: string, files: Files): SourceFile {
  const file = files.open(path);
  if ("text" in file) return file;
  return fail(file.code, `cannot read '${path}': ${file.problem}`, { file: { path, text: "" }, start: 0, end: 0 });
}

function noTop({ span }: TermFile): never {
  return fail("no-top", "the file has no 'init'", span, "add one, or choose a process with --top");
}

function readingOf(file: TermFile, settings: ReadSettings, diagnostics: Diagnostic[]): Partial<Reading> {
  const { purpose = "edit", ncl } = settings;
  const [top, until] = [file.top(settings.top), horizonOf(settings, file.span)];
  if (purpose === "run" || purpose === "transcript") return { simulator: simulatorOf(file, top ?? noTop(file), until) };
  const isAsked = purpose === "check" || purpose === "edit";
  const requirements = requirementsOf(file, settings, diagnostics);
  const asked = isAsked && settings.top === undefined ? file.checks : [];
  const checks = asked.map((check, index) => propertyOf(`check_${index + 1}`, check));
  if (!top && checks.length > 0 && requirements.length === 0 && !ncl) return { model: modelFor(checks, file.span) };
  if (!top) return purpose === "edit" ? {} : noTop(file);
  const model = lower(file, top, { requirements, until, keepsAll: purpose === "compare" });
  const properties = [...model.properties!, ...(ncl ? circuitChecks(file, top) : []), ...checks];
  const names = [...properties, ...model.claims].map(({ name }) => name);
  const twice = names.find((name, at) => names.indexOf(name) < at);
  if (twice) fail("declared-twice", `two properties are named '${twice}'`, top.span);
  const diagram = () => diagramOf(file, top);
  const writers = { dot: () => dotOf(diagram()), aut: () => writtenBy(() => autOf(file, top)) };
  return { model: { ...model, properties, diagram }, writers };
}

function horizonOf({ until }: ReadSettings, span: Span): number | undefined {
  if (until === undefined) return undefined;
  if (/^\d+$/.test(until) && Number(until) <= LARGEST) return Number(until);
  return fail("bad-option", `--until needs a whole number of ticks, not '${until}'`, span);
}

function comparisonOf(file: TermFile, files: Files, { top, versus, versusTop }: ReadSettings): Partial<Reading> {
  const source = versus === undefined ? file.span.file : open(versus, files);
  const other = source === file.span.file ? file : new TermFile(source, file.notation, file);
  const sides: [Term, Term] = [file.top(top) ?? noTop(file), other.top(versusTop ?? top) ?? noTop(other)];
  return { model: modelFor([propertyOf("bisimilar", { sides, span: sides[0].span })], file.span) };
}

function propertyOf(name: string, { sides, span }: Check): OwnProperty {
  return {
    kind: "safety",
    name,
    about: sides.map(textOf).join(" ~ "),
    span,
    assertions: false,
    endStates: false,
    decide: async (limits) => decideBisimilar(...sides, limits),
  };
}

/** A model that does nothing, to carry properties that need no search. */
function modelFor(properties: readonly OwnProperty[], span: Span): Model {
  const locations = [{ ...plainLocation([], span), validEnd: true }];
  const type = { name: "init", locals: [], parameters: 0, locations, start: 0, span };
  const initial = [{ type, priority: 1 }];
  return { globals: [], processTypes: [type], initial, prioritised: false, monitors: [], claims: [], properties };
}
