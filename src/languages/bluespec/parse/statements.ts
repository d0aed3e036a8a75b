/** Statements, which are the same in modules, rules, functions and actions. */
import { fail, unsupported } from "../problem.ts";
import type { Arm, Attribute, Expression, Pattern, Routine, Statement, Typed, TypeSyntax } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { parseAction, parseArguments, parseExpression, parsePattern, parseUnary } from "./expressions.ts";
import {
  beyondType,
  parseAttributes,
  parseParameter,
  parseParameters,
  parseProvisos,
  parseType,
  parseTyped,
  seesTypedName,
} from "./types.ts";

export function parseBody(cursor: Cursor, closer: string): Statement[] {
  const body = cursor.until(closer, () => parseStatement(cursor));
  const end = body.findIndex(({ kind }) => kind === "return");
  const lost = end >= 0 && body.slice(end + 1).find((each) => each.kind !== "block" || each.body.length > 0);
  return lost ? fail("misplaced", "this follows a 'return', so it would have no effect", lost.span) : body;
}

export function parseStatement(cursor: Cursor, attributes = parseAttributes(cursor)): Statement {
  const statement = cursor.nested(() => parseBare(cursor, attributes));
  if (attributes.length === 0 || (statement.kind === "routine" && statement.routine.role === "module"))
    return statement;
  const { span } = statement;
  return { kind: "group", body: [{ kind: "attributes", attributes, span }, statement], span };
}

function parseBare(cursor: Cursor, attributes: readonly Attribute[]): Statement {
  const { text, kind, span } = cursor.token;
  const test = (): Expression => cursor.bracketed(() => parseExpression(cursor));
  if (cursor.sees("break", "continue", "typedef", "import")) unsupported(`'${text}' in this place`, span);
  if (cursor.take(";")) return { kind: "block", body: [], span };
  if (cursor.take("begin")) {
    cursor.label();
    return { kind: "block", body: parseBody(cursor, "end"), span };
  }
  if (cursor.take("if"))
    return {
      kind: "if",
      test: test(),
      yes: parseStatement(cursor),
      no: cursor.take("else") ? parseStatement(cursor) : undefined,
      span,
    };
  if (cursor.take("while")) return { kind: "while", test: test(), body: parseStatement(cursor), span };
  if (cursor.take("for")) {
    cursor.expect("(");
    const first = cursor.list(";", () => parseSimple(cursor));
    const condition = parseExpression(cursor);
    const next = cursor.expect(";") && cursor.list(")", () => parseSimple(cursor));
    const body: Statement = {
      kind: "block",
      body: [{ kind: "block", body: [parseStatement(cursor)], span }, ...next],
      span,
    };
    return { kind: "block", body: [...first, { kind: "while", test: condition, body, span }], span };
  }
  if (text === "case") return parseCase(cursor, false);
  if (text === "function" || text === "method") return { kind: "routine", routine: parseFunction(cursor, text), span };
  if (text === "module") return { kind: "routine", routine: parseModule(cursor, attributes), span };
  if (text === "interface") return { kind: "routine", routine: parseSubinterface(cursor), span };
  if (cursor.take("rule")) {
    const name = cursor.name("the name of the rule");
    const guard = cursor.take("if") || cursor.sees("(") ? test() : undefined;
    cursor.expect(";");
    return { kind: "rule", name: name.text, guard, body: parseBody(cursor, "endrule"), span: name.span };
  }
  const statement: Statement = cursor.take("return")
    ? { kind: "return", value: parseExpression(cursor), span }
    : parseSimple(cursor);
  const endsBlock = cursor.peek(-1).text.startsWith("end") && cursor.peek(-1).kind === "keyword";
  const isBlock = kind === "keyword" && (text === "action" || text === "actionvalue");
  if (!cursor.take(";") && !isBlock && !endsBlock) cursor.expect(";");
  return statement;
}

