/** Expressions and patterns. */
import { unsupported } from "../problem.ts";
import type { Expression, Pattern } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { numberOf, textOf } from "./literals.ts";
import { parseStep } from "./machines.ts";
import { parseBody, parseCase } from "./statements.ts";
import { beyondType, parseType } from "./types.ts";

const OPERATORS = ["||", "&&", "|", "^ ^~ ~^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %", "**"];
const LEVELS = new Map(OPERATORS.flatMap((signs, level) => signs.split(" ").map((sign) => [sign, level])));
const PREFIXES = new Set("+ - ! ~ & | ^ ~& ~| ~^ ^~".split(" "));

export function parseExpression(cursor: Cursor): Expression {
  return cursor.nested(() => {
    let test = parseMatch(cursor);
    const start = test.span;
    while (cursor.take("&&&"))
      test = { kind: "binary", operator: "&&&", left: test, right: parseMatch(cursor), span: cursor.since(start) };
    if (!cursor.take("?")) return test;
    const yes = parseExpression(cursor);
    cursor.expect(":");
    return { kind: "conditional", test, yes, no: parseExpression(cursor), span: cursor.since(start) };
  });
}

/** An expression, or a write to a register, which looks like a comparison. */
export function parseAction(cursor: Cursor, target = parseUnary(cursor)): Expression {
  if (cursor.take("<="))
    return { kind: "write", target, value: parseExpression(cursor), span: cursor.since(target.span) };
  const test = parseBinary(cursor, 0, target);
  if (!cursor.take("?")) return test;
  const yes = parseExpression(cursor);
  cursor.expect(":");
  return { kind: "conditional", test, yes, no: parseExpression(cursor), span: cursor.since(target.span) };
}

/** What binds more tightly than `&&`. */
export const parseComparison = (cursor: Cursor): Expression => parseMatch(cursor, LEVELS.get("|"));

function parseMatch(cursor: Cursor, lowest = 0): Expression {
  const subject = parseBinary(cursor, lowest);
  if (!cursor.take("matches")) return subject;
  return { kind: "matches", subject, pattern: parsePattern(cursor), span: cursor.since(subject.span) };
}

function parseBinary(cursor: Cursor, lowest: number, first = parseUnary(cursor)): Expression {
  let left = first;
  for (;;) {
    // `x<-1` in an expression is a comparison.
    const isGlued = cursor.sees("<-");
    const operator = isGlued ? "<" : cursor.token.text;
    const level = LEVELS.get(operator) ?? -1;
    if (level < lowest) return left;
    const { span } = cursor.next();
    const start: Expression = isGlued
      ? { kind: "unary", operator: "-", operand: parseUnary(cursor), span }
      : parseUnary(cursor);
    left = {
      kind: "binary",
      operator,
      left,
      right: parseBinary(cursor, level + 1, start),
      span: cursor.since(first.span),
    };
  }
}

export function parseUnary(cursor: Cursor): Expression {
  const { text: operator, span } = cursor.token;
  if (PREFIXES.has(operator)) {
    cursor.next();
    return { kind: "unary", operator, operand: cursor.nested(() => parseUnary(cursor)), span: cursor.since(span) };
  }
  const isBlock = cursor.token.kind === "keyword";
  let base = cursor.nested(() => parsePrimary(cursor));
  while (!isBlock) {
    if (cursor.take("(") || (cursor.take("#") && cursor.expect("(")))
      base = { kind: "call", callee: base, values: parseArguments(cursor), span: cursor.since(span) };
    else if (cursor.take(".")) base = { kind: "field", base, name: cursor.name().text, span: cursor.since(span) };
    else if (cursor.sees("[") && cursor.peek(1).text !== "]") {
      cursor.next();
      const index = parseExpression(cursor);
      const low = cursor.take(":") ? parseExpression(cursor) : undefined;
      cursor.expect("]");
      base = { kind: "index", base, index, low, span: cursor.since(span) };
    } else break;
  }
  return base;
}

/** After the opening bracket. */
export function parseArguments(cursor: Cursor): Expression[] {
  return cursor.list(")", () => {
    if (cursor.sees("clocked_by", "reset_by"))
      unsupported(`'${cursor.token.text}' (more than one clock or reset)`, cursor.token.span);
    return parseExpression(cursor);
  });
}

