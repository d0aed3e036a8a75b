/** Reads and replaces parts of values: fields, elements and bits. */
import { equals, resize, splice } from "../../../model/bits/derived.ts";
import { and, concat, literal, not, or, shift, slice, type Term } from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import { didYouMean, fail, LIMITS } from "../problem.ts";
import { across, choose } from "./choose.ts";
import { convert, expect, plain, read, settled, staticNumber, staticValue } from "./convert.ts";
import { keeping } from "./guards.ts";
import { numberIn } from "./operators.ts";
import { membersOf, sized, sizeOf, type Type, typeText } from "./types.ts";
import { bits, mismatch, open, pack, typeOf, undetermined, type Value } from "./values.ts";

/** `looksInside` also finds what a module does not show in its interface. */
export function fieldOf(base: Value, name: string, span: Span, looksInside = false): Value {
  const value = settled(base);
  if (value.kind === "interface") {
    const inner = looksInside ? value.inside?.values.get(name)?.value : undefined;
    const member = inner ?? value.members.get(name)?.();
    if (member) return member;
    if (read(value) !== value) return fieldOf(read(value), name, span);
  }
  if (value.kind === "missing") mismatch("a struct or an interface", value, span);
  const type = typeOf(value);
  return (
    (value.kind === "struct" && value.fields.get(name)) ||
    fail("unknown-name", `${typeText(type)} has no member '${name}'`, span, didYouMean(name, membersOf(type).keys()))
  );
}

export function withField(base: Value, name: string, part: Value, span: Span): Value {
  const value = expect("struct", "a struct", base, span);
  fieldOf(value, name, span);
  return { ...value, fields: new Map(value.fields).set(name, convert(part, membersOf(value.type).get(name)!, span)) };
}

/** The position, if it is known during elaboration. */
function positionIn(length: number, index: Value, span: Span): number | undefined {
  if (index.kind !== "integer") numberIn(index, span);
  const position = staticValue(index);
  if (position !== undefined && (position < 0n || position >= length))
    fail("out-of-range", `the index ${position} is outside 0 to ${length - 1}`, span);
  return position === undefined ? undefined : Number(position);
}

export function elementOf(base: Value, given: Value, span: Span): Value {
  const value = plain(base);
  return across(plain(given), span, (index) => {
    if (value.kind !== "vector") {
      const { term } = numberIn(value, span);
      const position = positionIn(term.width, index, span);
      if (position !== undefined) return bits(sized("Bit", 1), keeping([term], slice(term, position, 1)));
      const amount = numberIn(index, span).term;
      return bits(sized("Bit", 1), keeping([term, amount], resize(shift("lshr", term, amount), 1)));
    }
    const { items } = value;
    const position = positionIn(items.length, index, span);
    if (position !== undefined) return items[position]!;
    const { term } = numberIn(index, span);
    const element = typeOf(value).parameters.at(-1)!;
    // Past the end there is `?`, and no action.
    const beyond = element.definition?.kind === "interface" ? absent(element, span) : undetermined(element, span);
    const among = (from: number, to: number): Value => {
      if (to - from === 1) return items[from] ?? beyond;
      const half = (to - from) / 2;
      if (from + half >= items.length)
        return choose(slice(term, Math.log2(half), 1), beyond, among(from, from + half), span);
      return choose(slice(term, Math.log2(half), 1), among(from + half, to), among(from, from + half), span);
    };
    const used = Math.min(term.width, 32 - Math.clz32(Math.max(items.length - 1, 0)));
    return choose(equals(slice(term, used, term.width - used), 0), among(0, 2 ** used), beyond, span);
  });
}

function absent(type: Type, span: Span): Value {
  if (type.name === "->")
    return {
      kind: "function",
      arity: type.parameters.length - 1,
      type,
      apply: () => absent(type.parameters.at(-1)!, span),
    };
  if (type.definition?.kind !== "interface") return undetermined(type, span);
  return {
    kind: "interface",
    type,
    members: new Map([...membersOf(type)].map(([name, member]) => [name, () => absent(member, span)])),
  };
}

