/** Finding the first steps of a term unfolds its calls. That must come to an end, and soon. */
import { fail } from "../problem.ts";
import { openSubtermsOf, type Term } from "../term.ts";

const MAX_SIZE = 100_000;
const MAX_DEPTH = 1000;

interface Extent {
  readonly size: number;
  readonly depth: number;
}

export function checkUnfolding(terms: readonly Term[]): void {
  const [path, extents] = [new Set<Term>(), new Map<Term, Extent>()];
  const extentOf = (term: Term): Extent => {
    if (extents.has(term)) return extents.get(term)!;
    if (path.has(term)) {
      const { name, span } = [...path].findLast(({ kind }) => kind === "call")!;
      const message = `'${name}' is called again before any step is taken`;
      fail("unguarded-recursion", message, span, "put an action or a delay before the call");
    }
    path.add(term);
    const parts = path.size > MAX_DEPTH ? [{ size: 0, depth: MAX_DEPTH }] : openSubtermsOf(term).map(extentOf);
    path.delete(term);
    const size = parts.reduce((sum, part) => sum + part.size, 1);
    const depth = 1 + Math.max(0, ...parts.map((part) => part.depth));
    if (size > MAX_SIZE || depth > MAX_DEPTH)
      fail("too-large", `before a step, calls may unfold to ${MAX_SIZE} terms on ${MAX_DEPTH} levels`, term.span);
    extents.set(term, { size, depth });
    return { size, depth };
  };
  terms.forEach(extentOf);
}
