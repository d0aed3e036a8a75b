/** What an expression depends on. */
import type { Expression } from "../program.ts";
import { operandsOf } from "../walk.ts";

const flowing = new WeakMap<Expression, boolean>();

/** Whether it can change while time passes. */
export function flows(expression: Expression): boolean {
  if (expression.kind === "time") return true;
  if ("variable" in expression) return expression.variable.kind !== "discrete";
  if (!flowing.has(expression)) flowing.set(expression, operandsOf(expression).some(flows));
  return flowing.get(expression)!;
}

export const isNumber = ({ type }: Expression): boolean => ["nat", "int", "real"].includes(type.kind);
