/**
 * Derives a schedule from the order that each state element puts on its methods (Hoe and Arvind, Synthesis of
 * operation-centric hardware descriptions, ICCAD 2000). Actions that cannot be ordered conflict.
 */
import { mayHold } from "../../../model/bits/satisfy.ts";
import { all } from "../../../model/bits/terms.ts";
import type { Diagnostic } from "../../../source/diagnostic.ts";
import type { Span } from "../../../source/span.ts";
import { type Action, callsOf, type Design, isMethod, type Primitive, type RelationKind } from "../design.ts";
import { fail } from "../problem.ts";
import type { Schedule } from "./schedule.ts";
import { readsIn, readsOf, type Use } from "./uses.ts";

/** A strict partial order on numbers, kept transitively closed. */
class Order {
  private readonly later: bigint[];

  constructor(size: number) {
    this.later = new Array(size).fill(0n);
  }

  has(a: number, b: number): boolean {
    return Boolean((this.later[a]! >> BigInt(b)) & 1n);
  }

  /** Tells whether that was possible. */
  add(a: number, b: number): boolean {
    if (a === b || this.has(b, a)) return false;
    if (this.has(a, b)) return true;
    const more = this.later[b]! | (1n << BigInt(b));
    for (const each of this.later.keys()) if (each === a || this.has(each, a)) this.later[each]! |= more;
    return true;
  }

  /** Where the order is free, the lowest number that is ready goes next. */
  sorted(): number[] {
    const numbers = [...this.later.keys()];
    const waits = numbers.map((b) => numbers.filter((a) => this.has(a, b)).length);
    return numbers.map(() => {
      const next = waits.indexOf(0);
      for (const b of numbers) if (b === next || this.has(next, b)) waits[b]!--;
      return next;
    });
  }
}

export function deriveSchedule({ actions, relations }: Design, warnings: Diagnostic[]): Schedule {
  const numbers = new Map(actions.map((action, number) => [action, number]));
  const declared = (...kinds: RelationKind[]): [number, number, Span][] =>
    relations
      .filter(({ kind }) => kinds.includes(kind))
      .flatMap(({ groups, span }) =>
        groups.flatMap((group, index) =>
          group.flatMap((a) =>
            groups
              .slice(index + 1)
              .flat()
              .map((b): [number, number, Span] => [numbers.get(a)!, numbers.get(b)!, span]),
          ),
        ),
      );
  const keyOf = (a: number, b: number): number => Math.min(a, b) * actions.length + Math.max(a, b);
  const keysOf = (...kinds: RelationKind[]): Set<number> => new Set(declared(...kinds).map(([a, b]) => keyOf(a, b)));
  const [trusted, preempting] = [keysOf("conflict_free", "mutually_exclusive"), keysOf("preempts")];
  const [order, urgency] = [new Order(actions.length), new Order(actions.length)];
  const impose = (on: Order, [a, b, span]: [number, number, Span]): unknown =>
    on.add(a, b) ||
    fail("bad-schedule", `${actions[a]!.name} cannot come both before and after ${actions[b]!.name}`, span);
  for (const pair of declared("execution_order")) impose(order, pair);
  for (const pair of declared("descending_urgency", "preempts")) impose(urgency, pair);

  const calls = actions.map(callsOf);
  const uses = actions.map((action, number) => byPrimitive([...readsOf(action), ...calls[number]!]));
  const needs = (a: number, b: number): boolean =>
    [...uses[a]!].some(([primitive, own]) =>
      uses[b]!.get(primitive)?.some((other) =>
        own.some(
          (use) =>
            primitive.precedes(use.method, other.method) &&
            mayHold(all([actions[a]!.guard, actions[b]!.guard, use.condition, other.condition])),
        ),
      ),
    );
  // A guard that sees what another action did cannot be the more urgent of the two.
  const seen = actions.map(({ guard }) => byPrimitive(readsIn([guard])));
  const feeds = (a: number, b: number): boolean =>
    calls[a]!.some(({ primitive, method }) =>
      seen[b]!.get(primitive)?.some((read) => primitive.sees(read.method, method)),
    );
  const clashes: [number, number][] = [];
  const edges: [number, number][] = [];
  for (const b of actions.keys()) {
    for (let a = 0; a < b; a++) {
      const [forwards, backwards] = [needs(a, b), needs(b, a)];
      if (forwards && feeds(a, b)) urgency.add(a, b);
      if (backwards && feeds(b, a)) urgency.add(b, a);
      if (preempting.has(keyOf(a, b)) || (forwards && backwards)) clashes.push([a, b]);
      else if (forwards || backwards) edges.push(forwards ? [a, b] : [b, a]);
    }
  }
  // Edges that carry a value are the last to be given up.
  for (const [a, b] of edges.sort((x, y) => Number(feeds(...y)) - Number(feeds(...x))))
    if (!order.add(a, b)) clashes.push([a, b]);

  // Rules that are trusted to share a cycle still pass values to each other.
  const passes = (a: number, b: number): boolean =>
    calls[a]!.some(({ primitive, method }) =>
      uses[b]!.get(primitive)?.some((use) => primitive.sees(use.method, method)),
    );
  const sharing = keysOf("conflict_free");
  for (const [a, b] of clashes.filter((pair) => sharing.has(keyOf(...pair)))) {
    if (passes(a, b)) order.add(a, b);
    else if (passes(b, a)) order.add(b, a);
  }

  const isOutside = (a: Action, b: Action): boolean =>
    (isMethod(a) && !isMethod(b)) ||
    (!isMethod(b) && b.within.length > a.within.length && a.within.every((path, at) => b.within[at] === path));
  const real = clashes
    .filter(([a, b]) => !trusted.has(keyOf(a, b)))
    .map(([a, b]) => [Math.min(a, b), Math.max(a, b)] as const);
  for (const [a, b] of real) {
    if (isOutside(actions[a]!, actions[b]!)) urgency.add(a, b);
    else if (isOutside(actions[b]!, actions[a]!)) urgency.add(b, a);
  }
  const conflicts = real.map(([a, b]): [Action, Action] => {
    const [first, second] = [actions[a]!, actions[b]!];
    if (urgency.has(b, a)) return [second, first];
    if (!urgency.has(a, b) && !isMethod(first)) {
      const choice = `${first.name} is taken as the more urgent, since it comes first`;
      const message = `${first.name} and ${second.name} conflict; ${choice}`;
      warnings.push({
        severity: "warning",
        code: "urgency-chosen",
        message,
        span: second.span,
        suggestion: "choose with descending_urgency",
      });
    }
    urgency.add(a, b);
    return [first, second];
  });
  return { order: order.sorted().map((number) => actions[number]!), conflicts };
}

function byPrimitive(uses: readonly Use[]): Map<Primitive, Use[]> {
  const groups = new Map<Primitive, Use[]>();
  for (const use of uses) groups.set(use.primitive, [...(groups.get(use.primitive) ?? []), use]);
  return groups;
}
