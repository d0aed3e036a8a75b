/** The syntax tree of the supported subset of IEEE 1800. */
import type { Span } from "../../source/span.ts";

type Located<Node> = Readonly<Node> & { readonly span: Span };

export type Name = Located<{ name: string }>;

export type Expression = Located<
  /** A bit of `unknown` makes that bit x where `value` has it, else z. `fills`: the top bit extends to any width. */
  | { kind: "number"; width: number; sized: boolean; signed: boolean; value: bigint; unknown: bigint; fills: boolean }
  /** `unit` is the power of ten of a second, if it is a time such as `5ns`. */
  | { kind: "real"; value: number; unit?: number }
  /** One character for each byte. */
  | { kind: "string"; text: string }
  | { kind: "name"; name: string; package?: string }
  | { kind: "member"; of: Expression; name: string }
  | { kind: "index"; of: Expression; index: Expression }
  | { kind: "part"; of: Expression; mode: ":" | "+:" | "-:"; left: Expression; right: Expression }
  | { kind: "unary"; operator: string; operand: Expression }
  | { kind: "binary"; operator: string; left: Expression; right: Expression }
  | { kind: "conditional"; condition: Expression; whenTrue: Expression; whenFalse: Expression }
  | { kind: "concatenation"; parts: readonly Expression[]; count?: Expression }
  | { kind: "stream"; reverses: boolean; slice?: Expression; parts: readonly Expression[] }
  | { kind: "inside"; value: Expression; members: readonly Member[] }
  | { kind: "call"; callee: Expression; operands: readonly Argument[] }
  | { kind: "system"; name: string; operands: readonly (Expression | undefined)[] }
  /** To a type, a width or a sign. */
  | { kind: "cast"; to: Expression; operand: Expression }
  | { kind: "pattern"; items: readonly PatternItem[]; count?: Expression }
  /** With `operator`, as in `a += b`. `after`: it stands for the old value, as in `a++`. */
  | { kind: "assignment"; target: Expression; operator?: string; value: Expression; after?: boolean }
  | { kind: "type"; type: DataType }
  /** For rising, falling, and perhaps turning off. */
  | { kind: "delays"; amounts: readonly Expression[] }
  | { kind: "unbounded" }
>;

export type ExpressionOf<Kind> = Extract<Expression, { kind: Kind }>;

/** One value, or with `high` a range of them. */
export type Member = Readonly<{ low: Expression; high?: Expression }>;
export type PatternItem = Readonly<{ key?: Expression | "default"; value: Expression }>;
/** Of a call, or of an instance's ports or parameters. The name `*` stands for `.*`. */
export type Argument = Located<{ name?: string; value?: Expression }>;
/** Without `right`, a size. */
export type Dimension = Located<{ left: Expression; right?: Expression }>;

export type DataType = Located<
  { packed: readonly Dimension[]; signed?: boolean } & (
    | { kind: "implicit" }
    | { kind: "builtin"; keyword: string }
    | { kind: "named"; name: Expression }
    | { kind: "enum"; base?: DataType; members: readonly (Name & { range?: Dimension; value?: Expression })[] }
    | { kind: "struct" | "union"; isPacked: boolean; members: readonly Declarator[] }
  )
>;

export type Declarator = Located<{ name: string; type: DataType; unpacked: readonly Dimension[]; value?: Expression }>;
export type Direction = "input" | "output" | "inout" | "ref";
export type Lifetime = "static" | "automatic";

export type Data = Declarator &
  Readonly<{
    kind: "data";
    /** `wire`, `wand` and the like. */
    net?: string;
    /** Set by `var`. */
    isVariable?: boolean;
    direction?: Direction;
    lifetime?: Lifetime;
    delay?: Expression;
    attributes?: readonly string[];
  }>;

export type Parameter = Declarator & Readonly<{ kind: "parameter"; isLocal: boolean; isType: boolean }>;

export type Declaration =
  | Data
  | Parameter
  | (Declarator & { readonly kind: "typedef" })
  | Located<{ kind: "import"; package: string; name: string }>;

export type Edge = "posedge" | "negedge" | "edge";
export type Trigger = Located<{ edge?: Edge; value: Expression; guard?: Expression }>;

export type Timing = Located<
  | { kind: "delay"; amount: Expression }
  /** No triggers stand for `@*`. */
  | { kind: "event"; triggers: readonly Trigger[]; count?: Expression }
>;

export type Role = "assert" | "assume" | "cover";
export type Qualifier = "unique" | "unique0" | "priority";
export type CaseArm<Body> = Readonly<{ members: readonly Member[]; body: Body }>;

export type Assertion = Located<{
  kind: "assertion";
  role: Role;
  label?: string;
  /** `deferred`: `assert final` and `assert #0`. */
  mode: "immediate" | "deferred" | "concurrent";
  property: Property;
  pass?: Statement;
  otherwise?: Statement;
}>;

