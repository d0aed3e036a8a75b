/** The page that `weft check --html` writes. */
import { EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import type { Example, Finding, ReportData } from "../data/findings.ts";
import { baseName, type Place } from "../data/place.ts";
import { fill, h } from "../page/dom.ts";
import { Editor } from "../page/editor/editor.ts";
import { brand, split, Tabs, themeButton } from "../page/frame.ts";
import { problemRows, propertyTable, unreachedList, unreachedMarks } from "../page/panels/findings.ts";
import { TrailPane } from "../page/panels/trail.ts";

const { version, command, sources, problems, findings }: ReportData = JSON.parse(
  document.getElementById("data")!.textContent!,
);
const main = sources[0]?.path ?? "";
const files = h("div", { class: "tabs files", role: "tablist" });
const editor = new Editor(() => [EditorState.readOnly.of(true), EditorView.editable.of(false)], showFile);
const trail = new TrailPane(editor, { expressions: [], macros: new Map() });
const reveal = (place: Place): unknown => editor.reveal(place, sources, true);

function showFile(wanted: string): void {
  const source = sources.find(({ path }) => path === wanted);
  if (!source) return;
  editor.show(source.path, source.text);
  const tabs = sources.map(({ path }) => {
    const attributes = { role: "tab", title: path, "aria-selected": String(path === wanted) };
    return h("button", { ...attributes, type: "button", onclick: () => showFile(path) }, baseName(path));
  });
  fill(files, tabs);
}

function showTrail(finding: Finding, example: Example): void {
  trail.show({ finding, example, sources, isWitness: false });
  tabs.show("Trail");
}

const results = h(
  "div",
  "results",
  findings.length > 0 &&
    propertyTable(
      findings.map((finding) => ({ name: finding.name, finding })),
      showTrail,
    ),
  problems.length > 0 && h("section", "", h("h3", "", "Problems"), problemRows(problems, main, reveal)),
  unreachedList(findings, main, reveal),
);
const tabs = new Tabs({ Results: { element: results }, Trail: trail }, () => editor.mark("pane"));

document.title = `${baseName(main)} · Weft report`;
document.body.append(
  h(
    "header",
    "top",
    brand(),
    h("code", { class: "command", title: command }, command),
    h("span", "dim", `Weft ${version}`),
    themeButton(),
  ),
  split("main", "row", 46, h("section", "stack source", files, editor.view.dom), tabs.element),
);
showFile(main);
editor.mark("unreached", sources, unreachedMarks(findings));
const violated = findings.find(({ verdict, examples }) => verdict === "violated" && examples.length > 0);
if (violated) showTrail(violated, violated.examples[0]!);
tabs.show("Results");
