/**
 * The passing of time, in whole ticks. Where only timers can tell, one step goes on to the next expiry. A comparison
 * that time can change must be linear, and a run is cut if its truth would change between two ticks. So it has
 * one truth all through a tick, which may not be that at its start, and that one decides what runs and what holds.
 */
import type { Linear, Standing } from "../linear/index.ts";
import type { Expression, Variable } from "../program.ts";
import { atomsOf, isMoving, operandsOf } from "../walk.ts";
import { COMPARISONS, lastLimitOf } from "./clocks.ts";
import { unverifiable } from "./expressions.ts";
import { type Machine, type Step, stepOf } from "./machine.ts";
import { MAX_NUMBER } from "./measures.ts";
import type { Run, Trap } from "./run.ts";
import type { Cell, Term, Terms, Updates } from "./terms.ts";

/** The comparisons in a condition that time can change. Refuses any other use of what moves. */
export function movingComparisons(condition: Expression): (Expression & { kind: "binary" })[] {
  if (!isMoving(condition)) return [];
  if (condition.kind === "binary" && COMPARISONS.includes(condition.operator) && condition.left.type.kind !== "bool") {
    if ([condition.left, condition.right].every(isLinear)) return [condition];
  } else if (condition.kind === "not" || (condition.kind === "binary" && condition.left.type.kind === "bool"))
    return operandsOf(condition).flatMap(movingComparisons);
  throw unverifiable("this condition does not change with time at a constant rate", condition.span);
}

function isLinear(expression: Expression): boolean {
  if (!isMoving(expression) || expression.kind === "time" || expression.kind === "variable") return true;
  if (expression.kind !== "binary") return expression.kind === "negate" && isLinear(expression.operand);
  const { operator, left, right } = expression;
  if (operator === "+" || operator === "-") return isLinear(left) && isLinear(right);
  if (operator === "*" && !isMoving(left)) return isLinear(right);
  return (operator === "*" || operator === "/") && !isMoving(right) && isLinear(left);
}

/** A comparison that time can change, as the difference of its sides, and when that matters. */
interface Watch {
  readonly matters: Term;
  readonly difference: Term;
}

export class Time {
  readonly isUsed: boolean;
  /** Whether nothing stops time. */
  readonly stable: Term;
  /** Whether nothing can happen now or later, though the program has not ended. */
  readonly deadlocked: Term;
  readonly step?: Step;
  private readonly terms: Terms;
  private readonly traps: Trap[] = [];
  private readonly ticking: { readonly isRunning: Term; readonly timer: Cell; readonly value: Term }[];

  /** With `countsTicks`, time passes one tick at a time. */
  constructor(
    private readonly machine: Machine,
    countsTicks: boolean,
  ) {
    const { terms, linear, layout, stops } = machine;
    const { program } = linear;
    const { tick, scale } = layout.measures;
    this.terms = terms;
    const { flowing, drift } = this.motion();
    this.ticking = linear.waits.map((wait) => this.timerOf(wait, drift));
    const running = terms.all(
      "||",
      this.ticking.map(({ isRunning }) => isRunning),
    );
    const lazy = terms.all(
      "||",
      machine.steps.flatMap(({ rank, guard }) => (rank === "lazy" ? guard : [])),
    );
    const own = linear.standing.flatMap((standing) => this.watchesOf(standing));
    const checked = program.checks.flatMap(({ formula }) => atomsOf(formula)).flatMap((atom) => this.watchesIn(atom));
    const watches = [...own, ...checked];
    const isFine = terms.all("||", [lazy, ...watches.map(({ matters }) => matters), machine.any(linear.flows)]);
    const jump = countsTicks ? terms.constant(tick) : terms.choice(isFine, terms.constant(tick), this.longestJump());
    this.isUsed = terms.or(running, isFine) !== terms.zero;
    const oneTick = this.passed(terms.constant(tick), flowing);
    const nears = (list: readonly Watch[]): Term =>
      terms.all(
        "||",
        list.map((watch) => this.nears(watch, oneTick)),
      );
    const allows = terms.isChangedBy(machine.consistent, oneTick)
      ? terms.and(
          terms.after(machine.consistent, oneTick),
          ...linear.breaches.map((each) => terms.not(this.runOf(each, drift).passes)),
        )
      : terms.one;
    const free = (list: typeof stops): Term =>
      terms.not(
        terms.all(
          "||",
          list.map(({ condition }) => condition),
        ),
      );
    this.stable = terms.and(machine.started, free(stops), allows);
    const awaited = terms.or(running, lazy, nears(own));
    const canAct = terms.all(
      "||",
      machine.steps.map(({ guard }) => guard),
    );
    this.deadlocked = terms.not(terms.or(machine.terminated, canAct, terms.and(this.stable, awaited)));
    if (!this.isUsed) return;
    const isWanted = terms.or(awaited, terms.and(terms.not(machine.terminated), nears(checked)));
    const ready = terms.and(free(stops.filter(({ isCovered }) => !isCovered)), isWanted);
    const reason = `an event falls between two ticks, which are ${tick / scale} long`;
    for (const watch of watches) this.cut(this.crosses(watch, oneTick), reason);
    if (layout.clock && this.lastTime() === undefined) {
      const horizon = `time reaches the horizon of ${layout.clock.high / scale}; --until moves it`;
      this.cut(terms.less(layout.clock.high, terms.plus(layout.time, jump)), horizon);
    }
    const traps = this.traps.map((trap) => ({
      ...trap,
      assumed: ready,
      condition: terms.and(trap.assumed, trap.condition),
    }));
    const label = { text: "time passes", actor: program.name, span: program.span, isAdded: true };
    const parts = { label, updates: this.passed(jump, flowing), duration: terms.make("/", jump, terms.constant(tick)) };
    this.step = stepOf(terms, { passes: terms.and(ready, allows), traps }, { ...parts, rank: "tick" });
  }

