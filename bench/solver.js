// `node bench/solver.js`: proofs about FIFOs with eight slots of 32 bits, and of Aegis properties. The target is a minute.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { WEFT } from "./checkers.js";
import { measure } from "./measure.js";

const path = (name) => fileURLToPath(new URL(name, import.meta.url));
const fifo = (top) => [path("designs/fifos.sv"), "--top", top, "--reset", "!rst_n"];
const CHECKS = {
  "Queue, one item followed": [path("../examples/systemverilog/queue.sv")],
  "FIFO beside a shift register": fifo("shadow"),
  "FIFO with 16-bit tags": fifo("tag"),
  "Aegis, a stage of 32 bits": [
    path("../examples/systemc/handover.cpp"),
    ...["--top", "stage", "--props", path("../examples/systemc/handover.fdl"), "--only", "accepts"],
  ],
  "FIFO of 32-bit serial numbers": fifo("seq"),
};
const folder = mkdtempSync(join(tmpdir(), "weft-bench-"));

try {
  console.log("| Design | Verdict | weft check |\n| --- | --- | --: |");
  for (const [name, args] of Object.entries(CHECKS)) {
    const { seconds, output } = measure([process.execPath, WEFT, "check", ...args, "--json"], folder);
    console.log(`| ${name} | ${JSON.parse(output).verdict} | ${seconds.toFixed(1)} s |`);
  }
} finally {
  rmSync(folder, { recursive: true });
}
