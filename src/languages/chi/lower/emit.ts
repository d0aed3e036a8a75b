/** Writes terms and steps as a Model's expressions and effects. */
import { binary, constant, negation } from "../../../model/build.ts";
import type { Effect, Expression, Type, Variable } from "../../../model/model.ts";
import type { Span } from "../../../source/span.ts";
import type { Machine, Step } from "./machine.ts";
import { type Cell, evaluatorOf, subtermsOf, type Term, type Terms } from "./terms.ts";

/** The size, as a tree, of a term that is computed once and kept: within a step, or from step to step. */
const SHARED_SIZE = 12;
const KEPT_SIZE = 3000;
const MAX_HEIGHT = 60;

function typeOf({ low, high }: Pick<Cell, "low" | "high">): Type {
  const bits = 32 - Math.clz32(Math.max(high, -low - 1, 1));
  return low < 0 ? { bits: bits + 1, signed: true } : { bits, signed: false };
}

const load = (variable: Variable): Expression => ({ kind: "load", place: { variable, indices: [] } });
const store = (variable: Variable, value: Expression): Effect => ({
  kind: "assign",
  place: { variable, indices: [] },
  value,
});

export class Emitter {
  private readonly terms: Terms;
  private readonly variables = new Map<Cell, Variable>();
  private readonly scratch: Variable[] = [];
  private readonly expressions = new Map<Term, Expression>();
  /** Terms that are too large for an expression, each with the cell that every step keeps equal to it. */
  private readonly kept = new Map<Term, Cell>();

  constructor(
    private readonly machine: Machine,
    private readonly span: Span,
    private readonly describe: (cell: Cell) => Pick<Variable, "span" | "internal"> & Pick<Type, "show">,
  ) {
    this.terms = machine.terms;
  }

  /** Complete once all effects have been made. */
  get globals(): Variable[] {
    return [...this.terms.cells.map((cell) => this.variableOf(cell)), ...this.scratch];
  }

  variableOf(cell: Cell): Variable {
    if (!this.variables.has(cell)) {
      const { show, ...rest } = this.describe(cell);
      const start = this.machine.initial.get(cell);
      const type = { ...typeOf(cell), show };
      this.variables.set(cell, {
        name: cell.name,
        type,
        dimensions: [],
        initial: start ? constant(start) : undefined,
        ...rest,
      });
    }
    return this.variables.get(cell)!;
  }

  /** For a term that is read between steps. Those that may be large must be made before any effects. */
  expression(term: Term): Expression {
    if (term.size <= KEPT_SIZE || term.size <= 16 * subtermsOf(term).size) return this.tree(term, this.expressions);
    if (!this.kept.has(term)) {
      const { machine } = this;
      const start = evaluatorOf(machine.initialState)(term);
      this.kept.set(term, this.terms.addCell(`computed${this.kept.size}`, Math.min(0, term.low), term.high));
      machine.initial.set(this.kept.get(term)!, start);
    }
    return load(this.variableOf(this.kept.get(term)!));
  }

  private tree(term: Term, known: Map<Term, Expression>): Expression {
    if (!known.has(term))
      known.set(
        term,
        this.node(
          term,
          term.operands.map((operand) => this.tree(operand, known)),
        ),
      );
    return known.get(term)!;
  }

  private node({ operator, cell, low }: Term, operands: readonly Expression[]): Expression {
    const [a, b, c] = operands as [Expression, Expression, Expression];
    if (!operator) return cell ? load(this.variableOf(cell)) : constant(low);
    if (operator === "?") return { kind: "conditional", condition: a, whenTrue: b, whenFalse: c };
    if (operator === "min" || operator === "max")
      return {
        kind: "conditional",
        condition: binary(operator === "min" ? "<" : ">", a, b),
        whenTrue: a,
        whenFalse: b,
      };
    if (operator !== "!") return binary(operator, a, b);
    if (a.kind !== "binary" || (a.operator !== "==" && a.operator !== "<")) return negation(a);
    return binary(a.operator === "==" ? "!=" : ">=", a.left, a.right);
  }

