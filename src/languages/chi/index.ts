/** Reads classic Chi: to a Model for a search, to a simulator, or to the two sides of a comparison. */
import type { Reading, ReadSettings } from "../../model/reading.ts";
import type { Diagnostic } from "../../source/diagnostic.ts";
import type { Host } from "../../source/host.ts";
import type { Span } from "../../source/span.ts";
import { boundsOf } from "./bounds.ts";
import { checkedProgram, diagnosticOf, type Pair } from "./check/index.ts";
import { lower } from "./lower/index.ts";
import type { Bounds } from "./lower/measures.ts";
import { type Side, sidesOf } from "./open.ts";
import { Refusal } from "./refusal.ts";
import { simulatorOf } from "./simulate/index.ts";
import { flatText } from "./write/flat.ts";
import { linearText } from "./write/linear.ts";

export interface Comparison {
  /** Empty, unless it is from a `//@ compare`. */
  readonly name: string;
  readonly sides: readonly [Side, Side];
  readonly span: Span;
}

export interface ChiReading extends Reading {
  readonly comparisons?: readonly Comparison[];
}

/** Gives what the action does, or the error that stops it. */
function attempt<Result>(span: Span, action: () => Result): Result | Diagnostic[] {
  try {
    return action();
  } catch (thrown) {
    return [diagnosticOf(thrown, span)];
  }
}

function extended(reading: Reading, span: Span, more: () => Partial<ChiReading>): ChiReading {
  const result = attempt(span, more);
  if (!Array.isArray(result)) return { ...reading, ...result };
  return { ...reading, diagnostics: [...reading.diagnostics, ...result] };
}

function comparisonsOf(pairs: readonly Pair[], bounds: Bounds): Comparison[] {
  return pairs.map((pair) => ({ ...pair, sides: sidesOf(pair, bounds) }));
}

/** Never throws. */
export function read(path: string, host: Host, settings: ReadSettings = {}): ChiReading {
  const { program, pairs = [], files, diagnostics } = checkedProgram(path, host, settings);
  const { purpose = "edit" } = settings;
  const span = (program ?? pairs[0])?.span;
  if (!span) return { files, diagnostics };
  const isSearch = purpose === "check" || purpose === "edit";
  const bounds = () => boundsOf(settings, [program ?? [], pairs.flatMap(({ sides }) => sides)].flat(), span);
  const writers = program && {
    flat: () => attempt(span, () => flatText(program)),
    linear: () => attempt(span, () => linearText(program, bounds())),
  };
  const reading = extended({ files, diagnostics, writers }, span, () => {
    const comparisons = isSearch ? comparisonsOf(pairs, bounds()) : [];
    if (!program && isSearch) return { comparisons };
    if (!program) throw new Refusal("no-top", "the file has no model", span, "choose a process with --top");
    if (purpose === "transcript" || purpose === "run") return { simulator: simulatorOf(program, bounds().horizon) };
    return { comparisons, model: lower(program, bounds(), purpose, diagnostics) };
  });
  // A model that cannot be verified is still right, and can be simulated or flattened.
  const isExcused = ({ code }: Diagnostic): boolean => purpose === "edit" && code === "not-verifiable";
  const excused = reading.diagnostics.map((each) =>
    isExcused(each) ? { ...each, severity: "warning" as const } : each,
  );
  return { ...reading, diagnostics: excused };
}

/** With one side, the comparisons that its file names. Never throws. */
export function readSides(
  sides: readonly { readonly path: string; readonly top?: string }[],
  host: Host,
  settings: ReadSettings,
): ChiReading {
  const checked = sides.map(({ path, top = settings.top }) =>
    checkedProgram(path, host, { ...settings, top }, sides.length > 1),
  );
  const key = ({ code, span }: Diagnostic): string => `${code} ${span.start} ${span.file.path}`;
  const diagnostics = [
    ...new Map(checked.flatMap((each) => each.diagnostics).map((each) => [key(each), each])).values(),
  ];
  const reading = { files: checked.flatMap(({ files }) => files), diagnostics };
  const [one, other] = checked.map(({ program }) => program);
  if (checked.some(({ pairs }) => !pairs)) return reading;
  const pairs = one && other ? [{ name: "", sides: [one, other] as const, span: one.span }] : checked[0]!.pairs!;
  const span = { file: reading.files[0]!, start: 0, end: 0 };
  return extended(reading, span, () => {
    const programs = pairs.flatMap((pair) => pair.sides);
    if (pairs.length > 0) return { comparisons: comparisonsOf(pairs, boundsOf(settings, programs, span)) };
    const suggestion = "add '//@ compare name: Left, Right', or name two processes as FILE:Left FILE:Right";
    throw new Refusal("nothing-to-compare", "the file names no processes to compare", span, suggestion);
  });
}
