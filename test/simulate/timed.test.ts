import { existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { builtProgram, folderWith } from "../support/program.ts";

const weft = builtProgram();
const dumping = (path) =>
  `module tb; reg a = 0, b = 1; initial begin $dumpfile("${path}"); $dumpvars; #2 a = 1; $display("up"); end endmodule`;

test("a design writes its own waveform only under the working folder", () => {
  const outer = folderWith({
    "work/in.sv": dumping("in.vcd"),
    "work/up.sv": dumping("../up.vcd"),
    "work/link.sv": dumping("door/link.vcd"),
    "work/other.sv": dumping("in.sv"),
  });
  const work = join(outer, "work");
  mkdirSync(join(outer, "beyond"));
  symlinkSync(join(outer, "beyond"), join(work, "door"), "junction");
  expect(weft.run(work, "simulate", "in.sv").stdout).toContain("up");
  expect(readFileSync(join(work, "in.vcd"), "utf8")).toContain("$enddefinitions");
  for (const name of ["up.sv", "link.sv", "other.sv"])
    expect(weft.run(work, "simulate", name).stderr).toContain("is not written");
  expect(["up.vcd", "beyond/link.vcd"].filter((name) => existsSync(join(outer, name)))).toEqual([]);
});

test("--signals picks the columns, and --json has what was printed", () => {
  const folder = folderWith({ "tb.sv": dumping("tb.vcd") });
  expect(weft.run(folder, "simulate", "tb.sv", "--csv", "--signals", "a").stdout).toBe(
    "time (s),tb.a\r\n0,0\r\n2,1\r\n",
  );
  expect(weft.run(folder, "simulate", "tb.sv", "--csv", "--signals", "c*").status).toBe(2);
  expect(weft.json(folder, "simulate", "tb.sv")).toMatchObject({
    format: 1,
    ending: "finished",
    output: expect.stringContaining("up\n"),
  });
});
