/**
 * Removes the data that the property does not depend on: variables and message fields whose values reach no guard,
 * index, divisor or checked assertion (Weiser, Program slicing, 1981). Every step stays, with the same faults.
 * The analysis ignores the order of statements, and may keep too much.
 */
import type { Effect, Expression, Receive, Send, Transition, Variable } from "../model/model.ts";
import { patternsOf } from "../model/recorder.ts";
import { type Rewritten, rewrite } from "../model/rewrite.ts";
import { automataOf, type System } from "../model/system.ts";
import { initialValuesOf, transitionsOf } from "../model/walk.ts";
import { blank, forFaults, loadOf, needEnabling, needFaults, needValue, trimmed, withoutBinds } from "./demands.ts";
import { Survey } from "./survey.ts";

/** A variable, or a field of some channels. */
type Datum = object;

export class Relevance {
  private readonly relevant = new Set<Datum>();
  /** What becomes relevant when the key does. */
  private readonly sources = new Map<Datum, Set<Datum>>();
  private readonly fields = new Map<Datum, Datum[]>();
  /** Stand for the channel of a send whose channel is not known, and for that of such a receive. */
  private readonly someSender = {};
  private readonly someReceiver = {};
  private readonly survey: Survey;

  constructor(system: System) {
    this.survey = new Survey(system);
    const { model, watcher } = system;
    for (const variable of [...model.globals, ...this.survey.owners.keys()]) {
      for (const value of initialValuesOf(variable)) this.flow(value, variable);
    }
    for (const type of automataOf(system)) {
      if (type.provided) needValue(type.provided, this.keep);
      for (const transition of transitionsOf(type))
        this.read(transition, system.assertions || type === watcher?.automaton);
    }
    for (const { receive } of this.survey.all("poll")) this.readReceive(receive);
    for (const edge of model.monitors.flatMap(({ locations }) => locations.flatMap(({ edges }) => edges))) {
      needValue(edge.channel, this.keep);
      for (const field of edge.fields.keys()) if (!watcher) this.keep(this.fieldOf(this.someReceiver, field));
    }
    for (const pattern of patternsOf(system.recorder)) {
      if (pattern.kind === "change") this.keep(pattern.variable);
      if (pattern.kind !== "send" && pattern.kind !== "receive") continue;
      const channel = loadOf({ variable: pattern.variable, indices: [] });
      for (const field of pattern.variable.channel!.fields.keys()) {
        if (!pattern.values || pattern.values[field] !== undefined) this.fieldsRead(channel, field).forEach(this.keep);
      }
    }
    for (const datum of this.relevant) for (const source of this.sources.get(datum) ?? []) this.relevant.add(source);
  }

  has = (variable: Variable): boolean => this.relevant.has(variable);

  hasField({ channel }: Send, field: number): boolean {
    const holder = this.survey.holderOf(channel) ?? this.someSender;
    return [holder, this.someReceiver].some((channels) => this.relevant.has(this.fieldOf(channels, field)));
  }

  private keep = (datum: Datum): void => void this.relevant.add(datum);

  private link(source: Datum, target: Datum): void {
    this.sources.set(target, (this.sources.get(target) ?? new Set()).add(source));
  }

  private flow(value: Expression, ...targets: Datum[]): void {
    needFaults(value, this.keep);
    for (const target of targets) needValue(value, (variable) => this.link(variable, target));
  }

  private fieldOf(channels: Datum, field: number): Datum {
    const fields = this.fields.get(channels) ?? [];
    this.fields.set(channels, fields);
    fields[field] ??= {};
    return fields[field];
  }

  /** The fields that are relevant if a reader of the channel wants this one. */
  private fieldsRead(channel: Expression, field: number): Datum[] {
    const holder = this.survey.holderOf(channel);
    return (holder ? [holder, this.someSender] : [this.someReceiver]).map((channels) => this.fieldOf(channels, field));
  }

  private read(transition: Transition, checksAssertions: boolean): void {
    const { communication } = transition;
    needEnabling(transition, this.keep);
    if (communication?.kind === "receive") this.readReceive(communication);
    for (const [field, value] of communication?.kind === "send" ? communication.values.entries() : []) {
      const { channel, sorted } = communication as Send;
      if (sorted) this.fieldsRead(channel, field).forEach(this.keep);
      this.flow(
        value,
        this.fieldOf(this.survey.holderOf(channel) ?? this.someSender, field),
        this.fieldOf(this.someReceiver, field),
      );
    }
    for (const effect of transition.effects) this.readEffect(effect, checksAssertions);
  }

  private readReceive({ channel, patterns }: Receive): void {
    for (const [index, pattern] of patterns.entries()) {
      if (pattern.kind === "bind") this.flow(loadOf(pattern.place));
      for (const field of this.fieldsRead(channel, index)) {
        if (pattern.kind === "match") this.keep(field);
        else if (pattern.kind === "bind") this.link(field, pattern.place.variable);
      }
    }
  }

  private readEffect(effect: Effect, checksAssertions: boolean): void {
    switch (effect.kind) {
      case "assign":
        this.flow(loadOf(effect.place));
        this.flow(effect.value, effect.place.variable);
        break;
      case "fill":
        this.flow(effect.value, effect.variable);
        break;
      case "evaluate":
        this.flow(effect.value);
        break;
      case "limit":
        needValue(effect.value, this.keep);
        break;
      case "assert":
        (checksAssertions ? needValue : needFaults)(effect.condition, this.keep);
        break;
      case "print":
        for (const value of effect.values) this.flow(value);
        break;
      case "spawn":
        for (const [index, value] of effect.values.entries()) this.flow(value, effect.type.locals[index] ?? {});
        break;
      case "foreign":
        needValue(effect, this.keep);
        break;
      case "setPriority":
        for (const value of [effect.process, effect.value]) needValue(value, this.keep);
    }
  }
}

export function slice(system: System): Rewritten {
  const relevance = new Relevance(system);
  return rewrite(system, (transition, _, type) => {
    const trim = (effect: Effect): Effect[] => {
      if (effect.kind === "print") return forFaults(...effect.values);
      if (effect.kind === "assert" && !system.assertions && type !== system.watcher?.automaton)
        return forFaults(effect.condition);
      if (effect.kind !== "spawn") return trimmed(effect, relevance.has);
      return [
        {
          ...effect,
          values: effect.values.map((value, i) => (relevance.has(effect.type.locals[i]!) ? value : blank(value))),
        },
      ];
    };
    const { communication } = transition;
    return {
      ...transition,
      communication:
        communication?.kind === "send"
          ? {
              ...communication,
              values: communication.values.map((value, i) =>
                relevance.hasField(communication, i) ? value : blank(value),
              ),
            }
          : communication && withoutBinds(communication, relevance.has),
      effects: transition.effects.flatMap(trim),
    };
  });
}
