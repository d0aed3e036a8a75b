import { joinSpans, type Span } from "../../../source/span.ts";
import { Refusal } from "../refusal.ts";
import type { Token } from "./lex.ts";
import type { Name } from "./tree.ts";

export const MAX_DEPTH = 300;

export const RESERVED = new Set(
  `var val cont alg chan mode init skip deadlock delay ret eqn inv or and not in sub min max div mod sample old
  true false time model proc func const`.split(/\s+/),
);

const CLOSERS = new Map(Object.entries({ "(": ")", "[": "]", "{": "}", "|[": "]|" }));

/** What people write who know other languages, and what Chi has for it. */
const INSTEAD = new Map(
  Object.entries({
    "]|": "if this closes a '[', put a blank between ']' and '|'",
    "=": "Chi compares with '=' and '/=', and assigns with ':='",
  }),
);

/** A place in a list of tokens. */
export class Cursor {
  private at = 0;
  private depth = 0;
  /** For each opening bracket, where its closing one is. */
  private readonly closers = new Map<number, number>();

  constructor(private readonly tokens: readonly Token[]) {
    const open: number[] = [];
    for (const [index, { text }] of tokens.entries()) {
      if (CLOSERS.has(text)) open.push(index);
      else if (open.length > 0 && CLOSERS.get(tokens[open.at(-1)!]!.text) === text)
        this.closers.set(open.pop()!, index);
    }
  }

  peek(ahead = 0): Token {
    return this.tokens[this.at + ahead] ?? this.tokens.at(-1)!;
  }

  /** How many tokens the one so far ahead spans: more than one if it opens a bracket. */
  width(ahead = 0): number {
    const at = this.at + ahead;
    return (this.closers.get(at) ?? at) - at + 1;
  }

  get isAtEnd(): boolean {
    return this.peek().kind === "end";
  }

  is(...texts: readonly string[]): boolean {
    return texts.includes(this.peek().text);
  }

  next(): Token {
    return this.isAtEnd ? this.peek() : this.tokens[this.at++]!;
  }

  accept(text: string): boolean {
    if (!this.is(text)) return false;
    this.at++;
    return true;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.fail(`'${text}'`);
  }

  name(what = "a name"): Name {
    const { kind, text } = this.peek();
    if (kind !== "word" || RESERVED.has(text)) this.fail(what);
    return { text, span: this.next().span };
  }

  /** One or more, between commas. */
  commas<Each>(read: () => Each): Each[] {
    const list = [read()];
    while (this.accept(",")) list.push(read());
    return list;
  }

  /** Zero or more, and then the closing bracket. */
  until<Each>(closer: string, read: () => Each): Each[] {
    const list = this.is(closer) ? [] : this.commas(read);
    this.expect(closer);
    return list;
  }

  /** From the start of that to the last token that was read. */
  from({ span }: { readonly span: Span }): Span {
    return joinSpans(span, this.tokens[this.at - 1]!.span);
  }

  nested<Result>(read: () => Result): Result {
    const { depth } = this;
    this.deepen();
    const result = read();
    this.depth = depth;
    return result;
  }

  /** Counts one more level, until the enclosing `nested` ends. */
  deepen(): void {
    if (++this.depth > MAX_DEPTH)
      throw new Refusal("too-deep", `this is nested more than ${MAX_DEPTH} levels deep`, this.peek().span);
  }

  fail(expected: string): never {
    const { kind, text, span } = this.peek();
    const found = kind === "end" ? "the end" : `'${text.slice(0, 40)}'`;
    throw new Refusal("syntax", `expected ${expected}, but found ${found}`, span, INSTEAD.get(text));
  }
}
