/** Prints a design as terms that read back, with the same values at the same times and the same verdicts. */
import type { Design } from "../../kernel/design.ts";
import { type Prepared, prepare } from "../../kernel/lower/prepared.ts";
import { file } from "../../kernel/nodes.ts";
import type { Diagnostic } from "../../source/diagnostic.ts";
import type { Notation } from "../notation.ts";
import { writtenBy } from "../problem.ts";
import { Checks } from "./checks.ts";
import { Control, REGIONS } from "./control.ts";
import { Environment } from "./environment.ts";
import { refuse } from "./memory.ts";
import { type Context, ProcessWriter } from "./process.ts";
import { SchedulerWriter } from "./scheduler.ts";
import { Shadows } from "./shadows.ts";
import { Writer } from "./text.ts";

const LINE = 110;

/** The text, or what cannot be written. */
export function termsOf(design: Design, notation: Notation): string | Diagnostic[] {
  return writtenBy(() => textOf(prepare(design, {}), new Writer(notation)));
}

function textOf(prepared: Prepared, writer: Writer): string {
  const { design, needed } = prepared;
  for (const { name, span } of design.temporal) refuse(`the temporal property '${name}'`, span);
  const control = new Control(design, writer);
  const [shadows, checks] = [new Shadows(control), new Checks(control)];
  const environment = design.open ? new Environment(control, checks, prepared) : undefined;
  const context: Context = { control, shadows, checks, isNeeded: (cell) => needed.has(cell) };
  const instances = new Map<string, string[]>();
  for (const [index, process] of design.processes.entries()) {
    const name = writer.name(process.name);
    writer.define(name, new ProcessWriter(context, index).body(name));
    file(instances, /^(.*)\./.exec(process.name)?.[1] ?? design.name, name);
  }
  const scheduler = new SchedulerWriter(control, shadows, checks, environment).write();
  const parts = [...instances].flatMap(([name, processes]) => writer.procedure(name, [wrapped(processes, " ||")]));
  const sections = [
    headerOf(design, writer.notation),
    `var ${wrapped(writer.declarations, ",").replaceAll("\n", "\n    ")}`,
    ...writer.definitions,
    `init ${wrapped([...parts, scheduler], " ||")}`,
  ];
  return `${sections.join("\n\n")}\n`;
}

function headerOf({ name, tick }: Design, notation: Notation): string {
  return [
    `// ${name.replace(/\s/g, " ")} in ${notation.name}. A tick is 1e${tick} s. What the design prints is left out.`,
    "// A process runs while it has the turn. X_at is where it goes on, X_timer the ticks left (-1: due),",
    `// and X_ready its region: ${REGIONS.map((region, index) => `${index + 1} ${region}`).join(", ")}.`,
  ].join("\n");
}

function wrapped(items: readonly string[], separator: string): string {
  const lines: string[] = [];
  for (const item of items) {
    if (lines.length > 0 && lines.at(-1)!.length + item.length < LINE) lines.push(`${lines.pop()}${separator} ${item}`);
    else lines.push(item);
  }
  return lines.join(`${separator}\n`);
}
