/** Numbers and strings (IEEE 1800 §5.7 to §5.9). */
import type { Span } from "../../../source/span.ts";
import { fail, LIMITS } from "../problem.ts";
import type { Expression, ExpressionOf } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { unitOf } from "./scan.ts";

type Literal = ExpressionOf<"number">;

export const lengthOf = (value: bigint): number => (value === 0n ? 0 : value.toString(2).length);

/** As a plain decimal number is. */
export function integer(number: number | bigint, span: Span): Literal {
  const value = BigInt(number);
  const width = Math.max(32, lengthOf(value) + 1);
  return { kind: "number", width, sized: false, signed: true, value, unknown: 0n, fills: false, span };
}

export function parseNumber(cursor: Cursor): Expression {
  const { kind, text: written, span } = cursor.next();
  if (written.length > LIMITS.width * 2) fail("too-wide", "this number has too many digits", span);
  if (kind === "based") return based(undefined, written, cursor, span);
  const text = written.replaceAll("_", "");
  if (/^\d+$/.test(text))
    return cursor.token.kind === "based" && !/^'[01xz]/i.test(cursor.token.text)
      ? based(Number(text), cursor.next().text, cursor, span)
      : integer(BigInt(text), span);
  return { kind: "real", value: Number.parseFloat(text), unit: unitOf(/[a-z]*$/.exec(text)![0]), span };
}

function based(size: number | undefined, written: string, cursor: Cursor, start: Span): Literal {
  let [, sign, base, digits] = /^'(s?)([bodh]?)(.*)$/.exec(written.toLowerCase().replace(/[\s_]/g, ""))!;
  // Digits that come from a macro have been scanned as other tokens.
  if (digits === "")
    while (cursor.token.span.macro && /^\w+$/.test(cursor.token.text)) digits += cursor.next().text.toLowerCase();
  const span = cursor.since(start);
  if (size === 0 || (size ?? 0) > LIMITS.width) fail("too-wide", `a number has 1 to ${LIMITS.width} bits`, span);
  const bits = bitsOf(digits!.replaceAll("_", ""), base || "b") ?? fail("syntax", "this number is malformed", span);
  const width = base ? (size ?? Math.max(32, bits.length)) : 1;
  const isUnknown = /[xz]/.test(bits[0]!);
  return {
    kind: "number",
    width,
    sized: size !== undefined,
    signed: sign === "s",
    ...planesOf(bits.padStart(width, isUnknown ? bits[0] : "0").slice(-width)),
    fills: !base || (size === undefined && isUnknown),
    span,
  };
}

/** Digits in lower case as a text of 0, 1, x and z; nothing if they do not suit the base. */
export function bitsOf(digits: string, base: string): string | undefined {
  const plain = digits.replaceAll("?", "z");
  if (base === "d") return /^[xz]$/.test(plain) ? plain : /^\d+$/.test(plain) ? BigInt(plain).toString(2) : undefined;
  const each = base === "b" ? 1 : base === "o" ? 3 : 4;
  let bits = "";
  for (const digit of plain) {
    const value = Number.parseInt(digit, 2 ** each);
    if (Number.isNaN(value) && digit !== "x" && digit !== "z") return undefined;
    bits += Number.isNaN(value) ? digit.repeat(each) : value.toString(2).padStart(each, "0");
  }
  return bits || undefined;
}

export function planesOf(bits: string): { value: bigint; unknown: bigint } {
  return {
    value: BigInt(`0b${bits.replaceAll("x", "1").replaceAll("z", "0")}`),
    unknown: BigInt(`0b${bits.replaceAll("1", "0").replace(/[xz]/g, "1")}`),
  };
}

const ESCAPES: Record<string, string> = { n: "\n", t: "\t", v: "\v", f: "\f", a: "\x07", "\n": "" };

/** The bytes of a string in UTF-8, one character for each. */
export function bytesOf(quoted: string): string {
  const bytes = Array.from(new TextEncoder().encode(quoted.slice(1, -1)), (byte) => String.fromCharCode(byte));
  return bytes.join("").replace(/\\(?:([0-7]{1,3})|x([\da-f]{1,2})|([\s\S]))/gi, (_, octal, hex, other) => {
    if (other) return ESCAPES[other] ?? other;
    return String.fromCharCode((octal ? Number.parseInt(octal, 8) : Number.parseInt(hex, 16)) & 255);
  });
}
