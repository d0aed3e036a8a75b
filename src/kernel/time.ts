/** Ticks, as users write and read them. */
import type { TimeScale } from "../model/simulator.ts";
import { timeText as textInScale } from "../model/time.ts";

const UNITS = ["s", "ms", "us", "ns", "ps", "fs"] as const;

/** `tick` is a power of ten of a second. */
export function timeScaleOf(tick: number): TimeScale {
  const step = Math.min(UNITS.length - 1, Math.max(0, Math.ceil(-tick / 3)));
  return { scale: 10 ** (tick + 3 * step), unit: UNITS[step]! };
}

export const timeText = (ticks: number, tick: number): string => textInScale(ticks, timeScaleOf(tick));

/** Reads `25ns` or `1.5 us`; a bare number is in `unit`, also a power of ten. Nothing if the text is no time. */
export function ticksOf(text: string, tick: number, unit = tick): number | undefined {
  const [, amount, name] = /^\s*(\d+(?:\.\d+)?(?:e[+-]?\d+)?)\s*([munpf]?s)?\s*$/.exec(text) ?? [];
  const power = name ? -3 * UNITS.indexOf(name as "s") : unit;
  const ticks = Math.round(Number(amount) * 10 ** (power - tick));
  return Number.isSafeInteger(ticks) ? ticks : undefined;
}
