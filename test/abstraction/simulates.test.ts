/** The promise behind every verdict: a concrete run has an abstract one with the same steps enabled in each state. */
import { expect, test } from "vitest";
import { abstracted } from "../../src/abstraction/abstract.ts";
import { has } from "../../src/abstraction/pieces.ts";
import { Refusal, unlessRefused } from "../../src/abstraction/refusal.ts";
import { valuesIn } from "../../src/abstraction/replay.ts";
import { Interpreter } from "../../src/model/interpreter.ts";
import { actionsOf, transitionsAt } from "../../src/model/moves.ts";
import { keyOf } from "../../src/model/state.ts";
import { randomCase, subjectOf } from "../support/abstractions.ts";
import { Random, seeds } from "../support/random.ts";

const SEEDS = seeds(60);
const [WALKS, STEPS, MOST_STATES] = [3, 20, 100];

/** The names of the moves of a state. A first guess has none. */
function namer(model, indexOf) {
  const interpreter = new Interpreter({ model, assertions: false, endStates: false });
  const movesAt = (state) =>
    interpreter.moves(state).map((move) => {
      const parts = actionsOf(move).map(({ process, transition }) => {
        const mover = state.processes[process];
        return [process, indexOf(mover, transitionsAt(mover).indexOf(transition))];
      });
      const name = parts.some(([, index]) => index === undefined) ? undefined : parts.join(" ");
      return { name, isFault: move.abort !== undefined, take: () => interpreter.take(state, move).state };
    });
  return { start: interpreter.start().state, movesAt };
}

const namesOf = (moves) => [...new Set(moves.map(({ name }) => name))].sort().join(";");

/** Gives the steps after which no abstract state fits, if that happens. */
function lostAfter(model, made, random) {
  const concrete = namer(model, (_, index) => index);
  const abstract = namer(made.model, ({ type, location }, index) =>
    made.originOf(model.processTypes[made.model.processTypes.indexOf(type)], location, index),
  );
  let [state, candidates] = [concrete.start, [abstract.start]];
  const isGuessing = (each) => each.processes.some((p, i) => p.location !== state.processes[i].location);
  while (state && isGuessing(candidates[0]) && candidates.length < MOST_STATES)
    candidates = candidates.flatMap((each) => abstract.movesAt(each).map(({ take }) => take()));
  const taken = [];
  while (state && taken.length < STEPS && candidates.length < MOST_STATES) {
    const moves = concrete.movesAt(state);
    if (moves.some(({ isFault }) => isFault)) break;
    const fitting = candidates
      .filter((each) => valuesIn(made, state, each).every(({ cell, value }) => has(cell.values, value)))
      .map(abstract.movesAt)
      .filter((own) => namesOf(own) === namesOf(moves));
    if (fitting.length === 0) return taken;
    if (moves.length === 0) break;
    const { name, take } = random.pick(moves);
    taken.push(name);
    state = take();
    const next = fitting.flat().flatMap((move) => (move.name === name && move.take()) || []);
    candidates = [...new Map(next.map((each) => [keyOf(made.model, each, true), each])).values()];
  }
  return undefined;
}

test("random concrete runs are followed by abstract ones", { timeout: 3_600_000 }, () => {
  let refused = 0;
  for (const seed of SEEDS) {
    const { text, model, domains, join } = randomCase(seed);
    const made = unlessRefused(() => abstracted({ ...subjectOf(model, domains), join }, []));
    refused += Number(made instanceof Refusal);
    const random = new Random(seed);
    for (let walk = 0; walk < WALKS && !(made instanceof Refusal); walk++)
      expect.soft(lostAfter(model, made, random), `seed ${seed}, ${domains}, join ${join}\n${text}`).toBeUndefined();
  }
  if (process.env.WEFT_SEEDS) console.log({ refused });
  expect(refused).toBeLessThan(SEEDS.length / 3);
});
