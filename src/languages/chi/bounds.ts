/** Reads the options that bound a run or a search. */
import type { Settings } from "../../model/settings.ts";
import type { Span } from "../../source/span.ts";
import type { Bounds } from "./lower/measures.ts";
import type { Program } from "./program.ts";
import { didYouMean, Refusal } from "./refusal.ts";

const MAX_LENGTH = 1000;

export function boundsOf(settings: Settings, programs: readonly Program[], span: Span): Bounds {
  const { until, bound, ranges = [], interleave } = settings;
  const refuse = (message: string, suggestion?: string): never => {
    throw new Refusal("bad-option", message, span, suggestion);
  };
  const [horizon, length] = [until, bound].map((text) => (text === undefined ? undefined : Number(text.trim() || "?")));
  if (horizon !== undefined && !(horizon >= 0 && horizon < Infinity))
    refuse(`--until needs a time, such as 100 or 2.5, not '${until}'`);
  if (length !== undefined && !(Number.isInteger(length) && length >= 1 && length <= MAX_LENGTH))
    refuse(`--bound needs a whole number from 1 to ${MAX_LENGTH}, not '${bound}'`);
  const names = programs.flatMap(({ variables, channels }) => [...variables, ...channels].map(({ name }) => name));
  const intervals = ranges.map((text): [string, [number, number]] => {
    const [, name = "", low, high] = /^([^=]+)=(-?\d+)\.\.(-?\d+)$/.exec(text) ?? [];
    if (!(Number(low) <= Number(high))) refuse(`--range needs NAME=LOW..HIGH, not '${text}'`);
    if (!names.some((full) => isCalled(full, name)))
      refuse(`--range names '${name}', which is no variable or channel`, didYouMean(name, names));
    return [name, [Number(low), Number(high)]];
  });
  return { horizon, length, ranges: new Map(intervals), interleave };
}

/** Whether the name is the full one or an ending of it. That of a bundle stands for each of its channels. */
function isCalled(full: string, name: string): boolean {
  return [full, full.replace(/\.\d+$/, "")].some((each) => `.${each}`.endsWith(`.${name}`));
}

export function rangeFor(name: string, { ranges }: Bounds): readonly [number, number] | undefined {
  return [...ranges].find(([key]) => isCalled(name, key))?.[1];
}
