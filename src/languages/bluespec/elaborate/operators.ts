/** Operators, on bits and on the integers and strings of elaboration. */
import { ashr, equals, negate, resize, sdiv, slt, srem } from "../../../model/bits/derived.ts";
import {
  and,
  arithmetic,
  eq,
  FALSE,
  literal,
  not,
  or,
  shift,
  slice,
  type Term,
  TRUE,
  ult,
  xor,
} from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import { fail, LIMITS } from "../problem.ts";
import { across } from "./choose.ts";
import { conditionOf, convert, lifted, plain, read, settled, staticNumber } from "./convert.ts";
import { joined } from "./display.ts";
import { allOf, keeping } from "./guards.ts";
import { INTEGER, isNumber, membersOf, sized, type Type } from "./types.ts";
import { hasTag, payloadOf } from "./unions.ts";
import { bits, bool, integer, mismatch, type Of, open, typeOf, type Value } from "./values.ts";

const COMPARISONS = new Set(["==", "!=", "<", "<=", ">", ">="]);
const truth = (holds: boolean): Term => (holds ? TRUE : FALSE);

export function numberIn(value: Value, span: Span): Of<"bits"> {
  const known = plain(value);
  const typed = typeOf(known) === INTEGER ? convert(known, sized("Int", 32), span) : known;
  return typed.kind === "bits" && isNumber(typed.type) ? typed : mismatch("Bit, UInt or Int", known, span);
}

export function unary(operator: string, given: Value, span: Span): Value {
  if (operator === "!") return bool(not(conditionOf(given, span)));
  const operand = read(given);
  if (operator === "+") return operand;
  if (operator === "-" || operator === "~") {
    if (operand.kind === "open") return lifted(operand, (known) => unary(operator, known, span));
    return across(operand, span, (known) => {
      if (known.kind === "integer") return integer(operator === "-" ? -known.value : ~known.value);
      const { type, term } = numberIn(known, span);
      return bits(type, operator === "-" ? negate(term) : not(term));
    });
  }
  const { type, term } = numberIn(operand, span);
  const each = Array.from({ length: term.width }, (_, bit) => slice(term, bit, 1));
  const reduced = operator.includes("&")
    ? equals(not(term), 0)
    : operator.includes("|")
      ? not(equals(term, 0))
      : each.reduce(xor, FALSE);
  return bits(sized(type.name as "Bit", 1), keeping([term], operator.includes("~") ? not(reduced) : reduced));
}

/** The right side is not looked at if elaboration knows that the left decides. */
export function logical(operator: "&&" | "||", first: Term, right: () => Term): Value {
  if (first === truth(operator === "||")) return bool(first);
  const second = right();
  return bool(keeping([first, second], (operator === "&&" ? and : or)(first, second)));
}

export function binary(operator: string, first: Value, second: Value, span: Span): Value {
  const [a, b] = [read(first), read(second)];
  const again = (x: Value, y: Value): Value => binary(operator, x, y, span);
  if (operator === "<<" || operator === ">>" || operator === "**") {
    if (a.kind === "open") return lifted(a, (known) => again(known, b));
    return across(a, span, (x) => across(plain(b), span, (y) => scaled(operator, x, y, span)));
  }
  if (a.kind === "open" && b.kind === "open") {
    const alone = (): Value => {
      // A tag or a sized literal says more than a bare number does.
      const known = settled(a.tag && !b.tag ? b : a);
      return typeOf(known) === INTEGER || (a.tag && !b.tag) ? again(a.tag ? a : known, settled(b)) : again(known, b);
    };
    return COMPARISONS.has(operator) ? alone() : open((type) => again(a.as(type), b.as(type)), alone);
  }
  if (a.kind === "choice") return across(a, span, (x) => again(x, b));
  if (b.kind === "choice") return across(b, span, (y) => again(a, y));
  if (operator === "+" && (a.kind === "format" || b.kind === "format")) return joined([a, b], span);
  const type = typeOf(a.kind === "open" || (a.kind === "integer" && b.kind !== "open") ? b : a);
  const [x, y] = [settled(convert(a, type, span)), settled(convert(b, type, span))];
  if (x.kind === "choice" || y.kind === "choice") return again(x, y);
  if (operator === "==" || operator === "!=") return bool(xor(same(x, y, span), truth(operator === "!=")));
  if (x.kind === "string" && y.kind === "string" && operator === "+") {
    if (x.text.length + y.text.length > LIMITS.width)
      fail("too-large", `a string may have at most ${LIMITS.width} characters`, span);
    return { kind: "string", text: x.text + y.text };
  }
  if (x.kind === "integer" && y.kind === "integer") return onIntegers(operator, x.value, y.value, span);
  if (COMPARISONS.has(operator) && x.kind === "bits" && y.kind === "bits" && type.definition?.kind === "enum")
    return onBits(operator, type, x.term, y.term);
  return onBits(operator, type, numberIn(x, span).term, numberIn(y, span).term);
}

