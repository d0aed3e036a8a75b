/** The process that makes one run for the server, or one check as `weft check` does. It starts in the opened folder. */
import type { Purpose } from "../../../model/own.ts";
import { nodeHost } from "../../../node/host.ts";
import { Session } from "../../../node/session.ts";
import { openLanguage } from "../../../service/languages.ts";
import { hasErrors } from "../../../source/diagnostic.ts";
import type { RunAnswer, RunOrder } from "../data/experiment.ts";
import { type CheckEvent, findingOf, sourcesOf } from "../data/findings.ts";
import { plainProblem } from "../data/place.ts";
import { formulasOf, isFinding, overlaid, type Project } from "../data/project.ts";
import { problemOf } from "../worker/read.ts";
import { recordRun, run } from "../worker/runner.ts";
import type { Order, Powers } from "./checks.ts";
import { Folder } from "./folder.ts";

const interrupt = new AbortController();

function tell(event: CheckEvent): void {
  process.send!(event);
}

async function check({ main, files, options }: Project, powers: Powers): Promise<void> {
  const find = isFinding(options);
  // The process does nothing else, so the host that all readers of models share is itself confined.
  nodeHost.readFile = overlaid(files, new Folder(".")).readFile;
  await openLanguage(main);
  const sessionFor = (purpose: Purpose): Session =>
    new Session(
      main,
      {
        ...options,
        ltl: formulasOf(options),
        search: find ? "bfs" : options.search,
        ...powers,
        purpose,
        signal: interrupt.signal,
        onProgress: ({ property, states, transitions }) => tell({ kind: "progress", property, states, transitions }),
      },
      find,
    );
  let session = sessionFor("edit");
  // An editor is only warned of a model that can be simulated but not searched.
  if (!session.model && !hasErrors(session.diagnostics)) session = sessionFor("check");
  const tellProblems = (): void => tell({ kind: "problems", problems: session.diagnostics.map(plainProblem) });
  tell({ kind: "read", sources: sourcesOf(session.files) });
  tellProblems();
  await session.run((result) => {
    tell({ kind: "finding", finding: findingOf(result) });
    tellProblems();
  });
  session.close();
}

async function answerFor({ project, experiment, format }: RunOrder): Promise<RunAnswer> {
  try {
    await openLanguage(project.main);
    const disk = new Folder(".");
    return { value: format ? recordRun(project, experiment, format, disk) : run(project, experiment, disk) };
  } catch (error) {
    return { problem: problemOf(error) };
  }
}

process.on("disconnect", () => process.exit());
process.on("message", (order: Order) => {
  if (order === "cancel") return interrupt.abort();
  if ("run" in order) return void answerFor(order.run).then((answer) => process.send!(answer));
  check(order.request, order.powers).then(
    () => tell({ kind: "end" }),
    (error) => tell({ kind: "crash", message: String(error) }),
  );
});
