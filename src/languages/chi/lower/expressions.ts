/** Evaluates Chi's expressions to terms. */
import type { Span } from "../../../source/span.ts";
import type { Expression, Func, Target, Type, Variable } from "../program.ts";
import { Refusal } from "../refusal.ts";
import { join, partOf, REAL, widthOf } from "../types.ts";
import { Arithmetic, type Traps } from "./arithmetic.ts";
import { type Data, type Datum, fieldsOf, type List, type Order } from "./data.ts";
import { called } from "./functions.ts";
import type { Layout } from "./layout.ts";
import type { Term, Terms } from "./terms.ts";

/** What an evaluation needs from whoever asks for it. */
export interface Surroundings extends Traps {
  read(variable: Variable): Datum;
  write(variable: Variable, datum: Datum): void;
  /** The value of what is not a function of the variables: the time, a sample, or a status. */
  special(expression: Expression): Datum;
  /** Is told the two sides of each comparison of reals. May give a term to compare with zero in their place. */
  compared?(expression: Expression, left: Term, right: Term): Term | undefined;
  /** How many calls of functions are open. */
  readonly depth: number;
}

type Of<Kind extends Expression["kind"]> = Expression & { kind: Kind };

export function unverifiable(what: string, span: Span): Refusal {
  return new Refusal("not-verifiable", `${what}, so this model cannot be verified`, span, "'weft simulate' can run it");
}

export class Evaluator implements Traps {
  readonly terms: Terms;
  readonly data: Data;
  readonly numbers: Arithmetic;
  /** Whether the part that is being evaluated is reached. */
  private path: Term;

  constructor(
    readonly layout: Layout,
    readonly outside: Surroundings,
  ) {
    [this.terms, this.data, this.path] = [layout.terms, layout.data, layout.terms.one];
    this.numbers = new Arithmetic(layout, this);
  }

  fail(condition: Term, message: string): void {
    this.outside.fail(this.terms.and(this.path, condition), message);
  }

  cut(condition: Term, reason: string): void {
    this.outside.cut(this.terms.and(this.path, condition), reason);
  }

  get reached(): Term {
    return this.path;
  }

  under<Result>(condition: Term, evaluate: () => Result): Result {
    const { path } = this;
    this.path = this.terms.and(path, condition);
    const result = evaluate();
    this.path = path;
    return result;
  }

  term(expression: Expression): Term {
    return this.data.term(this.value(expression));
  }

  as(expression: Expression, type: Type): Datum {
    return this.numbers.widened(this.value(expression), expression.type, type);
  }

  value(expression: Expression): Datum {
    const { terms, data } = this;
    const { type, span } = expression;
    switch (expression.kind) {
      case "constant":
        return this.layout.datumOf(expression.value, type, span);
      case "variable":
        return this.outside.read(expression.variable);
      case "not":
        return terms.not(this.term(expression.operand));
      case "negate":
        return terms.minus(0, this.term(expression.operand));
      case "natural":
        return this.numbers.natural(this.as(expression.operand, type), type);
      case "binary":
        return this.binary(expression);
      case "builtin":
        return this.builtin(expression);
      case "call": {
        const { func, values } = expression;
        const given = values.map((value, at) => this.as(value, func.variables[at]!.type));
        return called(func, given, this);
      }
      case "collection": {
        const parts = expression.elements.map((element, at) => this.as(element, partOf(type, at)));
        if (type.kind === "set") return data.union(data.listOf([]), data.listOf(parts));
        return type.kind === "list" ? data.listOf(parts) : { fields: parts };
      }
      case "element": {
        const [whole, index] = [this.value(expression.of), this.term(expression.index)];
        return data.at(this.partsAt(whole, expression.of.type, index), index);
      }
      case "derivative":
        throw unverifiable("this derivative is not given a constant rate by an equation", span);
      case "distribution":
        throw unverifiable("this distribution is not the initial value of a variable that keeps it", span);
      default:
        return this.outside.special(expression);
    }
  }

