/** A transition system over terms: what every algorithm of this folder works on. */
import { input, type Term } from "../model/bits/terms.ts";
import { substitution, termsUnder } from "../model/bits/walk.ts";

export interface Register {
  readonly name: string;
  /** An input that stands for its value before a cycle. */
  readonly now: Term;
  /** Its value after the first step, and after a later one. */
  readonly first: Term;
  readonly next: Term;
  /** It holds data that is only moved and compared. */
  readonly isData?: boolean;
}

export interface Step {
  /** Free in each step. */
  readonly inputs: readonly Term[];
  /** Whether it leads to a state from which the run goes on. If it fails, this and the state may be anything. */
  readonly goesOn: Term;
  /** Whether it does what is looked for. */
  readonly fails: Term;
}

/** A run is the first step, which reads no register, and then any number of cycles. */
export interface Machine {
  readonly registers: readonly Register[];
  readonly first: Step;
  readonly cycle: Step;
}

/** The values of the inputs in each step of a run. One that is missing is zero. */
export type Inputs = readonly ReadonlyMap<Term, bigint>[];

/** Data and wide numbers. The other registers are the control. */
export const isWord = ({ now, isData }: Register): boolean => isData === true || now.width >= 7;

/** A wide number that is no element of a memory. */
export const isCounter = (each: Register): boolean => isWord(each) && !each.isData && !each.name.endsWith("]");

export const inputsIn = (terms: readonly Term[]): Term[] =>
  termsUnder(terms).filter(({ operator }) => operator === "input");

export function termsOf({ registers, first, cycle }: Machine): Term[] {
  const conditions = [first.goesOn, first.fails, cycle.goesOn, cycle.fails];
  return [...conditions, ...registers.flatMap((register) => [register.first, register.next])];
}

export function rewritten({ registers, first, cycle }: Machine, rewrite: (term: Term) => Term): Machine {
  const step = ({ inputs, goesOn, fails }: Step): Step => ({
    inputs: inputsIn(inputs.map(rewrite)),
    goesOn: rewrite(goesOn),
    fails: rewrite(fails),
  });
  return {
    registers: registers.map((each) => ({ ...each, first: rewrite(each.first), next: rewrite(each.next) })),
    first: step(first),
    cycle: step(cycle),
  };
}

/** With only the registers and inputs on which its conditions, and the terms to keep, depend. */
export function inCone(machine: Machine, keep: readonly Term[] = []): Machine {
  const nextOf = new Map(machine.registers.map(({ now, next }) => [now, next]));
  const cone = new Set([machine.cycle.goesOn, machine.cycle.fails, ...keep]);
  for (const term of cone) for (const each of nextOf.has(term) ? [nextOf.get(term)!] : term.operands) cone.add(each);
  const registers = machine.registers.filter(({ now }) => cone.has(now));
  const used = new Set(inputsIn([...termsOf({ ...machine, registers }), ...keep]));
  const step = (each: Step): Step => ({ ...each, inputs: each.inputs.filter((free) => used.has(free)) });
  return { registers, first: step(machine.first), cycle: step(machine.cycle) };
}

/** Turns a term over the registers into its value after a cycle. */
export function afterCycle({ registers }: Machine): (term: Term) => Term {
  const nextOf = new Map(registers.map(({ now, next }) => [now, next]));
  return substitution((each) => nextOf.get(each));
}

export function afterFirst({ registers }: Machine): (term: Term) => Term {
  const firstOf = new Map(registers.map(({ now, first }) => [now, first]));
  return substitution((each) => firstOf.get(each));
}

/** One step of a run, with inputs of its own. */
export interface Frame {
  /** A term of the machine, in this step. */
  at(term: Term): Term;
  readonly goesOn: Term;
  readonly fails: Term;
  /** The values of the registers afterwards. */
  readonly after: readonly Term[];
  readonly inputs: readonly Term[];
}

/** The cycle from these values of the registers, or without them the first step. */
export function frameOf(machine: Machine, before?: readonly Term[]): Frame {
  const { inputs, goesOn, fails } = before ? machine.cycle : machine.first;
  const values = new Map(inputs.map((each) => [each, input(each.width)]));
  for (const [index, value] of before?.entries() ?? []) values.set(machine.registers[index]!.now, value);
  const at = substitution((each) => values.get(each));
  const after = machine.registers.map(({ first, next }) => at(before ? next : first));
  return { at, goesOn: at(goesOn), fails: at(fails), after, inputs };
}
