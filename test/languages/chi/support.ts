import type { Result } from "../../../src/check/answer.ts";
import { checkedProgram } from "../../../src/languages/chi/check/index.ts";
import type { Program } from "../../../src/languages/chi/program.ts";
import type { Model } from "../../../src/model/model.ts";
import { asked } from "../../../src/model/property.ts";
import type { ReadSettings } from "../../../src/model/reading.ts";
import { read } from "../../../src/service/chi.ts";
import { answerTo, questionsOf } from "../../support/answers.ts";

export const hostOf = (text: string) => ({ readFile: () => new TextEncoder().encode(text) });

export const checked = (text: string, settings: ReadSettings = {}) => checkedProgram("m.chi", hostOf(text), settings);

export function programOf(text: string, settings: ReadSettings = {}): Program {
  const { program, diagnostics } = checked(text, settings);
  if (!program) throw new Error(diagnostics.map(({ message }) => message).join("\n"));
  return program;
}

export const reading = (text: string, settings: ReadSettings = {}) =>
  read("m.chi", hostOf(text), { purpose: "check", ...settings });

export function modelOf(text: string, settings: ReadSettings = {}): Model {
  const { model, diagnostics } = reading(text, settings);
  if (!model) throw new Error(`${diagnostics.map(({ message }) => message).join("\n")}\n${text}`);
  return model;
}

/** The result for each property, by name. */
export async function resultsOf(text: string, settings: ReadSettings = {}): Promise<Record<string, Result>> {
  const results: Record<string, Result> = {};
  for (const question of questionsOf(modelOf(text, settings)))
    results[question.property.name] = await answerTo(asked(question), { reduce: true });
  return results;
}

export async function verdictsOf(text: string, settings: ReadSettings = {}): Promise<Record<string, string>> {
  const results = await resultsOf(text, settings);
  return Object.fromEntries(Object.entries(results).map(([name, { verdict }]) => [name, verdict]));
}

export function exported(text: string, format: string, settings: ReadSettings = {}): string {
  const written = reading(text, { ...settings, purpose: "export" }).writers[format]();
  if (typeof written !== "string") throw new Error(written[0].message);
  return written;
}
