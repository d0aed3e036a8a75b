/** The value of an expression of FDL, by the rules of C++. Signed overflow wraps. */
import { resize } from "../../../model/bits/derived.ts";
import { and, arithmetic, ite, literal, not, or, slice, type Term } from "../../../model/bits/terms.ts";
import { closest } from "../../../source/suggest.ts";
import type { Arithmetic, Comparison, IntegerType } from "../cpp/core.ts";
import { calculate, compare, converted } from "../lower/integers.ts";
import type { Names, Quantity } from "../lower/names.ts";
import { isValue } from "../lower/ranges.ts";
import { Refusal } from "../machine/faults.ts";
import type { Slot } from "../machine/memory.ts";
import type { Expression, Part } from "./parse.ts";

type Element = Extract<Expression, { kind: "element" }>;

export interface Scope {
  readonly names: Names;
  readonly constants: ReadonlyMap<string, bigint>;
  /** What the quantity was at that tick. */
  at(name: string, quantity: Quantity, tick: number): Term;
}

const integer = (width: number, signed: boolean): IntegerType => ({ kind: "integer", width, signed });
const INT = integer(32, true);
const LITERAL_TYPES = [INT, integer(32, false), integer(64, true), integer(64, false)];
const NUMBER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/;

const cast = ({ term, type }: Quantity, to: IntegerType): Term => converted(term, type, to.width);
const truth = (term: Term): Quantity => ({ term: resize(term, INT.width), type: INT });

export function conditionOf(expression: Expression, scope: Scope): Term {
  return not(isValue(quantityOf(expression, scope).term, 0));
}

/** Its type is already promoted. */
function quantityOf(expression: Expression, scope: Scope): Quantity {
  switch (expression.kind) {
    case "number":
      return numberOf(expression);
    case "element":
      return elementOf(expression, scope);
    case "unary": {
      if (expression.operator === "!") return truth(not(conditionOf(expression.operand, scope)));
      const { term, type } = quantityOf(expression.operand, scope);
      if (expression.operator === "-") return { term: arithmetic("sub", literal(type.width, 0), term), type };
      return { term: expression.operator === "~" ? not(term) : term, type };
    }
    case "choice": {
      const [yes, no] = [quantityOf(expression.yes, scope), quantityOf(expression.no, scope)];
      const type = commonType(yes.type, no.type);
      return { term: ite(conditionOf(expression.test, scope), cast(yes, type), cast(no, type)), type };
    }
    case "binary":
      return applied(expression.operator, quantityOf(expression.left, scope), quantityOf(expression.right, scope));
  }
}

function applied(operator: string, a: Quantity, b: Quantity): Quantity {
  if (operator === "&&" || operator === "||")
    return truth((operator === "&&" ? and : or)(not(isValue(a.term, 0)), not(isValue(b.term, 0))));
  const isShift = operator === "<<" || operator === ">>";
  const type = isShift ? a.type : commonType(a.type, b.type);
  const [x, y] = [cast(a, type), isShift ? b.term : cast(b, type)];
  if (!isShift && /[=<>]/.test(operator)) return truth(compare(operator as Comparison, x, y, type.signed));
  return { term: calculate(operator as Arithmetic, x, y, type, false, () => undefined), type };
}

function commonType(a: IntegerType, b: IntegerType): IntegerType {
  return a.width === b.width ? integer(a.width, a.signed && b.signed) : a.width > b.width ? a : b;
}

function numberOf({ text, span }: Extract<Expression, { kind: "number" }>): Quantity {
  const [, digits, suffix] = NUMBER.exec(text.toLowerCase().replaceAll("'", "")) ?? [];
  if (digits === undefined) throw new Refusal("syntax", `'${text.slice(0, 40)}' is not an integer`, span);
  const value = BigInt(digits.replace(/^0(?=\d)/, "0o"));
  const mayBe = ({ width, signed }: IntegerType): boolean =>
    (width === 64 || !suffix!.includes("l")) && (suffix!.includes("u") ? !signed : signed || digits.startsWith("0"));
  const type = LITERAL_TYPES.find((each) => mayBe(each) && value >> BigInt(each.width - Number(each.signed)) === 0n);
  if (!type) throw new Refusal("too-large", "this number is too large for its type", span);
  return { term: literal(type.width, value), type };
}

function elementOf({ path, tick, span }: Element, scope: Scope): Quantity {
  const { names } = scope;
  const first = path[0]!.key as string;
  const constant = first === "true" ? 1n : first === "false" ? 0n : scope.constants.get(first);
  if (constant !== undefined && path.length === 1 && !names.within().has(first)) {
    const type = BigInt.asIntN(32, constant) === constant ? INT : integer(64, true);
    return { term: literal(type.width, constant), type };
  }
  let slot = memberOf(undefined, path[0]!, scope);
  let name = first;
  for (const [at, part] of path.slice(1).entries()) {
    const { key } = part;
    const inner = typeof key === "number" ? names.element(slot, key) : memberOf(slot, part, scope);
    if (!inner) {
      const whole = at === path.length - 2 ? names.quantity(slot) : undefined;
      if (!whole || (key as number) >= whole.type.width)
        throw new Refusal("unknown-name", `'${name}' has no element or bit ${key}`, part.span);
      return truth(slice(scope.at(name, whole, tick), key as number, 1));
    }
    [slot, name] = [inner, typeof key === "number" ? `${name}[${key}]` : `${name}.${key}`];
  }
  const quantity = names.quantity(slot);
  if (!quantity) throw new Refusal("type", `'${name}' is not an integer`, span);
  const type = promoted(quantity.type, slot);
  return { term: cast({ term: scope.at(name, quantity, tick), type: quantity.type }, type), type };
}

function memberOf(owner: Slot | undefined, { key, span }: Part, { names, constants }: Scope): Slot {
  const known = names.within(owner);
  const slot = known.get(key as string);
  if (slot) return slot;
  const near = closest(key as string, [...known.keys(), ...(owner ? [] : constants.keys())]);
  throw new Refusal("unknown-name", `the module has no '${key}' here`, span, near && `did you mean '${near}'?`);
}

/** `sc_int` and `sc_uint` compute in 64 bits, and the big ones with room to spare. */
function promoted({ width, signed }: IntegerType, { type }: Slot): IntegerType {
  const name = type.kind === "class" ? type.class.name : "";
  if (width > 64 || /\bsc_bigu?int\b/.test(name)) return integer(2 * width + 65, true);
  if (width > 32 || /\bsc_u?int\b/.test(name)) return integer(64, signed);
  return width < 32 ? INT : integer(32, signed);
}
