/** The process that runs jobs, one after another and each on one thread, exactly as `weft check` would. */
import { reportOf } from "../../../node/report.ts";
import { Session } from "../../../node/session.ts";
import { openLanguage } from "../../../service/languages.ts";
import { trailSteps } from "../../../trace/trail.ts";
import { askedIn, limitsIn, type Outcome } from "./job.ts";
import type { Order } from "./slot.ts";
import { confineTo, layOut } from "./sources.ts";
import { statementsOf } from "./statements.ts";

let interrupt = new AbortController();

async function perform({ job, memory, scratch }: Exclude<Order, "cancel">): Promise<Outcome> {
  interrupt = new AbortController();
  await openLanguage(job.file, job.asked.language);
  confineTo(job.sources);
  if (scratch) process.chdir(layOut(job.sources, scratch));
  const session = new Session(job.file, {
    ...askedIn(job.asked),
    ...limitsIn(job.limits),
    only: [job.property],
    variation: job.variation,
    memory,
    threads: 1,
    allowC: scratch !== undefined,
    signal: interrupt.signal,
  });
  const known = session.diagnostics.length;
  await session.run();
  const { properties, diagnostics } = reportOf(session);
  if (session.isRefused)
    return { kind: "rejected", errors: diagnostics.filter(({ severity }) => severity === "error") };
  const { unreached: _, ...result } = properties[0]!;
  const { counterexamples, unreached } = session.results[0]!;
  const keys = unreached && statementsOf(session.model!);
  return {
    kind: "done",
    result,
    warnings: diagnostics.slice(known),
    memory,
    unreached: unreached?.map(({ statement }) => keys!.get(statement)!.key),
    steps: counterexamples[0] && trailSteps(counterexamples[0].run),
  };
}

// A terminal or a batch system signals all processes at once. The parent decides what becomes of the job.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => {});
process.on("disconnect", () => process.exit());
process.on("message", async (order: Order) => {
  if (order === "cancel") return interrupt.abort();
  const outcome = await perform(order).catch(
    (error): Outcome => ({ kind: "fault", message: error instanceof Error ? error.stack! : String(error) }),
  );
  process.send!(outcome, () => {});
});