function same(a: Value, b: Value, span: Span): Term {
  const equal = (x: Value, y: Value): Term => conditionOf(binary("==", x, y, span), span);
  if (a.kind === "integer" && b.kind === "integer") return truth(a.value === b.value);
  if (a.kind === "string" && b.kind === "string") return truth(a.text === b.text);
  if (a.kind === "tagged" && b.kind === "tagged") return a.tag === b.tag ? equal(a.payload, b.payload) : FALSE;
  if (a.kind === "struct" && b.kind === "struct")
    return allOf([...a.fields].map(([name, field]) => equal(field, b.fields.get(name)!)));
  if (a.kind === "vector" && b.kind === "vector")
    return a.items.length === b.items.length
      ? allOf(a.items.map((item, index) => equal(item, b.items[index]!)))
      : FALSE;
  if (a.kind !== "bits" || b.kind !== "bits")
    return mismatch("a value that can be compared", a.kind === "bits" ? b : a, span);
  if (a.type.definition?.kind !== "union") return keeping([a.term, b.term], eq(a.term, b.term));
  // The bits that a member does not use take no part.
  const cases = [...membersOf(a.type).keys()].map((tag) => {
    const both = and(hasTag(a, tag, span), hasTag(b, tag, span));
    return both === FALSE ? both : and(both, equal(payloadOf(a, tag, span), payloadOf(b, tag, span)));
  });
  return keeping([a.term, b.term], cases.reduce(or, FALSE));
}

function onBits(operator: string, type: Type, a: Term, b: Term): Value {
  const signed = type.name === "Int" && a.width > 0;
  if (COMPARISONS.has(operator)) {
    const [x, y] = operator === "<" || operator === ">=" ? [a, b] : [b, a];
    return bool(keeping([a, b], xor((signed ? slt : ult)(x, y), truth(operator.endsWith("=")))));
  }
  const results: Record<string, () => Term> = {
    "+": () => arithmetic("add", a, b),
    "-": () => arithmetic("sub", a, b),
    "*": () => arithmetic("mul", a, b),
    "/": () => (signed ? sdiv(a, b) : arithmetic("udiv", a, b)),
    "%": () => (signed ? srem(a, b) : arithmetic("urem", a, b)),
    "&": () => and(a, b),
    "|": () => or(a, b),
    "^": () => xor(a, b),
  };
  return bits(type, keeping([a, b], results[operator]?.() ?? not(xor(a, b))));
}

function bounded(value: bigint, span: Span): Value {
  if (BigInt.asIntN(LIMITS.width + 2, value) !== value)
    fail("too-large", `an Integer may have at most ${LIMITS.width} bits`, span);
  return integer(value);
}

function onIntegers(operator: string, a: bigint, b: bigint, span: Span): Value {
  if (COMPARISONS.has(operator))
    return bool(truth(a === b ? operator.endsWith("=") : a < b === operator.startsWith("<")));
  if (operator === "/" || operator === "%") {
    if (b === 0n) fail("out-of-range", "this divides by zero", span);
    return integer(operator === "/" ? a / b : a % b);
  }
  const results: Record<string, bigint> = { "+": a + b, "-": a - b, "&": a & b, "|": a | b, "^": a ^ b };
  return bounded(operator === "*" ? a * b : (results[operator] ?? ~(a ^ b)), span);
}

/** Shifts and powers, whose right side has a type of its own. */
function scaled(operator: string, a: Value, b: Value, span: Span): Value {
  if (b.kind === "integer" || operator === "**") {
    const count = staticNumber(b, "an exponent", span);
    const growth = a.kind === "integer" && operator === "**" ? a.value.toString(2).length - 1 : 1;
    if (count < 0 || count * Math.max(1, growth) > LIMITS.width)
      fail("out-of-range", `'${operator}' cannot take ${count} here`, span);
    const by = BigInt(count);
    if (a.kind === "integer")
      return bounded(operator === "**" ? a.value ** by : operator === "<<" ? a.value << by : a.value >> by, span);
    if (operator === "**") {
      const { type, term } = numberIn(a, span);
      const factors = new Array<Term>(count).fill(term);
      const power = factors.reduce((x, y) => arithmetic("mul", x, y), resize(literal(1, 1), term.width));
      return bits(type, keeping([term], power));
    }
  }
  const [{ type, term }, amount] = [numberIn(a, span), numberIn(b, span).term];
  const isSigned = operator === ">>" && type.name === "Int";
  const moved = isSigned ? ashr(term, amount) : shift(operator === "<<" ? "shl" : "lshr", term, amount);
  return bits(type, keeping([term, amount], moved));
}
