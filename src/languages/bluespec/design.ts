/** An elaborated design: state elements, and guarded actions that call their methods. */
import type { Term } from "../../model/bits/terms.ts";
import type { Span } from "../../source/span.ts";
import type { Type } from "./elaborate/types.ts";

export interface Cell {
  readonly name: string;
  readonly type: Type;
  /** Stands for its value at the start of a step. On a wire that is the initial value. */
  readonly term: Term;
  readonly initial: Term;
  readonly span: Span;
}

/** The cells that have been changed, with their values. */
export type Changes = Map<Cell, Term>;

export interface Primitive {
  readonly name: string;
  readonly cells: readonly Cell[];
  /** A `wire` is no part of the state. One that `reverts` has its initial value after a cycle without a call. */
  readonly lifetime: "state" | "wire" | "reverts";
  /** Within a cycle, a caller of the first goes before a caller of the second. With itself, two callers conflict. */
  precedes(first: string, second: string): boolean;
  /** Whether the first shows what an earlier call of the second did in the same cycle. */
  sees(reader: string, writer: string): boolean;
  /** The calls of one action take effect in this order of methods; with `isRanked`, those of a whole cycle do. */
  readonly writers: readonly string[];
  readonly isRanked?: boolean;
  /** Whether one action may call a method twice. */
  readonly merges?: boolean;
  /** Of a wire: whether an action may read what it writes itself. */
  readonly isUnsafe?: boolean;
  /** What a call stores, given the values before it. */
  apply(method: string, values: readonly Term[], before: (cell: Cell) => Term): Iterable<readonly [Cell, Term]>;
}

/** A cell as a method shows it. */
export interface View {
  readonly primitive: Primitive;
  readonly method: string;
  readonly cell: Cell;
}

export const VIEWS = new WeakMap<Term, View>();

/** Text, or how to show the next value. */
export type Piece = string | { readonly letter: string; readonly width?: number; readonly signed: boolean };

export type Effect = { readonly condition: Term; readonly values: readonly Term[]; readonly span: Span } & (
  | { readonly kind: "call"; readonly primitive: Primitive; readonly method: string }
  /** The action is enabled only if the value holds. */
  | { readonly kind: "require" }
  | { readonly kind: "assert"; readonly message: string }
  | { readonly kind: "print"; readonly pieces: readonly Piece[] }
  | { readonly kind: "finish" }
);

export type Call = Extract<Effect, { kind: "call" }>;

export interface Argument {
  readonly name: string;
  readonly type: Type;
  readonly term: Term;
}

/** A rule, or an action method of the top module. Its terms are over views, its arguments and the time. */
export interface Action {
  readonly name: string;
  /** Only a method has them. */
  readonly parameters?: readonly Argument[];
  /** With the guards of all that it calls. */
  readonly guard: Term;
  readonly effects: readonly Effect[];
  /** The paths of the separately compiled modules that it is in. */
  readonly within: readonly string[];
  readonly span: Span;
}

export type RelationKind =
  "descending_urgency" | "execution_order" | "preempts" | "conflict_free" | "mutually_exclusive";

/** Holds between each action of a group and each of every later group. */
export interface Relation<Member = Action> {
  readonly kind: RelationKind;
  readonly groups: readonly (readonly Member[])[];
  readonly span: Span;
}

export interface Design {
  readonly name: string;
  readonly primitives: readonly Primitive[];
  /** Methods first, then rules in source order. */
  readonly actions: readonly Action[];
  readonly relations: readonly Relation[];
  /** Stands for `$time`. */
  readonly time: Term;
  readonly span: Span;
}

/** Whether it passes values within a cycle. A virtual register lasts no longer, but passes none. */
export const isWire = ({ lifetime, writers }: Primitive): boolean => lifetime === "wire" && writers.length > 0;
export const isMethod = (action: Action): boolean => action.parameters !== undefined;
export const callsOf = (action: Action): Call[] => action.effects.filter((effect) => effect.kind === "call");
