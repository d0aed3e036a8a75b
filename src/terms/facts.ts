/** What the form of a term tells, whatever the values are. */
import { all, binary, type Expression, FALSE, not, some, TRUE, type Variable, variablesIn } from "./expression.ts";
import { type Edge, headsOf, subtermsOf, type Term } from "./term.ts";

const watching = new WeakMap<Term, boolean>();

/** Whether its next step may depend on `time`, so that no tick can be skipped. */
export function watchesTime(term: Term): boolean {
  if (!watching.has(term)) {
    const conditions = headsOf(term).flatMap(({ kind, value }) => (kind !== "assign" && value) || []);
    watching.set(term, conditions.some(readsTime));
  }
  return watching.get(term)!;
}

export const readsTime = (value: Expression): boolean => variablesIn(value).some(({ role }) => role === "time");

export function variablesOf(terms: readonly Term[]): Variable[] {
  const own = ({ value, target }: Term): Variable[] => [target ?? [], value ? variablesIn(value) : []].flat();
  return [...new Set([...terms.flatMap(own), ...listenedTo(terms)])];
}

export function listenedTo(terms: readonly Term[]): Variable[] {
  return [...new Set(terms.flatMap(({ events = [] }) => events.map(({ variable }) => variable)))];
}

export function awaits({ events = [] }: Term, variable: Variable, edge: Edge): boolean {
  return events.some((each) => each.variable === variable && (each.edge === edge || each.edge === "change"));
}

/** The condition for each kind of change; at most one holds. As in SystemVerilog, an edge is one of the lowest bit. */
export function edgesBetween(before: Expression, after: Expression): [Edge, Expression][] {
  const is = (value: Expression, bit: Expression): Expression => binary("===", binary("&", value, TRUE), bit);
  const goes = (from: Expression, to: Expression): Expression =>
    some([all(is(before, from), not(is(after, from))), all(not(is(before, to)), is(after, to))]);
  const [rises, falls] = [goes(FALSE, TRUE), goes(TRUE, FALSE)];
  return [
    ["posedge", rises],
    ["negedge", falls],
    ["change", all(not(binary("===", before, after)), not(rises), not(falls))],
  ];
}

/** The parts that still have work to do. If none has, it is no deadlock that nothing happens any more. */
export function unfinished(term: Term, isInLoop = false): Term[] {
  switch (term.kind) {
    case "done":
    case "follow":
      return [];
    case "event":
      return isInLoop ? [] : [term];
    case "repeat":
      return unfinished(term.first!, true);
    case "sequence":
      return unfinished(term.first!, isInLoop || term.second!.kind === "repeat");
    case "if":
      // A branch that could act is not the one that it rests in.
      return subtermsOf(term)
        .flatMap((each) => unfinished(each, isInLoop))
        .filter(({ kind }) => kind !== "skip" && kind !== "assign" && kind !== "delay");
    case "assert":
    case "call":
    case "choice":
    case "parallel":
    case "disrupt":
      return subtermsOf(term).flatMap((each) => unfinished(each, isInLoop));
    default:
      return [term];
  }
}
