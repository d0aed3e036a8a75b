/** Makes the core language, folding constants on the way. */
import type { Span } from "../../../source/span.ts";
import type {
  Arithmetic,
  Comparison,
  Expression,
  Field,
  IntegerType,
  Place,
  Statement,
  Type,
  Variable,
} from "./core.ts";

export const BIT: IntegerType = { kind: "integer", width: 1, signed: false };
export const INDEX: IntegerType = { kind: "integer", width: 64, signed: true };
export const NO_TYPE: Type = { kind: "void" };

export function wrap(value: bigint, { width, signed }: IntegerType): bigint {
  return signed ? BigInt.asIntN(width, value) : BigInt.asUintN(width, value);
}

export function integer(value: bigint | number, type: Type, span: Span): Expression {
  return { kind: "integer", value: wrap(BigInt(value), type as IntegerType), type, span };
}

export function double(value: number, type: Type, span: Span): Expression {
  return { kind: "double", value: type.kind === "double" && type.single ? Math.fround(value) : value, type, span };
}

export function zeroOf(type: Type, span: Span): Expression {
  if (type.kind === "integer") return integer(0, type, span);
  if (type.kind === "double") return double(0, type, span);
  return type.kind === "text" ? { kind: "text", value: "", type, span } : { kind: "null", type, span };
}

export function nothing(span: Span): Expression {
  return { kind: "nothing", type: NO_TYPE, span };
}

export function temporary(type: Type, span: Span): Variable {
  return { name: "", type, span, global: false, constant: false };
}

export function variablePlace(variable: Variable, span: Span): Place {
  return { kind: "variable", variable, type: variable.type, span };
}

export function fieldPlace(object: Place, field: Field, span: Span): Place {
  return { kind: "field", object, field, type: field.type, span };
}

export function element(array: Place, index: Expression, span: Span): Place {
  return { kind: "element", array, index, type: (array.type as { of: Type }).of, span };
}

export function target(pointer: Expression, span: Span): Place {
  if (pointer.kind === "address" && pointer.place.kind !== "element") return pointer.place;
  return { kind: "target", pointer, type: (pointer.type as { to: Type }).to, span };
}

export function address(place: Place): Expression {
  if (place.kind === "target") return place.pointer;
  return { kind: "address", place, type: { kind: "pointer", to: place.type }, span: place.span };
}

/** The place, once the statements have run. */
export function placeAfter(statements: readonly Statement[], place: Place): Place {
  return statements.length === 0 ? place : target(after(statements, address(place)), place.span);
}

/** The opposite of `placeAfter`. */
export function split(place: Place): [readonly Statement[], Place] {
  if (place.kind !== "target" || place.pointer.kind !== "after") return [[], place];
  return [place.pointer.statements, target(place.pointer.value, place.span)];
}

export function load(place: Place): Expression {
  const [statements, rest] = split(place);
  return after(statements, { kind: "load", place: rest, type: rest.type, span: place.span });
}

export function read(variable: Variable, span: Span): Expression {
  return load(variablePlace(variable, span));
}

export function after(statements: readonly Statement[], value: Expression): Expression {
  if (statements.length === 0) return value;
  if (value.kind === "after") return after([...statements, ...value.statements], value.value);
  return { kind: "after", statements, value, type: value.type, span: value.span };
}

export function assign(place: Place, value: Expression, span = value.span): Statement {
  return { kind: "assign", place, value, span };
}

export function declare(variable: Variable, value?: Expression): Statement {
  return { kind: "declare", variable, value, span: variable.span };
}

export function when(test: Expression, yes: readonly Statement[], no: readonly Statement[] = []): Statement {
  return { kind: "if", test, yes, no, span: test.span };
}

/** What is left of an expression whose value is not wanted. */
export function effectsOf(value: Expression): Statement[] {
  if (value.kind === "after") return [...value.statements, ...effectsOf(value.value)];
  if (value.kind === "choose" && value.type.kind === "void") {
    return [when(value.test, effectsOf(value.yes), effectsOf(value.no))];
  }
  const idle = isFixed(value) || (value.kind === "load" && value.place.kind === "variable");
  return idle ? [] : [{ kind: "evaluate", value, span: value.span }];
}

/** Whether it has one value, whenever in its function it is evaluated. */
export function isFixed(value: Expression): boolean {
  if (value.kind === "address") return isFixedPlace(value.place);
  if (value.kind === "cast") return value.way === "up" && isFixed(value.operand);
  if (value.kind === "load") return value.place.kind === "variable" && value.place.variable.constant;
  return ["integer", "double", "text", "null", "function", "nothing"].includes(value.kind);
}

export function isFixedPlace(place: Place): boolean {
  if (place.kind === "field") return isFixedPlace(place.object);
  return place.kind === "variable" || (place.kind === "target" && isFixed(place.pointer));
}

