/** Exact arithmetic. A result that a search cannot hold cuts the run; it is never rounded. */
import { gcd } from "../../../model/arithmetic.ts";
import type { Type } from "../program.ts";
import { contains, isNumeric, partOf, widthOf } from "../types.ts";
import { type Datum, fieldsOf } from "./data.ts";
import type { Layout } from "./layout.ts";
import { MAX_NUMBER } from "./measures.ts";
import { isConstant, type Term, type Terms } from "./terms.ts";

/** Where the conditions go under which an evaluation has no result. */
export interface Traps {
  /** A run-time error. */
  fail(condition: Term, message: string): void;
  /** A bound of the search. */
  cut(condition: Term, reason: string): void;
}

const TOO_LARGE = "a number outgrows what a search can hold";

export class Arithmetic {
  private readonly terms: Terms;

  constructor(
    private readonly layout: Layout,
    private readonly traps: Traps,
  ) {
    this.terms = layout.terms;
  }

  absolute(term: Term): Term {
    return this.terms.make("max", this.terms.make("max", term, this.terms.minus(0, term)), this.terms.zero);
  }

  sum(operator: "+" | "-", left: Term, right: Term): Term {
    const { terms } = this;
    const sum = terms.make(operator, left, right);
    this.traps.cut(terms.or(terms.less(MAX_NUMBER, sum), terms.less(sum, -MAX_NUMBER)), TOO_LARGE);
    return terms.clamp(sum, -MAX_NUMBER, MAX_NUMBER);
  }

  product(left: Term, right: Term): Term {
    const { terms } = this;
    const reach = ({ low, high }: Term): number => Math.max(-low, high);
    if (reach(left) * reach(right) <= MAX_NUMBER) return terms.make("*", left, right);
    const room = terms.make("/", terms.constant(MAX_NUMBER), terms.make("max", this.absolute(right), terms.one));
    this.traps.cut(terms.less(room, this.absolute(left)), TOO_LARGE);
    return terms.clamp(terms.make("*", left, right), left.low >= 0 && right.low >= 0 ? 0 : -MAX_NUMBER, MAX_NUMBER);
  }

  private divisor(term: Term): Term {
    const { terms } = this;
    const isZero = terms.equal(term, 0);
    this.traps.fail(isZero, "division by zero");
    return term.low >= 0 ? terms.make("max", term, terms.one) : terms.choice(isZero, terms.one, term);
  }

  /** The quotient that is rounded down, and what is left. */
  divided(dividend: Term, by: Term): [Term, Term] {
    const { terms } = this;
    const divisor = this.divisor(by);
    const [quotient, rest] = [terms.make("/", dividend, divisor), terms.make("%", dividend, divisor)];
    const isOff = terms.choice(terms.less(divisor, 0), terms.less(0, rest), terms.less(rest, 0));
    const remainder = terms.choice(isOff, terms.plus(rest, divisor), rest);
    const reach = Math.max(-divisor.low, divisor.high);
    return [terms.minus(quotient, isOff), terms.clamp(remainder, divisor.low > 0 ? 0 : -reach, reach)];
  }

  /** The product of those above over that of those below, which must come out even. */
  ratio(above: readonly (Term | number)[], below: readonly (Term | number)[]): Term {
    const { terms } = this;
    const split = (factors: readonly (Term | number)[]): [number, Term[]] => [
      factors.reduce<number>(
        (all, each) => all * (typeof each === "number" ? each : isConstant(each) ? each.low : 1),
        1,
      ),
      factors.filter((each): each is Term => typeof each !== "number" && !isConstant(each)),
    ];
    const [[top, upper], [bottom, lower]] = [split(above), split(below)];
    const common = gcd(top, bottom) || 1;
    const all = (constant: number, factors: readonly Term[]): Term => {
      this.traps.cut(terms.constant(Number(Math.abs(constant) > MAX_NUMBER)), TOO_LARGE);
      const start = terms.constant(Math.abs(constant) > MAX_NUMBER ? 1 : constant);
      return factors.reduce((product, factor) => this.product(factor, product), start);
    };
    const [dividend, divisor] = [all(top / common, upper), this.divisor(all(bottom / common, lower))];
    const step = this.layout.measures.scale === 1 ? "whole" : `a multiple of 1/${this.layout.measures.scale}`;
    this.traps.cut(
      terms.not(terms.equal(terms.make("%", dividend, divisor), 0)),
      `a quotient or a product is not ${step}, as all reals of this search must be`,
    );
    return terms.make("/", dividend, divisor);
  }

  widened(datum: Datum, from: Type, to: Type): Datum {
    const { layout } = this;
    if (!datum || from === to || layout.measures.scale === 1 || !contains(to, "real")) return datum;
    if (isNumeric(from)) return from.kind === to.kind ? datum : this.ratio([datum as Term, layout.unitOf(to)], []);
    const part = (each: Datum, at: number): Datum => this.widened(each, partOf(from, at), partOf(to, at));
    if ("items" in datum) return { length: datum.length, items: datum.items.map(part) };
    return "fields" in datum ? { fields: datum.fields.map(part) } : datum;
  }

  /** Fails if a part that the type calls `nat` is negative. */
  natural(datum: Datum, type: Type): Datum {
    const { terms } = this;
    if (!datum || !contains(type, "nat")) return datum;
    const part = (each: Datum, at: number): Datum => this.natural(each, partOf(type, at));
    if ("items" in datum) return { length: datum.length, items: datum.items.map(part) };
    if (widthOf(type) > 0) return { fields: fieldsOf(datum).map(part) };
    this.traps.fail(terms.less(datum as Term, 0), "a nat cannot be negative");
    return datum;
  }
}
