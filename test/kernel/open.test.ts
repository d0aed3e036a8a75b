/** Modules whose inputs an environment drives. */
import { expect, test } from "vitest";
import { product } from "../../src/kernel/product.ts";
import { read } from "../../src/kernel/reads.ts";
import { always, eventually, implies } from "../../src/logic/build.ts";
import { equals } from "../../src/model/bits/derived.ts";
import { and, eq, ite, literal, not, or, ult } from "../../src/model/bits/terms.ts";
import { atom, defer, fall, plus, results, rise, Sketch, span, verdicts } from "./support.ts";

/** Counts from 0 to 5 while it is enabled, with an asynchronous reset. */
function counter({ initial = 0n, held = undefined, last = 5 } = {}) {
  const sketch = new Sketch();
  const clock = sketch.input("clock", 1, { isClock: true });
  const [awake, enable] = [sketch.input("awake", 1, { held }), sketch.input("enable", 1)];
  const count = sketch.variable("count", 3, initial);
  const goes = sketch.wire("goes", and(read(enable), read(awake)));
  const next = sketch.wire("next", ite(equals(read(count), last), literal(3, 0), plus(read(count), 1)));
  sketch.always("step", [rise(clock), fall(awake)], (code) =>
    code.when(
      read(awake),
      () => code.when(goes, () => defer(code, count, next)),
      () => defer(code, count, literal(3, 0)),
    ),
  );
  sketch.ports.push({ direction: "output", name: "count", value: read(count) });
  const atEdge = (name, condition, kind?) =>
    sketch.always(name, { triggers: [rise(clock)], region: "observed" }, (code) =>
      sketch.check(code, name, sketch.sampled(condition), kind),
    );
  const settled = (terms, body) => sketch.follow("settled", terms, body, "postponed");
  return { sketch, clock, awake: read(awake), enable: read(enable), count: read(count), atEdge, settled };
}

test("a cycle has no loop, and neither inputs nor wires are stored", async () => {
  const { sketch, count, atEdge } = counter();
  atEdge("range", ult(count, literal(3, 6)));
  atEdge("top", equals(count, 5), "cover");
  const { range, top, race, settles } = await results(sketch.design());
  expect([range.verdict, top.verdict, race.verdict, settles.verdict]).toEqual(["holds", "holds", "holds", "holds"]);
  // The start, six counts, and the reset.
  expect(range.states).toBe(8);
  expect([race.states, settles.states]).toEqual([0, 0]);
  expect(top.witness.elapsed).toBe(55);
});

test("a register starts with any value, unless a reset is held", async () => {
  for (const [held, verdict] of [
    [undefined, "violated"],
    [{ value: 0n, cycles: 1 }, "holds"],
  ]) {
    const { sketch, count, atEdge } = counter({ initial: "any", held });
    atEdge("range", ult(count, literal(3, 6)));
    expect((await verdicts(sketch.design())).range).toBe(verdict);
  }
});

test("an asynchronous reset acts at once, also at the start", async () => {
  const { sketch, count, awake, settled } = counter({ initial: "any" });
  settled([awake, count], (code) => sketch.check(code, "cleared", or(awake, equals(count, 0))));
  expect((await verdicts(sketch.design())).cleared).toBe("holds");
});

test("an assumption excuses a failure in its own cycle, and cuts nothing else", async () => {
  const { sketch, count, enable, atEdge, settled } = counter();
  const overruns = and(enable, equals(count, 3));
  settled([overruns], (code) => sketch.check(code, "early", not(overruns)));
  settled([overruns], (code) => code.add({ kind: "assume", condition: not(overruns) }));
  atEdge("three", equals(count, 3), "cover");
  atEdge("four", equals(count, 4), "cover");
  expect(await verdicts(sketch.design())).toMatchObject({
    early: "holds",
    three: "holds",
    four: "violated",
    assumptions: "holds",
  });
});

test("assumptions that leave no run are reported", async () => {
  const { sketch, awake, settled } = counter({ held: { value: 0n, cycles: 1 } });
  settled([awake], (code) => code.add({ kind: "assume", condition: awake }));
  expect((await verdicts(sketch.design())).assumptions).toBe("violated");
});

test("assumptions that end every run after a few cycles are reported", async () => {
  const { sketch, count, enable, awake, settled } = counter();
  const condition = and(and(enable, awake), not(equals(count, 4)));
  settled([condition], (code) => code.add({ kind: "assume", condition }));
  expect((await verdicts(sketch.design())).assumptions).toBe("violated");
});

test("liveness holds under assumed fairness, and X is one cycle", async () => {
  for (const isFair of [false, true]) {
    const { sketch, count, enable, awake } = counter({ held: { value: 0n, cycles: 1, later: 1n } });
    const at = (value) => atom(`count == ${value}`, equals(count, value));
    const steps = (to) =>
      always(
        implies(atom("goes from 1", and(and(enable, awake), equals(count, 1))), { kind: "next", operand: at(to) }),
      );
    sketch.temporal.push({ name: "wraps", span, formula: always(eventually(at(5))) });
    sketch.temporal.push({ name: "steps", span, formula: steps(2) }, { name: "skips", span, formula: steps(3) });
    if (isFair)
      sketch.temporal.push({ name: "fair", span, assumed: true, formula: always(eventually(atom("enable", enable))) });
    const wraps = isFair ? "holds" : "violated";
    expect(await verdicts(sketch.design())).toMatchObject({ wraps, steps: "holds", skips: "violated" });
  }
});

