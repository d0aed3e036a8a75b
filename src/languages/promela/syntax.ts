/** The syntax tree of a Promela text, with inline calls already pasted. Names are not yet resolved. */
import type { BinaryOperator, UnaryOperator } from "../../model/model.ts";
import type { Span } from "../../source/span.ts";
import type { Token } from "../../source/token.ts";
import type { Excerpt } from "./excerpt.ts";

export type TemporalUnary = "always" | "eventually" | "next" | "exists" | "forall";
export type TemporalBinary = "implies" | "equivalent" | "until" | "weakUntil" | "release";
export type Operator = BinaryOperator | TemporalBinary;

export type Query = "len" | "empty" | "nempty" | "full" | "nfull" | "enabled" | "pc_value" | "get_priority" | "eval";

/** One part of `tasks[i].queue[0]`. */
export interface Selector {
  readonly name: Token;
  readonly index?: Term;
}

export interface Reference {
  readonly kind: "reference";
  readonly path: readonly Selector[];
  readonly at: Excerpt;
}

/** Operators of one precedence, which group to the left. There is one more operand than there are operators. */
export interface Chain {
  readonly kind: "chain";
  readonly operands: readonly Term[];
  readonly operators: readonly Operator[];
  readonly at: Excerpt;
}

export interface Reception {
  readonly channel: Reference;
  readonly fields: readonly Term[];
  readonly anywhere: boolean;
  readonly at: Excerpt;
}

export interface Run {
  readonly kind: "run";
  readonly name: Token;
  readonly values: readonly Term[];
  readonly priority?: Term;
  readonly at: Excerpt;
}

/** In a formula: `c!ack`, `c?`, `changed(x)` or `passed(label)`. */
export interface EventTerm {
  readonly kind: "event";
  readonly event: "send" | "receive" | "change" | "label";
  readonly subject: Term;
  readonly fields: readonly Term[];
  readonly at: Excerpt;
}

export type Term =
  | EventTerm
  | Reference
  | Chain
  | Run
  | ({ readonly kind: "poll" } & Reception)
  | ({ readonly at: Excerpt } & (
      | { readonly kind: "number"; readonly value: number }
      | { readonly kind: "unary"; readonly operator: UnaryOperator; readonly operand: Term }
      | { readonly kind: "temporal"; readonly operator: TemporalUnary; readonly operand: Term }
      | { readonly kind: "conditional"; readonly condition: Term; readonly whenTrue: Term; readonly whenFalse: Term }
      | { readonly kind: "query"; readonly name: Query; readonly operand: Term }
      | { readonly kind: "remoteLabel"; readonly process: Selector; readonly label: Token }
      | { readonly kind: "remoteVariable"; readonly process: Selector; readonly variable: Reference }
      | { readonly kind: "embedded"; readonly fragment: CFragment }
    ));

export interface TypeName {
  readonly name: Token;
  /** The `fruit` of `mtype:fruit`. */
  readonly subtype?: Token;
}

export type Initialiser =
  | { readonly kind: "value"; readonly value: Term }
  | { readonly kind: "list"; readonly values: readonly Term[] }
  | { readonly kind: "channel"; readonly capacity: Term; readonly fields: readonly TypeName[] };

/** Declares one name. */
export interface Declaration {
  readonly kind: "declaration";
  readonly type: TypeName;
  readonly name: Token;
  readonly hidden: boolean;
  readonly length?: Term;
  readonly width?: Term;
  readonly initialiser?: Initialiser;
  readonly at: Excerpt;
}

export interface MtypeDeclaration {
  readonly kind: "mtype";
  readonly subtype?: Token;
  readonly names: readonly Token[];
  readonly at: Excerpt;
}

export type Sequence = readonly Step[];

export interface Send {
  readonly kind: "send";
  readonly channel: Reference;
  readonly fields: readonly Term[];
  readonly sorted: boolean;
  readonly at: Excerpt;
}

/** A statement that is one step. */
export type Simple =
  | Send
  | ({ readonly kind: "receive"; readonly keep: boolean } & Reception)
  | ({ readonly at: Excerpt } & (
      | { readonly kind: "condition" | "assert" | "printm"; readonly value: Term }
      | { readonly kind: "assign"; readonly target: Reference; readonly value: Term }
      | { readonly kind: "increment"; readonly target: Reference; readonly operator: "+" | "-" }
      | { readonly kind: "printf"; readonly format: string; readonly values: readonly Term[] }
      | { readonly kind: "setPriority"; readonly process: Term; readonly value: Term }
      | { readonly kind: "embedded"; readonly fragment: CFragment }
      | { readonly kind: "else" | "skip" }
    ));

export interface Choice {
  readonly kind: "if" | "do";
  readonly options: readonly Sequence[];
  readonly at: Excerpt;
}

export interface Block {
  readonly kind: "block" | "atomic" | "d_step";
  readonly body: Sequence;
  readonly at: Excerpt;
}

export interface Range {
  readonly low: Term;
  readonly high: Term;
}

export interface For {
  readonly kind: "for";
  readonly variable: Reference;
  readonly over: Range | Reference;
  readonly body: Sequence;
  readonly at: Excerpt;
}

export interface Select extends Range {
  readonly kind: "select";
  readonly variable: Reference;
  readonly at: Excerpt;
}

/** A compound step's excerpt is only its opening. */
export type Step =
  | Simple
  | Choice
  | Block
  | For
  | Select
  | Declaration
  | MtypeDeclaration
  | ({ readonly at: Excerpt } & (
      | { readonly kind: "labelled"; readonly labels: readonly Token[]; readonly step: Step }
      | { readonly kind: "unless"; readonly main: Step; readonly escape: Step }
      | { readonly kind: "goto"; readonly label: Token }
      | { readonly kind: "break" }
      | { readonly kind: "exclusive"; readonly direction: "send" | "receive"; readonly channels: readonly Reference[] }
    ));

export interface Body {
  readonly steps: Sequence;
  /** The closing brace. */
  readonly end: Span;
}

export interface Proctype {
  readonly kind: "proctype";
  /** The keyword, for `init`. */
  readonly name: Token;
  /** How many instances the initial state has. */
  readonly active: Term | number;
  readonly parameters: readonly Declaration[];
  readonly priority?: Term;
  readonly provided?: Term;
  /** The first `_pid` that is a field of a receive. */
  readonly receivesPid?: Token;
  readonly body: Body;
}

export interface Typedef {
  readonly kind: "typedef";
  readonly name: Token;
  readonly fields: readonly Declaration[];
}

export interface Observer {
  readonly kind: "never" | "trace" | "notrace";
  readonly name?: Token;
  readonly body: Body;
  readonly span: Span;
}

export interface Ltl {
  readonly kind: "ltl";
  readonly name?: Token;
  readonly formula: Term;
  readonly span: Span;
}

/** `c_code`, `c_expr` or `c_decl`. The tokens are C, without the brackets around them. */
export interface CFragment {
  readonly kind: "c_code" | "c_expr" | "c_decl";
  readonly precondition?: readonly Token[];
  readonly body: readonly Token[];
  readonly at: Excerpt;
}

/** `c_state` or `c_track`, with two or three strings. */
export interface CData {
  readonly kind: "c_state" | "c_track";
  readonly strings: readonly Token[];
  readonly at: Excerpt;
}

export type Unit = CFragment | CData | Declaration | MtypeDeclaration | Typedef | Proctype | Observer | Ltl;

export interface Program {
  readonly units: readonly Unit[];
  /** Names in text that a syntax error made the parser skip. Their absence is no news. */
  readonly skippedNames: ReadonlySet<string>;
  readonly embeddedC?: Span;
}
