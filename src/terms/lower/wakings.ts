/** How a term takes an edge that another process makes, for all values at once. */
import { all, type Expression, FALSE, holds, not, some, TRUE, type Variable } from "../expression.ts";
import { awaits } from "../facts.ts";
import { around, continued, type Edge, rebuilt, type Term } from "../term.ts";

export interface Waking {
  readonly guard: Expression;
  readonly next: Term;
}

/** At most one applies. If none does, the term stays as it is. */
export function wakings(term: Term, variable: Variable, edge: Edge): Waking[] {
  const condition = term.value ? holds(term.value) : TRUE;
  const through = (inner: Term, guard: Expression, wrap = (_: Term, rest: Term): Term => rest): Waking[] =>
    wakings(inner, variable, edge)
      .filter(({ next }) => next !== inner)
      .map((each) => ({ guard: all(guard, each.guard), next: wrap(term, each.next) }));
  const orUnchanged = (inner: Term): Waking[] => {
    const changes = wakings(inner, variable, edge);
    return [...changes, { guard: not(some(changes.map(({ guard }) => guard))), next: inner }];
  };
  const [first, second] = [term.first!, term.second!];
  switch (term.kind) {
    case "event":
      return awaits(term, variable, edge) ? [{ guard: TRUE, next: first }] : [];
    case "call":
      return through(term.callee!.body, TRUE);
    case "if":
      return [...through(first, condition), ...through(second, not(condition))];
    case "wait":
    case "assert":
      return through(first, condition);
    case "while":
    case "sequence":
    case "repeat":
      return through(first, condition, continued);
    case "any":
      return through(first, TRUE, around);
    case "choice":
    case "parallel":
    case "disrupt": {
      const others = orUnchanged(second);
      return orUnchanged(first)
        .flatMap((a) => others.map((b) => ({ guard: all(a.guard, b.guard), next: rebuilt(term, a.next, b.next) })))
        .filter(({ guard, next }) => guard !== FALSE && next !== term);
    }
    default:
      return [];
  }
}
