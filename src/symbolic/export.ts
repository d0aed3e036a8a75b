/** The properties of a Model in SMT-LIB, as Horn clauses over bit-vectors (the format of CHC-COMP). */
import type { Term } from "../model/bits/terms.ts";
import type { OwnProperty } from "../model/own.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import { Problem } from "./decide.ts";
import { Unsupported } from "./execute.ts";
import { inCone, type Machine } from "./machine.ts";
import { Definitions, escaped, sortOf } from "./smtlib.ts";

/** One problem for each property. Each has a variant, and is about its assertions alone. */
export function smtOf(properties: readonly OwnProperty[]): string | Diagnostic[] {
  const problems: string[] = [];
  for (const { name, span, cover, variant } of properties) {
    try {
      const meaning = cover ? "unsat if a run reaches it, and sat if none does" : "sat if it holds, and unsat if not";
      const { strict, machine } = new Problem(variant!());
      const remark =
        strict.cycle.fails === machine.cycle.fails ? "" : "; Runs that Weft cuts at a limit are left out.\n";
      problems.push(`; ${escaped(name)}: ${meaning}.\n${remark}${clausesOf(inCone(machine))}`);
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      const message = `'${name}' cannot be written in SMT-LIB, because its model has ${error.message}`;
      return [{ severity: "error", code: "not-exportable", message, span }];
    }
  }
  return problems.join("\n(reset)\n\n");
}

function clausesOf({ registers, first, cycle }: Machine): string {
  const names = new Map(registers.map(({ now, name }, at) => [now, `|${at} ${escaped(name)}|`]));
  const state = registers.map(({ now }) => now);
  const clause = (before: Term[] | undefined, condition: Term, after?: Term[]): string => {
    const [variables, bindings]: [string[], string[]] = [[], []];
    const definitions = new Definitions(
      (name, sort, body) =>
        body ? bindings.push(`  (let ((${name} ${body}))\n`) : variables.push(`(${name} ${sort})`),
      (input) => names.get(input),
    );
    const reached = (values: readonly Term[]): string =>
      values.length > 0 ? `(reached ${values.map((value) => definitions.nameOf(value)).join(" ")})` : "reached";
    const premise = `(and ${before ? reached(before) : "true"} ${definitions.nameOf(condition)})`;
    const implication = `  (=> ${premise}\n      ${after ? reached(after) : "false"})`;
    const body = `${bindings.join("")}${implication}${")".repeat(bindings.length)}`;
    return `(assert (forall (${variables.join(" ") || "(unused Bool)"})\n${body}))`;
  };
  const [firsts, nexts] = [registers.map((each) => each.first), registers.map((each) => each.next)];
  return [
    "(set-logic HORN)",
    `(declare-fun reached (${state.map(sortOf).join(" ")}) Bool)`,
    "; The start and the first cycle.",
    clause(undefined, first.goesOn, firsts),
    clause(undefined, first.fails),
    "; Each later cycle.",
    clause(state, cycle.goesOn, nexts),
    clause(state, cycle.fails),
    "(check-sat)\n",
  ].join("\n");
}
