/** The opened folder. All that the server reads and writes goes through here, and stays inside, links included. */
import { createHash, randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { problemOf } from "../../../node/host.ts";
import { decodeSource, isBinary } from "../../../source/decode.ts";
import type { Host } from "../../../source/host.ts";
import { MAX_FILE_BYTES } from "../../../source/limits.ts";
import type { Listing, Refusal, Saved, Stored } from "../data/disk.ts";
import { encodeLike } from "./encoding.ts";

const OUTSIDE = "it is outside the opened folder";
const MAX_LISTED = 2000;
const MAX_VISITED = 20_000;
const NOT_SOURCE = /\.(png|jpe?g|gif|svg|pdf|ps|zip|t?gz|xz|tar|o|a|so|exe|dll|class|wasm|trail|json|html|tmp)$|~$/i;

export class Folder implements Host {
  readonly root: string;

  constructor(path: string) {
    this.root = fs.realpathSync(path);
  }

  readFile(path: string): Buffer | Refusal {
    try {
      const real = this.locate(path);
      const status = fs.statSync(real);
      if (!status.isFile()) return { problem: status.isDirectory() ? "it is a folder" : "it is not a plain file" };
      if (status.size > MAX_FILE_BYTES) return { problem: `it is larger than ${MAX_FILE_BYTES / 2 ** 20} MiB` };
      return fs.readFileSync(real);
    } catch (error) {
      return { problem: problemOf(error), isMissing: (error as NodeJS.ErrnoException).code === "ENOENT" };
    }
  }

  read(path: string): Stored | Refusal {
    const bytes = this.readFile(path);
    return "problem" in bytes ? bytes : storedFrom(bytes);
  }

  /** Writes only over the `version` that the caller has seen; with none, only where there is no file. */
  save(path: string, text: string, version: string | undefined): Saved {
    const bytes = this.readFile(path);
    const old = "problem" in bytes ? undefined : bytes;
    const current = "problem" in bytes ? bytes : storedFrom(bytes);
    if ("problem" in current && !current.isMissing) return current;
    if ("version" in current && current.version !== version) return { conflict: current };
    const content = old ? encodeLike(old, text) : Buffer.from(text);
    if (content.length > MAX_FILE_BYTES) return { problem: `it is larger than ${MAX_FILE_BYTES / 2 ** 20} MiB` };
    try {
      replace(this.locate(path), content, old !== undefined);
      return { version: versionOf(content) };
    } catch (error) {
      return { problem: problemOf(error) };
    }
  }

  /** Nearer files first. Links to folders are not followed. */
  list(): Listing {
    const paths: string[] = [];
    const folders = [""];
    let visited = 0;
    for (const folder of folders) {
      for (const entry of entriesOf(join(this.root, folder))) {
        if (++visited > MAX_VISITED || paths.length === MAX_LISTED) return { paths, isCut: true };
        const path = folder + entry.name;
        if (entry.name.startsWith(".") || entry.name === "node_modules") continue;
        if (entry.isDirectory()) folders.push(`${path}/`);
        else if (NOT_SOURCE.test(path)) continue;
        else if (entry.isFile() || !("problem" in this.readFile(path))) paths.push(path);
      }
    }
    return { paths, isCut: false };
  }

  /** The real path of a file that need not exist yet. Throws if it is outside. */
  private locate(path: string): string {
    const missing: string[] = [];
    let known = this.inside(resolve(this.root, path));
    // A link that leads nowhere counts as there, so that `realpathSync` refuses it.
    for (; !fs.lstatSync(known, { throwIfNoEntry: false }); known = dirname(known)) missing.unshift(basename(known));
    return join(this.inside(fs.realpathSync(known)), ...missing);
  }

  private inside(full: string): string {
    const way = relative(this.root, full);
    if (way.split(sep)[0] === ".." || isAbsolute(way)) throw new Error(OUTSIDE);
    return full;
  }
}

function entriesOf(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

function versionOf(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("base64url");
}

function storedFrom(bytes: Uint8Array): Stored | Refusal {
  const source = decodeSource("", bytes);
  return isBinary(source)
    ? { problem: "it is a binary file, not text" }
    : { text: source.text, version: versionOf(bytes) };
}

/** After a crash at any moment, the file is either the old one or the new one. */
function replace(path: string, content: Uint8Array, exists: boolean): void {
  if (exists) fs.accessSync(path, fs.constants.W_OK);
  fs.mkdirSync(dirname(path), { recursive: true });
  const draft = join(dirname(path), `.weft-${randomBytes(6).toString("hex")}.tmp`);
  const descriptor = fs.openSync(draft, "wx");
  try {
    try {
      if (exists) fs.fchmodSync(descriptor, fs.statSync(path).mode);
      fs.writeFileSync(descriptor, content);
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
    fs.renameSync(draft, path);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}
