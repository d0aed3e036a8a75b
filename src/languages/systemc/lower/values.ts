/**
 * What a process's values are known to be before the search. An integer is a constant or a term. Any other scalar is
 * one of a few constants, each under a condition; or it is opaque, and then no verdict may depend on it.
 */
import { resize } from "../../../model/bits/derived.ts";
import { and, FALSE, isConstant, ite, literal, not, or, type Term, TRUE } from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import type { IntegerType, Type } from "../cpp/core.ts";
import type { Value } from "../machine/memory.ts";
import { SIZE, wrap } from "../machine/types.ts";

export class Opaque {
  /** `what` completes "it depends on". */
  constructor(
    readonly what: string,
    readonly span: Span,
  ) {}
}

/** Beside the program's values, the lowering keeps some of its own in slots. Those are compared by identity. */
export type Known = Value | Opaque | { readonly key: string };

export class Bits {
  constructor(
    readonly term: Term,
    readonly defined: Term = TRUE,
  ) {}
}

/** At least two. On the path that holds them, exactly one of the conditions is true. */
export class Options {
  constructor(readonly cases: ReadonlyMap<Known, Term>) {}
}

export type Abstract = Known | Bits | Options;

/** The value of a list is its length. */
export const integerOf = (type: Type): IntegerType | undefined =>
  type.kind === "integer" ? type : type.kind === "list" ? SIZE : undefined;

export function termOf(value: Abstract, { width }: IntegerType): Term {
  return value instanceof Bits ? value.term : literal(width, (value as bigint | undefined) ?? 0n);
}

export function fromTerm(term: Term, type: IntegerType, defined = TRUE): Abstract {
  if (defined === FALSE) return undefined;
  const fitted = resize(term, type.width);
  return isConstant(fitted) && defined === TRUE ? wrap(fitted.value, type) : new Bits(fitted, defined);
}

export function definedness(value: Abstract): Term {
  if (value instanceof Options) return not(value.cases.get(undefined) ?? FALSE);
  return value instanceof Bits ? value.defined : value === undefined ? FALSE : TRUE;
}

export function casesOf(value: Known | Options): Iterable<readonly [Known, Term]> {
  return value instanceof Options ? value.cases : [[value, TRUE]];
}

export function fromCases(cases: ReadonlyMap<Known, Term>): Known | Options {
  return cases.size > 1 ? new Options(cases) : [...cases.keys()][0];
}

/** Like `ite`, but sees through a choice on the same condition. */
function choice(condition: Term, a: Term, b: Term): Term {
  const side = (term: Term, test: Term): Term => {
    if (term.operator !== "ite") return term;
    const [inner, yes, no] = term.operands as [Term, Term, Term];
    return inner === test ? yes : inner === not(test) ? no : term;
  };
  return ite(condition, side(a, condition), side(b, not(condition)));
}

export function merge(condition: Term, a: Abstract, b: Abstract, type: Type): Abstract {
  if (a === b || condition === TRUE) return a;
  if (condition === FALSE) return b;
  const integer = integerOf(type);
  if (!integer) {
    const [yes, no] = [a, b].map((side) => new Map(casesOf(side as Known))) as [Map<Known, Term>, Map<Known, Term>];
    const cases = new Map<Known, Term>();
    for (const known of new Set([...yes.keys(), ...no.keys()])) {
      const when = choice(condition, yes.get(known) ?? FALSE, no.get(known) ?? FALSE);
      if (when !== FALSE) cases.set(known, when);
    }
    return fromCases(cases);
  }
  const term = choice(condition, termOf(a ?? b, integer), termOf(b ?? a, integer));
  return fromTerm(term, integer, choice(condition, definedness(a), definedness(b)));
}

/** Of values whose conditions exclude each other, and of which one holds. */
export function combine(choices: readonly (readonly [Abstract, Term])[], type: Type): Abstract {
  const [last] = choices.at(-1)!;
  if (integerOf(type)) return choices.reduceRight((rest, [value, when]) => merge(when, value, rest, type), last);
  const cases = new Map<Known, Term>();
  for (const [value, when] of choices)
    for (const [known, inner] of casesOf(value as Known))
      cases.set(known, or(cases.get(known) ?? FALSE, and(when, inner)));
  return fromCases(cases);
}
