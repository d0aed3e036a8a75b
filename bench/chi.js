// `node bench/chi.js [CASES]`, after a build. Verifies the manufacturing line of Trčka's paper with buffers of 5, and
// has Spin verify a rendering of it in Promela. CASES is the folder with papers/line.chi and promela/line.pml.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { buildPan, fittingSizes, pan, weft } from "./checkers.js";
import { race } from "./measure.js";

const cases = resolve(process.argv[2] ?? fileURLToPath(new URL("../../shared/cases/chi", import.meta.url)));
const folder = mkdtempSync(join(tmpdir(), "weft-bench-"));
const cellsOf = ({ states, seconds }) => `${states.toLocaleString("en")} | ${seconds.toFixed(2)} s`;

console.log("| Property | Weft: states | time | pan: states | time | Compiling pan | Ratio, without compiling |");
console.log("| --- | ---: | ---: | ---: | ---: | ---: | ---: |");
for (const [ours, theirs] of [
  ["deadlock", "safety"],
  ["twice", "twice"],
]) {
  const chi = { file: join(cases, "papers/line.chi"), defines: [], property: ours };
  const promela = { name: "line", file: join(cases, "promela/line.pml"), defines: ["N=5"], property: theirs };
  const build = buildPan(promela, folder, true);
  const sizes = fittingSizes(promela, folder);
  const [one, other] = race(
    3,
    () => weft(chi, folder, "--param", "N=5", "--threads", "1"),
    () => pan(promela, folder, sizes),
  );
  const ratio = (other.seconds / one.seconds).toFixed(1);
  console.log(`| ${ours} | ${cellsOf(one)} | ${cellsOf(other)} | ${build.seconds.toFixed(2)} s | ${ratio} |`);
}
rmSync(folder, { recursive: true });
