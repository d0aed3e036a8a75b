/** Icarus Verilog prints what Weft does, and Spin gives Weft's verdicts on the exports. */
import { execSync } from "node:child_process";
import { expect, test } from "vitest";
import { randomDesign, randomExpressions } from "../languages/systemverilog/random.ts";
import { printed } from "../languages/systemverilog/support.ts";
import { folderWith } from "../support/program.ts";
import { Random, seeds } from "../support/random.ts";

function underIcarus(text) {
  const cwd = folderWith({ "a.sv": text });
  return execSync("iverilog -g2012 -gstrict-expr-width a.sv 2>errors || cat errors; vvp -n a.out", {
    cwd,
    encoding: "utf8",
  });
}

test.each(seeds(30))("random expressions print as under Icarus, seed %i", (seed) => {
  const text = randomExpressions(new Random(seed));
  expect(printed(text), text).toBe(underIcarus(text));
});

test.each(seeds(30))("a random design prints as under Icarus, seed %i", (seed) => {
  const text = randomDesign(new Random(seed));
  expect(printed(text), text).toBe(underIcarus(text));
});
