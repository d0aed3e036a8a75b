/** The little language in which the linear form says what a step needs and does. */
import type { Span } from "../../../source/span.ts";
import type { BinaryOperator, Expression, Target, Type, Value, Variable } from "../program.ts";
import { BOOL } from "../types.ts";
import { variablesIn } from "../walk.ts";

/** A list of these runs in order, as one step. It *passes* if all that it assumes is true. */
export type Op =
  | { readonly kind: "assume"; readonly condition: Expression }
  /** Assumes that one of the options would pass. What they assign is forgotten. */
  | { readonly kind: "either"; readonly options: readonly Ops[] }
  /** As Chi's assignment. Without targets, the values are only evaluated. */
  | { readonly kind: "assign"; readonly targets: readonly Target[]; readonly values: readonly Expression[] }
  | { readonly kind: "when"; readonly condition: Expression; readonly ops: Ops }
  /** Gives it any value. The conditions, which are assumed later, tell which numbers are worth trying. */
  | { readonly kind: "choose"; readonly variable: Variable; readonly conditions: readonly Expression[] }
  /** A run-time error, if the condition holds. */
  | { readonly kind: "fail"; readonly condition: Expression; readonly message: string };

export type Ops = readonly Op[];

export function literal(value: Value, type: Type, span: Span): Expression {
  return { kind: "constant", value, type, span };
}

export function read(variable: Variable): Expression {
  return { kind: "variable", variable, type: variable.type, span: variable.span };
}

export function operation(left: Expression, operator: BinaryOperator, right: Expression, type = BOOL): Expression {
  return { kind: "binary", operator, left, right, type, span: left.span };
}

export function not(operand: Expression): Expression {
  if (operand.kind === "constant") return { ...operand, value: !operand.value };
  return operand.kind === "not" ? operand.operand : { kind: "not", operand, type: BOOL, span: operand.span };
}

/** A balanced tree, without the operands that change nothing. */
export function joined(operator: "and" | "or", operands: readonly Expression[], span: Span): Expression {
  const neutral = operator === "and";
  const kept = operands.filter((each) => each.kind !== "constant" || each.value !== neutral);
  if (kept[0]?.kind === "constant" || kept.length <= 1) return kept[0] ?? literal(neutral, BOOL, span);
  const half = kept.length >> 1;
  return operation(joined(operator, kept.slice(0, half), span), operator, joined(operator, kept.slice(half), span));
}

export function has(variable: Variable, value: Value): Expression {
  return operation(read(variable), "=", literal(value, variable.type, variable.span));
}

export function assume(condition: Expression): Op {
  return { kind: "assume", condition };
}

export function assign(variable: Variable, value: Expression): Op {
  return {
    kind: "assign",
    targets: [{ variable, path: [], type: variable.type, span: variable.span }],
    values: [value],
  };
}

export function set(variable: Variable, value: Value): Op {
  return assign(variable, literal(value, variable.type, variable.span));
}

/** They and those inside them. */
export function everyOp(ops: Ops): Op[] {
  return ops.flatMap((op) => [
    op,
    ...everyOp(op.kind === "when" ? op.ops : op.kind === "either" ? op.options.flat() : []),
  ]);
}

/** Those that it evaluates itself. */
export function expressionsIn(op: Op): Expression[] {
  if (op.kind === "assign") return [...op.values, ...op.targets.flatMap(({ path }) => path)];
  return "condition" in op ? [op.condition] : [];
}

export function writtenBy(ops: Ops): Variable[] {
  return everyOp(ops).flatMap((op) =>
    op.kind === "assign" ? op.targets.map(({ variable }) => variable) : op.kind === "choose" ? op.variable : [],
  );
}

/** The variables whose old values matter, and those that surely get new ones. */
export function flowOf(ops: Ops): { uses: Set<Variable>; kills: Set<Variable> } {
  const [uses, kills] = [new Set<Variable>(), new Set<Variable>()];
  for (const op of ops) {
    for (const variable of everyOp([op]).flatMap(expressionsIn).flatMap(variablesIn))
      if (!kills.has(variable)) uses.add(variable);
    if (op.kind === "choose") kills.add(op.variable);
    for (const { variable, path } of op.kind === "assign" ? op.targets : []) {
      if (path.length === 0) kills.add(variable);
      else if (!kills.has(variable)) uses.add(variable);
    }
  }
  return { uses, kills };
}
