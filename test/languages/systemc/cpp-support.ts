/** Reads and runs C++ that is given as text. */
import { readdirSync, readFileSync } from "node:fs";
import { loadParser, readCpp } from "../../../src/languages/systemc/cpp/index.ts";
import { simulatorOf } from "../../../src/languages/systemc/simulate/index.ts";
import { positionOf } from "../../../src/source/span.ts";

await loadParser();

const FOLDER = new URL("programs/", import.meta.url);

/** Each with what it prints under g++. */
export const PROGRAMS = readdirSync(FOLDER)
  .filter((name) => name.endsWith(".cpp"))
  .map((name) => ({
    name,
    text: readFileSync(new URL(name, FOLDER), "utf8"),
    output: readFileSync(new URL(name.replace(".cpp", ".out"), FOLDER), "utf8"),
  }));

/** One text, or files by name, of which each `.cpp` is a unit. */
export function read(given, options = {}) {
  const files = typeof given === "string" ? { "a.cpp": given } : given;
  const bytes = (content) => (typeof content === "string" ? new TextEncoder().encode(content) : content);
  const host = { readFile: (path) => (path in files ? bytes(files[path]) : { problem: "no such file" }) };
  const units = Object.keys(files).filter((name) => name.endsWith(".cpp"));
  return readCpp(units, host, options);
}

export function complaints(given, options = {}) {
  return read(given, options).diagnostics.map(({ span, code, message, suggestion }) => {
    const { file, line } = positionOf(span);
    return `${file}:${line} ${code}: ${message}${suggestion ? ` (${suggestion})` : ""}`;
  });
}

/** What the program prints, followed by whatever goes wrong. */
export function printed(given, options = {}) {
  const { program } = read(given, options);
  if (!program) return complaints(given, options).join("\n");
  let output = "";
  const print = (text) => {
    output += text;
  };
  const request = { print, remark: print, anySeed: () => 1, pause: () => true, dump: () => undefined };
  const { ending, message, span } = simulatorOf(program, undefined)(request);
  return ending === "finished" ? output : `${output}${message}${span ? `, line ${positionOf(span).line}` : ""}`;
}
