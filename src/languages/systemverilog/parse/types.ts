/** Data types and dimensions. */
import { unsupported } from "../problem.ts";
import type { DataType, Declarator, Dimension } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { parseExpression, parseName } from "./expressions.ts";
import { wordsOf } from "./scan.ts";

const BUILTIN = wordsOf("logic reg bit byte shortint int longint integer time event real realtime shortreal string");

export function startsBuiltinType(cursor: Cursor): boolean {
  return BUILTIN.has(cursor.token.text) || cursor.sees("enum", "struct", "union");
}

/** How far ahead the declared name is, if a type's name comes first; else 0. */
export function afterNamedType(cursor: Cursor): number {
  if (cursor.token.kind !== "name") return 0;
  const after = cursor.beyondDimensions(cursor.peek(1).text === "::" ? 3 : 1);
  return cursor.peek(after).kind === "name" ? after : 0;
}

/** Before a declared name. It is implicit if only a sign and dimensions are written, or nothing. */
export function parseType(cursor: Cursor, isRequired = false): DataType {
  const { text, span } = cursor.token;
  const sign = () => (cursor.sees("signed", "unsigned") ? cursor.next().text === "signed" : undefined);
  const rest = () => ({ packed: parseDimensions(cursor), span: cursor.since(span) });
  if (text === "type") unsupported("the operator 'type'", span);
  if (BUILTIN.has(text)) return { kind: "builtin", keyword: cursor.next().text, signed: sign(), ...rest() };
  if (cursor.take("enum")) {
    const base = cursor.sees("{") ? undefined : cursor.nested(() => parseType(cursor, true));
    cursor.expect("{");
    const members = cursor.list("}", () => ({
      ...cursor.name(),
      range: parseDimensions(cursor)[0],
      value: cursor.take("=") && parseExpression(cursor),
    }));
    return { kind: "enum", base, members, ...rest() };
  }
  const kind = cursor.take("struct", "union");
  if (kind)
    return { kind, isPacked: Boolean(cursor.take("packed")), signed: sign(), members: parseFields(cursor), ...rest() };
  if (afterNamedType(cursor) || (isRequired && cursor.token.kind === "name"))
    return { kind: "named", name: parseName(cursor), ...rest() };
  return { kind: "implicit", signed: sign(), ...rest() };
}

function parseFields(cursor: Cursor): Declarator[] {
  cursor.expect("{");
  const fields = cursor.before(["}"], () => {
    const type = cursor.nested(() => parseType(cursor, true));
    return cursor.ended(cursor.separated(() => parseDeclarator(type, cursor)));
  });
  return cursor.ended(fields.flat(), "}");
}

export function parseDeclarator(type: DataType, cursor: Cursor): Declarator {
  const { name, span } = cursor.name();
  return { name, type, unpacked: parseDimensions(cursor), value: cursor.take("=") && parseExpression(cursor), span };
}

export function parseDimensions(cursor: Cursor): Dimension[] {
  const dimensions: Dimension[] = [];
  while (cursor.sees("[")) {
    const { span } = cursor.next();
    if (cursor.sees("]")) unsupported("a dynamic array", span);
    if (cursor.sees("$")) unsupported("a queue", span);
    if (cursor.sees("*") || (startsBuiltinType(cursor) && cursor.peek(1).text !== "'"))
      unsupported("an associative array", span);
    const [left, right] = [parseExpression(cursor), cursor.take(":") && parseExpression(cursor)];
    cursor.expect("]");
    dimensions.push({ left, right, span: cursor.since(span) });
  }
  return dimensions;
}

export function isUnwritten({ kind, signed, packed }: DataType): boolean {
  return kind === "implicit" && signed === undefined && packed.length === 0;
}
