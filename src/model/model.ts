/**
 * The Model: what every language lowers to, and all that the engine knows. It is plain data.
 * Its meaning is defined by the interpreter beside this file.
 */
import type { Formula } from "../logic/formula.ts";
import type { Span } from "../source/span.ts";
import type { ForeignCall, ForeignCode } from "./foreign.ts";
import type { Diagram, OwnProperty, Signal, Waiting } from "./own.ts";
import type { Reader } from "./rules.ts";
import type { TimeScale } from "./simulator.ts";
import type { State } from "./state.ts";

export const MAX_PROCESSES = 255;
export const MAX_CHANNELS = 255;

export interface Model {
  /** Created in this order, so an initial value may read earlier ones. */
  readonly globals: readonly Variable[];
  readonly processTypes: readonly ProcessType[];
  /** The processes of the initial state, by process number. Their parameters are zero. */
  readonly initial: readonly { readonly type: ProcessType; readonly priority: number }[];
  /** Whether priorities are part of the state. Then a process moves only if none of higher priority can. */
  readonly prioritised: boolean;
  /** Whether a run ends properly only if all channels are empty. */
  readonly emptyAtEnd?: boolean;
  readonly checks?: readonly OptionalCheck[];
  readonly monitors: readonly Monitor[];
  readonly claims: readonly Claim[];
  /** If present, these stand in place of safety, progress and acceptance. */
  readonly properties?: readonly OwnProperty[];
  /** Properties beside the usual ones, or beside those above. */
  readonly further?: readonly OwnProperty[];
  /** Present if transitions have a `duration`. */
  readonly time?: TimeScale;
  /** The state as its users would name and write it. A run then shows these, and not the variables behind them. */
  values?(state: State): ReadonlyMap<string, string>;
  /** Who waits for what in a deadlock, if the processes do not tell. */
  waiting?(state: State): readonly Waiting[];
  /** What a waveform shows; the globals, if absent. */
  readonly signals?: readonly Signal[];
  /** The events that a comparison observes unless it is told, written as for `--observe`. */
  readonly observed?: readonly string[];
  /** A state in one line. With it, a run is shown as the names of its steps and a waveform, instead of a table. */
  summarise?(read: Reader): string;
  readonly diagram?: () => Diagram;
  /** Present if the model calls code in another language. Such a model runs only on the thread that linked it. */
  readonly foreign?: ForeignCode;
}

/** Faults on request: a send waits at a full channel; an exclusive sequence blocks; a value is cut to fit. */
export type OptionalCheck = "full-channel" | "blocked-atomic" | "overflow";

/** Things that steps do. A channel is known by the variable that it was created for, whatever names it later. */
export type EventPattern =
  | {
      /** `change`: a store of a new value. `length`: how many messages a buffered channel holds after a send. */
      readonly kind: "send" | "receive" | "change" | "length";
      /** A local stands for that of every process of its type. */
      readonly variable: Variable;
      /** Any, if absent. */
      readonly element?: number;
      /** What the first fields of the message must be, where it matters. */
      readonly values?: readonly (number | undefined)[];
    }
  /** A transition with this label is taken, by a process of the type with that name, or by any. */
  | { readonly kind: "label"; readonly label: string; readonly process?: string };

/** A bit-vector of 1 to 32 bits. Arithmetic is on signed 32-bit values; a store keeps the low bits. */
export interface Type {
  readonly bits: number;
  readonly signed: boolean;
  /** How values are shown. A map names the members of an enumeration. */
  readonly show?: "boolean" | "channel" | ReadonlyMap<number, string>;
  /** Set if a value is only a handle for foreign data, to give that data as text: empty if there is nothing to say. */
  readonly describe?: (value: number) => string;
}

/** A scalar, or an array of scalars. A record is one variable for each of its scalar leaves. Compared by identity. */
export interface Variable {
  /** With `[]` for each dimension: `count`, `tasks[].queue[]`. */
  readonly name: string;
  readonly type: Type;
  readonly dimensions: readonly number[];
  /** One value for every element, or a list with one for each in row-major order. Zero if absent. */
  readonly initial?: Expression | readonly Expression[];
  /** Every element starts as the number of a new channel of this type, which lives as long as the variable. */
  readonly channel?: ChannelType;
  /** Carried along with a state, but ignored when states are compared. Globals only. */
  readonly hidden?: boolean;
  /** Its values keep growing, so it is given its whole width from the start of a search. */
  readonly grows?: boolean;
  /** Made by a language for its own use, and so never shown or observed. */
  readonly internal?: boolean;
  /** Set on a flag that only formulas read, and that is none of the globals: whether the last edge had such an event. */
  readonly event?: EventPattern;
  readonly span: Span;
}

/** Channels are numbered from 1 in order of creation; 0 is no channel. Capacity 0 means a handshake. */
export interface ChannelType {
  readonly capacity: number;
  readonly fields: readonly Type[];
}