function parsePrimary(cursor: Cursor): Expression {
  const { kind, text, span } = cursor.token;
  if (kind === "number") return numberOf(cursor.next());
  if (kind === "string") return { kind: "string", text: textOf(cursor.next()), span };
  if (text.startsWith("\\") && LEVELS.has(text.slice(1)))
    return { kind: "operator", operator: cursor.next().text.slice(1), span };
  const afterType = beyondType(cursor);
  if (afterType !== undefined && cursor.peek(afterType).text === "'") {
    const type = parseType(cursor);
    cursor.expect("'");
    return { kind: "cast", type, operand: parsePrimary(cursor), span: cursor.since(span) };
  }
  if (text === "valueOf" || text === "valueof") {
    cursor.next();
    return { kind: "valueOf", type: cursor.bracketed(() => parseType(cursor)), span: cursor.since(span) };
  }
  if (kind === "name" || kind === "capital") {
    const isQualified = cursor.peek(1).text === "::";
    if (isQualified) cursor.at += 2;
    const { text: name, kind: spelling } = cursor.token.kind === "capital" ? cursor.next() : cursor.name();
    return spelling === "capital" && cursor.sees("{")
      ? parseStruct(cursor, name)
      : { kind: "name", name, from: isQualified ? text : undefined, span: cursor.since(span) };
  }
  if (text === "seq" || text === "par") return { kind: "machine", step: parseStep(cursor), span };
  if (text === "case") return { kind: "block", role: "value", body: [parseCase(cursor, true)], span };
  if (text === "(") return { ...cursor.bracketed(() => parseExpression(cursor)), span: cursor.since(span) };
  if (cursor.take("?")) return { kind: "fill", with: "?", span };
  if (cursor.take("{"))
    return { kind: "concat", items: cursor.list("}", () => parseExpression(cursor)), span: cursor.since(span) };
  if (cursor.take("tagged")) {
    const tag = cursor.capital("a tag").text;
    const hasPayload =
      ["name", "capital", "number", "string"].includes(cursor.token.kind) || cursor.sees("(", "{", "?", "tagged");
    const isStruct = cursor.sees("{") && (cursor.peek(2).text === ":" || cursor.peek(1).text === "}");
    const payload = isStruct ? parseStruct(cursor) : hasPayload ? parseUnary(cursor) : undefined;
    return { kind: "tagged", tag, payload, span: cursor.since(span) };
  }
  if (cursor.take("interface")) {
    const type = parseType(cursor);
    cursor.take(";");
    return { kind: "interface", type, body: parseBody(cursor, "endinterface"), span };
  }
  if (text !== "begin" && text !== "action" && text !== "actionvalue" && text !== "rules")
    cursor.unexpected("an expression");
  cursor.next();
  cursor.label();
  if (text !== "begin") return { kind: "block", role: text, body: parseBody(cursor, `end${text}`), span };
  const body = parseBody(cursor, "end");
  const last = body.at(-1);
  return {
    kind: "block",
    role: "value",
    body: last?.kind === "do" ? body.with(-1, { ...last, kind: "return" }) : body,
    span,
  };
}

function parseFields<Item>(cursor: Cursor, item: () => Item): [string, Item][] {
  return cursor.list("}", () => [cursor.name("a field").text, cursor.expect(":") && item()]);
}

function parseStruct(cursor: Cursor, name?: string): Expression {
  const { span } = cursor.expect("{");
  return { kind: "struct", name, fields: parseFields(cursor, () => parseExpression(cursor)), span: cursor.since(span) };
}

export function parsePattern(cursor: Cursor): Pattern {
  return cursor.nested((): Pattern => {
    const { kind, span } = cursor.token;
    if (cursor.sees("(")) return cursor.bracketed(() => parsePattern(cursor));
    if (cursor.take("?")) return { kind: "any", span };
    if (cursor.take("."))
      return cursor.take("*") ? { kind: "any", span } : { kind: "bind", name: cursor.name().text, span };
    if (cursor.take("tagged")) {
      const tag = cursor.capital("a tag").text;
      const hasPayload =
        ["capital", "number", "string"].includes(cursor.token.kind) || cursor.sees("(", "{", ".", "tagged");
      return { kind: "tagged", tag, payload: hasPayload ? parsePattern(cursor) : undefined, span: cursor.since(span) };
    }
    if (kind === "capital" && cursor.peek(1).text === "{") cursor.next();
    if (cursor.take("{")) {
      if (cursor.sees("}") || cursor.peek(1).text === ":")
        return { kind: "fields", fields: parseFields(cursor, () => parsePattern(cursor)), span: cursor.since(span) };
      return { kind: "tuple", items: cursor.list("}", () => parsePattern(cursor)), span: cursor.since(span) };
    }
    if (cursor.token.kind === "capital") return { kind: "tagged", tag: cursor.next().text, span };
    if (kind !== "number" && kind !== "string" && !cursor.sees("-")) cursor.unexpected("a pattern");
    return { kind: "equal", value: parseUnary(cursor), span };
  });
}
