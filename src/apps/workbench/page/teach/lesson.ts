/** What the teaching panes share. */
import type { TeachEvent } from "../../../../teach/events.ts";
import type { Project } from "../../data/project.ts";
import { type Child, fill, h, placeholder } from "../dom.ts";
import type { Pane } from "../frame.ts";
import type { Remote } from "../remote.ts";

/** A pane that a worker fills from the model. While it is in view it follows the edits, one request at a time. */
export abstract class LivePane<Answer> implements Pane {
  readonly element = h("div", "stack live");
  protected readonly body = h("div", "stack");
  private readonly problem = h("p", { class: "stale", hidden: true });
  private asked?: string;
  private drawnFor?: string;
  private isBusy = false;

  constructor(
    protected readonly remote: Remote,
    private readonly current: () => Project,
  ) {
    fill(this.element, this.problem, this.body);
  }

  /** What the user has chosen in the pane. */
  protected choice(): unknown {
    return undefined;
  }

  protected abstract ask(project: Project): Promise<Answer>;

  protected abstract draw(answer: Answer, project: Project): void;

  enter(): void {
    this.update();
  }

  async update(): Promise<void> {
    const project = this.current();
    const key = JSON.stringify([project, this.choice()]);
    if (this.isBusy || key === this.asked || !this.element.isConnected) return;
    [this.isBusy, this.asked] = [true, key];
    this.element.setAttribute("aria-busy", "true");
    try {
      const answer = await this.ask(project);
      this.problem.hidden = true;
      // Drawing measures the pane, so it waits until the user is back.
      if (!this.element.isConnected) this.asked = undefined;
      else {
        this.draw(answer, project);
        this.drawnFor = project.main;
      }
    } catch (error) {
      // Half-typed text has errors all the time, so the last good picture stays.
      const { message } = error as Error;
      this.problem.textContent = message;
      this.problem.hidden = this.drawnFor !== project.main;
      if (this.problem.hidden) fill(this.body, placeholder("Nothing to show", message));
    } finally {
      this.isBusy = false;
      this.element.removeAttribute("aria-busy");
    }
    this.update();
  }
}

export function fieldText(value: unknown): string {
  if (Array.isArray(value)) return `{${value.map(fieldText).join(", ")}}`;
  if (typeof value !== "object") return String(value ?? "");
  return `{${Object.entries(value!)
    .map((entry) => entry.join(" = "))
    .join(", ")}}`;
}

/** The event's name, and then its fields. A true one shows as its name alone, and a false one not at all. */
export function eventCells({ event, ...fields }: TeachEvent): Child {
  const parts = Object.entries(fields)
    .filter(([, value]) => value !== undefined && value !== false)
    .map(([name, value]) =>
      h("span", "", value === true ? h("b", "", name) : [h("i", "", `${name} `), fieldText(value)], "  "),
    );
  const details = h("span", "", parts);
  details.title = details.textContent!;
  return [h("b", `event-${event}`, event), details];
}
