/** What the page hands to an engine, in a worker or on the server. */
import { isGiven, isValueOf, SETTING_NAMES, type Settings, withSettingPaths } from "../../../model/settings.ts";
import { normalise } from "../../../source/files.ts";
import type { Host } from "../../../source/host.ts";

export interface Source {
  readonly path: string;
  readonly text: string;
}

/** Each is the option of `weft check` with the same name. Shared links store them. */
export interface Options extends Settings {
  /** Files of more properties. */
  readonly props?: readonly string[];
  /** One more LTL property, or with `find` the formula that a run should satisfy. Empty for none. */
  readonly formula: string;
  readonly find: boolean;
  readonly fair: "none" | "weak" | "strong";
  readonly ignore: readonly ("assert" | "end")[];
  readonly reduce: boolean;
  readonly search: "auto" | "bfs" | "dfs";
  readonly time?: number;
  readonly depth?: number;
}

export interface Project {
  readonly main: string;
  /** These hide the files on disk that have the same paths. */
  readonly files: readonly Source[];
  readonly options: Options;
}

/** Takes what is valid from untrusted data, and defaults for the rest. */
export function optionsFrom(data: unknown = {}): Options {
  const given = Object(data) as Record<keyof Options, unknown>;
  const texts = (list: unknown): string[] =>
    Array.isArray(list) ? list.filter((item) => typeof item === "string") : [];
  const { time, depth } = given;
  const settings = SETTING_NAMES.filter((name) => isValueOf(name, given[name]) && isGiven(given[name] as string));
  const props = texts(given.props);
  return {
    ...Object.fromEntries(settings.map((name) => [name, given[name]])),
    props: props.length > 0 ? props : undefined,
    formula: typeof given.formula === "string" ? given.formula : "",
    find: given.find === true,
    fair: given.fair === "weak" || given.fair === "strong" ? given.fair : "none",
    ignore: texts(given.ignore).filter((kind) => kind === "assert" || kind === "end"),
    reduce: given.reduce !== false,
    search: given.search === "bfs" || given.search === "dfs" ? given.search : "auto",
    time: typeof time === "number" && time > 0 ? time : undefined,
    depth: typeof depth === "number" && Number.isInteger(depth) && depth > 0 ? depth : undefined,
  };
}

/** The options, with each path in them changed. */
export function withPaths(options: Options, change: (path: string) => string): Options {
  return { ...options, ...withSettingPaths(options, change), props: options.props?.map(change) };
}

/** Gives nothing if untrusted data is not a project. */
export function projectFrom(data: unknown): Project | undefined {
  const { main, files, options } = Object(data);
  const isSource = (file: Partial<Source> | null): boolean =>
    typeof file?.path === "string" && typeof file.text === "string";
  if (typeof main !== "string" || !Array.isArray(files) || !files.every(isSource)) return undefined;
  return {
    main: normalise(main),
    files: files.map(({ path, text }: Source) => ({ path: normalise(path), text: text.replace(/\r\n?/g, "\n") })),
    options: optionsFrom(options),
  };
}

export function formulasOf({ formula }: Options): string[] {
  return formula.trim() ? [formula] : [];
}

export function isFinding(options: Options): boolean {
  return options.find && formulasOf(options).length > 0;
}

export function overlaid(files: readonly Source[], beneath: Host): Host {
  const texts = new Map(files.map(({ path, text }) => [path, text]));
  return {
    readFile(path) {
      const text = texts.get(normalise(path));
      return text === undefined ? beneath.readFile(path) : new TextEncoder().encode(text);
    },
  };
}
