/** The workbench: puts the panes together, and keeps them up with the files. */
import type { CheckEvent, Example, Finding } from "../data/findings.ts";
import { baseName } from "../data/place.ts";
import { isFinding, type Project, type Source } from "../data/project.ts";
import type { Survey } from "../worker/language.ts";
import { Check } from "./check.ts";
import { button, fill, h, icon, iconButton } from "./dom.ts";
import { chooseFile, exampleMenu, saveFile } from "./files.ts";
import { brand, split, Tabs, themeButton } from "./frame.ts";
import { Job } from "./job.ts";
import { COMMAND_KEY, showKeys } from "./keys.ts";
import { unreachedMarks } from "./panels/findings.ts";
import { fairnessChoice, optionsPopup } from "./panels/options.ts";
import { OutcomePane } from "./panels/outcome.ts";
import { ResultsPane } from "./panels/results.ts";
import { SimulatePane } from "./panels/simulate.ts";
import { type Trail, TrailPane } from "./panels/trail.ts";
import { Remote } from "./remote.ts";
import type { WatchList } from "./run/watches.ts";
import { SERVER } from "./server.ts";
import { share } from "./share.ts";
import { SourcePane } from "./source.ts";
import { AutomataPane } from "./teach/automata.ts";
import type { LivePane } from "./teach/lesson.ts";
import { ListingPane } from "./teach/listing.ts";
import { SearchPane } from "./teach/search.ts";
import type { Change, Workspace } from "./workspace.ts";

/** How long after a key the model is read: for its diagnostics, and for all else. */
const DIAGNOSIS_MILLISECONDS = 30;
const SURVEY_MILLISECONDS = 350;
const PATIENCE_MILLISECONDS = 60_000;

export class App {
  /** Apart, so that a long simulation or layout holds up nothing else. */
  private readonly language = new Remote(PATIENCE_MILLISECONDS);
  private readonly surveying = new Remote(PATIENCE_MILLISECONDS);
  private readonly simulating = new Remote(PATIENCE_MILLISECONDS);
  private readonly running = new Remote(PATIENCE_MILLISECONDS);
  private readonly teaching = new Remote(PATIENCE_MILLISECONDS);
  private readonly watches: WatchList = { expressions: [], macros: new Map() };
  /** The last check of each open model. */
  private readonly checks = new Map<string, Check>();
  private readonly source: SourcePane;
  private readonly results: ResultsPane;
  private readonly trail: TrailPane;
  private readonly simulation: SimulatePane;
  private readonly lessons: Record<string, LivePane<unknown>>;
  private readonly tabs: Tabs<string>;
  private readonly fairness = h("span");
  private readonly checkButton = button("Check", () => this.checkOrCancel(), { kind: "primary check" });
  private main?: string;
  /** The settings of its language. */
  private takes?: Promise<readonly string[]>;
  private properties: NonNullable<Survey["properties"]> = [];
  /** The model's files as they were last read, open or not. */
  private sources: readonly Source[] = [];
  private readonly diagnosis = new Job(() => this.source.diagnose());
  private readonly survey = new Job((isLatest) => this.reread(isLatest));

  constructor(private readonly workspace: Workspace) {
    this.source = new SourcePane(workspace, this.language);
    const { editor } = this.source;
    const current = (): Project => this.snapshot;
    this.results = new ResultsPane(workspace, editor, {
      check: () => this.startCheck(),
      open: (finding, example) => {
        this.loadTrail(finding, example);
        this.tabs.show("Trail");
      },
    });
    this.trail = new TrailPane(editor, this.watches, (trail, step) => this.simulateFrom(trail, step));
    this.simulation = new SimulatePane(editor, this.watches, this.simulating, current);
    this.lessons = {
      Run: new OutcomePane(this.running, current, editor),
      Automata: new AutomataPane(this.teaching, current, editor),
      Search: new SearchPane(this.teaching, current),
      Listing: new ListingPane(this.teaching, current),
    };
    const panes = { Results: this.results, Trail: this.trail, Simulate: this.simulation, ...this.lessons };
    this.tabs = new Tabs(panes, () => editor.mark("pane"));
    document.body.append(this.header(), split("main", "row", 46, this.source.element, this.tabs.element));
    this.tabs.show("Results");
    workspace.listen((change) => this.follow(change));
    this.follow("files");
    // Files that are included but not open may have been changed in another program.
    addEventListener("focus", () => this.follow("files"));
    addEventListener("keydown", (event) => this.shortcut(event), { capture: true });
  }

  private get check(): Check | undefined {
    return this.checks.get(this.workspace.main);
  }

  /** Just the files that the model reads, open or not, so that it changes when any of them does. */
  private get snapshot(): Project {
    const { workspace, sources } = this;
    const files = sources.map(({ path, text }) => ({ path, text: workspace.files.get(path)?.text ?? text }));
    return { ...workspace.project, files: files.length > 0 ? files : workspace.project.files };
  }

  private header(): HTMLElement {
    const { workspace } = this;
    const anchored = (open: (workspace: Workspace, anchor: Element) => unknown) => (event: Event) =>
      open(workspace, event.currentTarget as Element);
    return h(
      "header",
      "top",
      brand(),
      button("Open", anchored(chooseFile), { icon: "folder", kind: "bare" }),
      button("Examples", anchored(exampleMenu), { icon: "book", kind: "bare" }),
      button(SERVER ? "Save" : "Download", () => saveFile(workspace), {
        icon: "save",
        kind: "bare",
        title: `${COMMAND_KEY}+S`,
      }),
      button("Share", () => this.share(), { icon: "link", kind: "bare" }),
      h("span", { class: "folder", title: workspace.scope }, baseName(workspace.scope.replaceAll("\\", "/"))),
      iconButton("keys", "Keyboard shortcuts", showKeys),
      themeButton(),
      this.fairness,
      button(
        "Options",
        anchored((_, anchor) => this.showOptions(anchor)),
        { icon: "sliders" },
      ),
      this.checkButton,
    );
  }

