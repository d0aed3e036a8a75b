/**
 * A design: processes under an event scheduler, as IEEE 1800 (4.4) and IEEE 1666 (4.2) define one. It is plain data,
 * made with `builder.ts`. All values are two-state terms; a front end keeps a four-state value as two planes.
 *
 * A time step always serves the first of these that has work, and then looks again from the top:
 *
 *   first      processes, in the order of `Design.processes` (for `sc_main`)
 *   active     any one process, until it waits
 *   inactive   all of its processes become active (`#0`)
 *   update     cells that last a delta are cleared; its processes run, in order; deferred stores are made;
 *              delta notifications are delivered. Whoever this makes active runs only after all of it
 *   observed   processes, in order (concurrent assertions)
 *   postponed  processes, in order (`$strobe`, `$monitor`)
 *
 * "In order" is one pass, in which each runs if it is ready when its turn comes. When no region has work, time advances
 * to whatever is pending first. Notifications come before time-outs. If nothing is pending, waits with `orIdle` end;
 * if there are none, the run is over.
 */
import type { Formula } from "../logic/formula.ts";
import type { Term } from "../model/bits/terms.ts";
import type { Span } from "../source/span.ts";

export interface Design {
  readonly name: string;
  readonly span: Span;
  /**
   * `verilog`: a delay of zero ends in the inactive region; deferred stores are made one by one, so that two to one
   * cell can make a pulse; a race is a difference in values or output at the end of a time step.
   * `systemc`: a delay of zero ends with the delta notifications; only the last deferred store to a bit counts; a race
   * is a difference in state at the end of one active region, and only a warning.
   */
  readonly standard: "verilog" | "systemc";
  /** A tick of time is ten to this power of a second: -9 for nanoseconds. */
  readonly tick: number;
  readonly cells: readonly Cell[];
  /** The time in ticks, 64 bits. One of the cells. It is part of the state only if more than printing reads it. */
  readonly now: Cell;
  readonly events: readonly Event[];
  /** A simulation starts them in this order. */
  readonly processes: readonly Process[];
  readonly properties: readonly Property[];
  readonly temporal: readonly Temporal[];
  readonly waves: readonly Wave[];
  readonly ports: readonly Port[];
  /**
   * Whether an environment drives the inputs. In each cycle it gives all but the clocks any values, raises the clocks
   * and lowers them, and after each change it waits until nothing is pending. If more than its rising edge matters,
   * inputs change before that too. Inputs with edges that somebody waits for change after the others, one by one. The
   * postponed region runs only once all inputs have changed. Of several clocks, any may miss a cycle.
   */
  readonly open: boolean;
  /** Set on two designs that are compared. Their races and deadlocks are not asked about. */
  readonly isComparison?: boolean;
  /** The names of variables that the source has and the design leaves out. A race on one of them cannot be seen. */
  readonly omitted?: readonly string[];
}

/** A bit-vector or an array of them. Compared by identity. */
export interface Cell {
  /** Hierarchical, with dots. It need not be unique. */
  readonly name: string;
  /** At least 1. */
  readonly width: number;
  /** Present for an array. */
  readonly length?: number;
  /** One value for all elements, or one each (zero past the list). `any` is a free choice, and zero in a simulation. */
  readonly initial: bigint | readonly bigint[] | "any";
  /** In place of `any`: the same choice as for that earlier cell. */
  readonly startsAs?: Cell;
  /** It returns to zero, waking nobody, when the next update region starts, or when the time step ends. */
  readonly lasts?: "delta" | "step";
  /** At the start of each time step it becomes a copy of that cell. Nothing else writes it. */
  readonly samples?: Cell;
  /** The user did not declare it: a temporary, or the second plane of a value. Messages prefer other cells. */
  readonly internal?: boolean;
  readonly span: Span;
}

/** The only inputs that terms may have. `read` in `reads.ts` makes them. An element beyond the array is zero. */
export interface Read extends Term {
  readonly cell: Cell;
  /** Unsigned, of any width. Present for an array. */
  readonly index?: Term;
}

