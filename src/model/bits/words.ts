/**
 * Rewrites terms of any width into terms of at most 32 bits, by the schoolbook methods (Knuth, The Art of Computer
 * Programming, 4.3.1). Inputs must already be that narrow: a wide value is a concatenation of them.
 */
import { equals, resize } from "./derived.ts";
import {
  all,
  and,
  arithmetic,
  concat,
  eq,
  FALSE,
  ite,
  literal,
  not,
  or,
  remake,
  shift,
  slice,
  type Term,
  TRUE,
  ult,
} from "./terms.ts";
import { folder } from "./walk.ts";

export const WORD = 32;

/** The result is equal to the given term. All that is wider than a word in it is, at most, a concatenation at its top. */
export function narrower(): (term: Term) => Term {
  return folder<Term>((term, operands) => {
    const isWide = term.width > WORD || operands.some((operand) => operand.width > WORD);
    const [a, b, c] = operands as [Term, Term, Term];
    switch (term.operator) {
      case "udiv":
      case "urem":
        // A Model divides signed words.
        return term.width >= WORD ? divide(a, b)[term.operator] : remake(term, operands);
      case "constant":
      case "input":
      case "slice":
      case "concat":
        return remake(term, operands);
      default:
        if (!isWide) return remake(term, operands);
    }
    switch (term.operator) {
      case "eq":
        return all(zip(a, b, eq));
      case "ult":
        return below(a, b);
      case "add":
        return sum(a, b, FALSE);
      case "sub":
        return difference(a, b);
      case "mul":
        return product(a, b);
      case "ite":
        return choice(a, b, c);
      case "shl":
      case "lshr":
        return shifted(term.operator, a, b);
      case "not":
        return join(split(a).map(not));
      default:
        return join(zip(a, b, (x, y) => remake({ ...term, width: x.width }, [x, y])));
    }
  });
}

/** Least significant first. */
export function split(a: Term, size = WORD): Term[] {
  const count = Math.ceil(a.width / size);
  return Array.from({ length: count }, (_, index) => slice(a, index * size, Math.min(size, a.width - index * size)));
}

const join = (words: readonly Term[]): Term => concat(words.toReversed());
const choice = (condition: Term, a: Term, b: Term): Term => join(zip(a, b, (x, y) => ite(condition, x, y)));
const difference = (a: Term, b: Term): Term => sum(a, join(split(b).map(not)), TRUE);

function zip(a: Term, b: Term, combine: (x: Term, y: Term) => Term): Term[] {
  const others = split(b);
  return split(a).map((word, index) => combine(word, others[index]!));
}

function below(a: Term, b: Term): Term {
  const equal = zip(a, b, eq);
  return zip(a, b, ult).reduce((lower, less, index) => or(less, and(equal[index]!, lower)), FALSE);
}

function sum(a: Term, b: Term, carryIn: Term): Term {
  let carry = carryIn;
  return join(
    zip(a, b, (x, y) => {
      const word = arithmetic("add", arithmetic("add", x, y), resize(carry, x.width));
      carry = ite(carry, not(ult(x, word)), ult(word, x));
      return word;
    }),
  );
}

/** In digits of half a word, so that a product of two, with two more added, fits a word. */
function product(a: Term, b: Term): Term {
  const half = WORD / 2;
  const [xs, ys] = [a, b].map((term) => split(term, half).map((digit) => resize(digit, WORD))) as [Term[], Term[]];
  const digits = xs.map(() => literal(WORD, 0));
  for (const [i, x] of xs.entries()) {
    let carry = literal(WORD, 0);
    for (let j = 0; i + j < digits.length; j++) {
      const total = arithmetic("add", arithmetic("add", arithmetic("mul", x, ys[j]!), digits[i + j]!), carry);
      digits[i + j] = resize(slice(total, 0, half), WORD);
      carry = resize(slice(total, half, half), WORD);
    }
  }
  return resize(join(digits.map((digit) => slice(digit, 0, half))), a.width);
}

type Division = { readonly udiv: Term; readonly urem: Term };

/** The most bits that a Model divides without a sign. */
const SHORT = WORD - 1;

function divide(a: Term, b: Term): Division {
  const length = b.operator === "constant" && b.value > 0n ? b.value.toString(2).length : WORD;
  if (length < SHORT - 2) return divideByDigits(a, slice(b, 0, SHORT), length);
  return a.width === WORD ? divideWord(a, b) : divideByBits(a, b);
}

/** Half of it can be divided, and the quotient is then at most one short (Warren, Hacker's Delight, 9-3). */
function divideWord(a: Term, b: Term): Division {
  const half = arithmetic("udiv", slice(a, 1, SHORT), slice(b, 0, SHORT));
  const upper = ite(slice(b, SHORT, 1), literal(SHORT, 0), half);
  const rest = arithmetic("sub", a, arithmetic("mul", concat([upper, FALSE]), b));
  const fits = not(ult(rest, b));
  return { udiv: concat([upper, fits]), urem: ite(fits, arithmetic("sub", rest, b), rest) };
}

/** For a divisor of `length` bits that is not zero. */
function divideByDigits(a: Term, divisor: Term, length: number): Division {
  const quotient: Term[] = [];
  let rest = literal(0, 0);
  for (let top = a.width; top > 0; ) {
    const size = Math.min(top, SHORT - rest.width);
    top -= size;
    const part = resize(concat([rest, slice(a, top, size)]), SHORT);
    quotient.push(slice(arithmetic("udiv", part, divisor), 0, size));
    rest = slice(arithmetic("urem", part, divisor), 0, length);
  }
  return { udiv: concat(quotient), urem: resize(rest, a.width) };
}

function divideByBits(a: Term, b: Term): Division {
  const quotient: Term[] = [];
  let rest = literal(0, 0);
  for (let bit = a.width - 1; bit >= 0; bit--) {
    rest = concat([rest, slice(a, bit, 1)]);
    const low = slice(b, 0, rest.width);
    const isShort = all(split(slice(b, rest.width, bit)).map((word) => equals(word, 0)));
    const fits = and(isShort, not(below(rest, low)));
    rest = choice(fits, difference(rest, low), rest);
    quotient.push(fits);
  }
  return { udiv: concat(quotient), urem: rest };
}

function shifted(operator: "shl" | "lshr", a: Term, amount: Term): Term {
  const bits = Math.min(amount.width, 32 - Math.clz32(a.width));
  let result = a;
  for (let bit = 0; bit < bits; bit++)
    result = choice(slice(amount, bit, 1), shift(operator, result, literal(WORD, 2 ** bit)), result);
  const isNear = all(split(slice(amount, bits, amount.width - bits)).map((word) => equals(word, 0)));
  return choice(isNear, result, literal(a.width, 0));
}
