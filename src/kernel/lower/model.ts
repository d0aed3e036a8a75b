/** A program as a Model, with what lets a counterexample be told in the design's own terms. */

import type { Term } from "../../model/bits/terms.ts";
import { split } from "../../model/bits/words.ts";
import type { Expression, Model } from "../../model/model.ts";
import type { Failure, Signal, Waiting } from "../../model/own.ts";
import type { State } from "../../model/state.ts";
import type { Cell, Wave } from "../design.ts";
import { digitsOf } from "../digits.ts";
import { read, readsIn, rereading } from "../reads.ts";
import { timeScaleOf } from "../time.ts";
import { processOf } from "./emit.ts";
import type { Program } from "./program.ts";
import type { Race } from "./race.ts";
import { Storage } from "./storage.ts";
import { claimsOf } from "./temporal.ts";
import { indicesOf } from "./writes.ts";

export class Lowered {
  readonly model: Model;
  private readonly storage: Storage;

  constructor(readonly program: Program) {
    const { design } = program.kernel;
    this.storage = new Storage(design.span);
    const signals = design.waves.flatMap((wave) => this.signalOf(wave) ?? []);
    const type = processOf(design.name, program.start, this.storage, design.span);
    const claims = claimsOf(program, (term) => this.storage.expression(term)!);
    this.model = {
      globals: this.storage.globals,
      processTypes: [type],
      initial: [{ type, priority: 1 }],
      prioritised: false,
      monitors: [],
      claims,
      signals,
      time: timeScaleOf(design.tick),
      values: (state) => {
        const value = this.storage.reader(state);
        return new Map(design.waves.map((wave) => [wave.name, textOf(wave, value)]));
      },
      waiting: (state) => this.waiting(state),
    };
  }

  explain({ kind, statement, state }: Failure): string | undefined {
    const { observer, race } = this.program;
    if (kind === "invalid-end" && state) {
      const stuck = this.waiting(state).map(({ actor, statement: { text } }) => `${actor} waits for ever at ${text}`);
      return `deadlock: ${stuck.join("; ")}`;
    }
    const differing = statement && race?.differences.get(statement);
    return differing && state ? this.tellRace(race!, differing, state) : statement && observer.messages.get(statement);
  }

  private signalOf({ name, value, unknown, signed }: Wave): Signal | undefined {
    const wordsOf = (term: Term): (Expression | undefined)[] =>
      split(term).map((word) => this.storage.expression(word));
    const [words, unknowns] = [wordsOf(value), unknown && wordsOf(unknown)];
    if ([...words, ...(unknowns ?? [])].includes(undefined)) return undefined;
    return { name, bits: value.width, words: words as Expression[], unknown: unknowns as Expression[], signed };
  }

  private waiting(state: State): Waiting[] {
    const { controls, design } = this.program.kernel;
    const value = this.storage.reader(state);
    return controls.flatMap((control, process) => {
      const { name: actor, span } = design.processes[process]!;
      const wait = control.waits.find((each) => each.mustEnd && value(control.waitsAt([each])));
      return wait ? { actor, statement: wait.origin ?? { text: "a wait", span } } : [];
    });
  }

  private tellRace(race: Race, cell: Cell, state: State): string {
    const { design, orders } = this.program.kernel;
    const value = this.storage.reader(state);
    const pair = race.pairs[Number(value(read(race.pair))) - 1]!;
    const [one, other] = pair.map(({ process }) => design.processes[process]!.name);
    const subject = orders.subjectsOf(...pair)[0]?.name ?? cell.name;
    return `race on ${subject} between ${one} and ${other}: ${this.tellDifference(race, cell, value, one!, other!)}`;
  }

  private tellDifference(race: Race, cell: Cell, second: (term: Term) => bigint, one: string, other: string): string {
    const copied = rereading((each, index) =>
      race.copies.has(each) ? read(race.copies.get(each)!, index) : undefined,
    );
    const first = (term: Term): bigint => second(copied(term));
    const termsOf = ({ value, unknown }: Wave): Term[] => (unknown ? [value, unknown] : [value]);
    const own = this.program.kernel.design.waves.filter((wave) => readsIn(termsOf(wave)).some((r) => r.cell === cell));
    const bare = (cell.internal ? [] : indicesOf(cell)).map((index) => ({
      name: index ? `${cell.name}[${index.value}]` : cell.name,
      value: read(cell, index),
    }));
    const wave = [...own, ...bare].find((each) => textOf(each, first) !== textOf(each, second));
    if (!wave) return `${cell.name} depends on which runs first`;
    return `${wave.name} ends as ${textOf(wave, first)} if ${one} runs first, and as ${textOf(wave, second)} if ${other} does`;
  }
}

function textOf({ value, unknown, signed, names }: Wave, evaluate: (term: Term) => bigint): string {
  const [bits, unknowns] = [evaluate(value), unknown ? evaluate(unknown) : 0n];
  if (unknowns === 0n) return names?.get(bits) ?? String(signed ? BigInt.asIntN(value.width, bits) : bits);
  const digits = digitsOf(bits, unknowns, value.width);
  return /^(x+|z+)$/.test(digits) ? digits[0]! : `'b${digits}`;
}
