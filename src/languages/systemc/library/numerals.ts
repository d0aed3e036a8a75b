/** Numbers as C and SystemC write and read them. */

/** `value`, which is finite and not negative, times ten to the `places`, rounded exactly: a tie goes to even. */
function scaled(value: number, places: number): bigint {
  let whole = value;
  let denominator = 1n;
  for (; !Number.isInteger(whole); whole *= 2) denominator *= 2n;
  const numerator = BigInt(whole) * 10n ** BigInt(Math.max(places, 0));
  denominator *= 10n ** BigInt(Math.max(-places, 0));
  const quotient = numerator / denominator;
  const twice = 2n * (numerator % denominator);
  return twice > denominator || (twice === denominator && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

function withPoint(digits: string, places: number, keepPoint: boolean): string {
  const padded = digits.padStart(places + 1, "0");
  const point = padded.length - places;
  return places > 0 || keepPoint ? `${padded.slice(0, point)}.${padded.slice(point)}` : padded;
}

/** The power of ten of the first digit, once the value is rounded to `places` digits after it. */
function exponentOf(value: number, places: number): number {
  if (value === 0) return 0;
  const exponent = Number(value.toExponential(30).split("e")[1]);
  return String(scaled(value, places - exponent)).length > places + 1 ? exponent + 1 : exponent;
}

/** A magnitude as `%f`, `%e` or `%g` writes it. `alternate` is the flag `#`. */
export function writeDouble(value: number, form: string, precision: number, alternate: boolean): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : "inf";
  if (form === "f") return withPoint(String(scaled(value, precision)), precision, alternate);
  const places = form === "g" ? Math.max(precision - 1, 0) : precision;
  const exponent = exponentOf(value, places);
  const trim = (text: string): string => (form === "g" && !alternate ? text.replace(/\.0*$|(\.\d*?)0+$/, "$1") : text);
  if (form === "g" && exponent >= -4 && exponent <= places) {
    return trim(writeDouble(value, "f", places - exponent, alternate));
  }
  const mantissa = trim(withPoint(String(scaled(value, places - exponent)), places, alternate));
  return `${mantissa}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}

export function isNegative(value: number): boolean {
  return value < 0 || Object.is(value, -0);
}

/** By the value of `sc_numrep`: bits in a digit, and the prefix. */
const REPRESENTATIONS: Readonly<Record<number, readonly [number, string]>> = {
  2: [1, "0b"],
  8: [3, "0o"],
  16: [4, "0x"],
  17: [1, "0bus"],
  18: [1, "0bsm"],
  19: [3, "0ous"],
  20: [3, "0osm"],
  21: [4, "0xus"],
  22: [4, "0xsm"],
};

/** A SystemC integer's `to_string`. With no word on the prefix, all but decimals have one. */
export function writeDigits(value: bigint, length: number, signed: boolean, base: number, prefixed?: boolean): string {
  const sign = value < 0n ? "-" : "";
  const magnitude = value < 0n ? -value : value;
  const representation = REPRESENTATIONS[base];
  if (!representation) return `${sign}${prefixed ? "0d" : ""}${magnitude}`;
  const [step, prefix] = representation;
  const shown = prefixed === false ? "" : prefix;
  const digits = (of: bigint, bits: number): string => {
    const count = Math.max(1, Math.ceil(bits / step));
    return BigInt.asUintN(count * step, of)
      .toString(2 ** step)
      .padStart(count, "0");
  };
  if (prefix.endsWith("us")) return sign ? "negative" : shown + digits(value, signed ? length - 1 : length);
  if (prefix.endsWith("sm")) return sign + shown + digits(magnitude, length);
  return shown + digits(value, signed ? length : length + 1);
}

/** Where a bit is unknown, its value says which: 0 is Z, and 1 is X. */
export function writeBits(value: bigint, unknown: bigint, length: number): string {
  const [values, unknowns] = [value, unknown].map((half) =>
    BigInt.asUintN(length, half).toString(2).padStart(length, "0"),
  );
  return Array.from(values!, (bit, at) => (unknowns![at] === "0" ? bit : bit === "0" ? "Z" : "X")).join("");
}

/** In the largest unit that leaves a whole number. */
export function writeTime(femtoseconds: bigint): string {
  let value = femtoseconds;
  for (const unit of ["fs", "ps", "ns", "us", "ms"]) {
    if (value % 1000n !== 0n) return `${value} ${unit}`;
    value /= 1000n;
  }
  return `${value} s`;
}

/** As far as the digits go, like `strtol`. A radix of 0 goes by the prefix. */
export function readInteger(text: string, radix: number): bigint {
  const [, sign, rest] = /^\s*([-+]?)(.*)/s.exec(text)!;
  const hexadecimal = (radix === 0 || radix === 16) && /^0x/i.test(rest!);
  const base = hexadecimal ? 16 : radix || (rest!.startsWith("0") ? 8 : 10);
  let value = 0n;
  for (const character of rest!.slice(hexadecimal ? 2 : 0)) {
    const digit = Number.parseInt(character, base);
    if (Number.isNaN(digit)) break;
    value = value * BigInt(base) + BigInt(digit);
  }
  return sign === "-" ? -value : value;
}

/** After `0b`, `0o` or `0x` the first bit is the sign, unless `us` or `sm` follows the prefix. */
export function readNumber(text: string): bigint | undefined {
  const [, sign, prefix = "d", plain, digits] =
    /^([-+]?)(?:0([bodx])(us|sm)?)?([\da-f]+)$/.exec(text.toLowerCase()) ?? [];
  const radix = { b: 2, o: 8, d: 10, x: 16 }[prefix]!;
  if (!digits || [...digits].some((digit) => Number.parseInt(digit, 16) >= radix)) return undefined;
  let value = readInteger(digits, radix);
  if (radix !== 10 && !plain) value = BigInt.asIntN(digits.length * Math.log2(radix), value);
  return sign === "-" ? -value : value;
}

/** One half of a bit vector's literal: digits 0, 1, Z and X, or a number with a prefix. */
export function readBits(text: string, unknown: boolean): bigint | undefined {
  if (/^-?0[bodx]/i.test(text)) {
    const value = readNumber(text);
    if (value !== undefined) return unknown ? 0n : value;
  }
  if (!/^[01xz]+$/i.test(text)) return undefined;
  const ones = unknown ? /[xz]/i : /[1x]/i;
  return BigInt(`0b${Array.from(text, (digit) => (ones.test(digit) ? "1" : "0")).join("")}`);
}
