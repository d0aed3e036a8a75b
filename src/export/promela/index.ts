/**
 * Writes any Model as self-contained Promela, with its claims. What is written has the same verdicts; what cannot be
 * written so is refused. It knows nothing of the language that the Model came from.
 */
import { printFormula } from "../../logic/print.ts";
import { elementCount, truncate } from "../../model/arithmetic.ts";
import { atomsOf } from "../../model/atoms.ts";
import { constant, plainLocation, plainTransition } from "../../model/build.ts";
import type {
  Claim,
  Expression,
  Model,
  Monitor,
  MonitorEdge,
  ProcessType,
  Receive,
  Send,
  Variable,
} from "../../model/model.ts";
import { expressionsIn, forEachNode, initialValuesOf } from "../../model/walk.ts";
import { automatonOf } from "../../model/watchers.ts";
import type { Span } from "../../source/span.ts";
import { Body, inComment, indented } from "./body.ts";
import { Data, refuse } from "./data.ts";
import { Printer, WILDCARD } from "./expressions.ts";
import { Names } from "./names.ts";
import { Outline } from "./outline.ts";
import { remarksOn } from "./properties.ts";
import { Statements } from "./statements.ts";

/** Throws `Refusal`. */
export function promelaOf(model: Model): string {
  return new Writer(model).text();
}

class Writer {
  private readonly data: Data;
  private readonly printer: Printer;
  private readonly statements: Statements;
  private readonly outlines = new Map<ProcessType, Outline>();
  private readonly claimNames: readonly string[];
  private readsLast = false;

  constructor(private readonly model: Model) {
    const { span } = model.processTypes[0]!;
    if (model.foreign) refuse("a model with embedded code by itself", span);
    if (model.checks?.length) refuse(`the check '${model.checks[0]}'`, span);
    if (model.emptyAtEnd) refuse("that channels must be empty at the end", span);
    const read = new Set<Variable>();
    const claims = model.claims.flatMap((claim) => (claim.kind === "never" ? claim.automaton : []));
    const watched = new Map(model.processTypes.map((type) => [type, new Set<number>()]));
    const atoms = model.claims.flatMap((claim) => (claim.kind === "formula" ? atomsOf(claim.formula) : []));
    const roots = [
      ...[...model.processTypes, ...claims].flatMap(expressionsIn),
      ...model.globals.flatMap(initialValuesOf),
    ];
    for (const root of [...roots, ...atoms.map(({ expression }) => expression)]) {
      forEachNode(root, (node) => {
        if (node.kind === "load") read.add(node.place.variable);
        if (node.kind === "at") for (const at of node.locations) watched.get(node.type)!.add(at);
        this.readsLast ||= node.kind === "builtin" && node.name === "last";
      });
    }
    this.data = new Data(model, read);
    this.claimNames = model.claims.map(({ name }) => this.data.names.take(name));
    this.printer = new Printer(this.data, (type, at, where) => this.labelsAt(type, at, where));
    this.statements = new Statements(this.data, this.printer);
    for (const [type, own] of watched)
      this.outlines.set(type, new Outline(model, type, this.data.scopes.get(type)!, own));
  }

  text(): string {
    const { model, data } = this;
    const globals = model.globals.map((variable) => this.declaration(variable));
    const processes = this.inOrder().map((type) => this.process(type));
    const monitors = model.monitors.map((monitor) => this.monitor(monitor));
    const claims = model.claims.map((claim, index) => this.claim(claim, this.claimNames[index]!));
    // Names count down within a declaration.
    const members = Array.from(data.mtype ?? [], (_, index) =>
      data.memberOf({ show: data.mtype }, data.mtype!.size - index),
    );
    const mtype = members.length > 0 ? [`mtype = { ${members.join(", ")} };`] : [];
    const remarks = remarksOn(model).map(({ message }) => `/* Note: ${inComment(message)}. */`);
    const flags = [...data.flags].map(
      ([meaning, name]) => `bit ${name};  /* Never set. It names ${inComment(meaning)} */`,
    );
    const sections = [remarks, data.macros, mtype, flags, globals, ...processes, ...monitors, ...claims];
    return `${sections.flatMap((lines) => (lines.length > 0 ? lines.join("\n") : [])).join("\n\n")}\n`;
  }

  private labelsAt(type: ProcessType, at: number, span: Span): string[] {
    const outline = this.outlines.get(type)!;
    if (outline.isEnd(at)) refuse("that a process is at its very end", span);
    return [false, true].flatMap((isHeld) => outline.blockAt(at, isHeld)?.labels[0] ?? []);
  }

