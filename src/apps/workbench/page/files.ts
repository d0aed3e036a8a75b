/** Opening, making, saving and closing files, with the questions that go with those. */

import { decodeSource, isBinary } from "../../../source/decode.ts";
import { normalise } from "../../../source/files.ts";
import { MAX_FILE_BYTES } from "../../../source/limits.ts";
import { baseName } from "../data/place.ts";
import { folderFor } from "../data/placing.ts";
import type { Source } from "../data/project.ts";
import { download, h } from "./dom.ts";
import { ask, askText, menu, notify } from "./overlays.ts";
import { SERVER, server } from "./server.ts";
import { type File, isEdited, type Workspace } from "./workspace.ts";

/** The files of examples/, put in by the build. */
declare const WEFT_EXAMPLES: readonly Source[];

const NOT_A_MODEL = /\.(h|hpp|inc|svh|vh|props|json)$/i;
const NEW_MODEL = 'active proctype main() {\n  printf("hello\\n")\n}\n';

/** `asMain` is as for `Workspace.show`. */
export async function openFile(workspace: Workspace, path: string, asMain?: boolean): Promise<void> {
  const file = await workspace.load(path);
  if ("problem" in file) notify(`Cannot open ${path}: ${file.problem}.`, "bad");
  else workspace.show(path, asMain);
}

/** Whether a file with this text can have the path without hiding another. */
export async function isFreeFor(workspace: Workspace, { path, text }: Source): Promise<boolean> {
  const there = workspace.files.get(path) ?? (SERVER ? await server.read(path) : undefined);
  return !there || ("text" in there ? there.text === text : there.isMissing === true);
}

/** Opens a text that comes from elsewhere, under a name that is free. */
export async function adopt(workspace: Workspace, { path, text }: Source): Promise<void> {
  if ("problem" in (await workspace.load(path))) workspace.add(path, text, true);
}

async function bringIn(workspace: Workspace, { path: name, text }: Source): Promise<string> {
  let path = name;
  for (let number = 2; !(await isFreeFor(workspace, { path, text })); number++)
    path = name.replace(/(\.\w+)?$/, `-${number}$1`);
  await adopt(workspace, { path, text });
  return path;
}

/** The files beside an example that it names, and its properties. */
function companionsOf({ path, text }: Source): Source[] {
  const folder = (each: string): string => each.slice(0, -baseName(each).length);
  const props = path.replace(/\.\w+$/, ".props").toLowerCase();
  const isNamed = (each: string): boolean => text.includes(`"${baseName(each)}"`) || each.toLowerCase() === props;
  return WEFT_EXAMPLES.filter((other) => folder(other.path) === folder(path) && isNamed(other.path));
}

export async function openExample(workspace: Workspace, name: string): Promise<void> {
  const example = WEFT_EXAMPLES.find(({ path }) => path === name)!;
  const path = await bringIn(workspace, example);
  const companions = companionsOf(example);
  for (const companion of companions) await adopt(workspace, companion);
  const props = companions.map((each) => each.path).filter((each) => each.endsWith(".props"));
  if (props.length > 0) workspace.setOptions({ props }, path);
  const [, formula] = /weft find \S+ '(.*)'/.exec(example.text) ?? [];
  if (formula) workspace.setOptions({ formula, find: true }, path);
  workspace.show(path, true);
}

export function exampleMenu(workspace: Workspace, anchor: Element): void {
  const items = WEFT_EXAMPLES.filter(({ path }) => !NOT_A_MODEL.test(path)).map(({ path, text }) => ({
    label: path,
    detail: /^(?:\/[*/]|#\s)[\s*]*(.*?\.)\s/s.exec(text)?.[1]?.replace(/\s*\n[\s*/#]*/g, " "),
    choose: () => openExample(workspace, path),
  }));
  menu(anchor, items, "Find an example");
}

/** Copies files from the user's computer. The first is shown. */
export async function importFiles(workspace: Workspace, files: readonly globalThis.File[]): Promise<void> {
  const sources: Source[] = [];
  for (const file of files) {
    const source = file.size <= MAX_FILE_BYTES && decodeSource(file.name, new Uint8Array(await file.arrayBuffer()));
    if (source && !isBinary(source)) sources.push(source);
    else notify(`Cannot open ${file.name}: ${source ? "it is a binary file, not text" : "it is too large"}.`, "bad");
  }
  const folder = await folderFor(sources, "opened", (file) => isFreeFor(workspace, file));
  if (folder === undefined) return notify("These files cannot be given names. Close some earlier copies.", "bad");
  for (const { path, text } of sources) await adopt(workspace, { path: folder + path, text });
  if (folder) notify(`Opened in ${folder}, as a name is taken. Models outside it still read the earlier files.`, "bad");
  const first = sources.find(({ path }) => !NOT_A_MODEL.test(path)) ?? sources[0];
  if (first) workspace.show(folder + first.path);
}

export async function chooseFile(workspace: Workspace, anchor: Element): Promise<void> {
  if (SERVER) {
    const { paths, isCut } = await server.list();
    const items = paths.map((path) => ({ label: path, choose: () => openFile(workspace, path) }));
    menu(anchor, items, "Find a file", isCut ? "The folder has more files than are listed." : undefined);
    return;
  }
  const onchange = (): unknown => importFiles(workspace, Array.from(picker.files ?? []));
  const picker = h("input", { type: "file", multiple: true, onchange });
  picker.click();
}

export async function newFile(workspace: Workspace): Promise<void> {
  const name = await askText("New file", "Name", "model.pml", "Create");
  if (name === undefined) return;
  const path = normalise(name);
  if (/^(\.\.(\/|$)|\/|$)|\/$/.test(path)) return notify(`Give the name of a file inside the folder.`, "bad");
  if ("problem" in (await workspace.load(path)))
    workspace.add(path, /\.(pml|prom)$/i.test(path) ? NEW_MODEL : "", true);
  else notify(`${path} is there already`);
  workspace.show(path);
}

export async function saveFile(workspace: Workspace, file = workspace.files.get(workspace.active)): Promise<void> {
  if (!file) return;
  if (!SERVER) return download(baseName(file.path), file.text);
  await workspace.save(file);
  if (file.conflict) notify(`${file.path} was not saved, because it has changed on disk.`, "bad");
  else notify(`Saved ${file.path}`);
}

export async function closeFile(workspace: Workspace, file: File): Promise<void> {
  if (isEdited(file)) {
    const loss = h(
      "p",
      "",
      SERVER ? "It has edits that are not saved." : "This browser has the only copy of its edits.",
    );
    if (!(await ask(`Close ${file.path}?`, loss, ["Discard the edits"], { risky: true }))) return;
  }
  workspace.close(file.path);
}
