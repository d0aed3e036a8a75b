/** One symbolic execution: the path that is being followed, and those that have left it. */
import { positionOf, type Span } from "../../../source/span.ts";
import type { Func, Program, Statement, Type, Variable } from "../cpp/core.ts";
import { isBuiltIn } from "../cpp/index.ts";
import { and, conjuncts, FALSE, not, type Term, TRUE } from "./logic.ts";
import type { Prover } from "./prover.ts";
import type { Shape } from "./shapes.ts";
import { DEAD, given, isDead, type State, Store, type Uses, unsupported } from "./state.ts";
import type { Summary } from "./summaries.ts";
import type { Pointer, Value } from "./values.ts";

const MAX_STEPS = 300_000;

/** A wait, by the statements that are under way when it is reached. */
export interface Site {
  readonly trail: readonly Statement[];
  readonly span: Span;
}

export interface Exit {
  readonly kind: "break" | "continue" | "return" | "error" | "wait" | "stop";
  readonly state: State;
  readonly span: Span;
  /** Of a break: whether it is the test of a loop that fails. */
  readonly isByTest?: boolean;
  /** Of a return. */
  readonly value?: Value;
  /** Of an error. */
  readonly message?: string;
  /** Of a wait, with the locals that are on the stack there. */
  readonly site?: Site;
  readonly locals?: readonly Shape[];
}

/** What all executions for one program share. */
export interface Context {
  readonly program: Program;
  readonly prover: Prover;
  /** Nothing while it is being made, or if it is of no use. */
  readonly summaries: Map<Func, Summary | undefined>;
}

/** How a loop was generalised. */
export interface LoopNote {
  readonly span: Span;
  /** The variable that numbers the rounds, and its first value. */
  readonly round: Term;
  readonly first: Term;
  /** What holds at the start of each round. */
  readonly values: ReadonlyMap<Shape, Value>;
  readonly invariants: readonly Term[];
}

/** What is found out beside the exits. A trial run works on a copy. */
export interface Notes {
  readonly assumptions: Set<string>;
  /** Why the formula allows more than the code does. */
  readonly gaps: Set<string>;
  readonly loops: Map<Statement, LoopNote>;
}

export interface Frame {
  readonly func: Func;
  readonly locals: Map<Variable, Shape>;
}

export class Machine {
  state: State = { facts: [], memory: new Map() };
  exits: Exit[] = [];
  notes: Notes = { assumptions: new Set(), gaps: new Set(), loops: new Map() };
  /** They hold by an induction that is checked afterwards. They simplify the formula, and are no part of it. */
  hypotheses: readonly Term[] = [];
  readonly store: Store;
  readonly frames: Frame[] = [];
  readonly trail: Statement[] = [];
  readonly globals = new Map<Variable, Shape>();
  /** The parameters of the function that the formula is for. */
  readonly inputs: Shape[] = [];
  /** The wait that a step begins at, until it has been found. */
  sought?: Site;
  /** Whether the result depends on two pointers being different, other than by writing. */
  comparesPointers = false;
  private steps = 0;

  constructor(
    readonly context: Context,
    uses: Uses,
  ) {
    this.store = new Store(uses);
  }

  get isDead(): boolean {
    return isDead(this.state);
  }

  /** The user's statement that is being executed. */
  get span(): Span {
    return this.trail.findLast(({ span }) => !isBuiltIn(span))?.span ?? this.frames[0]!.func.span;
  }

  count(): void {
    if (++this.steps > MAX_STEPS)
      throw unsupported(`code that takes more than ${MAX_STEPS} steps to follow`, this.span);
  }

  /** True, false, or what is left of the condition on this path. */
  decide(condition: Term): Term {
    if (condition.operator === "constant" || this.isDead) return condition;
    const left = and(...conjuncts(condition).filter((each) => !this.knows(each)));
    return left !== TRUE && this.knows(not(left)) ? FALSE : left;
  }

  knows(claim: Term): boolean {
    const { facts } = this.state;
    if (claim.operator === "constant" || facts.includes(claim)) return claim !== FALSE;
    return this.context.prover.entails([...facts, ...this.hypotheses], claim);
  }

  /** Goes on where the condition holds. Elsewhere it is an error exit. */
  require(condition: Term, message: string): void {
    const open = this.sought ? TRUE : this.decide(condition);
    if (open === TRUE) return;
    const { state } = this;
    this.state = given(state, not(open));
    this.leave({ kind: "error", message });
    this.state = given(state, open);
  }

  leave(exit: Omit<Exit, "state" | "span">): void {
    if (!this.isDead) this.exits.push({ ...exit, state: this.state, span: this.span });
    this.state = DEAD;
  }

  /** Takes back the exits of these kinds that were made since there were `since`. */
  collect(since: number, ...kinds: Exit["kind"][]): Exit[] {
    const recent = this.exits.splice(since);
    this.exits.push(...recent.filter(({ kind }) => !kinds.includes(kind)));
    return recent.filter(({ kind }) => kinds.includes(kind));
  }

  join(states: readonly State[]): void {
    this.state = states.reduceRight((later, state) => this.store.merge(state, later), this.state);
  }

  /** Runs the work from the state, and gives what came of it. Unless it is committed, nothing has happened. */
  trial(state: State, work: () => void): { end: State; exits: Exit[]; commit(): void } {
    const before = { state: this.state, exits: this.exits, notes: this.notes };
    const { assumptions, gaps, loops } = this.notes;
    const notes = { assumptions: new Set(assumptions), gaps: new Set(gaps), loops: new Map(loops) };
    Object.assign(this, { state, exits: [], notes });
    work();
    const { state: end, exits, notes: after } = this;
    Object.assign(this, before);
    const commit = (): void => {
      this.notes = after;
    };
    return { end, exits, commit };
  }

  load(pointer: Pointer, type: Type): Value {
    return this.store.load(this.state, pointer, type);
  }

  write(pointer: Pointer, value: Value): void {
    if (!this.isDead) this.state = this.store.write(this.state, pointer, value);
  }

  /** A local that has not been declared was so before the wait that this step begins at. */
  home(variable: Variable): Shape {
    const homes = variable.global ? this.globals : this.frames.at(-1)!.locals;
    if (homes.has(variable)) return homes.get(variable)!;
    const kind = variable.global ? "outside" : "local";
    homes.set(variable, this.store.root(variable.name || unnamed(variable), variable.type, kind, true));
    return homes.get(variable)!;
  }

  declare(variable: Variable, isInput = false): Shape {
    const text = variable.name === "(result)" ? "result" : variable.name || unnamed(variable);
    const shape = this.store.root(text, variable.type, "local", isInput || !!this.sought);
    this.frames.at(-1)!.locals.set(variable, shape);
    return shape;
  }
}

function unnamed({ span }: Variable): string {
  if (isBuiltIn(span)) return "(temporary)";
  const { line, column } = positionOf(span);
  return `(value at ${line}:${column})`;
}
