/** Pieces of a term, as text in one notation. */
import type { Expression } from "../../model/model.ts";
import { keywordsOf, type Notation } from "../notation.ts";

const LARGEST = 2 ** 31 - 1;

/** Steps to be taken one after another. Each is a unit of the grammar, and may have several lines. */
export type Steps = readonly string[];

export const indented = (text: string): string => text.replace(/^/gm, "  ");
export const sequence = (steps: Steps): string => steps.join(";\n") || "skip";
export const anyOf = (conditions: readonly string[]): string => conditions.join(" || ") || "0";

export function unit(steps: Steps): string {
  const line = steps.join("; ") || "skip";
  if (line.includes("\n") || line.length > 80) return `(\n${indented(sequence(steps))}\n)`;
  return steps.length > 1 ? `(${line})` : line;
}

export function choice(options: readonly string[]): string {
  if (options.length <= 1) return options[0] ?? "deadlock";
  const line = options.join(" [] ");
  return line.includes("\n") || line.length > 80 ? `(\n${indented(options.join("\n[] "))}\n)` : `(${line})`;
}

export function when(condition: string, then: Steps, otherwise: Steps = []): Steps {
  if (condition === "0" || condition === "1") return condition === "1" ? then : otherwise;
  if (String(then) === String(otherwise)) return then;
  return [`if (${condition}) ${unit(then)} else ${unit(otherwise)}`];
}

interface Printed {
  readonly text: string;
  readonly isBare?: boolean;
  /** It is from zero to this. Infinite if it may be negative. */
  readonly most: number;
}

export class Writer {
  readonly declarations: string[] = [];
  readonly definitions: string[] = [];
  private readonly taken: Set<string>;

  constructor(readonly notation: Notation) {
    this.taken = new Set([...keywordsOf(notation), "time", "int", "in", "or", "cover"]);
  }

  name(wanted: string): string {
    const stem = wanted.replace(/\]/g, "").replace(/[^\w.]|\.(?![a-z_])|^(?![a-z_])/gi, "_");
    let name = stem;
    for (let count = 2; this.taken.has(name); count++) name = `${stem}_${count}`;
    this.taken.add(name);
    return name;
  }

  variable(wanted: string, initial = 0): string {
    const name = this.name(wanted);
    this.declarations.push(`${name} = ${numberText(initial)}`);
    return name;
  }

  define(name: string, body: string, comment?: string): void {
    this.definitions.push(`${comment ? `// ${comment}\n` : ""}proc ${name} =\n${indented(body)}`);
  }

  /** A call of a new process that takes the steps, unless there are none. */
  procedure(wanted: string, steps: Steps, comment?: string): Steps {
    if (steps.length === 0) return [];
    const name = this.name(wanted);
    this.define(name, sequence(steps), comment);
    return [name];
  }

  set(variable: string, value: string | number): string {
    return `${variable} ${this.notation.becomes} ${value}`;
  }

  once(condition: string, steps: Steps): string {
    return `${this.notation.prefixes.wait === "wait" ? "wait" : "watch"} (${condition}) ${unit(steps)}`;
  }

  /** An overflow is how a term says that a run goes beyond a bound. */
  beyond(variable: string, why: string): string {
    return `${this.set(variable, `${LARGEST} + 1`)} /* ${why.replace(/\*\/|\s+/g, " ")} */`;
  }

  /** One that a bit-vector term was lowered to. With `isOperand`, it can stand next to any operator. */
  expression(expression: Expression, isOperand = false): string {
    const { text, isBare } = this.printed(expression);
    return isBare && isOperand ? `(${text})` : text;
  }

  private printed(expression: Expression): Printed {
    const operand = (each: Expression): Printed => {
      const { text, isBare, most } = this.printed(each);
      return { text: isBare ? `(${text})` : text, most };
    };
    switch (expression.kind) {
      case "constant":
        return { text: numberText(expression.value), most: expression.value < 0 ? Infinity : expression.value };
      case "load": {
        const { name, type } = expression.place.variable;
        return { text: name, most: type.signed ? Infinity : 2 ** type.bits - 1 };
      }
      case "unary":
        return {
          text: expression.operator + operand(expression.operand).text,
          most: expression.operator === "!" ? 1 : Infinity,
        };
      case "conditional": {
        const [test, a, b] = [expression.condition, expression.whenTrue, expression.whenFalse].map(operand);
        return { text: `${test!.text} ? ${a!.text} : ${b!.text}`, isBare: true, most: Math.max(a!.most, b!.most) };
      }
      case "binary":
        return this.joined(expression.operator, operand(expression.left), operand(expression.right));
      default:
        throw new Error(`a bit-vector term was lowered to '${expression.kind}'`);
    }
  }

  /** A Model's arithmetic wraps, and its shifts use five bits. */
  private joined(operator: string, a: Printed, b: Printed): Printed {
    const isFar = (operator === "<<" || operator === ">>") && b.most > 31;
    const text = `${a.text} ${operator} ${isFar ? `(${b.text} & 31)` : b.text}`;
    const growing: Record<string, number> = {
      "+": a.most + b.most,
      "-": Math.max(a.most, b.most),
      "*": a.most * b.most,
      "<<": a.most * 2 ** Math.min(b.most, 31),
    };
    if (operator in growing && !(growing[operator]! <= LARGEST))
      return { text: `int${this.notation.expressions === "C++" ? "" : "'"}(${text})`, most: Infinity };
    const filled = 2 ** Math.ceil(Math.log2(Math.max(a.most, b.most) + 1)) - 1;
    const others = {
      "-": Infinity,
      "&": Math.min(a.most, b.most),
      "|": filled,
      "^": filled,
      ">>": a.most,
      "/": a.most,
      "%": a.most,
    };
    return { text, isBare: true, most: { ...growing, ...others }[operator] ?? 1 };
  }
}

const numberText = (value: number): string => (value < -LARGEST ? `(-${LARGEST} - 1)` : String(value));
