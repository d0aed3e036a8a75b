/**
 * A test that the cells leave open, and that decides who can move, reads a guess that is part of the state. The guess
 * is made again, in every way, by each step that may change the test's concrete answer.
 */
import { componentsOf } from "../logic/components.ts";
import { binary, constant } from "../model/build.ts";
import type { Expression, Location, Model, Place, ProcessType, Transition, Variable } from "../model/model.ts";
import type { Slots } from "../model/slots.ts";
import { forEachNode, variablesWrittenBy } from "../model/walk.ts";
import type { Span } from "../source/span.ts";
import { Refusal } from "./refusal.ts";
import type { Context } from "./rewriter.ts";

/** The place gets any one of the values. */
export interface Choice {
  readonly place: Place;
  readonly values: readonly number[];
}

/** Globals, and the contents of all channels. */
type Inputs = Set<Variable | "channels">;

export const MAX_WAYS = 1024;
const GUESS = { bits: 16, signed: true };
const SELF: Expression = { kind: "builtin", name: "self" };

function below(count: number): number[] {
  return Array.from({ length: count }, (_, value) => value);
}

export function tooManyWays(span: Span): Refusal {
  const message = `under this abstraction a step here can turn out in more than ${MAX_WAYS} ways`;
  return new Refusal("cannot-abstract", message, span, "use fewer classes, or abstract fewer variables");
}

export class Guesses {
  /** For tests of globals alone. */
  private readonly common = new Map<string, { variable: Variable; count: number; inputs: Inputs }>();
  /** The other tests of a location are the digits of one number, which each process has for itself. */
  private readonly digits = new Map<Location, { units: Map<string, number>; count: number }>();
  private readonly guessers = new Map<ProcessType, { inputs: Inputs; count: number; numbers: number[] }>();
  private own?: Variable;

  constructor(private readonly slots: Slots) {}

  get variables(): Variable[] {
    return [...[...this.common.values()].map(({ variable }) => variable), ...(this.own ? [this.own] : [])];
  }

  /** Without `at`, the tests must not read what belongs to a process. */
  contextFor(span: Span, at?: { type: ProcessType; location: Location }): Context {
    const choose: Context["choose"] = (count, key, reads) => {
      const { inputs, isOwn } = this.inputsOf(reads, span);
      if (isOwn && at) return this.digit(at.type, at.location, count, key, inputs, span);
      if (isOwn) throw undecided("local data", span);
      const variable = { name: `guess${this.common.size + 1}`, type: GUESS, dimensions: [], span };
      if (!this.common.has(key)) this.common.set(key, { variable, count, inputs });
      return { kind: "load", place: { variable: this.common.get(key)!.variable, indices: [] } };
    };
    return { span, choose };
  }

  /** What must be guessed in the initial state. */
  first(): Choice[] {
    const common = [...this.common.values()].map(({ variable, count }) => ({
      place: { variable, indices: [] },
      values: below(count),
    }));
    const own = this.slots.model.initial.flatMap(({ type }, number) => {
      const count = this.countAt(type.locations[type.start]!);
      return count > 1 ? this.ownChoice(constant(number), count) : [];
    });
    return [...common, ...own];
  }

  /** What must be guessed again after a transition. */
  after(type: ProcessType, from: Location, transition: Transition): Choice[] {
    const { effects, communication, target } = transition;
    if (effects[0]?.kind === "exit") return [];
    const spawned = effects.flatMap((effect) => (effect.kind === "spawn" ? effect.type : []));
    const written: (Variable | "channels")[] = variablesWrittenBy(transition);
    if (communication || spawned.length > 0) written.push("channels");
    const isStale = (inputs: Inputs): boolean => written.some((each) => inputs.has(each));
    const choices: Choice[] = [...this.common.values()]
      .filter(({ inputs }) => isStale(inputs))
      .map(({ variable, count }) => ({ place: { variable, indices: [] }, values: below(count) }));
    const stale = new Set<number>();
    for (const [other, { inputs, numbers }] of this.guessers) {
      const begins = spawned.includes(other) && this.countAt(other.locations[other.start]!) > 1;
      if (!begins && (!isStale(inputs) || (other === type && numbers.length === 1))) continue;
      for (const number of numbers) stale.add(number);
    }
    for (const number of stale) choices.push(this.ownChoice(constant(number), this.countFor(number)));
    const count = this.countAt(type.locations[target]!);
    return count > 1 || this.countAt(from) > 1 ? [...choices, this.ownChoice(SELF, count)] : choices;
  }

