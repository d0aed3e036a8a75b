/** A whole run: what it prints, how it ends, and its values over time. */
import type { Project } from "../../data/project.ts";
import type { Outcome } from "../../worker/runner.ts";
import { fill, h, icon, input } from "../dom.ts";
import { LivePane } from "../teach/lesson.ts";

export class OutcomePane extends LivePane<Outcome> {
  private readonly seed = input("Seed of the run", {
    type: "number",
    min: 0,
    placeholder: "seed",
    oninput: () => this.update(),
  });
  private readonly ending = h("div", { role: "status" });
  private readonly views = h("div", "stack");
  private readonly layout = h("div", "stack outcome", h("header", "", this.ending, this.seed), this.views);

  protected override choice(): number | undefined {
    const { valueAsNumber } = this.seed;
    return Number.isSafeInteger(valueAsNumber) && valueAsNumber >= 0 ? valueAsNumber : undefined;
  }

  protected ask(project: Project): Promise<Outcome> {
    return this.remote.call("run", project, this.choice());
  }

  protected draw({ output, message, isBad, details, plot }: Outcome): void {
    if (!this.layout.isConnected) fill(this.body, this.layout);
    const words = h("p", "", h("b", "", message));
    fill(this.ending, h("div", `banner ${isBad ? "violated" : "unchecked"}`, icon(isBad ? "cross" : "dash"), words));
    const text = [output.trimEnd(), ...details].filter(Boolean).join("\n");
    const picture = plot && h("img", { alt: "Plot", src: `data:image/svg+xml,${encodeURIComponent(plot)}` });
    fill(
      this.views,
      picture && h("div", { class: "plot", tabindex: 0 }, picture),
      (text || !picture) && h("pre", { class: "output", "aria-label": "Output" }, text || "It prints nothing."),
    );
  }
}
