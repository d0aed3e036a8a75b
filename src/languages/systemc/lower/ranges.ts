/** What can be told of a term's values without a solver. It may allow too many, never too few. */
import { equals, resize } from "../../../model/bits/derived.ts";
import { FALSE, isConstant, ite, remake, slice, type Term } from "../../../model/bits/terms.ts";
import { Evaluator, folder, termsUnder } from "../../../model/bits/walk.ts";

/** Unsigned. */
export type Range = readonly [least: bigint, most: bigint];

const MAX_CASE_BITS = 8;
const MAX_CASES = 1 << MAX_CASE_BITS;
const MAX_NARROWING_DEPTH = 40;

const ones = (width: number): bigint => (1n << BigInt(width)) - 1n;
const lesser = (a: bigint, b: bigint): bigint => (a < b ? a : b);
const greater = (a: bigint, b: bigint): bigint => (a > b ? a : b);

export const bitsFor = (most: bigint | number): number => most.toString(2).length;

export const rangeOf: (term: Term) => Range = folder<Range>((term, operands) => {
  const range = roughRange(term, operands);
  return range && range[0] >= 0n && range[1] <= ones(term.width) ? range : [0n, ones(term.width)];
});

function roughRange(term: Term, operands: readonly Range[]): Range | undefined {
  const [a, b, c] = operands as [Range, Range, Range];
  switch (term.operator) {
    case "constant":
      return [term.value, term.value];
    case "add":
      return [a[0] + b[0], a[1] + b[1]];
    case "sub":
      return [a[0] - b[1], a[1] - b[0]];
    case "mul":
      return [a[0] * b[0], a[1] * b[1]];
    case "udiv":
      return b[0] > 0n ? [a[0] / b[1], a[1] / b[0]] : undefined;
    case "urem":
      return [0n, b[0] > 0n ? lesser(a[1], b[1] - 1n) : a[1]];
    case "and":
      return [0n, lesser(a[1], b[1])];
    case "or":
    case "xor":
      return [0n, ones(bitsFor(greater(a[1], b[1])))];
    case "lshr":
      return [0n, a[1]];
    case "ite":
      return a[1] === 0n ? c : [lesser(b[0], c[0]), greater(b[1], c[1])];
    case "slice":
      return [a[0] >> term.value, a[1] >> term.value];
    case "concat":
      return operands.reduce(([least, most], part, at) => {
        const width = BigInt(term.operands[at]!.width);
        return [(least << width) + part[0], (most << width) + part[1]];
      });
    default:
      return undefined;
  }
}

export const isNatural = (term: Term): boolean => rangeOf(term)[1] <= ones(term.width - 1);

/** The low bits, computed at that width where that gives the same. */
export function truncated(term: Term, width: number, seen = new Map<Term, Term>(), depth = 0): Term {
  if (width >= term.width || depth > MAX_NARROWING_DEPTH) return resize(term, width);
  if (!seen.has(term)) {
    const low = (operand: Term): Term => truncated(operand, width, seen, depth + 1);
    const { operator, operands } = term;
    if (operator === "ite") seen.set(term, ite(operands[0]!, low(operands[1]!), low(operands[2]!)));
    else if (["add", "sub", "mul", "and", "or", "xor", "not"].includes(operator))
      seen.set(term, remake(term, operands.map(low)));
    else seen.set(term, slice(term, 0, width));
  }
  return seen.get(term)!;
}

/** Without the copies of its sign, if it has been extended by those. */
function unextended(term: Term): Term {
  if (term.operator !== "concat" || term.operands[0]!.operator !== "ite") return term;
  const core = slice(term, 0, term.width - term.operands[0]!.width);
  return resize(core, term.width, true) === term ? core : term;
}

/** Whether the term is that unsigned number. Equal questions get one term, however the operand was extended. */
export function isValue(term: Term, value: bigint | number): Term {
  const [least, most] = rangeOf(term);
  if (value < least || value > most) return FALSE;
  const core = unextended(term);
  return core !== term && value <= ones(core.width - 1)
    ? isValue(core, value)
    : equals(slice(term, 0, bitsFor(most)), value);
}

type ValuesOf = (input: Term) => readonly bigint[] | undefined;

/** The unsigned values that it may have besides that of `except`, if few. `valuesOf` may know those of an input. */
export function fewValues(term: Term, valuesOf: ValuesOf, except?: Term): bigint[] | undefined {
  const leaves = new Set([term]);
  for (const each of leaves) if (each.operator === "ite") for (const side of each.operands.slice(1)) leaves.add(side);
  const values = new Set<bigint>();
  for (const leaf of leaves) {
    if (leaf.operator === "ite" || leaf === except) continue;
    const found = isConstant(leaf) ? [leaf.value] : (byInputs(leaf, valuesOf) ?? within(rangeOf(leaf)));
    if (!found) return undefined;
    for (const value of found) values.add(value);
  }
  return values.size > MAX_CASES ? undefined : [...values];
}

function within([least, most]: Range): bigint[] | undefined {
  return most - least < MAX_CASES
    ? Array.from({ length: Number(most - least) + 1 }, (_, at) => least + BigInt(at))
    : undefined;
}

function byInputs(term: Term, valuesOf: ValuesOf): bigint[] | undefined {
  const inputs = termsUnder([term]).filter(({ operator }) => operator === "input");
  const domains = inputs.map((input) => valuesOf(input) ?? within(rangeOf(input)));
  const count = domains.reduce((product, domain) => product * (domain?.length ?? Infinity), 1);
  if (count > MAX_CASES) return undefined;
  const evaluator = new Evaluator([term]);
  return Array.from({ length: count }, (_, index) => {
    let rest = index;
    for (const [at, domain] of domains.entries()) {
      evaluator.set(inputs[at]!, domain![rest % domain!.length]!);
      rest = Math.floor(rest / domain!.length);
    }
    evaluator.update();
    return evaluator.get(term);
  });
}
