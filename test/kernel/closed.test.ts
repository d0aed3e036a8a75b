/** Designs without inputs: what is found in them, how it is told, and what it costs. */
import { expect, test } from "vitest";
import { read } from "../../src/kernel/reads.ts";
import { always, eventually, implies } from "../../src/logic/build.ts";
import { equals } from "../../src/model/bits/derived.ts";
import { and, FALSE, literal, not, TRUE, ult, xor } from "../../src/model/bits/terms.ts";
import { timeText } from "../../src/model/time.ts";
import { atom, defer, plus, results, rise, Sketch, show, span, ticks, verdicts } from "./support.ts";

function clocked(standard?) {
  const sketch = new Sketch(standard);
  const clock = sketch.variable("clock", 1);
  sketch.always("oscillator", { delay: ticks(5) }, (code) => code.set(clock, not(read(clock))));
  return { sketch, clock, onEdge: (name, body) => sketch.always(name, [rise(clock)], body) };
}

const messageOf = (result) => result.counterexamples[0]?.message;

test("thirty clocked blocks and thirty wires between them are explored in one order", async () => {
  const { sketch, onEdge } = clocked();
  const ring = Array.from({ length: 30 }, (_, at) => sketch.variable(`r${at}`, 1, at === 0 ? 1n : 0n));
  for (const [at, cell] of ring.entries()) {
    const before = sketch.wire(`w${at}`, read(ring.at(at - 1)));
    onEdge(`ff${at}`, (code) => defer(code, cell, before));
  }
  onEdge("watch", (code) => sketch.check(code, "apart", not(and(read(ring[0]), read(ring[20])))));
  const found = await results(sketch.design());
  expect(Object.values(found).map(({ verdict }) => verdict)).toEqual(["holds", "holds", "holds", "holds"]);
  expect(Math.max(...Object.values(found).map(({ states }) => states))).toBeLessThan(200);
});

test("a block that has not yet run does not make every glitch of deep logic count", async () => {
  const sketch = new Sketch();
  const [source, out] = [sketch.variable("source", 1), sketch.variable("out", 1)];
  const legs = Array.from({ length: 16 }, (_, at) => sketch.wire(`leg${at}`, not(read(source))));
  const joined = sketch.wire(
    "joined",
    legs.reduce((one, other) => xor(one, other)),
  );
  sketch.always("decoder", [{ kind: "change", value: joined }], (code) => code.set(out, joined));
  expect((await results(sketch.design(), {}, ["deadlock"])).deadlock.states).toBeLessThan(5);
});

test("a race names both processes, what they share and what comes of it", async () => {
  const { sketch, onEdge } = clocked();
  const [middle, out] = [sketch.variable("middle", 4), sketch.variable("out", 4)];
  onEdge("bystander", (code) => defer(code, sketch.variable("other", 1), TRUE));
  onEdge("second", (code) => code.set(out, read(middle)));
  onEdge("first", (code) => code.set(middle, literal(4, 7)));
  const { race } = await results(sketch.design());
  expect(messageOf(race)).toBe(
    "race on middle between second and first: out ends as 0 if second runs first, and as 7 if first does",
  );
  expect(race.counterexamples[0].elapsed).toBe(5);
});

test.each(["verilog", "systemc"])("sharing a variable is no race if every order ends alike (%s)", async (standard) => {
  const { sketch, onEdge } = clocked(standard);
  const total = sketch.variable("total", 3);
  for (const name of ["one", "two", "three"])
    onEdge(name, (code) => {
      const cell = sketch.temporary("random", 2);
      code.add({ kind: "choose", cell });
      code.when(equals(read(cell), 1), () => code.set(total, plus(read(total), name.length)));
      show(code, "tick");
    });
  const { race } = await results(sketch.design());
  expect(race.verdict).toBe("holds");
  expect(race.states).toBeGreaterThan(8);
});

test("a race can show in one element of a large memory", async () => {
  const sketch = new Sketch();
  const [memory, next] = [sketch.variable("memory", 8, 0n, { length: 3096 }), sketch.variable("next", 9, 400n)];
  for (const [name, value] of [
    ["one", 1],
    ["two", 2],
  ])
    sketch.initial(name, (code) => {
      code.add({ kind: "defer", stores: [{ cell: memory, index: read(next), value: literal(8, value) }] });
      code.set(next, plus(read(next), 1));
    });
  expect(messageOf((await results(sketch.design(), {}, ["race"])).race)).toMatch(/memory\[400\] ends as 1 if one/);
});

