/** Terms as people read them: C++, with quantifiers. Long parts that occur twice get names. */
import type { IntegerType } from "../cpp/core.ts";
import {
  constantOf,
  isQuantifier,
  linearOf,
  minus,
  type Name,
  not,
  ONE,
  partsOf,
  scaled,
  sum,
  type Term,
  ZERO,
} from "./logic.ts";

/** From the loosest. */
const Level = { Quantifier: 0, Choice: 1, Or: 2, And: 3, Comparison: 4, Bits: 5, Sum: 6, Product: 7, Atom: 8 };

/** A part that is used again is written out again only if it is shorter. */
const MAX_REPEATED = 70;

type Written = readonly [text: string, level: number];

export class Printer {
  /** The parts that have got names, as `name = text`, each after those that it uses. */
  readonly definitions: string[] = [];
  private readonly known = new Map<Term, Written>();
  private readonly uses = new Map<Term, number>();
  private readonly texts = new Map<Name, string>();

  private readonly inputs: ReadonlySet<string>;

  constructor(roots: readonly Term[]) {
    this.inputs = new Set(
      partsOf(roots).flatMap(({ name }) => (name?.role === "input" ? name.text.split(/\W/)[0]! : [])),
    );
    for (const { operands } of partsOf(roots))
      for (const part of operands) this.uses.set(part, (this.uses.get(part) ?? 0) + 1);
  }

  /** Constants that it may be are named as members of the type. */
  text(term: Term, type?: IntegerType, level = Level.Quantifier): string {
    const [text, own] = (type?.names && this.named(term, type)) || this.written(term);
    return own < level ? `(${text})` : text;
  }

  nameOf(name: Name): string {
    if (!this.texts.has(name)) {
      const rivals =
        name.role === "some"
          ? [...this.texts.keys()].filter((each) => each.role === "some" && each.text === name.text)
          : [];
      this.texts.set(name, rivals.length > 0 ? `${name.text}_${rivals.length + 1}` : this.unused(name, []));
    }
    return this.texts.get(name)!;
  }

  /** A variable must not look like an input, or like another that is in use. */
  private unused({ text, role }: Name, others: readonly string[]): string {
    let name = text;
    while (role === "variable" && (this.inputs.has(name) || others.includes(name))) name += "_";
    return name;
  }

  private freeIn(term: Term): Term[] {
    const parts = partsOf([term]);
    const bound = parts.filter(isQuantifier).map(({ operands }) => operands[0]);
    return parts.filter((each) => each.name?.role === "variable" && !bound.includes(each));
  }

  private named(term: Term, type: IntegerType): Written | undefined {
    const name = type.names?.get(constantOf(term)!);
    if (name) return [name, Level.Atom];
    return term.operator === "ite" && partsOf([term]).length < 60 ? this.choice(term, type) : undefined;
  }

  private written(term: Term): Written {
    if (!this.known.has(term)) {
      const written = this.write(term);
      const isNamed = written[0].length > MAX_REPEATED && this.uses.get(term)! > 1;
      this.known.set(term, isNamed ? [this.define(term, written[0]), Level.Atom] : written);
    }
    return this.known.get(term)!;
  }

  private define(term: Term, text: string): string {
    const free = this.freeIn(term).map((each) => this.text(each));
    const name = `$${this.definitions.length + 1}${free.length > 0 ? `(${free.join(", ")})` : ""}`;
    this.definitions.push(`${name} = ${text}`);
    return name;
  }

