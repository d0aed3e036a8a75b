/** The languages other than Promela, with the options that each takes. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { builtProgram, folderWith, ROOT } from "../support/program.ts";
import { startServer } from "../workbench/support.ts";
import { inBrowser } from "./support.ts";

const weft = builtProgram();
const open = inBrowser();
const openStatic = () => open(String(pathToFileURL(weft.path("workbench/index.html"))));

async function setOptions({ page, click, press }, values) {
  await click("Options");
  for (const [label, value] of Object.entries(values)) await page.getByLabel(label, { exact: true }).fill(value);
  const labels = await page
    .locator(".options input[type=text]")
    .evaluateAll((all) => all.map((each) => each.ariaLabel));
  await press("Escape");
  return labels;
}

test("a Bluespec example holds as atomic rules and fails under its schedule, also through a link", async () => {
  const user = await openStatic();
  const { page, sees, click, example } = user;
  await example("bluespec/Lock.bsv");
  await sees(".code-keyword").toContain("endrule");
  await click("Check");
  await sees(".banner").toMatch(/^All 3 properties hold/);
  const offered = await setOptions(user, { Schedule: "derived" });
  expect(offered).toContain("Top module");
  expect(offered).not.toContain("Mutex places");
  await click("Check");
  await sees("[data-property=refinement]").toMatch(/violated.*acquire_1 fires in the last cycle/);
  await click("Show trail");
  await expect.poll(() => page.locator(".wave g").allTextContents()).toContain("taken");
  await click("Share");
  const other = await open(await page.getByLabel("Link", { exact: true }).inputValue());
  await other.click("Check");
  await other.sees(".flags").toBe("--schedule derived --props bluespec/lock.props");
  await other.sees("[data-property=exclusive]").toContain("violated");
});

test("a served design takes its top module, parameters and schedule file", async () => {
  const folder = folderWith({
    "M.bsv": `module mkUp#(UInt#(3) most)(); Reg#(UInt#(3)) n <- mkReg(0);
        rule up (n < most); n <= n + 1; endrule endmodule
      module mkIdle(); rule rest; endrule endmodule`,
    "order.json": '{ "order": ["up"] }',
  });
  const user = await open((await startServer(weft, folder, "M.bsv")).address);
  const { sees, click, tab } = user;
  await setOptions(user, { "Top module": "mkUp" });
  await sees(".problems").toContain("needs a value for 'most'");
  await setOptions(user, { Parameters: "most=5", Schedule: "order.json" });
  await sees(".summary").toBe("No problems");
  await click("Check");
  await sees("[data-property=deadlock]").toMatch(/violated 6 .*the rule up can never fire/);
  await sees("[data-property=refinement]").toContain("holds");
  await click("Show trail");
  await sees(".waits").toMatch(/up waits at .*n = 5/);
  await sees(".state").toMatch(/Globals n 5 mkUp/);
  await tab("Simulate");
  await sees(".choices").toContain("cycle");
});

test("a run shows what a test bench prints, and follows the edits", async () => {
  const { sees, tab, example, write } = await openStatic();
  await example("bluespec/Squares.bsv");
  await tab("Run");
  await sees(".outcome :is(.banner, .output)").toBe(
    "The run ends after 10 cycles | 100 at time 50 121 at time 70 144 at time 90",
  );
  await write('module mkM(); Reg#(Bool) on <- mkReg(True); rule r (on); on <= False; $write("<b>"); endrule endmodule');
  await sees(".outcome :is(.banner, .output)").toBe("Deadlock after 1 cycle | <b>");
});

test("a hybrid Chi model is plotted up to its horizon, and cannot be checked", async () => {
  const { page, sees, click, tab, example } = await openStatic();
  const plot = () => expect.poll(async () => decodeURIComponent(await page.getByAltText("Plot").getAttribute("src")));
  await example("chi/kiln.chi");
  await tab("Run");
  await sees(".outcome .banner").toBe("The run reaches its horizon at time 60");
  await sees(".measures").toMatch(/^duty mean 0\.67/);
  await plot().toContain(">power<");
  await page.getByLabel("Until").fill("20");
  await page.getByLabel("Signals").fill("sens");
  await sees(".outcome .output").toBe("off at 18.831753");
  await plot().not.toContain(">power<");
  const [download] = await Promise.all([page.waitForEvent("download"), click("CSV")]);
  expect(download.suggestedFilename()).toBe("kiln.csv");
  expect(readFileSync(await download.path(), "utf8")).toMatch(/^time,sensed\r\n0,20\r\n.*\n20,[\d.]+\r\n$/s);
  await click("Check");
  await sees(".side").toContain("cannot be verified");
});

test("a Chi model is measured over replications, and its faults lead to their lines", async () => {
  const { page, sees, click, tab, example, write } = await openStatic();
  await example("chi/workshop.chi");
  await tab("Run");
  await page.getByLabel("Until").fill("2000");
  await page.getByLabel("Replications").fill("5");
  await sees(".outcome .banner").toBe("The run reaches its horizon at time 2000, in all 5 replications");
  await sees(".measures tr").toMatch(/^output throughput 0\.\d+ ± 0\.0\d+ \(95%\) \| stay flowtime/);
  await write(
    "//@ check low: always n < 2\nmodel M() = |[ var n: nat = 0 :: delay 3; n := 2;\ndelay 1; n := 4 div (n - 2) ]|",
  );
  await sees(".outcome .banner").toMatch(/^At time 4, division by zero .*3$/);
  await click("Check");
  await sees("[data-property=low]").toContain("violated");
});

const BLINKER = `module top; reg clk = 0; always #5 clk = ~clk;
initial begin #22 $display("clk=%b", clk); $finish; end endmodule`;

test("SystemVerilog runs on the server, and the static page says so", async () => {
  const { page, sees, click, tab } = await open(
    (await startServer(weft, folderWith({ "t.sv": BLINKER }), "t.sv")).address,
  );
  await tab("Run");
  await sees(".outcome .output").toBe("clk=0");
  expect(decodeURIComponent(await page.getByAltText("Plot").getAttribute("src"))).toContain("clk<");
  const [download] = await Promise.all([page.waitForEvent("download"), click("VCD")]);
  expect(readFileSync(await download.path(), "utf8")).toMatch(/#15\n1/);

  const alone = await openStatic();
  await alone.example("systemverilog/queue.sv");
  await alone.write(BLINKER);
  await alone.tab("Run");
  await alone.sees(".side .placeholder p").toBe("A run in this language needs 'weft open' or 'weft simulate'.");
});

test("SystemC is parsed, run and checked inside the static page", async () => {
  const { sees, click, tab, example } = await openStatic();
  await example("systemc/arbiter.cpp");
  await tab("Run");
  await sees(".outcome .output").toMatch(/^10 ns: 10 20 ns: 01/);
  await click("Check");
  await sees("[data-property=deadlock]").toContain("holds");
});

test("a served Chi model that can only be simulated has a warning, and its check an error", async () => {
  const text = "model M() = |[ alg x: real :: x = sin(time) ]|";
  const { sees, click } = await open((await startServer(weft, folderWith({ "m.chi": text }), "m.chi")).address);
  await sees(".source").toContain("1 warning");
  await click("Check");
  await sees(".side").toContain("cannot be verified");
});

test("mutex places excuse the arbitration of a signal transition graph", async () => {
  const text = readFileSync(join(ROOT, "examples", "arbiter.g"), "utf8");
  const user = await open((await startServer(weft, folderWith({ "a.g": text }), "a.g")).address);
  await user.click("Check");
  await user.sees("[data-property=outputPersistent]").toContain("violated");
  expect(await setOptions(user, { "Mutex places": "free" })).toEqual(["Mutex places"]);
  await user.click("Check");
  await user.sees("[data-property=outputPersistent]").toContain("holds");
});
