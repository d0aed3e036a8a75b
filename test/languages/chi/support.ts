import { checkedProgram } from "../../../src/languages/chi/check/index.ts";
import type { Program } from "../../../src/languages/chi/program.ts";
import type { ReadSettings } from "../../../src/model/reading.ts";

export const hostOf = (text: string) => ({ readFile: () => new TextEncoder().encode(text) });

export const checked = (text: string, settings: ReadSettings = {}) => checkedProgram("m.chi", hostOf(text), settings);

export function programOf(text: string, settings: ReadSettings = {}): Program {
  const { program, diagnostics } = checked(text, settings);
  if (!program) throw new Error(diagnostics.map(({ message }) => message).join("\n"));
  return program;
}
