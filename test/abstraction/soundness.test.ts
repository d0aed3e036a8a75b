/** Small models on which a careless abstraction proves what is false, or reports what cannot happen. */
import { expect, test } from "vitest";
import { abstracted } from "../../src/abstraction/abstract.ts";
import { nodesIn } from "../../src/abstraction/terms.ts";
import { Clock } from "../../src/check/clock.ts";
import { keyOf } from "../../src/model/state.ts";
import { expressionsOf, transitionsOf } from "../../src/model/walk.ts";
import { Simulation } from "../../src/simulate/simulation.ts";
import { abstractAnswer, subjectOf } from "../support/abstractions.ts";
import { modelOf, questionsOf } from "../support/answers.ts";

/** About the last property. */
function ask(text, domains, refine = 0, fairness = "none", join = false) {
  const model = modelOf(text);
  return abstractAnswer(questionsOf(model, { fairness }).at(-1), { ...subjectOf(model, domains, refine), join });
}

/** Each goes wrong just where TEST is false. */
const ON_FALSE = {
  else: "init { if :: TEST :: else -> assert(0) fi }",
  unless: "init { { skip; assert(0) } unless { TEST } }",
  timeout: "init { if :: TEST :: timeout -> assert(0) fi }",
  deadlock: "init { TEST }",
  "loss of control": "bit in_; active proctype p() { atomic { in_ = 1; end: TEST; in_ = 0 } } init { assert(!in_) }",
  d_step: "bit ok; init { d_step { skip; if :: TEST -> ok = 1 :: true fi }; assert(ok) }",
  priority: "bit ok; active proctype p() priority 2 { end: TEST; ok = 1 } init { assert(ok) }",
  provided: "active proctype p() provided (TEST) { skip }",
  "weak fairness": "bit ok, b; active proctype p() { TEST; ok = 1 } init { do :: b = !b od } ltl f { <> ok }",
  "a formula": "init { do :: x = x od } ltl f { [] (TEST) }",
  "a claim's else": "init { skip } never { do :: TEST :: else -> break od }",
};

test.for(Object.entries(ON_FALSE))("%s acts on a test that the classes leave open", async ([, body]) => {
  for (const [condition, join] of [
    ["x > 10", false],
    ["x > y", false],
    ["x > 10", true],
  ]) {
    const verdictFor = async (x, refine) => {
      const text = `int x = ${x}, y = 10;\n${body.replace("TEST", condition)}`;
      return (await ask(text, "x=sign, y=sign", refine, "weak", join)).verdict;
    };
    expect([await verdictFor(5, 0), await verdictFor(20, 0), await verdictFor(20, 20)]).toEqual([
      "violated",
      "inconclusive",
      "holds",
    ]);
  }
});

test("a new guess for one type of process leaves another type all of its own", async () => {
  const text = `proctype p(int a, b, c) { end: a > b && a > c; assert(0) }
    proctype q(int d, e) { end: d > e }
    init { atomic { run p(2, 1, 1); run q(1, 2) } }`;
  expect((await ask(text, "p:a=sign, p:b=sign, p:c=sign, q:d=sign, q:e=sign")).verdict).toBe("violated");
});

test("a guess about local data is made again when another process changes the other side", async () => {
  const text = "int x; active proctype p() { int own = 9; end: x > own; assert(0) } init { x = 20 }";
  expect((await ask(text, "x=sign, p:own=sign")).verdict).toBe("violated");
});

test("opposite comparisons cannot both be false, even in two processes", async () => {
  const text = "int x, y; active proctype p() { do :: x < y -> x++ od } init { do :: y <= x -> y++ od }";
  expect(await ask(text, "x=any, y=any")).toMatchObject({ verdict: "holds" });
});

test("a field in the cell of a pattern may match it, and may not", async () => {
  const text = (sent) => `chan c = [1] of { int }; int x = 6; init { c!${sent}; c?eval(x) }`;
  expect(await ask(text("x + 2"), "x=parity")).toMatchObject({
    verdict: "violated",
    abstraction: { inherited: ["c.1"] },
  });
  expect((await ask(text("x"), "x=parity")).verdict).toBe("inconclusive");
});

