/** What a language can add to a Model: limits, time, covers and verdicts of its own. */

import { expect, test } from "vitest";
import { binary, constant, plainLocation, plainTransition } from "../../src/model/build.ts";
import { asked } from "../../src/model/property.ts";
import { lesson } from "../../src/teach/lesson.ts";
import { painter } from "../../src/trace/style.ts";
import { counterexampleLines } from "../../src/trace/text.ts";
import { answerTo, questionsOf } from "../support/answers.ts";
import { Random, seeds } from "../support/random.ts";

const file = { path: "graph", text: "" };
const span = { file, start: 0, end: 0 };
const s = { name: "s", type: { bits: 8, signed: false }, dimensions: [], span };
const place = { variable: s, indices: [] };
const isAt = (state) => binary("==", { kind: "load", place }, constant(state));

function step(from, to, parts = {}, more = []) {
  const effects = [{ kind: "assign", place, value: constant(to) }, ...more];
  return plainTransition(0, span, {
    guard: isAt(from),
    effects,
    statement: { text: `${from} to ${to}`, span },
    ...parts,
  });
}

const failsAt = (state) => step(state, state, {}, [{ kind: "assert", condition: constant(0) }]);
const own = (name, more) => ({ kind: "safety", name, span, assertions: true, endStates: false, ...more });

function modelOf(transitions, more) {
  const type = {
    name: "walk",
    locals: [],
    parameters: 0,
    locations: [plainLocation(transitions, span)],
    start: 0,
    span,
  };
  return {
    globals: [s],
    processTypes: [type],
    initial: [{ type, priority: 1 }],
    prioritised: false,
    monitors: [],
    claims: [],
    ...more,
  };
}

async function resultsOf(transitions, more, reduce = true) {
  const model = modelOf(transitions, more);
  const results = [];
  for (const question of questionsOf(model)) results.push(await answerTo(asked(question), { reduce }));
  return results;
}

const neverAt = (state) => ({
  kind: "formula",
  name: "never",
  span,
  formula: {
    kind: "always",
    operand: { kind: "not", operand: { kind: "atom", atom: { expression: isAt(state), text: "there", span } } },
  },
});

test("a limit leaves every property open, but hides no violation beside it", async () => {
  const cut = step(1, 2, {}, [{ kind: "limit", value: isAt(2), reason: "too large" }]);
  const open = await resultsOf([step(0, 1), cut], { claims: [neverAt(2)] });
  expect(open.map(({ verdict, reason }) => `${verdict}: ${reason}`)).toEqual(Array(2).fill("inconclusive: too large"));
  const [safety] = await resultsOf([step(0, 1), cut, step(1, 3), step(3, 4)]);
  expect(safety.counterexamples[0].kind).toBe("invalid-end");
});

test.for(seeds(40))("in random timed graph %i the violation is an earliest one", async (seed) => {
  const random = new Random(seed);
  const size = random.between(4, 12);
  const arcs = [
    ...Array.from({ length: size }, (_, from) => [from, from + 1, random.between(0, 3)]),
    ...random.list(3, 15, () => [random.between(0, size), random.between(0, size), random.between(0, 20)]),
  ];
  const least = [0, ...Array(size).fill(Infinity)];
  for (const _ of least) for (const [from, to, ticks] of arcs) least[to] = Math.min(least[to], least[from] + ticks);
  const transitions = [
    ...arcs.map(([from, to, ticks]) => step(from, to, { duration: constant(ticks) })),
    failsAt(size),
  ];
  const results = await resultsOf(
    transitions,
    { time: { scale: 1, unit: "" }, claims: [neverAt(size)] },
    seed % 2 === 0,
  );
  expect(results.map(({ counterexamples }) => counterexamples[0].elapsed)).toEqual([least[size], least[size]]);
});

test("a trail shows times, actors and the language's own values, and no silent step", async () => {
  const transitions = [
    step(0, 1, { statement: { text: "set", span, actor: "clerk" } }),
    step(1, 2, { statement: { text: "tick", span, isSilent: true }, duration: constant(300) }),
    failsAt(2),
  ];
  const values = (state) => new Map([["level", "abc"[state.globals.get(s)[0]]]]);
  const [{ counterexamples }] = await resultsOf(transitions, { time: { scale: 10, unit: "ps" }, values });
  expect(counterexampleLines(counterexamples[0], { paint: painter(false), main: file, maxSteps: 50 })).toEqual([
    "safety is violated: 2 to 2 failed",
    "  at graph:1:1, at time 3 ns",
    "",
    "  step  time  process  line  statement  effect",
    "     1     0  clerk    1     set        level = c",
    "     2  3 ns  walk[0]  1     2 to 2",
    "",
    "  In the last state:",
    "  level = c",
  ]);
});

test("a cover holds with a witness, and is violated if no run reaches it", async () => {
  const properties = [own("reached", { cover: true })];
  const [reached] = await resultsOf([step(0, 1), failsAt(1)], { properties });
  expect([reached.verdict, reached.witness.run.script.picks.length]).toEqual(["holds", 2]);
  const [missed] = await resultsOf([step(0, 1), failsAt(2)], { properties });
  expect([missed.verdict, missed.counterexamples[0].kind]).toEqual(["violated", "uncovered"]);
});

test("a language's own verdict stands in for the search, but its run must replay", async () => {
  const transitions = [step(0, 1), failsAt(1)];
  const moves = transitions.map((transition) => ({ process: 0, transition }));
  const deciding = async (decision) =>
    (await resultsOf(transitions, { properties: [own("p", { decide: async () => decision })] }))[0];
  expect(await deciding({ verdict: "inconclusive", message: "bounded" })).toMatchObject({ reason: "bounded" });
  expect((await deciding(undefined)).states).toBe(2);
  expect((await deciding({ verdict: "violated", moves })).counterexamples[0].kind).toBe("assertion");
  await expect(deciding({ verdict: "violated", moves: moves.slice(0, 1) })).rejects.toThrow("without a violation");
});

test("a lesson does not take a limit for an error", () => {
  const cut = step(0, 1, {}, [{ kind: "limit", value: isAt(1), reason: "too large" }]);
  const [question] = questionsOf(modelOf([cut]));
  expect([...lesson(question, { topics: [] })].at(-1)).toMatchObject({ verdict: "inconclusive", reason: "too large" });
});
