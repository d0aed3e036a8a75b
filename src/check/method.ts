/** Puts together the store, the threads and the search that the settings ask for. */
import type { Problem, StateSpace } from "../compile/space.ts";
import { ExactStore, FAST } from "../compile/store/exact.ts";
import { Budget, type Room, type Store } from "../compile/store/store.ts";
import { treeStore } from "../compile/store/tree.ts";
import { isViolation } from "../model/system.ts";
import type { Acceptance } from "../search/acceptance.ts";
import { ExhaustiveSearch, type Order } from "../search/exhaustive.ts";
import { Graph } from "../search/graph.ts";
import type { Machine } from "../search/job.ts";
import { LossySearch, type Variation } from "../search/lossy.ts";
import { NearestCycleSearch } from "../search/nearest.ts";
import type { Search } from "../search/search.ts";

export type StoreKind = "auto" | "exact" | "tree" | "hash" | "bitstate";

export interface Method {
  readonly memory: number;
  readonly order: Order;
  readonly depth?: number;
  /** How many distinct causes of violation to look for. */
  readonly causes: number;
  readonly store?: StoreKind;
  /** For the lossy stores. */
  readonly variation?: Variation;
  /** Without a machine there is one thread, and at most 4 GiB. */
  readonly machine?: Machine;
  readonly threads?: number;
  /** For tests: see `Hiring`. */
  readonly eager?: boolean;
}

const MAX_THREADS = 64;
/** What a search keeps for each state outside its store, roughly. */
const BYTES_BESIDE = { safety: 1, cycles: 4 };

function roomFor({ machine }: Method, memory: number, threads: number): Room {
  let isPrepared = false;
  const prepare = (): void => {
    if (!isPrepared) machine?.prepare();
    isPrepared = true;
  };
  return { budget: Budget.of(memory), threads, prepare };
}

function storeIn(
  room: Room,
  { widths }: Pick<StateSpace, "widths">,
  kind: StoreKind | undefined,
  bytesBeside: number,
): Store {
  if (kind === "tree") return treeStore(widths, room, bytesBeside);
  return new ExactStore({ widths, density: FAST, bytesBeside }, room);
}

/** An exact store for one thread. */
export function scratchStore(space: Pick<StateSpace, "widths">, method: Method, memory = method.memory): Store {
  return storeIn(roomFor(method, memory, 1), space, method.store, BYTES_BESIDE.cycles);
}

/** With `nearest`, it looks near the initial state first. */
export function searchOf(
  space: StateSpace,
  acceptance: Acceptance | undefined,
  method: Method,
  nearest: boolean,
): Search {
  const { memory, depth, causes, store: kind, machine, eager } = method;
  const { system } = space.layout.facts;
  const { model } = system;
  const violates = ({ fault }: Problem): boolean => (fault ? isViolation(system, fault) : !system.watcher);
  const common = { causes, violates, depth };
  if (kind === "hash" || kind === "bitstate") {
    const newStore = (bytes: number): Store => scratchStore(space, { ...method, store: "tree" }, bytes);
    return new LossySearch(space, { ...common, kind, memory, acceptance, newStore, variation: method.variation });
  }
  if (acceptance && (nearest || depth !== undefined))
    return new NearestCycleSearch(Graph.from(space, scratchStore(space, method)), { ...common, acceptance });
  // A helper would not know which assertions have been muted, and cannot call foreign code.
  const threads = machine && causes === 1 && !model.foreign ? Math.min(MAX_THREADS, method.threads ?? 1) : 1;
  const room = roomFor(method, memory, threads);
  const store = storeIn(room, space, kind, acceptance ? BYTES_BESIDE.cycles : BYTES_BESIDE.safety);
  return new ExhaustiveSearch(Graph.from(space, store), {
    ...common,
    acceptance,
    memory,
    newStore: () => scratchStore(space, method),
    order: nearest || causes > 1 ? "bfs" : method.order,
    hiring: machine && { machine, threads, budget: room.budget, eager },
  });
}
