/** The options of a check. */
import type { Options } from "../../data/project.ts";
import { checkbox, h, input, select } from "../dom.ts";
import { popup } from "../overlays.ts";
import type { Workspace } from "../workspace.ts";
import { settingFields, settingFlags } from "./settings.ts";

const FAIRNESS = [
  ["none", "No fairness"],
  ["weak", "Weak fairness"],
  ["strong", "Strong fairness"],
] as const;

const ORDERS = [
  ["auto", "Automatic"],
  ["bfs", "Breadth first"],
  ["dfs", "Depth first"],
] as const;

export function fairnessChoice(workspace: Workspace): HTMLElement {
  return select("Fairness", FAIRNESS, workspace.options.fair, (fair) => workspace.setOptions({ fair }));
}

/** Those that are not at their defaults, as the command line spells them. */
export function optionsText(options: Options): string {
  const { fair, ignore, reduce, search, time, depth } = options;
  const flags = [
    ...settingFlags(options),
    fair !== "none" && `--fair ${fair}`,
    ignore.length > 0 && `--ignore ${ignore.join(",")}`,
    !reduce && "--no-reduce",
    search !== "auto" && `--search ${search}`,
    time && `--time ${time}`,
    depth && `--depth ${depth}`,
  ];
  return flags.filter(Boolean).join(" ");
}

/** `takes` has the settings of the model's language. */
export function optionsPopup(workspace: Workspace, anchor: Element, takes: readonly string[]): void {
  const { options } = workspace;
  const limit = (name: "time" | "depth", label: string): HTMLElement => {
    const oninput = (): void => workspace.setOptions({ [name]: field.valueAsNumber });
    const field = input(label, { type: "number", min: 1, value: options[name], placeholder: "none", oninput });
    return h("label", "field", label, field);
  };
  const report = (kind: "assert" | "end", label: string): HTMLElement =>
    checkbox(label, !options.ignore.includes(kind), (on) => {
      const others = workspace.options.ignore.filter((each) => each !== kind);
      workspace.setOptions({ ignore: on ? others : [...others, kind] });
    });
  const order = select("Search order", ORDERS, options.search, (search) => workspace.setOptions({ search }));
  popup(
    anchor,
    h(
      "div",
      "options",
      h("h3", "", "The model"),
      settingFields(workspace, takes),
      h("h3", "", "The search"),
      limit("time", "Time limit, in seconds"),
      limit("depth", "Depth limit"),
      h("label", "field", "Search order", order),
      report("assert", "Report failed assertions"),
      report("end", "Report deadlocks"),
      checkbox("Reduce the search", options.reduce, (reduce) => workspace.setOptions({ reduce })),
    ),
  );
}
