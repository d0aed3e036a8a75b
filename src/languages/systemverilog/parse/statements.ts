/** Procedural statements. */
import { fail, unsupported } from "../problem.ts";
import type { Assertion, CaseArm, Expression, Property, Qualifier, Statement } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { parseData, parseDeclarations, startsDeclaration } from "./declarations.ts";
import { parseAssignmentTo, parseExpression, parseMember, parsePath, parseUnary } from "./expressions.ts";
import { parseProperty } from "./properties.ts";
import { parseTiming } from "./timing.ts";

export function parseStatement(cursor: Cursor): Statement {
  return cursor.nested(() => {
    const label = cursor.prefixLabel();
    if (startsAssertion(cursor)) return parseAssertion(cursor, label);
    if (cursor.sees("begin", "fork")) return parseBlock(cursor, label);
    const statement = parsePlain(cursor);
    return label ? { kind: "block", label, declarations: [], body: [statement], span: statement.span } : statement;
  });
}

export const parseCondition = (cursor: Cursor): Expression => cursor.bracketed(() => parseExpression(cursor));

/** The span of a statement that holds others is that of its head. */
function parsePlain(cursor: Cursor): Statement {
  const { text, span: start } = cursor.token;
  const span = () => cursor.since(start);
  const rest = () => ({ span: span(), body: parseStatement(cursor) });
  const loop = { kind: "loop", declarations: [], first: [], steps: [] } as const;
  if (cursor.take(";")) return { kind: "empty", span: start };
  if (cursor.sees("unique", "unique0", "priority", "if", "case", "casez", "casex")) {
    const qualifier = cursor.take("unique", "unique0", "priority");
    return cursor.sees("if") ? parseIf(cursor, qualifier) : parseCase(cursor, qualifier);
  }
  if (cursor.sees("#", "@")) return { kind: "timed", timing: parseTiming(cursor), ...rest() };
  if (cursor.take("forever")) return { ...loop, ...rest() };
  if (cursor.take("while")) return { ...loop, condition: parseCondition(cursor), ...rest() };
  if (cursor.take("repeat")) return { kind: "repeat", count: parseCondition(cursor), ...rest() };
  if (cursor.take("do")) {
    const body = cursor.ended(parseStatement(cursor), "while");
    return { ...loop, body, testsLast: true, condition: cursor.ended(parseCondition(cursor)), span: start };
  }
  if (cursor.take("for")) return { ...loop, ...cursor.bracketed(() => parseForHead(cursor)), ...rest() };
  if (cursor.take("foreach")) return { kind: "foreach", ...cursor.bracketed(() => parseForeach(cursor)), ...rest() };
  if (cursor.sees("wait", "disable") && cursor.peek(1).text === "fork") {
    cursor.at += 2;
    return cursor.ended({ kind: "children", waits: text === "wait", span: span() });
  }
  if (cursor.take("wait")) return { kind: "wait", condition: parseCondition(cursor), ...rest() };
  if (cursor.take("->")) return cursor.ended({ kind: "trigger", event: parseUnary(cursor), span: span() });
  if (cursor.take("disable")) return cursor.ended({ kind: "disable", target: parsePath(cursor), span: span() });
  if (cursor.sees("break", "continue")) return cursor.ended({ kind: cursor.take("break", "continue")!, span: start });
  if (cursor.take("return"))
    return cursor.ended({
      kind: "return",
      value: cursor.sees(";") ? undefined : parseExpression(cursor),
      span: span(),
    });
  if (cursor.take("void"))
    return cursor.expect("'") && cursor.ended({ kind: "evaluate", value: parseCondition(cursor), span: span() });
  if (text === "assign") unsupported("a procedural 'assign'", start);
  if (text === "##") unsupported("a cycle delay outside an assertion", start);
  if (startsDeclaration(cursor)) fail("syntax", "a declaration must come before the statements of its block", start);
  if (cursor.token.kind === "keyword") cursor.unexpected("a statement");
  return cursor.ended(parseSimple(cursor));
}

