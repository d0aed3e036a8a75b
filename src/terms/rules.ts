/**
 * What a term does under given values: its actions, how it lets time pass, and how it takes an edge that another
 * process makes. This is the definition (after the PAFSV paper, section II-F, and the SystemC-FL paper, section 3.2);
 * `lower/` is tested against it. Recursion must be guarded. All may throw `Outgrown`.
 */
import { constant, evaluate, type Valuation, type Value, type Variable, valueText } from "./expression.ts";
import { awaits, edgesBetween } from "./facts.ts";
import { hidden, isBlocked, isCancel, type Mark, soleName, uncancelled } from "./marks.ts";
import { Outgrown } from "./problem.ts";
import { around, continued, DONE, type Edge, merged, rebuilt, resultOf, type Term } from "./term.ts";

const MAX_GROUPED = 10_000;

export interface Step {
  /** Empty for `tau`. */
  readonly marks: readonly Mark<Value>[];
  readonly writes: Valuation;
  readonly next: Term;
  /** The atomic term that acts. */
  readonly source: Term;
  /** The assertion that fails. */
  readonly failure?: Term;
}

export function labelOf({ marks, failure }: Step): string {
  const texts = marks.map((mark) =>
    "name" in mark ? mark.name : `aa(${mark.variable.name},${valueText(mark.value)})`,
  );
  if (failure) return failure.isCover ? `cover(${failure.name})` : "violation";
  return texts.join(" ") || "tau";
}

export const written = (values: Valuation, writes: Valuation): Valuation =>
  writes.size === 0 ? values : new Map([...values, ...writes]);

const NOTHING: Valuation = new Map();
const silent = (source: Term, next = DONE): Step => ({ marks: [], writes: NOTHING, next, source });

export function stepsOf(term: Term, values: Valuation): Step[] {
  const [first, second] = [term.first!, term.second!];
  const value = term.value && evaluate(term.value, values);
  const inside = (next: (rest: Term) => Term): Step[] =>
    stepsOf(first, values).map((step) => ({ ...step, next: next(step.next) }));
  switch (term.kind) {
    case "done":
    case "deadlock":
    case "event":
      return [];
    case "skip":
    case "idle":
      return [silent(term)];
    case "cancel":
      return [{ ...silent(term), marks: [{ name: "cancel" }] }];
    case "assign":
      return [assignment(term, value, DONE)];
    case "follow":
      return value === values.get(term.target!) ? [] : [assignment(term, value, term)];
    case "delay":
      return value! > 0 ? [] : [silent(term)];
    case "call":
      return stepsOf(term.callee!.body, values);
    case "any":
      return stepsOf(first, values);
    case "if":
      return stepsOf(value ? first : second, values);
    case "wait":
      return value ? stepsOf(first, values) : [];
    case "assert":
      return value ? stepsOf(first, values) : [{ ...silent(term, first), failure: term }];
    case "while":
      return value ? inside((rest) => continued(term, rest)) : [silent(term)];
    case "sequence":
    case "repeat":
      return inside((rest) => continued(term, rest));
    case "star":
      return [...inside((rest) => continued(term, rest)), silent(term)];
    case "choice":
      return [...stepsOf(first, values), ...stepsOf(second, values)];
    case "emit":
      return value ? inside((rest) => around(term, rest)) : [];
    case "urgent":
      return inside((rest) => around(term, rest));
    case "block":
      return inside((rest) => around(term, rest)).filter((step) => !isBlocked(term, step));
    case "hide":
      return inside((rest) => around(term, rest)).map((step) => hidden(term, step));
    case "group":
      return grouped(first, values);
    case "timeout":
      return stepsOf(value! > 0 ? first : second, values);
    case "watchdog":
      if (!(value! > 0)) return stepsOf(second, values);
      return stepsOf(first, values).map((step) =>
        isCancel(step) || step.next === DONE ? uncancelled(step) : { ...step, next: rebuilt(term, step.next) },
      );
    default:
      return interleaved(term, values);
  }
}

function assignment(source: Term, value: Value, next: Term): Step {
  const [variable, name] = [source.target!, source.name];
  return { marks: [name ? { name } : { variable, value }], writes: new Map([[variable, value]]), next, source };
}

function interleaved(term: Term, values: Valuation): Step[] {
  const [first, second] = [term.first!, term.second!];
  const [left, right] = [stepsOf(first, values), stepsOf(second, values)];
  const steps: Step[] = [];
  if (term.kind !== "communicate")
    for (const step of left) steps.push({ ...step, next: merged(term, step.next, told(second, values, step.writes)) });
  if (term.kind === "parallel" || (term.kind === "disrupt" && left.length === 0))
    for (const step of right) steps.push({ ...step, next: merged(term, told(first, values, step.writes), step.next) });
  if (term.kind === "leftMerge" || !term.communications?.length) return steps;
  for (const one of left)
    for (const other of right)
      for (const [a, b] of [[one, other] as const, [other, one] as const]) {
        const name = resultOf(term, soleName(a), soleName(b));
        const next = name && merged(term, one.next, other.next);
        if (next) steps.push({ ...a, marks: [{ name }], writes: written(a.writes, b.writes), next });
      }
  return steps;
}

