/** Expressions and effects as closures over a `World`. They follow the interpreter, and give up where it would fault. */
import { applyBinary, applyUnary, elementCount, truncate } from "../model/arithmetic.ts";
import {
  type BinaryOperator,
  type Builtin,
  type Effect,
  type Expression,
  MAX_CHANNELS,
  MAX_PROCESSES,
  type Place,
  type Receive,
  type Type,
  type Variable,
} from "../model/model.ts";
import type { Message } from "../model/state.ts";
import { initialValuesOf } from "../model/walk.ts";
import { type Actor, giveUp, type Queue, queueOf, type World } from "./world.ts";

export type Value = (actor: Actor) => number;
export type Deed = (actor: Actor) => void;
export type Matcher = (actor: Actor, message: Message) => boolean;

/** The common operators have closures of their own, which the JavaScript engine optimises separately. */
function binary(operator: BinaryOperator, left: Value, right: Value): Value {
  switch (operator) {
    case "&&":
      return (actor) => (left(actor) !== 0 && right(actor) !== 0 ? 1 : 0);
    case "||":
      return (actor) => (left(actor) !== 0 || right(actor) !== 0 ? 1 : 0);
    case "==":
      return (actor) => (left(actor) === right(actor) ? 1 : 0);
    case "!=":
      return (actor) => (left(actor) !== right(actor) ? 1 : 0);
    case "<":
      return (actor) => (left(actor) < right(actor) ? 1 : 0);
    case "+":
      return (actor) => (left(actor) + right(actor)) | 0;
    case "-":
      return (actor) => (left(actor) - right(actor)) | 0;
    case "/":
    case "%":
      return (actor) => applyBinary(operator, left(actor), right(actor) || giveUp());
    default:
      return (actor) => applyBinary(operator, left(actor), right(actor));
  }
}

/** For where a value seldom has to be cut, which is then left to the interpreter to tell. */
export function fitting(value: number, type: Type): number {
  return truncate(value, type) === value ? value : giveUp();
}

function valuesFor(actor: Actor, values: readonly Value[]): number[] {
  const numbers = new Array<number>(values.length);
  for (let index = 0; index < values.length; index++) numbers[index] = values[index]!(actor);
  return numbers;
}

/** The position of the message that a receive would take, or -1. */
export function positionIn({ messages }: Queue, actor: Actor, matches: Matcher, anywhere: boolean): number {
  const candidates = anywhere ? messages.length : Math.min(1, messages.length);
  for (let position = 0; position < candidates; position++) if (matches(actor, messages[position]!)) return position;
  return -1;
}

export class Closures {
  constructor(private readonly world: World) {}

  value = (expression: Expression): Value => {
    const { world } = this;
    switch (expression.kind) {
      case "constant": {
        const value = expression.value | 0;
        return () => value;
      }
      case "load":
        return this.load(expression.place);
      case "unary": {
        const [{ operator }, operand] = [expression, this.value(expression.operand)];
        if (operator === "!") return (actor) => (operand(actor) === 0 ? 1 : 0);
        return (actor) => applyUnary(operator, operand(actor));
      }
      case "binary":
        return binary(expression.operator, this.value(expression.left), this.value(expression.right));
      case "conditional": {
        const condition = this.value(expression.condition);
        const [whenTrue, whenFalse] = [this.value(expression.whenTrue), this.value(expression.whenFalse)];
        return (actor) => (condition(actor) !== 0 ? whenTrue(actor) : whenFalse(actor));
      }
      case "builtin":
        return this.builtin(expression.name);
      case "length": {
        const channel = this.value(expression.channel);
        return (actor) => world.queue(channel(actor)).messages.length;
      }
      case "full": {
        const channel = this.value(expression.channel);
        return (actor) => {
          const { capacity, messages } = world.queue(channel(actor));
          return capacity > 0 && messages.length >= capacity ? 1 : 0;
        };
      }
      case "poll": {
        const { receive } = expression;
        const [channel, matches] = [this.value(receive.channel), this.matcher(receive)];
        return (actor) => {
          const queue = world.queue(channel(actor));
          return queue.capacity === 0 ? giveUp() : Number(positionIn(queue, actor, matches, receive.anywhere) >= 0);
        };
      }
      case "priority": {
        const process = this.value(expression.process);
        return (actor) => world.actors[process(actor)]?.priority ?? 0;
      }
      default:
        return giveUp;
    }
  };