function parseSimple(cursor: Cursor): Statement {
  const { span } = cursor.token;
  const right = (): { runs: boolean; value: Expression } => ({
    runs: cursor.take("<-") || !cursor.expect("="),
    value: parseExpression(cursor),
  });
  if (cursor.take("match")) return { kind: "match", pattern: parsePattern(cursor), ...right(), span };
  if (cursor.take("let")) {
    if (!cursor.take("{")) return parseDeclarator(cursor, undefined);
    const items = cursor.list(
      "}",
      (): Pattern => (cursor.sees(".") ? parsePattern(cursor) : { kind: "bind", name: cursor.name().text, span }),
    );
    return { kind: "match", pattern: { kind: "tuple", items, span }, ...right(), span };
  }
  if (seesTypedName(cursor)) {
    const ahead = beyondType(cursor)!;
    const isInstance = cursor.token.kind === "name" && cursor.peek(ahead + 1).text === "(";
    if (isInstance) return parseInstance(cursor);
    const type = parseType(cursor);
    const body = [parseDeclarator(cursor, type)];
    while (cursor.sees(",") && cursor.peek(1).kind === "name" && cursor.peek(2).kind === "sign" && cursor.next())
      body.push(parseDeclarator(cursor, type));
    return body.length === 1 ? body[0]! : { kind: "group", body, span };
  }
  const isBlock = cursor.token.kind === "keyword";
  const target = parseUnary(cursor);
  if (cursor.sees("=", "<-")) return assignment(target, right());
  return { kind: "do", value: isBlock ? target : parseAction(cursor, target), span: cursor.since(span) };
}

/** `{a, b} = pair` takes the tuple apart, under names that no program can have, and assigns each part. */
function assignment(target: Expression, right: { runs: boolean; value: Expression }): Statement {
  const { span } = target;
  if (target.kind !== "concat") return { kind: "assign", target, ...right, span };
  const items = target.items.map((_, index): Pattern => ({ kind: "bind", name: `#${index}`, span }));
  const parts = target.items.map((item, index) =>
    assignment(item, { runs: false, value: { kind: "name", name: `#${index}`, span: item.span } }),
  );
  return {
    kind: "block",
    body: [{ kind: "match", pattern: { kind: "tuple", items, span }, ...right, span }, ...parts],
    span,
  };
}

function parseDeclarator(cursor: Cursor, type: TypeSyntax | undefined): Statement {
  const { text: name, span } = cursor.name();
  const dimensions: Expression[] = [];
  while (cursor.take("[")) {
    dimensions.push(cursor.sees("]") ? { kind: "fill", with: "?", span } : parseExpression(cursor));
    cursor.expect("]");
  }
  if (cursor.take("(")) cursor.expect(")");
  const runs = cursor.take("<-");
  const value = runs || cursor.take("=") ? parseExpression(cursor) : undefined;
  return {
    kind: "declare",
    name,
    type,
    dimensions,
    value: value && dimensions.length > 0 ? asArray(value, dimensions.length) : value,
    runs,
    span,
  };
}

function asArray(value: Expression, depth: number): Expression {
  if (depth === 0 || value.kind !== "concat") return value;
  return { ...value, kind: "array", items: value.items.map((item) => asArray(item, depth - 1)) };
}

/** `mkReg#(0) the_r(r)` is `r <- mkReg(0)`. */
function parseInstance(cursor: Cursor): Statement {
  const { text: name, span } = cursor.name();
  const given = cursor.take("#") && cursor.expect("(") ? parseArguments(cursor) : [];
  cursor.name();
  const ports = cursor.expect("(") && parseArguments(cursor);
  const target = ports.pop();
  const value: Expression = { kind: "call", callee: { kind: "name", name, span }, values: [...given, ...ports], span };
  return target ? { kind: "assign", target, value, runs: true, span: target.span } : { kind: "do", value, span };
}