test("the order of output is a race in Verilog only", async () => {
  for (const [standard, verdict] of [
    ["verilog", "violated"],
    ["systemc", "holds"],
  ]) {
    const sketch = new Sketch(standard);
    for (const name of ["one", "two"]) sketch.initial(name, (code) => show(code, name));
    expect((await verdicts(sketch.design())).race).toBe(verdict);
  }
});

test("a lost event is a deadlock, also before a horizon", async () => {
  const sketch = new Sketch("systemc");
  const event = sketch.event("go", span);
  sketch.initial("worker", (code) => code.wait({ triggers: [{ kind: "event", event }], mustEnd: true }));
  sketch.initial("boss", (code) => code.add({ kind: "notify", event }));
  const main = (code) => {
    code.wait({ delay: ticks(100), region: "first", isHorizon: true });
    code.finish();
  };
  sketch.initial("main", main, "first");
  expect(messageOf((await results(sketch.design())).deadlock)).toBe("deadlock: worker waits for ever at worker");
});

test("a testbench that waits for ever beside a clock does not finish", async () => {
  for (const [comes, verdict] of [
    [true, "holds"],
    [false, "violated"],
  ]) {
    const { sketch, clock } = clocked();
    sketch.initial("main", (code) => {
      code.wait({ triggers: comes ? [rise(clock)] : [], mustEnd: true });
      code.finish();
    });
    expect(await verdicts(sketch.design())).toMatchObject({ deadlock: "holds", finishes: verdict });
  }
});

test("a loop that never waits is found without counting to 2^32, and a long one that ends is not", async () => {
  for (const [ends, verdict] of [
    [false, "violated"],
    [true, "holds"],
  ]) {
    const sketch = new Sketch();
    const count = sketch.variable("count", 32);
    sketch.initial("busy", (code) => {
      code.set(count, plus(read(count), 1));
      code.jumpIf(ends ? ult(read(count), literal(32, 50_000)) : TRUE, code.entry);
    });
    expect((await verdicts(sketch.design())).settles).toBe(verdict);
  }
});

test("a process that may loop for ever does not hide the failure of another", async () => {
  const sketch = new Sketch();
  const [done, idle] = [sketch.variable("done", 1), sketch.variable("idle", 1)];
  sketch.initial("busy", (code) => {
    code.set(idle, not(read(idle)));
    code.jumpUnless(read(done), code.entry);
  });
  sketch.initial("other", (code) => sketch.check(code, "never", FALSE));
  expect(await verdicts(sketch.design())).toMatchObject({ never: "violated", settles: "violated" });
});

test("processes that wake each other for ever do not hide the failure of others", async () => {
  const sketch = new Sketch();
  const [ping, pong, flag] = ["ping", "pong", "flag"].map((name) => sketch.variable(name, 1));
  for (const [from, to] of [
    [ping, pong],
    [pong, ping],
  ])
    sketch.always(to.name, [{ kind: "change", value: read(from) }], (code) => code.set(to, not(read(to))));
  sketch.initial("start", (code) => code.set(ping, TRUE));
  sketch.initial("writer", (code) => code.set(flag, TRUE));
  sketch.initial("reader", (code) => sketch.check(code, "set", read(flag)));
  expect((await results(sketch.design(), {}, ["set"])).set.verdict).toBe("violated");
});

test("two stores to one register make a pulse in Verilog, and none in SystemC", async () => {
  for (const [standard, verdict] of [
    ["verilog", "holds"],
    ["systemc", "violated"],
  ]) {
    const sketch = new Sketch(standard);
    const line = sketch.variable("line", 1);
    sketch.always("listener", [rise(line)], (code) => sketch.check(code, "pulse", TRUE, "cover"));
    sketch.initial("driver", (code) => [TRUE, FALSE].map((level) => defer(code, line, level)));
    expect((await verdicts(sketch.design())).pulse).toBe(verdict);
  }
});

