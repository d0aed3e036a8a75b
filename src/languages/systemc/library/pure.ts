/** The intrinsics that depend on their arguments alone. */
import type { Type } from "../cpp/core.ts";
import { PURE_INTRINSICS, type PureIntrinsic } from "../cpp/intrinsics.ts";
import { readBits, readInteger, readNumber, writeDigits } from "./numerals.ts";
import { power } from "./power.ts";
import { characterOf, format, limited, Misuse, type Scalar } from "./printf.ts";
import { Stream } from "./stream.ts";

export { format, Misuse, type Scalar, Stream };

export function isPure(name: string): name is PureIntrinsic {
  return (PURE_INTRINSICS as readonly string[]).includes(name);
}

/** The value of a call whose type is `result`. It throws `Misuse`. */
export function pure(name: PureIntrinsic, values: readonly Scalar[], result: Type): Scalar {
  const value = compute(name, values);
  if (result.kind !== "integer") return value;
  return result.signed ? BigInt.asIntN(result.width, BigInt(value)) : BigInt.asUintN(result.width, BigInt(value));
}

function compute(name: PureIntrinsic, values: readonly Scalar[]): Scalar {
  const text = String(values[0]);
  const number = (at: number): number => Number(values[at]);
  const refuse = (what: string): never => {
    throw new Misuse(`"${text}" is not ${what}`);
  };
  switch (name) {
    case "text_join":
      return text + values[1];
    case "text_length":
      return text.length;
    case "text_at":
      return text.charCodeAt(number(1)) || 0;
    case "text_part":
      return text.slice(number(1), number(1) + number(2));
    case "text_find":
      return number(2) > text.length ? -1 : text.indexOf(String(values[1]), number(2));
    case "text_find_last":
      return text.lastIndexOf(String(values[1]), number(2));
    case "text_repeat":
      return characterOf(values[1] as bigint).repeat(limited(number(0)));
    case "text_integer":
      return readInteger(text, number(1));
    case "text_double":
      return Number.parseFloat(text) || 0;
    case "text_number":
      return readNumber(text) ?? refuse("a number");
    case "text_bits":
      return readBits(text, number(1) !== 0) ?? refuse("a vector of bits");
    case "to_text":
      return new Stream().print(text, values.slice(1));
    case "to_digits":
      return writeDigits(values[0] as bigint, number(1), number(2) !== 0, number(3), [false, true][number(4)]);
    case "format":
      return format(text, values.slice(1));
    case "math":
      return MATH[text]!(number(1), number(2));
  }
}

export const MATH: Readonly<Record<string, (x: number, y: number) => number>> = {
  acos: Math.acos,
  asin: Math.asin,
  atan: Math.atan,
  atan2: (x, y) => Math.atan2(x, y),
  cbrt: Math.cbrt,
  ceil: Math.ceil,
  cos: Math.cos,
  cosh: Math.cosh,
  exp: Math.exp,
  fabs: Math.abs,
  floor: Math.floor,
  fmod: (x, y) => x % y,
  hypot: (x, y) => Math.hypot(x, y),
  log: Math.log,
  log10: Math.log10,
  log2: Math.log2,
  pow: power,
  round: (x) => Math.sign(x) * Math.round(Math.abs(x)),
  sin: Math.sin,
  sinh: Math.sinh,
  sqrt: Math.sqrt,
  tan: Math.tan,
  tanh: Math.tanh,
  trunc: Math.trunc,
};
