/** Formulas of LTL over the variables of a file. */
import type { Formula } from "../../logic/formula.ts";
import { parseFormula } from "../../logic/parse.ts";
import { substitute } from "../../logic/walk.ts";
import type { ReadSettings } from "../../model/reading.ts";
import type { Diagnostic } from "../../source/diagnostic.ts";
import type { SourceFile, Span } from "../../source/span.ts";
import type { Expression } from "../expression.ts";
import { fail } from "../problem.ts";
import { Cursor } from "./cursor.ts";
import { ExpressionParser } from "./expressions.ts";
import type { TermFile } from "./file.ts";

export interface Condition {
  readonly value: Expression;
  readonly text: string;
  readonly span: Span;
}

export interface Requirement {
  readonly name: string;
  readonly formula: Formula<Condition>;
  readonly conditions: readonly Condition[];
  readonly span: Span;
}

const blank = (text: string): string => text.replace(/[^\n]/g, " ");

export function requirementsOf(
  terms: TermFile,
  { formulas = [], propertyFiles = [] }: ReadSettings,
  diagnostics: Diagnostic[],
): Requirement[] {
  const bare = formulas.map((file) => ({ name: undefined, span: { file, start: 0, end: file.text.length } }));
  let unnamed = 0;
  return [...propertyFiles.flatMap(blocksIn), ...bare].flatMap(({ name = `ltl_${unnamed++}`, span }) => {
    const { file, start, end } = span;
    const text = blank(file.text.slice(0, start)) + uncommented(file.text.slice(start, end));
    const parsed = parseFormula({ ...file, text }, "block");
    for (const each of parsed.diagnostics) diagnostics.push({ ...each, span: { ...each.span, file } });
    if (!parsed.formula) return [];
    const conditions: Condition[] = [];
    const formula = substitute<string, Condition>(parsed.formula, (atom) => {
      const at = text.indexOf(atom);
      const own = at < 0 ? { file: { ...file, text: atom }, start: 0 } : { file, start: at };
      conditions.push(conditionAt({ ...own, end: own.start + atom.length }, atom, terms));
      return { kind: "atom", atom: conditions.at(-1)! };
    });
    return { name, formula, conditions, span };
  });
}

const uncommented = (text: string): string => text.replace(/\/\/.*|\/\*[\s\S]*?\*\//g, blank);

function conditionAt(span: Span, text: string, terms: TermFile): Condition {
  const cursor = new Cursor(span, terms.notation);
  const value = new ExpressionParser(cursor, (name) => terms.variable(name)).expression();
  return cursor.token.kind === "end" ? { value, text, span } : cursor.unexpected("the end of the expression");
}

function blocksIn(file: SourceFile): { name?: string; span: Span }[] {
  const blocks = uncommented(file.text).matchAll(/ltl\b\s*(\w+)?\s*\{([^}]*)\}|\S/g);
  return Array.from(blocks, ({ 0: whole, 1: name, 2: body, index }) => {
    const end = index + whole.length - 1;
    if (body === undefined) fail("syntax", "expected 'ltl NAME { FORMULA }'", { file, start: index, end: end + 1 });
    return { name, span: { file, start: end - body.length, end } };
  });
}
