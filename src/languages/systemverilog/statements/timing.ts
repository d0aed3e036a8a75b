/** Delays and event controls (IEEE 1800 §9.4). */
import type * as kernel from "../../../kernel/design.ts";
import { read } from "../../../kernel/reads.ts";
import { resize } from "../../../model/bits/derived.ts";
import { arithmetic, concat, ite, literal, type Term, ult } from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import { analyse, evaluate } from "../expressions/analyse.ts";
import { meaningOf } from "../expressions/names.ts";
import { bitsOf, integral, type Site } from "../expressions/site.ts";
import { ticksPerUnit } from "../expressions/system.ts";
import { fail, unsupported } from "../problem.ts";
import type { Expression, Statement, Timing, Trigger } from "../syntax.ts";
import { allZ, type Bits, hasUnknown, identical, isTrue, isZero, number, slice } from "../values/bits.ts";
import type { Storage } from "../values/places.ts";
import { times } from "./loops.ts";
import { emit } from "./statements.ts";
import type { ThreadSite } from "./thread.ts";

export function allowWaiting({ timeless }: Site, span: Span): void {
  if (timeless) fail("cannot-wait", `${timeless} cannot wait`, span);
}

/** In ticks. */
export function delayOf(amount: Expression, site: Site): Term {
  const operand = analyse(amount, { ...site, reads: undefined });
  const unit = ticksPerUnit(site);
  if (operand.real !== undefined) {
    const precision = 10 ** ((site.scope.module.timescale?.precision ?? 0) - site.scope.world.tick);
    const ticks = Math.round(Number(((operand.real * unit) / precision).toPrecision(15))) * precision;
    return ticks >= 0 && ticks < 2 ** 63 ? literal(64, ticks) : fail("bad-delay", "this is not a delay", amount.span);
  }
  const bits = bitsOf(integral(operand, amount.span));
  const width = Math.min(64, bits.value.width + Math.ceil(Math.log2(unit)));
  const ticks = arithmetic("mul", resize(bits.value, width, false), literal(width, unit));
  return ite(hasUnknown(bits), literal(width, 0), unit === 1 ? resize(bits.value, width) : ticks);
}

/** That of a continuous assignment or a gate, which may depend on the new value (§10.3.3, §28.16). */
export function delayTo(value: Bits, written: Expression, site: Site): Term {
  if (written.kind !== "delays") return delayOf(written, site);
  const [rise, fall, given] = written.amounts.map((amount) => resize(delayOf(amount, site), 64)) as [Term, Term, Term?];
  const least = (a: Term, b: Term) => ite(ult(a, b), a, b);
  const [off, { width }] = [given ?? least(rise, fall), value.value];
  const other = width === 1 ? ite(value.unknown, least(least(rise, fall), off), rise) : rise;
  return ite(identical(value, number(width, 0)), fall, ite(identical(value, allZ(width)), off, other));
}

export const changeOf = ({ value, unknown }: Bits): kernel.Trigger => ({
  kind: "change",
  value: isZero(unknown) ? value : concat([value, unknown]),
});

export function changesIn(storages: Iterable<Storage>): kernel.Trigger[] {
  return [...storages]
    .flatMap(({ value, unknown }) => (unknown ? [value, unknown] : [value]))
    .map((cell) => (cell.length === undefined ? { kind: "change", value: read(cell) } : { kind: "contents", cell }));
}

export function triggersOf({ edge, value, span }: Trigger, outer: Site): kernel.Trigger[] {
  const site = { ...outer, thread: undefined, reads: undefined };
  const meaning = meaningOf(value, site);
  if (meaning?.kind === "event" && !edge) return [{ kind: "event", event: meaning.event }];
  if (meaning?.kind === "variable" && meaning.place.type.isUnpacked && !edge) return changesIn([meaning.place.root]);
  const bits = bitsOf(integral(analyse(value, site), span));
  if (!edge) return [changeOf(bits)];
  const lowest = slice(bits, 0, 1);
  const kinds = edge === "edge" ? (["rise", "fall"] as const) : ([edge === "posedge" ? "rise" : "fall"] as const);
  return kinds.map((kind) => ({
    kind,
    value: lowest.value,
    unknown: isZero(lowest.unknown) ? undefined : lowest.unknown,
  }));
}

/** Waits, and then runs the body. */
export function suspend(timing: Timing, site: ThreadSite, body?: Statement): void {
  const { code } = site.thread;
  allowWaiting(site, timing.span);
  if (timing.kind === "delay") code.wait({ delay: delayOf(timing.amount, site) });
  else if (timing.count) times(timing.count, site, () => waitFor(timing.triggers, site));
  else if (timing.triggers.length > 0) waitFor(timing.triggers, site);
  else {
    const [triggers, reads] = [[] as kernel.Trigger[], new Set<Storage>()];
    code.wait({ triggers, mustEnd: site.mustEnd });
    withdraw(site);
    if (body) emit(body, { ...site, reads });
    triggers.push(...changesIn(reads));
    return;
  }
  withdraw(site);
  if (body) emit(body, site);
}

/** A combinational process forgets what its assertions found the last time. */
export function withdraw({ thread, isCombinational }: ThreadSite): void {
  if (!isCombinational) return;
  const { origin } = thread.code;
  thread.code.origin = undefined;
  thread.code.add({ kind: "assign", stores: thread.withdrawals });
  thread.code.origin = origin;
}

function waitFor(triggers: readonly Trigger[], site: ThreadSite): void {
  const { code } = site.thread;
  const guard = triggers.find((each) => each.guard)?.guard;
  if (guard && triggers.length > 1) unsupported("'iff' in a list of several events", guard.span, "use an 'if'");
  const again = code.place();
  code.wait({ triggers: triggers.flatMap((trigger) => triggersOf(trigger, site)), mustEnd: site.mustEnd });
  if (guard) code.jumpUnless(isTrue(evaluate(guard, site)), again);
}
