/** The open files. Each edit goes at once into the browser's storage, and stays there until it is saved or dropped. */
import type { Refusal, Stored } from "../data/disk.ts";
import { type Options, optionsFrom, type Project } from "../data/project.ts";
import { Mishap, notify } from "./overlays.ts";
import { SERVER, server } from "./server.ts";
import { keysAfter, recall, remember, watchKeys } from "./storage.ts";

export interface File {
  readonly path: string;
  text: string;
  /** The text that closing it would not lose: the one on disk, or an example's. */
  base?: string;
  /** Of the file on disk that the text was made from. */
  version?: string;
  /** What is on disk, if that has changed under unsaved edits. */
  conflict?: Stored;
}

export type Change = "text" | "files" | "options";

export function isEdited({ text, base }: File): boolean {
  return text !== base;
}

export class Workspace {
  readonly files = new Map<string, File>();
  active = "";
  /** The model that is checked. Looking at a file that it includes does not change it. */
  main = "";
  /** The files that `main` reads. */
  included: readonly string[] = [];
  private readonly chosen = new Map<string, Options>();
  private readonly unkept = new Set<string>();
  private readonly listeners: ((change: Change) => void)[] = [];
  /** Counts saves, so that a look at the disk from before one is not mistaken for a change. */
  private saves = 0;

  /** `scope` keeps one folder's files apart from another's. */
  constructor(readonly scope: string) {
    watchKeys(this.key("file:"), (path) => this.follow(path));
    addEventListener("beforeunload", (event) => this.unkept.size > 0 && event.preventDefault());
  }

  get project(): Project {
    const files = [...this.files.values()].map(({ path, text }) => ({ path, text }));
    return { main: this.main, files, options: this.options };
  }

  get options(): Options {
    return this.optionsOf(this.main);
  }

  setOptions(changes: Partial<Options>, path = this.main): void {
    this.replaceOptions({ ...this.optionsOf(path), ...changes }, path);
  }

  replaceOptions(options: Options, path: string): void {
    this.chosen.set(path, optionsFrom(options));
    remember(this.key(`options:${path}`), this.chosen.get(path));
    if (path === this.main) this.tell("options");
  }

  listen(listener: (change: Change) => void): void {
    this.listeners.push(listener);
  }

  /** Brings back the files of the last visit. */
  async restore(): Promise<void> {
    const { open, active, main } = Object(recall(this.key("session")));
    for (const path of new Set<string>([...(Array.isArray(open) ? open : []), ...keysAfter(this.key("file:"))])) {
      const draft = this.draftOf(path);
      if (draft) this.files.set(path, draft);
      else await this.load(path);
    }
    await this.compareWithDisk();
    this.main = this.files.has(main) ? main : ([...this.files.keys()][0] ?? "");
    this.active = this.files.has(active) ? active : this.main;
  }

  /** Makes it an open file, without showing it. */
  async load(path: string): Promise<File | Refusal> {
    const stored = this.files.has(path) || !SERVER ? { problem: "it is not open" } : await server.read(path);
    if (!this.files.has(path) && "text" in stored) this.files.set(path, { path, ...stored, base: stored.text });
    return this.files.get(path) ?? (stored as Refusal);
  }

  /** A file that is not on disk. With `isCopy`, it can be closed without a question until it is edited. */
  add(path: string, text: string, isCopy = false): void {
    this.files.set(path, { path, text, base: isCopy ? text : undefined });
    this.keep(path);
  }

  show(path: string, asMain = !this.included.includes(path)): void {
    this.active = path;
    if (asMain && path !== this.main) [this.main, this.included] = [path, []];
    this.tell("files");
  }

  edit(path: string, text: string): void {
    const file = this.files.get(path);
    if (!file || file.text === text) return;
    file.text = text;
    this.keep(path);
    this.tell("text");
  }

