/** The recorded verdicts of the PAFSV and SystemC-FL cases, and designs that are printed as terms. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { builtProgram, folderWith, ROOT } from "../support/program.ts";
import { pafsv, recorder, scfl } from "../terms/support.ts";

const weft = builtProgram();
const FOLDER = join(ROOT, "..", "shared", "cases");
const textOf = (name) => readFileSync(join(FOLDER, name), "utf8");
const failingIn = (verdicts) => Object.keys(verdicts).filter((name) => verdicts[name] !== "holds");
const SEEDS = Array.from({ length: 200 }, (_, seed) => seed);

test("the ten laws hold, the four pairs differ, and the example terminates", async () => {
  const text = textOf("systemverilog/laws.pafsv");
  const verdicts = await pafsv.verdicts(text);
  const checks = Array.from({ length: 14 }, (_, at) => verdicts[`check_${at + 1}`]);
  expect(checks).toEqual([...Array(10).fill("holds"), ...Array(4).fill("violated")]);
  expect(pafsv.run(text)).toMatchObject({ labels: ["aa(x,5)", "aa(y,7)"], message: "The term terminates at time 0" });
});

test("the arbiter's assertion passes at time 10 and fails at time 20", async () => {
  const text = textOf("systemverilog/arbiter.pafsv");
  expect((await pafsv.report(text)).assertions).toMatchObject({ verdict: "violated", violation: { time: 20 } });
  const { labels, message } = pafsv.run(text);
  expect([labels.includes("aa(t,10)"), message]).toEqual([true, "assert (grant && request) fails at time 20"]);
});

test.each([
  ["AND", ["finished"]],
  ["OR", ["finished"]],
  ["HALF", ["finished"]],
  ["AND_PRINTED", ["fault", "finished"]],
  ["HALF_PRINTED", ["fault"]],
])("the runs of the NCL term %s end as %s", async (top, endings) => {
  const text = textOf("systemverilog/ncl_terms.pafsv");
  expect([...new Set(SEEDS.map((seed) => pafsv.run(text, { top }, { seed }).ending))].sort()).toEqual(endings);
  const wrong = endings.includes("fault") ? ["assertions"] : [];
  expect(failingIn(await pafsv.verdicts(text, { top, ncl: true }))).toEqual([
    ...wrong,
    "deterministic",
    "non-terminating",
  ]);
});

test("the buffer has no deadlock, takes three values, and alternates", async () => {
  const text = textOf("systemc/buffer.scfl");
  const values = ["(!(data == 0) && !(data == 1) && !busy)", "(data == 0 && busy)", "(data == 1 && !busy)"];
  const ltl = [...values.map((each) => `[] !${each}`), `[] (${values.join(" || ")})`];
  expect(failingIn(await scfl.verdicts(text, { ltl }))).toEqual(["ltl_0", "ltl_1", "ltl_2"]);
  const runs = SEEDS.map((seed) =>
    scfl.run(text, { top: "Visible" }, { seed }).labels.filter((each) => /ok$/.test(each)),
  );
  for (const run of runs) expect(run).toEqual(run.map((_, at) => (at % 2 ? "readok" : "writeok")));
  expect(Math.max(...runs.map(({ length }) => length))).toBeGreaterThan(3);
});

test.each([
  ["systemverilog/race.sv --top tb", ["assertions"]],
  ["systemverilog/race.sv --top tb -D FIXED", []],
  ["systemverilog/lost_event.sv --top tb", ["deadlock"]],
  ["systemverilog/arbiter.sv --top tb", []],
  ["systemverilog/dff.sv --top dff_props", []],
  ["systemverilog/bcd_counter.sv --top bcd_counter", ["a_tens"]],
  ["systemc/lost_notify.cpp", ["deadlock"]],
  ["systemc/tlm_buffer.cpp", []],
])(
  "%s as terms violates %j",
  (command, failing) => {
    const { stdout, stderr } = weft.run(FOLDER, "export", ...command.split(" "), "--to", "terms");
    const name = command.includes(".sv") ? "a.pafsv" : "a.scfl";
    const { properties } = weft.json(folderWith({ [name]: stdout }), "check", name);
    expect(properties.length, stderr).toBeGreaterThanOrEqual(2);
    const others = properties.filter(({ verdict }) => verdict !== "holds");
    expect(others.map(({ name, verdict }) => [name, verdict])).toEqual(failing.map((each) => [each, "violated"]));
  },
  120_000,
);

test("the vending machine as terms has the recorded values at the recorded times", () => {
  const { record, changesOf } = recorder();
  const { stdout } = weft.run(FOLDER, "export", "systemc/vending.cpp", "--to", "terms");
  expect(scfl.run(stdout, { until: "1000000" }, { record }).ending).toBe("finished");
  const vcd = textOf("systemc/vending.vcd");
  const moments = vcd.split("$dumpvars")[1].split("#");
  for (const name of ["clk", "coin", "item", "change"]) {
    const [, code] = new RegExp(`(\\w+) +${name} `).exec(vcd);
    const recorded = moments.flatMap((text, at) => {
      const [, bits] = new RegExp(`([01]+) ?${code}`).exec(text) ?? [];
      return bits ? [[at === 0 ? 0 : Number.parseInt(text, 10), Number.parseInt(bits, 2)]] : [];
    });
    expect(recorded.length).toBeGreaterThan(2);
    expect(changesOf(name).slice(0, recorded.length)).toEqual(recorded);
  }
});
