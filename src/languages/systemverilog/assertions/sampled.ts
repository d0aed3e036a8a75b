/** `$past` and its kin (IEEE 1800 §16.9.3). */
import { and, not, TRUE } from "../../../model/bits/terms.ts";
import type { Scope } from "../elaborate/scope.ts";
import { analyse, evaluate } from "../expressions/analyse.ts";
import { integerOf } from "../expressions/constants.ts";
import { variable } from "../expressions/selects.ts";
import { bitsOf, type Operand, type Site, selfDetermined } from "../expressions/site.ts";
import { operandOf } from "../expressions/system.ts";
import { fail, LIMITS, unsupported } from "../problem.ts";
import type { ExpressionOf } from "../syntax.ts";
import { type Bits, both, identical, invert, isTrue, known, slice } from "../values/bits.ts";
import { whole } from "../values/places.ts";
import { LOGIC } from "../values/types.ts";
import type { Syntax } from "../walk.ts";
import type { Clock } from "./clocks.ts";

const isOne = (a: Bits) => isTrue(slice(a, 0, 1));

const CHANGES: Record<string, (before: Bits, now: Bits) => Bits> = {
  $rose: (before, now) => known(and(not(isOne(before)), isOne(now))),
  $fell: (before, now) => known(and(not(isOne(invert(before))), isOne(invert(now)))),
  $stable: (before, now) => known(identical(before, now)),
  $changed: (before, now) => known(not(identical(before, now))),
};

export const looksBack = (node: Syntax): boolean =>
  node.kind === "system" && (node.name === "$past" || node.name in CHANGES);

export function defaultClock(scope: Scope | undefined): Clock | undefined {
  if (!scope?.defaultClock) return scope && defaultClock(scope.parent);
  return scope.world.clocks.of(scope.defaultClock.trigger, scope);
}

/** Nothing if it is none of them. */
export function sampledFunction(call: ExpressionOf<"system">, outer: Site): Operand | undefined {
  const { name, operands, span } = call;
  const { clocks } = outer.scope.world;
  if (name === "$initstate")
    return variable({ kind: "variable", place: whole(clocks.initialState(span)) }, outer, span);
  const change = CHANGES[name];
  if (!change && name !== "$past" && name !== "$sampled") return undefined;
  if (outer.reads || outer.isCombinational)
    unsupported(`${name} in combinational code`, span, "use it in a clocked block or a property");
  const site = { ...outer, thread: undefined };
  const operand = analyse(operandOf(call, 0), site);
  if (name === "$sampled") return selfDetermined(operand.type, () => both(bitsOf(operand), clocks.sampled));
  const clock = site.clock ?? defaultClock(site.scope) ?? fail("no-clock", `${name} has no clock here`, span);
  if (outer.thread?.trial) unsupported(`${name} in a function`, span);
  if (change) {
    const part = () => (name === "$rose" || name === "$fell" ? slice(bitsOf(operand), 0, 1) : bitsOf(operand));
    return selfDetermined(LOGIC, () =>
      change(
        both(part(), (plane) => clock.past(plane)),
        both(part(), clocks.sampled),
      ),
    );
  }
  const ticks = operands[1] ? integerOf(operands[1], site) : 1;
  if (ticks < 0 || ticks > LIMITS.history) fail("too-large", `$past looks back at most ${LIMITS.history} ticks`, span);
  return selfDetermined(operand.type, () => {
    const gate = operands[2] ? isTrue(evaluate(operands[2], site)) : TRUE;
    let bits = bitsOf(operand);
    for (let tick = 0; tick < ticks; tick++) bits = both(bits, (plane) => clock.past(plane, gate));
    return bits;
  });
}