/** It has no memory: it wakes those who are waiting. Compared by identity. */
export interface Event {
  readonly name: string;
  readonly span: Span;
}

export type Region = "first" | "active" | "inactive" | "update" | "observed" | "postponed";

export interface Process {
  /** Hierarchical. Counterexamples and races name it. */
  readonly name: string;
  /** It begins at the first. */
  readonly nodes: readonly Node[];
  /**
   * `armed`: its first node is a wait without a delay, and it is there before anything runs.
   * `dormant`: it is as if it had ended, until it is diverted. Otherwise it is ready in that region at time zero.
   */
  readonly start: Region | "armed" | "dormant";
  readonly span: Span;
}

/** What a counterexample shows for a node: one line of source. Consecutive nodes may share one, and show once. */
export interface Origin {
  readonly text: string;
  readonly span: Span;
}

/** A node without an origin is not shown. `next`, `otherwise`, `timedOut` and `to` are indices of nodes. */
export type Node = { readonly origin?: Origin } & (
  | (Action & { readonly next: number })
  | (Wait & { readonly next: number; readonly timedOut?: number })
  | { readonly kind: "branch"; readonly condition: Term; readonly next: number; readonly otherwise: number }
  /** Ends the process. */
  | { readonly kind: "end" }
  /** Ends the whole run at once, and properly. */
  | { readonly kind: "finish" }
  /** A bound of Weft's own is reached: a simulation stops with the message, and no property is said to hold. */
  | { readonly kind: "limit"; readonly message: string }
);

export type Action =
  /** All terms are evaluated first, and those who wait see the stores as one change. */
  | { readonly kind: "assign"; readonly stores: readonly Store[] }
  /** Evaluates now, and stores in the update region: of this time step, or after the delay. None cancels another. */
  | { readonly kind: "defer"; readonly stores: readonly Store[]; readonly delay?: Term }
  /**
   * Gives a scalar any value, or any below a bound that is not zero. Nobody may wait for a change of that cell.
   * A simulation takes the value from `draw`, reduced to fit, or else from its own generator.
   */
  | { readonly kind: "choose"; readonly cell: Cell; readonly below?: Term; readonly draw?: Native<bigint> }
  /**
   * What terms cannot say, such as floating point: `compute` gives the value of a scalar that nobody waits for. Only a
   * simulation can do it. To a search it is a limit, unless nothing but printing depends on the result.
   */
  | {
      readonly kind: "native";
      readonly cell: Cell;
      readonly values: readonly Term[];
      readonly compute: Native<bigint>;
      /** For the message: "floating-point arithmetic". */
      readonly what: string;
    }
  /** Writes the text as it is, without adding a line end. */
  | { readonly kind: "print"; readonly values: readonly Term[]; readonly render: Native<string> }
  /** From now on a simulation writes these waves to a VCD file. Only the first in a run counts. */
  | { readonly kind: "dump"; readonly path: string; readonly waves: readonly Wave[] }
  /**
   * An assertion fails if the condition is false, and a cover is reached if it is true. The process goes on either
   * way, unless a `fatal` assertion fails: that ends the run.
   */
  | {
      readonly kind: "check";
      readonly property: Property;
      readonly condition: Term;
      readonly message?: string;
      readonly fatal?: boolean;
    }
  /** If it is false, the time step never happened: not even assertions that failed in it count. */
  | { readonly kind: "assume"; readonly condition: Term }
  /**
   * Without a delay, it wakes those waiting now and cancels what is pending. A delay of zero makes a delta
   * notification. An event keeps only its earliest pending notification.
   */
  | { readonly kind: "notify"; readonly event: Event; readonly delay?: Term }
  | { readonly kind: "cancel"; readonly event: Event }
  /** Another process, given by its index, gives up whatever it waits for and is active at that node of its own. */
  | { readonly kind: "divert"; readonly process: number; readonly to: number };

