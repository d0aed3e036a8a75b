/** Process terms. Those that steps lead to are made only once each, so terms are compared by identity. */
import type { Span } from "../source/span.ts";
import type { Expression, Variable } from "./expression.ts";

export type Kind =
  /** `done` has terminated; `idle` is the `wait` of SystemC-FL. */
  | ("done" | "deadlock" | "skip" | "cancel" | "idle" | "call")
  /** With a `value`; `follow` is the continuous assignment. */
  | ("assign" | "follow" | "delay")
  /** With a `first` operand. */
  | ("any" | "repeat" | "star" | "event" | "block" | "hide" | "urgent" | "group")
  /** With a condition as well. */
  | ("if" | "wait" | "while" | "assert" | "emit")
  /** With a `second` operand; the last two also with a duration. */
  | ("sequence" | "choice" | "parallel" | "disrupt" | "leftMerge" | "communicate" | "timeout" | "watchdog");

export type Edge = "posedge" | "negedge" | "change";

export interface Communication {
  readonly names: readonly [string, string];
  readonly result: string;
}

export interface Parts {
  readonly kind: Kind;
  readonly span: Span;
  readonly first?: Term;
  readonly second?: Term;
  readonly value?: Expression;
  readonly target?: Variable;
  /** Of an action, of the property that an assertion belongs to, or of the process that is called. */
  readonly name?: string;
  /** Set on the assertion that a `cover` is read as: to fail it is to reach the cover. */
  readonly isCover?: boolean;
  /** The actions that are blocked or hidden. */
  readonly names?: readonly string[];
  readonly events?: readonly { readonly edge: Edge; readonly variable: Variable }[];
  readonly communications?: readonly Communication[];
  /** What a call stands for. It is filled in once the file has been read. */
  readonly callee?: { body: Term };
}

export interface Term extends Parts {
  readonly id: number;
  /** The term of the source that steps made this one from. */
  readonly origin?: Term;
  /** How many of its operators were made by steps. */
  readonly growth: number;
}

let made = 0;

export function termOf(parts: Parts): Term {
  return { ...parts, id: made++, growth: 0 };
}

export const DONE = termOf({ kind: "done", span: { file: { path: "", text: "" }, start: 0, end: 0 } });

const derived = new WeakMap<Term, Map<string, Term>>();

function derive(term: Term, kind: Kind, first?: Term, second?: Term, value?: Expression): Term {
  const origin = term.origin ?? term;
  if (kind === origin.kind && first === origin.first && second === origin.second && value === origin.value)
    return origin;
  const known = derived.get(origin) ?? new Map<string, Term>();
  derived.set(origin, known);
  const key = `${kind} ${first?.id} ${second?.id} ${value === origin.value ? "" : durationKey(value)}`;
  if (!known.has(key)) {
    const growth = 1 + (first?.growth ?? 0) + (second?.growth ?? 0);
    known.set(key, { ...origin, id: made++, kind, first, second, value, origin, growth });
  }
  return known.get(key)!;
}

const timers = new WeakMap<Variable, number>();

function durationKey(value: Expression | undefined): string {
  if (value?.kind !== "variable") return String(value?.kind === "constant" && value.value);
  if (!timers.has(value.variable)) timers.set(value.variable, made++);
  return `timer ${timers.get(value.variable)}`;
}

/** The same operator over other operands. A new `value` is what is left of a duration: a constant or a timer. */
export function rebuilt(term: Term, first?: Term, second = term.second, value = term.value): Term {
  return derive(term, term.kind, first, second, value);
}

/** The operator around what is left of its operand. Recursion does not pile up copies of it. */
export function around(term: Term, first: Term): Term {
  return first === DONE || (first.origin ?? first) === (term.origin ?? term) ? first : rebuilt(term, first);
}

/** What is left of a sequence, or of a loop, once `rest` is left of its first operand. */
export function continued(term: Term, rest: Term): Term {
  if (term.kind === "sequence") return rest === DONE ? term.second! : rebuilt(term, rest);
  return rest === DONE ? term : derive(term, "sequence", rest, term);
}

/** What is left of any kind of parallel composition after an action. */
export function merged(term: Term, first: Term, second: Term): Term {
  if (first === DONE || second === DONE) return first === DONE ? second : first;
  return derive(term, term.kind === "disrupt" ? "disrupt" : "parallel", first, second);
}

/** The name of the action that two make together, in this order. */
export function resultOf({ communications }: Term, one?: string, other?: string): string | undefined {
  return communications?.find(({ names }) => names[0] === one && names[1] === other)?.result;
}

export function subtermsOf({ first, second, callee }: Term): Term[] {
  return [first, second, callee?.body].filter((each) => each !== undefined);
}

/** The operands whose steps can be the first step of the term. */
export function openSubtermsOf(term: Term): Term[] {
  const { kind, value } = term;
  if (kind === "event") return [];
  const isTimed = (kind === "timeout" || kind === "watchdog") && value?.kind === "constant" && value.value! > 0;
  return kind === "sequence" || isTimed ? [term.first!] : subtermsOf(term);
}

export function termsUnder(roots: readonly Term[], operands = subtermsOf): Term[] {
  const found = new Set(roots);
  for (const term of found) for (const operand of operands(term)) found.add(operand);
  return [...found];
}

/** The subterms that have a part in its next step. */
export function headsOf(term: Term): Term[] {
  return termsUnder([term], (each) => (each.kind === "group" ? termsUnder([each.first!]) : openSubtermsOf(each)));
}

/** As it was written, on one line. */
export function textOf({ span }: { readonly span: Span }): string {
  const text = span.file.text.slice(span.start, Math.min(span.end, span.start + 400));
  return text.replace(/(?:\s|\/\/.*|\/\*[\s\S]*?\*\/)+/g, " ");
}

/** An atomic term, or an operator without its operand. */
export function headingOf({ kind, span, first }: Term): string {
  if (kind === "star") return "the repetition ends";
  const heading = textOf({ span: first ? { ...span, end: first.span.start } : span });
  return first ? heading.replace(/[\s(]+$/, "") : heading;
}
