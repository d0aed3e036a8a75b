/** C's formatted printing. */
import { isNegative, writeDouble } from "./numerals.ts";

/** An integer, a double or a text. A `char*` has been read into a text; any other pointer is some integer. */
export type Scalar = bigint | number | string;

/** The program has used the library wrongly, in a way that the message tells its author. */
export class Misuse extends Error {}

/** The widest field, and the longest text that is made by repeating. */
export const MAX_FIELD = 1_000_000;

const DIRECTIVE = /%([-+ #0]*)(\*|\d*)(?:\.(\*|\d*))?(hh|h|ll|l|L|z|j|t)?(.?)/gs;

export function format(pattern: string, values: readonly Scalar[]): string {
  let taken = 0;
  return pattern.replace(DIRECTIVE, (whole, flags: string, field: string, after?: string, size = "", letter = "") => {
    if (letter === "%") return "%";
    const take = (kind: string): Scalar => {
      const value = values[taken++];
      if (value === undefined) throw new Misuse(`the format has no argument for '${whole}'`);
      if (typeof value !== kind && letter !== "p") throw new Misuse(`argument ${taken} does not suit '${whole}'`);
      return value;
    };
    const count = (text: string): number => limited(Number(text === "*" ? take("bigint") : text));
    const width = count(field);
    const precision = after === undefined ? -1 : count(after);
    const { lead, body, zeros } = convert({ flags, precision, size, letter }, take);
    if (flags.includes("-") || width < 0) return (lead + body).padEnd(Math.abs(width));
    return zeros && flags.includes("0")
      ? lead + body.padStart(width - lead.length, "0")
      : (lead + body).padStart(width);
  });
}

export function limited(size: number): number {
  if (Math.abs(size) > MAX_FIELD) throw new Misuse(`a size of ${size} is past the limit of ${MAX_FIELD}`);
  return size;
}

interface Directive {
  readonly flags: string;
  /** Negative if there is none. */
  readonly precision: number;
  readonly size: string;
  readonly letter: string;
}

/** If `zeros`, the field may be filled with them between the lead and the body. */
interface Converted {
  readonly lead: string;
  readonly body: string;
  readonly zeros?: boolean;
}

function convert(directive: Directive, take: (kind: string) => Scalar): Converted {
  const { flags, precision, letter } = directive;
  if (/[diuoxX]/.test(letter)) return convertInteger(directive, take("bigint") as bigint);
  if (/[fFeEgG]/.test(letter)) {
    const value = take("number") as number;
    const form = letter.toLowerCase();
    const body = writeDouble(Math.abs(value), form, precision < 0 ? 6 : precision, flags.includes("#"));
    const lead = signOf(isNegative(value), flags);
    return { lead, body: form === letter ? body : body.toUpperCase(), zeros: Number.isFinite(value) };
  }
  if (letter === "c") return { lead: "", body: characterOf(take("bigint") as bigint) };
  if (letter === "s") return { lead: "", body: String(take("string")).slice(0, precision < 0 ? undefined : precision) };
  if (letter === "p") return { lead: "0x", body: take("bigint").toString(16) };
  throw new Misuse(`'%${letter}' is not a supported format`);
}

function convertInteger({ flags, precision, size, letter }: Directive, given: bigint): Converted {
  const signed = letter === "d" || letter === "i";
  const bits = { hh: 8, h: 16, "": 32 }[size] ?? 64;
  const value = signed ? BigInt.asIntN(bits, given) : BigInt.asUintN(bits, given);
  const radix = letter === "o" ? 8 : /x/i.test(letter) ? 16 : 10;
  const digits = precision === 0 && value === 0n ? "" : (value < 0n ? -value : value).toString(radix);
  let body = digits.padStart(precision, "0");
  let lead = signed ? signOf(value < 0n, flags) : "";
  if (flags.includes("#") && radix === 8 && !body.startsWith("0")) body = `0${body}`;
  if (flags.includes("#") && radix === 16 && value !== 0n) lead = `0${letter}`;
  return { lead, body: letter === "X" ? body.toUpperCase() : body, zeros: precision < 0 };
}

function signOf(negative: boolean, flags: string): string {
  return negative ? "-" : flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
}

export function characterOf(code: bigint): string {
  return String.fromCharCode(Number(BigInt.asUintN(8, code)));
}
