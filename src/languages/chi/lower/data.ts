/** Chi's values, made of terms. A set is a list in ascending order. */
import type { Term, Terms } from "./terms.ts";

/** A number, the fields of a tuple or vector, or a list. Nothing at all stands for the zero of any type. */
export type Datum = Term | Fields | List | undefined;

export interface Fields {
  readonly fields: readonly Datum[];
}

/** The items past its length are zero, so equal lists are equal term by term. */
export interface List {
  readonly length: Term;
  readonly items: readonly Datum[];
}

export type Order = (one: Datum, other: Datum) => Term;

export const fieldsOf = (datum: Datum): readonly Datum[] => (datum as Fields | undefined)?.fields ?? [];

function upTo<Each>(count: number, make: (index: number) => Each): Each[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

function pairwise<Each>(one: readonly Datum[], other: readonly Datum[], make: (a: Datum, b: Datum) => Each): Each[] {
  return upTo(Math.max(one.length, other.length), (at) => make(one[at], other[at]));
}

export class Data {
  constructor(readonly terms: Terms) {}

  term(datum: Datum): Term {
    return (datum as Term | undefined) ?? this.terms.zero;
  }

  list(datum: Datum): List {
    return (datum as List | undefined) ?? this.listOf([]);
  }

  listOf(items: readonly Datum[]): List {
    return { length: this.terms.constant(items.length), items };
  }

  /** Leaves out the items that the length can never reach. */
  private trimmed(length: Term, count: number, item: (at: number) => Datum): List {
    return { length, items: upTo(Math.min(count, length.high), item) };
  }

  /** Whether the list has an item there. */
  holds({ length }: List, at: number): Term {
    return this.terms.less(at, length);
  }

  choice(condition: Term, yes: Datum, no: Datum): Datum {
    const { terms } = this;
    if (yes === no || condition === terms.one) return yes;
    if (condition === terms.zero) return no;
    const each = (one: Datum, other: Datum): Datum => this.choice(condition, one, other);
    const sample = (yes ?? no)!;
    if ("fields" in sample) return { fields: pairwise(fieldsOf(yes), fieldsOf(no), each) };
    if (!("items" in sample)) return terms.choice(condition, this.term(yes), this.term(no));
    const [one, other] = [this.list(yes), this.list(no)];
    return { length: terms.choice(condition, one.length, other.length), items: pairwise(one.items, other.items, each) };
  }

  readonly equal: Order = (one, other) => {
    const { terms } = this;
    const sample = one ?? other;
    if (!sample || "id" in sample) return terms.equal(this.term(one), this.term(other));
    if ("fields" in sample) return terms.all("&&", pairwise(fieldsOf(one), fieldsOf(other), this.equal));
    const [left, right] = [this.list(one), this.list(other)];
    const items = upTo(Math.min(left.items.length, right.items.length), (at) =>
      this.equal(left.items[at], right.items[at]),
    );
    return terms.all("&&", [terms.equal(left.length, right.length), ...items]);
  };

  /** By the first part that differs; a list precedes those that begin with it. */
  readonly less: Order = (one, other) => {
    const { terms } = this;
    const sample = one ?? other;
    if (!sample || "id" in sample) return terms.less(this.term(one), this.term(other));
    const further = (rest: Term, [a, b]: [Datum, Datum]): Term => terms.choice(this.equal(a, b), rest, this.less(a, b));
    const pairs = (a: Datum, b: Datum): [Datum, Datum] => [a, b];
    if ("fields" in sample) return pairwise(fieldsOf(one), fieldsOf(other), pairs).reduceRight(further, terms.zero);
    const [left, right] = [this.list(one), this.list(other)];
    return pairwise(left.items, right.items, pairs).reduceRight(
      (rest, pair, at) =>
        terms.and(this.holds(right, at), terms.or(terms.not(this.holds(left, at)), further(rest, pair))),
      terms.zero,
    );
  };

  /** Zero, outside them. */
  at(items: readonly Datum[], index: Term): Datum {
    let found: Datum;
    for (let at = Math.min(index.high, items.length - 1); at >= Math.max(0, index.low); at--)
      found = this.choice(this.terms.equal(index, at), items[at], found);
    return found;
  }

  concatenation(one: List, other: List): List {
    const { terms } = this;
    const length = terms.plus(one.length, other.length);
    return this.trimmed(length, one.items.length + other.items.length, (at) => {
      if (other.items.length === 1 && other.length === terms.one)
        return this.choice(terms.equal(one.length, at), other.items[0], one.items[at]);
      return this.choice(this.holds(one, at), one.items[at], this.at(other.items, terms.minus(at, one.length)));
    });
  }

  take(list: List, count: Term): List {
    const { terms } = this;
    const length = terms.make("min", list.length, terms.make("max", count, terms.zero));
    return this.trimmed(length, list.items.length, (at) =>
      this.choice(terms.less(at, count), list.items[at], undefined),
    );
  }

  drop(list: List, count: Term): List {
    const { terms } = this;
    const skipped = terms.make("max", count, terms.zero);
    const length = terms.make("max", terms.minus(list.length, skipped), terms.zero);
    return this.trimmed(length, list.items.length, (at) => this.at(list.items, terms.plus(skipped, at)));
  }

  /** For each position: whether the item there is in the list and passes the test, or one before it does. */
  private found(list: List, test: (item: Datum) => Term): Term[] {
    const { terms } = this;
    const found: Term[] = [];
    for (const [at, item] of list.items.entries())
      found.push(terms.or(found.at(-1) ?? terms.zero, terms.and(this.holds(list, at), test(item))));
    return found;
  }

  includes(list: List, wanted: Datum): Term {
    const hits = list.items.map((item, at) => this.terms.and(this.holds(list, at), this.equal(item, wanted)));
    return this.terms.all("||", hits);
  }

  /** Before the first item that it precedes, or else last. */
  inserted(list: List, item: Datum, precedes: Order): List {
    const { terms } = this;
    const found = this.found(list, (other) => precedes(item, other));
    const isPast = (at: number): Term =>
      at < 0 ? terms.zero : terms.or(found[at] ?? terms.one, terms.not(this.holds(list, at)));
    return this.trimmed(terms.plus(list.length, 1), list.items.length + 1, (at) =>
      this.choice(isPast(at - 1), list.items[at - 1], this.choice(isPast(at), item, list.items[at])),
    );
  }

  /** Without the first occurrence of the item. */
  private removed(list: List, item: Datum): List {
    const { terms } = this;
    const found = this.found(list, (other) => this.equal(item, other));
    const length = terms.make("max", terms.minus(list.length, found.at(-1) ?? terms.zero), terms.zero);
    return { length, items: list.items.map((each, at) => this.choice(found[at]!, list.items[at + 1], each)) };
  }

  /** Changes the start with each item of the list in turn. `isThere` says whether the list has that item. */
  fold(list: List, start: List, change: (sum: List, item: Datum, isThere: Term) => Datum): List {
    return list.items.reduce<List>((sum, item, at) => {
      const isThere = this.holds(list, at);
      return this.list(this.choice(isThere, change(sum, item, isThere), sum));
    }, start);
  }

  difference(one: List, other: List): List {
    return this.fold(other, one, (rest, item) => this.removed(rest, item));
  }

  union(one: List, other: List): List {
    if (one.items.length === 1 && other.items.length > 1 && isKnown(one) && !isKnown(other))
      return this.union(other, one);
    return this.fold(other, one, (set, item) =>
      this.choice(this.includes(set, item), set, this.inserted(set, item, this.less)),
    );
  }
}

function isKnown({ length }: List): boolean {
  return length.low === length.high;
}
