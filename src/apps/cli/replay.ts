import { replay } from "../../node/replay.ts";
import { counterexampleLines, titleOf } from "../../trace/text.ts";
import { play } from "../../trace/views/view.ts";
import { EXIT_CODES, paint, print, printDiagnostics } from "./output.ts";
import { isRecorded } from "./recorders.ts";
import { foundLines } from "./results.ts";
import { aside, out } from "./streams.ts";
import { type ViewOptions, viewFor } from "./views.ts";

export function runReplay(path: string, options: ViewOptions): number {
  const replayed = replay(path, options);
  if (Array.isArray(replayed)) {
    printDiagnostics(replayed);
    return EXIT_CODES.error;
  }
  const { example, main, witness } = replayed;
  const { show, table, chart, skip, steps } = options;
  if (!isRecorded(options) && [show, table, chart, skip, steps].every((option) => option === undefined)) {
    print((witness ? foundLines : counterexampleLines)(example, { paint, main, maxSteps: Infinity }));
    return 0;
  }
  play(example.run, viewFor({ show: ["all"], ...options }, main, example.run.question.model), {
    skip: skip ?? 0,
    limit: steps ?? Infinity,
  });
  out.flush();
  if (!witness && example.kind !== "peak") aside(`${paint("plain", `${titleOf(example)} ${example.message}`)}\n`);
  return 0;
}
