/** The built `weft` program, and folders to run it in. */
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { beforeAll, inject, onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** The first test file to ask builds it, and the others wait. */
async function buildOnce(): Promise<string> {
  const [folder, done] = ["dist", "done"].map((name) => join(inject("buildFolder"), name));
  try {
    mkdirSync(folder);
  } catch {
    while (!existsSync(done)) await setTimeout(50);
    return folder;
  }
  try {
    execFileSync(process.execPath, [join(ROOT, "scripts", "build.js"), folder]);
    writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  } finally {
    writeFileSync(done, "");
  }
  return folder;
}

export function builtProgram() {
  let folder: string;
  beforeAll(async () => {
    folder = await buildOnce();
  }, 180_000);
  const runWith = (nodeFlags: string[], cwd: string, ...args: string[]) =>
    spawnSync(process.execPath, [...nodeFlags, join(folder, "weft.js"), ...args], { cwd, encoding: "utf8" });
  const run = (cwd: string, ...args: string[]) => runWith([], cwd, ...args);
  return {
    /** Where a file of the build is. */
    path: (name: string) => join(folder, name),
    run,
    runWith,
    json(cwd: string, ...args: string[]) {
      const { status, stdout, stderr } = run(cwd, ...args, "--json");
      return { status, stderr, ...JSON.parse(stdout) };
    },
    start: (cwd: string, ...args: string[]) => spawn(process.execPath, [join(folder, "weft.js"), ...args], { cwd }),
  };
}

/** A folder with these files, which lasts as long as the test. */
export function folderWith(files: Record<string, string | Uint8Array>): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "weft-test-")));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
