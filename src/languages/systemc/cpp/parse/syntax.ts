/** C++ as it is written. */
import type { Span } from "../../../../source/span.ts";

export interface Name {
  readonly parts: readonly NamePart[];
  /** It starts with `::`. */
  readonly rooted: boolean;
  readonly span: Span;
  /** The translation unit, from 1, and the place in it. The library is unit 0. */
  readonly unit: number;
  readonly order: number;
}

export interface NamePart {
  /** Also `operator+`, `~list`, and `operator` alone for a conversion, whose type is its one argument. */
  readonly text: string;
  readonly arguments?: readonly TemplateArgument[];
}

/** It is parsed as whatever its parameter wants. */
export interface TemplateArgument {
  readonly span: Span;
  /** If that is all there is to it. */
  readonly name?: Name;
  type(): TypeSyntax;
  value(): ExpressionSyntax;
}

export type TypeSyntax = { readonly span: Span } & (
  | { readonly kind: "builtin"; readonly words: readonly string[] }
  /** `elaborated` is for `struct x`, which declares `x` if need be. */
  | { readonly kind: "named"; readonly name: Name; readonly elaborated?: boolean }
  | { readonly kind: "auto" }
  | { readonly kind: "decltype"; readonly value: ExpressionSyntax }
  | { readonly kind: "const"; readonly of: TypeSyntax }
  | { readonly kind: "pointer"; readonly of: TypeSyntax; readonly memberOf?: Name }
  | { readonly kind: "reference"; readonly of: TypeSyntax; readonly rvalue: boolean }
  | { readonly kind: "array"; readonly of: TypeSyntax; readonly length?: ExpressionSyntax }
  | FunctionTypeSyntax
);

export interface FunctionTypeSyntax {
  readonly kind: "function";
  readonly span: Span;
  readonly result: TypeSyntax;
  readonly parameters: readonly ParameterSyntax[];
  readonly variadic: boolean;
  readonly constant: boolean;
}

export interface ParameterSyntax {
  readonly name?: string;
  readonly type: TypeSyntax;
  readonly fallback?: ExpressionSyntax;
  readonly span: Span;
}

export type ExpressionSyntax = { readonly span: Span } & (
  | { readonly kind: "name"; readonly name: Name }
  /** A number, a character, `true`, `false`, `nullptr` or `this`. */
  | { readonly kind: "literal"; readonly text: string }
  | { readonly kind: "string"; readonly pieces: readonly string[] }
  | { readonly kind: "prefix" | "postfix"; readonly operator: string; readonly operand: ExpressionSyntax }
  /** Also assignments, `,`, `[]`, `.*` and `->*`. */
  | {
      readonly kind: "binary";
      readonly operator: string;
      readonly left: ExpressionSyntax;
      readonly right: ExpressionSyntax;
    }
  | {
      readonly kind: "conditional";
      readonly test: ExpressionSyntax;
      readonly yes: ExpressionSyntax;
      readonly no: ExpressionSyntax;
    }
  | { readonly kind: "member"; readonly object: ExpressionSyntax; readonly arrow: boolean; readonly name: Name }
  | { readonly kind: "call"; readonly callee: ExpressionSyntax; readonly arguments: readonly ExpressionSyntax[] }
  | { readonly kind: "braces"; readonly items: readonly ExpressionSyntax[] }
  | { readonly kind: "construct"; readonly type: TypeSyntax; readonly initialiser: Initialiser }
  /** `way` is the keyword, or empty for a cast as in C. */
  | { readonly kind: "cast"; readonly way: string; readonly type: TypeSyntax; readonly operand: ExpressionSyntax }
  | { readonly kind: "sizeof"; readonly type?: TypeSyntax; readonly operand?: ExpressionSyntax }
  | {
      readonly kind: "new";
      readonly type: TypeSyntax;
      readonly count?: ExpressionSyntax;
      readonly at?: ExpressionSyntax;
      readonly initialiser?: Initialiser;
    }
  | { readonly kind: "delete"; readonly operand: ExpressionSyntax; readonly array: boolean }
  | LambdaSyntax
);

export interface LambdaSyntax {
  readonly kind: "lambda";
  readonly span: Span;
  /** `=`, `&`, or empty. */
  readonly otherwise: string;
  readonly captures: readonly { readonly name: Name; readonly byReference: boolean }[];
  readonly type: FunctionTypeSyntax;
  readonly body: readonly StatementSyntax[];
}

