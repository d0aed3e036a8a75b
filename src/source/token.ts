import type { Span } from "./span.ts";

/**
 * A preprocessing token, as in C. Punctuators are C's, longest match first (`::` included); any other character is a
 * punctuator by itself. A language joins or splits them where its own operators differ, guided by `spaced`.
 * A number is a digit and the letters, digits and underscores after it, so `1..5` is four tokens (but not in C++).
 */
export interface Token {
  readonly kind: "name" | "number" | "string" | "character" | "punctuator";
  /** The spelling, with quotes and escapes as written. */
  readonly text: string;
  readonly span: Span;
  /** White space or a comment precedes it. */
  readonly spaced: boolean;
  /** It would be the first on its line in the output of a C preprocessor. */
  readonly startsLine: boolean;
}
