import type { OptionalCheck, Statement } from "./model.ts";

/** Something that a step must not do. It goes on after a failed assertion, an overflow or a block, and otherwise has no result. */
export interface Fault {
  readonly kind: "assertion" | "index" | "runtime" | "trace" | "limit" | OptionalCheck;
  readonly message: string;
  readonly statement: Statement;
  /** Who was moving; absent while the initial state is being made. */
  readonly process?: number;
}

/** Thrown inside the interpreter, which adds the statement and the process to make a `Fault`. */
export class Abort {
  constructor(
    readonly kind: Fault["kind"],
    readonly message: string,
  ) {}
}

/** The value of `action`, or the `Abort` that it threw. */
export function attempt<Value>(action: () => Value): Value | Abort {
  try {
    return action();
  } catch (thrown) {
    if (thrown instanceof Abort) return thrown;
    throw thrown;
  }
}
