/** A design that is printed as terms reads back with the same values and verdicts. */
import { expect, test } from "vitest";
import { asked } from "../../src/model/property.ts";
import { termsOf } from "../../src/terms/design/index.ts";
import { randomDesign } from "../kernel/random-design.ts";
import { explore } from "../kernel/reference.ts";
import { reading } from "../languages/systemverilog/support.ts";
import { answerTo, questionsOf } from "../support/answers.ts";
import { seeds } from "../support/random.ts";
import { pafsv, recorder, scfl } from "./support.ts";

async function verdictsOf(model, names?) {
  const verdicts = {};
  for (const question of questionsOf(model).filter(({ property }) => names?.includes(property.name) ?? true))
    verdicts[question.property.name] = (await answerTo(asked(question))).verdict;
  return verdicts;
}

test.each(seeds(8))("random design %i keeps the verdicts of all its orders", async (seed) => {
  const { design } = randomDesign(seed);
  const tools = design.standard === "verilog" ? pafsv : scfl;
  const text = termsOf({ ...design, temporal: [] }, tools.notation);
  expect(text).toBeTypeOf("string");
  const [model, found] = [tools.model(text), explore(design)];
  if (!found || found.endless) return;
  for (const [name, verdict] of Object.entries(await verdictsOf(model))) {
    const isViolated = name === "deadlock" ? found.deadlock : found.reached.has(name);
    // Only one delayed assignment of each statement can be on its way.
    if (verdict !== "inconclusive" || !text.includes("still on its way"))
      expect([name, verdict]).toEqual([name, isViolated ? "violated" : "holds"]);
  }
});

const exported = (source, settings = {}) => reading(source, { purpose: "export", ...settings }).writers.terms();

test("a testbench has the same values at the same times", () => {
  const source = `module tb;
    bit clk, late; bit [3:0] a = 1, b = 2; int wide = 2147483600; bit [39:0] long = 40'hff_ffff_fff0;
    bit [3:0] ring [0:3]; bit [1:0] head; bit [3:0] oldest, pulses; bit glitch;
    always #5 clk = !clk;
    always @(posedge clk) begin a <= b; b <= a + b; wide <= wide + 20; long <= long + 7; late <= #2 !late; end
    always @(negedge clk) begin ring[head] <= a; head <= head + 1; glitch <= 1; glitch <= 0; end
    always @(posedge glitch) pulses++;
    always_comb oldest = ring[head];
    initial #93 $finish;
  endmodule`;
  const [original, terms] = [recorder(), recorder()];
  reading(source).simulator({ record: original.record, print() {}, pause: () => true });
  expect(pafsv.run(exported(source), {}, { record: terms.record })).toMatchObject({ ending: "finished" });
  for (const name of ["clk", "late", "a", "b", "wide", "long", "oldest", "pulses"]) {
    const low = original
      .changesOf(`tb.${name}`)
      .map(([time, value]) => [time, Number(BigInt.asUintN(32, BigInt(value)))]);
    expect(low.length).toBeGreaterThan(3);
    expect([name, terms.changesOf(`tb.${name}`)]).toEqual([name, low]);
  }
});

test("an open module keeps its reset, its assumptions and its covers", async () => {
  const source = `module gauge(input clk, rst_n, up, down);
    logic [1:0] level;
    always_ff @(posedge clk or negedge rst_n) if (!rst_n) level <= 0; else level <= level + up - down;
    assume property (@(posedge clk) !(down && level == 0));
    no_jump: assert property (@(posedge clk) disable iff (!rst_n) level == 0 |=> level != 3);
    no_wrap: assert property (@(posedge clk) disable iff (!rst_n) level == 3 |=> level != 0);
    full: cover property (@(posedge clk) level == 3);
    odd: cover property (@(posedge clk) level == 0 && down);
    always_comb in_reset: assert (rst_n || level == 0);
  endmodule`;
  const expected = { no_jump: "holds", no_wrap: "violated", full: "holds", odd: "violated", in_reset: "holds" };
  const [names, settings] = [Object.keys(expected), { reset: "!rst_n" }];
  expect(await verdictsOf(reading(source, { purpose: "check", ...settings }).model, names)).toEqual(expected);
  expect(await verdictsOf(pafsv.model(exported(source, settings)), names)).toEqual(expected);
});

test.each([
  ["module m(input clk, a); live: assert property (@(posedge clk) s_eventually a); endmodule", /property 'live'/],
  ["module m; bit [7:0] store [0:4095]; initial store[1] = 1; endmodule", /m.store, with more than 1024 words/],
])("what terms cannot say is refused by name: %s", (source, message) => {
  expect(exported(source)).toMatchObject([{ code: "not-exportable", message: expect.stringMatching(message) }]);
});
