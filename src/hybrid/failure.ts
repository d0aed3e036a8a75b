import type { Equation, Quantity } from "./terms.ts";

/** Why equations cannot be solved. The caller knows where `equations` are written. */
export class Unsolvable extends Error {
  constructor(
    readonly reason: "underdetermined" | "overdetermined" | "inconsistent" | "no-solution" | "stalled",
    message: string,
    readonly equations: readonly Equation[],
  ) {
    super(message);
  }
}

const MOST_NAMED = 12;

export function namesOf(quantities: readonly Quantity[]): string {
  const names = quantities.slice(0, MOST_NAMED).map(({ name }) => name);
  if (quantities.length > MOST_NAMED) names.push(`${quantities.length - MOST_NAMED} more`);
  return names.length > 1 ? `${names.slice(0, -1).join(", ")} and ${names.at(-1)}` : names.join("");
}
