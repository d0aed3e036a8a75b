import { readdirSync, readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/program.ts";

/** Each may import from those before it. */
const LAYERS =
  "source logic model symbolic hybrid kernel terms languages passes compile search trace simulate check compare abstraction export teach service node index.ts apps".split(
    " ",
  );

const files = readdirSync(join(ROOT, "src"), { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".ts"))
  .map((file) => file.replaceAll(sep, "/"));

const imports = files.flatMap((file) => {
  const text = readFileSync(join(ROOT, "src", file), "utf8");
  return [...text.matchAll(/(?:\bfrom |^import |\bimport\()"([^"\s]+)"/gm)].map(([, name]) => ({ file, name }));
});
const local = imports
  .filter(({ name }) => name.startsWith("."))
  .map(({ file, name }) => ({ file, target: posix.join(posix.dirname(file), name) }));

const layerOf = (file) => LAYERS.indexOf(file.split("/")[0]);
const languageOf = (file) => /^languages\/([^/]+)\//.exec(file)?.[1];

test("every source file is in a known layer, and every import names a source file", () => {
  expect(files.filter((file) => layerOf(file) < 0)).toEqual([]);
  expect(local.length).toBeGreaterThan(files.length);
  expect(local.filter(({ target }) => !files.includes(target))).toEqual([]);
});

test("imports point upwards only", () => {
  expect(local.filter(({ file, target }) => layerOf(target) > layerOf(file))).toEqual([]);
});

test("no language imports another", () => {
  const between = local.filter(({ file, target }) => languageOf(file) && languageOf(target));
  expect(between.filter(({ file, target }) => languageOf(file) !== languageOf(target))).toEqual([]);
});

test("what also runs in a browser imports nothing of Node's", () => {
  const portable = imports.filter(({ file }) => layerOf(file) < LAYERS.indexOf("node"));
  expect(portable.filter(({ name }) => name.startsWith("node:"))).toEqual([]);
});
