/** Turns terms into the expressions and effects of a Model. A word is held without its sign extended. */
import type { Span } from "../../source/span.ts";
import { binary, constant, negation } from "../build.ts";
import type { Effect, Expression, Variable } from "../model.ts";
import { input, isConstant, type Term } from "./terms.ts";
import { folder, termsUnder } from "./walk.ts";
import { narrower, WORD } from "./words.ts";

/** A deeper expression is computed in parts. */
const MAX_DEPTH = 24;
const MAX_EXPRESSION = { size: 50_000, depth: 400 };
const SIGNS = { add: "+", sub: "-", mul: "*", and: "&", or: "|", xor: "^", eq: "==" } as const;

export interface Store {
  readonly variable: Variable;
  /** For an array: within its length. */
  readonly index?: Term;
  /** As wide as the variable. */
  readonly value: Term;
}

export const load = (variable: Variable): Expression => ({ kind: "load", place: { variable, indices: [] } });
export const assign = (variable: Variable, value: Expression): Effect => ({
  kind: "assign",
  place: { variable, indices: [] },
  value,
});

export class Lowering {
  /** They belong among the model's globals. All are zero between steps. */
  readonly temporaries: Variable[] = [];
  private readonly pools = new Map<number, Variable[]>();
  private readonly narrow = narrower();
  private readonly measure = folder<{ size: number; depth: number }>((term, operands) => ({
    size: operands.reduce((total, { size }) => total + size * usesOfOperands(term), 1),
    depth: 1 + Math.max(0, ...operands.map(({ depth }) => depth)),
  }));
  private readonly inline = folder<Expression>((term, operands) => this.express(term, operands));

  /** `variableOf` gives the variable that holds an input, which is as wide as it. */
  constructor(
    private readonly variableOf: (input: Term) => Variable,
    private readonly span: Span,
  ) {}

  /** For a term of at most a word. Nothing if it is too large to be written without temporaries. */
  expression(term: Term, maxSize = MAX_EXPRESSION.size): Expression | undefined {
    const word = this.narrow(term);
    const { size, depth } = this.measure(word);
    return size > maxSize || depth > MAX_EXPRESSION.depth ? undefined : this.inline(word);
  }

  /** An input that stands for an element of an array. The index must be within its length. */
  element(width: number, index: Term): Term {
    const operands = [this.narrow(index)];
    return { ...input(width), operands };
  }

  /** Makes the stores at once: every value is that from before any of them. */
  effects(stores: readonly Store[]): Effect[] {
    const parts = stores.map(({ value, index }) => (index ? [value, index] : [value]).map(this.narrow));
    const values = parts.flat();
    const terms = termsUnder(values);
    const uses = new Map<Term, number>();
    const use = (term: Term, times: number): unknown => uses.set(term, (uses.get(term) ?? 0) + times);
    for (const term of terms) for (const operand of term.operands) use(operand, usesOfOperands(term));
    for (const value of values) use(value, 1);

    const effects: Effect[] = [];
    const taken = new Map<number, number>();
    const clearing: Effect[] = [];
    const keep = (value: Expression, width: number): Lowered => {
      const variable = this.temporary(width, taken.get(width) ?? 0);
      taken.set(width, (taken.get(width) ?? 0) + 1);
      effects.push(assign(variable, value));
      clearing.push(assign(variable, constant(0)));
      return { expression: load(variable), depth: 0, firstStore: Infinity };
    };
    const places = new Map(stores.map(({ variable }, place) => [variable, place] as const).reverse());
    const lowered = new Map<Term, Lowered>();
    for (const term of terms) {
      const operands = term.operands.map((operand) => lowered.get(operand)!);
      const expression = this.express(
        term,
        operands.map((operand) => operand.expression),
      );
      const depth = operands.length === 0 ? 0 : 1 + Math.max(...operands.map((operand) => operand.depth));
      const own = term.operator === "input" ? places.get(this.variableOf(term)) : undefined;
      const firstStore = Math.min(own ?? Infinity, ...operands.map((operand) => operand.firstStore));
      const isKept = depth > MAX_DEPTH || (depth > 2 && uses.get(term)! > 1);
      lowered.set(term, isKept ? keep(expression, term.width) : { expression, depth, firstStore });
    }
    const writes = stores.map(({ variable }, place): Effect => {
      const [value, ...indices] = parts[place]!.map((part) => {
        const result = lowered.get(part)!;
        return (result.firstStore < place ? keep(result.expression, part.width) : result).expression;
      });
      return { kind: "assign", place: { variable, indices }, value: value! };
    });
    return [...effects, ...writes, ...clearing];
  }

