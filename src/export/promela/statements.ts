/** The communication and the effects of a transition, as simple statements. */
import { fits } from "../../abstraction/pieces.ts";
import { masked } from "../../abstraction/terms.ts";
import { elementCount } from "../../model/arithmetic.ts";
import { binary, chain, constant, negation } from "../../model/build.ts";
import type { Effect, Expression, Receive, Send, Transition, Variable } from "../../model/model.ts";
import { variableOf } from "../../model/slots.ts";
import { type Data, refuse } from "./data.ts";
import { type Printer, WILDCARD } from "./expressions.ts";

const MAX_FILLED = 1000;
const ESCAPES: Record<string, string> = { "\n": "\\n", "\t": "\\t", "\r": "\\r", "\\": "\\\\", '"': '\\"' };

export class Statements {
  constructor(
    private readonly data: Data,
    private readonly printer: Printer,
  ) {}

  mayBeHandshake({ communication }: Transition, kind = communication?.kind): boolean {
    return communication !== undefined && communication.kind === kind && this.data.slots.mayBeHandshake(communication);
  }

  isHandshake({ communication }: Transition): boolean {
    const channels = communication ? this.data.slots.channelsIn(communication.channel) : [];
    return channels.length > 0 && channels.every(({ channel }) => channel!.capacity === 0);
  }

  /** Whether it is enabled, leaving aside what it yields to. It must not be the send of a handshake. */
  readiness(transition: Transition): Expression {
    const { guard, communication } = transition;
    if (!communication) return guard ?? constant(1);
    if (this.isHandshake(transition)) return constant(0);
    const { channel } = communication;
    const conditions = guard ? [guard] : [];
    if (this.mayBeHandshake(transition)) conditions.push(binary(">", { kind: "length", channel }, constant(0)));
    conditions.push(
      communication.kind === "send" ? negation({ kind: "full", channel }) : { kind: "poll", receive: communication },
    );
    return chain("&&", conditions);
  }

  of({ communication, effects }: Transition): string[] {
    const first = !communication
      ? []
      : communication.kind === "send"
        ? [this.send(communication)]
        : this.receive(communication);
    const texts = effects.map((effect, index) =>
      takesNumber(effect, effects[index - 1]) ? [] : this.effect(effect, effects[index + 1]),
    );
    return [...first, ...texts.flat()];
  }

  private send(send: Send): string {
    const { data, printer } = this;
    if (send.overtakes) refuse("a message that overtakes others", printer.span);
    const values = send.values.map((value, index) => {
      const [field, ...others] = data.slots.fieldsAt(send, index);
      const differing =
        field && others.filter(({ type }) => type.bits !== field.type.bits || type.signed !== field.type.signed);
      if (differing?.length && [field!, ...differing].some((each) => !data.typeOf(each).isExact))
        refuse("a send to channels whose fields have several unusual widths", printer.span);
      return printer.operand(field && value !== WILDCARD ? data.cut(value, field) : value, true, field?.type);
    });
    return `${printer.channel(send.channel)}${send.sorted ? "!!" : "!"}${values.join(", ")}`;
  }

  private receive(receive: Receive): string[] {
    const { data, printer } = this;
    const cuts = receive.patterns.flatMap((pattern, index) => {
      if (pattern.kind !== "bind" || data.typeOf(pattern.place.variable).isExact) return [];
      const { place } = pattern;
      if (data.slots.fieldsAt(receive, index).every(({ type }) => fits(type, place.variable.type))) return [];
      if (
        [place, ...receive.patterns.slice(index + 1).flatMap((each) => (each.kind === "bind" ? each.place : []))].some(
          isComputed,
        )
      )
        refuse("a receive into a narrow variable beside a computed index", printer.span);
      return `${printer.place(place)} = ${printer.text(masked({ kind: "load", place }, place.variable.type))}`;
    });
    return [receive.keep ? printer.receive(receive, "<", ">") : printer.receive(receive), ...cuts];
  }

  /** Spin checks assignments to and from a `chan`, but not a field of a record, which the variable may have been. */
  private stored(value: Expression, variable: Variable): string {
    const { data, printer } = this;
    if (operandsOf(value).some(usesChannel)) refuse("an assignment that computes with a channel", printer.span);
    const text = printer.text(data.cut(value, variable), variable.type);
    return variable.type.show === "channel" && value.kind === "constant" ? `${text} + 0` : text;
  }

  private effect(effect: Effect, next: Effect | undefined): string[] {
    const { data, printer } = this;
    switch (effect.kind) {
      case "assign": {
        const { place, value } = effect;
        return [`${printer.place(place)} = ${this.stored(value, place.variable)}`];
      }
      case "fill": {
        const { variable, value } = effect;
        const [name, length] = [data.nameOf(variable), elementCount(variable)];
        if (length > MAX_FILLED) refuse(`one step that fills more than ${MAX_FILLED} elements`, printer.span);
        const first = `${name}${variable.dimensions.length > 0 ? "[0]" : ""}`;
        const rest = Array.from({ length: length - 1 }, (_, index) => `${name}[${index + 1}] = ${first}`);
        return [`${first} = ${this.stored(value, variable)}`, ...rest];
      }
      case "evaluate":
        return [`_ = ${printer.text(effect.value)}`];
      case "limit":
        return [`assert(${printer.text(negation(effect.value))} || ${data.flagFor(effect)})`];
      case "assert":
        return [`assert(${printer.text(effect.condition)})`];
      case "print": {
        const hasNames = effect.names?.every((names) => names === data.mtype) && data.mtype;
        const format = effect.format.replace(/%./g, (found) => (found === "%e" && !hasNames ? "%d" : found));
        const text = `"${format.replace(/[\n\t\r\\"]/g, (character) => ESCAPES[character]!)}"`;
        return [`printf(${[text, ...effect.values.map((value) => printer.text(value))].join(", ")})`];
      }
      case "spawn": {
        const { type, values, priority } = effect;
        const texts = values.map((value, index) =>
          printer.text(data.cut(value, type.locals[index]!), type.locals[index]!.type),
        );
        const run = `run ${data.nameOf(type)}(${texts.join(", ")})${priority === 1 ? "" : ` priority ${priority}`}`;
        return [next?.kind === "assign" && takesNumber(next, effect) ? `${printer.place(next.place)} = ${run}` : run];
      }
      case "setPriority":
        return [`set_priority(${printer.text(effect.process)}, ${printer.text(effect.value)})`];
      case "exit":
        return refuse("an exit where a process could also do something else", printer.span);
      case "foreign":
        return refuse("foreign code", printer.span);
    }
  }
}

function operandsOf(value: Expression): Expression[] {
  if (value.kind === "unary") return [value.operand];
  if (value.kind === "binary") return [value.left, value.right];
  return value.kind === "conditional" ? [value.condition, value.whenTrue, value.whenFalse] : [];
}

function usesChannel(value: Expression): boolean {
  return variableOf(value)?.type.show === "channel" || operandsOf(value).some(usesChannel);
}

function isComputed({ indices }: { indices: readonly Expression[] }): boolean {
  return indices.some(({ kind }) => kind !== "constant");
}

/** Whether it stores the number of the process that the effect before it started. */
function takesNumber(effect: Effect, before: Effect | undefined): boolean {
  if (before?.kind !== "spawn" || effect.kind !== "assign" || effect.value.kind !== "binary") return false;
  const { operator, left, right } = effect.value;
  return (
    operator === "-" &&
    left.kind === "builtin" &&
    left.name === "processes" &&
    right.kind === "constant" &&
    right.value === 1
  );
}
