/** Gives the variables of a scope their initial values. */
import type { Quantity } from "../../../hybrid/terms.ts";
import type { Equation, Expression, Hint, Scope } from "../program.ts";
import { subexpressionsOf, variablesIn } from "../walk.ts";
import { type Datum, Fault, zeroOf } from "./data.ts";
import type { Compiler } from "./expressions.ts";
import { conjunctsOf, isForSolver, valuationOf } from "./init.ts";
import type { Compute } from "./operators.ts";
import type { Cell, Store } from "./store.ts";

/** What is left of `init` for the solver, which chooses among `free`. The other `conditions` must stay true. */
export interface InitialEquations {
  readonly equations: readonly Equation[];
  readonly conditions: readonly Expression[];
  readonly free: readonly Quantity[];
}

export class Entry {
  /** What the initial values are computed from. */
  readonly expressions: readonly Expression[];
  /** Whether an initial value reads what the equations give. */
  readonly readsSolution: boolean;
  /** Whether passing time has entered it, while it still waits for its first action. */
  isEntered = false;
  private readonly store: Store;
  private readonly cells: readonly Cell[];
  private readonly reads: readonly Cell[];
  private readonly initials: readonly Compute[];
  private readonly satisfy?: () => void;
  private readonly hint: () => void;
  /** The variables that are given no value, which the equations may therefore choose. */
  private readonly guessed: readonly Cell[];
  /** The values that it will get, kept so that a guard sees the very samples that its action does. */
  private values: readonly Datum[] = [];
  private version = -1;
  private isProvisional = false;
  private readonly forSolver: InitialEquations;

  constructor(
    scope: Scope,
    compiler: Compiler,
    private readonly unsolved: InitialEquations[],
  ) {
    const { variables } = scope;
    const conjuncts = scope.conditions.flatMap(conjunctsOf);
    const conditions = conjuncts.filter((conjunct) => !isForSolver(conjunct) as boolean);
    const constrained = new Set(conditions.flatMap(variablesIn));
    this.store = compiler.store;
    this.cells = variables.map((variable) => compiler.store.cellOf(variable));
    this.expressions = [...variables.flatMap(({ initial }) => initial ?? []), ...conditions];
    this.reads = compiler.cellsOf(this.expressions).filter((cell) => !this.cells.includes(cell));
    this.readsSolution = variables.some(({ initial }) => initial && subexpressionsOf(initial).some(isSolved));
    this.initials = variables.map(({ initial, type, span }) => {
      const zero = zeroOf(type, span);
      const compute = initial ? compiler.value(initial) : () => zero;
      return () => (this.isProvisional ? orElse(compute, zero) : compute());
    });
    this.satisfy =
      conditions.length > 0 ? valuationOf(variables, conditions, compiler, () => this.recompute()) : undefined;
    this.forSolver = {
      equations: conjuncts.filter(isForSolver),
      conditions,
      free: this.cells.flatMap(({ variable, quantity }) => (!variable!.initial && quantity) || []),
    };
    this.hint = hinter(scope.hints, compiler);
    this.guessed = this.cells.filter(
      ({ variable, quantity }) => quantity && !variable!.initial && !constrained.has(variable!),
    );
  }

  restart(): void {
    this.isEntered = false;
    this.version = -1;
  }

  /** Shows guards the values that it would get. Gives those to put back with `hide`. */
  preview(): Datum[] {
    const before = this.cells.map((cell) => cell.get());
    if (this.store.isStale(this.version, this.reads)) {
      for (const [index, cell] of this.cells.entries()) cell.put(this.initials[index]!());
      this.satisfy?.();
      for (const cell of this.cells) cell.version = ++this.store.version;
      this.values = this.cells.map((cell) => cell.get());
      this.version = this.store.version;
    } else this.hide(this.values);
    return before;
  }

  hide(values: readonly Datum[]): void {
    for (const [index, cell] of this.cells.entries()) cell.put(values[index]!);
  }

  enter(): void {
    if (this.isEntered) return;
    this.preview();
    for (const cell of this.cells) {
      this.store.write(cell, cell.get());
      cell.quantity?.rest();
    }
    for (const { quantity } of this.guessed) quantity!.settled = false;
    this.hint();
    if (this.forSolver.equations.length > 0) this.unsolved.push(this.forSolver);
    this.version = -1;
  }

  /** Enters it before the equations are solved anew. `revise` must follow once they are. */
  enterProvisionally(): void {
    this.isProvisional = true;
    this.enter();
    this.isProvisional = false;
  }

  /** Computes the initial values again, and gives them. */
  revise(): Datum[] {
    return this.cells.flatMap((cell, index) => {
      if (!cell.variable!.initial || cell.variable!.kind === "algebraic") return [];
      this.store.write(cell, this.initials[index]!());
      return cell.get();
    });
  }

  /** Enters it before its first action. */
  stay(): void {
    this.enter();
    this.isEntered = true;
  }

  /** Initial values may read variables that `init` chooses. */
  private recompute(): void {
    for (const [index, cell] of this.cells.entries()) if (cell.variable!.initial) cell.put(this.initials[index]!());
  }
}

function isSolved(expression: Expression): boolean {
  return expression.kind === "derivative" || ("variable" in expression && expression.variable.kind === "algebraic");
}

function orElse(compute: Compute, fallback: Datum): Datum {
  try {
    return compute();
  } catch (error) {
    if (error instanceof Fault) return fallback;
    throw error;
  }
}

/** A guess never changes a value that the model has given. */
export function hinter(hints: readonly Hint[], compiler: Compiler): () => void {
  const compiled = hints.map((hint) => ({ ...hint, compute: compiler.number(hint.value) }));
  return () => {
    for (const { kind, variable, value, compute } of compiled) {
      const { quantity } = compiler.store.cellOf(variable);
      if (!quantity) continue;
      const number = compute();
      if (kind === "magnitude" && number <= 0) throw new Fault("a magnitude must be positive", value.span);
      if (kind === "magnitude") quantity.magnitude = number;
      else if (!quantity.settled || quantity.kind === "algebraic") quantity.value = number;
    }
  };
}