  private temporary(bits: number, index: number): Variable {
    const pool = this.pools.get(bits) ?? [];
    this.pools.set(bits, pool);
    if (index === pool.length) {
      const name = `temporary${this.temporaries.length}`;
      pool.push({ name, type: { bits, signed: bits === WORD }, dimensions: [], internal: true, span: this.span });
      this.temporaries.push(pool[index]!);
    }
    return pool[index]!;
  }

  private express(term: Term, operands: readonly Expression[]): Expression {
    const { operator, width } = term;
    const [a, b, c] = operands as [Expression, Expression, Expression];
    const operandWidth = term.operands[0]?.width ?? 0;
    switch (operator) {
      case "constant":
        return constant(Number(BigInt.asIntN(WORD, term.value)));
      case "input": {
        const variable = this.variableOf(term);
        const value: Expression = { kind: "load", place: { variable, indices: operands } };
        return variable.type.signed ? masked(value, width) : value;
      }
      case "not":
        return width === 1 ? negation(a) : masked({ kind: "unary", operator: "~", operand: a }, width);
      case "and":
      case "or":
        return binary(width > 1 ? SIGNS[operator] : operator === "and" ? "&&" : "||", a, b);
      case "xor":
      case "eq":
        return binary(SIGNS[operator], a, b);
      case "add":
      case "sub":
      case "mul":
        return masked(binary(SIGNS[operator], a, b), width);
      case "udiv":
      case "urem": {
        const result = binary(operator === "udiv" ? "/" : "%", a, b);
        if (b.kind === "constant" && b.value !== 0) return result;
        return conditional(b, result, operator === "udiv" ? constant(2 ** width - 1) : a);
      }
      case "ult":
        return operandWidth < WORD ? binary("<", a, b) : binary("<", flipped(a), flipped(b));
      case "ite":
        return conditional(a, b, c);
      case "slice": {
        const low = Number(term.value);
        return masked(low === 0 ? a : binary(">>", a, constant(low)), width);
      }
      case "concat": {
        let low = width;
        const parts = term.operands.flatMap((part, index) => {
          low -= part.width;
          if (isConstant(part)) return part.value === 0n ? [] : constant(Number(part.value) << low);
          return low === 0 ? operands[index]! : binary("<<", operands[index]!, constant(low));
        });
        return parts.reduce((high, part) => binary("|", high, part));
      }
      case "shl":
      case "lshr": {
        const isNear = binary("==", binary(">>", b, constant(5)), constant(0));
        if (operator === "shl") return conditional(isNear, masked(binary("<<", a, b), width), constant(0));
        const moved = binary(">>", a, b);
        if (width < WORD) return conditional(isNear, moved, constant(0));
        const copiesOfSign = binary("<<", binary(">>", binary("&", a, constant(1 << 31)), b), constant(1));
        return conditional(isNear, binary("^", moved, copiesOfSign), constant(0));
      }
    }
  }
}

interface Lowered {
  readonly expression: Expression;
  readonly depth: number;
  /** The first of the stores that changes something that it reads. */
  readonly firstStore: number;
}

/** How often, at most, its expression repeats an operand. */
function usesOfOperands({ operator }: Term): number {
  return operator === "lshr" ? 3 : operator === "shl" || operator === "udiv" || operator === "urem" ? 2 : 1;
}

function masked(value: Expression, width: number): Expression {
  return width === WORD ? value : binary("&", value, constant(2 ** width - 1));
}

/** So that signed comparison orders words as unsigned ones. */
function flipped(word: Expression): Expression {
  const top = constant(1 << 31);
  if (word.kind === "constant") return constant(word.value ^ (1 << 31));
  const isFlipped =
    word.kind === "binary" && word.operator === "^" && word.right.kind === "constant" && word.right.value === 1 << 31;
  return isFlipped ? word.left : binary("^", word, top);
}

function conditional(condition: Expression, whenTrue: Expression, whenFalse: Expression): Expression {
  return { kind: "conditional", condition, whenTrue, whenFalse };
}
