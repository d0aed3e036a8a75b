/** Icarus Verilog prints what Weft does, and Spin gives Weft's verdicts on the exports. */
import { execSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { randomDesign, randomExpressions, randomModule } from "../languages/systemverilog/random.ts";
import { printed } from "../languages/systemverilog/support.ts";
import { builtProgram, folderWith, ROOT } from "../support/program.ts";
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

const weft = builtProgram();

/** Each property is exported by itself. A cover holds if its assertion can fail. */
function expectSpinToAgree(text, ...options) {
  const cwd = folderWith({ "a.sv": text });
  const searched = weft
    .json(cwd, "check", "a.sv", "--engine", "search", ...options)
    .properties.filter(({ states }) => states > 0);
  expect(searched.length).toBeGreaterThan(0);
  for (const { name, verdict, witness } of searched.filter(({ name }) => !["settles", "finishes"].includes(name))) {
    const { stdout } = weft.run(cwd, "export", "a.sv", "--to", "promela", "--only", name, ...options);
    const command = `spin -a m.pml && cc -w -O0 -o pan pan.c && ./pan -w18 -m100000 ${/^ltl /m.test(stdout) ? "-a" : ""}`;
    const report = execSync(command, { cwd: folderWith({ "m.pml": stdout }), encoding: "utf8" });
    expect(report).not.toContain("max search depth too small");
    expect([name, report.includes("errors: 0")]).toEqual([name, verdict === "holds" && !witness]);
  }
}

test.each([
  ["counter.sv", []],
  ["counter.sv", ["-D", "FIXED"]],
  ["lift.sv", []],
  ["lift.sv", ["-D", "KIND", "--only", "serves"]],
])("Spin agrees on the export of %s %j", (name, options) => {
  expectSpinToAgree(readFileSync(join(ROOT, "examples", "systemverilog", name), "utf8"), ...options);
});

test.each(seeds(3))("Spin agrees on the export of a random module, seed %i", (seed) => {
  const assertions = (value) =>
    `p: assert property (@(posedge clk) ${value()} && ${value()} |=> ${value()} || ${value()});`;
  expectSpinToAgree(randomModule(new Random(seed), { unknowns: false, widths: [1, 2, 3], assertions }).text);
});
