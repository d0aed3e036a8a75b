/** The report that `--json` prints and the library returns. Fields may be added, never renamed or removed. */

import type { AbstractResult } from "../abstraction/answer.ts";
import { overallVerdict } from "../check/overall.ts";
import { timeValue } from "../model/time.ts";
import { type Diagnostic, hasErrors } from "../source/diagnostic.ts";
import { positionOf } from "../source/span.ts";
import type { Counterexample } from "../trace/judge.ts";

export interface Report {
  readonly format: 1;
  readonly verdict: "holds" | "violated" | "inconclusive" | "error";
  readonly properties: readonly PropertyReport[];
  readonly diagnostics: readonly DiagnosticReport[];
}

interface Located {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export interface PropertyReport {
  readonly name: string;
  readonly verdict: "holds" | "violated" | "inconclusive" | "not-applicable";
  /** Set if its verdict does not count towards the report's, because it was not asked for by name. */
  readonly advisory?: boolean;
  readonly states: number;
  /** The edges, plus one for the initial state. */
  readonly transitions: number;
  readonly seconds: number;
  /** The memory that the search held at its end: states, tables, and what leads back along a trail. */
  readonly bytes?: number;
  /** With a lossy store: the estimated share of the states that were seen, from 0 to 1. */
  readonly coverage?: number;
  readonly reason?: string;
  readonly violation?: ViolationReport;
  /** With `allErrors`, one for each further cause. */
  readonly otherViolations?: readonly ViolationReport[];
  /** For a `cover` property that holds: the run that reaches it. */
  readonly witness?: ViolationReport;
  /** Lines that the language shows with the verdict, such as a truth table. */
  readonly details?: readonly string[];
  readonly hint?: string;
  /** Under an abstraction. Domains are given as values for the option `abstract`. */
  readonly abstraction?: {
    /** One for each search. `spurious` says why its counterexample is not real. */
    readonly rounds: readonly {
      readonly domains: readonly string[];
      readonly states: number;
      readonly spurious?: string;
    }[];
    /** What took its domain from a copy. */
    readonly inherited: readonly string[];
    /** What to try next, if the last counterexample was spurious. */
    readonly suggested?: readonly string[];
  };
  /** The statements that no run executes. Only for safety, and only after a complete search. */
  readonly unreached?: readonly (Located & { readonly process: string; readonly text: string })[];
}

export interface ViolationReport extends Located {
  readonly kind: string;
  readonly message: string;
  /** The length of the run. */
  readonly steps: number;
  /** How many of the steps come before the cycle, if there is one. */
  readonly cycleStart?: number;
  /** In a timed model: when a finite run ends, in `timeUnit` if the model has units. */
  readonly time?: number;
  readonly timeUnit?: string;
  readonly trail?: string;
}

export interface DiagnosticReport extends Located {
  readonly severity: "error" | "warning";
  readonly code: string;
  readonly message: string;
  readonly suggestion?: string;
}

export interface Outcome {
  readonly diagnostics: readonly Diagnostic[];
  readonly results: readonly AbstractResult[];
  readonly trails: ReadonlyMap<Counterexample, string>;
}

export function verdictOf({ diagnostics, results }: Omit<Outcome, "trails">): Report["verdict"] {
  if (hasErrors(diagnostics)) return "error";
  return overallVerdict(results);
}

export function reportOf(outcome: Outcome): Report {
  const properties = outcome.results.map((result): PropertyReport => {
    const { name, verdict, states, transitions, seconds, bytes, coverage, reason, witness, details, hint } = result;
    const [violation, ...others] = result.counterexamples.map((example) =>
      violationOf(example, outcome.trails.get(example)),
    );
    const unreached = result.unreached?.map(({ process, statement }) => ({
      process,
      text: statement.text,
      ...positionOf(statement.span),
    }));
    const otherViolations = others.length > 0 ? others : undefined;
    const { rounds, inherited = [], suggested } = result.abstraction ?? {};
    return withoutGaps({
      name,
      verdict,
      advisory: result.advisory,
      states,
      transitions,
      seconds,
      bytes,
      coverage,
      reason,
      violation,
      otherViolations,
      witness: witness && violationOf(witness, outcome.trails.get(witness)),
      details: details?.length ? details : undefined,
      hint,
      abstraction: rounds && withoutGaps({ rounds: rounds.map(withoutGaps), inherited, suggested }),
      unreached,
    });
  });
  const diagnostics = outcome.diagnostics.map(({ severity, code, message, span, suggestion }) =>
    withoutGaps({ severity, code, message, ...positionOf(span), suggestion }),
  );
  return { format: 1, verdict: verdictOf(outcome), properties, diagnostics };
}

function violationOf(example: Counterexample, trail: string | undefined): ViolationReport {
  const { kind, message, span, run, elapsed } = example;
  const { picks, cycleStart } = run.script;
  const scale = run.question.model.time;
  const when = scale && elapsed !== undefined && { time: timeValue(elapsed, scale), timeUnit: scale.unit || undefined };
  return withoutGaps({ kind, message, ...positionOf(span), steps: picks.length, cycleStart, ...when, trail });
}

function withoutGaps<Fields extends object>(fields: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Fields;
}
