/** Writes a checked program's expressions, types and checks as Chi, under names that are unique in one flat file. */

import { BUILTINS, DISTRIBUTIONS } from "../check/operators.ts";
import type { Channel, Check, Expression, Formula, Func, Measure, Target, Type, Value } from "../program.ts";
import { RESERVED } from "../syntax/cursor.ts";
import { PRECEDENCE } from "../syntax/terms.ts";
import { partOf, partsOf, typeText } from "../types.ts";

const CONTEXTUAL = `bool nat int real string void star empty delta inconsistent stable terminated deadlocked always
  eventually exists forall within until check compare throughput flowtime mean`.split(/\s+/);
const ESCAPES: Record<string, string> = { "\n": "n", "\t": "t", "\r": "r" };

/** How tightly a text binds, beside the levels of the binary operators. */
const NOT = PRECEDENCE.get("=")! - 0.5;
const MINUS = PRECEDENCE.get("^")! - 0.5;
const TIGHT = PRECEDENCE.size;

type Text = readonly [text: string, level: number];

const within = ([text, level]: Text, least: number): string => (level >= least ? text : `(${text})`);

export class Writer {
  /** What the texts so far need to have declared. */
  readonly funcs = new Set<Func>();
  private readonly enums = new Set<Type & { kind: "enum" }>();
  private readonly names = new Map<object, string>();
  private readonly taken = new Set([...RESERVED, ...CONTEXTUAL, ...BUILTINS.keys(), ...DISTRIBUTIONS.keys()]);
  private readonly members = new Map<Type, readonly object[]>();

  /** `status` gives what stands for `stable`, `terminated` or `deadlocked`, if not the word itself. */
  constructor(private readonly status?: (name: (Expression & { kind: "status" })["name"]) => string) {}

  name(thing: { readonly name: string }): string {
    if (!this.names.has(thing)) {
      const stem = thing.name.replaceAll(".", "_");
      let name = stem;
      for (let count = 2; this.taken.has(name); count++) name = `${stem}_${count}`;
      this.taken.add(name);
      this.names.set(thing, name);
    }
    return this.names.get(thing)!;
  }

  private member(type: Type & { kind: "enum" }, index: number): string {
    this.enums.add(type);
    if (!this.members.has(type))
      this.members.set(
        type,
        type.members.map((name) => ({ name })),
      );
    return this.name(this.members.get(type)![index] as { name: string });
  }

  type(type: Type): string {
    return typeText(this.renamed(type));
  }

  private renamed(type: Type): Type {
    if (type.kind === "enum") this.enums.add(type);
    if (type.kind === "enum") return { ...type, name: this.name(type) };
    const parts = partsOf(type).map((part) => this.renamed(part));
    return type.kind === "tuple"
      ? { ...type, fields: parts }
      : "element" in type
        ? { ...type, element: parts[0]! }
        : type;
  }

  /** Call it last. */
  enumerations(): string[] {
    return [...this.enums].map(
      (type) => `enum ${this.name(type)} = { ${type.members.map((_, at) => this.member(type, at)).join(", ")} }`,
    );
  }

  readonly expression = (expression: Expression): string => this.text(expression)[0];

  /** So that a guard, `!` or `?` can follow it. */
  operand(expression: Expression): string {
    return within(this.text(expression), TIGHT);
  }

  list(expressions: readonly Expression[]): string {
    return expressions.map(this.expression).join(", ");
  }

  readonly target = ({ variable, path }: Target): string =>
    [this.name(variable), ...path.map((index) => this.index(index))].join(".");

  index(index: Expression): string {
    const text = this.expression(index);
    return /^\w+$/.test(text) ? text : `(${text})`;
  }

  private value(value: Value, type: Type): Text {
    if (typeof value === "object")
      return [
        bracketed(
          value.map((each, at) => this.value(each, partOf(type, at))[0]),
          type,
        ),
        TIGHT,
      ];
    if (typeof value === "string")
      return [`"${value.replace(/["\\\n\t\r]/g, (each) => `\\${ESCAPES[each] ?? each}`)}"`, TIGHT];
    if (type.kind === "enum") return [this.member(type, value as number), TIGHT];
    const text = String(value) + (type.kind === "real" && /^-?\d+$/.test(String(value)) ? ".0" : "");
    return [text, text[0] === "-" ? MINUS : TIGHT];
  }

  private text(expression: Expression): Text {
    switch (expression.kind) {
      case "constant":
        return this.value(expression.value, expression.type);
      case "variable":
      case "derivative":
        return [this.name(expression.variable) + (expression.kind === "derivative" ? "'" : ""), TIGHT];
      case "time":
        return ["time", TIGHT];
      case "status":
        return [this.status ? `(${this.status(expression.name)})` : expression.name, TIGHT];
      case "natural":
        return this.text(expression.operand);
      case "not":
        return [`not ${within(this.text(expression.operand), MINUS)}`, NOT];
      case "negate":
      case "sample":
        return [(expression.kind === "negate" ? "-" : "sample ") + this.operand(expression.operand), MINUS];
      case "binary":
        return this.binary(expression);
      case "collection":
        return [bracketed(expression.elements.map(this.expression), expression.type), TIGHT];
      case "element": {
        const whole =
          expression.of.kind === "element" ? `(${this.expression(expression.of)})` : this.operand(expression.of);
        return [`${whole}.${this.index(expression.index)}`, TIGHT];
      }
      case "call":
        return [`${this.func(expression.func)}(${this.list(expression.values)})`, TIGHT];
      default: {
        const order = expression.kind === "builtin" && expression.order ? `, ${this.func(expression.order)}` : "";
        return [`${expression.name}(${this.list(expression.values)}${order})`, TIGHT];
      }
    }
  }

  private binary({ operator, left, right }: Expression & { kind: "binary" }): Text {
    const level = PRECEDENCE.get(operator)!;
    const isChain = operator === "and" || operator === "or";
    const groupsLeft = isChain || (level > NOT + 1 && operator !== "^");
    const [one, other] = [
      within(this.text(left), groupsLeft ? level : level + 0.25),
      within(this.text(right), isChain ? level : level + 0.25),
    ];
    return [`${one} ${operator} ${other}`, level];
  }

  private func(func: Func): string {
    this.funcs.add(func);
    return this.name(func);
  }

  formula(formula: Formula): string {
    const part = (inner: Formula): string => {
      const text = this.formula(inner);
      return inner.kind !== "atom" && "operand" in inner ? text : /^\w+$/.test(text) ? text : `(${text})`;
    };
    if (formula.kind === "atom") return this.expression(formula.condition);
    if ("left" in formula) return `${part(formula.left)} ${formula.kind} ${part(formula.right)}`;
    return `${formula.kind}${formula.kind === "within" ? ` ${formula.time}` : ""} ${part(formula.operand)}`;
  }

  check({ name, formula }: Check): string {
    return `//@ check ${name}: ${this.formula(formula)}`;
  }

  measure(measure: Measure, channel: (channel: Channel) => string): string {
    const subjects =
      measure.kind === "mean"
        ? [this.expression(measure.value)]
        : (measure.kind === "flowtime" ? [measure.entry, measure.exit] : [measure.channel]).map(channel);
    return `//@ ${measure.kind} ${measure.name}: ${subjects.join(", ")}`;
  }
}

function bracketed(parts: readonly string[], { kind }: Type): string {
  const [open, close] = kind === "set" ? "{}" : kind === "tuple" ? "()" : "[]";
  return `${open}${parts.join(", ")}${close}`;
}
