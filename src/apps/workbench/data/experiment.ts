/** What the user chooses for a whole run. */
import { type Project, projectFrom } from "./project.ts";

export const FORMATS = ["svg", "csv", "vcd"] as const;
export type Format = (typeof FORMATS)[number];

export interface Experiment {
  readonly seed?: number;
  readonly until?: string;
  readonly warmup?: number;
  readonly replications?: number;
  /** Words, of which the name of a track must hold one. */
  readonly signals?: string;
}

/** A run for the server to make. With a format, what is wanted is the file of its values. */
export interface RunOrder {
  readonly project: Project;
  readonly experiment: Experiment;
  readonly format?: Format;
}

export type RunAnswer = { readonly value: unknown } | { readonly problem: string };

/** Takes what is valid from untrusted data. */
export function experimentFrom(data: unknown): Experiment {
  const { seed, until, warmup, replications, signals } = Object(data);
  const whole = (value: number, least: number): number | undefined =>
    Number.isSafeInteger(value) && value >= least ? value : undefined;
  const text = (value: unknown): string | undefined => (typeof value === "string" ? value.trim() : undefined);
  return {
    seed: whole(seed, 0),
    until: text(until),
    warmup: Number.isFinite(warmup) && warmup > 0 ? warmup : undefined,
    replications: whole(replications, 1),
    signals: text(signals),
  };
}

export function runOrderFrom(data: Record<string, unknown>): RunOrder | undefined {
  const project = projectFrom(data.project);
  const format = FORMATS.find((each) => each === data.format);
  return project && { project, experiment: experimentFrom(data.experiment), format };
}
