/** `initial` and the kinds of `always` (IEEE 1800 §9.2). */

import type { Cell, Node } from "../../../kernel/design.ts";
import { isConstant } from "../../../model/bits/terms.ts";
import { positionOf } from "../../../source/span.ts";
import { meaningOf } from "../expressions/names.ts";
import { emit } from "../statements/statements.ts";
import type { Thread, ThreadSite } from "../statements/thread.ts";
import { changesIn, triggersOf, withdraw } from "../statements/timing.ts";
import type { ItemOf, Statement, Trigger } from "../syntax.ts";
import { execute } from "../values/execute.ts";
import type { Draft, Storage } from "../values/places.ts";
import { contains } from "../walk.ts";
import type { Scope } from "./scope.ts";

const waits = (statement: Statement): boolean => contains(statement, ({ kind }) => kind === "timed" || kind === "wait");

export function process({ keyword, body, span }: ItemOf<"process">, scope: Scope): void {
  const { world } = scope;
  const inner = body.kind === "timed" ? body.body : body;
  const name = (inner.kind === "block" && inner.label) || `${keyword}@${positionOf(span).line}`;
  const site = { scope, thread: world.thread(`${scope.path}.${name}`, span) };
  if (keyword === "initial") initial(body, site);
  else if (keyword === "always_comb" || keyword === "always_latch") combinational(body, { ...site, timeless: keyword });
  else always(body, site);
}

function initial(body: Statement, site: ThreadSite): void {
  const { thread } = site;
  const isStart = thread.world.mode.isOpen && !waits(body);
  emit(body, { ...site, mustEnd: !thread.world.mode.isOpen, judged: isStart ? "first" : undefined });
  if (isStart) thread.world.later("links", () => takeAsInitialValues(thread));
}

/** What an open design's `initial` block sets to constants need not start with every value first. */
function takeAsInitialValues({ code }: Thread): void {
  const treat = ({ kind }: Node) => (kind === "end" ? "stop" : kind === "print" || kind === "defer" ? "pass" : "fail");
  const contents = execute(code.build().nodes, 0, { treat, mayWrite: () => true, steps: 100_000 });
  for (const [cell, items] of contents ?? [])
    if (cell.initial === "any" && items.every(isConstant))
      (cell as Draft<Cell>).initial = cell.length === undefined ? items[0]!.value : items.map(({ value }) => value);
}

function always(body: Statement, site: ThreadSite): void {
  const { code, world } = site.thread;
  const timing = body.kind === "timed" && body.timing.kind === "event" ? body.timing : undefined;
  const triggers = timing?.triggers ?? [];
  const isLevel = ({ edge, guard, value }: Trigger) => !edge && !guard && meaningOf(value, site)?.kind !== "event";
  const isCombinational = body.kind === "timed" && timing !== undefined && triggers.every(isLevel) && !waits(body.body);
  if (isCombinational && world.mode.isOpen) {
    combinational(body.body, site, triggers);
    return;
  }
  if (timing) code.start = "armed";
  const clock = body.kind === "timed" ? clockAmong(triggers, body.body) : undefined;
  emit(body, {
    ...site,
    ...(isCombinational ? settling(site) : {}),
    clock: clock && world.clocks.of(clock, site.scope),
  });
  code.jump(code.entry);
}

/** Of several edges, the clock is the one whose signal the body does not test (§16.14.6). */
function clockAmong(triggers: readonly Trigger[], body: Statement): Trigger | undefined {
  const edges = triggers.filter(({ edge }) => edge);
  if (edges.length < 2) return edges[0];
  const isTested = ({ value }: Trigger) =>
    value.kind === "name" && contains(body, (node) => node.kind === "name" && node.name === value.name);
  return edges.find((edge) => !isTested(edge));
}

function settling({ thread }: ThreadSite): Partial<ThreadSite> {
  return { isCombinational: true, judged: thread.world.mode.isSimulated ? undefined : "settled" };
}

/** It runs once at the start, and then on a change of the triggers, or of what it reads. */
export function combinational(body: Statement, outer: ThreadSite, triggers: readonly Trigger[] = []): void {
  const { code, world, written } = outer.thread;
  const [reads, free] = [new Set<Storage>(), world.freeInputs.length];
  const site = { ...outer, ...settling(outer), reads, seesIntoCalls: true };
  withdraw(site);
  emit(body, site);
  // It cannot wake itself, so what it writes is left out only if nobody else could write that.
  const sensed = [...reads].filter((storage) => !(storage.isLocal && written.has(storage)));
  const changes = triggers.length > 0 ? triggers.flatMap((trigger) => triggersOf(trigger, site)) : changesIn(sensed);
  code.origin = undefined;
  code.wait({ triggers: [...changes, ...world.freeChanges(free)] });
  code.jump(code.entry);
}
