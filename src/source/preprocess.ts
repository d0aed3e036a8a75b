import type { Diagnostic } from "./diagnostic.ts";
import { DirectiveReader } from "./directives.ts";
import { type Environment, Expander, type Listener } from "./expand.ts";
import { Files } from "./files.ts";
import type { Host } from "./host.ts";
import { MAX_TOKENS } from "./limits.ts";
import { define } from "./macros.ts";
import { Reporter, Stop } from "./reporter.ts";
import { scan } from "./scan.ts";
import { type Edge, isSpaced, mergeEdges, needSpace } from "./spacing.ts";
import type { SourceFile } from "./span.ts";
import type { Token } from "./token.ts";

export * from "./limits.ts";

export interface PreprocessOptions {
  /** Each is `NAME`, `NAME=VALUE` or `F(x)=BODY`. */
  readonly defines?: readonly string[];
  readonly includeFolders?: readonly string[];
  /** Texts to preprocess after the main file, with its macros still defined. */
  readonly append?: readonly SourceFile[];
  /** Words that open a block of C, in which a header that cannot be found is left for the C compiler. */
  readonly cKeywords?: readonly string[];
  readonly listener?: Listener;
  /** Makes the language C++. It gives the built-in headers; the one named "" is read before the main file. */
  readonly cppHeader?: Environment["cppHeader"];
}

export interface Preprocessed {
  tokens: Token[];
  /** One list for each appended text. */
  appended: Token[][];
  /** Every file read from the host, the main one first. */
  files: SourceFile[];
  /** After an error the tokens may be incomplete, and are not worth parsing. */
  diagnostics: Diagnostic[];
}

/** A C preprocessor that behaves like `gcc -std=gnu99 -E -x c` without the host's macros. It never throws. */
export function preprocess(path: string, host: Host, options: PreprocessOptions = {}): Preprocessed {
  const { defines = [], includeFolders = [], append = [], listener, cppHeader } = options;
  const reporter: Reporter = new Reporter();
  const environment: Environment = { macros: new Map(), reporter, listener, cppHeader, counter: 0 };
  const files = new Files(host, includeFolders);
  const reader = new DirectiveReader(environment, files);
  reader.cKeywords = options.cKeywords ?? [];
  const outputs: Token[][] = [];
  try {
    const main = files.open(path);
    if (!("text" in main)) {
      const file = { path, text: "" };
      files.read.push(file);
      reporter.fatal(main.code, `cannot read '${path}': ${main.problem}`, { file, start: 0, end: 0 });
    }
    for (const definition of defines) defineFromOption(definition, environment);
    const prelude = cppHeader?.("");
    for (const file of [main, ...append]) {
      reader.enter(file);
      if (prelude && file === main) reader.enter(prelude);
      outputs.push(layOut(reader, environment));
    }
  } catch (error) {
    if (!(error instanceof Stop)) throw error;
  }
  const appended = append.map((_, index) => outputs[index + 1] ?? []);
  return { tokens: outputs[0] ?? [], appended, files: files.read, diagnostics: reporter.diagnostics };
}

function defineFromOption(definition: string, { macros, reporter, cppHeader }: Environment): void {
  const file = { path: "<-D>", text: definition.includes("=") ? definition.replace("=", " ") : `${definition} 1` };
  const { tokens, problem } = scan(file, cppHeader !== undefined);
  if (problem) reporter.error(problem.code, problem.message, problem.span);
  else if (/^\s*(=|$)/.test(definition) || tokens.length === 0) {
    reporter.error("bad-macro-definition", "expected NAME or NAME=VALUE after -D", { file, start: 0, end: 0 });
  } else define(macros, tokens, reporter);
}

/**
 * Expands all of the reader's text and breaks it into lines as GCC does. An expansion stays on the line of its macro's
 * name. Any other token returns to its own physical line, provided that a space or an expansion comes before it.
 */
function layOut(reader: DirectiveReader, environment: Environment): Token[] {
  const { reporter } = environment;
  const expander = new Expander(environment, reader);
  const tokens: Token[] = [];
  let edge: Edge | undefined;
  let line = 0;
  for (let item = expander.next(); item !== undefined; item = expander.next()) {
    if (typeof item === "string") {
      edge = mergeEdges(edge, item);
      continue;
    }
    const { kind, text, span } = item;
    if (kind === "unclosed") {
      reporter.error("unterminated-string", `this ${text[0]} is not closed on its line`, span);
      continue;
    }
    if (tokens.length >= MAX_TOKENS) {
      reporter.fatal(
        "expansion-too-large",
        `the text expands to more than ${MAX_TOKENS.toLocaleString("en")} tokens`,
        span,
      );
    }
    let startsLine = reader.freshLine !== undefined;
    line = reader.freshLine ?? line;
    if ((edge !== undefined || item.spaced) && reader.current!.line !== line) {
      startsLine = true;
      line = reader.current!.line;
    }
    const spaced = startsLine || isSpaced(edge, item) || (edge !== undefined && needSpace(tokens.at(-1)!, item));
    tokens.push({ kind, text, span, spaced, startsLine });
    edge = reader.freshLine = undefined;
  }
  return tokens;
}
