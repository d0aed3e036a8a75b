/** The format of an output stream. It is kept outside the program's memory, and so is no part of a model's state. */
import { writeBits, writeDigits, writeTime } from "./numerals.ts";
import { characterOf, format, limited, type Scalar } from "./printf.ts";

const FLAG_NAMES = [
  "dec",
  "hex",
  "oct",
  "left",
  "right",
  "internal",
  "fixed",
  "scientific",
  "boolalpha",
  "showbase",
  "showpoint",
  "showpos",
  "uppercase",
] as const;

type Flag = (typeof FLAG_NAMES)[number];

export const FLAGS = Object.fromEntries(FLAG_NAMES.map((name, bit) => [name, 1 << bit])) as Record<Flag, number>;

export class Stream {
  /** All that has been printed, if the stream is a string's. */
  text = "";
  private flags = FLAGS.dec;
  private width = 0;
  private fill = " ";
  private precision = 6;
  private readonly keeps: boolean;

  /** `sink` is that of `stream_new`. */
  constructor(sink = 0) {
    this.keeps = sink === 0;
  }

  /** The intrinsic `stream_set`. */
  set(setting: string, [value, mask]: readonly Scalar[]): void {
    if (setting === "flags") this.flags = (this.flags & ~Number(mask)) | (Number(value) & Number(mask));
    else if (setting === "width") this.width = limited(Number(value));
    else if (setting === "precision") this.precision = limited(Number(value));
    else if (setting === "fill") this.fill = characterOf(value as bigint);
    else this.text = value as string;
  }

  /** The intrinsic `print`. It gives the text that goes out, and throws `Misuse`. */
  print(style: string, values: readonly Scalar[]): string {
    const text = style === "raw" ? String(values[0]) : this.pad(this.write(style, values), style);
    if (this.keeps) this.text += text;
    return text;
  }

  private has(flag: Flag): boolean {
    return (this.flags & FLAGS[flag]) !== 0;
  }

  private get radix(): number {
    const base = this.flags & (FLAGS.dec | FLAGS.hex | FLAGS.oct);
    return base === FLAGS.hex ? 16 : base === FLAGS.oct ? 8 : 10;
  }

  private write(style: string, values: readonly Scalar[]): string {
    const [value, second, third] = values as [bigint, bigint, bigint];
    const digits = (length: bigint, signed: boolean): string =>
      writeDigits(value, Number(length), signed, this.radix, this.has("showbase"));
    switch (style) {
      case "integer": // (value, bytes, signed)
        return this.writeInteger(value, second, third !== 0n);
      case "bool":
        return this.has("boolalpha") ? String(value !== 0n) : this.writeInteger(value, 4n, true);
      case "character":
        return characterOf(value);
      case "double":
        return this.writeDouble(Number(value));
      case "digits": // (value, length, signed)
        return digits(second, third !== 0n);
      case "vector": // (value, unknown, length)
        return this.radix === 10 || second !== 0n ? writeBits(value, second, Number(third)) : digits(third, false);
      case "bits":
        return writeBits(value, second, Number(third));
      case "time": // (ticks, femtoseconds in one)
        return writeTime(value * second);
      case "pointer":
        return value === 0n ? "0" : format("%p", [value]);
      default:
        return String(value);
    }
  }

  private writeInteger(value: bigint, bytes: bigint, signed: boolean): string {
    const letter = this.radix === 10 ? (signed ? "d" : "u") : this.radix === 8 ? "o" : this.cased("x");
    const size = bytes === 8n ? "l" : bytes === 2n ? "h" : "";
    return format(`%${this.has("showbase") ? "#" : ""}${this.has("showpos") ? "+" : ""}${size}${letter}`, [value]);
  }

  private writeDouble(value: number): string {
    const letter = this.has("fixed") ? "f" : this.cased(this.has("scientific") ? "e" : "g");
    const flags = (this.has("showpoint") ? "#" : "") + (this.has("showpos") ? "+" : "");
    return format(`%${flags}.*${letter}`, [BigInt(this.precision), value]);
  }

  private cased(letter: string): string {
    return this.has("uppercase") ? letter.toUpperCase() : letter;
  }

  private pad(text: string, style: string): string {
    const filling = this.fill.repeat(Math.max(0, this.width - text.length));
    this.width = 0;
    if (this.has("left")) return text + filling;
    const inside = this.has("internal") && (style === "integer" || style === "double");
    const lead = inside ? /^(0x|[-+])?/i.exec(text)![0] : "";
    return lead + filling + text.slice(lead.length);
  }
}
