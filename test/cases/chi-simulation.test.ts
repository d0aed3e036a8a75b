/** The answers of ../shared/cases/chi that a simulation shows. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { changesOf, simulate } from "../languages/chi/simulating.ts";
import { ROOT } from "../support/program.ts";

const run = (name, options = {}) =>
  simulate(readFileSync(join(ROOT, `../shared/cases/chi/${name}.chi`), "utf8"), { sampled: true, ...options });
const runs = (name, count, options = {}) => Array.from({ length: count }, (_, seed) => run(name, { seed, ...options }));
const near = (values) => values.map((value) => expect.closeTo(value, 6));
const last = ({ samples }, name) => samples[name].at(-1)[1];

/** Without the glitches within an instant. */
function settled(samples) {
  const lasting = samples.filter(([time], at) => samples[at + 1]?.[0] !== time);
  return lasting.filter(([, value], at) => value !== lasting[at - 1]?.[1]);
}

test("mm1 has the throughput, the flow time and the queue of theory", () => {
  const [rate, phi, queue] = run("extra/mm1", { until: 1_000_000, sampled: false }).measures;
  expect(Math.abs(rate.mean - 1)).toBeLessThan(0.01);
  expect(Math.abs(phi.mean - 4)).toBeLessThan(0.2);
  expect(Math.abs(queue.mean - 3.2)).toBeLessThan(0.2);
});

test("arbiter_simple stores the times 8, 16, 29, 40 and 53", () => {
  for (const { samples } of runs("papers/arbiter_simple", 5, { until: 53 })) {
    expect(samples.t.map(([, value]) => value)).toEqual([0, 8, 16, 29, 40, 53]);
  }
});

test("mux follows its inputs", () => {
  const y = settled(run("papers/mux", { until: 33 }).samples.y);
  expect([y[0], changesOf(y)]).toEqual([
    [0, 1],
    [3, 9, 18, 24, 30, 33],
  ]);
});

test("mux_printed gives every input the period 9", () => {
  const { samples } = run("papers/mux_printed", { until: 21 });
  expect([samples.sel, samples.a, samples.b].map(changesOf)).toEqual([
    [3, 12, 21],
    [6, 15],
    [9, 18],
  ]);
});

test("dff has an edge at least every 7, misses none, and lets Q fall", () => {
  const results = runs("papers/dff", 10, { until: 100 });
  for (const { ending, samples } of results) {
    expect(ending).toBe("horizon");
    const edges = [0, ...changesOf(samples.clk), 100];
    expect(Math.max(...edges.slice(1).map((time, at) => time - edges[at]))).toBeLessThanOrEqual(7 + 1e-9);
    expect(settled(samples.seen)).toEqual(settled(samples.clk));
  }
  expect(results.some(({ samples }) => samples.Q.some(([, value]) => value === 0))).toBe(true);
});

test("dff_printed deadlocks, at the earliest at 0", () => {
  const messages = runs("papers/dff_printed", 20).map(({ message }) => message);
  expect(messages.filter((message) => !message.startsWith("Deadlock"))).toEqual([]);
  expect(messages).toContain("Deadlock at time 0");
});

test("interleave ends with 12 different logs", () => {
  const logs = Array.from({ length: 300 }, (_, seed) => {
    let log: string;
    run("papers/interleave", { seed, step: ({ effects }) => ([log] = effects) });
    return log;
  });
  expect(new Set(logs).size).toBe(12);
});

test("conveyor moves its boxes on time", () => {
  const { printed, samples } = run("papers/conveyor", { until: 109 });
  expect(printed).toBe("box 0 leaves at 40\nbox 1 leaves at 70\nbox 2 leaves at 100\n");
  expect(changesOf(samples.s0)).toEqual(near([18, 28, 46, 58, 76, 88, 106]));
  expect(changesOf(samples.s1)).toEqual(near([38, 48, 68, 78, 98, 108]));
  expect(changesOf(settled(samples.v0))).toEqual(near([46, 48, 76, 78, 106, 108]));
});

test("two_roots ends at 1 on a root", () => {
  const result = run("papers/two_roots");
  expect(result.message).toBe("The model terminates at time 1");
  expect(Math.abs(last(result, "x"))).toBeCloseTo(1, 10);
});

