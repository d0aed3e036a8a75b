/** A term as an automaton: its states are the terms that it can become, and a variable holds the current one. */
import { file } from "../../kernel/nodes.ts";
import {
  all,
  binary,
  choose,
  constant,
  type Expression,
  evaluate,
  FALSE,
  LARGEST,
  load,
  some,
  type Variable,
} from "../expression.ts";
import { edgesBetween, listenedTo, unfinished, watchesTime } from "../facts.ts";
import { soleName } from "../marks.ts";
import { MAX_GROWTH } from "../run.ts";
import { DONE, type Edge, headsOf, type Term, termsUnder } from "../term.ts";
import { delaysOf, timersIn } from "./delays.ts";
import type { Machine, Move, Tick } from "./machine.ts";
import { anyOf, offersOf, type Writes } from "./offers.ts";
import { wakings } from "./wakings.ts";

/** Beyond these, and what the size of the term accounts for, a state is left unexplored, and a run that comes to it is cut. */
const SPARE_GROWTH = 64;
const MAX_MOVES = 4000;

const EDGES: readonly Edge[] = ["posedge", "negedge", "change"];

/** A value that applies in one state, under a condition. */
interface Case {
  readonly state: number;
  readonly guard: Expression;
  readonly value: Expression;
}

export class Leaf implements Machine {
  readonly states: Term[] = [];
  readonly control: Variable;
  readonly timers: Variable[] = [];
  readonly moves: Move[] = [];
  readonly leaves = [this];
  readonly done: Expression;
  readonly rests: Expression;
  readonly outgrown: Expression;
  readonly tick: Tick;
  private readonly numbers = new Map<Term, number>();
  private readonly delays: Case[] = [];
  private readonly deadlines = new Map<Variable, Case[]>();
  private readonly wakings = new Map<Variable, (Case & { readonly edge: Edge })[]>();

  constructor(
    term: Term,
    readonly name: string,
  ) {
    this.control = { name: `${name}_at`, span: term.span, initial: 0, role: "control" };
    this.numberOf(term);
    const size = termsUnder([term]).length;
    const [mostMoves, mostGrowth] = [MAX_MOVES + 4 * size, Math.min(MAX_GROWTH, SPARE_GROWTH + size)];
    const unexplored = new Set<Term>();
    for (const [state, each] of this.states.entries()) {
      if (each.growth > mostGrowth || this.moves.length > mostMoves) unexplored.add(each);
      else this.explore(state, each);
    }
    this.done = this.among((each) => each === DONE);
    this.rests = this.among((each) => unfinished(each).length === 0);
    this.outgrown = this.among((each) => unexplored.has(each));
    const delaying = new Set(this.delays.map(({ state }) => this.states[state]));
    this.tick = {
      guard: some([this.done, anyOf(this.delays.map((each) => ({ guard: this.applies(each) })))]),
      isWatched: this.among((each) => delaying.has(each) && watchesTime(each)),
      deadlines: [...this.deadlines.values()].map((cases) => this.selected(cases, constant(LARGEST))),
      isTimed: some([...this.deadlines.values()].flat().map((each) => this.applies(each))),
      writes: (ticks) => this.aged(ticks),
    };
  }

  told(writes: Writes): Writes {
    const cases = [...writes].flatMap(([variable, value]) => {
      const edges = new Map(edgesBetween(load(variable), value));
      return (this.wakings.get(variable) ?? []).map((each) => ({
        ...each,
        guard: all(edges.get(each.edge)!, each.guard),
      }));
    });
    return new Map(cases.length > 0 ? [[this.control, this.selected(cases, load(this.control))]] : []);
  }

