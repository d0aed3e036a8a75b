/** The languages that Weft reads. A new one needs a row here, and nothing in the apps. */
import { readBluespec } from "../languages/bluespec/index.ts";
import { readPromela } from "../languages/promela/index.ts";
import { commentOn, explainAt, indexPromela, objectionTo } from "../languages/promela/names/index.ts";
import { readStg } from "../languages/stg/index.ts";
import type { Front, Reading, ReadSettings } from "../model/reading.ts";
import type { Settings } from "../model/settings.ts";
import type { Host } from "../source/host.ts";
import type { Span } from "../source/span.ts";
import type { Definition, NameIndex } from "../source/symbols.ts";

export type { Reading, ReadSettings, Settings };

export interface Language {
  /** What `--language` calls it. */
  readonly name: string;
  /** The settings that mean something to it. The command line refuses the others. */
  readonly takes: readonly (keyof ReadSettings)[];
  /** Whether it writes its state space itself, with its own labels. */
  readonly writesAut?: boolean;
  /** With the dot. */
  readonly extensions: readonly string[];
  /** Never throws. */
  read(path: string, host: Host, settings: ReadSettings): Reading;
  /** If present, it must be awaited before the first `read`. */
  open?(): Promise<void>;
  /** Without it, the language has diagnostics only. */
  readonly names?: {
    index(path: string, host: Host, settings: Settings): NameIndex;
    /** What the word means, if it is a keyword. */
    explainAt(word: Span): string | undefined;
    commentOn(definition: Definition): string | undefined;
    /** Why these definitions, or anything at all, cannot be given this name, if so. */
    objectionTo(name: string, bearers?: readonly Definition[]): string | undefined;
  };
}

/** So that a large language costs nothing until a file of it is read. */
function onDemand(load: () => Promise<Front>): Pick<Language, "open" | "read"> {
  let front: Front | undefined;
  let opening: Promise<void> | undefined;
  let problem = "it has not been opened";
  const open = async (): Promise<void> => {
    const loaded = await load();
    try {
      await loaded.prepare?.();
      front = loaded;
    } catch (error) {
      problem = error instanceof Error ? error.message : String(error);
    }
  };
  return {
    open: () => (opening ??= open()),
    read(path, host, settings) {
      if (front) return front.read(path, host, settings);
      const [message, span] = [
        `this language cannot be read here: ${problem}`,
        { file: { path, text: "" }, start: 0, end: 0 },
      ];
      return { files: [], diagnostics: [{ severity: "error", code: "language-unavailable", message, span }] };
    },
  };
}

const PROPERTIES = ["formulas", "propertyFiles"] as const;
const DESIGN = [
  "defines",
  "includeFolders",
  "sources",
  "top",
  "until",
  "reset",
  "engine",
  "versus",
  "versusTop",
  ...PROPERTIES,
] as const;
const TERMS = ["top", "until", "ncl", "versus", "versusTop", ...PROPERTIES] as const;

/** The first also takes every unknown extension. */
export const LANGUAGES: readonly Language[] = [
  {
    name: "promela",
    takes: ["defines", "includeFolders", "formulas", "propertyFiles"],
    extensions: [".pml", ".prom", ".promela", ".spin", ".pm", ".p"],
    read: readPromela,
    names: { index: indexPromela, explainAt, commentOn, objectionTo },
  },
  { name: "stg", takes: ["mutex", "formulas"], extensions: [".g", ".work"], read: readStg },
  {
    name: "bluespec",
    takes: ["defines", "includeFolders", "top", "params", "schedule", "ranges", "formulas", "propertyFiles"],
    extensions: [".bsv", ".bs"],
    read: readBluespec,
  },
  {
    name: "chi",
    takes: ["top", "params", "ranges", "until", "bound", "interleave", ...PROPERTIES],
    extensions: [".chi"],
    ...onDemand(() => import("./chi.ts")),
  },
  {
    name: "systemverilog",
    takes: [...DESIGN, "params", "interleave", "ncl"],
    extensions: [".sv", ".v", ".svh", ".vh"],
    ...onDemand(() => import("../languages/systemverilog/index.ts")),
  },
  {
    name: "systemc",
    takes: [...DESIGN, "ranges", "bound", "history", "facts"],
    extensions: [".cpp", ".cc", ".cxx", ".hpp"],
    ...onDemand(() => import("../languages/systemc/index.ts")),
  },
  {
    name: "pafsv",
    takes: TERMS,
    extensions: [".pafsv"],
    writesAut: true,
    ...onDemand(() => import("../languages/pafsv/index.ts")),
  },
  {
    name: "scfl",
    takes: TERMS,
    extensions: [".scfl"],
    writesAut: true,
    ...onDemand(() => import("../languages/scfl/index.ts")),
  },
];

export function languageOf(path: string, languages = LANGUAGES): Language | undefined {
  return languages.find(({ extensions }) => extensions.some((extension) => path.toLowerCase().endsWith(extension)));
}

/** The language with this name, or else the one that the file's extension tells. */
export function languageFor(path: string, name?: string): Language | undefined {
  return name === undefined ? (languageOf(path) ?? LANGUAGES[0]) : LANGUAGES.find((each) => each.name === name);
}

/** To be awaited before the file is read. */
export async function openLanguage(path: string, name?: string): Promise<void> {
  await languageFor(path, name)?.open?.();
}
