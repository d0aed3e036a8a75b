/** Lowers a program to a Model with one process, which plays all its parts. */
import { asLinear, type Branching, isQuantified } from "../../../logic/branching.ts";
import { plainLocation, plainTransition } from "../../../model/build.ts";
import type { Atom, Claim, Effect, Model, ProcessType, Statement, Transition } from "../../../model/model.ts";
import type { OwnProperty, Purpose } from "../../../model/own.ts";
import type { Diagnostic } from "../../../source/diagnostic.ts";
import { linearOf } from "../linear/index.ts";
import type { Program } from "../program.ts";
import { warning } from "../refusal.ts";
import { partsOf } from "../types.ts";
import { atomsOf, expressionsOf, processesIn, subexpressionsOf } from "../walk.ts";
import { Checks, countsTicks, type Proposition } from "./checks.ts";
import { Emitter } from "./emit.ts";
import { Machine, type Step } from "./machine.ts";
import type { Bounds } from "./measures.ts";
import { isMoving, movingComparisons, Time } from "./time.ts";
import { describerOf, Views } from "./views.ts";

const [RUNNING, ENDED] = [0, 1];

/**
 * Throws a `Refusal` if the program cannot be verified. For a search, steps that nobody can tell from the others go
 * first; for a comparison, each tick is a step.
 */
export function lower(program: Program, bounds: Bounds, purpose: Purpose, diagnostics: Diagnostic[]): Model {
  const { span } = program;
  const machine = new Machine(linearOf(program, undefined, purpose === "check" || purpose === "edit"), bounds);
  const time = new Time(machine, purpose === "compare" || countsTicks(program));
  const checks = new Checks(machine, time);
  const formulas = program.checks.map((check) => checks.lowered(check));
  const emitter = new Emitter(machine, span, describerOf(machine));
  const [claims, further]: [Claim[], OwnProperty[]] = [[], []];
  for (const [at, { name, span }] of program.checks.entries()) {
    const branching = withAtoms(formulas[at]!, ({ term, ...rest }) => ({
      ...rest,
      expression: emitter.expression(term),
    }));
    const formula = asLinear(branching);
    if (formula) claims.push({ kind: "formula", name, formula, span });
    else further.push({ kind: "safety", name, span, assertions: false, endStates: false, branching });
  }
  const steps = [...machine.steps, ...checks.steps, ...(time.step ? [time.step] : [])];
  const transitions = transitionsOf(steps, machine, emitter);
  const locations = [plainLocation(transitions, span), { ...plainLocation([], span), validEnd: true }];
  const type = { name: program.name, locals: [], parameters: 0, locations, start: RUNNING, span };
  const views = new Views(machine, time, emitter);
  const { scale, tick } = machine.layout.measures;
  const canFail = steps.some(({ traps }) => traps.some(({ isError }) => isError));
  const plain = { kind: "safety", span, assertions: true } as const;
  const properties: OwnProperty[] = [
    {
      ...plain,
      name: "deadlock",
      endStates: true,
      explain: views.explain,
      variant: canFail ? () => withoutErrors(model) : undefined,
    },
    {
      ...plain,
      name: "assertions",
      about: "no run-time error",
      endStates: false,
      decide: canFail ? undefined : async () => ({ verdict: "holds", message: "no step can fail" }),
    },
  ];
  if (time.step) diagnostics.push(...doubtsAboutTicks(program, tick / scale));
  const model: Model = {
    globals: emitter.globals,
    processTypes: [type],
    initial: [{ type, priority: 1 }],
    prioritised: false,
    monitors: [],
    claims,
    properties,
    further,
    time: time.step && { scale: tick / scale, unit: "" },
    observed: ["@*", ...program.body.variables.flatMap(({ name, type }) => (partsOf(type).length === 0 ? name : []))],
    values: views.values,
    waiting: views.waiting,
  };
  return model;
}

/** A run-time error is no deadlock. Here it only cuts its run. */
function withoutErrors(model: Model): Model {
  const cut = (effect: Effect): Effect =>
    effect.kind === "limit" && effect.isError
      ? { ...effect, isError: false, reason: `some runs end in a run-time error (${effect.reason})` }
      : effect;
  const [own] = model.processTypes as [ProcessType];
  const locations = own.locations.map((location) => ({
    ...location,
    transitions: location.transitions.map((each) => ({ ...each, effects: each.effects.map(cut) })),
  }));
  const type = { ...own, locations };
  return { ...model, processTypes: [type], initial: [{ type, priority: 1 }] };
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

/** The first eager step that can goes alone. Time yields to all that is urgent, and the end to everything. */
function transitionsOf(all: readonly Step[], machine: Machine, emitter: Emitter): Transition[] {
  const { program } = machine.linear;
  const ranked = (...ranks: Step["rank"][]): Step[] => all.filter(({ rank }) => ranks.includes(rank));
  const [eager, urgent] = [ranked("eager"), ranked("urgent", "handshake")];
  const steps = [...eager, ...urgent, ...ranked("tick"), ...ranked("lazy")];
  const heads = steps.map(({ guard, duration }) => ({
    guard: emitter.expression(guard),
    duration: duration && emitter.expression(duration),
  }));
  const statement: Statement = { text: "terminated", span: program.span, isAdded: true, isSilent: true };
  const end = {
    guard: emitter.expression(machine.terminated),
    yieldsTo: steps.length,
    statement,
    labels: ["terminate"],
  };
  const transitions = steps.map((step, at) => {
    const yieldsTo = step.rank === "tick" ? at : Math.min(at, eager.length);
    return plainTransition(RUNNING, program.span, {
      ...heads[at],
      effects: emitter.effects(step),
      yieldsTo,
      statement: step.label,
      labels: step.rank === "tick" ? ["tick"] : step.label.channel && [step.label.channel.name],
    });
  });
  return [...transitions, plainTransition(ENDED, program.span, end)];
}

/** Where something could happen between two ticks that could not happen at one. */
function doubtsAboutTicks({ body, checks }: Program, tick: number): Diagnostic[] {
  const processes = processesIn(body);
  const atoms = checks.flatMap(({ formula }) => atomsOf(formula));
  const conditions = [...atoms, ...processes.flatMap((each) => (each.kind === "guard" ? each.condition : []))];
  const isLazy = processes.some(({ kind }) => kind === "delayable");
  const strict = conditions.flatMap(movingComparisons).find(({ operator }) => ["<", ">", "/="].includes(operator));
  const status = atoms.flatMap(subexpressionsOf).find((each) => each.kind === "status" && each.name === "stable");
  const stored = processes.flatMap((each) => (each.kind === "guard" ? [] : expressionsOf(each))).find(isMoving);
  const [culprit, why] = strict
    ? [strict, "this comparison is strict"]
    : status
      ? [isLazy ? status : undefined, "'stable' meets '[ ]'"]
      : [isLazy ? stored : undefined, "this value depends on when a step in '[ ]' is taken"];
  const message = `${why}, so the verdicts cover only runs whose steps fall on ticks, which are ${tick} long`;
  return culprit ? [warning("ticks-only", message, culprit.span)] : [];
}
