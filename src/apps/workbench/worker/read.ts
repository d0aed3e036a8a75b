/** Reads models in the worker: from the page's texts, and beneath those from the server's folder, if there is one. */
import type { Model } from "../../../model/model.ts";
import type { Purpose } from "../../../model/own.ts";
import { settingsIn } from "../../../model/settings.ts";
import { languageFor, type Reading } from "../../../service/languages.ts";
import { decodeSource } from "../../../source/decode.ts";
import { type Diagnostic, hasErrors } from "../../../source/diagnostic.ts";
import type { Host } from "../../../source/host.ts";
import type { SourceFile } from "../../../source/span.ts";
import type { Refusal, Stored } from "../data/disk.ts";
import { formulasOf, overlaid, type Project } from "../data/project.ts";

export const FOREIGN = "the model embeds C, which a browser cannot run";

/** The page names a worker after the server's address. */
export const disk: Host = {
  readFile(path) {
    if (!self.name) return { problem: "no file of that name is open" };
    // A host has to answer at once, and a worker may wait.
    const request = new XMLHttpRequest();
    try {
      request.open("POST", `${self.name}read`, false);
      request.send(JSON.stringify({ path }));
      const answer: Stored | Refusal = JSON.parse(request.responseText);
      return "problem" in answer ? answer : new TextEncoder().encode(answer.text);
    } catch {
      return { problem: "the server does not answer" };
    }
  },
};

export function read({ main, files, options }: Project, purpose: Purpose = "edit", beneath = disk): Reading {
  const host = overlaid(files, beneath);
  const formulas = formulasOf(options).map((text) => ({ path: "<formula>", text }));
  const propertyFiles: SourceFile[] = [];
  const missing: Diagnostic[] = [];
  for (const path of options.props ?? []) {
    const bytes = host.readFile(path);
    if ("problem" in bytes) missing.push(unreadable(path, bytes.problem));
    else propertyFiles.push(decodeSource(path, bytes));
  }
  const reading = languageFor(main)!.read(main, host, { ...settingsIn(options), formulas, propertyFiles, purpose });
  return {
    ...reading,
    model: missing.length === 0 ? reading.model : undefined,
    files: [...reading.files, ...propertyFiles],
    diagnostics: [...missing, ...reading.diagnostics],
  };
}

/** An editor is only warned of a model that can be simulated but not searched. Here that is an error. */
export function readForSearch(project: Project): Reading {
  const reading = read(project);
  return reading.model || hasErrors(reading.diagnostics) ? reading : read(project, "check");
}

function unreadable(path: string, problem: string): Diagnostic {
  const span = { file: { path, text: "" }, start: 0, end: 0 };
  return { severity: "error", code: "unreadable-file", message: `cannot read '${path}': ${problem}`, span };
}

/** Something that the user has to change. Any other error is a fault of Weft's. */
export class Unfit extends Error {}

export const problemOf = (error: unknown): string =>
  error instanceof Unfit ? error.message : `This is a fault in Weft, not in the model: ${error}`;

/** The extra formula is left out if it is all that is wrong. */
export function readModel(project: Project): Reading & { readonly model: Model } {
  if (!project.main) throw new Unfit("No model is open.");
  const result = readForSearch(project);
  if (result.model?.foreign) throw new Unfit(`This view is not available: ${FOREIGN}.`);
  if (result.model) return { ...result, model: result.model };
  if (project.options.formula) return readModel({ ...project, options: { ...project.options, formula: "" } });
  const error = result.diagnostics.find(({ severity }) => severity === "error");
  throw new Unfit(`The model has an error: ${error?.message}.`);
}