  /**
   * For each state a location, the first being 0, so that a search need not try the moves of all states. Those between
   * which something else can move it (time, an edge, the partner in a communication) share one.
   */
  locations(): number[] {
    const changes = [...this.delays, ...[...this.wakings.values()].flat()];
    const links = [
      ...changes.map(({ state, value }) => [state, evaluate(value, new Map())!] as const),
      ...this.moves.filter(soleName).map(({ from, to }) => [from, to] as const),
    ];
    const leaders = this.states.map((_, state) => state);
    const leaderOf = (state: number): number => {
      let at = state;
      for (; leaders[at] !== at; at = leaders[at]!) leaders[at] = leaders[leaders[at]!]!;
      return at;
    };
    for (const [one, other] of links) leaders[leaderOf(other)] = leaderOf(one);
    const numbers = new Map<number, number>();
    return this.states.map((_, state) => {
      if (!numbers.has(leaderOf(state))) numbers.set(leaderOf(state), numbers.size);
      return numbers.get(leaderOf(state))!;
    });
  }

  private explore(state: number, term: Term): void {
    const heads = headsOf(term);
    const isPatient = heads.some(({ kind }) => kind === "any" || kind === "idle" || kind === "star");
    const [here, running] = [this.at(state), timersIn(term)];
    for (const { next, ...offer } of offersOf(term)) {
      const [writes, kept] = [new Map(offer.writes), timersIn(next)];
      for (const timer of running) if (!kept.includes(timer)) writes.set(timer, FALSE);
      if (next !== term) writes.set(this.control, this.numberOf(next));
      const to = this.numbers.get(next)!;
      this.moves.push({ ...offer, guard: all(here, offer.guard), writes, leaf: this, from: state, to, isPatient });
    }
    for (const { guard, next, timers } of delaysOf(term, (index) => this.timer(index))) {
      this.delays.push({ state, guard, value: this.numberOf(next) });
      for (const [timer, value] of timers) file(this.deadlines, timer, { state, guard, value });
    }
    for (const variable of listenedTo(heads))
      for (const edge of EDGES)
        for (const { guard, next } of wakings(term, variable, edge))
          file(this.wakings, variable, { state, guard, edge, value: this.numberOf(next) });
  }

  private aged(ticks: Expression): Writes {
    const writes = new Map<Variable, Expression>();
    for (const [timer, cases] of this.deadlines) {
      const lessened = cases.map((each) => ({ ...each, value: { ...binary("-", each.value, ticks), wraps: true } }));
      writes.set(timer, this.selected(lessened, FALSE));
    }
    const changes = this.delays.filter(({ state, value }) => value.kind === "constant" && value.value !== state);
    if (changes.length > 0) writes.set(this.control, this.selected(changes, load(this.control)));
    return writes;
  }

  private timer(index: number): Variable {
    if (index > 0) this.timer(index - 1);
    const name = `${this.name}_timer${index || ""}`;
    this.timers[index] ??= { name, span: this.control.span, initial: 0, role: "timer" };
    return this.timers[index];
  }

  private numberOf(term: Term): Expression {
    if (!this.numbers.has(term)) this.numbers.set(term, this.states.push(term) - 1);
    return constant(this.numbers.get(term));
  }

  private at(state: number): Expression {
    return binary("==", load(this.control), constant(state));
  }

  private among(test: (term: Term) => boolean): Expression {
    return some(this.states.flatMap((term, state) => (test(term) ? this.at(state) : [])));
  }

  private applies({ state, guard }: Case): Expression {
    return all(this.at(state), guard);
  }

  /** The cases are in the order of their states, so a long list is halved. */
  private selected(cases: readonly Case[], otherwise: Expression): Expression {
    const state = cases[cases.length >> 1]?.state ?? 0;
    const cut = cases.findIndex((each) => each.state === state);
    if (cases.length <= 8 || cut === 0)
      return cases.reduceRight((rest, each) => choose(this.applies(each), each.value, rest), otherwise);
    const isLow = binary("<", load(this.control), constant(state));
    return choose(isLow, this.selected(cases.slice(0, cut), otherwise), this.selected(cases.slice(cut), otherwise));
  }
}
