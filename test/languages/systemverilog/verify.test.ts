import { expect, test } from "vitest";
import { report, verdicts } from "./support.ts";

const open = (items, ports = "clk, a, b") => `module m (input logic ${ports});\n${items}\nendmodule`;
const verdictOn = async (text, options = {}) => (await verdicts(text, { only: ["p"], ...options })).p;

test.each([
  ["a variable without a value starts with any", "logic v; always @(posedge clk) p: assert (!v);", "violated"],
  ["an initial block gives it one", "logic v; initial v = 0; always @(posedge clk) p: assert (!v);", "holds"],
  ["a stored x is any value", "logic v = 0; always @(posedge clk) begin v <= 'x; p: assert (!v); end", "violated"],
  ["so is a net that nothing drives", "wire w; always @(posedge clk) p: assert (!w);", "violated"],
  [
    "and a read out of range",
    "wire [2:0] v = 0; wire w = v[{a, b}]; always @(posedge clk) p: assert (!w);",
    "violated",
  ],
  [
    "but not one within it",
    "wire [2:0] v = 0; wire w = v[{a, b & !a}]; always @(posedge clk) p: assert (!w);",
    "holds",
  ],
  [
    "and a division by zero",
    "function f(input x, y); f = x % y; endfunction always @* p: assert (!f(a, b));",
    "violated",
  ],
  ["anyconst keeps its value", "(* anyconst *) reg c; p: assert property (@(posedge clk) c |=> c);", "holds"],
  ["anyseq does not", "wire c = $anyseq; p: assert property (@(posedge clk) c |=> c);", "violated"],
  ["glitches do not count", "wire n = !a; logic k; always @* k = n; always @* p: assert (k != a);", "holds"],
  [
    "an assumption on state and inputs leaves the last step to it",
    "reg full = 0; always @(posedge clk) if (a) full <= 1; always @* assume (!(full && a)); p: assert property (@(posedge clk) !full);",
    "violated",
  ],
  [
    "an initial assumption is about the first cycle",
    "reg v; initial assume (a); always @(posedge clk) begin if (a) v <= 0; else p: assert (!v); end",
    "holds",
  ],
  ["and about no other", "initial assume (a); always @(posedge clk) p: assert (a);", "violated"],
  [
    "$initstate marks it",
    "always @* if ($initstate) assume (a); reg seen = 0; always @(posedge clk) begin seen <= seen | a; p: assert (seen || a); end",
    "holds",
  ],
  [
    "disable iff drops attempts under way",
    "reg v = 0; always @(posedge clk) v <= a; p: assert property (@(posedge clk) disable iff (b) a |=> v && !b);",
    "holds",
  ],
  [
    "a named property takes arguments",
    "sequence twice(x); x ##1 x; endsequence property next(s, y); @(posedge clk) s |-> y; endproperty p: assert property (next(twice(a), $past(a)));",
    "holds",
  ],
  [
    "an assertion in a branch starts only there",
    "reg v = 0; always @(posedge clk) begin v <= a; if (a) p: assert property (##1 v); end",
    "holds",
  ],
  [
    "a property without a clock takes the only one",
    "reg [1:0] n = 0; always @(posedge clk) n++; p: assert property (s_eventually n == 3);",
    "holds",
  ],
  [
    "overlapping attempts are each served",
    "p: assert property (@(posedge clk) 1 |=> s_eventually a); assume property (@(posedge clk) s_eventually a);",
    "holds",
  ],
  ["until may wait for ever", "p: assert property (@(posedge clk) !a until a);", "holds"],
  ["s_until may not", "p: assert property (@(posedge clk) !a s_until a);", "violated"],
  ["a cover needs its antecedent", "p: cover property (@(posedge clk) a && !a |=> b);", "violated"],
  ["but not under a negation", "p: cover property (@(posedge clk) not (a && !a |-> b));", "violated"],
  ["a cover follows a sequence", "p: cover property (@(posedge clk) a ##1 !a [*2] ##1 b);", "holds"],
])("%s", async (_, items, verdict) => {
  expect(await verdictOn(open(items))).toBe(verdict);
});

test("assertions count from the end of a named reset", async () => {
  const text = open("reg [1:0] n; always @(posedge clk) begin n <= !a || n == 2 ? 0 : n + 1; p: assert (n < 3); end");
  expect([await verdictOn(text), await verdictOn(text, { reset: "!a" })]).toEqual(["violated", "holds"]);
});

