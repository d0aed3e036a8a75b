/** Sets of 32-bit values, as unions of arithmetic progressions. */
import { gcd, truncate } from "../model/arithmetic.ts";
import type { Type } from "../model/model.ts";

/** `low`, `low + step`, ... `high`. The step of a single value is 0. */
export interface Piece {
  readonly low: number;
  readonly high: number;
  readonly step: number;
}

export type Values = readonly Piece[];

export const INT: Type = { bits: 32, signed: true };

export function lcm(a: number, b: number): number {
  return (a / gcd(a, b)) * b;
}

/** Never negative. */
export function residue(value: number, modulus: number): number {
  return ((value % modulus) + modulus) % modulus;
}

export function single(value: number): Piece {
  return { low: value + 0, high: value + 0, step: 0 };
}

/** The values from `low` to `high` that differ from `member` by a multiple of `step`: one piece, or none. */
export function between(low: number, high: number, step = 1, member = low): Piece[] {
  if (step === 0) return member >= low && member <= high ? [single(member)] : [];
  const first = low + residue(member - low, step);
  const last = high - residue(high - member, step);
  return first > last ? [] : [{ low: first, high: last, step: first === last ? 0 : step }];
}

/** A 32-bit value is read as signed, whatever its type says. */
export function allOf({ bits, signed }: Type): Piece {
  const low = signed || bits === 32 ? -(2 ** (bits - 1)) : 0;
  return { low, high: low + 2 ** bits - 1, step: 1 };
}

export function fits(narrow: Type, wide: Type): boolean {
  return allOf(wide).low <= allOf(narrow).low && allOf(wide).high >= allOf(narrow).high;
}

export function sizeOf(values: Values): number {
  return values.reduce((sum, { low, high, step }) => sum + (step ? (high - low) / step + 1 : 1), 0);
}

export function membersOf(values: Values): number[] {
  const members: number[] = [];
  for (const { low, high, step } of values) for (let each = low; each <= high; each += step || 1) members.push(each);
  return members;
}

export function has(values: Values, value: number): boolean {
  return values.some(({ low, high, step }) => value >= low && value <= high && (!step || (value - low) % step === 0));
}

/** The member that is nearest to zero; of two, the positive one. */
export function plainestOf(values: Values): number {
  const near = values.flatMap(({ low, high, step }) => {
    if (low >= 0 || high <= 0) return low >= 0 ? low : high;
    return [residue(low, step), residue(low, step) - step];
  });
  return near.reduce((best, each) => (Math.abs(each - 0.25) < Math.abs(best - 0.25) ? each : best));
}

function common(a: Piece, b: Piece): Piece[] {
  const [low, high] = [Math.max(a.low, b.low), Math.min(a.high, b.high)];
  if (low > high) return [];
  const [wide, narrow] = a.step >= b.step ? [a, b] : [b, a];
  if (narrow.step === 0) return has([wide], narrow.low) ? [narrow] : [];
  if ((a.low - b.low) % gcd(a.step, b.step) !== 0) return [];
  // One turn of the narrow step's residues must meet a common member, unless the values run out first.
  for (let member = low + residue(wide.low - low, wide.step); member <= high; member += wide.step) {
    if ((member - narrow.low) % narrow.step !== 0) continue;
    const step = lcm(a.step, b.step);
    return step > high - member ? [single(member)] : between(member, high, step);
  }
  return [];
}

export function intersection(these: Values, those: Values): Piece[] {
  return these.flatMap((a) => those.flatMap((b) => common(a, b)));
}

export function overlap(these: Values, those: Values): boolean {
  return these.some((a) => those.some((b) => a.low <= b.high && b.low <= a.high && common(a, b).length > 0));
}

/** One piece that holds all the values, of which there must be some. */
export function hullOf(values: Values): Piece {
  return values.reduce((a, b) => ({
    low: Math.min(a.low, b.low),
    high: Math.max(a.high, b.high),
    step: gcd(gcd(a.step, b.step), a.low - b.low),
  }));
}

export function piecesOf(members: Iterable<number>): Piece[] {
  const pieces: Piece[] = [];
  for (const value of [...new Set(members)].sort((a, b) => a - b)) {
    const last = pieces.at(-1);
    if (!last || (last.step && value - last.high !== last.step)) pieces.push(single(value));
    else pieces[pieces.length - 1] = { low: last.low, high: value, step: value - last.high };
  }
  return pieces;
}

const MAX_LISTED = 256;

/** The values modulo `modulus`, from `base` up. The bounds may be any safe integers. */
export function wrapped({ low, high, step }: Piece, modulus: number, base = 0): Piece[] {
  const [first, last] = [Math.floor((low - base) / modulus), Math.floor((high - base) / modulus)];
  if (last - first < 4) {
    return Array.from({ length: last - first + 1 }, (_, turn) => (first + turn) * modulus).flatMap((shift) =>
      between(Math.max(low - shift, base), Math.min(high - shift, base + modulus - 1), step, low - shift),
    );
  }
  const piece = { low, high, step };
  if (sizeOf([piece]) > MAX_LISTED) return between(base, base + modulus - 1, gcd(step, modulus), low);
  return piecesOf(membersOf([piece]).map((value) => base + residue(value - base, modulus)));
}

/** What is left of the values once they are stored. */
export function truncated(values: Values, type: Type): Piece[] {
  return values.flatMap((piece) =>
    piece.step ? wrapped(piece, 2 ** type.bits, allOf(type).low) : single(truncate(piece.low | 0, type)),
  );
}
