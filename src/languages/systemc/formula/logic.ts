/**
 * First-order terms over mathematical integers, with uninterpreted functions and bounded quantifiers. Equal terms are
 * one object. Sums are kept in a normal form, and a comparison is of a sum with zero.
 */
import type { IntegerType } from "../cpp/core.ts";

export type Sort = "int" | "bool";

/** Compared by identity. */
export interface Name {
  /** Each `[]` in it takes one argument. */
  readonly text: string;
  /** An initial or a final value; something that exists; a bound variable; or where something is stored. */
  readonly role: "input" | "output" | "some" | "variable" | "address";
  readonly sort: Sort;
  /** Which values it can have. */
  readonly type?: IntegerType;
}

export type Operator =
  | ("constant" | "apply" | "sum" | "times" | "div" | "mod" | "wrap" | "&" | "|" | "^" | "<<" | ">>")
  | ("zero" | "atMostZero" | "not" | "and" | "or" | "ite" | "forall" | "exists");

export interface Term {
  readonly id: number;
  readonly operator: Operator;
  readonly sort: Sort;
  /** Of a quantifier: its variable, the least value, the first past the end, and the body. */
  readonly operands: readonly Term[];
  /** A constant; or of a sum, the constant and then a factor for each operand. */
  readonly numbers: readonly bigint[];
  readonly name?: Name;
  /** Of the result of `wrap`, and of the operators on bits. */
  readonly type?: IntegerType;
}

const known = new Map<string, Term>();
const nameIds = new WeakMap<Name, number>();
let made = 0;

export function make(operator: Operator, sort: Sort, operands: readonly Term[], more: Partial<Term> = {}): Term {
  const { numbers = [], name, type } = more;
  if (name && !nameIds.has(name)) nameIds.set(name, made++);
  const key = [
    operator,
    sort,
    operands.map(({ id }) => id),
    numbers,
    name && nameIds.get(name),
    type?.width,
    type?.signed,
  ].join(" ");
  if (!known.has(key)) known.set(key, { id: made++, operator, sort, operands, numbers, name, type });
  return known.get(key)!;
}

export const TRUE = make("constant", "bool", [], { numbers: [1n] });
export const FALSE = make("constant", "bool", [], { numbers: [0n] });
export const number = (value: bigint | number): Term => make("constant", "int", [], { numbers: [BigInt(value)] });
export const [ZERO, ONE] = [number(0), number(1)] as [Term, Term];
export const truth = (value: boolean): Term => (value ? TRUE : FALSE);
export const constantOf = (term: Term): bigint | undefined =>
  term.operator === "constant" ? term.numbers[0] : undefined;
export const apply = (name: Name, operands: readonly Term[] = []): Term => make("apply", name.sort, operands, { name });
export const variable = (text: string): Term => apply({ text, role: "variable", sort: "int" });

/** A constant, and a factor for each term that is no sum. */
export interface Linear {
  readonly constant: bigint;
  readonly factors: ReadonlyMap<Term, bigint>;
}

export function linearOf(term: Term): Linear {
  const { operator, operands, numbers } = term;
  if (operator !== "sum" && operator !== "constant") return { constant: 0n, factors: new Map([[term, 1n]]) };
  return { constant: numbers[0]!, factors: new Map(operands.map((each, at) => [each, numbers[at + 1]!])) };
}

export function sum(parts: Iterable<readonly [Term, bigint]>, start = 0n): Term {
  let constant = start;
  const factors = new Map<Term, bigint>();
  for (const [part, times] of parts) {
    const linear = linearOf(part);
    constant += times * linear.constant;
    for (const [term, factor] of linear.factors) factors.set(term, (factors.get(term) ?? 0n) + times * factor);
  }
  const terms = [...factors.keys()].filter((term) => factors.get(term) !== 0n).sort((a, b) => a.id - b.id);
  if (terms.length === 0) return number(constant);
  if (terms.length === 1 && constant === 0n && factors.get(terms[0]!) === 1n) return terms[0]!;
  return make("sum", "int", terms, { numbers: [constant, ...terms.map((term) => factors.get(term)!)] });
}

