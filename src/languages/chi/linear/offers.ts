/**
 * What each place offers: the atoms that could act first, with the guards and scopes on the way to them. This is the
 * operational semantics of Luttik and Trčka (Stuttering congruence for χ, SPIN 2005), run once on the program's text.
 */
import type { Process } from "../program.ts";
import { childrenOf } from "../walk.ts";
import { assume, has, type Op, type Ops, set } from "./ops.ts";
import type { Thread, Threads } from "./threads.ts";

/** Which way was taken at a fork of the program. Only the ways of a parallel composition can be taken together. */
interface Turn {
  readonly fork: object;
  readonly way: number;
  readonly isParallel?: boolean;
}

interface Way {
  readonly thread: Thread;
  readonly place: Process;
  readonly turns: readonly Turn[];
  /** Passes if it is on offer, given that the thread is at the place. */
  readonly ready: Ops;
  /** If it acts: starts the other parts of the compositions on the way, and then moves into those. */
  readonly siblings: Ops;
  readonly moves: Ops;
  /** Whether it is inside `[ ]`. */
  readonly isLazy: boolean;
  /** Whether its scopes are yet to be entered. */
  readonly isGuarded: boolean;
}

export interface Offer extends Way {
  /** An atom, a while loop, an emission, or a scope whose entry must be remembered. */
  readonly process: Process;
  /** Assumes that the thread is at the place. */
  readonly at: Op;
}

export function areConcurrent(one: Offer, other: Offer): boolean {
  for (const [index, turn] of one.turns.entries()) {
    const theirs = other.turns[index];
    if (theirs?.fork !== turn.fork) return false;
    if (theirs.way !== turn.way) return turn.isParallel === true;
  }
  return false;
}

const MAX_OFFERS = 200_000;

export class Offers {
  readonly all: Offer[] = [];
  /** Passes in the states in which the whole program has ended, or could. */
  readonly terminated: Ops;
  /** The same for each thread that can end without a step. */
  readonly endings: Op[] = [];

  constructor(private readonly threads: Threads) {
    this.terminated = [this.ofThread(threads.all[0]!, [])];
  }

  /** Gives the op that assumes that the thread has ended, or could without a step. */
  private ofThread(thread: Thread, outer: readonly Turn[]): Op {
    const ended = assume(has(thread.counter, 0));
    const options: Ops[] = [];
    for (const [place, number] of thread.places) {
      const turns = [...outer, { fork: thread, way: number }];
      const way = { thread, place, turns, ready: [], siblings: [], moves: [], isLazy: false, isGuarded: false };
      const end = this.ofPlace(way);
      if (end) options.push([assume(has(thread.counter, number)), ...end]);
    }
    if (options.length === 0) return ended;
    this.endings.push({ kind: "either", options: [[ended], ...options] });
    return this.endings.at(-1)!;
  }

  /** While what has been passed could end without a step, what follows it is on offer too. */
  private ofPlace(way: Way): Ops | undefined {
    const { place } = way;
    const turned = (count: number): Way => ({ ...way, turns: [...way.turns, { fork: way.thread.places, way: count }] });
    let ready = place.kind === "parallel" ? this.ofRunning(place, turned(0)) : this.walk(place, turned(0));
    let { next } = this.threads.positionOf(place);
    for (let count = 1; ready && next; count++) {
      const end = this.walk(next, { ...turned(count), ready, isGuarded: true });
      ready = end && [...ready, ...end];
      next = this.threads.positionOf(next).next;
    }
    return ready;
  }

  private ofRunning(composition: Process, { turns }: Way): Ops | undefined {
    const { threads } = this;
    const parts = threads.partsOf(composition);
    const ends = parts.map((part, way) =>
      this.ofThread(part, [...turns, { fork: composition, way, isParallel: true }]),
    );
    if (ends.every(({ kind }) => kind === "assume")) return undefined;
    const inner = threads.all.filter((thread) => parts.some((part) => threads.isInside(thread, part)));
    return [...ends, ...inner.map(({ counter }) => set(counter, 0))];
  }

  private add(process: Process, way: Way): void {
    const at = assume(has(way.thread.counter, way.thread.places.get(way.place)!));
    if (this.all.push({ ...way, process, at }) > MAX_OFFERS)
      throw new RangeError(`it offers more than ${MAX_OFFERS.toLocaleString("en")} first actions`);
  }

  /** Adds the offers of a process that has not begun. Gives what passes if it can end without a step. */
  private walk(process: Process, way: Way): Ops | undefined {
    const behind = (ops: Ops, body: Process, inner: Way): Ops | undefined => {
      const end = this.walk(body, { ...inner, ready: [...way.ready, ...ops] });
      return end && [...ops, ...end];
    };
    switch (process.kind) {
      case "empty":
        return [];
      case "guard":
        return behind([assume(process.condition)], process.body, { ...way, isGuarded: true });
      case "scope": {
        const entering = way.isGuarded ? this.threads.enterGuarded(process) : [];
        if (way.isGuarded && this.threads.flags.has(process))
          this.add(process, { ...way, ready: [...way.ready, ...entering] });
        return behind(entering, process.body, way);
      }
      case "emit":
        this.add(process, way);
        return this.walk(process.body, way);
      case "delayable":
        return this.walk(process.body, { ...way, isLazy: true });
      case "mode":
        return this.walk(process.mode.body, way);
      case "loop":
      case "star":
        this.walk(process.body, way);
        return process.kind === "star" ? [] : undefined;
      case "sequence":
      case "choice":
      case "parallel":
        return this[process.kind](process, way);
      default:
        this.add(process, way);
        return undefined;
    }
  }

  private sequence(process: Process, way: Way): Ops | undefined {
    let passed: Ops = [];
    for (const [index, part] of childrenOf(process).entries()) {
      const [turns, ready] = [
        [...way.turns, { fork: process, way: index }],
        [...way.ready, ...passed],
      ];
      const end = this.walk(part, { ...way, turns, ready, isGuarded: way.isGuarded || index > 0 });
      if (!end) return undefined;
      passed = [...passed, ...end];
    }
    return passed;
  }

  private choice(process: Process, way: Way): Ops | undefined {
    const options = childrenOf(process)
      .map((part, index) => this.walk(part, { ...way, turns: [...way.turns, { fork: process, way: index }] }))
      .filter((end) => end !== undefined);
    return options.length === 0 ? undefined : [{ kind: "either", options }];
  }

  private parallel(process: Process, way: Way): Ops | undefined {
    const parts = childrenOf(process);
    const starts = parts.map((part) => this.threads.arrive(part, way.isGuarded ? "guarded" : "before"));
    const moves = [...way.moves, this.threads.moveTo(process)];
    const ends = parts.map((part, index) => {
      const turns = [...way.turns, { fork: process, way: index, isParallel: true }];
      const siblings = [...way.siblings, ...starts.filter((_, other) => other !== index).flat()];
      return this.walk(part, { ...way, turns, siblings, moves });
    });
    return ends.every((end) => end !== undefined) ? ends.flat() : undefined;
  }
}
