/** A value is a term or a pointer. */
import { and, equal, FALSE, ite, not, or, type Term, TRUE, ZERO } from "./logic.ts";
import type { Shape } from "./shapes.ts";

export interface Target {
  readonly when: Term;
  readonly indices: readonly Term[];
}

/** It points into at most one of the shapes, and is null if into none. */
export type Pointer = ReadonlyMap<Shape, Target>;
export type Value = Term | Pointer;

export const NULL: Pointer = new Map();
export const isPointer = (value: Value): value is Pointer => value instanceof Map;
export const pointerTo = (shape: Shape, indices: readonly Term[] = [], when = TRUE): Pointer =>
  new Map([[shape, { when, indices }]]);
export const isNull = (pointer: Pointer): Term => not(or(...[...pointer.values()].map(({ when }) => when)));

export function mapped(value: Value, change: (term: Term) => Term): Value {
  if (!isPointer(value)) return change(value);
  const targets = [...value].map(
    ([shape, { when, indices }]) => [shape, { when: change(when), indices: indices.map(change) }] as const,
  );
  return new Map(targets.filter(([, { when }]) => when !== FALSE));
}

export function termsOf(value: Value): Term[] {
  return isPointer(value) ? [...value.values()].flatMap(({ when, indices }) => [when, ...indices]) : [value];
}

export function either(test: Term, a: Value, b: Value): Value {
  if (a === b || test === TRUE) return a;
  if (test === FALSE) return b;
  if (!isPointer(a) || !isPointer(b)) return ite(test, a as Term, b as Term);
  const targets = [...new Set([...a.keys(), ...b.keys()])].map((shape) => {
    const [yes, no] = [a.get(shape), b.get(shape)];
    const indices = (yes ?? no)!.indices.map((index, at) => (yes && no ? ite(test, index, no.indices[at]!) : index));
    return [shape, { when: ite(test, yes?.when ?? FALSE, no?.when ?? FALSE), indices }] as const;
  });
  return new Map(targets);
}

export const areEqual = (a: readonly Term[], b: readonly Term[]): Term =>
  and(...b.map((each, at) => equal(a[at]!, each)));

export function same(a: Value, b: Value): Term {
  if (!isPointer(a) || !isPointer(b)) return equal(a as Term, b as Term);
  const shared = [...a].flatMap(([shape, { when, indices }]) => {
    const other = b.get(shape);
    return other ? and(when, other.when, areEqual(indices, other.indices)) : [];
  });
  return or(and(isNull(a), isNull(b)), ...shared);
}

export function isIdentical(a: Value, b: Value): boolean {
  const [x, y] = [termsOf(a), termsOf(b)];
  const hasSameShapes = !isPointer(a) || [...a.keys()].every((shape, at) => shape === [...(b as Pointer).keys()][at]);
  return hasSameShapes && x.length === y.length && x.every((term, at) => term === y[at]);
}

/** A pointer as a number, which is zero for null. */
export function numberOf(value: Value): Term {
  if (!isPointer(value)) return value;
  return [...value].reduceRight(
    (rest, [shape, { when, indices }]) => ite(when, shape.term("address", indices), rest),
    ZERO,
  );
}
