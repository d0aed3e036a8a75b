/** Lists and the heap, within the bound. A run that needs more is cut short, so no property is said to hold. */
import type { Cell } from "../../../kernel/design.ts";
import { read } from "../../../kernel/reads.ts";
import {
  all,
  and,
  any,
  arithmetic,
  FALSE,
  isConstant,
  literal,
  not,
  or,
  type Term,
  TRUE,
} from "../../../model/bits/terms.ts";
import { positionOf } from "../../../source/span.ts";
import type { Type } from "../cpp/core.ts";
import { isAllocation } from "../machine/access.ts";
import { FAULTS, Fault } from "../machine/faults.ts";
import { describe, Slot, zeroOf } from "../machine/memory.ts";
import { BOOL, SIZE } from "../machine/types.ts";
import { checked, copy, fill, lengthOf, lifeOf, roomOf } from "./access.ts";
import type { Actor } from "./frames.ts";
import { below } from "./integers.ts";
import type { Path } from "./path.ts";
import { bitsFor, isValue, rangeOf, truncated } from "./ranges.ts";
import { type Abstract, combine, fromTerm, termOf } from "./values.ts";
import { MAX_TARGETS } from "./variables.ts";
import { kept, sizeOfFifo } from "./world.ts";

const RAISE = "--bound raises that";
const nothing = (): undefined => undefined;
const number = (value: number | bigint): Term => literal(64, value);
const add = (a: Term, b: Term): Term => arithmetic("add", a, b);

/** Each value up to `most` that the term may have, with the condition for that. */
export function valuesUpTo(term: Term, most: number): [number, Term][] {
  const [low, high] = rangeOf(term).map(Number) as [number, number];
  return Array.from({ length: Math.max(0, Math.min(high, most) - low + 1) }, (_, at) => [
    low + at,
    isValue(term, low + at),
  ]);
}

/** Does the work in the states where the condition holds. */
function when(path: Path, condition: Term, work: () => void): void {
  path.under(
    [
      [work, condition],
      [nothing, not(condition)],
    ],
    (each) => each(),
  );
}

export function insertElements(path: Path, list: Slot, at: Term, count: Term): void {
  const { world } = path;
  const { of } = list.type as Extract<Type, { kind: "list" }>;
  const [length, room] = [lengthOf(path, checked(path, list)), roomOf(path, list)];
  path.require(at === length ? TRUE : not(below(length, at)), FAULTS.position);
  const total = add(length, count);
  if (isConstant(total) && total.value <= MAX_TARGETS) world.makeRoom(list, Number(total.value));
  const { capacity } = world.variable(list);
  const fits = and(below(count, number(capacity + 1)), below(total, number(capacity + 1)));
  if (!sizeOfFifo(list)) path.confine(fits, `${describe(list)} grows beyond ${capacity} elements; ${RAISE}`);
  path.under(valuesUpTo(count, capacity), (added) => {
    for (let key = Math.min(room + added, capacity) - 1; key >= Number(rangeOf(at)[0]); key--) {
      const isNew =
        added === 1 ? isValue(at, key) : and(not(below(number(key), at)), below(number(key), add(at, number(added))));
      if (at !== length && key >= added)
        when(path, not(below(number(key - added), at)), () =>
          copy(path, list.part(key), list.part(key - added), of, true),
        );
      when(path, isNew, () => fill(path, list.part(key), of, nothing));
    }
  });
  path.set(list, fromTerm(truncated(total, bitsFor(capacity)), SIZE));
}

export function eraseElements(path: Path, list: Slot, at: Term, count: Term): void {
  const { of } = list.type as Extract<Type, { kind: "list" }>;
  const [length, room] = [lengthOf(path, checked(path, list)), roomOf(path, list)];
  const rest = arithmetic("sub", length, count);
  if (!path.walk.isInFifo)
    path.require(and(not(below(length, count)), at === rest ? TRUE : not(below(rest, at))), FAULTS.position);
  if (count === length) {
    fill(path, list, list.type, zeroOf);
    return;
  }
  path.under(valuesUpTo(count, room), (removed) => {
    for (let key = 0; key < room && removed > 0; key++)
      when(path, not(below(number(key), at)), () =>
        key + removed < room
          ? copy(path, list.part(key), list.part(key + removed), of, true)
          : fill(path, list.part(key), of, zeroOf),
      );
  });
  path.set(list, fromTerm(truncated(rest, bitsFor(room)), SIZE));
}

