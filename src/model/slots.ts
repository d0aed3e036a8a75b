/** Slots are where data is kept: variables, and the fields of channels. This finds the copies between them. */

import type { Span } from "../source/span.ts";
import { truncate } from "./arithmetic.ts";
import type { Expression, Model, ProcessType, Receive, Send, Transition, Type, Variable } from "./model.ts";
import { arityOf, initialValuesOf, transitionsOf, variablesWrittenBy } from "./walk.ts";

export interface Field {
  /** The variable that the channel is created for. */
  readonly of: Variable;
  readonly index: number;
  readonly type: Type;
  readonly span: Span;
}

export type Slot = Variable | Field;

export function variableOf(expression: Expression): Variable | undefined {
  return expression.kind === "load" || expression.kind === "remote" ? expression.place.variable : undefined;
}

export class Slots {
  /** The process types, and the automata of claims. */
  readonly automata: readonly ProcessType[];
  /** As a user names them, but for brackets. */
  readonly names = new Map<Slot, string>();
  readonly fields = new Map<Variable, readonly Field[]>();
  readonly globals: ReadonlySet<Variable>;
  private readonly transitions: readonly Transition[];
  private readonly written: ReadonlySet<Variable>;
  /** The channels that a slot may hold, by the variables that they are created for. */
  private readonly held = new Map<Slot, Set<Variable>>();

  constructor(readonly model: Model) {
    const claims = model.claims.flatMap((claim) => (claim.kind === "never" ? claim.automaton : []));
    this.automata = [...model.processTypes, ...claims];
    this.globals = new Set(model.globals);
    this.transitions = this.automata.flatMap(transitionsOf);
    this.written = new Set(this.transitions.flatMap(variablesWrittenBy));
    for (const variable of model.globals) this.add(variable, "");
    for (const type of this.automata) for (const variable of type.locals) this.add(variable, `${type.name}:`);
    this.followChannels();
  }

  /** The value of a global scalar that never changes. */
  constantOf(variable: Variable): number | undefined {
    const [initial = { kind: "constant", value: 0 }] = initialValuesOf(variable);
    const isFixed = this.globals.has(variable) && !this.written.has(variable) && !variable.channel;
    if (!isFixed || variable.dimensions.length > 0 || initial.kind !== "constant") return undefined;
    return truncate(initial.value, variable.type);
  }

  /** The channels that it may use. Those on which it can only be a fault are left out. */
  channelsOf(communication: Send | Receive): Variable[] {
    const arity = arityOf(communication);
    const looks =
      communication.kind === "receive" &&
      (communication.keep || communication.patterns.some(({ kind }) => kind === "match"));
    return this.channelsIn(communication.channel).filter(({ channel }) =>
      looks ? channel!.fields.length >= arity : channel!.fields.length === arity,
    );
  }

  fieldsAt(communication: Send | Receive, index: number): Field[] {
    return this.channelsOf(communication).map((channel) => this.fields.get(channel)![index]!);
  }

  mayBeHandshake({ channel }: Send | Receive): boolean {
    return this.channelsIn(channel).some((each) => each.channel!.capacity === 0);
  }

  /** Tells of every value that is stored: an expression, or the field that it is received from. */
  forEachStore(visit: (source: Expression | Field, target: Slot) => void): void {
    for (const slot of this.names.keys())
      if ("name" in slot) for (const value of initialValuesOf(slot)) visit(value, slot);
    for (const { communication, effects } of this.transitions) {
      for (const effect of effects) {
        if (effect.kind === "assign") visit(effect.value, effect.place.variable);
        else if (effect.kind === "fill") visit(effect.value, effect.variable);
        else if (effect.kind === "spawn")
          for (const [index, value] of effect.values.entries()) visit(value, effect.type.locals[index]!);
      }
      for (const channel of communication ? this.channelsOf(communication) : []) {
        for (const field of this.fields.get(channel)!) {
          const pattern = communication!.kind === "receive" ? communication!.patterns[field.index] : undefined;
          if (communication!.kind === "send") visit(communication!.values[field.index]!, field);
          else if (pattern?.kind === "bind") visit(field, pattern.place.variable);
        }
      }
    }
  }

  private add(variable: Variable, prefix: string): void {
    const name = prefix + variable.name.replaceAll("[]", "");
    this.names.set(variable, name);
    if (!variable.channel) return;
    const fields = variable.channel.fields.map((type, index) => ({ of: variable, index, type, span: variable.span }));
    this.fields.set(variable, fields);
    for (const field of fields) this.names.set(field, `${name}.${field.index + 1}`);
  }

  /** By the variables that they are created for. */
  channelsIn(source: Expression | Field): Variable[] {
    const slot = "kind" in source ? variableOf(source) : source;
    if ("kind" in source && source.kind === "constant" && source.value === 0) return [];
    if (slot?.type.show !== "channel") return [...this.fields.keys()];
    if ("name" in slot && slot.channel && !this.written.has(slot)) return [slot];
    const held = [...this.held.get(slot)!];
    // The number of a channel that died with its process may be given to any other local one.
    if (held.every((channel) => this.globals.has(channel))) return held;
    return [...this.fields.keys()].filter((channel) => !this.globals.has(channel) || held.includes(channel));
  }

  private followChannels(): void {
    for (const slot of this.names.keys()) {
      if (slot.type.show === "channel") this.held.set(slot, new Set("name" in slot && slot.channel ? [slot] : []));
    }
    for (let grew = true; grew; ) {
      grew = false;
      this.forEachStore((source, target) => {
        const held = this.held.get(target);
        for (const channel of held ? this.channelsIn(source) : [])
          if (held!.size < held!.add(channel).size) grew = true;
      });
    }
  }
}
