/** Lets the nodes of a segment share work: a large term that several of them use is computed once, into a cell. */
import type { Code } from "../../../kernel/code.ts";
import type { Cell } from "../../../kernel/design.ts";
import { isRead, read } from "../../../kernel/reads.ts";
import { remake, type Term } from "../../../model/bits/terms.ts";
import { termsUnder } from "../../../model/bits/walk.ts";

/** In operators. A smaller term is written again where it is used. */
const WORTH_A_CELL = 12;
const SEVERAL = -1;

export class Sharing {
  private readonly shared = new Set<Term>();
  private readonly written = new Map<Term, Term>();

  /** `uses` has the terms of each node. `copies` stand in for cells that change on the way. */
  constructor(
    private readonly code: Code,
    uses: readonly (readonly Term[])[],
    private readonly temporary: (width: number) => Cell,
    private readonly copies: ReadonlyMap<Cell, Cell>,
  ) {
    const terms = termsUnder(uses.flat());
    const users = new Map<Term, number>();
    const counts = new Map<Term, number>();
    const use = (term: Term, user: number): void => {
      users.set(term, (users.get(term) ?? user) === user ? user : SEVERAL);
      counts.set(term, (counts.get(term) ?? 0) + 1);
    };
    for (const [user, roots] of uses.entries()) for (const root of roots) use(root, user);
    for (const term of terms.toReversed()) for (const operand of term.operands) use(operand, users.get(term)!);
    const sizes = new Map<Term, number>();
    for (const term of terms) {
      const size = term.operands.reduce((sum, operand) => sum + sizes.get(operand)!, Number(term.operands.length > 0));
      const isShared = size > WORTH_A_CELL && counts.get(term)! > 1 && users.get(term) === SEVERAL;
      if (isShared) this.shared.add(term);
      sizes.set(term, isShared ? 0 : size);
    }
  }

  /** Computes the shared parts that are new. All later nodes that use these terms must come after this point. */
  prepare(roots: readonly Term[]): void {
    for (const term of termsUnder(roots, (each) => this.written.has(each))) {
      const copy = isRead(term) ? this.copies.get(term.cell) : undefined;
      const value = copy ? read(copy) : remake(term, term.operands.map(this.get));
      const cell = this.shared.has(term) ? this.temporary(term.width) : undefined;
      if (cell) this.code.set(cell, value);
      this.written.set(term, cell ? read(cell) : value);
    }
  }

  readonly get = (term: Term): Term => this.written.get(term)!;
}
