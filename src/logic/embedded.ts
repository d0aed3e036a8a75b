/** Formulas of LTL among the tokens of a language whose expressions are their atoms. Precedence is that of Promela. */
import type { Span } from "../source/span.ts";
import type { Formula } from "./formula.ts";

interface Token {
  readonly kind: string;
  readonly text: string;
  readonly span: Span;
}

/** Its methods throw the language's own errors. */
export interface Tokens {
  readonly token: Token;
  peek(ahead: number): Token;
  next(): Token;
  take(text: string): unknown;
  expect(text: string): Token;
  unexpected(wanted: string): never;
  nested<Item>(item: () => Item): Item;
  bracketed<Item>(item: () => Item): Item;
  /** How far ahead the token after a bracketed stretch is, given how far ahead its opener is. */
  beyond(ahead: number): number;
  since(start: Span): Span;
}

export interface Requirement<Atom> {
  readonly name?: string;
  readonly formula: Formula<Atom>;
  readonly span: Span;
}

type Prefix = "not" | "always" | "eventually" | "next";
type Infix = "implies" | "equivalent" | "or" | "and" | "until" | "weakUntil" | "release";

const PREFIXES = new Map<string, Prefix>([
  ["[]", "always"],
  ["always", "always"],
  ["<>", "eventually"],
  ["eventually", "eventually"],
  ["X", "next"],
  ["!", "not"],
]);

/** Loosest first. */
const LEVELS: Record<string, Infix>[] = [
  { "->": "implies", implies: "implies", "<->": "equivalent", equivalent: "equivalent" },
  { "||": "or" },
  { "&&": "and" },
  { U: "until", until: "until", W: "weakUntil", weakuntil: "weakUntil", V: "release", release: "release" },
];
const INFIXES = new Map(
  LEVELS.flatMap((kinds, level) => Object.entries(kinds).map(([text, kind]) => [text, { kind, level }])),
);

export class FormulaParser<Atom> {
  /** `atom` reads an expression without `&&` and `||` outside brackets; `name` reads the name of a block. */
  constructor(
    private readonly tokens: Tokens,
    private readonly atom: () => Atom,
    private readonly name: () => string,
  ) {}

  /** `ltl NAME { ... }` blocks, to the end of the text. */
  blocks(): Requirement<Atom>[] {
    const { tokens } = this;
    const requirements: Requirement<Atom>[] = [];
    while (tokens.token.kind !== "end") {
      const { span } = tokens.expect("ltl");
      const name = tokens.token.text === "{" ? undefined : this.name();
      tokens.expect("{");
      requirements.push({ name, formula: this.formula(0), span });
      tokens.take(";");
      tokens.expect("}");
      tokens.take(";");
    }
    return requirements;
  }

  /** One formula that is the whole text. */
  bare(): Requirement<Atom> {
    const { tokens } = this;
    const { span } = tokens.token;
    const formula = this.formula(0);
    return tokens.token.kind === "end" ? { formula, span: tokens.since(span) } : tokens.unexpected("an operator");
  }

  private formula(loosest: number): Formula<Atom> {
    let left = this.operand();
    for (;;) {
      const { kind, level = -1 } = INFIXES.get(this.tokens.token.text) ?? {};
      if (!kind || level < loosest) return left;
      this.tokens.next();
      const right = this.formula(level + 1);
      left = kind === "and" || kind === "or" ? { kind, operands: [left, right] } : { kind, left, right };
    }
  }

  private operand(): Formula<Atom> {
    const { tokens } = this;
    return tokens.nested((): Formula<Atom> => {
      const [{ text }, prefix] = [tokens.token, this.prefixAt(0)];
      for (let taken = 0; taken < (prefix?.length ?? 0); taken++) tokens.next();
      if (prefix) return { kind: prefix.kind, operand: this.operand() };
      if ((text === "true" || text === "false") && tokens.take(text)) return { kind: text };
      if (text === "(" && this.opensFormula()) return tokens.bracketed(() => this.formula(0));
      return { kind: "atom", atom: this.atom() };
    });
  }

  /** `[]` and `<>` may be two tokens each. */
  private prefixAt(ahead: number): { kind: Prefix; length: number } | undefined {
    const { text } = this.tokens.peek(ahead);
    const isPair = ["[ ]", "< >"].includes(`${text} ${this.tokens.peek(ahead + 1).text}`);
    const kind = PREFIXES.get(isPair ? text + this.tokens.peek(ahead + 1).text : text);
    return kind && { kind, length: isPair ? 2 : 1 };
  }

  /** Whether the brackets that open here hold something that no expression can. */
  private opensFormula(): boolean {
    for (let ahead = this.tokens.beyond(0) - 1; ahead > 0; ahead--) {
      const { text } = this.tokens.peek(ahead);
      if (text === "!" || text === "&&" || text === "||" || this.tokens.peek(ahead - 1).text === ".") continue;
      if (INFIXES.has(text) || this.prefixAt(ahead) || text === "true" || text === "false") return true;
    }
    return false;
  }
}
