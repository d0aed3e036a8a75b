/** Open modules whose inputs are too wide to search. */
import { expect, test } from "vitest";
import { report, verdicts } from "../languages/systemverilog/support.ts";

const queue = (read) => `module q(input clk, put, take, input [31:0] in);
  logic [31:0] slots [4], model [4];
  logic [2:0] w = 0, r = 0, n = 0;
  wire puts = put && w != (r ^ 3'd4), takes = take && w != r;
  always @(posedge clk) begin
    if (puts) slots[w[1:0]] <= in;
    w <= w + puts;
    r <= r + takes;
    if (takes) for (int i = 0; i < 3; i++) model[i] <= model[i + 1];
    if (puts) model[n - takes] <= in;
    n <= n + puts - takes;
    order: assert (w == r || ${read} == model[0]);
  end
endmodule`;

test("the order of a queue is proved without helper invariants, and a slip in it is found", async () => {
  expect(await verdicts(queue("slots[r[1:0]]"), { only: ["order"] })).toEqual({ order: "holds" });
  expect(await verdicts(queue("slots[r[0]]"), { only: ["order"] })).toEqual({ order: "violated" });
});

const LOCK = `module lock(input clk, input [63:0] key);
  logic [31:0] turns = 0, twice = 0;
  always @(posedge clk) begin
    if (key == 64'hfeed_0000_0000_beef + turns) turns <= turns + 1;
    twice <= turns;
    opens: cover (turns == 5);
    jumps: cover (turns - twice == 2);
    late: assert (turns != 1000000);
  end
endmodule`;

test("a cover gets a witness or is shown to have none", async () => {
  expect(await verdicts(LOCK, { only: ["opens", "jumps"] })).toEqual({ opens: "holds", jumps: "violated" });
});

test("a bounded result and a time-out are inconclusive", async () => {
  const [bounded] = (await report(LOCK, { only: ["late"], depth: 6 })).properties;
  expect([bounded.verdict, bounded.reason]).toEqual(["inconclusive", "depth limit; no violation within 6 cycles"]);
  const [late] = (await report(LOCK, { only: ["late"], time: 1 })).properties;
  expect([late.verdict, late.reason]).toEqual(["inconclusive", expect.stringMatching(/^time limit/)]);
});
