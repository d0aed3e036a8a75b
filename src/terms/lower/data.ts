/** Variables and expressions as those of a Model. What may be undefined has a flag beside it, and is then zero. */
import { applyBinary } from "../../model/arithmetic.ts";
import { constant } from "../../model/build.ts";
import type * as Model from "../../model/model.ts";
import type { Span } from "../../source/span.ts";
import type { Binary, Expression, Variable } from "../expression.ts";
import { fail } from "../problem.ts";

type Code = Model.Expression;

export interface Lowered {
  /** Any value, if it is undefined. It never faults. */
  readonly value: Code;
  readonly isUndefined: Code;
  readonly isTrue: Code;
  readonly isFalse: Code;
  /** Whether evaluating it passes 32 bits. Then the rest means nothing. */
  readonly overflows: Code;
}

const MAX_SIZE = 1_000_000;
const OPERANDS = ["operand", "left", "right", "condition", "whenTrue", "whenFalse"];

export const [NO, YES] = [constant(0), constant(1)];
const [MAX, MIN] = [constant(2 ** 31 - 1), constant(-(2 ** 31))];

export const isZero = (code: Code): boolean => code.kind === "constant" && code.value === 0;
export const read = (variable: Model.Variable): Code => ({ kind: "load", place: { variable, indices: [] } });

export function apply(operator: Model.BinaryOperator, left: Code, right: Code): Code {
  if (left.kind === "constant" && right.kind === "constant")
    return constant(applyBinary(operator, left.value, right.value));
  return { kind: "binary", operator, left, right };
}

export function not(operand: Code): Code {
  return operand.kind === "constant" ? constant(Number(!operand.value)) : { kind: "unary", operator: "!", operand };
}

/** Its result, like that of `or`, is only good as a condition. */
export function and(left: Code, right: Code): Code {
  if (left.kind === "constant") return left.value ? right : NO;
  return right.kind === "constant" ? (right.value ? left : NO) : apply("&&", left, right);
}

export function or(left: Code, right: Code): Code {
  if (left.kind === "constant") return left.value ? YES : right;
  return right.kind === "constant" ? (right.value ? YES : left) : apply("||", left, right);
}

export function pick(condition: Code, whenTrue: Code, whenFalse: Code): Code {
  if (condition.kind === "constant") return condition.value ? whenTrue : whenFalse;
  return isZero(whenTrue) && isZero(whenFalse) ? NO : { kind: "conditional", condition, whenTrue, whenFalse };
}

const BOOLEAN = ["==", "!=", "<", "<=", ">", ">=", "&&", "||"];

function asBit(code: Code): Code {
  const isBit = code.kind === "binary" ? BOOLEAN.includes(code.operator) : code.kind === "unary";
  return isBit ? code : apply("!=", code, NO);
}

function numeric(value: Code, isUndefined: Code, overflows: Code): Lowered {
  const isDefined = not(isUndefined);
  return { value, isUndefined, isTrue: and(isDefined, value), isFalse: and(isDefined, not(value)), overflows };
}

function logical(isTrue: Code, isFalse: Code, operands: readonly Lowered[], overflows: Code): Lowered {
  if (operands.every(({ isUndefined }) => isZero(isUndefined))) return numeric(asBit(isTrue), NO, overflows);
  return { value: asBit(isTrue), isUndefined: not(or(isTrue, isFalse)), isTrue, isFalse, overflows };
}

export interface Storage {
  readonly value: Model.Variable;
  readonly flag?: Model.Variable;
}

export class Data {
  private readonly known = new Map<Expression, Lowered>();

  private readonly sizes = new Map<Code, number>();

  constructor(
    private readonly storage: ReadonlyMap<Variable, Storage>,
    private readonly span: Span,
  ) {}

  lower(expression: Expression): Lowered {
    if (this.known.has(expression)) return this.known.get(expression)!;
    const lowered = this.anew(expression);
    if (Object.values(lowered).some((code) => this.sizeOf(code) > MAX_SIZE))
      fail(
        "not-verifiable",
        `an expression of this term, with its tests, has more than ${MAX_SIZE} parts`,
        this.span,
        "compute it in several assignments",
      );
    this.known.set(expression, lowered);
    return lowered;
  }

