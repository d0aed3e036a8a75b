import type { BinaryOperator, Type, UnaryOperator, Variable } from "./model.ts";

/** What is left of a value once it is stored. */
export function truncate(value: number, { bits, signed }: Type): number {
  const spare = 32 - bits;
  return signed ? (value << spare) >> spare : ((value << spare) >>> spare) | 0;
}

export function applyUnary(operator: UnaryOperator, operand: number): number {
  return operator === "-" ? -operand | 0 : operator === "~" ? ~operand : Number(operand === 0);
}

/** The caller rules out a zero divisor. */
export function applyBinary(operator: BinaryOperator, left: number, right: number): number {
  switch (operator) {
    case "+":
      return (left + right) | 0;
    case "-":
      return (left - right) | 0;
    case "*":
      return Math.imul(left, right);
    case "/":
      return (left / right) | 0;
    case "%":
      return (left % right) | 0;
    case "&":
      return left & right;
    case "|":
      return left | right;
    case "^":
      return left ^ right;
    case "<<":
      return left << right;
    case ">>":
      return left >> right;
    case "==":
      return Number(left === right);
    case "!=":
      return Number(left !== right);
    case "<":
      return Number(left < right);
    case "<=":
      return Number(left <= right);
    case ">":
      return Number(left > right);
    case ">=":
      return Number(left >= right);
    case "&&":
      return Number(left !== 0 && right !== 0);
    case "||":
      return Number(left !== 0 || right !== 0);
  }
}

export function elementCount(variable: Variable): number {
  return variable.dimensions.reduce((product, length) => product * length, 1);
}

/** The name of one element, given its position in row-major order: `tasks[2].queue[0]`. */
export function elementName(variable: Variable, element: number): string {
  let stride = elementCount(variable);
  let dimension = 0;
  return variable.name.replaceAll("[]", () => {
    const length = variable.dimensions[dimension++]!;
    stride /= length;
    return `[${Math.floor(element / stride) % length}]`;
  });
}

export function gcd(a: number, b: number): number {
  return b === 0 ? Math.abs(a) : gcd(b, a % b);
}
