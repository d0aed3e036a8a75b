/**
 * The core language that C++ is translated to: typed, with no overloads, templates, references or implicit conversions.
 *
 * - An expression gives a scalar. Objects, arrays and lists are only ever places. A reference is a pointer; an object
 *   passed by value is a pointer to the caller's copy; one returned by value is built where a parameter points.
 * - No class has the same base twice, so a pointer to a base is a pointer to the whole object, and an object is one
 *   value for each of its class's `fields`.
 * - Constructors and destructors are ordinary functions, and every call of one is written out.
 * - Operands and arguments are evaluated from left to right.
 * - Classes, fields, variables and functions are compared by identity, and refer to each other in cycles.
 */
import type { Span } from "../../../source/span.ts";
import type { Intrinsic } from "./intrinsics.ts";

export type Type =
  | IntegerType
  | { readonly kind: "void" }
  | { readonly kind: "double"; readonly single?: boolean }
  /** Immutable text, as a scalar. Each character stands for one byte. */
  | { readonly kind: "text" }
  | { readonly kind: "pointer"; readonly to: Type }
  /** A pointer to a function or to a member function. */
  | { readonly kind: "function" }
  | { readonly kind: "array"; readonly of: Type; readonly length: number }
  /** An array that grows and shrinks. It is empty when its storage is made. */
  | { readonly kind: "list"; readonly of: Type }
  | { readonly kind: "class"; readonly class: Class };

/** Of any width. `bool` is one unsigned bit. */
export interface IntegerType {
  readonly kind: "integer";
  readonly width: number;
  readonly signed: boolean;
  /** Of an enumeration, for showing values. */
  readonly names?: ReadonlyMap<bigint, string>;
}

export interface Class {
  /** In full, as in `sc_core::sc_signal<int>`. */
  readonly name: string;
  /** With no scope and no arguments, as in `sc_signal`. */
  readonly plainName: string;
  readonly span: Span;
  readonly library: boolean;
  /** Its bases, direct or not. */
  readonly ancestors: readonly Class[];
  /** Inherited ones first. */
  readonly fields: readonly Field[];
  /** Where each field starts, in bytes, and the size of the whole. */
  readonly offsets: readonly number[];
  readonly size: number;
  /** What runs in an object of this class, for each function that the program calls virtually. Pure ones are absent. */
  readonly overriders: ReadonlyMap<Func, Func>;
}

export interface Field {
  readonly name: string;
  readonly type: Type;
  readonly owner: Class;
  readonly span: Span;
  /** Declared `const` or as a reference: it does not change once its constructor has run. */
  readonly constant: boolean;
}

export interface Variable {
  /** Not unique. Empty for a temporary. */
  readonly name: string;
  readonly type: Type;
  readonly span: Span;
  /** A global, a static member or a static local. Its storage starts as zeros. */
  readonly global: boolean;
  /** It does not change once it has been initialised. */
  readonly constant: boolean;
}

export interface Func {
  /** In full, as in `bus::arbitrate`. Overloads share it. */
  readonly name: string;
  readonly plainName: string;
  readonly span: Span;
  /** Part of the built-in library: a fault in it is shown at the nearest call from a function that is not. */
  readonly library: boolean;
  readonly role: "function" | "method" | "constructor" | "destructor";
  readonly owner?: Class;
  /** A call through a pointer to it goes by `overriders`. */
  readonly virtual: boolean;
  /** First `this`, unless the role is `function`; then `(result)`, if it returns an object; then the declared ones. */
  readonly parameters: readonly Variable[];
  /** A scalar, or void. Running off the end of a function that is not void is a fault. */
  readonly result: Type;
  /** Empty if the function is only the key of a virtual call. */
  readonly body: readonly Statement[];
}

interface Node {
  readonly type: Type;
  readonly span: Span;
}

export type Place = Node &
  (
    | { readonly kind: "variable"; readonly variable: Variable }
    | { readonly kind: "field"; readonly object: Place; readonly field: Field }
    /** Of an array or a list. The index is an integer of any type. Only under `address` may it equal the length. */
    | { readonly kind: "element"; readonly array: Place; readonly index: Expression }
    | { readonly kind: "target"; readonly pointer: Expression }
  );

export type Arithmetic = "+" | "-" | "*" | "/" | "%" | "&" | "|" | "^" | "<<" | ">>";
export type Comparison = "==" | "!=" | "<" | "<=" | ">" | ">=";

