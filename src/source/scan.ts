import { MAX_TOKENS } from "./limits.ts";
import type { SourceFile, Span } from "./span.ts";
import type { Token } from "./token.ts";

/** A token before macro expansion. */
export interface RawToken {
  /** An `unclosed` token is a quote with no partner and the rest of its line: an error only if it reaches the output. */
  readonly kind: Token["kind"] | "unclosed";
  readonly text: string;
  readonly span: Span;
  readonly spaced: boolean;
  /** First on its logical line: continuation lines and line ends inside comments do not count. */
  readonly first: boolean;
  /** The physical line. */
  readonly line: number;
  /** It names a macro and was met inside that macro's expansion, so it is never expanded. */
  readonly frozen: boolean;
}

export interface Scanned {
  readonly tokens: readonly RawToken[];
  /** Why scanning ended early. */
  readonly problem?: { readonly code: string; readonly message: string; readonly span: Span };
}

const WORD = /[\w$]*/y;
const FOREIGN_LETTER = /[\p{L}\p{M}]/uy;
const PUNCTUATOR = /\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||##|::|[-+*/%&|^<>=!]=|[\ud800-\udbff][\udc00-\udfff]|[\s\S]/y;
/** What pasting from a web page or a slide leaves behind counts as space too. */
const RARE_SPACE = /[\s\u200b\u2060]/y;

const CPP_NUMBER = /\.?\d(?:[eEpP][-+]|'?\w|\.)*/y;
const RAW_STRING = /R"([^\s()\\]{0,16})\([\s\S]*?(?:\)\1"|$)/y;

/**
 * Splits a file into C's preprocessing tokens, dropping comments and joining continuation lines. With `cpp`, a number
 * takes in its point, exponent and separators, and there are raw strings.
 */
export function scan(file: SourceFile, cpp = false): Scanned {
  const { text, joins } = joinLines(file.text);
  const tokens: RawToken[] = [];
  let at = 0;
  let line = 1;
  let first = true;
  let spaced = true;
  let joinsPassed = 0;
  let shift = 0;
  const original = (offset: number): number => {
    while (joinsPassed < joins.length && joins[joinsPassed]!.at <= offset) shift += joins[joinsPassed++]!.length;
    return offset + shift;
  };

  while (at < text.length) {
    const code = text.charCodeAt(at);
    if (code === 32 || code === 9 || ((code > 126 || code < 32) && matches(RARE_SPACE, text, at))) {
      if (code === 10) {
        line++;
        first = true;
      }
      spaced = true;
      at++;
      continue;
    }
    if (code === 47 && text[at + 1] === "/") {
      at = endOfLine(text, at);
      continue;
    }
    if (code === 47 && text[at + 1] === "*") {
      const close = text.indexOf("*/", at + 2);
      if (close < 0) {
        const span = { file, start: original(at), end: original(at + 1) + 1 };
        return { tokens, problem: { code: "unterminated-comment", message: "this comment has no closing */", span } };
      }
      line += text.slice(at, close).split("\n").length - 1;
      at = close + 2;
      spaced = true;
      continue;
    }

    let kind: RawToken["kind"];
    let end = endOfWord(text, at);
    if (cpp && code <= 57 && matches(CPP_NUMBER, text, at)) {
      kind = "number";
      end = CPP_NUMBER.lastIndex;
    } else if (cpp && code === 82 && matches(RAW_STRING, text, at)) {
      end = RAW_STRING.lastIndex;
      kind = text[end - 1] === '"' ? "string" : "unclosed";
    } else if (end > at) kind = code >= 48 && code <= 57 ? "number" : "name";
    else if (code === 34 || code === 39) {
      end = endOfQuoted(text, at);
      kind = end < 0 ? "unclosed" : code === 34 ? "string" : "character";
      if (end < 0) end = endOfLine(text, at);
    } else {
      kind = "punctuator";
      matches(PUNCTUATOR, text, at);
      end = PUNCTUATOR.lastIndex;
    }
    const start = original(at);
    const startLine = line + joinsPassed;
    const span = { file, start, end: original(end - 1) + 1 };
    if (tokens.length === MAX_TOKENS) {
      const message = `the file has more than ${MAX_TOKENS.toLocaleString("en")} tokens`;
      return { tokens, problem: { code: "file-too-large", message, span } };
    }
    tokens.push({ kind, text: text.slice(at, end), span, spaced, first, line: startLine, frozen: false });
    first = spaced = false;
    at = end;
  }
  return { tokens };
}

/** The tokens' text, with one space wherever there was any. */
export function spell(tokens: readonly Pick<Token, "text" | "spaced">[]): string {
  return tokens.map((token, index) => (index > 0 && token.spaced ? ` ${token.text}` : token.text)).join("");
}

/** Removes each backslash and line end; `joins` says where in the result, and how much went. */
function joinLines(source: string): { text: string; joins: { at: number; length: number }[] } {
  const joins: { at: number; length: number }[] = [];
  let removed = 0;
  const text = source.replace(/\\[ \t\u00a0]*\n/g, (join: string, offset: number) => {
    joins.push({ at: offset - removed, length: join.length });
    removed += join.length;
    return "";
  });
  return { text, joins };
}

function matches(pattern: RegExp, text: string, at: number): boolean {
  pattern.lastIndex = at;
  return pattern.test(text);
}

function endOfLine(text: string, at: number): number {
  const end = text.indexOf("\n", at);
  return end < 0 ? text.length : end;
}

function endOfWord(text: string, start: number): number {
  for (let at = start; ; at = FOREIGN_LETTER.lastIndex) {
    matches(WORD, text, at);
    at = WORD.lastIndex;
    if (at === text.length || text.charCodeAt(at) < 128 || !matches(FOREIGN_LETTER, text, at)) return at;
  }
}

/** Just past the closing quote, or -1 if the line has none. */
function endOfQuoted(text: string, start: number): number {
  // Not C, but it passes through a C preprocessor, and Promela reads it as an apostrophe.
  if (text.startsWith("'''", start)) return start + 3;
  for (let at = start + 1; at < text.length && text[at] !== "\n"; at++) {
    if (text[at] === text[start]) return at + 1;
    if (text[at] === "\\" && text[at + 1] !== "\n") at++;
  }
  return -1;
}
