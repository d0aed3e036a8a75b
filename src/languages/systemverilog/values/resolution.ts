/** What several drivers make of a net (IEEE 1800 §6.6). */
import { and, not, or, type Term, xor } from "../../../model/bits/terms.ts";
import { type Bits, bitAnd, bitOr, zeds } from "./bits.ts";

const where = (mask: Term, a: Bits, b: Bits): Bits => ({
  value: or(and(mask, a.value), and(not(mask), b.value)),
  unknown: or(and(mask, a.unknown), and(not(mask), b.unknown)),
});

/** Tables 6-2 to 6-4. */
export function meet(a: Bits, b: Bits, net = "wire"): Bits {
  const conflict = or(or(a.unknown, b.unknown), xor(a.value, b.value));
  const wired = { value: or(a.value, conflict), unknown: conflict };
  const both = net.endsWith("and") ? bitAnd(a, b) : net.endsWith("or") ? bitOr(a, b) : wired;
  return where(zeds(a), b, where(zeds(b), a, both));
}

/** The weak value shows only where the strong one is z. */
export const over = (strong: Bits, weak: Bits): Bits => where(zeds(strong), weak, strong);
