/** Reading and writing memory on a path, with the checks that each access needs. */
import { resize, splice } from "../../../model/bits/derived.ts";
import { and, concat, FALSE, literal, or, slice, type Term, TRUE } from "../../../model/bits/terms.ts";
import { sizeOf, type Type } from "../cpp/core.ts";
import { notBytes } from "../machine/access.ts";
import { bitsOf, fromBits, isWhole, overlaps, type Piece, piecesAt } from "../machine/bytes.ts";
import { FAULTS, Fault, Refusal } from "../machine/faults.ts";
import { describe, missedBy, Slot, type Value, zeroOf } from "../machine/memory.ts";
import { BOOL, isScalar, SIZE, servesAs } from "../machine/types.ts";
import { homes } from "./frames.ts";
import { below } from "./integers.ts";
import { DeadEnd, type Path } from "./path.ts";
import { rangeOf } from "./ranges.ts";
import { type Abstract, Bits, definedness, fromTerm, type Known, Opaque, termOf } from "./values.ts";
import { sizeOfFifo } from "./world.ts";

export function followed(pointer: Known): Slot {
  if (!pointer) throw new Fault(FAULTS.null);
  return pointer as Slot;
}

/** Whether a block of the heap is in use. */
export const lifeOf = (path: Path, root: Slot): Slot => path.world.own(root, "in use", BOOL, BigInt(root.alive));

export const lengthOf = (path: Path, list: Slot): Term => termOf(path.get(list), SIZE);

/** The most elements that the array or list can have on this path. */
export function roomOf(path: Path, sequence: Slot): number {
  if (sequence.type.kind === "array") return sequence.type.length;
  return Math.min(Number(rangeOf(lengthOf(path, sequence))[1]), path.world.variable(sequence).capacity);
}

function isAlive(path: Path, root: Slot): Term {
  if (root.origin.kind === "heap") return termOf(path.get(lifeOf(path, root)), BOOL);
  const frame = homes.get(root)?.frame;
  if (!frame) return root.alive ? TRUE : FALSE;
  if (frame.actor === path.walk.frame.actor) return frame.isActive ? TRUE : FALSE;
  return termOf(path.get(frame.life), BOOL);
}

export function checked(path: Path, slot: Slot): Slot {
  if (slot.outside) throw new Fault(FAULTS.outside(describe(missedBy(slot))));
  path.require(isAlive(path, slot.root), () => FAULTS.ended(describe(slot)));
  for (let element = slot.element; element; element = element.parent!.element) {
    const list = element.parent!;
    if (path.walk.isInFifo && sizeOfFifo(list)) {
      if (element.key >= roomOf(path, list)) throw new DeadEnd();
      continue;
    }
    if (element.key >= roomOf(path, list)) throw new Fault(FAULTS.outside(describe(list)));
    path.require(below(literal(64, element.key), lengthOf(path, list)), () => FAULTS.outside(describe(list)));
  }
  return slot;
}

/** It may be uninitialised. */
export function load(path: Path, slot: Slot): Abstract {
  if (!slot.view) return path.get(checked(path, slot));
  const whole = { slot, low: 0, at: 0, size: sizeOf(slot.type) };
  let value: Abstract;
  for (const [target, source] of overlaps([whole], usablePieces(path, slot, whole.size)))
    value = patched(path, target, value, source, path.get(source.slot));
  return value;
}

export function store(path: Path, slot: Slot, value: Abstract): void {
  if (slot.origin.kind === "text") throw new Fault(FAULTS.constant);
  if (!slot.view) {
    path.set(checked(path, slot), value);
    return;
  }
  const whole = { slot, low: 0, at: 0, size: sizeOf(slot.type) };
  for (const [target, source] of overlaps(usablePieces(path, slot, whole.size), [whole]))
    patch(path, target, source, value);
}

/** The slots that hold the state of a value of the type, as far as it may reach on this path. */
function* slotsOf(path: Path, slot: Slot, type: Type, whole: boolean): Generator<Slot> {
  if (isScalar(type) || type.kind === "list" || (whole && type.kind === "class" && type.class.overriders.size > 0))
    yield slot;
  if (type.kind === "class")
    for (const field of type.class.fields) yield* slotsOf(path, slot.field(field), field.type, whole);
  if (type.kind === "array")
    for (let key = 0; key < type.length; key++) yield* slotsOf(path, slot.part(key), type.of, whole);
}

