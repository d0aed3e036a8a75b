/** Immediate assertions (IEEE 1800 §16.3, §16.4), and what happens when any assertion is judged. */
import type { Property } from "../../../kernel/design.ts";
import { read } from "../../../kernel/reads.ts";
import { and, FALSE, not, or, type Term, TRUE } from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import { emit } from "../statements/statements.ts";
import { report } from "../statements/tasks.ts";
import type { ThreadSite } from "../statements/thread.ts";
import type { Assertion, Role, Statement } from "../syntax.ts";
import { originOf } from "../walk.ts";

type Action = (site: ThreadSite) => void;

export interface Check {
  readonly role: Role;
  /** Absent for an assumption, and where a formula gives the verdict. */
  readonly property?: Property;
  readonly message?: string;
  readonly span: Span;
  readonly pass?: Action;
  readonly otherwise?: Action;
}

export function checkOf(assertion: Assertion, site: ThreadSite, hasVerdict = true): Check {
  const { role, label, pass, otherwise, span } = assertion;
  const { checks, mode } = site.thread.world;
  checks.hasAssumptions ||= role === "assume";
  const run = (statement: Statement, isReaction: boolean) => (at: ThreadSite) =>
    emit(statement, { ...at, scope: at.scope.inner(label), isReaction, judged: undefined, isCombinational: false });
  const complain = mode.isSimulated && role !== "cover" ? (at: ThreadSite) => report("ERROR", [], at, span) : undefined;
  return {
    role,
    property: hasVerdict ? checks.propertyOf(assertion, site.scope) : undefined,
    message:
      role === "assert" ? `${label ?? "the assertion"} fails: ${originOf(assertion.property.span).text}` : undefined,
    span,
    pass: pass && run(pass, false),
    otherwise: otherwise ? run(otherwise, true) : complain,
  };
}

/** Judges at once. */
export function conclude(
  { role, property, message, span, pass, otherwise }: Check,
  holds: Term,
  site: ThreadSite,
): void {
  const { code, world } = site.thread;
  const { enabled } = world.checks;
  code.origin = originOf(span);
  const condition = role === "assume" ? holds : role === "cover" ? and(enabled, holds) : or(not(enabled), holds);
  if (role === "assume") code.add({ kind: "assume", condition });
  else if (property) code.add({ kind: "check", property, condition, message });
  if (pass || otherwise) code.when(condition, () => pass?.(site), otherwise && (() => otherwise(site)));
}

/** Judges at once, or leaves a note to be judged later, as the site requires. */
export function judge(check: Check, holds: Term, site: ThreadSite): void {
  const { thread, judged, scope } = site;
  const { code, world } = thread;
  const { role, span } = check;
  if (thread.trial) thread.isOpaque = true;
  else if (!judged) conclude(check, holds, site);
  else {
    const flag = world.builder.temporary(`${code.name}.${role}`, 1, span);
    const later = (by: ThreadSite["thread"]) => ({
      ...site,
      thread: by,
      reads: undefined,
      loop: undefined,
      timeless: "the action of an assertion",
    });
    const name = `${scope.path}.${role}`;
    code.origin = undefined;
    if (judged === "first") {
      code.set(flag, TRUE);
      world.clocks.whenSettled(read(flag), name, span, (by, view) => {
        by.code.set(flag, FALSE);
        conclude(check, view(holds), later(by));
      });
      return;
    }
    const isCover = role === "cover";
    thread.withdrawals.push({ cell: flag, value: FALSE });
    code.set(flag, or(read(flag), isCover ? holds : not(holds)));
    if (!isCover && check.pass) code.when(holds, () => check.pass!(site));
    const counts = and(read(flag), role === "assume" ? TRUE : world.checks.enabled);
    world.clocks.whenSettled(counts, name, span, (by) => conclude(check, isCover ? TRUE : FALSE, later(by)));
  }
}