export function withElement(base: Value, given: Value, part: Value, span: Span): Value {
  const value = plain(base);
  if (value.kind !== "vector") return withRange(value, given, given, part, span, 1);
  const element = typeOf(value).parameters.at(-1)!;
  const item = convert(part, element, span);
  return across(plain(given), span, (index) => {
    const position = positionIn(value.items.length, index, span);
    if (position !== undefined) return { ...value, items: value.items.with(position, item) };
    const { term } = numberIn(index, span);
    return { ...value, items: value.items.map((old, at) => choose(equals(term, at), item, old, span)) };
  });
}

/** The lowest bit and the number of bits, if the bounds are known during elaboration. */
function boundsOf(term: Term, high: Value, low: Value, span: Span): [number, number] | undefined {
  if (staticValue(high) === undefined || staticValue(low) === undefined) return undefined;
  const [top, bottom] = [staticNumber(high, "a bound", span), staticNumber(low, "a bound", span)];
  if (bottom < 0 || top >= term.width || top < bottom - 1)
    fail("out-of-range", `[${top}:${bottom}] is outside [${term.width - 1}:0]`, span);
  return [bottom, top - bottom + 1];
}

/** Ones from the high bound down to the low one. */
function maskOf(width: number, high: Value, low: Value, span: Span): Term {
  const from = (bound: Value): Term => shift("shl", literal(width, -1), numberIn(bound, span).term);
  return and(from(low), not(shift("shl", from(high), literal(1, 1))));
}

export function rangeOf(base: Value, high: Value, low: Value, span: Span): Value {
  const { term } = numberIn(base, span);
  const bounds = boundsOf(term, plain(high), plain(low), span);
  if (bounds) return bits(sized("Bit", bounds[1]), keeping([term], slice(term, ...bounds)));
  const mask = maskOf(term.width, high, low, span);
  const moved = keeping([term, mask], shift("lshr", and(term, mask), numberIn(low, span).term));
  const as = (type: Type): Value =>
    type.name === "Bit" ? bits(type, resize(moved, sizeOf(type)!)) : mismatch(type, "Bit", span);
  return open(as, () => fail("ambiguous-type", "nothing here says how many bits this selects", span));
}

export function withRange(base: Value, high: Value, low: Value, part: Value, span: Span, width?: number): Value {
  const { type, term } = numberIn(base, span);
  const bounds = boundsOf(term, plain(high), plain(low), span);
  const count = bounds?.[1] ?? width;
  const piece = count === undefined ? numberIn(part, span).term : pack(convert(part, sized("Bit", count), span), span);
  if (bounds) return bits(type, keeping([term, piece], splice(term, bounds[0], piece)));
  const mask = maskOf(term.width, high, low, span);
  const moved = shift("shl", resize(piece, term.width), numberIn(low, span).term);
  return bits(type, keeping([term, piece, mask], or(and(term, not(mask)), and(mask, moved))));
}

/** One item may take the width that the context leaves for it. */
export function concatenation(items: readonly Value[], sizedItems: readonly boolean[], span: Span): Value {
  const known = items.map((item, index) => (sizedItems[index] ? plain(item) : read(item)));
  const termOf = (item: Value): Term =>
    typeOf(item).name === "Bit" ? pack(item, span) : mismatch("Bit with a known width", item, span);
  const whole = (parts: readonly Value[]): Value => {
    const terms = parts.map((part) => termOf(settled(part)));
    const term = keeping(terms, concat(terms));
    if (term.width > LIMITS.width) fail("too-large", `a value may have at most ${LIMITS.width} bits`, span);
    return bits(sized("Bit", term.width), term);
  };
  const free = known.findIndex((item) => item.kind === "open");
  if (free < 0) return whole(known);
  const as = (type: Type): Value => {
    const rest = sizeOf(type)! - pack(whole(known.toSpliced(free, 1)), span).width;
    if (type.name !== "Bit" || rest < 0) mismatch(type, "a longer concatenation of bits", span);
    return whole(known.with(free, convert(known[free]!, sized("Bit", rest), span)));
  };
  return open(as, () => whole(known));
}
