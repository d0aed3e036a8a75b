/** Which methods of which state elements an action uses. */
import { mayHold } from "../../../model/bits/satisfy.ts";
import { all, any, FALSE, ite, type Term, TRUE } from "../../../model/bits/terms.ts";
import { substitution, termsUnder } from "../../../model/bits/walk.ts";
import { type Action, type Call, callsOf, type Design, isWire, type Primitive, VIEWS } from "../design.ts";
import { fail } from "../problem.ts";

export interface Use {
  readonly primitive: Primitive;
  readonly method: string;
  readonly condition: Term;
}

export function readsIn(terms: readonly Term[]): Use[] {
  const methods = new Map<Primitive, Set<string>>();
  for (const term of termsUnder(terms)) {
    const view = VIEWS.get(term);
    if (view) methods.set(view.primitive, (methods.get(view.primitive) ?? new Set<string>()).add(view.method));
  }
  return [...methods].flatMap(([primitive, names]) =>
    [...names].map((method) => ({ primitive, method, condition: TRUE })),
  );
}

export const readsOf = ({ guard, effects }: Action): Use[] =>
  readsIn([guard, ...effects.flatMap(({ condition, values }) => [condition, ...values])]);

/** An action's reads precede its writes, so only an unsafe wire can show it what it writes itself. */
export function withOwnWires(action: Action): Action {
  const writes = callsOf(action).filter(({ primitive }) => isWire(primitive));
  if (writes.length === 0) return action;
  const refuse = ({ primitive, span }: Call): never =>
    fail("wire-loop", `${action.name} both reads and writes the wire '${primitive.name}'`, span);
  // Whether the action writes at all depends on its guard, so that cannot depend on the write.
  const inGuard = new Set(readsIn([action.guard]).map(({ primitive }) => primitive));
  const pending = new Set<Term>();
  const resolve: (term: Term) => Term = substitution((term) => {
    const view = VIEWS.get(term);
    let value = term;
    for (const call of writes.filter(({ primitive }) => primitive === view?.primitive)) {
      const { primitive, method, values, condition } = call;
      if (!primitive.isUnsafe || inGuard.has(primitive) || pending.has(term)) refuse(call);
      pending.add(term);
      const written = new Map(primitive.apply(method, values, (cell) => cell.initial)).get(view!.cell)!;
      value = ite(resolve(condition), resolve(written), value);
      pending.delete(term);
    }
    return value;
  });
  resolve(action.guard);
  const effects = action.effects.map((effect) => ({
    ...effect,
    condition: resolve(effect.condition),
    values: effect.values.map(resolve),
  }));
  return { ...action, effects };
}

/** Two calls of one method in one action are an error if they always go together, and otherwise an assertion. */
export function withClashes(action: Action): Action {
  const earlier = new Map<Primitive, Map<string, Term[]>>();
  const effects = [...action.effects];
  for (const { primitive, method, condition, span } of callsOf(action)) {
    if (primitive.merges) continue;
    const methods = earlier.get(primitive) ?? new Map<string, Term[]>();
    const others = methods.get(method) ?? [];
    earlier.set(primitive, methods.set(method, [...others, condition]));
    const message = `${action.name} calls ${primitive.name}.${method} twice at once`;
    if (others.includes(condition)) fail("double-write", message, span);
    const both = all([condition, any(others)]);
    if (mayHold(all([action.guard, both])))
      effects.push({ kind: "assert", condition: both, values: [FALSE], message, span });
  }
  return { ...action, effects };
}

/** The first wire that one action writes and another reads. */
export function sharedWire({ actions }: Design): { wire: Primitive; writer: Action; reader: Action } | undefined {
  const writers = new Map<Primitive, Action[]>();
  for (const action of actions)
    for (const { primitive } of callsOf(action))
      if (isWire(primitive)) writers.set(primitive, [...(writers.get(primitive) ?? []), action]);
  for (const reader of actions) {
    for (const { primitive: wire } of readsOf(reader)) {
      const writer = writers.get(wire)?.find((each) => each !== reader);
      if (writer) return { wire, writer, reader };
    }
  }
  return undefined;
}
