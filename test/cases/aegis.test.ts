/** The rows on Aegis FDL in ../shared/cases/systemc/README.md. */
import { join } from "node:path";
import { expect, test } from "vitest";
import { builtProgram, folderWith, ROOT } from "../support/program.ts";

const weft = builtProgram();
const CASES = join(ROOT, "../shared/cases/systemc");

function checked(name, ...more) {
  const args = [
    `${name}.cpp`,
    "--top",
    name,
    "--props",
    `${name}.fdl`,
    "--out",
    folderWith({}),
    "--time",
    "280",
    ...more,
  ];
  const { properties, diagnostics } = weft.json(CASES, "check", ...args);
  expect(diagnostics).toEqual([]);
  const results = Object.fromEntries(properties.map((each) => [each.name, each]));
  const failing = properties.filter(({ verdict }) => verdict !== "holds").map((each) => `${each.name} ${each.verdict}`);
  return { results, failing };
}

test("hwcell: all but always_stores hold, and two branches are inactive under the paper's condition", () => {
  const { results, failing } = checked("hwcell");
  expect(failing).toEqual(["always_stores violated"]);
  for (const name of ["fdl_0", "drains", "keeps"]) expect(results[name].reason).toBe("proved from 1 tick of history");
  expect(results.fdl_0.details.slice(1)).toEqual([
    "  hwcell.cpp:25: the true branch of 'leaving'",
    "  hwcell.cpp:26: the false branch of 'entering'",
  ]);
});

test("hwcell: the paper's property needs one tick of history, and has the paper's facts", () => {
  expect(checked("hwcell", "--only", "fdl_0", "--history", "0").failing).toEqual(["fdl_0 inconclusive"]);
  const { results, failing } = checked("hwcell", "--only", "fdl_0", "--history", "1", "--facts");
  expect(failing).toEqual([]);
  const facts = results.fdl_0.details.map((line) => line.trim().replace(/ +/g, " "));
  for (const fact of ["T line 24 entering = true", "T line 27 data = in(T)", "T+1 read out = in(T)"])
    expect(facts).toContain(fact);
});

test("hwcell with STALE: the paper's property is violated with T at the second tick", () => {
  const { results, failing } = checked("hwcell", "--only", "fdl_0", "-D", "STALE");
  expect(failing).toEqual(["fdl_0 violated"]);
  const { status, stdout } = weft.run(CASES, "replay", results.fdl_0.violation.trail);
  expect([status, stdout.match(/clock rises/g).length]).toEqual([0, 3]);
});

test("counter: it is not monotonic, because its clamp is inactive; the repair cures both", () => {
  const { results, failing } = checked("counter");
  expect(failing).toEqual(["monotonic violated", "branches violated"]);
  expect(results.branches.details.slice(1)).toEqual(["  counter.cpp:20: the true branch of 'sum > 15'"]);
  expect(results.two_ticks.details.slice(1)).toEqual(["  counter.cpp:18: the false branch of 'clear'"]);
  expect(checked("counter", "-D", "FIXED").failing).toEqual([]);
});

test("vending: only no_change_for_two is violated, and the default is inactive", () => {
  const { results, failing } = checked("vending");
  expect(failing).toEqual(["no_change_for_two violated", "branches violated"]);
  expect(Object.keys(results)).toEqual(expect.arrayContaining(["paid_for", "buys", "one_each"]));
  expect(results.branches.details.slice(1)).toEqual(["  vending.cpp:33: the default"]);
});
