/**
 * Model-based projection (Komuravelli, Gurfinkel and Chaki, CAV 2014): from one state and inputs that satisfy some
 * conditions, a cube of states that all do with suitable inputs. Control is fixed bit by bit. Comparisons of data and
 * of wide numbers stay whole, so that a lemma speaks of `memory[3] == expected` and not of 64 bits.
 */
import { isConstant, literal, not, remake, slice, type Term, TRUE } from "../model/bits/terms.ts";
import { substitution } from "../model/bits/walk.ts";
import { inputsIn, isWord, type Machine } from "./machine.ts";
import type { Valuation } from "./solver.ts";
import { gathered } from "./sums.ts";

/** A conjunction of conditions on registers. */
export type Cube = readonly Term[];

export class Projector {
  private readonly registers: ReadonlySet<Term>;
  private readonly words: ReadonlySet<Term>;

  constructor({ registers, cycle }: Machine) {
    this.registers = new Set(registers.map(({ now }) => now));
    const wide = registers.filter(isWord).map(({ now }) => now);
    const widths = new Set(wide.map(({ width }) => width));
    this.words = new Set([...wide, ...cycle.inputs.filter(({ width }) => widths.has(width))]);
  }

  project(conditions: readonly Term[], value: Valuation): Cube {
    let literals = this.implicant(conditions, value);
    for (const input of inputsIn(literals).filter((each) => !this.registers.has(each)))
      literals = without(input, literals, value);
    return [...new Set(literals.flatMap((each) => spelt(each, value)))].filter((each) => each !== TRUE);
  }

  /** Literals that hold and imply the conditions, with every choice between two values made as the valuation does. */
  private implicant(conditions: readonly Term[], value: Valuation): Term[] {
    const literals: Term[] = [];
    const known = new Map<Term, Term>();
    const constantOf = (term: Term): Term => literal(term.width, value(term));
    const fix = (term: Term, register: Term): Term => {
      if (this.registers.has(register)) literals.push(...bitsOf(term, value));
      return constantOf(term);
    };
    const reduce = (term: Term): Term => {
      const [a, b, c] = term.operands as [Term, Term, Term];
      if (term.operator === "input") return this.words.has(term) ? term : fix(term, term);
      if (term.operator === "slice" && a.operator === "input" && !this.words.has(a)) return fix(term, a);
      if (term.operator === "ite") return resolve(resolve(a) === TRUE ? b : c);
      const deciding = term.width > 1 ? undefined : { and: 0n, or: 1n }[term.operator as string];
      if (deciding === value(term)) {
        const reasons = term.operands.filter((operand) => value(operand) === deciding);
        return resolve(reasons.find((reason) => known.has(reason)) ?? reasons[0]!);
      }
      const result = gathered(remake(term, term.operands.map(resolve)));
      if (result.width > 1 || isConstant(result)) return result;
      literals.push(value(term) ? result : not(result));
      return constantOf(term);
    };
    const resolve = (term: Term): Term => {
      if (!known.has(term)) known.set(term, isConstant(term) ? term : reduce(term));
      return known.get(term)!;
    };
    conditions.forEach(resolve);
    return literals;
  }
}

function bitsOf(term: Term, value: Valuation): Term[] {
  const bits = Array.from({ length: term.width }, (_, bit) => slice(term, bit, 1));
  return bits.map((bit, at) => ((value(term) >> BigInt(at)) & 1n ? bit : not(bit)));
}

/** Eliminates an input: by what it equals, by its only having to differ from a few values, or else by its value. */
function without(input: Term, literals: readonly Term[], value: Valuation): Term[] {
  const mentions = (term: Term): boolean => inputsIn([term]).includes(input);
  const otherSide = ({ operator, operands }: Term): Term | undefined =>
    operator === "eq" && operands.includes(input) ? operands.find((side) => !mentions(side)) : undefined;
  const own = literals.filter(mentions);
  const onlyDiffers = own.every(({ operator, operands }) => operator === "not" && otherSide(operands[0]!));
  if (onlyDiffers && own.length < 2 ** input.width) return literals.filter((each) => !own.includes(each));
  const replacement = own.map(otherSide).find(Boolean) ?? literal(input.width, value(input));
  return literals.map(substitution((each) => (each === input ? replacement : undefined)));
}

/** What is said of one number alone is said of its bits, of which a lemma can then keep a few. */
function spelt(condition: Term, value: Valuation): Term[] {
  const [register, ...others] = inputsIn([condition]);
  const atom = condition.operator === "not" ? condition.operands[0]! : condition;
  const isTight = condition.operator === "eq" || atom.operator === "ult";
  if (!register || others.length > 0 || !isTight) return [condition];
  return [...bitsOf(register, value), ...(atom.operator === "ult" ? [condition] : [])];
}
