/**
 * A checked Chi program: names are resolved, expressions are typed, constants are folded, and every instance and
 * replication is expanded. Instantiation is not recursive, so each variable and channel exists at most once at a time.
 */
import type { Span } from "../../source/span.ts";

export interface Program {
  readonly name: string;
  /** Every variable and channel outside functions, each at its `index`. */
  readonly variables: readonly Variable[];
  readonly channels: readonly Channel[];
  /** The model's scope. Its own variables outlive it, so that properties can read them after termination. */
  readonly body: Scope;
  readonly checks: readonly Check[];
  readonly measures: readonly Measure[];
  readonly span: Span;
}

export type Type =
  | { readonly kind: "bool" | "nat" | "int" | "real" | "string" | "void" }
  | { readonly kind: "enum"; readonly name: string; readonly members: readonly string[] }
  /** The element of an empty literal is `void`. */
  | { readonly kind: "list" | "set" | "distribution"; readonly element: Type }
  | { readonly kind: "vector"; readonly element: Type; readonly length: number }
  | { readonly kind: "tuple"; readonly fields: readonly Type[] };

/**
 * Never changed in place. All numbers are alike, so widening changes nothing. A member of an enumeration is its index.
 * Lists, vectors and tuples are arrays; a set is an array in ascending order. A distribution is never a constant.
 */
export type Value = boolean | number | string | readonly Value[];

/** Compared by identity. */
export interface Variable {
  /** Unique in the program, and as a property would write it: `x`, `c1.B.bf`. */
  readonly name: string;
  /** Into `Program.variables`, or into `Func.variables` if it belongs to a function. */
  readonly index: number;
  readonly kind: "discrete" | "continuous" | "algebraic";
  readonly type: Type;
  /** Evaluated on every entry of its scope, in order. The type's zero, if absent. */
  readonly initial?: Expression;
  readonly span: Span;
}

/** A single channel; a bundle is several, named `c.0`, `c.1` and so on. Compared by identity. */
export interface Channel {
  readonly name: string;
  readonly index: number;
  readonly type: Type;
  readonly span: Span;
}

/** May call itself. It has only skip, assign, guard, choice (the first that can), while, sequence, scope, return. */
export interface Func {
  readonly name: string;
  /** The first `parameters` of them take the arguments. A function reads no other variables, nor the time. */
  readonly variables: readonly Variable[];
  readonly parameters: number;
  readonly result: Type;
  readonly body: Process;
  readonly span: Span;
}

/** `div` rounds down and `mod` has the sign of its right side. `and`, `or` and `=>` skip their right side. */
export type BinaryOperator =
  | ("=>" | "or" | "and")
  | ("=" | "/=" | "<" | "<=" | ">" | ">=")
  /** `in` takes a list or a set, `sub` two sets. */
  | ("in" | "sub")
  | ("min" | "max" | "+" | "-" | "*" | "/" | "div" | "mod" | "^")
  /** `++` joins lists or strings. `--` takes from a list the first occurrence of each element on its right. */
  | ("++" | "--")
  /** Union and intersection. `--` on sets is their difference. */
  | ("\\/" | "/\\");

