/** A state of the Model in Chi's own terms. */
import type { Type, Variable } from "../../../model/model.ts";
import type { Failure, Waiting } from "../../../model/own.ts";
import type { State } from "../../../model/state.ts";
import { everyOp, expressionsIn } from "../linear/ops.ts";
import type * as Chi from "../program.ts";
import { showValue } from "../simulate/constant.ts";
import { contains } from "../types.ts";
import { textAt, variablesIn } from "../walk.ts";
import type { Emitter } from "./emit.ts";
import type { Machine } from "./machine.ts";
import { type Cell, evaluatorOf, type Term } from "./terms.ts";
import type { Time } from "./time.ts";

/** Cells that are no part of a variable of the program are internal. */
export function describerOf({
  layout,
  linear: { program },
}: Machine): (cell: Cell) => Pick<Variable, "span" | "internal"> & Pick<Type, "show"> {
  const owners = new Map<Cell | undefined, Chi.Variable>();
  for (const variable of program.variables)
    for (const [leaf] of layout.leavesOf(layout.shapeOf(variable), undefined)) owners.set(leaf.cell, variable);
  return (cell) => {
    const { span = program.span, type } = owners.get(cell) ?? {};
    const show =
      type?.kind === "enum" ? new Map(type.members.entries()) : type?.kind === "bool" ? "boolean" : undefined;
    return { span, show, internal: !type };
  };
}

export class Views {
  constructor(
    private readonly machine: Machine,
    private readonly time: Time,
    private readonly emitter: Emitter,
  ) {}

  private evaluator({ globals }: State): (term: Term) => number {
    return evaluatorOf(this.machine.terms.cells.map((cell) => globals.get(this.emitter.variableOf(cell))?.[0] ?? 0));
  }

  private textOf(variable: Chi.Variable, value: (term: Term) => number): string {
    const { layout } = this.machine;
    const [held, limit] = [
      layout.valueOf(layout.shapeOf(variable), variable.type, value),
      layout.measures.limits.get(variable),
    ];
    if (limit !== undefined && (held as number) > limit) return `more than ${showValue(limit, variable.type)}`;
    return showValue(held, variable.type);
  }

  /** Without the variables whose values nobody will read, since those are not kept. */
  readonly values = (state: State): Map<string, string> => {
    const { linear, layout } = this.machine;
    const value = this.evaluator(state);
    const counterOf = (counter: Chi.Variable): number => value(layout.shapeOf(counter) as Term);
    const shown = linear.program.variables.filter(
      (variable) => !contains(variable.type, "distribution") && !linear.isDead(variable, counterOf),
    );
    return new Map(shown.map((variable) => [variable.name, this.textOf(variable, value)]));
  };

  readonly waiting = (state: State): Waiting[] => {
    const { machine } = this;
    const value = this.evaluator(state);
    return machine.linear.standing.flatMap(({ label, at, ready, process }): Waiting[] => {
      if (process.kind === "scope" || process.kind === "emit" || !value(machine.passes(at))) return [];
      const blocking = ready.find((_, count) => !value(machine.passes(ready.slice(0, count + 1))));
      const conditions = everyOp(blocking ? [blocking] : []).flatMap(expressionsIn);
      const read = [...new Set(conditions.flatMap(variablesIn))].filter((each) =>
        machine.linear.threads.homes.has(each),
      );
      const values = read.map((variable) => `; ${variable.name} = ${this.textOf(variable, value)}`).join("");
      const because =
        blocking?.kind === "assume" ? `${textAt(blocking.condition.span)} is false${values}` : reasonOf(process);
      return [{ actor: label.actor, statement: label, because }];
    });
  };

  readonly explain = ({ kind, state }: Failure): string | undefined => {
    if (kind !== "invalid-end" || !state) return undefined;
    const value = this.evaluator(state);
    if (!value(this.machine.started)) return "the model has no initial state in which its predicates hold";
    const actors = [...new Set(this.waiting(state).map(({ actor }) => actor))];
    const who =
      actors.length > 4 ? `${actors.length} processes` : actors.join(", ") || this.machine.linear.program.name;
    return value(this.time.stable)
      ? `deadlock: ${who} can never go on`
      : `timelock: ${who} can never go on, and time cannot pass`;
  };
}

function reasonOf(process: Chi.Process): string | undefined {
  if (process.kind === "deadlock") return undefined;
  if (process.kind === "predicates") return "a predicate never ends";
  if (!("port" in process)) return "the state after it would break a predicate";
  return `nobody ${process.kind === "send" ? "receives" : "sends"}${process.urgent ? ", and it cannot wait" : ""}`;
}
