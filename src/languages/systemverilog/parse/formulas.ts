/** Formulas of LTL whose atoms are expressions, with the precedence of an `ltl` block in Promela. */
import type { Formula } from "../../../logic/formula.ts";
import type { Span } from "../../../source/span.ts";
import type { Expression } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { parseComparison } from "./expressions.ts";

type Parsed = Formula<Expression>;

export interface Requirement {
  readonly name?: string;
  readonly formula: Parsed;
  readonly span: Span;
}

const PREFIXES: Record<string, "not" | "always" | "eventually" | "next"> = {
  "[ ]": "always",
  "< >": "eventually",
  "!": "not",
  always: "always",
  eventually: "eventually",
  X: "next",
};

const INFIXES = new Map<string, [number, "implies" | "equivalent" | "or" | "and" | "until" | "weakUntil" | "release"]>([
  ["->", [0, "implies"]],
  ["implies", [0, "implies"]],
  ["<->", [0, "equivalent"]],
  ["||", [1, "or"]],
  ["&&", [2, "and"]],
  ["U", [3, "until"]],
  ["until", [3, "until"]],
  ["W", [3, "weakUntil"]],
  ["V", [3, "release"]],
]);

/** `ltl NAME { ... }` blocks. */
export function parseRequirements(cursor: Cursor): Requirement[] {
  const requirements: Requirement[] = [];
  while (cursor.token.kind !== "end") {
    const { span } = cursor.expect("ltl");
    const name = cursor.sees("{") ? undefined : cursor.name().name;
    cursor.expect("{");
    requirements.push({ name, formula: parseFrom(cursor, 0), span });
    cursor.take(";");
    cursor.expect("}");
    cursor.take(";");
  }
  return requirements;
}

export function parseBareFormula(cursor: Cursor): Requirement {
  const { span } = cursor.token;
  const formula = parseFrom(cursor, 0);
  return cursor.token.kind === "end" ? { formula, span: cursor.since(span) } : cursor.unexpected("an operator");
}

function parseFrom(cursor: Cursor, lowest: number): Parsed {
  let left = cursor.nested(() => parseOperand(cursor));
  for (;;) {
    const [level = -1, kind] = INFIXES.get(cursor.token.text) ?? [];
    if (!kind || level < lowest) return left;
    cursor.next();
    const right = parseFrom(cursor, level + 1);
    left = kind === "and" || kind === "or" ? { kind, operands: [left, right] } : { kind, left, right };
  }
}

/** The prefix that is so far ahead, and how many tokens it has. */
function prefixAt(cursor: Cursor, ahead: number) {
  const { text } = cursor.peek(ahead);
  const pair = PREFIXES[`${text} ${cursor.peek(ahead + 1).text}`];
  if (pair) return [pair, 2] as const;
  return Object.hasOwn(PREFIXES, text) ? ([PREFIXES[text]!, 1] as const) : undefined;
}

function parseOperand(cursor: Cursor): Parsed {
  const prefix = prefixAt(cursor, 0);
  if (prefix) {
    cursor.at += prefix[1];
    return { kind: prefix[0], operand: cursor.nested(() => parseOperand(cursor)) };
  }
  const constant = cursor.take("true", "false");
  if (constant) return { kind: constant };
  if (cursor.sees("(") && holdsFormula(cursor)) return cursor.bracketed(() => parseFrom(cursor, 0));
  const { span } = cursor.token;
  return { kind: "atom", atom: { ...parseComparison(cursor), span: cursor.since(span) } };
}

/** Whether the brackets that open here hold something that no expression can. */
function holdsFormula(cursor: Cursor): boolean {
  for (let ahead = cursor.beyond(0) - 1; ahead > 0; ahead--) {
    const { text } = cursor.peek(ahead);
    if (text === "!" || text === "&&" || text === "||" || cursor.peek(ahead - 1).text === ".") continue;
    if (INFIXES.has(text) || prefixAt(cursor, ahead) || text === "true" || text === "false") return true;
  }
  return false;
}
