/** Sampled values as text. */
import type { Sample, Track } from "../../model/simulator.ts";

/** Of a track of bits: its digits out of `01xz`, without leading zeros unless some digit is unknown. */
export function digitsOf(value: Sample): string {
  return typeof value === "string" ? value : value.toString(2);
}

export function sampleText({ kind, bits = 1, signed }: Track, value: Sample): string {
  if (kind !== "bits") return typeof value === "number" ? numberText(value) : String(value);
  if (typeof value === "string" && /[xz]/.test(value)) return /^(.)\1*$/.test(value) ? value[0]! : `b${value}`;
  const number = BigInt(typeof value === "string" ? `0b${value}` : value);
  return String(signed ? BigInt.asIntN(bits, number) : number);
}

function numberText(value: number): string {
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(12)));
}