test("assumptions that keep the reset on, and tests for x, do not pass unremarked", async () => {
  const assuming = (condition) =>
    open(`always @(posedge clk) begin assume (${condition}); p: assert (!$isunknown(b)); end`);
  const { properties, diagnostics } = await report(assuming("a"), { reset: "a" });
  expect(properties.find(({ name }) => name === "released").verdict).toBe("violated");
  expect(diagnostics.map(({ code }) => code)).toEqual(["two-states"]);
  expect((await verdicts(assuming("a || b"), { reset: "a" })).released).toBe("holds");
  await expect(report(assuming("a"), { reset: "clk" })).rejects.toThrow("used only as a clock");
});

test("an input that gates a clock is no clock, and the clock stays one", async () => {
  const items = "logic l, q = 0; always_latch if (!clk) l = a; wire g = clk & l; always @(posedge g) q <= b;";
  const text = (property) => open(`${items} p: assert property (@(posedge clk) ${property});`);
  expect([await verdictOn(text("##1 $changed(q) |-> q == $past(b)")), await verdictOn(text("!q"))]).toEqual([
    "holds",
    "violated",
  ]);
});

test("labels name properties, with their paths where they repeat", async () => {
  const text = `module watch (input clk, v); always @(posedge clk) low: assert (!v); endmodule
    ${open("watch one (clk, 1'b0); always @(posedge clk) begin assert (1); cover (a); unique case (1) a, b: ; endcase end")}
    bind m watch two (clk, a);`;
  expect(await verdicts(text)).toMatchObject({
    "m.one.low": "holds",
    "m.two.low": "violated",
    assertions: "holds",
    cover_3: "holds",
    unique: "violated",
  });
});

test("a random call is a free choice, and a formula reads hierarchical names", async () => {
  const text = `module inner; reg [1:0] n = 0; initial repeat (2) #1 n += $urandom % 2; endmodule
    module tb; inner i (); initial #3 p: assert (i.n != 2); endmodule`;
  const found = await verdicts(text, { ltl: ["[] (i.n < 3)", "<> (tb.i.n > 0)"] });
  expect(found).toMatchObject({ p: "violated", ltl_0: "holds", ltl_1: "violated", race: "holds" });
});

test("a testbench must keep its assumptions, unless they constrain random calls", async () => {
  const text = (value) =>
    `module tb; bit v; initial begin v = ${value}; kept: assume (v); p: assert (v); end endmodule`;
  expect(await verdicts(text("0"))).toMatchObject({ kept: "violated", p: "violated" });
  expect(await report(text("$random"))).toMatchObject({
    verdict: "holds",
    diagnostics: [{ code: "assumption-in-testbench" }],
  });
});

test("waiting for ever is a deadlock only outside endless loops", async () => {
  const deadlock = async (body) =>
    (await verdicts(`module tb; event e; ${body} endmodule`, { only: ["deadlock"] })).deadlock;
  expect([await deadlock("initial @e;"), await deadlock("initial forever @e; always @e;")]).toEqual([
    "violated",
    "holds",
  ]);
});

test("a loop of continuous assignments never settles", async () => {
  expect((await verdicts("module tb; reg on = 0; wire w = on & !w; initial #1 on = 1; endmodule")).settles).toBe(
    "violated",
  );
});

test("in a comparison, z is not 0", async () => {
  const text = ["e ? d : 'z", "e & d", "!e ? 'z : d"]
    .map((value, at) => `module m${at} (input e, d, output y); assign y = ${value}; endmodule`)
    .join("\n");
  const against = async (versusTop) => (await verdicts(text, { top: "m0", versusTop })).equivalent;
  expect([await against("m1"), await against("m2")]).toEqual(["violated", "holds"]);
});

const circuit = (gates) => `module m (input a0, a1, b0, b1, output z0, z1); ${gates} endmodule`;

test.each([
  ["nothing", "THxor0 g (z1, a0, b1, a1, b0); th24comp h (.a(a0), .b(b1), .c(a1), .d(b0), .z(z0));", []],
  ["an orphan", "TH22 g (z1, a1, b1); TH34w22 h (z0, a0, b0, a1, b1); TH12 idle (w, a0, b0);", ["orphanFree"]],
  ["a stuck wavefront", "TH22 g (z1, a1, b1); TH22 h (z0, a0, b0);", ["deadlock"]],
  ["an illegal code", "TH24 g (z1, a0, a1, b0, b1); assign z0 = z1;", ["legalCodes"]],
  ["gates without hysteresis", "assign z1 = a1 & b1, z0 = a0 & b0 | a0 & b1 | a1 & b0;", ["inputComplete"]],
])("the NCL check finds %s", async (_, gates, broken) => {
  const { properties } = await report(circuit(gates), { ncl: true });
  expect(properties.filter(({ verdict }) => verdict !== "holds").map(({ name }) => name)).toEqual(broken);
});
