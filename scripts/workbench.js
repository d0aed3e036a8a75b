// Builds the workbench and the report, each as one HTML file that needs nothing beside it.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, relative } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

const ICON =
  "<svg xmlns='http://www.w3.org/2000/svg' viewBox='-3 -3 22 22'><rect x='-3' y='-3' width='22' height='22' rx='5' fill='#3b55d9'/>" +
  "<path d='M1 5h7M14 5h1M1 11h1M8 11h7M5 1v1M5 8v7M11 1v7M11 14v1' stroke='#fff' stroke-width='2' stroke-linecap='round'/></svg>";

const { resolve } = createRequire(import.meta.url);
const GRAMMAR = resolve("tree-sitter-cpp/tree-sitter-cpp.wasm");

/** The worker gets tree-sitter through a module of its own, which has the WebAssembly inside. */
function withCppParser(root) {
  const path = join(root, "src/apps/workbench/worker/tree-sitter.ts");
  const packed = (file) => JSON.stringify(gzipSync(readFileSync(file)).toString("base64"));
  const setup = ({ onResolve }) =>
    onResolve({ filter: /^web-tree-sitter$/ }, ({ kind }) => (kind === "dynamic-import" ? { path } : undefined));
  return {
    plugins: [{ name: "tree-sitter", setup }],
    // Parts of the library that only Node runs.
    external: ["fs/promises", "module"],
    logOverride: { "direct-eval": "silent" },
    define: {
      "import.meta.url": '"about:blank"',
      "import.meta.resolve": "String",
      WEFT_CPP_GRAMMAR: '"about:blank"',
      WEFT_TREE_SITTER: packed(resolve("web-tree-sitter/web-tree-sitter.wasm")),
      WEFT_CPP_BYTES: packed(GRAMMAR),
    },
  };
}

export async function buildWorkbench(root, outdir) {
  const bundle = async (entry, options) => {
    const { outputFiles, metafile } = await build({
      absWorkingDir: root,
      entryPoints: [`src/apps/workbench/${entry}`],
      bundle: true,
      minify: true,
      write: false,
      metafile: true,
      format: "iife",
      target: "es2023",
      legalComments: "none",
      logLevel: "warning",
      ...options,
    });
    return { text: outputFiles[0].text, inputs: Object.keys(metafile.inputs) };
  };
  const examples = readdirSync(join(root, "examples"), { recursive: true })
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => /\.(?!md$|svg$|png$|vcd$)\w+$/.test(path) && !/(^|\/)\./.test(path))
    .sort((a, b) => a.includes("/") - b.includes("/") || a.localeCompare(b))
    .map((path) => ({ path, text: readFileSync(join(root, "examples", path), "utf8").replaceAll("\r", "") }));
  const [style, worker, report, page] = await Promise.all([
    bundle("page/styles/all.css"),
    bundle("worker/main.ts", withCppParser(root)),
    bundle("report/main.ts"),
    bundle("page/main.ts", { define: { WEFT_EXAMPLES: JSON.stringify(examples) } }),
  ]);
  const workbench = {
    text: `const WEFT_WORKER = ${JSON.stringify(worker.text)};\n${page.text}`,
    inputs: [...worker.inputs, ...page.inputs, relative(root, GRAMMAR).replaceAll("\\", "/")],
  };
  const html = ({ text, inputs }, head, allowed) => pageOf(text + licences(root, inputs), style.text, head, allowed);
  const powers = " 'wasm-unsafe-eval'; worker-src blob:; connect-src 'self'";
  mkdirSync(outdir, { recursive: true });
  writeFileSync(join(outdir, "index.html"), html(workbench, '<meta name="weft" content="static">', powers));
  writeFileSync(join(outdir, "report.html"), html(report, '<script id="data" type="application/json"></script>', ""));
}

/** The policy lets no other script run, and lets nothing be loaded. `allowed` adds to it. */
function pageOf(code, style, head, allowed) {
  // In a script element these two would end it, or keep it from ending. They occur only in strings and patterns.
  const script = code.replace(/<(?=\/script|!--)/gi, "\\x3c");
  const digest = createHash("sha256").update(script).digest("base64");
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${digest}'${allowed}`;
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Weft</title>
<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(ICON)}">
<style>${style}</style>
${head}
<body>
<noscript>This page needs JavaScript.</noscript>
<script>${script}</script>
</html>
`;
}

/** The bundled libraries ask that their notices go with every copy. */
function licences(root, inputs) {
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const users = new Map();
  for (const folder of [...folders].sort()) {
    const file = readdirSync(join(root, folder)).find((name) => /^licen[cs]e/i.test(name));
    const text = readFileSync(join(root, folder, file), "utf8").replaceAll("\r", "");
    users.set(text, [...(users.get(text) ?? []), folder.split("node_modules/").at(-1)]);
  }
  return [...users].map(([text, names]) => `\n/* ${names.join(", ")}\n\n${text.replaceAll("*/", "* /")}*/`).join("");
}