test("time is in the state only if something other than printing reads it", async () => {
  const { sketch, onEdge } = clocked();
  onEdge("log", (code) => show(code, "at", read(sketch.now)));
  expect((await results(sketch.design())).settles.states).toBeLessThan(10);
  onEdge("watch", (code) => sketch.check(code, "early", ult(read(sketch.now), literal(64, 30))));
  expect((await results(sketch.design(), {}, ["early"])).early.counterexamples[0].elapsed).toBe(35);
  expect((await results(sketch.design(), { until: 30 }, ["early"])).early.verdict).toBe("inconclusive");
});

test.each([
  [10n ** 10n + 1n, "10000000001 ns"],
  [7n * 10n ** 18n, "7000000000 s"],
  [2n ** 64n - 1n, `${2 ** 41} ns`],
])("a delay of %i ticks is shown as %s", async (delay, shown) => {
  const sketch = new Sketch();
  sketch.initial("sleeper", (code) => {
    code.wait({ delay: literal(64, delay) });
    sketch.check(code, "never", FALSE);
  });
  const [{ elapsed, run }] = (await results(sketch.design(), {}, ["never"])).never.counterexamples;
  expect(timeText(elapsed, run.question.model.time)).toBe(shown);
});

test("a formula takes one step for each time step, however many states lie within it", async () => {
  const { sketch, clock, onEdge } = clocked();
  const shared = sketch.variable("shared", 1);
  for (const name of ["one", "two"]) onEdge(name, (code) => code.set(shared, not(read(shared))));
  const [high, low] = [atom("high", read(clock)), atom("low", not(read(clock)))];
  const next = (operand) => ({ kind: "next", operand });
  const formulas = {
    alternates: always(implies(low, next(high))),
    stays: always(implies(low, next(low))),
    hidden: eventually(atom("shared", read(shared))),
  };
  for (const [name, formula] of Object.entries(formulas)) sketch.temporal.push({ name, formula, span });
  expect(await verdicts(sketch.design())).toMatchObject({ alternates: "holds", stays: "violated", hidden: "violated" });
});

test("on request, processes take turns between statements", async () => {
  const sketch = new Sketch();
  const total = sketch.variable("total", 2);
  for (const name of ["one", "two"])
    sketch.initial(name, (code) => {
      const own = sketch.temporary("own", 2);
      code.set(own, read(total));
      code.origin = { text: "total = own + 1", span };
      code.set(total, plus(read(own), 1));
    });
  sketch.initial("end", (code) => sketch.check(code, "both", equals(read(total), 2)), "postponed");
  expect(await verdicts(sketch.design())).toMatchObject({ both: "holds", race: "holds" });
  expect(await verdicts(sketch.design(), { interleave: true })).toMatchObject({ both: "violated", race: "violated" });
});

test("wide random values are sampled in a few sequences, which can find a violation", async () => {
  const sketch = new Sketch();
  const [drawn, total] = [sketch.variable("drawn", 32), sketch.variable("total", 32)];
  sketch.initial("main", (code) => {
    for (let round = 0; round < 12; round++) {
      code.add({ kind: "choose", cell: drawn });
      code.set(total, xor(plus(read(total), round), read(drawn)));
    }
    sketch.check(code, "rare", not(equals(read(total), 12345)));
    sketch.check(code, "positive", ult(read(drawn), literal(32, 2 ** 31)));
  });
  const { rare, positive } = await results(sketch.design(), {}, ["rare", "positive"]);
  expect([rare.verdict, positive.verdict]).toEqual(["inconclusive", "violated"]);
  expect(rare.states).toBeLessThan(200);
});

test("what a search cannot do, or does not get to, never holds", async () => {
  const verdictAfter = async (first) => {
    const sketch = new Sketch();
    const cell = sketch.variable("value", 32);
    sketch.initial("main", (code) => first(code, cell, sketch));
    sketch.initial("watch", (code) => sketch.check(code, "rare", not(equals(read(cell), 12345))));
    return (await verdicts(sketch.design())).rare;
  };
  const firsts = [
    (code, cell) => code.add({ kind: "choose", cell }),
    (code, cell) => code.add({ kind: "native", cell, values: [], compute: () => 1n, what: "a square root" }),
    (code) => code.limit("the heap is full"),
    (code, _, sketch) => sketch.check(code, "index", FALSE, "assert", { fatal: true }),
  ];
  for (const first of firsts) expect(await verdictAfter(first)).toBe("inconclusive");
});
