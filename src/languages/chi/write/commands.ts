/** Turns the ops of a step into guarded commands: a guard and one assignment, for each way through its conditions. */
import type { Span } from "../../../source/span.ts";
import { joined, literal, not, type Op, type Ops } from "../linear/ops.ts";
import type { Expression, Target, Value, Variable } from "../program.ts";
import { Refusal } from "../refusal.ts";
import { evaluateConstant } from "../simulate/constant.ts";
import { BOOL, NAT } from "../types.ts";
import { mapOperands, operandsOf, subexpressionsOf } from "../walk.ts";

const MAX_COMMANDS = 10_000;

/** All its expressions are over the state before it. */
export interface Command {
  readonly guards: readonly Expression[];
  readonly whole: ReadonlyMap<Variable, Expression>;
  /** Assignments to parts of variables. */
  readonly parts: readonly (readonly [Target, Expression])[];
  /** What is evaluated only for its run-time errors. */
  readonly tried: readonly Expression[];
  /** The values that the guards have fixed. */
  readonly known: ReadonlyMap<Variable, Expression>;
}

export const NOTHING: Command = { guards: [], whole: new Map(), parts: [], tried: [], known: new Map() };

export function unwritable(why: string, span: Span): Refusal {
  return new Refusal("not-linear", `this model has no linear form: ${why}`, span, "--to flat can write it");
}

function folded(expression: Expression): Expression {
  const { type, span } = expression;
  const operands = operandsOf(expression);
  if (expression.kind === "binary" && (expression.operator === "and" || expression.operator === "or"))
    return joined(expression.operator, operands, span);
  if (expression.kind === "distribution" || !operands[0] || operands.some(({ kind }) => kind !== "constant"))
    return expression;
  try {
    return literal(evaluateConstant(expression), type, span);
  } catch {
    return expression;
  }
}

export class Commands {
  /** `valuesOf` gives what a choice can give. */
  constructor(
    private readonly valuesOf: (op: Op & { kind: "choose" }) => readonly Value[],
    private readonly span: Span,
  ) {}

  of(ops: Ops, start = NOTHING): Command[] {
    let commands = [start];
    for (const op of ops) {
      commands = commands.flatMap((command) => this.after(command, op));
      if (commands.length > MAX_COMMANDS) throw unwritable("a step has too many cases", this.span);
    }
    return commands;
  }

  /** Whether one of the lists would pass, after the command. */
  passing(options: readonly Ops[], start = NOTHING): Expression {
    const commands = options.flatMap((ops) => this.of(ops, { ...start, guards: [] }));
    return joined(
      "or",
      commands.map(({ guards }) => joined("and", guards, this.span)),
      this.span,
    );
  }

  private value(command: Command, expression: Expression): Expression {
    if (expression.kind !== "variable")
      return folded(mapOperands(expression, (operand) => this.value(command, operand)));
    const { variable, span } = expression;
    const value = command.whole.get(variable) ?? command.known.get(variable) ?? expression;
    if (command.parts.some(([target]) => target.variable === variable))
      throw unwritable(`one step changes a part of '${variable.name}' and then reads it`, span);
    if (subexpressionsOf(value).some(({ kind }) => kind === "sample"))
      throw unwritable(`one step takes a sample for '${variable.name}' and then reads it`, span);
    return value.kind === "constant" ? { ...value, type: variable.type } : value;
  }

  assumed(command: Command, condition: Expression): Command[] {
    if (condition.kind === "constant") return condition.value ? [command] : [];
    const isFixing = condition.kind === "binary" && condition.operator === "=" && condition.right.kind === "constant";
    const fixed =
      isFixing && condition.left.kind === "variable" ? [[condition.left.variable, condition.right] as const] : [];
    return [{ ...command, guards: [...command.guards, condition], known: new Map([...command.known, ...fixed]) }];
  }

  private after(command: Command, op: Op): Command[] {
    switch (op.kind) {
      case "assume":
        return this.assumed(command, this.value(command, op.condition));
      case "either":
        return this.assumed(command, this.passing(op.options, command));
      case "choose": {
        const { variable } = op;
        const given = (value: Value): Command["whole"] =>
          new Map([...command.whole, [variable, literal(value, variable.type, variable.span)]]);
        return this.valuesOf(op).map((value) => ({ ...command, whole: given(value) }));
      }
      case "assign":
        return [this.assigned(command, op)];
      default: {
        const condition = this.value(command, op.condition);
        const then = (inner: Command): Command[] =>
          op.kind === "when" ? this.of(op.ops, inner) : [{ ...inner, tried: [...inner.tried, this.failure()] }];
        return [...this.assumed(command, condition).flatMap(then), ...this.assumed(command, not(condition))];
      }
    }
  }

  private failure(): Expression {
    const [left, right] = [1, 0].map((value) => literal(value, NAT, this.span)) as [Expression, Expression];
    return { kind: "binary", operator: "div", left, right, type: NAT, span: this.span };
  }

  private assigned(command: Command, { targets, values: given }: Op & { kind: "assign" }): Command {
    const values = given.map((value) => this.value(command, value));
    if (targets.length === 0) return { ...command, tried: [...command.tried, ...values] };
    const [whole, parts] = [new Map(command.whole), [...command.parts]];
    for (const [at, target] of targets.entries()) {
      const { variable, type, span } = target;
      const value = values.length === targets.length ? values[at]! : fieldOf(values[0]!, at, type);
      if (target.path.length > 0 && whole.has(variable))
        throw unwritable(`one step gives '${variable.name}' a value and then changes a part of it`, span);
      if (target.path.length === 0) whole.set(variable, value);
      else parts.push([{ ...target, path: target.path.map((index) => this.value(command, index)) }, value]);
    }
    const lost = [...command.whole].flatMap(([variable, value]) => (whole.get(variable) === value ? [] : value));
    const kept = parts.filter(([{ variable }]) => !whole.has(variable));
    const tried = [...command.tried, ...lost, ...parts.flatMap((part) => (kept.includes(part) ? [] : elementAt(part)))];
    return { ...command, whole, parts: kept, tried };
  }
}

function fieldOf(tuple: Expression, at: number, type: Target["type"]): Expression {
  const { span } = tuple;
  if (tuple.kind === "collection") return tuple.elements[at]!;
  return folded({ kind: "element", of: tuple, index: literal(at, NAT, span), type, span });
}

/** What an assignment to a part evaluates. */
function elementAt([{ variable, path, span }, value]: Command["parts"][number]): Expression[] {
  const whole: Expression = { kind: "variable", variable, type: variable.type, span };
  return [value, path.reduce((of, index): Expression => ({ kind: "element", of, index, type: BOOL, span }), whole)];
}
