/** The types of C++. Two are the same if their keys are. */
import type { Span } from "../../../../source/span.ts";
import type { IntegerType, Type } from "../core.ts";
import { refuse } from "../refusal.ts";
import type { ClassType } from "./classes.ts";
import type { Scope } from "./scope.ts";

interface Keyed {
  readonly key: string;
}

export interface Integer extends Keyed, IntegerType {
  /** For the usual conversions. The library's `__bits<W, S>` have none: they are never promoted, and they wrap. */
  readonly rank?: number;
}

export interface EnumType extends Keyed {
  readonly kind: "enum";
  readonly name: string;
  readonly scope: Scope;
  readonly scoped: boolean;
  base: Integer;
  readonly names: Map<bigint, string>;
}

export interface FunctionType extends Keyed {
  readonly kind: "function";
  readonly result: CppType;
  readonly parameters: readonly CppType[];
  readonly constant: boolean;
}

export interface Pointer extends Keyed {
  readonly kind: "pointer";
  readonly of: CppType;
  /** Of a pointer to a member function. */
  readonly memberOf?: ClassType;
}

export type CppType =
  | Integer
  | EnumType
  | FunctionType
  | Pointer
  | ClassType
  | (Keyed &
      (
        | { readonly kind: "void" | "null" | "text" | "anyFunction" | "braces" | "overloads" }
        | { readonly kind: "double"; readonly single: boolean }
        | { readonly kind: "const"; readonly of: CppType }
        | { readonly kind: "list"; readonly of: CppType }
        | { readonly kind: "reference"; readonly of: CppType; readonly rvalue: boolean }
        | { readonly kind: "array"; readonly of: CppType; readonly length?: number }
      ));

const standard = (key: string, width: number, signed: boolean, rank: number): Integer => ({
  kind: "integer",
  key,
  width,
  signed,
  rank,
});

export const BOOL = standard("bool", 1, false, 0);
export const CHAR = standard("char", 8, true, 1);
export const INT = standard("int", 32, true, 3);
export const UNSIGNED = standard("unsigned int", 32, false, 3);
export const LONG = standard("long", 64, true, 4);
export const SIZE = standard("unsigned long", 64, false, 4);
export const VOID: CppType = { kind: "void", key: "void" };
export const NULL: CppType = { kind: "null", key: "nullptr_t" };
export const TEXT: CppType = { kind: "text", key: "text" };
export const DOUBLE: CppType = { kind: "double", key: "double", single: false };
export const FLOAT: CppType = { kind: "double", key: "float", single: true };

export const INTEGERS: readonly Integer[] = [
  BOOL,
  CHAR,
  standard("signed char", 8, true, 1),
  standard("unsigned char", 8, false, 1),
  standard("short", 16, true, 2),
  standard("unsigned short", 16, false, 2),
  INT,
  UNSIGNED,
  LONG,
  SIZE,
  standard("long long", 64, true, 5),
  standard("unsigned long long", 64, false, 5),
];

export function builtInType(words: readonly string[], span: Span): CppType {
  const sized = words.filter((word) => !/^(int|signed|unsigned)$/.test(word)).join(" ") || "int";
  const sign = words.includes("unsigned") ? "unsigned " : words.includes("signed") && sized === "char" ? "signed " : "";
  if (sized === "long double") refuse("unsupported", "'long double' is not supported", span);
  const type = [...INTEGERS, VOID, DOUBLE, FLOAT].find(({ key }) => key === sign + sized);
  return type ?? refuse("bad-type", `'${words.join(" ")}' is not a type`, span);
}

export function bitsType(width: number, signed: boolean): Integer {
  return { kind: "integer", key: `${width} ${signed ? "signed" : "unsigned"} bits`, width, signed };
}

export function pointerTo(of: CppType, memberOf?: ClassType): Pointer {
  return { kind: "pointer", key: `${of.key}${memberOf ? ` ${memberOf.key}::` : ""}*`, of, memberOf };
}

export function referenceTo(of: CppType, rvalue = false): CppType {
  if (of.kind === "reference") return rvalue ? of : referenceTo(of.of);
  return { kind: "reference", key: `${of.key}${rvalue ? "&&" : "&"}`, of, rvalue };
}

