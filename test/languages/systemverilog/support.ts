/** Reading, running and checking SystemVerilog that a test gives as text. */
import { join } from "node:path";
import { check } from "../../../src/index.ts";
import { read } from "../../../src/languages/systemverilog/index.ts";
import { positionOf } from "../../../src/source/span.ts";
import { folderWith } from "../../support/program.ts";

export function reading(text, settings = {}, more = {}) {
  const files = { "a.sv": text, ...more };
  const bytes = (content) => (typeof content === "string" ? new TextEncoder().encode(content) : content);
  const host = { readFile: (path) => (Object.hasOwn(files, path) ? bytes(files[path]) : { problem: "no such file" }) };
  return read("a.sv", host, { purpose: "run", ...settings });
}

/** The first error, as `line: message`. */
export function refusal(text, settings = {}, more = {}) {
  const error = reading(text, settings, more).diagnostics.find(({ severity }) => severity === "error");
  return error && `${positionOf(error.span).line}: ${error.message}`;
}

export function run(text, settings = {}, more = {}, seed = undefined) {
  const { simulator } = reading(text, settings, more);
  if (!simulator) throw new Error(refusal(text, settings, more));
  let output = "";
  const print = (piece) => {
    output += piece;
  };
  const outcome = simulator({ seed, anySeed: () => 1, print, remark() {}, pause: () => true, dump() {} });
  return { ...outcome, output };
}

export const printed = (text, settings = {}, more = {}) => run(text, settings, more).output;

export async function report(text, options = {}) {
  const folder = folderWith({ "a.sv": text });
  const result = await check(join(folder, "a.sv"), { out: folder, ...options });
  if (result.verdict === "error") throw new Error(result.diagnostics.map(({ message }) => message).join("; "));
  return result;
}

export async function verdicts(text, options = {}) {
  const { properties } = await report(text, options);
  return Object.fromEntries(properties.map(({ name, verdict }) => [name, verdict]));
}
