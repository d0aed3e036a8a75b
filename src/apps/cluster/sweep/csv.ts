/** A sweep's report as CSV (RFC 4180), with a row for each property of each configuration. */
import { csvLine } from "../../../trace/timed/csv.ts";
import { errorOf, remarkOn, type SweepReport, valuesOf } from "./report.ts";

const HEAD = ["property", "verdict", "states", "transitions", "seconds", "remark", "trail"];

export function csvOf({ varied, configurations }: SweepReport): string {
  const rows = configurations.flatMap((row) => {
    const cells = row.properties.map((cell) => {
      const { name, verdict, states, transitions, seconds, violation } = cell;
      return [name, verdict, states, transitions, seconds, remarkOn(cell), violation?.trail ?? ""];
    });
    const error = errorOf(row);
    if (error) cells.push(["", "error", "", "", "", error.message, ""]);
    return cells.map((cell) => [...valuesOf(row, varied), ...cell]);
  });
  return [[...varied, ...HEAD], ...rows].map(csvLine).join("");
}
