import type { Formula } from "./formula.ts";

/** A formula of CTL*: a linear one, whose atoms may say that some or all runs from here satisfy another. */
export type Branching<Atom> = Formula<Atom | Quantified<Atom>>;

export interface Quantified<Atom> {
  readonly quantifier: "exists" | "forall";
  readonly path: Branching<Atom>;
}

export function isQuantified<Atom extends object>(atom: Atom | Quantified<Atom>): atom is Quantified<Atom> {
  return "quantifier" in atom;
}
