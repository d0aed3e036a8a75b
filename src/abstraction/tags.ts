/**
 * Tags tell apart the values of one cell, where a pattern meets several messages (`??`) or several senders (a
 * rendezvous), so that one guess of "it matches" will not do. Such a field is followed by one more, for its tag.
 *
 * In a buffer, the messages of a cell have different tags, and a pattern guesses the tag of the first that it matches,
 * or one that none has. In a rendezvous both sides guess. There are as many tags as values that can be on offer or
 * wanted at once, so among the guesses is always one in which just the equal values have equal tags. The tag of a cell
 * with one value is zero.
 */
import { binary, constant } from "../model/build.ts";
import type { Expression, Pattern, ProcessType, Receive, Send, Variable } from "../model/model.ts";
import type { Slot, Slots } from "../model/slots.ts";
import { arityOf, forEachNode } from "../model/walk.ts";
import { communicationsIn, type Group } from "./groups.ts";
import { mostProcesses, spawnedTypes } from "./guesses.ts";
import { overlap, sizeOf, truncated, type Values } from "./pieces.ts";
import type { Context } from "./rewriter.ts";
import { isWide } from "./tables.ts";
import { keyOf } from "./terms.ts";

export const TAG = { bits: 16, signed: true };
export const ANY_VALUE: Pattern = { kind: "any" };

/** Channels that one statement may use get the same tags, or a wrong number of fields could become right. */
interface Family {
  readonly channels: Variable[];
  /** How many tags there are, by the index of a field that has them. */
  readonly counts: Map<number, number>;
}

/** A value whose tag is guessed. */
interface Guessed {
  readonly key: string;
  readonly reads: readonly Expression[];
}

export class Tags {
  private readonly families = new Map<Variable, Family>();

  constructor(
    private readonly slots: Slots,
    private readonly groups: ReadonlyMap<Slot, Group>,
    private readonly rangeOf: (expression: Expression) => Values,
  ) {}

  /** Decides which fields have tags, once the cells are cut. `atoms` are those of the formulas. */
  plan(atoms: readonly Expression[]): void {
    const { slots, families } = this;
    const communications = communicationsIn(slots, atoms);
    const edges = slots.model.monitors.flatMap(({ locations }) => locations.flatMap(({ edges }) => edges));
    for (const channel of slots.fields.keys()) families.set(channel, { channels: [channel], counts: new Map() });
    for (const { channel } of [...communications, ...edges]) {
      const [first, ...others] = new Set(slots.channelsIn(channel).map((each) => families.get(each)!));
      for (const each of others.flatMap(({ channels }) => channels)) {
        first!.channels.push(each);
        families.set(each, first!);
      }
    }
    for (const receive of communications.filter(({ kind }) => kind === "receive")) {
      for (let index = 0; index < arityOf(receive); index++) {
        if (!this.guessed(receive, index)) continue;
        const family = this.familyOf(receive.channel)!;
        const known = family.counts.get(index) ?? this.liveValues(family, index);
        const capacity = capacityOf(slots, receive);
        family.counts.set(index, Math.max(known, capacity + 1));
      }
    }
  }

  /** Puts a further item after each that belongs to a field with tags. */
  spread<Item>(channel: Expression | Variable, items: readonly Item[], tagFor: (index: number) => Item): Item[] {
    const counts = this.familyOf(channel)?.counts;
    return items.flatMap((item, index) => (counts?.has(index) ? [item, tagFor(index)] : [item]));
  }

  /** Whether the tag, and not the pattern, says if a value of the same cell matches. */
  decides(receive: Receive, index: number): boolean {
    return this.familyOf(receive.channel)?.counts.has(index) === true && this.guessed(receive, index) !== undefined;
  }

  /** The fields of the rewritten receive, with tags. */
  patterns(original: Receive, patterns: readonly Pattern[], enabling: Context): Pattern[] {
    return this.spread(original.channel, patterns, (index) => {
      const pattern = patterns[index]!;
      if (pattern.kind !== "match" || !this.decides(original, index)) return ANY_VALUE;
      return {
        kind: "match",
        value: this.ifWide(original, index, pattern.value, this.guess(original, index, enabling)),
      };
    });
  }

  /** The fields of the rewritten send, with tags. */
  values(original: Send, { channel, values }: Send, enabling: Context): Expression[] {
    const { slots } = this;
    return this.spread(original.channel, values, (index) => {
      if (!this.isOpen(original, index)) return constant(0);
      const member: Pattern = { kind: "match", value: values[index]! };
      const isTaken = (tag: number): Expression => {
        const fields = values.map((_, at) => (at === index ? member : ANY_VALUE));
        const patterns = this.spread<Pattern>(original.channel, fields, (at) =>
          at === index ? { kind: "match", value: constant(tag) } : ANY_VALUE,
        );
        return { kind: "poll", receive: { kind: "receive", channel, patterns, anywhere: true, keep: true } };
      };
      const capacity = capacityOf(slots, original);
      let tag = constant(Math.max(0, capacity - 1));
      for (let least = capacity - 2; least >= 0; least--) tag = either(isTaken(least), tag, constant(least));
      if (slots.mayBeHandshake(original)) {
        const guess = this.guess(original, index, enabling);
        tag = capacity > 1 ? either(binary(">", { kind: "length", channel }, constant(0)), tag, guess) : guess;
      }
      return this.ifWide(original, index, values[index]!, tag);
    });
  }