  /** Active processes are numbered in the order of their declarations. */
  private inOrder(): ProcessType[] {
    const { initial, processTypes } = this.model;
    for (const [number, { type, priority }] of initial.entries()) {
      const first = initial.findIndex((each) => each.type === type);
      if (first < number && (initial[number - 1]!.type !== type || initial[first]!.priority !== priority))
        refuse(`initial processes of ${type.name} that are apart, or differ in priority`, type.span);
    }
    const active = new Set(initial.map(({ type }) => type));
    const queue = [...active];
    return processTypes.map((type) => (active.has(type) ? queue.shift()! : type));
  }

  private declaration(variable: Variable): string {
    const { data, printer } = this;
    printer.span = variable.span;
    const { name, width } = data.typeOf(variable);
    const size = variable.dimensions.length > 0 ? `[${elementCount(variable)}]` : width ? ` : ${width}` : "";
    const head = `${variable.hidden ? "hidden " : ""}${name} ${data.nameOf(variable)}${size}`;
    if (variable.channel) {
      const fields = data.slots.fields.get(variable)!.map((field) => data.typeOf(field).name);
      return `${head} = [${variable.channel.capacity}] of { ${fields.join(", ")} };`;
    }
    const values = initialValuesOf(variable).map((value) =>
      value.kind === "constant" ? constant(truncate(value.value, variable.type)) : data.cut(value, variable),
    );
    const texts = values.map((value) => printer.text(value, variable.type));
    if (new Set(texts).size <= 1) return texts[0] ? `${head} = ${texts[0]};` : `${head};`;
    // A list holds bare numbers, and a store cuts them.
    const listed = (value: Expression): number =>
      value.kind === "constant" && (value.value >= 0 || name === "short")
        ? value.value + (value.value < 0 ? 2 ** 16 : 0)
        : refuse(`a list of initial values for ${variable.name} that are computed or negative`, variable.span);
    return `${head} = { ${values.map(listed).join(", ")} };`;
  }

  private body(outline: Outline): string[] {
    const { locals, parameters } = outline.type;
    const declarations = locals.slice(parameters).map((variable) => this.declaration(variable));
    return [
      ...indented(declarations),
      ...new Body(outline, this.printer, this.statements, this.readsLast).lines(),
      "}",
    ];
  }

  private process(type: ProcessType): string[] {
    const { data, model } = this;
    const own = model.initial.filter((each) => each.type === type);
    const parameters = type.locals
      .slice(0, type.parameters)
      .map((each) => `${data.typeOf(each).name} ${data.nameOf(each)}`);
    const priority = own[0] && own[0].priority !== 1 ? ` priority ${own[0].priority}` : "";
    this.printer.span = type.span;
    const provided = type.provided ? ` provided (${this.printer.condition(type.provided)})` : "";
    const active = own.length === 0 ? "" : own.length === 1 ? "active " : `active [${own.length}] `;
    const head = `${active}proctype ${data.nameOf(type)}(${parameters.join("; ")})${priority}${provided} {`;
    return [head, ...this.body(this.outlines.get(type)!)];
  }

  private claim(claim: Claim, name: string): string[] {
    const { printer } = this;
    if (claim.kind === "never") {
      const { automaton, end } = claim;
      return [
        `never ${name} {`,
        ...this.body(new Outline(this.model, automaton, this.data.scopes.get(automaton)!, new Set(), end)),
      ];
    }
    printer.isInFormula = true;
    const formula = printFormula(claim.formula, ({ expression, span }) => {
      printer.span = span;
      return `(${printer.text(expression)})`;
    });
    printer.isInFormula = false;
    return [`ltl ${name} { ${formula} }`];
  }

  private monitor({ kind, locations, start, end, span }: Monitor): string[] {
    const graph = locations.map(({ edges, validEnd }) => {
      const transitions = edges.map((edge) =>
        plainTransition(edge.target, span, { communication: eventOf(edge), statement: edge.statement }),
      );
      return { ...plainLocation(transitions, span), validEnd };
    });
    const outline = new Outline(
      this.model,
      { ...automatonOf(graph, span), start },
      new Names(this.data.names),
      new Set(),
      end,
    );
    return [`${kind === "required" ? "trace" : "notrace"} {`, ...this.body(outline)];
  }
}

function eventOf({ direction, channel, fields }: MonitorEdge): Send | Receive {
  const values = fields.map((value) => (value === undefined ? WILDCARD : constant(value)));
  if (direction === "send") return { kind: "send", channel, values, sorted: false };
  const patterns = values.map((value) =>
    value === WILDCARD ? ({ kind: "any" } as const) : ({ kind: "match", value } as const),
  );
  return { kind: "receive", channel, patterns, anywhere: false, keep: false };
}
