/**
 * StmtFSM. Each action becomes a rule. A counter for each thread says which action was its last, and a rule is enabled
 * if control passes from there to it under the present conditions, so choices and loops take no cycle of their own.
 */
import { equals } from "../../../model/bits/derived.ts";
import { all, and, any, arithmetic, eq, FALSE, literal, not, or, type Term, TRUE } from "../../../model/bits/terms.ts";
import { positionOf, type Span } from "../../../source/span.ts";
import type { Effect, Primitive } from "../design.ts";
import { under, when } from "../elaborate/choose.ts";
import type { Native, Site } from "../elaborate/context.ts";
import { conditionOf, conform, expect } from "../elaborate/convert.ts";
import { andThen, bare, branch } from "../elaborate/guards.ts";
import { bitsFor, sized } from "../elaborate/types.ts";
import { action, bool, type Program, type Rule, requirement } from "../elaborate/values.ts";
import { fail, unsupported } from "../problem.ts";
import { among, callOf, cellOf, view } from "./primitives.ts";

const [IDLE, STARTED] = [0, 1];

/** Of two that a cycle calls, the later in this list wins. */
type Setter = "rest" | "enter" | "step" | "start";

interface Counter {
  readonly value: Term;
  set(by: Setter, value: Term | number): Effect;
}

interface Thread {
  readonly counter: Counter;
  /** Whether it is running, as a branch of `par` may not be. */
  readonly isLive: Term;
  places: number;
}

/** When control goes on to the next statement, out of the loop, or to the end of its round. */
type Exits = Readonly<Record<"next" | "break" | "continue", Term>>;

const NEVER: Exits = { next: FALSE, break: FALSE, continue: FALSE };

const exits = (each: (way: keyof Exits) => Term): Exits => ({
  next: each("next"),
  break: each("break"),
  continue: each("continue"),
});

/** A statement that has been given its places. */
interface Plan {
  /** When control passes through it without an action. */
  readonly through: Exits;
  /** When control leaves it after one of its actions. */
  readonly leaves: Exits;
  /** `first` is what any action inside must also do. */
  emit(entry: Term, first: readonly Effect[]): void;
}

function placesIn(program: Program): number {
  if (program.kind === "do" || program.kind === "par") return 1;
  if (program.kind === "if") return placesIn(program.yes) + placesIn(program.no);
  if ("steps" in program) return program.steps.reduce((sum, step) => sum + placesIn(step), 0);
  return "body" in program ? Number(program.kind !== "round") + placesIn(program.body) : 0;
}

function refuseStrayJumps(program: Program, isInLoop: boolean): void {
  const { kind, span } = program;
  if ((kind === "break" || kind === "continue") && !isInLoop)
    fail("misplaced", `'${kind}' needs a loop around it, with no 'par' between`, span);
  const parts = "steps" in program ? program.steps : kind === "if" ? [program.yes, program.no] : [];
  for (const part of parts) refuseStrayJumps(part, isInLoop && kind !== "par");
  if ("body" in program) refuseStrayJumps(program.body, true);
}

function sequence(plans: readonly Plan[]): Plan {
  const past = (before: Exits, plan: Plan, own = NEVER): Exits =>
    exits((way) => any([way === "next" ? FALSE : before[way], andThen(before.next, plan.through[way]), own[way]]));
  const emit: Plan["emit"] = (start, first) => {
    let entry = start;
    for (const plan of plans) {
      plan.emit(entry, first);
      entry = or(andThen(entry, plan.through.next), plan.leaves.next);
    }
  };
  return {
    through: plans.reduce((before, plan) => past(before, plan), { ...NEVER, next: TRUE }),
    leaves: plans.reduce((before, plan) => past(before, plan, plan.leaves), NEVER),
    emit,
  };
}

/** `begins` says whether there is a first round, and `repeats` whether another follows one that has ended. */
function loopExits(body: Plan, begins: Term, repeats: Term): Omit<Plan, "emit"> {
  const endsAtOnce = (test: Term): Term => branch(test, body.through.break, TRUE);
  return {
    through: { ...NEVER, next: endsAtOnce(begins) },
    leaves: { ...NEVER, next: or(body.leaves.break, andThen(body.leaves.next, endsAtOnce(repeats))) },
  };
}

class Machine {
  readonly rules: Rule[] = [];
  /** The rules that only note that a thread has ended. */
  readonly rests: Rule[] = [];

  constructor(private readonly site: Site) {}

  counter(name: string, width: number): Counter {
    const { context, path, span } = this.site;
    const cell = cellOf(context.unique("instance", `${path}.${name}`), sized("UInt", width), literal(width, 0), span);
    const primitive: Primitive = {
      name: cell.name,
      cells: [cell],
      lifetime: "state",
      precedes: among("rest start", "start start"),
      sees: () => false,
      writers: ["rest", "enter", "step", "start"],
      isRanked: true,
      merges: true,
      apply: (_, [value]) => [[cell, value!]],
    };
    context.add(primitive, span);
    const set = (by: Setter, value: Term | number): Effect =>
      callOf(primitive, by, [typeof value === "number" ? literal(width, value) : value], span);
    return { value: view(primitive, "read", cell), set };
  }

  /** Gives the thread, its plan, and when it has ended. */
  thread(name: string, program: Program, isLive: Term): { counter: Counter; plan: Plan; ended: Term } {
    const counter = this.counter(name, bitsFor(BigInt(placesIn(program) + 2)));
    const plan = this.acting(program, { counter, isLive, places: STARTED });
    const { span } = program;
    this.rests.push({ name: "end", effects: [requirement(plan.leaves.next, span), counter.set("rest", IDLE)], span });
    return { counter, plan, ended: or(equals(counter.value, IDLE), plan.leaves.next) };
  }

