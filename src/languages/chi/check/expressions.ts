/** Resolves the names in expressions and types, gives expressions their types, and folds constants. */
import type { Span } from "../../../source/span.ts";
import type { BinaryOperator, Builtin, Distribution, Expression, Func, Target, Type } from "../program.ts";
import { Refusal } from "../refusal.ts";
import { evaluateConstant } from "../simulate/constant.ts";
import type { Term, TypeNode } from "../syntax/tree.ts";
import { BOOL, contains, fits, INT, isNumeric, isSame, join, NAT, REAL, STRING, typeText, VOID } from "../types.ts";
import { operandsOf, textAt } from "../walk.ts";
import type { Entity, Names } from "./names.ts";
import { BUILTINS, binaryType, DISTRIBUTIONS } from "./operators.ts";

const BASIC = new Map([BOOL, NAT, INT, REAL, STRING, VOID].map((type) => [type.kind as string, type]));
const STATUSES = ["stable", "terminated", "deadlocked"] as const;
const MAX_ELEMENTS = 1_000_000;

type Call = Term & { kind: "call" };

export interface Setting {
  /** Whether a function is being checked. It has no time, and what it calls may not be complete yet. */
  readonly isPure?: boolean;
  /** Present in properties: what a name with dots, or one of an inner scope, stands for. */
  readonly member?: (term: Term) => Entity | undefined;
}

export function mistyped(message: string, span: Span, suggestion?: string): Refusal {
  return new Refusal("type", message, span, suggestion);
}

export function checkCount(name: string, given: number, wanted: number, span: Span): void {
  if (given === wanted) return;
  throw new Refusal("arguments", `'${name}' takes ${wanted} argument${wanted === 1 ? "" : "s"}, not ${given}`, span);
}

/** Whether a part that its type calls `nat` could be negative all the same. */
function mayBeNegative(expression: Expression): boolean {
  if (!contains(expression.type, "nat") || expression.kind === "natural") return false;
  if (expression.kind === "binary" && expression.operator === "-") return true;
  if (expression.kind === "builtin" && ["floor", "ceil", "round"].includes(expression.name)) return true;
  if (expression.kind === "builtin" && ["abs", "len"].includes(expression.name)) return false;
  if (expression.kind === "constant") return [expression.value].flat(9).some((value) => (value as number) < 0);
  return expression.kind !== "call" && operandsOf(expression).some(mayBeNegative);
}

function sizeOf(type: Type): number {
  if (type.kind === "tuple") return type.fields.reduce((sum, field) => sum + sizeOf(field), 0);
  return "element" in type ? sizeOf(type.element) * (type.kind === "vector" ? type.length : 1) : 1;
}

export function valueAt({ variable, path, type, span }: Target): Expression {
  let value: Expression = { kind: "variable", variable, type: variable.type, span };
  for (const index of path) value = { kind: "element", of: value, index, type: elementType(value, index), span };
  return { ...value, type };
}

function elementType({ type, span }: Pick<Expression, "type" | "span">, index: Expression): Type {
  const at = index.kind === "constant" ? (index.value as number) : undefined;
  if (type.kind === "list" && type.element.kind !== "void") return type.element;
  if (type.kind === "vector") return type.element;
  if (type.kind !== "tuple")
    throw mistyped(`'${textAt(span)}' is of type ${typeText(type)}, and has no elements`, span);
  const field = type.fields[at ?? -1];
  if (field) return field;
  throw mistyped(`the field of this tuple must be a constant from 0 to ${type.fields.length - 1}`, index.span);
}

export class Typer {
  constructor(
    readonly names: Names,
    readonly setting: Setting = {},
  ) {}

  type(node: TypeNode): Type {
    const type = this.anyType(node);
    if (sizeOf(type) <= MAX_ELEMENTS) return type;
    throw new Refusal("too-large", `this type has more than ${MAX_ELEMENTS.toLocaleString("en")} elements`, node.span);
  }

