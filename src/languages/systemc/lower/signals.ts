/**
 * The library's signals of numbers, which the kernel keeps in a way of its own: a write is a deferred store, and an
 * event is a change of the value. Any other signal is a channel like those that users write.
 */
import type { Type } from "../cpp/core.ts";
import type { Slot } from "../machine/memory.ts";
import { isLibrary, isScalar } from "../machine/types.ts";

export interface Signal {
  readonly slot: Slot;
  /** The scalars of its value, and of the one that it is to take. */
  readonly current: readonly Slot[];
  readonly next: readonly Slot[];
  /** Its event comes with every write. */
  readonly isBuffer: boolean;
}

export const isSignal = (slot: Slot): boolean => isLibrary(slot.type, "sc_signal");

export function leavesOf(slot: Slot): Slot[] {
  const { type } = slot;
  if (isScalar(type) || type.kind === "list") return [slot];
  const length = type.kind === "class" ? type.class.fields.length : (type as Extract<Type, { kind: "array" }>).length;
  return Array.from({ length }, (_, key) => leavesOf(slot.part(key))).flat();
}

export function signalAt(slot: Slot): Signal {
  const [current, next] = [leavesOf(slot.member("current")!), leavesOf(slot.member("next")!)];
  return { slot, current, next, isBuffer: isLibrary(slot.type, "sc_buffer") };
}

/** A class of the user's may update or compare in its own way. */
export function isPlain(slot: Slot): boolean {
  const isBuiltIn = ({ type }: Slot): boolean => type.kind !== "class" || type.class.library;
  if (!isLibrary(slot.type, "sc_signal") || isLibrary(slot.type, "sc_signal_resolved", "sc_signal_rv")) return false;
  const value = slot.member("current")!;
  return isBuiltIn(slot) && isBuiltIn(value) && leavesOf(value).every(({ type }) => type.kind === "integer");
}
