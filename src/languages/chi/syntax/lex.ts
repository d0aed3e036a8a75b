import { MAX_TOKENS } from "../../../source/limits.ts";
import type { SourceFile, Span } from "../../../source/span.ts";
import { Refusal } from "../refusal.ts";

export interface Token {
  readonly kind: "word" | "number" | "string" | "symbol" | "end";
  readonly text: string;
  readonly span: Span;
}

/** The tokens of the program, and apart from them those of its `//@` comments. Each list closes with an `end`. */
export interface Lexed {
  readonly code: readonly Token[];
  readonly annotations: readonly Token[];
}

const PAIRS = "|[ ]| || :: := == && -> *> ~> => /= <= >= ++ -- \\/ /\\ /$ $/ !! ?? ..".split(" ");
const SYMBOL = new RegExp(
  [...PAIRS, ..."-+*/^=<>()[]{}|;:,.!?#'"].map((text) => text.replace(/./g, "\\$&")).join("|"),
  "y",
);
const PATTERNS = [
  ["word", /[\p{L}_][\p{L}\p{N}_]*/uy],
  ["number", /\d+(\.\d+|\.(?![.\w]))?([eE][-+]?\d+)?/y],
  ["string", /"[^"\\\n]*(\\.[^"\\\n]*)*"/y],
  ["symbol", SYMBOL],
] as const;
const SYNONYMS = new Map(Object.entries({ "==": "=", "&&": "and" }));
/** After a dot, `1.2` is two indices. */
const INDEX = [["number", /\d+/y], ...PATTERNS] as const;

export function lex(file: SourceFile): Lexed {
  const { text } = file;
  const [code, annotations]: [Token[], Token[]] = [[], []];
  let tokens = code;
  for (let at = 0; at < text.length; ) {
    if (text[at] === "\n") tokens = code;
    if (/\s/.test(text[at]!)) at++;
    else if (text.startsWith("//@", at) && tokens === code) [tokens, at] = [annotations, at + 3];
    else if (text.startsWith("//", at)) at = text.indexOf("\n", at) >>> 0;
    else {
      const token = tokenAt(file, at, tokens.at(-1)?.text === ".");
      if (tokens.push(token) > MAX_TOKENS) throw new Refusal("too-large", "the file has too many tokens", token.span);
      at = token.span.end;
    }
  }
  for (const list of [code, annotations]) {
    const end = list.at(-1)?.span.end ?? 0;
    list.push({ kind: "end", text: "", span: { file, start: end, end } });
  }
  return { code, annotations };
}

function tokenAt(file: SourceFile, start: number, isIndex: boolean): Token {
  for (const [kind, pattern] of isIndex ? INDEX : PATTERNS) {
    pattern.lastIndex = start;
    const text = pattern.exec(file.text)?.[0];
    if (text) return { kind, text: SYNONYMS.get(text) ?? text, span: { file, start, end: start + text.length } };
  }
  const character = String.fromCodePoint(file.text.codePointAt(start)!);
  const span = { file, start, end: start + character.length };
  if (character === '"') throw new Refusal("syntax", "this string does not end on its line", span);
  throw new Refusal("syntax", `the character '${character}' has no meaning in Chi`, span);
}

/** Classic Chi has a scope outside comments and strings. Chi 3 has none, and closes its definitions with `end`. */
export function isChi3({ text }: SourceFile): boolean {
  const bare = text.replace(/"[^"\n]*"|\/\/[^\n]*|^[ \t]*#[^\n]*/gm, "");
  return !bare.includes("|[") && /\bend\b/.test(bare);
}
