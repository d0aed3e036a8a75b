/**
 * Rewrites expressions over members of cells. For every concrete state there are choices under which a rewritten
 * expression has the same outcome, or the same fault, as the original. One that the cells decide stays as it is.
 */
import { mayFault } from "../model/atoms.ts";
import { binary, constant } from "../model/build.ts";
import type { Expression, Pattern, Place, ProcessType, Receive, Send, Variable } from "../model/model.ts";
import { type Slot, type Slots, variableOf } from "../model/slots.ts";
import { isTruthValue, operandsOf, transitionsOf } from "../model/walk.ts";
import type { Span } from "../source/span.ts";
import { estimate } from "./estimate.ts";
import type { Group } from "./groups.ts";
import { allOf, between, INT, sizeOf, type Values } from "./pieces.ts";
import { Refusal } from "./refusal.ts";
import { type Leaf, lookUp, rowsAllowed, sampleOf, type Table, tabulate } from "./tables.ts";
import { Tags } from "./tags.ts";
import { hole, keyOf } from "./terms.ts";
import {
  cellIn,
  classIn,
  indexBelow,
  MAX_OUTCOMES,
  matchIn,
  storedAs,
  UNUSED,
  unionIn,
  type View,
  WHOLE,
} from "./views.ts";

/** A place where abstract data is looked at or computed. */
export interface Site {
  readonly term: Expression;
  readonly leaves: readonly Leaf[];
  readonly view: View;
  /** Whether control depends on it, so that cells are cut to decide it. */
  readonly isTest: boolean;
}

/** Where an expression stands, which says how an outcome is chosen if there are several. */
export interface Context {
  readonly span: Span;
  /** Gives a number below `count`. Equal keys are equal values; they change only when `reads` do. */
  choose(count: number, key: string, reads: readonly Expression[]): Expression;
  /** If set, it is told of every site, and the results are not to be used. */
  readonly survey?: (site: Site) => void;
}

const COMPARISONS = new Set(["==", "!=", "<", "<=", ">", ">="]);
/** An index into a longer array is chosen where it is used, rather than where it is stored. */
const MAX_TESTED_LENGTH = 16;

export class Rewriter {
  readonly variables = new Map<Variable, Variable>();
  readonly types = new Map<ProcessType, ProcessType>();
  readonly tags: Tags;
  private readonly tables = new Map<string, Table | undefined>();
  private readonly blurred = new WeakMap<Expression, boolean>();
  private readonly processNumbers: Values;

  constructor(
    readonly slots: Slots,
    readonly groups: Map<Slot, Group>,
    readonly joins: boolean,
  ) {
    this.tags = new Tags(slots, groups, (expression) => this.rangeOf(expression));
    const { processTypes, initial } = slots.model;
    const spawns = processTypes
      .flatMap(transitionsOf)
      .some(({ effects }) => effects.some(({ kind }) => kind === "spawn"));
    this.processNumbers = between(0, spawns || slots.automata.length > processTypes.length ? 255 : initial.length);
  }

  /** An expression with the very value of the original. */
  exact(expression: Expression, context: Context): Expression {
    if (this.isBlurred(expression)) return this.seen(expression, WHOLE, context);
    const exact = (operand: Expression): Expression => this.exact(operand, context);
    const truth = (operand: Expression): Expression => this.truth(operand, context);
    switch (expression.kind) {
      case "constant":
      case "builtin":
        return expression;
      case "load":
      case "remote":
        return this.read(expression, context);
      case "unary":
        return { ...expression, operand: (expression.operator === "!" ? truth : exact)(expression.operand) };
      case "binary": {
        const { operator, left, right } = expression;
        if (operator === "&&" || operator === "||") return binary(operator, truth(left), truth(right));
        const isAbstract = this.isBlurred(left) || this.isBlurred(right);
        return isAbstract ? this.comparison(expression, context) : binary(operator, exact(left), exact(right));
      }
      case "conditional": {
        const { condition, whenTrue, whenFalse } = expression;
        return { ...expression, condition: truth(condition), whenTrue: exact(whenTrue), whenFalse: exact(whenFalse) };
      }
      case "length":
      case "full":
        return { ...expression, channel: exact(expression.channel) };
      case "poll": {
        const { receive } = expression;
        const matches = receive.patterns.map((_, index) => this.match(receive, index, context));
        const patterns = this.tags.patterns(receive, matches, context);
        return { ...expression, receive: { ...receive, channel: exact(receive.channel), patterns } };
      }
      case "firstOf":
        return { ...expression, type: this.types.get(expression.type)! };
      case "at":
        return { ...expression, type: this.types.get(expression.type)!, process: exact(expression.process) };
      case "enabled":
      case "location":
      case "priority":
        return { ...expression, process: exact(expression.process) };
      case "foreign":
        throw new Refusal("cannot-abstract", "a model with embedded code cannot be abstracted", context.span);
    }
  }