  /** The parts of a list, vector or tuple, among which the index must be. */
  private partsAt(whole: Datum, type: Type, index: Term): readonly Datum[] {
    const { terms, data } = this;
    const isList = type.kind === "list";
    const length = isList ? data.list(whole).length : terms.constant(widthOf(type));
    this.fail(
      terms.or(terms.less(index, 0), terms.not(terms.less(index, length))),
      `an index is outside its ${type.kind}`,
    );
    return isList ? data.list(whole).items : Array.from({ length: length.low }, (_, at) => fieldsOf(whole)[at]);
  }

  /** Chi's assignment: all is evaluated before anything changes. */
  assign(targets: readonly Target[], values: readonly Expression[]): void {
    const { outside, numbers } = this;
    const paths = targets.map(({ path }) => path.map((index) => this.term(index)));
    const whole = values.length === targets.length ? undefined : values.map((value) => this.value(value))[0];
    const data = targets.map(({ type }, at) =>
      values.length === targets.length
        ? this.as(values[at]!, type)
        : numbers.widened(fieldsOf(whole)[at], partOf(values[0]!.type, at), type),
    );
    for (const [at, { variable }] of targets.entries())
      outside.write(variable, this.replaced(outside.read(variable), variable.type, paths[at]!, data[at]));
  }

  private replaced(whole: Datum, type: Type, [index, ...rest]: readonly Term[], datum: Datum): Datum {
    if (!index) return datum;
    const parts = this.partsAt(whole, type, index).map((part, at) => {
      const isHit = this.terms.equal(index, at);
      if (isHit === this.terms.zero) return part;
      return this.data.choice(
        isHit,
        this.under(isHit, () => this.replaced(part, partOf(type, at), rest, datum)),
        part,
      );
    });
    return type.kind === "list" ? { length: this.data.list(whole).length, items: parts } : { fields: parts };
  }

  private binary(expression: Of<"binary">): Datum {
    const { terms, data } = this;
    const { operator, left, right } = expression;
    if (operator === "and" || operator === "or" || operator === "=>") {
      const first = this.term(left);
      const goesOn = operator === "or" ? terms.not(first) : first;
      const second = this.under(goesOn, () => this.term(right));
      return operator === "and" ? terms.and(first, second) : terms.or(terms.not(goesOn), second);
    }
    if (operator === "in") {
      const element = join(left.type, partOf(right.type, 0))!;
      const item = this.as(left, element);
      return data.includes(data.list(this.as(right, { kind: "list", element })), item);
    }
    if (["*", "/", "^"].includes(operator)) return this.multiplied(expression);
    const type = join(left.type, right.type)!;
    const [one, other] = [this.as(left, type), this.as(right, type)];
    if (type.kind === "string" && operator === "++") throw unverifiable("strings are joined here", expression.span);
    const isCompared = type.kind === "real" && expression.type.kind === "bool";
    const instead = isCompared ? this.outside.compared?.(expression, data.term(one), data.term(other)) : undefined;
    return instead ? this.applied(operator, instead, this.terms.zero) : this.applied(operator, one, other);
  }

  private applied(operator: string, one: Datum, other: Datum): Datum {
    const { terms, data, numbers } = this;
    switch (operator) {
      case "=":
        return data.equal(one, other);
      case "/=":
        return terms.not(data.equal(one, other));
      case "<":
        return data.less(one, other);
      case ">":
        return data.less(other, one);
      case "<=":
        return terms.not(data.less(other, one));
      case ">=":
        return terms.not(data.less(one, other));
      case "+":
      case "-":
        return numbers.sum(operator, data.term(one), data.term(other));
      case "min":
      case "max":
        return terms.make(operator, data.term(one), data.term(other));
      case "div":
      case "mod":
        return numbers.divided(data.term(one), data.term(other))[operator === "div" ? 0 : 1];
      default:
        return this.appliedToLists(operator, data.list(one), data.list(other));
    }
  }

