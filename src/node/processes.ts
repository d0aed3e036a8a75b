/** `weft compare` for Chi's equivalences, from the names on the command line to results. */
import type { Result } from "../check/answer.ts";
import { decided } from "../check/decide.ts";
import { RELATIONS } from "../compare/compare.ts";
import { OPEN_RELATIONS } from "../compare/open.ts";
import { isGiven, SETTING_NAMES, settingsIn } from "../model/settings.ts";
import { languageFor } from "../service/languages.ts";
import type { SourceFile } from "../source/span.ts";
import { type CompareOptions, Inquiry } from "./comparison.ts";
import { nodeHost } from "./host.ts";
import { errorIn } from "./load.ts";

/** `FILE.chi:NAME` is a process of that file. */
function sideOf(name: string): { path: string; top?: string } {
  const [, path = name, top] = /^(.*\.chi):([\p{L}_][\p{L}\p{N}_]*)$/iu.exec(name) ?? [];
  return { path, top };
}

const isChi = (name: string, { language }: CompareOptions): boolean =>
  languageFor(sideOf(name).path, language)?.name === "chi";

/** Whether one of Chi's equivalences is meant. With `--observe`, Chi models are compared as any others are. */
export function isAboutProcesses(names: readonly string[], options: CompareOptions): boolean {
  const { relation, observe = [], hide = [] } = options;
  if (relation !== undefined && relation !== "stuttering") return !RELATIONS.some((each) => each === relation);
  return observe.length + hide.length === 0 && names.every((name) => isChi(name, options));
}

function objectionTo(names: readonly string[], options: CompareOptions): string | undefined {
  const { relation, observe = [], hide = [] } = options;
  const isOpen = relation === undefined || OPEN_RELATIONS.some((each) => each === relation);
  if (names.length === 1 && !(isChi(names[0]!, options) && isOpen)) return "name the second model to compare it with";
  if (!names.every((name) => isChi(name, options))) return `--relation ${relation} compares only Chi`;
  const taken = ["top", "params", "ranges", "bound"];
  const isIdle =
    observe.length + hide.length > 0 || SETTING_NAMES.some((name) => isGiven(options[name]) && !taken.includes(name));
  return isIdle ? "Chi's equivalences take only --top, --param, --range and --bound" : undefined;
}

export async function compareProcesses(
  names: readonly string[],
  options: CompareOptions,
): Promise<{ inquiry: Inquiry; results: Result[]; files: readonly SourceFile[] }> {
  const inquiry = new Inquiry([], options);
  const objection = objectionTo(names, options);
  if (objection) {
    inquiry.diagnostics.push(errorIn(names[0]!, "idle-option", objection));
    return { inquiry, results: [], files: [] };
  }
  const relations = OPEN_RELATIONS.filter((each) => each === (options.relation ?? each));
  const { readComparisons } = await import("../service/chi.ts");
  const { model, files, diagnostics } = readComparisons(names.map(sideOf), nodeHost, settingsIn(options), relations);
  inquiry.diagnostics.push(...diagnostics);
  const settings = inquiry.settingsFor("compare");
  const results: Result[] = [];
  for (const property of model?.properties ?? []) {
    const question = { model: model!, property, fairness: "none", assertions: false, endStates: false } as const;
    results.push((await decided(question, property, settings))!);
  }
  return { inquiry, results, files };
}
