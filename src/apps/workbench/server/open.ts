/** `weft open`. */

import { spawn } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { withSettingPaths } from "../../../model/settings.ts";
import { problemOf } from "../../../node/host.ts";
import { normalise } from "../../../source/files.ts";
import { optionsOf, type Parsed } from "../../cli/arguments.ts";
import { EXIT_CODES, print } from "../../cli/output.ts";
import { assetPath } from "./assets.ts";
import { Folder } from "./folder.ts";
import { serve } from "./server.ts";

export interface OpenOptions extends Parsed {
  readonly folder?: string;
  readonly port?: string;
  readonly browser: boolean;
  readonly allowC?: boolean;
  readonly link?: string[];
  readonly static?: string;
}

/** A browser keeps unsaved edits for each port apart, so the same one is tried first every time. */
const USUAL_PORTS = [7413, 7414, 7415, 7416, 0];

class Failure extends Error {}

function doing<Value>(what: string, action: () => Value): Value {
  try {
    return action();
  } catch (error) {
    throw new Failure(`cannot ${what}: ${problemOf(error)}`);
  }
}

export async function runOpen(target: string | undefined, options: OpenOptions): Promise<number> {
  try {
    if (options.static === undefined) await open(target ?? options.folder ?? ".", options);
    else if (target !== undefined) throw new Failure("--static takes no model; share models by link from the page");
    else writeStatic(options.static);
    return 0;
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    process.stderr.write(`error: ${error.message}\n`);
    return EXIT_CODES.error;
  }
}

function writeStatic(folder: string): void {
  const path = join(folder, "index.html");
  doing(`write '${path}'`, () => {
    if (existsSync(path) && !readFileSync(path, "utf8").includes('<meta name="weft"'))
      throw new Error("another page is in the way");
    mkdirSync(folder, { recursive: true });
    copyFileSync(assetPath("index.html"), path);
  });
  print([`Wrote ${path}. Open it in a browser, or put it on any web server.`]);
}

async function open(target: string, options: OpenOptions): Promise<void> {
  const isFolder = existsSync(target) && statSync(target).isDirectory();
  const full = doing(`open '${target}'`, () =>
    existsSync(target) ? realpathSync(target) : join(realpathSync(dirname(target)), basename(target)),
  );
  const root = options.folder ?? (isFolder ? full : dirname(full));
  const folder = doing(`open '${root}'`, () => new Folder(join(root, "/")));
  const within = (path: string, given: string): string => {
    const way = normalise(relative(folder.root, existsSync(path) ? realpathSync(path) : resolve(path)));
    if (/^(\.\.(\/|$)|[a-z]:)/i.test(way))
      throw new Failure(`'${given}' is outside ${folder.root}; name a folder that holds both with --folder`);
    return way;
  };
  const file = isFolder ? undefined : within(full, target);
  const stored = file === undefined ? undefined : folder.read(file);
  if (stored && "problem" in stored && !stored.isMissing)
    throw new Failure(`cannot open '${target}': ${stored.problem}`);
  const given = withSettingPaths(optionsOf(options), (path) => within(path, path));
  const settings = {
    folder,
    page: readFileSync(assetPath("index.html"), "utf8"),
    opening: { file, options: given },
    checker: assetPath("checker.js"),
    powers: {
      allowC: options.allowC,
      link: options.link?.map((each) => (each.startsWith("-l") ? each : resolve(each))),
    },
  };
  for (const port of portsFor(options.port)) {
    const served = await serve({ ...settings, port }).catch(({ code, message }: NodeJS.ErrnoException) => {
      if (options.port === undefined && port !== 0) return undefined;
      throw new Failure(`cannot listen on port ${port}: ${code === "EADDRINUSE" ? "it is in use" : message}`);
    });
    if (!served) continue;
    for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, served.close);
    print([`The workbench for ${folder.root} is at`, "", `  ${served.address}`, "", "Press Ctrl-C to stop it."]);
    if (options.browser) launchBrowser(served.ticket);
    return;
  }
}

function portsFor(given: string | undefined): number[] {
  if (given === undefined) return USUAL_PORTS;
  if (!/^\d+$/.test(given) || Number(given) > 65_535) throw new Failure("--port takes a number from 0 to 65535");
  return [Number(given)];
}

/** If there is none, the printed address still works. */
function launchBrowser(address: string): void {
  const usual = { darwin: ["open"], win32: ["rundll32", "url.dll,FileProtocolHandler"] }[process.platform as string];
  const [program, ...flags] = process.env.BROWSER ? [process.env.BROWSER] : (usual ?? ["xdg-open"]);
  spawn(program!, [...flags, address], { stdio: "ignore", detached: true })
    .on("error", () => {})
    .unref();
}
