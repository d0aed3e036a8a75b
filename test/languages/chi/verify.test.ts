/** Verdicts on models small enough to follow by hand, for what the random programs leave out. */
import { describe, expect, test } from "vitest";
import { exported, reading, resultsOf, verdictsOf } from "./support.ts";

const text = (declarations, body, ...formulas) =>
  `${formulas.map((formula, at) => `//@ check c${at}: ${formula}\n`).join("")}model M() = |[ ${declarations} :: ${body} ]|`;
/** A letter for `deadlock`, and for each check: h holds, v violated, i inconclusive. */
const letters = ({ deadlock, assertions, ...checks }) =>
  [
    deadlock,
    ...Object.keys(checks)
      .sort()
      .map((name) => checks[name]),
  ]
    .map((each) => each[0])
    .join("");

describe.each([
  [
    "init admits every valuation",
    "hvhv",
    text("var x: nat, b: bool, init x < 3 and (b => x = 2)", "skip", "x /= 1", "always (b => x = 2)", "exists x = 0"),
  ],
  [
    "init in a loop chooses again",
    "hh",
    text("var n: nat = 0", "*|[ var x: nat, init x in {1, 5} :: n := x ]|", "always exists eventually n = 5"),
  ],
  [
    "a scope behind a guard keeps the values of when time first passed",
    "hh",
    text(
      "var t: real = 0.0",
      "delay 1; true -> |[ var t0: real = time :: delay 3; t := time - t0 ]|",
      "eventually t = 3",
    ),
  ],
  [
    "a scope behind a false guard is not entered",
    "hh",
    text(
      "var xs: [nat] = [], n: nat = 0",
      "xs /= [] -> |[ var x: nat = hd(xs) :: n := x ]| || xs := [4]",
      "eventually n = 4",
    ),
  ],
  [
    "fractions of time are exact",
    "hhv",
    text("var b: bool = false", "delay 0.1; delay 1 / 3; b := true", "within (13 / 30) b", "within 0.43 b"),
  ],
  [
    "time that is only compared needs no horizon",
    "hhv",
    text(
      "var b: bool = false",
      "time >= 5 -> delay 2.5; b := true; *delay 1",
      "always (b => time >= 7.5)",
      "always not b",
    ),
  ],
  ["a moment that has passed is a deadlock", "v", text("var b: bool = false", "delay 3; time <= 2 -> skip")],
  [
    "a finite sample is a choice",
    "hhvh",
    text(
      "var d: -> nat = uniform(1, 4), n: nat = 1",
      "*( n := sample d; delay sample d )",
      "always (1 <= n and n <= 3)",
      "always n /= 3",
      "always exists eventually n = 2",
    ),
  ],
  [
    "an index chooses the channel",
    "hh",
    text(
      "chan c: 2 # nat, var i, n: nat = 0",
      "*( c.i!i + 1; i := 1 - i ) || *( c.0?n; c.1?n )",
      "always eventually n = 2",
    ),
  ],
  [
    "two clocks with one deadline are two",
    "hv",
    text(
      "var p, r, q: bool = false",
      "r := true; delay 5; p := true; delay 1; q := true",
      "always (p => within 3 q) and always (r => within 3 q)",
    ),
  ],
  [
    "within counts ticks where it must",
    "hhv",
    text(
      "var b: bool = false",
      "delay 9; *( delay 2; b := not b )",
      "eventually always within 2 b",
      "eventually always within 1 b",
    ),
  ],
  [
    "an atom without a value is false",
    "hh",
    text("var xs: [nat] = []", "xs := [1]", "not (false until hd(xs) = 0) and eventually hd(xs) = 1"),
  ],
  [
    "elements are assigned at once",
    "hh",
    text(
      'var v: 2 * (nat, string) = [(0, "b"), (1, "a")], i: nat = 0',
      "i, v.i.0, v.1 := 1, 7, v.0",
      'eventually v = [(7, "b"), (0, "b")]',
    ),
  ],
])("%s", (_, expected, source) => {
  test("in the model", async () => expect(letters(await verdictsOf(source))).toBe(expected));
  test("in its linear form", async () => expect(letters(await verdictsOf(exported(source, "linear")))).toBe(expected));
});