  /** Spends a cycle where control would otherwise pass straight through. */
  private acting(program: Program, thread: Thread): Plan {
    const plan = this.plan(program, thread);
    if (bare(plan.through.next) === FALSE) return plan;
    const pause = this.plan({ kind: "do", effects: [], span: program.span }, thread);
    const emit: Plan["emit"] = (entry, first) => {
      plan.emit(entry, first);
      pause.emit(andThen(entry, plan.through.next), first);
    };
    const leaves = exits((way) => or(plan.leaves[way], pause.leaves[way]));
    return { through: { ...plan.through, next: FALSE }, leaves, emit };
  }

  private plan(program: Program, thread: Thread): Plan {
    const { span } = program;
    this.site.context.spend(span);
    const place = (): [number, Term] => [
      ++thread.places,
      and(thread.isLive, equals(thread.counter.value, thread.places)),
    ];
    switch (program.kind) {
      case "do": {
        const [number, leaves] = place();
        const emit: Plan["emit"] = (entry, first) => {
          const effects = [requirement(entry, span), ...first, thread.counter.set("step", number), ...program.effects];
          this.rules.push({ name: nameAt(span), effects, span });
        };
        return { through: NEVER, leaves: { ...NEVER, next: leaves }, emit };
      }
      case "if": {
        const { test } = program;
        const [yes, no] = [this.plan(program.yes, thread), this.plan(program.no, thread)];
        const emit: Plan["emit"] = (entry, first) => {
          yes.emit(andThen(entry, test), first);
          no.emit(andThen(entry, not(test)), first);
        };
        return {
          through: exits((way) => or(andThen(test, yes.through[way]), andThen(not(test), no.through[way]))),
          leaves: exits((way) => or(yes.leaves[way], no.leaves[way])),
          emit,
        };
      }
      case "while": {
        const body = this.acting(program.body, thread);
        const { test } = program;
        const emit: Plan["emit"] = (entry, first) => body.emit(andThen(or(entry, body.leaves.next), test), first);
        return { ...loopExits(body, test, test), emit };
      }
      case "repeat": {
        const { test: times } = program;
        const rounds = this.counter("rounds", times.width);
        const body = this.acting(program.body, thread);
        const isLast = eq(rounds.value, times);
        const emit: Plan["emit"] = (entry, first) => {
          const [begins, again] = [andThen(entry, not(equals(times, 0))), andThen(body.leaves.next, not(isLast))];
          const next = arithmetic("add", rounds.value, literal(times.width, 1));
          body.emit(or(begins, again), [
            ...first,
            ...under(begins, [rounds.set("step", 1)]),
            ...under(again, [rounds.set("step", next)]),
          ]);
        };
        return { ...loopExits(body, not(equals(times, 0)), not(isLast)), emit };
      }
      case "round": {
        const { through, leaves, emit } = this.plan(program.body, thread);
        const caught = (ways: Exits): Exits => ({ ...ways, next: or(ways.next, ways.continue), continue: FALSE });
        return { through: caught(through), leaves: caught(leaves), emit };
      }
      case "break":
      case "continue":
        return { through: { ...NEVER, [program.kind]: TRUE }, leaves: NEVER, emit: () => {} };
      case "seq":
        return sequence(program.steps.map((step) => this.plan(step, thread)));
      case "par": {
        if (program.steps.length === 0) return this.plan({ ...program, kind: "seq" }, thread);
        const [number, isInside] = place();
        const branches = program.steps.map((step) => this.thread("branch", step, isInside));
        const emit: Plan["emit"] = (entry, first) => {
          const fork = [
            thread.counter.set("step", number),
            ...branches.map(({ counter }) => counter.set("enter", STARTED)),
          ];
          for (const { counter, plan } of branches)
            plan.emit(or(entry, and(isInside, equals(counter.value, STARTED))), [...first, ...under(entry, fork)]);
        };
        const next = andThen(isInside, all(branches.map(({ ended }) => ended)));
        return { through: NEVER, leaves: { ...NEVER, next }, emit };
      }
    }
  }
}

function nameAt(span: Span): string {
  const { line, column } = positionOf(span);
  return `action_l${line}c${column}`;
}

export const mkFSMWithPred: Native = ([statement, predicate], site) => {
  const { context, path, type, span } = site;
  const machine = new Machine(site);
  const { program } = expect("program", "a Stmt", statement!, span);
  refuseStrayJumps(program, false);
  const { counter, plan, ended } = machine.thread("state", program, TRUE);
  plan.emit(equals(counter.value, STARTED), [requirement(conditionOf(predicate!, span), span)]);
  const { rests, rules } = machine;
  // A branch that has ended says so before the thread around it goes on.
  const groups = [...rests.map((rest) => [rest]), rules];
  context.addRules(
    { rules: [...rests, ...rules], relations: rests.length > 1 ? [{ kind: "execution_order", groups, span }] : [] },
    path,
    span,
  );
  const members = new Map([
    ["start", () => when(ended, action([counter.set("start", STARTED)]), span)],
    ["done", () => bool(ended)],
    ["waitTillDone", () => when(ended, action([]), span)],
    ["abort", () => unsupported("'abort' of a state machine", span)],
  ]);
  return conform({ kind: "interface", type, members }, type, span);
};
