/** Deferred stores that are kept one by one, in the order in which they will be made. */
import { resize } from "../../model/bits/derived.ts";
import { and, any, concat, FALSE, ite, literal, not, slice, type Term, TRUE, ult } from "../../model/bits/terms.ts";
import type { Cell, Store } from "../design.ts";
import { mapStore } from "../nodes.ts";
import { read } from "../reads.ts";
import type { Holder, Site } from "./deferred.ts";
import type { Kernel } from "./kernel.ts";
import { holds, type Machinery, type Timer } from "./machinery.ts";
import { bitsFor, isBelow, type Put } from "./writes.ts";

/** `shape` is zero if it is empty, and otherwise tells which stores the payload holds the terms of. */
interface Slot {
  readonly shape: Cell;
  readonly payload: Cell;
  readonly left?: Cell;
}

export class Queue implements Holder {
  readonly timers: readonly Timer[];
  readonly isDue: Term;
  private readonly slots: readonly Slot[];
  private readonly shapes: (readonly Store[])[] = [];

  constructor(sites: readonly Site[], capacity: number, machinery: Machinery) {
    for (const stores of sites.map((site) => site.stores.map(narrowed)))
      if (this.numberOf(stores) === 0) this.shapes.push(stores);
    const name = `what is on its way to ${sites[0]!.stores[0]!.cell.name}`;
    const width = Math.max(...this.shapes.map((stores) => packed(stores).width));
    const delays = sites.flatMap(({ delay }) => delay ?? []);
    this.slots = Array.from({ length: capacity }, () => ({
      shape: machinery.counter(name, this.shapes.length),
      payload: machinery.cell(name, width),
      left: delays.length > 0 ? machinery.timer(name, delays) : undefined,
    }));
    this.timers = this.slots.flatMap((slot) => (slot.left ? { left: slot.left, isRunning: isUsed(slot) } : []));
    this.isDue = any(this.slots.map(isDue));
  }

  add(given: readonly Store[], delay: Term = FALSE): { puts: Put[]; overflows: Term } {
    const stores = given.map(narrowed);
    const fresh = { shape: literal(32, this.numberOf(stores)), payload: packed(stores), left: delay };
    const stays = this.slots.map((slot) =>
      and(isUsed(slot), slot.left ? not(ult(resize(delay, slot.left.width), read(slot.left))) : TRUE),
    );
    const puts = this.fields().flatMap((field) =>
      this.slots.map((slot, at) => {
        const cell = slot[field]!;
        const own = resize(fresh[field], cell.width);
        const value = at === 0 ? own : ite(stays[at - 1]!, own, read(this.slots[at - 1]![field]!));
        return { cell, value, when: not(stays[at]!) };
      }),
    );
    return { puts, overflows: isUsed(this.slots.at(-1)!) };
  }

  commit(kernel: Kernel): void {
    const entries = this.slots.map((slot) =>
      this.shapes.flatMap((stores, at) => {
        const when = and(isDue(slot), holds(slot.shape, at + 1));
        return unpacked(stores, read(slot.payload)).map((store) => ({ ...store, when }));
      }),
    );
    const removal = this.fields().flatMap((field) =>
      this.slots.map((slot, at) => {
        const cell = slot[field]!;
        const later = (by: number): Term => {
          const from = this.slots[at + by];
          return from ? read(from[field]!) : literal(cell.width, 0);
        };
        const moved = (value: Term, each: Slot, place: number): Term => ite(isDue(each), later(place + 1), value);
        return { cell, value: slot.left ? this.slots.reduce(moved, read(cell)) : literal(cell.width, 0) };
      }),
    );
    for (const puts of kernel.design.standard === "verilog" ? entries : [entries.flat()]) kernel.store(puts);
    kernel.store(removal);
  }

  private fields(): (keyof Slot)[] {
    return this.slots[0]!.left ? ["shape", "payload", "left"] : ["shape", "payload"];
  }

  /** From 1. */
  private numberOf(stores: readonly Store[]): number {
    const isAlike = (a: Store, b: Store): boolean =>
      a.cell === b.cell && a.value.width === b.value.width && !a.low === !b.low;
    const fits = (shape: readonly Store[]): boolean =>
      shape.length === stores.length && shape.every((store, at) => isAlike(store, stores[at]!));
    return this.shapes.findIndex(fits) + 1;
  }
}

const isUsed = ({ shape }: Slot): Term => not(holds(shape, 0));
const isDue = (slot: Slot): Term => and(isUsed(slot), slot.left ? holds(slot.left, 0) : TRUE);

/** With an index and an offset of a width that depends only on the cell. */
function narrowed(store: Store): Store {
  const within = (term: Term | undefined, bound: number): Term | undefined =>
    term && ite(isBelow(term, bound), resize(term, bitsFor(bound)), literal(bitsFor(bound), bound));
  return { ...store, index: within(store.index, store.cell.length!), low: within(store.low, store.cell.width) };
}

function packed(stores: readonly Store[]): Term {
  const parts: Term[] = [];
  for (const store of stores) mapStore(store, (term) => parts[parts.push(term) - 1]!);
  return concat(parts.reverse());
}

function unpacked(shape: readonly Store[], payload: Term): Store[] {
  let used = 0;
  const take = ({ width }: Term): Term => {
    used += width;
    return slice(payload, used - width, width);
  };
  return shape.map((store) => mapStore(store, take));
}