  close(path: string): void {
    this.files.delete(path);
    this.keep(path);
    const other = [...this.files.keys()].at(-1) ?? "";
    if (this.main === path) [this.main, this.included] = [this.files.has(this.active) ? this.active : other, []];
    this.show(this.active === path ? this.main : this.active, false);
  }

  /** With `overwrite`, over the version that the user has been told of. A new conflict is left in the file. */
  async save(file: File, overwrite = false): Promise<void> {
    const { path, text } = file;
    this.saves++;
    const saved = await server.save(path, text, (overwrite && file.conflict?.version) || file.version);
    this.saves++;
    if ("problem" in saved) throw new Mishap(`Cannot save ${path}: ${saved.problem}.`);
    if ("conflict" in saved) this.meet(file, saved.conflict, false);
    else this.settle(file, { text, version: saved.version }, file.text);
  }

  takeFromDisk(file: File): void {
    if (file.conflict) this.settle(file, file.conflict, file.conflict.text);
  }

  async compareWithDisk(): Promise<void> {
    for (const file of SERVER ? [...this.files.values()] : []) {
      const { saves } = this;
      const stored = await server.read(file.path);
      if (saves !== this.saves || this.files.get(file.path) !== file) continue;
      if ("text" in stored) this.meet(file, stored, true);
      else if (stored.isMissing && (file.version !== undefined || file.conflict)) {
        // The text here is now the only copy.
        file.version = file.base = file.conflict = undefined;
        this.keep(file.path);
        this.tell("files");
      }
    }
  }

  private meet(file: File, stored: Stored, mayFollow: boolean): void {
    if (stored.version === file.version) {
      if (file.base !== stored.text || file.conflict) this.settle(file, stored, file.text);
    } else if (stored.text === file.text || (mayFollow && !isEdited(file))) this.settle(file, stored, stored.text);
    else if (stored.version !== file.conflict?.version) {
      file.conflict = stored;
      this.tell("files");
    }
  }

  private settle(file: File, { text: base, version }: Stored, text: string): void {
    const change = text === file.text ? "files" : "text";
    Object.assign(file, { text, base, version, conflict: undefined });
    this.keep(file.path);
    this.tell(change);
  }

  private keep(path: string): void {
    const file = this.files.get(path);
    const isOnDisk = file?.version !== undefined && !isEdited(file);
    const draft = file && !isOnDisk ? { text: file.text, version: file.version, isCopy: !isEdited(file) } : undefined;
    if (remember(this.key(`file:${path}`), draft) || !isEdited(file!)) this.unkept.delete(path);
    else if (!this.unkept.has(path)) {
      this.unkept.add(path);
      notify(`The browser has no room to keep your edits to ${path}. Save it before you leave.`, "bad");
    }
  }

  private draftOf(path: string): File | undefined {
    const { text, version, isCopy } = Object(recall(this.key(`file:${path}`)));
    return typeof text === "string" ? { path, text, version, base: isCopy ? text : undefined } : undefined;
  }

  /** Two tabs show the same edits, so that neither overwrites the other's. */
  private follow(path: string): void {
    const [file, draft] = [this.files.get(path), this.draftOf(path)];
    // If the other tab has dropped the edits, this one has the only copy.
    if (!draft && file && isEdited(file)) this.unkept.add(path);
    else if (draft) this.unkept.delete(path);
    if (!draft || draft.text === file?.text) return;
    if (file) Object.assign(file, { text: draft.text, version: draft.version });
    else this.files.set(path, draft);
    this.tell("text");
  }

  private optionsOf(path: string): Options {
    if (!this.chosen.has(path)) this.chosen.set(path, optionsFrom(recall(this.key(`options:${path}`))));
    return this.chosen.get(path)!;
  }

  private tell(change: Change): void {
    const { active, main } = this;
    if (change === "files") remember(this.key("session"), { open: [...this.files.keys()], active, main });
    for (const listener of this.listeners) listener(change);
  }

  private key(name: string): string {
    return `${JSON.stringify(this.scope)}:${name}`;
  }
}
