import { type Environment, Expander } from "./expand.ts";
import { MAX_NESTING } from "./limits.ts";
import { isDefined } from "./macros.ts";
import type { RawToken } from "./scan.ts";
import type { Item } from "./spacing.ts";

/** Conditions compute in 64 bits, unsigned if either operand is (C99 6.10.1). */
interface Value {
  readonly number: bigint;
  readonly unsigned: boolean;
}

const LEVELS = ["||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"];
const PRECEDENCE = new Map(LEVELS.flatMap((level, index) => level.split(" ").map((text) => [text, index] as const)));
const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };

class Malformed extends Error {}

/** Whether the condition of an `#if` or `#elif` holds. A malformed one is reported, and does not. */
export function conditionHolds(directive: RawToken, tokens: readonly RawToken[], environment: Environment): boolean {
  const expander = new Expander(environment, tokens);
  try {
    return new Condition(directive, expander, environment).evaluate();
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    // Leave no macro half expanded.
    while (expander.nextUnexpanded() !== undefined);
    return false;
  }
}

class Condition {
  private token: RawToken | undefined;
  private previous: RawToken;
  private depth = 0;
  private readonly expander: Expander;
  private readonly environment: Environment;

  constructor(directive: RawToken, expander: Expander, environment: Environment) {
    this.previous = directive;
    this.expander = expander;
    this.environment = environment;
  }

  evaluate(): boolean {
    this.advance();
    const value = this.conditional(true);
    if (this.token) this.expected("an operator");
    return value.number !== 0n;
  }

  /** `live` is false in an operand that `&&`, `||` or `?:` skips, where dividing by zero is no error. */
  private conditional(live: boolean): Value {
    const test = this.binary(0, live);
    if (!this.accept("?")) return test;
    const chosen = test.number !== 0n;
    const yes = this.nested(() => this.conditional(live && chosen));
    if (!this.accept(":")) this.expected("':'");
    const no = this.nested(() => this.conditional(live && !chosen));
    return wrap((chosen ? yes : no).number, yes.unsigned || no.unsigned);
  }

  private binary(lowest: number, live: boolean): Value {
    let left = this.unary(live);
    for (;;) {
      const operator = this.token;
      const level = PRECEDENCE.get(operator?.text ?? "");
      if (!operator || level === undefined || level < lowest) return left;
      this.advance();
      const skipped = operator.text === (left.number === 0n ? "&&" : "||");
      const right = this.nested(() => this.binary(level + 1, live && !skipped));
      if ((operator.text === "/" || operator.text === "%") && right.number === 0n) {
        if (live) this.fail("this condition divides by zero", operator);
      } else left = apply(operator.text, left, right);
    }
  }

  private unary(live: boolean): Value {
    const token = this.token ?? this.expected("a value");
    if (token.text === "defined") return this.defined();
    if (token.kind === "name" || token.kind === "number" || token.kind === "character") {
      const isTrue = token.text === "true" && this.environment.cppHeader !== undefined;
      const value = token.kind === "name" ? truth(isTrue) : token.kind === "number" ? integer(token) : character(token);
      this.advance();
      return value ?? this.fail(`${token.text} is not an integer`, token);
    }
    if (this.accept("(")) {
      const value = this.nested(() => this.conditional(live));
      return this.accept(")") ? value : this.expected("')'");
    }
    if (!["+", "-", "~", "!"].some((operator) => this.accept(operator))) this.expected("a value");
    const { number, unsigned } = this.nested(() => this.unary(live));
    if (token.text === "!") return truth(number === 0n);
    return wrap(token.text === "-" ? -number : token.text === "~" ? ~number : number, unsigned);
  }

  private defined(): Value {
    this.advance(false);
    const bracketed = this.token?.text === "(";
    if (bracketed) this.advance(false);
    if (this.token?.kind !== "name") this.expected("a macro's name");
    const value = truth(isDefined(this.environment.macros, this.token.text));
    this.advance(!bracketed);
    return !bracketed || this.accept(")") ? value : this.expected("')'");
  }

  private nested(parse: () => Value): Value {
    if (++this.depth > MAX_NESTING) {
      const message = `this condition is nested more than ${MAX_NESTING} deep`;
      this.environment.reporter.fatal("nesting-too-deep", message, this.previous.span);
    }
    const value = parse();
    this.depth--;
    return value;
  }

  private advance(expand = true): void {
    this.previous = this.token ?? this.previous;
    let item: Item | undefined;
    do item = expand ? this.expander.next() : this.expander.nextUnexpanded();
    while (typeof item === "string");
    this.token = item;
  }

  private accept(text: string): boolean {
    if (this.token?.text !== text) return false;
    this.advance();
    return true;
  }

  private expected(what: string): never {
    const { token, previous } = this;
    const where = token ? `, but found '${token.text}'` : ` after '${previous.text}'`;
    this.fail(`expected ${what} in this condition${where}`, token ?? previous);
  }

  private fail(message: string, token: RawToken): never {
    const extra = token.text === "=" ? { suggestion: "write '==' to compare" } : undefined;
    this.environment.reporter.error("bad-condition", message, token.span, extra);
    throw new Malformed();
  }
}

function wrap(number: bigint, unsigned: boolean): Value {
  return { number: unsigned ? BigInt.asUintN(64, number) : BigInt.asIntN(64, number), unsigned };
}

function truth(holds: boolean): Value {
  return { number: holds ? 1n : 0n, unsigned: false };
}

function integer({ text }: RawToken): Value | undefined {
  const match = /^(0x[\da-f]{1,64}|0b[01]{1,64}|0[0-7]{0,64}|[1-9]\d{0,64})(u?l{0,2}|l{1,2}u)$/i.exec(text);
  if (!match) return undefined;
  const number = BigInt(match[1]!.replace(/^0(?=\d)/, "0o"));
  return wrap(number, /u/i.test(match[2]!) || number >= 2n ** 63n);
}

function character({ text }: RawToken): Value | undefined {
  const match = /^'(?:\\x([\da-fA-F]{1,2})|\\([0-7]{1,3})|\\(.)|(.))'$/.exec(text);
  if (!match) return undefined;
  const [, hexadecimal, octal, escaped, plain] = match;
  const digits = hexadecimal ?? octal;
  const code = digits
    ? Number.parseInt(digits, hexadecimal ? 16 : 8)
    : (ESCAPES[escaped ?? ""] ?? (escaped ?? plain!).charCodeAt(0));
  return wrap(BigInt.asIntN(8, BigInt(code)), false);
}

function apply(operator: string, left: Value, right: Value): Value {
  if (operator === "<<" || operator === ">>") {
    const by = operator === "<<" ? right.number : -right.number;
    return wrap(left.number << (by > 64n ? 64n : by < -64n ? -64n : by), left.unsigned);
  }
  const unsigned = left.unsigned || right.unsigned;
  const result = OPERATIONS[operator]!(wrap(left.number, unsigned).number, wrap(right.number, unsigned).number);
  return typeof result === "boolean" ? truth(result) : wrap(result, unsigned);
}

const OPERATIONS: Readonly<Record<string, (a: bigint, b: bigint) => bigint | boolean>> = {
  "||": (a, b) => a !== 0n || b !== 0n,
  "&&": (a, b) => a !== 0n && b !== 0n,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "&": (a, b) => a & b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
};
