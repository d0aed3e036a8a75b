/** g++ with the SystemC library prints what Weft does. */
import { execSync } from "node:child_process";
import { expect, test } from "vitest";
import { PROGRAMS, printed } from "../languages/systemc/cpp-support.ts";
import { randomExpressions } from "../languages/systemc/random-expressions.ts";
import { folderWith } from "../support/program.ts";
import { Random, seeds } from "../support/random.ts";

function underCompiler(text) {
  const library = text.includes("sc_main") ? "-lsystemc" : "";
  const options = { cwd: folderWith({ "a.cpp": text }), encoding: "utf8", stdio: "pipe" };
  return execSync(`g++ -std=c++17 -w a.cpp ${library} && ./a.out`, options);
}

test.each(PROGRAMS)("the recorded output of $name is that of g++", ({ text, output }) => {
  expect(underCompiler(text)).toBe(output);
});

test.each(seeds(3))("random integer expressions print as under g++, seed %i", (seed) => {
  const text = randomExpressions(new Random(seed), 300);
  const statements = text.split("\n").filter((line) => line.includes("cout"));
  const labelled = (output) => output.split("\n").map((line, at) => `${statements[at]} ${line}`);
  expect(labelled(printed(text))).toEqual(labelled(underCompiler(text)));
});
