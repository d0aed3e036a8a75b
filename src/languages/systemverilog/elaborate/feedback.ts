/** Continuous assignments that read the very bits that they drive. The places of their stores are constant. */
import type { Store } from "../../../kernel/design.ts";
import { isRead, read, readsIn } from "../../../kernel/reads.ts";
import { eq, isConstant, slice, type Term } from "../../../model/bits/terms.ts";
import { termsUnder } from "../../../model/bits/walk.ts";

function heldBy({ cell, index, low, value }: Store): Term {
  return slice(read(cell, index), Number(low?.value ?? 0), value.width);
}

/** Whether the store would change nothing. */
export const isHeld = (store: Store): Term => eq(heldBy(store), store.value);

/** Whether the values may depend on the very bits that are stored. */
export function feedsBack(stores: readonly Store[]): boolean {
  const touches = (term: Term, from: number, width: number) =>
    isRead(term) &&
    stores.some(({ cell, index, low, value }) => {
      const start = Number(low?.value ?? 0);
      const mayBeSame = !index || !term.index || !isConstant(term.index) || term.index.value === index.value;
      return cell === term.cell && mayBeSame && from < start + value.width && start < from + width;
    });
  const values = stores.map(({ value }) => value);
  const roots = [...values, ...readsIn(values).flatMap(({ index }) => index ?? [])];
  const isSlice = (term: Term) => term.operator === "slice";
  return (
    roots.some((root) => touches(root, 0, root.width)) ||
    termsUnder(roots).some((term) =>
      term.operands.some((operand) =>
        isSlice(term) ? touches(operand, Number(term.value), term.width) : touches(operand, 0, operand.width),
      ),
    )
  );
}
