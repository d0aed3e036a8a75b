/** What modules, packages and generate blocks hold. */
import { fail, unsupported } from "../problem.ts";
import type { Data, Declaration, ExpressionOf, GenerateBlock, Instance, Item, Routine } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import {
  parseData,
  parseDeclaration,
  parseDeclarations,
  parseDelay,
  refuseStrength,
  startsDeclaration,
} from "./declarations.ts";
import { parseArguments, parseAssignmentTo, parseExpression, parseUnary } from "./expressions.ts";
import { parseClock, parseTemplate } from "./properties.ts";
import { wordsOf } from "./scan.ts";
import { parseArms, parseAssertion, parseCondition, parseStatement, startsAssertion } from "./statements.ts";
import { isUnwritten, parseDimensions, parseType } from "./types.ts";

const GATES = wordsOf("and nand or nor xor xnor buf not bufif0 bufif1 notif0 notif1 pullup pulldown");
const PROCESSES = wordsOf("initial final always always_comb always_ff always_latch");

export function parseItems(cursor: Cursor, closer: string): Item[] {
  return cursor.until(closer, () => parseItem(cursor)).flat();
}

/** Several, for a list of names; none, for what declares nothing that matters. */
export function parseItem(cursor: Cursor): Item[] {
  const label = cursor.prefixLabel();
  const { kind, text, span } = cursor.token;
  if (startsAssertion(cursor)) return [parseAssertion(cursor, label)];
  if (text === "begin") return [parseGenerateBlock(cursor, label)];
  if (label) cursor.unexpected("an assertion or 'begin'");
  if (cursor.take(";")) return [];
  if (startsDeclaration(cursor)) return parseDeclaration(cursor);
  // An `always` around nothing but a concurrent assertion adds nothing to it (§16.14.6).
  if (text === "always" && cursor.peek(cursor.peek(2).text === ":" ? 4 : 2).text === "property")
    return cursor.next() && parseItem(cursor);
  if (PROCESSES.has(text))
    return [{ kind: "process", keyword: cursor.next().text, body: parseStatement(cursor), span }];
  if (kind === "name" || GATES.has(text)) return parseInstances(cursor);
  if (cursor.sees("function", "task")) return [parseRoutine(cursor)];
  if (cursor.sees("property", "sequence", "let")) return [parseTemplate(cursor)];
  if (cursor.sees("if", "case", "for")) return [cursor.nested(() => parseGenerate(cursor))];
  if (cursor.take("generate")) return cursor.nested(() => parseItems(cursor, "endgenerate"));
  if (cursor.take("genvar")) return cursor.list(";", () => cursor.name()).flatMap(() => []);
  if (cursor.take("assign")) {
    refuseStrength(cursor);
    const delay = cursor.sees("#") ? parseDelay(cursor) : undefined;
    return cursor.list(";", () => ({ kind: "continuous", delay, ...parseEquation(cursor) }));
  }
  if (cursor.take("defparam")) return cursor.list(";", () => ({ kind: "defparam", ...parseEquation(cursor) }));
  if (cursor.take("bind")) {
    const module = cursor.name("a module's name");
    if (cursor.sees(".", ":")) unsupported("'bind' to single instances", span, "bind to the module");
    return [{ kind: "bind", module, instances: parseInstances(cursor), span }];
  }
  if (cursor.take("default")) return [parseDefault(cursor)];
  if (kind === "system")
    return [cursor.ended({ kind: "message", call: parseUnary(cursor) as ExpressionOf<"system">, span })];
  if (text === "clocking") unsupported("a clocking block", span);
  return cursor.unexpected("a declaration, an instance or a process");
}

function parseEquation(cursor: Cursor) {
  const target = cursor.ended(parseUnary(cursor), "=");
  return { target, value: parseExpression(cursor), span: cursor.since(target.span) };
}

function parseDefault(cursor: Cursor): Item {
  const { span } = cursor.token;
  if (cursor.take("disable") && cursor.expect("iff"))
    return { kind: "defaultDisable", condition: cursor.ended(parseExpression(cursor)), span };
  cursor.expect("clocking");
  if (!cursor.sees("@")) cursor.name();
  const clock = cursor.ended(parseClock(cursor));
  cursor.until("endclocking", () => unsupported("an item of a clocking block", cursor.token.span));
  return { kind: "defaultClock", clock, span };
}

