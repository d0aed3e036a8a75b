/** Looks inside a step of the solver, as closely as a curve needs. */
import type { Stretch } from "./flow.ts";
import type { Quantity } from "./terms.ts";

const MOST_HALVINGS = 12;
/** A straight line between samples stays within this share of a variable's size. */
const STRAIGHT = 2e-4;

/** Calls `sample` at enough moments inside the stretch, in order, to draw these curves with straight lines. */
export function draw({ from, to, moveTo }: Stretch, curves: readonly Quantity[], sample: () => void): void {
  const valuesAt = (time: number): number[] => {
    moveTo(time);
    return curves.map(({ value }) => value);
  };
  const divide = (start: number, end: number, first: number[], last: number[], depth: number): void => {
    // Off centre, so that a wave that is symmetric about the middle does not pass for a line.
    const time = start + 0.45 * (end - start);
    const inner = valuesAt(time);
    const isStraight = curves.every(({ magnitude }, index) => {
      const onLine = 0.55 * first[index]! + 0.45 * last[index]!;
      return Math.abs(inner[index]! - onLine) <= STRAIGHT * (Math.abs(onLine) + magnitude);
    });
    if (isStraight || depth === MOST_HALVINGS) return;
    divide(start, time, first, inner, depth + 1);
    moveTo(time);
    sample();
    divide(time, end, inner, last, depth + 1);
  };
  divide(from, to, valuesAt(from), valuesAt(to), 0);
}

/** By adaptive Gauss-Legendre quadrature, which never looks at the ends, where `value` may jump. */
export function integral({ from, to, moveTo }: Stretch, value: () => number, depth = 0): number {
  const half = (to - from) / 2;
  const at = (x: number): number => {
    moveTo(from + half * (1 + x));
    return value();
  };
  const rough = at(-Math.sqrt(1 / 3)) + at(Math.sqrt(1 / 3));
  const fine = (5 * at(-Math.sqrt(0.6)) + 8 * at(0) + 5 * at(Math.sqrt(0.6))) / 9;
  if (depth === MOST_HALVINGS || Math.abs(fine - rough) <= 1e-6 * Math.abs(fine) + 1e-12) return fine * half;
  const first = integral({ from, to: from + half, moveTo }, value, depth + 1);
  return first + integral({ from: from + half, to, moveTo }, value, depth + 1);
}
