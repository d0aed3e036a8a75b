/** Expressions, by the precedence of IEEE 1800 Table 11-2. */
import type { Span } from "../../../source/span.ts";
import { unsupported } from "../problem.ts";
import type { Argument, Expression, Member, PatternItem } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { bytesOf, integer, parseNumber } from "./literals.ts";
import { wordsOf } from "./scan.ts";
import { parseType, startsBuiltinType } from "./types.ts";

const LEVELS = new Map(
  ["||", "&&", "|", "^ ~^ ^~", "&", "== != === !== ==? !=?", "< <= > >= inside", "<< >> <<< >>>", "+ -", "* / %", "**"]
    .map(wordsOf)
    .flatMap((operators, level) => [...operators].map((operator) => [operator, level] as const)),
);
const UNARY = wordsOf("+ - ! ~ & ~& | ~| ^ ~^ ^~");
const ASSIGNMENTS = wordsOf("= += -= *= /= %= &= |= ^= <<= >>= <<<= >>>=");

export function parseExpression(cursor: Cursor): Expression {
  return cursor.nested(() => {
    const { span } = cursor.token;
    const left = parseConditional(cursor);
    const operator = cursor.take("->", "<->");
    if (!operator) return left;
    return { kind: "binary", operator, left, right: parseExpression(cursor), span: cursor.since(span) };
  });
}

function parseConditional(cursor: Cursor): Expression {
  const { span } = cursor.token;
  const condition = parseBinary(cursor, 0);
  if (!cursor.take("?")) return condition;
  const whenTrue = cursor.ended(parseExpression(cursor), ":");
  const whenFalse = cursor.nested(() => parseConditional(cursor));
  return { kind: "conditional", condition, whenTrue, whenFalse, span: cursor.since(span) };
}

/** An expression with no `&&` or `||` outside brackets. */
export const parseComparison = (cursor: Cursor): Expression => parseBinary(cursor, LEVELS.get("|")!);

function parseBinary(cursor: Cursor, lowest: number): Expression {
  const { span } = cursor.token;
  let left = parseUnary(cursor);
  for (let level = LEVELS.get(cursor.token.text) ?? -1; level >= lowest; level = LEVELS.get(cursor.token.text) ?? -1) {
    const operator = cursor.next().text;
    if (operator === "inside") {
      cursor.expect("{");
      const members = cursor.list("}", () => parseMember(cursor));
      left = { kind: "inside", value: left, members, span: cursor.since(span) };
    } else left = { kind: "binary", operator, left, right: parseBinary(cursor, level + 1), span: cursor.since(span) };
  }
  return left;
}

export function parseMember(cursor: Cursor): Member {
  if (!cursor.take("[")) return { low: parseExpression(cursor) };
  return { low: cursor.ended(parseExpression(cursor), ":"), high: cursor.ended(parseExpression(cursor), "]") };
}

export function parseUnary(cursor: Cursor): Expression {
  const { text: operator, span } = cursor.token;
  if (!UNARY.has(operator) && !cursor.sees("++", "--")) return parsePostfix(cursor);
  cursor.next();
  const operand = cursor.nested(() => parseUnary(cursor));
  if (UNARY.has(operator)) return { kind: "unary", operator, operand, span: cursor.since(span) };
  return increment(operand, operator, false, cursor.since(span));
}

function increment(target: Expression, sign: string, after: boolean, span: Span): Expression {
  return { kind: "assignment", target, operator: sign[0], value: integer(1, span), after, span };
}

/** The rest of `a = b` or `a += b`, if that is what follows. */
export function parseAssignmentTo(target: Expression, cursor: Cursor): Expression {
  if (!ASSIGNMENTS.has(cursor.token.text)) return target;
  const operator = cursor.next().text.slice(0, -1) || undefined;
  return { kind: "assignment", target, operator, value: parseExpression(cursor), span: cursor.since(target.span) };
}

/** Whether `[*`, `[=`, `[->` or `[+]` is so far ahead. */
export function startsRepetition(cursor: Cursor, ahead = 0): boolean {
  if (cursor.peek(ahead).text !== "[") return false;
  const { text } = cursor.peek(ahead + 1);
  return text === "*" || text === "=" || text === "->" || (text === "+" && cursor.peek(ahead + 2).text === "]");
}

function parsePostfix(cursor: Cursor): Expression {
  const { span } = cursor.token;
  let of = parsePrimary(cursor);
  for (;;) {
    if (cursor.sees("[") && !startsRepetition(cursor)) of = parseSelect(of, cursor);
    else if (cursor.take(".")) of = { kind: "member", of, name: cursor.name().name, span: cursor.since(span) };
    else if (cursor.sees("(") && (of.kind === "name" || of.kind === "member"))
      of = { kind: "call", callee: of, operands: parseArguments(cursor), span: cursor.since(span) };
    else if (cursor.take("'"))
      of = { kind: "cast", to: of, operand: cursor.bracketed(() => parseExpression(cursor)), span: cursor.since(span) };
    else if (cursor.sees("'{")) of = { kind: "cast", to: of, operand: parsePrimary(cursor), span: cursor.since(span) };
    else if (cursor.sees("++", "--")) return increment(of, cursor.next().text, true, cursor.since(span));
    else return of;
  }
}

