/** Likely invariants, read off sample states (Ernst and others, Dynamically discovering likely invariants, 2001). */
import { resize } from "../model/bits/derived.ts";
import { arithmetic, eq, FALSE, literal, not, or, slice, type Term, ult } from "../model/bits/terms.ts";
import type { Register } from "./machine.ts";

/** The values of the registers, in their order. */
export type Sample = readonly bigint[];

/** Of more registers than these, no pairs or triples are tried. */
const MAX_FLAGS = 40;
const MAX_NUMBERS = 24;
const MAX_ORDERED = 10;
/** A register that stays below this may hold the state of a controller, and skip some codes. */
const MAX_CODES = 40;

interface Column {
  readonly term: Term;
  readonly values: readonly bigint[];
}

/** For each register that has always been a constant, or equal to an earlier one, that constant or register. */
export function equalsIn(registers: readonly Register[], samples: readonly Sample[]): Map<Term, Term> {
  const firsts = new Map<string, Term>();
  const equals = new Map<Term, Term>();
  for (const [at, { now }] of registers.entries()) {
    const values = samples.map((sample) => sample[at]!);
    const key = `${now.width} ${values.join()}`;
    if (values.every((value) => value === values[0])) equals.set(now, literal(now.width, values[0]!));
    else if (firsts.has(key)) equals.set(now, firsts.get(key)!);
    else firsts.set(key, now);
  }
  return equals;
}

/** Bounds, implications between flags, and differences. All hold in every sample, of which there is one at least. */
export function relationsIn(registers: readonly Register[], samples: readonly Sample[]): Term[] {
  const equals = equalsIn(registers, samples);
  const columns = registers.flatMap(({ now, isData }, at) =>
    isData || equals.has(now) ? [] : { term: now, values: samples.map((sample) => sample[at]!) },
  );
  const flags = columns.filter(({ term }) => term.width === 1).slice(0, MAX_FLAGS);
  const numbers = columns.filter(({ term }) => term.width > 1);
  // The elements of a memory are the least likely to count anything.
  const scalars = new Set(registers.filter(({ name }) => !name.endsWith("]")).map(({ now }) => now));
  const counters = numbers.filter(({ term }) => scalars.has(term)).slice(0, MAX_NUMBERS);
  return [
    ...new Set([
      ...numbers.flatMap(boundsOf),
      ...implicationsOf(flags),
      ...differencesOf(counters),
      ...ordersOf(counters, flags),
    ]),
  ];
}

function boundsOf({ term, values }: Column): Term[] {
  const most = values.reduce((largest, value) => Math.max(largest, Number(value)), 0);
  const bounds = most < 256 ? [not(ult(literal(term.width, most), term))] : [];
  const seen = most < MAX_CODES ? new Set(values) : undefined;
  for (let code = 0n; seen && code < most; code++)
    if (!seen.has(code)) bounds.push(not(eq(term, literal(term.width, code))));
  const [ever, always] = [values.reduce((a, b) => a | b), values.reduce((a, b) => a & b)];
  for (let bit = 0; bit < Math.min(term.width, 8); bit++) {
    if (!((ever >> BigInt(bit)) & 1n)) bounds.push(not(slice(term, bit, 1)));
    if ((always >> BigInt(bit)) & 1n) bounds.push(slice(term, bit, 1));
  }
  return bounds;
}

function implicationsOf(flags: readonly Column[]): Term[] {
  return flags.flatMap((a, at) =>
    flags.slice(0, at).flatMap((b) => {
      const seen = new Set(a.values.map((value, sample) => Number(2n * value + b.values[sample]!)));
      const unseen = [0, 1, 2, 3].filter((pair) => !seen.has(pair));
      return unseen.map((pair) => or(pair & 2 ? not(a.term) : a.term, pair & 1 ? not(b.term) : b.term));
    }),
  );
}

/** That one small number is below another, or not above it: always, or else whenever a flag is set. */
function ordersOf(numbers: readonly Column[], flags: readonly Column[]): Term[] {
  const small = numbers.filter(({ term }) => term.width <= 8).slice(0, MAX_ORDERED);
  return small.flatMap((a) =>
    small.flatMap((b) => {
      if (a === b) return [];
      const width = Math.max(a.term.width, b.term.width);
      const [x, y] = [resize(a.term, width), resize(b.term, width)];
      const orderIf = (flag?: Column): Term[] => {
        const gaps = a.values.flatMap((value, at) => (flag && !flag.values[at] ? [] : b.values[at]! - value));
        if (gaps.some((gap) => gap < 0n)) return [];
        return [or(flag ? not(flag.term) : FALSE, gaps.includes(0n) ? not(ult(y, x)) : ult(x, y))];
      };
      const always = orderIf();
      return always.length > 0 ? always : flags.slice(0, MAX_ORDERED).flatMap(orderIf);
    }),
  );
}

/** In the narrower of two widths: that `a - b` is constant, is bounded, or equals a third register. */
function differencesOf(columns: readonly Column[]): Term[] {
  const found: Term[] = [];
  const at = (width: number, { term, values }: Column): Column => ({
    term: resize(term, width),
    values: values.map((value) => BigInt.asUintN(width, value)),
  });
  for (const a of columns)
    for (const b of columns.filter((other) => other !== a)) {
      const width = Math.min(a.term.width, b.term.width);
      const term = arithmetic("sub", resize(a.term, width), resize(b.term, width));
      const gap = at(width, { term, values: a.values.map((value, sample) => value - b.values[sample]!) });
      if (gap.values.every((value) => value === gap.values[0])) found.push(eq(term, literal(width, gap.values[0]!)));
      else if (a.term.width === b.term.width) found.push(...boundsOf(gap).slice(0, 1));
      for (const c of columns.filter((other) => other !== a && other !== b)) {
        const fits = (bits: number): boolean =>
          c.values.every((value, sample) => BigInt.asUintN(bits, value - gap.values[sample]!) === 0n);
        const bits = [width, Math.min(width, c.term.width)].find(fits);
        if (bits) found.push(eq(resize(term, bits), resize(c.term, bits)));
      }
    }
  return found;
}
