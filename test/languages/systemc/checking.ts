/** Runs and checks SystemC programs that are given as text. */
import { prepare, read } from "../../../src/languages/systemc/index.ts";
import { asked } from "../../../src/model/property.ts";
import { positionOf } from "../../../src/source/span.ts";
import { answerTo, questionsOf } from "../../support/answers.ts";

await prepare();

export function reading(text, { formulas = [], ...settings } = {}) {
  const host = {
    readFile: (path) => (path === "a.cpp" ? new TextEncoder().encode(text) : { problem: "no such file" }),
  };
  return read("a.cpp", host, { ...settings, formulas: formulas.map((each) => ({ path: "formula", text: each })) });
}

export const errorsOf = ({ diagnostics }) =>
  diagnostics.map(({ span, message }) => `${positionOf(span).line}: ${message}`);

/** A module `m` with these members, which start on line 7; `setup` is the body of its constructor. */
export function design(members, setup = "SC_THREAD(run);", main = "sc_start();") {
  const headers = ["systemc.h", "vector", "deque", "string", "cstring"].map((name) => `#include <${name}>`);
  return `${headers.join("\n")}\nSC_MODULE(top) { SC_CTOR(top) { ${setup} }\n${members}\n};
    int sc_main(int, char*[]) { top m("m"); ${main} return 0; }`;
}

export function simulate(text, request = {}, settings = {}) {
  const result = reading(text, { ...settings, purpose: "run" });
  if (!result.simulator) throw new Error(errorsOf(result).join("\n"));
  return run(result.simulator, request);
}

export function run(simulator, request) {
  const remarks = [];
  let output = "";
  const outcome = simulator({
    anySeed: () => 1,
    print: (more) => {
      output += more;
    },
    remark: (remark) => remarks.push(remark),
    pause: () => true,
    dump: () => undefined,
    ...request,
  });
  return { ...outcome, output, remarks };
}

/** What is said of each property that does not hold, by name. `only` lists those to check. */
export async function findings(text, { only, ...settings } = {}) {
  const result = reading(text, { purpose: "check", ...settings });
  if (!result.model) throw new Error(errorsOf(result).join("\n"));
  const found = {};
  for (const question of questionsOf(result.model)) {
    if (only && !only.includes(question.property.name)) continue;
    const { verdict, reason, counterexamples } = await answerTo(asked(question), { reduce: true });
    if (verdict === "violated") found[question.property.name] = counterexamples[0].message;
    else if (verdict === "inconclusive") found[question.property.name] = `inconclusive: ${reason}`;
  }
  return found;
}
