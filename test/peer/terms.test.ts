/** Spin gives Weft's verdicts on terms that are exported as Promela. */
import { execFileSync, spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { promelaOf } from "../../src/export/promela/index.ts";
import { folderWith } from "../support/program.ts";
import { Random, seeds } from "../support/random.ts";
import { randomFile } from "../terms/random.ts";
import { pafsv, scfl } from "../terms/support.ts";

async function compare(tools, text, formula) {
  const settings = { formulas: [{ path: "formula", text: formula }] };
  const cwd = folderWith({ "a.pml": promelaOf(tools.model(text, { ...settings, purpose: "export" })) });
  execFileSync("spin", ["-a", "a.pml"], { cwd, stdio: "pipe" });
  execFileSync("cc", ["-w", "-DNOCLAIM", "-o", "plain", "pan.c"], { cwd });
  execFileSync("cc", ["-w", "-o", "pan", "pan.c"], { cwd });
  const commands = { assertions: ["./plain", "-E"], deadlock: ["./plain", "-A"], ltl_0: ["./pan", "-a"] };
  // Spin cannot leave out the model's assertions and keep those of a claim.
  const isFaulty = (await tools.searched(text, "assertions", settings)) !== "holds";
  for (const [name, [program, flag]] of Object.entries(commands)) {
    const verdict = await tools.searched(text, name, settings);
    if (verdict === "inconclusive" || (name === "ltl_0" && isFaulty)) continue;
    const { stdout } = spawnSync(program, [flag, "-m1000000", "-w18"], { cwd, encoding: "utf8" });
    expect([name, /errors: (\d+)/.exec(stdout)[1] === "0" ? "holds" : "violated"], text).toEqual([name, verdict]);
  }
}

test("a clock, an edge and a time stamp", () =>
  compare(
    pafsv,
    `var clk, n = 0, stamp init clk := 0; repeat (delay(5); clk := !clk)
      || repeat @(posedge clk) (n := (n + 1) % 3; stamp := time; assert (n < 3) skip)`,
    "[] <> (n == 2)",
  ));

test.each(seeds(6))("random term %i", (seed) =>
  compare(seed % 2 ? pafsv : scfl, randomFile(new Random(seed), seed % 2 === 1), "<> [] (x <= y)"),
);
