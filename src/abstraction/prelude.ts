/**
 * A Model has one initial state, and an abstract one needs several. So some processes begin, in turn, with steps that
 * make the first choices. Nobody else moves until they are done, and claims pass over those steps.
 */
import type { Formula } from "../logic/formula.ts";
import { binary, constant, plainLocation, plainTransition } from "../model/build.ts";
import type { Atom, Claim, Effect, Expression, Model, ProcessType, Variable } from "../model/model.ts";
import { forEachNode, initialValuesOf } from "../model/walk.ts";
import type { Span } from "../source/span.ts";
import type { Choice } from "./guesses.ts";
import { Refusal } from "./refusal.ts";
import { selection } from "./tables.ts";

export type Mutable<Thing> = { -readonly [Key in keyof Thing]: Thing[Key] };

/** Changes the model's types in place. Those that choose must be initial, and never spawned. Process 0 goes last. */
export function withPrelude(model: Model, choices: ReadonlyMap<ProcessType, readonly Choice[]>, span: Span): Model {
  const numbers = model.initial.flatMap(({ type }, number) => (choices.has(type) ? number : []));
  const initial = constant(numbers.at(-1)! + 1);
  const variable: Variable = { name: "choosing", type: { bits: 8, signed: false }, dimensions: [], initial, span };
  const place = { variable, indices: [] };
  const turn: Expression = { kind: "load", place };
  const begun = binary("==", turn, constant(0));
  for (const type of model.processTypes as Mutable<ProcessType>[]) {
    const own = numbers.filter((number) => model.initial[number]!.type === type);
    if (!model.initial.some((process) => process.type === type)) continue;
    const usual = type.provided ? binary("&&", begun, type.provided) : begun;
    type.provided = usual;
    if (own.length === 0) continue;
    const self: Expression = own.length > 1 ? { kind: "builtin", name: "self" } : constant(own[0]!);
    const next = own.map((from) => ({ from, value: constant((numbers[numbers.indexOf(from) - 1] ?? -1) + 1) }));
    const mine = own.length > 1 ? binary("+", self, constant(1)) : constant(own[0]! + 1);
    type.provided = binary("||", usual, binary("==", turn, mine));
    const first = type.locations.length;
    const stages = choices.get(type)!.map(({ place: target, values }, stage, { length }) => {
      const isLast = stage === length - 1;
      const handOver: Effect[] = isLast ? [{ kind: "assign", place, value: selection(self, next) }] : [];
      const { name, span } = target.variable;
      const statement = { text: `(a first guess at ${name.replaceAll("[]", "")})`, span };
      const transitions = values.map((value) => {
        const effects: Effect[] = [{ kind: "assign", place: target, value: constant(value) }, ...handOver];
        return plainTransition(isLast ? type.start : first + stage + 1, span, { effects, statement });
      });
      return plainLocation(transitions, span);
    });
    type.locations = [...type.locations, ...stages];
    type.start = first;
  }
  const steps = numbers.reduce((sum, number) => sum + choices.get(model.initial[number]!.type)!.length, 0);
  const atom = { expression: begun, text: "(the first guesses are made)", span };
  return {
    ...model,
    globals: [...model.globals, variable],
    claims: model.claims.map((each) => delayed(each, atom, steps)),
  };
}

/** An initial value would see a process in the prelude, and not at its start. */
export function refuseEarlyLooks(variables: Iterable<Variable>): void {
  for (const variable of variables) {
    for (const root of initialValuesOf(variable)) {
      forEachNode(root, (node) => {
        const kind = node.kind === "builtin" ? node.name : node.kind;
        if (!["at", "location", "enabled", "noProgress", "accepting"].includes(kind)) return;
        const message = `the initial value of ${variable.name} asks where a process is, which abstraction loses`;
        throw new Refusal("cannot-abstract", message, variable.span, "assign it in a statement");
      });
    }
  }
}

function delayed(claim: Claim, atom: Atom, steps: number): Claim {
  if (claim.kind === "formula") {
    const begun: Formula<Atom> = { kind: "atom", atom };
    const right: Formula<Atom> = { kind: "and", operands: [begun, claim.formula] };
    return { ...claim, formula: { kind: "weakUntil", left: { kind: "not", operand: begun }, right } };
  }
  const { automaton, span } = claim;
  const { locations, start } = automaton;
  const waits = Array.from({ length: steps }, (_, step) =>
    plainLocation([plainTransition(step === steps - 1 ? start : locations.length + step + 1, span)], span),
  );
  return { ...claim, automaton: { ...automaton, locations: [...locations, ...waits], start: locations.length } };
}
