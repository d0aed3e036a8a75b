/** Lowers a program to a Model with one process, which plays all its parts. */
import { asLinear, type Branching, isQuantified } from "../../../logic/branching.ts";
import type { Atom, Claim, Model } from "../../../model/model.ts";
import type { OwnProperty, Purpose } from "../../../model/own.ts";
import type { Diagnostic } from "../../../source/diagnostic.ts";
import { linearOf } from "../linear/index.ts";
import type { Program, Variable } from "../program.ts";
import { Checks, countsTicks, type Proposition } from "./checks.ts";
import { Emitter } from "./emit.ts";
import { Machine } from "./machine.ts";
import type { Bounds } from "./measures.ts";
import { processOf, withoutErrors } from "./process.ts";
import type { Cell } from "./terms.ts";
import { doubtsAboutTicks } from "./ticks.ts";
import { Time } from "./time.ts";
import { describerOf, Views } from "./views.ts";

/**
 * Throws a `Refusal` if the program cannot be verified. For a search, steps that nobody can tell from the others go
 * first; for a comparison, each tick is a step.
 */
export function lower(program: Program, bounds: Bounds, purpose: Purpose, diagnostics: Diagnostic[]): Model {
  const { span, body } = program;
  const isSearch = purpose === "check" || purpose === "edit";
  const machine = new Machine(linearOf(program, undefined, isSearch && !bounds.interleave), {
    ...bounds,
    keepsClocks: purpose === "compare",
  });
  const time = new Time(machine, purpose === "compare" || countsTicks(program));
  const checks = new Checks(machine, time);
  const formulas = program.checks.map((check) => checks.lowered(check));
  const emitter = new Emitter(machine, span, describerOf(machine));
  const [claims, further] = propertiesOf(program, formulas, emitter);
  const steps = [...machine.steps, ...checks.steps, ...(time.step ? [time.step] : [])];
  const type = processOf(steps, machine, emitter);
  const { values, waiting, explain } = new Views(machine, time, emitter);
  const canFail = steps.some(({ traps }) => traps.some(({ isError }) => isError));
  const plain = { kind: "safety", span, assertions: true } as const;
  const variant = canFail ? (): Model => withoutErrors(model) : undefined;
  // An error may have been folded away thanks to a bound, so only a model that has neither needs no search.
  const canStop = steps.some(({ traps }) => traps.length > 0);
  const decide =
    canStop || !isSearch ? undefined : async () => ({ verdict: "holds", message: "no step can fail" }) as const;
  const scale = machine.layout.measures.tick / machine.layout.measures.scale;
  if (time.step) diagnostics.push(...doubtsAboutTicks(program, scale));
  const cellsOf = (variable: Variable): Cell[] =>
    [...machine.layout.leavesOf(machine.layout.shapeOf(variable), undefined)].flatMap(([{ cell }]) => cell ?? []);
  const model: Model = {
    globals: emitter.globals,
    processTypes: [type],
    initial: [{ type, priority: 1 }],
    prioritised: false,
    monitors: [],
    claims,
    properties: [
      { ...plain, name: "deadlock", endStates: true, explain, variant },
      { ...plain, name: "assertions", about: "no run-time error", endStates: false, decide },
    ],
    further,
    time: time.step && { scale, unit: "" },
    observed: ["@*", ...body.variables.flatMap((each) => cellsOf(each).map(({ name }) => name))],
    values,
    waiting,
  };
  return model;
}

/** A check without a quantifier is an ordinary claim. */
function propertiesOf(
  { checks }: Program,
  formulas: readonly Branching<Proposition>[],
  emitter: Emitter,
): [Claim[], OwnProperty[]] {
  const [claims, further]: [Claim[], OwnProperty[]] = [[], []];
  for (const [at, { name, span }] of checks.entries()) {
    const branching = withAtoms(formulas[at]!, ({ term, ...rest }) => ({
      ...rest,
      expression: emitter.expression(term),
    }));
    const formula = asLinear(branching);
    if (formula) claims.push({ kind: "formula", name, formula, span });
    else further.push({ kind: "safety", name, span, assertions: false, endStates: false, branching });
  }
  return [claims, further];
}

function withAtoms(formula: Branching<Proposition>, change: (atom: Proposition) => Atom): Branching<Atom> {
  const inner = (part: Branching<Proposition>): Branching<Atom> => withAtoms(part, change);
  if ("operand" in formula) return { ...formula, operand: inner(formula.operand) };
  if ("operands" in formula) return { ...formula, operands: formula.operands.map(inner) };
  if ("left" in formula) return { ...formula, left: inner(formula.left), right: inner(formula.right) };
  if (formula.kind !== "atom") return formula;
  const { atom } = formula;
  return { kind: "atom", atom: isQuantified(atom) ? { ...atom, path: inner(atom.path) } : change(atom) };
}
