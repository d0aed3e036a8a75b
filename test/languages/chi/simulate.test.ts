import { describe, expect, test } from "vitest";
import { studentBound } from "../../../src/languages/chi/simulate/statistics.ts";
import { modelOf, simulate } from "./simulating.ts";

/** What forty runs print, each with how it ends unless it terminates. */
function behaviours(text, options = {}) {
  const runs = Array.from({ length: 40 }, (_, seed) => simulate(text, { seed, steps: 200, ...options }));
  const shown = runs.map(({ printed, ending, message }) =>
    ending === "finished" ? printed : `${printed}[${message}]`,
  );
  return [...new Set(shown)].sort();
}

describe("statements", () => {
  test.each([
    ["parts interleave", "", "!!1; !!2 || !!3", ["123", "132", "312"]],
    ["a sequence waits for all parts", "", "(!!1 || delay 1; !!2); !!3", ["123"]],
    [
      "a guard and its action are one step",
      "var b: bool = true",
      "b -> !!b || b := false",
      ["[Deadlock at time 0]", "true"],
    ],
    ["nested forks join in turn", "chan c: void", "((c! || !!1); !!2 || (c? || skip)); !!3", ["123"]],
    [
      "a join into a broken emission is taken back",
      "var x: nat = 0",
      "(x := 1 || x := 2); x = 2 ~> !!x",
      ["2", "[Timelock at time 0]"],
    ],
    ["a guard covers only the first action", "var b: bool = true", "b -> (b := false || !!1)", ["1"]],
    ["nested parts shake hands", "chan c: nat, var x: nat = 0", "(c!4 || c?x); !!x", ["4"]],
    ["alternatives do not", "chan c: void", "c! | c?", ["[Deadlock at time 0]"]],
    ["a handshake in one alternative chooses it", "chan c: void", "(c! || c?); !!1 | delay 1; !!2", ["1"]],
    ["each receiver has its chance", "chan c: void", "c! || (c?; !!1 | delay 1) || (c?; !!2 | delay 1)", ["1", "2"]],
    ["time does not choose", "chan c: void", "(delay 5; !!1 | c?; !!2) || delay 3; c!", ["2"]],
    ["delays that end together choose", "", "delay 0.3; !!1 | (delay 0.1 + 0.2; !!2)", ["1", "2"]],
    ["tenths add up", "var n: nat = 0", "n < 30 *> (delay 0.1; n := n + 1); !!1e9 * (time - 3)", ["0"]],
    ["an urgent send stops time", "chan c: void", "c!! || delay 1; c?", ["[Timelock at time 0]"]],
    ["deadlock stops time", "", "deadlock | delay 1", ["[Timelock at time 0]"]],
    ["brackets let time pass", "", "[!!1] || delay 1; !!2", ["12", "21"]],
    ["but not past a handshake", "chan c: void", "[c!] || [c?]; !!time", ["0"]],
    ["a length is fixed when time passes", "var d: nat = 9", "delay d; !!time || d := 4; delay 1; d := 1", ["4"]],
    [
      "a delay runs while its guard holds",
      "var b: bool = true",
      "b -> delay 3; !!time || delay 1; b := false; delay 5; b := true",
      ["8"],
    ],
    ["a delay goes on beside other steps", "", "(delay 3 || delay 1; skip); !!time", ["3"]],
    [
      "a delay starts afresh in each round",
      "var n: nat = 0",
      "n < 2 *> (delay 3; !!0 | delay 2; n := n + 1); !!time",
      ["4"],
    ],
    ["a scope starts afresh", "var n: nat = 0", "n < 2 *> |[ var k: nat = 5 :: k := k + 1; !!k; n := n + 1 ]|", ["66"]],
    [
      "a guarded scope waits",
      "var xs: [nat] = []",
      "len(xs) > 0 -> |[ var k: nat = hd(xs) :: !!k ]| || xs := [7]",
      ["7"],
    ],
    ["and is entered with its neighbour", "var x: nat = 1", "x > 0 -> (x := 0 || |[ var k: nat = x :: !!k ]|)", ["1"]],
    [
      "or when time passes",
      "var x: nat = 1",
      "x > 0 -> |[ var k: nat = x :: x = 2 -> !!k ]| || delay 1; x := 2",
      ["1"],
    ],
    ["empty is no step", "", "!!1 | empty; deadlock", ["1"]],
    ["a star may be left", "var n: nat = 0", "star (n < 2 -> n := n + 1); !!n", ["0", "1", "2"]],
    [
      "two stars are left together",
      "var a, b: bool = false",
      "(star (not a -> a := true) || star (not b -> b := true)); a -> !!b",
      ["false", "true"],
    ],
    ["modes recur", "var n: nat = 0, mode A = (n < 3 -> n := n + 1; A | n = 3 -> !!n)", "A; !!0", ["30"]],
    ["a step into a broken emission does not exist", "var x: nat = 0", "(x := 1 | x := 2); x = 2 ~> !!x", ["2"]],
    ["also past a star", "var x: nat = 0", "(x := 1 | x := 2); star deadlock; x = 2 ~> !!x", ["2"]],
    ["nor into inconsistent", "", "!!1; inconsistent | !!2", ["2"]],
    [
      "nor does it restart a delay",
      "var x: nat = 0",
      "inv x = 0 || *(delay 2; !!time; deadlock | [x := 1])",
      ["2[Timelock at time 2]"],
    ],
    ["an index picks from a bundle", "chan c: 2 # nat, var i: nat = 1", "c.i!5 || (c.0?i; !!0 | c.1?i; !!i)", ["5"]],
    ["assignments are simultaneous", "var v: 2 * nat, i: nat = 0", "i, v.i := 1, 8; !!v", ["[8, 0]"]],
    ["init admits every valuation", "var x, y: nat, init x < 3 and y = 2 * x", "!!x, y", ["00", "12", "24"]],
  ])("%s", (_, declarations, body, expected) => {
    expect(behaviours(modelOf(declarations, body))).toEqual(expected);
  });

  test("a guard sees the sample that its action does", () => {
    const body = "true -> |[ var k: nat = sample u :: k = 0 -> !!k | k = 1 -> !!k - 1 ]|";
    expect(behaviours(modelOf("var u: -> nat = uniform(0, 2)", body))).toEqual(["0"]);
  });

  test("a deadlock says who waits for what", () => {
    const text =
      "proc P(chan c?: void) = |[ c? ]|\nmodel M() = |[ chan c: void, var b: bool = false :: P(c) || b -> c! ]|";
    expect(simulate(text).details).toEqual(["P waits at m.chi:1: c?", "M waits for m.chi:2: b"]);
  });
});

