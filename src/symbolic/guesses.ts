/** Likely invariants, read off sample states (Ernst and others, Dynamically discovering likely invariants, 2001). */
import { resize } from "../model/bits/derived.ts";
import { arithmetic, eq, literal, not, or, slice, type Term, ult } from "../model/bits/terms.ts";
import type { Register } from "./machine.ts";

/** The values of the registers, in their order. */
export type Sample = readonly bigint[];

/** Of more registers than these, no pairs or triples are tried. */
const MAX_FLAGS = 40;
const MAX_NUMBERS = 24;
const MAX_ORDERED = 10;
const MAX_BOUND = 257;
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

function boundsOf(column: Column): Term[] {
  const { term, values } = column;
  const most = mostOf(column);
  const bounds = isBounded(column) ? [boundOf(column)] : [];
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

/** The column, where the flag is set. */
const where = ({ term, values }: Column, flag: Column): Column => ({
  term,
  values: values.filter((_, at) => flag.values[at]),
});

const mostOf = ({ values }: Column): number => values.reduce((most, value) => Math.max(most, Number(value)), 0);
const isBounded = (column: Column): boolean => mostOf(column) < Math.min(MAX_BOUND, 2 ** column.term.width - 1);
const boundOf = (column: Column): Term => not(ult(literal(column.term.width, mostOf(column)), column.term));

/** Bounds on differences, and that one small number or difference is below another: always, or under a flag. */
function ordersOf(numbers: readonly Column[], allFlags: readonly Column[]): Term[] {
  const flags = allFlags.slice(0, MAX_ORDERED);
  const found: Term[] = [];
  const [spans, offsets]: [Column[], [Column, Column][]] = [[], []];
  for (const a of numbers)
    for (const b of numbers.filter((other) => other !== a && other.term.width === a.term.width)) {
      const gap = gapOf(a, b);
      if (isBounded(gap)) spans.push(gap);
      else for (const flag of flags) if (isBounded(where(gap, flag))) offsets.push([gap, flag]);
    }
  const under = (flag: Column, a: Column, b: Column): Term[] =>
    orderOf(where(a, flag), where(b, flag)).map((each) => or(not(flag.term), each));
  const small = numbers.filter(({ term }) => term.width <= 8).slice(0, MAX_ORDERED);
  const ends = [...spans.filter(({ term }) => term.width <= 8).slice(0, MAX_ORDERED), ...small];
  for (const a of small)
    for (const b of ends.filter((other) => other !== a)) {
      const always = orderOf(a, b);
      found.push(...(always.length > 0 ? always : flags.flatMap((flag) => under(flag, a, b))));
    }
  for (const [gap, flag] of offsets.slice(0, MAX_ORDERED))
    found.push(or(not(flag.term), boundOf(where(gap, flag))), ...ends.flatMap((end) => under(flag, gap, end)));
  return [...spans.map(boundOf), ...found];
}

function orderOf(a: Column, b: Column): Term[] {
  const width = Math.max(a.term.width, b.term.width);
  const [x, y] = [resize(a.term, width), resize(b.term, width)];
  if (a.values.some((value, at) => value > b.values[at]!)) return [];
  return [a.values.some((value, at) => value === b.values[at]) ? not(ult(y, x)) : ult(x, y)];
}

/** In the narrower of their widths. */
function gapOf(a: Column, b: Column): Column {
  const width = Math.min(a.term.width, b.term.width);
  return {
    term: arithmetic("sub", resize(a.term, width), resize(b.term, width)),
    values: a.values.map((value, at) => BigInt.asUintN(width, value - b.values[at]!)),
  };
}

/** That `a - b` is constant, or equals a third register. */
function differencesOf(columns: readonly Column[]): Term[] {
  const found: Term[] = [];
  for (const a of columns)
    for (const b of columns.filter((other) => other !== a)) {
      const { term, values } = gapOf(a, b);
      if (values.every((value) => value === values[0])) found.push(eq(term, literal(term.width, values[0]!)));
      for (const c of columns.filter((other) => other !== a && other !== b)) {
        const fits = (bits: number): boolean =>
          c.values.every((value, at) => BigInt.asUintN(bits, value - values[at]!) === 0n);
        const bits = [term.width, Math.min(term.width, c.term.width)].find(fits);
        if (bits) found.push(eq(resize(term, bits), resize(c.term, bits)));
      }
    }
  return found;
}
