/** Procedural statements (IEEE 1800 §9, §10, §12) as the code of a process. */
import { waitUntil } from "../../../kernel/builder.ts";
import { assertion } from "../assertions/index.ts";
import { analyse, evaluate } from "../expressions/analyse.ts";
import { assigned, destinationOf, perform, store, storesTo } from "../expressions/assign.ts";
import { calleeOf, meaningOf } from "../expressions/names.ts";
import { bitsOf } from "../expressions/site.ts";
import { fail, unsupported } from "../problem.ts";
import type { Expression, Statement, StatementOf } from "../syntax.ts";
import { isTrue } from "../values/bits.ts";
import { originOf } from "../walk.ts";
import { block } from "./blocks.ts";
import { caseStatement, ifStatement } from "./branches.ts";
import { invoke, returnFrom } from "./calls.ts";
import { disable, leave, overChildren } from "./disable.ts";
import { foreach, loop, repeat } from "./loops.ts";
import { systemTask } from "./tasks.ts";
import type { ThreadSite } from "./thread.ts";
import { allowWaiting, delayOf, suspend } from "./timing.ts";

export function emit(statement: Statement, site: ThreadSite): void {
  const { code, world } = site.thread;
  const { span } = statement;
  world.spend(span);
  code.origin = originOf(span);
  (EMITTERS[statement.kind] as (statement: Statement, site: ThreadSite) => void)(statement, site);
}

type Emitters = { [Kind in Statement["kind"]]: (statement: Statement & { kind: Kind }, site: ThreadSite) => void };

const EMITTERS: Emitters = {
  empty: () => {},
  assign,
  block,
  loop,
  repeat,
  foreach,
  disable,
  assertion,
  children: overChildren,
  if: ifStatement,
  case: caseStatement,
  return: returnFrom,
  break: ({ span }, site) => leave(site.loop?.exit, "break", span, site),
  continue: ({ span }, site) => leave(site.loop?.next, "continue", span, site),
  evaluate: ({ value }, site) => evaluateForEffect(value, site),
  timed: ({ timing, body }, site) => suspend(timing, site, body),
  wait({ condition, body, span }, site) {
    allowWaiting(site, span);
    const term = isTrue(evaluate(condition, { ...site, thread: undefined, reads: undefined }));
    waitUntil(site.thread.code, term, site.mustEnd);
    emit(body, site);
  },
  trigger({ event, span }, site) {
    const meaning = meaningOf(event, site);
    if (meaning?.kind !== "event") fail("bad-operand", "this is not an event", span);
    site.thread.code.add({ kind: "notify", event: meaning.event });
  },
};

function evaluateForEffect(value: Expression, site: ThreadSite): void {
  const meaning = calleeOf(value.kind === "call" ? value.callee : value, site);
  if (value.kind === "assignment") perform(value, site);
  else if (value.kind === "system") systemTask(value, site);
  else if (meaning?.kind === "routine") invoke(meaning, value.kind === "call" ? value.operands : [], site, value.span);
  else if (value.kind === "call") bitsOf(analyse(value, site));
  else fail("bad-call", "this is neither a task nor an assignment", value.span);
}

function assign({ target, value, blocking, timing: written, span }: StatementOf<"assign">, site: ThreadSite): void {
  const { thread } = site;
  // An open design moves by cycles, in which such delays mean nothing.
  const timing = written?.kind === "delay" && thread.world.mode.isOpen ? undefined : written;
  if (blocking && timing) {
    const bits = thread.hold(assigned(analyse(target, site).type, value, site));
    suspend(timing, site);
    store(destinationOf(target, site), bits, site);
    return;
  }
  const destination = destinationOf(target, site);
  const bits = assigned(destination.type, value, site);
  if (timing?.kind === "event") unsupported("an event control in a non-blocking assignment", span);
  const [stores, delay] = [storesTo(destination, bits, site), timing && delayOf(timing.amount, site)];
  if (stores.length > 0) thread.code.add(blocking ? { kind: "assign", stores } : { kind: "defer", stores, delay });
}