  private cut(condition: Term, reason: string): void {
    if (condition !== this.terms.zero) this.traps.push({ condition, reason, isError: false, assumed: this.terms.one });
  }

  private runOf({ at, ready, label }: Standing, drift?: Updates, more?: (run: Run) => void): Run {
    return this.machine.single(label, (run) => {
      run.drift = drift;
      run.perform([...at, ...ready]);
      more?.(run);
    });
  }

  private cellOf(variable: Variable): Cell {
    return (this.machine.layout.shapeOf(variable) as Term).cell!;
  }

  /** The traps of a delay are those of the step that ends it, which comes before time can pass. */
  private timerOf(wait: Linear["waits"][number], drift: Updates): Time["ticking"][number] {
    const run = this.runOf(wait, drift);
    return { isRunning: run.passes, timer: this.cellOf(wait.timer), value: run.read(wait.timer) as Term };
  }

  /** Up to the first expiry, and not past the horizon unless that has been reached. */
  private longestJump(): Term {
    const { terms } = this;
    const { layout } = this.machine;
    const { scale, tick } = layout.measures;
    const never = terms.constant(Math.max(0, ...this.ticking.map(({ timer }) => timer.high)));
    const least = (list: readonly Term[]): Term =>
      list.length <= 1
        ? (list[0] ?? never)
        : terms.make("min", least(list.slice(0, list.length >> 1)), least(list.slice(list.length >> 1)));
    const first = terms.minus(
      least(this.ticking.map(({ isRunning, value }) => terms.choice(isRunning, value, never))),
      scale,
    );
    if (!layout.clock || this.lastTime() !== undefined) return first;
    return terms.make(
      "min",
      first,
      terms.make("max", terms.minus(layout.clock.high, layout.time), terms.constant(tick)),
    );
  }

  /** If the time is only compared with constants, all times past the last of them are alike. This is one of those. */
  private lastTime(): number | undefined {
    const { measures, clock } = this.machine.layout;
    const limit = lastLimitOf(({ kind }) => kind === "time", measures.expressions);
    if (measures.isCapped || limit === undefined) return undefined;
    const last = Math.round(limit * measures.scale) + measures.tick;
    return last <= clock!.high ? last : undefined;
  }

  private watchesOf(standing: Linear["standing"][number]): Watch[] {
    const { process, at, ready } = standing;
    const held = process.kind === "emit" ? [process.condition] : "invariants" in process ? process.invariants : [];
    const guards = ready.flatMap((op) => (op.kind === "assume" ? op.condition : []));
    const index = "port" in process ? (process.port.index ?? []) : [];
    const moving = new Set<Expression>([guards, held, index].flat().flatMap(movingComparisons));
    if (moving.size === 0) return [];
    const { comparisons } = this.runOf(standing, undefined, ({ evaluator }) =>
      held.map((each) => evaluator.term(each)),
    );
    // A predicate also decides whether the steps that lead to it exist.
    const matters = held.length > 0 || process.kind === "inconsistent" ? this.terms.one : this.machine.passes(at);
    return comparisons.flatMap(({ expression, difference }) => (moving.has(expression) ? { matters, difference } : []));
  }

  private watchesIn(atom: Expression): Watch[] {
    return movingComparisons(atom).map((comparison) => {
      const { comparisons } = this.machine.single(atom, ({ evaluator }) => evaluator.term(comparison));
      return { matters: this.terms.one, difference: comparisons.at(-1)!.difference };
    });
  }

