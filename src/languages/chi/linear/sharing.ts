/**
 * What follows from a variable being the business of one thread alone. Both results err on the side of doing nothing.
 * Independence as in Gerth, Kuiper, Peled and Penczek, A partial order approach to branching time logic model checking,
 * Information and Computation 150, 1999: a single, invisible, independent step that closes no cycle may go first.
 */
import type { Process, Variable } from "../program.ts";
import { contains, zeroOf } from "../types.ts";
import { expressionsOf, targetsOf, variablesIn } from "../walk.ts";
import { type Action, groupBy } from "./actions.ts";
import type { Offer } from "./offers.ts";
import { everyOp, flowOf, type Op, type Ops, set, writtenBy } from "./ops.ts";
import type { Thread, Threads } from "./threads.ts";

interface Edge {
  readonly action: Action;
  /** The values of the thread's counter. */
  readonly from: number;
  readonly to: number;
  readonly uses: ReadonlySet<Variable>;
  readonly kills: ReadonlySet<Variable>;
  readonly writes: readonly Variable[];
}

/** Stands for more than one thread. */
const SEVERAL = Symbol("several");

class Users {
  private readonly users = new Map<Variable, Thread | typeof SEVERAL>();

  add(variables: Iterable<Variable>, thread: Thread): void {
    for (const variable of variables) this.users.set(variable, this.isOnly(variable, thread) ? thread : SEVERAL);
  }

  of(variable: Variable): Thread | typeof SEVERAL | undefined {
    return this.users.get(variable);
  }

  isOnly(variable: Variable, thread: Thread): boolean {
    return (this.users.get(variable) ?? thread) === thread;
  }
}

function edgeOf(action: Action): Edge {
  const { thread, place, ready, siblings, moves, process } = action.offer;
  const ops = [...ready, ...action.test, ...siblings, ...moves, ...action.effect];
  const received: Ops = process.kind === "receive" ? [{ kind: "assign", targets: process.targets, values: [] }] : [];
  const all = [...ops, ...received, ...action.after];
  const from = thread.places.get(place)!;
  let to = from;
  for (const op of all) {
    const value = op.kind === "assign" && op.targets[0]?.variable === thread.counter ? op.values[0] : undefined;
    if (value?.kind === "constant") to = value.value as number;
  }
  return { action, from, to, ...flowOf(all), writes: writtenBy(all) };
}

function usesOf({ ready, process }: Offer): Variable[] {
  return [...flowOf(ready).uses, ...(process.kind === "scope" ? [] : expressionsOf(process).flatMap(variablesIn))];
}

export class Sharing {
  private readonly readers = new Users();
  private readonly writers = new Users();
  private readonly edges = new Map<Action, Edge>();
  /** For each thread and each value of its counter, the variables that may be read before they are written. */
  private readonly live = new Map<Thread, Set<Variable>[]>();

  /** The `observed` variables are read by others than the offers. */
  constructor(
    private readonly threads: Threads,
    offers: readonly Offer[],
    actions: readonly Action[],
    private readonly observed: ReadonlySet<Variable>,
  ) {
    for (const action of actions) this.edges.set(action, edgeOf(action));
    for (const { action, uses } of this.edges.values()) this.readers.add(uses, action.offer.thread);
    for (const offer of offers) {
      this.readers.add(usesOf(offer), offer.thread);
      this.writers.add(
        targetsOf(offer.process).map(({ variable }) => variable),
        offer.thread,
      );
    }
    const edges = groupBy([...this.edges.values()], ({ action }) => [action.offer.thread]);
    const offered = groupBy(offers, ({ thread }) => [thread]);
    for (const thread of threads.all)
      this.live.set(thread, this.liveness(thread, offered.get(thread) ?? [], edges.get(thread) ?? []));
  }

