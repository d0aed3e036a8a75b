/**
 * What expressions evaluate to. Types are inferred as values meet: one whose type depends on its context, such as a
 * literal or the result of `extend`, stays `open` until something that needs a type converts it.
 */

import { concat, literal, slice, type Term, TRUE } from "../../../model/bits/terms.ts";
import { once } from "../../../source/once.ts";
import type { Span } from "../../../source/span.ts";
import type { Effect, Piece, Relation } from "../design.ts";
import { fail } from "../problem.ts";
import { keeping } from "./guards.ts";
import type { Scope } from "./scope.ts";
import {
  BOOL,
  INTEGER,
  membersOf,
  numeric,
  sizeOf,
  type Type,
  typeOfName,
  typeText,
  UNKNOWN,
  VOID,
  widthOf,
} from "./types.ts";

export interface Rule {
  readonly name: string;
  readonly effects: readonly Effect[];
  readonly span: Span;
}

/** A statement of StmtFSM, with its actions and conditions evaluated. */
export type Program = { readonly span: Span } & (
  | { readonly kind: "do"; readonly effects: readonly Effect[] }
  | { readonly kind: "seq" | "par"; readonly steps: readonly Program[] }
  | { readonly kind: "if"; readonly test: Term; readonly yes: Program; readonly no: Program }
  | { readonly kind: "while" | "repeat"; readonly test: Term; readonly body: Program }
  | { readonly kind: "round"; readonly body: Program }
  | { readonly kind: "break" | "continue" }
);

export interface Phrase {
  readonly condition: Term;
  readonly pieces: readonly Piece[];
  readonly values: readonly Term[];
}

export type Value =
  /** A number, a member of an enumeration, or a union. */
  | { readonly kind: "bits"; readonly type: Type; readonly term: Term }
  | { readonly kind: "integer"; readonly value: bigint }
  | { readonly kind: "string"; readonly text: string }
  | { readonly kind: "format"; readonly phrases: readonly Phrase[] }
  | { readonly kind: "struct"; readonly type: Type; readonly fields: ReadonlyMap<string, Value> }
  | { readonly kind: "vector"; readonly items: readonly Value[]; readonly isArray: boolean }
  /** Of a union that is not made of bits. */
  | { readonly kind: "tagged"; readonly type: Type; readonly tag: string; readonly payload: Value }
  /** Between values that exist only during elaboration. */
  | { readonly kind: "choice"; readonly condition: Term; readonly yes: Value; readonly no: Value }
  | { readonly kind: "missing" }
  /** `alone` gives it the type that it has without any context. `width` is there if only the kind of type is open. */
  | { readonly kind: "open"; as(type: Type): Value; alone(): Value; readonly tag?: string; readonly width?: number }
  | {
      readonly kind: "function";
      /** `Infinity` if it takes as many arguments as it is given. */
      readonly arity: number;
      readonly type: Type;
      apply(values: readonly Value[], span: Span): Value;
    }
  | {
      readonly kind: "interface";
      readonly type: Type;
      readonly members: ReadonlyMap<string, () => Value>;
      /** The names inside the module, which properties may use. */
      readonly inside?: Scope;
      /** Set by `asReg`: it is not read when passed for any type. */
      readonly isKept?: boolean;
    }
  | { readonly kind: "action"; readonly effects: readonly Effect[]; readonly result: Value }
  | { readonly kind: "module"; build(type: Type, path: string, span: Span): Value }
  | { readonly kind: "rules"; readonly rules: readonly Rule[]; readonly relations: readonly Relation<Rule | string>[] }
  | { readonly kind: "program"; readonly program: Program };

export type Of<Kind extends Value["kind"]> = Extract<Value, { kind: Kind }>;

export const bits = (type: Type, term: Term): Of<"bits"> => ({ kind: "bits", type, term });
export const bool = (term: Term): Value => bits(BOOL, term);
export const integer = (value: bigint | number): Value => ({ kind: "integer", value: BigInt(value) });
export const vector = (items: readonly Value[], isArray = false): Value => ({ kind: "vector", items, isArray });
export const NOTHING = bits(VOID, literal(0, 0));
export const MISSING: Value = { kind: "missing" };
export const action = (effects: readonly Effect[], result: Value = NOTHING): Of<"action"> => ({
  kind: "action",
  effects,
  result,
});
export const requirement = (guard: Term, span: Span): Effect => ({
  kind: "require",
  condition: TRUE,
  values: [guard],
  span,
});

