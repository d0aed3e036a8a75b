/** Seeded random runs of a machine. They find some failures cheaply, and rule out most wrong guesses at invariants. */
import type { Term } from "../model/bits/terms.ts";
import { Evaluator } from "../model/bits/walk.ts";
import { type Inputs, type Machine, type Step, termsOf } from "./machine.ts";
import type { Work } from "./solver.ts";

/** The values of the registers, in their order. */
export type Sample = readonly bigint[];

export interface Sampling {
  /** Reachable states. */
  readonly samples: readonly Sample[];
  /** The shortest of the runs that failed. */
  readonly failure?: Inputs;
}

/** How often a bit is set. It is drawn anew for each run, so that some runs fill a queue and are seldom reset. */
const BIASES = [0.5, 0.5, 0.2, 0.8, 0.02, 0.98];
const TRIES = 12;

/** Makes so many runs, of at most so many steps. */
export function* sample(machine: Machine, runs: number, length: number, seed = 1): Work<Sampling> {
  const runner = new Runner(machine, seed);
  const samples = new Map<string, Sample>();
  let failure: Inputs | undefined;
  for (let run = 0; run < runs; run++) {
    const inputs: Map<Term, bigint>[] = [];
    runner.restart();
    while (inputs.length < Math.min(length, (failure?.length ?? Infinity) - 1)) {
      const outcome = runner.advance(inputs);
      if (outcome === "fails") failure = inputs;
      if (typeof outcome === "string") break;
      if (inputs.length < 100) samples.set(outcome.join(), outcome);
      if (inputs.length % 16 === 0) yield;
    }
  }
  return { samples: [...samples.values()], failure };
}

class Runner {
  private readonly evaluator: Evaluator;
  private readonly biases = new Map<Term, number>();
  private state: Sample = [];

  constructor(
    private readonly machine: Machine,
    private seed: number,
  ) {
    this.evaluator = new Evaluator(termsOf(machine));
  }

  restart(): void {
    this.biases.clear();
    this.state = [];
  }

  /** Adds the inputs of one more step to those of the run. */
  advance(run: Map<Term, bigint>[]): Sample | "fails" | "ends" {
    const { evaluator, machine } = this;
    const step: Step = run.length === 0 ? machine.first : machine.cycle;
    for (let tries = 0; tries < TRIES; tries++) {
      const values = new Map(step.inputs.map((input) => [input, this.draw(input, tries > 0)]));
      for (const [input, value] of values) evaluator.set(input, value);
      evaluator.update();
      if (!evaluator.get(step.fails) && !evaluator.get(step.goesOn)) continue;
      run.push(values);
      if (evaluator.get(step.fails)) return "fails";
      this.state = machine.registers.map(({ first, next }) => evaluator.get(run.length === 1 ? first : next));
      for (const [at, { now }] of machine.registers.entries()) evaluator.set(now, this.state[at]!);
      return this.state;
    }
    return "ends";
  }

  /** An assumption often ties a wide input to a register, so a second try may copy one. */
  private draw(input: Term, isRetry: boolean): bigint {
    if (!this.biases.has(input)) this.biases.set(input, this.oneOf(BIASES));
    if (input.width === 1) return BigInt(this.random() < (isRetry ? 0.5 : this.biases.get(input)!));
    const kind = this.random();
    if (kind < (isRetry ? 0.7 : 0.05)) {
      const alike = this.state.filter((_, at) => this.machine.registers[at]!.now.width === input.width);
      if (alike.length > 0) return this.oneOf(alike);
    }
    const isSmall = kind > 0.9 || this.biases.get(input)! < 0.3;
    return BigInt.asUintN(input.width, BigInt(Math.floor(this.random() * (isSmall ? 12 : 2 ** 32)) - Number(isSmall)));
  }

  private oneOf<Item>(items: readonly Item[]): Item {
    return items[Math.floor(this.random() * items.length)]!;
  }

  /** A Weyl sequence, mixed by the last round of MurmurHash3. */
  private random(): number {
    this.seed = (this.seed + 0x9e3779b9) | 0;
    let bits = Math.imul(this.seed ^ (this.seed >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  }
}
