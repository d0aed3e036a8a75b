/** Where values are kept, and how parts of them are selected, read and written (IEEE 1800 §7.4.6, §11.5). */
import type { Cell, Store } from "../../../kernel/design.ts";
import { read } from "../../../kernel/reads.ts";
import { resize, select } from "../../../model/bits/derived.ts";
import * as term from "../../../model/bits/terms.ts";
import { and, arithmetic, isConstant, ite, literal, not, type Term, TRUE } from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import { type Bits, both, choose, concat, hasUnknown, isBelow, known, ones, slice } from "./bits.ts";
import { arrayOf, checkedWidth, dimensionOf, elementOrder, isMemory, leafOf, sizeOf, type Type } from "./types.ts";

export type Draft<Item> = { -readonly [Key in keyof Item]: Item[Key] };

/** A variable or a net. Its initial value is settled only when all of its drivers are known. */
export interface Storage {
  readonly name: string;
  readonly type: Type;
  readonly value: Draft<Cell>;
  /** Absent if it has two states. */
  readonly unknown?: Draft<Cell>;
  /** `wire`, `wand` and the like. */
  net?: string;
  /** A statement that writes it. */
  writtenAt?: Span;
  isRead?: boolean;
  /** Whether it belongs to a procedural block or a routine. */
  isLocal?: boolean;
}

/** A part of a storage, or of a value. Offsets are unsigned terms of 32 bits. */
export interface Place {
  readonly root: Storage | (Bits & { readonly type: Type });
  readonly type: Type;
  /** The first element, if the root is a memory. */
  readonly element: Term;
  /** Absent while the place is one or more whole elements. */
  readonly low?: Term;
  /** Whether every index is known and in range. */
  readonly valid: Term;
  /** For a part that may stick out of what it is selected from: its signed offset there, and the width of that. */
  readonly window?: { readonly offset: Term; readonly outer: number };
}

export type Target = Place & { readonly root: Storage };

export const isStored = (place: Place): place is Target => "name" in place.root;

const offset = (value: number): Term => literal(32, value);
const plus = (a: Term, b: Term): Term => arithmetic("add", a, b);
const times = (a: Term, factor: number): Term => (factor === 1 ? a : arithmetic("mul", a, offset(factor)));

export function whole<Root extends Place["root"]>(root: Root): Place & { readonly root: Root } {
  return { root, type: root.type, element: offset(0), valid: TRUE };
}

export function isStatic({ element, low, valid, window }: Place): boolean {
  return [element, low, valid, window?.offset].every((each) => !each || isConstant(each));
}

/** How far an index is from `origin`, counting up or down; and whether it is known and fits 32 bits. */
function distance(index: Bits, signed: boolean, origin: number, countsUp: boolean): [Term, Term] {
  const short = resize(index.value, 32, signed);
  const fits = index.value.width <= 32 ? TRUE : term.eq(resize(short, index.value.width, signed), index.value);
  const [from, to] = countsUp ? [offset(origin), short] : [short, offset(origin)];
  return [arithmetic("sub", to, from), and(fits, not(hasUnknown(index)))];
}

/** The elements with `count` indices from `first` upwards. Without a count, the one element. */
export function partOf(place: Place, first: Bits, signed: boolean, count?: number): Place {
  const dimension = dimensionOf(place.type);
  const { left, right, element } = dimension;
  const [size, many] = [sizeOf(dimension), count ?? 1];
  const range = left < right ? { left: 0, right: many - 1 } : { left: many - 1, right: 0 };
  const type = count === undefined ? element : arrayOf(element, range, Boolean(place.type.isUnpacked));
  const isElements = !place.low && isMemory(place.type);
  const [position, isKnown] = isElements
    ? distance(first, signed, Math.min(left, right), true)
    : distance(first, signed, left < right ? right - many + 1 : right, left >= right);
  const fits = isBelow(position, Math.max(size - many + 1, 0));
  const valid = term.all([place.valid, isKnown, fits]);
  if (isElements)
    return { ...place, type, valid, element: plus(place.element, times(position, element.width / leafOf(type).width)) };
  const [low, step] = [place.low ?? offset(0), times(position, element.width)];
  if (fits === TRUE || many === 1) return { ...place, type, valid, low: plus(low, step) };
  const overlaps = isBelow(plus(position, offset(many - 1)), size + many - 1);
  const window = { offset: step, outer: place.type.width };
  return { ...place, type, low, valid: term.all([place.valid, isKnown, overlaps]), window };
}

