/** Runs the ops of the linear form on a state that is not known, to find what they need and what they change. */
import type { Op, Ops } from "../linear/ops.ts";
import type { Expression, Value, Variable } from "../program.ts";
import { isNumeric } from "../types.ts";
import { isMoving } from "../walk.ts";
import { MAX_CHOICES, supportOf, tooManyChoices, valuesOf } from "./choices.ts";
import type { Datum } from "./data.ts";
import { Evaluator, type Surroundings } from "./expressions.ts";
import type { Layout } from "./layout.ts";
import type { Cell, Term, Terms, Updates } from "./terms.ts";

/** A step in which the condition holds has no result. */
export interface Trap {
  readonly condition: Term;
  readonly reason: string;
  /** Whether it is a run-time error, and not a bound of the search. */
  readonly isError: boolean;
  /** What had been assumed when it was met. */
  readonly assumed: Term;
}

export interface Setting {
  readonly layout: Layout;
  /** The variables that some atom gives a value. */
  readonly assigned: ReadonlySet<Variable>;
  readonly status?: (name: "stable" | "terminated" | "deadlocked") => Term;
}

/** One run for each way of making the choices that the action meets. */
export function runsOf(setting: Setting, action: (run: Run) => void): Run[] {
  const runs: Run[] = [];
  const pending: number[][] = [[]];
  for (const picks of pending) {
    const run = new Run(setting, (made, count, { span }) => {
      if (made.length < picks.length) return picks[made.length]!;
      for (let pick = 1; pick < count; pick++) pending.push([...made, pick]);
      if (pending.length > MAX_CHOICES) throw tooManyChoices(span);
      return 0;
    });
    action(run);
    runs.push(run);
  }
  return runs;
}

type Oracle = (made: readonly number[], count: number, where: Pick<Expression, "span">) => number;

export class Run implements Surroundings {
  readonly depth = 0;
  readonly evaluator: Evaluator;
  /** Whether all that was assumed is true. */
  passes: Term;
  readonly traps: Trap[] = [];
  /** The difference of the two sides of each comparison of reals. */
  readonly comparisons: { readonly expression: Expression; readonly difference: Term }[] = [];
  /** What the next tick changes. If it is set, comparisons have the truth that they have just after this moment. */
  drift?: Updates;
  private values = new Map<Variable, Datum>();
  private readonly picks: number[] = [];
  /** The conjuncts of `passes`. */
  private facts = new Set<Term>();
  private readonly terms: Terms;

  constructor(
    private readonly setting: Setting,
    private readonly oracle: Oracle,
  ) {
    this.terms = setting.layout.terms;
    this.passes = this.terms.one;
    this.evaluator = new Evaluator(setting.layout, this);
  }

  get updates(): Map<Cell, Term> {
    const { layout } = this.setting;
    const updates = new Map<Cell, Term>();
    for (const [variable, datum] of this.values) {
      for (const [leaf, term] of layout.leavesOf(layout.shapeOf(variable), datum))
        if (leaf.cell && term !== leaf) updates.set(leaf.cell, term);
    }
    return updates;
  }

  read(variable: Variable): Datum {
    return this.values.has(variable) ? this.values.get(variable) : this.setting.layout.shapeOf(variable);
  }

  write(variable: Variable, datum: Datum): void {
    const { terms, evaluator } = this;
    const { layout } = this.setting;
    // A negative timer is a run-time error, which its delay sees to.
    const isControl = layout.highs.has(variable);
    for (const [{ low, high }, term, isLength] of layout.leavesOf(layout.shapeOf(variable), datum)) {
      const isOutside = terms.or(terms.less(high, term), isControl ? terms.zero : terms.less(term, low));
      if (isOutside === terms.zero) continue;
      const unit = layout.unitOf(variable.type);
      const range = isNumeric(variable.type) ? `the range ${low / unit}..${high / unit}` : "the range of its numbers";
      const bound = isLength ? `${high} elements; --bound` : `${range}; --range`;
      evaluator.cut(
        isOutside,
        isControl ? "a delay is too long for a search" : `'${variable.name}' outgrows ${bound} allows more`,
      );
    }
    this.values.set(variable, layout.data.choice(evaluator.reached, datum, this.read(variable)));
  }

  special(expression: Expression): Datum {
    const { layout, status, assigned } = this.setting;
    if (expression.kind === "status") return status!(expression.name);
    return expression.kind === "sample" ? this.pick(supportOf(expression.operand, assigned), expression) : layout.time;
  }

  private pick(values: readonly Value[], where: Pick<Expression, "span" | "type">): Datum {
    if (values.length === 0) return void this.assume(this.terms.zero);
    this.picks.push(this.oracle(this.picks, values.length, where));
    return this.setting.layout.datumOf(values[this.picks.at(-1)!]!, where.type, where.span);
  }

  compared(expression: Expression, left: Term, right: Term): Term | undefined {
    const { terms, drift } = this;
    const difference = terms.minus(left, right);
    this.comparisons.push({ expression, difference });
    if (!drift || !isMoving(expression)) return undefined;
    return terms.choice(terms.equal(difference, 0), terms.after(difference, drift), difference);
  }

  fail(condition: Term, reason: string): void {
    this.trap(condition, reason, true);
  }

  cut(condition: Term, reason: string): void {
    this.trap(condition, reason, false);
  }

  private trap(condition: Term, reason: string, isError: boolean): void {
    const { terms, passes } = this;
    const isExcluded = conjunctsOf(condition).some((part) => part === terms.zero || this.facts.has(terms.not(part)));
    if (!isExcluded && passes !== terms.zero) this.traps.push({ condition, reason, isError, assumed: passes });
  }

  assume(condition: Term): void {
    const { terms } = this;
    const needed = terms.or(terms.not(this.evaluator.reached), condition);
    for (const part of conjunctsOf(needed).filter((each) => !this.facts.has(each))) {
      this.passes = terms.and(this.passes, this.facts.has(terms.not(part)) ? terms.zero : part);
      this.facts.add(part);
    }
  }

  perform(ops: Ops): this {
    for (const op of ops) this.one(op);
    return this;
  }

  private one(op: Op): void {
    const { evaluator, terms } = this;
    if (op.kind === "assume") this.assume(evaluator.term(op.condition));
    else if (op.kind === "assign") evaluator.assign(op.targets, op.values);
    else if (op.kind === "fail") evaluator.fail(evaluator.term(op.condition), op.message);
    else if (op.kind === "either")
      this.assume(
        terms.all(
          "||",
          op.options.map((option) => this.tried(option)),
        ),
      );
    else if (op.kind === "choose")
      this.write(op.variable, this.pick(valuesOf(op.variable, op.conditions, this.setting.layout), op.variable));
    else {
      const condition = evaluator.term(op.condition);
      if (condition !== terms.zero) evaluator.under(condition, () => this.perform(op.ops));
    }
  }

  /** Whether the ops would pass. Only their traps are kept. */
  private tried(ops: Ops): Term {
    const { values, passes, facts } = this;
    [this.values, this.facts] = [new Map(values), new Set(facts)];
    const result = this.perform(ops).passes;
    [this.values, this.passes, this.facts] = [values, passes, facts];
    return result;
  }
}

function conjunctsOf(term: Term): Term[] {
  return term.operator === "&&" && term.size < 200 ? term.operands.flatMap(conjunctsOf) : [term];
}