function parseInstances(cursor: Cursor): Instance[] {
  const isGate = GATES.has(cursor.token.text);
  const module = isGate ? { name: cursor.token.text, span: cursor.next().span } : cursor.name("a module's name");
  refuseStrength(cursor);
  const parameters = () => {
    if (!cursor.sees("#")) return [];
    if (!isGate && cursor.peek(1).text === "(") return cursor.next() && parseArguments(cursor);
    const value = parseDelay(cursor);
    return [{ value, span: value.span }];
  };
  const head = { kind: "instance", module, isGate, parameters: parameters() } as const;
  return cursor.ended(
    cursor.separated(() => {
      const { name, span } = cursor.sees("(") ? { name: undefined, span: module.span } : cursor.name();
      const [range, more] = parseDimensions(cursor);
      if (more) unsupported("an array of instances with several dimensions", more.span);
      return { ...head, name, range, ports: parseArguments(cursor), span: isGate ? cursor.since(module.span) : span };
    }),
  );
}

function parseRoutine(cursor: Cursor): Routine {
  const isTask = cursor.next().text === "task";
  const lifetime = cursor.take("static", "automatic");
  const result = isTask || cursor.take("void") ? undefined : parseType(cursor);
  const { name, span } = cursor.name();
  const listed = cursor.take("(") ? cursor.ended(cursor.sees(")") ? [] : parseData(cursor), ")") : [];
  cursor.expect(";");
  const declared = parseDeclarations(cursor);
  const isPort = (each: Declaration): each is Data => each.kind === "data" && each.direction !== undefined;
  // In the old style, a port may be declared again with its type.
  const retyped = new Set<Declaration>();
  const ports = [...listed, ...declared.filter(isPort)].map((port): Data => {
    const again = declared.find((each) => each.kind === "data" && !each.direction && each.name === port.name) as Data;
    if (!again || port.type.kind !== "implicit") return { ...port, direction: port.direction ?? "input" };
    retyped.add(again);
    return { ...port, type: isUnwritten(again.type) ? port.type : again.type };
  });
  const declarations = declared.filter((each) => !isPort(each) && !retyped.has(each));
  const body = cursor.until(isTask ? "endtask" : "endfunction", () => parseStatement(cursor));
  return { kind: "routine", name, isTask, lifetime, result, ports, declarations, body, span };
}

function parseGenerate(cursor: Cursor): Item {
  const { text, span } = cursor.next();
  const block = () => parseGenerateBlock(cursor, cursor.peek(2).text === "begin" ? cursor.prefixLabel() : undefined);
  if (text === "case")
    return { kind: "generateCase", value: parseCondition(cursor), ...parseArms(cursor, block), span };
  if (text === "if") {
    const [condition, body] = [parseCondition(cursor), block()];
    return { kind: "generateIf", condition, body, otherwise: cursor.take("else") && block(), span };
  }
  cursor.expect("(");
  cursor.take("genvar");
  const { name } = cursor.ended(cursor.name(), "=");
  const [first, condition] = [cursor.ended(parseExpression(cursor)), cursor.ended(parseExpression(cursor))];
  const step = cursor.ended(parseAssignmentTo(parseUnary(cursor), cursor), ")");
  if (step.kind !== "assignment" || step.target.kind !== "name" || step.target.name !== name)
    fail("syntax", `the step of this loop must assign to '${name}'`, step.span);
  const { operator, target: left, value: right } = step;
  const next = operator ? ({ kind: "binary", operator, left, right, span: step.span } as const) : right;
  return { kind: "generateFor", name, first, condition, step: next, body: block(), span };
}

function parseGenerateBlock(cursor: Cursor, prefix: string | undefined): GenerateBlock {
  const { span } = cursor.token;
  if (!cursor.take("begin")) return { kind: "generate", isBare: true, items: parseItem(cursor), span };
  const label = cursor.label() ?? prefix;
  return { kind: "generate", label, isBare: false, items: cursor.nested(() => parseItems(cursor, "end")), span };
}
