/**
 * Terms and stores as JavaScript. A value of up to 32 bits is a number, signed only if it has all 32, and lives in the
 * array `m`; a wider one is an unsigned bigint in `w`. No text of the user's gets into the code.
 */
import { isConstant, type Term } from "../../model/bits/terms.ts";
import { termsUnder } from "../../model/bits/walk.ts";
import { WORD } from "../../model/bits/words.ts";
import type { Cell, Design } from "../design.ts";
import { isRead } from "../reads.ts";

const MAX_DEPTH = 20;
const SIGNS = { and: "&", or: "|", xor: "^", add: "+", sub: "-", mul: "*", udiv: "/", urem: "%" } as const;

export const isWide = (width: number): boolean => width > WORD;

export function constantText(width: number, value: bigint): string {
  return isWide(width) ? `0x${BigInt.asUintN(width, value).toString(16)}n` : `(${numberOf(width, value)})`;
}

export const numberOf = (width: number, value: bigint): number => Number(BigInt.asUintN(width, value)) | 0;
export const asBigint = (text: string, width: number): string => (isWide(width) ? text : `BigInt(${text}>>>0)`);
/** Unsigned, and rounded if it is huge. */
export function asNumber(text: string, term: Term): string {
  if (isConstant(term)) return String(Number(term.value));
  return isWide(term.width) ? `Number(${text})` : `(${text}>>>0)`;
}

export const fromBigint = (text: string, width: number): string =>
  isWide(width) ? `BigInt.asUintN(${width},${text})` : `(Number(BigInt.asUintN(${width},${text}))|0)`;
const cut = (text: string, width: number): string => `((${text})&${constantText(width, -1n)})`;

export class Script {
  /** How many places `m` and `w` need. */
  readonly sizes = { m: 0, w: 0 };
  readonly offsets = new Map<Cell, number>();
  private names = 0;

  constructor(private readonly design: Design) {}

  name(): string {
    return `t${this.names++}`;
  }

  /** A place that belongs to no cell. */
  slot(width: number): string {
    return isWide(width) ? `w[${this.sizes.w++}]` : `m[${this.sizes.m++}]`;
  }

  offsetOf(cell: Cell): number {
    if (!this.offsets.has(cell)) {
      const array = isWide(cell.width) ? "w" : "m";
      this.offsets.set(cell, this.sizes[array]);
      this.sizes[array] += cell.length ?? 1;
    }
    return this.offsets.get(cell)!;
  }

  place(cell: Cell, index?: string): string {
    return `${isWide(cell.width) ? "w" : "m"}[${this.offsetOf(cell)}${index ? `+${index}` : ""}]`;
  }

  /** Expressions for the terms, after the lines that it adds. With `fixed`, later stores do not change them. */
  values(terms: readonly Term[], lines: string[], fixed = false): string[] {
    const uses = new Map<Term, number>();
    const partsOf = (term: Term): readonly Term[] => (isRead(term) && term.index ? [term.index] : term.operands);
    const all = new Set(termsUnder(terms));
    for (const term of all) for (const part of partsOf(term)) all.add(part);
    for (const term of all)
      for (const part of partsOf(term)) uses.set(part, (uses.get(part) ?? 0) + (repeatsParts(term) ? 2 : 1));
    for (const term of terms) uses.set(term, (uses.get(term) ?? 0) + (fixed ? 2 : 1));
    const done = new Map<Term, { text: string; depth: number }>();
    for (const term of [...all].sort((a, b) => a.id - b.id)) {
      const parts = partsOf(term).map((part) => done.get(part)!);
      const depth = 1 + parts.reduce((deepest, part) => Math.max(deepest, part.depth), 0);
      const text = this.express(
        term,
        parts.map((part) => part.text),
      );
      const name = !isConstant(term) && (uses.get(term)! > 1 || depth > MAX_DEPTH) && this.name();
      if (name) lines.push(`const ${name}=${text};`);
      done.set(term, name ? { text: name, depth: 0 } : { text, depth });
    }
    return terms.map((term) => done.get(term)!.text);
  }

  private express(term: Term, parts: readonly string[]): string {
    const { operator, width, operands } = term;
    const [a, b, c] = parts as [string, string, string];
    const wide = isWide(width);
    const zero = constantText(width, 0n);
    switch (operator) {
      case "constant":
        return constantText(width, term.value);
      case "input":
        return this.load(term, a);
      case "not":
        return `(${a}^${constantText(width, -1n)})`;
      case "and":
      case "or":
      case "xor":
        return `(${a}${SIGNS[operator]}${b})`;
      case "add":
      case "sub":
      case "mul":
        return cut(operator === "mul" && !wide ? `Math.imul(${a},${b})` : `${a}${SIGNS[operator]}${b}`, width);
      case "udiv":
      case "urem": {
        const result = wide ? `${a}${SIGNS[operator]}${b}` : `((${a}>>>0)${SIGNS[operator]}(${b}>>>0))|0`;
        return `(${b}?${result}:${operator === "udiv" ? constantText(width, -1n) : a})`;
      }
      case "eq":
        return `(${a}===${b}?1:0)`;
      case "ult":
        return operands[0]!.width === WORD ? `(${a}>>>0<${b}>>>0?1:0)` : `(${a}<${b}?1:0)`;
      case "ite":
        return `(${a}?${b}:${c})`;
      case "shl":
      case "lshr": {
        const amount = asNumber(b, operands[1]!);
        const sign = operator === "shl" ? "<<" : wide ? ">>" : ">>>";
        return `(${amount}<${width}?${cut(`${a}${sign}${wide ? `BigInt(${amount})` : amount}`, width)}:${zero})`;
      }
      case "slice":
        if (isWide(operands[0]!.width)) return fromBigint(`${a}>>${term.value}n`, width);
        return cut(`${a}>>${term.value}`, width);
      case "concat": {
        let low = width;
        const moved = operands.map((part, at) => {
          low -= part.width;
          if (isConstant(part)) return constantText(width, part.value << BigInt(low));
          return wide ? `${asBigint(parts[at]!, part.width)}<<${low}n` : `${parts[at]}<<${low}`;
        });
        return `(${moved.join("|")})`;
      }
    }
  }

  private load(term: Term, indexText: string): string {
    if (!isRead(term) || !term.cell) throw new Error("a term has an input that is no cell");
    const { cell, index } = term;
    if (cell === this.design.now) return "BigInt(rt.now)";
    if (!index) return this.place(cell);
    const at = asNumber(indexText, index);
    if (2 ** index.width <= cell.length! || isConstant(index)) return this.place(cell, at);
    return `(${at}<${cell.length}?${this.place(cell, at)}:${constantText(cell.width, 0n)})`;
  }
}

function repeatsParts({ operator }: Term): boolean {
  return ["input", "udiv", "urem", "shl", "lshr"].includes(operator);
}