export const scaled = (a: Term, factor: bigint): Term => sum([[a, factor]]);
export const plus = (a: Term, b: Term): Term => sum([a, b].map((each) => [each, 1n]));
export const minus = (a: Term, b: Term): Term => plus(a, scaled(b, -1n));

export function times(a: Term, b: Term): Term {
  const [x, y] = [constantOf(a), constantOf(b)];
  if (x !== undefined || y !== undefined) return scaled(x === undefined ? a : b, (x ?? y)!);
  return make("times", "int", a.id < b.id ? [a, b] : [b, a]);
}

/** As in SMT-LIB: the remainder is never negative. */
export function divided(operator: "div" | "mod", a: Term, b: Term): Term {
  const [x, y] = [constantOf(a), constantOf(b)];
  if (y === 1n) return operator === "div" ? a : ZERO;
  if (x === undefined || !y) return make(operator, "int", [a, b]);
  const rest = ((x % y) + (y < 0n ? -y : y)) % y;
  return number(operator === "mod" ? rest : (x - rest) / y);
}

export function limitsOf({ width, signed }: IntegerType): [bigint, bigint] {
  const count = 1n << BigInt(width);
  return signed ? [-count / 2n, count / 2n - 1n] : [0n, count - 1n];
}

/** What is left of a number in the type. */
export function wrap(a: Term, type: IntegerType): Term {
  const value = constantOf(a);
  if (value !== undefined) return number((type.signed ? BigInt.asIntN : BigInt.asUintN)(type.width, value));
  return make("wrap", "int", [a.operator === "wrap" && a.type!.width >= type.width ? a.operands[0]! : a], { type });
}

export function bitwise(operator: "&" | "|" | "^" | "<<" | ">>", a: Term, b: Term, type: IntegerType): Term {
  const [x, y] = [constantOf(a), constantOf(b)];
  if (x === undefined || y === undefined) return make(operator, "int", [a, b], { type });
  const by = y < 0n || y > type.width ? BigInt(type.width) : y;
  return wrap(number({ "&": x & y, "|": x | y, "^": x ^ y, "<<": x << by, ">>": x >> by }[operator]), type);
}

/** A comparison of a choice between constants is a choice between its answers. */
function compared(operator: "zero" | "atMostZero", difference: Term): Term {
  const { constant, factors } = linearOf(difference);
  const [[first, factor] = []] = factors;
  if (!first) return truth(operator === "zero" ? constant === 0n : constant <= 0n);
  if (
    factors.size === 1 &&
    first.operator === "ite" &&
    first.operands.slice(1).every((a) => a.operator === "constant")
  ) {
    const [yes, no] = first.operands.slice(1).map((side) => compared(operator, sum([[side, factor!]], constant)));
    return ite(first.operands[0]!, yes!, no!);
  }
  return make(operator, "bool", [operator === "zero" && factor! < 0n ? scaled(difference, -1n) : difference]);
}

export const equal = (a: Term, b: Term): Term =>
  a.sort === "int" ? compared("zero", minus(a, b)) : a === b ? TRUE : ite(a, b, not(b));
export const atMost = (a: Term, b: Term): Term => compared("atMostZero", minus(a, b));
export const below = (a: Term, b: Term): Term => atMost(plus(a, ONE), b);
export const between = (low: Term, a: Term, end: Term): Term => and(atMost(low, a), below(a, end));

export function not(a: Term): Term {
  if (a.operator === "constant") return truth(a === FALSE);
  if (a.operator === "atMostZero") return below(ZERO, a.operands[0]!);
  return a.operator === "not" ? a.operands[0]! : make("not", "bool", [a]);
}

export const conjuncts = (a: Term): readonly Term[] => (a.operator === "and" ? a.operands : a === TRUE ? [] : [a]);