  private appliedToLists(operator: string, one: List, other: List): Datum {
    const { data } = this;
    if (operator === "++") return data.concatenation(one, other);
    if (operator === "\\/") return data.union(one, other);
    const rest = data.difference(one, other);
    return operator === "--"
      ? rest
      : operator === "sub"
        ? this.terms.equal(rest.length, 0)
        : data.difference(one, rest);
  }

  private multiplied({ operator, left, right, type, span }: Of<"binary">): Term {
    const { layout, numbers, terms } = this;
    const [one, other] = [this.term(left), this.term(right)];
    const [ours, theirs, unit] = [layout.unitOf(left.type), layout.unitOf(right.type), layout.unitOf(type)];
    if (operator === "*") return numbers.ratio([one, other, unit], [ours, theirs]);
    if (operator === "/") return numbers.ratio([one, theirs, unit], [other, ours]);
    if (right.type.kind !== "nat") throw unverifiable("this power need not be a fraction", span);
    // Past this exponent, only the powers of -1, 0 and 1 could still be held.
    const most = Math.min(other.high, 32);
    this.cut(terms.or(terms.less(most, other), terms.less(other, 0)), "an exponent is not from 0 to 32");
    let power = terms.constant(unit);
    for (let count = 0; count < most; count++) {
      const goesOn = terms.less(count, other);
      power = terms.choice(
        goesOn,
        this.under(goesOn, () => numbers.ratio([power, one], [ours])),
        power,
      );
    }
    return power;
  }

  private builtin({ name, values, order, type, span }: Of<"builtin">): Datum {
    const { terms, data } = this;
    const [first, second] = values as [Expression, Expression];
    if (first.type.kind === "string") throw unverifiable("the length of a string is taken here", span);
    if (first.type.kind !== "list" && first.type.kind !== "set") return this.numeric(name, first, span);
    const list = data.list(name === "insert" ? this.as(first, type) : this.value(first));
    if (["hd", "tl", "hr", "tr", "pick"].includes(name))
      this.fail(terms.not(data.holds(list, 0)), `${name} of an empty ${first.type.kind}`);
    switch (name) {
      case "len":
        return list.length;
      case "tl":
        return data.drop(list, terms.one);
      case "hr":
        return data.at(list.items, terms.minus(list.length, 1));
      case "tr":
        return data.take(list, terms.minus(list.length, 1));
      case "take":
      case "drop": {
        const count = this.term(second);
        this.fail(terms.less(count, 0), `${name} of a negative number of elements`);
        return data[name](list, count);
      }
      case "insert":
        return this.inserted(list, this.as(second, partOf(type, 0)), partOf(type, 0), order);
      case "sort":
        return data.fold(list, data.listOf([]), (sorted, item, isThere) =>
          this.under(isThere, () => this.inserted(sorted, item, partOf(type, 0), order)),
        );
      default:
        return list.items[0];
    }
  }

  private inserted(list: List, item: Datum, element: Type, order?: Func): List {
    const { data } = this;
    let at = 0;
    const precedes: Order = (...pair) => {
      const given = pair.map((each, side) => this.numbers.widened(each, element, order!.variables[side]!.type));
      return data.term(this.under(data.holds(list, at++), () => called(order!, given, this)));
    };
    return data.inserted(list, item, order ? precedes : data.less);
  }

  private numeric(name: string, operand: Expression, span: Span): Term {
    const { terms, numbers } = this;
    const [value, unit] = [this.term(operand), this.layout.unitOf(operand.type)];
    const floor = (term: Term, by = unit): Term => numbers.divided(term, terms.constant(by))[0];
    if (name === "abs") return numbers.absolute(value);
    if (name === "sign") return terms.minus(terms.less(0, value), terms.less(value, 0));
    if (name === "floor") return floor(value);
    if (name === "ceil") return terms.minus(0, floor(terms.minus(0, value)));
    if (name === "round") return floor(numbers.sum("+", value, terms.constant(Math.floor(unit / 2))));
    throw unverifiable(`'${name}' gives reals that are no fractions`, span);
  }

  real(expression: Expression): Term {
    return this.data.term(this.as(expression, REAL));
  }
}
