/**
 * Checks as formulas of CTL* over terms. `within` gets a clock in the state: one that counts from the start, or from
 * the oldest request without an answer, where the formula allows that; elsewhere the formula counts ticks itself.
 */
import { type Branching, isQuantified } from "../../../logic/branching.ts";
import { all, always, any, eventually, implies, not, until } from "../../../logic/build.ts";
import type { Span } from "../../../source/span.ts";
import type { Check, Formula, Program } from "../program.ts";
import { Refusal } from "../refusal.ts";
import { subformulasOf, textAt } from "../walk.ts";
import { type Machine, type Step, stepOf } from "./machine.ts";
import { runsOf } from "./run.ts";
import type { Cell, Term, Terms } from "./terms.ts";
import type { Time } from "./time.ts";

export interface Proposition {
  readonly term: Term;
  readonly text: string;
  readonly span: Span;
}

type Lowered = Branching<Proposition>;
type Within = Formula & { kind: "within" };

const MAX_COUNTED = 200;

/** `always (p => within n q)` or `always within n q`, without temporal operators in p and q. */
function responseOf(formula: Formula): { request?: Formula; within: Within } | undefined {
  const body = formula.kind === "always" ? formula.operand : undefined;
  const [request, within] = body?.kind === "=>" ? [body.left, body.right] : [undefined, body];
  const isPlain = within?.kind === "within" && within.operand.kind === "atom" && (request?.kind ?? "atom") === "atom";
  return isPlain ? { request, within } : undefined;
}

/** Whether some `within` can only be decided by counting ticks. */
export function countsTicks({ checks }: Program): boolean {
  const isCounted = (formula: Formula, isAtStart: boolean): boolean => {
    if (formula.kind === "atom" || (isAtStart && responseOf(formula))) return false;
    if (formula.kind === "within" && !isAtStart) return true;
    const stays = isAtStart && !["always", "eventually", "until", "within"].includes(formula.kind);
    const parts = "operand" in formula ? [formula.operand] : [formula.left, formula.right];
    return parts.some((part) => isCounted(part, stays));
  };
  return checks.some(({ formula }) => isCounted(formula, true));
}

export class Checks {
  /** For the states in which an atom outgrows the bounds of the search. */
  readonly steps: Step[] = [];
  private readonly terms: Terms;
  private parity?: Cell;

  /** Adds its clocks to the steps of the machine, and to that of time. */
  constructor(
    private readonly machine: Machine,
    private readonly time: Time,
  ) {
    this.terms = machine.terms;
  }

  lowered({ formula, span }: Check): Lowered {
    const whole = this.formula(formula, true);
    return this.machine.started === this.terms.one ? whole : this.onceStarted(whole, span);
  }

  /** Skips the state before the step that chooses the initial one. An invariant stays one, and keeps its words. */
  private onceStarted(formula: Lowered, span: Span): Lowered {
    const { terms, machine } = this;
    const isStarted = atom(machine.started, "the model has started", span);
    if (formula.kind === "and") return all(formula.operands.map((part) => this.onceStarted(part, span)));
    if (formula.kind !== "always") return until(not(isStarted), all([isStarted, formula]));
    const { operand } = formula;
    if (operand.kind !== "atom" || isQuantified(operand.atom)) return always(implies(isStarted, operand));
    return always(atom(terms.or(terms.not(machine.started), operand.atom.term), operand.atom.text, operand.atom.span));
  }

  /** An atom that has no value, as for `hd` of an empty list, is false. */
  private proposition(formula: Formula & { kind: "atom" }): Proposition {
    const { machine, time, terms } = this;
    const { condition, span } = formula;
    const statuses = { stable: time.stable, deadlocked: time.deadlocked, terminated: machine.terminated };
    const setting = {
      layout: machine.layout,
      assigned: machine.assigned,
      status: (name: keyof typeof statuses) => statuses[name],
    };
    const [run, other] = runsOf(setting, (each) => each.assume(each.evaluator.term(condition)));
    if (other) throw new Refusal("not-verifiable", "a check cannot take a sample", span);
    const errors = run!.traps.flatMap((trap) => (trap.isError ? trap.condition : []));
    const traps = run!.traps.filter(({ isError }) => !isError);
    const label = { text: textAt(span), actor: machine.linear.program.name, span, isAdded: true };
    if (traps.length > 0)
      this.steps.push(stepOf(terms, { passes: terms.zero, traps }, { label, rank: "lazy", updates: new Map() }));
    return { term: terms.and(run!.passes, terms.not(terms.all("||", errors))), text: label.text, span };
  }

