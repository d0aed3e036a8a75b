/** The specification: each step is one enabled action. Each rule is a process, and has the fairness of one. */
import { and, any, FALSE, not, type Term, TRUE } from "../../../model/bits/terms.ts";
import { substitution } from "../../../model/bits/walk.ts";
import { plainLocation } from "../../../model/build.ts";
import { MAX_PROCESSES, type ProcessType, type Transition } from "../../../model/model.ts";
import { type Action, isMethod } from "../design.ts";
import { fail } from "../problem.ts";
import { alone, type Firing, outcomeOf } from "../schedule/cycle.ts";
import { assertionsOf, type Builder, processOf } from "./builder.ts";
import type { Offer } from "./offers.ts";

export function atomicProcesses(builder: Builder, offers: ReadonlyMap<Action, readonly Offer[]>): ProcessType[] {
  const { design, storage } = builder;
  const stepsOf = (firing: Firing, calls: readonly Pick<Offer, "text" | "values">[]): Transition[] => {
    const { name, span } = firing.action;
    const traps = assertionsOf([firing]);
    const stores = [...storage.stores(outcomeOf(design, [firing])), ...builder.notes([firing], traps)];
    return calls.map(({ text, values }) => {
      const given = substitution((term) => values.get(term));
      const effects = storage.effects(stores.map((store) => ({ ...store, value: given(store.value) })));
      const checks = traps.length > 0 ? builder.assertion() : [];
      return builder.step(text, span, and(builder.isRunning, given(firing.guard)), {
        effects: [...effects, ...builder.closing(), ...checks],
        labels: [name],
      });
    });
  };
  const rules = design.actions.filter((action) => !isMethod(action)).map((rule) => alone(rule));
  if (rules.length >= MAX_PROCESSES)
    fail(
      "too-large",
      `atomic rules are limited to ${MAX_PROCESSES - 1}`,
      rules.at(-1)!.action.span,
      "check it under a schedule, with --schedule derived",
    );
  const steps = rules.map((rule) => stepsOf(rule, [{ text: rule.action.name, values: new Map() }])[0]!);
  const calls = [...offers].flatMap(([method, each]) => stepsOf(alone(method), each));
  const mayIdle: Term = offers.size > 0 ? TRUE : builder.isSettling;
  const effects = storage.effects([...storage.stores(outcomeOf(design, [])), ...builder.notes([], [])]);
  const isQuiet = and(builder.isRunning, not(any(rules.map(({ guard }) => guard))));
  const idling = mayIdle === FALSE ? [] : [builder.step("(idle)", design.span, and(mayIdle, isQuiet), { effects })];
  // The environment may take any rule's step as its own, so that fairness never forces it to call a method.
  const borrowed = offers.size > 0 ? steps.map((step) => ({ ...step })) : [];
  const processes = steps.map((step, index) => {
    const { name, span } = rules[index]!.action;
    return processOf(name, [{ ...plainLocation([step], span), validEnd: true }], span);
  });
  return [...processes, builder.main([[...calls, ...borrowed, ...idling]])];
}
