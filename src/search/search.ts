import type { Problem, StateSpace } from "../compile/space.ts";
import type { Fault } from "../model/fault.ts";
import { positionOf, type Span } from "../source/span.ts";
import type { Task } from "./graph.ts";

/** A run that violates a property, as the successors that lead along it from the initial state. */
export interface Finding {
  readonly path: readonly Uint8Array[];
  /** What happens at the end of the path; or the successors that lead from there back to there. */
  readonly problem?: Problem;
  readonly cycle?: readonly Uint8Array[];
  /** Whether there is no use in looking for a shorter one. */
  readonly shortest: boolean;
}

/** One search of one space. It can be given up at any pause, and still tell what it has found. */
export interface Search {
  readonly space: StateSpace;
  readonly states: number;
  /** The edges seen, plus one. */
  readonly transitions: number;
  /** The memory that it holds. */
  readonly bytes: number;
  /** If it can pass over states: the share that it is estimated to have seen. */
  readonly coverage?: number;
  /** Why it has not covered everything, even if it ran to its end. */
  readonly gap: string | undefined;
  run(): Task;
  findings(): Finding[];
  /** Up to so many of the states seen, from all over the search. */
  sample?(count: number): Uint8Array[];
}

/** Equal for problems that one change to the model would likely cure. */
export function causeOf({ fault, state }: Problem): string {
  if (fault) return `${fault.kind} ${placeOf(fault.statement.span)}`;
  const stuck = state.processes.filter(({ type, location }) => !type.locations[location]!.validEnd);
  return [...new Set(stuck.map(({ type, location }) => `${type.name} ${location}`))].sort().join();
}

function placeOf({ file, start, call }: Span): string {
  return `${file.path} ${start} ${call ? placeOf(call.span) : ""}`;
}

export const TOO_MANY_ROUTES = "an atomic sequence has too many routes to follow past its first error";

const CUT_SHORT = "some runs end in a run-time error";

export function isCutShort(gap: string | undefined): boolean {
  return gap?.startsWith(CUT_SHORT) ?? false;
}

/** Why a fault that is not the property's own leaves a search incomplete. */
export function cutShort(fault: Fault): string {
  if (fault.kind === "limit") return fault.message;
  const { file, line } = positionOf(fault.statement.span);
  return `${CUT_SHORT} (${fault.message}, at ${file}:${line})`;
}
