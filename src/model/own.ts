/** What a language adds to a Model: properties with their own names and messages, and the signals of its waveforms. */
import type { Branching } from "../logic/branching.ts";
import type { Span } from "../source/span.ts";
import type { Atom, Expression, Model, Statement } from "./model.ts";
import type { Move } from "./moves.ts";
import type { Premise, Rule } from "./rules.ts";
import type { State } from "./state.ts";

/** Its violations all show in finite runs, unless it is `branching` or the language decides it. */
export interface OwnProperty {
  readonly kind: "safety";
  readonly name: string;
  readonly span: Span;
  /** What it says, in a few words. */
  readonly about?: string;
  /** Whether a failed assertion, and whether an invalid end state, violates it. A run-time error always does. */
  readonly assertions: boolean;
  readonly endStates: boolean;
  /** Decides it, in place of assertions and end states. */
  readonly rule?: Rule;
  /** For a rule. */
  readonly premises?: readonly Premise[];
  /** Turns the question round: it holds if a failed assertion can be reached, and that run is shown as a witness. */
  readonly cover?: boolean;
  /** Decides it, in place of assertions and end states: all runs from the initial state satisfy this. Ended runs stutter. */
  readonly branching?: Branching<Atom>;
  /** Asked before any search. If it gives nothing, the property is searched as usual. */
  decide?(limits: Limits): Promise<Decision | undefined>;
  /** How many states to search before `decide` is asked, if that may well be all of them. */
  glance?(): number | undefined;
  /** Lines to show with the verdict, such as a truth table. */
  details?(verdict: Decision["verdict"]): readonly string[];
  /** The model to search and replay instead, such as one with only this property's assertions. */
  variant?(): Model;
  /** The message for a violation, if the usual one will not do. */
  explain?(failure: Failure): string | undefined;
  /** Why it is inconclusive if no violation is found. */
  readonly doubt?: string;
  /** Its verdict counts towards that of the whole check only if it was asked for by name. */
  readonly advisory?: boolean;
  /** Why it says nothing about this model. Then there is no search. */
  readonly notApplicable?: string;
}

export interface Limits {
  /** Why the work must stop now, if so: the reason of an inconclusive verdict. */
  stopped(): string | undefined;
  /** Infinite without `--time`. */
  secondsLeft(): number;
  /** From `--depth`. */
  readonly depth?: number;
}

export interface Decision {
  readonly verdict: "holds" | "violated" | "inconclusive";
  /** Why it is inconclusive, how it was proved, or what is wrong if there are no `moves`. */
  readonly message?: string;
  /** A violation of the property as a search would mean it: a run of its variant, or of the model. It is replayed. */
  readonly moves?: readonly Move[];
  /** Lines to show with the verdict. */
  readonly details?: readonly string[];
  readonly states?: number;
  readonly transitions?: number;
}

export interface Waiting {
  readonly actor: string;
  readonly statement: Statement;
  /** Such as the value of its guard. */
  readonly because?: string;
}

export interface Failure {
  readonly kind: string;
  /** The statement that failed, unless it is a deadlock. */
  readonly statement?: Statement;
  /** The last state of the run. */
  readonly state?: State;
}

/** One line of a waveform. */
export interface Signal {
  readonly name: string;
  readonly bits: number;
  readonly signed?: boolean;
  /** Over globals: 32 bits each, the lowest first. */
  readonly words: readonly Expression[];
  /** Likewise, which bits are neither 0 nor 1. As in Verilog's interfaces, such a bit is x if set above, and else z. */
  readonly unknown?: readonly Expression[];
}

/**
 * What a model is read for, where a language has more than one reading: to be searched, exported, compared by its
 * actions or by the inputs of each clock cycle, or stepped through; to print a transcript; or to write its schedule.
 * `edit` is for editors and the workbench, which have no way to choose, and is meant where none is given.
 */
export type Purpose = "edit" | "check" | "export" | "compare" | "inputs" | "run" | "transcript" | "schedule";

/** Runs a closed, clocked design for at most so many cycles. `write` is called at least once in each. */
export type Transcript = (
  limit: number,
  write: (text: string) => void,
) => {
  readonly cycles: number;
  readonly ending: "finished" | "idle" | "limit" | "fault";
  readonly fault?: { readonly message: string; readonly span: Span };
};

/** A picture of the model as its users would draw it. A node's `id` is its index. */
export interface Diagram {
  readonly title: string;
  readonly nodes: readonly (Drawn & { readonly id: number })[];
  readonly edges: readonly (Drawn & { readonly from: number; readonly to: number })[];
}

interface Drawn {
  readonly lines: readonly string[];
  readonly marks: readonly never[];
  readonly span: Span;
}
