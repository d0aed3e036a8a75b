/**
 * A term as a Model. Each automaton is a process, so that fairness is among them, and one more lets time pass: to the
 * next deadline, or tick by tick while an action is possible or `time` is being watched.
 */
import { file as addTo } from "../../kernel/nodes.ts";
import { substitute } from "../../logic/walk.ts";
import { plainLocation, plainTransition } from "../../model/build.ts";
import {
  type Claim,
  type Effect,
  type Location,
  MAX_PROCESSES,
  type Model,
  type ProcessType,
  type Statement,
  type Transition,
} from "../../model/model.ts";
import type { OwnProperty, Waiting } from "../../model/own.ts";
import type { State } from "../../model/state.ts";
import type { Span } from "../../source/span.ts";
import {
  all,
  binary,
  choose,
  constant,
  type Expression,
  FALSE,
  load,
  not,
  some,
  TRUE,
  type Variable,
  valueText,
} from "../expression.ts";
import { readsTime, unfinished, variablesOf } from "../facts.ts";
import { namesOf } from "../marks.ts";
import { GROWTH, OVERFLOW } from "../problem.ts";
import type { TermFile } from "../read/file.ts";
import type { Requirement } from "../read/formulas.ts";
import { headingOf, type Term, termsUnder, textOf } from "../term.ts";
import * as code from "./data.ts";
import type { Leaf } from "./leaf.ts";
import { type Machine, type Move, machineOf } from "./machine.ts";
import { anyOf } from "./offers.ts";
import { Store } from "./store.ts";
import { bystanders, undefinable } from "./survey.ts";

/** Where a search ends if `time` is part of its states. */
const HORIZON = 100_000;

export interface Options {
  readonly requirements?: readonly Requirement[];
  readonly until?: number;
  /** Whether all variables are observed, so that none is left out of a state. */
  readonly keepsAll?: boolean;
}

export function lower(file: TermFile, top: Term, options: Options): Model {
  const lowering = new Lowering(file, top, options);
  // Time that only a formula reads is of no concern to the other properties.
  const plain = lowering.showsTime ? new Lowering(file, top, { ...options, requirements: [] }) : lowering;
  const { span } = top;
  const names = new Set(lowering.terms.flatMap(({ kind, name }) => (kind === "assert" && name) || []));
  names.delete("assertions");
  const asserting = (name: string): OwnProperty => ({
    kind: "safety",
    name,
    span,
    assertions: true,
    endStates: false,
    cover: lowering.terms.some((each) => each.isCover && each.name === name),
    variant: names.size > 0 || plain !== lowering ? () => plain.model(name) : undefined,
  });
  const deadlock: OwnProperty = {
    kind: "safety",
    name: "deadlock",
    span,
    assertions: false,
    endStates: true,
    variant: plain === lowering ? undefined : () => plain.model(),
  };
  return { ...lowering.model(), properties: [...["assertions", ...names].map(asserting), deadlock] };
}

class Lowering {
  readonly terms: readonly Term[];
  /** Whether a formula reads `time`. Then every tick is a step, even when nothing else will happen. */
  readonly showsTime: boolean;
  private readonly machine: Machine;
  private readonly store: Store;
  private readonly span: Span;
  private readonly conditions: readonly Expression[];
  private readonly statements = new Map<string, Statement>();
  private readonly ticks: Variable;
  private readonly horizon?: number;

  constructor(
    private readonly file: TermFile,
    top: Term,
    private readonly options: Options,
  ) {
    const { requirements = [], until, keepsAll } = options;
    const { time } = file;
    this.span = top.span;
    this.terms = termsUnder([top]);
    this.machine = machineOf(top);
    this.store = new Store(top.span);
    this.conditions = requirements.flatMap(({ conditions }) => conditions.map(({ value }) => value));
    this.showsTime = this.conditions.some(readsTime);
    const variables = [...file.variables.values()];
    const observed = [...this.conditions, ...(keepsAll ? variables.map(load) : [])];
    const [idle, lacking] = [bystanders(this.terms, time, observed), undefinable(this.terms, variables)];
    for (const each of variables)
      this.store.declare(each, { mayBeUndefined: lacking.has(each), hidden: idle.has(each) });
    this.horizon = until ?? (idle.has(time) ? undefined : HORIZON);
    if (this.horizon !== undefined || variablesOf(this.terms).includes(time))
      this.store.declare(time, { hidden: this.horizon === undefined });
    this.ticks = { name: "ticks", span: top.span, initial: 0, role: "timer" };
    for (const { control, timers } of this.machine.leaves)
      for (const each of [control, ...timers]) this.store.declare(each);
    this.store.declare(this.ticks);
  }

  /** With the assertions of one property, or all. */
  model(property?: string): Model {
    const { store, machine } = this;
    const variables = [...this.file.variables.values()];
    const processTypes = [...this.processes(property), this.clock()];
    const actions = new Set(machine.moves.flatMap(namesOf));
    return {
      globals: store.globals,
      processTypes,
      initial: processTypes.map((type) => ({ type, priority: 1 })),
      prioritised: false,
      monitors: [],
      claims: (this.options.requirements ?? []).map((each) => this.claim(each)),
      time: { scale: 1, unit: "" },
      values: (state) => new Map(variables.map((each) => [each.name, valueText(store.valueIn(state, each))])),
      waiting: (state) => this.waiting(state),
      signals: variables.map((each) => store.signalOf(each)),
      observed: [...variables.map(({ name }) => name), ...Array.from(actions, (name) => `@${name}`)],
    };
  }

