import type { Fault } from "./fault.ts";
import type { Independence } from "./independence.ts";
import type { Model, ProcessType, Transition } from "./model.ts";
import type { Recorder } from "./recorder.ts";

/** A model together with what one search asks of it. The interpreter and the compiler both start from this. */
export interface System {
  readonly model: Model;
  /** Whether the processes' assertions can fail. */
  readonly assertions: boolean;
  /** Whether a state in which nothing can move must be a valid end. */
  readonly endStates: boolean;
  readonly watcher?: Watcher;
  /** With one, a reduction must keep every step. */
  readonly recorder?: Recorder;
  /** What the search may use to explore less. The interpreter ignores both. */
  readonly independence?: Independence;
  /** Types whose processes can swap places without any effect on the verdict. */
  readonly symmetric?: readonly ProcessType[];
}

/**
 * An automaton that takes one step before each step of the model, and does not see inside exclusive sequences.
 * Where it cannot move, the run is dropped. Its own assertions can always fail.
 */
export interface Watcher {
  readonly automaton: ProcessType;
  /** Whether a run that ends repeats its last state for ever. */
  readonly stutters: boolean;
  /** Numbers below `markCount` that transitions, its own or the processes', leave on the edges that take them. */
  readonly marks: ReadonlyMap<Transition, readonly number[]>;
  readonly markCount: number;
  /** Whether edges also record which processes moved. */
  readonly tracksProcesses: boolean;
}

/** The number under which the watcher moves. No process can have it. */
export const WATCHER = 255;

/** The process types, and then the watcher's automaton. */
export function automataOf({ model, watcher }: System): readonly ProcessType[] {
  return watcher ? [...model.processTypes, watcher.automaton] : model.processTypes;
}

/** Whether the fault is what a search of the system looks for. Any other only cuts a run short. */
export function isViolation({ watcher }: System, { kind, process }: Fault): boolean {
  return kind !== "limit" && (!watcher || process === WATCHER);
}
