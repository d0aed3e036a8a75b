/** What an expression depends on. */
import type { Expression, Variable } from "../program.ts";

export function operandsOf(expression: Expression): readonly Expression[] {
  if ("operand" in expression) return [expression.operand];
  if ("values" in expression) return expression.values;
  if (expression.kind === "binary") return [expression.left, expression.right];
  if (expression.kind === "element") return [expression.of, expression.index];
  return expression.kind === "collection" ? expression.elements : [];
}

export function partsOf(expression: Expression): Expression[] {
  const parts = [expression];
  for (const part of parts) for (const operand of operandsOf(part)) parts.push(operand);
  return parts;
}

export function variablesOf(expression: Expression): Variable[] {
  return partsOf(expression).flatMap((part) => ("variable" in part ? part.variable : []));
}

const flowing = new WeakMap<Expression, boolean>();

/** Whether it can change while time passes. */
export function flows(expression: Expression): boolean {
  if (expression.kind === "time") return true;
  if ("variable" in expression) return expression.variable.kind !== "discrete";
  if (!flowing.has(expression)) flowing.set(expression, operandsOf(expression).some(flows));
  return flowing.get(expression)!;
}

export const isNumber = ({ type }: Expression): boolean => ["nat", "int", "real"].includes(type.kind);
