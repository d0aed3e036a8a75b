/** Trail files: a counterexample, with all that is needed to replay it. The format is in docs/command-line.md. */
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join, parse, relative, resolve, sep } from "node:path";
import type { Fairness, ViolationKind } from "../model/property.ts";
import { isValueOf, SETTING_NAMES, type Settings, withSettingPaths } from "../model/settings.ts";
import { decodeSource } from "../source/decode.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import type { SourceFile } from "../source/span.ts";
import type { Counterexample } from "../trace/judge.ts";
import { type TrailStep, trailSteps } from "../trace/trail.ts";
import { isLibraryName } from "./c/compile.ts";
import { problemOf } from "./host.ts";
import { EXTRA_CHECKS, errorIn, type Input } from "./load.ts";

const FORMAT = 1;
const SPIN_TRAIL =
  "the original Spin wrote it, in numbers that only that program knows; 'weft spin -run MODEL' or 'weft check MODEL' writes a new one";

export interface Trail extends Input {
  readonly format: number;
  /** Where the trail was written. Its paths are relative to there. */
  readonly folder: string;
  readonly digest: string;
  readonly property: string;
  /** Whether the run was asked for as one that satisfies the property. */
  readonly witness: boolean;
  readonly fairness: Fairness;
  readonly assertions: boolean;
  readonly endStates: boolean;
  readonly kind: ViolationKind;
  readonly message: string;
  readonly cycleStart?: number;
  /** The other run, where it takes two to show a violation. */
  readonly rival?: readonly TrailStep[];
  readonly steps: readonly TrailStep[];
}

export function digestOf(files: readonly SourceFile[]): string {
  const hash = createHash("sha256");
  for (const { text } of files) hash.update(`${text.length}:${text}`);
  return `sha256:${hash.digest("hex")}`;
}

function withPaths<Given extends Input>(input: Given, change: (path: string) => string): Given {
  const { file, propertyFiles, link } = input;
  return {
    ...input,
    file: change(file),
    ...withSettingPaths(input, change),
    propertyFiles: propertyFiles.map(change),
    link: link?.map((item) => (isLibraryName(item) ? item : change(item))),
  };
}

export function trailPath(folder: string, model: string, property: string, index: number): string {
  const name = `${parse(model).name}.${property}${index > 0 ? `.${index + 1}` : ""}`;
  return join(folder, `${name.slice(0, 200)}.trail.json`);
}

/** A trail that cannot be written gives a warning: the verdict stands. */
export function saveTrail(
  path: string,
  input: Input,
  files: readonly SourceFile[],
  example: Counterexample,
  witness: boolean,
): Diagnostic | undefined {
  try {
    writeTrail(path, input, digestOf(files), example, witness);
    return undefined;
  } catch (error) {
    if (!(error instanceof Error && "code" in error)) throw error;
    const message = `cannot write the trail: ${problemOf(error)}`;
    return { ...errorIn(path, "trail-not-written", message, "name another folder with --out"), severity: "warning" };
  }
}

/** Throws what the file system throws. */
export function writeTrail(
  path: string,
  input: Input,
  digest: string,
  example: Counterexample,
  witness: boolean,
): void {
  const { run, kind, message } = example;
  const { property, fairness, assertions, endStates } = run.question;
  const folder = resolve(dirname(path));
  const head: Omit<Trail, "steps"> = {
    format: FORMAT,
    folder,
    ...withPaths(input, (each) => relative(folder, each).replaceAll(sep, "/") || "."),
    digest,
    property: property.name,
    witness,
    fairness,
    assertions,
    endStates,
    kind,
    message,
    cycleStart: run.script.cycleStart,
    rival: run.rival && trailSteps(run.rival),
  };
  const steps = trailSteps(run).map((step) => `\n    ${JSON.stringify(step)}`);
  mkdirSync(folder, { recursive: true });
  // Another run may be reading or writing the same trail.
  const draft = `${path}.${process.pid}.tmp`;
  writeFileSync(draft, `${JSON.stringify(head, null, 2).slice(0, -2)},\n  "steps": [${steps.join(",")}\n  ]\n}\n`);
  renameSync(draft, path);
}

/** Gives the trail with paths that lead from the working folder to the model, or says what is wrong with it. */
export function readTrail(path: string): Trail | string {
  let trail: Trail;
  try {
    const { text } = decodeSource(path, readFileSync(path));
    if (/^-?\d+:-?\d+:-?\d+\s/.test(text)) return SPIN_TRAIL;
    trail = JSON.parse(text);
  } catch (error) {
    return error instanceof SyntaxError ? "it is not a Weft trail, which is JSON" : problemOf(error);
  }
  if (typeof trail?.format !== "number") return "it is not a Weft trail";
  if (trail.format > FORMAT) return `it has format ${trail.format}, which needs a newer Weft`;
  const damaged =
    Object.entries(FIELDS).find(([name, isValid]) => !isValid(trail[name as keyof Trail]))?.[0] ??
    SETTING_NAMES.find((name) => trail[name] !== undefined && !isValueOf(name, trail[name]));
  if (damaged) return `its field '${damaged}' is missing or damaged`;
  // The trail may have moved together with the model, or away from it.
  const folder = existsSync(resolve(dirname(path), trail.file)) ? dirname(path) : trail.folder;
  return withPaths(trail, (each) => {
    const full = resolve(folder, each);
    const near = relative(".", full) || ".";
    return near.length < full.length ? near : full;
  });
}

const isString = (value: unknown): boolean => typeof value === "string";
const isBoolean = (value: unknown): boolean => typeof value === "boolean";
const isCount = (value: unknown): boolean => Number.isInteger(value) && (value as number) >= 0;
const listOf = (isItem: (item: unknown) => boolean) => (value: unknown) => Array.isArray(value) && value.every(isItem);

type Field = Exclude<keyof Trail, "format" | "message" | keyof Settings> | "defines" | "includeFolders";

const FIELDS: Record<Field, (value: unknown) => boolean> = {
  folder: isString,
  file: isString,
  language: (value) => value === undefined || isString(value),
  purpose: (value) => value === undefined || value === "edit" || value === "compare" || value === "inputs",
  defines: listOf(isString),
  includeFolders: listOf(isString),
  formulas: listOf(isString),
  propertyFiles: listOf(isString),
  link: (value) => value === undefined || listOf(isString)(value),
  cDefines: (value) => value === undefined || listOf(isString)(value),
  unfairChoices: (value) => value === undefined || isBoolean(value),
  lossy: (value) => value === undefined || isBoolean(value),
  emptyAtEnd: (value) => value === undefined || isBoolean(value),
  lose: (value) => value === undefined || listOf(isString)(value),
  duplicate: (value) => value === undefined || listOf(isString)(value),
  reorder: (value) => value === undefined || listOf(isString)(value),
  also: (value) => value === undefined || listOf((item) => EXTRA_CHECKS.some((check) => check === item))(value),
  digest: isString,
  property: isString,
  witness: isBoolean,
  fairness: (value) => value === "none" || value === "weak" || value === "strong",
  assertions: isBoolean,
  endStates: isBoolean,
  kind: isString,
  cycleStart: (value) => value === undefined || isCount(value),
  rival: (value) => value === undefined || listOf(listOf(isCount))(value),
  steps: listOf(listOf(isCount)),
};
