/** Gives a test run one folder to build the program in: under node_modules, from where it finds its dependencies. */
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export default function setup({ provide }) {
  const cache = fileURLToPath(new URL("../../node_modules/.cache", import.meta.url));
  mkdirSync(cache, { recursive: true });
  const folder = mkdtempSync(join(cache, "weft-"));
  provide("buildFolder", folder);
  return () => rmSync(folder, { recursive: true });
}
