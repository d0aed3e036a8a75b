/** Files: modules, packages, and what stands between them. */
import { fail, Problem, unsupported } from "../problem.ts";
import type { Item, Module, Source, Timescale } from "../syntax.ts";
import { Cursor } from "./cursor.ts";
import { parseData, parseDeclaration, parseParameters } from "./declarations.ts";
import { parseItem } from "./items.ts";
import { powerOf, type Token, VERILOG_KEYWORDS } from "./scan.ts";

const OUTSIDE = new Set<Item["kind"]>(["data", "parameter", "typedef", "import", "routine", "template", "bind"]);

/** A Verilog file may use as names the words that SystemVerilog has since reserved. */
export function parseFile(tokens: readonly Token[]): Source {
  const cursor = new Cursor(tokens);
  try {
    return parseSource(cursor);
  } catch (thrown) {
    const isName = (ahead: number) =>
      cursor.at + ahead >= 0 &&
      cursor.peek(ahead).kind === "keyword" &&
      !VERILOG_KEYWORDS.has(cursor.peek(ahead).text) &&
      /^([,;=)[]|<=)$/.test(cursor.peek(ahead + 1).text);
    const ahead =
      thrown instanceof Problem && /\.v$/i.test(tokens.at(-1)!.span.file.path) ? [0, -1].find(isName) : undefined;
    if (ahead === undefined) throw thrown;
    const { text } = cursor.peek(ahead);
    return parseFile(
      tokens.map((token) => (token.text === text ? { ...token, kind: "name", text: `\\${text}` } : token)),
    );
  }
}

function parseSource(cursor: Cursor): Source {
  const source: Source = { modules: [], items: [] };
  let timescale: Timescale | undefined;
  while (cursor.token.kind !== "end") {
    if (cursor.sees("module", "macromodule", "package")) source.modules.push(parseModule(cursor, timescale));
    else if (cursor.sees("timeunit", "timeprecision")) timescale = parseTimeUnits(cursor, timescale);
    else if (cursor.token.kind === "name" && cursor.peek(1).kind !== "name" && !/^(::|\[)$/.test(cursor.peek(1).text))
      cursor.unexpected("'module'");
    else source.items.push(...onlyDeclarations(parseItem(cursor)));
  }
  return source;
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
function parsePorts(cursor: Cursor, items: Item[]): Module["ports"] {
  if (cursor.sees(")")) return [];
  const named = () => {
    const outer = cursor.take(".") && cursor.ended(cursor.name(), "(").name;
    if (cursor.sees("{") || cursor.peek(1).text === "[") unsupported("an expression as a port", cursor.token.span);
    return outer ? cursor.ended({ ...cursor.name(), outer }, ")") : cursor.name();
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