  /** As a tree. The tests for overflow and for undefined values repeat their operands. */
  private sizeOf(code: Code): number {
    if (!this.sizes.has(code)) {
      const operands = OPERANDS.flatMap((name) => (Reflect.get(code, name) as Code | undefined) ?? []);
      this.sizes.set(
        code,
        operands.reduce((sum, operand) => sum + this.sizeOf(operand), 1),
      );
    }
    return this.sizes.get(code)!;
  }

  private anew(expression: Expression): Lowered {
    switch (expression.kind) {
      case "constant":
        return numeric(constant(expression.value ?? 0), expression.value === undefined ? YES : NO, NO);
      case "variable": {
        const { value, flag } = this.storage.get(expression.variable)!;
        return { ...numeric(read(value), flag ? read(flag) : NO, NO), isTrue: read(value) };
      }
      case "holds": {
        const { isTrue, overflows } = this.lower(expression.operand);
        return numeric(asBit(isTrue), NO, overflows);
      }
      case "!": {
        const { isTrue, isFalse, ...rest } = this.lower(expression.operand);
        return { ...rest, value: asBit(isFalse), isTrue: isFalse, isFalse: isTrue };
      }
      case "?": {
        const test = this.lower(expression.condition);
        const [a, b] = [this.lower(expression.left), this.lower(expression.right)];
        const chosen = (part: keyof Lowered): Code => pick(test.isTrue, a[part], b[part]);
        const overflows = or(test.overflows, and(not(test.isUndefined), chosen("overflows")));
        return numeric(chosen("value"), or(test.isUndefined, chosen("isUndefined")), overflows);
      }
      case "binary":
        return combined(expression, this.lower(expression.left), this.lower(expression.right));
    }
  }
}

function combined({ operator, wraps }: Binary, a: Lowered, b: Lowered): Lowered {
  if (operator === "&&") {
    const overflows = or(a.overflows, and(not(a.isFalse), b.overflows));
    return logical(and(a.isTrue, b.isTrue), or(a.isFalse, b.isFalse), [a, b], overflows);
  }
  if (operator === "||") {
    const overflows = or(a.overflows, and(not(a.isTrue), b.overflows));
    return logical(or(a.isTrue, b.isTrue), and(a.isFalse, b.isFalse), [a, b], overflows);
  }
  const [lacking, earlier] = [or(a.isUndefined, b.isUndefined), or(a.overflows, b.overflows)];
  if (operator === "===") {
    const isSame = pick(lacking, and(a.isUndefined, b.isUndefined), apply("==", a.value, b.value));
    return numeric(asBit(isSame), NO, earlier);
  }
  const { value, isBad = NO, overflows = NO } = arithmetic(operator, a.value, b.value);
  const isUndefined = or(lacking, isBad);
  return numeric(value, isUndefined, wraps ? earlier : or(earlier, and(not(isUndefined), overflows)));
}

function arithmetic(operator: Model.BinaryOperator, a: Code, b: Code): { value: Code; isBad?: Code; overflows?: Code } {
  const value = apply(operator, a, b);
  const [isPositive, isFar, isNegative] = [apply(">", b, NO), apply(">", b, constant(31)), apply("<", b, NO)];
  const negates = apply("==", b, constant(-1));
  switch (operator) {
    case "+":
      return {
        value,
        overflows: pick(isPositive, apply(">", a, apply("-", MAX, b)), apply("<", a, apply("-", MIN, b))),
      };
    case "-":
      return {
        value,
        overflows: pick(isPositive, apply("<", a, apply("+", MIN, b)), apply(">", a, apply("+", MAX, b))),
      };
    case "*":
      return { value, overflows: pick(negates, apply("==", a, MIN), and(b, apply("!=", apply("/", value, b), a))) };
    case "/":
      return {
        value: pick(b, pick(negates, apply("-", NO, a), value), NO),
        isBad: not(b),
        overflows: and(negates, apply("==", a, MIN)),
      };
    case "%":
      return { value: pick(and(b, not(negates)), value, NO), isBad: not(b) };
    case "<<":
      return {
        value: pick(isFar, NO, value),
        isBad: isNegative,
        overflows: pick(isFar, a, apply("!=", apply(">>", value, b), a)),
      };
    case ">>":
      return { value: apply(">>", a, pick(isFar, constant(31), b)), isBad: isNegative };
    default:
      return { value };
  }
}
