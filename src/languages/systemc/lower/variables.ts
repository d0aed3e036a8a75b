/**
 * Which slots become variables of the model. Each slot has the set of values that it has been seen to hold whenever a
 * process stops. With one value it is a constant, and costs nothing. When a set grows, all code that has read it is
 * followed again, until nothing grows (abstract interpretation; Cousot and Cousot, 1977).
 */
import type { Cell, Store } from "../../../kernel/design.ts";
import { read } from "../../../kernel/reads.ts";
import { equals, resize } from "../../../model/bits/derived.ts";
import { FALSE, isConstant, ite, literal, slice, type Term, TRUE } from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import { declarationOf, Slot, sequenceOf, zeroOf } from "../machine/memory.ts";
import { isScalar, wrap } from "../machine/types.ts";
import { homes } from "./frames.ts";
import { bitsFor, rangeOf } from "./ranges.ts";
import {
  type Abstract,
  casesOf,
  definedness,
  fromCases,
  fromTerm,
  integerOf,
  type Known,
  Opaque,
  termOf,
} from "./values.ts";

/** The most places that a pointer or an index ranges over. */
export const MAX_TARGETS = 4096;
/** The most values of a double or a string. */
const MAX_CONSTANTS = 32;
/** So many values of an integer are remembered, in case it is turned into a double or a string. */
const MAX_INTEGERS = 8;
/** A pointer that has been seen at so many elements of an array is taken to range over all. */
const WALKS_AFTER = 3;
/** An integer with many values is taken to use so many bits, or else all. */
const SMALL = 8;
const INDEX_WIDTH = 16;

export class Variable<Reader> {
  readonly readers = new Set<Reader>();
  /** In the order of their numbers. An integer has none once it is `wide`. */
  values = new Set<Known>();
  isWide = false;
  /** Of an integer. */
  mayBeUndefined = false;
  /** To be set before its cell is asked for. */
  lasts: Cell["lasts"];
  /** Of a list: the most elements that it can have. */
  capacity = 0;
  /** Of an integer: how many of its low bits may be set. */
  private bits = 0;
  private cells: { readonly value: Cell; readonly defined: Cell } | undefined;
  private cached: { readonly value: Abstract } | undefined;

  /** Without `start`, it has no value that anybody could read before one is stored. */
  constructor(
    readonly slot: Slot,
    private readonly nameOf: (slot: Slot) => string,
    private readonly start?: { readonly value: Known },
  ) {
    if (start) this.admit(start.value, slot.origin.span);
  }

  get isEmpty(): boolean {
    return this.values.size === 0 && !this.isWide && !this.mayBeUndefined;
  }

  get varies(): boolean {
    return this.isWide || this.values.size > 1;
  }

  /** An integer itself, or else the number of its value. */
  get cell(): Cell {
    return this.made().value;
  }

  get definedCell(): Cell {
    return this.made().defined;
  }

  private made(): { readonly value: Cell; readonly defined: Cell } {
    if (this.cells) return this.cells;
    const { slot } = this;
    const [name, span, first] = [this.nameOf(slot), declarationOf(slot), this.start?.value];
    const width = slot.type.kind === "integer" ? slot.type.width : slot.type.kind === "list" ? 32 : INDEX_WIDTH;
    const initial = typeof first === "bigint" ? BigInt.asUintN(width, first) : 0n;
    this.cells = {
      value: {
        name: slot.type.kind === "list" ? `${name}.size` : name,
        width,
        initial,
        span,
        lasts: this.lasts,
        internal: !isLasting(slot),
      },
      defined: { name: `${name}.defined`, width: 1, initial: BigInt(first !== undefined), span, internal: true },
    };
    return this.cells;
  }

  /** What it holds when a process goes on. */
  get value(): Abstract {
    this.cached ??= { value: this.compute() };
    return this.cached.value;
  }

  private compute(): Abstract {
    const { values, slot } = this;
    const integer = integerOf(slot.type);
    if (!integer)
      return fromCases(
        new Map([...values].map((known, at) => [known, values.size > 1 ? equals(read(this.cell), at) : TRUE])),
      );
    if (values.size === 0 && !this.isWide) return undefined;
    const defined = this.mayBeUndefined ? read(this.definedCell) : TRUE;
    if (!this.varies) return fromTerm(termOf([...values][0], integer), integer, defined);
    const bits = slot.type.kind === "list" ? bitsFor(this.capacity) : Math.max(1, this.bits);
    return fromTerm(slice(read(this.cell), 0, bits), integer, defined);
  }

  /** Tells whether those who have read it must look again. `few` are the values of a term, if they are known. */
  admit(value: Abstract, span: Span, few?: readonly bigint[]): boolean {
    const grew = integerOf(this.slot.type) ? this.admitInteger(value, few) : this.admitOthers(value as Known, span);
    if (grew) this.cached = undefined;
    return grew;
  }

  enlarge(capacity: number): void {
    this.capacity = capacity;
    this.cached = undefined;
  }

