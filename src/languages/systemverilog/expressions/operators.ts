/** The widths and signs of operators (IEEE 1800 Table 11-21, §11.8). */
import { FALSE, not, or, type Term, TRUE } from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import { fail, unsupported } from "../problem.ts";
import type { Expression, ExpressionOf, Member } from "../syntax.ts";
import * as bits from "../values/bits.ts";
import { type Bits, bitAnd, bitOr, bitXor, invert, known, truth } from "../values/bits.ts";
import { LOGIC, leafOf, type Type, vector } from "../values/types.ts";
import { analyse, analyseIntegral } from "./analyse.ts";
import { numberIn } from "./constants.ts";
import { narrowedRandom } from "./random.ts";
import {
  bitsOf,
  constant,
  haveEffects,
  integral,
  missingAt,
  type Operand,
  realOperand,
  type Site,
  selfDetermined,
} from "./site.ts";

const reduceAnd = (a: Bits): Bits => invert(truth(invert(a)));
const REDUCTIONS: Record<string, (a: Bits) => Bits> = { "&": reduceAnd, "|": truth, "^": bits.parity };

const ARITHMETIC: Record<string, (a: Bits, b: Bits) => Bits> = {
  "+": (a, b) => bits.arithmetic("add", a, b),
  "-": (a, b) => bits.arithmetic("sub", a, b),
  "*": (a, b) => bits.arithmetic("mul", a, b),
  "&": bitAnd,
  "|": bitOr,
  "^": bitXor,
  "~^": (a, b) => invert(bitXor(a, b)),
  "^~": (a, b) => invert(bitXor(a, b)),
};

const COMPARISONS: Record<string, (a: Bits, b: Bits, signed: boolean) => Bits> = {
  "==": (a, b) => bits.equal(a, b),
  "!=": (a, b) => invert(bits.equal(a, b)),
  "===": (a, b) => known(bits.identical(a, b)),
  "!==": (a, b) => known(not(bits.identical(a, b))),
  "==?": (a, b) => bits.equal(a, b, b.unknown),
  "!=?": (a, b) => invert(bits.equal(a, b, b.unknown)),
  "<": bits.less,
  ">": (a, b, signed) => bits.less(b, a, signed),
  "<=": (a, b, signed) => invert(bits.less(b, a, signed)),
  ">=": (a, b, signed) => invert(bits.less(a, b, signed)),
};

const LOGICAL: Record<string, (a: Bits, b: Bits) => Bits> = {
  "&&": bitAnd,
  "||": bitOr,
  "->": (a, b) => bitOr(invert(a), b),
  "<->": (a, b) => invert(bitXor(a, b)),
};

const ON_REALS: Record<string, (a: number, b: number) => number | boolean> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "**": (a, b) => a ** b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "===": (a, b) => a === b,
  "!==": (a, b) => a !== b,
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
};

export function realOf(operand: Operand, span: Span): number {
  return numberIn(operand) ?? unsupported("real arithmetic on what is not a constant", span);
}

/** What operands that size each other have in common. */
export function commonType(operands: readonly Operand[]): Type {
  const width = operands.reduce((most, { type }) => Math.max(most, type.width), 0);
  return vector(
    width,
    operands.every(({ type }) => type.signed),
  );
}

export function unary({ operator, operand: written, span }: ExpressionOf<"unary">, site: Site): Operand {
  const operand = analyse(written, site);
  if (operand.real !== undefined && "+-".includes(operator))
    return realOperand(operator === "-" ? -operand.real : operand.real);
  const { width, signed } = integral(operand, span).type;
  if (operator === "+" || operator === "-" || operator === "~") {
    const apply = (a: Bits) => (operator === "~" ? invert(a) : ARITHMETIC["-"]!(bits.number(a.value.width, 0), a));
    const at = (wider: number, sign: boolean) =>
      operator === "+" ? operand.at(wider, sign) : apply(operand.at(wider, sign));
    return { type: vector(width, signed), at, hasEffects: operand.hasEffects };
  }
  const reduce = REDUCTIONS[operator.replace("~", "")] ?? truth;
  const inverts = operator === "!" || operator.includes("~");
  return selfDetermined(LOGIC, () => (inverts ? invert(reduce(bitsOf(operand))) : reduce(bitsOf(operand))), [operand]);
}

