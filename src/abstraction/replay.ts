/** Follows an abstract counterexample on the concrete model, by the same processes and transitions. */
import type { Plan } from "../check/plan.ts";
import { evaluate } from "../model/evaluate.ts";
import { Abort, attempt } from "../model/fault.ts";
import { Interpreter } from "../model/interpreter.ts";
import type { Location, Transition, Variable } from "../model/model.ts";
import { actionsOf, type Move, transitionsAt, viewpoint } from "../model/moves.ts";
import type { Question, ViolationKind } from "../model/property.ts";
import { keyOf, NOBODY, processAt, type State } from "../model/state.ts";
import { WATCHER } from "../model/system.ts";
import { FAIL, replaySystem } from "../model/watchers.ts";
import type { Task } from "../search/graph.ts";
import { type Counterexample, judge } from "../trace/judge.ts";
import { DoesNotReplay, type Pick, Run } from "../trace/run.ts";
import type { Abstracted } from "./abstract.ts";
import type { Cell, Group } from "./groups.ts";
import { has } from "./pieces.ts";

/** An abstract step in concrete terms. It has no actions if it repeats the last state. */
export interface Step {
  readonly actions: readonly { readonly process: number; readonly location: Location; readonly index: number }[];
  readonly transitions: readonly Transition[];
  /** In the abstract run, from 1. */
  readonly number: number;
  readonly before: State;
  readonly after?: State;
}

export interface Value {
  readonly variable: Variable;
  readonly element: number;
  readonly group: Group;
  readonly value: number;
  /** Where the abstract run has it. */
  readonly cell: Cell;
}

export interface Spurious {
  /** The step is not possible; or the run ends well; or its cycle goes on without closing. */
  readonly why: "blocked" | "harmless" | "open";
  readonly steps: readonly Step[];
  readonly step?: Step;
  readonly state: State;
  readonly values: readonly Value[];
  /** Those that keep the cycle from closing, or else those that are not where the abstract run has them. */
  readonly blamed: readonly Value[];
}

/** For one pass over the counterexample, beyond its own length. */
const MAX_STEPS = 30_000;
const MAX_REPEATED = 20_000;
const TRIAL_TURNS = 32;

function stepsOf(question: Question, abstracted: Abstracted, { run }: Counterexample): Step[] {
  const { model, property } = question;
  return [...run.steps()].flatMap(({ before, move, outcome }, number) => {
    const actions = actionsOf(move).map(({ process, transition }) => {
      const mover = processAt(before, process)!;
      const isClaim = process === WATCHER && property.kind === "never";
      const type = isClaim
        ? property.automaton
        : model.processTypes[abstracted.model.processTypes.indexOf(mover.type)]!;
      const index = abstracted.originOf(type, mover.location, transitionsAt(mover).indexOf(transition));
      return { process, location: type.locations[mover.location]!, index: index ?? -1 };
    });
    if (actions.some(({ index }) => index < 0)) return [];
    const transitions = actions.map(({ location, index }) => location.transitions[index]!);
    return { actions, transitions, number: number + 1, before, after: outcome.state };
  });
}

export function valuesIn({ groups, variables }: Abstracted, concrete: State, abstract: State): Value[] {
  const scopes = [concrete, ...concrete.processes].map((owner, index) =>
    "globals" in owner ? [owner.globals, abstract.globals] : [owner.locals, abstract.processes[index - 1]?.locals],
  );
  return scopes.flatMap(([values, members]) =>
    [...values!].flatMap(([variable, elements]) => {
      const group = groups.get(variable);
      const own = group && members?.get(variables.get(variable)!);
      if (!own) return [];
      return Array.from(elements, (value, element) => ({
        variable,
        element,
        group,
        value,
        cell: group.held.find(({ member }) => member === own[element])!,
      }));
    }),
  );
}

function differs({ value, cell }: Value): boolean {
  return !has(cell.values, value);
}

