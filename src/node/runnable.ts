/** What a simulation starts from: a model that may be run, or a trail of it. */
import type { Model } from "../model/model.ts";
import { decodeSource } from "../source/decode.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import type { SourceFile } from "../source/span.ts";
import { type COptions, linkC } from "./c/link.ts";
import { nodeHost } from "./host.ts";
import { errorIn, type Input, type Loaded, load } from "./load.ts";
import type { Replayed } from "./replay.ts";

export interface Runnable {
  /** Absent if there is an error. */
  readonly model?: Model;
  readonly transcript?: Loaded["transcript"];
  readonly simulator?: Loaded["simulator"];
  readonly main: SourceFile;
  readonly files: readonly SourceFile[];
  readonly diagnostics: readonly Diagnostic[];
}

export function loadRunnable(input: Input, options: COptions = {}): Runnable {
  const loaded = load(input);
  const { model, transcript, simulator, files, diagnostics } = loaded;
  const main = files[0] ?? { path: input.file, text: "" };
  const { errors } = linkC(loaded, input, options);
  return {
    model: errors.length === 0 ? model : undefined,
    transcript,
    simulator,
    main,
    files,
    diagnostics: [...diagnostics, ...errors],
  };
}

/** A trail names its own model and macros. Those that the user names beside it must not say otherwise. */
export function mismatchOf(trail: string, { main, input }: Replayed, given: Input): Diagnostic | undefined {
  const bytes = nodeHost.readFile(given.file);
  if ("problem" in bytes)
    return errorIn(given.file, "unreadable-file", `cannot read '${given.file}': ${bytes.problem}`);
  const stale = (message: string): Diagnostic => errorIn(trail, "stale-trail", message, "check the model again");
  if (
    decodeSource(given.file, bytes).text !== main.text &&
    load({ ...input, file: given.file }).files[0]?.text !== main.text
  )
    return stale(`it is a trail of ${input.file}, not of ${given.file}`);
  if (given.top !== undefined && given.top !== input.top) return stale(`the trail was made without --top ${given.top}`);
  const param = given.params?.find((each) => !input.params?.includes(each));
  if (param !== undefined) return stale(`the trail was made without --param ${param}`);
  const other = given.defines.find((definition) => !input.defines.includes(definition));
  return other === undefined ? undefined : stale(`the trail was made without -D${other}`);
}
