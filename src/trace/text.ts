/** A run, and what is wrong with it, for a terminal. */

import type { Model, Variable } from "../model/model.ts";
import { hasRun, ownOf } from "../model/property.ts";
import type { State, Values } from "../model/state.ts";
import { timeText } from "../model/time.ts";
import { transitionsOf } from "../model/walk.ts";
import { positionOf, type SourceFile, type Span } from "../source/span.ts";
import { missingEndLabels, waitsIn } from "./deadlock.ts";
import type { Counterexample } from "./judge.ts";
import { assignmentText, channelText, contentsText, processName, valueText } from "./names.ts";
import type { Run } from "./run.ts";
import { rowsOf, type Told, toldSteps } from "./steps.ts";
import { type Column, clipped, counted, type Paint, table } from "./style.ts";
import { waveView } from "./views/sampled.ts";
import { sequenceView } from "./views/sequence.ts";
import { play } from "./views/view.ts";

export interface TextOptions {
  readonly paint: Paint;
  /** Lines of this file are given without its name. */
  readonly main: SourceFile;
  /** The middle of a longer run is left out. */
  readonly maxSteps: number;
}

const MAX_TEXT = 100;
const MAX_ELEMENTS = 16;
const MAX_VALUES = 40;
const MAX_SIGNALS = 24;
const MAX_BANDS = 2;
const MAX_OPTIONS = 6;
const LINE_WIDTH = 110;

export function placeText(span: Span): string {
  const { file, line, column } = positionOf(span);
  return `${file}:${line}:${column}`;
}

/** Short, with the call site if the text was pasted. */
export function lineText(span: Span, main: SourceFile): string {
  const { file, line } = positionOf(span);
  const own = span.file === main ? String(line) : `${file.split(/[/\\]/).at(-1)}:${line}`;
  return span.call ? `${own} in ${span.call.name} at ${lineText({ ...span.call.span, call: undefined }, main)}` : own;
}

/** Of a long run, only the end. */
function sequenceLines(run: Run, paint: Paint, maxSteps: number): string[] {
  const skip = Math.max(0, run.script.picks.length - maxSteps);
  let text = skip > 0 ? `${paint("dim", `  ... ${counted(skip, "step")} left out ...`)}\n` : "";
  const view = sequenceView(run.question.model, paint, (part) => {
    text += part;
  });
  play(run, view, { skip, limit: Infinity });
  return text.trimEnd().split("\n");
}

export function runLines(run: Run, { paint, main, maxSteps }: TextOptions): string[] {
  const { rival } = run;
  if (rival) {
    const [first, second] = [rival, run].map((each) => sequenceLines(each, paint, maxSteps));
    return ["  The first:", ...first!, "", "  The second:", ...second!];
  }
  if (run.question.model.summarise) return sequenceLines(run, paint, maxSteps);
  const { model } = run.question;
  const { picks, cycleStart } = run.script;
  const mayBeSilent = model.processTypes.flatMap(transitionsOf).some(({ statement }) => statement.isSilent);
  // Silent steps have no rows, so only a first pass can tell which rows are in the middle.
  const places = mayBeSilent ? Array.from(toldSteps(run.steps()), ({ index }) => index) : undefined;
  const length = places?.length ?? picks.length;
  const turn = cycleStart === undefined ? undefined : (places?.filter((at) => at < cycleStart).length ?? cycleStart);
  const edge = maxSteps / (turn === undefined ? 3 : 5);
  const isShown = (row: number): boolean =>
    length <= maxSteps || row < edge || row >= length - 2 * edge || Math.abs(row - (turn ?? -Infinity)) < edge;
  const repeats = paint("yellow", "  -- the steps from here on repeat for ever --");
  const rows: (string[] | string)[] = [];
  let [row, skipped] = [0, 0];
  for (const told of toldSteps(run.steps())) {
    if (isShown(row)) {
      if (skipped > 0) rows.push(paint("dim", `  ... ${counted(skipped, "step")} left out ...`));
      skipped = 0;
      if (row === turn) rows.push(repeats);
      rows.push(...cellsOf(told, row + 1, model, main));
    } else skipped++;
    row++;
  }
  if (turn === length) rows.push(paint("yellow", "  -- nothing more happens --"));
  if (rows.length === 0) return [paint("dim", "  (in the initial state)")];
  const timed = <Item>(item: Item): Item[] => (model.time ? [item] : []);
  const columns: Column[] = [
    { style: "dim", right: true },
    ...timed({ right: true }),
    { style: "cyan" },
    { style: "dim" },
    { limit: 48 },
    { style: "bold" },
  ];
  return table([["step", ...timed("time"), "process", "line", "statement", "effect"], ...rows], columns, paint);
}

function cellsOf({ taken, elapsed }: Told, number: number, model: Model, main: SourceFile): string[][] {
  const lead = [String(number), ...(model.time ? [timeText(elapsed, model.time)] : [])];
  if (taken.move === "stutter") return [[...lead, "", "", "(nothing can move)"]];
  return rowsOf(taken, model).map(({ process, span, statement, effects }, part) => [
    ...lead.map((cell) => (part === 0 ? cell : "")),
    process,
    lineText(span, main),
    clipped(statement, MAX_TEXT),
    effects.join(", "),
  ]);
}

/** Of a timed model that names its signals. Of a long run, only the end. */
function waveLines(run: Run, paint: Paint): string[] {
  const { model } = run.question;
  if (!model.time || !model.signals?.length) return [];
  const signals = model.signals.slice(0, MAX_SIGNALS);
  let text = "";
  const view = waveView({ ...model, signals }, paint, (part) => {
    text += part;
  });
  play(run, view, { skip: 0, limit: Infinity });
  const more = model.signals.length - signals.length;
  const lines = text.trimEnd().split("\n\n").slice(-MAX_BANDS).join("\n\n").split("\n");
  return more > 0 ? [...lines, paint("dim", `  ... and ${counted(more, "more signal")}, which --vcd shows`)] : lines;
}