export interface ProcessType {
  readonly name: string;
  /** Created in this order. The first `parameters` of them are scalars that take the arguments. */
  readonly locals: readonly Variable[];
  readonly parameters: number;
  /** Must hold for every step of the process, except after an `indivisible` one. */
  readonly provided?: Expression;
  readonly locations: readonly Location[];
  /** Index into `locations`. */
  readonly start: number;
  readonly span: Span;
}

export interface Location {
  readonly transitions: readonly Transition[];
  /** A process may rest here for ever without being deadlocked. */
  readonly validEnd: boolean;
  readonly accepting: boolean;
  readonly progress: boolean;
  readonly labels: readonly string[];
  /** Whether it is the head of a loop in the source: where a server would wait for its next request. */
  readonly loopHead: boolean;
  readonly span: Span;
}

/** Enabled when its guard holds, its communication can happen and nothing it yields to is enabled. */
export interface Transition {
  readonly guard?: Expression;
  /** Happens before the effects. */
  readonly communication?: Send | Receive;
  readonly effects: readonly Effect[];
  /**
   * It is disabled while any of the first `yieldsTo` transitions of its location is enabled; at most its own index.
   * A handshake is started by its sender: a send is enabled if a partner is ready, and a receive never is by itself.
   * Offered a message, a receive yields only to the receives in its prefix that accept that message.
   */
  readonly yieldsTo: number;
  /** Index into the process type's `locations`. */
  readonly target: number;
  /**
   * Who moves next. `free`: anyone. `exclusive`: this process if it can, and the state between is not seen; if it
   * cannot, anyone. `indivisible`: this process, by its first enabled transition; it is a fault if it has none, or if
   * it offers a handshake.
   * After a handshake the receiver's transition decides, and the sender has lost control.
   */
  readonly control: "free" | "exclusive" | "indivisible";
  /** Shared by all transitions made from one statement. */
  readonly statement: Statement;
  /** Set if the user declared this choice fair, to the name it was given. It does not change what a step does. */
  readonly fair?: string;
  /** The names by which taking it can be observed: the labels of a statement, or the name of a rule. */
  readonly labels?: readonly string[];
  /**
   * The ticks of model time that it takes: over globals, in the state before it, and never faulting. Time is not part
   * of the state. It is shown with a run, and of the violations with a finite run an earliest one is reported.
   */
  readonly duration?: Expression;
}

/** What a trail shows for a step, and what is listed if no step executes it. Compared by identity. */
export interface Statement {
  /** On one line, as the user wrote it. */
  readonly text: string;
  readonly span: Span;
  /** Set if an option made it from one that the user wrote. Then nobody misses it if it is never executed. */
  readonly isAdded?: boolean;
  /** Who is shown to take the step, where one process plays the parts of many. */
  readonly actor?: string;
  /** Set on a scheduler's own work. It has no row in a trail, and what it changes goes with the row before. */
  readonly isSilent?: boolean;
}

export interface Send {
  readonly kind: "send";
  readonly channel: Expression;
  readonly values: readonly Expression[];
  /** Goes before the first message that is greater, comparing field by field, instead of last. */
  readonly sorted: boolean;
  /** Goes before this many of the newest messages, sorted or not. The guard must make sure that there are so many. */
  readonly overtakes?: number;
}

/** Matches against the old state, then binds from left to right. */
export interface Receive {
  readonly kind: "receive";
  readonly channel: Expression;
  readonly patterns: readonly Pattern[];
  /** Takes the first message that matches, instead of needing the oldest to. */
  readonly anywhere: boolean;
  /** Leaves the message in the channel. */
  readonly keep: boolean;
}

export type Pattern =
  | { readonly kind: "match"; readonly value: Expression }
  | { readonly kind: "bind"; readonly place: Place }
  | { readonly kind: "any" };

/** An element of a global, or of a local of the moving process. An index outside its dimension is a fault. */
export interface Place {
  readonly variable: Variable;
  readonly indices: readonly Expression[];
}

export type Effect =
  | { readonly kind: "assign"; readonly place: Place; readonly value: Expression }
  /** Stores one value in every element. With `dead`, nobody will read it: it only makes more states equal. */
  | { readonly kind: "fill"; readonly variable: Variable; readonly value: Expression; readonly dead?: boolean }
  /** Evaluates for the sake of faults, and drops the value. */
  | { readonly kind: "evaluate"; readonly value: Expression }
  | { readonly kind: "assert"; readonly condition: Expression }
  /**
   * If the value is not zero, the run has outgrown what the model can hold. It is cut, with no successor, deadlock or
   * violation, and no property holds after that. `reason` is why they are inconclusive. With `isError` it is a run-time
   * error instead, and `reason` is its message.
   */
  | { readonly kind: "limit"; readonly value: Expression; readonly reason: string; readonly isError?: boolean }
  /** `format` is as in C's printf, with escapes resolved; `%e` names a member of an enumeration. */
  | {
      readonly kind: "print";
      readonly format: string;
      readonly values: readonly Expression[];
      readonly names?: readonly (ReadonlyMap<number, string> | undefined)[];
    }
  /** The new process takes the next number, which afterwards is `processes - 1`. */
  | {
      readonly kind: "spawn";
      readonly type: ProcessType;
      readonly values: readonly Expression[];
      readonly priority: number;
    }
  /** Removes the moving process and its channels. It must be the only effect, guarded by `youngest`. */
  | { readonly kind: "exit" }
  /** May change any of the call's variables, print, and fail an assertion. */
  | { readonly kind: "foreign"; readonly call: ForeignCall }
  | { readonly kind: "setPriority"; readonly process: Expression; readonly value: Expression };

