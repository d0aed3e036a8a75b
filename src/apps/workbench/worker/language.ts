/** The language service, with its answers as plain data. */
import { formulaText } from "../../../model/atoms.ts";
import { ownOf, propertiesOf } from "../../../model/property.ts";
import { settingsIn } from "../../../model/settings.ts";
import { languageFor } from "../../../service/languages.ts";
import { type Completions, LanguageService, type OutlineEntry, type Refusal } from "../../../service/service.ts";
import type { Diagnostic } from "../../../source/diagnostic.ts";
import { normalise } from "../../../source/files.ts";
import type { Span } from "../../../source/span.ts";
import { sourcesOf } from "../data/findings.ts";
import { type Place, type Problem, placeOf, plainProblem } from "../data/place.ts";
import type { Project, Source } from "../data/project.ts";
import { disk, read } from "./read.ts";

export interface Survey {
  /** Absent while the model has errors. */
  readonly properties?: readonly { readonly name: string; readonly text: string }[];
  /** The files that the model reads. */
  readonly sources: readonly Source[];
  readonly macros: ReadonlyMap<string, string>;
}

export interface Entry {
  readonly label: string;
  readonly detail: string;
  readonly place: Place;
}

const BUILT_IN = {
  safety: "assertions, deadlocks and run-time errors",
  progress: "every cycle passes a progress label",
  acceptance: "no cycle passes an accept label",
  never: "never claim",
};

const service = new LanguageService(disk);
let opened: readonly string[] = [];
let configured = "";

function serviceFor({ files, options }: Project): LanguageService {
  const settings = JSON.stringify(settingsIn(options));
  if (settings !== configured) service.configure(settingsIn(options));
  configured = settings;
  for (const path of opened) if (!files.some((file) => file.path === path)) service.close(path);
  for (const { path, text } of files)
    if (!opened.includes(path) || service.textOf(path) !== text) service.open(path, text);
  opened = files.map(({ path }) => path);
  return service;
}

function lineAt({ file: { text }, start }: Span): string {
  return text
    .slice(start && text.lastIndexOf("\n", start - 1) + 1, start + 200)
    .split("\n", 1)[0]!
    .trim();
}

function entriesOf(outline: readonly OutlineEntry[], owner = ""): Entry[] {
  return outline.flatMap(({ name, kind, span, children }) => [
    { label: owner + name, detail: kind, place: placeOf(span) },
    ...entriesOf(children, `${owner}${name} › `),
  ]);
}

/** Only those without parameters: a watch has no use for the others. */
function macrosOf(project: Project, sources: readonly Source[]): Map<string, string> {
  const macros = new Map<string, string>();
  const ambiguous = new Set<string>();
  for (const { kind, name, extent } of sources.flatMap(({ path }) => serviceFor(project).outline(path))) {
    const text = extent.file.text.slice(extent.start, extent.end).replace(/\\\n|\/\*.*?\*\//gs, " ");
    const [, body] = (kind === "macro" && /^#\s*define\s+\w+\s+(.*)$/s.exec(text)) || [];
    if (macros.has(name)) ambiguous.add(name);
    if (body) macros.set(name, body);
  }
  for (const name of ambiguous) macros.delete(name);
  for (const define of project.options.defines ?? []) {
    const [, name, body = "1"] = /^(\w+)(?:=(.*))?$/s.exec(define) ?? [];
    if (name) macros.set(name, body);
  }
  return macros;
}

/** A file that an option names, such as a schedule, has no meaning without the model. */
function diagnosticsOf(project: Project, path: string): readonly Diagnostic[] {
  const isInService = languageFor(project.main)!.names && !project.options.props?.includes(path);
  if (isInService || path === project.main) return serviceFor(project).diagnostics(path);
  return read(project).diagnostics.filter(({ span }) => normalise(span.file.path) === path);
}

export const language = {
  diagnostics: (project: Project, path: string): Problem[] => diagnosticsOf(project, path).map(plainProblem),

  /** The settings that the model's language understands. */
  takes: ({ main }: Project): readonly string[] => languageFor(main)!.takes,

  survey(project: Project): Survey {
    const { model, files } = read(project);
    const properties =
      model &&
      propertiesOf(model).map((property) => ({
        name: property.name,
        text:
          property.kind === "formula"
            ? formulaText(property.formula)
            : ownOf(property)
              ? (ownOf(property)!.about ?? "")
              : BUILT_IN[property.kind],
      }));
    const sources = sourcesOf(files);
    return { properties, sources, macros: macrosOf(project, sources) };
  },

  hover(project: Project, path: string, offset: number): { place: Place; code?: string; text: string } | undefined {
    const hover = serviceFor(project).hover(path, offset);
    return hover && { place: placeOf(hover.span), code: hover.code, text: hover.text };
  },

  completions: (project: Project, path: string, offset: number): Completions =>
    serviceFor(project).completions(path, offset),

  definition: (project: Project, path: string, offset: number): Place[] =>
    serviceFor(project).definition(path, offset).map(placeOf),

  references: (project: Project, path: string, offset: number): Entry[] =>
    serviceFor(project)
      .references(path, offset)
      .map(({ span, declares }) => ({
        label: lineAt(span),
        detail: declares ? "declaration" : "",
        place: placeOf(span),
      })),

  outline: (project: Project, path: string): Entry[] => entriesOf(serviceFor(project).outline(path)),

  renameable(project: Project, path: string, offset: number): Place | Refusal {
    const found = serviceFor(project).renameable(path, offset);
    return "problem" in found ? found : placeOf(found.span);
  },

  /** `others` are the folder's files, any of which may include this one. */
  rename(project: Project, path: string, offset: number, name: string, others: readonly string[]): Place[] | Refusal {
    service.setWorkspace(others);
    const found = serviceFor(project).rename(path, offset, name);
    service.setWorkspace([]);
    return "problem" in found ? found : found.spans.map(placeOf);
  },
};
