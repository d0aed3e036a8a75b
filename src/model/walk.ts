import { inputsOf } from "./foreign.ts";
import type { Effect, Expression, Place, ProcessType, Receive, Send, Transition, Variable } from "./model.ts";
import { automataOf, type System } from "./system.ts";

export function transitionsOf(type: ProcessType): Transition[] {
  return type.locations.flatMap((location) => location.transitions);
}

export function initialValuesOf({ initial }: Variable): readonly Expression[] {
  return initial === undefined ? [] : "kind" in initial ? [initial] : initial;
}

function patternOperands(receive: Receive): Expression[] {
  return receive.patterns.flatMap((pattern) =>
    pattern.kind === "match" ? [pattern.value] : pattern.kind === "bind" ? pattern.place.indices : [],
  );
}

export function operandsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "constant":
    case "builtin":
    case "firstOf":
      return [];
    case "foreign":
      return inputsOf(expression.call);
    case "load":
      return expression.place.indices;
    case "unary":
      return [expression.operand];
    case "binary":
      return [expression.left, expression.right];
    case "conditional":
      return [expression.condition, expression.whenTrue, expression.whenFalse];
    case "length":
    case "full":
      return [expression.channel];
    case "poll":
      return [expression.receive.channel, ...patternOperands(expression.receive)];
    case "remote":
      return [expression.process, ...expression.place.indices];
    default:
      return [expression.process];
  }
}

export function forEachNode(expression: Expression, visit: (node: Expression) => void): void {
  visit(expression);
  for (const operand of operandsOf(expression)) forEachNode(operand, visit);
}

export function effectOperands(effect: Effect): readonly Expression[] {
  switch (effect.kind) {
    case "assign":
      return [...effect.place.indices, effect.value];
    case "fill":
    case "evaluate":
    case "limit":
      return [effect.value];
    case "assert":
      return [effect.condition];
    case "print":
    case "spawn":
      return effect.values;
    case "setPriority":
      return [effect.process, effect.value];
    case "foreign":
      return [effect];
    case "exit":
      return [];
  }
}

/** The outermost expressions that a transition may evaluate. */
export function expressionsOf({ guard, communication, effects }: Transition): Expression[] {
  const roots = guard ? [guard] : [];
  if (communication) {
    const operands = communication.kind === "send" ? communication.values : patternOperands(communication);
    roots.push(communication.channel, ...operands);
  }
  return roots.concat(effects.flatMap(effectOperands));
}

/** The outermost expressions that a process of the type may evaluate. */
export function expressionsIn(type: ProcessType): Expression[] {
  return [
    ...type.locals.flatMap(initialValuesOf),
    ...(type.provided ? [type.provided] : []),
    ...transitionsOf(type).flatMap(expressionsOf),
  ];
}

export function placesBoundBy({ communication }: Transition): Place[] {
  if (communication?.kind !== "receive") return [];
  return communication.patterns.flatMap((pattern) => (pattern.kind === "bind" ? [pattern.place] : []));
}

export function variablesWrittenBy(transition: Transition): Variable[] {
  const written = placesBoundBy(transition).map((place) => place.variable);
  for (const effect of transition.effects) {
    if (effect.kind === "assign") written.push(effect.place.variable);
    else if (effect.kind === "fill") written.push(effect.variable);
    else if (effect.kind === "foreign") written.push(...effect.call.variables);
  }
  return written;
}

/** Whether the number of the process that moved last must be part of the state. */
export function readsLast(system: System): boolean {
  let found = false;
  for (const root of automataOf(system).flatMap(expressionsIn)) {
    forEachNode(root, (node) => {
      found ||= node.kind === "builtin" && node.name === "last";
    });
  }
  return found;
}

export function arityOf(communication: Send | Receive): number {
  return communication.kind === "send" ? communication.values.length : communication.patterns.length;
}

const TRUTH_VALUED = new Set(["==", "!=", "<", "<=", ">", ">=", "&&", "||", "!", "full", "poll", "at", "enabled"]);

/** Whether the form of the expression shows that it is 0 or 1. */
export function isTruthValue(expression: Expression): boolean {
  return TRUTH_VALUED.has("operator" in expression ? expression.operator : expression.kind);
}
