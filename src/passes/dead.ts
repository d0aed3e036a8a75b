/**
 * Resets a variable wherever its value will not be read again, so that states which differ only in it become equal
 * (Bozga, Fernandez and Ghirvu, State space reduction based on live variables analysis, SAS 1999), and drops the stores
 * that nobody reads. It serves globals too, where no other process can be waiting to read them. Every step stays.
 */
import { mayFault } from "../model/atoms.ts";
import { constant } from "../model/build.ts";
import { mayBlock } from "../model/exclusion.ts";
import type { Effect, Expression, Place, ProcessType, Transition, Variable } from "../model/model.ts";
import { patternsOf } from "../model/recorder.ts";
import { type Rewritten, rewrite } from "../model/rewrite.ts";
import type { System } from "../model/system.ts";
import { effectOperands, expressionsIn, initialValuesOf } from "../model/walk.ts";
import { loadOf, needEnabling, needFaults, needValue, trimmed, withoutBinds } from "./demands.ts";
import { exits, membersOf, Survey, solveBackwards, writesOf } from "./survey.ts";

export function resetDead(system: System): Rewritten {
  const survey = new Survey(system);
  const liveness = new Liveness(survey);
  const { processTypes } = system.model;
  // First as if others might read any global at any time. That shows which ones they do not.
  const globals = liveness.setOf(system.model.globals);
  const waiting = new Map(
    processTypes.map((type) => {
      const live = liveness.solve(type, globals);
      return [type, [...restingIn(type, system)].reduce((set, location) => set | live[location]!, 0n) & globals];
    }),
  );
  const results = new Map(
    processTypes.map((type) => {
      const others = processTypes.filter((other) => other !== type || survey.instancesOf(type) > 1);
      const shared = others.reduce((set, other) => set | waiting.get(other)!, 0n);
      const live = liveness.solve(type, shared);
      return [type, { shared, live, at: new Map(type.locations.map((location, index) => [location, live[index]!])) }];
    }),
  );
  return rewrite(system, (transition, from, type) => {
    const result = results.get(type);
    if (!result || exits(transition)) return transition;
    const after = result.live[transition.target]!;
    const lean = liveness.step(transition, after, result.shared, true).lean;
    const unknown =
      from === type.locations[type.start]
        ? liveness.setOf(type.locals.filter((each) => !restingValue(each, type)))
        : 0n;
    const dying = (result.at.get(from)! | unknown | liveness.setOf(writesOf(lean))) & ~after & ~result.shared;
    // A scheduler has many ways to end a run, and to reset everything on each would make its code quadratic.
    const endsRun =
      system.model.time && processTypes.length === 1 && type.locations[transition.target]!.transitions.length === 0;
    const resets = membersOf(endsRun ? 0n : dying).map((index): Effect => {
      const variable = liveness.variables[index]!;
      return { kind: "fill", variable, value: restingValue(variable, type) ?? constant(0), dead: true };
    });
    return { ...lean, effects: [...lean.effects, ...resets] };
  });
}

/** Whether some hidden variable may be read in a later step than the one that wrote it. It may say so wrongly. */
export function hasLiveHidden(system: System): boolean {
  const { globals, processTypes } = system.model;
  const survey = new Survey(system);
  const liveness = new Liveness(survey);
  const hidden = globals.filter((variable) => variable.hidden && survey.written.has(variable));
  if (hidden.some((variable) => !liveness.variables.includes(variable))) return true;
  const suspects = liveness.setOf(hidden);
  const shared = liveness.setOf(globals) & ~suspects;
  return processTypes.some((type) => {
    const live = liveness.solve(type, shared);
    return [...restingIn(type, system)].some((location) => (live[location]! & suspects) !== 0n);
  });
}

/** The constant that a variable starts with. Resetting to it lets a loop come back to the initial state. */
function restingValue(variable: Variable, type: ProcessType): Expression | undefined {
  const { initial = constant(0) } = variable;
  const isParameter = type.parameters > 0 && type.locals.slice(0, type.parameters).includes(variable);
  return "kind" in initial && initial.kind === "constant" && !isParameter ? initial : undefined;
}

