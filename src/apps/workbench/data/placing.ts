/** Where files that come from elsewhere go. They stay together, since they may include one another. */
import { type Project, type Source, withPaths } from "./project.ts";

const MAX_FOLDERS = 100;

/** The first of the top folder, `STEM-1/`, `STEM-2/` and so on in which every file is free to be. */
export async function folderFor(
  files: readonly Source[],
  stem: string,
  isFree: (file: Source) => Promise<boolean>,
  mayBeTop = true,
): Promise<string | undefined> {
  for (let number = mayBeTop ? 0 : 1; number <= MAX_FOLDERS; number++) {
    const folder = number === 0 ? "" : `${stem}-${number}/`;
    const answers = await Promise.all(files.map(({ path, text }) => isFree({ path: folder + path, text })));
    if (answers.every(Boolean)) return folder;
  }
  return undefined;
}

/** Other programs take orders from hidden files, such as .git/config. Gives the project itself if it has none. */
export function unhidden(project: Project): Project {
  const shown = (path: string): string => path.replace(/(?<=^|[/\\])\.(?!\.?([/\\]|$))/g, "_");
  const { main, files, options } = project;
  if (files.every(({ path }) => shown(path) === path)) return project;
  return {
    main: shown(main),
    files: files.map(({ path, text }) => ({ path: shown(path), text })),
    options: withPaths(options, shown),
  };
}
