/** Which types fit where. */
import type { Type, Value } from "./program.ts";

export const BOOL: Type = { kind: "bool" };
export const NAT: Type = { kind: "nat" };
export const INT: Type = { kind: "int" };
export const REAL: Type = { kind: "real" };
export const STRING: Type = { kind: "string" };
export const VOID: Type = { kind: "void" };

/** Each widens to those after it. */
const NUMBERS = ["nat", "int", "real"];

export function isNumeric({ kind }: Type): boolean {
  return NUMBERS.includes(kind);
}

/** The narrowest type that holds the values of both, if there is one. */
export function join(one: Type, other: Type): Type | undefined {
  if (isNumeric(one) && isNumeric(other)) return NUMBERS.indexOf(one.kind) > NUMBERS.indexOf(other.kind) ? one : other;
  if (one.kind === "void" || other.kind === "void") return one.kind === "void" ? other : one;
  if (one.kind !== other.kind) return undefined;
  if (one.kind === "enum") return one === other ? one : undefined;
  if (one.kind === "tuple" && other.kind === "tuple") {
    if (one.fields.length !== other.fields.length) return undefined;
    const fields = one.fields.map((field, index) => join(field, other.fields[index]!));
    return fields.every((field) => field !== undefined) ? { kind: "tuple", fields } : undefined;
  }
  if (one.kind === "vector" && other.kind === "vector" && one.length !== other.length) return undefined;
  if (!("element" in one && "element" in other)) return one;
  const element = join(one.element, other.element);
  return element && { ...one, element };
}

export function isSame(one: Type, other: Type): boolean {
  return typeText(one) === typeText(other);
}

export function fits(type: Type, into: Type): boolean {
  const both = join(type, into);
  return both !== undefined && isSame(both, into);
}

/** The types directly inside it. */
export function partsOf(type: Type): readonly Type[] {
  return type.kind === "tuple" ? type.fields : "element" in type ? [type.element] : [];
}

/** The type of the part at that position. */
export function partOf(type: Type, at: number): Type {
  return type.kind === "tuple" ? type.fields[at]! : "element" in type ? type.element : type;
}

export function widthOf(type: Type): number {
  return type.kind === "tuple" ? type.fields.length : type.kind === "vector" ? type.length : 0;
}

export function contains(type: Type, kind: Type["kind"]): boolean {
  return type.kind === kind || partsOf(type).some((part) => contains(part, kind));
}

export function zeroOf(type: Type): Value {
  if (type.kind === "tuple") return type.fields.map(zeroOf);
  if (type.kind === "vector") return new Array<Value>(type.length).fill(zeroOf(type.element));
  if (type.kind === "list" || type.kind === "set") return [];
  return type.kind === "bool" ? false : type.kind === "string" ? "" : 0;
}

export function typeText(type: Type): string {
  switch (type.kind) {
    case "enum":
      return type.name;
    case "list":
      return `[${typeText(type.element)}]`;
    case "set":
      return `{${typeText(type.element)}}`;
    case "distribution":
      return `-> ${typeText(type.element)}`;
    case "vector":
      return `${type.length} * ${typeText(type.element)}`;
    case "tuple":
      return `(${type.fields.map(typeText).join(", ")})`;
    default:
      return type.kind;
  }
}
