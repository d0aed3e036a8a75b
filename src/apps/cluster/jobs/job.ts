/** A job is one property of one configuration, as plain data with all its files. Running it twice is harmless. */
import { createHash } from "node:crypto";
import { SETTING_NAMES } from "../../../model/settings.ts";
import { type SessionOptions, validate } from "../../../node/options.ts";
import type { DiagnosticReport, PropertyReport } from "../../../node/report.ts";
import type { Variation } from "../../../search/lossy.ts";
import type { TrailStep } from "../../../trace/trail.ts";

/** Put in by the build. */
declare const WEFT_VERSION: string;
export const VERSION = WEFT_VERSION;

/** The options that bear on a result. A job can set no others but its limits. */
const ASKED = [
  "language",
  ...SETTING_NAMES,
  "ltl",
  "props",
  "link",
  "fair",
  "ignore",
  "reduce",
  "search",
  "store",
  "depth",
] as const;

export type Asked = Pick<SessionOptions, (typeof ASKED)[number]>;
export type Limits = Pick<SessionOptions, "memory" | "time" | "cTime">;
/** Bytes in base 64, by path. */
export type Sources = Readonly<Record<string, string>>;

export interface Job {
  readonly version: string;
  /** Names the job in a log. */
  readonly title: string;
  readonly file: string;
  readonly sources: Sources;
  readonly hasC: boolean;
  readonly property: string;
  readonly asked: Asked;
  readonly limits: Limits;
  readonly variation?: Variation;
}

export interface Done {
  readonly kind: "done";
  readonly result: Omit<PropertyReport, "unreached">;
  readonly warnings: readonly DiagnosticReport[];
  /** The bytes that it was allowed. */
  readonly memory: number;
  /** The keys of the statements that no run executes, after a complete search for safety. */
  readonly unreached?: readonly string[];
  /** The steps of the violation. */
  readonly steps?: readonly TrailStep[];
}

export type Outcome =
  | Done
  /** The model has errors that only show when it is about to be searched. */
  | { readonly kind: "rejected"; readonly errors: readonly DiagnosticReport[] }
  /** `lost`: its process ended. `fault`: Weft's own. `refused`: the worker will not run it. */
  | { readonly kind: "lost" | "fault" | "refused"; readonly message: string };

export function askedIn(options: Asked): Asked {
  return Object.fromEntries(ASKED.flatMap((name) => (options[name] === undefined ? [] : [[name, options[name]]])));
}

export function limitsIn({ memory, time, cTime }: Limits): Limits {
  return { memory, time, cTime };
}

export function hashOf(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 32);
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function isString(value: unknown): value is string {
  return typeof value === "string";
}

export function isListOf(value: unknown, isItem: (item: unknown) => boolean): boolean {
  return Array.isArray(value) && value.every(isItem);
}

function isVariation(value: unknown): boolean {
  if (!isObject(value)) return false;
  const { seed, order, width, transitions, tableBytes, depth = 1, leap = 1 } = value;
  const isCount = (each: unknown): boolean => Number.isSafeInteger(each) && (each as number) > 0;
  return Number.isInteger(seed) && isString(order) && [width, transitions, tableBytes, depth, leap].every(isCount);
}

/** Why a worker will not run what came from a queue. */
export function objectionTo(job: unknown, allowC: boolean): string | undefined {
  if (!isObject(job) || !isString(job.version)) return "it is not a job of Weft's";
  if (job.version !== VERSION) return `the job is from Weft ${job.version}, and the worker has Weft ${VERSION}`;
  const { title, file, property, sources, asked, limits, variation } = job;
  const isWhole =
    [title, file, property].every(isString) &&
    [sources, asked, limits].every(isObject) &&
    Object.values(sources as Sources).every(isString) &&
    (variation === undefined || isVariation(variation));
  if (!isWhole) return "the job is damaged";
  try {
    validate({ ...askedIn(asked as Asked), ...limitsIn(limits as Limits) });
  } catch (error) {
    return `the job is damaged: ${(error as Error).message}`;
  }
  return job.hasC && !allowC ? "the model embeds C, and the worker was started without --allow-c" : undefined;
}

function isDiagnostic(value: unknown): boolean {
  return isObject(value) && [value.severity, value.code, value.message, value.file].every(isString);
}

/** For what was read from a queue or a file. */
export function isDone(value: unknown): value is Done {
  if (!isObject(value) || !isObject(value.result)) return false;
  const { result, warnings, memory, unreached = [], steps = [] } = value;
  const { name, verdict, states, transitions, seconds, reason = "", violation } = result;
  const isViolation = isObject(violation) && [violation.kind, violation.message, violation.file].every(isString);
  return (
    [name, reason].every(isString) &&
    (verdict === "violated" ? isViolation : ["holds", "inconclusive", "not-applicable"].includes(verdict as string)) &&
    [states, transitions, seconds, memory].every(Number.isFinite) &&
    isListOf(warnings, isDiagnostic) &&
    isListOf(unreached, isString) &&
    isListOf(steps, (step) => isListOf(step, Number.isInteger))
  );
}

export function isOutcome(value: unknown): value is Outcome {
  if (!isObject(value)) return false;
  if (value.kind === "done") return isDone(value);
  if (value.kind === "rejected") return isListOf(value.errors, isDiagnostic);
  return ["lost", "fault", "refused"].includes(value.kind as string) && isString(value.message);
}
