/** `weft compare` on Chi, and the state space as a file. */
import { expect, test } from "vitest";
import { builtProgram, folderWith } from "../../support/program.ts";
import { reading, resultsOf } from "./support.ts";

const weft = builtProgram();
const pair = (parameters, left, right) =>
  `//@ compare it: L, R\nproc L(${parameters}) = |[ ${left} ]|\nproc R(${parameters}) = |[ ${right} ]|`;

test.each([
  ["var x: bool", "x := true; skip; x := false", "x := true; x := false", "hhhh"],
  ["var x: bool", "x := true; x -> skip", "x := true", "hhhv"],
  ["var x: bool", "skip; x := true", "x := true", "hhvv"],
  ["chan c: bool", "c!true", "c!false", "hvvv"],
  ["var x: bool", "x := true; ( x := false | skip; deadlock )", "x := true; x := false | x := true; deadlock", "vvvv"],
  ["var x: bool", "skip; *skip", "skip; deadlock", "vvvv"],
  ["var x, y: bool", "var s: bool = x :: y := s", "y := x", "hhhv"],
  ["var n: nat", "n := n mod 2", "n < 2 -> skip | n >= 2 -> n := n - 2", "hhhh"],
  ["var n: nat", "n := n + 1", "n := 1 + n", "iiii"],
])("with (%s), %s and %s are %s", async (parameters, left, right, expected) => {
  const results = await resultsOf(pair(parameters, left, right), {
    ranges: parameters.includes("nat") ? ["n=0..3"] : [],
  });
  expect(
    Object.values(results)
      .map(({ verdict }) => verdict[0])
      .join(""),
  ).toBe(expected);
});

test("a difference comes with its reason and its steps", async () => {
  const { "it.sensitive": result } = await resultsOf(pair("chan c: bool, var x: bool", "c?x; c!x", "c?x; c!true"));
  expect(result.counterexamples[0].message).toBe("from x = false: L can do <c?false> <c!false>, and R cannot");
  expect(result.details.map((line) => line.trim())).toEqual(["1  line 2  c?x  (c?false)", "2  line 2  c!x  (c!false)"]);
});

test.each([
  [pair("var n: nat", "skip", "skip"), "no-range"],
  [pair("", "delay 1", "skip"), "untimed-only"],
  ["//@ compare it: L, R\nproc L(var x: bool) = |[ skip ]| proc R() = |[ skip ]|", "unequal-parameters"],
])("%s is refused as %s", (text, code) => {
  expect(reading(text).diagnostics.map((each) => each.code)).toEqual([code]);
});

test("the command takes a file, two processes, or two models", () => {
  const cwd = folderWith({
    "p.chi": pair("var x: bool", "skip; x := true", "x := true"),
    "a.chi": "model A() = |[ var x, own: bool = false :: own := true; x := true ]|",
    "b.chi": "model B() = |[ var x: bool = false :: skip; x := true ]|",
    "c.chi": "model C() = |[ var x: bool = true :: skip ]|",
  });
  const verdicts = (...args) =>
    weft.json(cwd, "compare", ...args).properties.map(({ name, verdict }) => `${name} ${verdict}`);
  expect(verdicts("p.chi", "--relation", "rooted")).toEqual(["it.rooted violated"]);
  expect(verdicts("p.chi:L", "p.chi:R", "--relation", "sensitive")).toEqual(["sensitive holds"]);
  expect(verdicts("a.chi", "b.chi")).toEqual([
    "stuttering holds",
    "sensitive holds",
    "rooted holds",
    "congruence holds",
  ]);
  expect(verdicts("a.chi", "b.chi", "--relation", "traces")).toEqual(["traces holds"]);
  expect(weft.run(cwd, "compare", "a.chi", "c.chi").stdout).toContain("A can start from x = false and C cannot");
  expect([weft.run(cwd, "compare", "a.chi").status, weft.run(cwd, "compare", "a.pml").status]).toEqual([2, 2]);
});

test("timed models are alike only if their ticks are", () => {
  const model = (delays) => `model M() = |[ var x: bool = false :: ${delays}; x := true ]|`;
  const cwd = folderWith({
    "a.chi": model("delay 2"),
    "b.chi": model("delay 1; delay 1"),
    "c.chi": model("delay 0.5; delay 0.5"),
  });
  const statusWith = (other) => weft.run(cwd, "compare", "a.chi", other, "--relation", "traces").status;
  expect(["b.chi", "c.chi"].map(statusWith)).toEqual([0, 1]);
});

test("the state space has each tick and handshake, and is written only if it is whole", () => {
  const cwd = folderWith({
    "m.chi": "model M() = |[ chan c: void :: delay 2; c! || c? ]|",
    "long.chi": "model M() = |[ var xs: [bool] = [] :: *xs := xs ++ [true] ]|",
  });
  const edges = ['(0, "tick", 1)', '(1, "tick", 2)', "(2, i, 3)", '(3, "c", 4)', '(4, "terminate", 5)'];
  expect(weft.run(cwd, "export", "m.chi", "--to", "aut").stdout).toBe(["des (0, 5, 6)", ...edges, ""].join("\n"));
  expect(weft.run(cwd, "export", "long.chi", "--to", "aut")).toMatchObject({ status: 2, stdout: "" });
});
