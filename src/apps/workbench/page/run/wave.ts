/** The waveform of a run: a row for each signal, and a column for each state near the one that is shown. */
import { clipped } from "../../../../trace/style.ts";
import { type Item, type Recording, readCell } from "../../data/recording.ts";
import { type Child, classes, fill, h, svg } from "../dom.ts";
import { range } from "../windowed.ts";

const CHARACTER = 6.7;
const ROW = 24;
const SWING = 14;
const LEAST_COLUMN = 30;
const MAX_LETTERS = 18;
const LEAST_COLUMNS = 12;

export class Waveform {
  readonly element = h("div", { class: "wave", role: "group", "aria-label": "Waveform", tabindex: 0 });

  constructor(private readonly goTo: (step: number) => void) {}

  /** It turns by whole pages, so that the picture stays still while the cursor moves. */
  draw({ signals = [], first, last, cycleStart = Infinity }: Recording, step: number): void {
    const letters = (texts: readonly string[]): number =>
      CHARACTER * texts.reduce((most, { length }) => Math.min(MAX_LETTERS, Math.max(most, length)), 0);
    const margin = 16 + letters(signals.map(({ name }) => name));
    const values = signals.flatMap(({ cells }) => cells[0]!.texts?.slice(-100) ?? []);
    const column = Math.max(LEAST_COLUMN, 10 + letters([String(last), ...values]));
    const count = Math.max(LEAST_COLUMNS, Math.floor((this.element.clientWidth - margin) / column));
    const start = step - ((step - first) % count);
    const steps = range(start, Math.min(start + count, last + 1));
    const xOf = (at: number): number => margin + (at - start) * column;
    const height = (signals.length + 1) * ROW;
    const bands = steps.map((at) => [
      svg("rect", {
        class: classes("band", at > cycleStart && "repeats", at === step && "current"),
        ...{ x: xOf(at), y: 0, width: column, height },
        onpointerdown: () => this.goTo(at),
      }),
      svg("text", { class: "number", x: xOf(at) + 3, y: ROW - 8 }, String(at)),
    ]);
    const rows = signals.map((signal, index) =>
      svg(
        "g",
        { transform: `translate(0 ${(index + 2) * ROW - 5})` },
        svg("text", { x: 8, y: -3 }, clipped(signal.name, MAX_LETTERS)),
        trace(signal, steps, xOf),
      ),
    );
    fill(this.element, svg("svg", { width: xOf(start + steps.length), height }, bands, rows));
  }
}

/** A bit is a line that is high, low, or between for x and z. Anything wider is a band with its value. */
function trace({ cells: [cell], isBit }: Item, steps: readonly number[], xOf: (step: number) => number): Child {
  const readings = steps.map((step) => ({ step, ...readCell(cell!, step) }));
  const [left, right] = [xOf(steps[0]!), xOf(steps.at(-1)! + 1)];
  const changes = readings.filter(({ isNew }, at) => isNew || at === 0);
  if (isBit) {
    const heightOf = (text = ""): number => (text === "1" ? SWING : text === "0" ? 0 : SWING / 2);
    const path = readings.map(
      ({ step, text }, at) => `${at === 0 ? `M${left} ` : "V"}${-heightOf(text)}H${xOf(step + 1)}`,
    );
    const unknown = changes.filter(({ text }) => text === "x" || text === "z");
    return [
      svg("path", { d: path.join("") }),
      unknown.map(({ step, text }) => svg("text", { x: xOf(step) + 4, y: -SWING / 2 - 2 }, text)),
    ];
  }
  const bars = changes.map(({ step }) => `M${xOf(step)} 0V${-SWING}`).join("");
  return [
    svg("path", { d: `M${left} 0H${right}M${left} ${-SWING}H${right}${bars}` }),
    changes.map(({ step, text = "" }) => svg("text", { x: xOf(step) + 4, y: -3 }, clipped(text, MAX_LETTERS))),
  ];
}