  private processes(property?: string): ProcessType[] {
    const movesOf = new Map<Leaf, Move[]>();
    for (const move of this.machine.moves) addTo(movesOf, move.leaf, move);
    const lists = [...movesOf.values()];
    // If there are too many, the last process plays all the rest.
    const rest = lists.splice(MAX_PROCESSES - 2).flat();
    const own = lists.map((moves) => this.processOf(moves, moves[0]!.leaf.locations(), property));
    return rest.length > 0 ? [...own, this.processOf(rest, [], property)] : own;
  }

  private processOf(moves: readonly Move[], places: readonly number[], property?: string): ProcessType {
    const { name, control } = moves[0]!.leaf;
    const lists = Array.from({ length: new Set([0, ...places]).size }, (): Transition[] => []);
    for (const move of moves)
      lists[places[move.from] ?? 0]!.push(...this.transitions(move, places[move.to] ?? 0, property));
    return this.process(
      name,
      lists.map((list) => ({ ...plainLocation(list, control.span), validEnd: true })),
    );
  }

  private process(name: string, locations: readonly Location[]): ProcessType {
    return { name, locals: [], parameters: 0, locations, start: 0, span: locations[0]!.span };
  }

  private transitions(move: Move, target: number, property?: string): Transition[] {
    const { failure, writes, guard } = move;
    const fails = failure && (property === undefined ? !failure.isCover : property === (failure.name || "assertions"));
    const check: Effect[] = fails ? [{ kind: "assert", condition: code.NO }] : [];
    const effects = [...check, ...this.store.effects(writes)];
    return this.guarded(guard, { effects, statement: this.statement(move), labels: namesOf(move) }, target);
  }

  /** The transition, and one that cuts the run where its guard cannot be evaluated. */
  private guarded(guard: Expression, parts: Partial<Transition>, target = 0): Transition[] {
    const { isTrue, overflows } = this.store.data.lower(guard);
    const own = code.and(code.not(overflows), isTrue);
    const taken = code.isZero(own) ? [] : [plainTransition(target, this.span, { ...parts, guard: own })];
    return [...taken, ...this.cut(overflows, OVERFLOW)];
  }

  private cut(guard: Transition["guard"], reason: string): Transition[] {
    const effects: Effect[] = [{ kind: "limit", value: code.YES, reason }];
    return code.isZero(guard!) ? [] : [plainTransition(0, this.span, { guard, effects, statement: this.own(reason) })];
  }

  private own(text: string, isSilent = false): Statement {
    return { text, span: this.span, actor: "time", isAdded: true, isSilent };
  }

  private statement({ sources, failure, leaf }: Move): Statement {
    const shown = failure ? [failure] : sources;
    const key = `${leaf.name} ${shown.map(({ origin, id }) => origin?.id ?? id)}`;
    if (!this.statements.has(key)) {
      const text = shown.map(headingOf).join(", ");
      this.statements.set(key, { text, span: shown[0]!.span, actor: leaf.name, isAdded: failure !== undefined });
    }
    return this.statements.get(key)!;
  }

  private clock(): ProcessType {
    const { tick, moves, done, rests, outgrown } = this.machine;
    const { data } = this.store;
    const isSlow = some([tick.isWatched, anyOf(moves.filter(({ isPatient }) => isPatient))]);
    const goesOn = this.showsTime ? TRUE : some([tick.isTimed, isSlow]);
    const isStepped = this.showsTime || tick.deadlines.length === 0;
    const duration = isStepped ? TRUE : choose(isSlow, TRUE, least(tick.deadlines));
    const passing = {
      effects: this.passing(duration),
      duration: data.lower(duration).value,
      statement: this.own("time passes"),
    };
    const unreadable = this.conditions.reduce((sum, each) => code.or(sum, data.lower(each).overflows), code.NO);
    const transitions = [
      ...this.guarded(all(tick.guard, not(done), goesOn), passing),
      ...this.guarded(some([done, all(rests, tick.guard, not(goesOn))]), { statement: this.own("end", true) }, 1),
      ...this.cut(data.lower(outgrown).isTrue, `${GROWTH}, or has too many forms`),
      ...this.cut(unreadable, OVERFLOW),
    ];
    return this.process("clock", [
      plainLocation(transitions, this.span),
      { ...plainLocation([], this.span), validEnd: true },
    ]);
  }

  private passing(duration: Expression): Effect[] {
    const { store, ticks, horizon } = this;
    const { time } = this.file;
    const writes = new Map(this.machine.tick.writes(load(ticks)));
    if (store.storage.has(time)) writes.set(time, binary("+", load(time), load(ticks)));
    const effects = store.effects(new Map([[ticks, duration]]));
    if (horizon !== undefined) {
      const { value } = store.data.lower(binary(">", load(ticks), binary("-", constant(horizon), load(time))));
      effects.push({ kind: "limit", value, reason: `searched up to time ${horizon}, which --until sets` });
    }
    return [...effects, ...store.effects(writes), ...store.effects(new Map([[ticks, FALSE]]))];
  }

  private claim({ name, formula: written, span }: Requirement): Claim {
    const formula = substitute(written, ({ value, ...rest }) => ({
      kind: "atom",
      atom: { ...rest, expression: this.store.data.lower(value).isTrue },
    }));
    return { kind: "formula", name, formula, span };
  }

  private waiting(state: State): Waiting[] {
    return this.machine.leaves.flatMap(({ name, states, control }) =>
      unfinished(states[this.store.valueIn(state, control)!]!).map((term) => ({
        actor: name,
        statement: { text: textOf(term), span: term.span },
      })),
    );
  }
}

function least(values: readonly Expression[]): Expression {
  if (values.length === 1) return values[0]!;
  const [a, b] = [least(values.slice(0, values.length >> 1)), least(values.slice(values.length >> 1))];
  return choose(binary("<", a, b), a, b);
}
