/**
 * Reads a postcondition, for one case of a formula. It is an expression of C++ over mathematical integers, with
 * `result`, a prime for a final value, `==>`, and `forall k in LOW .. HIGH:` and `exists`.
 */
import type { SourceFile } from "../../../source/span.ts";
import { closest } from "../../../source/suggest.ts";
import type { Comparison, Field, Type } from "../cpp/core.ts";
import { Refusal } from "../machine/faults.ts";
import type { Formula } from "./derive.ts";
import { moved } from "./evaluate.ts";
import { homeOf } from "./globals.ts";
import { asCondition, asNumber, compare, quotient } from "./integers.ts";
import * as logic from "./logic.ts";
import { not, type Term } from "./logic.ts";
import type { Exit } from "./machine.ts";
import { SIZE } from "./shapes.ts";
import type { State } from "./state.ts";
import { either, isNull, isPointer, NULL, type Pointer, pointerTo, same, type Value } from "./values.ts";

const TOKEN = /[\p{L}_][\p{L}\p{N}_]*(?:::[\p{L}\p{N}_]+)*|\d\w*|==>|->|\.\.|[<>=!]=|&&|\|\||\S/gu;
const LEVELS = ["||", "&&", "== !=", "< <= > >=", "+ -", "* / %"].map((row) => row.split(" "));
const ARITHMETIC: Record<string, typeof logic.plus> = { "+": logic.plus, "-": logic.minus, "*": logic.times };
const MAX_WORDS = 1000;
const START: State = { facts: [], memory: new Map() };

/** Where something is, in either state: a prime at the end of a path decides for all of it. */
interface Path {
  readonly type: Type;
  at(state: State): Pointer;
}

/** Throws a `Refusal`. */
export function claimOf(file: SourceFile, formula: Formula, exit: Exit): Term {
  return new Reader(file, formula, exit).whole();
}

class Reader {
  private readonly words: RegExpMatchArray[];
  private readonly bound = new Map<string, Term>();
  private at = 0;

  constructor(
    private readonly file: SourceFile,
    private readonly formula: Formula,
    private readonly exit: Exit,
  ) {
    this.words = [...file.text.matchAll(TOKEN)];
    if (this.words.length > MAX_WORDS) this.refuse(`a postcondition may have at most ${MAX_WORDS} words`);
  }

  whole(): Term {
    const claim = truthOf(this.expression());
    return this.next === "" ? claim : this.refuse(`unexpected '${this.next}'`);
  }

  private get next(): string {
    return this.words[this.at]?.[0] ?? "";
  }

  private expression(): Value {
    const first = this.level(0);
    if (this.take("==>")) return logic.implies(truthOf(first), truthOf(this.expression()));
    if (!this.take("?")) return first;
    const yes = this.expression();
    this.expect(":");
    return either(truthOf(first), ...this.alike(yes, this.expression()));
  }

  private level(level: number): Value {
    if (level === LEVELS.length) return this.unary();
    let left = this.level(level + 1);
    while (LEVELS[level]!.includes(this.next))
      left = this.applied(this.words[this.at++]![0], left, this.level(level + 1));
    return left;
  }

  private applied(operator: string, left: Value, right: Value): Value {
    if (operator === "&&" || operator === "||")
      return (operator === "&&" ? logic.and : logic.or)(truthOf(left), truthOf(right));
    if (operator === "==" || operator === "!=") {
      const isSame = same(...this.alike(left, right));
      return operator === "==" ? isSame : not(isSame);
    }
    const [a, b] = [this.numberOf(left), this.numberOf(right)];
    if (operator === "/" || operator === "%") return quotient(operator, a, b, false);
    return ARITHMETIC[operator]?.(a, b) ?? compare(operator as Comparison, a, b);
  }