/** Each way for the term to terminate by actions alone, as one step. */
function grouped(term: Term, values: Valuation): Step[] {
  const [open, complete]: [Step[], Step[]] = [stepsOf(term, values), []];
  for (const step of open) {
    if (open.length > MAX_GROUPED) throw new Outgrown(`a group takes more than ${MAX_GROUPED} steps`);
    if (step.next === DONE) complete.push(step);
    for (const { marks, writes, next, failure } of stepsOf(step.next, written(values, step.writes)))
      open.push({
        marks: [...step.marks, ...marks],
        writes: written(step.writes, writes),
        next,
        source: step.source,
        failure: step.failure ?? failure,
      });
  }
  return complete;
}

/** The term once another process has made these assignments. */
export function told(term: Term, values: Valuation, writes: Valuation): Term {
  let result = term;
  for (const [variable, value] of writes) {
    if (!variable.isAwaited) continue;
    const edges = edgesBetween(constant(values.get(variable)), constant(value));
    const edge = edges.find(([, condition]) => evaluate(condition, NOTHING))?.[0];
    if (edge) result = woken(result, values, variable, edge);
  }
  return result;
}

function woken(term: Term, values: Valuation, variable: Variable, edge: Edge): Term {
  const wake = (each: Term): Term => woken(each, values, variable, edge);
  const through = (inner: Term, wrap = (rest: Term): Term => rest): Term => {
    const rest = wake(inner);
    return rest === inner ? term : wrap(rest);
  };
  const [first, second] = [term.first!, term.second!];
  switch (term.kind) {
    case "event":
      return awaits(term, variable, edge) ? first : term;
    case "call":
      return through(term.callee!.body);
    case "if":
      return through(evaluate(term.value!, values) ? first : second);
    case "wait":
    case "assert":
      return evaluate(term.value!, values) ? through(first) : term;
    case "while":
      return evaluate(term.value!, values) ? through(first, (rest) => continued(term, rest)) : term;
    case "sequence":
    case "repeat":
      return through(first, (rest) => continued(term, rest));
    case "any":
      return through(first, (rest) => around(term, rest));
    case "choice":
    case "parallel":
    case "disrupt":
      return rebuilt(term, wake(first), wake(second));
    default:
      return term;
  }
}

/** How a term lets time pass. */
export interface Patience {
  /** The ticks until its next deadline; infinite if it has none. */
  readonly most: number;
  after(ticks: number): Term;
}

/** Nothing if it cannot delay. */
export function patienceOf(term: Term, values: Valuation): Patience | undefined {
  const [first, second] = [term.first!, term.second!];
  const value = term.value && evaluate(term.value, values);
  const endless = { most: Infinity, after: () => term };
  const inside = (wrap: (rest: Term, ticks: number) => Term, most = Infinity): Patience | undefined => {
    const inner = patienceOf(first, values);
    return inner && { most: Math.min(inner.most, most), after: (ticks) => wrap(inner.after(ticks), ticks) };
  };
  switch (term.kind) {
    case "done":
    case "deadlock":
    case "skip":
    case "cancel":
    case "assign":
      return undefined;
    case "idle":
    case "any":
    case "event":
      return endless;
    case "follow":
      return value === values.get(term.target!) ? endless : undefined;
    case "delay":
      if (!(value! > 0)) return undefined;
      return { most: value!, after: (ticks) => rebuilt(term, undefined, undefined, constant(value! - ticks)) };
    case "call":
      return patienceOf(term.callee!.body, values);
    case "if":
      return patienceOf(value ? first : second, values);
    case "wait":
      return value ? patienceOf(first, values) : endless;
    case "assert":
      return value ? patienceOf(first, values) : undefined;
    case "while":
      return value ? inside((rest) => continued(term, rest)) : undefined;
    case "sequence":
    case "repeat":
      return inside((rest) => continued(term, rest));
    case "star":
      return inside((rest) => (isUnstarted(rest, first) ? term : continued(term, rest)));
    case "emit":
      return value ? inside((rest) => around(term, rest)) : undefined;
    case "urgent":
      return stepsOf(first, values).length > 0 ? undefined : inside((rest) => around(term, rest));
    case "block":
    case "hide":
    case "group":
      return inside((rest) => around(term, rest));
    case "timeout":
    case "watchdog":
      if (!(value! > 0)) return patienceOf(second, values);
      return inside((rest, ticks) => rebuilt(term, rest, second, constant(value! - ticks)), value);
    default: {
      const other = patienceOf(second, values);
      return other && inside((rest, ticks) => rebuilt(term, rest, other.after(ticks)), other.most);
    }
  }
}

/** Whether the body of a loop has only waited so far. */
export function isUnstarted(rest: Term, body: Term): boolean {
  return rest === body || (body.kind === "call" && isUnstarted(rest, body.callee!.body));
}