export function fieldOf(place: Place, { type, low }: { type: Type; low: number }): Place {
  return { ...place, type, low: plus(place.low ?? offset(0), offset(low)) };
}

function elementAt(root: Place["root"], element: Term): Bits {
  const { width } = leafOf(root.type);
  if ("name" in root) {
    const index = root.value.length === undefined ? undefined : element;
    const value = read(root.value, index);
    return root.unknown ? { value, unknown: read(root.unknown, index) } : known(value);
  }
  if (!isMemory(root.type)) return root;
  return both(root, (plane) => {
    const items: Term[] = [];
    for (const [at, number] of elementOrder(root.type).reverse().entries())
      if (!isConstant(element) || Number(element.value) === number)
        items[number] = term.slice(plane, at * width, width);
    return select(items, element, literal(width, 0));
  });
}

const extract = (bits: Bits, low: Term, width: number): Bits =>
  both(bits, (plane) => resize(term.shift("lshr", plane, low), width));

/** `missing` gives what is read where there is nothing. */
export function load(place: Place, missing: (type: Type) => Bits, span: Span): Bits {
  const { root, type, element, low, valid, window } = place;
  checkedWidth(type.width / 16, span);
  let bits = concat(
    elementOrder(low ? leafOf(root.type) : type).map((at) => elementAt(root, plus(element, offset(at)))),
  );
  if (low) bits = extract(bits, low, window?.outer ?? type.width);
  if (window) {
    const padded = concat([missing(type), bits, missing(type)]);
    bits = extract(padded, plus(window.offset, offset(type.width)), type.width);
  }
  const found = type.isFourState ? bits : known(ones(bits));
  return valid === TRUE ? found : choose(valid, found, missing(type));
}

/** A stretch of one element, and which bits of a value go there. */
export interface Piece {
  readonly element: Term;
  readonly low?: Term;
  readonly valid: Term;
  readonly from: number;
  readonly width: number;
}

export function piecesOf({ type, element, low, valid, window }: Place): Piece[] {
  const { width } = low ? type : leafOf(type);
  if (!low)
    return elementOrder(type)
      .reverse()
      .map((number, at) => ({ element: plus(element, offset(number)), valid, from: at * width, width }));
  if (!window) return [{ element, low, valid, from: 0, width }];
  const piece = (from: number, count: number): Piece => {
    const position = plus(window.offset, offset(from));
    return {
      element,
      low: plus(low, position),
      valid: and(valid, isBelow(position, window.outer)),
      from,
      width: count,
    };
  };
  // Stores drop the bits beyond a cell, but not those beyond a part of it.
  if (!isConstant(window.offset)) return Array.from({ length: width }, (_, from) => piece(from, 1));
  const start = Number(BigInt.asIntN(32, window.offset.value));
  const [from, to] = [Math.max(0, -start), Math.min(width, window.outer - start)];
  return from < to ? [piece(from, to - from)] : [];
}

/** A storage of two states takes the bits that are 1. */
export function storesOf(place: Target, bits: Bits): Store[] {
  const { value: cell, unknown } = place.root;
  return piecesOf(place).flatMap((piece): Store[] => {
    const { element, low, valid, width } = piece;
    if (valid === term.FALSE) return [];
    const isAll = width === cell.width && (!low || isConstant(low));
    const where =
      cell.length === undefined
        ? { low: isAll && valid === TRUE ? undefined : ite(valid, low ?? offset(0), offset(cell.width)) }
        : { index: ite(valid, element, offset(cell.length)), low: isAll ? undefined : low };
    const part = slice(bits, piece.from, width);
    if (!unknown) return [{ cell, ...where, value: ones(part) }];
    const stored = place.type.isFourState ? part : known(ones(part));
    return [
      { cell, ...where, value: stored.value },
      { cell: unknown, ...where, value: stored.unknown },
    ];
  });
}
