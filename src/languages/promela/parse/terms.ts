/** Expressions and temporal formulas, which share one grammar. */

import type { UnaryOperator } from "../../../model/model.ts";
import { spanOf } from "../excerpt.ts";
import type { Operator, Query, Reference, Selector, TemporalUnary, Term } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { parseCFragment } from "./embedded.ts";
import { characterValue, numberValue } from "./literals.ts";
import { KEYWORDS, QUERIES } from "./words.ts";

/** Loosest first. */
const LEVELS: readonly (readonly Operator[])[] = [
  ["implies", "equivalent"],
  ["||"],
  ["&&"],
  ["until", "weakUntil", "release"],
  ["|"],
  ["^"],
  ["&"],
  ["==", "!="],
  ["<", "<=", ">", ">="],
  ["<<", ">>"],
  ["+", "-"],
  ["*", "/", "%"],
];
const LEVEL: ReadonlyMap<string, number> = new Map(
  LEVELS.flatMap((operators, level) => operators.map((operator) => [operator, level] as const)),
);

const BINARY_WORDS: ReadonlyMap<string, Operator> = new Map([
  ["->", "implies"],
  ["implies", "implies"],
  ["equivalent", "equivalent"],
  ["U", "until"],
  ["until", "until"],
  ["stronguntil", "until"],
  ["W", "weakUntil"],
  ["weakuntil", "weakUntil"],
  ["V", "release"],
  ["release", "release"],
]);

const UNARY_WORDS: ReadonlyMap<string, TemporalUnary | "!"> = new Map([
  ["always", "always"],
  ["eventually", "eventually"],
  ["next", "next"],
  ["X", "next"],
  ["exists", "exists"],
  ["forall", "forall"],
  ["not", "!"],
]);

const CONSTANTS: ReadonlyMap<string, number> = new Map([
  ["true", 1],
  ["skip", 1],
  ["false", 0],
]);

export function parseTerm(cursor: Cursor, loosest = 0): Term {
  const from = cursor.position;
  let left = parseUnary(cursor);
  for (let ahead = operatorAhead(cursor); ahead && LEVEL.get(ahead.operator)! >= loosest; ) {
    const level = LEVEL.get(ahead.operator);
    const operand = (tokens: number): Term => {
      cursor.position += tokens;
      return cursor.nested(() => parseTerm(cursor, level! + 1));
    };
    // Most chains have one operator, and a list that has been pushed to takes several times the room.
    const operators = [ahead.operator];
    const operands = [left, operand(ahead.tokens)];
    for (ahead = operatorAhead(cursor); ahead && LEVEL.get(ahead.operator) === level; ahead = operatorAhead(cursor)) {
      operators.push(ahead.operator);
      operands.push(operand(ahead.tokens));
    }
    left = { kind: "chain", operands, operators, at: cursor.since(from) };
  }
  return left;
}

export function isBinaryOperator(text: string): boolean {
  return LEVEL.has(text) && !/^\w/.test(text);
}

function operatorAhead(cursor: Cursor): { operator: Operator; tokens: number } | undefined {
  const { kind, text } = cursor.token;
  if (cursor.inFormula) {
    if (cursor.isPair("<", "->")) return { operator: "equivalent", tokens: 2 };
    if (cursor.isPair("/", "\\")) return { operator: "&&", tokens: 2 };
    if (cursor.isPair("\\", "/")) return { operator: "||", tokens: 2 };
    const operator = BINARY_WORDS.get(text);
    if (operator) return { operator, tokens: 1 };
  }
  if (kind !== "punctuator" || !LEVEL.has(text) || cursor.afterBreak) return undefined;
  return { operator: text as Operator, tokens: 1 };
}

