/** Symbolic differentiation. At a kink the result is one of the slopes there, or their mean. */
import { type Binary, binary, number, type Quantity, quantity, type Term, type Unary, unary } from "./terms.ts";

const ZERO = number(0);
const ONE = number(1);
const plus = (left: Term, right: Term): Term => binary("+", left, right);
const minus = (left: Term, right: Term): Term => binary("-", left, right);
const times = (left: Term, right: Term): Term => binary("*", left, right);
const over = (left: Term, right: Term): Term => binary("/", left, right);
const square = (term: Term): Term => binary("^", term, number(2));
const inverseRoot = (term: Term): Term => over(ONE, unary("sqrt", term));

const SLOPES: Record<Unary, (x: Term) => Term> = {
  sin: (x) => unary("cos", x),
  cos: (x) => minus(ZERO, unary("sin", x)),
  tan: (x) => over(ONE, square(unary("cos", x))),
  asin: (x) => inverseRoot(minus(ONE, square(x))),
  acos: (x) => minus(ZERO, inverseRoot(minus(ONE, square(x)))),
  atan: (x) => over(ONE, plus(ONE, square(x))),
  sinh: (x) => unary("cosh", x),
  cosh: (x) => unary("sinh", x),
  tanh: (x) => minus(ONE, square(unary("tanh", x))),
  asinh: (x) => inverseRoot(plus(square(x), ONE)),
  acosh: (x) => inverseRoot(minus(square(x), ONE)),
  atanh: (x) => over(ONE, minus(ONE, square(x))),
  exp: (x) => unary("exp", x),
  ln: (x) => over(ONE, x),
  sqrt: (x) => over(number(0.5), unary("sqrt", x)),
  cbrt: (x) => over(number(1 / 3), square(unary("cbrt", x))),
  abs: (x) => unary("sign", x),
  sign: () => ZERO,
  floor: () => ZERO,
};

export function byTime(term: Term): Term {
  return differentiate(term, (of) => (of.kind === "time" ? ONE : quantity(of.derivative)));
}

export function partial(term: Term, by: Quantity): Term {
  return differentiate(term, (of) => (of === by ? ONE : ZERO));
}

function differentiate(term: Term, rateOf: (quantity: Quantity) => Term): Term {
  if (term.kind === "quantity") return rateOf(term.quantity);
  if (!("args" in term)) return ZERO;
  const rates = term.args.map((arg) => differentiate(arg, rateOf));
  if (term.kind === "opaque") return rates.map((rate, index) => times(quotient(term, index), rate)).reduce(plus, ZERO);
  if (term.args.length === 1) return times(SLOPES[term.kind as Unary](term.args[0]), rates[0]!);
  return ofBinary(term.kind as Binary, term.args[0], term.args[1], rates[0]!, rates[1]!);
}

function ofBinary(kind: Binary, u: Term, v: Term, du: Term, dv: Term): Term {
  switch (kind) {
    case "+":
    case "-":
      return binary(kind, du, dv);
    case "*":
      return plus(times(du, v), times(u, dv));
    case "/":
      return minus(over(du, v), over(times(u, dv), square(v)));
    case "^": {
      const byBase = times(times(v, binary("^", u, minus(v, ONE))), du);
      return plus(byBase, times(times(binary("^", u, v), unary("ln", u)), dv));
    }
    case "min":
    case "max": {
      const spread = times(unary("sign", minus(u, v)), minus(du, dv));
      return over(binary(kind === "max" ? "+" : "-", plus(du, dv), spread), number(2));
    }
  }
}

/** A central difference quotient, for want of a formula. */
function quotient(term: Term & { kind: "opaque" }, index: number): Term {
  const at = (args: number[]): number => {
    const x = args[index]!;
    const step = 1e-5 * Math.max(Math.abs(x), 1);
    return (term.at(args.with(index, x + step)) - term.at(args.with(index, x - step))) / (2 * step);
  };
  return { kind: "opaque", key: `${term.key}/${index}`, args: term.args, at };
}
