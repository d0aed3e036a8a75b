/** The globals of a Model, and the effects that write them. */
import { constant } from "../../model/build.ts";
import type * as Model from "../../model/model.ts";
import type { Signal } from "../../model/own.ts";
import type { State } from "../../model/state.ts";
import type { Span } from "../../source/span.ts";
import { load, type Value, type Variable, variablesIn } from "../expression.ts";
import { OVERFLOW } from "../problem.ts";
import { Data, isZero, NO, or, pick, read, type Storage } from "./data.ts";
import type { Writes } from "./offers.ts";

const INTEGER: Model.Type = { bits: 32, signed: true };
const FLAG: Model.Type = { bits: 1, signed: false };

export const assign = (variable: Model.Variable, value: Model.Expression): Model.Effect => ({
  kind: "assign",
  place: { variable, indices: [] },
  value,
});

export class Store {
  readonly globals: Model.Variable[] = [];
  readonly storage = new Map<Variable, Storage>();
  readonly data: Data;
  private readonly temporaries: Model.Variable[] = [];
  private readonly names = new Set<string>();

  constructor(private readonly span: Span) {
    this.data = new Data(this.storage, span);
  }

  declare(variable: Variable, { mayBeUndefined = false, hidden = false } = {}): void {
    const { name, initial, role, span } = variable;
    const internal = role === "control" || role === "timer";
    const value = this.global(name, { span, hidden, internal, initial: constant(initial ?? 0) });
    const starts = constant(Number(initial === undefined));
    const parts = { span, hidden, internal: true, type: FLAG, initial: starts };
    this.storage.set(variable, { value, flag: mayBeUndefined ? this.global(`${name}_undefined`, parts) : undefined });
  }

  /** Makes all the writes at once. A value waits in a temporary only if a later one reads its variable. */
  effects(writes: Writes): Model.Effect[] {
    const entries = [...writes];
    const lastReader = new Map(
      entries.flatMap(([, value], at) => variablesIn(value).map((each) => [each, at] as const)),
    );
    const [now, later]: [Model.Effect[], Model.Effect[]] = [[], []];
    let overflows = NO;
    for (const [at, [variable, expression]] of entries.entries()) {
      const { value, flag } = this.storage.get(variable)!;
      const lowered = this.data.lower(expression);
      if (!value.hidden) overflows = or(overflows, lowered.overflows);
      const reader = lastReader.get(variable) ?? -1;
      const put = (target: Model.Variable, code: Model.Expression, waits: boolean): void => {
        const temporary = waits && code.kind !== "constant" ? this.temporary(later.length) : undefined;
        if (temporary) later.push(assign(target, read(temporary)), assign(temporary, NO));
        (waits && !temporary ? later : now).push(assign(temporary ?? target, code));
      };
      put(
        value,
        flag ? pick(lowered.isUndefined, NO, lowered.value) : lowered.value,
        flag ? reader >= at : reader > at,
      );
      if (flag) put(flag, pick(lowered.isUndefined, constant(1), NO), reader > at);
    }
    const limit: Model.Effect[] = isZero(overflows) ? [] : [{ kind: "limit", value: overflows, reason: OVERFLOW }];
    return [...limit, ...now, ...later];
  }

  valueIn(state: State, variable: Variable): Value {
    const { value, flag } = this.storage.get(variable)!;
    return flag && state.globals.get(flag)![0] ? undefined : state.globals.get(value)![0];
  }

  signalOf(variable: Variable): Signal {
    const { value, isUndefined } = this.data.lower(load(variable));
    const unknown = isZero(isUndefined) ? undefined : [pick(isUndefined, constant(-1), NO)];
    return { name: variable.name, bits: 32, signed: true, words: [pick(isUndefined, constant(-1), value)], unknown };
  }

  private temporary(index: number): Model.Variable {
    this.temporaries[index] ??= this.global("held", { internal: true });
    return this.temporaries[index];
  }

  private global(wanted: string, parts: Partial<Model.Variable>): Model.Variable {
    let name = wanted;
    for (let count = 2; this.names.has(name); count++) name = `${wanted}_${count}`;
    this.names.add(name);
    this.globals.push({ name, type: INTEGER, dimensions: [], span: this.span, ...parts });
    return this.globals.at(-1)!;
  }
}