function parseUnary(cursor: Cursor): Term {
  const from = cursor.position;
  const prefix = cursor.inFormula ? takeTemporalPrefix(cursor) : undefined;
  if (prefix) {
    // The operand takes in comparisons and arithmetic, so `[] x != 1` is about `x != 1`.
    const operand = cursor.nested(() => parseTerm(cursor, LEVEL.get("|")));
    const at = cursor.since(from);
    return prefix === "!"
      ? { kind: "unary", operator: prefix, operand, at }
      : { kind: "temporal", operator: prefix, operand, at };
  }
  if (!cursor.is("!") && !cursor.is("-") && !cursor.is("~")) return parsePrimary(cursor);
  const operator = cursor.next().text as UnaryOperator;
  const operand = cursor.nested(() => parseUnary(cursor));
  return { kind: "unary", operator, operand, at: cursor.since(from) };
}

/** A word such as `X` or `next` is an operator only if an operand follows, so variables may have these names. */
function takeTemporalPrefix(cursor: Cursor): TemporalUnary | "!" | undefined {
  if (cursor.is("[") && cursor.peek(1).text === "]") {
    cursor.position += 2;
    return "always";
  }
  if (cursor.takePair("<", ">")) return "eventually";
  const operator = UNARY_WORDS.get(cursor.token.text);
  if (!operator) return undefined;
  const { kind, text } = cursor.peek(1);
  const opensOperand =
    kind === "punctuator"
      ? ["(", "!", "~"].includes(text) || ["[]", "<>"].includes(text + cursor.peek(2).text)
      : !BINARY_WORDS.has(text);
  if (!opensOperand) return undefined;
  cursor.next();
  return operator;
}

function parsePrimary(cursor: Cursor): Term {
  const from = cursor.position;
  const { token, report } = cursor;
  const { kind, text } = token;
  if (kind === "name" && !KEYWORDS.has(text)) return cursor.inFormula ? parseAtom(cursor) : parseNamed(cursor);
  if (cursor.inFormula && text === "init" && [":", "@"].includes(cursor.peek(1).text)) return parseAtom(cursor);
  if (text === "(") return parseBracketed(cursor);
  if (kind === "number" || kind === "character" || CONSTANTS.has(text)) {
    cursor.next();
    const value = CONSTANTS.get(text) ?? (kind === "number" ? numberValue : characterValue)(token, report);
    return { kind: "number", value, at: cursor.since(from) };
  }
  if (QUERIES.has(text)) {
    cursor.next();
    const operand = cursor.within("(", ")", () => parseTerm(cursor));
    return { kind: "query", name: text as Query, operand, at: cursor.since(from) };
  }
  if (cursor.take("run")) {
    const name = cursor.name("the name of a proctype");
    const values = cursor.within("(", ")", () => (cursor.is(")") ? [] : cursor.list(() => parseTerm(cursor))));
    const priority = cursor.take("priority") ? cursor.nested(() => parsePrimary(cursor)) : undefined;
    return { kind: "run", name, values, priority, at: cursor.since(from) };
  }
  if (text !== "c_expr") return cursor.unexpected(cursor.inFormula ? "a formula" : "an expression");
  return { kind: "embedded", fragment: parseCFragment(cursor), at: cursor.since(from) };
}

function parseBracketed(cursor: Cursor): Term {
  const from = cursor.position;
  const inner = cursor.within("(", ")", (): Term => {
    const first = parseTerm(cursor);
    let parts: readonly Term[];
    if (cursor.take("->")) parts = [first, parseTerm(cursor)];
    // In a formula the arrow has been read as an implication.
    else if (cursor.is(":") && first.kind === "chain" && first.operators.join() === "implies") parts = first.operands;
    else return first;
    if (cursor.is(")")) {
      const message = "outside a formula, '->' in brackets begins the conditional expression (test -> this : that)";
      const suggestion = "for 'a implies b', write '!a || b'";
      cursor.report.fail("syntax", message, spanOf(cursor.since(from)), { suggestion });
    }
    cursor.expect(":");
    const whenFalse = parseTerm(cursor);
    return { kind: "conditional", condition: parts[0]!, whenTrue: parts[1]!, whenFalse, at: first.at };
  });
  return Object.assign(inner, { at: cursor.since(from) });
}

