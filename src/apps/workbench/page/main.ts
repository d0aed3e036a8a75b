/** Starts the workbench, served or static. */
import type { Opening } from "../data/disk.ts";
import { App } from "./app.ts";
import { importFiles, openExample, openFile } from "./files.ts";
import { complain } from "./overlays.ts";
import { SERVER, server } from "./server.ts";
import { openLink } from "./share.ts";
import { recall, remember } from "./storage.ts";
import { Workspace } from "./workspace.ts";

const MODEL = /\.(pml|prom|g|bsv|chi|sv|v)$/i;
const DISK_MILLISECONDS = 2000;

/** What the command line asked for counts once, and not again at each reload. */
async function obey(workspace: Workspace, { file, options, run }: Opening): Promise<void> {
  if (file === undefined || (recall("run") === run && workspace.main)) return;
  remember("run", run);
  if ("problem" in (await workspace.load(file))) workspace.add(file, "", true);
  workspace.setOptions(options, file);
  workspace.show(file, true);
}

async function start(): Promise<void> {
  const opening = SERVER ? await server.opening() : undefined;
  const workspace = new Workspace(opening?.folder ?? "");
  await workspace.restore();
  if (opening) await obey(workspace, opening);
  await openLink(workspace);
  if (!workspace.main) {
    const model = opening && (await server.list()).paths.find((path) => MODEL.test(path));
    await (model ? openFile(workspace, model) : openExample(workspace, "peterson.pml"));
  }
  new App(workspace);

  addEventListener("hashchange", () => openLink(workspace));
  const onDrag = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.type === "drop") importFiles(workspace, Array.from(event.dataTransfer.files));
  };
  for (const type of ["dragover", "drop"] as const) addEventListener(type, onDrag, { capture: true });
  // That the server is gone is said when the user next needs it.
  const look = (): unknown => document.hidden || workspace.compareWithDisk().catch(() => {});
  setInterval(look, DISK_MILLISECONDS);
  addEventListener("focus", look);
}

addEventListener("unhandledrejection", complain);
start();