describe("expressions", () => {
  const printed = (expression, declarations = "var z: nat = 0", items = "") =>
    simulate(`${items}\n${modelOf(declarations, `!!${expression}`)}`);

  test.each([
    ["(z - 7) div 2, (z - 7) mod 2", "-41"],
    ["1 / (z + 3)", "0.333333"],
    ["[z, 1, 2, 1] -- [1]", "[0, 2, 1]"],
    ["sort([3, z, 2]), insert([z, 4], 2)", "[0, 2, 3][0, 2, 4]"],
    ["{3, z} \\/ {z, 1}, {3, z} /\\ {z}, {z} sub {0, 1}, pick({4, z + 2})", "{0, 1, 3}{0}true2"],
    ['(z, "a" ++ "b", [true])', '(0, "ab", [true])'],
    ["hr([z, 1]), tr([z, 1]), take([z], 5), drop([z], 5)", "1[0][0][]"],
  ])("%s is %s", (expression, text) => {
    expect(printed(expression).printed).toBe(text);
  });

  test.each([
    ["1 / z", "division by zero"],
    ["hd(tl([z]))", "hd of an empty list"],
    ["[1].(z + 1)", "there is no element 1 among 1"],
    ["ln(z)", "ln(0) has no real value"],
    ["(z + 10) ^ 20", "the result is too large"],
    ["sample exponential(z)", "exponential(0) needs a positive mean"],
  ])("%s is a fault", (expression, message) => {
    expect(printed(expression)).toMatchObject({ ending: "fault", message: `At time 0, ${message}` });
  });

  test("lists that share their elements stay apart", () => {
    const body = "ys := xs ++ [2]; zs := xs ++ [3]; ys := ys ++ ys; !!xs, ys, zs";
    expect(simulate(modelOf("var xs: [nat] = [1], ys, zs: [nat]", body)).printed).toBe("[1][1, 2, 1, 2][1, 3]");
  });

  test("functions recurse and loop", () => {
    const items = `func fib(val n: nat) -> nat = |[ n < 2 -> ret n | n >= 2 -> ret fib(n - 1) + fib(n - 2) ]|
      func sum(val xs: [nat]) -> nat = |[ var s: nat = 0 :: len(xs) > 0 *> s, xs := s + hd(xs), tl(xs); ret s ]|
      func deep(val n: nat) -> nat = |[ ret deep(n + 1) ]|`;
    expect(printed("sum([fib(z + 10), sum([z, 1])])", undefined, items).printed).toBe("56");
    expect(printed("deep(z)", undefined, items).message).toBe("At time 0, calls of deep nest too deeply");
  });

  test.each([
    ["constant(2.5)", 2.5, 0],
    ["binomial(10, 0.3)", 3, 2.1],
    ["binomial(1000, 0.3)", 300, 210],
    ["geometric(0.25)", 3, 12],
    ["poisson(4.0)", 4, 4],
    ["poisson(500.0)", 500, 500],
    ["uniform(1, 7)", 3.5, 35 / 12],
    ["uniform(1.0, 7.0)", 4, 3],
    ["beta(2.0, 3.0)", 0.4, 0.04],
    ["erlang(6.0, 3)", 6, 12],
    ["exponential(2.0)", 2, 4],
    ["gamma(0.5, 2.0)", 1, 2],
    ["lognormal(0.0, 0.25)", Math.exp(0.125), (Math.exp(0.25) - 1) * Math.exp(0.25)],
    ["normal(1.0, 9.0)", 1, 9],
    ["random()", 0.5, 1 / 12],
    ["triangle(0.0, 1.0, 5.0)", 2, 21 / 18],
    ["weibull(2.0, 2.0)", Math.sqrt(Math.PI), 4 - Math.PI],
  ])("%s has mean %d and variance %d", (distribution, mean, variance) => {
    const model = modelOf("var x: real = 0.0", `*(x := sample ${distribution}; delay 1)`);
    const { measures } = simulate(`//@ mean m: x\n//@ mean v: (x - ${mean}) ^ 2\n${model}`, { until: 20_000 });
    expect(Math.abs(measures[0].mean - mean)).toBeLessThanOrEqual(4 * Math.sqrt(variance / 20_000));
    expect(Math.abs(measures[1].mean - variance)).toBeLessThanOrEqual(0.1 * variance);
  });
});

