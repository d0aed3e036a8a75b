/** The tokens of a file of terms, and a place in them. */
import { MAX_TOKENS } from "../../source/limits.ts";
import type { SourceFile, Span } from "../../source/span.ts";
import { keywordsOf, type Notation } from "../notation.ts";
import { fail } from "../problem.ts";

const MAX_DEPTH = 500;
const SPACE = /\s+|\/\/.*|\/\*[\s\S]*?\*\//y;
const PATTERNS = [
  ["number", /(?:\d[\d_]*)?'[sS]?[bodhBODH]\s*[\w?]+|'[01xXzZ]|\d\w*/y],
  ["name", /[\p{L}_][\p{L}\p{N}_$]*(?:\.[\p{L}_][\p{L}\p{N}_$]*)*/uy],
  ["string", /"[^"\n]*"/y],
  ["sign", /\|\|_(?!\w)|[=!]==|<<<|>>>|\[\s*\]|[:=!<>]=|&&|\|\||<<|>>|->|\.\.|[-+*/%&|^~!<>=?:;,(){}@']/y],
] as const;

export interface Token {
  readonly kind: "number" | "name" | "string" | "sign" | "end";
  readonly text: string;
  readonly span: Span;
}

function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0];
}

function tokenAt(file: SourceFile, start: number, keywords: ReadonlySet<string>): Token {
  const spanOf = (length: number): Span => ({ file, start, end: start + length });
  if (file.text.startsWith("/*", start)) fail("syntax", "this comment is never closed", spanOf(2));
  for (const [kind, pattern] of PATTERNS) {
    const text = matchAt(pattern, file.text, start);
    if (text === undefined) continue;
    return { kind: keywords.has(text) ? "sign" : kind, text: text[0] === "[" ? "[]" : text, span: spanOf(text.length) };
  }
  const character = String.fromCodePoint(file.text.codePointAt(start)!);
  return fail("syntax", `'${character}' has no meaning in a term`, spanOf(character.length));
}

export class Cursor {
  at = 0;
  private depth = 0;
  private readonly tokens: Token[] = [];

  constructor(
    { file, start, end }: Span,
    readonly notation: Notation,
  ) {
    const keywords = keywordsOf(notation);
    for (let at = start; at < end; ) {
      const space = matchAt(SPACE, file.text, at);
      if (!space) this.tokens.push(tokenAt(file, at, keywords));
      at = space ? at + space.length : this.tokens.at(-1)!.span.end;
      if (this.tokens.length > MAX_TOKENS)
        fail("file-too-large", `a file may have up to ${MAX_TOKENS} tokens`, this.tokens.at(-1)!.span);
    }
    const last = this.tokens.at(-1)?.span.end ?? start;
    this.tokens.push({ kind: "end", text: "", span: { file, start: last, end: last } });
  }

  get token(): Token {
    return this.tokens[this.at]!;
  }

  get following(): string | undefined {
    return this.tokens[this.at + 1]?.text;
  }

  take(): Token {
    return this.tokens[this.at++]!;
  }

  accept(text: string): boolean {
    if (this.token.text !== text) return false;
    this.at++;
    return true;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.unexpected(`'${text}'`);
  }

  name(what: string): Token {
    return this.token.kind === "name" ? this.take() : this.unexpected(what);
  }

  /** Items with commas between. */
  list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(",")) items.push(item());
    return items;
  }

  within<Result>(open: string, close: string, inside: () => Result): Result {
    this.expect(open);
    const result = inside();
    this.expect(close);
    return result;
  }

  /** Counts the levels that `inside` goes down. */
  nested<Result>(inside: () => Result): Result {
    const before = this.depth;
    this.deepen();
    const result = inside();
    this.depth = before;
    return result;
  }

  deepen(): void {
    if (++this.depth > MAX_DEPTH)
      fail("nesting-too-deep", `terms and expressions may nest ${MAX_DEPTH} levels deep`, this.token.span);
  }

  /** From there to the end of the last token taken. */
  since({ file, start }: Span): Span {
    return { file, start, end: this.tokens[this.at - 1]!.span.end };
  }

  unexpected(wanted: string, suggestion?: string): never {
    const { kind, text, span } = this.token;
    return fail(
      "syntax",
      `expected ${wanted}, but ${kind === "end" ? "the text ends" : `found '${text}'`}`,
      span,
      suggestion,
    );
  }
}