  /** Any but `void`. */
  readonly dataType = (node: TypeNode): Type => {
    const type = this.type(node);
    if (type.kind === "void") throw mistyped("only a channel can be of type void", node.span);
    return type;
  };

  private anyType(node: TypeNode): Type {
    if (node.kind === "tuple") return { kind: "tuple", fields: node.fields.map(this.dataType) };
    if (node.kind === "vector")
      return { kind: "vector", length: this.count(node.length), element: this.dataType(node.element) };
    if (node.kind !== "named") return { kind: node.kind, element: this.dataType(node.element) };
    const basic = BASIC.get(node.name);
    if (basic) return basic;
    const entity = this.names.get(node.name, node.span, [...BASIC.keys()]);
    if (entity.kind !== "type") throw mistyped(`'${node.name}' is not a type`, node.span);
    return entity.type;
  }

  /** The size of a vector or a bundle. */
  count(term: Term): number {
    const count = this.constant(term, NAT).value as number;
    if (count >= 1 && count <= MAX_ELEMENTS) return count;
    throw mistyped(`a size must be from 1 to ${MAX_ELEMENTS.toLocaleString("en")}, and this is ${count}`, term.span);
  }

  constant(term: Term, type: Type): Expression & { kind: "constant" } {
    const expression = this.as(term, type);
    if (expression.kind === "constant") return { ...expression, type };
    const isClosed = (each: Expression): boolean =>
      !["variable", "derivative", "time", "distribution", "status"].includes(each.kind) &&
      operandsOf(each).every(isClosed);
    if (!isClosed(expression)) throw new Refusal("not-constant", `'${textAt(term.span)}' is not a constant`, term.span);
    try {
      return { kind: "constant", value: evaluateConstant(expression), type, span: term.span };
    } catch (error) {
      throw new Refusal("constant", `this constant has no value: ${(error as Error).message}`, term.span);
    }
  }

  /** For a place that holds values of the type. */
  as(term: Term, type: Type): Expression {
    return this.fitted(this.expression(term, type), type);
  }

  fitted(expression: Expression, type: Type): Expression {
    const { span } = expression;
    if (!fits(expression.type, type)) {
      const found = typeText(expression.type).replaceAll("void", "");
      const isNarrowing = isNumeric(type) && expression.type.kind === "real";
      const suggestion = isNarrowing ? "floor, ceil and round make a whole number of any number" : undefined;
      throw mistyped(`expected ${typeText(type)}, but '${textAt(span)}' is of type ${found}`, span, suggestion);
    }
    if (!contains(type, "nat") || !mayBeNegative(expression)) return expression;
    return this.folded({ kind: "natural", operand: expression, type, span });
  }

  /** `wanted` only settles what is open: whether `[1, 2]` is a vector, and whether `uniform(1, 3)` is over reals. */
  expression(term: Term, wanted?: Type): Expression {
    return this.folded(this.unfolded(term, wanted));
  }

  private folded(expression: Expression): Expression {
    const { kind, type, span } = expression;
    const operands = operandsOf(expression);
    const callsFunction = kind === "call" || (kind === "builtin" && expression.order !== undefined);
    if (kind === "distribution" || (callsFunction && this.setting.isPure)) return expression;
    if (operands.length === 0 && kind !== "collection" && kind !== "call") return expression;
    if (!operands.every((operand) => operand.kind === "constant") || contains(type, "distribution")) return expression;
    try {
      return { kind: "constant", value: evaluateConstant(expression), type, span };
    } catch {
      // A guard may keep it from ever being evaluated.
      return expression;
    }
  }

