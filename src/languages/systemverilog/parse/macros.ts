/** Text macros (IEEE 1800 §22.5): their definitions, arguments and substitution. */
import type { Span } from "../../../source/span.ts";
import { fail } from "../problem.ts";
import { matchAt, NAME, SPACE, STRING } from "./scan.ts";

export interface Macro {
  readonly formals?: readonly { readonly name: string; readonly standard?: string }[];
  readonly body: string;
  readonly span: Span;
}

/** A text, and how far it has been read. */
export interface Reading {
  readonly text: string;
  at: number;
}

/** Reads what follows the name in a `define`. */
export function readMacro(input: Reading, span: Span): Macro {
  const line = { text: restOfLine(input), at: 0 };
  if (!line.text.startsWith("(")) return { body: line.text.trim(), span };
  const texts = readArguments(line, span);
  const formals = (texts.length === 1 && texts[0] === "" ? [] : texts).map((text) => {
    const [, name, standard] = /^([a-zA-Z_][\w$]*)\s*(?:=([\s\S]*))?$/.exec(text) ?? [];
    return name ? { name, standard } : fail("bad-macro", `'${text}' is not a name for a macro's argument`, span);
  });
  return { formals, body: line.text.slice(line.at).trim(), span };
}

const PIECE = /\\[ \t]*\n|\/\/.*|\/\*[\s\S]*?\*\/|`\\`"|`"|"(?:[^"\\\n]|\\[\s\S])*"|./y;

/** Without comments, and with the lines that a backslash joins to it. */
export function restOfLine(input: Reading): string {
  let line = "";
  for (let piece = matchAt(PIECE, input.text, input.at); piece; piece = matchAt(PIECE, input.text, input.at)) {
    input.at += piece.length;
    const continues = piece.startsWith("//") && piece.trimEnd().endsWith("\\");
    if (continues) input.at++;
    line += continues || /^\\\s/.test(piece) ? "\n" : /^\/[/*]/.test(piece) ? " " : piece;
  }
  return line;
}

/** Reads a bracketed list, from its opening bracket on. */
export function readArguments(input: Reading, span: Span): string[] {
  const { text } = input;
  const found = [""];
  let depth = 1;
  for (input.at++; input.at < text.length; ) {
    const space = matchAt(SPACE, text, input.at);
    const piece = space ?? matchAt(STRING, text, input.at) ?? text[input.at]!;
    input.at += piece.length;
    if ("([{".includes(piece)) depth++;
    if (")]}".includes(piece) && --depth === 0) return found.map((each) => each.trim());
    if (piece === "," && depth === 1) found.push("");
    else found[found.length - 1] += space ? " " : piece;
  }
  fail("bad-macro", "the arguments of this macro have no closing bracket", span);
}

const REPLACED = new RegExp(`\`\`|\`\\\\\`"|\`"|${STRING.source}|[\`$]?${NAME.source}|\\d\\w*`, "g");
const QUOTES = new Map(Object.entries({ "``": "", '`\\`"': '\\"', '`"': '"' }));

export function substitute(name: string, { formals = [], body }: Macro, given: readonly string[], span: Span): string {
  if (given.length > Math.max(formals.length, given[0] ? 0 : 1))
    fail("bad-macro", `\`${name} takes ${formals.length} arguments, but has ${given.length}`, span);
  const values = new Map(
    formals.map((formal, index) => [
      formal.name,
      given[index] ||
        (formal.standard ?? given[index] ?? fail("bad-macro", `\`${name} needs a value for '${formal.name}'`, span)),
    ]),
  );
  return body.replace(REPLACED, (piece) => {
    const called = piece.startsWith("`") ? values.get(piece.slice(1)) : undefined;
    return QUOTES.get(piece) ?? values.get(piece) ?? (called ? `\`${called}` : piece);
  });
}
