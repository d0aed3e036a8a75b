/**
 * Narrows data that is only moved and compared for equality. If a step has n registers, inputs and constants of such a
 * kind, n values show all that more could (Hojati and Brayton, Automatic datapath abstraction in hardware systems,
 * CAV 1995). So the narrow machine fails after exactly as many steps as the wide one.
 */
import { input, isConstant, ite, literal, remake, type Term } from "../model/bits/terms.ts";
import { folder, termsUnder } from "../model/bits/walk.ts";
import { type Inputs, type Machine, rewritten, termsOf } from "./machine.ts";

/** Terms whose values can flow into each other, or be compared. Constants belong to none, since they are shared. */
interface Kind {
  members: Term[];
  constants: bigint[];
  isOpaque: boolean;
  /** How many bits are enough. */
  width: number;
}

export interface Narrowed {
  readonly machine: Machine;
  /** The same run of the original machine. */
  widen(inputs: Inputs): Inputs;
}

export function narrowed(machine: Machine): Narrowed {
  const kinds = kindsIn(machine);
  const originals = new Map<Term, Term>();
  const recoded = (kind: Kind | undefined, term: Term): Term =>
    kind && isConstant(term) ? literal(kind.width, kind.constants.indexOf(term.value)) : term;
  const rewrite = folder<Term>((term, operands) => {
    const kind = kinds.get(term);
    if (kind && term.operator === "input") {
      const narrow = input(kind.width);
      originals.set(narrow, term);
      return narrow;
    }
    const shared = kind ?? (term.operator === "eq" ? term.operands.map((a) => kinds.get(a)).find(Boolean) : undefined);
    // An operand that has only now become a constant is already narrow.
    const parts = operands.map((each, at) => (isConstant(term.operands[at]!) ? recoded(shared, each) : each));
    return kind ? ite(operands[0]!, parts[1]!, parts[2]!) : remake(term, parts);
  });
  const registers = machine.registers.map((register) => {
    const kind = kinds.get(register.now);
    const value = (term: Term): Term => (isConstant(term) ? recoded(kind, term) : rewrite(term));
    const [now, first, next] = [register.now, register.first, register.next].map(value) as [Term, Term, Term];
    return { ...register, now, first, next, isData: kind !== undefined };
  });
  const widened = ([narrow, value]: [Term, bigint]): [Term, bigint] => {
    const original = originals.get(narrow);
    return original ? [original, decoded(kinds.get(original)!, Number(value))] : [narrow, value];
  };
  const result = { ...rewritten({ ...machine, registers: [] }, rewrite), registers };
  const widen = (inputs: Inputs): Inputs =>
    inputs.map((values, step) => {
      const { inputs: all } = step === 0 ? result.first : result.cycle;
      return new Map(all.map((each) => widened([each, values.get(each) ?? 0n])));
    });
  return { machine: result, widen };
}

/** The constants come first, and then the other numbers from the least. */
function decoded({ constants }: Kind, code: number): bigint {
  if (code < constants.length) return constants[code]!;
  let value = BigInt(code - constants.length);
  for (const constant of constants) if (constant <= value) value++;
  return value;
}

/** The kinds that are worth treating as data, by their members. */
function kindsIn(machine: Machine): Map<Term, Kind> {
  const kinds = new Map<Term, Kind>();
  const unite = (terms: readonly Term[]): Kind => {
    const fresh = (term: Term): Kind => ({ members: [term], constants: [], isOpaque: false, width: term.width });
    const found = terms.filter((term) => !isConstant(term)).map((term) => kinds.get(term) ?? fresh(term));
    const [kind, ...others] = [...new Set(found)].sort((a, b) => b.members.length - a.members.length);
    if (kind!.members.length === 1) kinds.set(kind!.members[0]!, kind!);
    for (const other of others) {
      for (const member of other.members) kinds.set(member, kind!);
      kind!.members.push(...other.members);
      kind!.constants.push(...other.constants);
      kind!.isOpaque ||= other.isOpaque;
    }
    kind!.constants.push(...terms.filter(isConstant).map(({ value }) => value));
    return kind!;
  };
  for (const { now, first, next } of machine.registers) unite([now, first, next]);
  for (const term of termsUnder(termsOf(machine))) {
    const { operator, operands } = term;
    if (operator === "ite") unite([term, operands[1]!, operands[2]!]);
    else if (operator === "eq") unite(operands);
    else if (operands.length > 0)
      for (const each of [term, ...operands]) if (!isConstant(each)) unite([each]).isOpaque = true;
  }
  const free = new Set([...machine.first.inputs, ...machine.cycle.inputs]);
  for (const kind of new Set(kinds.values())) {
    kind.constants = [...new Set(kind.constants)].sort((a, b) => Number(a - b));
    const count = kind.constants.length + kind.members.filter(({ operator }) => operator === "input").length;
    kind.isOpaque ||= kind.width === 1 || !kind.members.some((member) => free.has(member));
    kind.width = Math.min(kind.width, Math.max(2, 32 - Math.clz32(count)));
  }
  return new Map([...kinds].filter(([, { isOpaque }]) => !isOpaque));
}