  /** Scratch variables hold what is used more than once, and are zero again after the step. */
  effects({ traps, updates: own }: Pick<Step, "traps" | "updates">): Effect[] {
    const { terms } = this;
    const updates = new Map(own);
    for (const [term, cell] of this.kept) if (terms.isChangedBy(term, own)) updates.set(cell, terms.after(term, own));
    const effects: Effect[] = [];
    const known = new Map<Term, Expression>();
    const held = new Set<Term>();
    const hold = (term: Term): void => {
      const name = `scratch${held.size}`;
      this.scratch[held.size] ??= {
        name,
        type: { bits: 32, signed: true },
        dimensions: [],
        internal: true,
        span: this.span,
      };
      const variable = this.scratch[held.size]!;
      effects.push(store(variable, this.tree(term, known)));
      known.set(term, load(variable));
      held.add(term);
    };
    for (const term of sharedIn([...traps.map(({ condition }) => condition), ...updates.values()])) hold(term);
    for (const { condition, reason, isError } of traps)
      effects.push({ kind: "limit", value: this.tree(condition, known), reason, ...(isError && { isError }) });
    const [ordered, early] = inOrder(updates, held);
    for (const term of early) if (!held.has(term)) hold(term);
    for (const cell of ordered) effects.push(store(this.variableOf(cell), this.tree(updates.get(cell)!, known)));
    return [...effects, ...this.scratch.slice(0, held.size).map((variable) => store(variable, constant(0)))];
  }
}

/** The parts that are worth computing once, or that keep expressions shallow; inner ones first. */
function sharedIn(roots: readonly Term[]): Term[] {
  const uses = new Map<Term, number>();
  const order: Term[] = [];
  const count = (term: Term, times: number): void => {
    const before = uses.get(term);
    uses.set(term, (before ?? 0) + times);
    if (before !== undefined) return;
    for (const operand of term.operands) count(operand, term.operator === "min" || term.operator === "max" ? 2 : 1);
    order.push(term);
  };
  for (const root of roots) count(root, 1);
  const [sizes, heights] = [new Map<Term, number>(), new Map<Term, number>()];
  return order.filter((term) => {
    const size = term.operands.reduce((sum, operand) => sum + sizes.get(operand)!, 1);
    const height = 1 + Math.max(0, ...term.operands.map((operand) => heights.get(operand)!));
    const isHeld = height > MAX_HEIGHT || (size > 1 && size * (uses.get(term)! - 1) > SHARED_SIZE);
    sizes.set(term, isHeld ? 1 : size);
    heights.set(term, isHeld ? 1 : height);
    return isHeld;
  });
}

/** An order in which no cell is written before the others have read it, and the values that must be computed first. */
function inOrder(updates: ReadonlyMap<Cell, Term>, held: ReadonlySet<Term>): [Cell[], Term[]] {
  const readers = new Map([...updates.keys()].map((cell) => [cell, new Set<Cell>()]));
  const reads = new Map<Cell, Cell[]>();
  for (const [cell, root] of updates) {
    const found = new Set(held.has(root) ? [] : [root]);
    for (const term of found) for (const operand of term.operands) if (!held.has(operand)) found.add(operand);
    reads.set(
      cell,
      [...found].flatMap((term) => (term.cell && term.cell !== cell && updates.has(term.cell) ? term.cell : [])),
    );
    for (const read of reads.get(cell)!) readers.get(read)!.add(cell);
  }
  const ordered = [...updates.keys()].filter((cell) => readers.get(cell)!.size === 0);
  const early: Term[] = [];
  const release = (cell: Cell): void => {
    for (const read of reads.get(cell)!)
      if (readers.get(read)!.delete(cell) && readers.get(read)!.size === 0) ordered.push(read);
    reads.delete(cell);
  };
  for (let next = 0; ordered.length < updates.size; ) {
    const isStuck = next === ordered.length;
    const cell = isStuck ? [...reads].find(([, list]) => list.length > 0)![0] : ordered[next++]!;
    if (isStuck) early.push(updates.get(cell)!);
    if (reads.has(cell)) release(cell);
  }
  return [ordered, early];
}