test("tank opens and shuts at the times of the closed forms", () => {
  const primitive = (u) => -2 * u - 10 * Math.log(5 - u);
  const draining = 2 * (Math.sqrt(10) - Math.SQRT2);
  const filling = primitive(Math.sqrt(10)) - primitive(Math.SQRT2);
  const { printed, samples } = run("extra/tank", { until: 11 });
  expect(changesOf(samples.n)).toEqual(near([draining, draining + filling, 2 * draining + filling]));
  expect(printed).toBe("open 3.496128\nshut 6.684509\nopen 10.180637\n");
});

test("ball bounces ever faster, stays above the floor, and is reported just before 3", () => {
  const { printed, ending, message, samples } = run("extra/ball", { until: 10 });
  const impacts = printed.match(/[\d.]+/g).map(Number);
  expect(impacts.slice(0, 7)).toEqual(near([1, 2, 2.5, 2.75, 2.875, 2.9375, 2.96875]));
  expect([ending, message]).toEqual(["fault", expect.stringMatching(/^Zeno behaviour at time 2\.99999/)]);
  expect(Math.min(...samples.h.map(([, height]) => height))).toBeGreaterThan(-1e-9);
});

test("index2 finds the cosine", () => {
  const { printed, ending, samples } = run("extra/index2");
  expect([printed, ending]).toEqual(["y is zero at 1.570796\n", "finished"]);
  expect(samples.y.map(([, value]) => value)).toEqual(near(samples.y.map(([time]) => Math.cos(time))));
});

test.each([
  ["papers/steps", ["The model terminates at time 0"]],
  ["papers/arbiter_async", ["limit"]],
  ["papers/line", ["limit"]],
  ["extra/turntable", ["limit"]],
  ["traps/guard_lookahead", ["The model terminates at time 0"]],
  ["traps/guarded_channel", ["The model terminates at time 3"]],
  ["traps/guard_over_parallel", ["The model terminates at time 0"]],
  ["traps/empty_is_not_skip", ["The model terminates at time 0"]],
  ["traps/star_exit", ["limit"]],
  ["traps/parallel_in_choice", ["The model terminates at time 0"]],
  ["traps/scope_reset", ["limit"]],
  ["traps/time_does_not_choose", ["The model terminates at time 3"]],
  ["traps/equal_delays", ["Deadlock at time 2", "The model terminates at time 2"]],
  ["traps/urgent_send", ["Timelock at time 0"]],
  ["traps/signal_emission", ["The model terminates at time 0"]],
  ["public/chi1/test_hash_comm", ["The model terminates at time 0"]],
  ["public/chi1/test_model1", ["limit"]],
])("%s ends as it should", (name, endings) => {
  const seen = runs(name, 20, { steps: 500 }).map(({ ending, message }) => (ending === "limit" ? ending : message));
  expect([...new Set(seen)].sort()).toEqual(endings);
});

test.each([
  ["traps/guarded_channel", "got", [0]],
  ["traps/scope_reset", "out", [0, 1]],
  ["traps/time_does_not_choose", "late", [0]],
  ["traps/signal_emission", "x", [0, 2]],
])("in %s, %s takes only the values %j", (name, variable, values) => {
  const seen = runs(name, 20, { steps: 100 }).flatMap(({ samples }) => samples[variable].map(([, value]) => value));
  expect([...new Set(seen)].sort()).toEqual(values);
});

test("in urgency, only the assignment in brackets can be late", () => {
  const results = runs("traps/urgency", 30);
  expect(results.flatMap(({ samples }) => changesOf(samples.x)).filter((time) => time > 0)).toEqual([]);
  expect(results.some(({ samples }) => changesOf(samples.y)[0] > 1)).toBe(true);
});

test.each(["industrialsystem", "spec"])("%s sends batches of ten ones, and no time passes", (name) => {
  const batches = [];
  const step = ({ text, effects }) => text.startsWith("se!") && batches.push(effects[0]);
  expect(run(`public/chi1/${name}`, { steps: 6000, step }).message).toMatch(/6,000 steps at time 0$/);
  expect(batches.length).toBeGreaterThan(10);
  expect(new Set(batches)).toEqual(new Set(["Dout.store = [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]"]));
});

test("test_list_take_drop ends with [5, 2, 3]", () => {
  const effects = [];
  const { ending } = run("public/chi1/test_list_take_drop", { step: (step) => effects.push(...step.effects) });
  expect([ending, effects.at(-1)]).toEqual(["finished", "dummy.a = [5, 2, 3]"]);
});
