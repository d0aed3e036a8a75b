/** The formula of a function, or one for each step of a process: a disjunction of cases. */
import type { Span } from "../../../source/span.ts";
import type { Func, Statement } from "../cpp/core.ts";
import { Refusal } from "../machine/faults.ts";
import { enter } from "./calls.ts";
import {
  and,
  apply,
  between,
  equal,
  FALSE,
  type Name,
  number,
  partsOf,
  quantified,
  scaled,
  substitution,
  type Term,
  variable,
  ZERO,
} from "./logic.ts";
import type { Context, Exit, Machine, Notes, Site } from "./machine.ts";
import { EFFORT } from "./prover.ts";
import { parametersOf, type Shape, SIZE, shapeOf, sortOf } from "./shapes.ts";
import type { State, Uses } from "./state.ts";
import { settled } from "./summaries.ts";
import { tidied } from "./tidy.ts";
import { isIdentical, numberOf, pointerTo, termsOf } from "./values.ts";

const MAX_STEPS = 200;

/** That something has a value at the end, for all of these indices. */
export interface Equation {
  readonly indices: readonly { readonly bound: Term; readonly end?: Term }[];
  readonly left: Term;
  readonly right: Term;
  readonly shape?: Shape;
}

export interface Case {
  readonly exit: Exit;
  readonly condition: Term;
  /** What has changed, and the result. All else is as it was. */
  readonly equations: readonly Equation[];
  /** That what only other cases change is as it was. */
  readonly kept: readonly Equation[];
}

export interface Formula extends Notes {
  readonly func: Func;
  /** The wait that it starts from, if it is a later step of a process. */
  readonly from?: Span;
  readonly cases: readonly Case[];
  readonly machine: Machine;
}

/** Throws a `Refusal`. */
export function formulaeOf(context: Context, func: Func): Formula[] {
  const uses: Uses = { arrays: new Set(), nullable: new Set() };
  const sites: (Site | undefined)[] = [undefined];
  const isSame = (a: readonly Statement[], b: readonly Statement[] = []): boolean =>
    a.length === b.length && a.every((each, at) => each === b[at]);
  const machines: Machine[] = [];
  for (const site of sites) {
    if (sites.length > MAX_STEPS)
      throw new Refusal("no-formula", `a process may have at most ${MAX_STEPS} waits`, func.span);
    const machine = settled(context, (each) => start(each, func, site), uses);
    machines.push(machine);
    for (const { site: next } of machine.exits)
      if (next && !sites.some((each) => isSame(next.trail, each?.trail))) sites.push(next);
  }
  const carried = new Set(machines.slice(1).flatMap(localsRead));
  return machines.map((machine, at) => formulaOf(machine, func, sites[at]?.span, carried));
}

function start(machine: Machine, func: Func, site: Site | undefined): void {
  machine.sought = site;
  try {
    enter(machine, func);
  } catch (error) {
    if (error instanceof Refusal && !error.span) throw new Refusal(error.code, error.message, machine.span);
    throw error;
  }
  if (machine.sought) throw new Refusal("no-formula", "there is no formula for the step from this wait", site!.span);
}

/** The titles of the locals whose values a step takes over from the one before. */
function localsRead({ exits }: Machine): string[] {
  const terms = exits.flatMap(({ state, value }) => [
    ...state.facts,
    ...[value ?? ZERO, ...state.memory.values()].flatMap(termsOf),
  ]);
  const shapes = partsOf(terms).flatMap(({ name }) => (name?.role === "input" ? shapeOf(name)! : []));
  return shapes.filter(({ isVisible }) => !isVisible).map(({ title }) => title);
}

