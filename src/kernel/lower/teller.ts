/** Tells the states of a Model in the design's own terms. */
import type { Term } from "../../model/bits/terms.ts";
import type { Failure, Waiting } from "../../model/own.ts";
import type { State } from "../../model/state.ts";
import type { Cell, Wave } from "../design.ts";
import { digitsOf } from "../digits.ts";
import { read, readsIn, rereading } from "../reads.ts";
import { isLocal, termsOfWave } from "../shown.ts";
import type { Spot } from "./graph.ts";
import type { Program } from "./program.ts";
import type { Race } from "./race.ts";
import type { Storage } from "./storage.ts";
import { indicesOf } from "./writes.ts";

type Evaluate = (term: Term) => bigint;

const cellsOf = (wave: Wave): Cell[] => readsIn(termsOfWave(wave)).map(({ cell }) => cell);

export class Teller {
  /** The waves that mean nothing while their cells are dead. */
  private readonly locals: ReadonlyMap<Wave, readonly Cell[]>;

  constructor(
    private readonly program: Program,
    private readonly storage: Storage,
    private readonly spots: readonly Spot[],
  ) {
    const { design, prepared } = program.kernel;
    const locals = design.waves.filter(isLocal).map((wave) => [wave, cellsOf(wave)] as const);
    this.locals = new Map(locals.filter(([, cells]) => cells.some((cell) => prepared.scratch.forgettable.has(cell))));
  }

  values(state: State): Map<string, string> {
    const value = this.storage.reader(state);
    const live = this.locals.size > 0 ? this.liveIn(state, value) : undefined;
    const isShown = (wave: Wave): boolean =>
      (this.locals.get(wave)?.some((cell) => live!.has(cell)) ?? true) || value(wave.value) !== 0n;
    return new Map(this.program.kernel.design.waves.filter(isShown).map((wave) => [wave.name, textOf(wave, value)]));
  }

  waiting(state: State): Waiting[] {
    const { controls, design } = this.program.kernel;
    const value = this.storage.reader(state);
    return controls.flatMap((control, process) => {
      const { name: actor, span } = design.processes[process]!;
      const wait = control.waits.find((each) => each.mustEnd && value(control.waitsAt([each])));
      return wait ? { actor, statement: wait.origin ?? { text: "a wait", span } } : [];
    });
  }

  explain({ kind, statement, state }: Failure): string | undefined {
    const { observer, race } = this.program;
    if (kind === "invalid-end" && state) {
      const stuck = this.waiting(state).map(({ actor, statement: { text } }) => `${actor} waits for ever at ${text}`);
      return `deadlock: ${stuck.join("; ")}`;
    }
    const differing = statement && race?.differences.get(statement);
    if (differing && state) return this.race(race!, differing, this.storage.reader(state));
    return statement && observer.messages.get(statement);
  }

  private liveIn(state: State, value: Evaluate): Set<Cell> {
    const { controls, prepared } = this.program.kernel;
    const running = this.spots[state.processes[0]!.location]!.within;
    return new Set(
      controls.flatMap((control, process) => {
        const point = control.points.all.find((each) => value(control.isAt([each])));
        const at = running?.process === process ? running.at : point?.target;
        return at === undefined ? [] : prepared.scratch.liveAt(process, at);
      }),
    );
  }

  private race(race: Race, cell: Cell, second: Evaluate): string {
    const { design, orders } = this.program.kernel;
    const pair = race.pairs[Number(second(read(race.pair))) - 1]!;
    const [one, other] = pair.map(({ process }) => design.processes[process]!.name);
    const title = `race on ${orders.subjectsOf(...pair)[0]?.name ?? cell.name} between ${one} and ${other}`;
    const copied = rereading((each, index) => read(race.copies.get(each) ?? each, index));
    const first: Evaluate = (term) => second(copied(term));
    const bare = (cell.internal ? [] : indicesOf(cell)).map((index) => ({
      name: index ? `${cell.name}[${index.value}]` : cell.name,
      value: read(cell, index),
    }));
    const waves = [...design.waves.filter((wave) => cellsOf(wave).includes(cell)), ...bare];
    const wave = waves.find((each) => textOf(each, first) !== textOf(each, second));
    if (!wave) return `${title}: ${cell.name} depends on which runs first`;
    const [early, late] = [textOf(wave, first), textOf(wave, second)];
    return `${title}: ${wave.name} ends as ${early} if ${one} runs first, and as ${late} if ${other} does`;
  }
}

function textOf({ value, unknown, signed, names }: Wave, evaluate: Evaluate): string {
  const [bits, unknowns] = [evaluate(value), unknown ? evaluate(unknown) : 0n];
  if (unknowns === 0n) return names?.get(bits) ?? String(signed ? BigInt.asIntN(value.width, bits) : bits);
  const digits = digitsOf(bits, unknowns, value.width);
  return /^(x+|z+)$/.test(digits) ? digits[0]! : `'b${digits}`;
}
