/**
 * Explores states with their hidden data taken into account, and tests that ignoring it is sound: states that are
 * matched as equal must have successors that are matched as equal (Holzmann and Joshi, Model-driven software
 * verification, SPIN 2004, section 2.3). The watcher is part of the state, so this covers its propositions too.
 * Passing proves nothing about the states beyond the limit.
 */
import { type Edge, expand, movesAlong, type Route } from "../model/edges.ts";
import type { Fault } from "../model/fault.ts";
import { Interpreter } from "../model/interpreter.ts";
import { isValidEnd, type Move } from "../model/moves.ts";
import type { ViolationKind } from "../model/property.ts";
import { keyOf, type State } from "../model/state.ts";
import { isViolation, type System } from "../model/system.ts";
import type { Task } from "../search/graph.ts";

const MAX_ATOMIC_STEPS = 2 ** 20;

export interface Violation {
  readonly moves: readonly Move[];
  readonly kind: ViolationKind;
}

/** `able` has the edge, and `unable`, though matched with it, has none that leads to a matching state. */
export interface Mismatch {
  readonly able: State;
  readonly unable: State;
  readonly edge: Edge;
}

export function violationAmong(system: System, faults: readonly Fault[]): Fault | undefined {
  return faults.find((fault) => isViolation(system, fault));
}

interface Visit {
  readonly state: State;
  readonly from?: Visit;
  readonly route: Route;
}

export class ConcreteSearch {
  states = 0;
  isComplete = false;
  violation?: Violation;
  mismatch?: Mismatch;

  constructor(
    private readonly system: System,
    private readonly limit: number,
  ) {}

  *run(): Task {
    const { system } = this;
    const interpreter = new Interpreter(system);
    const start = interpreter.start().state!;
    const queue: Visit[] = [{ state: start, route: undefined }];
    const seen = new Set([keyOf(system.model, start, true)]);
    const firsts = new Map<string, { state: State; edges: Map<string, Edge> }>();
    let isCut = false;
    for (const visit of queue) {
      const { state } = visit;
      const expansion = this.states < this.limit && expand(interpreter, state, { budget: MAX_ATOMIC_STEPS });
      if (!expansion) return;
      this.states++;
      const found = expansion.faults.find(({ fault }) => violationAmong(system, [fault]));
      if (found || (expansion.edges.length === 0 && system.endStates && !isValidEnd(system, state))) {
        this.violation = { moves: movesTo(visit, found?.route), kind: found?.fault.kind ?? "invalid-end" };
        return;
      }
      const edges = new Map(expansion.edges.map((edge) => [keyOf(system.model, edge.state), edge]));
      const key = keyOf(system.model, state);
      const first = firsts.get(key);
      if (!first) firsts.set(key, { state, edges });
      else
        this.mismatch ??=
          unmatched(state, edges, first.state, first.edges) ?? unmatched(first.state, first.edges, state, edges);
      isCut ||= expansion.faults.length > 0;
      for (const edge of expansion.edges) {
        if (seen.size < seen.add(keyOf(system.model, edge.state, true)).size) queue.push({ ...edge, from: visit });
      }
      yield;
    }
    this.isComplete = !isCut;
  }
}

function unmatched(
  able: State,
  edges: Map<string, Edge>,
  unable: State,
  others: Map<string, Edge>,
): Mismatch | undefined {
  for (const [key, edge] of edges) if (!others.has(key)) return { able, unable, edge };
  return undefined;
}

function movesTo(last: Visit, end: Route): Move[] {
  const routes = [end];
  for (let visit: Visit | undefined = last; visit; visit = visit.from) routes.push(visit.route);
  return routes.reverse().flatMap(movesAlong);
}
