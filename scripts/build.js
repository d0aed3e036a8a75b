// Bundles the program and the library into dist/, or into the folder given. `--types` adds the declarations.
import { execFileSync } from "node:child_process";
import { chmodSync, cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildWorkbench } from "./workbench.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const args = process.argv.slice(2);
const outdir = resolve(args.find((arg) => !arg.startsWith("--")) ?? join(root, "dist"));
const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

rmSync(join(outdir, "chunks"), { recursive: true, force: true });
const workbench = buildWorkbench(root, join(outdir, "workbench"));
const common = {
  absWorkingDir: root,
  outdir,
  bundle: true,
  platform: "node",
  target: "node20",
  packages: "external",
  define: { WEFT_VERSION: JSON.stringify(version), WEFT_CPP_GRAMMAR: '"./tree-sitter-cpp.wasm"' },
  logLevel: "warning",
};
const script = { ...common, format: "cjs", outExtension: { ".js": ".cjs" } };

/** The program is one function, which launch.ts calls. What it imports on demand still runs only then. */
async function buildProgram(name, plugins) {
  await build({
    ...script,
    entryPoints: { [`chunks/${name}`]: "src/apps/cli/start.ts" },
    // Its size is paid for at every start.
    minifyWhitespace: true,
    lineLimit: 200,
    banner: { js: '(function (require, programUrl) { "use strict";' },
    footer: { js: "})" },
    define: { ...common.define, "import.meta.url": "programUrl", "import.meta.resolve": "undefined" },
    supported: { "dynamic-import": false },
    alias: { commander: createRequire(import.meta.url).resolve("commander") },
    plugins,
  });
  // In ASCII it is read without decoding, and takes half the room.
  const path = join(outdir, `chunks/${name}.cjs`);
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  writeFileSync(path, readFileSync(path, "utf8").replace(/[\x80-\uffff]/g, escaped));
}

/** Empties Bluespec, the languages that are loaded on demand, and the commands that only they need. */
function leaveOutLanguages({ onResolve, onLoad }) {
  onResolve({ filter: /\.ts$/ }, ({ kind, importer, path }) => {
    const isLarge = /service[/\\]languages\.ts$/.test(importer) || /\/(formulae|smt|compare|open)\.ts$/.test(path);
    const isLeftOut = (kind === "dynamic-import" && isLarge) || path.endsWith("/languages/bluespec/index.ts");
    return isLeftOut ? { path, namespace: "empty" } : undefined;
  });
  onLoad({ filter: /^/, namespace: "empty" }, () => ({ contents: "module.exports = {};" }));
}

await Promise.all([
  build({
    ...common,
    entryPoints: {
      weft: "src/apps/cli/launch.ts",
      index: "src/index.ts",
      "chunks/runner": "src/apps/cluster/jobs/runner.ts",
      "workbench/checker": "src/apps/workbench/server/checker.ts",
    },
    chunkNames: "chunks/[name]-[hash]",
    splitting: true,
    format: "esm",
  }),
  build({ ...script, entryPoints: { "chunks/helper": "src/node/helper.ts" } }),
  buildProgram("program"),
  buildProgram("promela", [{ name: "without the large languages", setup: leaveOutLanguages }]),
]);
// The C that embedded C is linked with goes beside the code that compiles it.
cpSync(join(root, "src/node/c"), join(outdir, "chunks"), { recursive: true, filter: (path) => !path.endsWith(".ts") });
// Of the C++ grammar's package only the WebAssembly is shipped, so that nothing is compiled at install.
const grammar = (name) => createRequire(import.meta.url).resolve(`tree-sitter-cpp/${name}`);
cpSync(grammar("tree-sitter-cpp.wasm"), join(outdir, "chunks/tree-sitter-cpp.wasm"));
cpSync(grammar("LICENSE"), join(outdir, "chunks/tree-sitter-cpp.LICENSE"));
chmodSync(join(outdir, "weft.js"), 0o755);
await workbench;
for (const name of outdir === join(root, "dist") ? ["program", "promela"] : [])
  execFileSync(process.execPath, [join(root, "scripts/rehearse.js"), join(outdir, "chunks", name)], { stdio: "pipe" });

if (args.includes("--types")) {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const flags = ["--declaration", "--emitDeclarationOnly", "--noCheck", "--outDir", join(outdir, "types")];
  execFileSync(process.execPath, [tsc, "-p", root, ...flags], { stdio: "inherit" });
}
