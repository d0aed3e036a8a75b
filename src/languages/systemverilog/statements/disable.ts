/** Leaving blocks early, and ending other processes (IEEE 1800 §9.6). */
import { waitUntil } from "../../../kernel/builder.ts";
import type { Label } from "../../../kernel/code.ts";
import type { Cell } from "../../../kernel/design.ts";
import { read } from "../../../kernel/reads.ts";
import { any, FALSE, not, TRUE } from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import type { Scope } from "../elaborate/scope.ts";
import type { World } from "../elaborate/world.ts";
import { meaningOf } from "../expressions/names.ts";
import { fail } from "../problem.ts";
import type { StatementOf } from "../syntax.ts";
import { contains, nodesIn } from "../walk.ts";
import type { Thread, ThreadSite } from "./thread.ts";
import { allowWaiting } from "./timing.ts";

/** A label, and how many blocks are entered there. */
export interface Way {
  readonly label: Label;
  readonly depth: number;
}

/** The code of a named block or of one call of a task. */
export interface Entered {
  readonly syntax: object;
  readonly home: Scope;
  readonly thread: Thread;
  readonly exit: Way;
  /** Set while the thread is inside. Only blocks that can wait and that some `disable` names have it. */
  readonly active?: Cell;
  children: Thread["children"];
  inner: readonly Entered[];
}

export const wayTo = (label: Label, { blocks = [] }: ThreadSite): Way => ({ label, depth: blocks.length });

function disabledNames({ source }: World): Set<string> {
  const targets = [...nodesIn(source)].flatMap((node) =>
    node.kind === "disable" && "target" in node ? [node.target] : [],
  );
  return new Set(targets.flatMap((target) => ("name" in target ? [target.name] : [])));
}

const mayWait = (syntax: object): boolean =>
  contains(
    syntax,
    (node) =>
      ["timed", "wait", "children", "evaluate"].includes(node.kind) ||
      ("timing" in node && Boolean(node.timing)) ||
      ("join" in node && Boolean(node.join)),
  );

export function enter(
  syntax: object,
  name: string,
  site: ThreadSite,
  body: (site: ThreadSite, exit: Way) => void,
): void {
  const { thread, scope, blocks = [] } = site;
  const { code, world } = thread;
  const isWatched = !site.timeless && world.single(disabledNames).has(name) && mayWait(syntax);
  const active = isWatched ? thread.temporary(`${scope.path}.active`, 1) : undefined;
  const exit = wayTo(code.label(), site);
  const entered: Entered = { syntax, home: scope.home, thread, exit, active, children: [], inner: [] };
  const [children, inner] = [thread.children.length, thread.entered.length];
  code.origin = undefined;
  if (active) {
    thread.entered.push(entered);
    world.entered.push(entered);
    code.set(active, TRUE);
  }
  body({ ...site, blocks: [...blocks, entered] }, exit);
  entered.children = thread.children.slice(children);
  entered.inner = thread.entered.slice(inner);
  code.origin = undefined;
  clear([entered], thread);
  code.place(exit.label);
}

function clear(blocks: readonly Entered[], { code }: Thread): void {
  for (const { active } of blocks) if (active) code.set(active, FALSE);
}

export function leave(way: Way | undefined, word: string, span: Span, { thread, blocks = [] }: ThreadSite): void {
  if (way?.label.code !== thread.code) fail("syntax", `'${word}' has nothing to leave here`, span);
  clear(blocks.slice(way.depth), thread);
  thread.code.jump(way.label);
}

export function disable({ target, span }: StatementOf<"disable">, site: ThreadSite): void {
  const { thread, blocks = [] } = site;
  const meaning = meaningOf(target, site, true);
  const syntax = meaning?.kind === "routine" ? meaning.routine : meaning?.kind === "scope" && meaning.block;
  if (!syntax || !meaning || !("scope" in meaning))
    fail("bad-operand", "this is neither a block nor a task", target.span);
  const isTarget = (each: Entered) => each.syntax === syntax && each.home === meaning.scope.home;
  const around = blocks.findLast(isTarget);
  if (around && !around.active) {
    leave(around.exit, "disable", span, site);
    return;
  }
  allowWaiting(site, span);
  const { code, world } = thread;
  thread.aside(() => {
    const others = world.entered.filter((each) => isTarget(each) && each !== around);
    for (const each of others) if (each.thread !== thread) code.when(read(each.active!), () => end(each, thread));
    if (!around) return;
    end(around, thread);
    code.jump(around.thread === thread ? around.exit.label : code.exit);
  });
}

function end({ thread, exit, children, inner }: Entered, by: Thread): void {
  clear(inner, by);
  kill(children, by);
  if (thread !== by) by.code.divert(exit.label);
}

function kill(children: Thread["children"], by: Thread): void {
  for (const { thread, running } of children) {
    by.code.set(running, FALSE);
    clear(thread.entered, by);
    if (thread !== by) by.code.divert(thread.code.exit);
    kill(thread.children, by);
  }
}

export function overChildren({ waits, span }: StatementOf<"children">, site: ThreadSite): void {
  const { thread } = site;
  allowWaiting(site, span);
  thread.aside(() => {
    if (waits) waitUntil(thread.code, not(any(thread.children.map(({ running }) => read(running)))), site.mustEnd);
    else kill(thread.children, thread);
  });
}
