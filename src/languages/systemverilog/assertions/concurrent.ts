/** Concurrent assertions (IEEE 1800 §16.14): their clocks, `disable iff`, and their place in a clock's process. */
import type { Store } from "../../../kernel/design.ts";
import { read } from "../../../kernel/reads.ts";
import { and, FALSE, not, type Term, TRUE } from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import type { Scope } from "../elaborate/scope.ts";
import { evaluate } from "../expressions/analyse.ts";
import type { Site } from "../expressions/site.ts";
import { unsupported } from "../problem.ts";
import type { Thread } from "../statements/thread.ts";
import type { Assertion, Property } from "../syntax.ts";
import { isTrue } from "../values/bits.ts";
import type { Clock } from "./clocks.ts";
import { checkOf, conclude } from "./immediate.ts";
import { Liveness, needsFormula } from "./liveness.ts";
import { isAttempt, Monitor } from "./monitor.ts";
import { leavesOf, type Obligation } from "./obligations.ts";
import { unfolded } from "./templates.ts";
import { Translator } from "./translate.ts";

/** The first that is written in it. */
export function clockIn(written: Property, outer: Site): Clock | undefined {
  const [property, site] = unfolded(written, outer);
  if (property.kind === "clocked") return site.scope.world.clocks.of(property.clock, site.scope);
  for (const part of ["left", "operand", "body", "right"] as const) {
    const inner = (property as Partial<Record<typeof part, Property>>)[part];
    const clock = inner && clockIn(inner, site);
    if (clock) return clock;
  }
  return undefined;
}

/** The property with its `disable iff` taken off, and the condition of that. */
function withoutDisable(written: Property, outer: Site): [Property, Site, Term | undefined] {
  const [property, site] = unfolded(written, outer);
  if (property.kind === "disable") return [property.body, site, isTrue(evaluate(property.condition, site))];
  if (property.kind !== "clocked") return [property, site, undefined];
  const [body, inner, condition] = withoutDisable(property.body, site);
  const isSame = site.scope.world.clocks.of(property.clock, site.scope) === site.clock;
  return isSame ? [body, inner, condition] : [property, site, undefined];
}

function defaultDisable(scope: Scope | undefined, clock: Clock): Term {
  if (!scope?.defaultDisable) return scope ? defaultDisable(scope.parent, clock) : FALSE;
  return isTrue(evaluate(scope.defaultDisable.condition, { scope, clock }));
}

/** With `thread`, it stands in procedural code, and an attempt starts only where that reaches it. */
export function concurrent(assertion: Assertion, { scope, fixed }: Site, clock: Clock, thread?: Thread): void {
  const { world } = scope;
  const { role, label, span } = assertion;
  const [body, site, written] = withoutDisable(assertion.property, { scope, fixed, clock });
  const disabled = written ?? defaultDisable(scope, clock);
  // After an edge, an open design still has the inputs of the cycle before, so only sampled values mean something.
  const lives = not(world.mode.isOpen ? world.clocks.sampled(disabled) : disabled);
  const reached = thread && world.clocks.register(`${scope.path}.reached`, 1);
  if (reached) thread.code.set(reached, TRUE);
  const begins = and(reached ? read(reached) : TRUE, role === "assume" ? TRUE : world.checks.enabled);
  const translator = new Translator(role === "cover");
  const { obligations } = translator;
  const start = translator.property(body, site);
  if (role === "cover" && leavesOf(start).some((leaf) => leaf.kind === "every" && leaf.sequence.isUnbounded))
    unsupported("a cover that may need an endless run", span, "assert its negation");
  const stores: Store[] = [];
  const follow = (obligation: Obligation): Monitor => {
    const monitor = new Monitor(obligations, obligation, begins, lives, world, span);
    stores.push(...monitor.stores);
    return monitor;
  };
  // An attempt succeeds just when the same attempt of the negation fails.
  const succeeds = () => follow(obligations.not(start)).fails;
  const monitor = role === "cover" ? undefined : follow(start);
  const isLive = monitor !== undefined && !world.mode.isSimulated && needsFormula(start, monitor);
  const at = { scope, fixed, clock, thread: clock.thread, timeless: "the action of an assertion" };
  const { pass, ...check } = checkOf(assertion, at, !isLive);
  const { code } = at.thread;
  if (monitor) conclude(check, not(monitor.fails), at);
  else conclude({ ...check, pass }, succeeds(), at);
  if (monitor && pass) code.when(succeeds(), () => pass(at));
  if (isLive) {
    const liveness = new Liveness(world, label ?? role, span);
    world.checks.addLiveness(assertion, scope, liveness.formula(start, monitor, begins, lives, role === "assert"));
    stores.push(...liveness.stores);
  }
  code.origin = undefined;
  if (!world.mode.isOpen && disabled !== FALSE) dropBetweenTicks(stores, disabled, scope, span);
  if (reached) stores.push({ cell: reached, value: FALSE });
  if (stores.length > 0) code.add({ kind: "assign", stores });
}

function dropBetweenTicks(stores: readonly Store[], disabled: Term, { world, path }: Scope, span: Span): void {
  const attempts = stores.filter(({ cell }) => isAttempt(cell)).map(({ cell }) => ({ cell, value: FALSE }));
  if (attempts.length === 0) return;
  const { code } = world.thread(`${path}.disable`, span, "armed");
  code.wait({ triggers: [{ kind: "rise", value: disabled }], region: "observed" });
  code.when(disabled, () => code.add({ kind: "assign", stores: attempts }));
  code.jump(code.entry);
}
