/** Drops the tests and the wrapping in a term that the facts around them decide. */
import { isWithin } from "./integers.ts";
import {
  and,
  between,
  conjuncts,
  equal,
  FALSE,
  isQuantifier,
  ite,
  mentions,
  not,
  partsOf,
  remade,
  type Term,
  TRUE,
} from "./logic.ts";
import type { Prover } from "./prover.ts";

/** A larger term is left as it is. */
const MAX_SIZE = 150;
const MAX_QUESTIONS = 60;

/** The result is equal to the term wherever the facts hold. */
export function tidied(root: Term, facts: readonly Term[], prover: Prover): Term {
  let questions = 0;
  const follows = (known: readonly Term[], claim: Term): boolean =>
    questions++ < MAX_QUESTIONS && prover.entails(known, claim);
  const visit = (term: Term, known: readonly Term[]): Term => {
    if (questions >= MAX_QUESTIONS || !mentions(term, ({ operator }) => operator === "ite" || operator === "wrap"))
      return term;
    const [a, b, c, d] = term.operands as [Term, Term, Term, Term];
    if (term.operator === "wrap" && follows(known, isWithin(a, term.type!))) return visit(a, known);
    if (isQuantifier(term))
      return remade(term, [a, visit(b, known), visit(c, known), visit(d, [...known, between(b, a, c)])]);
    if (term.operator !== "ite")
      return remade(
        term,
        term.operands.map((each) => visit(each, known)),
      );
    const open = conjuncts(a).filter((each) => !follows(known, each));
    const test = open.length === 0 ? TRUE : follows(known, not(a)) ? FALSE : visit(and(...open), known);
    if (test === TRUE || test === FALSE) return visit(test === TRUE ? b : c, known);
    if (c.operator === "constant" && follows([...known, not(test)], equal(b, c))) return visit(b, known);
    return ite(test, visit(b, [...known, test]), visit(c, [...known, not(test)]));
  };
  return partsOf([root]).length > MAX_SIZE ? root : visit(root, facts);
}
