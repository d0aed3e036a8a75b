/**
 * The options that decide how a model is read. The command line, the library, trails, sweeps and the workbench all go
 * by this table. A language lists those that it takes.
 */
export interface Settings {
  /** `-D`: each is `NAME` or `NAME=VALUE`. */
  readonly defines?: readonly string[];
  /** `-I`. */
  readonly includeFolders?: readonly string[];
  /** The files after the first, of a design that has several. */
  readonly sources?: readonly string[];
  /** The top module or model. */
  readonly top?: string;
  /** `--param`: each is `NAME=VALUE`. */
  readonly params?: readonly string[];
  /** For Bluespec: `rules`, `derived`, or a schedule file. */
  readonly schedule?: string;
  /** `--range`: each is `NAME=LOW..HIGH`. */
  readonly ranges?: readonly string[];
  /** The mutex places of a signal transition graph. */
  readonly mutex?: readonly string[];
  /** The model time at which to stop, such as `100` or `20ns`. */
  readonly until?: string;
  /** The most elements that a list or a container holds in a search. */
  readonly bound?: string;
  /** The input that resets an open module: `NAME`, or `!NAME` if it is active low. */
  readonly reset?: string;
  /** Whether processes may take turns after every statement. */
  readonly interleave?: boolean;
  /** Whether the top module is checked as a circuit in NULL Convention Logic. */
  readonly ncl?: boolean;
  /** The file, and the module, that the top module must be equivalent to. The module alone is one of the same files. */
  readonly versus?: string;
  readonly versusTop?: string;
  /** What decides the properties of an open module: `auto`, `search` or `solver`. */
  readonly engine?: string;
  /** For Aegis properties: how many ticks before T the analysis starts, and whether it lists what it knows. */
  readonly history?: string;
  readonly facts?: boolean;
}

export interface Setting {
  /** As on the command line. Absent for what is given there as arguments. */
  readonly flags?: string;
  readonly help: string;
  /** A `list` takes a value for each use of its flag; `words` may also be joined by commas. */
  readonly kind: "text" | "list" | "words" | "switch";
  /** Whether this value names a file or a folder. */
  readonly isPath?: (value: string) => boolean;
}

const always = (): boolean => true;

export const SETTINGS: Record<keyof Settings, Setting> = {
  defines: { flags: "-D, --define <name[=value]>", help: "define a macro", kind: "list" },
  includeFolders: {
    flags: "-I, --include <folder>",
    help: "look for included files here too",
    kind: "list",
    isPath: always,
  },
  sources: { help: "more files of the same design", kind: "list", isPath: always },
  top: { flags: "--top <name>", help: "the top module or model", kind: "text" },
  params: { flags: "--param <name=value>", help: "set a parameter of it; may be repeated", kind: "list" },
  schedule: {
    flags: "--schedule <which>",
    help: "for Bluespec: rules, derived, or a schedule file",
    kind: "text",
    isPath: (value) => value !== "rules" && value !== "derived",
  },
  ranges: {
    flags: "--range <name=low..high>",
    help: "narrow what the environment passes; may be repeated",
    kind: "list",
  },
  mutex: { flags: "--mutex <places>", help: "the mutex places of a signal transition graph", kind: "words" },
  until: { flags: "--until <time>", help: "stop at this model time", kind: "text" },
  bound: { flags: "--bound <n>", help: "the most elements of a list or container in a search", kind: "text" },
  reset: { flags: "--reset <name>", help: "hold this input active at the start; !name if active low", kind: "text" },
  interleave: { flags: "--interleave", help: "let processes take turns after every statement", kind: "switch" },
  ncl: { flags: "--ncl", help: "check the top module or term as an NCL circuit", kind: "switch" },
  versus: {
    flags: "--versus <file>",
    help: "check that the top module is equivalent to one in this file",
    kind: "text",
    isPath: always,
  },
  versusTop: { flags: "--versus-top <name>", help: "that module; alone, one in the same files", kind: "text" },
  engine: { flags: "--engine <which>", help: "for an open module: auto, search or solver", kind: "text" },
  history: { flags: "--history <ticks>", help: "start the Aegis analysis so many ticks before T", kind: "text" },
  facts: { flags: "--facts", help: "list what the Aegis analysis knows at each line and tick", kind: "switch" },
};

export const SETTING_NAMES = Object.keys(SETTINGS) as (keyof Settings)[];

/** Just the settings among other options. */
export function settingsIn(options: Settings): Settings {
  return Object.fromEntries(SETTING_NAMES.flatMap((name) => (options[name] ? [[name, options[name]]] : [])));
}

export function isGiven(value: string | boolean | readonly unknown[] | undefined): boolean {
  return typeof value === "object" ? value.length > 0 : Boolean(value);
}

export function isValueOf(name: keyof Settings, value: unknown): boolean {
  const { kind } = SETTINGS[name];
  if (kind === "text" || kind === "switch") return typeof value === (kind === "text" ? "string" : "boolean");
  return Array.isArray(value) && value.every((item) => typeof item === "string");
}

/** The settings, with each path in them changed. */
export function withSettingPaths(settings: Settings, change: (path: string) => string): Settings {
  const entries = Object.entries(settingsIn(settings)).map(([name, value]) => {
    const one = (item: string): string => (SETTINGS[name as keyof Settings].isPath?.(item) ? change(item) : item);
    return [name, Array.isArray(value) ? value.map(one) : typeof value === "string" ? one(value) : value];
  });
  return Object.fromEntries(entries);
}
