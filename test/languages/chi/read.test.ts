/** Parsing and checking: what is accepted, and what is said about the rest. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { checkedProgram } from "../../../src/languages/chi/check/index.ts";
import { ROOT } from "../../support/program.ts";
import { Random, seeds } from "../../support/random.ts";
import { checked, exported, programOf, reading } from "./support.ts";

const model = (body, declarations = "var n: nat = 0, b: bool = true, chan c: nat") =>
  `model M() = |[ ${declarations} :: ${body} ]|`;
const said = (text, settings = {}) =>
  checked(text, settings).diagnostics.map(({ code, span }) => `${code}: ${span.file.text.slice(span.start, span.end)}`);
const shape = ({ kind, parts, body }) => (parts || body ? `${kind}(${(parts ?? [body]).map(shape).join(" ")})` : kind);

test.each([
  ["b -> skip; skip | skip", "choice(sequence(guard(skip) skip) skip)"],
  ["*skip; skip", "sequence(loop(skip) skip)"],
  ["skip | skip || skip", "choice(skip parallel(skip skip))"],
  ["(b) -> (skip); [ b -> c!1 ] ; [n] = [1] -> c?n", "sequence(guard(skip) delayable(guard(send)) guard(receive))"],
  ["(;, i <- 1..2, n := i)", "sequence(assign assign)"],
  ["b *> b ~> star *delta", "while(emit(star(loop(deadlock))))"],
])("%s is %s", (body, expected) => {
  expect(shape(programOf(model(body)).body.body)).toBe(expected);
});

test.each([
  ["int", "-2 ^ 2 + 7 div 2 * 2", 2],
  ["nat", "1 + 2 min 2 + 5 max 1", 3],
  ["bool", "not 1 = 2 and false => 1 in []", true],
  ["bool", "1 == 1 && +1 < 2.", true],
  ["{nat}", "{3, 1, 3, 2} - {2}", [1, 3]],
  ["nat", "[(1, [4, 5])].0.1.1", 5],
  ["2 * real", "[1, 2.5]", [1, 2.5]],
])("the %s %s is folded", (type, text, value) => {
  expect(programOf(model("skip", `var x: ${type} = ${text}`)).variables[0].initial.value).toEqual(value);
});

test("words that only sometimes mean something can be names", () => {
  expect(said(model("empty -> star := not star; type!", "var empty, star: bool = true, chan type: void"))).toEqual([]);
});

test.each([
  [model("n := true"), "type: true"],
  [model("n := -1"), "type: -1"],
  [model("n := 1 / 2"), "type: 1 / 2"],
  [model("n, b := 1, true, 2"), "type: n, b := 1, true, 2"],
  [model("n, n := 1, 2"), "type: n"],
  [model("m := 1"), "unknown-name: m"],
  [model("c!"), "type: c!"],
  [model("c?b"), "type: c?b"],
  [model("n -> skip"), "type: n"],
  [model("n' = 1"), "type: n'"],
  [model("ret 1"), "in-function: ret 1"],
  [model("[skip]| skip"), "syntax: ]|"],
  [model("n != 1 -> skip"), "syntax: ="],
  [model("skip;"), "syntax: ]|"],
  [model("star delay 1"), "untimed-only: star delay 1"],
  [model("(||, i <- 0..n, skip)"), "not-constant: n"],
  [model("A", "mode A = (skip; A; skip)"), "recursion: A"],
  [model("A", "mode A = (true -> A | skip)"), "recursion: A"],
  [model("skip", "var x: nat, x: bool"), "duplicate-name: x"],
  [`proc P() = |[ P() ]| ${model("P()")}`, "recursion: P()"],
  [`proc P(chan a?: nat) = |[ a!1 ]| ${model("P(c) || P(c)")}`, "direction: a!1"],
  [`proc P(var x: int) = |[ skip ]| ${model("P(n)")}`, "type: n"],
  [`proc P(val x: int) = |[ skip ]| ${model("P()")}`, "arguments: P()"],
  [`proc Unused(val k: nat) = |[ var v: k * nat, w: nat :: w := "" ]| ${model("skip")}`, 'type: ""'],
  [`func f() -> nat = |[ delay 1 ]| ${model("skip")}`, "in-function: delay 1"],
  [`const A: nat = B, B: nat = A ${model("skip")}`, "recursion: A"],
  [`const A: nat = 1 div 0 ${model("skip")}`, "constant: 1 div 0"],
  [`//@ check a: always n\n${model("skip")}`, "type: n"],
  [`//@ check a: (always b) = b\n${model("skip")}`, "type: always b"],
  [`//@ check a: P.x\nproc P() = |[ var x: bool = true :: skip ]| ${model("P() || P()")}`, "unknown-name: P.x"],
  [`//@ chek a: b\n${model("skip")}`, "syntax: chek"],
  ["proc P() = |[ skip ]|", "no-top: "],
  ["model M(val k: nat) = |[ skip ]|", "bad-parameter: k"],
  ["model M():\n  int i;\n  i = 1\nend", "chi-3: "],
  [model("skip | skip || skip"), "mixed-composition: ||"],
  [model("old(b) -> skip"), "old-in-guard: old(b)"],
  [model("n = 1"), "equation-as-assignment: n = 1"],
  [model("(x := 1 | skip); y := 1; y := x + y", "var x, y: nat"), "read-before-set: x"],
])("%s gets %s", (text, expected) => {
  expect(said(text)).toEqual([expected]);
});

test("one error does not hide the next, and a broken declaration has no echoes", () => {
  expect(said(model("x := 1; n := b; b := n", "var x: thing, n: nat = 0, b: bool = true"))).toEqual([
    "unknown-name: thing",
    "type: b",
    "type: n",
  ]);
});

test("instances are named by label or process, and numbered where that is not enough", () => {
  const text = `proc P() = |[ var x: bool = true :: skip ]| proc Q() = |[ P() ]|
    //@ check a: left.P.x and P.1.x and Q.P.x and y
    model M() = |[ left: Q() || P() || P() || Q() || |[ var y: bool = true :: skip ]| ]|`;
  expect(programOf(text).variables.map(({ name }) => name)).toEqual(["left.P.x", "P.0.x", "P.1.x", "Q.P.x", "y"]);
});

test("--top, --param, --ltl and --props choose the model, its values and its checks", () => {
  const text =
    "const K: nat = 1 model A(val k: nat) = |[ var v: (k + K) * bool :: skip ]| model B() = |[ skip ]| xper B()";
  const file = (each) => [{ path: "more", text: each }];
  const settings = {
    top: "A",
    params: ["k=2", "K=3"],
    formulas: file("v.0"),
    propertyFiles: file("check a: v.1\n//@ check b: v.2"),
  };
  const { variables, checks } = programOf(text, settings);
  expect([variables[0].type.length, checks.map(({ name }) => name).sort()]).toEqual([5, ["a", "b", "ltl_0"]]);
  expect([programOf(text).name, said(text, { params: ["k=1"] })]).toEqual(["B", ["bad-parameter: "]]);
});

test("a file is read alike however it was saved", () => {
  const text = `// größe\n//@ check a: always b\n${model("skip")}\n`;
  const forms = [
    Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`),
    Buffer.from(text, "latin1"),
    Buffer.from(`\ufeff${text}`, "utf16le"),
  ];
  for (const bytes of forms) expect(checkedProgram("m.chi", { readFile: () => bytes }).program.checks).toHaveLength(1);
});

test.each([
  ["brackets", model(`${"(".repeat(50_000)}skip${")".repeat(50_000)}`), "too-deep"],
  ["a sum", model(`n := ${"1 + ".repeat(50_000)}1`), "too-deep"],
  ["a replication", model("(||, i <- 1..1000000000, skip)"), "too-large"],
  ["a vector", model("skip", "var v: 100000 * 100000 * bool"), "too-large"],
  ["a state", model("skip", "var v: [[[[bool]]]] = []"), "too-large"],
])("%s past the limits is refused", (_, text, code) => {
  expect(reading(text).diagnostics.map((each) => each.code)).toEqual([code]);
});

test("damaged programs get a model or a located error, and what is flattened reads again", () => {
  const samples = ["crossing", "buffers", "workshop", "kiln"].map((name) =>
    readFileSync(join(ROOT, "examples", "chi", `${name}.chi`), "utf8").match(
      /\/\/@|\/\/.*|\w+|\s+|\|\[|\]\||[-:|/]?[=>:|]|./g,
    ),
  );
  let accepted = 0;
  for (const seed of seeds(400)) {
    const random = new Random(seed);
    const tokens = [...random.pick(samples)];
    const words = tokens.flatMap((token, at) => (/^\w/.test(token) ? at : []));
    for (let count = random.between(1, 2); count > 0; count--) {
      if (random.chance(0.6)) tokens[random.pick(words)] = tokens[random.pick(words)];
      else tokens.splice(random.between(0, tokens.length), random.between(0, 2), random.pick(random.pick(samples)));
    }
    const text = tokens.join("");
    const { model, diagnostics, writers } = reading(text);
    expect(model !== undefined || diagnostics.some(({ severity }) => severity === "error"), text).toBe(true);
    for (const { span } of diagnostics) expect(span.start <= span.end && span.end <= text.length, text).toBe(true);
    if (writers && ++accepted) expect(checked(exported(text, "flat")).program, text).toBeDefined();
  }
  expect(accepted).toBeGreaterThan(20);
}, 3_600_000);
