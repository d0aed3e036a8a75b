/**
 * A Model as a machine, by symbolic execution that merges at every join. The model must have one process, no channels,
 * and no loop within an exclusive sequence. Each such sequence is one step; inputs decide its choices.
 */
import { elementCount, elementName } from "../model/arithmetic.ts";
import { equals } from "../model/bits/derived.ts";
import { and, any, FALSE, input, literal, not, type Term, TRUE } from "../model/bits/terms.ts";
import { constant } from "../model/build.ts";
import type { Location, Model, ProcessType, Transition, Variable } from "../model/model.ts";
import { Executor, Unsupported, type Write } from "./execute.ts";
import type { Machine, Register, Step } from "./machine.ts";
import { ALWAYS, merged, type Path, provided } from "./paths.ts";
import { cut, truthOf } from "./words.ts";

const MAX_ELEMENTS = 70_000;

/** For a location and one of its transitions, an input: whether to pass it over, if a later one is enabled. */
export type Skips = ReadonlyMap<number, readonly (Term | undefined)[]>;

export interface Phase {
  readonly skips: Skips;
  /** When a run is cut in this step, for each reason. */
  readonly limits: ReadonlyMap<string, Term>;
  readonly writes: ReadonlyMap<string, readonly Write[]>;
}

export interface Translation {
  /** It fails where an assertion does, or where there is a run-time error. */
  readonly machine: Machine;
  readonly first: Phase;
  readonly cycle: Phase;
}

/** Throws `Unsupported`. */
export function translate(model: Model, isWatched?: (variable: Variable) => boolean): Translation {
  const type = onlyProcessOf(model);
  const variables = [...model.globals, ...type.locals];
  if (variables.reduce((sum, each) => sum + elementCount(each), 0) > MAX_ELEMENTS)
    throw new Unsupported(`more than ${MAX_ELEMENTS} words of memory`);
  const rests = restsOf(type);
  const bits = Math.max(1, 32 - Math.clz32(Math.max(0, rests.length - 1)));
  const place: Variable = { name: "(place)", type: { bits, signed: false }, dimensions: [], span: type.span };
  const now = new Map<Variable, readonly Term[]>(
    [...variables, place].map((each) => [
      each,
      Array.from({ length: elementCount(each) }, () => input(each.type.bits)),
    ]),
  );

  const [first, cycle] = [new Sweep(type, rests, place, isWatched), new Sweep(type, rests, place, isWatched)];
  first.arrive(type.start, first.initialised([...variables, place]));
  let guard = ALWAYS;
  for (const [code, rest] of rests.entries()) {
    const isHere = code === rests.length - 1 ? TRUE : equals(now.get(place)![0]!, code);
    cycle.arrive(rest, { guard: provided(guard, isHere), values: new Map(now) });
    guard = provided(guard, not(isHere));
  }
  const [firsts, nexts] = [first.run() ?? first.initialised([...now.keys()]).values, cycle.run() ?? now];
  const registers = [...now].flatMap(([variable, elements]) =>
    elements.map(
      (element, at): Register => ({
        name: elementName(variable, at),
        now: element,
        first: firsts.get(variable)![at]!,
        next: nexts.get(variable)![at]!,
      }),
    ),
  );
  return { machine: { registers, first: first.step, cycle: cycle.step }, first, cycle };
}

function onlyProcessOf(model: Model): ProcessType {
  const type = model.initial[0]?.type;
  if (!type || model.initial.length > 1) throw new Unsupported("several processes");
  if ([...model.globals, ...type.locals].some(({ channel }) => channel)) throw new Unsupported("channels");
  if (model.globals.some(({ hidden }) => hidden)) throw new Unsupported("hidden variables");
  if (type.provided || model.monitors.length > 0 || model.checks?.length || model.foreign)
    throw new Unsupported("conditions on all of its steps");
  return type;
}

/** The locations at which a later step can begin. */
function restsOf({ locations }: ProcessType): number[] {
  const free = locations.flatMap(({ transitions }) => transitions).filter(({ control }) => control === "free");
  return [...new Set(free.map(({ target }) => target))].filter((at) => locations[at]!.transitions.length > 0);
}

/** Follows all paths through one step. */
class Sweep extends Executor implements Phase {
  readonly skips = new Map<number, (Term | undefined)[]>();
  private readonly arrivals = new Map<number, Path[]>();
  private readonly exits: Path[] = [];
  /** When the run ends properly, or is stuck. */
  private readonly ends: Term[] = [];

  constructor(
    private readonly type: ProcessType,
    private readonly rests: readonly number[],
    private readonly place: Variable,
    isWatched?: (variable: Variable) => boolean,
  ) {
    super(isWatched);
  }

