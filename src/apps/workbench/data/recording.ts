/** A run as plain data. It is all that the trace viewer knows, so the viewer needs no engine and no language. */
import type { Chart } from "../../../trace/views/chart.ts";
import type { Place } from "./place.ts";

export interface Recording {
  /** The state after this many steps is the first one shown. It is 0 unless the run is very long. */
  readonly first: number;
  readonly last: number;
  /** The steps after this one repeat for ever. */
  readonly cycleStart?: number;
  /** Of a timed model: the time after each step, from `first` on. */
  readonly times?: readonly string[];
  readonly lanes: readonly string[];
  readonly statements: readonly { readonly text: string; readonly place: Place }[];
  readonly rows: readonly Row[];
  readonly groups: readonly Group[];
  readonly chart: Chart;
  /** The lines of the waveform, if the language has one. Each has one cell. */
  readonly signals?: readonly Item[];
  readonly prints: readonly (readonly [step: number, text: string])[];
  /** The members of enumerations. */
  readonly constants: readonly (readonly [name: string, value: number])[];
}

/** What one process did in a step. Lane and statement are -1 where nothing can move. */
export type Row = readonly [step: number, lane: number, statement: number, effects: string];

export interface Group {
  readonly kind: "formula" | "globals" | "channels" | "process";
  readonly name: string;
  readonly items: Item[];
  /** For a process: its next statement, as an index into `statements`, and as text the labels there. */
  readonly at?: Cell;
  /** For a process: all the labels of its type. */
  labels?: readonly string[];
}

/** A variable, a channel or a proposition. */
export interface Item {
  readonly name: string;
  /** One for each element, in row-major order, up to a limit. */
  readonly cells: Cell[];
  readonly dimensions: readonly number[];
  /** Set on a signal of one bit. */
  readonly isBit?: boolean;
}

/** The history of one value: the steps that changed it, and what to. It is `null` while it does not exist. */
export interface Cell {
  readonly steps: number[];
  readonly values: (number | null)[];
  /** Where values are not shown as numbers. A channel's value is its length, and its text has a line for a message. */
  readonly texts?: string[];
}

/** The index of the last item whose key is at most `bound`, or -1. Keys must not decrease. */
export function lastAtMost<Entry>(list: readonly Entry[], bound: number, keyOf: (entry: Entry) => number): number {
  let [low, high] = [-1, list.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (keyOf(list[middle]!) <= bound) low = middle;
    else high = middle - 1;
  }
  return low;
}

export interface Reading {
  readonly value: number;
  readonly text: string;
  /** Whether that very step set it. */
  readonly isNew: boolean;
}

export function readCell({ steps, values, texts }: Cell, step: number): Reading | undefined {
  const index = lastAtMost(steps, step, Number);
  const value = values[index] ?? undefined;
  if (value === undefined) return undefined;
  return { value, text: texts?.[index] ?? String(value), isNew: index > 0 && steps[index] === step };
}
