/** Spin's verdicts on the exports of random designs, scheduler and race probes included. */
import { execSync } from "node:child_process";
import { expect, test } from "vitest";
import { promelaOf } from "../../src/export/promela/index.ts";
import { lower } from "../../src/kernel/lower/index.ts";
import { randomDesign } from "../kernel/random-design.ts";
import { explore } from "../kernel/reference.ts";
import { verdicts } from "../kernel/support.ts";
import { folderWith } from "../support/program.ts";
import { seeds } from "../support/random.ts";

/** Gives a function that runs the verifier. */
function verifierOf(model) {
  const cwd = folderWith({ "m.pml": promelaOf(model) });
  execSync("spin -a m.pml && cc -w -O0 -DVECTORSZ=4096 -o pan pan.c", { cwd });
  return (flags = "") => {
    const report = execSync(`./pan -m1000000 -w18 ${flags}`, { cwd, encoding: "utf8" });
    expect(report).not.toContain("max search depth too small");
    return report.includes("errors: 0") ? "holds" : "violated";
  };
}

test.each(seeds(3))("Spin agrees on design %i", async (seed) => {
  const { design } = randomDesign(seed);
  if (!explore(design)) return;
  const ours = await verdicts(design);
  if (Object.values(ours).includes("inconclusive")) return;
  const model = lower(design, { purpose: "export" });
  const isSafe = [...design.properties.map(({ name }) => name), "deadlock"].every((name) => ours[name] === "holds");
  expect(verifierOf({ ...model, claims: [] })()).toBe(isSafe ? "holds" : "violated");
  expect(verifierOf(model.properties.find(({ name }) => name === "race").variant())()).toBe(ours.race);
  const verify = verifierOf(lower(design, { purpose: "check" }));
  for (const { name } of model.claims) expect([name, verify(`-a -N ${name}`)]).toEqual([name, ours[name]]);
});
