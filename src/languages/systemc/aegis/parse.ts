/** Reads properties in Aegis FDL: `name: (T, conditions) => (T+1, assertions)`. */
import type { SourceFile, Span } from "../../../source/span.ts";
import { Refusal } from "../machine/faults.ts";

export type Expression = { readonly span: Span } & (
  | { readonly kind: "number"; readonly text: string }
  /** `tick` counts from T. */
  | { readonly kind: "element"; readonly path: readonly Part[]; readonly tick: number }
  | { readonly kind: "unary"; readonly operator: string; readonly operand: Expression }
  | { readonly kind: "binary"; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | { readonly kind: "choice"; readonly test: Expression; readonly yes: Expression; readonly no: Expression }
);

/** A name, or an index. */
export interface Part {
  readonly key: string | number;
  readonly span: Span;
}

export interface Side {
  readonly expressions: readonly Expression[];
  /** The latest tick that it speaks of. */
  readonly last: number;
}

export interface Rule {
  readonly name?: string;
  readonly span: Span;
  readonly condition: Side;
  readonly assertion: Side;
}

const MAX_TICKS = 256;
const MAX_NESTING = 200;
const MAX_WORDS = 4000;
const TOKEN =
  /\s+|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|([\p{L}_][\p{L}\p{N}_]*(?:::[\p{L}\p{N}_]+)*|\d[\w']*|=>|[<>=!]=|&&|\|\||<<|>>|\S)/gu;
const LEVELS = ["||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %"].map((row) => row.split(" "));
const isName = (text: string): boolean => /^[\p{L}_]/u.test(text);

/** Throws a `Refusal`. */
export function parseFdl(file: SourceFile): Rule[] {
  return new Parser(file).rules();
}

interface Token {
  readonly text: string;
  readonly span: Span;
}

class Parser {
  private readonly tokens: Token[] = [];
  private at = 0;
  private nesting = 0;
  /** Where the property began, the tick of the side, and the latest one in it so far. */
  private start = 0;
  private tick = 0;
  private last = 0;

  constructor(private readonly file: SourceFile) {
    for (const { 0: whole, 1: text, index: start } of file.text.matchAll(TOKEN)) {
      const span = { file, start, end: start + whole.length };
      if (text) this.tokens.push({ text, span });
      else if (whole.startsWith("/*") && !whole.slice(2).endsWith("*/"))
        throw new Refusal("syntax", "this comment never ends", { ...span, end: start + 2 });
    }
    const end = this.tokens.at(-1)?.span.end ?? 0;
    this.tokens.push({ text: "", span: { file, start: end, end } });
  }

  rules(): Rule[] {
    const rules: Rule[] = [];
    while (this.next.text !== "") {
      rules.push(this.rule());
      this.take(";");
    }
    return rules;
  }

  private get next(): Token {
    return this.tokens[this.at]!;
  }

  private rule(): Rule {
    this.start = this.at;
    const name = isName(this.next.text) ? this.tokens[this.at++]!.text : undefined;
    if (name !== undefined) this.expect(":");
    const condition = this.side(true);
    this.expect("=>");
    const assertion = this.side(false);
    return { name, condition, assertion, span: this.since(this.start) };
  }

  private side(isCondition: boolean): Side {
    this.expect("(");
    const first = this.at;
    this.tick = this.time();
    this.last = this.tick;
    if (isCondition && this.tick > 0) {
      const hint = "an element may have a later time, as in x(T+1)";
      throw new Refusal("syntax", "a condition begins at T", this.since(first), hint);
    }
    this.expect(",");
    const expressions = [this.expression()];
    while (this.take(",")) expressions.push(this.expression());
    this.expect(")", "',' or ')'");
    return { expressions, last: this.last };
  }

  private time(): number {
    this.expect("T", "a time, such as T or T+1");
    if (this.next.text === "-")
      throw new Refusal("syntax", "no time lies before T", this.next.span, "let the earliest tick be T");
    if (!this.take("+")) return 0;
    const { span } = this.next;
    const ticks = this.count();
    if (ticks > MAX_TICKS) throw new Refusal("too-large", `a property may span at most ${MAX_TICKS} ticks`, span);
    return ticks;
  }

  private count(): number {
    return /^\d+$/.test(this.next.text) ? Number(this.tokens[this.at++]!.text) : this.unexpected("a decimal number");
  }

  private expression(): Expression {
    const first = this.at;
    const test = this.level(0);
    if (!this.take("?")) return test;
    const yes = this.nested(() => this.expression());
    this.expect(":");
    const no = this.nested(() => this.expression());
    return { kind: "choice", test, yes, no, span: this.since(first) };
  }

  /** By precedence climbing: operators of this level and tighter ones. */
  private level(lowest: number): Expression {
    const first = this.at;
    let left = this.nested(() => this.unary());
    for (;;) {
      const operator = this.next.text;
      const level = LEVELS.findIndex((each) => each.includes(operator));
      if (level < lowest) return left;
      this.at++;
      const right = this.level(level + 1);
      left = { kind: "binary", operator, left, right, span: this.since(first) };
    }
  }

  private unary(): Expression {
    const first = this.at;
    const { text, span } = this.next;
    if (isName(text)) return this.element();
    if (!/^(\d.*|[-+!~(])$/.test(text)) this.unexpected("a name, a number or '('");
    this.at++;
    if (/^\d/.test(text)) return { kind: "number", text, span };
    if (text !== "(") {
      const operand = this.nested(() => this.unary());
      return { kind: "unary", operator: text, operand, span: this.since(first) };
    }
    const inner = this.expression();
    this.expect(")");
    return inner;
  }

  private element(): Expression {
    const first = this.at;
    const path: Part[] = [this.name()];
    while (this.next.text === "." || this.next.text === "[") {
      if (this.take(".")) path.push(this.name());
      else {
        const { span } = this.tokens[++this.at]!;
        path.push({ key: this.count(), span });
        this.expect("]");
      }
    }
    let { tick } = this;
    if (this.take("(")) {
      tick = this.time();
      this.expect(")");
    }
    this.last = Math.max(this.last, tick);
    return { kind: "element", path, tick, span: this.since(first) };
  }

  private name(): Part {
    const { text, span } = this.next;
    if (!isName(text)) this.unexpected("a name");
    this.at++;
    return { key: text, span };
  }

  private nested(read: () => Expression): Expression {
    if (++this.nesting > MAX_NESTING)
      throw new Refusal("nesting-too-deep", `expressions may nest ${MAX_NESTING} deep`, this.next.span);
    if (this.at - this.start > MAX_WORDS)
      throw new Refusal("too-large", `a property may have at most ${MAX_WORDS} words`, this.next.span);
    const expression = read();
    this.nesting--;
    return expression;
  }

  private take(text: string): boolean {
    const isThere = this.next.text === text;
    if (isThere) this.at++;
    return isThere;
  }

  private expect(text: string, wanted = `'${text}'`): void {
    if (!this.take(text)) this.unexpected(wanted);
  }

  private unexpected(wanted: string): never {
    const { text, span } = this.next;
    const found = text === "" ? "the end of the file" : `'${text.slice(0, 40)}'`;
    throw new Refusal("syntax", `expected ${wanted}, not ${found}`, span, text === "=" ? "'==' compares" : undefined);
  }

  private since(first: number): Span {
    return { file: this.file, start: this.tokens[first]!.span.start, end: this.tokens[this.at - 1]!.span.end };
  }
}