/** Where a process can be while another moves. */
function restingIn(type: ProcessType, { model }: System): Set<number> {
  const resting = new Set([type.start]);
  for (const { control, target, communication } of type.locations.flatMap(({ transitions }) => transitions)) {
    const mayStop =
      control === "exclusive" && (model.prioritised || type.provided || mayBlock(type.locations[target]!));
    if (control === "free" || communication?.kind === "send" || mayStop) resting.add(target);
  }
  return resting;
}

/** Sets of variables are bit sets. A variable that is not among `variables` is always live. */
class Liveness {
  readonly variables: readonly Variable[];
  private readonly bits: ReadonlyMap<Variable, bigint>;

  constructor(survey: Survey) {
    const { system, owners, written } = survey;
    const { model, watcher } = system;
    const pinned = new Set(survey.all("remote").map(({ place }) => place.variable));
    for (const pattern of patternsOf(system.recorder)) if (pattern.kind === "change") pinned.add(pattern.variable);
    const monitored = model.monitors.flatMap(({ locations }) =>
      locations.flatMap(({ edges }) => edges.map((edge) => edge.channel)),
    );
    const provisos = model.processTypes.flatMap(({ provided }) => provided ?? []);
    for (const root of [...(watcher ? expressionsIn(watcher.automaton) : []), ...monitored, ...provisos]) {
      needValue(root, (variable) => pinned.add(variable));
    }
    for (const root of [...owners.keys()].flatMap(initialValuesOf)) {
      needValue(root, (variable) => owners.has(variable) || pinned.add(variable));
    }
    const varies = (variable: Variable): boolean =>
      written.has(variable) ||
      (owners.has(variable) && !restingValue(variable, owners.get(variable)!) && !Array.isArray(variable.initial));
    this.variables = [...model.globals, ...owners.keys()].filter(
      (each) => varies(each) && !each.channel && !pinned.has(each),
    );
    this.bits = new Map(this.variables.map((variable, index) => [variable, 1n << BigInt(index)]));
  }

  setOf(variables: readonly Variable[]): bigint {
    return variables.reduce((set, variable) => set | (this.bits.get(variable) ?? 0n), 0n);
  }

  /** For each location, what the process may read before writing it. Its stores to `shared` are all needed. */
  solve(type: ProcessType, shared: bigint): bigint[] {
    const successors = type.locations.map(({ transitions }) => transitions.map(({ target }) => target));
    return solveBackwards(successors, (location, live) =>
      type.locations[location]!.transitions.reduce(
        (set, transition) =>
          set | this.step(transition, exits(transition) ? 0n : live[transition.target]!, shared).before,
        0n,
      ),
    );
  }

  /** What is live before a transition and, on request, the transition without the stores that nobody reads. */
  step(transition: Transition, after: bigint, shared: bigint, trims = false): { before: bigint; lean: Transition } {
    let live = after;
    const need = (variable: Variable): void => {
      live |= this.bits.get(variable) ?? 0n;
    };
    const isWanted = (variable: Variable): boolean =>
      !this.bits.has(variable) || ((live | shared) & this.bits.get(variable)!) !== 0n;
    const overwrite = ({ variable, indices }: Place): void => {
      if (indices.length === 0) live &= ~(this.bits.get(variable) ?? 0n);
      for (const index of indices) needValue(index, need);
    };
    const effects: Effect[] = [];
    for (const effect of transition.effects.toReversed()) {
      for (const kept of trimmed(effect, isWanted).reverse()) {
        effects.push(kept);
        if (kept.kind === "evaluate") needFaults(kept.value, need);
        else {
          if (kept.kind === "assign") overwrite(kept.place);
          else if (kept.kind === "fill") overwrite({ variable: kept.variable, indices: [] });
          for (const root of effectOperands(kept)) needValue(root, need);
        }
      }
    }
    let { communication } = transition;
    if (communication?.kind === "receive") {
      const wanted = new Set<number>();
      for (const [field, pattern] of [...communication.patterns.entries()].reverse()) {
        if (pattern.kind !== "bind" || !(isWanted(pattern.place.variable) || mayFault(loadOf(pattern.place)))) continue;
        wanted.add(field);
        overwrite(pattern.place);
      }
      if (trims) communication = withoutBinds(communication, (_, field) => wanted.has(field));
    } else for (const value of communication?.values ?? []) needValue(value, need);
    needEnabling(transition, need);
    return { before: live, lean: trims ? { ...transition, communication, effects: effects.reverse() } : transition };
  }
}
