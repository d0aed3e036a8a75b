/**
 * Depth-first search that tells all that it does. For a property that can fail on a cycle it is the nested search of
 * Courcoubetis, Vardi, Wolper and Yannakakis (CAV 1990): when the outer search leaves an accepting state for good, an inner
 * one looks for a way back to that seed. Nothing is reduced. A simulation is the same search, with one random choice at
 * each state and no way back.
 */
import { LimitReached } from "../compile/limit.ts";
import type { Fault } from "../model/fault.ts";
import { isValidEnd } from "../model/moves.ts";
import { ownOf } from "../model/property.ts";
import { WATCHER } from "../model/system.ts";
import { Dice } from "../simulate/dice.ts";
import { positionOf } from "../source/span.ts";
import { consideredIn, nextStatements, snapshotOf, stepText } from "./describe.ts";
import type { Copy, EventOf, Snapshot, TeachEvent, Topic } from "./events.ts";
import { type Choice, MAX_ATOMIC_STEPS, type Product, type Vertex } from "./product.ts";

export interface SearchSettings {
  /** Without it, a search tries the youngest process first, and options as they are written. */
  readonly seed?: number;
  readonly steps: number;
  /** How many errors to find before stopping. A cycle always ends the search. */
  readonly errors: number;
  readonly simulate: boolean;
  /** Events of other topics may be left out. */
  readonly topics: ReadonlySet<Topic>;
}

interface Frame {
  readonly id: number;
  readonly vertex: Vertex;
  readonly inner: boolean;
  readonly choices: readonly Choice[];
  /** How many of the choices have been taken. */
  taken: number;
  /** Whether an inner search has started from it. */
  seeded?: boolean;
}

type Events = Generator<TeachEvent, void>;

const PROGRESS_STEPS = 1000;

export class Search {
  private readonly ids = new Map<string, number>();
  /** By state, for the outer and the inner search: how often it has been reached. */
  private readonly visits: readonly [number[], number[]] = [[], []];
  private readonly stack: Frame[] = [];
  private readonly counts = { steps: 0, stored: 0, matched: 0, depth: 0 };
  private readonly dice: Dice | undefined;
  private seed: Frame | undefined;
  private errors = 0;
  /** Why some behaviour has not been seen. */
  private gap: string | undefined;
  private over = false;

  constructor(
    private readonly product: Product,
    private readonly settings: SearchSettings,
  ) {
    const { seed = settings.simulate ? 0 : undefined } = settings;
    this.dice = seed === undefined ? undefined : new Dice(seed);
    this.dice?.turnTo(0);
  }

  *run(): Events {
    try {
      yield* this.explore();
    } catch (error) {
      // Embedded C can run out of time or memory, which says nothing about the property.
      if (!(error instanceof LimitReached)) throw error;
      this.gap = error.reason;
    }
    const { errors, gap = this.doubt() } = this;
    const verdict = errors > 0 ? "violated" : gap === undefined ? "holds" : "inconclusive";
    yield { event: "end", verdict, reason: verdict === "inconclusive" ? gap : undefined, errors, ...this.counts };
  }

  private *explore(): Events {
    const { product, stack, settings } = this;
    this.gap = ownOf(product.question.property)?.notApplicable;
    if (this.gap !== undefined) return;
    const { state, faults } = product.interpreter.start();
    if (state) yield* this.arrive(product.first(state), false);
    else yield* this.fail(faults[0]!);
    while (stack.length > 0 && !this.over) {
      const frame = stack.at(-1)!;
      if (frame.taken === frame.choices.length) yield* this.retreat(frame);
      else if (this.counts.steps < settings.steps) yield* this.advance(frame);
      else this.stop(`stopped after ${settings.steps.toLocaleString("en")} steps`);
    }
  }

  /** Why a search that saw every state may still have missed a behaviour. */
  private doubt(): string | undefined {
    const strays = this.product.question.model.foreign?.runtime.untracked?.changed() ?? [];
    return strays.length > 0 ? `the C changes ${strays[0]} without a c_track` : undefined;
  }

