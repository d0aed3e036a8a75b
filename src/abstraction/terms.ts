/** Terms: expressions of arithmetic alone, over numbered holes. */
import { binary, constant } from "../model/build.ts";
import type { Expression, Type, Variable } from "../model/model.ts";
import { forEachNode, operandsOf } from "../model/walk.ts";
import { type Estimate, estimate } from "./estimate.ts";
import { between, INT, intersection, lcm, type Piece, sizeOf, type Values } from "./pieces.ts";

const HOLE: Variable = {
  name: "v",
  type: INT,
  dimensions: [],
  span: { file: { path: "", text: "" }, start: 0, end: 0 },
};

export function hole(number: number): Expression {
  return { kind: "load", place: { variable: HOLE, indices: [constant(number)] } };
}

export function estimateTerm(term: Expression, holes: readonly Values[]): Estimate {
  return estimate(term, (leaf) => holes[(operandsOf(leaf)[0] as { value: number }).value]!);
}

export function residueOf(value: Expression, modulus: number): Expression {
  if ((modulus & (modulus - 1)) === 0) return binary("&", value, constant(modulus - 1));
  return binary("%", binary("+", binary("%", value, constant(modulus)), constant(modulus)), constant(modulus));
}

/** What is left of a value in a type of fewer than 32 bits. */
export function masked(value: Expression, { bits, signed }: Type): Expression {
  const low = binary("&", value, constant(2 ** bits - 1));
  const sign = constant(2 ** (bits - 1));
  return signed ? binary("-", binary("^", low, sign), sign) : low;
}

const numbers = new WeakMap<object, number>();
let numbered = 0;

function numberOf(thing: object): number {
  if (!numbers.has(thing)) numbers.set(thing, numbered++);
  return numbers.get(thing)!;
}

/** Expressions with equal keys are equal. */
export function keyOf(expression: Expression): string {
  const operands = `(${operandsOf(expression).map(keyOf)})`;
  switch (expression.kind) {
    case "constant":
      return String(expression.value);
    case "load":
    case "remote":
      return `${expression.kind}${numberOf(expression.place.variable)}${operands}`;
    case "unary":
    case "binary":
      return expression.operator + operands;
    case "builtin":
      return expression.name;
    case "conditional":
    case "length":
    case "full":
      return expression.kind + operands;
    default:
      return `#${numberOf(expression)}`;
  }
}

export function nodesIn(expression: Expression): number {
  let nodes = 0;
  forEachNode(expression, () => nodes++);
  return nodes;
}

export const MAX_MODULUS = 256;

/** The modulus that the term's remainders and masks suggest. */
export function modulusOf(term: Expression): number {
  let modulus = 1;
  forEachNode(term, (node) => {
    if (node.kind !== "binary" || (node.operator !== "%" && node.operator !== "&")) return;
    const given = node.operator === "&" && node.left.kind === "constant" ? node.left : node.right;
    if (given.kind !== "constant" || given.value === 0) return;
    const own = node.operator === "%" ? Math.abs(given.value) : 2 ** (32 - Math.clz32(given.value));
    if (lcm(modulus, own) <= MAX_MODULUS) modulus = lcm(modulus, own);
  });
  return modulus;
}

export function byResidue(values: Values, modulus: number): Piece[][] {
  return Array.from({ length: modulus }, (_, member) =>
    intersection(values, between(-(2 ** 31), 2 ** 31 - 1, modulus, member)),
  );
}

export interface Part<Label> {
  readonly piece: Piece;
  readonly label: Label;
}

/**
 * Cuts values into pieces on each of which `labelOf` has an answer, by residues and then by halving. Gives nothing if
 * a piece takes more than `effort` questions.
 */
export function dissect<Label>(
  values: Values,
  modulus: number,
  labelOf: (piece: Piece) => Label | undefined,
  effort = 600,
): Part<Label>[] | undefined {
  const parts: Part<Label>[] = [];
  for (const whole of values) {
    const label = labelOf(whole);
    if (label !== undefined) parts.push({ piece: whole, label });
    for (const start of label === undefined ? byResidue([whole], modulus).flat() : []) {
      const first = parts.length;
      const pending = [start];
      for (let left = effort; pending.length > 0; left--) {
        const piece = pending.pop()!;
        const label = labelOf(piece);
        if (left === 0 || (label === undefined && !piece.step)) return undefined;
        if (label === undefined) {
          const middle = piece.low + Math.floor(sizeOf([piece]) / 2) * piece.step;
          pending.push(...between(middle, piece.high, piece.step), ...between(piece.low, middle - 1, piece.step));
        } else if (parts.length > first && parts.at(-1)!.label === label) {
          parts.push({ piece: { low: parts.pop()!.piece.low, high: piece.high, step: start.step }, label });
        } else parts.push({ piece, label });
      }
    }
  }
  return parts;
}

export function byLabel<Label>(parts: readonly Part<Label>[]): Map<Label, Piece[]> {
  const groups = new Map<Label, Piece[]>();
  for (const { piece, label } of parts) {
    if (!groups.has(label)) groups.set(label, []);
    groups.get(label)!.push(piece);
  }
  return groups;
}