describe("experiments", () => {
  const QUEUE = `//@ throughput rate: out
    //@ flowtime stay: put, out
    //@ mean waiting: n
    model Queue(val gap: real) =
    |[ chan put, get, out: void, var n: nat = 0
    :: *(delay sample exponential(gap); put!) || *(put?; n := n + 1 | n > 0 -> get!; n := n - 1)
    || *(get?; delay 1; out!) || *out?
    ]|
    xper Queue(2.0)`;

  test("Student's bounds are those of the tables", () => {
    expect([1, 2, 9, 19, 1000].map((freedom) => studentBound(freedom).toFixed(3))).toEqual([
      "12.706",
      "4.303",
      "2.262",
      "2.093",
      "1.962",
    ]);
  });

  test.each([1, 5])(
    "nineteen in twenty intervals of %d replications cover the values of an M/D/1 queue",
    (replications) => {
      const covered = Array.from({ length: 40 }, (_, seed) => {
        const { measures } = simulate(QUEUE, { seed, replications, warmup: 50, until: 3000 / replications });
        return [0.5, 1.5, 0.25].filter((exact, at) => Math.abs(measures[at].mean - exact) <= measures[at].margin)
          .length;
      });
      expect(covered.reduce((sum, count) => sum + count) / 120).toBeGreaterThan(0.85);
      expect(covered).not.toEqual(covered.map(() => 3));
    },
  );

  test("a seed repeats a run, whoever watches it", () => {
    const measuresOf = (options) => simulate(QUEUE, { until: 100, ...options }).measures;
    expect(measuresOf({ seed: 7, sampled: true, step() {} })).toEqual(measuresOf({ seed: 7 }));
    expect(measuresOf({ seed: 8 })).not.toEqual(measuresOf({ seed: 7 }));
  });

  test("a parameter replaces that of xper", () => {
    expect(simulate(QUEUE, { until: 20_000, params: ["gap=4"] }).measures[0].mean).toBeCloseTo(0.25, 1);
  });

  test("a model that stops at a time of its own is measured up to there", () => {
    const text = `//@ mean m: n\n${modelOf("var n: nat = 0", "*(time < 4 -> n := n + 1; delay 1)")}`;
    const { message, measures, samples } = simulate(text, { sampled: true });
    expect([message, measures[0].mean, samples.n.at(-1)]).toEqual([
      "Deadlock at time 4",
      expect.closeTo(2.5, 9),
      [3, 4],
    ]);
  });

  test("the warm-up is left out", () => {
    const text = `//@ mean m: x\n//@ throughput t: c\n${modelOf("chan c: void, var x: nat = 0", "*(delay 1; c!) || *c?; skip || delay 10; x := 4")}`;
    expect(simulate(text, { until: 20 }).measures.map(({ mean }) => mean)).toEqual([2, 1]);
    expect(simulate(text, { until: 20, warmup: 10 }).measures.map(({ mean }) => mean)).toEqual([4, 1]);
  });

  test("the user chooses among the steps, and sees what they do", () => {
    const [offered, taken] = [[], []];
    const choose = (options) => {
      offered.push(options.map(({ text }) => text).sort());
      return options.findIndex(({ text }) => text !== "x := 1");
    };
    const step = ({ time, text, effects }) => taken.push([time, text, effects]);
    simulate(modelOf("chan c: nat, var x: nat = 0", "delay 2; (x := 1 | c!5) || c?x"), { choose, step });
    expect(offered).toEqual([["delay 2"], ["c!5 to M: c?x", "x := 1"]]);
    expect(taken.at(-1)).toEqual(["2", "c!5 to M: c?x", ["x = 5"]]);
  });
});
