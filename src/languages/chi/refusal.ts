import type { Diagnostic } from "../../source/diagnostic.ts";
import type { Span } from "../../source/span.ts";
import { closest } from "../../source/suggest.ts";

/** Thrown to give up on a piece of the input. It never leaves the language. */
export class Refusal {
  readonly diagnostic: Diagnostic;

  constructor(code: string, message: string, span: Span, suggestion?: string) {
    this.diagnostic = { severity: "error", code, message, span, ...(suggestion ? { suggestion } : {}) };
  }
}

export function didYouMean(name: string, candidates: Iterable<string>): string | undefined {
  const near = closest(name, candidates);
  return near && `did you mean '${near}'?`;
}

export function warning(code: string, message: string, span: Span, suggestion?: string): Diagnostic {
  return { ...new Refusal(code, message, span, suggestion).diagnostic, severity: "warning" };
}
