/** What the assignments of a term tell about its variables. Each answer errs on the side of "may". */
import { type Expression, partsOf, type Variable, variablesIn } from "../expression.ts";
import { listenedTo } from "../facts.ts";
import type { Term } from "../term.ts";

/** Those that start so, and all that they are assigned to. */
function spread(
  terms: readonly Term[],
  seeds: Iterable<Variable>,
  isSource: (part: Expression) => boolean,
): Set<Variable> {
  const found = new Set(seeds);
  const readers = new Map<Variable, Variable[]>();
  for (const { target, value } of terms) {
    if (!target) continue;
    if ([...partsOf(value!)].some(isSource)) found.add(target);
    for (const variable of variablesIn(value!)) readers.set(variable, [...(readers.get(variable) ?? []), target]);
  }
  for (const variable of found) for (const reader of readers.get(variable) ?? []) found.add(reader);
  return found;
}

export function undefinable(terms: readonly Term[], variables: readonly Variable[]): Set<Variable> {
  const isSource = (part: Expression): boolean => {
    if (part.kind === "constant") return part.value === undefined;
    if (part.kind !== "binary" || !["/", "%", "<<", ">>"].includes(part.operator)) return false;
    return !(part.right.kind === "constant" && part.right.value! > 0);
  };
  const unset = variables.filter(({ initial }) => initial === undefined);
  return spread(terms, unset, isSource);
}

/**
 * Time and counters that no step and none of the `conditions` depends on. States that differ only in these behave
 * alike, so a search need not tell them apart, and may then end where it otherwise would not.
 */
export function bystanders(terms: readonly Term[], time: Variable, conditions: readonly Expression[]): Set<Variable> {
  const needed = new Set([...listenedTo(terms), ...conditions.flatMap(variablesIn)]);
  const sources = new Map<Variable, Variable[]>();
  for (const { kind, target, value } of terms) {
    const read = value ? variablesIn(value) : [];
    if (kind === "assign") sources.set(target!, [...(sources.get(target!) ?? []), ...read]);
    else for (const variable of target ? [target, ...read] : read) needed.add(variable);
  }
  for (const variable of needed) for (const source of sources.get(variable) ?? []) needed.add(source);
  const counts = (part: Expression): boolean => part.kind === "binary" && ["+", "-", "*", "<<"].includes(part.operator);
  return new Set([...spread(terms, [time], counts)].filter((variable) => !needed.has(variable)));
}
