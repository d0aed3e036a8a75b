/** What the parts of a plot share: its measures, its axes and its text. */
import type { TimeScale } from "../../model/simulator.ts";

/** In pixels. The font is monospaced, so that the width of a text is known. */
export const CHARACTER = 6.7;
export const PLOT_WIDTH = 800;
export const [INK, FAINT, GRID, BLUE] = ["#1f2933", "#66727f", "#e3e8ee", "#1c64b4"];

/** Where a part is drawn. */
export interface Frame {
  readonly top: number;
  /** The time at the right edge. */
  readonly end: number;
  xOf(time: number): number;
}

/** One track of a plot. */
export interface Strip {
  readonly height: number;
  draw(frame: Frame): string;
}

export const pixels = (value: number): number => Math.round(value * 10) / 10;

export function escaped(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "\ufffd")
    .replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

export function label(x: number, y: number, text: string, anchor = "start", colour = INK): string {
  return `<text x="${pixels(x)}" y="${pixels(y)}" text-anchor="${anchor}" fill="${colour}">${escaped(text)}</text>`;
}

/** Round values from `low` to `high`: about so many, and none closer together than `finest`. */
export function ticksOf(low: number, high: number, count: number, finest = 0): number[] {
  const rough = Math.max((high - low) / count, finest);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough * 0.999) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  if (!(length > 0 && length <= 2 * count + 1)) return [low];
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(12)) + 0);
}

export function tickText(value: number): string {
  const size = Math.abs(value);
  return size >= 1e7 || (size < 1e-4 && size > 0) ? value.toExponential().replace("+", "") : String(value);
}

const UNITS = ["fs", "ps", "ns", "us", "ms", "s"];

/** The marks of the time axis, in ticks of the model, and its title. */
export function timeAxis(end: number, { scale, unit }: TimeScale, heading: string) {
  let [factor, index] = [scale, UNITS.indexOf(unit)];
  for (; index >= 0 && end * factor >= 2000 && index + 1 < UNITS.length; index++) factor /= 1000;
  const values = ticksOf(0, end * factor, 10, unit || heading === "step" ? factor : 0);
  return {
    marks: values.map((value) => ({ time: value / factor, text: tickText(value) })),
    title: unit ? `${heading} (${UNITS[index]})` : heading,
  };
}
