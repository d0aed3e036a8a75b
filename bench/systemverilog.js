// `node bench/systemverilog.js`: simulating a million clock cycles, beside Icarus Verilog's vvp without its compiler.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { WEFT } from "./checkers.js";
import { measure, race } from "./measure.js";

const ROUNDS = 3;
const folder = mkdtempSync(join(tmpdir(), "weft-bench-"));

try {
  console.log("| Design | weft simulate | vvp | Ratio |\n| --- | --: | --: | --: |");
  for (const name of ["ticks.sv", "processor.sv"]) {
    const file = fileURLToPath(new URL(`designs/${name}`, import.meta.url));
    execFileSync("iverilog", ["-g2012", file], { cwd: folder });
    const [ours, theirs] = race(
      ROUNDS,
      () => measure([process.execPath, WEFT, "simulate", file], folder),
      () => measure(["vvp", "-n", "a.out"], folder),
    );
    if (ours.output !== theirs.output) throw new Error(`${name} prints ${ours.output}, and not ${theirs.output}`);
    const ratio = ours.seconds / theirs.seconds;
    console.log(`| ${name} | ${ours.seconds.toFixed(2)} s | ${theirs.seconds.toFixed(2)} s | ${ratio.toFixed(2)} |`);
  }
} finally {
  rmSync(folder, { recursive: true });
}