export type UnaryOperator = "-" | "!" | "~";

/** As in C. `&&` and `||` skip their right side; shifts use the low five bits; dividing by zero is a fault. */
export type BinaryOperator =
  | ("+" | "-" | "*" | "/" | "%")
  | ("&" | "|" | "^" | "<<" | ">>")
  | ("==" | "!=" | "<" | "<=" | ">" | ">=")
  | ("&&" | "||");

export type Builtin =
  /** The number of the process that evaluates it. */
  | "self"
  /** How many processes are alive. */
  | "processes"
  /** 1 while a claim is being checked, else 0. */
  | "claims"
  /** Whether no process is younger than the one that evaluates it. */
  | "youngest"
  /** True only when no process could move while it was false. */
  | "timeout"
  /** The number of the process that moved last. It is part of the state only where it is read. */
  | "last"
  /** Whether no process is at a progress location. */
  | "noProgress"
  /** Whether some process is at an accepting location. */
  | "accepting";

/** Expressions have no side effects. */
export type Expression =
  | { readonly kind: "constant"; readonly value: number }
  | { readonly kind: "load"; readonly place: Place }
  | { readonly kind: "unary"; readonly operator: UnaryOperator; readonly operand: Expression }
  | {
      readonly kind: "binary";
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | {
      readonly kind: "conditional";
      readonly condition: Expression;
      readonly whenTrue: Expression;
      readonly whenFalse: Expression;
    }
  | { readonly kind: "builtin"; readonly name: Builtin }
  | { readonly kind: "foreign"; readonly call: ForeignCall }
  /** A handshake channel has length 0 and is never full. */
  | { readonly kind: "length" | "full"; readonly channel: Expression }
  /** Whether the receive is enabled; binds nothing. A fault on a handshake channel. */
  | { readonly kind: "poll"; readonly receive: Receive }
  /** The number of the oldest living process of the type, or -1. */
  | { readonly kind: "firstOf"; readonly type: ProcessType }
  /** Whether that process is alive, of the type, and at one of the locations. */
  | {
      readonly kind: "at";
      readonly process: Expression;
      readonly type: ProcessType;
      readonly locations: readonly number[];
    }
  /** A local of another process, or 0 if that one is not alive and of the type. The indices are the reader's. */
  | { readonly kind: "remote"; readonly process: Expression; readonly type: ProcessType; readonly place: Place }
  /** Whether that process can move; one more than the index of its location; its priority. 0 if it is not alive. */
  | { readonly kind: "enabled" | "location" | "priority"; readonly process: Expression };

/**
 * A deterministic automaton over sends and receives; its location is part of the state. It sees an event if any of its
 * edges has that direction and channel. A handshake is a send and then a receive.
 */
export interface Monitor {
  /** `required`: an event that no edge matches is a fault. `forbidden`: reaching `end` is; a mismatch retires it. */
  readonly kind: "required" | "forbidden";
  readonly locations: readonly { readonly edges: readonly MonitorEdge[]; readonly validEnd: boolean }[];
  readonly start: number;
  readonly end: number;
  readonly span: Span;
}

export interface MonitorEdge {
  readonly direction: "send" | "receive";
  /** Over globals only. */
  readonly channel: Expression;
  /** The constant that each field must equal, if any. */
  readonly fields: readonly (number | undefined)[];
  readonly target: number;
  readonly statement: Statement;
}

/** A state predicate in a formula. Atoms with equal text are the same atom. */
export interface Atom {
  readonly expression: Expression;
  readonly text: string;
  readonly span: Span;
}

export type Claim =
  /** Every run must satisfy the formula. */
  | {
      readonly kind: "formula";
      readonly name: string;
      readonly formula: Formula<Atom>;
      /** The message for a violation, if the formula is the language's and not the user's. */
      readonly explanation?: string;
      readonly span: Span;
    }
  /**
   * No run may be matched by the automaton, which takes one step on each state of the run. It matches by reaching
   * `end` (absent if it cannot), by failing an assertion, or by passing an accepting location infinitely often.
   */
  | {
      readonly kind: "never";
      readonly name: string;
      readonly automaton: ProcessType;
      readonly end?: number;
      readonly span: Span;
    };
