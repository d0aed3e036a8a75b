/** Ways through a checked program. */
import type { Span } from "../../source/span.ts";
import type { Expression, Formula, Process, Target, Variable } from "./program.ts";

export function operandsOf(expression: Expression): readonly Expression[] {
  if ("operand" in expression) return [expression.operand];
  if ("values" in expression) return expression.values;
  if (expression.kind === "binary") return [expression.left, expression.right];
  if (expression.kind === "element") return [expression.of, expression.index];
  return expression.kind === "collection" ? expression.elements : [];
}

/** The expression with each of its operands changed. */
export function mapOperands(expression: Expression, change: (operand: Expression) => Expression): Expression {
  if ("operand" in expression) return { ...expression, operand: change(expression.operand) };
  if ("values" in expression) return { ...expression, values: expression.values.map((value) => change(value)) };
  if (expression.kind === "binary")
    return { ...expression, left: change(expression.left), right: change(expression.right) };
  if (expression.kind === "element")
    return { ...expression, of: change(expression.of), index: change(expression.index) };
  if (expression.kind !== "collection") return expression;
  return { ...expression, elements: expression.elements.map((element) => change(element)) };
}

/** It and all that is inside it, but not the bodies of functions. */
export function subexpressionsOf(root: Expression): Expression[] {
  const found = [root];
  for (const expression of found) for (const operand of operandsOf(expression)) found.push(operand);
  return found;
}

export function variablesIn(root: Expression): Variable[] {
  return subexpressionsOf(root).flatMap((expression) => ("variable" in expression ? expression.variable : []));
}

/** Whether it reads the time or a continuous variable. */
export function isMoving(expression: Expression): boolean {
  return subexpressionsOf(expression).some(
    (part) => part.kind === "time" || ("variable" in part && part.variable.kind === "continuous"),
  );
}

export function childrenOf(process: Process): readonly Process[] {
  if (process.kind === "mode") return [process.mode.body];
  return "parts" in process ? process.parts : "body" in process ? [process.body] : [];
}

/** Each once, parents before their children. */
export function processesIn(root: Process): Process[] {
  const found = new Set([root]);
  for (const process of found) for (const child of childrenOf(process)) found.add(child);
  return [...found];
}

export function targetsOf(process: Process): readonly Target[] {
  return "targets" in process ? process.targets : [];
}

/** Those that it evaluates itself. */
export function expressionsOf(process: Process): Expression[] {
  const some = (...optional: (Expression | undefined)[]): Expression[] => optional.filter((each) => each !== undefined);
  const paths = targetsOf(process).flatMap(({ path }) => path);
  switch (process.kind) {
    case "assign":
    case "print":
      return [...paths, ...process.values];
    case "send":
      return some(process.port.index, process.value);
    case "receive":
      return [...some(process.port.index), ...paths];
    case "delay":
      return [process.length];
    case "return":
      return [process.value];
    case "predicates":
      return [...process.equations.flatMap(({ left, right }) => [left, right]), ...process.invariants];
    case "scope":
      return [...process.variables.flatMap(({ initial }) => initial ?? []), ...process.conditions];
    default:
      return "condition" in process ? [process.condition] : [];
  }
}

export function subformulasOf(root: Formula): Formula[] {
  if (root.kind === "atom") return [root];
  return [root, ...("operand" in root ? [root.operand] : [root.left, root.right]).flatMap(subformulasOf)];
}

export function atomsOf(root: Formula): Expression[] {
  return subformulasOf(root).flatMap((formula) => (formula.kind === "atom" ? formula.condition : []));
}

/** On one line, without comments. */
export function textAt({ file, start, end }: Span): string {
  const text = file.text.slice(start, end);
  return text.replace(/("(?:[^"\\\n]|\\.)*")|(?:\s|\/\/@|\/\/[^\n]*)+/g, (_, string?: string) => string ?? " ");
}
