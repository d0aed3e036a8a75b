/** How a simulation of SystemC runs and ends. */
import { expect, test } from "vitest";
import { design, simulate } from "./checking.ts";

test("rand() gives the numbers of glibc", () => {
  const { output } = simulate(
    design('void run() { cout << rand() << " " << rand(); srand(42); cout << " " << rand(); }'),
  );
  expect(output).toBe("1804289383 846930886 71876166");
});

test("methods run before threads, and a seed gives other orders", () => {
  const text = design(
    'void a() { cout << "a"; } void b() { cout << "b"; } void c() { cout << "c"; }',
    "SC_THREAD(a); SC_THREAD(b); SC_METHOD(c);",
  );
  expect(simulate(text).output).toBe("cab");
  const orders = Array.from({ length: 12 }, (_, seed) => simulate(text, { seed }).output);
  expect(new Set(orders).size).toBeGreaterThan(3);
  expect(simulate(text, { seed: 5 }).output).toBe(orders[5]);
});

test("a run stops at a time, or after some steps", () => {
  const text = design('void run() { while (true) { cout << "."; wait(2, SC_NS); } }');
  expect(simulate(text, {}, { until: "5" })).toMatchObject({
    ending: "horizon",
    output: "...",
    message: "The run is stopped at 5 ns",
  });
  expect(simulate(text, { steps: 4 })).toMatchObject({ ending: "limit", output: "...." });
});

test("it goes on after what a compiled program survives, and says so once", () => {
  const { ending, output, remarks } = simulate(
    design("int n; void run() { for (int i = 0; i < 2; i++) cout << n + 2147483647 + i; }"),
  );
  expect([ending, output]).toEqual(["finished", "2147483647-2147483648"]);
  expect(remarks.join("\n")).toMatch(/'m.n' is read before/);
});

test.for([
  ["int a[2]; int i = 2; a[i] = 1;", "fault", /outside 'a'/],
  ['SC_REPORT_ERROR("bus", "late");', "fault", /bus: late/],
  ["run();", "fault", /nested more than/],
  ["while (true) wait(SC_ZERO_TIME);", "fault", /time does not advance: m.run/],
  ["while (true) {}", "fault", /m.run has neither waited nor ended/],
  ["sc_event e; wait(e);", "deadlock", /Deadlock at 0 s/],
  ["exit(3);", "fault", /status other than 0/],
])("%s", ([body, ending, message]) => {
  expect(simulate(design(`void run() { ${body} }`))).toMatchObject({ ending, message: expect.stringMatching(message) });
});

test("signals are recorded at the end of each time step", () => {
  const samples = [];
  const record = ({ tracks }) => ({
    sample: (time, track, value) => samples.push([time, tracks[track].name, value]),
    end() {},
  });
  simulate(design('sc_signal<sc_lv<2>> s; void run() { wait(1, SC_NS); s = "1z"; wait(1, SC_NS); s = "10"; }'), {
    record,
  });
  expect(samples).toEqual([
    [0, "m.s", "xx"],
    [1000, "m.s", "1z"],
    [2000, "m.s", 2n],
  ]);
});
