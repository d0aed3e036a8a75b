/** What stops the reading of a design, and the limits past which it is refused. */
import type { Diagnostic } from "../../source/diagnostic.ts";
import type { Span } from "../../source/span.ts";
import { closest } from "../../source/suggest.ts";

export const LIMITS = {
  /** Of brackets, statements, macros and includes. */
  nesting: 400,
  /** Of instances, generate blocks, and calls. */
  depth: 200,
  /** Statements, scopes and turns of loops that are elaborated. */
  steps: 3_000_000,
  width: 65_536,
  /** Of a string variable. */
  characters: 80,
  elements: 2 ** 24,
  /** Registers that follow one assertion. */
  history: 4096,
} as const;

export class Problem extends Error {
  constructor(readonly diagnostic: Diagnostic) {
    super(diagnostic.message);
  }
}

export function fail(code: string, message: string, span: Span, suggestion?: string): never {
  throw new Problem({ severity: "error", code, message, span, suggestion });
}

export function unsupported(what: string, span: Span, suggestion?: string): never {
  fail("unsupported", `${what} is not supported`, span, suggestion);
}

export function unknown(what: string, name: string, span: Span, names: Iterable<string>): never {
  const near = closest(name, names);
  fail("unknown-name", `there is no ${what} '${name}'`, span, near && `did you mean '${near}'?`);
}
