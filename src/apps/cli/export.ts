/** `weft export`: writes a model in another form. */
import { Refusal, unlessRefused } from "../../abstraction/refusal.ts";
import { promelaOf } from "../../export/promela/index.ts";
import { remarksOn } from "../../export/promela/properties.ts";
import type { Model } from "../../model/model.ts";
import { abstractModel } from "../../node/abstraction.ts";
import { errorIn, type Input, load } from "../../node/load.ts";
import { inputOf } from "../../node/options.ts";
import { languageFor } from "../../service/languages.ts";
import { type Diagnostic, hasErrors } from "../../source/diagnostic.ts";
import { automataOf } from "../../teach/automata.ts";
import { dotOfAll } from "../../teach/dot.ts";
import type { CommandOptions } from "./check.ts";
import { EXIT_CODES, printDiagnostics } from "./output.ts";

export interface ExportOptions extends CommandOptions {
  readonly to?: string;
}

export async function runExport(file: string, options: ExportOptions): Promise<number> {
  const input = inputOf(file, options);
  if (options.to === "schedule") return printSchedule(input);
  if (options.to === "aut" && !languageFor(file, options.language)?.writesAut)
    return (await import("./compare.ts")).runAut(file, options);
  const loaded = load({ ...input, purpose: "export" });
  const diagnostics = [...loaded.diagnostics];
  const write = loaded.writers?.[options.to!];
  if (write) {
    const isWhole = options.only === undefined && options.abstract === undefined;
    const text = isWhole ? write() : [errorIn(file, "idle-option", "this format is exported whole and as it is")];
    // What cannot be verified may still be written in its own language.
    return finish(
      text,
      diagnostics.filter(({ severity }) => typeof text !== "string" || severity !== "error"),
    );
  }
  if (options.to === "smt" && loaded.model && !hasErrors(diagnostics))
    return finish((await import("./smt.ts")).smtText(file, loaded.model, options.only), diagnostics);
  if (!hasErrors(diagnostics) && options.to !== "promela" && options.to !== "dot") {
    const formats = [...new Set(["promela", "dot", "aut", ...Object.keys(loaded.writers ?? {})])].join(", ");
    const message = `this model cannot be written as '${options.to}'`;
    return finish([errorIn(file, "unknown-format", message, `its formats are ${formats}`)], diagnostics);
  }
  if (options.to === "promela" && loaded.model) diagnostics.push(...remarksOn(loaded.model, options.only));
  if (hasErrors(diagnostics)) return finish([], diagnostics);
  // A language's own property may have a model to itself.
  const { properties = [], further = [] } = loaded.model ?? {};
  const own = [...properties, ...further].find(({ name }) => options.to !== "dot" && options.only?.includes(name));
  const source = own?.variant?.() ?? loaded.model;
  const claims = source?.claims ?? [];
  const chosen = claims.filter(({ name }) => options.only?.includes(name) ?? true);
  const model = abstractModel({ ...loaded, model: source }, input, options, chosen, diagnostics);
  const text =
    model &&
    (options.to === "dot" ? dotText : promelaText)(
      file,
      model,
      options.only?.filter((name) => name !== own?.name),
    );
  return finish(typeof text === "string" ? text : text ? [text] : [], diagnostics);
}

function finish(text: string | readonly Diagnostic[], diagnostics: readonly Diagnostic[]): number {
  printDiagnostics(typeof text === "string" ? diagnostics : [...diagnostics, ...text]);
  if (typeof text !== "string") return EXIT_CODES.error;
  process.stdout.write(text);
  return 0;
}

function printSchedule(input: Input): number {
  const { schedule, model, diagnostics } = load({ ...input, purpose: "schedule" });
  printDiagnostics(model ? [errorIn(input.file, "idle-option", "only a Bluespec design has a schedule")] : diagnostics);
  process.stdout.write(schedule ?? "");
  return schedule ? 0 : EXIT_CODES.error;
}

function promelaText(file: string, model: Model, only?: readonly string[]): string | Diagnostic {
  const claims = model.claims.filter(({ name }) => only?.includes(name) ?? true);
  const unknown = only?.find((name) => name !== "safety" && !claims.some((claim) => claim.name === name));
  if (unknown !== undefined) return errorIn(file, "unknown-property", `the model has no claim named '${unknown}'`);
  const text = unlessRefused(() => promelaOf({ ...model, claims }));
  return text instanceof Refusal ? text.diagnostic : text;
}

function dotText(file: string, model: Model, only?: readonly string[]): string | Diagnostic {
  const pictures = automataOf(model);
  const names = pictures.map(({ name }) => name);
  const unknown = only?.find((name) => !names.includes(name));
  if (unknown !== undefined) {
    const message = `the model has no process or claim named '${unknown}'`;
    return errorIn(file, "unknown-automaton", message, `it has ${names.join(", ")}`);
  }
  return dotOfAll(pictures.filter(({ name }) => (only ?? names).includes(name)).map(({ graph }) => graph));
}
