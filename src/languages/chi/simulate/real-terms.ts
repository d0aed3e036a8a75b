/** Chi's expressions as the solver's terms, and the comparisons in them that passing time can change. */
import { type Watch, watchOf } from "../../../hybrid/flow.ts";
import { type Binary, binary, number, quantity, type Term, UNARY, type Unary, unary } from "../../../hybrid/terms.ts";
import type { Expression } from "../program.ts";
import { operandsOf, subexpressionsOf } from "../walk.ts";
import { Fault } from "./data.ts";
import type { Compiler } from "./expressions.ts";
import { RELATIONS } from "./operators.ts";
import { flows, isNumber } from "./reads.ts";

const ARITHMETIC = new Set(["+", "-", "*", "/", "^", "min", "max"]);

export function termOf(expression: Expression, compiler: Compiler): Term {
  const { store } = compiler;
  const of = (operand: Expression): Term => termOf(operand, compiler);
  if (expression.kind === "constant") return number(expression.value as number);
  if (!flows(expression)) return { kind: "input", key: keyOf(expression), read: lenient(compiler.number(expression)) };
  if (expression.kind === "time") return quantity(store.clock);
  if (expression.kind === "negate") return binary("-", number(0), of(expression.operand));
  if ("variable" in expression) {
    return quantity(store.cellOf(expression.variable).quantity!.derived(expression.kind === "derivative" ? 1 : 0));
  }
  if (expression.kind === "binary" && ARITHMETIC.has(expression.operator)) {
    return binary(expression.operator as Binary, of(expression.left), of(expression.right));
  }
  if (expression.kind === "builtin") {
    const [argument] = expression.values as [Expression];
    if (expression.name in UNARY) return unary(expression.name as Unary, of(argument));
    if (expression.name === "log") return binary("/", unary("ln", of(argument)), number(Math.LN10));
  }
  return opaque(expression, compiler);
}

/** Such as the call of a function. It is evaluated with other values put in place of those that it reads. */
function opaque(expression: Expression, compiler: Compiler): Term {
  const leaves = subexpressionsOf(expression).filter((part) => flows(part) && operandsOf(part).length === 0);
  const read = [...new Set(leaves.map((leaf) => (termOf(leaf, compiler) as Term & { kind: "quantity" }).quantity))];
  const compute = lenient(compiler.number(expression));
  const at = (values: number[]): number => {
    const before = read.map(({ value }) => value);
    for (const [index, each] of read.entries()) each.value = values[index]!;
    const result = Number(compute());
    for (const [index, each] of read.entries()) each.value = before[index]!;
    return result;
  };
  return { kind: "opaque", key: keyOf(expression), args: read.map(quantity), at };
}

/** The solver tries values that the run never takes, and guards skip operands that would fail. */
function lenient(compute: () => number): () => number {
  return () => {
    try {
      return compute();
    } catch (error) {
      if (error instanceof Fault) return Number.NaN;
      throw error;
    }
  };
}

function keyOf(expression: Expression): string {
  const { file, start, end } = expression.span;
  const leaves = subexpressionsOf(expression).map((part) => {
    if ("variable" in part) return part.variable.index;
    return part.kind === "constant" ? JSON.stringify(part.value) : "";
  });
  return expression.kind === "variable" ? `${leaves}` : `${file.text.slice(start, end)} ${leaves}`;
}

/** Something changes among these whenever a truth value in the expression does, or a number in it bends or jumps. */
export function watchesOf(expression: Expression, compiler: Compiler): Watch[] {
  const of = (part: Expression): Term => termOf(part, compiler);
  return subexpressionsOf(expression)
    .filter(flows)
    .flatMap((part) => {
      if (part.type.kind !== "bool") {
        const sides = isNumber(part) ? kinkOf(part, of) : undefined;
        return sides ? { ...watchOf(...sides), isKink: true } : [];
      }
      if (part.kind === "binary" && part.operator in RELATIONS && isNumber(part.left)) {
        return watchOf(of(part.left), of(part.right));
      }
      const isConnective = part.kind === "not" || (part.kind === "binary" && part.left.type.kind === "bool");
      return isConnective ? [] : watchOf(opaque(part, compiler), number(0.5));
    });
}

/** Two terms that are equal where this one is not smooth. */
function kinkOf(part: Expression, of: (part: Expression) => Term): [Term, Term] | undefined {
  if (part.kind === "binary" && ["min", "max"].includes(part.operator)) return [of(part.left), of(part.right)];
  if (part.kind !== "builtin") return undefined;
  if (part.name === "abs" || part.name === "sign") return [of(part.values[0]!), number(0)];
  if (!["floor", "ceil", "round"].includes(part.name)) return undefined;
  return [unary(part.name === "round" ? "cos" : "sin", binary("*", number(Math.PI), of(part.values[0]!))), number(0)];
}
