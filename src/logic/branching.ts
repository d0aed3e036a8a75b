import type { Formula } from "./formula.ts";
import { printFormula } from "./print.ts";
import { fold } from "./walk.ts";

/** A formula of CTL*: a linear one, whose atoms may say that some or all runs from here satisfy another. */
export type Branching<Atom> = Formula<Atom | Quantified<Atom>>;

export interface Quantified<Atom> {
  readonly quantifier: "exists" | "forall";
  readonly path: Branching<Atom>;
}

export function isQuantified<Atom extends object>(atom: Atom | Quantified<Atom>): atom is Quantified<Atom> {
  return "quantifier" in atom;
}

/** Inner ones first. */
export function partsOf<Atom extends object>(formula: Branching<Atom>): (Atom | Quantified<Atom>)[] {
  const parts: (Atom | Quantified<Atom>)[] = [];
  fold(formula, (part) => {
    if (part.kind === "atom") parts.push(...(isQuantified(part.atom) ? partsOf(part.atom.path) : []), part.atom);
  });
  return parts;
}

export function plainAtomsOf<Atom extends object>(formula: Branching<Atom>): Atom[] {
  return partsOf(formula).filter((part): part is Atom => !isQuantified(part));
}

/** The same formula as a linear one, if it has no quantifier but those that a property implies. */
export function asLinear<Atom extends object>(formula: Branching<Atom>): Formula<Atom> | undefined {
  const path = withoutForall(formula);
  return partsOf(path).some(isQuantified) ? undefined : (path as Formula<Atom>);
}

/** A property speaks of all runs anyway. */
export function withoutForall<Atom extends object>(formula: Branching<Atom>): Branching<Atom> {
  const atom = formula.kind === "atom" && isQuantified(formula.atom) ? formula.atom : undefined;
  return atom?.quantifier === "forall" ? withoutForall(atom.path) : formula;
}

export function printBranching<Atom extends object>(formula: Branching<Atom>, text: (atom: Atom) => string): string {
  return printFormula(formula, (atom) =>
    isQuantified(atom) ? `${atom.quantifier}(${printBranching(atom.path, text)})` : text(atom),
  );
}
