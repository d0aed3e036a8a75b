/** Questions about the types of the core language. */
import type { Class, Field, IntegerType, Type } from "../cpp/core.ts";

export const BOOL: IntegerType = { kind: "integer", width: 1, signed: false };
export const BYTE: IntegerType = { kind: "integer", width: 8, signed: false };
export const SIZE: IntegerType = { kind: "integer", width: 64, signed: false };

export const isScalar = ({ kind }: Type): boolean => kind !== "class" && kind !== "array" && kind !== "list";
export const targetOf = (pointer: Type): Type => (pointer as Extract<Type, { kind: "pointer" }>).to;
export const classOf = (type: Type): Class => (type as Extract<Type, { kind: "class" }>).class;
export const isA = (derived: Class, base: Class): boolean => derived === base || derived.ancestors.includes(base);

/** Whether the type is one of these classes of the library, or derives from one. */
export function isLibrary(type: Type, ...names: readonly string[]): boolean {
  if (type.kind !== "class") return false;
  return [type.class, ...type.class.ancestors].some((each) => each.library && names.includes(each.plainName));
}

/** Whether storage of the first type can be used as the second with no change of representation. */
export function servesAs(actual: Type, wanted: Type): boolean {
  if (actual.kind !== wanted.kind) return false;
  switch (actual.kind) {
    case "integer":
      return actual.width === (wanted as IntegerType).width && actual.signed === (wanted as IntegerType).signed;
    case "double":
      return !actual.single === !(wanted as typeof actual).single;
    case "class":
      return isA(actual.class, classOf(wanted));
    case "array":
      return actual.length === (wanted as typeof actual).length && servesAs(actual.of, (wanted as typeof actual).of);
    default:
      return true;
  }
}

const indices = new WeakMap<Class, Map<Field, number>>();

export function indexOfField(owner: Class, field: Field): number | undefined {
  let known = indices.get(owner);
  if (!known) {
    known = new Map(owner.fields.map((each, at) => [each, at]));
    indices.set(owner, known);
  }
  return known.get(field);
}

export function wrap(value: bigint, { width, signed }: IntegerType): bigint {
  return signed ? BigInt.asIntN(width, value) : BigInt.asUintN(width, value);
}
