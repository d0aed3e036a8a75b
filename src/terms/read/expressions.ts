/** The integer expressions of SystemVerilog and C++. */
import { binary, constant, type Expression, LARGEST, load, type Operator, type Variable } from "../expression.ts";
import { fail } from "../problem.ts";
import type { Cursor, Token } from "./cursor.ts";

const LEVELS = ["||", "&&", "|", "^", "&", "== != === !==", "< <= > >=", "<< >> <<< >>>", "+ -", "* / %"];
const STRENGTHS = new Map(LEVELS.flatMap((texts, level) => texts.split(" ").map((text) => [text, level])));
const RING: readonly Operator[] = ["+", "-", "*", "<<", "&", "|", "^"];
const RADIXES: Record<string, string> = { b: "0b", o: "0o", d: "", h: "0x" };

export class ExpressionParser {
  constructor(
    private readonly cursor: Cursor,
    private readonly variableFor: (name: Token) => Variable,
  ) {}

  /** Outside brackets, it ends at a sign that can join terms. */
  expression(isBare = false): Expression {
    const { cursor } = this;
    return cursor.nested(() => {
      const condition = this.joined(0, isBare);
      if (!cursor.accept("?")) return condition;
      const left = this.expression();
      cursor.expect(":");
      return { kind: "?", condition, left, right: this.expression(isBare) };
    });
  }

  bracketed(): Expression {
    return this.cursor.within("(", ")", () => this.expression());
  }

  private joined(weakest: number, isBare: boolean): Expression {
    const { cursor } = this;
    let left = this.operand();
    for (;;) {
      const { text } = cursor.token;
      const strength = STRENGTHS.get(text) ?? -1;
      if (strength < weakest || (isBare && Object.hasOwn(cursor.notation.levels[0]!, text))) return left;
      cursor.take();
      cursor.deepen();
      const right = this.joined(strength + 1, isBare);
      if (text === "!==") left = { kind: "!", operand: binary("===", left, right) };
      else left = binary((text === "<<<" || text === ">>>" ? text.slice(1) : text) as Operator, left, right);
    }
  }

  private operand(): Expression {
    const { cursor } = this;
    const { kind, text } = cursor.token;
    const inner = (): Expression => cursor.nested(() => this.operand());
    if (kind === "number") return constant(this.number(cursor.take()));
    if (text === "(") return this.bracketed();
    if (text === "int" && cursor.following === (cursor.notation.expressions === "C++" ? "(" : "'")) {
      cursor.take();
      cursor.accept("'");
      return wrapping(this.bracketed());
    }
    if (kind === "name") return load(this.variableFor(cursor.take()));
    if (cursor.accept("true") || cursor.accept("false")) return constant(Number(text === "true"));
    if (cursor.accept("!")) return { kind: "!", operand: inner() };
    if (cursor.accept("~")) return binary("^", inner(), constant(-1));
    if (cursor.accept("+")) return inner();
    if (!cursor.accept("-")) return cursor.unexpected("an expression");
    const operand = inner();
    if (operand.kind === "constant" && operand.value !== undefined && operand.value >= 0)
      return constant(0 - operand.value);
    return binary("-", constant(0), operand);
  }

  /** Undefined if it has an x or a z. */
  private number({ text, span }: Token): number | undefined {
    const plain = text.replace(/[\s_]/g, "").toLowerCase();
    const isCpp = this.cursor.notation.expressions === "C++";
    const [, size, sign, radix = "d", digits] = (!isCpp && /^(\d*)'(s?)([bodh])?(.+)$/.exec(plain)) || [];
    if (digits && /^[\da-f]*[xz?][\da-fxz?]*$/.test(digits)) return undefined;
    const bare = isCpp ? plain.replace(/[ul]+$/, "").replace(/^0(?=\d)/, "0o") : plain;
    const spelled = digits ? RADIXES[radix] + digits : bare;
    const isNumber =
      /^(\d+|0b[01]+|0o[0-7]+|0x[\da-f]+)$/.test(spelled) && spelled.length < 200 && Number(size || 1) < 1e4;
    if (!isNumber) fail("syntax", `'${text}' is not a number`, span);
    const whole = BigInt(spelled);
    const value = size ? BigInt[sign ? "asIntN" : "asUintN"](Number(size), whole) : whole;
    if (value > LARGEST || value < -LARGEST - 1)
      fail("number-too-large", `${text} does not fit into a signed 32-bit integer`, span);
    return Number(value);
  }
}

/** The low bits of these operators depend only on the low bits of their operands. */
function wrapping(expression: Expression): Expression {
  if (expression.kind !== "binary" || !RING.includes(expression.operator)) return expression;
  const { operator, left, right } = expression;
  return { ...expression, left: wrapping(left), right: operator === "<<" ? right : wrapping(right), wraps: true };
}