  private countAt(location: Location): number {
    return this.digits.get(location)?.count ?? 1;
  }

  /** A process of any type that can have this number must be able to keep its guess. */
  private countFor(process: number): number {
    return Math.max(
      ...[...this.guessers.values()].map(({ count, numbers }) => (numbers.includes(process) ? count : 1)),
    );
  }

  private ownChoice(process: Expression, count: number): Choice {
    return { place: { variable: this.own!, indices: [process] }, values: below(count) };
  }

  private digit(type: ProcessType, at: Location, count: number, key: string, inputs: Inputs, span: Span): Expression {
    const { model } = this.slots;
    const alive = mostProcesses(model);
    if (alive > 255) {
      const message =
        "the classes do not decide this test of local data, and the number of processes has no clear bound";
      throw new Refusal("cannot-abstract", message, span, "start processes outside loops, or keep the data concrete");
    }
    this.own ??= { name: "guesses[]", type: GUESS, dimensions: [alive], span };
    const digits = this.digits.get(at) ?? { units: new Map<string, number>(), count: 1 };
    this.digits.set(at, digits);
    if (!digits.units.has(key)) {
      digits.units.set(key, digits.count);
      digits.count *= count;
    }
    if (digits.count > MAX_WAYS) throw tooManyWays(span);
    const isSpawned = spawnedTypes(model).has(type);
    const numbers = below(alive).filter((number) => model.initial[number]?.type === type || (isSpawned && number > 0));
    const known = this.guessers.get(type);
    const all = new Set([...(known?.inputs ?? []), ...inputs]);
    this.guessers.set(type, { inputs: all, count: Math.max(known?.count ?? 1, digits.count), numbers });
    const guess: Expression = { kind: "load", place: { variable: this.own, indices: [SELF] } };
    const unit = digits.units.get(key)!;
    return binary("%", unit > 1 ? binary("/", guess, constant(unit)) : guess, constant(count));
  }

  private inputsOf(reads: readonly Expression[], span: Span): { inputs: Inputs; isOwn: boolean } {
    const inputs: Inputs = new Set();
    let isOwn = false;
    const visit = (node: Expression): void => {
      if (node.kind === "load" && this.slots.globals.has(node.place.variable)) inputs.add(node.place.variable);
      else if (node.kind === "load" || (node.kind === "builtin" && node.name === "self")) isOwn = true;
      else if (["length", "full", "poll"].includes(node.kind)) inputs.add("channels");
      else if (!["constant", "unary", "binary", "conditional"].includes(node.kind))
        throw undecided("the state of other processes", span);
    };
    for (const expression of reads) forEachNode(expression, visit);
    return { inputs, isOwn };
  }
}

function undecided(what: string, span: Span): Refusal {
  const message = `the classes do not decide this test, which also depends on ${what}`;
  return new Refusal("cannot-abstract", message, span, "compare abstract data with constants here");
}

export function spawnedTypes({ processTypes }: Model): Set<ProcessType> {
  const effects = processTypes.flatMap(({ locations }) =>
    locations.flatMap(({ transitions }) => transitions.flatMap(({ effects }) => effects)),
  );
  return new Set(effects.flatMap((effect) => (effect.kind === "spawn" ? effect.type : [])));
}

/** No more are ever alive. */
export function mostProcesses({ initial }: Model): number {
  const families = new Map<ProcessType, number>();
  const familyOf = (type: ProcessType): number => {
    if (families.has(type)) return families.get(type)!;
    families.set(type, Infinity);
    const component = componentsOf(type.locations.map(({ transitions }) => transitions));
    let size = 1;
    for (const [at, { transitions }] of type.locations.entries()) {
      for (const { effects, target } of transitions) {
        for (const effect of effects)
          if (effect.kind === "spawn") size += component[at] === component[target] ? Infinity : familyOf(effect.type);
      }
    }
    return families.set(type, size).get(type)!;
  };
  return initial.reduce((sum, { type }) => sum + familyOf(type), 0);
}