  /** Guards choose the equations, which decide what the guards say just after now. A run is cut unless they agree. */
  private motion(): { flowing: Updates; drift: Updates } {
    const { terms } = this;
    const guess = this.clocked(terms.constant(this.machine.layout.measures.tick), this.flowing(undefined, []));
    const flowing = this.flowing(guess, this.traps);
    const drift = this.clocked(terms.constant(this.machine.layout.measures.tick), flowing);
    for (const flow of this.machine.linear.flows) {
      const [before, after] = [guess, drift].map((each) => this.runOf(flow, each).passes) as [Term, Term];
      if (before === after) continue;
      this.cut(terms.not(terms.equal(before, after)), `the equation ${flow.label.text} switches itself on and off`);
    }
    return { flowing, drift };
  }

  /** What one tick does to the scopes that it enters, and to the continuous variables. */
  private flowing(drift: Updates | undefined, found: Trap[]): Map<Cell, Term> {
    const { terms, machine } = this;
    const { linear, layout } = machine;
    const updates = new Map<Cell, Term>();
    const merge = ({ passes, traps }: Run, changes: Updates): void => {
      for (const [cell, term] of changes)
        updates.set(cell, terms.choice(passes, term, updates.get(cell) ?? terms.load(cell)));
      found.push(...traps);
    };
    for (const run of linear.entries.map((entry) => this.runOf(entry, drift))) merge(run, run.updates);
    const earlier: { passes: Term; cell: Cell; next: Term }[] = [];
    for (const flow of linear.flows) {
      const [variable, rate] = rateOf(flow);
      const run = this.runOf(flow, drift, (each) => {
        const { numbers } = each.evaluator;
        const change = numbers.ratio([each.evaluator.real(rate), layout.measures.tick], [layout.measures.scale]);
        const now = each.read(variable) as Term;
        const next = numbers.sum("+", now, change);
        const limit = layout.measures.limits.get(variable);
        const last = limit === undefined ? undefined : terms.constant(Math.round(limit * layout.measures.scale) + 1);
        each.write(variable, last ? terms.make("min", next, terms.make("max", now, last)) : next);
      });
      const [cell, next] = [this.cellOf(variable), run.read(variable) as Term];
      for (const other of earlier.filter((each) => each.cell === cell))
        run.fail(
          terms.and(other.passes, terms.not(terms.equal(other.next, next))),
          `'${variable.name}' has two rates at once`,
        );
      earlier.push({ passes: run.passes, cell, next });
      merge(run, new Map([[cell, next]]));
    }
    return updates;
  }

  private passed(jump: Term, flowing: Updates): Map<Cell, Term> {
    const { terms } = this;
    const updates = this.clocked(jump, flowing);
    for (const { isRunning, timer, value } of this.ticking)
      updates.set(timer, terms.choice(isRunning, terms.minus(value, jump), updates.get(timer) ?? terms.load(timer)));
    return updates;
  }

  private clocked(jump: Term, flowing: Updates): Map<Cell, Term> {
    const { terms } = this;
    const { layout } = this.machine;
    const updates = new Map(flowing);
    if (layout.clock)
      updates.set(
        layout.clock,
        terms.make("min", terms.plus(layout.time, jump), terms.constant(this.lastTime() ?? MAX_NUMBER)),
      );
    return updates;
  }

  /** Whether the comparison is on its way to another truth. */
  private nears({ matters, difference }: Watch, oneTick: Updates): Term {
    const { terms } = this;
    const next = terms.after(difference, oneTick);
    const [rises, falls] = [terms.less(difference, next), terms.less(next, difference)];
    const [isBelow, isAbove] = [terms.less(difference, 0), terms.less(0, difference)];
    return terms.and(matters, terms.or(terms.and(rises, terms.not(isAbove)), terms.and(falls, terms.not(isBelow))));
  }

  private crosses({ matters, difference }: Watch, oneTick: Updates): Term {
    const { terms } = this;
    const next = terms.after(difference, oneTick);
    const upwards = terms.and(terms.less(difference, 0), terms.less(0, next));
    return terms.and(matters, terms.or(upwards, terms.and(terms.less(0, difference), terms.less(next, 0))));
  }
}

function rateOf({ equation: { left, right, span } }: Linear["flows"][number]): [Variable, Expression] {
  const [derivative, rate] = left.kind === "derivative" ? [left, right] : [right, left];
  if (derivative.kind === "derivative" && !isMoving(rate)) return [derivative.variable, rate];
  throw unverifiable("this equation does not give a derivative a constant rate", span);
}
