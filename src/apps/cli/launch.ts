#!/usr/bin/env node
/**
 * Starts the bundled program with the bytecode that the build kept for it, which saves a fifth of a small check. V8
 * ignores bytecode from another version of itself, and compiles the source as usual.
 */
import { createRequire } from "node:module";

// A start costs in proportion to the bundle, so the commonest short runs get one without the large languages.
const [command, ...words] = process.argv.slice(2);
const file = command === "check" ? words[0] : command === "spin" ? words.at(-1) : undefined;
const name = file?.endsWith(".pml") && !words.some((word) => word.startsWith("--language")) ? "promela" : "program";

const url = new URL(`chunks/${name}.cjs`, import.meta.url);
const load = createRequire(url);
// Importing these would load all that they offer.
const { existsSync, readFileSync }: typeof import("node:fs") = load("node:fs");
const { Script }: typeof import("node:vm") = load("node:vm");

const bytecode = new URL(`${name}.bytecode`, url);
const script = new Script(readFileSync(url, "latin1"), {
  filename: url.href,
  cachedData: existsSync(bytecode) ? readFileSync(bytecode) : undefined,
});
script.runInThisContext()(load, url.href);
