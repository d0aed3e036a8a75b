/**
 * A function as numbered instructions, so that a process can stop anywhere and go on later. What remains of
 * expressions has no effects and no branches. The only jumps backwards are those that close loops.
 */
import type { Span } from "../../../source/span.ts";
import type { Expression, Func, Statement, Type, Variable } from "../cpp/core.ts";
import type { Intrinsic } from "../cpp/intrinsics.ts";

type Simple = Extract<Statement, { kind: "declare" | "assign" | "copy" | "zero" | "become" | "free" | "evaluate" }>;

/** The temporary that takes the value, unless there is none. */
interface Giving {
  readonly result?: Variable;
}

export interface Call extends Giving {
  readonly kind: "call";
  readonly callee: Func | Expression;
  readonly virtual: boolean;
  readonly arguments: readonly Expression[];
}

export interface IntrinsicCall extends Giving {
  readonly kind: "intrinsic";
  readonly name: Intrinsic;
  readonly arguments: readonly Expression[];
}

/** Goes on if the test is true. `of` is what was written; a `case` has the span of its label. */
export interface Branch {
  readonly kind: "branch";
  readonly test: Expression;
  readonly of: "if" | "loop" | "case" | "operator";
  otherwise: number;
}

export interface Jump {
  readonly kind: "jump";
  to: number;
}

export type Instruction = { readonly span: Span } & (
  | Simple
  | Call
  | IntrinsicCall
  | Branch
  | Jump
  | { readonly kind: "allocate"; readonly of: Type; readonly count?: Expression; readonly result: Variable }
  /** `rand() % count`. */
  | { readonly kind: "draw"; readonly count: Expression; readonly result: Variable }
  | { readonly kind: "return"; readonly value?: Expression }
);

export interface Loop {
  readonly head: number;
  /** The jump back to the head. */
  readonly end: number;
  readonly hasTest: boolean;
  /** It has no test, and nothing in it jumps out. */
  readonly endless: boolean;
  readonly span: Span;
}

export interface Code {
  readonly function: Func;
  readonly instructions: readonly Instruction[];
  readonly loops: readonly Loop[];
}

/** Whether its result is the exit status of the program. */
export const isMain = ({ library, name }: Func): boolean => !library && (name === "sc_main" || name === "main");

/** Whether the instruction is in a loop that the user has written to go on for ever. */
export function isEndlessAt({ function: func, loops }: Code, at: number): boolean {
  return !func.library && loops.some(({ head, end, endless }) => endless && head <= at && at <= end);
}
