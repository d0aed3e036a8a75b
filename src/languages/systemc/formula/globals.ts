/** Globals are inputs, but for the constants, whose values are found by running their initialisers. */
import type { Statement, Variable } from "../cpp/core.ts";
import { executeAll } from "./execute.ts";
import type { Machine } from "./machine.ts";
import { leavesOf, type Shape } from "./shapes.ts";
import { zeroOf } from "./state.ts";

/** These lead out of the code, to what it merely refers to. */
const REFERENCES = ["span", "type", "variable", "function", "field", "class"];

/** Those that the statements name, or the user's functions that they call. */
export function globalsIn(statements: readonly Statement[]): Set<Variable> {
  const found = new Set<Variable>();
  const nodes = new Set<object>([statements]);
  for (const node of nodes)
    for (const [key, part] of Object.entries(node)) {
      if (key === "variable" && part.global) found.add(part);
      else if (key === "function" && !part.library) nodes.add(part.body);
      else if (part && typeof part === "object" && !REFERENCES.includes(key)) nodes.add(part);
    }
  return found;
}

export function homeOf(machine: Machine, variable: Variable): Shape {
  const isNew = variable.global && variable.constant && !machine.globals.has(variable);
  const home = machine.home(variable);
  const initialisers = isNew
    ? machine.context.program.start.body.filter((each) => globalsIn([each]).has(variable))
    : [];
  if (initialisers.length === 0) return home;
  const memory = new Map(leavesOf(home, home, variable.type).map(([leaf]) => [leaf, zeroOf(leaf.type)]));
  const { end } = machine.trial({ facts: [], memory }, () => executeAll(machine, initialisers));
  for (const [shape, value] of end.memory) if (shape.root === home.root) machine.store.constants.set(shape, value);
  return home;
}
