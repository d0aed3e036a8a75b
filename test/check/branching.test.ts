import { expect, test } from "vitest";
import { check } from "../../src/index.ts";
import { replay } from "../../src/node/replay.ts";
import { answers } from "../support/answers.ts";
import { folderWith } from "../support/program.ts";
import { Random, seeds } from "../support/random.ts";

/** A graph over the values of `s`. A state without successors stutters. */
function promelaOf(graph, failing = -1) {
  const steps = graph.flatMap((targets, from) => targets.map((to) => `:: d_step { s == ${from} -> s = ${to} }`));
  const fault = `:: d_step { s == ${failing} -> s = 1 / (s - ${failing}) }`;
  return `byte s; active proctype walk() { end: do ${steps.join(" ")} ${fault} od }`;
}

/** A formula, and the states that satisfy it by the fixed points that define CTL, and `exists [] <>` by Emerson and Lei's. */
function randomFormula(random, graph, depth) {
  const states = graph.map((_, state) => state);
  const some = (set) => states.map((state) => (graph[state].length ? graph[state] : [state]).some((next) => set[next]));
  const [not, and] = [(set) => set.map((each) => !each), (a, b) => a.map((each, at) => each && b[at])];
  const or = (a, b) => not(and(not(a), not(b)));
  const fixed = (start, step) => states.reduce(step, step(states.map(() => start)));
  const until = (a, b) => fixed(false, (set) => or(b, and(a, some(set))));
  const always = (a) => fixed(true, (set) => and(a, some(set)));
  const all = states.map(() => true);
  const often = (...goals) => fixed(true, (set) => goals.map((goal) => some(until(all, and(goal, set)))).reduce(and));
  if (depth === 0) {
    const mask = random.between(1, 2 ** graph.length - 1);
    return { text: `((${mask} >> s) & 1)`, set: states.map((state) => Boolean((mask >> state) & 1)) };
  }
  const [p, q] = [0, 1].map(() => randomFormula(random, graph, random.between(0, depth - 1)));
  const [text, set] = random.pick([
    [`!${p.text}`, not(p.set)],
    [`${p.text} && ${q.text}`, and(p.set, q.set)],
    [`${p.text} -> ${q.text}`, or(not(p.set), q.set)],
    [`exists <> ${p.text}`, until(all, p.set)],
    [`exists [] ${p.text}`, always(p.set)],
    [`exists (${p.text} U ${q.text})`, until(p.set, q.set)],
    [`exists X ${p.text}`, some(p.set)],
    [`forall [] ${p.text}`, not(until(all, not(p.set)))],
    [`forall <> ${p.text}`, not(always(not(p.set)))],
    [`exists ([] <> ${p.text} && [] <> ${q.text})`, often(p.set, q.set)],
    [`forall (<> [] ${p.text} || <> [] ${q.text})`, not(often(not(p.set), not(q.set)))],
  ]);
  return { text: `(${text})`, set };
}

test.for(seeds(60))("random graph %i has the verdicts of the fixed points, or none if a run is cut", async (seed) => {
  const random = new Random(seed);
  const size = random.between(2, 9);
  const graph = random.list(size, size, () =>
    random.list(random.chance(0.1) ? 0 : 1, 2, () => random.between(0, size - 1)),
  );
  const formulas = random.list(4, 4, () => randomFormula(random, graph, 3));
  const claims = formulas.map(({ text }, index) => `ltl f${index} { ${text} }`).join("\n");
  const whole = await answers(`${promelaOf(graph)}\n${claims}`, { reduce: seed % 2 === 0 });
  // The step that faults stands for the successors that are left out.
  const open = random.between(0, size - 1);
  const part = graph.map((targets, state) => (state === open ? targets.slice(1) : targets));
  const cut = await answers(`${promelaOf(part, open)}\n${claims}`);
  for (const [index, { text, set }] of formulas.entries()) {
    const right = set[0] ? "holds" : "violated";
    expect(whole[`f${index}`].verdict, text).toBe(right);
    expect([right, "inconclusive"], text).toContain(cut[`f${index}`].verdict);
  }
});

const TRAP = `${promelaOf([[1], [0, 2], [3], [2]])} ltl recovers { [] exists <> (s == 0) }`;

test("a counterexample is a shortest run to the state that has no way back, and it replays", async () => {
  const folder = folderWith({ "trap.pml": TRAP });
  const { violation } = (await check(`${folder}/trap.pml`, { only: ["recovers"], out: folder })).properties[0];
  expect(violation).toMatchObject({
    kind: "branching",
    steps: 4,
    message: "exists(<> (s == 0)) is false after step 4",
  });
  expect(replay(violation.trail).example.message).toBe(violation.message);
});

test("a failure that needs an endless run is shown as a cycle", async () => {
  const { stays } = await answers(`${promelaOf([[1], [0, 2], []])} ltl stays { <> forall [] (s == 2) }`);
  expect(stays.counterexamples[0].run.script.cycleStart).toBeDefined();
});

test("fairness is accepted where it makes no difference, and otherwise leaves the verdict open", async () => {
  const results = await answers(`${TRAP} ltl stays { exists [] (s < 2) }`, {}, { fairness: "weak" });
  expect([results.recovers.verdict, results.stays.verdict]).toEqual(["violated", "inconclusive"]);
});

test("states that differ in a hidden variable are kept apart", async () => {
  const model = "hidden byte h; bit x; active proctype p() { if :: h = 1 :: h = 2 fi; x = (h == 2) }";
  const { both } = await answers(`${model} ltl both { exists <> x && exists [] !x }`);
  expect(both.verdict).toBe("holds");
});

test("variables may be called exists and forall", async () => {
  const { named } = await answers(
    "bit exists, forall; active proctype p() { exists = 1 } ltl named { <> (exists && !forall) }",
  );
  expect(named.verdict).toBe("holds");
});

test("--refute refuses a branching formula", async () => {
  const folder = folderWith({ "trap.pml": TRAP });
  const { diagnostics } = await check(`${folder}/trap.pml`, { refute: true });
  expect(diagnostics.at(-1)).toMatchObject({ severity: "error", code: "branching-formula" });
});