  private admitInteger(value: Abstract, few: readonly bigint[] | undefined): boolean {
    const integer = integerOf(this.slot.type)!;
    const measure = (): number =>
      (this.isWide ? MAX_INTEGERS + 1 : this.values.size) + Number(this.mayBeUndefined) + this.bits;
    const before = measure();
    this.mayBeUndefined ||= definedness(value) !== TRUE;
    if (value === undefined) return measure() > before;
    const term = termOf(value, integer);
    const more = isConstant(term) ? [term.value] : few;
    const bits = bitsFor(more ? more.reduce((all, each) => all | each, 0n) : rangeOf(term)[1]);
    if (bits > this.bits) this.bits = more ? bits : Math.min(integer.width, bits <= SMALL ? SMALL : integer.width);
    if (!this.isWide) for (const each of more ?? []) this.values.add(wrap(each, integer));
    this.isWide ||= !more || this.values.size > MAX_INTEGERS;
    return measure() > before;
  }

  private admitOthers(value: Known, span: Span): boolean {
    const { values } = this;
    const before = values.size;
    const given = [...casesOf(value)].map(([known]) => known);
    const opaque = [...values].find((known) => known instanceof Opaque);
    for (const known of given) if (!opaque || known === undefined) values.add(known);
    if (values.size === before) return false;
    if (this.slot.type.kind === "pointer") this.widenWalks();
    const isTooMany =
      values.size > (["double", "text"].includes(this.slot.type.kind) ? MAX_CONSTANTS : 2 * MAX_TARGETS);
    const blur = [...values].find((known) => known instanceof Opaque) ?? (isTooMany && this.tooMany(span));
    if (blur) this.values = new Set([...values].map((known) => (known === undefined ? known : blur)));
    return true;
  }

  private tooMany(span: Span): Opaque {
    const kind = { double: "floating-point variable", text: "string" }[this.slot.type.kind as string] ?? "pointer";
    return new Opaque(`the ${kind} '${this.nameOf(this.slot)}', which takes too many values`, span);
  }

  private widenWalks(): void {
    const counts = new Map<Slot, number>();
    for (const known of this.values) {
      const array = known instanceof Slot ? sequenceOf(known) : undefined;
      if (array) counts.set(array, (counts.get(array) ?? 0) + 1);
    }
    for (const [array, count] of counts)
      if (count > WALKS_AFTER && array.type.kind === "array" && array.type.length <= MAX_TARGETS)
        for (let key = 0; key < array.type.length; key++) this.values.add(array.part(key));
  }

  /** What gives it the value, which it must have admitted. */
  stores(value: Abstract): Store[] {
    const integer = integerOf(this.slot.type);
    if (!integer) return this.varies ? [{ cell: this.cell, value: this.numberOf(value as Known) }] : [];
    const defined = definedness(value);
    const stores: Store[] = [];
    if (this.varies) {
      const given = termOf(value, integer);
      const term = given === termOf(this.value, integer) ? read(this.cell) : resize(given, this.cell.width);
      stores.push({ cell: this.cell, value: ite(defined, term, literal(term.width, 0)) });
    }
    if (this.mayBeUndefined) stores.push({ cell: this.definedCell, value: defined });
    return stores;
  }

  private numberOf(value: Known): Term {
    if (value === this.value) return read(this.cell);
    const numbers = new Map([...this.values].map((known, at) => [known, at]));
    const blurred = [...this.values].findIndex((known) => known !== undefined);
    let term = FALSE;
    for (const [known, when] of casesOf(value)) {
      const number = literal(INDEX_WIDTH, numbers.get(known) ?? blurred);
      term = term === FALSE ? number : ite(when, number, term);
    }
    return term;
  }
}

/** Slots that the lowering has made for its own use. */
export const isOwn = ({ origin }: Slot): boolean => origin.name.endsWith(")");

/** Whether the user has declared it, or something that it is part of. */
export function isShown(slot: Slot): boolean {
  const home = homes.get(slot.root);
  if (home && (home.frame.code.function.library || /^$|^this$|^\(/.test(home.variable.name))) return false;
  return !isOwn(slot) && integerOf(slot.type) !== undefined;
}

/** Whether it is part of the design's state, as its user sees that, and not of a process's own. */
export function isLasting(slot: Slot): boolean {
  const home = homes.get(slot.root);
  return home ? home.isAdopted && !isScalar(home.variable.type) && !home.frame.code.function.library : !isOwn(slot);
}

/** What a slot holds when the search starts. Room that is not in use holds zeros, so that it adds no states. */
export function startOf(slot: Slot): { readonly value: Known } | undefined {
  if (homes.get(slot.root)?.isAdopted === false) return undefined;
  let isSpare = !slot.root.alive;
  for (let element = slot.element; element; element = element.parent!.element)
    isSpare ||= element.key >= (element.parent!.value as bigint);
  return { value: isSpare ? zeroOf(slot.type) : slot.value };
}
