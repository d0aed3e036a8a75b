import { expect, test } from "vitest";
import { read } from "../../src/kernel/reads.ts";
import { ticksOf } from "../../src/kernel/time.ts";
import { FALSE, literal, not } from "../../src/model/bits/terms.ts";
import { defer, plus, Sketch, show, simulate, ticks } from "./support.ts";

test("the regions of a time step come in order", () => {
  const sketch = new Sketch();
  const value = sketch.variable("value", 4);
  for (const region of ["postponed", "observed", "inactive", "active", "first"])
    sketch.initial(region, (code) => show(code, region, read(value), sketch.sampled(read(value))), region);
  sketch.initial("writer", (code) => defer(code, value, literal(4, 9)));
  expect(simulate(sketch.design()).output).toBe("first 0 0;active 0 0;inactive 0 0;observed 9 0;postponed 9 0;");
});

test("an inertial delay swallows a short pulse, and a transport delay carries it", () => {
  const sketch = new Sketch();
  const [source, slow, late] = ["source", "slow", "late"].map((name) => sketch.variable(name, 1));
  sketch.follow("gate", [read(source)], (code) =>
    sketch.inertial(code, [{ cell: slow, value: read(source) }], ticks(3)),
  );
  sketch.follow("line", [read(source)], (code) => defer(code, late, read(source), { delay: ticks(3) }));
  for (const cell of [slow, late])
    sketch.always("log", [{ kind: "change", value: read(cell) }], (code) => show(code, cell.name, read(sketch.now)));
  sketch.initial("driver", (code) => {
    for (const pause of [10, 1, 10]) {
      code.wait({ delay: ticks(pause) });
      code.set(source, not(read(source)));
    }
  });
  expect(simulate(sketch.design()).output).toBe("late 13;late 14;slow 24;late 24;");
});

test("by default, continuous assignments settle before anything else runs", () => {
  const sketch = new Sketch();
  const source = sketch.variable("source", 2);
  const far = sketch.wire("far", plus(sketch.wire("near", read(source)), 1));
  sketch.always("log", [{ kind: "change", value: read(source) }], (code) => show(code, "far", far));
  sketch.initial("driver", (code) => code.set(source, literal(2, 2)), "inactive");
  expect(simulate(sketch.design()).output).toBe("far 3;");
});

test("a seed picks an order, and the same one each time", () => {
  const sketch = new Sketch();
  for (const name of ["a", "b", "c"]) sketch.initial(name, (code) => show(code, name));
  const outputs = (seeds) => seeds.map((seed) => simulate(sketch.design(), { seed }).output);
  expect(outputs([undefined])).toEqual(["a;b;c;"]);
  expect(new Set(outputs([...Array(60).keys()])).size).toBe(6);
  expect(new Set(outputs([7, 7, 7])).size).toBe(1);
});

test("waves are sampled when they have settled, with x and z", () => {
  const sketch = new Sketch();
  const [value, unknown] = [sketch.temporary("value", 2), sketch.temporary("unknown", 2)];
  sketch.waves.push({ name: "bus", value: read(value), unknown: read(unknown) });
  sketch.initial("driver", (code) => {
    code.set(value, literal(2, 1));
    code.set(value, literal(2, 2));
    code.wait({ delay: ticks(4) });
    code.set(unknown, literal(2, 3));
  });
  const samples = [];
  simulate(sketch.design(), { record: () => ({ sample: (...sample) => samples.push(sample), end() {} }) });
  expect(samples).toEqual([
    [0, 0, 2],
    [4, 0, "xz"],
  ]);
});

test.each([
  ["finished", "The run ends at 2 us", (code) => code.finish()],
  ["finished", "Nothing is left to do at 2 us", () => {}],
  ["deadlock", "Deadlock at 2 us", (code) => code.wait({ triggers: [], mustEnd: true })],
  ["horizon", "The run stops at 5 us", (code) => code.jump(code.entry)],
  ["fault", /after 1 failed assertion$/, (code, sketch) => sketch.check(code, "sound", FALSE)],
  ["fault", "sound fails at 2 us", (code, sketch) => sketch.check(code, "sound", FALSE, "assert", { fatal: true })],
  ["fault", /^Time stands still at 2 us: main/, (code) => code.jump(code.place())],
])("a run can end as %s: %s", (ending, message, rest) => {
  const sketch = new Sketch();
  sketch.initial("main", (code) => {
    code.wait({ delay: ticks(2000) });
    rest(code, sketch);
  });
  const outcome = simulate(sketch.design(), {}, { until: 5000 });
  expect(outcome.ending).toBe(ending);
  expect(outcome.message).toMatch(message);
});

test("each run of a process and each round of a loop is a step", () => {
  const sketch = new Sketch();
  const count = sketch.variable("count", 8);
  sketch.always("tick", { delay: ticks(1) }, (code) => {
    code.set(count, plus(read(count), 1));
    show(code, "", read(count));
  });
  expect(simulate(sketch.design(), { steps: 6 })).toMatchObject({ ending: "limit", output: " 1; 2; 3;" });
});

test("a killed branch of a fork does no more", () => {
  const sketch = new Sketch();
  const after = (delay) => (child) => {
    child.wait({ delay: ticks(delay) });
    show(child, "branch", ticks(delay));
  };
  sketch.initial("main", (code) => {
    const [, slow] = sketch.fork(code, [after(1), after(2), after(3)], "any");
    code.divert(slow.child.exit);
    show(code, "main");
  });
  expect(simulate(sketch.design()).output).toBe("branch 1;main;branch 3;");
});

test("times are read with or without a unit", () => {
  expect(["25ns", "1.5 us", "7", "soon", "-1"].map((text) => ticksOf(text, -10, -9))).toEqual([
    250,
    15000,
    70,
    undefined,
    undefined,
  ]);
});
