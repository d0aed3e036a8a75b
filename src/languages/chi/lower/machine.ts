/** A program as guarded steps that update cells, all at once. */
import type { Label, Linear, Rule, Standing } from "../linear/index.ts";
import { assume, everyOp, expressionsIn, has, type Ops } from "../linear/ops.ts";
import type { Expression } from "../program.ts";
import { Refusal } from "../refusal.ts";
import { processesIn, subexpressionsOf, targetsOf } from "../walk.ts";
import type { Datum } from "./data.ts";
import { unverifiable } from "./expressions.ts";
import { Layout } from "./layout.ts";
import { type Bounds, measuresOf } from "./measures.ts";
import { type Run, runsOf, type Setting, type Trap } from "./run.ts";
import { type Cell, evaluatorOf, type Term, type Terms } from "./terms.ts";

export interface Step {
  readonly label: Label;
  readonly rank: Rule["rank"] | "tick";
  readonly guard: Term;
  /** In order. Each condition is looked at only if the guard holds. */
  readonly traps: readonly Omit<Trap, "assumed">[];
  readonly updates: Map<Cell, Term>;
  /** In ticks. */
  readonly duration?: Term;
  readonly event?: Rule["event"] & { readonly datum?: Datum };
}

export class Machine implements Setting {
  readonly layout: Layout;
  readonly terms: Terms;
  readonly assigned: Setting["assigned"];
  readonly steps: Step[] = [];
  /** The cells that do not start as zero. */
  readonly initial = new Map<Cell, number>();
  /** False before the first step, if that step has to choose the initial state. */
  readonly started: Term;
  readonly terminated: Term;
  /** Whether no invariant or emission is broken. */
  readonly consistent: Term;
  /** Each stops time. Those that are `covered` do so exactly when a step is enabled. */
  readonly stops: { readonly condition: Term; readonly isCovered: boolean }[] = [];

  /** If it is `open`, the start is always a step, since what it gives depends on the environment. */
  constructor(
    readonly linear: Linear,
    bounds: Bounds,
    isOpen = false,
  ) {
    const { program, threads } = linear;
    this.layout = new Layout(measuresOf(program, bounds), bounds);
    this.terms = this.layout.terms;
    this.assigned = new Set(
      processesIn(program.body).flatMap((each) => targetsOf(each).map(({ variable }) => variable)),
    );
    this.sizeControl();
    const { terms } = this;
    const root = threads.all[0]!;
    const before = root.places.size + 1;
    this.consistent = terms.not(this.any(linear.breaches));
    const begins: Rule = {
      label: { text: "start", actor: program.name, span: program.span, isAdded: true },
      rank: "urgent",
      ready: [assume(has(root.counter, before))],
      rest: linear.start,
    };
    this.initial.set((this.layout.shapeOf(root.counter) as Term).cell!, before);
    this.add(begins);
    const isFolded = !isOpen && this.foldStart();
    this.started = isFolded ? terms.one : terms.not(this.passes(begins.ready));
    for (const rule of linear.rules) this.add(rule);
    for (const stopper of linear.stoppers) this.stops.push({ condition: this.any([stopper]), isCovered: false });
    this.terminated = this.passes(linear.terminated);
  }

  private sizeControl(): void {
    const { layout, linear } = this;
    const { scale, number } = layout.measures;
    const algebraic = linear.program.variables.find(({ kind }) => kind === "algebraic");
    if (algebraic) throw unverifiable(`the algebraic variable '${algebraic.name}' needs a solver`, algebraic.span);
    for (const { counter, places, parent } of linear.threads.all)
      layout.highs.set(counter, places.size + Number(!parent));
    for (const [timer, length] of linear.timers) {
      const most = length.kind === "constant" ? Math.max(0, length.value as number) : number;
      layout.highs.set(timer, Math.round((most + 1) * scale));
    }
    for (const process of processesIn(linear.program.body)) {
      const sample =
        "condition" in process && subexpressionsOf(process.condition).find(({ kind }) => kind === "sample");
      if (sample) throw unverifiable("a condition takes a sample", sample.span);
    }
  }

  runs(ops: Ops): Run[] {
    return runsOf(this, (run) => run.perform(ops));
  }

  passes(ops: Ops): Term {
    return this.terms.all(
      "||",
      this.runs(ops).map(({ passes }) => passes),
    );
  }

  any(standing: readonly Standing[]): Term {
    return this.terms.all(
      "||",
      standing.map(({ at, ready }) => this.passes([...at, ...ready])),
    );
  }

  /** For what makes no choice. */
  single(where: Pick<Expression, "span">, action: (run: Run) => void): Run {
    const [run, other] = runsOf(this, action);
    if (other)
      throw unverifiable("time passes here in a scope whose initial values are still to be chosen", where.span);
    return run!;
  }

  private add({ label, rank, ready, rest, event }: Rule): void {
    const { terms } = this;
    const readiness: Term[] = [];
    const runs = runsOf(this, (run) => {
      readiness.push(run.perform(ready).passes);
      run.perform(rest);
    });
    if (new Set(readiness).size > 1) refuseSamplesIn(ready);
    for (const [index, run] of runs.entries()) {
      const { updates } = run;
      if (terms.isChangedBy(this.consistent, updates)) run.assume(terms.after(this.consistent, updates));
      const step = stepOf(terms, run, { label, rank, updates });
      const condition = rank === "handshake" ? run.passes : readiness[index]!;
      if (rank !== "lazy") this.stops.push({ condition, isCovered: condition === run.passes });
      const datum = event?.value && run.read(event.value);
      if (step.guard !== terms.zero) this.steps.push({ ...step, event: event && { ...event, datum } });
    }
  }

  get initialState(): Int32Array {
    return Int32Array.from(this.terms.cells, (cell) => this.initial.get(cell) ?? 0);
  }

  /** Makes the result of the start the initial state, if there is exactly one. */
  private foldStart(): boolean {
    const value = evaluatorOf(this.initialState);
    const [step, other] = this.steps.filter(({ guard }) => value(guard));
    if (!step || other || step.traps.some(({ condition }) => value(condition))) return false;
    for (const [cell, term] of step.updates) this.initial.set(cell, value(term));
    this.steps.length = this.stops.length = 0;
    return true;
  }
}

/** A step would pick the outcome that suits it, and hide the runs in which it has to wait. */
function refuseSamplesIn(ready: Ops): void {
  const read = everyOp(ready).flatMap(expressionsIn).flatMap(subexpressionsOf);
  const sample = read.find(({ kind }) => kind === "sample");
  if (!sample) return;
  const message = "this sample is taken behind a guard and decides another guard, so this model cannot be verified";
  throw new Refusal("not-verifiable", message, sample.span, "take it in an assignment, or put 'skip;' after the guard");
}

/** A trap that comes before the last assumption enables the step by itself, so that it is met. */
export function stepOf(terms: Terms, run: Pick<Run, "passes" | "traps">, parts: Omit<Step, "guard" | "traps">): Step {
  const early = run.traps.filter(({ assumed }) => assumed !== run.passes);
  const guard = terms.or(run.passes, ...early.map(({ assumed, condition }) => terms.and(assumed, condition)));
  const traps = run.traps.map(({ assumed, condition, ...rest }) => ({
    ...rest,
    condition: early.length > 0 ? terms.and(assumed, condition) : condition,
  }));
  return { ...parts, guard, traps };
}
