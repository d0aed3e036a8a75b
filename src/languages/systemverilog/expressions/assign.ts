/** Assignments: what a value becomes in a type, and where it goes (IEEE 1800 §10.7, §10.8). */
import type { Store } from "../../../kernel/design.ts";
import type { Span } from "../../../source/span.ts";
import { fail, LIMITS, unsupported } from "../problem.ts";
import type { Expression, ExpressionOf } from "../syntax.ts";
import { type Bits, concat, extend, known, ones, slice } from "../values/bits.ts";
import { isStored, load, type Target } from "../values/places.ts";
import { isMemory, leafOf, type Type, vector } from "../values/types.ts";
import { analyse } from "./analyse.ts";
import { binary } from "./operators.ts";
import { constant, type Operand, type Site, selfDetermined, threadAt } from "./site.ts";

/** `given` is the operand, if the expression has been analysed. */
export function assigned(type: Type, expression: Expression, site: Site, given?: Operand): Bits {
  if (!given && isMemory(type) && expression.kind === "concatenation" && !expression.count) {
    const items = expression.parts.map((value) => ({ value }));
    return assigned(type, { kind: "pattern", items, span: expression.span }, site);
  }
  return converted(type, given ?? analyse(expression, site, type), expression.span);
}

export function converted(type: Type, operand: Operand, span: Span): Bits {
  const from = operand.type;
  if (Boolean(type.isUnpacked) !== Boolean(from.isUnpacked))
    fail("type-mismatch", `${type.isUnpacked ? "an unpacked" : "a packed"} value is needed here`, span);
  if (type.isUnpacked && (type.width !== from.width || (from.array && leafOf(type).width !== leafOf(from).width)))
    fail("type-mismatch", "the two sides are unpacked, and differ in shape", span);
  if (type.special === "string" && from.width > type.width)
    unsupported(`a string of more than ${LIMITS.characters} characters`, span);
  const bits = extend(operand.at(Math.max(type.width, from.width), from.signed), type.width, false);
  return type.isFourState ? bits : known(ones(bits));
}

/** The left side of an assignment. */
export interface Destination {
  readonly type: Type;
  /** Most significant first. */
  readonly places: readonly Target[];
  readonly hasNet: boolean;
  readonly span: Span;
}

export function destinationOf(expression: Expression, site: Site): Destination {
  const { span } = expression;
  if (expression.kind === "concatenation" && !expression.count) {
    const parts = expression.parts.map((part) => destinationOf(part, site));
    const type = vector(parts.reduce((sum, part) => sum + part.type.width, 0));
    return { type, places: parts.flatMap((part) => part.places), hasNet: parts.some((part) => part.hasNet), span };
  }
  if (expression.kind === "pattern" || expression.kind === "stream")
    unsupported(`a ${expression.kind} as a target`, span);
  const operand = analyse(expression, site);
  const place = operand.place?.();
  if (!place || !isStored(place)) fail("bad-target", "nothing can be assigned to this", span);
  return { type: place.type, places: [place], hasNet: Boolean(operand.isNet), span };
}

/** Each place, with its share of the value. */
export function sharesOf({ places, type }: Destination, bits: Bits): [Target, Bits][] {
  let low = type.width;
  return places.map((place) => {
    low -= place.type.width;
    return [place, slice(bits, low, place.type.width)];
  });
}

/** For a procedural assignment. */
export function storesTo(destination: Destination, bits: Bits, site: Site): Store[] {
  const { span, hasNet } = destination;
  if (hasNet) fail("bad-target", "a procedural statement cannot assign to a net", span, "declare it as logic or reg");
  const thread = threadAt(site, "an assignment", span);
  return sharesOf(destination, bits).flatMap(([place, share]) => {
    thread.wrote(place.root, span);
    return site.scope.world.stores(place, share, span);
  });
}

export function store(destination: Destination, bits: Bits, site: Site): void {
  const stores = storesTo(destination, bits, site);
  if (stores.length > 0) site.thread!.code.add({ kind: "assign", stores });
}

/** `a += b`, `a++` and their kin. With `isUsed`, it gives the value. */
export function perform(expression: ExpressionOf<"assignment">, site: Site, isUsed = false): Bits {
  const { target, operator, value, after, span } = expression;
  const thread = threadAt(site, "an assignment", span);
  const destination = destinationOf(target, site);
  const { type, places } = destination;
  if (operator) for (const { root } of places) site.reads?.add(root);
  const old = concat(places.map((place) => load(place, site.scope.world.missing, span)));
  const operand = operator ? binary(operator, constant(type, old), value, site, span) : undefined;
  const bits = assigned(type, value, site, operand);
  const result = isUsed ? thread.hold(after ? old : bits) : bits;
  store(destination, bits, site);
  return result;
}

export function assignment(expression: ExpressionOf<"assignment">, site: Site): Operand {
  const { type } = analyse(expression.target, site);
  return { ...selfDetermined(type, () => perform(expression, site, true)), hasEffects: true };
}