  /** A clock in the state can serve only a part that speaks of the start of the run. */
  private formula(formula: Formula, isAtStart: boolean): Lowered {
    const inner = (part: Formula): Lowered => this.formula(part, isAtStart);
    const later = (part: Formula): Lowered => this.formula(part, false);
    switch (formula.kind) {
      case "atom":
        return { kind: "atom", atom: this.proposition(formula) };
      case "not":
        return not(inner(formula.operand));
      case "and":
      case "or":
        return (formula.kind === "and" ? all : any)([inner(formula.left), inner(formula.right)]);
      case "=>":
        return implies(inner(formula.left), inner(formula.right));
      case "always":
      case "eventually":
        return (isAtStart && this.response(formula)) || { kind: formula.kind, operand: later(formula.operand) };
      case "until":
        return until(later(formula.left), later(formula.right));
      case "within": {
        const goal = later(formula.operand);
        if (!isAtStart) return this.counted(formula, goal);
        const isEarly = this.clock(formula, `at most ${formula.time} has passed`, this.terms.one);
        return until(isEarly, all([isEarly, goal]));
      }
      default:
        return { kind: "atom", atom: { quantifier: formula.kind, path: inner(formula.operand) } };
    }
  }

  private ticksOf({ time }: Within): number {
    const { scale, tick } = this.machine.layout.measures;
    return Math.round((time * scale) / tick);
  }

  /** Adds a clock that runs while the condition holds, and is zero otherwise. Its atom says that it is not late. */
  private clock(within: Within, text: string, runs: Term, others: readonly Step[] = []): Lowered {
    const { terms } = this;
    const ticks = this.ticksOf(within);
    if (ticks >= 2 ** 30) throw new Refusal("too-large", "this time is too long to be verified", within.span);
    const cell = terms.addCell("waited", 0, ticks + 1);
    const [age, tick] = [terms.load(cell), this.time.step];
    const older = tick && terms.make("min", terms.plus(age, tick.duration!), terms.constant(ticks + 1));
    tick?.updates.set(cell, terms.choice(runs, older!, terms.zero));
    for (const { updates } of others) updates.set(cell, terms.choice(runs, age, terms.zero));
    return atom(terms.less(age, ticks + 1), text, within.span);
  }

  private response(formula: Formula): Lowered | undefined {
    const found = responseOf(formula);
    if (!found) return undefined;
    const { terms, machine } = this;
    const [request, answer] = [found.request, found.within.operand].map((part) =>
      part?.kind === "atom" ? this.proposition(part) : undefined,
    ) as [Proposition | undefined, Proposition];
    const cell = terms.addCell("waiting", 0, 1);
    const isAsked = terms.or(terms.load(cell), request?.term ?? terms.one);
    const waits = terms.and(machine.started, isAsked, terms.not(answer.term));
    // A step that changes neither leaves it to a later one to take note.
    const noting = machine.steps.filter(({ updates }) => terms.isChangedBy(waits, updates));
    for (const { updates } of [...noting, ...(this.time.step ? [this.time.step] : [])]) updates.set(cell, waits);
    const answered = eventually<Proposition>({ kind: "atom", atom: answer });
    const live = request ? implies({ kind: "atom", atom: request }, answered) : answered;
    const text = `'${answer.text}' comes within ${found.within.time}${request ? ` of '${request.text}'` : ""}`;
    return all([always(this.clock(found.within, text, waits, noting)), always(live)]);
  }

  /** Each tick flips a bit. The goal comes while that has its present value, or within one tick less of its flip. */
  private counted(within: Within, goal: Lowered): Lowered {
    const { terms } = this;
    const ticks = this.ticksOf(within);
    const isNested = subformulasOf(within.operand).some(({ kind }) => kind === "within");
    if (ticks > (isNested ? MAX_COUNTED / 10 : MAX_COUNTED)) {
      const suggestion = "the forms 'within n p' and 'always (p => within n q)' have no such limit";
      throw new Refusal("too-large", `in this place, 'within' cannot count ${ticks} ticks`, within.span, suggestion);
    }
    if (!this.time.step) return eventually(goal);
    this.parity ??= terms.addCell("odd", 0, 1);
    this.time.step.updates.set(this.parity, terms.not(terms.load(this.parity)));
    const odd = atom(terms.load(this.parity), "an odd tick", within.span);
    const from = (now: Lowered, left: number): Lowered =>
      until(now, any([all([now, goal]), ...(left > 0 ? [all([not(now), from(not(now), left - 1)])] : [])]));
    return any([odd, not(odd)].map((now) => all([now, from(now, ticks)])));
  }
}

function atom(term: Term, text: string, span: Span): Lowered {
  return { kind: "atom", atom: { term, text, span } };
}