  private unary(): Value {
    const word = this.next;
    if (this.take("!")) return not(truthOf(this.unary()));
    if (this.take("-")) return logic.scaled(this.numberOf(this.unary()), -1n);
    if (this.take("&")) return this.path().at(START);
    if (this.take("forall") || this.take("exists")) return this.quantified(word as "forall" | "exists");
    if (this.take("(")) {
      const inner = this.expression();
      this.expect(")");
      return inner;
    }
    const constant = this.constantOf(word);
    if (constant) this.at++;
    return constant ?? this.valueAt(this.path());
  }

  private quantified(operator: "forall" | "exists"): Term {
    const name = this.name();
    const range = (before: string): Term => {
      this.expect(before);
      return this.numberOf(this.level(LEVELS.length - 2));
    };
    const [low, high, outer] = [range("in"), range(".."), this.bound.get(name)];
    this.expect(":");
    const bound = logic.variable(name);
    this.bound.set(name, bound);
    const body = truthOf(this.expression());
    if (outer) this.bound.set(name, outer);
    else this.bound.delete(name);
    return logic.quantified(operator, bound, low, logic.plus(high, logic.ONE), body);
  }

  private constantOf(word: string): Value | undefined {
    if (/^(\d+|0x[\da-f]+)$/i.test(word)) return logic.number(BigInt(word));
    if (word === "true" || word === "false") return logic.truth(word === "true");
    if (["null", "nullptr", "NULL"].includes(word)) return NULL;
    const member = this.roots().has(word) ? undefined : this.formula.machine.context.program.enumerators.get(word);
    return this.bound.get(word) ?? (member === undefined ? undefined : logic.number(member));
  }

  private valueAt(whole: Path): Value {
    const state = this.take("'") ? this.exit.state : START;
    const { type, at } = this.unwrapped(whole, state === START ? "current" : "next");
    if (type.kind !== "integer" && type.kind !== "pointer") this.refuse("this is not an integer or a pointer", -1);
    return this.load(state, at(state), type);
  }

  /** A parameter is what the caller passed, whatever the function makes of its copy. A returned object is final. */
  private load(state: State, pointer: Pointer, type: Type): Value {
    const { func, machine } = this.formula;
    const returned = machine.inputs[func.parameters.findIndex(({ name }) => name === "(result)")];
    const [shape] = pointer.keys();
    const chosen = !shape?.isVisible ? START : shape.root === returned?.root ? this.exit.state : state;
    return machine.store.load(chosen, pointer, type);
  }

  /** What can start a path: `result`, parameters, members and globals. */
  private roots(): Map<string, Path> {
    const { func, machine } = this.formula;
    const { store, inputs, context } = machine;
    const roots = new Map<string, Path>();
    for (const each of context.program.globals)
      roots.set(each.name, { type: each.type, at: () => pointerTo(homeOf(machine, each)) });
    for (const shape of inputs) {
      const path: Path = { type: shape.type, at: () => pointerTo(shape) };
      const object = shape.text === "this" ? this.followed(path) : undefined;
      for (const field of object ? fieldsOf(object.type) : []) roots.set(field.name, member(object!, field));
      roots.set(shape.text, store.references.has(shape) ? this.followed(path) : path);
    }
    if (this.exit.value)
      roots.set("result", { type: func.result, at: () => pointerTo(store.constant(func.result, this.exit.value!)) });
    return roots;
  }

  private path(): Path {
    if (this.take("*")) return this.followed(this.path());
    let path = this.named(this.roots());
    for (;;) {
      if (this.take("[")) path = this.element(path);
      else if (this.take("->")) path = this.part(this.followed(path));
      else if (this.take(".")) path = this.part(path);
      else return path;
    }
  }

