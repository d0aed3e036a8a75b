/** Assertions of every kind, in procedural code and outside it. */
import { positionOf } from "../../../source/span.ts";
import { combinational } from "../elaborate/processes.ts";
import type { Scope } from "../elaborate/scope.ts";
import type { World } from "../elaborate/world.ts";
import { evaluate } from "../expressions/analyse.ts";
import type { Site } from "../expressions/site.ts";
import { unsupported } from "../problem.ts";
import type { ThreadSite } from "../statements/thread.ts";
import type { Assertion, Expression, Property } from "../syntax.ts";
import { isTrue } from "../values/bits.ts";
import { contains } from "../walk.ts";
import { type Clock, lacksClock } from "./clocks.ts";
import { clockIn, concurrent } from "./concurrent.ts";
import { checkOf, judge } from "./immediate.ts";
import { defaultClock, looksBack } from "./sampled.ts";
import { unfolded } from "./templates.ts";

/** The condition, if the property is only that. */
function conditionOf(written: Property, outer: Site): [Expression, Site] | undefined {
  const [property, site] = unfolded(written, outer);
  return property.kind === "expression" ? [property.value, site] : undefined;
}

/**
 * Formal tools let a property go without a clock. A plain condition is then an immediate assertion, and anything else
 * takes the one clock of an open design.
 */
function clockOf({ mode, property, span }: Assertion, site: Site): Clock | undefined {
  if (mode !== "concurrent") return undefined;
  const { world } = site.scope;
  const clock = clockIn(property, site) ?? site.clock ?? defaultClock(site.scope);
  const condition = clock ? undefined : conditionOf(property, site);
  if (clock || (condition && !contains(condition[0], looksBack))) return clock;
  return world.mode.isOpen ? world.clocks.cycle(span) : lacksClock(span);
}

const hasChoices = ({ source }: World): boolean =>
  contains(source, (node) => node.kind === "system" && node.name.includes("random"));

/** A testbench without random calls has nothing to constrain, so it must keep its assumptions (§16.14.2). */
function asChecked(written: Assertion, { world, home }: Scope): Assertion {
  if (written.role !== "assume" || world.mode.isOpen || world.mode.isSimulated) return written;
  if (!world.single(hasChoices)) return home.keep(written, () => ({ ...written, role: "assert" }));
  const message = "runs that break this assumption are left out from there on, even if that is all of them";
  world.warn("assumption-in-testbench", message, written.span, "cover the end of the test to see that some are left");
  return written;
}

export function assertion(written: Assertion, site: ThreadSite): void {
  const statement = asChecked(written, site.scope);
  const { mode, property, span } = statement;
  const { thread } = site;
  if (thread.trial) {
    thread.isOpaque = true;
    return;
  }
  const clock = clockOf(statement, site);
  if (clock) {
    if (site.isCombinational || (site.clock && site.clock !== clock) || thread === clock.thread)
      unsupported("a concurrent assertion in a block that does not run on its clock", span, "move it out of the block");
    concurrent(statement, site, clock, thread);
    return;
  }
  const [condition, inner] = conditionOf(property, site) ?? lacksClock(span);
  const judged = mode !== "immediate" && site.isCombinational ? "settled" : site.judged;
  judge(checkOf(statement, site), isTrue(evaluate(condition, inner)), { ...site, judged });
}

export function moduleAssertion(written: Assertion, scope: Scope): void {
  const item = asChecked(written, scope);
  const { label, role, span } = item;
  const clock = clockOf(item, { scope });
  if (clock) concurrent(item, { scope }, clock);
  else {
    const thread = scope.world.thread(`${scope.path}.${label ?? `${role}@${positionOf(span).line}`}`, span);
    combinational({ ...item, mode: "deferred" }, { scope, thread, timeless: "an assertion" });
  }
}