export function open(as: (type: Type) => Value, alone: () => Value): Of<"open"> {
  const made = new Map<string, Value>();
  const remembered = (type: Type): Value => {
    const key = typeText(type);
    if (!made.has(key)) made.set(key, as(type));
    return made.get(key)!;
  };
  return { kind: "open", as: remembered, alone: once(alone) };
}

export function ambiguous(what: string, span: Span): never {
  fail("ambiguous-type", `nothing here says what type ${what} has`, span, "declare a variable of that type for it");
}

export function typeOf(value: Value): Type {
  switch (value.kind) {
    case "integer":
      return INTEGER;
    case "vector": {
      const known = value.items.find((item) => item.kind !== "missing" && item.kind !== "open");
      const element = known ? typeOf(known) : UNKNOWN;
      return value.isArray
        ? typeOfName("Array", [element])
        : typeOfName("Vector", [numeric(value.items.length), element]);
    }
    case "choice":
      return typeOf(value.yes);
    case "missing":
    case "open":
      return UNKNOWN;
    case "action":
      return typeOfName("ActionValue", [typeOf(value.result)]);
    case "module":
      return typeOfName("Module", [UNKNOWN]);
    case "string":
    case "rules":
    case "program":
    case "format":
      return typeOfName({ string: "String", rules: "Rules", program: "Stmt", format: "Fmt" }[value.kind]);
    default:
      return value.type;
  }
}

export function mismatch(wanted: Type | string, found: Value | string, span: Span): never {
  const want = typeof wanted === "string" ? wanted : typeText(wanted);
  if (typeof found !== "string" && found.kind === "missing")
    fail("no-value", `this needs ${want}, but has not been given a value`, span);
  const have = typeof found === "string" ? found : found.kind === "function" ? "a function" : typeText(typeOf(found));
  fail("type-mismatch", `expected ${want}, but this is ${have}`, span);
}

/** The bits of `?`: 1010 and so on, ending in 0. */
export function arbitrary(width: number): Term {
  return literal(width, BigInt(`0x${"a".repeat(1 + (width >> 2))}`));
}

export function undetermined(type: Type, span: Span): Value {
  const length = type.name === "Vector" ? type.parameters[0]!.number : undefined;
  if (sizeOf(type) !== undefined) return unpack(type, arbitrary(widthOf(type, span)));
  if (type.name === "ActionValue") return action([], undetermined(type.parameters[0]!, span));
  if (type.definition?.kind === "struct")
    return { kind: "struct", type, fields: new Map([...membersOf(type).keys()].map((name) => [name, MISSING])) };
  return length === undefined ? MISSING : vector(new Array(length).fill(MISSING));
}

/** The value must have been converted to a type that is made of bits. */
export function pack(value: Value, span: Span): Term {
  if (value.kind === "bits") return value.term;
  if (value.kind !== "struct" && value.kind !== "vector") mismatch("a type that is made of bits", value, span);
  const parts = value.kind === "struct" ? [...value.fields.values()] : value.items.toReversed();
  const terms = parts.map((part) => pack(part, span));
  const empty = terms.filter(({ width }) => width === 0);
  return keeping(empty, concat(terms));
}

export function unpack(type: Type, term: Term): Value {
  if (type.name === "Vector") {
    const [{ number: length }, element] = type.parameters as [Type, Type];
    const width = sizeOf(element)!;
    return vector(Array.from({ length: length! }, (_, index) => unpack(element, slice(term, index * width, width))));
  }
  if (type.definition?.kind !== "struct") return bits(type, term);
  let low = term.width;
  const fields = new Map<string, Value>();
  for (const [name, field] of membersOf(type)) {
    low -= sizeOf(field)!;
    fields.set(name, unpack(field, slice(term, low, sizeOf(field)!)));
  }
  return { kind: "struct", type, fields };
}

export function mapped<Key, From, To>(map: ReadonlyMap<Key, From>, change: (item: From, key: Key) => To): Map<Key, To> {
  return new Map([...map].map(([key, item]) => [key, change(item, key)]));
}
