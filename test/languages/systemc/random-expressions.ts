/** Programs that print random integer expressions, none of which has undefined behaviour. */
import type { Random } from "../../support/random.ts";

const NARROW = ["bool", "signed char", "unsigned char", "short"];
const UNSIGNED = ["unsigned", "unsigned long", "unsigned long long"];
const PLAIN = [...NARROW, ...UNSIGNED, "char", "unsigned short", "int", "long", "long long"];
const COMPARISONS = ["==", "!=", "<", "<=", ">", ">="];
const BITWISE = ["&", "|", "^"];

class Writer {
  readonly random: Random;
  readonly variables: Record<string, { name: string; type: string; width: number }[]>;

  constructor(random: Random) {
    this.random = random;
    const four = (letter, make) => random.list(4, 4, (at) => ({ name: letter + at, ...make(at) }));
    const sized = (names, most) => (at) => {
      const width = random.chance(0.3) ? random.pick([1, 32, 33, 64]) : random.between(2, most);
      return { type: `${names[at % 2]}<${width}>`, width };
    };
    this.variables = {
      plain: four("p", () => ({ type: random.pick(PLAIN) })),
      word: four("w", sized(["sc_int", "sc_uint"], 64)),
      big: four("b", sized(["sc_bigint", "sc_biguint"], 150)),
      vector: four("v", sized(["sc_bv", "sc_lv"], 90)),
    };
  }

  digits(count: number): string {
    return this.random.list(count, count, () => this.random.pick([..."0123456789abcdefff00"])).join("");
  }

  literal(): string {
    const { random } = this;
    const digits = random.chance(0.5) ? String(random.between(0, 300)) : `0x${this.digits(random.pick([2, 8, 8, 16]))}`;
    return digits + random.pick(["", "", "u", "l", "ull"]);
  }

  range(family: string): string {
    const { name, width } = this.random.pick(this.variables[family]);
    const low = this.random.between(0, width - 1);
    return `${name}.range(${this.random.between(low, width - 1)}, ${low})`;
  }

  name(family: string): string {
    return this.random.pick(this.variables[family]).name;
  }

  /** Of a built-in type, or of one that converts to one. */
  small(depth: number): string {
    const { random } = this;
    const inner = () => this.small(depth - 1);
    const as = (types) => `(${random.pick(types)})${inner()}`;
    const divisor = () => `(${random.pick(["", "-"])}(int(${inner()} & 63) + 2))`;
    return random.weighted(
      [2, () => this.literal()],
      [3, () => this.name("plain")],
      [3, () => this.name("word")],
      [1, () => this.range("word")],
      [1, () => `${this.name(random.pick(["word", "big", "vector"]))}.to_${random.pick(["int", "uint"])}()`],
      [depth && 4, () => `(${as(NARROW)} ${random.pick(["+", "-", "*"])} ${as(NARROW)})`],
      [depth && 4, () => `(${as(UNSIGNED.slice(1))} ${random.pick(["+", "-", "*"])} ${inner()})`],
      [depth && 2, () => `((unsigned)${inner()} ${random.pick(["+", "-", "*"])} ${as(["int", "short"])})`],
      [depth && 4, () => `(${inner()} ${random.pick(["/", "%"])} ${divisor()})`],
      [depth && 6, () => `(${inner()} ${random.pick([...BITWISE, ...COMPARISONS, "&&", "||"])} ${inner()})`],
      [depth && 2, () => `(${inner()} >> (${inner()} & 31))`],
      [depth && 2, () => `(${as(UNSIGNED)} << (${inner()} & 31))`],
      [depth && 2, () => `(${random.pick(["~", "!", "+"])}${inner()})`],
      [depth && 1, () => `(-${as([...NARROW, ...UNSIGNED])})`],
      [depth && 2, () => `(${inner()} ? ${as(PLAIN)} : ${as(PLAIN)})`],
      [depth && 3, () => `(${as(PLAIN)})`],
    );
  }

  big(depth: number): string {
    const { random } = this;
    const inner = () => this.big(depth - 1);
    const other = () =>
      random.chance(0.6)
        ? inner()
        : random.chance(0.5)
          ? this.name("word")
          : `(${random.pick(PLAIN.slice(4))})${this.small(1)}`;
    const either = (sign) =>
      random.chance(0.5) ? `(${inner()} ${sign} ${other()})` : `(${other()} ${sign} ${inner()})`;
    return random.weighted(
      [3, () => this.name("big")],
      [depth && 5, () => either(random.pick(["+", "-", "*"]))],
      // With an unsigned 64-bit operand, the reference can lose the sign of the result.
      [
        depth && 3,
        () => `(${inner()} ${random.pick(BITWISE)} ${random.chance(0.7) ? inner() : `(int)${this.small(1)}`})`,
      ],
      [depth && 3, () => `(${inner()} ${random.pick(["/", "%"])} (${inner()} | 1))`],
      [depth && 3, () => `(${inner()} ${random.pick(["<<", ">>"])} ${random.between(0, 70)})`],
      [depth && 1, () => `(-${inner()})`],
    );
  }

  statement(): string {
    const { random } = this;
    const show = (text) => `cout << ${text} << endl;`;
    const change = (family, signs, value) => {
      const name = this.name(family);
      return `${name} ${random.pick(signs)}= ${value}; ${show(name)}`;
    };
    const anyBits = () => this.name(random.pick(["word", "big", "vector"]));
    const through = (family, value) => {
      const range = this.range(family);
      return `${range} = ${value}; ${show(range.split(".")[0])}`;
    };
    return random.weighted(
      [6, () => show(`+${this.small(3)}`)],
      [4, () => show(this.big(3))],
      [1, () => show(`(${this.big(2)} ${random.pick(COMPARISONS)} ${this.big(1)})`)],
      [1, () => show(`(${this.range("word")}, ${this.name("word")}, ${this.range("big")})`)],
      [1, () => show(`${this.range("vector")} << " " << ${anyBits()}.to_string(SC_HEX) << ${anyBits()}.xor_reduce()`)],
      [2, () => change("word", ["", ...BITWISE], `+${this.small(2)}`)],
      [2, () => change("big", ["", "+", "-", "*", ...BITWISE], this.big(2))],
      [3, () => change(random.pick(["word", "big", "vector"]), [""], anyBits())],
      [2, () => through(random.pick(["word", "big", "vector"]), `+${this.small(1)}`)],
    );
  }
}

export function randomExpressions(random: Random, count: number): string {
  const writer = new Writer(random);
  const variables = Object.entries(writer.variables).flatMap(([family, list]) =>
    list.map(
      ({ name, type }) =>
        `${type} ${name} = ${family === "big" ? `"0x${writer.digits(40)}"` : `0x${writer.digits(16)}ull`};`,
    ),
  );
  const lines = [...variables, ...random.list(count, count, () => writer.statement())];
  return `#include <systemc.h>\nint sc_main(int, char*[]) {\n${lines.join("\n")}\nreturn 0;\n}\n`;
}
