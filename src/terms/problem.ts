import type { Diagnostic } from "../source/diagnostic.ts";
import type { Span } from "../source/span.ts";

/** An error in the input. */
export class Problem extends Error {
  constructor(readonly diagnostic: Diagnostic) {
    super(diagnostic.message);
  }
}

export function fail(code: string, message: string, span: Span, suggestion?: string): never {
  throw new Problem({ severity: "error", code, message, span, suggestion });
}

/** What the writer gives, or the error that stops it. */
export function writtenBy(write: () => string): string | Diagnostic[] {
  try {
    return write();
  } catch (thrown) {
    if (thrown instanceof Problem) return [thrown.diagnostic];
    throw thrown;
  }
}

/** A run has outgrown what Weft can hold. The message is the reason of an inconclusive verdict. */
export class Outgrown extends Error {}

export const OVERFLOW = "a value does not fit into 32 bits";
export const GROWTH = "the term keeps growing";