export function binary(operator: string, first: Operand, written: Expression, site: Site, span: Span): Operand {
  const right = analyse(written, site, first.type.isUnpacked ? first.type : undefined);
  const left = narrowedRandom(first, operator, right);
  if (left.real !== undefined || right.real !== undefined) {
    const apply = ON_REALS[operator] ?? fail("bad-operand", `'${operator}' does not take real numbers`, span);
    const result = apply(realOf(left, span), realOf(right, span));
    return typeof result === "number" ? realOperand(result) : constant(LOGIC, known(result ? TRUE : FALSE));
  }
  const parts = [left, right];
  if (!/^[=!]==?$/.test(operator) || left.type.width !== right.type.width)
    for (const part of parts) integral(part, span);
  if (parts.some(({ type }) => type.special) && !/^[=!]==?$/.test(operator))
    unsupported(`'${operator}' on strings`, span);
  const isUnknownLiteral = written.kind === "number" && written.unknown !== 0n;
  if (isUnknownLiteral && (operator === "===" || operator === "!==")) site.scope.world.warnOfTwoStates(span);
  const common = commonType(parts);
  const [compare, connect, compute] = [COMPARISONS[operator], LOGICAL[operator], ARITHMETIC[operator]];
  if (compare) {
    const { width, signed } = common;
    return selfDetermined(LOGIC, () => compare(left.at(width, signed), right.at(width, signed), signed), parts);
  }
  if (connect) {
    const value = () => {
      const a = truth(bitsOf(left));
      const isNeeded = operator === "<->" ? TRUE : operator === "||" ? not(bits.isTrue(a)) : a.value;
      return connect(a, truth(only(isNeeded, right, site, () => bitsOf(right))));
    };
    return selfDetermined(LOGIC, value, parts);
  }
  const isOfBoth = compute || operator === "/" || operator === "%";
  const at = (width: number, signed: boolean): Bits => {
    const [a, b] = [left.at(width, signed), isOfBoth ? right.at(width, signed) : bitsOf(right)];
    if (compute) return compute(a, b);
    const missing = () => missingAt(site, span)(vector(width));
    if (operator === "/" || operator === "%") return bits.divide(operator, a, b, signed, missing);
    if (operator === "**") return bits.power(a, signed, b, right.type.signed, missing);
    return bits.shift(operator[0] === "<" ? "shl" : operator === ">>>" && signed ? "ashr" : "lshr", a, b);
  };
  return { type: isOfBoth ? common : commonType([left]), at, hasEffects: haveEffects(parts) };
}

/** Evaluates an operand, whose effects happen only under the condition. */
function only(condition: Term, operand: Operand, { thread }: Site, value: () => Bits): Bits {
  if (condition === FALSE && operand.hasEffects) return bits.number(operand.type.width, 0);
  if (!operand.hasEffects || !thread) return value();
  const after = thread.code.label();
  thread.code.jumpUnless(condition, after);
  const result = value();
  thread.code.place(after);
  return result;
}

export function conditional(expression: ExpressionOf<"conditional">, site: Site, expected?: Type): Operand {
  const test = analyseIntegral(expression.condition, site);
  const [a, b] = [analyse(expression.whenTrue, site, expected), analyse(expression.whenFalse, site, expected)];
  if (a.real !== undefined || b.real !== undefined)
    return realOperand(realOf(realOf(test, expression.span) ? a : b, expression.span));
  if (a.type.isUnpacked !== b.type.isUnpacked && (a.type.isUnpacked || b.type.isUnpacked))
    fail("bad-operand", "one of these choices is unpacked, and the other is not", expression.span);
  const at = (width: number, signed: boolean): Bits => {
    const condition = truth(bitsOf(test));
    const side = (operand: Operand, isNeeded: Term) =>
      isNeeded === FALSE ? bits.number(width, 0) : only(isNeeded, operand, site, () => operand.at(width, signed));
    return bits.conditional(condition, side(a, condition.value), side(b, or(not(condition.value), condition.unknown)));
  };
  const isSame = a.type === b.type || a.type.isUnpacked;
  const type = isSame ? a.type : { ...commonType([a, b]), special: a.type.special ?? b.type.special };
  return { type, at, hasEffects: haveEffects([test, a, b]) };
}

export function inside({ value, members }: ExpressionOf<"inside">, site: Site): Operand {
  const operand = analyseIntegral(value, site);
  const tests = () => {
    const held = operand.hasEffects ? constant(operand.type, bitsOf(operand)) : operand;
    const subject = { ...held, hasEffects: false };
    return members.map((member) => isMember(subject, member, site)).reduce(bitOr, known(FALSE));
  };
  return selfDetermined(LOGIC, tests, [operand]);
}

/** IEEE 1800 §11.4.13. */
export function isMember(subject: Operand, { low, high }: Member, site: Site): Bits {
  const test = (operator: string, bound: Expression) =>
    bound.kind === "unbounded" ? known(TRUE) : bitsOf(binary(operator, subject, bound, site, bound.span));
  if (high) return bitAnd(test(">=", low), test("<=", high));
  const array = analyse(low, site);
  if (!array.type.isUnpacked) return test("==?", low);
  const [all, leaf] = [bitsOf(array), leafOf(array.type)];
  const { width, signed } = commonType([subject, { ...array, type: leaf }]);
  return Array.from({ length: array.type.width / leaf.width }, (_, at) => {
    const element = bits.extend(bits.slice(all, at * leaf.width, leaf.width), width, signed);
    return bits.equal(subject.at(width, signed), element, element.unknown);
  }).reduce(bitOr);
}