/** Gives each scalar the value that `blank` has for its type, and empties the lists. It checks nothing. */
export function fill(path: Path, slot: Slot, type: Type, blank: (type: Type) => Value): void {
  for (const each of slotsOf(path, slot, type, false)) {
    if (each.view) store(path, each, blank(each.type));
    else if (each.type.kind !== "list") path.set(each, blank(each.type));
    else setLength(path, each, 0n);
  }
}

function setLength(path: Path, list: Slot, length: Abstract, kept = 0): void {
  const { of } = list.type as Extract<Type, { kind: "list" }>;
  for (let key = roomOf(path, list) - 1; key >= kept; key--) fill(path, list.part(key), of, zeroOf);
  path.set(list, length);
}

/** It checks nothing but views. `whole` also copies what class an object has become. */
export function copy(path: Path, to: Slot, from: Slot, type: Type, whole = false): void {
  const sources = [...slotsOf(path, from, type, whole)];
  for (const [at, target] of [...slotsOf(path, to, type, whole)].entries()) {
    const source = sources[at]!;
    const value = source.view ? load(path, source) : path.get(source);
    if (target.view) store(path, target, value);
    else if (target.type.kind !== "list") path.set(target, value);
    else {
      const room = roomOf(path, source);
      path.world.makeRoom(target, path.world.variable(source).capacity);
      setLength(path, target, value, room);
      for (let key = 0; key < room; key++) copy(path, target.part(key), source.part(key), target.type.of, true);
    }
  }
}

function usablePieces(path: Path, pointer: Slot, size: number): Piece[] {
  path.walk.spend(size);
  const pieces = piecesAt(pointer, size);
  for (const { slot } of pieces) checked(path, slot);
  return pieces;
}

export function copyBytes(path: Path, to: Slot, from: Slot, size: number): void {
  if (to.origin.kind === "text") throw new Fault(FAULTS.constant);
  const pairs = overlaps(usablePieces(path, to, size), usablePieces(path, from, size));
  const values = pairs.map(([, source]) => path.get(source.slot));
  const results = new Map<Slot, Abstract>();
  for (const [at, [target, source]] of pairs.entries()) {
    const old = results.has(target.slot) ? results.get(target.slot) : path.get(target.slot);
    results.set(target.slot, patched(path, target, old, source, values[at]));
  }
  for (const [slot, value] of results) path.set(slot, value);
}

export function setBytes(path: Path, to: Slot, byte: Term, size: number): void {
  for (const target of usablePieces(path, to, size)) {
    const type = { kind: "integer", width: 8 * target.size, signed: false } as const;
    const source = { ...target, slot: new Slot(type, to.origin), low: 0 };
    patch(path, target, source, fromTerm(concat(Array.from({ length: target.size }, () => byte)), type));
  }
}

function patch(path: Path, target: Piece, source: Piece, value: Abstract): void {
  path.set(target.slot, patched(path, target, isWhole(target) ? undefined : path.get(target.slot), source, value));
}

/** The scalar `old`, with a piece of it taken from `value`. A scalar counts as initialised once any byte of it is. */
function patched(path: Path, target: Piece, old: Abstract, source: Piece, value: Abstract): Abstract {
  const [to, from] = [target.slot.type, source.slot.type];
  if (!isScalar(from) || !isScalar(to)) throw notBytes(isScalar(to) ? source.slot : target.slot);
  if (isWhole(target) && servesAs(from, to)) return value;
  if (value === undefined) return isWhole(target) ? undefined : old;
  const piece = slice(bytesOf(source.slot, value), 8 * source.low, 8 * source.size);
  const bits = isWhole(target) ? piece : splice(bytesOf(target.slot, old), 8 * target.low, piece);
  const defined = or(definedness(value), and(isWhole(target) ? FALSE : TRUE, definedness(old)));
  if (to.kind === "integer") return fromTerm(bits, to, defined);
  const known = bits.operator === "constant" ? fromBits(bits.value, to) : undefined;
  if (known === undefined && to.kind !== "double") throw notBytes(target.slot);
  return known === undefined ? new Opaque("a floating-point value that is made of bytes", path.walk.someSpan) : known;
}

function bytesOf({ type }: Slot, value: Abstract): Term {
  const width = 8 * sizeOf(type);
  if (value instanceof Bits) return resize(value.term, width, type.kind === "integer" && type.signed);
  const isKnown = typeof value !== "object" || value === null;
  const bits = value === undefined ? 0n : isKnown ? bitsOf(value, type) : undefined;
  if (bits === undefined) throw new Refusal("not-verifiable", "only integers and constants can be verified as bytes");
  return literal(width, bits);
}