  private write(term: Term): Written {
    const { operator, operands, type } = term;
    const [a, b, c, d] = operands as [Term, Term, Term, Term];
    const infix = (sign: string, level: number): Written => [
      operands.map((each) => this.text(each, undefined, level + 1)).join(` ${sign} `),
      level,
    ];
    switch (operator) {
      case "constant":
        return [term.sort === "bool" ? String(term.numbers[0] === 1n) : String(term.numbers[0]), Level.Atom];
      case "apply":
        return [
          this.application(term),
          term.name!.text.startsWith("&") || term.name!.text.startsWith("*") ? Level.Product : Level.Atom,
        ];
      case "sum":
        return [this.sum(term), Level.Sum];
      case "times":
      case "div":
      case "mod":
        return infix(operator === "times" ? "*" : operator, Level.Product);
      case "wrap":
        return [`${type!.signed ? "int" : "uint"}${type!.width}(${this.text(a)})`, Level.Atom];
      case "zero":
      case "atMostZero":
        return this.comparison(a, operator === "zero" ? "==" : "<=");
      case "not":
        return a.operator === "zero"
          ? this.comparison(a.operands[0]!, "!=")
          : [`!${this.text(a, undefined, Level.Atom)}`, Level.Atom];
      case "and":
        return infix("&&", Level.And);
      case "or":
        return [operands.map((each) => this.text(each, undefined, Level.Comparison)).join(" || "), Level.Or];
      case "ite":
        return c === not(b) && term.sort === "bool"
          ? [[a, b].map((each) => this.text(each, undefined, Level.Bits)).join(" == "), Level.Comparison]
          : this.choice(term);
      case "forall":
      case "exists":
        if (!this.texts.has(a.name!))
          this.texts.set(
            a.name!,
            this.unused(
              a.name!,
              this.freeIn(term).map((each) => this.text(each)),
            ),
          );
        return [`${operator} ${this.text(a)} in ${this.range(b, c)}: ${this.text(d)}`, Level.Quantifier];
      default:
        return [operands.map((each) => this.text(each, undefined, Level.Atom)).join(` ${operator} `), Level.Comparison];
    }
  }

  /** With both ends. */
  range(low: Term, end: Term): string {
    return [low, minus(end, ONE)].map((each) => this.text(each, undefined, Level.Sum)).join(" .. ");
  }

  private choice({ operands }: Term, type?: IntegerType): Written {
    const [test, yes, no] = operands as [Term, Term, Term];
    const parts = [
      this.text(test, undefined, Level.Or),
      this.text(yes, type, Level.Or),
      this.text(no, type, Level.Choice),
    ];
    return [`${parts[0]} ? ${parts[1]} : ${parts[2]}`, Level.Choice];
  }

  private application({ name, operands }: Term): string {
    const rest = operands.map((each) => this.text(each));
    const text = this.nameOf(name!).replaceAll("[]", () => `[${rest.shift() ?? ""}]`);
    return rest.length > 0 ? `${text}(${rest.join(", ")})` : text;
  }

  private sum(term: Term): string {
    const { constant, factors } = linearOf(term);
    // A sign in front binds tighter than `div`.
    const level = constant <= 0n && [...factors.values()].every((factor) => factor < 0n) ? Level.Atom : Level.Product;
    const parts = [...factors].map(([each, factor]) => {
      const size = factor < 0n ? -factor : factor;
      return {
        isNegative: factor < 0n,
        text: size === 1n ? this.text(each, undefined, level) : `${size} * ${this.text(each, undefined, Level.Atom)}`,
      };
    });
    if (constant !== 0n) parts.push({ isNegative: constant < 0n, text: String(constant < 0n ? -constant : constant) });
    parts.sort((x, y) => Number(x.isNegative) - Number(y.isNegative));
    return parts
      .map(({ isNegative, text }, at) => `${at === 0 ? (isNegative ? "-" : "") : isNegative ? " - " : " + "}${text}`)
      .join("");
  }

  /** Of a sum with zero, with what is subtracted moved to the other side. */
  private comparison(difference: Term, sign: string): Written {
    const { constant, factors } = linearOf(difference);
    const left = sum([...factors].filter(([, factor]) => factor > 0n));
    const isStrict = sign === "<=" && constant === 1n;
    const right = minus(left, isStrict ? minus(difference, ONE) : difference);
    const [one, other, shown] =
      left === ZERO
        ? [
            sum(linearOf(right).factors),
            scaled(minus(right, sum(linearOf(right).factors)), -1n),
            isStrict ? ">" : sign.replace("<", ">"),
          ]
        : [left, right, isStrict ? "<" : sign];
    return [
      `${this.text(one, undefined, Level.Bits)} ${shown} ${this.text(other, one.name?.type, Level.Bits)}`,
      Level.Comparison,
    ];
  }
}