/** An assignment or a call, without its semicolon. */
function parseSimple(cursor: Cursor): Statement {
  const { span } = cursor.token;
  const target = parseUnary(cursor);
  const operator = cursor.take("=", "<=");
  if (!operator) {
    const value = parseAssignmentTo(target, cursor);
    if (!["assignment", "call", "system", "name", "member"].includes(value.kind)) cursor.unexpected("'=' or '<='");
    return { kind: "evaluate", value, span: cursor.since(span) };
  }
  const timing = cursor.sees("#", "@", "repeat") ? parseTiming(cursor) : undefined;
  const value = parseExpression(cursor);
  return { kind: "assign", target, value, blocking: operator === "=", timing, span: cursor.since(span) };
}

function parseBlock(cursor: Cursor, prefix: string | undefined): Statement {
  const { text, span } = cursor.next();
  const label = cursor.label() ?? prefix;
  const declarations = parseDeclarations(cursor);
  const body = cursor.before(text === "fork" ? ["join", "join_any", "join_none"] : ["end"], () =>
    parseStatement(cursor),
  );
  const join = cursor.take("join", "join_any", "join_none");
  if (!join) cursor.next();
  cursor.label();
  return { kind: "block", label, declarations, body, join, span };
}

function parseIf(cursor: Cursor, qualifier: Qualifier | undefined): Statement {
  const start = cursor.next().span;
  const [condition, span] = [parseCondition(cursor), cursor.since(start)];
  const body = parseStatement(cursor);
  return { kind: "if", qualifier, condition, body, otherwise: cursor.take("else") && parseStatement(cursor), span };
}

function parseCase(cursor: Cursor, qualifier: Qualifier | undefined): Statement {
  const start = cursor.token.span;
  const keyword = cursor.take("case", "casez", "casex") ?? cursor.unexpected("'if' or 'case'");
  const [value, span] = [parseCondition(cursor), cursor.since(start)];
  const mode = cursor.take("inside") ?? keyword;
  return { kind: "case", qualifier, mode, value, ...parseArms(cursor, () => parseStatement(cursor)), span };
}

/** Up to and with `endcase`. */
export function parseArms<Body>(cursor: Cursor, body: () => Body): { arms: CaseArm<Body>[]; otherwise?: Body } {
  const arms: CaseArm<Body>[] = [];
  let otherwise: Body | undefined;
  cursor.before(["endcase"], () => {
    const { span } = cursor.token;
    if (!cursor.take("default"))
      return arms.push({ members: cursor.list(":", () => parseMember(cursor)), body: body() });
    if (otherwise) fail("syntax", "this case already has a default", span);
    cursor.take(":");
    otherwise = body();
    return 0;
  });
  return cursor.ended({ arms, otherwise }, "endcase");
}

function parseForHead(cursor: Cursor) {
  const declarations = startsDeclaration(cursor) ? parseData(cursor) : [];
  const first = cursor.list(";", () => parseSimple(cursor));
  const condition = cursor.ended(cursor.sees(";") ? undefined : parseExpression(cursor));
  return { declarations, first, condition, steps: cursor.sees(")") ? [] : cursor.separated(() => parseSimple(cursor)) };
}

function parseForeach(cursor: Cursor) {
  const array = parsePath(cursor);
  const indices = [];
  while (cursor.take("[")) indices.push(...cursor.list("]", () => (cursor.sees(",", "]") ? undefined : cursor.name())));
  return { array, indices };
}

export const startsAssertion = (cursor: Cursor): boolean => cursor.sees("assert", "assume", "cover", "restrict");

export function parseAssertion(cursor: Cursor, label: string | undefined): Assertion {
  const { text, span: start } = cursor.next();
  const role = text === "assert" || text === "cover" ? text : "assume";
  const isDeferred = cursor.take("final") ?? (cursor.take("#") && cursor.expect("0"));
  const mode = isDeferred ? "deferred" : cursor.take("property", "sequence") ? "concurrent" : "immediate";
  const property = cursor.bracketed((): Property => {
    if (mode === "concurrent") return parseProperty(cursor);
    const value = parseExpression(cursor);
    return { kind: "expression", value, span: value.span };
  });
  const span = cursor.since(start);
  // After a semicolon, an `else` belongs to an `if` around the assertion.
  if (cursor.take(";")) return { kind: "assertion", role, label, mode, property, span };
  const pass = cursor.sees("else") ? undefined : parseStatement(cursor);
  const otherwise = role === "cover" ? undefined : cursor.take("else") && parseStatement(cursor);
  return { kind: "assertion", role, label, mode, property, pass, otherwise, span };
}
