/** How a term lets time pass, for all values at once. What is left of a duration is kept in a timer. */
import { all, type Expression, holds, load, not, TRUE, type Variable } from "../expression.ts";
import { fail } from "../problem.ts";
import { isUnstarted } from "../rules.ts";
import { around, continued, rebuilt, type Term } from "../term.ts";
import { anyOf, either, isRunning, isSettled, offersOf, when } from "./offers.ts";

const MAX_CASES = 4096;

export interface Delay {
  readonly guard: Expression;
  readonly next: Term;
  /** For each timer of `next`, the ticks that it has before the delay. */
  readonly timers: readonly (readonly [Variable, Expression])[];
}

/** Gives the timer that has this many others before it in a term. */
export type Timers = (index: number) => Variable;

export function timersIn({ growth, value, first, second }: Term): Variable[] {
  if (growth === 0) return [];
  const own = value?.kind === "variable" && value.variable.role === "timer" ? [value.variable] : [];
  return [...own, ...[first, second].flatMap((each) => (each ? timersIn(each) : []))];
}

/** At most one applies. If none does, time cannot pass. `used` timers are taken. */
export function delaysOf(term: Term, timers: Timers, used = 0): Delay[] {
  const condition = term.value ? holds(term.value) : TRUE;
  const [first, second] = [() => delaysOf(term.first!, timers, used), () => delaysOf(term.second!, timers, used)];
  const inside = (wrap: typeof around): Delay[] => first().map((each) => ({ ...each, next: wrap(term, each.next) }));
  const endless = (): Delay[] => [{ guard: TRUE, next: term, timers: [] }];
  const timed = (rest?: Delay): Delay => ({
    guard: rest?.guard ?? TRUE,
    next: rebuilt(term, rest?.next, term.second, load(timers(used))),
    timers: [[timers(used), term.value!], ...(rest?.timers ?? [])],
  });
  switch (term.kind) {
    case "done":
    case "deadlock":
    case "skip":
    case "cancel":
    case "assign":
      return [];
    case "idle":
    case "any":
    case "event":
      return endless();
    case "follow":
      return when(isSettled(term), endless());
    case "delay":
      return either(isRunning(term), () => [timed()]);
    case "call":
      return delaysOf(term.callee!.body, timers, used);
    case "if":
      return either(condition, first, second);
    case "wait":
      return either(condition, first, endless);
    case "assert":
      return either(condition, first);
    case "while":
    case "sequence":
    case "repeat":
      return when(condition, inside(continued));
    case "star":
      return inside((_, rest) => (isUnstarted(rest, term.first!) ? term : continued(term, rest)));
    case "urgent":
      return when(not(anyOf(offersOf(term.first!))), inside(around));
    case "emit":
    case "block":
    case "hide":
    case "group":
      return when(condition, inside(around));
    case "timeout":
    case "watchdog":
      return either(isRunning(term), () => delaysOf(term.first!, timers, used + 1).map(timed), second);
    default:
      return both(term, first(), timers, used);
  }
}

function both(term: Term, firsts: readonly Delay[], timers: Timers, used: number): Delay[] {
  const delays: Delay[] = [];
  for (const one of firsts)
    for (const other of delaysOf(term.second!, timers, used + one.timers.length)) {
      const next = rebuilt(term, one.next, other.next);
      delays.push({ guard: all(one.guard, other.guard), next, timers: [...one.timers, ...other.timers] });
      if (delays.length > MAX_CASES)
        fail("not-verifiable", `time can pass in this term in more than ${MAX_CASES} ways`, term.span);
    }
  return delays;
}
