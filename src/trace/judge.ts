/** Decides, from the definitions alone, whether a run violates a property. No verdict is shown that has not passed. */

import { failingPart } from "../logic/lasso.ts";
import { atomsOf, formulaText } from "../model/atoms.ts";
import { expand } from "../model/edges.ts";
import { evaluate } from "../model/evaluate.ts";
import { Abort, attempt, type Fault } from "../model/fault.ts";
import type { Atom, Claim } from "../model/model.ts";
import { actionsOf, isValidEnd, viewpoint } from "../model/moves.ts";
import { hasRun, isShownKind, ownOf, type ShownKind, type ViolationKind } from "../model/property.ts";
import { keyOf, NOBODY, processAt, type State } from "../model/state.ts";
import { WATCHER } from "../model/system.ts";
import { durationOf } from "../model/time.ts";
import { spanOf } from "../model/watchers.ts";
import type { Span } from "../source/span.ts";
import { FairnessLedger } from "./fairness.ts";
import { processName } from "./names.ts";
import { judgeRule } from "./rules.ts";
import { DoesNotReplay, type Run, type Taken } from "./run.ts";
import { isSilent } from "./steps.ts";

export interface Counterexample {
  readonly run: Run;
  readonly kind: ViolationKind;
  readonly message: string;
  readonly span: Span;
  /** The last state, unless not even the initial one can be made. */
  readonly end?: State;
  /** The ticks of model time that a finite run takes. */
  readonly elapsed?: number;
  /** The part of the formula that fails, and after how many steps. */
  readonly failing?: { readonly text: string; readonly step: number };
  /** The processes that can move all along the cycle, and never do. */
  readonly starved: readonly string[];
}

/** What a run showed. Its positions are the states that a watcher sees. */
interface Observed {
  last?: Taken;
  end?: State;
  cycleEntry?: State;
  /** How many steps precede each position. */
  readonly positions: number[];
  /** Likewise, without silent steps. */
  readonly told: number[];
  elapsed: number;
  readonly truths: Map<string, boolean[]>;
  cycleAccepts: boolean;
  claimAccepts: boolean;
  cycleProgresses: boolean;
  readonly ledger: FairnessLedger;
}

/** `expected` chooses, where a run has several faults. Throws `DoesNotReplay`. */
export function judge(run: Run, expected?: ViolationKind): Counterexample {
  const observed = observe(run);
  const rule = ownOf(run.question.property)?.rule;
  if (rule) return { run, end: observed.end, starved: [], ...judgeRule(run, rule) };
  const verdict =
    run.script.cycleStart === undefined ? judgeFinite(run, observed, expected) : judgeCycle(run, observed);
  return { run, end: observed.end, elapsed: elapsedIn(run, observed), starved: observed.ledger.starved(), ...verdict };
}

/** A run that is not wrong in itself, with what it shows. Throws `DoesNotReplay` if it is no run. */
export function shown(run: Run, kind: ShownKind, message: string): Counterexample {
  const observed = observe(run);
  const { last, end, cycleEntry } = observed;
  if (cycleEntry && !repeats(run, cycleEntry, end!)) throw new DoesNotReplay("the cycle does not close");
  const step = kind !== "branching" && last && last.move !== "stutter" ? last.move : undefined;
  const span = step?.transition.statement.span ?? spanOf(run.question);
  return { run, kind, message, span, end, elapsed: hasRun(kind) ? elapsedIn(run, observed) : undefined, starved: [] };
}

/** For a run that was found before, and is known by what was said of it then. Throws `DoesNotReplay`. */
export function judgeAgain(run: Run, kind: ViolationKind, message: string): Counterexample {
  return isShownKind(kind) ? shown(run, kind, message) : judge(run, kind);
}

function elapsedIn({ question, script }: Run, { elapsed }: Observed): number | undefined {
  return question.model.time && script.cycleStart === undefined ? elapsed : undefined;
}

type Verdict = Pick<Counterexample, "kind" | "message" | "span" | "failing">;

function truthOf(atom: Atom, state: State): number | Abort {
  return attempt(() => evaluate(atom.expression, viewpoint(state, WATCHER)));
}

