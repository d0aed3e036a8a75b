/** The simulator and the verifier share no semantics. On random models, they must find the same ends. */
import { join } from "node:path";
import { expect, test } from "vitest";
import { check } from "../../../src/index.ts";
import { folderWith } from "../../support/program.ts";
import { Random, seeds } from "../../support/random.ts";
import { simulate } from "./simulating.ts";
import { verdictsOf } from "./support.ts";

const MOST_RUNS = 1500;

/** Every run is finite. `log` records the order of the steps that write it. */
function randomModel(random: Random): string {
  const isTimed = random.chance(0.6);
  let count = 0;
  const condition = (names) => `${random.pick(names)} ${random.pick(["=", "/=", "<"])} ${random.between(0, 2)}`;
  const atom = (names) =>
    random.weighted(
      [4, () => `log := (7 * log + ${++count} + ${random.pick(names)}) mod 1009`],
      [3, () => `${random.pick(names)} := ${random.pick([0, 1, 2, ...names])}`],
      [1, () => `c${random.pick(["!", "!", "!!"])}${random.pick(names)}`],
      [1, () => `c?${random.pick(names)}`],
      [isTimed && 5, () => `delay ${random.pick([0, 1, 2, 3, ...names])}`],
      [!isTimed && 1, () => "empty"],
      [0.1, () => "deadlock"],
    );
  const process = (depth, names) => {
    if (depth === 0) return atom(names);
    const inner = (inside = names) => process(depth - 1, inside);
    const local = `v${++count}`;
    const counted = (body) => `|[ var ${local}: nat = 0 :: ${body} ]|`;
    return random.weighted(
      [2, () => atom(names)],
      [4, () => `(${inner()}; ${inner()})`],
      [3, () => `(${inner()} | ${inner()})`],
      [3, () => `(${inner()} || ${inner()})`],
      [1, () => `((c!${random.pick(names)}; ${inner()}) || (${inner()} | c?${random.pick(names)}))`],
      [2, () => `(${condition(names)} -> ${inner()})`],
      [2, () => `|[ var ${local}: nat = ${random.pick(names)} :: ${inner([...names, local, local])} ]|`],
      [1, () => counted(`${local} < 2 *> (${inner()}; ${local} := ${local} + 1)`)],
      [!isTimed && 1, () => counted(`star (${local} < 1 -> ${local} := 1; ${inner()})`)],
      [!isTimed && 0.5, () => `(${condition(names)} ~> ${inner()})`],
    );
  };
  const names = ["x", "y"];
  return `model M() = |[ var x, log: nat = 0, y: nat = 1, chan c: nat :: skip; (${process(3, names)} || ${process(2, names)}) ]|`;
}

/** The values with which runs end, and how they do, over all choices. Nothing if there are too many runs. */
function endsOf(text: string): Set<string> | undefined {
  const ends = new Set<string>();
  const scripts = [[]];
  for (let runs = 0; scripts.length > 0; runs++) {
    if (runs === MOST_RUNS) return undefined;
    const [script, taken] = [scripts.pop(), []];
    const choose = (options) => {
      if (taken.length >= script.length)
        for (let other = 1; other < options.length; other++) scripts.push([...taken, other]);
      return taken[taken.push(script[taken.length] ?? 0) - 1];
    };
    const { ending, samples } = simulate(text, { choose, sampled: true });
    const values = ["x", "y", "log"].map((name) => `${name} = ${samples[name].at(-1)[1]}`);
    ends.add([{ finished: "terminated", deadlock: "deadlocked" }[ending], ...values].join(" and "));
  }
  return ends;
}

test.for(seeds(12))("model %i ends alike in both", async (seed, { skip }) => {
  const text = randomModel(new Random(seed));
  const ends = endsOf(text);
  if (!ends || ends.size > 40) skip();
  const formulas = [
    `always (terminated or deadlocked => ${[...ends].join(" or ")})`,
    ...[...ends].map((end) => `exists eventually (${end})`),
  ];
  const checks = formulas.map((formula, index) => `//@ check end${index}: ${formula}\n`).join("");
  const only = formulas.map((_, index) => `end${index}`);
  const report = await check(join(folderWith({ "m.chi": checks + text }), "m.chi"), { only });
  expect(
    report.diagnostics.filter(({ severity }) => severity === "error"),
    text,
  ).toEqual([]);
  const failed = report.properties.filter(({ verdict }) => verdict !== "holds");
  expect(
    failed.map(({ name }) => formulas[only.indexOf(name)]),
    text,
  ).toEqual([]);
});

/** Has one run, in which guards on the time and on continuous variables switch delays and an equation. */
function randomFlow(random: Random): string {
  const comparison = () =>
    `${random.pick(["time", "y"])} ${random.pick(["<=", ">=", "<", ">", "="])} ${random.between(0, 5)}`;
  const guard = () =>
    random.pick([
      comparison(),
      `not ${comparison()}`,
      `(${comparison()} ${random.pick(["or", "and"])} ${comparison()})`,
    ]);
  const part = () =>
    random.pick([
      `delay ${random.between(1, 3)}`,
      `(${guard()} -> delay ${random.between(1, 2)} | delay 6.5)`,
      `(x >= ${random.between(0, 4)} -> skip | delay 4.5)`,
      `y := ${random.between(0, 2)}`,
    ]);
  return `model M() = |[ cont x, y: real = 0.0, var t, u: real = -1.0
    :: y' = ${random.pick([1, 2, 0.5])} || ${guard()} -> x' = ${random.pick([1, 2, -1])}
    || ${random.list(3, 3, part).join("; ")}; t, u := time, x; !!t, " ", u; deadlock ]|`;
}

test.for(seeds(10))("flow %i ends at the same time and value in both", async (seed) => {
  const model = randomFlow(new Random(seed));
  const { printed } = simulate(model, { until: 40 });
  const [time, value] = printed.split(" ").map((each) => Number(each).toFixed(4));
  const { ends } = await verdictsOf(`//@ check ends: eventually (t = ${time} and u = ${value})\n${model}`);
  expect(ends, model).toBe("holds");
});