  private unfolded(term: Term, wanted?: Type): Expression {
    const { span } = term;
    const member = this.setting.member?.(term);
    if (member) return this.valueOf(member, span);
    switch (term.kind) {
      case "number":
        return { kind: "constant", value: term.value, type: term.isReal ? REAL : NAT, span };
      case "string":
        return { kind: "constant", value: term.value, type: STRING, span };
      case "name":
        return this.named(term.name, span);
      case "unary":
        return this.unary(term);
      case "binary":
        if (term.operator !== "until") return this.binary(term.operator, term.left, term.right, span);
        break;
      case "call":
        return this.call(term, wanted);
      case "dot": {
        const [of, index] = [this.expression(term.of), this.as(term.index, INT)];
        return { kind: "element", of, index, type: elementType(of, index), span };
      }
      case "list":
      case "set":
      case "tuple":
        return this.collection(term, wanted);
    }
    throw mistyped("a temporal formula cannot be part of an expression", span);
  }

  private named(name: string, span: Span): Expression {
    if (name === "true" || name === "false") return { kind: "constant", value: name === "true", type: BOOL, span };
    if (name === "time" && this.setting.isPure) throw mistyped("a function cannot read the time", span);
    if (name === "time") return { kind: "time", type: REAL, span };
    const statuses = this.setting.member ? STATUSES : [];
    const status = statuses.find((each) => each === name);
    if (status && !this.names.find(name)) return { kind: "status", name: status, type: BOOL, span };
    return this.valueOf(this.names.get(name, span, statuses), span);
  }

  private valueOf(entity: Entity, span: Span): Expression {
    if (entity.kind === "constant") return { ...entity.value, span };
    if (entity.kind === "variable") return valueAt({ ...entity.target, span });
    throw mistyped(`'${textAt(span)}' is a ${entity.kind === "func" ? "function" : entity.kind}, not a value`, span);
  }

  private unary({ operator, operand: inner, span }: Term & { kind: "unary" }): Expression {
    if (operator === "not") return { kind: "not", operand: this.as(inner, BOOL), type: BOOL, span };
    if (!["old", "-", "+", "sample", "'"].includes(operator))
      throw mistyped("a temporal formula cannot be part of an expression", span);
    const operand = this.expression(inner);
    const { type } = operand;
    if (operator === "old" || (operator === "+" && isNumeric(type))) return operand;
    if (operator === "-" && isNumeric(type)) return { kind: "negate", operand, type: join(type, INT)!, span };
    if (operator === "sample" && type.kind === "distribution")
      return { kind: "sample", operand, type: type.element, span };
    if (operator !== "'") throw mistyped(`'${operator}' does not apply to ${typeText(type)}`, span);
    if (operand.kind === "variable" && operand.variable.kind === "continuous")
      return { kind: "derivative", variable: operand.variable, type, span };
    throw mistyped("only a variable that is declared with 'cont' has a derivative", span);
  }

  private binary(written: BinaryOperator, leftTerm: Term, rightTerm: Term, span: Span): Expression {
    let left = this.expression(leftTerm);
    const operator = written === "-" && left.type.kind === "set" ? "--" : written;
    const right = this.expression(rightTerm, operator === "in" ? undefined : left.type);
    if (leftTerm.kind === "list" && right.type.kind === "vector") left = this.expression(leftTerm, right.type);
    const type = binaryType(operator, left.type, right.type);
    if (type) return { kind: "binary", operator, left, right, type, span };
    const isAppending = operator === "+" && left.type.kind === "list";
    const message = `'${operator}' does not apply to ${typeText(left.type)} and ${typeText(right.type)}`;
    throw mistyped(message, span, isAppending ? "lists are joined with '++'" : undefined);
  }