export function titleOf({ run: { question }, kind }: Counterexample): string {
  if (kind === "peak") return "At its fullest,";
  return `${question.property.name} is ${ownOf(question.property)?.cover && kind === "assertion" ? "covered" : "violated"}:`;
}

export function counterexampleLines(example: Counterexample, options: TextOptions): string[] {
  const { paint } = options;
  const { run, kind, message, span, end, elapsed } = example;
  const { model } = run.question;
  const title = titleOf(example);
  const lines = [
    `${paint(title.endsWith("violated:") ? "red" : "green", title)} ${paint("bold", clipped(message, 400))}`,
  ];
  const when = model.time && elapsed !== undefined ? `, at time ${timeText(elapsed, model.time)}` : "";
  lines.push(paint("plain", `  at ${placeText(span)}${when}`));
  for (let { call } = span; call; { call } = call.span)
    lines.push(paint("plain", `  in ${call.name}, called at ${placeText(call.span)}`));
  if (!hasRun(kind)) return lines;
  const sections = [lines, runLines(run, options), waveLines(run, paint)];
  if (end && kind === "invalid-end") sections.push(deadlockLines(end, options, model));
  if (end && !model.summarise) sections.push(stateLines(end, paint, undefined, model));
  return sections
    .filter((section) => section.length > 0)
    .flatMap((section, index) => (index > 0 ? ["", ...section] : section));
}

const WAIT_COLUMNS: Column[] = [{ style: "cyan" }, { right: true }, { limit: 48 }, { style: "dim" }, { style: "bold" }];

export function deadlockLines(state: State, { paint, main }: TextOptions, model?: Model): string[] {
  const own = model
    ?.waiting?.(state)
    .map(({ actor, statement: { text, span }, because = "" }) => [
      actor,
      "waits for",
      clipped(text, MAX_TEXT),
      `line ${lineText(span, main)}`,
      clipped(because, 2 * MAX_TEXT),
    ]);
  if (own) return table(own, WAIT_COLUMNS, paint);
  const rows = waitsIn(state).flatMap(({ process, options }) => [
    ...options
      .slice(0, MAX_OPTIONS)
      .map(({ statement, span, because }, index) => [
        index === 0 ? process : "",
        index === 0 ? "waits for" : "or",
        clipped(statement, MAX_TEXT),
        `line ${lineText(span, main)}`,
        clipped(because, 2 * MAX_TEXT),
      ]),
    ...(options.length > MAX_OPTIONS ? [["", "or", `${options.length - MAX_OPTIONS} more`]] : []),
  ]);
  const lines = table(rows, WAIT_COLUMNS, paint);
  const places = missingEndLabels(state).map((span) => lineText(span, main));
  if (places.length === 0) return lines;
  const advice = `if it is fine to wait there for ever, put a label that starts with 'end' before the loop at line ${places.join(", ")}`;
  return [...lines, `  ${paint("green", "help:")} ${paint("plain", advice)}`];
}

export function stateLines(state: State, paint: Paint, title = "In the last state:", model?: Model): string[] {
  if (model?.values) {
    const texts = [...model.values(state)].map(([name, text]) => clipped(`${name} = ${text}`, 2 * MAX_TEXT));
    const lines = wrapped(limited(texts)).map((line) => paint("plain", `  ${line}`));
    return lines.length === 0 ? [] : [paint("dim", `  ${title}`), ...lines];
  }
  const channels = state.channels
    .filter((channel) => channel.messages.length > 0)
    .map((channel) => clipped(`${channelText(channel, state)}: ${contentsText(channel, state)}`, 2 * MAX_TEXT));
  const groups: [string, string[]][] = [
    ["globals", valueTexts(state.globals, state)],
    ["channels", channels],
    ...state.processes.map(({ locals }, number): [string, string[]] => [
      processName(state, number),
      valueTexts(locals, state),
    ]),
  ];
  const rows = groups.flatMap(([name, values]) =>
    wrapped(values).map((line, index) => [index === 0 ? name : "", line]),
  );
  return rows.length === 0 ? [] : [paint("dim", `  ${title}`), ...table(rows, [{ style: "cyan" }, {}], paint)];
}

function valueTexts(values: Values, state: State): string[] {
  const texts = [...values].flatMap(([variable, elements]) =>
    variable.channel || variable.internal || variable.type.describe?.(elements[0]!) === ""
      ? []
      : variableText(variable, elements, state),
  );
  return limited(texts);
}

function limited(texts: string[]): string[] {
  return texts.length > MAX_VALUES ? [...texts.slice(0, MAX_VALUES), `and ${texts.length - MAX_VALUES} more`] : texts;
}

function variableText(variable: Variable, elements: Int32Array, state: State): string {
  if (variable.dimensions.length === 0) return assignmentText(variable, 0, elements[0]!, state);
  const shown = [...elements.subarray(0, MAX_ELEMENTS)].map((value) => valueText(value, variable.type, state));
  return `${variable.name} = {${shown.join(", ")}${elements.length > MAX_ELEMENTS ? ", ..." : ""}}`;
}

function wrapped(items: readonly string[]): string[] {
  const lines: string[] = [];
  for (const item of items) {
    if (lines.length > 0 && lines.at(-1)!.length + item.length < LINE_WIDTH - 20) lines.push(`${lines.pop()}, ${item}`);
    else lines.push(item);
  }
  return lines;
}
