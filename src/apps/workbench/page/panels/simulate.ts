/** A run that the user steers. Choosing a step in the middle of the run starts another branch there. */
import { settingsIn } from "../../../../model/settings.ts";
import { grouped } from "../../../../trace/style.ts";
import type { TrailStep } from "../../../../trace/trail.ts";
import { MAX_SIMULATED_STEPS } from "../../data/findings.ts";
import { lineLabel } from "../../data/place.ts";
import type { Project } from "../../data/project.ts";
import type { Offer, Script, Simulated } from "../../worker/simulator.ts";
import { button, classes, fill, h, iconButton, placeholder, select } from "../dom.ts";
import type { Editor } from "../editor/editor.ts";
import type { Pane } from "../frame.ts";
import type { Remote } from "../remote.ts";
import { laneClass } from "../run/steps.ts";
import { RunViewer } from "../run/viewer.ts";
import type { WatchList } from "../run/watches.ts";
import { waitList } from "./trail.ts";

const STRIDES = [1, 10, 100, 1000, MAX_SIMULATED_STEPS].map((count) => [String(count), grouped(count)] as const);
const MAX_OFFERED = 500;

export class SimulatePane implements Pane {
  readonly element = h("div", "stack");
  private readonly viewer: RunViewer;
  private readonly choices = h("div", { class: "choices", role: "group", "aria-label": "Enabled steps" });
  private readonly staleNote = h("p", { class: "stale", hidden: true });
  private project?: Project;
  private run?: Simulated;
  private stride = 1;
  /** Keys can come faster than the worker answers, and each must act on the run that the one before left. */
  private queue: Promise<unknown> = Promise.resolve();
  private offers = 0;

  constructor(
    private readonly editor: Editor,
    watches: WatchList,
    private readonly remote: Remote,
    private readonly current: () => Project,
  ) {
    const tools = [
      button("Random", () => this.press("r"), { icon: "dice", title: "Take random steps (R)" }),
      select("Number of random steps", STRIDES, "1", (count) => {
        this.stride = Number(count);
      }),
      iconButton("undo", "Undo the step (Backspace)", () => this.press("Backspace")),
      iconButton("cycle", "Restart", () => this.start()),
    ];
    this.viewer = new RunViewer(editor, watches, { tools, below: this.choices, onMove: (step) => this.offer(step) });
    fill(
      this.staleNote,
      "The model has changed since this run began. ",
      h("button", { class: "link", onclick: () => this.start() }, "Restart"),
    );
  }

  enter(): void {
    this.queue = this.queue.then(() => {
      if (this.run) this.viewer.resume();
      this.followEdits();
    });
  }

  /** It waits its turn, so that a run that is being made from a trail is not taken for none. */
  update(): void {
    this.queue = this.queue.then(() => this.followEdits());
  }

  /** A run that has not begun follows the edits. */
  private followEdits(): void {
    const now = this.current();
    const isStale =
      JSON.stringify(meaningOf(now, this.run)) !== JSON.stringify(this.project && meaningOf(this.project, this.run));
    const hasBegun = this.run !== undefined && this.run.script.length > 0 && now.main === this.project?.main;
    this.staleNote.hidden = !(isStale && hasBegun);
    if ((isStale || !this.run) && !hasBegun && this.element.isConnected) this.start();
  }

  start(project = this.current(), trail?: readonly TrailStep[]): void {
    this.act(() => {
      this.project = project;
      this.staleNote.hidden = true;
      return { script: [], trail };
    });
  }

  press(key: string): boolean {
    if (!this.run) return false;
    if (/^[1-9]$/.test(key)) this.choose(Number(key) - 1);
    else if (key === "r") this.act((script) => ({ script, random: this.stride }));
    else if (key === "Backspace") this.act((script) => ({ script: script.slice(0, -1) }));
    else return this.viewer.transport.press(key);
    return true;
  }

  private choose(index: number): void {
    this.act(async (script) => {
      const { moves } = await this.remote.call("offer", this.project!, script);
      return index < moves.length ? { script: [...script, index] } : undefined;
    });
  }

  /** `plan` is given the script up to the step that is shown. */
  private act(plan: (script: Script) => Plan | undefined | Promise<Plan | undefined>): void {
    const perform = async (): Promise<void> => {
      const wanted = await plan(this.run?.script.slice(0, this.viewer.transport.position) ?? []);
      if (!wanted) return;
      this.run = await this.remote.call("simulate", this.project!, wanted.script, wanted);
      const { recording, sources, fault } = this.run;
      if (!this.element.contains(this.viewer.element)) fill(this.element, this.staleNote, this.viewer.element);
      const faultAt = fault && recording.last;
      this.viewer.show({ recording, sources, main: sources[0]!.path, fault, faultAt }, recording.last);
    };
    this.queue = this.queue.then(perform).catch(({ message }: Error) => {
      this.run = undefined;
      fill(this.element, placeholder("Nothing to simulate", message));
    });
  }

  private async offer(step: number): Promise<void> {
    const { run } = this;
    const number = ++this.offers;
    const offer = await this.remote.call("offer", this.project!, run!.script.slice(0, step));
    if (number === this.offers) this.drawOffer(offer, run!, step);
  }

  private drawOffer(
    { ending, moves, message, waits }: Offer,
    { recording, sources, script }: Simulated,
    step: number,
  ): void {
    const rows = moves.slice(0, MAX_OFFERED).map((parts, index) =>
      h(
        "button",
        {
          type: "button",
          class: classes("choice", script[step] === index && "taken"),
          onclick: () => this.choose(index),
        },
        h("kbd", "", String(index + 1)),
        parts.map(({ process, text, place }, part) => [
          part > 0 && h("span", "dim", "with"),
          h("span", `lane ${laneClass(recording, process)}`, process),
          h("span", "dim", lineLabel(place, sources[0]!.path)),
          h("span", { class: "text", title: text }, text),
        ]),
      ),
    );
    const titles = {
      unfinished:
        moves.length > MAX_OFFERED
          ? `The first ${MAX_OFFERED} of ${grouped(moves.length)} steps`
          : "Choose the next step",
      finished: "The run has come to a proper end",
      deadlock: "Deadlock: no process can go on",
      fault: message,
    };
    const title = step === MAX_SIMULATED_STEPS ? `A simulation ends after ${grouped(step)} steps` : titles[ending];
    const hadFocus = this.choices.contains(document.activeElement);
    fill(
      this.choices,
      h("h3", ending, title),
      step < MAX_SIMULATED_STEPS && rows,
      waitList(waits, recording.lanes, sources, this.editor),
    );
    if (hadFocus) this.viewer.focus();
  }
}

interface Plan {
  readonly script: Script;
  readonly trail?: readonly TrailStep[];
  readonly random?: number;
}

/** What a simulation depends on. */
function meaningOf({ main, files, options }: Project, run: Simulated | undefined): unknown {
  const texts = run?.sources.map((source) => (files.find(({ path }) => path === source.path) ?? source).text);
  return [main, texts, settingsIn(options), options.ignore];
}