/** Whether evaluating it changes nothing. Any call might. */
export function isPure(node: Expression | Place): boolean {
  if ("left" in node) return isPure(node.left) && isPure(node.right);
  if ("operand" in node) return isPure(node.operand);
  if ("place" in node) return isPure(node.place);
  if (node.kind === "field") return isPure(node.object);
  if (node.kind === "target") return isPure(node.pointer);
  if (node.kind === "element") return isPure(node.array) && isPure(node.index);
  if (node.kind === "choose") return isPure(node.test) && isPure(node.yes) && isPure(node.no);
  return node.kind === "variable" || isFixed(node);
}

/** Evaluates it now, for use later. */
export function saved(value: Expression, into: Statement[]): Expression {
  if (isFixed(value)) return value;
  const variable = { ...temporary(value.type, value.span), constant: true };
  into.push(declare(variable, value));
  return read(variable, value.span);
}

export function savedPlace(place: Place, into: Statement[]): Place {
  const [statements, rest] = split(place);
  into.push(...statements);
  return isFixedPlace(rest) ? rest : target(saved(address(rest), into), place.span);
}

/** Runs `each` for an index from 0 up to `count`, or from below `count` down. */
export function repeat(count: Expression, each: (index: Expression) => Statement[], down = false): Statement[] {
  const { span } = count;
  const counter = temporary(INDEX, span);
  const [index, one, limit] = [read(counter, span), integer(1, INDEX, span), convert(count, INDEX)];
  const body = each(down ? arithmetic("-", arithmetic("-", limit, one, span), index, span) : index);
  if (body.length === 0) return [];
  const step = [assign(variablePlace(counter, span), arithmetic("+", index, one, span))];
  const test = compare("<", index, limit, span);
  return [declare(counter, integer(0, INDEX, span)), { kind: "loop", test, testFirst: true, body, step, span }];
}

export function convert(operand: Expression, type: Type): Expression {
  const { span, type: from } = operand;
  if (from.kind === "integer" && type.kind === "integer") {
    if (operand.kind === "integer") return integer(operand.value, type, span);
    if (from.width === type.width && from.signed === type.signed) return operand;
  }
  if (from.kind === "double" && type.kind === "double" && !from.single === !type.single) return operand;
  if (operand.kind === "null") return { ...operand, type };
  if (operand.kind === "integer" || operand.kind === "double") {
    if (type.kind === "double") return double(Number(operand.value), type, span);
    const whole = Number.isFinite(operand.value) ? BigInt(Math.trunc(Number(operand.value))) : undefined;
    if (type.kind === "integer" && whole !== undefined && wrap(whole, type) === whole)
      return integer(whole, type, span);
  }
  return { kind: "convert", operand, type, span };
}

export function arithmetic(
  operator: Arithmetic,
  left: Expression,
  right: Expression,
  span: Span,
  checked = false,
): Expression {
  const { type } = left;
  if (left.kind === "integer" && right.kind === "integer") {
    const value = calculate(operator, left.value, right.value, type as IntegerType, checked);
    if (value !== undefined) return integer(value, type, span);
  } else if (left.kind === "double" && right.kind === "double") {
    const [a, b] = [left.value, right.value];
    return double(operator === "+" ? a + b : operator === "-" ? a - b : operator === "*" ? a * b : a / b, type, span);
  }
  return { kind: "arithmetic", operator, left, right, checked, type, span };
}

/** Nothing, if it is a fault. */
export function calculate(
  operator: Arithmetic,
  a: bigint,
  b: bigint,
  type: IntegerType,
  checked: boolean,
): bigint | undefined {
  if (operator === "<<" || operator === ">>") {
    const width = BigInt(type.width);
    if (checked && (b < 0n || b >= width)) return undefined;
    const count = b < 0n || b > width ? width : b;
    return wrap(operator === "<<" ? a << count : a >> count, type);
  }
  if (b === 0n && (operator === "/" || operator === "%")) return undefined;
  const exact = OPERATIONS[operator](a, b);
  return checked && type.signed && wrap(exact, type) !== exact ? undefined : wrap(exact, type);
}

const OPERATIONS: Record<Exclude<Arithmetic, "<<" | ">>">, (a: bigint, b: bigint) => bigint> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
};

export function holds(operator: Comparison, a: bigint | number, b: bigint | number): boolean {
  return { "==": a === b, "!=": a !== b, "<": a < b, "<=": a <= b, ">": a > b, ">=": a >= b }[operator];
}

export function compare(operator: Comparison, left: Expression, right: Expression, span: Span): Expression {
  if ((left.kind === "integer" || left.kind === "double") && (right.kind === "integer" || right.kind === "double")) {
    return integer(Number(holds(operator, left.value, right.value)), BIT, span);
  }
  return { kind: "compare", operator, left, right, type: BIT, span };
}

export function isZero(value: Expression, operator: "==" | "!=" = "=="): Expression {
  return compare(operator, value, zeroOf(value.type, value.span), value.span);
}

export function choose(test: Expression, yes: Expression, no: Expression, span: Span): Expression {
  if (test.kind === "integer") return test.value ? yes : no;
  return { kind: "choose", test, yes, no, type: yes.type, span };
}

export function offset(pointer: Expression, by: Expression, span: Span): Expression {
  if (by.kind === "integer" && by.value === 0n) return pointer;
  return { kind: "offset", left: pointer, right: convert(by, INDEX), type: pointer.type, span };
}
