/** What all segments share while they are found: the variables, the actors, and the work that is left. */
import type { Cell, Read } from "../../../kernel/design.ts";
import { read } from "../../../kernel/reads.ts";
import type { Term } from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import type { Func, Type } from "../cpp/core.ts";
import { declarationOf, Slot } from "../machine/memory.ts";
import { isLibrary } from "../machine/types.ts";
import type { Run } from "../simulate/run.ts";
import { type Actor, Frame, homes } from "./frames.ts";
import { fewValues } from "./ranges.ts";
import type { Awaited, Segment } from "./segment.ts";
import { isPlain, isSignal, type Signal, signalAt } from "./signals.ts";
import { type Abstract, Bits, fromTerm, type Known, type Opaque } from "./values.ts";
import { MAX_TARGETS, startOf, Variable } from "./variables.ts";

/** The value for a key, which `make` gives the first time. */
export function kept<Key, Item>(map: Map<Key, Item>, key: Key, make: () => Item): Item {
  if (!map.has(key)) map.set(key, make());
  return map.get(key)!;
}

/** If the list holds the items of a bounded FIFO. */
export function sizeOfFifo({ parent }: Slot): number | undefined {
  const size = parent && isLibrary(parent.type, "__fifo") ? parent.member("capacity")?.value : undefined;
  return typeof size === "bigint" && size > 0n && size <= MAX_TARGETS ? Number(size) : undefined;
}

export class World {
  readonly variables = new Map<Slot, Variable<Segment>>();
  /** Where each starts. */
  readonly actors = new Map<Actor, Segment>();
  readonly pending = new Set<Segment>();
  /** Cells that stand for what cannot be computed. */
  readonly opaques = new Map<Cell, Opaque>();
  /** Cells that take all values of `rand()`. Like the time, they are kept only if a verdict depends on them. */
  readonly costly = new Set<Cell>();
  /** For `triggered`: whether the event has just come. */
  readonly flags = new Map<Slot, Cell>();
  /** For a signal with many writers: whether each has written it in this delta cycle. */
  readonly claims = new Map<Slot, Map<Actor, Cell>>();
  readonly signals = new Map<Slot, Signal | undefined>();
  /** The most elements of a container, live results of one `new`, and nested calls of one function. */
  readonly bounds: Readonly<Record<"elements" | "blocks" | "calls", number>>;
  /** Roughly how many instructions have been followed. */
  work = 0;
  private readonly segments = new Map<Frame, Map<number | "entry", Segment>>();
  private readonly updaters = new Map<Slot, Actor>();
  private readonly owns = new Map<object, Map<string, Slot>>();
  private readonly awaiteds = new Map<string, Awaited>();
  private readonly numbers = new Map<Slot, number>();
  private readonly holders = new Map<Cell, Variable<Segment>>();

  constructor(
    readonly run: Run,
    readonly now: Cell,
    bound: number | undefined,
  ) {
    this.bounds = { elements: bound ?? 16, blocks: bound ?? 8, calls: bound ?? 16 };
  }

  readonly nameOf = (slot: Slot): string => {
    const name = this.run.structure.nameOf(slot) || "(temporary)";
    const frame = homes.get(slot.root)?.frame;
    return frame && frame.actor.kind !== "main" ? `${frame.actor.key}.${name}` : name;
  };

  variable(slot: Slot): Variable<Segment> {
    return kept(this.variables, slot, () => {
      const variable = new Variable<Segment>(slot, this.nameOf, startOf(slot));
      if (slot.type.kind === "list")
        variable.enlarge(Math.max(Number(slot.value), sizeOfFifo(slot) ?? this.bounds.elements));
      return variable;
    });
  }

  makeRoom(list: Slot, capacity: number): void {
    const variable = this.variable(list);
    if (capacity <= variable.capacity) return;
    variable.enlarge(capacity);
    this.revisit(variable);
  }

  read(slot: Slot, reader: Segment): Abstract {
    const variable = this.variable(slot);
    variable.readers.add(reader);
    const { value } = variable;
    if (value instanceof Bits && variable.varies) this.holders.set(variable.cell, variable);
    return value;
  }