  truth(expression: Expression, context: Context): Expression {
    return this.exact(this.isBlurred(expression) ? binary("!=", expression, constant(0)) : expression, context);
  }

  /** For the sake of its faults. */
  unused(expression: Expression, context: Context): Expression {
    return this.seen(expression, UNUSED, context, true);
  }

  place({ variable, indices }: Place, context: Context): Place {
    if (variable.event)
      throw new Refusal("cannot-abstract", "a formula over events cannot be abstracted", context.span);
    const rewritten = indices.map((index, dimension) => {
      const length = variable.dimensions[dimension]!;
      return this.seen(index, indexBelow(length), context, length <= MAX_TESTED_LENGTH);
    });
    return { variable: this.variables.get(variable)!, indices: rewritten };
  }

  /** What to store in a slot in place of the value. A copy within a group keeps its cell. */
  stored(value: Expression, slot: Slot, context: Context, viewOf = classIn): Expression {
    const group = this.groups.get(slot);
    if (value.kind === "conditional") {
      const [whenTrue, whenFalse] = [value.whenTrue, value.whenFalse].map((v) => this.stored(v, slot, context, viewOf));
      return { ...value, condition: this.truth(value.condition, context), whenTrue: whenTrue!, whenFalse: whenFalse! };
    }
    const seenAs = (view: View): Expression => this.seen(value, view, context, false, this.slots.names.get(slot));
    if (!group) return seenAs(storedAs(slot.type));
    const isVariable = "name" in slot;
    if (this.groupOf(value) !== group) return seenAs((this.joins && isVariable ? unionIn : viewOf)(group));
    return this.joins && !isVariable ? seenAs(cellIn(group)) : this.read(value, context);
  }

  /** One field that stands for all that the communication may use there. */
  fieldOf(communication: Send | Receive, index: number, span: Span): Slot | undefined {
    const fields = this.slots.fieldsAt(communication, index).sort((a, b) => b.type.bits - a.type.bits);
    const other = fields.find((field) => this.groups.get(field) !== this.groups.get(fields[0]!));
    if (!other) return fields[0];
    const [one, two] = [fields[0]!, other].map((field) => this.slots.names.get(field));
    const message = `this may use ${one} or ${two}, which differ in type or in being abstract`;
    throw new Refusal("cannot-abstract", message, span, "give both the same type and domain");
  }

  /** The pattern, if it is a match; otherwise one that takes any value. */
  match(receive: Receive, index: number, context: Context): Pattern {
    const pattern = receive.patterns[index]!;
    if (pattern.kind !== "match") return { kind: "any" };
    const field = this.fieldOf(receive, index, context.span);
    const group = field && this.groups.get(field);
    if (!group) return { kind: "match", value: this.exact(pattern.value, context) };
    if (this.tags.decides(receive, index))
      return { kind: "match", value: this.seen(pattern.value, matchIn(group, true), context, true) };
    const choose: Context["choose"] = (count, key, reads) => {
      const contents: Expression = { kind: "length", channel: receive.channel };
      return context.choose(count, `${key} ${keyOf(contents)} ${index}`, [...reads, contents]);
    };
    return { kind: "match", value: this.seen(pattern.value, matchIn(group, false), { ...context, choose }, true) };
  }

  private groupOf(expression: Expression): Group | undefined {
    const variable = variableOf(expression);
    return variable && this.groups.get(variable);
  }

  /** Whether its value is computed from a member of a cell, other than through a test or an index. */
  private isBlurred(expression: Expression): boolean {
    let isBlurred = this.blurred.get(expression);
    if (isBlurred === undefined) {
      const { kind } = expression;
      const computes = (kind === "unary" || kind === "binary" || kind === "conditional") && !isTruthValue(expression);
      const operands = computes ? operandsOf(expression).slice(kind === "conditional" ? 1 : 0) : [];
      isBlurred = this.groupOf(expression) !== undefined || operands.some((each) => this.isBlurred(each));
      this.blurred.set(expression, isBlurred);
    }
    return isBlurred;
  }

  private read(expression: Expression, context: Context): Expression {
    if (expression.kind === "load") return { kind: "load", place: this.place(expression.place, context) };
    if (expression.kind !== "remote") return this.exact(expression, context);
    const process = this.exact(expression.process, context);
    const place = this.place(expression.place, context);
    return { kind: "remote", process, type: this.types.get(expression.type)!, place };
  }

  private rangeOf(expression: Expression): Values {
    const { values } = estimate(expression, (leaf) => {
      const variable = variableOf(leaf);
      const fixed = variable && !this.groups.has(variable) ? this.slots.constantOf(variable) : undefined;
      if (fixed !== undefined) return between(fixed, fixed);
      if (leaf.kind === "builtin") return leaf.name === "self" ? this.processNumbers : between(0, 255);
      return isTruthValue(leaf) ? between(0, 1) : [allOf(variable?.type ?? INT)];
    });
    return values.length > 0 ? values : [allOf(INT)];
  }