  get step(): Step {
    const inputs = [...this.skips.values()].flat().filter((skip) => skip !== undefined);
    return { inputs, fails: any(this.failures), goesOn: not(any([...this.ends, ...this.limits.values()])) };
  }

  initialised(variables: readonly Variable[]): Path {
    const path: Path = { guard: ALWAYS, values: new Map() };
    for (const each of variables) path.values.set(each, Array(elementCount(each)).fill(literal(each.type.bits, 0)));
    for (const variable of variables) {
      const { initial = constant(0), type } = variable;
      if ("kind" in initial) this.perform({ kind: "fill", variable, value: initial }, path);
      else
        path.values.set(
          variable,
          initial.map((each) => cut(this.evaluate(each, path), type.bits)),
        );
    }
    return path;
  }

  arrive(location: number, path: Path): void {
    if (!this.arrivals.has(location)) this.arrivals.set(location, []);
    this.arrivals.get(location)!.push(path);
  }

  /** Gives the values afterwards, unless no path gets there. */
  run(): Path["values"] | undefined {
    for (const location of inOrder(this.type.locations, [...this.arrivals.keys()])) {
      const paths = this.arrivals.get(location);
      this.arrivals.delete(location);
      if (paths) this.leave(location, merged(paths));
    }
    return this.exits.length > 0 ? merged(this.exits).values : undefined;
  }

  private leave(location: number, path: Path): void {
    const { transitions } = this.type.locations[location]!;
    const enabled: Term[] = [];
    for (const { guard, yieldsTo } of transitions) {
      const isAsked = not(any(enabled.slice(0, yieldsTo)));
      enabled.push(and(isAsked, guard ? truthOf(this.evaluate(guard, path, isAsked)) : TRUE));
    }
    let left = path.guard;
    for (const [at, transition] of transitions.entries()) {
      const rivals = any(enabled.filter((_, other) => other > at && transitions[other]!.yieldsTo <= at));
      const skip = rivals === FALSE || enabled[at] === FALSE ? FALSE : this.skipFor(location, at);
      // Where all earlier ones are ruled out, as they are here, the guard alone says as much and folds better.
      const { guard, yieldsTo } = transition;
      const isPlain = yieldsTo === at && !this.skips.has(location);
      const own = isPlain ? (guard ? truthOf(this.evaluate(guard, path, FALSE)) : TRUE) : enabled[at]!;
      const isTaken = and(own, not(and(skip, rivals)));
      const values = isTaken === TRUE ? path.values : new Map(path.values);
      if (isTaken !== FALSE) this.take(transition, { guard: provided(left, isTaken), values });
      if (isTaken === TRUE) return;
      left = provided(left, not(isTaken));
    }
    if (!transitions.some(({ guard, yieldsTo }) => !guard && yieldsTo === 0)) this.ends.push(left.whole);
  }

  private skipFor(location: number, transition: number): Term {
    if (!this.skips.has(location)) this.skips.set(location, []);
    const skips = this.skips.get(location)!;
    skips[transition] = input(1);
    return skips[transition];
  }

  private take({ communication, effects, control, target }: Transition, path: Path): void {
    if (communication) throw new Unsupported("channels");
    if (control === "indivisible") throw new Unsupported("indivisible sequences");
    for (const effect of effects) this.perform(effect, path);
    if (path.guard.whole === FALSE) return;
    if (control === "exclusive") this.arrive(target, path);
    else if (!this.rests.includes(target)) this.ends.push(path.guard.whole);
    else {
      path.values.set(this.place, [literal(this.place.type.bits, this.rests.indexOf(target))]);
      this.exits.push(path);
    }
  }
}

/** The locations that exclusive transitions lead to from these, each after all that lead to it. */
function inOrder(locations: readonly Location[], roots: readonly number[]): number[] {
  const targetsOf = (location: number): number[] =>
    locations[location]!.transitions.filter(({ control }) => control !== "free").map(({ target }) => target);
  const waiting = new Map(roots.map((root) => [root, 0]));
  for (const location of waiting.keys())
    for (const target of targetsOf(location)) waiting.set(target, (waiting.get(target) ?? 0) + 1);
  const order = roots.filter((root) => waiting.get(root) === 0);
  for (const location of order)
    for (const target of targetsOf(location)) {
      waiting.set(target, waiting.get(target)! - 1);
      if (waiting.get(target) === 0) order.push(target);
    }
  if (order.length < waiting.size) throw new Unsupported("a loop within one step");
  return order;
}
