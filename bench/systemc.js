// `node bench/systemc.js [FOLDER]`: verifying each SystemC program of a folder, beside compiling it with g++.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { WEFT } from "./checkers.js";
import { race } from "./measure.js";

const ROUNDS = 3;
const programs = resolve(process.argv[2] ?? fileURLToPath(new URL("../examples/systemc", import.meta.url)));
const folder = mkdtempSync(join(tmpdir(), "weft-bench-"));

/** A violation is an answer too, so `worst` is the highest exit code that counts as one. */
function timed(worst, program, ...words) {
  const began = performance.now();
  const { status, stderr } = spawnSync(program, words, { cwd: folder, encoding: "utf8" });
  if (status === null || status > worst)
    throw new Error(`${program} ${words.join(" ")} exited with ${status}\n${stderr}`);
  return { seconds: (performance.now() - began) / 1000 };
}

try {
  console.log("| Program | weft check | g++ | Ratio |\n| --- | --: | --: | --: |");
  for (const name of readdirSync(programs).filter((each) => each.endsWith(".cpp"))) {
    const file = join(programs, name);
    const [ours, theirs] = race(
      ROUNDS,
      () => timed(1, process.execPath, WEFT, "check", file),
      () => timed(0, "g++", "-std=c++17", file, "-lsystemc"),
    ).map(({ seconds }) => seconds);
    console.log(`| ${name} | ${ours.toFixed(2)} s | ${theirs.toFixed(2)} s | ${(ours / theirs).toFixed(2)} |`);
  }
} finally {
  rmSync(folder, { recursive: true });
}