  private stop(reason: string): void {
    this.gap = reason;
    this.over = true;
  }

  private *advance(frame: Frame): Events {
    const { product, counts } = this;
    const { id, vertex, choices, inner } = frame;
    if (this.settings.simulate) frame.taken = this.dice!.below(choices.length);
    const { moves, target, fault } = choices[frame.taken++]!;
    if (this.settings.topics.has("steps")) {
      yield {
        event: "take",
        state: id,
        choice: frame.taken,
        of: choices.length,
        ...stepText(product, vertex.state, moves),
      };
    }
    if (++counts.steps % PROGRESS_STEPS === 0) yield { event: "progress", ...counts };
    if (target && (target.copy !== vertex.copy || target.excused.length > vertex.excused.length)) {
      const { duties } = product;
      const excused = target.excused.length > 0 ? target.excused.map((duty) => duties.nameOf(duty)) : undefined;
      yield { event: "fair", from: vertex.copy, to: target.copy, waiting: duties.nameOf(target.copy), excused };
    }
    if (target) yield* this.arrive(target, inner);
    // The outer search reports the faults of every state, sooner or later.
    else if (!inner) yield* this.fail(fault!);
  }

  private *arrive(vertex: Vertex, inner: boolean): Events {
    const { product, counts, settings } = this;
    const key = product.keyOf(vertex);
    const state = this.ids.get(key) ?? this.ids.size;
    if (state === this.ids.size && settings.topics.has("states")) yield this.stateEvent(state, vertex);
    this.ids.set(key, state);
    const table = this.visits[Number(inner)]!;
    const visits = (table[state] ?? 0) + 1;
    table[state] = visits;
    counts[visits === 1 ? "stored" : "matched"]++;
    if (settings.topics.has("store")) {
      const details = { ...this.copyOf(vertex, inner), ...(settings.simulate && { visits }), ...this.snapshot(vertex) };
      yield { event: "store", inserted: visits === 1, state, ...details };
    }
    if (visits === 1 || settings.simulate) yield* this.enter(state, vertex, inner);
    else if (this.stack.at(-1)!.inner && state === this.seed!.id) yield* this.closeCycle();
  }

  private *enter(id: number, vertex: Vertex, inner: boolean): Events {
    const { product, stack, counts } = this;
    const { topics, simulate } = this.settings;
    if (topics.has("stack") && !simulate) {
      yield { event: "push", depth: stack.length, state: id, ...this.copyOf(vertex, inner), ...this.snapshot(vertex) };
    }
    counts.depth = Math.max(counts.depth, stack.length);
    const prospect = product.prospectOf(vertex);
    if (!prospect) {
      this.stop(`an atomic sequence takes more than ${MAX_ATOMIC_STEPS.toLocaleString("en")} steps`);
      return;
    }
    const { executable, choices, broken } = prospect;
    if (topics.has("considered") || topics.has("executable")) {
      const considered = consideredIn(product, id, vertex.state, executable);
      yield* considered;
      for (const { executable, ...rest } of considered) if (executable) yield { ...rest, event: "executable" };
    }
    if (broken !== undefined) {
      yield { event: "drop", state: id, reason: `${product.duties.nameOf(broken)} was excused, but is enabled` };
    }
    stack.push({
      id,
      vertex,
      inner,
      choices: simulate ? withoutFailedSteps(choices) : this.shuffled(choices),
      taken: 0,
    });
    if (product.system.endStates && executable.length === 0 && !isValidEnd(product.system, vertex.state)) {
      yield* this.report({
        event: "error",
        kind: "invalid-end",
        state: id,
        message: "nothing can move, and this is no valid end",
      });
    }
  }

