/** Terms in SMT-LIB 2.6. A term of one bit is a `Bool`. */
import type { Term } from "../model/bits/terms.ts";
import { termsUnder } from "../model/bits/walk.ts";

export const sortOf = ({ width }: Term): string => (width === 1 ? "Bool" : `(_ BitVec ${width})`);

/** Any text, fit for a comment, a string or a quoted symbol. Different texts stay different. */
export function escaped(text: string): string {
  return text.replace(/[^ -~]|[|\\%"]/g, (character) => `%${character.charCodeAt(0).toString(16)}.`);
}

/** Gives each term a name, and writes its definition when it is first used. */
export class Definitions {
  private readonly names = new Map<Term, string>();

  /** An input has no body. */
  constructor(
    private readonly write: (name: string, sort: string, body?: string) => void,
    private readonly nameOfInput: (input: Term) => string | undefined = () => undefined,
  ) {}

  has(term: Term): boolean {
    return this.names.has(term);
  }

  nameOf(root: Term): string {
    for (const term of termsUnder([root], (each) => this.names.has(each))) this.names.set(term, this.define(term));
    return this.names.get(root)!;
  }

  private define(term: Term): string {
    const { operator, width, value } = term;
    if (operator === "constant") return width === 1 ? String(value === 1n) : `(_ bv${value} ${width})`;
    const name = (operator === "input" && this.nameOfInput(term)) || `t${this.names.size}`;
    this.write(name, sortOf(term), operator === "input" ? undefined : this.bodyOf(term));
    return name;
  }

  private bodyOf({ operator, width, value, operands }: Term): string {
    const names = operands.map((operand) => this.names.get(operand)!);
    const vectors = operands.map((operand, at) => (operand.width === 1 ? `(ite ${names[at]} #b1 #b0)` : names[at]!));
    const result = (vector: string): string => (width === 1 ? `(= ${vector} #b1)` : vector);
    switch (operator) {
      case "not":
      case "and":
      case "or":
      case "xor":
        return `(${width === 1 ? "" : "bv"}${operator} ${names.join(" ")})`;
      case "eq":
        return `(= ${names.join(" ")})`;
      case "ite":
        return `(ite ${names.join(" ")})`;
      case "ult":
        return `(bvult ${vectors.join(" ")})`;
      case "slice":
        return result(`((_ extract ${Number(value) + width - 1} ${value}) ${vectors[0]})`);
      case "concat":
        return vectors.reduce((high, low) => `(concat ${high} ${low})`);
      case "shl":
      case "lshr": {
        const common = Math.max(width, operands[1]!.width);
        const [a, b] = operands.map((operand, at) => `((_ zero_extend ${common - operand.width}) ${vectors[at]})`);
        return result(`((_ extract ${width - 1} 0) (bv${operator} ${a} ${b}))`);
      }
      default:
        return result(`(bv${operator} ${vectors.join(" ")})`);
    }
  }
}
