/** The ways through a step that has no loop, and how they are merged where they meet. */
import { and, or, type Term, TRUE } from "../model/bits/terms.ts";
import type { Variable } from "../model/model.ts";
import { either } from "./words.ts";

/** A conjunction, as a branch of the tree of decisions. */
export interface Guard {
  readonly last: Term;
  readonly before?: Guard;
  readonly depth: number;
  readonly whole: Term;
}

export interface Path {
  guard: Guard;
  /** The lists are shared between paths, and never changed. */
  readonly values: Map<Variable, readonly Term[]>;
}

export const ALWAYS: Guard = { last: TRUE, depth: 0, whole: TRUE };

export function provided(before: Guard, last: Term): Guard {
  return last === TRUE ? before : { last, before, depth: before.depth + 1, whole: and(before.whole, last) };
}

/** No two of the paths can both be taken. Each value comes to depend only on the decisions that set them apart. */
export function merged(paths: readonly Path[]): Path {
  const left = [...paths];
  while (left.length > 1) {
    left.sort((a, b) => a.guard.depth - b.guard.depth);
    const path = left.pop()!;
    const { last, before } = path.guard;
    const sibling = left.findLast(({ guard }) => guard.before === before);
    if (sibling) {
      absorb(sibling, path, last);
      sibling.guard = provided(before!, or(sibling.guard.last, last));
    } else if (before?.before) left.push({ ...path, guard: provided(before.before, and(before.last, last)) });
  }
  return left[0]!;
}

function absorb({ values }: Path, other: Path, isOther: Term): void {
  for (const [variable, theirs] of other.values) {
    const own = values.get(variable)!;
    if (own === theirs) continue;
    values.set(
      variable,
      own.map((value, at) => either(isOther, theirs[at]!, value)),
    );
  }
}
