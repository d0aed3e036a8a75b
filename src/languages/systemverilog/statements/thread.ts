/** A process while its code is written. */
import type { Code } from "../../../kernel/code.ts";
import type { Cell, Store } from "../../../kernel/design.ts";
import { read } from "../../../kernel/reads.ts";
import { isConstant, type Term } from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import type { World } from "../elaborate/world.ts";
import type { Site } from "../expressions/site.ts";
import { type Bits, both } from "../values/bits.ts";
import type { Storage } from "../values/places.ts";
import type { Type } from "../values/types.ts";
import type { Entered } from "./disable.ts";

export class Thread {
  /** Its temporaries and automatic variables. */
  readonly cells: Cell[] = [];
  readonly written = new Set<Storage>();
  readonly children: { readonly thread: Thread; readonly running: Cell }[] = [];
  /** The blocks in it that others may disable. */
  readonly entered: Entered[] = [];
  /** What a combinational process does first: it withdraws the verdicts of its last run. */
  readonly withdrawals: Store[] = [];
  /** Set on a trial that met what no term can stand for: an assertion, recursion, or a variable that lasts. */
  isOpaque = false;

  /**
   * The code of a `trial` is no part of the design. It is run during elaboration, to find the `constant` or the `term`
   * that a function gives.
   */
  constructor(
    readonly world: World,
    readonly code: Code,
    readonly trial?: "constant" | "term",
  ) {}

  temporary(name: string, width: number, length?: number): Cell {
    const { span, origin } = this.code;
    return this.own({ name, width, length, initial: 0n, internal: true, span: origin?.span ?? span });
  }

  local(name: string, type: Type, span: Span): Storage {
    const storage = this.world.draft(name, type, span, this.trial ? type.isFourState : undefined);
    for (const cell of [storage.value, storage.unknown]) if (cell) this.own(Object.assign(cell, { internal: true }));
    return Object.assign(storage, { isLocal: true });
  }

  /** The value as it is now, whatever is assigned later. */
  hold(bits: Bits): Bits {
    return both(bits, (plane) => this.holdTerm(plane));
  }

  holdTerm(term: Term): Term {
    if (isConstant(term)) return term;
    const cell = this.temporary("held", term.width);
    this.code.set(cell, term);
    return read(cell);
  }

  wrote(storage: Storage, span: Span): void {
    storage.writtenAt ??= span;
    this.written.add(storage);
  }

  /** Runs code here that can be written only when all processes have been. */
  aside(write: () => void): void {
    const { code } = this;
    const [start, back, { origin }] = [code.label(), code.label(), code];
    code.jump(start);
    code.place(back);
    this.world.later("links", () => {
      code.jump(code.exit);
      code.place(start);
      code.origin = origin;
      write();
      code.jump(back);
    });
  }

  private own(cell: Cell): Cell {
    this.cells.push(cell);
    return this.trial ? cell : this.world.builder.cell(cell);
  }
}

export type ThreadSite = Site & { readonly thread: Thread };
