/** Between the inputs of a machine and the choices of its Model. */
import { input, slice, type Term } from "../model/bits/terms.ts";
import { substitution, termsUnder } from "../model/bits/walk.ts";
import { Interpreter } from "../model/interpreter.ts";
import type { Model } from "../model/model.ts";
import { type Move, type Step, transitionsAt } from "../model/moves.ts";
import { NOBODY } from "../model/state.ts";
import { type Machine, termsOf } from "./machine.ts";
import type { Valuation } from "./solver.ts";
import type { Translation } from "./translate.ts";

/** A Model chooses a wide value bit by bit. This rewrites the bits of each such value into slices of one input. */
export function joinerFor(machine: Machine): (term: Term) => Term {
  const free = new Set([...machine.first.inputs, ...machine.cycle.inputs]);
  const runs: Term[][] = [];
  for (const { operands } of termsUnder(termsOf(machine)).filter(({ operator }) => operator === "concat"))
    for (const [at, part] of operands.entries()) {
      if (free.has(part) && !free.has(operands[at - 1]!)) runs.push([]);
      if (free.has(part)) runs.at(-1)!.push(part);
    }
  const slices = new Map<Term, Term>();
  for (const run of runs.sort((a, b) => b.length - a.length)) {
    if (run.length < 2 || new Set(run).size < run.length || run.some((bit) => slices.has(bit))) continue;
    const word = input(run.length);
    for (const [at, bit] of run.entries()) slices.set(bit, slice(word, run.length - 1 - at, 1));
  }
  return substitution((bit) => slices.get(bit));
}

/** The moves, up to the first fault, that the model makes with these values for the skips of each step. */
export function movesFor(
  model: Model,
  translation: Translation,
  steps: readonly Valuation[],
): { readonly moves: readonly Move[]; readonly limit?: string } {
  const interpreter = new Interpreter({ model, assertions: true, endStates: false });
  const moves: Move[] = [];
  let { state } = interpreter.start();
  if (!state) return { moves };
  for (const [number, value] of steps.entries()) {
    const { skips } = number === 0 ? translation.first : translation.cycle;
    do {
      const process = state.processes[0]!;
      const isSkipped = ({ transition }: Step): boolean => {
        const skip = skips.get(process.location)?.[transitionsAt(process).indexOf(transition)];
        return skip !== undefined && value(skip) === 1n;
      };
      const options = interpreter.moves(state) as Step[];
      const move = options.find(({ abort }) => abort) ?? options.find((each) => !isSkipped(each)) ?? options.at(-1);
      if (!move) throw new Error("the solver's run is not one of the model");
      const outcome = interpreter.take(state, move);
      moves.push(move);
      const [fault] = outcome.faults;
      if (fault) return { moves, limit: fault.kind === "limit" ? fault.message : undefined };
      state = outcome.state!;
    } while (state.holder !== NOBODY);
  }
  throw new Error("the solver's run does not fail in the model");
}