  private collection(term: Term & { kind: "list" | "set" | "tuple" }, wanted?: Type): Expression {
    const { kind, span } = term;
    const inner = (at: number): Type | undefined =>
      wanted?.kind === "tuple" ? wanted.fields[at] : wanted && "element" in wanted ? wanted.element : undefined;
    const elements = term.elements.map((element, at) => this.expression(element, inner(at)));
    if (kind === "tuple")
      return { kind: "collection", elements, type: { kind, fields: elements.map(({ type }) => type) }, span };
    let element = VOID;
    for (const each of elements) {
      const both = join(element, each.type);
      if (!both) throw mistyped(`expected ${typeText(element)}, but this is of type ${typeText(each.type)}`, each.span);
      element = both;
    }
    const isVector = kind === "list" && wanted?.kind === "vector" && elements.length > 0;
    const type: Type = isVector ? { kind: "vector", element, length: elements.length } : { kind, element };
    return { kind: "collection", elements, type, span };
  }

  private call(term: Call, wanted?: Type): Expression {
    const { name, span } = term;
    const own = this.names.find(name.text);
    if (own?.kind !== "func" && BUILTINS.has(name.text)) return this.builtin(term);
    if (own?.kind !== "func" && DISTRIBUTIONS.has(name.text)) return this.distribution(term, wanted);
    const func = this.func(name.text, name.span);
    checkCount(name.text, term.values.length, func.parameters, span);
    const values = term.values.map((value, at) => this.as(value, func.variables[at]!.type));
    return { kind: "call", func, values, type: func.result, span };
  }

  private func(name: string, span: Span): Func {
    const entity = this.names.get(name, span, [...BUILTINS.keys(), ...DISTRIBUTIONS.keys()]);
    if (entity.kind !== "func") throw mistyped(`'${name}' is a ${entity.kind}, not a function`, span);
    return entity.func;
  }

  private builtin({ name: { text }, values: terms, span }: Call): Expression {
    const [count, rule] = BUILTINS.get(text)!;
    const last = (text === "sort" || text === "insert") && terms.length === count + 1 ? terms.at(-1) : undefined;
    if (!last) checkCount(text, terms.length, count, span);
    const values = terms.slice(0, count).map((value) => this.expression(value));
    const types = values.map(({ type }) => type);
    const type = rule(...types);
    if (!type) throw mistyped(`'${text}' does not apply to ${types.map(typeText).join(" and ")}`, span);
    const order = last && "element" in type ? this.order(last, type.element) : undefined;
    return { kind: "builtin", name: text as Builtin, values, order, type, span };
  }

  private order(term: Term, element: Type): Func {
    const func = term.kind === "name" ? this.func(term.name, term.span) : undefined;
    const takesTwo = func?.parameters === 2 && func.variables.slice(0, 2).every(({ type }) => fits(element, type));
    if (takesTwo && isSame(func.result, BOOL)) return func;
    throw mistyped(`expected the name of a function from two of ${typeText(element)} to bool`, term.span);
  }

  private distribution({ name: { text }, values: terms, span }: Call, wanted?: Type): Expression {
    const [count, fixed] = DISTRIBUTIONS.get(text)!;
    checkCount(text, terms.length, count, span);
    const counted = text === "binomial" ? 0 : text === "erlang" ? 1 : undefined;
    const values = terms.map((value, at) =>
      text === "constant" ? this.expression(value) : this.as(value, at === counted ? INT : REAL),
    );
    let element = fixed ?? values.map(({ type }) => type).reduce((one, other) => join(one, other)!);
    if (!fixed && wanted?.kind === "distribution" && fits(element, wanted.element)) element = wanted.element;
    return { kind: "distribution", name: text as Distribution, values, type: { kind: "distribution", element }, span };
  }

  target(term: Term): Target {
    const { span } = term;
    if (term.kind === "dot") {
      const [outer, index] = [this.target(term.of), this.as(term.index, INT)];
      return { variable: outer.variable, path: [...outer.path, index], type: elementType(outer, index), span };
    }
    const isName = term.kind === "name" && !["true", "false", "time"].includes(term.name);
    const entity = isName ? this.names.get(term.name, span) : undefined;
    if (entity?.kind === "variable") return { ...entity.target, span };
    throw mistyped(`'${textAt(span)}' is not a variable, and cannot be given a value`, span);
  }
}