  private element(whole: Path): Path {
    const index = this.numberOf(this.expression());
    this.expect("]");
    const { type, at } = this.unwrapped(whole, "current");
    if (type.kind === "array" || type.kind === "list")
      return {
        type: type.of,
        at: (state) => moved(at(state), (shape, indices) => [shape.element(), [...indices, index]]),
      };
    const first = this.followed({ type, at });
    if ([...first.at(START).keys()].some(({ key }) => key !== "element"))
      this.refuse("the function does not use this as an array", -1);
    return {
      ...first,
      at: (state) =>
        moved(first.at(state), (shape, indices) => [shape, indices.with(-1, logic.plus(indices.at(-1)!, index))]),
    };
  }

  private part(whole: Path): Path {
    const inner = this.unwrapped(whole, "current");
    const own = fieldsOf(whole.type).filter(({ owner }) => !owner.library);
    const parts = new Map([
      ...fieldsOf(inner.type).map((f) => [f.name, member(inner, f)] as const),
      ...own.map((f) => [f.name, member(whole, f)] as const),
    ]);
    if (inner.type.kind === "list")
      parts.set("size", {
        type: SIZE,
        at: (state) => moved(inner.at(state), (shape, indices) => [shape.size(), indices]),
      });
    const path = this.named(parts);
    if (this.take("(")) this.expect(")");
    return path;
  }

  private followed({ type, at }: Path): Path {
    if (type.kind !== "pointer") return this.refuse("this is not a pointer", -1);
    return { type: type.to, at: (state) => this.load(state, at(state), type) as Pointer };
  }

  /** What a class of the library stands for. A signal has the value that is read, and the one that is written. */
  private unwrapped(path: Path, signal: "current" | "next"): Path {
    const { type } = path;
    if (type.kind !== "class" || !type.class.library) return path;
    const { classes } = this.formula.machine.context.program;
    const channel = classes.find(
      ({ plainName, ancestors }) => plainName === "sc_signal" && ancestors.includes(type.class),
    );
    const fields = (type.class.plainName.endsWith("_if") ? channel : type.class)?.fields ?? [];
    const field = fields.find(({ name }) => [signal, "value", "items", "channel"].includes(name));
    if (!field) return path;
    return this.unwrapped(field.name === "channel" ? this.followed(member(path, field)) : member(path, field), signal);
  }

  private named(paths: ReadonlyMap<string, Path>): Path {
    const name = this.name();
    const near = paths.has(name) ? undefined : closest(name, [...paths.keys()]);
    return paths.get(name) ?? this.refuse(`there is no '${name}' here`, -1, near && `did you mean '${near}'?`);
  }

  private name(): string {
    return /^[\p{L}_]/u.test(this.next) ? this.words[this.at++]![0] : this.refuse("expected a name or a number");
  }

  private alike(a: Value, b: Value): [Value, Value] {
    if (isPointer(a) && isPointer(b)) return [a, b];
    return !isPointer(a) && !isPointer(b) && a.sort === b.sort ? [a, b] : [this.numberOf(a), this.numberOf(b)];
  }

  private numberOf(value: Value): Term {
    return isPointer(value) ? this.refuse("this is a pointer, where a number is needed", -1) : asNumber(value);
  }

  private take(word: string): boolean {
    const isThere = this.next === word;
    if (isThere) this.at++;
    return isThere;
  }

  private expect(word: string): void {
    if (!this.take(word)) this.refuse(`expected '${word}'`);
  }

  private refuse(message: string, offset = 0, suggestion?: string): never {
    const word = this.words[this.at + offset];
    const start = word?.index ?? this.file.text.length;
    throw new Refusal(
      "bad-postcondition",
      message,
      { file: this.file, start, end: start + (word?.[0].length ?? 0) },
      suggestion,
    );
  }
}

const truthOf = (value: Value): Term => (isPointer(value) ? not(isNull(value)) : asCondition(value));
const fieldsOf = (type: Type): readonly Field[] => (type.kind === "class" ? type.class.fields : []);

function member({ at }: Path, field: Field): Path {
  return { type: field.type, at: (state) => moved(at(state), (shape, indices) => [shape.field(field), indices]) };
}
