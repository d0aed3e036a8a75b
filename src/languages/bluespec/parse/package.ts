/** A whole file: imports, exports, types and values. */
import { fail, LIMITS, unsupported } from "../problem.ts";
import type { Package, Statement, TypeDefinition, Typed, TypeSyntax } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { numberOf } from "./literals.ts";
import { parseStatement } from "./statements.ts";
import { functionType, parseAttributes, parseParameters, parseProvisos, parseType, parseTyped } from "./types.ts";

type Declaration = Extract<Statement, { kind: "declare" }>;

export function parsePackage(cursor: Cursor): Package {
  const imports: Typed[] = [];
  const exports: Typed[] = [];
  const types: TypeDefinition[] = [];
  const values: Statement[] = [];
  const announced = new Map<string, Declaration>();
  const item = (): void => {
    const attributes = parseAttributes(cursor);
    const { text, span } = cursor.token;
    if (text === "typeclass" || text === "instance") unsupported(`a typeclass of your own ('${text}')`, span);
    if (cursor.take("import")) {
      if (cursor.token.kind === "string") unsupported(`importing Verilog or C (import ${cursor.token.text})`, span);
      imports.push(...cursor.list(";", () => parseImport(cursor)));
    } else if (cursor.take("export")) exports.push(...cursor.list(";", () => parseExport(cursor)));
    else if (cursor.take("typedef")) parseTypedef(cursor, types);
    else if (cursor.take("interface")) types.push(parseInterface(cursor));
    else if (!cursor.take(";")) {
      const statement = parseStatement(cursor, text === "module" ? attributes : []);
      for (const each of statement.kind === "group" ? statement.body : [statement]) {
        if (each.kind === "declare" && !each.value) announced.set(each.name, each);
        else values.push(definitionOf(each, announced));
      }
    }
  };
  if (cursor.take("package")) {
    cursor.word("the name of the package");
    cursor.expect(";");
    cursor.until("endpackage", item);
    if (cursor.token.kind !== "end") cursor.unexpected("the end of the file");
  }
  while (cursor.token.kind !== "end") item();
  for (const { name, span } of announced.values()) fail("no-value", `'${name}' is never given a value`, span);
  return { imports, exports: exports.length > 0 ? exports : undefined, types, values };
}

/** A constant may be given its type first, and its value in a later statement. */
function definitionOf(statement: Statement, announced: Map<string, Declaration>): Statement {
  if (statement.kind === "routine" && statement.routine.role !== "method") return statement;
  if (statement.kind === "declare" && !statement.runs) return statement;
  if (statement.kind === "assign" && statement.target.kind === "name" && !statement.runs) {
    const declaration = announced.get(statement.target.name);
    if (declaration && announced.delete(declaration.name)) return { ...declaration, value: statement.value };
  }
  fail("syntax", "a package holds only types, constants, functions and modules", statement.span);
}

function parseImport(cursor: Cursor): Typed {
  const { text: name, span } = cursor.word("the name of a package");
  cursor.expect("::");
  cursor.expect("*");
  return { name, span };
}

function parseExport(cursor: Cursor): Typed {
  const { text, span } = cursor.token.kind === "capital" ? cursor.next() : cursor.name();
  if (cursor.take("::")) return { name: `${text}::${cursor.expect("*").text}`, span };
  if (cursor.sees("(")) cursor.bracketed(() => cursor.expect(".."));
  return { name: text, span };
}

function parseHead(cursor: Cursor): Pick<TypeDefinition, "name" | "parameters" | "span"> {
  const { text: name, span } = cursor.capital("the name of the type");
  const parameter = (): string => {
    cursor.take("parameter");
    cursor.take("numeric");
    cursor.expect("type");
    return cursor.name().text;
  };
  return { name, parameters: cursor.take("#") && cursor.expect("(") ? cursor.list(")", parameter) : [], span };
}

function parseTypedef(cursor: Cursor, types: TypeDefinition[]): void {
  if (cursor.take("enum")) types.push({ kind: "enum", labels: parseLabels(cursor), ...parseHead(cursor) });
  else if (cursor.sees("struct", "union")) {
    const define = parseMembers(cursor, types);
    define(parseHead(cursor));
  } else types.push({ kind: "synonym", type: parseType(cursor), ...parseHead(cursor) });
  if (cursor.take("deriving") && cursor.expect("(")) cursor.list(")", () => parseType(cursor));
  cursor.expect(";");
}

/** The name comes after the members, and a struct or union inside is named after it. */
function parseMembers(cursor: Cursor, types: TypeDefinition[]): (head: ReturnType<typeof parseHead>) => void {
  const kind = cursor.next().text === "struct" ? "struct" : "union";
  if (kind === "union") cursor.expect("tagged");
  cursor.expect("{");
  const written = cursor.until("}", () => {
    const type = cursor.sees("struct", "union") ? cursor.nested(() => parseMembers(cursor, types)) : parseType(cursor);
    return cursor.list(";", () => ({
      type,
      token: kind === "union" ? cursor.capital("a tag") : cursor.name("a field"),
    }));
  });
  return (head) => {
    const members = written.flat().map(({ type, token: { text: name, span } }, index, all) => {
      if (all.findIndex(({ token }) => token.text === name) < index)
        fail("duplicate-name", `there is already a member '${name}'`, span);
      if (typeof type !== "function") return { name, type, span };
      const inner = `${head.name}.${name}`;
      type({ ...head, name: inner });
      const parameters = head.parameters.map((each): TypeSyntax => ({ name: each, parameters: [], span }));
      return { name, type: { name: inner, parameters, span }, span };
    });
    types.push({ kind, members, ...head });
  };
}

function parseLabels(cursor: Cursor): Map<string, bigint> {
  const labels = new Map<string, bigint>();
  const number = (): bigint => {
    const value = cursor.token.kind === "number" ? numberOf(cursor.next()) : undefined;
    return value?.kind === "number" ? value.value : cursor.unexpected("a number");
  };
  let code = 0n;
  cursor.expect("{");
  cursor.list("}", () => {
    const { text, span } = cursor.capital("a label");
    let names = [text];
    if (cursor.take("[")) {
      const first = Number(number());
      const [low, high] = cursor.take(":") ? [first, Number(number())] : [0, first - 1];
      if (high - low >= LIMITS.elements) fail("too-large", `a range may have at most ${LIMITS.elements} labels`, span);
      names = Array.from({ length: high - low + 1 }, (_, index) => text + (low + index));
      cursor.expect("]");
    }
    if (cursor.take("=")) code = number();
    for (const name of names) {
      if (labels.has(name)) fail("duplicate-name", `there is already a label '${name}'`, span);
      labels.set(name, code++);
    }
  });
  return labels;
}

function parseInterface(cursor: Cursor): TypeDefinition {
  const head = parseHead(cursor);
  cursor.expect(";");
  const members = cursor.until("endinterface", () => {
    parseAttributes(cursor);
    if (!cursor.take("interface") && !cursor.take("method"))
      cursor.unexpected("'method', 'interface' or 'endinterface'");
    const member = parseTyped(cursor);
    if (!member.type) fail("syntax", `'${member.name}' needs a type`, member.span);
    const parameters = parseParameters(cursor);
    parseProvisos(cursor);
    cursor.expect(";");
    return { ...member, type: functionType(member, parameters), labels: parameters.map(({ name }) => name) };
  });
  return { kind: "interface", members, ...head };
}
