/** The list of a run's steps. */
import { grouped } from "../../../../trace/style.ts";
import { lineLabel } from "../../data/place.ts";
import { lastAtMost, type Recording } from "../../data/recording.ts";
import { classes, h, icon } from "../dom.ts";
import { LANE_COLOURS } from "../editor/editor.ts";
import { range, Windowed } from "../windowed.ts";

export interface Shown {
  readonly recording: Recording;
  readonly main: string;
  /** The step at which things go wrong. */
  readonly faultAt?: number;
}

export function laneClass({ lanes }: Pick<Recording, "lanes">, name: string): string {
  return `lane-${Math.max(0, lanes.indexOf(name)) % LANE_COLOURS}`;
}

export class StepList {
  readonly list: Windowed;
  private shown?: Shown;
  private step = 0;
  /** The list has a row for the first state, and one that announces the cycle: this one. */
  private divider = Infinity;

  constructor(private readonly goTo: (step: number) => void) {
    const titles = ["Step", "Time", "Process", "Line", "Statement", "Effect"].map((title) => h("span", "", title));
    const draw = (first: number, end: number): HTMLElement[] => range(first, end).map((index) => this.row(index));
    this.list = new Windowed("Steps", draw, h("div", "step-row", titles));
  }

  show(shown: Shown): void {
    const { rows, cycleStart, lanes, last, statements, times } = shown.recording;
    this.list.element.classList.toggle("timed", times !== undefined);
    this.shown = shown;
    this.divider = cycleStart === undefined ? Infinity : 2 + lastAtMost(rows, cycleStart, ([step]) => step);
    this.list.setCount(1 + rows.length + Number(cycleStart !== undefined));
    const widths = {
      step: [grouped(last), "Step"],
      time: [...(times ?? []), "Time"],
      process: [...lanes, "Process"],
      line: [...statements.map(({ place }) => lineLabel(place, shown.main)), "Line"],
    };
    for (const [column, texts] of Object.entries(widths)) {
      const widest = texts.reduce((most, { length }) => Math.max(most, length), 0);
      this.list.element.style.setProperty(`--${column}-width`, `${Math.min(widest, 22) * 7.3}px`);
    }
  }

  moveTo(step: number): void {
    this.step = step;
    const index = 1 + lastAtMost(this.shown!.recording.rows, step, ([each]) => each);
    this.list.redraw(index < this.divider ? index : index + 1);
  }

  private row(index: number): HTMLElement {
    const { recording, main, faultAt } = this.shown!;
    if (index === this.divider)
      return h("div", "step-row divider", icon("cycle"), "The steps from here on repeat for ever");
    const position = index - (index < this.divider ? 1 : 2);
    const [step, lane, statement, effects] = recording.rows[position] ?? [recording.first, -1, -1, ""];
    const { text, place } = recording.statements[statement] ?? {};
    const start = step === 0 ? "initial state" : `the first ${grouped(step)} steps are left out`;
    const kind = classes(
      "step-row",
      step === this.step && "current",
      index > this.divider && "cycle",
      step === faultAt && "fault",
    );
    return h(
      "div",
      { class: kind, onpointerdown: () => this.goTo(step) },
      h("span", "dim", recording.rows[position - 1]?.[0] === step ? "" : grouped(step)),
      h("span", "", recording.times?.[step - recording.first]),
      h("span", `lane lane-${lane % LANE_COLOURS}`, recording.lanes[lane]),
      h("span", "dim", place && lineLabel(place, main)),
      place ? h("span", { title: text }, text) : h("span", "remark", index === 0 ? start : "nothing can move"),
      h("span", { class: "effect", title: effects }, effects),
    );
  }
}
