/** Files: modules, packages, and what stands between them. */
import { fail, unsupported } from "../problem.ts";
import type { Item, Module, Name, Source, Timescale } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { parseData, parseDeclaration, parseParameters } from "./declarations.ts";
import { parseItem } from "./items.ts";
import { powerOf } from "./scan.ts";

const OUTSIDE = new Set<Item["kind"]>(["data", "parameter", "typedef", "import", "routine", "template", "bind"]);

export function parseFile(cursor: Cursor, source: Source): void {
  let timescale: Timescale | undefined;
  while (cursor.token.kind !== "end") {
    if (cursor.sees("module", "macromodule", "package")) source.modules.push(parseModule(cursor, timescale));
    else if (cursor.sees("timeunit", "timeprecision")) timescale = parseTimeUnits(cursor, timescale);
    else if (cursor.token.kind === "name" && cursor.peek(1).kind !== "name" && !/^(::|\[)$/.test(cursor.peek(1).text))
      cursor.unexpected("'module'");
    else source.items.push(...onlyDeclarations(parseItem(cursor)));
  }
}

function onlyDeclarations(items: Item[]): Item[] {
  const stray = items.find(({ kind }) => !OUTSIDE.has(kind));
  return stray ? fail("syntax", "this must stand inside a module", stray.span) : items;
}

function parseModule(cursor: Cursor, outer: Timescale | undefined): Module {
  const { text, context } = cursor.next();
  const kind = text === "package" ? text : "module";
  const lifetime = cursor.take("static", "automatic");
  const { name, span } = cursor.name();
  const head: Item[] = [];
  while (cursor.sees("import")) head.push(...parseDeclaration(cursor));
  const hasParameters = Boolean(cursor.take("#"));
  if (hasParameters) head.push(...cursor.bracketed(() => (cursor.sees(")") ? [] : parseParameters(cursor))));
  const ports = cursor.ended(cursor.sees("(") ? cursor.bracketed(() => parsePorts(cursor, head)) : []);
  let timescale = context.timescale ?? outer;
  const body = cursor.until(`end${kind}`, () => {
    if (cursor.sees("module")) fail("syntax", `expected 'end${kind}' before another module`, cursor.token.span);
    if (!cursor.sees("timeunit", "timeprecision")) return parseItem(cursor);
    timescale = parseTimeUnits(cursor, timescale);
    return [];
  });
  const items = body
    .flat()
    .map((item) => (item.kind === "parameter" && hasParameters ? { ...item, isLocal: true } : item));
  if (kind === "package") onlyDeclarations(items);
  return { kind, name, ports, items: [...head, ...items], lifetime, timescale, netType: context.netType, span };
}

/** Ports that are declared in the list are added to the items. */
function parsePorts(cursor: Cursor, items: Item[]): Name[] {
  if (cursor.sees(")")) return [];
  const named = () => {
    if (cursor.sees(".", "{") || cursor.peek(1).text === "[") unsupported("an expression as a port", cursor.token.span);
    return cursor.name();
  };
  if (cursor.sees(".", "{") || (cursor.token.kind === "name" && /^[,)[]$/.test(cursor.peek(1).text)))
    return cursor.separated(named);
  const ports = parseData(cursor).map((port) => ({ ...port, direction: port.direction ?? "inout" }));
  items.push(...ports);
  return ports;
}

function parseTimeUnits(cursor: Cursor, before: Timescale | undefined): Timescale {
  const power = () => {
    const { text, span } = cursor.next();
    return powerOf(text) ?? fail("syntax", "expected a time such as 1ns", span);
  };
  if (cursor.next().text === "timeprecision") return { unit: before?.unit ?? 0, precision: cursor.ended(power()) };
  const unit = power();
  return { unit, precision: cursor.ended(cursor.take("/") ? power() : Math.min(unit, before?.precision ?? unit)) };
}