/** The verdicts on a wrong assertion, and on a right one without and with refinement. */
async function verdictsOn(text, wrong, right, domains) {
  const asked = [ask(text(wrong), domains, 20), ask(text(right), domains), ask(text(right), domains, 20)];
  return (await Promise.all(asked)).map(({ verdict }) => verdict);
}

test("?? may pass over a message in the cell of its pattern, and take a later one", async () => {
  const text = (n) => `chan c = [2] of { int, byte }; int x = 6; byte n;
    init { c!x + 2,1; c!x,2; c??eval(x),n; assert(n == ${n}) }`;
  expect(await verdictsOn(text, 1, 2, "x=parity")).toEqual(["violated", "inconclusive", "holds"]);
});

test("a rendezvous may suit one receiver and not another in the same cell", async () => {
  const text = (n) => `chan c = [0] of { int };
    active [2] proctype r() { int own = 2 + 2 * _pid; end: c?eval(own); assert(_pid == ${n}) }
    init { int sent = 4; c!sent }`;
  expect(await verdictsOn(text, 0, 1, "r:own=parity, init:sent=parity")).toEqual(["violated", "inconclusive", "holds"]);
});

test("a rendezvous of a variable with itself always matches", async () => {
  const text =
    "chan c = [0] of { int }; int x; active proctype r() { do :: c?eval(x); x++; c!x od } init { do :: c!x; c?_ od }";
  expect((await ask(text, "x=parity")).verdict).toBe("holds");
});

test("a sorted send may go either way within a cell, and keeps the order between ranges", async () => {
  const within = (n) => `chan c = [2] of { int, byte }; int x = 6; byte n;
    init { c!!x + 2,1; c!!x,2; c?_,n; assert(n == ${n}) }`;
  expect(await verdictsOn(within, 1, 2, "x=sign")).toEqual(["violated", "inconclusive", "holds"]);
  const between = "chan c = [2] of { int }; int x = 6; init { c!!x; c!!-7; c?x; assert(x < 0) }";
  expect((await ask(between, "x=sign")).verdict).toBe("holds");
});

test("a sorted send with an abstract payload keeps the order of different concrete keys", async () => {
  const text = "chan c = [3] of { byte, int }; int x = 6; init { c!!2,x; c!!1,x; c!!3,x; c?1,_; c?2,_; c?3,_ }";
  expect((await ask(text, "x=any")).verdict).toBe("holds");
});

test("joining keeps one state where branching has one for each class", async () => {
  const text = "int x = 1, y; init { y = x * x + 1; assert(y >= 0 || y < 0); x = y / 3 }";
  const [apart, joined] = [await ask(text, "x=sign, y=sign"), await ask(text, "x=sign, y=sign", 0, "none", true)];
  expect([apart.verdict, joined.verdict]).toEqual(["holds", "holds"]);
  const sizes = [false, true].map((join) => {
    const { model } = abstracted({ ...subjectOf(modelOf(text), "x=sign, y=sign"), join }, []);
    const [{ locations, start }] = model.processTypes;
    return locations[start].transitions.length;
  });
  expect(sizes).toEqual([3, 1]);
});

test("a cycle that does not close blames the counter, and not a variable that only goes round", async () => {
  const text = `int n = 1, phase = 1;
    init { do :: n < 100000 -> phase = 3 - phase; n++ :: else -> break od } ltl f { <> (n >= 100000) }`;
  const { rounds, suggested } = (await ask(text, "phase=sign, n=ranges(1..99999)")).abstraction;
  expect(rounds[0].spurious).toMatch(/^its cycle does not close; n is \d+, taken as 1..99999$/);
  expect(suggested[0]).toBe("phase=sign");
});