/** In an expression, each arm gives the value. */
export function parseCase(cursor: Cursor, isExpression: boolean): Statement {
  const { span } = cursor.expect("case");
  const subject = cursor.bracketed(() => parseExpression(cursor));
  const isMatching = cursor.take("matches");
  const label = (): Pattern =>
    isMatching ? parsePattern(cursor) : { kind: "equal", span: cursor.token.span, value: parseExpression(cursor) };
  const body = (): Statement => {
    if (!isExpression || cursor.sees("return", "if", "case")) {
      const statement = cursor.sees("case")
        ? cursor.nested(() => parseCase(cursor, isExpression))
        : parseStatement(cursor);
      return isExpression ? returning(statement) : statement;
    }
    const isBlock = cursor.token.kind === "keyword";
    const value = parseExpression(cursor);
    if (!isBlock) cursor.expect(";");
    return { kind: "return", value, span: value.span };
  };
  const arm = (): Arm => {
    const patterns: Pattern[] = [];
    if (cursor.take("default")) {
      cursor.take(":");
      return { patterns, body: body() };
    }
    do patterns.push(label());
    while (cursor.take(","));
    const filter = cursor.take("&&&") ? parseExpression(cursor) : undefined;
    cursor.expect(":");
    return { patterns, filter, body: body() };
  };
  return { kind: "case", subject, arms: cursor.until("endcase", () => (cursor.take(";") ? [] : [arm()])).flat(), span };
}

function returning(statement: Statement): Statement {
  if (statement.kind === "do") return { ...statement, kind: "return" };
  return statement.kind === "if"
    ? { ...statement, yes: returning(statement.yes), no: statement.no && returning(statement.no) }
    : statement;
}

function parseDefinition(cursor: Cursor, long: () => Statement[]): Statement[] {
  if (!cursor.take("=")) return cursor.expect(";") && long();
  const value = parseExpression(cursor);
  cursor.expect(";");
  return [{ kind: "return", value, span: value.span }];
}

function parseFunction(cursor: Cursor, role: "function" | "method"): Routine {
  cursor.next();
  const head = parseTyped(cursor);
  const parameters = parseParameters(cursor);
  const provisos = parseProvisos(cursor);
  const guard = role === "method" && cursor.take("if") ? cursor.bracketed(() => parseExpression(cursor)) : undefined;
  const body = parseDefinition(cursor, () => parseBody(cursor, `end${role}`));
  return { ...head, role, parameters, provisos, guard, body, attributes: [] };
}

function parseSubinterface(cursor: Cursor): Routine {
  cursor.next();
  const { name, type, span } = parseTyped(cursor);
  const body = parseDefinition(cursor, () => [
    { kind: "return", value: { kind: "interface", type, body: parseBody(cursor, "endinterface"), span }, span },
  ]);
  return { name, span, role: "method", parameters: [], provisos: [], body, attributes: [] };
}

function parseModule(cursor: Cursor, attributes: readonly Attribute[]): Routine {
  cursor.next();
  if (cursor.take("[")) {
    const monad = parseType(cursor);
    if (/^[A-Z]/.test(monad.name) && monad.name !== "Module")
      unsupported(`a module of the kind ${monad.name}`, monad.span);
    cursor.expect("]");
  }
  const { text: name, span } = cursor.name("the name of the module");
  const parameters = cursor.take("#") ? parseParameters(cursor) : [];
  const port = (): Typed => {
    parseAttributes(cursor);
    return seesTypedName(cursor) || cursor.sees("function")
      ? parseParameter(cursor)
      : { name: "", type: parseType(cursor), span };
  };
  const ports = cursor.expect("(") && cursor.list(")", port);
  const type = ports.pop()?.type ?? { name: "Empty", parameters: [], span };
  const provisos = parseProvisos(cursor);
  cursor.expect(";");
  const body = parseBody(cursor, "endmodule");
  return { name, type, span, role: "module", parameters: [...parameters, ...ports], provisos, body, attributes };
}
