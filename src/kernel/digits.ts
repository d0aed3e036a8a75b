/** A four-state value as digits out of `01xz`, the highest first. */
export function digitsOf(value: bigint, unknown: bigint, width: number): string {
  const [values, unknowns] = [value, unknown].map((bits) => bits.toString(2).padStart(width, "0"));
  return [...values!].map((digit, at) => (unknowns![at] === "0" ? digit : digit === "1" ? "x" : "z")).join("");
}
