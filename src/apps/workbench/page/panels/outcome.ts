/** A whole run: what it prints, how it ends, what it measures, and its values over time. */
import type { Measure } from "../../../../model/simulator.ts";
import { type Experiment, experimentFrom, FORMATS, type Format } from "../../data/experiment.ts";
import { baseName, lineLabel } from "../../data/place.ts";
import type { Project } from "../../data/project.ts";
import type { Outcome } from "../../worker/runner.ts";
import { button, download, fill, h, icon, input } from "../dom.ts";
import type { Editor } from "../editor/editor.ts";
import type { Remote } from "../remote.ts";
import { LivePane } from "../teach/lesson.ts";

export class OutcomePane extends LivePane<Outcome> {
  private readonly seed = this.field("Seed of the run", { type: "number", min: 0 });
  private readonly until = this.field("Until");
  private readonly warmup = this.field("Warm-up", { type: "number", min: 0, placeholder: "0" });
  private readonly replications = this.field("Replications", { type: "number", min: 1, placeholder: "1" });
  private readonly signals = this.field("Signals", { placeholder: "all", title: "Parts of names, such as: clk data" });
  private readonly forTimed = h("span", "group", labelled("Until", this.until), labelled("Signals", this.signals));
  private readonly forMeasures = h(
    "span",
    "group",
    labelled("Warm-up", this.warmup),
    labelled("Replications", this.replications),
  );
  private readonly downloads = h("span", "group downloads");
  private readonly ending = h("div", { role: "status" });
  private readonly views = h("div", "stack");
  private readonly layout = h(
    "div",
    "stack outcome",
    h("div", "experiment", labelled("Seed", this.seed), this.forTimed, this.forMeasures, this.downloads),
    this.ending,
    this.views,
  );
  private main?: string;

  constructor(
    remote: Remote,
    current: () => Project,
    private readonly editor: Editor,
  ) {
    super(remote, current);
  }

  protected override choice(): Experiment {
    return experimentFrom({
      seed: this.seed.valueAsNumber,
      until: this.until.value,
      warmup: this.warmup.valueAsNumber,
      replications: this.replications.valueAsNumber,
      signals: this.signals.value,
    });
  }

  protected ask(project: Project): Promise<Outcome> {
    // Times and names mean nothing to another model.
    if (project.main !== this.main)
      for (const field of [this.until, this.warmup, this.replications, this.signals]) field.value = "";
    this.main = project.main;
    return this.remote.call("run", project, this.choice());
  }

  protected draw(outcome: Outcome, project: Project): void {
    const { output, details, timed } = outcome;
    if (!this.layout.isConnected) fill(this.body, this.layout);
    const { measures = [], plot, until = "the end" } = timed ?? {};
    this.forTimed.hidden = !timed;
    this.forMeasures.hidden = measures.length === 0 && !this.warmup.value && !this.replications.value;
    this.until.placeholder = until;
    fill(this.downloads, timed && FORMATS.map((format) => this.downloadButton(project, format)));
    fill(this.ending, this.banner(outcome, project.main));
    const text = [output.trimEnd(), ...details].filter(Boolean).join("\n");
    const picture = plot && h("img", { alt: "Plot", src: `data:image/svg+xml,${encodeURIComponent(plot)}` });
    fill(
      this.views,
      measures.length > 0 && h("table", { class: "measures", "aria-label": "Measures" }, measures.map(rowOf)),
      picture && h("div", { class: "plot", tabindex: 0 }, picture),
      (text || !picture) && h("pre", { class: "output", "aria-label": "Output" }, text || "It prints nothing."),
    );
  }

  private field(label: string, attributes = {}): HTMLInputElement {
    return input(label, { ...attributes, oninput: () => this.update() });
  }

  private banner({ message, isBad, place, sources }: Outcome, main: string): HTMLElement {
    const link =
      place &&
      h("button", { class: "link", onclick: () => this.editor.reveal(place, sources, true) }, lineLabel(place, main));
    const words = h("p", "", h("b", "", message), link && [" ", link]);
    return h("div", `banner ${isBad ? "violated" : "unchecked"}`, icon(isBad ? "cross" : "dash"), words);
  }

  private downloadButton(project: Project, format: Format): HTMLElement {
    const name = baseName(project.main).replace(/(\.\w+)?$/, `.${format}`);
    const save = async (): Promise<void> =>
      download(name, await this.remote.call("recordRun", project, this.choice(), format));
    return button(format.toUpperCase(), save, { icon: "save", kind: "bare", title: `Download ${name}` });
  }
}

const labelled = (label: string, field: HTMLElement): HTMLElement => h("label", "", label, field);

function rowOf({ name, kind, mean, margin }: Measure): HTMLElement {
  const rounded = (value: number, digits: number): string => String(Number(value.toPrecision(digits)));
  const interval = margin === undefined ? "" : `± ${rounded(margin, 2)} (95%)`;
  return h("tr", "", h("th", "", name), h("td", "dim", kind), h("td", "", rounded(mean, 6)), h("td", "dim", interval));
}
