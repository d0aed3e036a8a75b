/** The nested graph of a function: a frame for each block, a node for each statement, and the formulae beside them. */
import { harmless } from "../../../source/render.ts";
import { positionOf, type Span } from "../../../source/span.ts";
import type { Statement } from "../cpp/core.ts";
import { isBuiltIn } from "../cpp/index.ts";
import type { Formula } from "./derive.ts";
import { endingOf, linesOfCase, linesOfLoop, printerFor, titleOf } from "./report.ts";
import type { Printer } from "./text.ts";

const MAX_LINE = 160;
const NOTE = 'shape=note, style=filled, fillcolor="#fff6d6"';

/** Where control comes from, and on which answer. */
type From = readonly { readonly node: string; readonly label?: string }[];

function label(lines: readonly string[]): string {
  const clip = (line: string): string => (line.length > MAX_LINE ? `${line.slice(0, MAX_LINE)}...` : line);
  return `label="${lines.map((line) => `${harmless(clip(line)).replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;")}\\l`).join("")}"`;
}

const sourceOf = (span: Span): string =>
  `${positionOf(span).line}: ${span.file.text.slice(span.start, span.end).replace(/\s+/g, " ")}`;

export function dotOf(formulae: readonly Formula[]): string[] {
  const drawing = new Drawing();
  for (const formula of formulae) drawing.draw(formula);
  return [
    "digraph formulae {",
    '  graph [fontname="monospace", labeljust=l];',
    '  node [fontname="monospace", shape=box];',
    ...drawing.lines,
    ...drawing.edges,
    "}",
  ];
}

class Drawing {
  readonly lines: string[] = [];
  /** They come last, since an edge inside a frame would pull its ends into it. */
  readonly edges: string[] = [];
  private count = 0;
  private depth = 1;
  private formula!: Formula;
  private printer!: Printer;
  private nodes: [Span, string][] = [];
  private jumps: Record<"break" | "continue", From> = { break: [], continue: [] };

  draw(formula: Formula): void {
    [this.formula, this.printer, this.nodes] = [formula, printerFor(formula), []];
    this.frame(titleOf(formula), () => {
      const ends = this.block(formula.func.body, [{ node: this.node([], "shape=point") }]);
      for (const each of formula.cases) {
        const node = this.node([endingOf(each, formula), ...linesOfCase(each, formula, this.printer)], NOTE);
        const { file, start } = each.exit.span;
        const source = this.nodes.findLast(([span]) => span.file === file && span.start === start);
        this.link(source ? [{ node: source[1] }] : ends, node, "style=dashed");
      }
      if (this.printer.definitions.length > 0) this.node(this.printer.definitions, NOTE);
    });
  }

  private block(statements: readonly Statement[], from: From): From {
    return statements.reduce((before, statement) => this.statement(statement, before), from);
  }

  private statement(statement: Statement, from: From): From {
    switch (statement.kind) {
      case "block":
      case "finally":
        return this.block(statement.body, from);
      case "if":
        return this.frame("if", () => {
          const node = this.step(statement, statement.test.span, from, "shape=hexagon");
          return [
            ...this.block(statement.yes, [{ node, label: "true" }]),
            ...this.block(statement.no, [{ node, label: "false" }]),
          ];
        });
      case "loop":
        return this.frame("loop", () => this.loop(statement, from));
      case "switch":
        return this.frame("switch", () => this.select(statement, from));
      default: {
        const { span, kind } = statement;
        const isRepeat = this.nodes.at(-1)?.[0].start === span.start && from.length === 1 && !from[0]!.label;
        const after = isBuiltIn(span) || isRepeat ? from : [{ node: this.step(statement, span, from) }];
        if (kind === "break" || kind === "continue") this.jumps[kind] = [...this.jumps[kind], ...after];
        return kind === "break" || kind === "continue" || kind === "return" ? [] : after;
      }
    }
  }

  private loop(statement: Extract<Statement, { kind: "loop" }>, from: From): From {
    const { test, testFirst, body, step, span } = statement;
    const outer = this.jumps;
    this.jumps = { break: [], continue: [] };
    const head =
      testFirst && test
        ? this.step(statement, test.span, from, "shape=hexagon")
        : this.step(statement, { ...span, end: span.start }, from, "shape=circle");
    const ends = this.block(body, [{ node: head, label: testFirst && test ? "true" : undefined }]);
    const stepped = this.block(step, [...ends, ...this.jumps.continue]);
    const decider = test && !testFirst ? this.step(statement, test.span, stepped, "shape=hexagon") : head;
    this.link(decider === head ? stepped : [{ node: decider, label: "true" }], head);
    const note = this.formula.loops.get(statement);
    if (note) this.link([{ node: head }], this.node(linesOfLoop(note, this.printer), NOTE), "style=dotted");
    const exits = [...(test ? [{ node: decider, label: "false" }] : []), ...this.jumps.break];
    this.jumps = outer;
    return exits;
  }

  private select(statement: Extract<Statement, { kind: "switch" }>, from: From): From {
    const node = this.step(statement, statement.value.span, from, "shape=hexagon");
    const outer = this.jumps.break;
    this.jumps.break = statement.cases.some(({ value }) => value === undefined) ? [] : [{ node, label: "other" }];
    let last: From = [];
    for (const { value, body } of statement.cases)
      last = this.block(body, [...last, { node, label: String(value ?? "default") }]);
    const exits = [...last, ...this.jumps.break];
    this.jumps.break = outer;
    return exits;
  }

  private step(statement: Statement, shown: Span, from: From, look?: string): string {
    const node = this.node([sourceOf(shown)], look);
    this.nodes.push([statement.span, node]);
    this.link(from, node);
    return node;
  }

  private frame<Result>(title: string, draw: () => Result): Result {
    this.write(`subgraph cluster${this.count++} {`);
    this.depth++;
    this.write(`${label([title])};`);
    const result = draw();
    this.depth--;
    this.write("}");
    return result;
  }

  private node(lines: readonly string[], look?: string): string {
    this.write(`n${this.count} [${label(lines)}${look ? `, ${look}` : ""}];`);
    return `n${this.count++}`;
  }

  private link(from: From, to: string, look?: string): void {
    for (const { node, label: text } of from) {
      const attributes = [text && `label="${text}"`, look].filter(Boolean).join(", ");
      this.edges.push(`  ${node} -> ${to}${attributes ? ` [${attributes}]` : ""};`);
    }
  }

  private write(line: string): void {
    this.lines.push("  ".repeat(this.depth) + line);
  }
}
