/** Assertions of every kind, in procedural code and outside it. */
import { positionOf } from "../../../source/span.ts";
import { combinational } from "../elaborate/processes.ts";
import type { Scope } from "../elaborate/scope.ts";
import { evaluate } from "../expressions/analyse.ts";
import { fail, unsupported } from "../problem.ts";
import type { ThreadSite } from "../statements/thread.ts";
import type { Assertion } from "../syntax.ts";
import { isTrue } from "../values/bits.ts";
import { clockIn, concurrent } from "./concurrent.ts";
import { checkOf, judge } from "./immediate.ts";
import { defaultClock } from "./sampled.ts";
import { unfolded } from "./templates.ts";

export function assertion(statement: Assertion, site: ThreadSite): void {
  const { mode, property, span } = statement;
  const { thread } = site;
  if (thread.trial) {
    thread.isOpaque = true;
    return;
  }
  const clock = mode === "concurrent" ? (clockIn(property, site) ?? site.clock ?? defaultClock(site.scope)) : undefined;
  if (clock) {
    if (site.isCombinational || (site.clock && site.clock !== clock) || thread === clock.thread)
      unsupported("a concurrent assertion in a block that does not run on its clock", span, "move it out of the block");
    concurrent(statement, site, clock, thread);
    return;
  }
  // Formal tools take a plain condition without a clock as an immediate assertion.
  const [body, inner] = unfolded(property, site);
  if (body.kind !== "expression")
    fail("no-clock", "this property has no clock", span, "begin it with one, such as @(posedge clk)");
  const judged = mode !== "immediate" && site.isCombinational ? "settled" : site.judged;
  judge(checkOf(statement, site), isTrue(evaluate(body.value, inner)), { ...site, judged });
}

export function moduleAssertion(item: Assertion, scope: Scope): void {
  const { mode, property, label, role, span } = item;
  const clock = mode === "concurrent" ? (clockIn(property, { scope }) ?? defaultClock(scope)) : undefined;
  if (clock) concurrent(item, { scope }, clock);
  else {
    const thread = scope.world.thread(`${scope.path}.${label ?? `${role}@${positionOf(span).line}`}`, span);
    combinational({ ...item, mode: "deferred" }, { scope, thread, timeless: "an assertion" });
  }
}
