import { expect } from "vitest";
import { readBluespec } from "../../../src/languages/bluespec/index.ts";

export function read(text, options = {}) {
  const host = {
    readFile: (path) => (path === "M.bsv" ? new TextEncoder().encode(text) : { problem: "no such file" }),
  };
  return readBluespec("M.bsv", host, { purpose: "check", ...options });
}

export function output(text, cycles = 1) {
  const { transcript, diagnostics } = read(text, { purpose: "transcript" });
  expect(diagnostics.filter(({ severity }) => severity === "error").map(({ message }) => message)).toEqual([]);
  let printed = "";
  transcript(cycles, (more) => {
    printed += more;
  });
  return printed;
}
