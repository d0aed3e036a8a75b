/** The answers of ../shared/cases/chi that a search or a comparison gives. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ANSWERS } from "../languages/chi/answers.ts";
import { checked, exported, reading, resultsOf, verdictsOf } from "../languages/chi/support.ts";
import { builtProgram, folderWith, ROOT } from "../support/program.ts";

const CASES = join(ROOT, "..", "shared", "cases", "chi");
const textOf = (name) => readFileSync(join(CASES, `${name}.chi`), "utf8");
const formulas = (...texts) => ({ formulas: texts.map((text) => ({ path: "<formula>", text })) });
const weft = builtProgram();

describe.each(ANSWERS)("$name $params", ({ name, params, holds, fails }) => {
  const verdicts = Object.fromEntries([
    ...["assertions", ...holds].map((property) => [property, "holds"]),
    ...Object.keys(fails).map((property) => [property, "violated"]),
  ]);

  test("has its verdicts, at the earliest times, and its trails replay", () => {
    const cwd = folderWith({});
    const { properties } = weft.json(
      cwd,
      "check",
      join(CASES, `${name}.chi`),
      ...params.flatMap((each) => ["--param", each]),
    );
    expect(Object.fromEntries(properties.map((each) => [each.name, each.verdict]))).toEqual(verdicts);
    for (const { name, violation } of properties.filter((each) => each.violation)) {
      if (fails[name] !== undefined) expect(violation.time).toBe(fails[name]);
      expect(weft.run(cwd, "replay", violation.trail).status).toBe(0);
    }
  });

  test.skipIf(params[0] === "N=5").each(["flat", "linear"])("keeps them in %s form", async (format) => {
    expect(await verdictsOf(exported(textOf(name), format, { params }))).toEqual(verdicts);
  });
});

test("an urgent send without a partner is a timelock, and a lost choice is not", async () => {
  const messageOf = async (name) => (await resultsOf(textOf(name))).deadlock.counterexamples[0].message;
  expect(await messageOf("traps/urgent_send")).toMatch(/^timelock/);
  expect(await messageOf("traps/equal_delays")).toMatch(/^deadlock/);
});

test("interleave has 12 final logs", async () => {
  const orders = (rest) =>
    rest.length === 0
      ? [[]]
      : rest.flatMap((first) => orders(rest.filter((each) => each !== first)).map((others) => [first, ...others]));
  const logs = [...orders([1, 2, 3, 4]), ...orders([1, 2, 3, 5])];
  const verdicts = await verdictsOf(
    textOf("papers/interleave"),
    formulas(...logs.map((log) => `always log /= [${log}]`)),
  );
  expect(logs.filter((_, at) => verdicts[`ltl_${at}`] === "violated")).toHaveLength(12);
});

test.each([
  ["traps/empty_is_not_skip", "eventually terminated"],
  ["public/chi1/test_hash_comm", "eventually terminated"],
  ["public/chi1/test_model1", "always not terminated"],
  ["public/chi1/test_list_take_drop", "eventually (terminated and dummy.a = [5, 2, 3])"],
])("%s has no deadlock, and satisfies %s", async (name, formula) => {
  expect(await verdictsOf(textOf(name), formulas(formula))).toEqual({
    deadlock: "holds",
    assertions: "holds",
    ltl_0: "holds",
  });
});

test.each(["industrialsystem", "spec"])(
  "%s delivers only batches of ten ones, as far as a search can go",
  async (name) => {
    const batch = "[1, 1, 1, 1, 1, 1, 1, 1, 1, 1]";
    const asked = formulas(`always (Dout.store = [] or Dout.store = ${batch})`, `always Dout.store /= ${batch}`);
    const { deadlock, ltl_0, ltl_1 } = await resultsOf(textOf(`public/chi1/${name}`), asked);
    expect([deadlock.verdict, ltl_0.verdict, ltl_1.verdict]).toEqual(["inconclusive", "inconclusive", "violated"]);
    expect(deadlock.reason).toMatch(/outgrows 16 elements/);
  },
);

test.each([undefined, "60"])(
  "arbiter_simple works once, and its deadlock search is incomplete at horizon %s",
  async (until) => {
    const verdicts = await verdictsOf(textOf("papers/arbiter_simple"), { until });
    expect([verdicts.worked_once, verdicts.deadlock]).toEqual(["holds", "inconclusive"]);
  },
);

test("conveyor is checked exactly up to a horizon", async () => {
  const rises = (signal, after) => `always (time >= ${after} => not ${signal})`;
  const asked = [0, 29, 59].map((after) => rises("s0", after)).concat([0, 49, 79].map((after) => rises("s1", after)));
  const { deadlock, ...rest } = await resultsOf(textOf("papers/conveyor"), {
    until: "110",
    ...formulas(...asked, "always yE.box /= 1", "always yE.box /= 2"),
  });
  expect(deadlock.reason).toMatch(/horizon of 110/);
  const times = Object.values(rest).flatMap(({ counterexamples }) => counterexamples.map(({ elapsed }) => elapsed));
  expect(times).toEqual([18, 46, 76, 38, 68, 98, 70, 100]);
});

test.each([
  ["extra/mm1", /'exponential' has infinitely many values/],
  ["extra/tank", /algebraic variable/],
  ["extra/index2", /algebraic variable/],
  ["papers/two_roots", /algebraic variable/],
  ["extra/ball", /constant rate/],
])("%s is refused with the reason, and can be flattened", (name, reason) => {
  const { model, diagnostics } = reading(textOf(name));
  expect([model, diagnostics.at(-1).message]).toEqual([undefined, expect.stringMatching(reason)]);
  expect(reading(exported(textOf(name), "flat"), { purpose: "run" }).simulator).toBeDefined();
});

test("each file of Chi 3 is called so", () => {
  const names = readdirSync(join(CASES, "public", "chi3")).map((name) => `public/chi3/${name.slice(0, -4)}`);
  expect(names.map((name) => checked(textOf(name)).diagnostics.map(({ code }) => code))).toEqual(
    Array(10).fill(["chi-3"]),
  );
});

/** How many of stuttering, sensitive, rooted and congruence hold: each implies those before it. */
test.each([
  [
    "examples",
    {
      two_sends: 1,
      send_skip: 1,
      open_pair: 1,
      closed_pair: 0,
      closed_send: 0,
      root: 2,
      root_in_choice: 0,
      termination: 0,
      divergence: 0,
      stutter: 4,
    },
  ],
  ["laws", { scope_out: 4, scope_loop: 4, scope_loop_naive: 0, guard_star: 4, guard_parallel: 0, join: 4, fork: 4 }],
  ["errata", { alone: 3, with_writer: 0, inner_wins: 4, outer_wins: 0, flags_printed: 1, flags_repaired: 4 }],
])("the pairs of %s have their four verdicts", (name, counts) => {
  const expected = Object.entries(counts).flatMap(([pair, count]) =>
    ["stuttering", "sensitive", "rooted", "congruence"].map((relation, at) => [
      `${pair}.${relation}`,
      at < count ? "holds" : "violated",
    ]),
  );
  for (const command of ["compare", "check"]) {
    const { properties } = weft.json(folderWith({}), command, join(CASES, "equiv", `${name}.chi`));
    expect(properties.map((each) => [each.name, each.verdict])).toEqual(expected);
    for (const { violation } of properties.filter((each) => each.violation))
      expect(violation.message).toMatch(/(cannot|does not)$/);
  }
});