function observe(run: Run): Observed {
  const { property } = run.question;
  const { cycleStart = Infinity } = run.script;
  const atoms = new Map(
    (property.kind === "formula" ? atomsOf(property.formula) : []).map((atom) => [atom.text, atom]),
  );
  const observed: Observed = {
    end: run.start.state,
    positions: [],
    told: [],
    elapsed: 0,
    truths: new Map([...atoms.keys()].map((text) => [text, []])),
    cycleAccepts: false,
    claimAccepts: false,
    cycleProgresses: false,
    ledger: new FairnessLedger(run),
  };
  let told = 0;
  const see = (state: State, steps: number): void => {
    observed.positions.push(steps);
    observed.told.push(told);
    for (const [text, atom] of atoms) {
      const truth = truthOf(atom, state);
      observed.truths.get(text)!.push(!(truth instanceof Abort) && truth !== 0);
    }
  };
  let index = 0;
  for (const taken of run.steps()) {
    const { before, move, outcome } = taken;
    if (before.holder === NOBODY) see(before, index);
    if (index === cycleStart) observed.cycleEntry = before;
    if (index++ >= cycleStart) {
      const locations = before.processes.map(({ type, location }) => type.locations[location]!);
      const seen =
        before.holder === NOBODY ? locations : actionsOf(move).flatMap(({ process }) => locations[process] ?? []);
      observed.cycleAccepts ||= seen.some((location) => location.accepting);
      observed.cycleProgresses ||= before.holder === NOBODY && locations.some((location) => location.progress);
      const claim = processAt(before, WATCHER);
      observed.claimAccepts ||= claim?.type.locations[claim.location]?.accepting ?? false;
      observed.ledger.record(taken);
    }
    told += Number(!isSilent(move));
    observed.elapsed += durationOf(before, move);
    observed.last = taken;
    observed.end = outcome.state ?? before;
  }
  if (cycleStart === Infinity && observed.end?.holder === NOBODY) see(observed.end, index);
  return observed;
}

function judgeFinite(run: Run, observed: Observed, expected?: ViolationKind): Verdict {
  const { property } = run.question;
  const { last, end } = observed;
  const faults = (last?.outcome.faults ?? run.start.faults).filter(({ kind }) => kind !== "limit");
  if (property.kind === "safety") {
    const fault = faults.find(({ kind }) => kind === expected) ?? (expected === "invalid-end" ? undefined : faults[0]);
    const verdict = fault ? verdictOn(fault) : end && stuck(run, end, expected);
    const own = ownOf(property);
    const message = verdict && own?.explain?.({ kind: verdict.kind, statement: fault?.statement, state: end });
    const reached = own?.cover && fault?.kind === "assertion" ? fault.statement.text : undefined;
    if (verdict) return { ...verdict, message: message ?? reached ?? verdict.message };
  } else if (property.kind === "never") {
    const fault = faults.find(({ process }) => process === WATCHER);
    if (fault?.kind === "assertion") {
      const ends = last?.move !== "stutter" && last?.move.transition.target === property.end;
      const message = ends ? "the never claim reaches its end" : `in the never claim, ${fault.message}`;
      return { kind: "claim-violated", message, span: fault.statement.span };
    }
    if (fault) return verdictOn(fault);
  } else if (property.kind === "formula" && end) {
    for (const atom of expected === "index" || expected === "runtime" ? atomsOf(property.formula) : []) {
      const truth = truthOf(atom, end);
      if (truth instanceof Abort) return { ...truth, message: `in ${atom.text}, ${truth.message}`, span: atom.span };
    }
    return failedFormula(property, observed, observed.positions.length - 1, "claim-violated");
  }
  throw new DoesNotReplay("the run ends without a violation");
}

function verdictOn({ kind, message, statement }: Fault): Verdict {
  return { kind, message, span: statement.span };
}

function stuck({ interpreter }: Run, end: State, expected?: ViolationKind): Verdict {
  if (end.holder >= 0 && expected === "runtime") {
    // Where the loop was entered matters little; that it has no way out is found by following it.
    const fault = expand(interpreter, end, { budget: 2 ** 24 })?.faults.find((each) => each.fault.kind === "runtime");
    if (fault) return verdictOn(fault.fault);
  }
  const { system } = interpreter;
  if (!system.endStates || interpreter.moves(end).length > 0 || isValidEnd(system, end)) {
    throw new DoesNotReplay("the run ends without a violation");
  }
  const own = system.model.waiting?.(end).map(({ actor, statement }) => ({ name: actor, span: statement.span }));
  const waiting = own?.length
    ? own.filter(({ name }, index) => own.findIndex((other) => other.name === name) === index)
    : end.processes.flatMap(({ type, location }, number) =>
        type.locations[location]!.validEnd
          ? []
          : { name: processName(end, number), span: type.locations[location]!.span },
      );
  const unread = system.model.emptyAtEnd && end.channels.find(({ messages }) => messages.length > 0);
  if (!waiting[0] && unread) {
    return { kind: "invalid-end", message: "the run ends with a message in a channel", span: unread.variable.span };
  }
  if (!waiting[0]) {
    return {
      kind: "invalid-end",
      message: "the run ends in the middle of a trace block",
      span: system.model.monitors[0]!.span,
    };
  }
  const names = waiting.length > 4 ? `${waiting.length} processes` : waiting.map(({ name }) => name).join(", ");
  return { kind: "invalid-end", message: `deadlock: ${names} can never go on`, span: waiting[0].span };
}

