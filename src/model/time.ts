/** Model time, which runs have and states do not. */
import { evaluate } from "./evaluate.ts";
import { actionsOf, type Move, viewpoint } from "./moves.ts";
import type { TimeScale } from "./simulator.ts";
import type { State } from "./state.ts";
import { WATCHER } from "./system.ts";

/** In ticks. */
export function durationOf(before: State, move: Move): number {
  return actionsOf(move).reduce(
    (sum, { transition: { duration } }) => sum + (duration ? evaluate(duration, viewpoint(before, WATCHER)) : 0),
    0,
  );
}

/** In the scale's unit, without the noise of binary fractions. */
export function timeValue(ticks: number, { scale }: TimeScale): number {
  const value = ticks * scale;
  return Number.isInteger(value) ? value : Number(value.toPrecision(12));
}

const UNITS = ["fs", "ps", "ns", "us", "ms", "s"];

/** In the largest unit that keeps it whole. */
export function timeText(ticks: number, time: TimeScale): string {
  let [value, unit] = [timeValue(ticks, time), UNITS.indexOf(time.unit)];
  if (unit < 0 || value === 0) return String(value);
  for (; value % 1000 === 0 && unit + 1 < UNITS.length; unit++) value /= 1000;
  return `${value} ${UNITS[unit]}`;
}
