/** Types after elaboration. A value of any of them is a row of bits, with the leftmost element or field highest. */
import type { Span } from "../../../source/span.ts";
import { fail, LIMITS } from "../problem.ts";
import { allX, type Bits, number } from "./bits.ts";

export interface Range {
  readonly left: number;
  readonly right: number;
}

export interface Type {
  readonly width: number;
  readonly signed: boolean;
  readonly isFourState: boolean;
  /** Of an array. Any other packed type can be indexed too, as `[width-1:0]`. */
  readonly array?: Range & { readonly element: Type };
  readonly fields?: ReadonlyMap<string, { readonly type: Type; readonly low: number }>;
  readonly isUnpacked?: boolean;
  /** Of an enumeration. */
  readonly members?: ReadonlyMap<string, Bits>;
  /** A `string` is shown without padding. */
  readonly special?: "event" | "real" | "string";
}

export const vector = (width: number, signed = false, isFourState = true): Type => ({ width, signed, isFourState });

export const LOGIC = vector(1);
export const INT = vector(32, true, false);
export const INTEGER = vector(32, true);
export const REAL: Type = { ...vector(64, true, false), special: "real" };
export const textOfWidth = (width: number): Type => ({ ...vector(width, false, false), special: "string" });

export const sizeOf = ({ left, right }: Range): number => Math.abs(left - right) + 1;

/** From left to right. */
export const indicesOf = (range: Range): number[] =>
  Array.from({ length: sizeOf(range) }, (_, at) => range.left + (range.left > range.right ? -at : at));

export function checkedWidth(width: number, span: Span): number {
  if (width > LIMITS.width) fail("too-wide", `this has more than ${LIMITS.width.toLocaleString("en")} bits`, span);
  return width;
}

export function arrayOf(element: Type, range: Range, isUnpacked: boolean): Type {
  const { width, isFourState } = element;
  return { width: width * sizeOf(range), signed: false, isFourState, array: { ...range, element }, isUnpacked };
}

export function dimensionOf(type: Type): NonNullable<Type["array"]> {
  return type.array ?? { left: type.width - 1, right: 0, element: vector(1, false, type.isFourState) };
}

export const isMemory = (type: Type): boolean => Boolean(type.isUnpacked && type.array);

/** What is left without the unpacked dimensions. */
export const leafOf = (type: Type): Type => (isMemory(type) ? leafOf(type.array!.element) : type);

/** For each element from the left, its number in a memory, where the lowest index comes first. */
export function elementOrder(type: Type): number[] {
  if (!isMemory(type)) return [0];
  const array = type.array!;
  const [inner, lowest] = [elementOrder(array.element), Math.min(array.left, array.right)];
  return indicesOf(array).flatMap((index) => inner.map((at) => (index - lowest) * inner.length + at));
}

export const defaultOf = ({ width, isFourState }: Type): Bits => (isFourState ? allX(width) : number(width, 0));