export function arrayOf(of: CppType, length: number | undefined): CppType {
  if (of.kind === "const") return constOf(arrayOf(of.of, length));
  return { kind: "array", key: `${of.key}[${length ?? ""}]`, of, length };
}

export function listOf(of: CppType): CppType {
  return { kind: "list", key: `list of ${of.key}`, of };
}

/** An array of constants is taken as a constant array. */
export function constOf(of: CppType, constant = true): CppType {
  if (!constant || of.kind === "const" || of.kind === "reference" || of.kind === "function") return of;
  return { kind: "const", key: of.kind === "pointer" ? `${of.key} const` : `const ${of.key}`, of };
}

export function functionOf(result: CppType, parameters: readonly CppType[], constant = false): FunctionType {
  const key = `${result.key}(${parameters.map((type) => type.key).join(", ")})${constant ? " const" : ""}`;
  return { kind: "function", key, result, parameters, constant };
}

export function plain(type: CppType): CppType {
  return type.kind === "const" ? type.of : type;
}

/** With no reference and no `const`. */
export function bare(type: CppType): CppType {
  return plain(type.kind === "reference" ? type.of : type);
}

/** What a value of this type is passed as. */
export function decayed(type: CppType): CppType {
  const inner = plain(type);
  if (inner.kind === "array") return pointerTo(constOf(inner.of, type.kind === "const"));
  return inner.kind === "function" ? pointerTo(inner) : inner;
}

export function same(a: CppType, b: CppType): boolean {
  return a.key === b.key;
}

/** For messages. Keys tell like-named classes apart by a number. */
export function show({ key }: Keyed): string {
  return key.replace(/#\d+|\b(sc_core|sc_dt|__c)::/g, "").replace(/\(unnamed at [^)]*\)/g, "(unnamed)");
}

export function isIntegral(type: CppType): boolean {
  return type.kind === "integer" || (type.kind === "enum" && !type.scoped);
}

export function isArithmetic(type: CppType): boolean {
  return isIntegral(type) || type.kind === "double";
}

export function isScalar(type: CppType): boolean {
  return ["integer", "enum", "double", "pointer", "null", "text", "anyFunction"].includes(type.kind);
}

export function promoted(type: CppType): CppType {
  if (type.kind === "enum") return promoted(type.base);
  return type.kind === "integer" && (type.rank ?? 3) < 3 ? INT : type;
}

/** The usual arithmetic conversions. */
export function commonType(first: CppType, second: CppType): CppType {
  const [a, b] = [promoted(first), promoted(second)];
  if (a.kind !== "integer" || b.kind !== "integer") return same(a, DOUBLE) || same(b, DOUBLE) ? DOUBLE : FLOAT;
  if (a.rank === undefined || b.rank === undefined) {
    return b.rank !== undefined || (a.rank === undefined && a.width >= b.width) ? a : b;
  }
  const [high, low] = a.rank > b.rank || (a.rank === b.rank && !a.signed) ? [a, b] : [b, a];
  if (!high.signed || low.signed || high.width > low.width) return high;
  return INTEGERS.find(({ rank, signed }) => rank === high.rank && !signed)!;
}

export function coreType(type: CppType): Type {
  switch (type.kind) {
    case "integer":
      return { kind: "integer", width: type.width, signed: type.signed };
    case "enum":
      return { kind: "integer", width: type.base.width, signed: type.base.signed, names: type.names };
    case "double":
      return { kind: "double", single: type.single };
    case "const":
      return coreType(type.of);
    case "pointer":
    case "reference":
      return type.of.kind === "function" ? { kind: "function" } : { kind: "pointer", to: coreType(type.of) };
    case "null":
      return { kind: "pointer", to: { kind: "void" } };
    case "array":
      return { kind: "array", of: coreType(type.of), length: type.length ?? 0 };
    case "list":
      return { kind: "list", of: coreType(type.of) };
    case "class":
      return { kind: "class", class: type.core };
    case "function":
    case "anyFunction":
      return { kind: "function" };
    default:
      return { kind: type.kind === "text" ? "text" : "void" };
  }
}