function joined(operator: "and" | "or", terms: readonly Term[]): Term {
  const [unit, zero] = operator === "and" ? [TRUE, FALSE] : [FALSE, TRUE];
  const parts = new Set(terms.flatMap((term) => (term.operator === operator ? term.operands : term)));
  parts.delete(unit);
  if (parts.has(zero) || [...terms, ...parts].some((part) => parts.has(not(part)))) return zero;
  // In `a || (!a && b)` the `!a` says nothing. One is dropped at a time, since each may be the reason for another.
  for (const part of operator === "or" ? parts : []) {
    const rest = conjuncts(part).filter((each) => !parts.has(not(each)));
    if (rest.length < conjuncts(part).length)
      return or(...[...parts].map((each) => (each === part ? and(...rest) : each)));
  }
  return parts.size > 1 ? make(operator, "bool", [...parts]) : ([...parts][0] ?? unit);
}

export const and = (...terms: readonly Term[]): Term => joined("and", terms);
export const or = (...terms: readonly Term[]): Term => joined("or", terms);
export const implies = (a: Term, b: Term): Term => or(not(a), b);

export function ite(test: Term, a: Term, b: Term): Term {
  if (test === TRUE || a === b) return a;
  if (test === FALSE) return b;
  if (test.operator === "not") return ite(test.operands[0]!, b, a);
  if (a.operator === "ite" && a.operands[0] === test) return ite(test, a.operands[1]!, b);
  if (b.operator === "ite" && b.operands[0] === test) return ite(test, a, b.operands[2]!);
  if (a === TRUE || a === FALSE) return a === TRUE ? or(test, b) : and(not(test), b);
  if (b === TRUE || b === FALSE) return b === TRUE ? implies(test, a) : and(test, a);
  return make("ite", a.sort, [test, a, b]);
}

/** Over the values from `low` up to, but not with, `end`. */
export function quantified(operator: "forall" | "exists", bound: Term, low: Term, end: Term, body: Term): Term {
  const isSome = below(low, end);
  if (isSome === FALSE) return truth(operator === "forall");
  if (!mentions(body, (each) => each === bound))
    return operator === "forall" ? implies(isSome, body) : and(isSome, body);
  return make(operator, "bool", [bound, low, end, body]);
}

export const isQuantifier = ({ operator }: Term): boolean => operator === "forall" || operator === "exists";

/** Operands first. */
export function partsOf(roots: readonly Term[]): Term[] {
  const found = new Set(roots);
  for (const term of found) for (const operand of term.operands) found.add(operand);
  return [...found].sort((a, b) => a.id - b.id);
}

export const mentions = (term: Term, test: (part: Term) => boolean): boolean => partsOf([term]).some(test);

/** Replaces applications, whose operands have been rewritten. What replaces them is left as it is. */
export function rewriter(replace: (name: Name, operands: readonly Term[]) => Term | undefined): (term: Term) => Term {
  const results = new Map<Term, Term>();
  return (root) => {
    for (const term of results.has(root) ? [] : partsOf([root])) {
      if (results.has(term)) continue;
      const operands = term.operands.map((each) => results.get(each)!);
      results.set(term, (term.name && replace(term.name, operands)) ?? remade(term, operands));
    }
    return results.get(root)!;
  };
}

/** Of variables. */
export function substitution(pairs: readonly (readonly [Term, Term])[]): (term: Term) => Term {
  const values = new Map(pairs.map(([from, to]) => [from.name, to]));
  return rewriter((name) => values.get(name));
}

export function remade(term: Term, operands: readonly Term[]): Term {
  if (operands.every((each, at) => each === term.operands[at])) return term;
  const [a, b, c, d] = operands as [Term, Term, Term, Term];
  const { operator, numbers } = term;
  switch (operator) {
    case "constant":
    case "apply":
      return apply(term.name!, operands);
    case "sum":
      return sum(
        operands.map((each, at) => [each, numbers[at + 1]!]),
        numbers[0],
      );
    case "times":
      return times(a, b);
    case "div":
    case "mod":
      return divided(operator, a, b);
    case "wrap":
      return wrap(a, term.type!);
    case "zero":
    case "atMostZero":
      return compared(operator, a);
    case "not":
      return not(a);
    case "and":
    case "or":
      return joined(operator, operands);
    case "ite":
      return ite(a, b, c);
    case "forall":
    case "exists":
      return quantified(operator, a, b, c, d);
    default:
      return bitwise(operator, a, b, term.type!);
  }
}
