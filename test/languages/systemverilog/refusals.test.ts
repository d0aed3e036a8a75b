import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Random, seeds } from "../../support/random.ts";
import { reading, refusal } from "./support.ts";

const inModule = (items) => `module m (input clk, a);\n${items}\nendmodule`;

test.each([
  ["class c; endclass", "a class is not supported"],
  ["int q [$];", "a queue is not supported"],
  ["int d [];", "a dynamic array is not supported"],
  ["int t [string];", "an associative array is not supported"],
  ["real r;", "a real variable is not supported"],
  ['import "DPI-C" function int f();', "a DPI import is not supported"],
  ["assign (weak0, weak1) w = a;", "a drive strength is not supported"],
  ["initial force w = 1;", "'force' is not supported"],
  ["specify endspecify", "a specify block is not supported"],
  ["initial $fopen(1);", "the system function $fopen is not supported"],
  ["assert property (@(posedge clk) a |=> @(negedge clk) a);", "a property with several clocks is not supported"],
  ["property p; int n; a; endproperty", "a local variable of a property is not supported"],
  [
    "property p; a and nexttime p; endproperty assert property (@(posedge clk) p);",
    "recursion in 'p' is not supported",
  ],
  ["cover property (@(posedge clk) always a);", "a cover that may need an endless run is not supported"],
  ["wire w; initial w = 1;", "a procedural statement cannot assign to a net"],
  ["logic v; assign v = a; initial v = 1;", "m.v is assigned here, and also continuously or through a port"],
  ["logic count; initial cuont = 1;", "there is no declaration of 'cuont'"],
  ["logic v; logic v;", "'v' is declared twice"],
  ["localparam A = B, B = A; wire [A:0] w;", "'A' is defined in terms of itself"],
  ["wire [a:0] w;", "this must be a constant"],
  ["wire [3:0] w; wire v = w[0:1];", "this runs the other way than the declared [3:0]"],
  ["function f(); #1; endfunction initial f();", "a function cannot wait"],
  ["initial break;", "'break' has nothing to leave here"],
  ["wire w = {0{a}};", "this has no bits, so it can only be part of a concatenation"],
  ["wire w = 4'b12;", "this number is malformed"],
  ["wire [99999:0] w;", "this has more than 65,536 bits"],
  ['if (1) $error("no %0d", 2);', "$error in m.genblk1: no 2"],
  ["m inner (clk, a);", "instances are nested more than 200 deep"],
  ["for (genvar i = 0; i < 2; i = i * 2) wire w;", "this loop comes back to i = 0, and so never ends"],
  [
    "function int f(); forever f++; endfunction localparam A = f(); wire [A:0] w;",
    "'f' gives no constant: it has effects, or has not ended after 200,000 steps",
  ],
  ["`define A `A\n`A", "macros and includes are nested more than 400 deep"],
  [`wire w = ${"(".repeat(500)}a;`, "this is nested more than 400 deep"],
  ["`ifdef A", "this has no `endif"],
  ["/* open", "this comment has no end"],
])("%s is refused", (items, message) => {
  expect(refusal(inModule(items), { purpose: "check" })).toBe(`${1 + items.split("\n").length}: ${message}`);
});

test.each([
  ["interface i; endinterface", {}, "1: an interface is not supported"],
  ["primitive p (o, i); endprimitive", {}, "1: a user-defined primitive is not supported"],
  ["module a (input i); endmodule module b (input i); endmodule", {}, "1: several modules could be the top: a, b"],
  ["module a; endmodule", { params: ["N=1"] }, "1: there is no parameter of a named 'N'"],
  ["module a (input i); endmodule", { reset: "r" }, "1: there is no input of a named 'r'"],
  ["`default_nettype none\nmodule a; assign w = 1; endmodule", {}, "2: there is no declaration of 'w'"],
  ["module a (input i, output o); assign o = i; endmodule", { ncl: true }, "1: the port 'i' is not dual-rail"],
])("%s is refused under %j", (text, settings, expected) => {
  expect(refusal(text, { purpose: "check", ...settings })).toBe(expected);
});

const FOLDERS = [join(import.meta.dirname, "programs"), join(import.meta.dirname, "../../../examples/systemverilog")];
const SAMPLES = FOLDERS.flatMap((folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith(".sv"))
    .map((name) => readFileSync(join(folder, name), "utf8").match(/\s+|[\w$`']+|./g)),
);

test.each(seeds(10))("damaged files are read or refused, and never crash, seed %i", (seed) => {
  const random = new Random(seed);
  for (let round = 0; round < 25; round++) {
    const pieces = [...random.pick(SAMPLES)];
    const isWord = (piece) => /^[a-z_]\w*$|^\d+$/.test(piece);
    for (let edits = random.between(1, 2); edits > 0; edits--) {
      const at = random.between(0, pieces.length - 1);
      // A word in place of a word often still parses, and so reaches further.
      const others = isWord(pieces[at]) ? pieces.filter(isWord) : random.pick(SAMPLES);
      pieces.splice(at, 1, ...random.list(random.chance(0.8) ? 1 : 0, 1, () => random.pick(others)));
    }
    const { model, simulator, diagnostics } = reading(pieces.join(""), {
      purpose: random.chance(0.8) ? "run" : "check",
    });
    expect(Boolean(model ?? simulator)).toBe(!diagnostics.some(({ severity }) => severity === "error"));
  }
});