/** Each `new` in each frame has blocks of its own, and takes the first that is free. */
export function allocate(path: Path, of: Type, count: Term | undefined): Abstract {
  const { world, walk } = path;
  const pointer: Type = { kind: "pointer", to: of };
  if (!count) return takeBlock(path, of);
  const few = path.casesOf(fromTerm(count, SIZE), SIZE)?.filter(([length]) => (length as bigint) <= MAX_TARGETS);
  const lengths = few?.map(([length, is]) => [Number(length), is] as const) ?? valuesUpTo(count, world.bounds.elements);
  const { line } = positionOf(walk.someSpan);
  const isOther = all(lengths.map(([, is]) => not(is)));
  path.confine(not(isOther), `new at line ${line} is asked for more elements than the bound; ${RAISE}`);
  const firsts = path.under(lengths, (length) =>
    path.map(takeBlock(path, { kind: "array", of, length }), pointer, (array) => (array as Slot).part(0)),
  );
  return combine(firsts, pointer);
}

function takeBlock(path: Path, type: Type): Abstract {
  const { world, walk } = path;
  const { blocks } = world.bounds;
  const span = walk.someSpan;
  const { line } = positionOf(span);
  const pool = kept(walk.frame.pools, `${walk.at} ${type.kind === "array" ? type.length : ""}`, () => []);
  const block = (at: number): Slot => {
    pool[at] ??= new Slot(type, { name: `new@${line}#${at}`, span, kind: "heap" });
    pool[at].alive = false;
    makers.set(pool[at], walk.frame.actor);
    return pool[at];
  };
  const isSingled = singlesOut(path, block(0));
  const cases: [Slot, Term][] = [[block(0), isSingled]];
  let allTaken = not(isSingled);
  // Blocks that are taken for certain do not count.
  for (let at = 1; cases.length <= blocks && at < MAX_TARGETS && allTaken !== FALSE; at++) {
    const isTaken = any(
      [lifeOf(path, block(at)), justFreed(path, block(at))].map((slot) => termOf(path.get(slot), BOOL)),
    );
    if (isTaken !== TRUE) cases.push([block(at), and(allTaken, not(isTaken))]);
    allTaken = and(allTaken, isTaken);
  }
  path.confine(not(allTaken), `more than ${blocks} results of new at line ${line} are in use; ${RAISE}`);
  const taken = path.under(cases, (each) => {
    path.set(lifeOf(path, each), 1n);
    fill(path, each, type, nothing);
    return each;
  });
  return combine(taken, { kind: "pointer", to: type });
}

/**
 * A block that is used again would hide a stale pointer to it. So any one result of each `new` may get a block that is
 * never used again: whichever result is misused, some run has singled it out. Gives whether this one is. There is no
 * need where no block of that `new` is ever deleted.
 */
function singlesOut(path: Path, block: Slot): Term {
  const { world, walk } = path;
  if (world.read(isDeletedAt(path, block), walk.segment) === 0n) return FALSE;
  const spent = world.own(block, "spent", BOOL, 0n);
  const isSpent = termOf(path.get(spent), BOOL);
  if (isSpent === TRUE) return FALSE;
  const cell: Cell = {
    name: `${world.nameOf(block)}.chosen`,
    width: 1,
    initial: 0n,
    internal: true,
    span: walk.someSpan,
  };
  walk.segment.effects.push({ kind: "choose", cell, guard: and(path.guard.term, not(isSpent)), span: undefined });
  path.set(spent, fromTerm(or(isSpent, read(cell)), BOOL));
  return and(not(isSpent), read(cell));
}

/** Who takes each block. */
const makers = new WeakMap<Slot, Actor>();

/** A block that another process frees is not taken in the same delta cycle, or their order would look like a race. */
function justFreed({ world }: Path, block: Slot): Slot {
  const slot = world.own(block, "just freed", BOOL, 0n);
  world.variable(slot).lasts = "delta";
  return slot;
}

/** It varies if some block from the same `new` may be deleted. It is no part of the state. */
const isDeletedAt = ({ world }: Path, block: Slot): Slot => world.own(block.origin.span, "deleted", BOOL, 0n);

export function free(path: Path, pointer: Slot): void {
  if (!isAllocation(pointer)) throw new Fault(FAULTS.free);
  const { root } = pointer;
  path.require(termOf(path.get(lifeOf(path, root)), BOOL), FAULTS.free);
  path.set(lifeOf(path, root), 0n);
  if (makers.has(root) && makers.get(root) !== path.walk.frame.actor) path.set(justFreed(path, root), 1n);
  path.world.admit(isDeletedAt(path, root), 1n, root.origin.span);
  fill(path, root, root.type, zeroOf);
}
