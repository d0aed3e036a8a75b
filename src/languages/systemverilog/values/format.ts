/** How `$display` writes values (IEEE 1800 §21.2). Where the standard leaves room, it does as Icarus Verilog. */
import { digitsOf } from "../../../kernel/digits.ts";

export interface Shown {
  readonly value: bigint;
  readonly unknown: bigint;
  readonly width: number;
  readonly signed: boolean;
}

/** What stands between `%` and the letter. */
export interface Field {
  readonly toLeft?: boolean;
  readonly zeros?: boolean;
  readonly width?: number;
  readonly precision?: number;
}

export interface TimeFormat {
  readonly unit: number;
  readonly precision: number;
  readonly suffix: string;
  readonly width: number;
}

export function padded(text: string, { toLeft, zeros, width }: Field, natural = 0): string {
  const size = width ?? (zeros ? 0 : natural);
  if (toLeft) return text.padEnd(size);
  if (!zeros) return text.padStart(size);
  return text.startsWith("-") ? `-${text.slice(1).padStart(size - 1, "0")}` : text.padStart(size, "0");
}

/** The letter for digits of which some are unknown. */
function letterOf(digits: string): string | undefined {
  if (/^(x+|z+)$/.test(digits)) return digits[0];
  return digits.includes("x") ? "X" : digits.includes("z") ? "Z" : undefined;
}

export const numberOf = ({ value, unknown, width, signed }: Shown): bigint =>
  signed ? BigInt.asIntN(width, value & ~unknown) : value & ~unknown;

export function decimal(shown: Shown): string {
  return shown.unknown ? letterOf(digitsOf(shown.value, shown.unknown, shown.width))! : String(numberOf(shown));
}

/** That of the longest value. */
export function decimalWidth(width: number, signed: boolean): number {
  return Math.floor(((signed ? width - 1 : width) * 146 + 484) / 485) + Number(signed);
}

/** With so many bits to a digit. */
export function radix({ value, unknown, width }: Shown, each: number, field: Field): string {
  let text = "";
  if (unknown === 0n) text = value.toString(2 ** each).padStart(Math.ceil(width / each), "0");
  else {
    const bits = digitsOf(value, unknown, width);
    for (let end = width; end > 0; end -= each) {
      const group = bits.slice(Math.max(0, end - each), end);
      text = (letterOf(group) ?? Number.parseInt(group, 2).toString(16)) + text;
    }
  }
  const isShort = field.zeros && (field.width === undefined || field.toLeft);
  return padded(isShort ? text.replace(/^0+(?=.)/, "") : text, field);
}

/** One character for each byte that is not zero. */
export function characters({ value, unknown }: Pick<Shown, "value" | "unknown">): string {
  let text = "";
  for (let rest = value & ~unknown; rest > 0n; rest >>= 8n)
    if (rest & 255n) text = String.fromCharCode(Number(rest & 255n)) + text;
  return text;
}

/** Bytes as the text that they spell in UTF-8. */
export function decoded(bytes: string): string {
  if (!/[\x80-\xff]/.test(bytes)) return bytes;
  return new TextDecoder().decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
}

/** As C's `printf` does with `e`, `f` or `g`. */
export function real(value: number, letter: string, precision = 6): string {
  const digits = Math.min(precision, 99);
  const exponential = (count: number) => value.toExponential(count).replace(/e([+-])(\d)$/, "e$10$2");
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
  if (letter === "e") return exponential(digits);
  if (letter === "f") return fixed(value, digits);
  const significant = Math.max(digits, 1);
  const power = Number(exponential(significant - 1).split("e")[1]);
  const text =
    power < -4 || power >= significant ? exponential(significant - 1) : fixed(value, significant - 1 - power);
  return text.includes(".") ? text.replace(/\.?0*(?=e|$)/, "") : text;
}

/** A tie goes to the even digit, as in C. */
function fixed(value: number, digits: number): string {
  if (Math.abs(value) >= 1e21) return `${BigInt(value)}${digits > 0 ? `.${"0".repeat(digits)}` : ""}`;
  const [, even] = /^(.*[02468])\.?50{20}$/.exec(value.toFixed(Math.min(digits + 21, 100))) ?? [];
  return even ?? value.toFixed(digits);
}

/** `amount` is in the unit, a power of ten of a second. */
export function time(amount: bigint | number, unit: number, format: TimeFormat, field: Field): string {
  const { precision, suffix, width } = format;
  const power = unit - format.unit;
  let text: string;
  if (typeof amount === "number") text = fixed(power < 0 ? amount / 10 ** -power : amount * 10 ** power, precision);
  else {
    const shift = BigInt(power + precision);
    const digits = String(shift < 0n ? amount / 10n ** -shift : amount * 10n ** shift).padStart(precision + 1, "0");
    text = precision > 0 ? `${digits.slice(0, -precision)}.${digits.slice(-precision)}` : digits;
  }
  return padded(text + suffix, field, width);
}
