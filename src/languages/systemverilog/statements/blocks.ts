/** Sequential and parallel blocks (IEEE 1800 §9.3). */
import type { Code } from "../../../kernel/code.ts";
import { declareLabels, declareLocals } from "../elaborate/declarations.ts";
import type { StatementOf } from "../syntax.ts";
import { enter } from "./disable.ts";
import { emit } from "./statements.ts";
import { Thread, type ThreadSite } from "./thread.ts";
import { allowWaiting } from "./timing.ts";

export function block(statement: StatementOf<"block">, outer: ThreadSite): void {
  const { label, declarations, body } = statement;
  const hasScope = label !== undefined || declarations.length > 0;
  const site = hasScope ? { ...outer, scope: outer.scope.inner(label) } : outer;
  if (hasScope) declareLabels(body, site.scope);
  declareLocals(declarations, site);
  const run = (inner: ThreadSite) => {
    if (statement.join) fork(statement, inner);
    else for (const each of body) emit(each, inner);
  };
  if (label) enter(statement, label, site, run);
  else run(site);
}

function fork({ body, join, span }: StatementOf<"block">, site: ThreadSite): void {
  const { world, code, children } = site.thread;
  allowWaiting(site, span);
  const threads: Thread[] = [];
  const bodies = body.map((statement) => (child: Code) => {
    const thread = new Thread(world, child);
    threads.push(thread);
    // A branch that waits for ever is a deadlock only if the join is one, and that is judged there.
    emit(statement, { ...site, thread, loop: undefined, mustEnd: false });
  });
  const forks = world.builder.fork(
    code,
    bodies,
    join === "join" ? "all" : join === "join_any" ? "any" : "none",
    site.mustEnd,
  );
  children.push(...forks.map(({ running }, at) => ({ thread: threads[at]!, running })));
}
