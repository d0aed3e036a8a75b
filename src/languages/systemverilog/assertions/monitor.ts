/**
 * A circuit that follows all attempts of a property at once. Each clause that can remain has a bit, which is set while
 * some attempt owes it; so the circuit is deterministic, and serves assumptions as well as assertions.
 */
import type { Cell, Store } from "../../../kernel/design.ts";
import { file } from "../../../kernel/nodes.ts";
import { read } from "../../../kernel/reads.ts";
import { and, any, FALSE, isConstant, ite, not, type Term, TRUE } from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import type { World } from "../elaborate/world.ts";
import { fail, LIMITS } from "../problem.ts";
import { type Clause, isEndless, keyOf, type Obligation, type Obligations } from "./obligations.ts";

/** For each clause, by its key, when it remains after this tick. The empty key is failure. */
type Moves = Map<string, Term>;

interface State {
  readonly clause: Clause;
  readonly cell: Cell;
}

const ATTEMPT = "attempt";

/** Whether it is one of the bits that follow attempts. */
export const isAttempt = ({ name }: Cell): boolean => name === ATTEMPT;

export class Monitor {
  private readonly states = new Map<string, State>();
  private readonly first: Moves;
  /** For each key, the states that lead to it, and when. */
  private readonly sources = new Map<string, [State, Term][]>();

  /** An attempt starts at each tick at which `begins` holds. At one without `lives`, all are dropped. */
  constructor(
    private readonly obligations: Obligations,
    start: Obligation,
    private readonly begins: Term,
    private readonly lives: Term,
    private readonly world: World,
    private readonly span: Span,
  ) {
    this.first = this.movesOf([start], new Map());
    for (const state of this.states.values())
      for (const [key, condition] of this.movesOf(state.clause, new Map())) file(this.sources, key, [state, condition]);
  }

  /** Whether an attempt fails at this tick. */
  get fails(): Term {
    return this.reaching("", this.begins, ({ cell }) => read(cell));
  }

  get stores(): Store[] {
    return [...this.states].map(([key, { cell }]) => ({
      cell,
      value: this.reaching(key, this.begins, (state) => read(state.cell)),
    }));
  }

  /** Whether some attempt could wait for ever for what must happen. */
  get hasLiveness(): boolean {
    return [...this.states.values()].some(isWaiting);
  }

  /**
   * Follows the waiting attempts in batches (Miyano and Hayashi, 1984). None waits for ever if and only if the batch is
   * empty again and again.
   */
  batch(): { stores: Store[]; isEmpty: Term; isAnyWaiting: Term } {
    const waiting = [...this.states].filter(([, state]) => isWaiting(state));
    const cells = new Map(waiting.map(([, state]) => [state, this.world.clocks.register(ATTEMPT, 1)]));
    const isEmpty = not(any([...cells.values()].map((cell) => read(cell))));
    const isIn = (state: State) => (cells.has(state) ? ite(isEmpty, read(state.cell), read(cells.get(state)!)) : FALSE);
    const stores = waiting.map(([key, state]) => ({ cell: cells.get(state)!, value: this.reaching(key, FALSE, isIn) }));
    return { stores, isEmpty, isAnyWaiting: any(waiting.map(([, { cell }]) => read(cell))) };
  }

  private reaching(key: string, begins: Term, isIn: (state: State) => Term): Term {
    const ways = (this.sources.get(key) ?? []).map(([state, condition]) => and(isIn(state), condition));
    return and(this.lives, any([and(begins, this.first.get(key) ?? FALSE), ...ways]));
  }

  /** Splits on each condition that turns out to matter. */
  private movesOf(options: readonly Obligation[], decided: ReadonlyMap<Term, boolean>): Moves {
    this.world.spend(this.span, 10 + options.length);
    let open: Term | undefined;
    const ask = (condition: Term): boolean => {
      if (condition.operator === "not") return !ask(condition.operands[0]!);
      if (isConstant(condition)) return condition === TRUE;
      if (!decided.has(condition)) open ??= condition;
      return decided.get(condition) ?? false;
    };
    const clauses = this.obligations.afterAll("or", options, ask);
    if (!open) return new Map(clauses.map((clause) => [this.keyFor(clause), TRUE]));
    const [yes, no] = [true, false].map((value) => this.movesOf(options, new Map([...decided, [open!, value]]))) as [
      Moves,
      Moves,
    ];
    return new Map(
      [...yes.keys(), ...no.keys()].map((key) => [key, ite(open!, yes.get(key) ?? FALSE, no.get(key) ?? FALSE)]),
    );
  }

  private keyFor(clause: Clause): string {
    const key = keyOf(clause);
    if (key === "" || this.states.has(key)) return key;
    if (this.states.size >= LIMITS.history)
      fail("too-large", `following this property takes more than ${LIMITS.history} bits`, this.span);
    this.states.set(key, { clause, cell: this.world.clocks.register(ATTEMPT, 1) });
    return key;
  }
}

function isWaiting({ clause }: State): boolean {
  const endless = clause.filter(isEndless);
  return endless.length > 0 && endless.every(({ strong }) => strong);
}