function parseSelect(of: Expression, cursor: Cursor): Expression {
  cursor.expect("[");
  const left = parseExpression(cursor);
  const mode = cursor.take(":", "+:", "-:");
  const right = mode && parseExpression(cursor);
  cursor.expect("]");
  const span = cursor.since(of.span);
  return mode ? { kind: "part", of, mode, left, right: right!, span } : { kind: "index", of, index: left, span };
}

/** By position or by name, for calls, ports and parameters. */
export function parseArguments(cursor: Cursor): Argument[] {
  const optional = () => (cursor.sees(",", ")") ? undefined : parseExpression(cursor));
  cursor.expect("(");
  return cursor.list(")", (): Argument => {
    const { span } = cursor.token;
    if (!cursor.take(".")) return { value: optional(), span: cursor.since(span) };
    if (cursor.take("*")) return { name: "*", span: cursor.since(span) };
    const name = cursor.name();
    const value = cursor.sees("(") ? cursor.bracketed(optional) : { kind: "name" as const, ...name };
    return { name: name.name, value, span: cursor.since(span) };
  });
}

/** Perhaps with its package. */
export function parseName(cursor: Cursor): Expression {
  const { name, span } = cursor.name();
  if (!cursor.take("::")) return { kind: "name", name, span };
  return { kind: "name", package: name, name: cursor.name().name, span: cursor.since(span) };
}

/** Names with dots between. */
export function parsePath(cursor: Cursor): Expression {
  let of = parseName(cursor);
  while (cursor.take(".")) of = { kind: "member", of, name: cursor.name().name, span: cursor.since(of.span) };
  return of;
}

function parsePrimary(cursor: Cursor): Expression {
  const { kind, text, span } = cursor.token;
  if (kind === "name") return parseName(cursor);
  if (kind === "number" || kind === "based") return parseNumber(cursor);
  if (kind === "string") return { kind, text: bytesOf(cursor.next().text), span };
  if (kind === "system") return parseSystem(cursor);
  if (cursor.take("$")) return { kind: "unbounded", span };
  if (cursor.take("{")) return parseBraces(cursor, span);
  if (cursor.take("'{")) return parsePattern(cursor, span);
  if (text === "(") return cursor.bracketed(() => parseAssignmentTo(parseTypical(cursor), cursor));
  if (startsBuiltinType(cursor) || cursor.sees("signed", "unsigned"))
    return { kind: "type", type: parseType(cursor), span: cursor.since(span) };
  return cursor.unexpected("an expression");
}

/** An expression, or the middle one of `min:typ:max`. */
export function parseTypical(cursor: Cursor): Expression {
  const first = parseExpression(cursor);
  if (!cursor.take(":")) return first;
  const typical = cursor.ended(parseExpression(cursor), ":");
  parseExpression(cursor);
  return typical;
}

function parseSystem(cursor: Cursor): Expression {
  const { text: name, span } = cursor.next();
  if (name === "$root") return { kind: "name", name, span };

  const operand = () => {
    if (cursor.sees("@")) unsupported(`a clock as an argument of ${name}`, cursor.token.span);
    return cursor.sees(",", ")") ? undefined : parseExpression(cursor);
  };
  const operands = cursor.take("(") ? cursor.list(")", operand) : [];
  return { kind: "system", name, operands, span: cursor.since(span) };
}

function parseBraces(cursor: Cursor, start: Span): Expression {
  const inner = () =>
    cursor.expect("{") &&
    cursor.ended(
      cursor.list("}", () => parseExpression(cursor)),
      "}",
    );
  const direction = cursor.take("<<", ">>");
  if (direction) {
    const slice = cursor.sees("{") ? undefined : parseExpression(cursor);
    return { kind: "stream", reverses: direction === "<<", slice, parts: inner(), span: cursor.since(start) };
  }
  const parts = cursor.separated(() => parseExpression(cursor));
  if (parts.length === 1 && cursor.sees("{"))
    return { kind: "concatenation", count: parts[0], parts: inner(), span: cursor.since(start) };
  cursor.expect("}");
  return { kind: "concatenation", parts, span: cursor.since(start) };
}

function parsePattern(cursor: Cursor, start: Span): Expression {
  const item = (): PatternItem => {
    const first = cursor.take("default") ?? parseExpression(cursor);
    if (first !== "default" && !cursor.sees(":")) return { value: first };
    cursor.expect(":");
    return { key: first, value: parseExpression(cursor) };
  };
  let items = cursor.separated(item);
  const count = items.length === 1 && cursor.take("{") ? items[0]!.value : undefined;
  if (count) items = cursor.list("}", item);
  cursor.expect("}");
  return { kind: "pattern", items, count, span: cursor.since(start) };
}
