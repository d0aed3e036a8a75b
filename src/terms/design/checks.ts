/** Assertions and covers. Where there are assumptions, a check only sets a flag until they have all been tested. */
import type { Property } from "../../kernel/design.ts";
import type { Control } from "./control.ts";
import { type Steps, when } from "./text.ts";

export class Checks {
  /** Counts the cycles for which a reset is still held. Nothing is checked until it is zero. */
  held?: string;
  private readonly flags?: Map<Property, string>;

  constructor(private readonly control: Control) {
    const nodes = control.design.processes.flatMap((process) => process.nodes);
    if (!nodes.some(({ kind }) => kind === "assume")) return;
    const checked = new Set(nodes.flatMap((node) => (node.kind === "check" ? node.property : [])));
    this.flags = new Map(Array.from(checked, (each) => [each, control.writer.variable(`${each.name}_met`)]));
  }

  check(property: Property, condition: string): Steps {
    const flag = this.flags?.get(property);
    const isMet = property.kind === "cover" ? condition : `!(${condition})`;
    const steps = flag ? when(isMet, [this.control.writer.set(flag, 1)]) : [termFor(property, condition)];
    return this.held ? when(`!${this.held}`, steps) : steps;
  }

  /** For when no assumption about what has happened can fail any more. */
  report(): Steps {
    return [...(this.flags ?? [])].flatMap(([property, flag]) =>
      when(flag, [termFor(property, property.kind === "cover" ? flag : `!${flag}`), this.control.writer.set(flag, 0)]),
    );
  }

  /** For when an assumption has failed. */
  forget(): Steps {
    return Array.from(this.flags?.values() ?? [], (flag) => this.control.writer.set(flag, 0));
  }
}

function termFor({ kind, name }: Property, condition: string): string {
  return `${kind} ${name === "assertions" ? "" : `"${name.replace(/["\n]/g, "_")}" `}(${condition}) skip`;
}