  private async showOptions(anchor: Element): Promise<void> {
    optionsPopup(this.workspace, anchor, await this.takes!);
  }

  private shortcut(event: KeyboardEvent): void {
    if (!(event.ctrlKey || event.metaKey) || event.shiftKey || event.altKey || document.querySelector("dialog")) return;
    if (event.key === "Enter") this.startCheck();
    else if (event.key === "s") saveFile(this.workspace);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  private follow(change: Change): void {
    const { workspace } = this;
    this.source.draw();
    for (const [path, check] of this.checks) {
      if (workspace.files.has(path)) continue;
      check.cancel();
      this.checks.delete(path);
    }
    if (change === "options" || workspace.main !== this.main) this.drawOptions();
    if (workspace.main !== this.main) this.switchModel();
    this.drawResults();
    this.diagnosis.request(change === "files" ? 0 : DIAGNOSIS_MILLISECONDS);
    this.survey.request(change === "files" ? 0 : SURVEY_MILLISECONDS);
  }

  private drawOptions(): void {
    const { workspace, fairness } = this;
    if (fairness.querySelector("select")?.value !== workspace.options.fair) fill(fairness, fairnessChoice(workspace));
    if (!this.results.element.contains(document.activeElement)) this.results.reset();
  }

  private switchModel(): void {
    this.main = this.workspace.main;
    this.takes = this.language.call("takes", { ...this.workspace.project, files: [] }).catch(() => []);
    [this.properties, this.sources, this.watches.expressions] = [[], [], []];
    document.title = this.main ? `${baseName(this.main)} · Weft` : "Weft";
    this.results.reset();
    this.showFindings();
    if (this.tabs.current === "Trail") this.tabs.show("Results");
  }

  private async reread(isLatest: () => boolean): Promise<void> {
    const { workspace } = this;
    const survey = workspace.main ? await this.surveying.call("survey", workspace.project) : undefined;
    if (!isLatest()) return;
    this.sources = survey?.sources ?? [];
    workspace.included = this.sources.map(({ path }) => path);
    this.properties = survey?.properties ?? this.properties;
    this.watches.macros = survey?.macros ?? new Map();
    this.drawResults();
    for (const pane of [this.simulation, ...Object.values(this.lessons)]) pane.update();
  }

  private checkOrCancel(): void {
    if (this.check?.status === "running") this.check.cancel();
    else this.startCheck();
  }

  private startCheck(): void {
    const { workspace } = this;
    if (!workspace.main) return;
    this.check?.cancel();
    this.checks.set(
      workspace.main,
      new Check(workspace.project, (check, event) => check === this.check && this.hear(event)),
    );
    this.showFindings();
    this.drawResults();
    this.tabs.show("Results");
  }

  private hear({ kind }: CheckEvent): void {
    if (kind === "finding") this.showFindings(this.trail.trail !== undefined);
    if (kind !== "progress" || !this.results.tick(this.check!)) this.drawResults();
  }

  private showFindings(keepsTrail = false): void {
    const { findings = [], sources } = this.check ?? {};
    this.source.editor.mark("unreached", sources, unreachedMarks(findings));
    if (keepsTrail) return;
    const first = findings.find(({ verdict, examples }) => verdict === "violated" && examples.length > 0);
    if (first) this.loadTrail(first, first.examples[0]!);
    else this.trail.show(undefined);
  }

  private loadTrail(finding: Finding, example: Example): void {
    const { sources, request } = this.check!;
    this.trail.show({ finding, example, sources, isWitness: isFinding(request.options) });
  }

  private drawResults(): void {
    const { check, workspace, properties } = this;
    const textOf = (path: string): string | undefined =>
      (workspace.files.get(path) ?? this.sources.find((source) => source.path === path))?.text;
    const hasChanged = check?.sources.some(({ path, text }) => (textOf(path) ?? text) !== text) ?? false;
    const isStale =
      hasChanged ||
      (check !== undefined && JSON.stringify(check.request.options) !== JSON.stringify(workspace.options));
    this.trail.isStale = hasChanged;
    this.results.draw({ check, properties, isStale });
    const label = check?.status === "running" ? "Cancel" : isFinding(workspace.options) ? "Find" : "Check";
    this.checkButton.disabled = !workspace.main;
    if (this.checkButton.dataset.label === label) return;
    this.checkButton.dataset.label = label;
    this.checkButton.title = label === "Cancel" ? "" : `${COMMAND_KEY}+Enter`;
    fill(this.checkButton, icon(label === "Cancel" ? "stop" : "play"), h("span", "", label));
  }

  private simulateFrom({ example, sources }: Trail, step: number): void {
    this.simulation.start({ ...this.check!.request, files: sources }, example.trail!.slice(0, step).flat());
    this.tabs.show("Simulate");
  }

  private async share(): Promise<void> {
    const { project } = this.workspace;
    if (project.main) await share(project, (await this.surveying.call("survey", project)).sources);
  }
}