export type Statement =
  | Assertion
  | Located<
      | { kind: "empty" | "break" | "continue" }
      | {
          kind: "block";
          label?: string;
          declarations: readonly Declaration[];
          body: readonly Statement[];
          join?: "join" | "join_any" | "join_none";
        }
      | { kind: "assign"; target: Expression; value: Expression; blocking: boolean; timing?: Timing }
      | { kind: "evaluate"; value: Expression }
      | { kind: "if"; qualifier?: Qualifier; condition: Expression; body: Statement; otherwise?: Statement }
      | {
          kind: "case";
          qualifier?: Qualifier;
          mode: "case" | "casez" | "casex" | "inside";
          value: Expression;
          arms: readonly CaseArm<Statement>[];
          otherwise?: Statement;
        }
      /** `forever`, `while`, `do` and `for`. */
      | {
          kind: "loop";
          declarations: readonly Data[];
          first: readonly Statement[];
          condition?: Expression;
          testsLast?: boolean;
          /** For a further dimension of a `foreach`, whose `break` leaves them all. */
          isInner?: boolean;
          steps: readonly Statement[];
          body: Statement;
        }
      | { kind: "repeat"; count: Expression; body: Statement }
      | { kind: "foreach"; array: Expression; indices: readonly (Name | undefined)[]; body: Statement }
      | { kind: "timed"; timing: Timing; body: Statement }
      | { kind: "wait"; condition: Expression; body: Statement }
      | { kind: "trigger"; event: Expression }
      | { kind: "disable"; target: Expression }
      /** `wait fork` and `disable fork`. */
      | { kind: "children"; waits: boolean }
      | { kind: "return"; value?: Expression }
    >;

export type StatementOf<Kind> = Extract<Statement, { kind: Kind }>;

/** From `low` to `high`, which may be `$`. */
export type Count = Readonly<{ low: Expression; high: Expression }>;

/** Sequences and properties. A use of a named one is parsed as an expression. */
export type Property = Located<
  | { kind: "expression"; value: Expression }
  | { kind: "delay"; left?: Property; count: Count; right: Property }
  | { kind: "repetition"; operator: "*" | "->" | "="; operand: Property; count: Count }
  | { kind: "prefix"; operator: string; operand: Property; count?: Count }
  | { kind: "infix"; operator: string; left: Property; right: Property }
  | { kind: "if"; condition: Expression; body: Property; otherwise?: Property }
  | { kind: "clocked"; clock: Trigger; body: Property }
  | { kind: "disable"; condition: Expression; body: Property }
>;

export type Routine = Located<{
  kind: "routine";
  name: string;
  isTask: boolean;
  lifetime?: Lifetime;
  /** Absent for tasks and `void`. */
  result?: DataType;
  ports: readonly Data[];
  declarations: readonly Declaration[];
  body: readonly Statement[];
}>;

/** A named `property`, `sequence` or `let`. */
export type Template = Located<{
  kind: "template";
  name: string;
  formals: readonly (Name & { type?: DataType; value?: Expression })[];
  body: Property;
}>;

export type Instance = Located<{
  kind: "instance";
  module: Name;
  name?: string;
  isGate: boolean;
  range?: Dimension;
  /** For a gate, its delay. */
  parameters: readonly Argument[];
  ports: readonly Argument[];
}>;

/** `isBare`: written without `begin`. */
export type GenerateBlock = Located<{ kind: "generate"; label?: string; isBare: boolean; items: readonly Item[] }>;

export type Item =
  | Declaration
  | Routine
  | Template
  | Instance
  | GenerateBlock
  | Assertion
  | Located<
      | { kind: "continuous"; target: Expression; value: Expression; delay?: Expression }
      | { kind: "process"; keyword: string; body: Statement }
      | { kind: "generateIf"; condition: Expression; body: GenerateBlock; otherwise?: GenerateBlock }
      | { kind: "generateCase"; value: Expression; arms: readonly CaseArm<GenerateBlock>[]; otherwise?: GenerateBlock }
      | {
          kind: "generateFor";
          name: string;
          first: Expression;
          condition: Expression;
          step: Expression;
          body: GenerateBlock;
        }
      | { kind: "defparam"; target: Expression; value: Expression }
      | { kind: "bind"; module: Name; instances: readonly Instance[] }
      | { kind: "defaultClock"; clock: Trigger }
      | { kind: "defaultDisable"; condition: Expression }
      /** `$error` and its kin, at elaboration. */
      | { kind: "message"; call: ExpressionOf<"system"> }
    >;

export type ItemOf<Kind> = Extract<Item, { kind: Kind }>;

/** Powers of ten of a second. */
export type Timescale = Readonly<{ unit: number; precision: number }>;

export type Module = Located<{
  kind: "module" | "package";
  name: string;
  /** In order; their declarations are among the items. Instances use the name `outer`, if there is one. */
  ports: readonly (Name & { outer?: string })[];
  items: readonly Item[];
  lifetime?: Lifetime;
  timescale?: Timescale;
  /** Of implicit nets, or `none`. */
  netType: string;
  isBuiltIn?: boolean;
}>;

/** All files of a design, which are one compilation unit. */
export interface Source {
  readonly modules: Module[];
  /** What stands outside modules and packages. */
  readonly items: Item[];
}
