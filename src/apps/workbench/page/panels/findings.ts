/** The table of properties, and the lists that go with it. */
import { counted, grouped } from "../../../../trace/style.ts";
import type { Example, Finding } from "../../data/findings.ts";
import { lineLabel, type Place, type Problem } from "../../data/place.ts";
import { button, type Child, h, icon } from "../dom.ts";
import type { Mark } from "../editor/editor.ts";
import { lengthText } from "./trail.ts";

const MAX_UNREACHED = 200;
export const ICONS = {
  holds: "check",
  violated: "cross",
  inconclusive: "question",
  "not-applicable": "dash",
  unchecked: "dash",
} as const;
const REASONS = {
  holds: "How",
  violated: "How",
  inconclusive: "The search is incomplete",
  "not-applicable": "It does not apply",
};
const WITNESS = { holds: ["violated", "no such run"], violated: ["holds", "found"] } as const;

export interface PropertyRow {
  readonly name: string;
  readonly text?: string;
  readonly finding?: Finding;
  /** Set while it is being searched. */
  readonly progress?: { readonly states: number; readonly transitions: number };
  /** What to say if there is neither. */
  readonly status?: string;
  readonly isWitness?: boolean;
}

export type Reveal = (place: Place) => unknown;

export function propertyTable(
  rows: readonly PropertyRow[],
  open: (finding: Finding, example: Example) => void,
): HTMLElement {
  const titles = ["Property", "Verdict", "States", "Transitions", "Time"].map((title) => h("th", "", title));
  return h(
    "table",
    "properties",
    h("thead", "", h("tr", "", titles)),
    rows.map((row) => propertyBody(row, open)),
  );
}

function propertyBody(
  { name, text, finding, progress, status = "not checked", isWitness }: PropertyRow,
  open: (finding: Finding, example: Example) => void,
): HTMLElement {
  const verdict = finding?.verdict ?? "unchecked";
  const isAdvice = verdict === "violated" && finding?.advisory;
  const plain = [isAdvice ? "unchecked" : verdict, finding?.verdict ?? (progress ? "searching" : status)] as const;
  const [tone, word] = isWitness && (verdict === "holds" || verdict === "violated") ? WITNESS[verdict] : plain;
  const figures = finding ?? progress;
  const main = h(
    "tr",
    "",
    h("td", "", h("b", "", name), text && h("span", { class: "about", title: text }, text)),
    h("td", "", h("span", `verdict ${tone}`, progress && !finding ? h("i", "spinner") : icon(ICONS[tone]), word)),
    h("td", "", figures && grouped(figures.states)),
    h("td", "", figures && grouped(figures.transitions)),
    h("td", "", finding && `${finding.seconds.toFixed(2)} s`),
  );
  const remarks = [
    ...(finding?.examples ?? []).map((example) =>
      h(
        "div",
        "example",
        h(
          "p",
          "",
          !isWitness && verdict !== "holds" && h("span", "message", example.message),
          h("span", "dim", lengthText(example)),
        ),
        button("Show trail", () => open(finding!, example), { icon: "play" }),
      ),
    ),
    ...(isAdvice ? [h("p", "hint", "It is advisory, and does not count towards the verdict.")] : []),
    ...(finding?.failure ? [h("p", "message", finding.failure)] : []),
    ...(finding?.reason ? [h("p", "hint", `${REASONS[finding.verdict]}: ${finding.reason}.`)] : []),
    ...(finding?.details?.length ? [h("pre", "details", finding.details.join("\n"))] : []),
    ...(finding?.hint && !isWitness ? [h("p", "hint", inPageWords(finding.hint))] : []),
  ];
  const below = remarks.length > 0 && h("tr", "remarks", h("td", { colspan: 5 }, remarks));
  return h("tbody", { "data-property": name }, main, below);
}

/** Hints are written for the command line. */
function inPageWords(hint: string): string {
  return `Hint: ${hint.replace(/--fair (\w+)/g, "$1 fairness")}.`;
}

export function unreachedMarks(findings: readonly Finding[]): Mark[] {
  return findings.flatMap(({ unreached }) =>
    unreached.map(({ place, process }): Mark => {
      const where = place.call ? `, through the call at line ${place.call.line}` : "";
      // Another call may well reach the same text.
      return {
        place,
        kind: place.call ? "unreached-here" : "unreached",
        label: `No run of ${process} reaches this${where}`,
      };
    }),
  );
}

export function unreachedList(findings: readonly Finding[], main: string, reveal: Reveal): Child {
  const all = findings.flatMap(({ unreached }) => unreached);
  const rows = all
    .slice(0, MAX_UNREACHED)
    .map(({ process, text, place }) =>
      h(
        "button",
        { type: "button", class: "entry", onclick: () => reveal(place) },
        h(
          "span",
          "dim",
          `${process}, line ${lineLabel(place, main)}`,
          place.call && `, called at ${lineLabel(place.call, main)}`,
        ),
        h("code", "", text),
      ),
    );
  const more = all.length - rows.length;
  const title = h("h3", "", `No run reaches ${counted(all.length, "statement")}`);
  return (
    all.length > 0 && h("section", "unreached", title, rows, more > 0 && h("p", "dim", `and ${grouped(more)} more`))
  );
}

export function problemRows(problems: readonly Problem[], main: string, reveal: Reveal): HTMLElement[] {
  return problems.map(({ severity, message, suggestion, place, code }) =>
    h(
      "button",
      { type: "button", class: `entry problem ${severity}`, title: code, onclick: () => reveal(place) },
      icon(severity === "error" ? "cross" : "warning"),
      h("span", "", message, suggestion && h("span", "dim", ` — ${suggestion}`)),
      h(
        "span",
        "dim where",
        place.file === "<formula>" ? "formula" : `${place.file === main ? "line " : ""}${lineLabel(place, main)}`,
      ),
    ),
  );
}