const EVENT_WORDS: ReadonlyMap<string, "change" | "label"> = new Map([
  ["changed", "change"],
  ["passed", "label"],
]);

/** None of the forms of an event is anything else in a formula, so no word is reserved. */
function parseAtom(cursor: Cursor): Term {
  const from = cursor.position;
  const word = EVENT_WORDS.get(cursor.token.text);
  if (word && cursor.peek(1).text === "(") {
    cursor.next();
    const subject = cursor.within("(", ")", () => parseNamed(cursor));
    return { kind: "event", event: word, subject, fields: [], at: cursor.since(from) };
  }
  const subject = parseNamed(cursor);
  const event = cursor.take("!") ? "send" : cursor.take("?") ? "receive" : undefined;
  if (!event) return subject;
  const { kind, text } = cursor.token;
  const hasFields = kind === "punctuator" ? text === "(" || text === "-" : text !== "" && !BINARY_WORDS.has(text);
  return { kind: "event", event, subject, fields: hasFields ? parseFields(cursor, true) : [], at: cursor.since(from) };
}

function parseNamed(cursor: Cursor): Term {
  const from = cursor.position;
  const isInit = cursor.inFormula && cursor.is("init");
  const reference: Reference = isInit
    ? { kind: "reference", path: [{ name: cursor.next() }], at: cursor.since(from) }
    : parseReference(cursor);
  const process = reference.path[0]!;
  if (reference.path.length === 1 && cursor.take("@")) {
    return { kind: "remoteLabel", process, label: cursor.name("a label"), at: cursor.since(from) };
  }
  const proctypes = cursor.inFormula ? cursor.session.allProctypes : cursor.session.proctypes;
  if (reference.path.length === 1 && (isInit || proctypes.has(process.name.text)) && cursor.take(":")) {
    return { kind: "remoteVariable", process, variable: parseReference(cursor), at: cursor.since(from) };
  }
  const anywhere = cursor.isPair("?", "?");
  const marks = anywhere ? 2 : 1;
  if (!cursor.is("?") || cursor.peek(marks).text !== "[") return reference;
  cursor.position += marks;
  const fields = cursor.within("[", "]", () => parseFields(cursor));
  return { kind: "poll", channel: reference, fields, anywhere, at: cursor.since(from) };
}

export function parseReference(cursor: Cursor): Reference {
  const from = cursor.position;
  const path = [parseSelector(cursor, "a variable")];
  while (!cursor.isPair(".", ".") && cursor.take(".")) path.push(parseSelector(cursor, "the name of a field"));
  return { kind: "reference", path, at: cursor.since(from) };
}

function parseSelector(cursor: Cursor, what: string): Selector {
  const name = cursor.name(what);
  return { name, index: cursor.is("[") ? cursor.within("[", "]", () => parseTerm(cursor)) : undefined };
}

/** The fields of a message: `a, b, c`, or `a(b, c)`, or `(a, b, c)`. Between angle brackets, `>` is no operator. */
export function parseFields(cursor: Cursor, angled = false): Term[] {
  const inner = (): Term[] => cursor.within("(", ")", () => parseFields(cursor));
  const fields = cursor.list((): Term[] => {
    if (cursor.is("(") && opensFieldList(cursor)) return inner();
    const first = parseTerm(cursor, angled ? LEVEL.get("+") : 0);
    return cursor.is("(") && !cursor.afterBreak ? [first, ...inner()] : [first];
  });
  return fields.flat();
}

/** Whether the bracket ahead holds several fields, as opposed to an expression. */
function opensFieldList(cursor: Cursor): boolean {
  for (let offset = 1, depth = 1; depth > 0; offset++) {
    const { text } = cursor.peek(offset);
    if (text === "" || text === ";") break;
    if (depth === 1 && (text === "," || (text === "(" && cursor.isName(offset - 1)))) return true;
    if (text === "run") break;
    depth += text === "(" || text === "[" ? 1 : text === ")" || text === "]" ? -1 : 0;
  }
  return false;
}
