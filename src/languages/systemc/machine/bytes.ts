/** Memory as little-endian bytes, for `memcpy` and for pointers that have been cast. */
import { sizeOf, type Type } from "../cpp/core.ts";
import { FAULTS, Fault } from "./faults.ts";
import { describe, extentOf, partAt, type Slot, type Value } from "./memory.ts";
import { isScalar, wrap } from "./types.ts";

/** Some bytes of a scalar, or all of a list. */
export interface Piece {
  readonly slot: Slot;
  /** Its first byte in the scalar, and in the stretch that was asked for. */
  readonly low: number;
  readonly at: number;
  readonly size: number;
}

export const isWhole = ({ slot, size }: Piece): boolean => size === sizeOf(slot.type);

/** What the bytes at a pointer are made of, in order. The caller checks that elements of lists exist. */
export function piecesAt(pointer: Slot, size: number): Piece[] {
  const { within, offset } = extentOf(pointer);
  const end = within.type.kind === "list" ? Infinity : sizeOf(within.type);
  if (size > 0 && (within.outside || offset < 0 || offset + size > end))
    throw new Fault(FAULTS.outside(describe(within)));
  const pieces: Piece[] = [];
  for (let at = 0; at < size; ) {
    const found = scalarAt(within, offset + at);
    const taken = found ? Math.min(size - at, sizeOf(found.slot.type) - found.low) : 1;
    if (found) pieces.push({ ...found, at, size: taken });
    at += taken;
  }
  return pieces;
}

function scalarAt(within: Slot, offset: number): Pick<Piece, "slot" | "low"> | undefined {
  let [slot, low] = [within, offset];
  while (!isScalar(slot.type) && (slot === within || slot.type.kind !== "list")) {
    const found = partAt(slot, low);
    if (!found) return undefined;
    slot = found[0];
    low -= found[1];
  }
  return { slot, low };
}

/** The pairs of equally long pieces that a copy is made of: where to, and where from. */
export function overlaps(to: readonly Piece[], from: readonly Piece[]): [Piece, Piece][] {
  const pairs: [Piece, Piece][] = [];
  for (let [i, j] = [0, 0]; i < to.length && j < from.length; ) {
    const [a, b] = [to[i]!, from[j]!];
    const [at, end] = [Math.max(a.at, b.at), Math.min(a.at + a.size, b.at + b.size)];
    const cut = (piece: Piece): Piece => ({ slot: piece.slot, low: piece.low + at - piece.at, at, size: end - at });
    if (at < end) pairs.push([cut(a), cut(b)]);
    if (a.at + a.size === end) i++;
    else j++;
  }
  return pairs;
}

const scratch = new DataView(new ArrayBuffer(8));

/** Nothing for a value that has no bytes here, such as a pointer. */
export function bitsOf(value: Value, type: Type): bigint | undefined {
  if (type.kind === "integer") return BigInt.asUintN(8 * sizeOf(type), value as bigint);
  if (type.kind !== "double") return value === null ? 0n : undefined;
  if (type.single) scratch.setFloat32(0, value as number, true);
  else scratch.setFloat64(0, value as number, true);
  return BigInt.asUintN(8 * sizeOf(type), scratch.getBigUint64(0, true));
}

export function fromBits(bits: bigint, type: Type): Value {
  if (type.kind === "integer") return wrap(bits, type);
  if (type.kind !== "double") return bits === 0n && type.kind !== "text" ? null : undefined;
  scratch.setBigUint64(0, bits, true);
  return type.single ? scratch.getFloat32(0, true) : scratch.getFloat64(0, true);
}
