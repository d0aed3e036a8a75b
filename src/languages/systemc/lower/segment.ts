/**
 * A process is cut into segments, at its waits and at the heads of loops that are not unrolled. All paths through a
 * segment are followed at once. Its terms speak of the state in which it starts, and of the choices made in it.
 */
import type { Cell } from "../../../kernel/design.ts";
import type { Term } from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import type { Branch } from "../machine/code.ts";
import type { Slot } from "../machine/memory.ts";
import type { Actor, Frame } from "./frames.ts";
import type { Signal } from "./signals.ts";
import type { Abstract } from "./values.ts";

export interface Segment {
  readonly frame: Frame;
  /** The first instruction; or `entry`, where the actor's function is called. */
  readonly at: number | "entry";
  effects: Effect[];
  /** Exactly one is taken, unless an effect has ended the run. */
  exits: Exit[];
}

interface Guarded {
  readonly guard: Term;
  /** In the user's text, unless all of the actor is in the library. */
  readonly span: Span | undefined;
}

export type Action =
  /** The run ends if `when` holds. */
  | { readonly kind: "fail" | "limit"; readonly message: string; readonly when: Term }
  | { readonly kind: "finish" | "stop" }
  | { readonly kind: "choose"; readonly cell: Cell; readonly below?: Term }
  | { readonly kind: "notify"; readonly event: Slot; readonly delay?: Term }
  | { readonly kind: "cancel"; readonly event: Slot }
  /** A value for each of the signal's leaves. */
  | { readonly kind: "drive"; readonly signal: Signal; readonly values: readonly Abstract[] }
  /** The actor writes a signal that takes one writer in each delta cycle. */
  | { readonly kind: "claim"; readonly signal: Slot; readonly actor: Actor }
  | { readonly kind: "update"; readonly actor: Actor }
  /** These two change nothing: the exit makes all stores. They are there to be shown. */
  | { readonly kind: "store"; readonly slot: Slot; readonly value: Abstract }
  | { readonly kind: "test"; readonly branch: Branch; readonly condition: Term };

export type Effect = Guarded & Action;

/** What is waited for, apart from how long. Equal ones are one object. With nothing, it is the static sensitivity. */
export interface Awaited {
  readonly key: string;
  readonly events: readonly Slot[];
  readonly all: boolean;
  readonly timed: boolean;
}

export interface Exit extends Guarded {
  readonly stores: ReadonlyMap<Slot, Abstract>;
  /** For `sc_main`, a wait is a call of `sc_start`. */
  readonly wait?: Awaited;
  readonly delay?: Term;
  /** Absent if the actor has ended. */
  readonly next?: Segment;
}
