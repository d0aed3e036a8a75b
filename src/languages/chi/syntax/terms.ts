/** Parses expressions, formulas and types. */
import type { BinaryOperator } from "../program.ts";
import { Refusal } from "../refusal.ts";
import { type Cursor, RESERVED } from "./cursor.ts";
import type { Prefix, Term, TypeNode } from "./tree.ts";

/** Loosest first. `not` and the temporal prefixes stand between `until` and the comparisons. */
const LEVELS = [
  "=>",
  "or",
  "and",
  "until",
  "= /= < <= > >= in sub",
  "min max",
  "+ - ++ -- \\/",
  "* / div mod /\\",
  "^",
];

export const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  LEVELS.flatMap((operators, level) => operators.split(" ").map((operator) => [operator, level] as const)),
);
const COMPARISON = PRECEDENCE.get("=")!;
const POWER = PRECEDENCE.get("^")!;
const TO_THE_RIGHT = new Set(["=>", "until", "^"]);
const TEMPORAL = ["always", "eventually", "exists", "forall"];
const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r" };

export class TermParser {
  constructor(
    private readonly cursor: Cursor,
    private readonly isTemporal = false,
  ) {}

  /** Whether an expression can begin here. */
  get isAhead(): boolean {
    const { kind, text } = this.cursor.peek();
    return kind === "symbol" ? ["(", "[", "{", "-", "+"].includes(text) : kind !== "end";
  }

  readonly term = (): Term => this.above(0);

  private above(lowest: number): Term {
    const { cursor } = this;
    return cursor.nested(() => {
      const first = cursor.peek();
      let left = this.prefixed();
      for (;;) {
        const operator = cursor.peek().text as BinaryOperator | "until";
        const level = PRECEDENCE.get(operator) ?? -1;
        if (level < lowest || (operator === "until" && !this.isTemporal)) return left;
        cursor.deepen();
        cursor.next();
        const right = this.above(TO_THE_RIGHT.has(operator) ? level : level + 1);
        left = { kind: "binary", operator, left, right, span: cursor.from(first) };
      }
    });
  }

  private prefixed(): Term {
    const { cursor, isTemporal } = this;
    const first = cursor.peek();
    if (isTemporal && cursor.accept("within")) {
      const time = this.simple();
      return { kind: "within", time, operand: this.above(COMPARISON), span: cursor.from(first) };
    }
    const isLoose = cursor.is("not") || (isTemporal && cursor.is(...TEMPORAL));
    if (!isLoose && !cursor.is("-", "+", "sample")) return this.postfixed();
    const operator = cursor.next().text as Prefix;
    return { kind: "unary", operator, operand: this.above(isLoose ? COMPARISON : POWER), span: cursor.from(first) };
  }

  postfixed(): Term {
    const { cursor } = this;
    const first = cursor.peek();
    let term = first.kind === "word" && cursor.peek(1).text === "(" ? this.call() : this.simple();
    while (cursor.is("'", ".")) {
      cursor.deepen();
      if (cursor.next().text === "'") term = { kind: "unary", operator: "'", operand: term, span: cursor.from(first) };
      else term = { kind: "dot", of: term, index: this.simple(), span: cursor.from(first) };
    }
    return term;
  }

  private call(): Term {
    const { cursor } = this;
    const name = cursor.is("old", "min", "max") ? cursor.next() : cursor.name("an expression");
    cursor.next();
    const values = cursor.until(")", this.term);
    const span = cursor.from(name);
    const [left, right] = values;
    if (name.text === "old" && values.length === 1) return { kind: "unary", operator: "old", operand: left!, span };
    if ((name.text === "min" || name.text === "max") && values.length === 2)
      return { kind: "binary", operator: name.text, left: left!, right: right!, span };
    return { kind: "call", name, values, span };
  }

  private simple(): Term {
    const { cursor } = this;
    const { kind, text, span } = cursor.peek();
    const isName = kind === "word" && (!RESERVED.has(text) || cursor.is("true", "false", "time"));
    if (!isName && kind !== "number" && kind !== "string" && !cursor.is("(", "[", "{")) cursor.fail("an expression");
    cursor.next();
    if (isName) return { kind: "name", name: text, span };
    if (kind === "string") {
      const value = text.slice(1, -1).replace(/\\(.)/g, (_, letter: string) => ESCAPES[letter] ?? letter);
      return { kind, value, span };
    }
    if (kind === "number") {
      const [value, isReal] = [Number(text), /\D/.test(text)];
      if (isReal ? Number.isFinite(value) : Number.isSafeInteger(value)) return { kind, value, isReal, span };
      throw new Refusal("too-large", "this number is too large", span);
    }
    if (text === "[") return { kind: "list", elements: cursor.until("]", this.term), span: cursor.from({ span }) };
    if (text === "{") return { kind: "set", elements: cursor.until("}", this.term), span: cursor.from({ span }) };
    const elements = cursor.commas(this.term);
    cursor.expect(")");
    return elements.length === 1 ? elements[0]! : { kind: "tuple", elements, span: cursor.from({ span }) };
  }

  readonly type = (): TypeNode => this.cursor.nested(() => this.anyType());

  private anyType(): TypeNode {
    const { cursor } = this;
    const first = cursor.peek();
    if (first.kind === "number" || cursor.peek(cursor.width()).text === "*") {
      const length = this.simple();
      cursor.expect("*");
      return { kind: "vector", length, element: this.type(), span: cursor.from(first) };
    }
    if (cursor.accept("->")) return { kind: "distribution", element: this.type(), span: cursor.from(first) };
    if (cursor.is("[", "{")) {
      const kind = cursor.next().text === "[" ? "list" : "set";
      const element = this.type();
      cursor.expect(kind === "list" ? "]" : "}");
      return { kind, element, span: cursor.from(first) };
    }
    if (!cursor.accept("(")) return { kind: "named", name: cursor.name("a type").text, span: first.span };
    const fields = cursor.commas(this.type);
    cursor.expect(")");
    return fields.length === 1 ? fields[0]! : { kind: "tuple", fields, span: cursor.from(first) };
  }
}
