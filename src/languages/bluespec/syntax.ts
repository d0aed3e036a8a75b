/** The syntax tree of Bluespec SystemVerilog. */
import type { Span } from "../../source/span.ts";

/** A number, a variable, or a constructor with arguments. `->` is a function, with its result last. */
export interface TypeSyntax {
  readonly name: string;
  readonly parameters: readonly TypeSyntax[];
  readonly span: Span;
}

export interface Typed {
  readonly name: string;
  readonly type?: TypeSyntax;
  readonly span: Span;
}

export interface Attribute {
  readonly name: string;
  readonly value?: Expression;
  readonly span: Span;
}

/** A function, method or module. */
export interface Routine extends Typed {
  readonly role: "function" | "method" | "module";
  readonly parameters: readonly Typed[];
  readonly provisos: readonly TypeSyntax[];
  readonly guard?: Expression;
  readonly body: readonly Statement[];
  readonly attributes: readonly Attribute[];
}

export type Pattern = { readonly span: Span } & (
  | { readonly kind: "any" }
  | { readonly kind: "bind"; readonly name: string }
  | { readonly kind: "equal"; readonly value: Expression }
  | { readonly kind: "tagged"; readonly tag: string; readonly payload?: Pattern }
  | { readonly kind: "fields"; readonly fields: readonly (readonly [string, Pattern])[] }
  | { readonly kind: "tuple"; readonly items: readonly Pattern[] }
);

export type Expression = { readonly span: Span } /** `from` is the package that it is qualified with. */ & (
  | { readonly kind: "name"; readonly name: string; readonly from?: string }
  /** `wild` has a one for each bit that is written as `?`. */
  | { readonly kind: "number"; readonly value: bigint; readonly width?: number; readonly wild?: bigint }
  | { readonly kind: "string"; readonly text: string }
  /** `?`, `'0` and `'1`. */
  | { readonly kind: "fill"; readonly with: "?" | "0" | "1" }
  /** An infix operator as a function, such as `\+`. */
  | { readonly kind: "operator"; readonly operator: string }
  | { readonly kind: "unary"; readonly operator: string; readonly operand: Expression }
  | { readonly kind: "binary"; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | { readonly kind: "conditional"; readonly test: Expression; readonly yes: Expression; readonly no: Expression }
  | { readonly kind: "matches"; readonly subject: Expression; readonly pattern: Pattern }
  | { readonly kind: "call"; readonly callee: Expression; readonly values: readonly Expression[] }
  | { readonly kind: "field"; readonly base: Expression; readonly name: string }
  | { readonly kind: "index"; readonly base: Expression; readonly index: Expression; readonly low?: Expression }
  | { readonly kind: "concat" | "array"; readonly items: readonly Expression[] }
  | { readonly kind: "cast"; readonly type: TypeSyntax; readonly operand: Expression }
  | { readonly kind: "valueOf"; readonly type: TypeSyntax }
  | { readonly kind: "tagged"; readonly tag: string; readonly payload?: Expression }
  | { readonly kind: "struct"; readonly name?: string; readonly fields: readonly (readonly [string, Expression])[] }
  | { readonly kind: "write"; readonly target: Expression; readonly value: Expression }
  /** A `case` expression is a block of one statement. */
  | {
      readonly kind: "block";
      readonly role: "value" | "action" | "actionvalue" | "rules";
      readonly body: readonly Statement[];
    }
  | { readonly kind: "interface"; readonly type?: TypeSyntax; readonly body: readonly Statement[] }
  | { readonly kind: "machine"; readonly step: Step }
);

/** A statement of StmtFSM. */
export type Step = { readonly span: Span } & (
  | { readonly kind: "do"; readonly action: Expression }
  | { readonly kind: "seq" | "par"; readonly steps: readonly Step[] }
  | { readonly kind: "if"; readonly test: Expression; readonly yes: Step; readonly no?: Step }
  | { readonly kind: "while" | "repeat"; readonly test: Expression; readonly body: Step }
  /** The body of a loop, whose end `continue` goes to. */
  | { readonly kind: "round"; readonly body: Step }
  | { readonly kind: "break" }
  | { readonly kind: "continue" }
);

export interface Arm {
  /** None for `default`. */
  readonly patterns: readonly Pattern[];
  readonly filter?: Expression;
  readonly body: Statement;
}

export type Statement = { readonly span: Span } & (
  | {
      readonly kind: "declare";
      readonly name: string;
      readonly type?: TypeSyntax;
      readonly dimensions: readonly Expression[];
      readonly value?: Expression;
      /** Whether it is given by `<-`. */
      readonly runs: boolean;
    }
  | { readonly kind: "assign"; readonly target: Expression; readonly value: Expression; readonly runs: boolean }
  | { readonly kind: "match"; readonly pattern: Pattern; readonly value: Expression; readonly runs: boolean }
  | { readonly kind: "do" | "return"; readonly value: Expression }
  /** Declarations in a `group` stay visible after it. */
  | { readonly kind: "block" | "group"; readonly body: readonly Statement[] }
  | { readonly kind: "if"; readonly test: Expression; readonly yes: Statement; readonly no?: Statement }
  | { readonly kind: "case"; readonly subject: Expression; readonly arms: readonly Arm[] }
  | { readonly kind: "while"; readonly test: Expression; readonly body: Statement }
  | { readonly kind: "routine"; readonly routine: Routine }
  | { readonly kind: "rule"; readonly name: string; readonly guard?: Expression; readonly body: readonly Statement[] }
  | { readonly kind: "attributes"; readonly attributes: readonly Attribute[] }
);

export type TypeDefinition = { readonly name: string; readonly parameters: readonly string[]; readonly span: Span } & (
  | { readonly kind: "synonym"; readonly type: TypeSyntax }
  | { readonly kind: "enum"; readonly labels: ReadonlyMap<string, bigint> }
  /** `labels` are the names of a method's parameters. */
  | {
      readonly kind: "struct" | "union" | "interface";
      readonly members: readonly (Required<Typed> & { readonly labels?: readonly string[] })[];
    }
);

export interface Package {
  readonly imports: readonly Typed[];
  /** Absent if everything is exported. `P::*` is given as it is written. */
  readonly exports?: readonly Typed[];
  readonly types: readonly TypeDefinition[];
  readonly values: readonly Statement[];
}
