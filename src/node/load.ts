/** Reads a model, with all that is added to it, from files. */

import type { CProgram } from "../languages/promela/c/embedded.ts";
import { makeSendsLossy } from "../languages/promela/lossy.ts";
import type { Purpose } from "../model/own.ts";
import { isGiven, SETTING_NAMES, SETTINGS, type Settings, settingsIn } from "../model/settings.ts";
import { transitionsOf } from "../model/walk.ts";
import { languageFor, type Reading, type ReadSettings } from "../service/languages.ts";
import { decodeSource, isBinary } from "../source/decode.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import type { SourceFile } from "../source/span.ts";
import { nodeHost } from "./host.ts";
import { applyLinkFaults, type Unreliable } from "./links.ts";
import { pauseOptimiser } from "./machine.ts";

export const EXTRA_CHECKS = ["full-channel", "unread", "blocked-atomic", "overflow"] as const;

/** What options can change in the meaning of a model. */
export interface Variant extends Unreliable {
  readonly also?: readonly (typeof EXTRA_CHECKS)[number][];
  /** `spin -m`: a send to a full channel loses its message. */
  readonly lossy?: boolean;
  /** `pan -q`: a proper end has empty channels. */
  readonly emptyAtEnd?: boolean;
  /** `pan`: as in Spin, declaring a choice fair has no effect. */
  readonly unfairChoices?: boolean;
  /** `cc -D`: macros for embedded C, each `NAME=VALUE`. */
  readonly cDefines?: readonly string[];
}

/** All that decides what the Model is. */
export interface Input extends Variant, Settings {
  readonly file: string;
  /** By the file's extension, if absent. */
  readonly language?: string;
  /** `check`, unless set. */
  readonly purpose?: Purpose;
  readonly defines: readonly string[];
  readonly includeFolders: readonly string[];
  readonly formulas: readonly string[];
  readonly propertyFiles: readonly string[];
  /** What embedded C is linked with: files, or `-lNAME`. */
  readonly link?: readonly string[];
}

export interface Loaded extends Reading {
  /** With it, the model runs only after `linkC`. */
  readonly embeddedC?: CProgram;
}

/** An error that has no place in the file, so it is put at its start. */
export function errorIn(path: string, code: string, message: string, suggestion?: string): Diagnostic {
  return { severity: "error", code, message, span: { file: { path, text: "" }, start: 0, end: 0 }, suggestion };
}

/** What users call each setting. */
const FLAGS: readonly (readonly [keyof ReadSettings, string])[] = [
  ...SETTING_NAMES.map((name) => [name, SETTINGS[name].flags?.split(/[, ]/)[0] ?? name] as const),
  ["formulas", "--ltl"],
  ["propertyFiles", "--props"],
];

function readIn({ file, language: name, purpose = "check" }: Input, settings: ReadSettings): Loaded {
  const language = languageFor(file, name);
  const refusal = (code: string, message: string): Loaded => ({
    files: [],
    diagnostics: [errorIn(file, code, message)],
  });
  if (!language) return refusal("unknown-language", `there is no language '${name}'`);
  const idle = FLAGS.find(([key]) => isGiven(settings[key]) && !language.takes.includes(key));
  if (idle?.[0] === "sources")
    return refusal("usage", `a model in ${language.name} is one file; include the others, or check each in turn`);
  if (idle) return refusal("idle-option", `${idle[1]} does not apply to the language ${language.name}`);
  const resume = language.name === "systemc" ? pauseOptimiser() : undefined;
  const reading = language.read(file, nodeHost, { ...settings, purpose });
  resume?.();
  return reading;
}

/** The language must be open: see `openLanguage`. */
export function load(input: Input): Loaded {
  const { formulas, propertyFiles, lossy, emptyAtEnd, unfairChoices } = input;
  const extras: SourceFile[] = [];
  for (const path of propertyFiles) {
    const bytes = nodeHost.readFile(path);
    const source = "problem" in bytes ? undefined : decodeSource(path, bytes);
    if (!source || isBinary(source)) {
      const problem = "problem" in bytes ? bytes.problem : "it is a binary file, not text";
      return {
        files: [],
        diagnostics: [errorIn(path, source ? "binary-file" : "unreadable-file", `cannot read '${path}': ${problem}`)],
      };
    }
    extras.push(source);
  }
  const texts = formulas.map((text) => ({ path: "<formula>", text: text.replace(/\r\n?/g, "\n") }));
  const loaded = readIn(input, { ...settingsIn(input), formulas: texts, propertyFiles: extras });
  const read = { ...loaded, diagnostics: [...loaded.diagnostics] };
  const problems = read.model ? applyLinkFaults(read.model, input) : [];
  for (const { message, suggestion } of problems)
    read.diagnostics.push(errorIn(input.file, "bad-channel", message, suggestion));
  if (problems.length > 0) read.model = undefined;
  if (read.model && lossy) makeSendsLossy(read.model);
  if (read.model && unfairChoices)
    for (const each of read.model.processTypes.flatMap(transitionsOf)) (each as { fair?: string }).fair = undefined;
  if (read.model && (emptyAtEnd || input.also?.includes("unread"))) read.model = { ...read.model, emptyAtEnd: true };
  if (read.model && input.also) read.model = { ...read.model, checks: input.also.filter((each) => each !== "unread") };
  return { ...read, files: [...read.files, ...extras] };
}
