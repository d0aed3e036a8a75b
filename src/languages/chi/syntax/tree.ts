/** Classic Chi as it is written. */
import type { Span } from "../../../source/span.ts";
import type { BinaryOperator } from "../program.ts";

export interface Name {
  readonly text: string;
  readonly span: Span;
}

export type Item = { readonly name: Name; readonly span: Span } & (
  | { readonly kind: "const"; readonly type: TypeNode; readonly value: Term }
  | { readonly kind: "type"; readonly type: TypeNode }
  | { readonly kind: "enum"; readonly members: readonly Name[] }
  | { readonly kind: "xper"; readonly values: readonly Term[] }
  | Definition
);

export interface Definition {
  readonly kind: "model" | "proc" | "func";
  readonly name: Name;
  readonly parameters: readonly Declaration[];
  readonly result?: TypeNode;
  readonly body: Block;
  readonly span: Span;
}

/** One name each: `var a, b: nat` is two. */
export type Declaration =
  | DataDeclaration
  | ChannelDeclaration
  | { readonly kind: "mode"; readonly name: Name; readonly body: Statement }
  | { readonly kind: "init"; readonly condition: Term }
  | { readonly kind: "hints"; readonly hints: readonly HintNode[] };

export interface DataDeclaration {
  readonly kind: "var" | "val" | "cont" | "alg";
  readonly name: Name;
  readonly type: TypeNode;
  readonly value?: Term;
  /** Which of how many names that share the type and the value. */
  readonly among: readonly [number, number];
}

export interface ChannelDeclaration {
  readonly kind: "chan";
  readonly name: Name;
  /** Absent if both ends may be used. */
  readonly direction?: "!" | "?";
  readonly size?: Term;
  readonly type: TypeNode;
}

export interface HintNode {
  readonly target: Term;
  readonly value: Term;
}

export type TypeNode = { readonly span: Span } & (
  | { readonly kind: "named"; readonly name: string }
  | { readonly kind: "list" | "set" | "distribution"; readonly element: TypeNode }
  | { readonly kind: "vector"; readonly length: Term; readonly element: TypeNode }
  | { readonly kind: "tuple"; readonly fields: readonly TypeNode[] }
);

export type Prefix = "not" | "-" | "+" | "sample" | "old" | "'" | "always" | "eventually" | "exists" | "forall";

export type Term = { readonly span: Span } & (
  | { readonly kind: "number"; readonly value: number; readonly isReal: boolean }
  | { readonly kind: "string"; readonly value: string }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "unary"; readonly operator: Prefix; readonly operand: Term }
  | { readonly kind: "within"; readonly time: Term; readonly operand: Term }
  | { readonly kind: "binary"; readonly operator: BinaryOperator | "until"; readonly left: Term; readonly right: Term }
  | { readonly kind: "call"; readonly name: Name; readonly values: readonly Term[] }
  | { readonly kind: "list" | "set" | "tuple"; readonly elements: readonly Term[] }
  | { readonly kind: "dot"; readonly of: Term; readonly index: Term }
);

export type Statement = { readonly span: Span } & (
  | { readonly kind: "skip" | "deadlock" | "inconsistent" | "empty" }
  | { readonly kind: "assign"; readonly targets: readonly Term[]; readonly values: readonly Term[] }
  | { readonly kind: "send" | "receive"; readonly port: Term; readonly urgent: boolean; readonly data: readonly Term[] }
  | { readonly kind: "delay" | "return"; readonly value: Term }
  | { readonly kind: "print"; readonly values: readonly Term[] }
  /** Without a keyword, a single name may also be a mode, and a single call an instance. */
  | {
      readonly kind: "predicates";
      readonly keyword?: "eqn" | "inv";
      readonly terms: readonly Term[];
      readonly hints: readonly HintNode[];
    }
  | { readonly kind: "instance"; readonly label?: Name; readonly name: Name; readonly values: readonly Term[] }
  | { readonly kind: "delayable" | "loop" | "star"; readonly body: Statement }
  | { readonly kind: "guard" | "while" | "emit"; readonly condition: Term; readonly body: Statement }
  | { readonly kind: Composition; readonly parts: readonly Statement[] }
  | {
      readonly kind: "replication";
      readonly composition: Composition;
      readonly name: Name;
      readonly low: Term;
      readonly high: Term;
      readonly body: Statement;
    }
  | Block
);

export type Composition = "sequence" | "choice" | "parallel";

export interface Block {
  readonly kind: "scope";
  readonly label?: Name;
  readonly declarations: readonly Declaration[];
  readonly body: Statement;
  readonly span: Span;
}

/** What follows `//@`. */
export interface Annotation {
  readonly kind: "check" | "compare" | "throughput" | "flowtime" | "mean";
  readonly name: Name;
  readonly terms: readonly Term[];
  readonly span: Span;
}