export type Builtin =
  /** `len` takes a list, a set or a string. `hr` is the last element and `tr` all before it. Empty is a fault. */
  | ("len" | "hd" | "tl" | "hr" | "tr")
  /** `take(xs, n)` and `drop(xs, n)` stop at the end of the list. */
  | ("take" | "drop")
  /** `sort(xs)` is stable; `insert(xs, x)` goes before the first that `x` precedes. Ascending, or by `order`. */
  | ("sort" | "insert")
  /** The least element of a set. */
  | "pick"
  /** `floor`, `ceil` and `round` (halves up) give whole numbers; `log` is to base 10. */
  | ("abs" | "sign" | "floor" | "ceil" | "round" | "sqrt" | "cbrt" | "exp" | "ln" | "log")
  | ("sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "sinh" | "cosh" | "tanh");

/** With the parameters of Chi 3. `uniform` is over whole numbers, without its upper end, if its element type is. */
export type Distribution =
  | ("constant" | "bernoulli" | "binomial" | "geometric" | "poisson" | "uniform")
  | ("beta" | "erlang" | "exponential" | "gamma" | "lognormal" | "normal" | "random" | "triangle" | "weibull");

/** `old(x)` is `x` wherever it can be written, so it has no node. */
export type Expression = { readonly type: Type; readonly span: Span } & (
  | { readonly kind: "constant"; readonly value: Value }
  | { readonly kind: "variable" | "derivative"; readonly variable: Variable }
  | { readonly kind: "time" }
  /** `natural` gives its operand, and is a fault if a part of it that the type calls `nat` is negative. */
  | { readonly kind: "not" | "negate" | "sample" | "natural"; readonly operand: Expression }
  | {
      readonly kind: "binary";
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  /** `order(a, b)` says whether `a` precedes `b`. */
  | { readonly kind: "builtin"; readonly name: Builtin; readonly values: readonly Expression[]; readonly order?: Func }
  | { readonly kind: "distribution"; readonly name: Distribution; readonly values: readonly Expression[] }
  | { readonly kind: "call"; readonly func: Func; readonly values: readonly Expression[] }
  /** A list, set, vector or tuple, as its type says. */
  | { readonly kind: "collection"; readonly elements: readonly Expression[] }
  /** Of a list, a vector or (by a constant) a tuple, from 0. Outside it is a fault. */
  | { readonly kind: "element"; readonly of: Expression; readonly index: Expression }
  /** Only in checks. */
  | { readonly kind: "status"; readonly name: "stable" | "terminated" | "deadlocked" }
);

/** A variable, or with `path` an element of an element of it. */
export interface Target {
  readonly variable: Variable;
  readonly path: readonly Expression[];
  readonly type: Type;
  readonly span: Span;
}

/** The one channel, or with `index` the one that it selects at the moment of the handshake. */
export interface Port {
  readonly channels: readonly Channel[];
  readonly index?: Expression;
}

/** Nodes are compared by identity, and each stands at one place: only the body of a mode is reached from several. */
export type Process = { readonly span: Span } & (
  | { readonly kind: "skip" | "deadlock" | "inconsistent" | "empty" }
  /** All values and paths are evaluated first. One value for several targets is a tuple to take apart. */
  | { readonly kind: "assign"; readonly targets: readonly Target[]; readonly values: readonly Expression[] }
  /** `urgent` is `!!` or `??`. Several values were made into one tuple; several targets take one apart. */
  | { readonly kind: "send"; readonly port: Port; readonly urgent: boolean; readonly value?: Expression }
  | { readonly kind: "receive"; readonly port: Port; readonly urgent: boolean; readonly targets: readonly Target[] }
  | { readonly kind: "delay"; readonly length: Expression }
  | { readonly kind: "print"; readonly values: readonly Expression[] }
  | { readonly kind: "return"; readonly value: Expression }
  /** Never ends. Each predicate is an equation, if it is `=` on reals and not under `inv`; or else an invariant. */
  | {
      readonly kind: "predicates";
      readonly equations: readonly Equation[];
      readonly invariants: readonly Expression[];
      readonly hints: readonly Hint[];
    }
  /** `[p]`, `*p` and `star p`. */
  | { readonly kind: "delayable" | "loop" | "star"; readonly body: Process }
  /** `b -> p`, `b *> p` and `u ~> p`. */
  | { readonly kind: "guard" | "while" | "emit"; readonly condition: Expression; readonly body: Process }
  /** Of at least two parts. */
  | { readonly kind: "sequence" | "choice" | "parallel"; readonly parts: readonly Process[] }
  /** A mode that leads back to itself does so in tail position, and only after a step. */
  | { readonly kind: "mode"; readonly mode: Mode }
  | Scope
);

/** Also an instance: then its variables begin with the parameters that are copied. */
export interface Scope {
  readonly kind: "scope";
  /** Set if it is an instance or has a label: the full name, such as `c1.B`. */
  readonly instance?: string;
  readonly variables: readonly Variable[];
  readonly channels: readonly Channel[];
  /** `init`: those of `variables` that they mention and that have no `initial` take any values that satisfy them. */
  readonly conditions: readonly Expression[];
  readonly hints: readonly Hint[];
  readonly body: Process;
  readonly span: Span;
}

export interface Mode {
  readonly name: string;
  readonly body: Process;
  readonly span: Span;
}

export interface Equation {
  readonly left: Expression;
  readonly right: Expression;
  readonly span: Span;
}

/** For the solver: `x := e` is a first guess, and `x.mag := e` the usual size. */
export interface Hint {
  readonly kind: "guess" | "magnitude";
  readonly variable: Variable;
  readonly value: Expression;
}

export interface Check {
  readonly name: string;
  /** `forall` is implied around it. */
  readonly formula: Formula;
  readonly span: Span;
}

/** A part without temporal operators is one atom. */
export type Formula = { readonly span: Span } & (
  | { readonly kind: "atom"; readonly condition: Expression }
  | { readonly kind: "not" | "always" | "eventually" | "exists" | "forall"; readonly operand: Formula }
  | { readonly kind: "within"; readonly time: number; readonly operand: Formula }
  | { readonly kind: "and" | "or" | "=>" | "until"; readonly left: Formula; readonly right: Formula }
);

export type Measure = { readonly name: string; readonly span: Span } & (
  | { readonly kind: "throughput"; readonly channel: Channel }
  | { readonly kind: "flowtime"; readonly entry: Channel; readonly exit: Channel }
  | { readonly kind: "mean"; readonly value: Expression }
);
