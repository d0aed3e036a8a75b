/** Numbers, characters and strings. */
import type { Span } from "../../../../source/span.ts";
import * as make from "../build.ts";
import { arrayOf, BOOL, CHAR, coreType, DOUBLE, FLOAT, INTEGERS, NULL, pointerTo } from "../names/types.ts";
import { refuse, unsupported } from "../refusal.ts";
import { scalar, type Value } from "./value.ts";

export function literal(text: string, span: Span): Value {
  if (text === "true" || text === "false") return scalar(BOOL, make.integer(Number(text === "true"), make.BIT, span));
  if (text === "nullptr") return scalar(NULL, make.zeroOf(coreType(NULL), span));
  if (text[0] !== "'") return number(text, span);
  const bytes = unescaped(text.slice(1, -1), span);
  if (bytes.length !== 1) refuse("bad-literal", "a character is exactly one byte", span);
  return scalar(CHAR, make.integer(bytes.charCodeAt(0), coreType(CHAR), span));
}

function number(written: string, span: Span): Value {
  const text = written.replaceAll("'", "").toLowerCase();
  const [, digits, suffix = ""] = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/.exec(text) ?? [];
  if (digits) {
    const value = BigInt(digits.replace(/^0(?=\d)/, "0o"));
    const least = 3 + suffix.replace("u", "").length;
    const type = INTEGERS.find((one) => {
      const allowed = suffix.includes("u") ? !one.signed : one.signed || digits[0] === "0" || value >= 2n ** 63n;
      return allowed && one.rank! >= least && make.wrap(value, one) === value;
    });
    if (!type) refuse("bad-literal", `${written} is too large for any integer type`, span);
    return { ...scalar(type, make.integer(value, coreType(type), span)), isZero: value === 0n };
  }
  if (!/^((\d+\.\d*|\.\d+)(e[-+]?\d+)?|\d+e[-+]?\d+)f?$/.test(text)) {
    if (/_|\.\d*l$/.test(text)) unsupported("numbers with this suffix", span);
    refuse("bad-literal", `'${written}' is not a number`, span);
  }
  const type = text.endsWith("f") ? FLOAT : DOUBLE;
  return scalar(type, make.double(Number.parseFloat(text), coreType(type), span));
}

export function stringLiteral(pieces: readonly string[], span: Span): Value {
  const bytes = (piece: string): string =>
    piece[0] === "R"
      ? utf8(piece.slice(piece.indexOf("(") + 1, piece.lastIndexOf(")")))
      : unescaped(piece.slice(1, -1), span);
  const value = pieces.map(bytes).join("");
  const pointer = { kind: "text", value, type: coreType(pointerTo(CHAR)), span } as const;
  return { type: arrayOf(CHAR, value.length + 1), scalar: pointer, constant: true, lvalue: true, span };
}

function utf8(text: string): string {
  return /^[\0-\x7f]*$/.test(text)
    ? text
    : Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join("");
}

const ESCAPES: Readonly<Record<string, string>> = {
  a: "\x07",
  b: "\b",
  e: "\x1b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};

function unescaped(text: string, span: Span): string {
  return utf8(text).replace(/\\(x[\da-fA-F]+|[0-7]{1,3}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|.)/gs, (whole, code: string) => {
    if (!/^([xuU].|[0-7])/.test(code)) return ESCAPES[code] ?? code;
    const value = /^\d/.test(code) ? Number.parseInt(code, 8) : Number.parseInt(code.slice(1), 16);
    const isUnicode = /^u/i.test(code);
    if (value > (isUnicode ? 0x10ffff : 0xff)) refuse("bad-literal", `'${whole}' is out of range`, span);
    return isUnicode ? utf8(String.fromCodePoint(value)) : String.fromCharCode(value);
  });
}