test.each([
  [
    "constant rates are exact",
    "hhv",
    text(
      "cont h: real = 3.0, var q: real = 2.0",
      "h' = q || *( h >= 6 -> q := -0.5; h <= 2 -> q := 2.0 )",
      "always (2 <= h and h <= 6)",
      "always h < 6",
    ),
  ],
  ["an invariant stops time", "vh", text("cont x: real = 0.0", "x' = 1 || inv x <= 4", "always x <= 4")],
  [
    "a step can wait for a predicate after it",
    "hv",
    text("var b: bool = false", "[ b := true ]; time = 3 ~> skip | delay 9", "always not b"),
  ],
])("%s", async (_, expected, source) => {
  expect(letters(await verdictsOf(source))).toBe(expected);
  expect(letters(await verdictsOf(exported(source, "flat")))).toBe(expected);
});

test.each([
  ["var xs: [nat] = []", "*xs := xs ++ [1]", { bound: "3" }, "'xs' outgrows 3 elements"],
  ["var n: int = 0", "*n := n - 1", { ranges: ["n=-5..5"] }, "'n' outgrows the range -5..5"],
  ["var n: nat, init n <= 5", "skip", { ranges: ["n=0..3"] }, "'n' outgrows the range 0..3"],
  ["var n: nat = 2", "*n := n * n * n * n * n", {}, "outgrows"],
  ["var t: real = 0.0", "*( delay 2; t := time )", { until: "7" }, "horizon of 7"],
  ["var x: real = 1.0", "*x := x / 2", {}, "not a multiple of 1/2"],
  ["var k: nat = 2", "k * time >= 3 -> skip", {}, "between two ticks"],
])("with %s, %s reaches a bound and is inconclusive", async (declarations, body, settings, reason) => {
  const { deadlock, c0 } = await resultsOf(text(declarations, body, "always (terminated or not deadlocked)"), settings);
  expect([deadlock.verdict, c0.verdict]).toEqual(["inconclusive", "inconclusive"]);
  expect(deadlock.reason).toContain(reason);
});

test.each([
  ["n := hd(xs)", "hd of an empty list"],
  ["hd(xs) = 1 -> skip", "hd of an empty list"],
  ["!!xs.n", "an index is outside its list"],
  ["n := n - 1", "a nat cannot be negative"],
  ["n := 1 mod n", "division by zero"],
  ["delay n - 3", "the length of this delay is negative"],
  ["c.(n + 2)!", "the index of this channel is not from 0 to 1"],
])("%s is a run-time error, and no deadlock", async (body, message) => {
  const { deadlock, assertions } = await resultsOf(text("var n: nat = 0, xs: [nat] = [], chan c: 2 # void", body));
  expect([deadlock.verdict, assertions.counterexamples[0].message]).toEqual(["inconclusive", message]);
});

test("time jumps to the first of many expiries", async () => {
  const source = text("var n: nat = 0", "(||, i <- 1..12, delay 1000 * i; n := i)", "always n < 7");
  const { deadlock, c0 } = await resultsOf(source);
  expect([deadlock.verdict, deadlock.states < 50, c0.counterexamples[0].elapsed]).toEqual(["holds", true, 7000]);
});

test("a guard that is too large for one expression is kept up to date", async () => {
  const functions =
    "func total(val xs: [nat]) -> nat = |[ var s: nat = 0 :: xs /= [] *> s, xs := s * 2 mod 7 + s mod 3 + hd(xs), tl(xs); ret s ]|\n";
  const source =
    functions +
    text("var xs: [nat] = []", "total(xs) /= 4 *> xs := xs ++ [1]", "eventually (terminated and len(xs) = 2)");
  expect(letters(await verdictsOf(source))).toBe("hh");
});

test.each([
  ["cont x: real = 1.0", "x' = x", "this equation does not give a derivative a constant rate"],
  ["var x: real = 2.0", "x := sqrt(x)", "'sqrt' gives reals that are no fractions"],
  ["var x: real = 2.0", "time * time >= x -> skip", "this condition does not change with time at a constant rate"],
  ["var d: -> nat = poisson(2.0)", "delay sample d", "a sample of 'poisson' has infinitely many values"],
  ["var d: -> nat = uniform(1, 3)", "true -> |[ var k: nat = sample d :: k = 1 -> skip ]|", "decides another guard"],
  ["var n: int, init n > 0", "skip", "'n' could be any int"],
])("%s :: %s is refused, and can be simulated", (declarations, body, reason) => {
  const { model, diagnostics } = reading(text(declarations, body));
  expect([model, diagnostics[0].message]).toEqual([undefined, expect.stringContaining(reason)]);
  expect(reading(text(declarations, body), { purpose: "run" }).simulator).toBeDefined();
});

