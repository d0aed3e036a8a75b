/** Makes a copy of a transition for each way that it can turn out. The first is enabled whenever any is. */
import { binary, constant } from "../model/build.ts";
import type { Effect, Expression, Pattern, ProcessType, Receive, Send, Transition, Variable } from "../model/model.ts";
import type { Slot } from "../model/slots.ts";
import { transitionsOf } from "../model/walk.ts";
import { type Choice, MAX_WAYS, tooManyWays } from "./guesses.ts";
import { INT } from "./pieces.ts";
import { Refusal } from "./refusal.ts";
import type { Context, Rewriter } from "./rewriter.ts";
import { otherPositions } from "./sorting.ts";

/** A rewritten send or receive, with what it needs beside the guard, and what it does first. */
interface Exchange {
  readonly communication?: Send | Receive;
  readonly condition?: Expression;
  readonly effects?: Effect[];
}

export class Steps {
  /** Locals that take a field on its way to a variable with other cells. */
  readonly holders = new Map<ProcessType, Map<Slot, Variable>>();
  private readonly matched = new Set<Slot>();

  constructor(private readonly rewriter: Rewriter) {
    const { slots } = rewriter;
    for (const { communication } of slots.automata.flatMap(transitionsOf)) {
      if (communication?.kind !== "receive") continue;
      for (const [index, { kind }] of communication.patterns.entries())
        for (const field of kind === "match" ? slots.fieldsAt(communication, index) : []) this.matched.add(field);
    }
  }

  /** `enabling` is for all that decides whether it can be taken. The `choices` are made after its effects. */
  copies(type: ProcessType, transition: Transition, enabling: Context, choices: readonly Choice[]): Transition[] {
    const guard = transition.guard && this.rewriter.truth(transition.guard, enabling);
    const copies: Transition[] = [];
    for (let ways = 1; copies.length < ways; ) {
      ways = 1;
      const pick = (count: number): number => {
        const digit = Math.floor(copies.length / ways) % count;
        ways *= count;
        if (ways > MAX_WAYS) throw tooManyWays(enabling.span);
        return digit;
      };
      const context: Context = { ...enabling, choose: (count) => constant(pick(count)) };
      const original = transition.communication;
      const exchange: Exchange =
        original?.kind === "send"
          ? this.send(original, enabling, context, pick)
          : original
            ? this.receive(type, original, enabling, context)
            : {};
      const { communication, condition, effects = [] } = exchange;
      for (const effect of transition.effects) effects.push(this.effect(effect, remembering(context)));
      for (const { place, values } of choices)
        effects.push({ kind: "assign", place, value: constant(values[pick(values.length)]!) });
      const whole = guard && condition ? binary("&&", guard, condition) : (guard ?? condition);
      copies.push({ ...transition, guard: whole, communication, effects, duration: undefined });
    }
    return copies;
  }

  private send(send: Send, enabling: Context, context: Context, pick: (count: number) => number): Exchange {
    const { rewriter } = this;
    const { slots, tags } = rewriter;
    const values = send.values.map((value, index) => {
      const field = rewriter.fieldOf(send, index, context.span);
      if (!field) return rewriter.unused(value, context);
      const decides = slots.mayBeHandshake(send) && slots.fieldsAt(send, index).some((each) => this.matched.has(each));
      return rewriter.stored(value, field, decides ? enabling : context);
    });
    const untagged = { ...send, channel: rewriter.exact(send.channel, enabling), values };
    const communication = { ...untagged, values: tags.values(send, untagged, enabling) };
    const positions = [undefined, ...otherPositions(rewriter, send, untagged)];
    const position = positions[pick(positions.length)];
    if (!position) return { communication };
    const { overtakes, condition } = position;
    return { communication: { ...communication, sorted: false, overtakes }, condition };
  }

  private receive(type: ProcessType, receive: Receive, enabling: Context, context: Context): Exchange {
    const { rewriter } = this;
    const { groups } = rewriter;
    const effects: Effect[] = [];
    const untagged = receive.patterns.map((pattern, index): Pattern => {
      if (pattern.kind !== "bind") return rewriter.match(receive, index, enabling);
      const field = rewriter.fieldOf(receive, index, context.span);
      const isDirect = !field || groups.get(field) === groups.get(pattern.place.variable);
      // Fields are bound in order, so once one is late, those after it are too.
      if (!field || (isDirect && effects.length === 0))
        return { kind: "bind", place: rewriter.place(pattern.place, context) };
      const place = { variable: this.holderOf(type, field), indices: [] };
      const value: Expression = { kind: "load", place };
      const holder = rewriter.place(place, context);
      effects.push(this.effect({ kind: "assign", place: pattern.place, value }, context));
      effects.push({ kind: "assign", place: holder, value: constant(0) });
      return { kind: "bind", place: holder };
    });
    const patterns = rewriter.tags.patterns(receive, untagged, enabling);
    return { communication: { ...receive, channel: rewriter.exact(receive.channel, enabling), patterns }, effects };
  }

  private holderOf(type: ProcessType, field: Slot): Variable {
    const { groups, variables } = this.rewriter;
    const holders = this.holders.get(type) ?? new Map<Slot, Variable>();
    this.holders.set(type, holders);
    if (!holders.has(field)) {
      const group = groups.get(field);
      const holder = { name: `field${holders.size + 1}`, type: group?.type ?? INT, dimensions: [], span: type.span };
      holders.set(field, holder);
      variables.set(holder, holder);
      if (group) groups.set(holder, group);
    }
    return holders.get(field)!;
  }

  private effect(effect: Effect, context: Context): Effect {
    const { rewriter } = this;
    switch (effect.kind) {
      case "assign": {
        const value = rewriter.stored(effect.value, effect.place.variable, context);
        return { ...effect, place: rewriter.place(effect.place, context), value };
      }
      case "fill": {
        // All elements get one value, so they are in one cell.
        const value = rewriter.stored(effect.value, effect.variable, context);
        return { ...effect, variable: rewriter.variables.get(effect.variable)!, value };
      }
      case "evaluate":
        return { ...effect, value: rewriter.unused(effect.value, context) };
      case "limit":
        return { ...effect, value: rewriter.truth(effect.value, context) };
      case "assert":
        return { ...effect, condition: rewriter.truth(effect.condition, context) };
      case "print":
        return { ...effect, values: effect.values.map((value) => rewriter.unused(value, context)) };
      case "spawn": {
        const values = effect.values.map((value, index) => rewriter.stored(value, effect.type.locals[index]!, context));
        return { ...effect, type: rewriter.types.get(effect.type)!, values };
      }
      case "setPriority":
        return {
          ...effect,
          process: rewriter.exact(effect.process, context),
          value: rewriter.exact(effect.value, context),
        };
      case "exit":
        return effect;
      case "foreign":
        throw new Refusal("cannot-abstract", "a model with embedded code cannot be abstracted", context.span);
    }
  }
}

/** Within one effect nothing changes, so the same question gets the same answer. */
function remembering(context: Context): Context {
  const answers = new Map<string, Expression>();
  const choose: Context["choose"] = (count, key, reads) => {
    if (!answers.has(key)) answers.set(key, context.choose(count, key, reads));
    return answers.get(key)!;
  };
  return { ...context, choose };
}
