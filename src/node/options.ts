import type { CensusRequest } from "../check/census.ts";
import { isValueOf, SETTING_NAMES, SETTINGS, type Settings, settingsIn } from "../model/settings.ts";
import type { Variation } from "../search/lossy.ts";
import { LANGUAGES } from "../service/languages.ts";
import { closest } from "../source/suggest.ts";
import { EXTRA_CHECKS, type Input, type Variant } from "./load.ts";

export interface Progress {
  readonly property: string;
  readonly states: number;
  readonly transitions: number;
}

/** Each is the option of `weft check` with the same name. */
export interface CheckOptions extends Settings {
  /** By the file's extension unless set. */
  readonly language?: string;
  readonly only?: readonly string[];
  readonly ltl?: readonly string[];
  readonly props?: readonly string[];
  readonly fair?: "none" | "weak" | "strong";
  readonly ignore?: readonly ("assert" | "end")[];
  readonly also?: readonly ("full-channel" | "unread" | "blocked-atomic" | "overflow")[];
  /** Names of channels. */
  readonly lose?: readonly string[];
  readonly duplicate?: readonly string[];
  readonly reorder?: readonly string[];
  readonly lossy?: boolean;
  /** True unless set. */
  readonly reduce?: boolean;
  readonly search?: "auto" | "bfs" | "dfs";
  readonly store?: "auto" | "exact" | "tree" | "hash" | "bitstate";
  /** All cores unless set. */
  readonly threads?: number;
  readonly allErrors?: boolean;
  /** In bytes. */
  readonly memory?: number;
  /** In seconds, for all properties together. */
  readonly time?: number;
  readonly depth?: number;
  readonly allowC?: boolean;
  readonly link?: readonly string[];
  /** In seconds, for one fragment of embedded C. */
  readonly cTime?: number;
  readonly checkAbstraction?: boolean;
  /** Each is `TARGET=DOMAIN`. */
  readonly abstract?: readonly string[];
  /** Files that define domains. */
  readonly domains?: readonly string[];
  readonly trustDomains?: boolean;
  /** Stores the union of the classes that a value may be in, instead of trying each. */
  readonly join?: boolean;
  /** The most times that an abstraction is refined; 20 unless set. */
  readonly refine?: number;
  /** Asks of each formula that no run satisfies it. */
  readonly refute?: boolean;
  /** The folder for trails. Without it none are written. */
  readonly out?: string;
  /** Aborting ends the check with an inconclusive report. */
  readonly signal?: AbortSignal;
  /** Called several times a second during a long search. */
  readonly onProgress?: (progress: Progress) => void;
}

/** With what only Spin's command line and swarms ask for. */
export interface SessionOptions extends CheckOptions, Variant {
  /** Whether to leave out violations that need a cycle, as `pan` does without `-a`. */
  readonly finiteOnly?: boolean;
  readonly purpose?: Input["purpose"];
  /** Applies to safety. */
  readonly census?: CensusRequest;
  readonly variation?: Variation;
}

export function inputOf(file: string, options: SessionOptions): Input {
  const { defines = [], includeFolders = [], ltl: formulas = [], props: propertyFiles = [] } = options;
  return {
    file,
    language: options.language,
    purpose: options.purpose,
    ...settingsIn(options),
    defines,
    includeFolders,
    formulas,
    propertyFiles,
    link: options.link,
    cDefines: options.cDefines,
    unfairChoices: options.unfairChoices,
    lossy: options.lossy,
    lose: options.lose,
    duplicate: options.duplicate,
    reorder: options.reorder,
    also: options.also,
    emptyAtEnd: options.emptyAtEnd,
  };
}

type Rule = readonly [wanted: string, test: (value: unknown) => boolean];

const oneOf = (...choices: string[]): Rule => [
  `one of ${choices.join(", ")}`,
  (value) => choices.includes(value as string),
];
const ofType = (type: string): Rule => [`a ${type}`, (value) => typeof value === type];
const listOf = (wanted: string, [, test]: Rule): Rule => [
  `a list of ${wanted}`,
  (value) => Array.isArray(value) && value.every(test),
];
const STRINGS = listOf("strings", ofType("string"));
const AMOUNT: Rule = ["a positive number", (value) => typeof value === "number" && value > 0];
const COUNT: Rule = ["a positive whole number", (value) => Number.isInteger(value) && (value as number) > 0];

const WANTED = { text: "a string", list: "a list of strings", words: "a list of strings", switch: "a boolean" };
const SETTING_RULES = Object.fromEntries(
  SETTING_NAMES.map((name): [string, Rule] => [name, [WANTED[SETTINGS[name].kind], (value) => isValueOf(name, value)]]),
) as Record<keyof Settings, Rule>;

const RULES: Record<keyof CheckOptions, Rule> = {
  language: oneOf(...LANGUAGES.map(({ name }) => name)),
  ...SETTING_RULES,
  only: STRINGS,
  ltl: STRINGS,
  props: STRINGS,
  fair: oneOf("none", "weak", "strong"),
  ignore: listOf("'assert' and 'end'", oneOf("assert", "end")),
  also: listOf(EXTRA_CHECKS.map((check) => `'${check}'`).join(", "), oneOf(...EXTRA_CHECKS)),
  lose: STRINGS,
  duplicate: STRINGS,
  reorder: STRINGS,
  lossy: ofType("boolean"),
  reduce: ofType("boolean"),
  search: oneOf("auto", "bfs", "dfs"),
  store: oneOf("auto", "exact", "tree", "hash", "bitstate"),
  threads: COUNT,
  allErrors: ofType("boolean"),
  memory: AMOUNT,
  time: AMOUNT,
  depth: COUNT,
  allowC: ofType("boolean"),
  link: STRINGS,
  cTime: AMOUNT,
  checkAbstraction: ofType("boolean"),
  abstract: STRINGS,
  domains: STRINGS,
  trustDomains: ofType("boolean"),
  join: ofType("boolean"),
  refine: ["a whole number", (value) => Number.isInteger(value) && (value as number) >= 0],
  refute: ofType("boolean"),
  out: ofType("string"),
  signal: ["an AbortSignal", (value) => value instanceof AbortSignal],
  onProgress: ofType("function"),
};

/** A misspelt option could change a verdict unnoticed, so it is the caller's error. */
export function validate(options: CheckOptions): void {
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(RULES, name)) {
      const near = closest(name, Object.keys(RULES));
      throw new TypeError(`there is no option '${name}'${near ? `; did you mean '${near}'?` : ""}`);
    }
    const [wanted, test] = RULES[name as keyof CheckOptions];
    if (value !== undefined && !test(value)) throw new TypeError(`option '${name}' must be ${wanted}`);
  }
}
