/** Turns the steps of a run into a Recording. */
import type { Atom, Location, Model } from "../../../model/model.ts";
import type { Signal } from "../../../model/own.ts";
import type { State } from "../../../model/state.ts";
import { timeText } from "../../../model/time.ts";
import type { Span } from "../../../source/span.ts";
import { printed } from "../../../trace/printf.ts";
import type { Taken } from "../../../trace/run.ts";
import { rowsOf } from "../../../trace/steps.ts";
import { clipped } from "../../../trace/style.ts";
import { type Chart, chartView } from "../../../trace/views/chart.ts";
import { levelText, sampleOf } from "../../../trace/views/wave.ts";
import { History } from "./history.ts";
import { placeOf } from "./place.ts";
import type { Item, Recording, Row } from "./recording.ts";

const MAX_TEXT = 400;
const MAX_SIGNALS = 200;

/** As a number and as text. With bits that are x or z the number is 0. */
function levelIn(signal: Signal, state: State): [number, string] {
  const sample = sampleOf(signal, state);
  if (typeof sample !== "bigint") return [0, String(sample).replace(/^(.)\1+$/, "$1")];
  const level = signal.signed ? BigInt.asIntN(signal.bits, sample) : sample;
  return [Number(level), levelText(level)];
}

export class Recorder {
  private last: number;
  private readonly lanes = new Map<string, number>();
  private readonly numbers = new Map<Span, Map<string, number>>();
  private readonly statements: Recording["statements"][number][] = [];
  private readonly rows: Row[] = [];
  private readonly prints: [number, string][] = [];
  private readonly times: string[] = [""];
  private readonly history: History;
  private readonly waves: Map<Signal, Item>;
  private chart: Chart = { lanes: [], marks: [] };
  private readonly charting = chartView(
    (chart) => {
      this.chart = chart;
      return [];
    },
    () => {},
  );

  /** `start` is the state after `first` steps. It is absent if the initial state cannot be made. */
  constructor(
    private readonly model: Model,
    start: State | undefined,
    private readonly first = 0,
    atoms: readonly Atom[] = [],
  ) {
    const { signals = [] } = model;
    this.waves = new Map(
      signals.slice(0, MAX_SIGNALS).map((signal) => {
        const cell = { steps: [], values: [], texts: [] };
        return [
          signal,
          { name: signal.name, dimensions: [], cells: [cell], isBit: signal.bits === 1 && !signal.signed },
        ];
      }),
    );
    this.last = first;
    this.history = new History(atoms, (location) => this.statementAt(location), model.values?.bind(model));
    if (!start) return;
    this.see(start, first);
    for (const { kind, name } of this.history.groups) if (kind === "process") this.laneOf(name);
  }

  /** `elapsed` is the ticks of model time at its end. */
  add(taken: Taken, elapsed = 0): void {
    const step = ++this.last;
    if (this.model.time) this.times.push(timeText(elapsed, this.model.time));
    if (taken.move === "stutter") this.rows.push([step, -1, -1, ""]);
    for (const { process, statement, span, effects } of rowsOf(taken, this.model))
      this.rows.push([
        step,
        this.laneOf(process),
        this.numberOf(span, statement),
        clipped(effects.join(", "), MAX_TEXT),
      ]);
    for (const event of taken.outcome.events)
      if (event.kind === "print") this.prints.push([step, printed(event.effect, event.values)]);
    this.charting.step(taken, step);
    this.see(taken.outcome.state ?? taken.before, step);
  }

  /** The run so far. More steps may be added afterwards. */
  recording(cycleStart?: number): Recording {
    this.charting.end?.();
    const { first, last, statements, rows, prints, chart } = this;
    const { groups, constants } = this.history;
    for (const { kind, name } of groups) if (kind === "process") this.laneOf(name);
    const lanes = [...this.lanes.keys()];
    return {
      first,
      last,
      cycleStart,
      times: this.model.time && this.times,
      lanes,
      statements,
      rows,
      groups,
      chart,
      signals: [...this.waves.values()],
      prints,
      constants: [...constants],
    };
  }

  private see(state: State, step: number): void {
    this.history.see(state, step);
    for (const [signal, { cells }] of this.waves) {
      const { steps, values, texts } = cells[0]!;
      const [value, text] = levelIn(signal, state);
      if (texts!.at(-1) === text) continue;
      steps.push(step);
      values.push(value);
      texts!.push(text);
    }
  }

  private laneOf(name: string): number {
    if (!this.lanes.has(name)) this.lanes.set(name, this.lanes.size);
    return this.lanes.get(name)!;
  }

  private statementAt({ transitions, span }: Location): number {
    const [only, other] = transitions;
    const text = only?.effects[0]?.kind === "exit" ? "(at its end)" : only?.statement.text;
    return this.numberOf(span, other ? `(one of ${transitions.length} options)` : (text ?? ""));
  }

  private numberOf(span: Span, text: string): number {
    const byText = this.numbers.get(span) ?? this.numbers.set(span, new Map()).get(span)!;
    if (!byText.has(text))
      byText.set(text, this.statements.push({ text: clipped(text, MAX_TEXT), place: placeOf(span) }) - 1);
    return byText.get(text)!;
  }
}