  deed = (effect: Effect): Deed => {
    const { world } = this;
    switch (effect.kind) {
      case "assign":
        return this.assignment(effect.place, this.value(effect.value));
      case "fill": {
        const [{ variable }, value] = [effect, this.value(effect.value)];
        return (actor) => this.elements(variable, actor).fill(fitting(value(actor), variable.type));
      }
      case "evaluate":
        return this.value(effect.value);
      case "limit": {
        const value = this.value(effect.value);
        return (actor) => value(actor) && giveUp();
      }
      case "assert": {
        const condition = this.value(effect.condition);
        return (actor) => condition(actor) || giveUp();
      }
      case "print": {
        const values = effect.values.map(this.value);
        return (actor) => world.happenings.push({ kind: "print", effect, values: valuesFor(actor, values) });
      }
      case "spawn":
        return this.spawn(effect);
      case "exit":
        return ({ number }) => {
          world.actors.pop();
          world.queues = world.queues.filter(({ owner }) => owner !== number);
        };
      default:
        return giveUp;
    }
  };

  matcher({ patterns }: Receive): Matcher {
    const tests = patterns.flatMap((each, field) =>
      each.kind === "match" ? { field, value: this.value(each.value) } : [],
    );
    const arity = patterns.length;
    return (actor, message) => {
      if (arity > message.length) giveUp();
      for (let index = 0; index < tests.length; index++) {
        const { field, value } = tests[index]!;
        if (value(actor) !== message[field]) return false;
      }
      return true;
    };
  }

  assignment(place: Place, value: Value): Deed {
    const { world } = this;
    const { variable } = place;
    const { type } = variable;
    const global = world.globals.get(variable);
    const offset = world.offsets.get(variable) ?? 0;
    const element = place.indices.length === 0 ? undefined : this.element(place);
    return (actor) => {
      const index = element === undefined ? offset : offset + element(actor);
      const given = value(actor);
      const stored = truncate(given, type);
      if (stored !== given) world.happenings.push({ kind: "truncation", given, type });
      (global ?? actor.locals)[index] = stored;
    };
  }

  private load(place: Place): Value {
    const global = this.world.globals.get(place.variable);
    const offset = this.world.offsets.get(place.variable)!;
    if (place.indices.length === 0) return global ? () => global[0]! : (actor) => actor.locals[offset]!;
    const element = this.element(place);
    return global ? (actor) => global[element(actor)]! : (actor) => actor.locals[offset + element(actor)]!;
  }

  private element({ variable, indices }: Place): Value {
    return indices
      .map(this.value)
      .map((index, dimension): Value => {
        const length = variable.dimensions[dimension]!;
        return (actor) => {
          const value = index(actor);
          return value >= 0 && value < length ? value : giveUp();
        };
      })
      .reduce((outer, inner, dimension) => {
        const length = variable.dimensions[dimension]!;
        return (actor) => outer(actor) * length + inner(actor);
      });
  }

  private elements(variable: Variable, { locals }: Actor): Int32Array {
    const offset = this.world.offsets.get(variable)!;
    return this.world.globals.get(variable) ?? locals.subarray(offset, offset + elementCount(variable));
  }

  private builtin(name: Builtin): Value {
    const { world } = this;
    switch (name) {
      case "self":
        return (actor) => actor.number;
      case "processes":
        return () => world.actors.length;
      case "claims":
        return () => 0;
      case "youngest":
        return (actor) => (actor.number === world.actors.length - 1 ? 1 : 0);
      case "timeout":
        return () => world.timeout;
      case "last":
        return () => world.last;
      default:
        return giveUp;
    }
  }

  private spawn({ type, values, priority }: Extract<Effect, { kind: "spawn" }>): Deed {
    const { world } = this;
    const given = values.map(this.value);
    const creations = type.locals.slice(type.parameters).flatMap((variable) => this.creation(variable) ?? []);
    return (parent) => {
      const numbers = valuesFor(parent, given);
      if (world.actors.length === MAX_PROCESSES) giveUp();
      const child = world.addActor(type, type.start, world.model.prioritised ? priority : 1);
      for (let index = 0; index < type.parameters; index++)
        child.locals[index] = fitting(numbers[index] ?? 0, type.locals[index]!.type);
      for (const create of creations) create(child);
      world.spawned++;
      world.happenings.push({ kind: "spawn", child: child.number, type });
    };
  }

  private creation(variable: Variable): Deed | undefined {
    const { world } = this;
    if (variable.channel) {
      return (actor) => {
        const elements = this.elements(variable, actor);
        if (world.queues.length + elements.length > MAX_CHANNELS) giveUp();
        for (const element of elements.keys())
          elements[element] = world.queues.push(queueOf(variable, element, actor.number, []));
      };
    }
    if (!variable.initial) return undefined;
    const initial = initialValuesOf(variable).map(this.value);
    return (actor) => {
      const values = initial.map((value) => truncate(value(actor), variable.type));
      if (Array.isArray(variable.initial)) this.elements(variable, actor).set(values);
      else this.elements(variable, actor).fill(values[0]!);
    };
  }
}