test.each([
  ["[ skip ]", "always stable", true],
  ["time > 1 -> skip", "true", true],
  ["[ skip ]; time >= 1 -> skip", "eventually terminated", false],
  ["delay 1", "always stable", false],
  ["not (time <= 1 or time >= 2) -> skip", "true", true],
  ["not time < 1 -> skip", "true", false],
  ["inv time < 2 | delay 1", "true", true],
  ["inv time <= 2 | [ skip ]", "true", false],
  ["delay 3", "always (time <= 1 or time >= 2)", true],
])("whether %s with %s covers ticks only", (body, formula, warns) => {
  expect(reading(text("var n: nat = 0", body, formula)).diagnostics.some(({ code }) => code === "ticks-only")).toBe(
    warns,
  );
});

test.each([
  ["cont x: real = 0.0", "time <= 2 -> x' = 1 | delay 5", "eventually (terminated and x = 2)", "hh"],
  ["cont x: real = 0.0", "time > 2 -> x' = 1 | delay 5", "eventually (terminated and x = 3)", "hh"],
  ["cont x: real = 0.0", "time = 2 -> x' = 1 | delay 5", "always x = 0", "hh"],
  ["cont x: real = 0.0", "x <= 3 -> x' = 1 | delay 5", "always x <= 3", "ii"],
  ["var n: nat = 0", "(time <= 2 or time >= 6) -> delay 3", "always (terminated => time = 7)", "hh"],
  ["var n: nat = 0", "inv time <= 1 or time >= 2 | delay 5", "always time <= 1", "vh"],
])(
  "what runs and holds during a tick is decided inside it: %s :: %s",
  async (declarations, body, formula, verdicts) => {
    expect(letters(await verdictsOf(text(declarations, body, formula)))).toBe(verdicts);
  },
);

test.each([
  [2, "hh"],
  [1, "hv"],
])("clocks need no horizon: Fischer's protocol with a wait of %d", async (wait, verdicts) => {
  const station = `proc P(var id, n: nat, val me: nat) = |[ cont c: real = 0.0 :: c' = 1 ||
    *( [ id = 0 -> c := 0.0 ]; (inv c <= 1 | [ id, c := me, 0.0 ]); [ c >= ${wait} -> skip ]
     ; (id = me -> n := n + 1; [ n, id := n - 1, 0 ] | id /= me -> skip) ) ]|\n`;
  const model = text("var id, n: nat = 0", "P(id, n, 1) || P(id, n, 2)", "always n <= 1");
  expect(letters(await verdictsOf(station + model))).toBe(verdicts);
});

test("a variable that is never changed can be the parameter of a distribution", async () => {
  const formulas = ["exists eventually x = 2", "always x <= 2"];
  const model = text("var x: nat = 0, p: real = 0.5", "x := sample binomial(2, p)", ...formulas);
  expect(letters(await verdictsOf(model))).toBe("hhh");
});

test("--interleave takes private steps in every order", async () => {
  const model = `proc P() = |[ var x: nat = 65535 :: x := x * x; !!x ]|\n${text("var b: bool = false", "P() || b := true", "always not b")}`;
  expect(letters(await verdictsOf(model, { interleave: true }))).toBe("iv");
});

test("a replication over no values adds nothing to its like", async () => {
  const body = "delay 1 || (||, i <- 1..0, deadlock) || (;, i <- 2..1, n := 2); (n := 1 | (|, i <- 1..0, n := 3))";
  expect(letters(await verdictsOf(text("var n: nat = 0", body, "eventually (terminated and n = 1)")))).toBe("hh");
});

test("an invariant is about the states that init chooses", async () => {
  const { c0, c1 } = await resultsOf(
    text("var k: nat, init k >= 1 and k <= 2", "skip", "always k > 0", "always k < 2"),
  );
  expect([c0.verdict, c1.verdict]).toEqual(["holds", "violated"]);
});

test("a run-time error beyond a bound is not ruled out", async () => {
  const model = text("var x: nat = 0, y: int = 0", "x < 5 *> x := x + 1; y := 10 div (5 - x)");
  expect((await verdictsOf(model)).assertions).toBe("violated");
  expect((await verdictsOf(model, { ranges: ["x=0..3"] })).assertions).toBe("inconclusive");
});
