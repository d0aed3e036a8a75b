/** Chi's binary operators, as closures over their operands. */
import type { Span } from "../../../source/span.ts";
import type { BinaryOperator, Expression } from "../program.ts";
import { type Datum, Fault, List, order, setOf } from "./data.ts";

export type Compute<T = Datum> = () => T;

const MOST_ELEMENTS = 50_000_000;

/** What each comparison makes of the sign of a difference. */
export const RELATIONS: Partial<Record<BinaryOperator, (sign: number) => boolean>> = {
  "=": (sign) => sign === 0,
  "/=": (sign) => sign !== 0,
  "<": (sign) => sign < 0,
  "<=": (sign) => sign <= 0,
  ">": (sign) => sign > 0,
  ">=": (sign) => sign >= 0,
};

export function operate(expression: Expression & { kind: "binary" }, left: Compute, right: Compute): Compute {
  const { operator, span } = expression;
  switch (operator) {
    case "and":
      return () => left() && right();
    case "or":
      return () => left() || right();
    case "=>":
      return () => !left() || right();
    case "in":
      return () => has(left(), right() as List, expression.right.type.kind === "set");
    case "min":
      return () => either(left(), right(), -1);
    case "max":
      return () => either(left(), right(), 1);
    case "++":
      return () => join(left() as List | string, right() as List | string, span);
  }
  if (["nat", "int", "real"].includes(expression.left.type.kind)) {
    return onNumbers(expression, left as Compute<number>, right as Compute<number>);
  }
  const relation = RELATIONS[operator];
  if (relation) return () => relation(order(left(), right()));
  if (operator === "+") return () => join(left() as List | string, right() as List | string, span);
  return onCollections(expression, left as Compute<List>, right as Compute<List>);
}

function onNumbers(
  expression: Expression & { kind: "binary" },
  left: Compute<number>,
  right: Compute<number>,
): Compute {
  const { span } = expression;
  const most = expression.type.kind === "real" ? Number.MAX_VALUE : Number.MAX_SAFE_INTEGER;
  switch (expression.operator) {
    case "=":
      return () => left() === right();
    case "/=":
      return () => left() !== right();
    case "<":
      return () => left() < right();
    case "<=":
      return () => left() <= right();
    case ">":
      return () => left() > right();
    case ">=":
      return () => left() >= right();
    case "+":
      return () => within(most, left() + right(), span);
    case "-":
      return () => within(most, left() - right(), span);
    case "*":
      return () => within(most, left() * right() + 0, span);
    case "/":
      return () => within(most, left() / divisor(right(), span), span);
    case "div":
      return () => Math.floor(left() / divisor(right(), span)) + 0;
    case "mod":
      return () => modulo(left(), divisor(right(), span));
    default:
      return () => power(left(), right(), most, span);
  }
}

export function within(most: number, value: number, span: Span): number {
  if (Math.abs(value) <= most) return value;
  throw new Fault(Number.isNaN(value) ? "the result is not a real number" : "the result is too large", span);
}

function divisor(value: number, span: Span): number {
  if (value === 0) throw new Fault("division by zero", span);
  return value;
}

function modulo(value: number, by: number): number {
  const rest = value % by;
  return rest !== 0 && rest < 0 !== by < 0 ? rest + by : rest + 0;
}

function power(base: number, exponent: number, most: number, span: Span): number {
  if (exponent < 0) divisor(base, span);
  const result = within(most, base ** exponent, span);
  if (most === Number.MAX_VALUE) return result;
  if (exponent < 0) throw new Fault("a whole number has no negative power", span);
  return Math.round(result);
}

const either = (one: Datum, other: Datum, sign: number): Datum => (sign * order(one, other) >= 0 ? one : other);

function join(one: List | string, other: List | string, span: Span): Datum {
  if (one.length + other.length > MOST_ELEMENTS) {
    throw new Fault(`the result has more than ${MOST_ELEMENTS.toLocaleString("en")} elements`, span);
  }
  return typeof one === "string" ? one + other : one.concat(other as List);
}

function has(item: Datum, list: List, isSorted: boolean): boolean {
  for (let low = 0, high = list.length; low < high; ) {
    const index = isSorted ? (low + high) >> 1 : low;
    const sign = order(item, list.at(index));
    if (sign === 0) return true;
    if (isSorted && sign < 0) high = index;
    else low = index + 1;
  }
  return false;
}

function onCollections(
  expression: Expression & { kind: "binary" },
  left: Compute<List>,
  right: Compute<List>,
): Compute {
  const keep = (set: List, other: List, inside: boolean): List =>
    new List(set.toArray().filter((item) => has(item, other, true) === inside));
  switch (expression.operator) {
    case "sub":
      return () => keep(left(), right(), false).length === 0;
    case "\\/":
      return () => setOf(left().toArray().concat(right().toArray()));
    case "/\\":
      return () => keep(left(), right(), true);
    default:
      return expression.type.kind === "set" ? () => keep(left(), right(), false) : () => without(left(), right());
  }
}

function without(list: List, removed: List): List {
  const items = list.toArray();
  for (const item of removed.toArray()) {
    const index = items.findIndex((other) => order(item, other) === 0);
    if (index >= 0) items.splice(index, 1);
  }
  return new List(items);
}
