/** A run as a table, with a row for each step and a column for each variable, after the TRACE program of Erigone. */

import { elementName } from "../../model/arithmetic.ts";
import type { Model, Variable } from "../../model/model.ts";
import type { State, Values } from "../../model/state.ts";
import type { SourceFile } from "../../source/span.ts";
import { channelText, contentsText, processName, valueText } from "../names.ts";
import { rowsOf } from "../steps.ts";
import { clipped, counted, type Paint, table } from "../style.ts";
import { lineText } from "../text.ts";
import { CYCLE, type View, type Write } from "./view.ts";

/** Each filter is a list of texts, one of which must occur in the name or the statement. */
export interface TableOptions {
  readonly columns?: readonly string[];
  readonly hideColumns?: readonly string[];
  readonly hideStatements?: readonly string[];
  readonly model?: Model;
  readonly main: SourceFile;
  readonly paint: Paint;
  readonly write: Write;
}

const MAX_COLUMNS = 100;
const MAX_ROWS = 50_000;
const ROWS_PER_HEADING = 40;

export function tableView(options: TableOptions): View {
  const { columns, hideColumns, hideStatements, model, main, paint, write } = options;
  const mentions = (text: string, parts: readonly string[] = []): boolean => parts.some((part) => text.includes(part));
  const numbers = new Map<string, number>();
  const dropped = new Set<string>();
  const rows: (string[] | string)[] = [];
  let unshown = 0;

  const columnOf = (name: string): number | undefined => {
    if (numbers.has(name)) return numbers.get(name);
    if ((columns && !mentions(name, columns)) || mentions(name, hideColumns)) return undefined;
    if (numbers.size < MAX_COLUMNS) numbers.set(name, numbers.size);
    else dropped.add(name);
    return numbers.get(name);
  };
  // Naming the elements of large arrays at every step would cost far more than the table.
  const known = new Map<Variable, Map<string, [element: number, column: number][]>>();
  const placesOf = (variable: Variable, elements: Int32Array, prefix: string): [number, number][] => {
    const byOwner = known.get(variable) ?? known.set(variable, new Map()).get(variable)!;
    if (!byOwner.has(prefix)) {
      const places = [...elements.keys()].flatMap((element): [number, number][] => {
        const column = columnOf(prefix + elementName(variable, element));
        return column === undefined ? [] : [[element, column]];
      });
      byOwner.set(prefix, places);
    }
    return byOwner.get(prefix)!;
  };
  const cellsOf = (state: State): string[] => {
    const cells: string[] = [];
    for (const [name, text] of model?.values?.(state) ?? []) {
      const column = columnOf(name);
      if (column !== undefined) cells[column] = clipped(text, 60);
    }
    if (model?.values) return Array.from(cells, (cell) => cell ?? "");
    const add = (values: Values, prefix: string): void => {
      for (const [variable, elements] of values) {
        for (const [element, column] of variable.channel || variable.internal
          ? []
          : placesOf(variable, elements, prefix))
          cells[column] = valueText(elements[element]!, variable.type, state);
      }
    };
    add(state.globals, "");
    for (const channel of state.channels) {
      const column = channel.variable.channel!.capacity > 0 ? columnOf(channelText(channel, state)) : undefined;
      if (column !== undefined)
        cells[column] = channel.messages.length > 0 ? clipped(contentsText(channel, state), 60) : "[]";
    }
    for (const [number, { locals }] of state.processes.entries()) add(locals, `${processName(state, number)}:`);
    return Array.from(cells, (cell) => cell ?? "");
  };

  return {
    start: (state) => rows.push(["", "", "", "", ...cellsOf(state)]),
    cycle: () => rows.push(paint("yellow", `  -- ${CYCLE} --`)),
    step(taken, number) {
      const shown = rowsOf(taken).filter(({ statement }) => !mentions(statement, hideStatements));
      if (rows.length > MAX_ROWS) unshown += Number(shown.length > 0);
      else
        for (const [index, { process, span, statement }] of shown.entries()) {
          const cells = index === shown.length - 1 ? cellsOf(taken.outcome.state ?? taken.before) : [];
          rows.push([
            index === 0 ? String(number) : "",
            process,
            lineText(span, main),
            clipped(statement, 40),
            ...cells,
          ]);
        }
    },
    end() {
      const heading = ["step", "process", "line", "statement", ...numbers.keys()];
      const headed = rows.flatMap((row, index) => (index % ROWS_PER_HEADING === 0 ? [heading, row] : [row]));
      const fixed = [{ style: "dim", right: true }, { style: "cyan" }, { style: "dim" }, {}] as const;
      for (const line of table(headed, [...fixed, ...[...numbers].map(() => ({ right: true }))], paint))
        write(`${line}\n`);
      if (unshown > 0) write(`  ... and ${counted(unshown, "more step")}; choose some with --skip and --steps\n`);
      if (dropped.size > 0) write(`  ... and ${counted(dropped.size, "more column")}; choose some with --columns\n`);
    },
  };
}
