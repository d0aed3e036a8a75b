/** Spin's verdicts on the exports of the designs in Singh and Shukla's paper. */
import { execSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { builtProgram, folderWith, ROOT } from "../support/program.ts";

const weft = builtProgram();
const FOLDER = join(ROOT, "..", "shared", "cases", "bluespec", "paper");
const named = (schedule) => (["rules", "derived"].includes(schedule) ? schedule : `${schedule}.sched.json`);

test.each([
  ["rules", "tens never58 getsUsed gumComes"],
  ["mcs", "tens never58 getsUsed gumComes"],
  ["acs", "tens getsUsed gumComes"],
])("Spin agrees on the export under %s", (schedule, failing) => {
  const { stdout, stderr } = weft.run(
    FOLDER,
    "export",
    "Vending.bsv",
    "--to",
    "promela",
    "--props",
    "vending.props",
    "--schedule",
    named(schedule),
  );
  expect(stderr).toBe("");
  const cwd = folderWith({ "m.pml": stdout });
  execSync("spin -a m.pml && cc -w -o pan pan.c", { cwd });
  const names = "even tens refundEnds refundEmpty never58 getsUsed gumComes".split(" ");
  const fails = (name) => !execSync(`./pan -a -w16 -N ${name}`, { cwd, encoding: "utf8" }).includes("errors: 0");
  expect(names.filter(fails).join(" ")).toBe(failing);
});
