/** A position among tokens. */
import { joinSpans, type Span } from "../../../source/span.ts";
import { fail, LIMITS, unsupported } from "../problem.ts";
import type { Name } from "../syntax.ts";
import { KEYWORDS, type Token, VERILOG_KEYWORDS, wordsOf } from "./scan.ts";

/** What each word begins, wherever it stands. */
const REFUSED = new Map(
  Object.entries({
    "class new null": "a class",
    "interface modport virtual": "an interface",
    "program checker covergroup constraint nettype alias expect wait_order extern export chandle tagged dist": "",
    "randcase randsequence rand randc with accept_on reject_on sync_accept_on sync_reject_on #-# #=# ->>": "",
    "force release deassign trireg": "",
    primitive: "a user-defined primitive",
    "specify specparam": "a specify block",
    "strong0 strong1 pull0 pull1 weak0 weak1 highz0 highz1": "a drive strength",
    "nmos pmos cmos rnmos rpmos rcmos tran rtran tranif0 tranif1 rtranif0 rtranif1": "a switch primitive",
  }).flatMap(([words, what]) => [...wordsOf(words)].map((word) => [word, what || `'${word}'`] as const)),
);

export class Cursor {
  at = 0;
  private depth = 0;

  /** The last token must be the end. */
  constructor(private readonly tokens: readonly Token[]) {}

  get token(): Token {
    return this.tokens[this.at]!;
  }

  peek(ahead: number): Token {
    return this.tokens[Math.min(this.at + ahead, this.tokens.length - 1)]!;
  }

  next(): Token {
    const { token } = this;
    if (token.kind !== "end") this.at++;
    return token;
  }

  sees(...texts: string[]): boolean {
    return texts.includes(this.token.text);
  }

  /** Takes the token if it is one of these. */
  take<Text extends string>(...texts: Text[]): Text | undefined {
    return this.sees(...texts) ? (this.next().text as Text) : undefined;
  }

  expect(text: string): Token {
    return this.sees(text) ? this.next() : this.unexpected(`'${text}'`);
  }

  name(what = "a name"): Name {
    const { kind, text, span } = this.token;
    if (kind === "keyword" && !VERILOG_KEYWORDS.has(text) && /^[,;=)[]$/.test(this.peek(1).text))
      fail("syntax", `'${text}' is a keyword of SystemVerilog, so it cannot be ${what}`, span, "rename it");
    if (kind !== "name") this.unexpected(what);
    this.at++;
    return { name: KEYWORDS.has(text.slice(1)) ? text.replace("\\", "") : text, span };
  }

  unexpected(wanted: string): never {
    const { kind, text, span } = this.token;
    const refused = REFUSED.get(text);
    if (refused) unsupported(refused, span);
    fail("syntax", `expected ${wanted}, but found ${kind === "end" ? "the end" : `'${text.slice(0, 40)}'`}`, span);
  }

  /** From there to the last token that was taken. */
  since(start: Span): Span {
    return joinSpans(start, this.tokens[Math.max(this.at - 1, 0)]!.span);
  }

  /** One item or more, with commas between. */
  separated<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.take(",")) items.push(item());
    return items;
  }

  /** Items with commas between, up to and with the closer. */
  list<Item>(closer: string, item: () => Item): Item[] {
    const items = this.sees(closer) ? [] : this.separated(item);
    this.expect(closer);
    return items;
  }

  /** Items up to one of the closing keywords, which is not taken. */
  before<Item>(closers: readonly string[], item: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.sees(...closers)) {
      const { kind, text } = this.token;
      if (kind === "end" || (kind === "keyword" && text.startsWith("end"))) this.unexpected(`'${closers[0]}'`);
      items.push(item());
    }
    return items;
  }

  /** Items up to and with a closing keyword, which may repeat a name. */
  until<Item>(closer: string, item: () => Item): Item[] {
    const items = this.before([closer], item);
    this.next();
    this.label();
    return items;
  }

  /** The name after `begin` or `end`. */
  label(): string | undefined {
    return this.take(":") && this.name().name;
  }

  /** The name before a statement. */
  prefixLabel(): string | undefined {
    if (this.token.kind !== "name" || this.peek(1).text !== ":") return undefined;
    this.at += 2;
    return this.peek(-2).text;
  }

  bracketed<Item>(item: () => Item): Item {
    this.expect("(");
    return this.ended(item(), ")");
  }

  ended<Item>(item: Item, closer = ";"): Item {
    this.expect(closer);
    return item;
  }

  nested<Item>(item: () => Item): Item {
    if (++this.depth > LIMITS.nesting)
      fail("nesting-too-deep", `this is nested more than ${LIMITS.nesting} deep`, this.token.span);
    const result = item();
    this.depth--;
    return result;
  }

  /** How far ahead the token after a bracketed stretch is, given how far ahead its opener is. */
  beyond(ahead: number): number {
    let [at, open] = [ahead, 0];
    do {
      const { text } = this.peek(at++);
      open += Number(text === "(" || text === "[") - Number(text === ")" || text === "]");
    } while (open > 0 && this.peek(at).kind !== "end");
    return at;
  }

  /** How far ahead the token after any dimensions is. */
  beyondDimensions(ahead: number): number {
    let at = ahead;
    while (this.peek(at).text === "[") at = this.beyond(at);
    return at;
  }
}