  private familyOf(channel: Expression | Variable): Family | undefined {
    return this.families.get("kind" in channel ? this.slots.channelsIn(channel)[0]! : channel);
  }

  private groupAt(communication: Send | Receive, index: number): Group | undefined {
    return this.groups.get(this.slots.fieldsAt(communication, index)[0]!);
  }

  /** Whether the value that is sent or wanted there may be in a cell with others. */
  private isOpen(communication: Send | Receive, index: number): boolean {
    const [value, group] = [valueAt(communication, index), this.groupAt(communication, index)];
    if (!value || !group) return false;
    const values = communication.kind === "send" ? truncated(this.rangeOf(value), group.type) : this.rangeOf(value);
    return group.cells.some((cell) => sizeOf(cell.values) > 1 && overlap(cell.values, values));
  }

  private guessed(communication: Send | Receive, index: number): Guessed | undefined {
    const { slots } = this;
    const isReceive = communication.kind === "receive";
    const needsTag = slots.mayBeHandshake(communication) || (isReceive && communication.anywhere);
    if (!needsTag || !this.isOpen(communication, index)) return undefined;
    const value = valueAt(communication, index)!;
    const group = this.groupAt(communication, index)!;
    if (!isReceive || capacityOf(slots, communication) === 0)
      return { key: `${group.name} ${keyOf(value)}`, reads: [value] };
    // Which message is the first to match depends on every field.
    const wanted = communication.patterns.map((_, at) => valueAt(communication, at));
    const contents: Expression = { kind: "length", channel: communication.channel };
    const key = [communication.anywhere, keyOf(contents), ...wanted.map((each) => each && keyOf(each))].join(" ");
    return { key, reads: [contents, ...wanted.flatMap((each) => each ?? [])] };
  }

  private guess(communication: Send | Receive, index: number, enabling: Context): Expression {
    const { key, reads } = this.guessed(communication, index)!;
    const { channels, counts } = this.familyOf(communication.channel)!;
    const count = counts.get(index)!;
    const name = this.slots.names.get(channels[0]!);
    return count > 1 ? enabling.choose(count, `tag ${name} ${index} ${key}`, reads) : constant(0);
  }

  private ifWide(communication: Send | Receive, index: number, member: Expression, tag: Expression): Expression {
    const condition = isWide(this.groupAt(communication, index)!, member);
    return condition.kind === "constant" ? tag : either(condition, tag, constant(0));
  }

  /** How many guesses about rendezvous can be in a state: each about globals, and those of each process where it is. */
  private liveValues(family: Family, index: number): number {
    const { slots } = this;
    const { model } = slots;
    const common = new Set<string>();
    const mostIn = ({ locations }: ProcessType): number =>
      locations.reduce((most, { transitions }) => {
        const own = new Set<string>();
        for (const { communication } of transitions) {
          if (!communication || index >= arityOf(communication) || !slots.mayBeHandshake(communication)) continue;
          const guessed = this.familyOf(communication.channel) === family && this.guessed(communication, index);
          if (guessed) (guessed.reads.some((each) => this.isLocal(each)) ? own : common).add(guessed.key);
        }
        return Math.max(most, own.size);
      }, 0);
    const spawned = spawnedTypes(model);
    const instances = (type: ProcessType): number =>
      spawned.has(type)
        ? Math.min(255, mostProcesses(model))
        : model.initial.filter((each) => each.type === type).length;
    return model.processTypes.reduce((sum, type) => sum + instances(type) * mostIn(type), 0) + common.size;
  }

  private isLocal(expression: Expression): boolean {
    let isLocal = false;
    forEachNode(expression, (node) => {
      isLocal ||= node.kind === "load" ? !this.slots.globals.has(node.place.variable) : node.kind === "builtin";
    });
    return isLocal;
  }
}

/** The largest among the channels that it may use. */
export function capacityOf(slots: Slots, { channel }: Send | Receive): number {
  return Math.max(0, ...slots.channelsIn(channel).map((each) => each.channel!.capacity));
}

function valueAt(communication: Send | Receive, index: number): Expression | undefined {
  if (communication.kind === "send") return communication.values[index];
  const pattern = communication.patterns[index]!;
  return pattern.kind === "match" ? pattern.value : undefined;
}

function either(condition: Expression, whenTrue: Expression, whenFalse: Expression): Expression {
  return { kind: "conditional", condition, whenTrue, whenFalse };
}
