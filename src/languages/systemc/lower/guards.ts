/** The condition of a path, kept as the tests that it has passed, so that two arms of a test join to what they left. */
import { and, FALSE, not, or, type Term, TRUE } from "../../../model/bits/terms.ts";

export class Guard {
  readonly term: Term;
  readonly depth: number;
  private readonly children = new Map<Term, Guard>();

  constructor(
    private readonly parent?: Guard,
    private readonly test: Term = TRUE,
  ) {
    this.term = and(parent?.term ?? TRUE, test);
    this.depth = parent ? parent.depth + 1 : 0;
  }

  and(test: Term): Guard {
    if (test === TRUE) return this;
    if (!this.children.has(test)) this.children.set(test, new Guard(this, test));
    return this.children.get(test)!;
  }

  /** The test, or its value if that has been settled on the way. */
  decide(test: Term): Term {
    if (test === TRUE || test === FALSE) return test;
    const opposite = not(test);
    for (let guard: Guard | undefined = this; guard; guard = guard.parent) {
      if (guard.test === test) return TRUE;
      if (guard.test === opposite) return FALSE;
    }
    return test;
  }

  /** The guard of either, which exclude each other; and what tells, given that, that it is this one. */
  join(other: Guard): { readonly guard: Guard; readonly isThis: Term } {
    let [a, b]: [Guard, Guard] = [this, other];
    let [first, second] = [TRUE, TRUE];
    while (a !== b) {
      if (a.depth >= b.depth) [first, a] = [and(a.test, first), a.parent!];
      else [second, b] = [and(b.test, second), b.parent!];
    }
    return { guard: a.and(or(first, second)), isThis: first };
  }
}
