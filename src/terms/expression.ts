/** Expressions over integers, any of which may be undefined, and what they evaluate to. */
import { applyBinary } from "../model/arithmetic.ts";
import type { BinaryOperator } from "../model/model.ts";
import type { Span } from "../source/span.ts";
import { Outgrown, OVERFLOW } from "./problem.ts";

export type Value = number | undefined;

/** Compared by identity. */
export interface Variable {
  readonly name: string;
  readonly span: Span;
  /** The values that a `check` tries. */
  range?: readonly [number, number];
  initial?: number;
  /** Whether some `@` names it. */
  isAwaited?: boolean;
  /** Absent on those that the user declared. */
  readonly role?: "time" | "timer" | "control";
}

export type Operator = BinaryOperator | "===";

export type Expression =
  | { readonly kind: "constant"; readonly value: Value }
  | { readonly kind: "variable"; readonly variable: Variable }
  /** `holds` is never undefined: it is 1 if the operand is defined and not zero. */
  | { readonly kind: "!" | "holds"; readonly operand: Expression }
  | Binary
  | { readonly kind: "?"; readonly condition: Expression; readonly left: Expression; readonly right: Expression };

export interface Binary {
  readonly kind: "binary";
  readonly operator: Operator;
  readonly left: Expression;
  readonly right: Expression;
  /** Only the low 32 bits are wanted, so it cannot overflow. */
  readonly wraps?: boolean;
}

export type Valuation = ReadonlyMap<Variable, Value>;

export const LARGEST = 2 ** 31 - 1;
export const constant = (value: Value): Expression => ({ kind: "constant", value });
export const load = (variable: Variable): Expression => ({ kind: "variable", variable });
export const [FALSE, TRUE] = [constant(0), constant(1)];

export function binary(operator: Operator, left: Expression, right: Expression): Expression {
  return { kind: "binary", operator, left, right };
}

export function holds(operand: Expression): Expression {
  return operand.kind === "constant" ? (operand.value ? TRUE : FALSE) : { kind: "holds", operand };
}

// The next four take conditions that are never undefined.

export function not(operand: Expression): Expression {
  if (operand.kind === "constant") return operand.value ? FALSE : TRUE;
  return operand.kind === "!" ? operand.operand : { kind: "!", operand };
}

export const all = (...operands: Expression[]): Expression => joined("&&", operands, TRUE, FALSE);
export const some = (operands: readonly Expression[]): Expression => joined("||", operands, FALSE, TRUE);

export function choose(condition: Expression, left: Expression, right: Expression): Expression {
  return condition === TRUE ? left : condition === FALSE ? right : { kind: "?", condition, left, right };
}

function joined(operator: Operator, given: readonly Expression[], unit: Expression, zero: Expression): Expression {
  if (given.includes(zero)) return zero;
  const operands = [...new Set(given)].filter((each) => each !== unit);
  const tree = (from: number, to: number): Expression => {
    const middle = (from + to) >> 1;
    return to - from === 1 ? operands[from]! : binary(operator, tree(from, middle), tree(middle, to));
  };
  return operands.length === 0 ? unit : tree(0, operands.length);
}

export function operandsOf(expression: Expression): Expression[] {
  if (expression.kind === "?") return [expression.condition, expression.left, expression.right];
  if (expression.kind === "binary") return [expression.left, expression.right];
  return "operand" in expression ? [expression.operand] : [];
}

export function partsOf(...roots: Expression[]): Set<Expression> {
  const parts = new Set(roots);
  for (const part of parts) for (const operand of operandsOf(part)) parts.add(operand);
  return parts;
}

export function variablesIn(expression: Expression): Variable[] {
  return [...partsOf(expression)].flatMap((part) => (part.kind === "variable" ? part.variable : []));
}

export function substituted(expression: Expression, values: ReadonlyMap<Variable, Expression>): Expression {
  if (expression.kind === "constant" || values.size === 0) return expression;
  if (expression.kind === "variable") return values.get(expression.variable) ?? expression;
  const [first, second, third] = operandsOf(expression).map((operand) => substituted(operand, values));
  if (expression.kind === "?") return { kind: "?", condition: first!, left: second!, right: third! };
  if (expression.kind === "binary") return { ...expression, left: first!, right: second! };
  return { kind: expression.kind, operand: first! };
}

/** Undefined spreads as x does in SystemVerilog. Throws `Outgrown`. */
export function evaluate(expression: Expression, values: Valuation): Value {
  switch (expression.kind) {
    case "constant":
      return expression.value;
    case "variable":
      return values.get(expression.variable);
    case "holds":
      return evaluate(expression.operand, values) ? 1 : 0;
    case "!": {
      const operand = evaluate(expression.operand, values);
      return operand === undefined ? undefined : Number(operand === 0);
    }
    case "?": {
      const condition = evaluate(expression.condition, values);
      return condition === undefined ? undefined : evaluate(condition ? expression.left : expression.right, values);
    }
    case "binary":
      return evaluateBinary(expression, values);
  }
}

function evaluateBinary({ operator, left, right, wraps }: Binary, values: Valuation): Value {
  const a = evaluate(left, values);
  if (operator === "&&" && a === 0) return 0;
  if (operator === "||" && a) return 1;
  const b = evaluate(right, values);
  if (operator === "===") return Number(a === b);
  if (operator === "&&" && b === 0) return 0;
  if (operator === "||" && b) return 1;
  if (a === undefined || b === undefined) return undefined;
  if ((operator === "/" || operator === "%") && b === 0) return undefined;
  if ((operator === "<<" || operator === ">>") && b < 0) return undefined;
  if (operator === ">>") return a >> Math.min(b, 31);
  const result = operator === "<<" && b > 31 ? 0 : applyBinary(operator, a, b);
  if (!wraps && (EXACT[operator]?.(a, b) ?? result) !== result) throw new Outgrown(OVERFLOW);
  return result;
}

const EXACT: Partial<Record<Operator, (a: number, b: number) => number>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => Math.trunc(a / b),
  "<<": (a, b) => a * 2 ** Math.min(b, 32),
};

export const valueText = (value: Value): string => String(value ?? "undefined");
