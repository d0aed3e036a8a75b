/** Makes changed copies of a system. Process types refer to each other, so all are copied together. */
import type { Effect, Expression, Location, Pattern, Place, ProcessType, Receive, Transition } from "./model.ts";
import { automataOf, type System } from "./system.ts";
import { initialValuesOf, operandsOf } from "./walk.ts";

export interface Rewritten {
  readonly system: System;
  /** The transition that each new one was made from. */
  readonly originals: ReadonlyMap<Transition, Transition>;
}

export type Change = (transition: Transition, from: Location, type: ProcessType) => Transition;

/** `canRewrite` must hold. `change` works in the terms of the old system. Variables and the numbers of locations stay as they are. */
export function rewrite(system: System, change: Change): Rewritten {
  const { model, watcher } = system;
  const copies = new Map(automataOf(system).map((type) => [type, { ...type }]));
  const substitution = new Substitution(copies);
  const originals = new Map<Transition, Transition>();
  const marks = new Map<Transition, readonly number[]>();
  for (const [type, copy] of copies) {
    copy.provided = type.provided && substitution.expression(type.provided);
    copy.locations = type.locations.map((location) => ({
      ...location,
      transitions: location.transitions.map((original) => {
        const transition = substitution.transition(change(original, location, type));
        originals.set(transition, original);
        if (watcher?.marks.has(original)) marks.set(transition, watcher.marks.get(original)!);
        return transition;
      }),
    }));
  }
  const processTypes = model.processTypes.map((type) => copies.get(type)!);
  const initial = model.initial.map(({ type, priority }) => ({ type: copies.get(type)!, priority }));
  return {
    system: {
      ...system,
      model: { ...model, processTypes, initial, claims: [] },
      watcher: watcher && { ...watcher, automaton: copies.get(watcher.automaton)!, marks },
    },
    originals,
  };
}

function namesType(expression: Expression): boolean {
  return "type" in expression || operandsOf(expression).some(namesType);
}

class Substitution {
  constructor(private readonly types: ReadonlyMap<ProcessType, ProcessType>) {}

  expression = (expression: Expression): Expression => {
    const map = this.expression;
    switch (expression.kind) {
      case "constant":
      case "builtin":
      case "foreign":
        return expression;
      case "load":
        return { ...expression, place: this.place(expression.place) };
      case "unary":
        return { ...expression, operand: map(expression.operand) };
      case "binary":
        return { ...expression, left: map(expression.left), right: map(expression.right) };
      case "conditional": {
        const { condition, whenTrue, whenFalse } = expression;
        return { ...expression, condition: map(condition), whenTrue: map(whenTrue), whenFalse: map(whenFalse) };
      }
      case "length":
      case "full":
        return { ...expression, channel: map(expression.channel) };
      case "poll":
        return { ...expression, receive: this.receive(expression.receive) };
      case "firstOf":
        return { ...expression, type: this.types.get(expression.type)! };
      case "at":
        return { ...expression, type: this.types.get(expression.type)!, process: map(expression.process) };
      case "remote": {
        const { type, process, place } = expression;
        return { ...expression, type: this.types.get(type)!, process: map(process), place: this.place(place) };
      }
      default:
        return { ...expression, process: map(expression.process) };
    }
  };

  transition(transition: Transition): Transition {
    const { guard, communication, effects } = transition;
    const map = this.expression;
    return {
      ...transition,
      guard: guard && map(guard),
      communication:
        communication?.kind === "send"
          ? { ...communication, channel: map(communication.channel), values: communication.values.map(map) }
          : communication && this.receive(communication),
      effects: effects.map((effect) => this.effect(effect)),
    };
  }

  private place({ variable, indices }: Place): Place {
    return { variable, indices: indices.map(this.expression) };
  }

  private receive(receive: Receive): Receive {
    const pattern = (each: Pattern): Pattern => {
      if (each.kind === "match") return { ...each, value: this.expression(each.value) };
      return each.kind === "bind" ? { ...each, place: this.place(each.place) } : each;
    };
    return { ...receive, channel: this.expression(receive.channel), patterns: receive.patterns.map(pattern) };
  }

  private effect(effect: Effect): Effect {
    const map = this.expression;
    switch (effect.kind) {
      case "assign":
        return { ...effect, place: this.place(effect.place), value: map(effect.value) };
      case "fill":
      case "evaluate":
      case "limit":
        return { ...effect, value: map(effect.value) };
      case "assert":
        return { ...effect, condition: map(effect.condition) };
      case "print":
        return { ...effect, values: effect.values.map(map) };
      case "spawn":
        return { ...effect, type: this.types.get(effect.type)!, values: effect.values.map(map) };
      case "setPriority":
        return { ...effect, process: map(effect.process), value: map(effect.value) };
      case "exit":
      case "foreign":
        return effect;
    }
  }
}

/** Variables are shared between a system and its copies, so their initial values must not name a process type. */
export function canRewrite(system: System): boolean {
  const variables = [...system.model.globals, ...automataOf(system).flatMap((type) => type.locals)];
  return !variables.flatMap(initialValuesOf).some(namesType);
}
