/** What the names in a formula stand for. A port stands for its channel, and a signal for its value. */
import type { Term } from "../../../model/bits/terms.ts";
import type { Field, IntegerType } from "../cpp/core.ts";
import { isSequence, Slot } from "../machine/memory.ts";
import type { Named } from "../machine/structure.ts";
import { isLibrary } from "../machine/types.ts";
import { isSignal } from "./signals.ts";
import { integerOf, termOf } from "./values.ts";
import type { World } from "./world.ts";

export interface Quantity {
  readonly term: Term;
  readonly type: IntegerType;
}

export class Names {
  /** With `top`, its members need no prefix. */
  constructor(
    private readonly world: World,
    private readonly top?: Named,
  ) {}

  /** What can be named in the slot, or at the start of a name. */
  within(slot?: Slot): Map<string, Slot> {
    const { structure, globals, main } = this.world.run;
    const names = new Map<string, Slot>();
    const owner = slot && this.followed(slot);
    for (const named of structure.objects.values())
      if (named.parent?.slot === owner) names.set(named.basename, named.slot);
    if (!owner) {
      const locals = main.frames.flatMap(({ routine, slots }) => (routine.code.function.library ? [] : slots));
      for (const each of [...globals.values(), ...locals]) if (each?.origin.name) names.set(each.origin.name, each);
      return new Map([...names, ...(this.top ? this.within(this.top.slot) : [])]);
    }
    const inner = this.contents(owner);
    if (inner.type.kind === "list") names.set("size", inner);
    if (inner.type.kind !== "class") return names;
    for (const [key, field] of inner.type.class.fields.entries())
      if (!field.owner.library) names.set(field.name, inner.part(key));
    return names;
  }

  element(slot: Slot, key: number): Slot | undefined {
    const sequence = this.contents(this.followed(slot));
    if (!isSequence(sequence)) return undefined;
    const length = sequence.type.kind === "array" ? sequence.type.length : this.world.variable(sequence).capacity;
    return key < length ? sequence.part(key) : undefined;
  }

  /** Nothing unless it is a number. A container stands for its size. */
  quantity(slot: Slot): Quantity | undefined {
    const inner = this.contents(this.followed(slot));
    const type = integerOf(inner.type);
    return type && { term: termOf(this.world.variable(inner).value, type), type };
  }

  /** Through ports, and pointers that never change. */
  private followed(slot: Slot): Slot {
    const pointer = isLibrary(slot.type, "sc_port_base", "sc_port", "sc_export") ? slot.member("channel") : slot;
    const target = pointer?.type.kind === "pointer" ? this.world.variable(pointer).value : undefined;
    return target instanceof Slot ? this.followed(target) : slot;
  }

  /** What a class of the library wraps. */
  private contents(slot: Slot): Slot {
    const { type } = slot;
    if (isSignal(slot)) return this.contents(slot.member("current")!);
    if (type.kind !== "class" || !type.class.library) return slot;
    const items = type.class.fields.findIndex(holdsItems);
    return slot.member("value") ?? slot.member("ticks") ?? (items < 0 ? slot : this.contents(slot.part(items)));
  }
}

function holdsItems({ type }: Field): boolean {
  return type.kind === "list" || type.kind === "array" || isLibrary(type, "__pile", "vector");
}
