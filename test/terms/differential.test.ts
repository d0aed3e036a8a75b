/** The Model that a term is lowered to does what the plain rules say. */
import { expect, test } from "vitest";
import { Interpreter } from "../../src/model/interpreter.ts";
import { isValidEnd } from "../../src/model/moves.ts";
import { keyOf } from "../../src/model/state.ts";
import { durationOf } from "../../src/model/time.ts";
import { valueText } from "../../src/terms/expression.ts";
import { namesOf } from "../../src/terms/marks.ts";
import { TermFile } from "../../src/terms/read/file.ts";
import { isDeadlock, startOf, successorsOf } from "../../src/terms/run.ts";
import { Random, seeds } from "../support/random.ts";
import { randomExpression, randomFile } from "./random.ts";
import { pafsv, scfl } from "./support.ts";

const HORIZON = 6;

/** Everything that happens up to the horizon: each action with its time and the values around it, and each end. */
function behaviourOf(start, keyFor, stepsFrom) {
  const [seen, facts] = [new Map([[keyFor(start, 0), [start, 0]]]), new Set<string>()];
  for (const [state, time] of seen.values())
    for (const { next, ticks = 0, fact } of stepsFrom(state)) {
      if (fact) facts.add(`${time} ${fact}`);
      if (next && time + ticks <= HORIZON) seen.set(keyFor(next, time + ticks), [next, time + ticks]);
    }
  return [...facts].sort();
}

function byRules(text, notation) {
  const file = new TermFile({ path: "a", text }, notation);
  const shown = ({ values }) => [...file.variables.values()].map((each) => valueText(values.get(each)));
  return behaviourOf(
    startOf(file, file.init),
    (state, time) => `${state.term.id} ${shown(state)} ${time}`,
    (state) => {
      const successors = successorsOf(state, file.time);
      if (successors.length === 0) return [{ fact: `${shown(state)} ${isDeadlock(state) ? "deadlock" : "end"}` }];
      return successors.map((next) => ({
        next,
        ticks: next.ticks,
        fact: next.step && `${shown(state)} ${namesOf(next.step)} ${Boolean(next.step.failure)} ${shown(next)}`,
      }));
    },
  );
}

function byModel(model) {
  const system = { model, assertions: true, endStates: true };
  const interpreter = new Interpreter(system);
  const shown = (state) => [...model.values(state).values()];
  return behaviourOf(
    interpreter.start().state,
    (state, time) => `${keyOf(model, state)} ${time}`,
    (state) => {
      const moves = interpreter.moves(state);
      if (moves.length === 0) return [{ fact: `${shown(state)} ${isValidEnd(system, state) ? "end" : "deadlock"}` }];
      return moves.map((move) => {
        const { state: next, faults } = interpreter.take(state, move);
        const { labels } = move.transition;
        const fact = !next ? "cut" : labels && `${shown(state)} ${labels} ${faults.length > 0} ${shown(next)}`;
        return { next, ticks: durationOf(state, move), fact };
      });
    },
  );
}

test.each(seeds(150))("a random term has the same steps, times and ends, seed %i", (seed) => {
  const tools = seed % 2 ? pafsv : scfl;
  const text = randomFile(new Random(seed), tools === pafsv);
  expect(byModel(tools.model(text, { purpose: "compare" })), text).toEqual(byRules(text, tools.notation));
});

test.each(seeds(300))("a random expression has the same value, or overflows alike, seed %i", (seed) => {
  const random = new Random(seed);
  const numbers = ["0", "1", "-1", "2", "31", "32", "65536", "2147483647", "(-2147483647 - 1)", "'x"];
  const value = randomExpression(random, 3, numbers);
  const [x, y] = [random.pick(numbers.slice(0, -1)), random.pick(numbers.slice(0, -1))];
  const text = `var x = ${x}, y = ${y}, z init x := ${random.chance(0.2) ? `int'(${value})` : value}`;
  const isCut = pafsv.run(text).ending === "limit";
  const expected = isCut ? ["0 cut"] : byRules(text, pafsv.notation);
  expect(byModel(pafsv.model(text, { purpose: "compare" })), text).toEqual(expected);
});

test.each(seeds(100))("a damaged file is read or refused, seed %i", (seed) => {
  const random = new Random(seed);
  const tools = seed % 2 ? pafsv : scfl;
  const pieces = randomFile(random, tools === pafsv).split(/\b/);
  const extra = ["(", ")", "proc", "check", "~", "P", "time", "'", "4'b", "/*", '"', "é", "constructor", "var", "1e9"];
  for (let round = 0; round < 5; round++) {
    pieces.splice(
      random.between(0, pieces.length),
      random.between(0, 2),
      random.pick(random.chance(0.5) ? extra : pieces),
    );
    const { model, diagnostics } = tools.reading(pieces.join(""));
    expect(Boolean(model), pieces.join("")).toBe(diagnostics.length === 0);
    for (const { span } of diagnostics) expect(span.end).toBeLessThanOrEqual(span.file.text.length);
  }
});
