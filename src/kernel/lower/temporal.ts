/** The formulas of a design, over a Model that also has states within time steps. */
import { all, always, any, eventually, implies, not, weakUntil } from "../../logic/build.ts";
import type { Formula } from "../../logic/formula.ts";
import { fold, substitute } from "../../logic/walk.ts";
import { formulaText } from "../../model/atoms.ts";
import type { Term } from "../../model/bits/terms.ts";
import { constant } from "../../model/build.ts";
import type { Atom, Claim, Expression } from "../../model/model.ts";
import type { Cell, Condition } from "../design.ts";
import { read } from "../reads.ts";
import type { Program } from "./program.ts";

export const SETTLES = "settles";
const ENDLESS = "a zero-delay loop: processes go on running, and time never advances";

export function claimsOf({ kernel, observer, straight }: Program, express: (term: Term) => Expression): Claim[] {
  const { latches } = observer;
  const { temporal, span } = kernel.design;
  if (!latches) return [];
  const atomOf = (cell: Cell, text: string, where = span): Formula<Atom> => ({
    kind: "atom",
    atom: { expression: express(read(cell)), text, span: where },
  });
  const settled = atomOf(latches.settled, "(time step ends)");
  const atNextStep = (formula: Formula<Atom>): Formula<Atom> => weakUntil(not(settled), all([settled, formula]));
  // The atoms keep their values from one step to the next, so only `X` has to skip what lies between.
  const stepwise = (formula: Formula<Condition>): Formula<Atom> =>
    fold<Condition, Formula<Atom>>(formula, (part, operands) => {
      if (part.kind === "atom") return atomOf(latches.atoms.get(part.atom.term)!.shown, part.atom.text, part.atom.span);
      if ("operands" in part) return { kind: part.kind, operands };
      if ("left" in part) return { kind: part.kind, left: operands[0]!, right: operands[1]! };
      if (!("operand" in part)) return part;
      return { kind: part.kind, operand: part.kind === "next" ? atNextStep(operands[0]!) : operands[0]! };
    });
  const premises = all(temporal.filter(({ assumed }) => assumed).map(({ formula }) => stepwise(formula)));
  const excuses = latches.cut ? [eventually(atomOf(latches.cut, "(an assumption fails)"))] : [];
  const claims = temporal
    .filter(({ assumed }) => !assumed)
    .map(({ name, formula, message, span: where }): Claim => {
      const claimed = premises.kind === "true" ? stepwise(formula) : implies(premises, stepwise(formula));
      const explanation = message ?? `this run does not satisfy ${textOf(formula)}`;
      return { kind: "formula", name, formula: any([...excuses, atNextStep(claimed)]), explanation, span: where };
    });
  return straight
    ? claims
    : [...claims, { kind: "formula", name: SETTLES, formula: always(eventually(settled)), explanation: ENDLESS, span }];
}

function textOf(formula: Formula<Condition>): string {
  return formulaText(substitute(formula, (atom) => ({ kind: "atom", atom: { ...atom, expression: constant(0) } })));
}
