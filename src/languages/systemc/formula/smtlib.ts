/** Terms in SMT-LIB 2.6. */
import { escaped } from "../../../symbolic/smtlib.ts";
import type { IntegerType } from "../cpp/core.ts";
import { isQuantifier, limitsOf, type Name, partsOf, type Term } from "./logic.ts";

const SORTS = { int: "Int", bool: "Bool" };
const ON_BITS = { "&": "bvand", "|": "bvor", "^": "bvxor", "<<": "bvshl", ">>": "bvlshr" };

const numeral = (value: bigint): string => (value < 0n ? `(- ${-value})` : `${value}`);

function wrapped(text: string, type: IntegerType): string {
  const [[least], count] = [limitsOf(type), 1n << BigInt(type.width)];
  return type.signed ? `(- (mod (+ ${text} ${-least}) ${count}) ${-least})` : `(mod ${text} ${count})`;
}

/** Gives each name one symbol, however many terms it writes. */
export class Writer {
  private readonly symbols = new Map<Name, string>();
  private readonly taken = new Set<string>();

  /** A quoted symbol equals the plain one, so `$` keeps the user's names apart from those of the theories. */
  symbolOf(name: Name): string {
    if (!this.symbols.has(name)) {
      let text = escaped(name.text);
      for (let count = 2; this.taken.has(text); count++) text = `${escaped(name.text)}#${count}`;
      this.taken.add(text);
      this.symbols.set(name, `|$${text}|`);
    }
    return this.symbols.get(name)!;
  }

  /** Of all that the terms mention, with the ranges of their types. */
  declarations(terms: readonly Term[]): string[] {
    const parts = partsOf(terms);
    const binders = parts.filter(isQuantifier);
    const bound = new Set(binders.map(({ operands }) => operands[0]!));
    const under = new Set(partsOf(binders));
    const lines = new Set<string>();
    for (const term of parts) {
      const { name, operands } = term;
      if (!name) continue;
      const symbol = this.symbolOf(name);
      lines.add(`(declare-fun ${symbol} (${operands.map(() => "Int").join(" ")}) ${SORTS[name.sort]})`);
      if (!name.type || name.sort === "bool") continue;
      const [least, most] = limitsOf(name.type).map(numeral);
      const isOpen = under.has(term) && partsOf(operands).some((each) => bound.has(each));
      const places = operands.map((_, at) => `x${at}`);
      const range = `(<= ${least} ${isOpen ? `(${symbol} ${places.join(" ")})` : this.write(term)} ${most})`;
      lines.add(`(assert ${isOpen ? `(forall (${places.map((x) => `(${x} Int)`).join(" ")}) ${range})` : range})`);
    }
    return [...lines];
  }

  /** What occurs several times is bound by `let`, as far out as it may be. */
  write(root: Term, outer: ReadonlyMap<Term, string> = new Map()): string {
    const uses = new Map<Term, number>([[root, 1]]);
    for (const term of uses.keys())
      for (const part of outer.has(term) || isQuantifier(term) ? [] : term.operands)
        uses.set(part, (uses.get(part) ?? 0) + 1);
    const [texts, shared] = [new Map(outer), new Map(outer)];
    const bindings: string[] = [];
    for (const term of [...uses.keys()].sort((a, b) => a.id - b.id).filter((each) => !outer.has(each))) {
      const text = isQuantifier(term) ? this.quantifier(term, shared) : this.plain(term, texts);
      const isShared = uses.get(term)! > 1 && text.length > 60;
      if (isShared) bindings.push(`(let ((t${term.id} ${text})) `);
      if (isShared) shared.set(term, `t${term.id}`);
      texts.set(term, shared.get(term) ?? text);
    }
    return `${bindings.join("")}${texts.get(root)}${")".repeat(bindings.length)}`;
  }

  private quantifier({ operator, operands }: Term, shared: ReadonlyMap<Term, string>): string {
    const free = new Map([...shared].filter(([term]) => !partsOf([term]).includes(operands[0]!)));
    const [bound, low, end, body] = operands.map((each) => this.write(each, free));
    const range = `(and (<= ${low} ${bound}) (< ${bound} ${end}))`;
    return `(${operator} ((${bound} Int)) (${operator === "forall" ? "=>" : "and"} ${range} ${body}))`;
  }

  private plain({ operator, sort, operands, numbers, name, type }: Term, texts: ReadonlyMap<Term, string>): string {
    const parts = operands.map((each) => texts.get(each)!);
    const call = (head: string): string => `(${head} ${parts.join(" ")})`;
    switch (operator) {
      case "constant":
        return sort === "bool" ? String(numbers[0] === 1n) : numeral(numbers[0]!);
      case "apply":
        return parts.length > 0 ? call(this.symbolOf(name!)) : this.symbolOf(name!);
      case "sum": {
        const items = parts.map((part, at) =>
          numbers[at + 1] === 1n ? part : `(* ${numeral(numbers[at + 1]!)} ${part})`,
        );
        if (numbers[0] !== 0n) items.push(numeral(numbers[0]!));
        return items.length > 1 ? `(+ ${items.join(" ")})` : items[0]!;
      }
      case "times":
        return call("*");
      case "wrap":
        return wrapped(parts[0]!, type!);
      case "zero":
        return `(= ${parts[0]} 0)`;
      case "atMostZero":
        return `(<= ${parts[0]} 0)`;
      case "&":
      case "|":
      case "^":
      case "<<":
      case ">>": {
        const vectors = parts.map((part) => `((_ int2bv ${type!.width}) ${part})`).join(" ");
        const natural = `(bv2nat (${operator === ">>" && type!.signed ? "bvashr" : ON_BITS[operator]} ${vectors}))`;
        return type!.signed ? wrapped(natural, type!) : natural;
      }
      default:
        return call(operator);
    }
  }
}
