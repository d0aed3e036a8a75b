/** The recorded answers for the designs of Singh and Shukla's paper. */
import { join } from "node:path";
import { expect, test } from "vitest";
import { builtProgram, folderWith, ROOT } from "../support/program.ts";

const weft = builtProgram();
const FOLDER = join(ROOT, "..", "shared", "cases", "bluespec", "paper");
const named = (schedule) => (["rules", "derived"].includes(schedule) ? schedule : `${schedule}.sched.json`);

function ask(...args) {
  const { properties } = weft.json(FOLDER, ...args, "--out", folderWith({}));
  const failing = properties.filter(({ verdict }) => verdict !== "holds");
  expect(failing.filter(({ verdict }) => verdict !== "violated")).toEqual([]);
  return {
    states: properties[0].states,
    failing: failing.map(({ name }) => name).join(" "),
    violation: failing[0]?.violation,
  };
}

test.each([
  ["Vending.bsv", "vending", "rules", 128, "tens never58 getsUsed gumComes"],
  ["Vending.bsv", "vending", "mcs", 128, "tens never58 getsUsed gumComes"],
  ["Vending.bsv", "vending", "acs", 121, "tens getsUsed gumComes"],
  ["VendingSigned.bsv", "vending-signed", "rules", 128, "noDebt"],
  ["../public/vending/Vending.bsv", "vending-public", "rules", 128, "tens"],
  ["Gcd.bsv", "gcd", "rules", 256, "alwaysEnds"],
  ["Gcd.bsv", "gcd", "derived", 256, "alwaysEnds"],
])("%s with %s.props under %s", (file, props, schedule, states, failing) => {
  const top = file === "Gcd.bsv" ? "mkGcd" : "mkVending";
  const answer = ask(
    "check",
    file,
    "--top",
    top,
    "--props",
    `${props}.props`,
    "--schedule",
    named(schedule),
    "--no-reduce",
  );
  expect(answer).toMatchObject({ states, failing });
});

test.each([
  ["bad-order", /doDispenseGum .* guard is false/],
  ["bad-conflicts", /another value in count/],
])("%s does not refine the rules, and its trail replays", (schedule, message) => {
  const { failing, violation } = ask("check", "Vending.bsv", "--schedule", named(schedule));
  expect([failing, violation.message]).toEqual(["refinement", expect.stringMatching(message)]);
  expect(weft.run(ROOT, "replay", violation.trail).status).toBe(0);
});

test.each([
  ["mcs", "acs", [], "traces"],
  ["acs", "mcs", [], ""],
  ["mcs", "acs", ["--observe-inputs"], "traces"],
  ["acs", "mcs", ["--observe-inputs"], "traces"],
  ["rules", "mcs", [], ""],
  ["rules", "acs", [], "traces"],
  ["derived", "mcs", ["--observe-inputs"], ""],
  ["mcs", "derived", ["--observe-inputs"], ""],
])("%s against %s %j", (first, second, more, failing) => {
  const answer = ask(
    "compare",
    "Vending.bsv",
    "Vending.bsv",
    "--schedule",
    named(first),
    "--against",
    named(second),
    ...more,
  );
  expect(answer.failing).toBe(failing);
  if (failing) expect(weft.run(ROOT, "replay", answer.violation.trail).status).toBe(0);
});

test("the test bench finds a greatest common divisor", () => {
  expect(weft.run(FOLDER, "simulate", "Gcd.bsv", "--top", "mkGcdTb").stdout).toBe("gcd = 3\n");
});

const FIFTY = "fiftyCentIn";
const VENDING = "Vending.bsv --top mkVending";
const versus = (first, second) =>
  `compare Vending.bsv ${VENDING} --schedule ${named(first)} --against ${named(second)}`;

test.each([
  [`check ${VENDING} --props vending.props --only tens`, [FIFTY, FIFTY, FIFTY], "count = 22"],
  ["check VendingSigned.bsv --props vending-signed.props", [FIFTY, FIFTY], "count = -28"],
  [
    "check ../public/vending/Vending.bsv --top mkVending --props vending-public.props --only tens",
    ["money_back_button", "do_dispense_money"],
    "count = 118",
  ],
  ["check Gcd.bsv --top mkGcd --props gcd.props", ["start(0, 1)", "diff"], "y = 1"],
  [`check ${VENDING} --schedule ${named("bad-order")}`, [FIFTY, "moneyBackButton", "doDispenseGum"], "count = 0"],
  [
    `check ${VENDING} --schedule ${named("bad-conflicts")}`,
    [FIFTY, expect.stringMatching(/CentIn$/), "doDispenseGum"],
    "count = 0",
  ],
  [versus("mcs", "acs"), [FIFTY, "moneyBackButton"], "moneyBack = true"],
  [versus("rules", "acs"), [FIFTY, "moneyBackButton"], "moneyBack = true"],
  [`${versus("mcs", "acs")} --observe-inputs`, [], "offering {tenCentIn, moneyBackButton}"],
  [`${versus("acs", "mcs")} --observe-inputs`, [], "offering {tenCentIn, moneyBackButton}"],
])("%s gives a witness of the recorded length", (command, actions, text) => {
  const { stdout } = weft.run(FOLDER, ...command.split(" "), "--out", folderWith({}));
  const steps = Array.from(stdout.matchAll(/^ +\d+ +\S+ +\d+ +(.*?)(?: {2}|$)/gm), ([, statement]) => statement);
  expect(steps.filter((step) => !step.includes("cycle"))).toEqual(actions);
  expect(stdout).toContain(text);
});

test("atomic rules have no inputs to observe", () => {
  const { status, stderr } = weft.run(FOLDER, ...versus("rules", "mcs").split(" "), "--observe-inputs");
  expect([status, stderr]).toEqual([2, expect.stringContaining("needs a schedule")]);
});