  admit(slot: Slot, value: Abstract, span: Span): void {
    const variable = this.variable(slot);
    const old = variable.value instanceof Bits ? variable.value.term : undefined;
    // A value that is computed from the old one would be counted up, one round of the analysis at a time.
    let isCounter = false;
    const valuesOf = (input: Term): bigint[] | undefined => {
      isCounter ||= this.holders.get((input as Read).cell) === variable;
      return this.valuesOf(input);
    };
    const found = value instanceof Bits && !variable.isWide ? fewValues(value.term, valuesOf, old) : undefined;
    const few = isCounter ? undefined : found;
    if (variable.admit(value, span, few)) this.revisit(variable);
  }

  revisit({ readers }: Variable<Segment>): void {
    for (const reader of readers) this.pending.add(reader);
  }

  revisitAll(actor: Actor): void {
    for (const [frame, segments] of this.segments)
      if (frame.actor === actor) for (const segment of segments.values()) this.pending.add(segment);
  }

  /** The few values that an integer variable has been seen to have. */
  readonly valuesOf = (input: Term): bigint[] | undefined => {
    const variable = this.holders.get((input as Read).cell);
    if (!variable || variable.isWide) return undefined;
    return [...variable.values].map((value) => BigInt.asUintN(input.width, value as bigint));
  };

  /** Lets an integer have any value. */
  release(slot: Slot): Cell {
    const variable = this.variable(slot);
    variable.admit(new Bits(read(variable.cell)), slot.origin.span);
    return variable.cell;
  }

  /** A slot of the lowering's own, such as whether a block of the heap is in use. */
  own(owner: object, name: string, type: Type, initial: Known): Slot {
    return kept(
      kept(this.owns, owner, () => new Map<string, Slot>()),
      name,
      () => {
        const isSlot = owner instanceof Slot;
        const span = isSlot ? declarationOf(owner) : this.run.program.start.span;
        const slot = new Slot(type, {
          name: `${isSlot ? `${this.nameOf(owner)}.` : ""}(${name})`,
          span,
          kind: "global",
        });
        slot.value = initial as Slot["value"];
        return slot;
      },
    );
  }

  opaque(reason: Opaque, type: Type): Abstract {
    if (type.kind !== "integer") return reason;
    const cell: Cell = { name: "opaque", width: type.width, initial: 0n, span: reason.span };
    this.opaques.set(cell, reason);
    return fromTerm(read(cell), type);
  }

  flag(event: Slot): Cell {
    return kept(this.flags, event, () => {
      const { scheduler } = this.run;
      const initial = BigInt(scheduler.events.get(event)?.firedIn === scheduler.phase);
      const name = `${this.nameOf(event)}.triggered`;
      return { name, width: 1, initial, lasts: "delta", internal: true, span: declarationOf(event) };
    });
  }

  claim(signal: Slot, actor: Actor): Cell {
    const writers = kept(this.claims, signal, () => new Map<Actor, Cell>());
    const [name, span] = [`${this.nameOf(signal)}.(written by ${actor.key})`, declarationOf(signal)];
    return kept(writers, actor, () => ({ name, width: 1, initial: 0n, lasts: "delta", internal: true, span }));
  }

  /** Nothing unless the kernel keeps it as a signal. */
  signal(slot: Slot): Signal | undefined {
    return kept(this.signals, slot, () => (isSignal(slot) && isPlain(slot) ? signalAt(slot) : undefined));
  }

  awaited(events: readonly Slot[], all: boolean, timed: boolean): Awaited {
    const distinct = [...new Set(events)];
    const numbers = distinct.map((event) => kept(this.numbers, event, () => this.numbers.size));
    const key = `${numbers.sort().join(all ? "&" : "|")} ${timed}`;
    return kept(this.awaiteds, key, () => ({ key, events: distinct, all: all && distinct.length > 1, timed }));
  }

  segment(frame: Frame, at: number | "entry"): Segment {
    return kept(
      kept(this.segments, frame, () => new Map<number | "entry", Segment>()),
      at,
      () => {
        const segment: Segment = { frame, at, effects: [], exits: [] };
        this.pending.add(segment);
        return segment;
      },
    );
  }

  add(actor: Actor): Actor {
    this.actors.set(actor, this.segment(new Frame(actor, actor.function), "entry"));
    return actor;
  }

  updater(channel: Slot, func: Func): Actor {
    return kept(this.updaters, channel, () => {
      const key = `${this.nameOf(channel)}.update`;
      return this.add({ key, kind: "update", function: func, receiver: channel, span: declarationOf(channel) });
    });
  }
}