/** The values in a wrong cell; if some of those are looked at where the run stopped, then only these. */
function misplaced({ sites }: Abstracted, values: readonly Value[], state: State): Value[] {
  const here = new Set([...state.processes, state.watcher].map((each) => each?.type.locations[each.location]));
  const near = sites.filter(({ location }) => !location || here.has(location));
  const read = new Set(near.flatMap(({ leaves }) => leaves.map(({ group }) => group)));
  const wrong = values.filter(differs);
  return wrong.some(({ group }) => read.has(group)) ? wrong.filter(({ group }) => read.has(group)) : wrong;
}

/** The values that are new at the head of a cycle. One that only goes round would let the cycle close in the end. */
class Drift {
  private readonly seen = new Set<string>();
  latest: Value[] = [];

  note(values: readonly Value[]): void {
    const isNew = ({ value }: Value, index: number): boolean =>
      this.seen.size < this.seen.add(`${index} ${value}`).size;
    this.latest = values.filter(isNew);
  }
}

/** The initial state must exist. */
export function* replay(
  question: Question,
  plan: Plan,
  abstracted: Abstracted,
  example: Counterexample,
): Task<Counterexample | Spurious> {
  const steps = stepsOf(question, abstracted, example);
  const { cycleStart = Infinity } = example.run.script;
  const prefix = steps.filter(({ number }) => number <= cycleStart);
  const cycle = steps.slice(prefix.length);
  function* pass(repeats: boolean): Task<Counterexample | Spurious> {
    const walk = new Walk(question, plan, abstracted, steps.length);
    const drift = new Drift();
    const failure = (why: Spurious["why"], step?: Step, abstract = step?.before): Counterexample | Spurious => {
      const { state } = walk.point;
      const values = valuesIn(abstracted, state, abstract ?? example.end!);
      const blamed = why === "open" && drift.latest.length > 0 ? drift.latest : misplaced(abstracted, values, state);
      return walk.conclude() ?? { why, steps, step, state, values, blamed };
    };
    let blocked = yield* walk.follow(prefix, repeats);
    if (!blocked && cycle.length === 0) return failure("harmless", steps.at(-1), example.end);
    for (const seen = new Map<string, number>(); !blocked; blocked = yield* walk.follow(cycle, repeats)) {
      const { state, length } = walk.point;
      const key = keyOf(question.model, state, true);
      if (seen.has(key) && state.holder === NOBODY)
        return walk.judged(undefined, seen.get(key)) ?? failure("harmless", cycle[0]);
      drift.note(valuesIn(abstracted, state, cycle[0]!.before));
      if (seen.has(key) || walk.budget <= 0) return failure("open", cycle[0]);
      seen.set(key, length);
    }
    return failure("blocked", blocked);
  }
  const plain = yield* pass(false);
  const repeated = "why" in plain ? yield* pass(true) : plain;
  return "why" in repeated ? plain : repeated;
}

interface Point {
  readonly state: State;
  readonly length: number;
  /** The locations that the automaton of a formula can be at. */
  readonly watching: readonly number[];
}

class Walk {
  point: Point;
  budget: number;
  private found?: Counterexample;
  private readonly picks: Pick[] = [];
  private readonly interpreter: Interpreter;

  constructor(
    private readonly question: Question,
    private readonly plan: Plan,
    private readonly abstracted: Abstracted,
    length: number,
  ) {
    this.interpreter = new Interpreter(replaySystem(question));
    this.budget = MAX_STEPS + length;
    const watching = question.property.kind === "formula" ? [plan.system.watcher!.automaton.start] : [];
    this.point = { state: this.interpreter.start().state!, length: 0, watching };
    this.watch();
  }

  /** Gives the step that cannot be taken. With `repeats`, a loop is gone round until the data is in the right cells. */
  *follow(steps: readonly Step[], repeats: boolean): Task<Step | undefined> {
    const starts = new Map<string, number>();
    for (const [index, step] of steps.entries()) {
      if (repeats) starts.set(outlineOf(step.before), index);
      if (!this.take(step)) return step;
      yield;
      const start = repeats && step.after ? starts.get(outlineOf(step.after)) : undefined;
      if (start !== undefined) yield* this.repeat(steps.slice(start, index + 1), step.after!);
    }
    return undefined;
  }

  /** The violation that the run so far shows, or ends in, if any. */
  conclude(): Counterexample | undefined {
    if (this.found || this.question.property.kind !== "safety") return this.found;
    this.perform((move) => move !== "stutter" && move.abort !== undefined);
    return this.found ?? this.judged(this.point.state.holder >= 0 ? "runtime" : "invalid-end");
  }

