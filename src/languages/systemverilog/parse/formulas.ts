/** Formulas of LTL whose atoms are expressions. */
import { type Requirement as AnyRequirement, FormulaParser } from "../../../logic/embedded.ts";
import type { Expression } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { parseComparison } from "./expressions.ts";

export type Requirement = AnyRequirement<Expression>;

function parserOn(cursor: Cursor): FormulaParser<Expression> {
  const atom = (): Expression => {
    const { span } = cursor.token;
    return { ...parseComparison(cursor), span: cursor.since(span) };
  };
  return new FormulaParser(cursor, atom, () => cursor.name().name);
}

export function parseRequirements(cursor: Cursor): Requirement[] {
  return parserOn(cursor).blocks();
}

export function parseBareFormula(cursor: Cursor): Requirement {
  return parserOn(cursor).bare();
}
