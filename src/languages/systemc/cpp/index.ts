/** The C++ front end: from source files to a program in the core language. */
import { type Diagnostic, hasErrors } from "../../../source/diagnostic.ts";
import { normalise } from "../../../source/files.ts";
import type { Host } from "../../../source/host.ts";
import { MAX_TOKENS, preprocess } from "../../../source/preprocess.ts";
import type { SourceFile, Span } from "../../../source/span.ts";
import { header } from "../library/headers.ts";
import { library } from "../library/index.ts";
import { checkProgram, ENTRY } from "./check/program.ts";
import { World } from "./check/world.ts";
import type { Program } from "./core.ts";
import { parseUnit, wordsOf } from "./parse/index.ts";
import type { Declaration } from "./parse/syntax.ts";
import { learn } from "./parse/vocabulary.ts";
import { Refusal } from "./refusal.ts";

export { loadParser } from "./parse/index.ts";
export { isBuiltIn } from "./refusal.ts";

export interface CppOptions {
  readonly defines?: readonly string[];
  readonly includeFolders?: readonly string[];
  /** A module's class, such as `cell<int>`. `main` then runs one by itself, with a signal or a clock on each port. */
  readonly top?: string;
}

export interface CppReading {
  /** Absent if there is an error. */
  readonly program?: Program;
  /** The user's files, the first path first. */
  readonly files: readonly SourceFile[];
  readonly diagnostics: readonly Diagnostic[];
}

const TOP_FILE = "<--top>";

/** Each path is a translation unit. `loadParser` must have finished. */
export function readCpp(paths: readonly string[], host: Host, options: CppOptions = {}): CppReading {
  const reading = readUnits(paths, host, options);
  const { top } = options;
  return top ? { ...reading, diagnostics: reading.diagnostics.map((each) => aboutOption(each, top)) } : reading;
}

/** The user has not written the text that makes the top module, so the option is shown in its place. */
function aboutOption(diagnostic: Diagnostic, top: string): Diagnostic {
  const option = { file: { path: TOP_FILE, text: top }, start: 0, end: top.length };
  const shown = <Item extends { readonly span?: Span }>(item: Item): Item =>
    item.span?.file.path === TOP_FILE ? { ...item, span: option } : item;
  return { ...shown(diagnostic), ...(diagnostic.notes && { notes: diagnostic.notes.map(shown) }) };
}

function readUnits(paths: readonly string[], host: Host, options: CppOptions): CppReading {
  const { defines, includeFolders, top } = options;
  const units = paths.map((path) => preprocess(path, host, { defines, includeFolders, cppHeader: header }));
  const named = units.flatMap((unit) => unit.files.map((file) => [normalise(file.path), file] as const));
  const files = [...new Map(named).values()];
  const diagnostics = units.flatMap((unit) => unit.diagnostics);
  if (hasErrors(diagnostics)) return { files, diagnostics };
  const span = { file: files[0]!, start: 0, end: 0 };
  const entry = (declares: (text: string) => boolean): Declaration[] => {
    const file = entryFile(declares, top, paths[0]!);
    // It is read as the end of the first unit, so that `top` may be named as it is there.
    const known = units.reduce((words, { tokens }) => (top ? learn(tokens, words) : words), library().vocabulary);
    return parseUnit(wordsOf(file), known, 1, 2 * MAX_TOKENS);
  };
  try {
    const parsed = units.map(({ tokens }, at) => parseUnit(tokens, library().vocabulary, at + 1));
    const words = new Set(units.flatMap(({ tokens }) => tokens.map(({ text }) => text)));
    const result = checkProgram(parsed, entry, new World(library(), words), span);
    return Array.isArray(result)
      ? { files, diagnostics: [...diagnostics, ...result] }
      : { program: result, files, diagnostics };
  } catch (error) {
    if (error instanceof Refusal) return { files, diagnostics: [...diagnostics, error.diagnostic] };
    if (!(error instanceof RangeError && /stack/i.test(error.message))) throw error;
    const message = "the program is nested too deeply to be read";
    return { files, diagnostics: [{ severity: "error", code: "nesting-too-deep", message, span }] };
  }
}

/** The text that starts the program. */
function entryFile(declares: (text: string) => boolean, top: string | undefined, path: string): SourceFile {
  if (top) {
    const name = JSON.stringify(/(\w+)\s*(<.*)?$/s.exec(top)?.[1] ?? top);
    return { path: TOP_FILE, text: `void ${ENTRY}() {\n${top} top(${name});\nsc_core::__run_alone(top); }` };
  }
  const calls = { sc_main: "sc_main(1, list)", main: "__c::__call_main(main, list)" };
  const [, call] = Object.entries(calls).find(([name]) => declares(name)) ?? [];
  const start = `char name[] = ${JSON.stringify(path)}; char* list[] = {name, nullptr};`;
  return { path: "<built-in start>", text: call ? `void ${ENTRY}() { ${start} ${call}; }` : "" };
}