function formulaOf(machine: Machine, func: Func, from: Span | undefined, carried: ReadonlySet<string>): Formula {
  const { prover } = machine.context;
  const result: Name = { text: "result", role: "output", sort: sortOf(func.result) };
  const found = machine.exits.flatMap((exit): Case | [] => {
    // Each fact is tidied by the others as they then are, so that no two are dropped for each other.
    const facts = [...exit.state.facts];
    for (const [at, fact] of facts.entries()) facts[at] = tidied(fact, facts.toSpliced(at, 1), prover);
    const condition = and(...facts);
    if (prover.check(condition, EFFORT.tidy).answer === "unsat" || condition === FALSE) return [];
    const equations = exit.kind === "error" ? [] : changesIn(machine, exit, carried);
    if (exit.value) equations.push({ indices: [], left: apply(result), right: numberOf(exit.value) });
    const tidy = (equation: Equation): Equation => {
      const ranges = equation.indices.flatMap(({ bound, end }) => (end ? between(ZERO, bound, end) : []));
      return { ...equation, right: tidied(equation.right, [...facts, ...ranges], prover) };
    };
    return { exit, condition, equations: equations.map(tidy), kept: [] };
  });
  const changed = new Set(
    found.flatMap(({ equations }) => equations.flatMap(({ shape }) => (shape && shape.root.birth < 0 ? shape : []))),
  );
  const cases = found.map((each): Case => {
    const others = [...changed].filter(
      (shape) => each.exit.kind !== "error" && !each.equations.some((e) => e.shape === shape),
    );
    return { ...each, kept: others.map((shape) => equationFor(machine, each.exit.state, shape)) };
  });
  const shapes = partsOf(cases.map(termOfCase)).flatMap(({ name }) => (name && shapeOf(name)) || []);
  const { assumptions } = machine.notes;
  const pointers = shapes.flatMap(pointersAbove).filter(({ text }) => text !== "this");
  if (!pointers.every(isPort)) assumptions.add("pointers and references are valid, and no two lead to the same object");
  if (pointers.some(isPort)) assumptions.add("each port has a channel of its own");
  if (shapes.some(({ key }) => key === "size")) assumptions.add("a container has fewer than 2^31 elements");
  return { ...machine.notes, func, from, cases, machine };
}

const isPort = ({ key }: Shape): boolean => typeof key === "object" && key.owner.library;

function pointersAbove({ key, parent }: Shape): Shape[] {
  return parent ? [...(key === "pointee" ? [parent] : []), ...pointersAbove(parent)] : [];
}

function changesIn(machine: Machine, { state, locals = [] }: Exit, carried: ReadonlySet<string>): Equation[] {
  const topOf = (shape: Shape): Shape => (shape.parent ? topOf(shape.parent) : shape);
  const untouched = { facts: [], memory: new Map() };
  return [...state.memory].flatMap(([shape, value]): Equation | [] => {
    const isCarried = carried.has(shape.title) && locals.includes(topOf(shape));
    if (!(shape.isVisible || isCarried) || !["integer", "pointer"].includes(shape.type.kind)) return [];
    if (shape.root.birth < 0 && isIdentical(value, machine.store.content(untouched, shape))) return [];
    return equationFor(machine, state, shape);
  });
}

function equationFor({ store }: Machine, state: State, shape: Shape): Equation {
  const bounds = parametersOf(shape).map((_, at) => variable("klmnopq"[at] ?? `k${at}`));
  const ends: (Term | undefined)[] = [];
  for (let each = shape; each.parent; each = each.parent) {
    const { parent, key } = each;
    if (key !== "element") continue;
    const size = (): Term =>
      store.load(state, pointerTo(parent.size(), bounds.slice(0, parent.dimensions)), SIZE) as Term;
    const { type } = parent;
    ends.unshift(type.kind !== "array" ? size() : type.length < Infinity ? number(type.length) : undefined);
  }
  const right = substitution(parametersOf(shape).map((each, at) => [each, bounds[at]!]))(
    numberOf(store.content(state, shape)),
  );
  return {
    indices: bounds.map((bound, at) => ({ bound, end: ends[at] })),
    left: shape.term("final", bounds),
    right,
    shape,
  };
}

/** An array of unknown length is spoken of this far to either side. */
const FAR = number(2n ** 63n);

export function termOfEquation({ indices, left, right }: Equation): Term {
  return indices.reduceRight(
    (body, { bound, end }) => quantified("forall", bound, end ? ZERO : scaled(FAR, -1n), end ?? FAR, body),
    equal(left, right),
  );
}

export const termOfCase = ({ condition, equations }: Case): Term => and(condition, ...equations.map(termOfEquation));