test("wide data that a property does not depend on costs nothing", async () => {
  const { sketch, clock, count, enable, atEdge } = counter();
  const data = sketch.input("data", 64);
  const memory = sketch.variable("memory", 64, "any", { length: 12 });
  sketch.always("write", [rise(clock)], (code) =>
    code.when(and(enable, ult(read(data), read(memory, count))), () =>
      code.add({ kind: "defer", stores: [{ cell: memory, index: count, value: read(data) }] }),
    ),
  );
  atEdge("range", ult(count, literal(3, 6)));
  const { range } = await results(sketch.design(), {}, ["range"]);
  expect([range.verdict, range.states]).toEqual(["holds", 8]);
});

test("blocking assignments between clocked blocks race", async () => {
  const sketch = new Sketch();
  const [clock, input] = [sketch.input("clock", 1, { isClock: true }), sketch.input("in", 1)];
  const [middle, out] = [sketch.variable("middle", 1), sketch.variable("out", 1)];
  sketch.always("first", [rise(clock)], (code) => code.set(middle, read(input)));
  sketch.always("second", [rise(clock)], (code) => code.set(out, read(middle)));
  const { race, settles } = await results(sketch.design());
  expect(race.counterexamples[0].message).toMatch(/^race on middle between first and second: out ends as 1/);
  expect(settles.verdict).toBe("holds");
});

test("a clock gate with a latch has no race", async () => {
  const sketch = new Sketch();
  const [clock, wanted] = [read(sketch.input("clock", 1, { isClock: true })), read(sketch.input("wanted", 1))];
  const [latch, count] = [sketch.variable("latch", 1), sketch.variable("count", 2)];
  sketch.follow("latch", [clock, wanted], (code) => code.when(not(clock), () => code.set(latch, wanted)));
  const gated = { kind: "rise", value: sketch.wire("gated", and(clock, read(latch))) };
  sketch.always("step", [gated], (code) => defer(code, count, plus(read(count), 1)));
  expect((await results(sketch.design(), {}, ["race"])).race.verdict).toBe("holds");
});

test("what lies behind a loop that is not unrolled to its end is not taken to be fine", async () => {
  for (const [isEndless, expected] of [
    [true, { settles: "violated" }],
    [false, { race: "violated" }],
  ]) {
    const sketch = new Sketch();
    const [clock, rounds] = [sketch.input("clock", 1, { isClock: true }), read(sketch.input("rounds", 8))];
    const [count, shared, go] = [sketch.temporary("count", 8), sketch.variable("shared", 2), sketch.event("go", span)];
    sketch.always("loop", [rise(clock)], (code) => {
      code.set(count, literal(8, 0));
      const again = code.place();
      code.set(count, plus(read(count), 1));
      code.jumpIf(isEndless ? literal(1, 1) : ult(read(count), rounds), again);
      code.when(equals(read(count), 200), () => code.add({ kind: "notify", event: go }));
    });
    for (const value of [1, 2])
      sketch.always(`writer ${value}`, [{ kind: "event", event: go }], (code) => code.set(shared, literal(2, value)));
    const [[name, verdict]] = Object.entries(expected);
    expect((await results(sketch.design(), {}, [name]))[name].verdict).toBe(verdict);
  }
});

test("a loop of wires that oscillates is found", async () => {
  const sketch = new Sketch();
  const [enable, ring] = [sketch.input("enable", 1), sketch.variable("ring", 1)];
  const back = sketch.wire("back", and(read(enable), not(read(ring))));
  sketch.follow("close", [back], (code) => code.set(ring, back));
  expect((await verdicts(sketch.design())).settles).toBe("violated");
});

test("either of two clocks may run ahead, and a range narrows an input", async () => {
  const sketch = new Sketch();
  const [left, right] = ["left", "right"].map((name) => {
    const [clock, phase] = [sketch.input(name, 1, { isClock: true }), sketch.variable(`${name} phase`, 1)];
    sketch.always(name, [rise(clock)], (code) => defer(code, phase, not(read(phase))));
    return read(phase);
  });
  const level = read(sketch.input("level", 4, { range: { low: -1n, high: 1n } }));
  const checks = (code) => {
    sketch.check(code, "together", eq(left, right));
    for (const value of [15, 1, 2]) sketch.check(code, `level ${value}`, equals(level, value), "cover");
  };
  sketch.follow("watch", [left, right, level], checks, "postponed");
  sketch.temporal.push({ name: "runs", span, formula: always(eventually(atom("left", left))) });
  expect(await verdicts(sketch.design())).toMatchObject({
    runs: "holds",
    together: "violated",
    "level 15": "holds",
    "level 1": "holds",
    "level 2": "violated",
  });
});

test("outputs are also compared while the clock is high", async () => {
  const [gated, still] = [and, () => literal(1, 0)].map((gate) => {
    const { sketch, clock, enable } = counter();
    sketch.ports.push({ direction: "output", name: "pulse", value: sketch.wire("pulse", gate(read(clock), enable)) });
    return sketch.design();
  });
  expect((await verdicts(product(gated, still))).equivalent).toBe("violated");
});

test("two modules are compared by their outputs", async () => {
  const compare = async (one, other) =>
    (await results(product(counter(one).sketch.design(), counter(other).sketch.design()))).equivalent;
  expect((await compare({ initial: "any" }, { initial: "any" })).verdict).toBe("holds");
  expect((await compare({}, { last: 6 })).counterexamples[0].message).toBe("first and second differ in count");
  const { sketch } = counter();
  sketch.input("extra", 2);
  expect(product(sketch.design(), counter().sketch.design())).toMatchObject([
    { message: "top lacks the input 'extra' of top" },
  ]);
});
