/** Declarations of data, ports, parameters, types and imports. */
import { fail, unsupported } from "../problem.ts";
import type { Data, Declaration, Expression, Parameter } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { parseName, parseTypical } from "./expressions.ts";
import { parseNumber } from "./literals.ts";
import { afterNamedType, isUnwritten, parseDeclarator, parseType, startsBuiltinType } from "./types.ts";

const NETS = ["wire", "tri", "uwire", "wand", "triand", "wor", "trior", "tri0", "tri1", "supply0", "supply1"];
const DIRECTIONS = ["input", "output", "inout", "ref"] as const;
const STARTERS = [
  ...NETS,
  ...DIRECTIONS,
  ..."rand var const static automatic parameter localparam typedef import".split(" "),
];

export function startsDeclaration(cursor: Cursor): boolean {
  if (cursor.sees(...STARTERS) || (startsBuiltinType(cursor) && cursor.peek(1).text !== "'")) return true;
  const name = afterNamedType(cursor);
  return name > 0 && cursor.peek(cursor.beyondDimensions(name + 1)).text !== "(";
}

export function parseDeclarations(cursor: Cursor): Declaration[] {
  const declarations: Declaration[] = [];
  while (startsDeclaration(cursor)) declarations.push(...parseDeclaration(cursor));
  return declarations;
}

export function parseDeclaration(cursor: Cursor): Declaration[] {
  if (cursor.sees("parameter", "localparam")) return cursor.ended(parseParameters(cursor));
  if (cursor.take("import")) return cursor.ended(cursor.separated(() => parseImport(cursor)));
  if (cursor.take("typedef")) {
    if (cursor.sees("class", "interface")) cursor.unexpected("a type");
    // Names may be used before they are declared, so a forward declaration adds nothing.
    const ahead = Number(cursor.sees("enum", "struct", "union"));
    if (cursor.peek(ahead).kind === "name" && cursor.peek(ahead + 1).text === ";") {
      cursor.at += ahead + 2;
      return [];
    }
    return [{ kind: "typedef", ...cursor.ended(parseDeclarator(parseType(cursor, true), cursor)) }];
  }
  return cursor.ended(parseData(cursor));
}

function parseImport(cursor: Cursor): Declaration {
  if (cursor.token.kind === "string") unsupported("a DPI import", cursor.token.span);
  const { name, span } = cursor.ended(cursor.name("a package's name"), "::");
  return { kind: "import", package: name, name: cursor.take("*") ?? cursor.name().name, span: cursor.since(span) };
}

/** A list in which what an item leaves out is as for the one before: ports, or the names of one declaration. */
export function parseData(cursor: Cursor): Data[] {
  let last: Data | undefined;
  return cursor.separated(() => {
    const { attributes: written, span } = cursor.token;
    const words = [cursor.take("const", "rand"), cursor.take("const", "rand")];
    // Yosys reads `rand` and `rand const` as these attributes.
    const attributes = words.includes("rand") ? [words.includes("const") ? "anyconst" : "anyseq"] : written;
    const direction = cursor.take(...DIRECTIONS);
    const [net, isVariable] = [cursor.take(...NETS), Boolean(cursor.take("var"))];
    const lifetime = cursor.take("static", "automatic");
    refuseStrength(cursor);
    cursor.take("vectored", "scalared");
    if (cursor.peek(1).text === "." && cursor.token.kind === "name") unsupported("an interface", span);
    const type = parseType(cursor);
    const delay = cursor.sees("#") ? parseDelay(cursor) : undefined;
    const own = { direction: direction ?? last?.direction, net, isVariable, lifetime, delay, attributes, type };
    const head = last && !direction && !net && !isVariable && isUnwritten(type) ? last : own;
    last = { ...head, ...parseDeclarator(head.type, cursor), kind: "data" };
    return last;
  });
}

export function refuseStrength(cursor: Cursor): void {
  if (cursor.sees("(") && /^(supply|strong|pull|weak|highz)[01]$/.test(cursor.peek(1).text))
    unsupported("a drive strength", cursor.peek(1).span);
}

export function parseParameters(cursor: Cursor): Parameter[] {
  let last: Parameter | undefined;
  return cursor.separated(() => {
    const keyword = cursor.take("parameter", "localparam");
    const isLocal = keyword ? keyword === "localparam" : Boolean(last?.isLocal);
    const isType = Boolean(cursor.take("type"));
    const type = parseType(cursor);
    const head = last && !keyword && !isType && isUnwritten(type) ? last : { isType, type };
    last = { ...head, ...parseDeclarator(head.type, cursor), kind: "parameter", isLocal };
    return last;
  });
}

export function parseDelay(cursor: Cursor): Expression {
  const { span } = cursor.expect("#");
  if (cursor.token.kind === "number" || cursor.token.kind === "based") return parseNumber(cursor);
  if (!cursor.take("(")) return parseName(cursor);
  const amounts = cursor.ended(
    cursor.separated(() => parseTypical(cursor)),
    ")",
  );
  if (amounts.length > 3) fail("syntax", "there are at most three delays: to rise, to fall and to turn off", span);
  return amounts.length > 1 ? { kind: "delays", amounts, span: cursor.since(span) } : amounts[0]!;
}