export type Expression = Node &
  (
    | { readonly kind: "integer"; readonly value: bigint }
    | { readonly kind: "double"; readonly value: number }
    /** Of type text; or a pointer to the first of these constant characters, which a zero follows. */
    | { readonly kind: "text"; readonly value: string }
    | { readonly kind: "null" }
    | { readonly kind: "function"; readonly function: Func }
    | { readonly kind: "load"; readonly place: Place }
    | { readonly kind: "address"; readonly place: Place }
    /**
     * Both operands have the result's type, an integer or a double, but for a shift's count. Division truncates.
     * If `checked`, signed overflow and a count outside the width are faults. If not, the result wraps, and the count
     * is unsigned and may be of any size. `-x` is `0 - x`, and `~x` is `x ^ ones`.
     */
    | (Operands & { readonly kind: "arithmetic"; readonly operator: Arithmetic; readonly checked: boolean })
    /** Of two scalars of one kind; integers have one type. `!x` is `x == 0`. */
    | (Operands & { readonly kind: "compare"; readonly operator: Comparison })
    /** Evaluates one side only. `&&` and `||` are written with it. The type may be void. */
    | { readonly kind: "choose"; readonly test: Expression; readonly yes: Expression; readonly no: Expression }
    /**
     * Between integers (cut, or extended by the operand's sign) and doubles (towards zero). Between pointers it is a
     * reinterpretation: the same address, seen as another type. Conversions to `bool` are comparisons instead.
     */
    | { readonly kind: "convert"; readonly operand: Expression }
    /** A pointer moved by a signed 64-bit number of the things it points to; and that number, from two pointers. */
    | (Operands & { readonly kind: "offset" | "distance" })
    /**
     * The same pointer, as one to another class. `up` always succeeds. If the object is not of that class, `down` is a
     * fault and `dynamic` gives null. Null stays null.
     */
    | { readonly kind: "cast"; readonly way: "up" | "down" | "dynamic"; readonly operand: Expression }
    /** If `virtual`, the function is looked up in the `overriders` of the class that the first argument has become. */
    | (Arguments & { readonly kind: "call"; readonly function: Func; readonly virtual: boolean })
    | (Arguments & { readonly kind: "callPointer"; readonly pointer: Expression })
    | (Arguments & { readonly kind: "intrinsic"; readonly name: Intrinsic })
    /** Points to new, uninitialised storage: one thing, or the first of `count`. */
    | { readonly kind: "allocate"; readonly count?: Expression }
    /** The statements do not jump out. What they declare lasts to the end of the enclosing block or loop round. */
    | { readonly kind: "after"; readonly statements: readonly Statement[]; readonly value: Expression }
    /** The value of type void. */
    | { readonly kind: "nothing" }
  );

interface Operands {
  readonly left: Expression;
  readonly right: Expression;
}

interface Arguments {
  readonly arguments: readonly Expression[];
}

export type Statement = { readonly span: Span } & (
  | { readonly kind: "evaluate"; readonly value: Expression }
  /** Makes fresh storage for a local: uninitialised, unless it is a scalar with a `value`. */
  | { readonly kind: "declare"; readonly variable: Variable; readonly value?: Expression }
  /** Of a scalar. The value is evaluated before the place. */
  | { readonly kind: "assign"; readonly place: Place; readonly value: Expression }
  /** Copies what `place.type` has of an object, array or list. Uninitialised parts stay so, and are no fault. */
  | { readonly kind: "copy"; readonly place: Place; readonly from: Place }
  /** Sets every scalar in the place to zero, null or the empty text. */
  | { readonly kind: "zero"; readonly place: Place }
  /** From now on virtual calls and casts take the object to be of this class. Only classes with virtuals say so. */
  | { readonly kind: "become"; readonly object: Place; readonly class: Class }
  /** Ends what `allocate` made. Null is allowed. */
  | { readonly kind: "free"; readonly pointer: Expression }
  | { readonly kind: "block"; readonly body: readonly Statement[] }
  /** Runs `cleanup` however the body is left: destructors. Both are blocks, as are the lists below. */
  | { readonly kind: "finally"; readonly body: readonly Statement[]; readonly cleanup: readonly Statement[] }
  | {
      readonly kind: "if";
      readonly test: Expression;
      readonly yes: readonly Statement[];
      readonly no: readonly Statement[];
    }
  /** With no test it is endless as written, like `while (true)`. `continue` goes on to the step. */
  | {
      readonly kind: "loop";
      readonly test?: Expression;
      readonly testFirst: boolean;
      readonly body: readonly Statement[];
      readonly step: readonly Statement[];
    }
  /** Control falls from each case into the next. Together they are one block. */
  | { readonly kind: "switch"; readonly value: Expression; readonly cases: readonly Case[] }
  | { readonly kind: "break" | "continue" }
  | { readonly kind: "return"; readonly value?: Expression }
);

export interface Case {
  /** Absent for `default`. */
  readonly value?: bigint;
  readonly span: Span;
  readonly body: readonly Statement[];
}

export interface Program {
  readonly globals: readonly Variable[];
  /** Initialises the globals. It runs before `main`. */
  readonly start: Func;
  /** Takes no arguments, and calls `sc_main`. Absent if there is none. */
  readonly main?: Func;
  /** The user's own functions, and all that they need. */
  readonly functions: readonly Func[];
  readonly classes: readonly Class[];
  /** The user's enumerators and integer constants, by their names in full and alone. */
  readonly enumerators: ReadonlyMap<string, bigint>;
}

/** In bytes, as on LP64. An integer of an unusual width takes the next size up. */
export function sizeOf(type: Type): number {
  switch (type.kind) {
    case "integer":
      return type.width > 64 ? 8 * Math.ceil(type.width / 64) : [1, 2, 4, 8].find((bytes) => type.width <= 8 * bytes)!;
    case "double":
      return type.single ? 4 : 8;
    case "array":
      return type.length * sizeOf(type.of);
    case "class":
      return type.class.size;
    case "list":
      return 24;
    case "text":
      return 32;
    case "void":
      return 1;
    default:
      return 8;
  }
}