/** Nothing is stored to an element beyond the array, or to bits beyond the width. */
export interface Store {
  readonly cell: Cell;
  readonly index?: Term;
  /** The lowest bit that is replaced, unsigned. Without it, the value is as wide as the cell. */
  readonly low?: Term;
  readonly value: Term;
}

/**
 * Suspends until one of the triggers, the last of `all`, or the end of the delay; then the process is ready in the
 * region. With none of the three it is ready there at once. An empty list of triggers never comes.
 */
export interface Wait {
  readonly kind: "wait";
  readonly triggers?: readonly Trigger[];
  readonly all?: readonly Event[];
  /** In ticks, unsigned, at most 64 bits. If it ends the wait, the process goes on at `timedOut`, if there is one. */
  readonly delay?: Term;
  /** `active` if absent. */
  readonly region?: Region;
  /** It also ends, as if triggered, when nothing at all is pending (`sc_start()`). */
  readonly orIdle?: boolean;
  /** Its delay only bounds the run (`sc_start(t)`), and does not keep a deadlock from being one. */
  readonly isHorizon?: boolean;
  /** It is a deadlock if nothing at all is pending while the process waits here. */
  readonly mustEnd?: boolean;
}

/** Terms are compared before and after each assignment, so a pulse within a time step counts. */
export type Trigger =
  | { readonly kind: "event"; readonly event: Event }
  | { readonly kind: "change"; readonly value: Term }
  /** Any element of the array changes. */
  | { readonly kind: "contents"; readonly cell: Cell }
  /** One bit, which is x or z where `unknown` is set. Rising is from 0 to anything else, or from that to 1. */
  | { readonly kind: "rise" | "fall"; readonly value: Term; readonly unknown?: Term };

export type Input = Extract<Port, { direction: "input" }>;

/** Called by a simulation with the values of the node's terms, unsigned. */
export type Native<Result> = (values: readonly bigint[], run: Run) => Result;

export interface Run {
  /** Absent in the default order. */
  readonly seed?: number;
  /** Empty when a run starts: for the state of a generator or a stream, under any key. */
  readonly memory: Map<unknown, unknown>;
}

/** It gets one verdict, however many nodes check it. Compared by identity. */
export interface Property {
  readonly kind: "assert" | "cover";
  /** Unique, and not `race`, `deadlock`, `settles`, `finishes` or `assumptions`. */
  readonly name: string;
  readonly about?: string;
  readonly span: Span;
}

/**
 * A formula with one step for each settled time step; in an open design, for each cycle, just before the clock rises.
 * A run that is over repeats its last step. For `s_eventually`, let a process keep a cell, and say `[]<> !pending`.
 */
export interface Temporal {
  readonly name: string;
  readonly formula: Formula<Condition>;
  /** Then it has no verdict, and the other formulas need hold only on runs that satisfy it. */
  readonly assumed?: boolean;
  /** For a violation. */
  readonly message?: string;
  readonly span: Span;
}

export interface Condition extends Origin {
  readonly term: Term;
}

/**
 * A line of a waveform. Where `unknown` is set, a bit is x if `value` is set too, and else z (as in the VPI).
 * A wave of internal cells only, such as a local variable, is shown while its value is needed, and costs no states.
 */
export interface Wave {
  readonly name: string;
  readonly value: Term;
  readonly unknown?: Term;
  /** How a counterexample writes it. */
  readonly signed?: boolean;
  readonly names?: ReadonlyMap<bigint, string>;
}

export type Port =
  | { readonly direction: "output"; readonly name: string; readonly value: Term }
  | {
      readonly direction: "input";
      readonly name: string;
      /** A scalar that no process writes. A clock starts at zero. */
      readonly cell: Cell;
      readonly isClock?: boolean;
      /** The environment keeps within these, which may be negative. */
      readonly range?: { readonly low: bigint; readonly high: bigint };
      /** A reset has this value in the first cycles, where nothing is checked. Then it is free, or `later`. */
      readonly held?: { readonly value: bigint; readonly cycles: number; readonly later?: bigint };
      /** A cell that lasts a delta, and is set when the environment changes the input. */
      readonly changed?: Cell;
    };
