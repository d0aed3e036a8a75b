/** Deferred stores of which only the last to each bit counts: a second copy of each cell, and a mask of what is set. */
import { equals } from "../../model/bits/derived.ts";
import { and, any, FALSE, ite, literal, not, or, type Term, xor } from "../../model/bits/terms.ts";
import type { Cell, Store } from "../design.ts";
import { read } from "../reads.ts";
import type { Holder } from "./deferred.ts";
import type { Kernel } from "./kernel.ts";
import { holds, type Machinery, setting } from "./machinery.ts";
import { type Put, spliced, zeroing } from "./writes.ts";

export class Shadows implements Holder {
  readonly timers = [];
  readonly isDue: Term;
  private readonly copies = new Map<Cell, { readonly next: Cell; readonly mask: Cell }>();
  /** Spares looking at every element of the arrays. */
  private readonly dirty?: Cell;

  /** With `hasPulses`, somebody could see a bit change twice in one update, and that is a limit. */
  constructor(
    stores: readonly Store[],
    machinery: Machinery,
    private readonly hasPulses: boolean,
  ) {
    const inParts = new Set(stores.filter(({ low }) => low).map(({ cell }) => cell));
    for (const cell of new Set(stores.map((store) => store.cell))) {
      const { name, width, length } = cell;
      const next = machinery.cell(`the next value of ${name}`, width, { length });
      const mask = machinery.cell(`what is stored to ${name}`, inParts.has(cell) ? width : 1, { length });
      this.copies.set(cell, { next, mask });
    }
    if (stores.some(({ index }) => index)) this.dirty = machinery.cell(`whether ${stores[0]!.cell.name} is stored`, 1);
    const flags = this.dirty ? [this.dirty] : [...this.copies.values()].map(({ mask }) => mask);
    this.isDue = any(flags.map((flag) => not(holds(flag, 0))));
  }

  add(stores: readonly Store[]): { puts: Put[]; overflows: Term } {
    const puts = stores.flatMap((store): Put[] => {
      const { next, mask } = this.copies.get(store.cell)!;
      const marks = literal(store.low ? store.value.width : mask.width, -1);
      return [
        { ...store, cell: next },
        { ...store, cell: mask, value: marks },
      ];
    });
    const changesAgain = ({ cell, index, low, value }: Store): Term => {
      const coming = this.coming(cell, index);
      return not(equals(and(xor(coming, read(cell, index)), xor(coming, spliced(coming, low, value))), 0));
    };
    const overflows = this.hasPulses ? any(stores.map(changesAgain)) : FALSE;
    return { puts: this.dirty ? [...puts, setting(this.dirty, 1)] : puts, overflows };
  }

  commit(kernel: Kernel): void {
    kernel.forEach([...this.copies.keys()], (places) =>
      kernel.store(
        places.flatMap(({ cell, index }) => {
          const { next, mask } = this.copies.get(cell)!;
          const spent = zeroing([next, mask].map((own) => ({ cell: own, index })));
          return [{ cell, index, value: this.coming(cell, index) }, ...spent];
        }),
      ),
    );
    if (this.dirty) kernel.store([setting(this.dirty, 0)]);
  }

  private coming(cell: Cell, index?: Term): Term {
    const { next, mask } = this.copies.get(cell)!;
    const [old, value, marks] = [read(cell, index), read(next, index), read(mask, index)];
    return mask.width === 1 ? ite(marks, value, old) : or(and(old, not(marks)), and(value, marks));
  }
}
