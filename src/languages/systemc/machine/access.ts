/** Reading and writing memory while the program runs. */
import { sizeOf, type Type } from "../cpp/core.ts";
import { bitsOf, fromBits, isWhole, overlaps, type Piece, piecesAt } from "./bytes.ts";
import { FAULTS, Fault, Refusal } from "./faults.ts";
import { describe, MAX_ELEMENTS, missedBy, moved, Slot, type Value, zeroOf } from "./memory.ts";
import { BYTE, isScalar, servesAs } from "./types.ts";

export function followed(pointer: Value): Slot {
  if (!pointer) throw new Fault(FAULTS.null);
  return pointer as Slot;
}

/** The slot, if the program may use it now. */
export function checked(slot: Slot): Slot {
  if (slot.outside) throw new Fault(FAULTS.outside(describe(missedBy(slot))));
  if (!slot.root.alive) throw new Fault(FAULTS.ended(describe(slot)));
  for (let element = slot.element; element; element = element.parent!.element)
    if (element.key >= (element.parent!.value as bigint)) throw new Fault(FAULTS.outside(describe(element.parent!)));
  return slot;
}

export function load(slot: Slot): Value {
  if (!slot.view) return checked(slot).value;
  const copy = new Slot(slot.type, slot.origin);
  copyBytes(copy, slot, sizeOf(slot.type));
  return copy.value;
}

export function store(slot: Slot, value: Value): void {
  if (slot.view) {
    const copy = new Slot(slot.type, slot.origin);
    copy.value = value;
    copyBytes(slot, copy, sizeOf(slot.type));
  } else if (slot.origin.kind === "text") throw new Fault(FAULTS.constant);
  else checked(slot).value = value;
}

/** `whole` also copies what class an object has become. */
export function copy(to: Slot, from: Slot, type: Type, whole = false): void {
  if (isScalar(type)) {
    store(to, load(from));
  } else if (type.kind === "class") {
    if (whole) to.value = from.value;
    for (const field of type.class.fields) copy(to.field(field), from.field(field), field.type, whole);
  } else if (type.kind === "array" || type.kind === "list") {
    if (type.kind === "list") checked(to).value = checked(from).value;
    const length = type.kind === "list" ? Number(from.value) : type.length;
    for (let at = 0; at < length; at++) copy(to.part(at), from.part(at), type.of, whole || type.kind === "list");
  }
}

export function zero(slot: Slot, type: Type): void {
  if (slot.view) setBytes(slot, 0n, sizeOf(type));
  else if (type.kind === "class") for (const field of type.class.fields) zero(slot.field(field), field.type);
  else reset(checked(slot), true);
}

/** Makes it all zero, or all uninitialised. */
export function reset(slot: Slot, zeroed: boolean): void {
  if (slot.type.kind !== "class" || !zeroed)
    slot.value = zeroed || slot.type.kind === "list" ? zeroOf(slot.type) : undefined;
  slot.zeroed = zeroed;
  if (slot.type.kind !== "list") slot.parts?.forEach((part) => void reset(part, zeroed));
}

export function insertElements(list: Slot, at: number, count: number): void {
  const length = Number(checked(list).value);
  if (at < 0 || at > length || count < 0) throw new Fault(FAULTS.position);
  if (length + count > MAX_ELEMENTS) throw tooLarge("a container grows");
  list.value = BigInt(length + count);
  for (let key = length - 1; key >= at; key--) moveElement(list, key + count, key);
  for (let key = at; key < Math.min(at + count, list.parts?.length ?? 0); key++) reset(list.part(key), false);
}

export function eraseElements(list: Slot, at: number, count: number): void {
  const length = Number(checked(list).value);
  if (at < 0 || count < 0 || at + count > length) throw new Fault(FAULTS.position);
  for (let key = at + count; key < length; key++) moveElement(list, key - count, key);
  list.value = BigInt(length - count);
}

function moveElement(list: Slot, to: number, from: number): void {
  const [target, source] = [list.part(to), list.part(from)];
  if (isScalar(source.type)) target.value = source.value;
  else copy(target, source, source.type, true);
}

export function tooLarge(what: string): Refusal {
  return new Refusal("too-large", `${what} beyond ${MAX_ELEMENTS.toLocaleString("en")} elements`);
}

export function notBytes(slot: Slot): Refusal {
  return new Refusal("unsupported", `${describe(slot)} is used as bytes, which only numbers can be`);
}

function usablePieces(pointer: Slot, size: number): Piece[] {
  if (size > MAX_ELEMENTS) throw tooLarge("a copy goes");
  const pieces = piecesAt(pointer, size);
  for (const { slot } of pieces) checked(slot);
  return pieces;
}

export function copyBytes(to: Slot, from: Slot, size: number): void {
  const pairs = overlaps(usablePieces(to, size), usablePieces(from, size));
  const values = pairs.map(([, source]) => source.slot.value);
  for (const [at, [target, source]] of pairs.entries()) {
    const value = values[at];
    if (!isScalar(source.slot.type)) throw notBytes(source.slot);
    if (isWhole(target) && (value === undefined || servesAs(source.slot.type, target.slot.type))) {
      store(target.slot, value);
    } else if (value !== undefined) {
      const bits = bitsOf(value, source.slot.type);
      if (bits === undefined) throw notBytes(source.slot);
      putBits(target, bits >> BigInt(8 * source.low));
    }
  }
}

export function setBytes(to: Slot, byte: bigint, size: number): void {
  for (const piece of usablePieces(to, size))
    putBits(piece, (((1n << BigInt(8 * piece.size)) - 1n) / 255n) * BigInt.asUintN(8, byte));
}

function putBits(piece: Piece, bits: bigint): void {
  const { slot, low, size } = piece;
  const old = slot.value === undefined || isWhole(piece) ? 0n : bitsOf(slot.value, slot.type);
  const mask = ((1n << BigInt(8 * size)) - 1n) << BigInt(8 * low);
  const value = old === undefined ? old : fromBits((old & ~mask) | ((bits << BigInt(8 * low)) & mask), slot.type);
  if (value === undefined || !isScalar(slot.type)) throw notBytes(slot);
  store(slot, value);
}

/** The characters up to the first zero. */
export function textAt(pointer: Value): string {
  let text = "";
  for (let slot = followed(pointer); ; slot = moved(slot, 1, BYTE)) {
    const code = load(slot) as bigint | undefined;
    if (code === undefined) throw new Fault(FAULTS.uninitialised(describe(slot)));
    if (code === 0n) return text;
    text += String.fromCharCode(Number(code) & 255);
  }
}

export function allocate(of: Type, count: bigint | undefined, origin: Slot["origin"]): Slot {
  if (count === undefined) return new Slot(of, origin);
  if (count < 0n || count > 1n << 31n) throw new Fault(FAULTS.count);
  return new Slot({ kind: "array", of, length: Number(count) }, origin).part(0);
}

/** Whether `new` gave this very pointer. */
export function isAllocation(pointer: Slot): boolean {
  const { root, parent, key, view } = pointer;
  return (
    root.origin.kind === "heap" && (!parent || (parent === root && root.type.kind === "array" && key === 0 && !view))
  );
}

export function free(pointer: Slot | null): void {
  if (!pointer) return;
  if (!isAllocation(pointer) || !pointer.root.alive) throw new Fault(FAULTS.free);
  pointer.root.alive = false;
}
