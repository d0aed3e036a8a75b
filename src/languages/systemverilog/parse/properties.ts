/** Sequences and properties, by the precedence of IEEE 1800 Table 16-3. */
import { unsupported } from "../problem.ts";
import type { Count, Property, Template, Trigger } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { startsDeclaration } from "./declarations.ts";
import { parseExpression, parseName, startsRepetition } from "./expressions.ts";
import { integer, parseNumber } from "./literals.ts";
import { wordsOf } from "./scan.ts";
import { parseEvent } from "./timing.ts";
import { parseType } from "./types.ts";

const ROWS = [
  "|-> |=>",
  "until s_until until_with s_until_with implies",
  "iff",
  "or",
  "and",
  "intersect",
  "within",
  "throughout",
  "##",
];
const LEVELS = new Map(ROWS.flatMap((row, level) => [...wordsOf(row)].map((operator) => [operator, level] as const)));
const TO_THE_RIGHT = new Set([0, 1, 2, LEVELS.get("throughout")]);
const TIGHT = wordsOf("not nexttime s_nexttime");
const LOOSE = wordsOf("always s_always eventually s_eventually");
const BRACKETING = wordsOf("strong weak first_match");

export const parseProperty = (cursor: Cursor): Property => parseFrom(cursor, 0);

function parseFrom(cursor: Cursor, lowest: number): Property {
  const { span } = cursor.token;
  let left = cursor.nested(() => parsePrefixed(cursor));
  for (let level = LEVELS.get(cursor.token.text) ?? -1; level >= lowest; level = LEVELS.get(cursor.token.text) ?? -1) {
    const operator = cursor.next().text;
    const count = operator === "##" ? parseCycles(cursor) : undefined;
    const right = cursor.nested(() => parseFrom(cursor, TO_THE_RIGHT.has(level) ? level : level + 1));
    const parts = { left, right, span: cursor.since(span) };
    left = count ? { kind: "delay", count, ...parts } : { kind: "infix", operator, ...parts };
  }
  return left;
}

function parsePrefixed(cursor: Cursor): Property {
  const { text: operator, span: start } = cursor.token;
  const span = () => cursor.since(start);
  const condition = () => cursor.bracketed(() => parseExpression(cursor));
  if (operator === "@")
    return { kind: "clocked", clock: parseClock(cursor), body: parseProperty(cursor), span: span() };
  if (cursor.take("disable") && cursor.expect("iff"))
    return { kind: "disable", condition: condition(), body: parseProperty(cursor), span: span() };
  if (cursor.take("if")) {
    const head = { condition: condition(), body: parseProperty(cursor) };
    return { kind: "if", ...head, otherwise: cursor.take("else") && parseProperty(cursor), span: span() };
  }
  if (cursor.take("##"))
    return { kind: "delay", count: parseCycles(cursor), right: parseFrom(cursor, ROWS.length), span: span() };
  if (operator === "case") unsupported("'case' in a property", start);
  if (!TIGHT.has(operator) && !LOOSE.has(operator)) return parseRepeated(cursor);
  cursor.next();
  const count = cursor.take("[") && parseCount(cursor);
  const operand = parseFrom(cursor, TIGHT.has(operator) ? LEVELS.get("intersect")! : 0);
  return { kind: "prefix", operator, count, operand, span: span() };
}

export function parseClock(cursor: Cursor): Trigger {
  const { span } = cursor.token;
  const triggers = parseEvent(cursor);
  return triggers.length === 1 ? triggers[0]! : unsupported("a property with other than one clock", cursor.since(span));
}

function parseRepeated(cursor: Cursor): Property {
  const { span } = cursor.token;
  let operand = parseOperand(cursor);
  while (startsRepetition(cursor)) {
    cursor.next();
    const open = parseOpenCount(cursor);
    const operator = open ? "*" : cursor.take("*", "->", "=")!;
    operand = { kind: "repetition", operator, operand, count: open ?? parseCount(cursor), span: cursor.since(span) };
  }
  return operand;
}

function parseOperand(cursor: Cursor): Property {
  const { text: operator, span } = cursor.token;
  const inner = () => {
    const property = parseProperty(cursor);
    return cursor.sees(",") ? unsupported("a match item in a sequence", cursor.token.span) : property;
  };
  if (BRACKETING.has(operator) && cursor.next())
    return { kind: "prefix", operator, operand: cursor.bracketed(inner), span: cursor.since(span) };
  if (operator === "(" && holdsProperty(cursor)) return cursor.bracketed(inner);
  return { kind: "expression", value: parseExpression(cursor), span: cursor.since(span) };
}

/** Whether the brackets that open here hold something that no expression can. */
function holdsProperty(cursor: Cursor): boolean {
  for (let ahead = cursor.beyond(0) - 1; ahead > 0; ahead--) {
    const { text } = cursor.peek(ahead);
    if (text === "@" || text === "if" || startsRepetition(cursor, ahead)) return true;
    if (LEVELS.has(text) || TIGHT.has(text) || LOOSE.has(text) || BRACKETING.has(text)) return true;
  }
  return false;
}

/** After `##`. */
function parseCycles(cursor: Cursor): Count {
  if (cursor.take("[")) return parseOpenCount(cursor) ?? parseCount(cursor);
  const { kind, text } = cursor.token;
  const inner = () => parseExpression(cursor);
  const low = kind === "number" ? parseCycleNumber(cursor) : text === "(" ? cursor.bracketed(inner) : parseName(cursor);
  return { low, high: low };
}

/** In `##1 'b1`, the digit is no size. */
function parseCycleNumber(cursor: Cursor) {
  const { text, span } = cursor.token;
  const isApart = cursor.peek(1).span.start > span.end && /^\d+$/.test(text);
  return isApart && cursor.next() ? integer(BigInt(text), span) : parseNumber(cursor);
}

/** The rest of `[*]` or `[+]`, if that is what follows. */
function parseOpenCount(cursor: Cursor): Count | undefined {
  if (!cursor.sees("*", "+") || cursor.peek(1).text !== "]") return undefined;
  const { text, span } = cursor.ended(cursor.next(), "]");
  return { low: integer(text === "+" ? 1 : 0, span), high: { kind: "unbounded", span } };
}

/** Up to and with the closing bracket. */
function parseCount(cursor: Cursor): Count {
  const low = parseExpression(cursor);
  return cursor.ended({ low, high: cursor.take(":") ? parseExpression(cursor) : low }, "]");
}

export function parseTemplate(cursor: Cursor): Template {
  const keyword = cursor.next().text;
  const { name, span } = cursor.name();
  const formal = () => {
    const type = cursor.take("untyped") ? undefined : parseType(cursor);
    return { ...cursor.name(), type, value: cursor.take("=") && parseExpression(cursor) };
  };
  const formals = cursor.take("(") ? cursor.list(")", formal) : [];
  cursor.expect(keyword === "let" ? "=" : ";");
  if (startsDeclaration(cursor)) unsupported(`a local variable of a ${keyword}`, cursor.token.span, "use $past");
  const body = parseProperty(cursor);
  if (keyword === "let") cursor.expect(";");
  else {
    cursor.take(";");
    cursor.expect(`end${keyword}`);
    cursor.label();
  }
  return { kind: "template", name, formals, body, span };
}
