/** A counterexample, or a run that was asked for. */
import { counted } from "../../../../trace/style.ts";
import type { Example, Finding, Wait } from "../../data/findings.ts";
import { lineLabel } from "../../data/place.ts";
import type { Source } from "../../data/project.ts";
import { button, type Child, fill, h, icon, placeholder } from "../dom.ts";
import type { Editor } from "../editor/editor.ts";
import type { Pane } from "../frame.ts";
import { laneClass } from "../run/steps.ts";
import { RunViewer } from "../run/viewer.ts";
import type { WatchList } from "../run/watches.ts";

export interface Trail {
  readonly finding: Finding;
  readonly example: Example;
  /** The main file first. */
  readonly sources: readonly Source[];
  readonly isWitness: boolean;
}

export function lengthText({ recording: { last, cycleStart } }: Example): string {
  if (cycleStart === undefined) return counted(last, "step");
  const cycle = `a cycle of ${counted(last - cycleStart, "step")}`;
  return cycleStart === 0 ? cycle : `${counted(cycleStart, "step")}, then ${cycle}`;
}

export function waitList(
  waits: readonly Wait[],
  lanes: readonly string[],
  sources: readonly Source[],
  editor: Editor,
): Child {
  const rows = waits.map(({ process, statement, because, place }, index) => {
    const isFirst = waits[index - 1]?.process !== process;
    return h(
      "tr",
      { onclick: () => editor.reveal(place, sources, true) },
      h("td", isFirst ? `lane ${laneClass({ lanes }, process)}` : "", isFirst && process),
      h("td", "dim", isFirst ? "waits at" : "or", ` ${lineLabel(place, sources[0]!.path)}`),
      h("td", "", statement),
      h("td", "effect", because),
    );
  });
  return rows.length > 0 && h("div", "waits", h("table", "", h("tbody", "", rows)));
}

export class TrailPane implements Pane {
  readonly element = h("div", "stack");
  private readonly viewer: RunViewer;
  private readonly onward: HTMLButtonElement;
  private readonly staleNote = h(
    "p",
    { class: "stale", hidden: true },
    "The model has changed since this run was found.",
  );
  trail?: Trail;

  constructor(
    private readonly editor: Editor,
    watches: WatchList,
    simulate?: (trail: Trail, step: number) => void,
  ) {
    this.onward = button("Simulate from here", () => simulate!(this.trail!, this.viewer.transport.position), {
      icon: "dice",
    });
    this.viewer = new RunViewer(editor, watches, { tools: simulate && this.onward });
    this.show(undefined);
  }

  set isStale(isStale: boolean) {
    this.staleNote.hidden = !isStale;
  }

  show(trail: Trail | undefined): void {
    this.trail = trail;
    if (!trail) {
      fill(this.element, placeholder("No trail", "When a property is violated, its counterexample opens here."));
      return;
    }
    const { finding, example, sources } = trail;
    const isCovered = finding.verdict === "holds";
    const isWitness = trail.isWitness || isCovered;
    const { recording, message, place, failsAt, waits } = example;
    const title = isCovered ? `${finding.name} is covered` : isWitness ? "Found a run" : `${finding.name} is violated`;
    const words = h("p", "", h("b", "", title), " ", h("span", "message", isWitness ? lengthText(example) : message));
    const banner = h("div", `banner ${isWitness ? "holds" : "violated"}`, icon(isWitness ? "check" : "cross"), words);
    fill(
      this.element,
      banner,
      this.staleNote,
      waitList(waits, recording.lanes, sources, this.editor),
      this.viewer.element,
    );
    this.onward.disabled = !example.trail;
    const faultAt = isWitness
      ? undefined
      : (failsAt ?? (recording.cycleStart === undefined ? recording.last : undefined));
    this.viewer.show(
      { recording, sources, main: sources[0]!.path, faultAt, fault: place },
      faultAt ?? recording.cycleStart ?? 0,
    );
  }

  enter(): void {
    if (!this.trail) return;
    this.viewer.resume();
    this.viewer.focus();
  }

  press(key: string): boolean {
    return this.trail !== undefined && this.viewer.transport.press(key);
  }
}