  /** Gives a function that takes expressions apart into terms, and the leaves that it has met. */
  private dissector(): { termOf: (expression: Expression) => Expression; leaves: Leaf[] } {
    const leaves: Leaf[] = [];
    const numbers = new Map<string, number>();
    const termOf = (expression: Expression): Expression => {
      const group = this.groupOf(expression);
      if (!group && this.isBlurred(expression)) return withOperands(expression, termOf);
      const values = group ? [allOf(group.type)] : this.rangeOf(expression);
      if (sizeOf(values) === 1 && !mayFault(expression)) return constant(values[0]!.low);
      const key = keyOf(expression);
      if (!numbers.has(key)) numbers.set(key, leaves.push({ expression, values, group }) - 1);
      return hole(numbers.get(key)!);
    };
    return { termOf, leaves };
  }

  private seen(expression: Expression, view: View, context: Context, isTest = false, target?: string): Expression {
    if (view.isLenient && !this.isBlurred(expression)) return this.exact(expression, context);
    const { termOf, leaves } = this.dissector();
    return this.written({ term: termOf(expression), leaves, view, isTest }, context, target);
  }

  /** Where cells leave it open, all comparisons of the same two sides share one choice of their order. */
  private comparison(expression: Expression & { kind: "binary" }, context: Context): Expression {
    const { operator, left, right } = expression;
    const { termOf, leaves } = this.dissector();
    const isSwapped = keyOf(left) > keyOf(right);
    const [a, b] = (isSwapped ? [right, left] : [left, right]).map(termOf) as [Expression, Expression];
    const site = {
      term: isSwapped ? binary(operator, b, a) : binary(operator, a, b),
      leaves,
      view: WHOLE,
      isTest: true,
    };
    if (context.survey || !COMPARISONS.has(operator) || this.tableOf(site).table!.width === 1)
      return this.written(site, context);
    const sign = binary("-", binary("*", binary("<", b, a), constant(2)), constant(1));
    const term: Expression = {
      kind: "conditional",
      condition: binary("==", a, b),
      whenTrue: constant(0),
      whenFalse: sign,
    };
    const order = this.written({ ...site, term }, context);
    return isSwapped ? binary(operator, constant(0), order) : binary(operator, order, constant(0));
  }

  private tableOf({ term, leaves, view }: Site, rows = rowsAllowed([])): { key: string; table?: Table } {
    const key = [view.key, rows, keyOf(term), ...leaves.map(({ expression }) => keyOf(expression))].join(" ");
    if (!this.tables.has(key)) this.tables.set(key, tabulate(term, leaves, view, rows));
    return { key, table: this.tables.get(key) };
  }

  private written(site: Site, context: Context, target?: string): Expression {
    const originals = site.leaves.map(({ expression }) => expression);
    const leaves = originals.map((leaf) => this.read(leaf, context));
    context.survey?.(site);
    if (context.survey) return constant(0);
    const { key, table } = this.tableOf(site, rowsAllowed(leaves));
    if (!table) {
      const names = site.leaves.flatMap(({ group }) => group?.name ?? []).join(" and ");
      const message = `this needs the value of ${names}, and a class leaves more than ${MAX_OUTCOMES} to try`;
      const suggestion = target ? `abstract ${target} too` : `give ${names} smaller classes, or the domain 'concrete'`;
      throw new Refusal("too-many-values", message, context.span, suggestion);
    }
    if (table.width === 1 && site.view.isLenient) {
      const samples = site.leaves.map(({ group }, index) => (group ? sampleOf(group, leaves[index]!) : leaves[index]!));
      return filled(site.term, samples);
    }
    const value = lookUp(table, leaves, table.width > 1 ? context.choose(table.width, key, originals) : constant(0));
    // A table need not read every leaf, and reading one may be a fault.
    const risky = leaves.filter((_, index) => mayFault(originals[index]!));
    return risky.reduce((rest, leaf) => binary("+", binary("&", leaf, constant(0)), rest), value);
  }
}

function withOperands(expression: Expression, map: (operand: Expression) => Expression): Expression {
  if (expression.kind === "unary") return { ...expression, operand: map(expression.operand) };
  if (expression.kind === "binary") return { ...expression, left: map(expression.left), right: map(expression.right) };
  if (expression.kind !== "conditional") return expression;
  const { condition, whenTrue, whenFalse } = expression;
  return { ...expression, condition: map(condition), whenTrue: map(whenTrue), whenFalse: map(whenFalse) };
}

function filled(term: Expression, leaves: readonly Expression[]): Expression {
  if (term.kind === "load") return leaves[(term.place.indices[0] as { value: number }).value]!;
  return withOperands(term, (operand) => filled(operand, leaves));
}