function failedFormula(
  { formula, explanation, span }: Extract<Claim, { kind: "formula" }>,
  { positions, told, truths }: Observed,
  loopStart: number,
  kind: ViolationKind,
): Verdict {
  const holds = (atom: Atom, position: number): boolean => truths.get(atom.text)![position]!;
  const failure = failingPart(formula, { length: positions.length, loopStart, holds });
  if (!failure) throw new DoesNotReplay("the formula holds on the run");
  const failing = { text: formulaText(failure.formula), step: positions[failure.position]! };
  const step = told[failure.position]!;
  const when = step === 0 ? "at the start" : `after step ${step}`;
  return { kind, message: explanation ?? `${failing.text} is false ${when}`, span, failing };
}

const MAX_TURNS = 300;
const MAX_REPEATED_STEPS = 10_000;

/**
 * Whether the cycle can go on for ever. A reduced search ignores values that nothing depends on, such as a count of
 * turns, so the state need not come back at once. Then further turns must be possible and look the same, until a state
 * does come back or there have been many.
 */
function repeats(run: Run, entry: State, end: State): boolean {
  const { property } = run.question;
  const { model } = run.interpreter.system;
  const atoms = property.kind === "formula" ? atomsOf(property.formula) : [];
  const outline = (state: State): string =>
    [
      state.holder,
      [...state.processes, state.watcher].map((process) => `${process?.type.name} ${process?.location}`),
      state.channels.map(({ messages }) => messages.length),
      state.holder === NOBODY ? atoms.map((atom) => truthOf(atom, state) === 0) : [],
    ].join(";");
  const turnFrom = (state: State): { looks: string; after?: State } => {
    try {
      const steps = [...run.steps(run.script.cycleStart, state)];
      return { looks: steps.map(({ before }) => outline(before)).join("/"), after: steps.at(-1)?.outcome.state };
    } catch (error) {
      // The step was possible in the first turn, so the fault is the cycle's and not the step's.
      if (error instanceof DoesNotReplay) return { looks: "" };
      throw error;
    }
  };
  const seen = new Set([keyOf(model, entry)]);
  if (seen.has(keyOf(model, end))) return true;
  const turns = Math.min(MAX_TURNS, 2 + MAX_REPEATED_STEPS / (run.script.picks.length - run.script.cycleStart!));
  const first = turnFrom(entry);
  for (let state = end; seen.size < turns && !seen.has(keyOf(model, state)); ) {
    seen.add(keyOf(model, state));
    const { looks, after } = turnFrom(state);
    if (looks !== first.looks || !after) return false;
    state = after;
  }
  return true;
}

function judgeCycle(run: Run, observed: Observed): Verdict {
  const { property } = run.question;
  const { cycleEntry, end } = observed;
  if (!cycleEntry || !end || !repeats(run, cycleEntry, end)) throw new DoesNotReplay("the cycle does not close");
  if (!observed.ledger.isFair()) throw new DoesNotReplay("the cycle is not fair");
  const span = spanOf(run.question);
  const kind = "acceptance-cycle";
  if (property.kind === "formula") {
    return failedFormula(property, observed, observed.positions.indexOf(run.script.cycleStart!), kind);
  }
  if (property.kind === "never" && observed.claimAccepts) {
    return { kind, message: "the never claim passes an accept label again and again", span };
  }
  const { last } = observed;
  const place = last && last.move !== "stutter" ? last.move.transition.statement.span : span;
  if (property.kind === "acceptance" && observed.cycleAccepts) {
    return { kind, message: "a process is at an accept label again and again", span: place };
  }
  if (property.kind === "progress" && !observed.cycleProgresses) {
    return { kind: "non-progress", message: "a cycle passes no progress label", span: place };
  }
  throw new DoesNotReplay("the cycle is not a violation");
}
