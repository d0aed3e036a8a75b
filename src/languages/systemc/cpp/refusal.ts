import type { Diagnostic } from "../../../source/diagnostic.ts";
import type { Span } from "../../../source/span.ts";

/** An error in the program. It is thrown, and never leaves the front end. */
export class Refusal extends Error {
  readonly diagnostic: Diagnostic;

  constructor(diagnostic: Diagnostic) {
    super(diagnostic.message);
    this.diagnostic = diagnostic;
  }
}

export function refuse(code: string, message: string, span: Span, extra?: Partial<Diagnostic>): never {
  throw new Refusal({ severity: "error", code, message, span, ...extra });
}

/** For C++ that is outside the subset. `what` is plural. */
export function unsupported(what: string, span: Span, suggestion?: string): never {
  return refuse("unsupported", `${what} are not supported`, span, suggestion ? { suggestion } : {});
}

/** Levels of brackets, of statements and operators, and of templates that need other templates. */
export const MAX_DEPTH = 400;

export function tooDeep(span: Span): never {
  return refuse("nesting-too-deep", `this is nested more than ${MAX_DEPTH} deep`, span);
}

/** Whether the text is part of the built-in library. */
export function isBuiltIn({ file }: Span): boolean {
  return file.path.startsWith("<built-in ");
}

/** The error, shown at the user's text `use` if it arose in the library. */
export function movedTo(use: Span, error: unknown, where: string): unknown {
  if (!(error instanceof Refusal) || isBuiltIn(use) || !isBuiltIn(error.diagnostic.span)) return error;
  return new Refusal({ ...error.diagnostic, span: use, message: `in ${where}: ${error.diagnostic.message}` });
}

/** Does `work` on something that the text at `use` has asked for. An error in a template says what it was for. */
export function onBehalfOf<T>(use: Span | undefined, what: () => string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Refusal) || !use || isBuiltIn(use)) throw error;
    const { diagnostic } = error;
    if (isBuiltIn(diagnostic.span) || diagnostic.notes || !what().includes("<"))
      throw movedTo(use, error, `'${what()}'`);
    throw new Refusal({ ...diagnostic, notes: [{ message: `'${what()}' is needed here`, span: use }] });
  }
}

/** The result of `work`, or nothing if it is refused. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal && error.diagnostic.code !== "nesting-too-deep") return undefined;
    throw error;
  }
}
