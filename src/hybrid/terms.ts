/** Real-valued terms over quantities that change while time passes. */

/** Time, a variable, or a derivative of one. Solvers write `value` in place, and start from what they find there. */
export class Quantity {
  value = 0;
  /** Its usual size, which scales absolute tolerances. Derivatives use that of their variable. */
  magnitude = 1;
  /** Whether `value` is more than a guess, so that it must not jump when equations become active. */
  settled = false;
  readonly variable: Quantity;
  readonly order: number;
  private next?: Quantity;

  constructor(
    readonly name: string,
    /** A continuous variable keeps its value while no equation determines it. An algebraic one needs an equation. */
    readonly kind: "time" | "continuous" | "algebraic",
    integral?: Quantity,
  ) {
    this.variable = integral?.variable ?? this;
    this.order = integral ? integral.order + 1 : 0;
  }

  get derivative(): Quantity {
    this.next ??= new Quantity(`${this.name}'`, this.kind, this);
    return this.next;
  }

  /** The derivative of this order; itself for 0. */
  derived(order: number): Quantity {
    return order === 0 ? this : this.derivative.derived(order - 1);
  }

  /** Makes it stand still. */
  rest(): void {
    for (let derivative = this.next; derivative; derivative = derivative.next) derivative.value = 0;
  }
}

export const UNARY = {
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  asinh: Math.asinh,
  acosh: Math.acosh,
  atanh: Math.atanh,
  exp: Math.exp,
  ln: Math.log,
  sqrt: Math.sqrt,
  cbrt: Math.cbrt,
  abs: Math.abs,
  sign: Math.sign,
  floor: Math.floor,
};

export type Unary = keyof typeof UNARY;
export type Binary = "+" | "-" | "*" | "/" | "^" | "min" | "max";

export type Term =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "quantity"; readonly quantity: Quantity }
  /** Constant while time passes. Inputs with one key are equal. */
  | { readonly kind: "input"; readonly key: string; read(): number }
  | { readonly kind: Unary; readonly args: readonly [Term] }
  | { readonly kind: Binary; readonly args: readonly [Term, Term] }
  /** A function known only by its values. */
  | { readonly kind: "opaque"; readonly key: string; readonly args: readonly Term[]; at(args: number[]): number };

export interface Equation {
  readonly left: Term;
  readonly right: Term;
}

export const number = (value: number): Term => ({ kind: "number", value });
export const quantity = (of: Quantity): Term => ({ kind: "quantity", quantity: of });
export const unary = (kind: Unary, arg: Term): Term => ({ kind, args: [arg] });

const is = (term: Term, value: number): boolean => term.kind === "number" && term.value === value;

/** Drops the zeros and ones that differentiation leaves, so that a term mentions only what it depends on. */
export function binary(kind: Binary, left: Term, right: Term): Term {
  if ((kind === "*" || kind === "/") && is(left, 0)) return left;
  if (kind === "*" && is(right, 0)) return right;
  if ((kind === "+" && is(left, 0)) || (kind === "*" && is(left, 1))) return right;
  if ((kind === "+" || kind === "-") && is(right, 0)) return left;
  if ((kind === "*" || kind === "/" || kind === "^") && is(right, 1)) return left;
  const term: Term = { kind, args: [left, right] };
  return left.kind === "number" && right.kind === "number" ? number(compile(term)()) : term;
}

export const residualOf = ({ left, right }: Equation): Term => binary("-", left, right);

function* subterms(term: Term, seen = new Set<Term>()): Generator<Term> {
  if (seen.has(term)) return;
  seen.add(term);
  yield term;
  if ("args" in term) for (const arg of term.args) yield* subterms(arg, seen);
}

export function quantitiesOf(...terms: Term[]): Quantity[] {
  const parts = terms.flatMap((term) => [...subterms(term)]);
  return [...new Set(parts.flatMap((part) => (part.kind === "quantity" ? [part.quantity] : [])))];
}

export const unknownsOf = ({ left, right }: Equation): Quantity[] =>
  quantitiesOf(left, right).filter(({ kind }) => kind !== "time");

export function areEqual(one: Term, other: Term): boolean {
  if (one.kind !== other.kind) return false;
  if (one.kind === "number") return is(other, one.value);
  if (one.kind === "quantity") return one.quantity === (other as typeof one).quantity;
  if ("key" in one && one.key !== (other as typeof one).key) return false;
  return !("args" in one) || one.args.every((arg, index) => areEqual(arg, (other as typeof one).args[index]!));
}

export function compile(term: Term): () => number {
  switch (term.kind) {
    case "number": {
      const { value } = term;
      return () => value;
    }
    case "quantity": {
      const cell = term.quantity;
      return () => cell.value;
    }
    case "input":
      return term.read;
    case "opaque": {
      const args = term.args.map(compile);
      return () => term.at(args.map((arg) => arg()));
    }
  }
  const first = compile(term.args[0]);
  if (term.args.length === 2) return combine(term.kind as Binary, first, compile(term.args[1]));
  const apply = term.kind === "sqrt" ? (x: number) => power(x, 0.5) : UNARY[term.kind as Unary];
  return () => apply(first());
}

/** A tank that runs empty overshoots by the solver's error. The root of that must lead back, and not be undefined. */
function power(base: number, exponent: number): number {
  return base < 0 && base > -1e-8 && !Number.isInteger(exponent) ? -((-base) ** exponent) : base ** exponent;
}

function combine(kind: Binary, left: () => number, right: () => number): () => number {
  switch (kind) {
    case "+":
      return () => left() + right();
    case "-":
      return () => left() - right();
    case "*":
      return () => left() * right();
    case "/":
      return () => left() / right();
    case "^":
      return () => power(left(), right());
    case "min":
      return () => Math.min(left(), right());
    case "max":
      return () => Math.max(left(), right());
  }
}
