/** The options that decide how a model is read. Each language is offered those that it takes. */
import { SETTINGS, type Setting, type Settings } from "../../../../model/settings.ts";
import type { Options } from "../../data/project.ts";
import { checkbox, h, input } from "../dom.ts";
import type { Workspace } from "../workspace.ts";

type Name = keyof Settings | "props";

const ALL: Record<Name, Setting> = {
  ...SETTINGS,
  props: { flags: "--props <file>", help: "files of more properties", kind: "list" },
};

const NAMES = Object.keys(ALL) as Name[];

/** A label, and what the empty field says. A setting that is not here goes by its flag and its help. */
const WORDING: Partial<Record<Name, readonly [string, string?]>> = {
  defines: ["Macros", "FIXED N=3"],
  includeFolders: ["Include folders", "none"],
  sources: ["Other files of the design", "none"],
  top: ["Top module", "automatic"],
  params: ["Parameters", "NAME=VALUE"],
  schedule: ["Schedule", "rules, derived, or a file"],
  ranges: ["Ranges of inputs", "NAME=LOW..HIGH"],
  mutex: ["Mutex places", "none"],
  until: ["Stop at model time", "never"],
  bound: ["Longest list", "automatic"],
  reset: ["Reset input", "NAME, or !NAME if active low"],
  interleave: ["Take turns after every statement"],
  ncl: ["Check as an NCL circuit"],
  props: ["Property files", "none"],
};

const flagOf = (name: Name): string | undefined => ALL[name].flags?.split(/[, ]/)[0];

/** Split at spaces, except inside double quotes. */
function wordsOf(text: string): string[] {
  return (text.match(/(?:"[^"]*"|\S)+/g) ?? []).map((word) => word.replaceAll('"', ""));
}

const quoted = (word: string): string => (word === "" ? "." : /\s/.test(word) ? `"${word}"` : word);

/** Those that are set, as the command line spells them. */
export function settingFlags(options: Options): string[] {
  return NAMES.flatMap((name) => {
    const [flag, values] = [flagOf(name), [options[name] ?? []].flat()];
    return values.map((value) => [flag, typeof value === "string" && quoted(value)].filter(Boolean).join(" "));
  });
}

/** A flag that was pasted along with its value is left out. */
function valueIn(text: string, name: Name): string | string[] {
  const { kind } = ALL[name];
  if (kind === "text") return text.trim();
  const flag = flagOf(name) ?? "";
  const words = wordsOf(kind === "words" ? text.replaceAll(",", " ") : text);
  return words.map((word) => (word.startsWith(flag) ? word.slice(flag.length) : word)).filter(Boolean);
}

function fieldFor(workspace: Workspace, name: Name): HTMLElement {
  const { kind, help } = ALL[name];
  const [label, placeholder = help] = WORDING[name] ?? [flagOf(name) ?? name];
  const given = workspace.options[name];
  const set = (value: unknown): void => workspace.setOptions({ [name]: value });
  if (kind === "switch") return checkbox(label, given === true, set, help);
  const value = typeof given === "object" ? given.map(quoted).join(" ") : String(given ?? "");
  const field = input(label, { value, placeholder, oninput: () => set(valueIn(field.value, name)) });
  return h("label", { class: "field", title: flagOf(name) }, label, field);
}

/** One that is set is shown in any case, so that it can be cleared. */
export function settingFields(workspace: Workspace, takes: readonly string[]): HTMLElement[] {
  const isTaken = (name: Name): boolean => takes.includes(name === "props" ? "propertyFiles" : name);
  const shown = NAMES.filter((name) => isTaken(name) || workspace.options[name] !== undefined);
  const isSwitch = (name: Name): number => Number(ALL[name].kind === "switch");
  return shown.sort((a, b) => isSwitch(a) - isSwitch(b)).map((name) => fieldFor(workspace, name));
}