  private *retreat(frame: Frame): Events {
    const { product, stack } = this;
    const { id: state, vertex, inner } = frame;
    if (this.settings.simulate) this.stop("the run has ended, and one run proves nothing");
    else if (!inner && !frame.seeded && product.accepts(vertex)) {
      frame.seeded = true;
      this.seed = frame;
      yield { event: "seed", state, fair: this.copyOf(vertex, true).fair, ...this.snapshot(vertex) };
      yield* this.arrive(vertex, true);
    } else {
      stack.pop();
      yield { event: "pop", depth: stack.length, state, ...this.copyOf(vertex, inner) };
      const top = stack.at(-1);
      if (!top) return;
      const left = top.choices.length - top.taken;
      yield { event: "top", depth: stack.length - 1, state: top.id, left, ...this.copyOf(top.vertex, top.inner) };
    }
  }

  private *closeCycle(): Events {
    const { id: state } = this.seed!;
    const kind = this.product.question.property.kind === "progress" ? "non-progress" : "acceptance-cycle";
    yield* this.report({ event: "error", kind, state, message: "the inner search is back at its seed" }, state);
    this.over = true;
  }

  /** Beside a claim, a process's fault is no violation: it only keeps the run from being followed. */
  private *fail(fault: Fault): Events {
    const { line } = positionOf(fault.statement.span);
    const { property } = this.product.question;
    if (fault.kind === "limit") {
      this.gap ??= fault.message;
      return;
    }
    if (property.kind !== "safety" && fault.process !== WATCHER) {
      this.gap ??= `a run ends in an error on line ${line}: ${fault.message}`;
      return;
    }
    const matches = fault.process === WATCHER && fault.kind === "assertion";
    const message = matches ? "the claim has matched the run, whatever comes next" : fault.message;
    const kind = matches ? "claim-violated" : fault.kind;
    yield* this.report({ event: "error", kind, state: this.stack.at(-1)?.id, line, message });
  }

  /** The stack is the trail. `closing` is where its last step leads. */
  private *report(error: EventOf<"error">, closing?: number): Events {
    yield error;
    this.over = ++this.errors >= this.settings.errors || this.settings.simulate;
    if (!this.settings.topics.has("trail")) return;
    const frames = this.stack.filter(({ taken, seeded }) => taken > 0 && !seeded);
    for (const [index, { id: from, vertex, choices, taken, inner }] of frames.entries()) {
      const { moves, target } = choices[taken - 1]!;
      const to = target && (frames[index + 1]?.id ?? closing ?? this.stack.at(-1)!.id);
      yield { event: "trail", step: index + 1, from, to, cycle: inner, ...stepText(this.product, vertex.state, moves) };
    }
  }

  private stateEvent(id: number, vertex: Vertex): TeachEvent {
    const { product } = this;
    const { state } = vertex;
    const marks = { end: isValidEnd(product.system, state), accept: product.accepts(vertex) };
    const { fair } = this.copyOf(vertex, false);
    return {
      event: "state",
      state: id,
      fair,
      ...marks,
      next: nextStatements(product, state),
      ...this.snapshot(vertex),
    };
  }

  private snapshot({ state }: Vertex): Snapshot {
    return snapshotOf(this.product, state);
  }

  private copyOf({ copy }: Vertex, inner: boolean): Copy {
    return { ...(this.product.hasCycles && { inner }), ...(this.product.isCounted && { fair: copy }) };
  }

  private shuffled(choices: Choice[]): Choice[] {
    for (let last = choices.length - 1; this.dice && last > 0; last--) {
      const other = this.dice.below(last + 1);
      [choices[last], choices[other]] = [choices[other]!, choices[last]!];
    }
    return choices;
  }
}

/** A search may go on past a failed assertion, but a single run must not take the step and miss the failure. */
function withoutFailedSteps(choices: readonly Choice[]): Choice[] {
  const failed = new Set(choices.flatMap(({ fault, moves }) => (fault ? moves.slice(-1) : [])));
  return choices.filter(({ fault, moves }) => fault || !moves.some((move) => failed.has(move)));
}
