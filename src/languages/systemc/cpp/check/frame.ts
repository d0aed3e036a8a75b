import type { Place, Statement } from "../core.ts";
import type { Fn } from "../names/functions.ts";
import type { VariableSyntax } from "../parse/syntax.ts";
import type { Closure } from "./lambdas.ts";
import type { Value } from "./value.ts";

/** What is known while the body of one function, or an initialiser outside any, is checked. */
export class Frame {
  readonly fn: Fn | undefined;
  /** `*this`. */
  self?: Value;
  /** Where an object that is returned is built. */
  result?: Place;
  /** The local that is built there, if any. */
  namedResult?: VariableSyntax;
  /** Of a lambda's body. */
  closure?: Closure;
  /** The arguments for `...`. */
  rest: readonly Value[] = [];
  /** Temporaries of the current full expression that have destructors: how they start, and how they end. */
  temporaries: { readonly start: Statement[]; readonly end: Statement[] }[] = [];
  /** How many operands that may not be evaluated at all surround the current one. */
  conditional = 0;
  /** Only the type is wanted, so nothing that is named need be defined. */
  unevaluated = false;
  /** The body is only being read up to the first `return`, for its type. */
  deducing = false;
  /** The loops and switches around the current statement. */
  readonly enclosing: ("loop" | "switch")[] = [];

  constructor(fn?: Fn) {
    this.fn = fn;
  }

  /** Checks an operand that may be skipped. */
  perhaps<T>(work: () => T): T {
    this.conditional++;
    const result = work();
    this.conditional--;
    return result;
  }
}
