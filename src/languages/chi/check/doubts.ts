/** What can be said only of a whole program. */
import type { Diagnostic } from "../../../source/diagnostic.ts";
import type { Process, Program, Variable } from "../program.ts";
import { Refusal, warning } from "../refusal.ts";
import { childrenOf, expressionsOf, processesIn, subexpressionsOf, targetsOf, variablesIn } from "../walk.ts";

export function doubtsAbout({ body, variables }: Program, observed: readonly Variable[]): Diagnostic[] {
  const processes = processesIn(body);
  const chosen = processes.flatMap((each) => (each.kind === "scope" ? each.conditions.flatMap(variablesIn) : []));
  const given = new Set([...observed, ...chosen]);
  const unset = variables.filter((each) => each.kind === "discrete" && !each.initial && !given.has(each));
  const doubts: Diagnostic[] = [];
  findEarlyReads(body, new Set(unset), new Set(), doubts);
  const stepless = processes.find(({ kind }) => kind === "star" || kind === "empty");
  if (stepless && processes.some(isTimed)) {
    const message = `'${stepless.kind}' is for untimed models only, and this one has delays or equations`;
    const suggestion = stepless.kind === "star" ? "write 'b *> p', or use a mode" : "write 'skip'";
    doubts.push(new Refusal("untimed-only", message, stepless.span, suggestion).diagnostic);
  }
  return doubts;
}

export function isTimed(process: Process): boolean {
  if (process.kind === "delay" || (process.kind === "predicates" && process.equations.length > 0)) return true;
  return expressionsOf(process).some((each) => subexpressionsOf(each).some(({ kind }) => kind === "time"));
}

/** Takes from `unset` what the process surely assigns. A mode is followed only the first time. */
function findEarlyReads(process: Process, unset: Set<Variable>, seen: Set<Process>, doubts: Diagnostic[]): void {
  if (unset.size === 0 || seen.has(process)) return;
  seen.add(process);
  for (const expression of expressionsOf(process).flatMap(subexpressionsOf)) {
    if (expression.kind !== "variable" || !unset.delete(expression.variable)) continue;
    const { name, span } = expression.variable;
    const message = `'${name.split(".").at(-1)}' may be read before it has a value, and is then its type's zero`;
    const notes = [{ message: "it may be read here", span: expression.span }];
    doubts.push({ ...warning("read-before-set", message, span, "give it an initial value"), notes });
  }
  for (const { variable } of targetsOf(process)) unset.delete(variable);
  const children = childrenOf(process);
  if (!["choice", "parallel", "while", "star"].includes(process.kind)) {
    for (const child of children) findEarlyReads(child, unset, seen, doubts);
    return;
  }
  const left = children.map((child) => {
    const own = new Set(unset);
    findEarlyReads(child, own, seen, doubts);
    return own;
  });
  for (const variable of process.kind === "choice" || process.kind === "parallel" ? unset : []) {
    const count = left.filter((each) => !each.has(variable)).length;
    if (count >= (process.kind === "choice" ? left.length : 1)) unset.delete(variable);
  }
}
