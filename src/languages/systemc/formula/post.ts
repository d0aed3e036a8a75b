/** Whether a formula implies a postcondition, in all its cases but the errors. */
import type { SourceFile } from "../../../source/span.ts";
import { claimOf } from "./claims.ts";
import type { Case, Formula } from "./derive.ts";
import { isWithin } from "./integers.ts";
import { and, isQuantifier, not, partsOf, type Term } from "./logic.ts";
import { EFFORT } from "./prover.ts";
import { endingOf } from "./report.ts";
import { Printer } from "./text.ts";

const MAX_SHOWN = 12;

export interface Answer {
  readonly verdict: "holds" | "violated" | "inconclusive";
  readonly reason?: string;
}

/** Throws a `Refusal`. */
export function answerTo(post: SourceFile, formula: Formula, effort = EFFORT.question): Answer {
  let doubt: string | undefined;
  for (const [at, each] of formula.cases.entries()) {
    if (each.exit.kind === "error") continue;
    const question = and(each.condition, ...fitting(each, formula), not(claimOf(post, formula, each.exit)));
    const shown = groundIn(question);
    const { answer, values } = formula.machine.context.prover.check(question, effort, shown);
    const where = `case ${at + 1} (${endingOf(each, formula)})`;
    if (answer === "unknown") doubt ??= `the solver gave up on ${where}`;
    if (answer !== "sat") continue;
    const printer = new Printer([]);
    const example = shown.map(
      (term, index) =>
        `${printer.text(term)} = ${term.name!.type?.names?.get(BigInt(values[index]!)) ?? values[index]}`,
    );
    if (formula.gaps.size === 0)
      return { verdict: "violated", reason: `in ${where}${example.length > 0 ? `, with ${example.join(", ")}` : ""}` };
    doubt ??= `the formula is approximate, and allows a violation in ${where}`;
  }
  return doubt ? { verdict: "inconclusive", reason: doubt } : { verdict: "holds" };
}

/** Where nothing overflows, every final value fits its type. */
function fitting({ equations }: Case, { func }: Formula): Term[] {
  return equations.flatMap(({ indices, right, shape }) => {
    const type = shape?.type ?? func.result;
    return indices.length === 0 && type.kind === "integer" && right.sort === "int" ? isWithin(right, type) : [];
  });
}

/** The inputs and unknowns that it speaks of outside any quantifier. */
function groundIn(question: Term): Term[] {
  const found = new Set([question]);
  for (const term of found)
    for (const part of isQuantifier(term) ? term.operands.slice(1, 3) : term.operands) found.add(part);
  return partsOf([question])
    .filter((term) => term.name && found.has(term))
    .slice(0, MAX_SHOWN);
}