/** `= x`; or `(x, y)`. A list in braces is one argument of either. */
export interface Initialiser {
  readonly direct: boolean;
  readonly arguments: readonly ExpressionSyntax[];
}

/** `first` holds what is declared in the brackets, before the value. */
export interface Condition {
  readonly first: readonly StatementSyntax[];
  readonly value: ExpressionSyntax;
}

export type StatementSyntax = { readonly span: Span } & (
  | { readonly kind: "expression"; readonly value: ExpressionSyntax }
  | { readonly kind: "declarations"; readonly declarations: readonly Declaration[] }
  | { readonly kind: "block"; readonly body: readonly StatementSyntax[] }
  | {
      readonly kind: "if";
      readonly constant: boolean;
      readonly test: Condition;
      readonly yes: StatementSyntax;
      readonly no?: StatementSyntax;
    }
  | {
      readonly kind: "loop";
      readonly first?: StatementSyntax;
      readonly test?: Condition;
      readonly testFirst: boolean;
      readonly step?: ExpressionSyntax;
      readonly body: StatementSyntax;
    }
  | {
      readonly kind: "range";
      readonly variable: VariableSyntax;
      readonly range: ExpressionSyntax;
      readonly body: StatementSyntax;
    }
  | { readonly kind: "switch"; readonly test: Condition; readonly cases: readonly CaseSyntax[] }
  | { readonly kind: "break" | "continue" }
  | { readonly kind: "return"; readonly value?: ExpressionSyntax }
);

export interface CaseSyntax {
  readonly value?: ExpressionSyntax;
  readonly body: readonly StatementSyntax[];
  readonly span: Span;
}

export interface TemplateParameter {
  readonly name: string;
  /** Absent if the parameter is itself a type. */
  readonly type?: TypeSyntax;
  readonly fallback?: TemplateArgument;
}

interface Named {
  readonly name: Name;
  /** One list for each `template <...>` before it, the outermost first. */
  readonly templates: readonly (readonly TemplateParameter[])[];
}

export interface VariableSyntax extends Named {
  readonly kind: "variable";
  readonly type: TypeSyntax;
  /** Such as `static`. */
  readonly specifiers: readonly string[];
  readonly initialiser?: Initialiser;
}

export interface FunctionSyntax extends Named {
  readonly kind: "function";
  readonly type: FunctionTypeSyntax;
  /** Such as `virtual`; also `friend`, `pure`, `default`, `delete`, and `untyped` if no result is written. */
  readonly specifiers: readonly string[];
  readonly definition?: () => Definition;
}

export interface Definition {
  readonly initialisers: readonly { readonly name: Name; readonly initialiser: Initialiser }[];
  readonly body: readonly StatementSyntax[];
}

export interface ClassSyntax extends Named {
  readonly kind: "class";
  readonly bases: readonly { readonly name: Name; readonly virtual: boolean }[];
  readonly members?: () => readonly Declaration[];
}

export interface EnumSyntax extends Named {
  readonly kind: "enum";
  readonly scoped: boolean;
  readonly base?: TypeSyntax;
  readonly items: readonly { readonly name: Name; readonly value?: ExpressionSyntax }[];
}

export interface AliasSyntax extends Named {
  readonly kind: "alias";
  readonly type: TypeSyntax;
}

export type Declaration =
  | VariableSyntax
  | FunctionSyntax
  | ClassSyntax
  | EnumSyntax
  | AliasSyntax
  | { readonly kind: "namespace"; readonly name?: Name; readonly body: readonly Declaration[] }
  | { readonly kind: "using"; readonly name: Name; readonly namespace: boolean }
  | { readonly kind: "assertion"; readonly test: ExpressionSyntax; readonly message: string };

export function lastOf(name: Name): NamePart {
  return name.parts[name.parts.length - 1]!;
}

export function spellName({ parts }: Name): string {
  return parts.map(({ text }) => text).join("::");
}

/** The name's text, if it has no scope and no arguments. */
export function plainText(name: Name | undefined): string | undefined {
  return name?.parts.length === 1 && !name.rooted && !name.parts[0]!.arguments ? name.parts[0]!.text : undefined;
}

/** A name that nobody wrote. It sees all that is declared in the unit of `near`. */
export function madeName(text: string, span: Span, near?: Name): Name {
  return { parts: [{ text }], rooted: false, span, unit: near?.unit ?? 0, order: near?.order ?? 0 };
}
