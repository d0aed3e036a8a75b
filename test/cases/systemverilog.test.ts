/** The recorded outputs and verdicts of the SystemVerilog cases. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { builtProgram, folderWith, ROOT } from "../support/program.ts";

const weft = builtProgram();
const FOLDER = join(ROOT, "..", "shared", "cases", "systemverilog");
const recorded = (name) => readFileSync(join(FOLDER, name), "utf8");

function ask(...args) {
  const { properties } = weft.json(FOLDER, ...args, "--out", folderWith({}));
  const failing = properties.filter(({ verdict }) => verdict !== "holds");
  expect(failing.filter(({ verdict }) => verdict !== "violated")).toEqual([]);
  return {
    byName: Object.fromEntries(properties.map((each) => [each.name, each])),
    failing: failing.map(({ name }) => name),
  };
}

/** The environment of an open module raises the clock at the times 5, 15, 25 and so on. */
const edgesBefore = ({ time }) => Math.ceil((time - 5) / 10);

test.each(readdirSync(FOLDER).filter((name) => name.endsWith(".out")))("a simulation prints %s", (name) => {
  const { stdout, status } = weft.run(FOLDER, "simulate", name.replace(".out", ".sv"), "--top", "tb");
  expect([stdout, status]).toEqual([recorded(name), 0]);
});

/** For each variable, its values with their times. */
function changesIn(vcd) {
  const names = new Map([...vcd.matchAll(/\$var \w+ \d+ (\S+) (\w+)/g)].map(([, code, name]) => [code, name]));
  const changes = {};
  let time = 0;
  for (const line of vcd.split("$enddefinitions")[1].split("\n")) {
    if (line.startsWith("#")) time = Number(line.slice(1));
    else if (/^[01xz]/.test(line))
      changes[names.get(line.slice(1))] = { ...changes[names.get(line.slice(1))], [time]: line[0] };
  }
  return changes;
}

test("$dumpvars writes the values of dff.vcd", () => {
  const folder = folderWith({});
  weft.run(folder, "simulate", join(FOLDER, "dff.sv"), "-D", "VCD");
  const expected = changesIn(recorded("dff.vcd"));
  expect(Object.keys(expected)).toHaveLength(5);
  expect(changesIn(readFileSync(join(folder, "dff.vcd"), "utf8"))).toEqual(expected);
});

test.each([
  ["mux", "simple_mux", [], "a_select", {}, {}],
  ["dff", "dff_props", [], "a_reset a_load", {}, {}],
  ["fifo", "fifo", [], "a_level a_flags a_first a_head", {}, { c_full: 4 }],
  ["fifo_bug", "fifo_bug", [], "a_range", { a_empty: 2 }, {}],
  ["handshake", "handshake", [], "a_hold a_data a_drop", { a_live: undefined }, {}],
  ["handshake", "handshake", ["-D", "FAIR"], "a_hold a_data a_drop a_live", {}, {}],
  ["bcd_counter", "bcd_counter", [], "a_ones", { a_tens: 1 }, {}],
  ["bcd_counter", "bcd_counter", ["-D", "UP_ONLY"], "a_ones a_tens", {}, { c_99: 99 }],
  ["traffic", "traffic", [], "a_safe a_amber a_back", { a_quick: 11 }, { c_side: 6 }],
  ["arbiters", "rr_index", [], "a_one a_turn", {}, {}],
  ["arbiters", "rr_mask", [], "a_one a_turn", {}, {}],
  ["arbiters", "fixed_priority", [], "a_one", { a_turn: 3 }, {}],
])("%s.sv with the top %s %j", (file, top, more, holding, failures, covers) => {
  const { byName, failing } = ask("check", `${file}.sv`, "--top", top, ...more);
  expect(Object.keys(byName)).toEqual(expect.arrayContaining(holding.split(" ")));
  expect(failing).toEqual(Object.keys(failures));
  for (const [name, edges] of Object.entries(failures))
    if (edges !== undefined) expect(edgesBefore(byName[name].violation)).toBe(edges);
  for (const [name, edges] of Object.entries(covers)) expect(edgesBefore(byName[name].witness)).toBe(edges);
});

test.each([
  ["arbiter", [], {}],
  ["arbiter", ["--param", "RUN_ON=9"], { CHECK_REQ_WHEN_GNT: { time: 20 } }],
  [
    "race",
    [],
    { assertions: { time: 10 }, race: { message: expect.stringMatching(/tb.mid between tb.second and tb.first/) } },
  ],
  ["race", ["-D", "FIXED"], {}],
  // The two orders also end the time step differently, which is a race.
  ["lost_event", [], { race: { time: 10 }, deadlock: { time: 10 } }],
  ["lost_event", ["-D", "FIXED"], {}],
  ["regions", [], {}],
])("the testbench of %s.sv %j", (file, more, violations) => {
  const { byName, failing } = ask("check", `${file}.sv`, "--top", "tb", ...more);
  expect(failing).toEqual(Object.keys(violations));
  for (const name of failing) {
    expect(byName[name].violation).toMatchObject(violations[name]);
    expect(weft.run(FOLDER, "replay", byName[name].violation.trail).status).toBe(0);
  }
});

test.each([
  ["mux", "simple_mux", "if_mux", undefined],
  ["dff", "dff_sync_reset", "dff_as_term", 1],
  ["arbiters", "rr_index", "rr_mask", undefined],
  ["arbiters", "rr_index", "fixed_priority", 2],
])("in %s.sv, %s against %s", (file, top, other, edges) => {
  const { byName, failing } = ask("compare", `${file}.sv`, `${file}.sv`, "--top", top, "--against", other);
  expect(failing).toEqual(edges ? ["equivalent"] : []);
  if (edges) expect(edgesBefore(byName.equivalent.violation)).toBe(edges);
});

test.each([
  ["ncl_and", "0,0,0,1", []],
  ["ncl_or", "0,1,1,1", []],
  ["ncl_half_adder", "0 0,1 0,1 0,0 1", []],
  ["ncl_and_eager", "0,0,0,1", ["inputComplete"]],
])("the NCL circuit %s", (top, outputs, broken) => {
  const { byName, failing } = ask("check", "ncl.sv", "--top", top, "--ncl");
  expect(Object.keys(byName)).toEqual(["legalCodes", "inputComplete", "orphanFree", "deadlock"]);
  expect(failing).toEqual(broken);
  expect(
    byName.legalCodes.details
      .slice(1)
      .map((row) => row.split("| ")[1])
      .join(),
  ).toBe(outputs);
  if (broken.length > 0) expect(byName.inputComplete.violation.message).toContain("a = DATA0, b = NULL, z = DATA0");
});
