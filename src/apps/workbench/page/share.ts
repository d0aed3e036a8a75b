/** Links that hold a model. */
import { normalise } from "../../../source/files.ts";
import { fragmentFor, isModelLink, projectIn } from "../data/link.ts";
import { folderFor, unhidden } from "../data/placing.ts";
import { type Project, type Source, withPaths } from "../data/project.ts";
import { h, input } from "./dom.ts";
import { adopt, isFreeFor } from "./files.ts";
import { ask, notify } from "./overlays.ts";
import { SERVER } from "./server.ts";
import { recall, remember } from "./storage.ts";
import type { Workspace } from "./workspace.ts";

const LONG_LINK = 8000;

/** `files` are those that the model reads. A served page's own address is secret, so its links lead to another. */
export async function share({ main, options }: Project, files: readonly Source[]): Promise<void> {
  const fragment = await fragmentFor({ main, options, files });
  const problem = await projectIn(fragment);
  if (typeof problem === "string")
    return notify("A link cannot hold this model: it is too large, or includes a file by its full path.", "bad");
  const link = input("Link", { readonly: true, onfocus: () => link.select() });
  const home = input("Address of a static workbench", {
    value: SERVER ? String(recall("home") ?? "") : location.href,
    placeholder: "Where you put the page that 'weft open --static' writes",
    oninput: () => {
      remember("home", home.value);
      update();
    },
  });
  const update = (): void => {
    link.value = home.value.trim().replace(/#.*/, "") + fragment;
  };
  update();
  const names = files.map(({ path }) => path).join(", ");
  const body = [
    h("p", "", `The link itself holds ${names} and the options. Nothing is uploaded.`),
    SERVER !== undefined && h("label", "field", "Address of a static workbench", home),
    h("label", "field", "Link", link),
    fragment.length > LONG_LINK && h("p", "dim", "It is long, and some mail and chat programs may cut it."),
  ];
  if (!(await ask("Share this model", body, ["Copy the link"], { dismiss: "Close" }))) return;
  if (!navigator.clipboard) return notify("This page may not use the clipboard. Copy the link from its field.", "bad");
  await navigator.clipboard.writeText(link.value);
  notify("Copied the link");
}

/** Opens the model in the page's address, if there is one, in a folder of its own if its names are taken. */
export async function openLink(workspace: Workspace): Promise<void> {
  if (!isModelLink(location.hash)) return;
  const given = await projectIn(location.hash);
  if (typeof given === "string") return notify(given, "bad");
  const project = unhidden(given);
  const { files } = project;
  const isRenamed = project !== given;
  const folder = await folderFor(files, "shared", (file) => isFreeFor(workspace, file), !isRenamed);
  if (folder === undefined || (isRenamed && new Set(files.map(({ path }) => path)).size < files.length))
    return notify("The files in this link cannot be given names in this folder.", "bad");
  for (const { path, text } of files) await adopt(workspace, { path: folder + path, text });
  if (isRenamed) notify(`This link names hidden files. They are in ${folder}, with _ for each leading dot.`, "bad");
  const options = withPaths(project.options, (path) => normalise(folder + path));
  workspace.replaceOptions(options, folder + project.main);
  workspace.show(folder + project.main, true);
  // Otherwise a reload would bring back the link's text in front of the edited one.
  history.replaceState(null, "", location.pathname + location.search);
}
