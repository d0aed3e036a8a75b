/** Programs print what they do under Accellera's kernel, and Spin reaches the same verdicts on their exports. */
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { design, findings, simulate } from "../languages/systemc/checking.ts";
import { randomModule } from "../languages/systemc/random-system.ts";
import { builtProgram, folderWith, ROOT } from "../support/program.ts";
import { seeds } from "../support/random.ts";

const weft = builtProgram();
const example = (name) => readFileSync(join(ROOT, "examples", "systemc", `${name}.cpp`), "utf8");

/** Compiling is slow, so all programs go into one, which is told which to run. */
function reference(programs) {
  const parts = programs.map((text, at) => `namespace p${at} {\n${text.replace(/^#include.*/gm, "")}\n}`);
  const calls = programs.map((_, at) => `case ${at}: return p${at}::sc_main(count, words);`);
  const main = `int sc_main(int count, char* words[]) { switch (atoi(words[1])) { ${calls.join("\n")} } return 1; }`;
  const cwd = folderWith({ "all.cpp": ["#include <systemc.h>", "#include <deque>", ...parts, main].join("\n") });
  execFileSync("g++", ["-w", "-std=c++17", "all.cpp", "-lsystemc"], { cwd });
  const outputs = programs.map((_, at) => spawnSync("./a.out", [`${at}`], { cwd, encoding: "utf8" }).stdout);
  // Weft does not print the kernel's own warnings.
  return outputs.map((output) => output.replace(/\nWarning: \(W\d+\).*\n(In .*\n)*/g, ""));
}

test("the examples, and random modules in the default order", () => {
  const random = seeds(25).map(
    (seed) => `#include <systemc.h>\n${randomModule(seed, "top", 6)}
      int sc_main(int, char*[]) { top m("m"); m.go(); cout << ${seed} << ": " << m.digest << " at " << sc_time_stamp(); return 0; }`,
  );
  const programs = [...["printers", "arbiter", "packets"].map(example), ...random];
  expect(programs.map((text) => simulate(text).output)).toEqual(reference(programs));
});

const EXPORTS = {
  "a deadlock": [example("printers"), {}],
  "its cure": [example("printers"), { defines: ["ORDERED"] }],
  "an order that breaks an assertion": [
    design(
      "int n = 1; void a() { n += 1; } void b() { n *= 2; }",
      "SC_THREAD(a); SC_THREAD(b);",
      "sc_start(); sc_assert(m.n == 4);",
    ),
    {},
  ],
  "a module alone": [
    example("arbiter"),
    { top: "greedy", formulas: ["[] !(grant0 && grant1)", "[] <> (!want1 || grant1)"] },
  ],
};

test.for(Object.keys(EXPORTS))("Spin on %s", async (name) => {
  const [text, settings] = EXPORTS[name];
  const { defines = [], top, formulas = [] } = settings;
  const own = await findings(text, settings);
  const cwd = folderWith({ "a.cpp": text });
  const flags = [
    ...defines.map((each) => `-D${each}`),
    ...(top ? ["--top", top] : []),
    ...formulas.flatMap((each) => ["--ltl", each]),
  ];
  const exported = weft.run(cwd, "export", "a.cpp", "--to", "promela", ...flags);
  expect(exported).toMatchObject({ status: 0 });
  const folder = folderWith({ "a.pml": exported.stdout });
  const finds = (build, ...options) => {
    execFileSync("cc", ["-w", build, "-o", "pan", "pan.c"], { cwd: folder });
    return (
      /errors: (\d+)/.exec(
        spawnSync("./pan", ["-m200000", ...options], { cwd: folder, encoding: "utf8" }).stdout,
      )[1] !== "0"
    );
  };
  execFileSync("spin", ["-a", "a.pml"], { cwd: folder, stdio: "pipe" });
  expect(finds("-DNOCLAIM")).toBe("assertions" in own || "deadlock" in own);
  for (const at of formulas.keys()) expect(finds("-DNOREDUCE", "-a", "-N", `ltl_${at}`)).toBe(`ltl_${at}` in own);
});
