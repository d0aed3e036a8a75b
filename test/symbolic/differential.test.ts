/** The solver against a search of all states, on random models. Each prover is also tried alone. */
import { expect, test } from "vitest";
import { Interpreter } from "../../src/model/interpreter.ts";
import { keyOf } from "../../src/model/state.ts";
import { shortestFailure } from "../../src/symbolic/bounded.ts";
import { decide, Problem } from "../../src/symbolic/decide.ts";
import { smtOf } from "../../src/symbolic/export.ts";
import { Learner } from "../../src/symbolic/learn.ts";
import { inCone } from "../../src/symbolic/machine.ts";
import { Pdr } from "../../src/symbolic/pdr.ts";
import { Samples } from "../../src/symbolic/samples.ts";
import { within } from "../../src/symbolic/work.ts";
import { loadZ3, Session } from "../../src/symbolic/z3.ts";
import { seeds } from "../support/random.ts";
import { randomModel } from "./random.ts";

const limits = { stopped: () => undefined, secondsLeft: () => Infinity };
const interpreterOf = (model) => new Interpreter({ model, assertions: true, endStates: false });

function searched(model) {
  const interpreter = interpreterOf(model);
  const { state: start } = interpreter.start();
  const states = new Map([[keyOf(model, start), start]]);
  let isCut = false;
  for (const state of states.values())
    for (const move of interpreter.moves(state)) {
      const { state: after, faults } = interpreter.take(state, move);
      if (faults.some(({ kind }) => kind !== "limit")) return "violated";
      if (after) states.set(keyOf(model, after), after);
      else isCut = true;
    }
  return isCut ? "inconclusive" : "holds";
}

test.each(seeds(25))("model %i gets the verdict of a search", async (seed) => {
  const model = randomModel(seed);
  const { verdict, moves } = await decide(new Problem(model), limits);
  expect(verdict).toBe(searched(model));
  if (verdict !== "violated") return;
  const interpreter = interpreterOf(model);
  const last = moves.reduce(({ state }, move) => interpreter.take(state, move), interpreter.start());
  expect(last.faults[0].kind).not.toBe("limit");
});

test.each(seeds(12))("on model %i, each prover alone agrees", async (seed) => {
  const model = randomModel(seed);
  const machine = inCone(new Problem(model).strict);
  const { result } = await within(limits, function* (newSolver) {
    if (yield* shortestFailure(machine, newSolver(), 1, () => undefined)) return [false, false];
    const alone = (Prover) => new Prover(machine, [], new Samples(machine), newSolver).isSafe();
    return [yield* alone(Pdr), yield* alone(Learner)];
  });
  const isSafe = searched(model) === "holds";
  expect(result).toEqual([isSafe, isSafe]);
});

test.each(seeds(6))("the Horn clauses of model %i say the same", async (seed) => {
  const model = randomModel(seed);
  const session = new Session(await loadZ3());
  session.tell(smtOf([{ name: 'a "name"|\n(exit)', variant: () => model }]).replace("(check-sat)", ""));
  const answer = session.check("(check-sat)", 3_000_000);
  session.close();
  expect([searched(model) === "violated" ? "unsat" : "sat", "unknown"]).toContain(answer);
});
