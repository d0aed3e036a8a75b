/** Where paths leave a segment. What they have stored becomes known to all other segments. */
import { and, type Term, TRUE } from "../../../model/bits/terms.ts";
import type { Type } from "../cpp/core.ts";
import type { Slot } from "../machine/memory.ts";
import { SIZE } from "../machine/types.ts";
import { homes } from "./frames.ts";
import type { Path } from "./path.ts";
import type { Awaited, Exit, Segment } from "./segment.ts";
import { type Abstract, casesOf, type Known, termOf } from "./values.ts";

/** Stands for the type of what is neither a number nor a pointer. */
export const HANDLE: Type = { kind: "function" };

function triggerOf({ world, walk }: Path): [awaited: Slot, delay: Slot] {
  const { actor } = walk.frame;
  return [
    world.own(actor, "next trigger", HANDLE, world.awaited([], false, false)),
    world.own(actor, "delay", SIZE, 0n),
  ];
}

/** What a method will wait for when it returns. */
export function setTrigger(path: Path, awaited: Abstract, delay: Abstract): void {
  const slots = triggerOf(path);
  path.set(slots[0], awaited);
  path.set(slots[1], delay);
}

/** The path goes on at that instruction of its frame: at once, or after a wait. */
export function leaveSegment(path: Path, at: number, awaited?: Abstract, delay?: Term): void {
  const { frame } = path.walk;
  const stack = new Map(frame.stack(at));
  for (const slot of path.stores.keys()) {
    const home = homes.get(slot.root);
    if (home && stack.has(home.frame) && !home.frame.needs(home.variable, stack.get(home.frame)!))
      path.stores.delete(slot);
  }
  for (const each of stack.keys()) path.set(each.life, 1n);
  addExits(path, path.world.segment(frame, at), awaited, delay);
}

export function endOfActor(path: Path): void {
  const { world, walk } = path;
  const { actor } = walk.frame;
  if (actor.kind === "main") path.emit({ kind: "finish" });
  else if (actor.kind === "update") addExits(path, world.actors.get(actor), world.awaited([], false, false));
  else if (actor.kind !== "method") addExits(path, undefined);
  else {
    const slots = triggerOf(path);
    const [awaited, delay] = slots.map((slot) => path.get(slot));
    for (const slot of slots) path.stores.delete(slot);
    addExits(path, world.actors.get(actor), awaited, termOf(delay, SIZE));
  }
}

function addExits(path: Path, next: Segment | undefined, awaited?: Abstract, delay?: Term): void {
  const { world, walk, stores } = path;
  for (const [slot, value] of stores) world.admit(slot, value, walk.someSpan);
  for (const [known, when] of awaited ? casesOf(awaited as Known) : [[undefined, TRUE] as const]) {
    const wait = known as Awaited | undefined;
    const guard = and(path.guard.term, when);
    const exit: Exit = { guard, span: walk.span, stores, wait, delay: wait?.timed ? delay : undefined, next };
    walk.segment.exits.push(exit);
  }
}
