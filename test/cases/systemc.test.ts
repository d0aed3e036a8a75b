/** The recorded answers for the SystemC programs. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { builtProgram, folderWith, ROOT } from "../support/program.ts";

const weft = builtProgram();
const FOLDER = join(ROOT, "..", "shared", "cases", "systemc");
const recorded = (name) => readFileSync(join(FOLDER, name), "utf8");
const NAMES = readdirSync(FOLDER).flatMap((name) => (name.endsWith(".out") ? name.slice(0, -4) : []));

function check(name, ...args) {
  const { status, properties } = weft.json(FOLDER, "check", `${name}.cpp`, ...args, "--out", folderWith({}));
  expect(properties.map((each) => each.name)).toEqual(expect.arrayContaining(["assertions", "deadlock"]));
  const failing = properties.filter(({ verdict }) => verdict !== "holds" && verdict !== "not-applicable");
  for (const { verdict, violation } of failing) {
    expect(verdict).toBe("violated");
    expect(weft.run(FOLDER, "replay", violation.trail).status).toBe(0);
  }
  return { status, failing: Object.fromEntries(failing.map((each) => [each.name, each.violation])) };
}

test.for(NAMES)("%s prints what it does under the reference kernel", (name) => {
  const { status, stdout } = weft.run(FOLDER, "simulate", `${name}.cpp`);
  expect({ status, stdout }).toEqual({ status: 0, stdout: recorded(`${name}.out`) });
});

/** For each variable, its changes as times in picoseconds and values. */
function changesIn(vcd) {
  const [, scale, unit] = /\$timescale\s+(\d+)\s*(\w+)/.exec(vcd);
  const names = new Map([...vcd.matchAll(/\$var \w+ +\d+ +(\S+) +(\w+)/g)].map(([, code, name]) => [code, name]));
  const changes = Object.fromEntries([...names.values()].map((name) => [name, []]));
  let time = 0;
  for (const line of vcd.slice(vcd.indexOf("$enddefinitions")).split("\n")) {
    const [, value, code] = /^b([01]+) (\S+)$/.exec(line) ?? /^([01])(\S+)$/.exec(line) ?? [];
    if (line.startsWith("#")) time = Number(line.slice(1)) * scale * { ps: 1, ns: 1000 }[unit];
    else if (code) changes[names.get(code)].push([time, Number.parseInt(value, 2)]);
  }
  return changes;
}

test("vending traces the recorded values", () => {
  const folder = folderWith({ "vending.cpp": recorded("vending.cpp") });
  expect(weft.run(folder, "simulate", "vending.cpp", "-D", "VCD").status).toBe(0);
  const wanted = changesIn(recorded("vending.vcd"));
  expect(wanted.clk.length).toBeGreaterThan(10);
  expect(changesIn(readFileSync(join(folder, "vending.vcd"), "utf8"))).toEqual(wanted);
});

test.for(["tlm_buffer", "hwcell", "counter", "vending", "deltas", "fifo_chain", "handshake", "bus_arbiter"])(
  "%s holds",
  (name) => expect(check(name)).toEqual({ status: 0, failing: {} }),
);

test.for(["race", "lost_notify", "tlm2_memory"])("%s holds once it is repaired", (name) => {
  expect(check(name, "-D", "FIXED")).toEqual({ status: 0, failing: {} });
});

test("a reader of the mailbox can find it empty; repaired, either reader may get either letter", () => {
  expect(check("mailbox_bug")).toMatchObject({ status: 1, failing: { assertions: { line: 27 } } });
  const { status, failing } = check("mailbox_bug", "-D", "FIXED");
  expect([status, Object.keys(failing)]).toEqual([0, ["race"]]);
});

test("the meter has a race, and its total can be 30, 40, 50 or 60", () => {
  const { failing } = check("race");
  expect(failing).toMatchObject({
    assertions: { line: 34 },
    race: { message: expect.stringMatching(/m\.(reading|total)/) },
  });
  const totals = [20, 30, 40, 50, 60, 70];
  const formulas = totals.flatMap((total) => ["--ltl", `!<>[] (m.total == ${total})`]);
  const { properties } = weft.json(FOLDER, "check", "race.cpp", ...formulas, "--out", folderWith({}));
  const verdicts = properties.filter(({ name }) => name.startsWith("ltl_")).map(({ verdict }) => verdict);
  expect(verdicts).toEqual(["holds", "violated", "violated", "violated", "violated", "holds"]);
});

test("the client's notification can be lost", () => {
  const { status, stdout } = weft.run(
    FOLDER,
    "check",
    "lost_notify.cpp",
    "--only",
    "deadlock",
    "--out",
    folderWith({}),
  );
  expect([status, stdout]).toEqual([1, expect.stringMatching(/top\.client/)]);
  expect(check("lost_notify").failing.deadlock.time).toBe(0);
});

test("the memory is written past its end", () => {
  const message = expect.stringMatching(/outside '.*words'/);
  expect(check("tlm2_memory")).toMatchObject({ status: 1, failing: { assertions: { line: 26, message } } });
});
