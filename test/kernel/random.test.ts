/** The reduced Models and the simulator against an interpreter that tries every order. */
import { expect, test } from "vitest";
import { seeds } from "../support/random.ts";
import { randomDesign } from "./random-design.ts";
import { explore } from "./reference.ts";
import { results, simulate } from "./support.ts";

const verdictFor = (isViolated) => (isViolated ? "violated" : "holds");

test.each(seeds(14))("design %i gets the verdicts of all its orders", async (seed) => {
  const { design, features } = randomDesign(seed);
  const found = explore(design);
  if (!found) return;
  const actual = await results(design);
  const expected = { settles: verdictFor(found.endless) };
  // A step that never ends can hide what other orders of it would show.
  if (!found.endless) {
    for (const { name } of design.properties) expected[name] = verdictFor(found.reached.has(name));
    if (!features.has("assume"))
      for (const { name } of design.temporal) expected[name] = verdictFor(found.seen.has(name));
    expected.deadlock = verdictFor(found.deadlock);
    if (!features.has("choose") && !features.has("assume")) {
      if (found.plainRace && !(design.standard === "systemc" && features.has("print"))) expected.race = "violated";
      else if (design.standard === "verilog" && !found.race) expected.race = "holds";
    }
  }
  for (const [name, verdict] of Object.entries(expected))
    if (!/too many stores/.test(actual[name].reason ?? ""))
      expect([name, actual[name].verdict]).toEqual([name, verdict]);
  if (found.endless || features.has("assume")) return;
  for (const order of [undefined, 1, 2])
    expect(found.outputs).toContain(simulate(design, { seed: order }, { until: 0 }).output);
});
