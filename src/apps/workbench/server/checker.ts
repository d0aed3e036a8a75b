/** The process that runs one check for the server, exactly as `weft check` does. It starts in the opened folder. */
import { nodeHost } from "../../../node/host.ts";
import { Session } from "../../../node/session.ts";
import { openLanguage } from "../../../service/languages.ts";
import { type CheckEvent, findingOf, sourcesOf } from "../data/findings.ts";
import { plainProblem } from "../data/place.ts";
import { formulasOf, isFinding, overlaid, type Project } from "../data/project.ts";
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
  const session = new Session(
    main,
    {
      ...options,
      ltl: formulasOf(options),
      search: find ? "bfs" : options.search,
      ...powers,
      purpose: "edit",
      signal: interrupt.signal,
      onProgress: ({ property, states, transitions }) => tell({ kind: "progress", property, states, transitions }),
    },
    find,
  );
  const tellProblems = (): void => tell({ kind: "problems", problems: session.diagnostics.map(plainProblem) });
  tell({ kind: "read", sources: sourcesOf(session.files) });
  tellProblems();
  await session.run((result) => {
    tell({ kind: "finding", finding: findingOf(result) });
    tellProblems();
  });
  session.close();
}

process.on("disconnect", () => process.exit());
process.on("message", (order: Order) => {
  if (order === "cancel") return interrupt.abort();
  check(order.request, order.powers).then(
    () => tell({ kind: "end" }),
    (error) => tell({ kind: "crash", message: String(error) }),
  );
});