  judged(expected?: ViolationKind, cycleStart?: number, length = this.point.length): Counterexample | undefined {
    try {
      return judge(new Run(this.question, { picks: this.picks.slice(0, length), cycleStart }), expected);
    } catch (error) {
      if (error instanceof DoesNotReplay) return undefined;
      throw error;
    }
  }

  private *repeat(loop: readonly Step[], goal: State): Task {
    const { point } = this;
    const least = Math.max(0, this.budget - MAX_REPEATED);
    const wrong = (): Value[] => valuesIn(this.abstracted, this.point.state, goal).filter(differs);
    const first = wrong();
    for (let values = first, turns = 0; values.length > 0; values = wrong(), turns++) {
      const turnsLeft = (this.budget - least) / loop.length;
      const isHopeless = turns === TRIAL_TURNS && values.some((now) => turnsNeeded(first, now) > 2 * turnsLeft);
      if (isHopeless || turnsLeft <= 0 || !loop.every((step) => this.take(step))) {
        this.point = point;
        return;
      }
      yield;
    }
  }

  private options(): Move[] {
    const { interpreter, question, point } = this;
    const moves = interpreter.moves(point.state);
    const isSilent = point.state.holder === NOBODY && !["safety", "never"].includes(question.property.kind);
    return isSilent ? interpreter.moves(interpreter.take(point.state, moves[0]!).state!) : moves;
  }

  private take({ actions }: Step): boolean {
    if (this.found) return false;
    const { state } = this.point;
    const isWanted = (move: Move): boolean => {
      const own = actionsOf(move);
      const isSame = ({ process, transition }: (typeof own)[number], part: number): boolean =>
        process === actions[part]!.process &&
        transitionsAt(processAt(state, process)!)[actions[part]!.index] === transition;
      return own.length === actions.length && own.every(isSame);
    };
    return this.perform(isWanted);
  }

  private perform(isWanted: (move: Move) => boolean): boolean {
    const options = this.options();
    const place = options.findIndex(isWanted);
    if (place < 0) return false;
    const { kind } = this.question.property;
    const { length, watching } = this.point;
    const { state, faults } = this.interpreter.take(this.point.state, options[place]!);
    this.budget--;
    this.picks[length] = (moves) => moves[place];
    const fault = faults.find(({ process }) => kind === "safety" || (kind === "never" && process === WATCHER));
    if (fault && fault.kind !== "limit") this.found = this.judged(fault.kind, undefined, length + 1);
    if (fault || !state) return false;
    this.point = { state, length: length + 1, watching };
    this.watch();
    return true;
  }

  /** A finite run violates a formula only if the automaton says that nothing can mend it. */
  private watch(): void {
    const { state, watching } = this.point;
    if (state.holder !== NOBODY || watching.length === 0) return;
    const { locations } = this.plan.system.watcher!.automaton;
    const next = new Set<number>();
    for (const { guard, effects, target, control } of watching.flatMap((at) => locations[at]!.transitions)) {
      const holds = control === "free" && attempt(() => !guard || evaluate(guard, viewpoint(state, WATCHER)) !== 0);
      if (holds instanceof Abort) this.found ??= this.judged(holds.kind);
      else if (holds && effects.includes(FAIL)) this.found ??= this.judged();
      else if (holds) next.add(target);
    }
    this.point = { ...this.point, watching: [...next] };
  }
}

/** An estimate, from how far the value has come during the trial. */
function turnsNeeded(first: readonly Value[], { variable, element, value, cell }: Value): number {
  const start = first.find((each) => each.variable === variable && each.element === element);
  const distance = Math.min(...cell.values.map(({ low, high }) => Math.max(low - value, value - high, 1)));
  return start ? (TRIAL_TURNS * distance) / Math.abs(value - start.value) : 0;
}

/** Equal at both ends of a loop. */
function outlineOf({ holder, processes, watcher, channels }: State): string {
  const locations = [...processes, watcher].map((process) => process?.location);
  return [holder, locations, channels.map(({ messages }) => messages.length)].join(";");
}
