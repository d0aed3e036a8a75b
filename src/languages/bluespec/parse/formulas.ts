/** Formulas of LTL whose atoms are expressions. */
import { type Requirement as AnyRequirement, FormulaParser } from "../../../logic/embedded.ts";
import type { Expression } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { parseComparison } from "./expressions.ts";

export type Requirement = AnyRequirement<Expression>;

function parserOn(cursor: Cursor): FormulaParser<Expression> {
  return new FormulaParser(
    cursor,
    () => parseComparison(cursor),
    () =>
      cursor.token.kind === "name" || cursor.token.kind === "capital"
        ? cursor.next().text
        : cursor.unexpected("a name or '{'"),
  );
}

export function parseRequirements(cursor: Cursor): Requirement[] {
  return parserOn(cursor).blocks();
}

export function parseBareFormula(cursor: Cursor): Requirement {
  return parserOn(cursor).bare();
}
