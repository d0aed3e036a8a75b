// Runs the program given, without its extension, on a few examples, and keeps the bytecode that V8 made, for launch.ts.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { Script } from "node:vm";

const stem = process.argv[2];
const path = `${stem}.cjs`;
const url = pathToFileURL(path).href;
const model = (name) => fileURLToPath(new URL(`../bench/models/${name}.pml`, import.meta.url));
// All hold, so they write nothing; and all are small, since a large search changes V8's flags, which spoils the bytecode.
const commands = [
  ["check", model("commit"), "-DN=3"],
  ["check", model("lift"), "-DFLOORS=3", "--json"],
  ["spin", "-n1", "-u5000", model("window")],
];

const script = new Script(readFileSync(path, "utf8"), { filename: url });
const program = script.runInThisContext();
function runNext() {
  process.argv.splice(2, Infinity, ...commands.shift());
  program(createRequire(url), url);
  if (commands.length > 0) process.once("beforeExit", () => setImmediate(runNext));
}
process.on("exit", () => writeFileSync(`${stem}.bytecode`, script.createCachedData()));
runNext();