test("a table over another table stays small", async () => {
  const text = "byte x, a, b, c; init { b = x; a = ((a >= b -> (b != c -> a : 1) : x) & 3); c++; assert(a < 4) }";
  const domains = "x=points(1,2), a=concrete";
  const { model } = abstracted(subjectOf(modelOf(text), domains), []);
  const sizes = model.processTypes.flatMap(transitionsOf).flatMap(expressionsOf).map(nodesIn);
  expect(Math.max(...sizes)).toBeLessThan(5000);
  expect((await ask(text, domains)).verdict).toBe("holds");
});

test("replay stops when it is told to", async () => {
  const model = modelOf("int n; init { do :: n < 3000 -> n++ od }");
  const clock = new Clock();
  // The search has all the time that it needs, and the replay has none.
  const run = (task, onPause) => (onPause ? clock : new Clock(0)).run(task, onPause);
  const found = await abstractAnswer(questionsOf(model)[0], subjectOf(model, "n=sign"), { clock: { run } });
  expect(found).toMatchObject({ verdict: "inconclusive", reason: "time limit", counterexamples: [] });
  expect(found.states).toBeGreaterThan(0);
});

test("an atomic loop that only the abstract model can leave is not proved to end", async () => {
  const text = "byte x; init { atomic { skip; do :: x != 1 -> x = x + 2 :: else -> break od } }";
  expect((await ask(text, "x=any")).verdict).not.toBe("holds");
  expect((await ask(text, "x=any", 20)).verdict).toBe("violated");
});

test("sums wrap, and a divisor or an index may be bad anywhere in its class", async () => {
  for (const [start, body] of [
    ["2147483647", "x++; assert(x > 0)"],
    ["7", 'printf("%d", 1 / (x - 7))'],
    ["7", "a[x] = 1"],
  ]) {
    expect((await ask(`int x = ${start}; byte a[7]; init { ${body} }`, "x=sign")).verdict).toBe("violated");
  }
});

test("a run that has only not yet satisfied a formula does not violate it", async () => {
  const text = "int x = 5; bit a, b; init { a = (x > 10); x = 6; b = 1 } ltl f { !a U b }";
  expect((await ask(text, "x=sign")).verdict).toBe("inconclusive");
});

test("replay goes round a loop until the data is where the abstract run has it", async () => {
  const { counterexamples } = await ask("int n; init { do :: n < 3000 -> n++ od }", "n=sign");
  expect(counterexamples.map(({ kind, run }) => [kind, run.script.picks.length])).toEqual([["invalid-end", 6000]]);
});

test("the number of states does not depend on the size of the data", async () => {
  const text = (size) => `int n; init { do :: n < ${size} -> n++ :: n > 0 -> n--; assert(n < ${size}) od }`;
  const [small, large] = [await ask(text(9), "n=auto"), await ask(text(1e9), "n=auto")];
  expect(large).toMatchObject({ verdict: "holds", states: small.states });
});

test.for([
  ["int x; active proctype p() { here: x > 9 } init { bit b = p@here; skip }", "cannot-abstract", /where a process is/],
  ["int x, y; init { y = x + 1 }", "too-many-values", /more than 256/],
])("%s is refused", async ([text, code, message]) => {
  expect(await ask(text, "x=parity")).toMatchObject({
    verdict: "refused",
    code,
    message: expect.stringMatching(message),
  });
});

test("an abstract simulation comes back to a state after two increments, and a concrete one does not", () => {
  const model = modelOf("int i = 1; init { do :: i++ od }");
  const returns = (each) => {
    const simulation = new Simulation(each, { seed: 1 });
    const keys = [0, 1, 2].map(() => keyOf(each, simulation.take().before));
    return [keys[1] === keys[0], keys[2] === keys[0]];
  };
  expect([returns(abstracted(subjectOf(model, "i=parity"), []).model), returns(model)]).toEqual([
    [false, true],
    [false, false],
  ]);
});

test("an overflow, which classes would hide, is not checked under an abstraction", async () => {
  const model = { ...modelOf("byte x; init { do :: x++ od }"), checks: ["overflow"] };
  expect(await abstractAnswer(questionsOf(model)[0], subjectOf(model, "x=parity"))).toMatchObject({
    verdict: "refused",
  });
});