  private liveness(thread: Thread, offers: readonly Offer[], edges: readonly Edge[]): Set<Variable>[] {
    const live = Array.from({ length: thread.places.size + 1 }, () => new Set<Variable>());
    const arrivals = groupBy(edges, ({ to }) => [to]);
    const forks = [...thread.places].flatMap(([place, number]) => (place.kind === "parallel" ? number : []));
    const pending: [number, Variable][] = [];
    const need = (at: number, variable: Variable): void => {
      if (live[at]!.has(variable) || !this.isPrivate(variable, thread)) return;
      live[at]!.add(variable);
      pending.push([at, variable]);
    };
    for (const offer of offers) for (const variable of usesOf(offer)) need(thread.places.get(offer.place)!, variable);
    for (const { from, uses } of edges) for (const variable of uses) need(from, variable);
    for (const [at, variable] of pending) {
      for (const { from, kills } of arrivals.get(at) ?? []) if (!kills.has(variable)) need(from, variable);
      // Other threads move this one on from a join, and start it again after its end.
      for (const fork of forks) need(fork, variable);
      if (!this.threads.isInside(this.threads.homes.get(variable), thread)) need(0, variable);
    }
    return live;
  }

  private isPrivate(variable: Variable, thread: Thread): boolean {
    const isData = this.threads.homes.has(variable) && variable.kind === "discrete";
    return isData && !this.observed.has(variable) && this.readers.isOnly(variable, thread);
  }

  isDead(variable: Variable, counterOf: (counter: Variable) => number): boolean {
    const reader = this.readers.of(variable) ?? this.threads.homes.get(variable)!;
    if (reader === SEVERAL || !this.isPrivate(variable, reader)) return false;
    return !this.live.get(reader)![counterOf(reader.counter)]?.has(variable);
  }

  /** What follows the action, with the variables that nobody will read put back to zero. */
  tidied(action: Action, kept: ReadonlySet<Variable>): Ops {
    const { from, to, writes } = this.edges.get(action)!;
    const { thread } = action.offer;
    const live = this.live.get(thread)!;
    const isDead = (variable: Variable): boolean =>
      this.isPrivate(variable, thread) && !live[to]!.has(variable) && !contains(variable.type, "distribution");
    const dead = [...new Set([...live[from]!, ...writes])].filter((each) => isDead(each) && !kept.has(each));
    const reset = (variable: Variable): Op => set(variable, zeroOf(variable.type));
    if (to !== 0) return [...action.after, ...dead.map(reset)];
    // A join may start the thread again, with new values.
    const { uses } = flowOf(action.after);
    return [...dead.filter((variable) => !uses.has(variable)).map(reset), ...action.after];
  }

  /** The actions that may be taken before all others. Nothing may depend on where threads are, but their own steps. */
  eager(offers: readonly Offer[]): Set<Action> {
    const offered = groupBy(offers, ({ place }) => [place]);
    const edges = groupBy([...this.edges.values()], ({ action }) => [action.offer.place]);
    const places = new Set<Process>();
    for (const [place, list] of edges)
      if (offered.get(place)!.length === 1 && list.every((edge) => this.isLocal(edge))) places.add(place);
    const eager = new Set<Action>();
    for (const place of places) {
      const list = edges.get(place)!;
      const targets = [...list[0]!.action.offer.thread.places.keys()];
      if (list.every(({ from, to }) => to > from || !places.has(targets[to - 1]!)))
        for (const { action } of list) eager.add(action);
    }
    return eager;
  }

  private isLocal({ action, to, uses, writes }: Edge): boolean {
    const { process, place, thread, isLazy } = action.offer;
    if (process !== place || isLazy || to === 0 || process.kind === "send" || process.kind === "receive") return false;
    const ops = everyOp([...action.effect, ...action.after]);
    const isSampling = [...uses].some(({ type }) => contains(type, "distribution"));
    if (isSampling || ops.some(({ kind }) => kind === "choose" || kind === "assume")) return false;
    const isOwn = (variable: Variable): boolean =>
      !this.threads.homes.has(variable) || this.isPrivate(variable, thread);
    return writes.every(isOwn) && [...uses, ...writes].every((variable) => this.writers.isOnly(variable, thread));
  }
}
