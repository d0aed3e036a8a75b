/** Some of the ways through a segment, which have come to the same instruction. */
import { and, FALSE, not, or, type Term, TRUE } from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import type { Type } from "../cpp/core.ts";
import { Misuse } from "../library/pure.ts";
import { Fault, Refusal } from "../machine/faults.ts";
import type { Slot } from "../machine/memory.ts";
import { wrap } from "../machine/types.ts";
import { type Frame, homes } from "./frames.ts";
import { Guard } from "./guards.ts";
import { originOf } from "./origins.ts";
import { fewValues, isValue } from "./ranges.ts";
import type { Action, Segment } from "./segment.ts";
import { type Abstract, Bits, casesOf, combine, integerOf, type Known, merge, Opaque, Options } from "./values.ts";
import type { World } from "./world.ts";

const MAX_WORK = 4_000_000;
/** Of the arguments of one operation on doubles or strings. */
const MAX_COMBINATIONS = 256;

/** Thrown when a path goes no further: all its ways have left the segment, or ended the run. */
export class DeadEnd extends Error {}

/** What the paths through one segment share. */
export class Walk {
  /** The instruction that is being followed. */
  frame: Frame;
  at = 0;
  hasMoved = false;
  /** The frames in which the segment starts, each with its instruction. */
  readonly resumed: ReadonlyMap<Frame, number>;
  readonly failures = new Set<Term>();
  private work = 0;

  constructor(
    readonly world: World,
    readonly segment: Segment,
  ) {
    this.frame = segment.frame;
    this.resumed = new Map(segment.at === "entry" ? [] : segment.frame.stack(segment.at));
  }

  get span(): Span | undefined {
    return this.frame.spanAt(this.at);
  }

  /** The library's FIFOs keep their counts and their items in range, and checking that would double their code. */
  get isInFifo(): boolean {
    const { library, owner } = this.frame.code.function;
    return library && owner?.plainName === "__fifo";
  }

  get someSpan(): Span {
    return this.span ?? this.frame.actor.span;
  }

  spend(work = 1): void {
    this.work += work;
    this.world.work += work;
    if (this.work > MAX_WORK) throw new TooMuch("too-large", "this does too much between two waits to be verified");
  }
}

class TooMuch extends Refusal {}

export class Path {
  /** While one of several alternatives is looked at, its condition. Stores and effects are subject to it. */
  private condition = TRUE;

  constructor(
    readonly walk: Walk,
    public guard = new Guard(),
    readonly stores = new Map<Slot, Abstract>(),
  ) {}

  get world(): World {
    return this.walk.world;
  }

  fork(test: Term): Path {
    this.walk.spend(this.stores.size >> 4);
    return new Path(this.walk, this.guard.and(test), new Map(this.stores));
  }

  /** Takes in another path, which is not used again. Gives what tells this one from that. */
  absorb(other: Path): Term {
    const { guard, isThis } = this.guard.join(other.guard);
    for (const [slot, mine] of this.stores)
      if (other.has(slot)) this.stores.set(slot, merge(isThis, mine, other.get(slot), slot.type));
    for (const [slot, theirs] of other.stores)
      if (!this.stores.has(slot))
        this.stores.set(slot, this.has(slot) ? merge(isThis, this.get(slot), theirs, slot.type) : theirs);
    this.guard = guard;
    return isThis;
  }

  /** False for a local that has not been declared on this path. */
  private has(slot: Slot): boolean {
    const home = this.stores.has(slot) ? undefined : homes.get(slot.root);
    if (!home || home.frame.actor !== this.walk.frame.actor) return true;
    const at = this.walk.resumed.get(home.frame);
    return at !== undefined && home.frame.needs(home.variable, at);
  }

  get(slot: Slot): Abstract {
    if (this.stores.has(slot)) return this.stores.get(slot);
    return this.world.read(slot, this.walk.segment);
  }

  set(slot: Slot, value: Abstract): void {
    this.walk.spend();
    const stored =
      this.condition === TRUE || !this.has(slot) ? value : merge(this.condition, value, this.get(slot), slot.type);
    this.stores.set(slot, stored);
    const home = homes.get(slot.root);
    if (home?.frame.actor === this.walk.frame.actor) home.frame.written.add(slot);
    if (slot.type.kind !== "integer" && slot.type.kind !== "list") return;
    if (!home || (home.variable.name !== "" && !home.frame.code.function.library))
      this.walk.segment.effects.push({
        kind: "store",
        slot,
        value: stored,
        guard: this.guard.term,
        span: this.walk.span,
      });
  }

  emit(action: Action): void {
    const guard = and(this.guard.term, this.condition);
    if (guard !== FALSE) this.walk.segment.effects.push({ ...action, guard, span: this.walk.span });
  }

  /** Ends the run where the test holds. Neighbours that say the same become one. */
  end(kind: "fail" | "limit", message: string, test = TRUE): void {
    const { segment, failures, span } = this.walk;
    const [guard, when] = [this.guard.term, and(this.condition, this.guard.decide(test))];
    if (and(guard, when) === FALSE || failures.has(and(guard, when)) || failures.has(when)) return;
    failures.add(and(guard, when));
    const at = segment.effects.findLastIndex((effect) => effect.kind !== "store" && effect.kind !== "test");
    const last = segment.effects[at];
    if (
      last?.kind === kind &&
      last.message === message &&
      last.guard === guard &&
      originOf(last.span) === originOf(span)
    )
      segment.effects[at] = { ...last, when: or(last.when, when) };
    else segment.effects.push({ kind, message, when, guard, span });
  }

  readonly require = (condition: Term, message: string | (() => string)): void => {
    const holds = this.guard.decide(condition);
    if (holds === TRUE) return;
    const text = typeof message === "string" ? message : message();
    if (holds === FALSE) throw new Fault(text);
    this.end("fail", text, not(holds));
  };

  /** The run is cut short unless the condition holds. */
  confine(condition: Term, message: string): void {
    this.end("limit", message, not(condition));
    if (condition === FALSE) throw new DeadEnd();
  }

  /** Tells whether the work came to its end. What cannot be done in just some states is a limit in those. */
  attempt(work: () => void): boolean {
    try {
      work();
      return true;
    } catch (error) {
      const isPartial = error instanceof Refusal && !(error instanceof TooMuch) && this.condition !== TRUE;
      if (error instanceof Fault || error instanceof Misuse) this.end("fail", error.message);
      else if (isPartial) this.end("limit", error.message);
      else if (!(error instanceof DeadEnd)) throw error;
      return false;
    }
  }

  /** Does the work for each item under its condition. One of those must hold. Gives what came of those that ended. */
  under<Item, Result>(cases: Iterable<readonly [Item, Term]>, work: (item: Item) => Result): [Result, Term][] {
    const outer = this.condition;
    const results: [Result, Term][] = [];
    for (const [item, when] of cases) {
      this.walk.spend();
      this.condition = and(outer, this.guard.decide(when));
      if (this.condition !== FALSE) this.attempt(() => results.push([work(item), when]));
    }
    this.condition = outer;
    if (results.length === 0) throw new DeadEnd();
    return results;
  }

  /** For each value that a pointer or a function may have. */
  each<Result>(value: Abstract, work: (known: Known) => Result): [Result, Term][] {
    const strict = (known: Known): Result => {
      if (known instanceof Opaque) throw refusalFor(known);
      return work(known);
    };
    return value instanceof Options ? this.under(value.cases, strict) : [[strict(value as Known), TRUE]];
  }

  map(value: Abstract, type: Type, work: (known: Known) => Abstract): Abstract {
    return combine(this.each(value, work), type);
  }

  /** Applies an operation on known values to each combination. If they are too many, the result is opaque. */
  apply(
    values: readonly Abstract[],
    types: readonly Type[],
    result: Type,
    work: (known: Known[]) => Abstract,
  ): Abstract {
    const domains = values.map((value, at) => this.casesOf(value, types[at]!));
    const count = domains.reduce((product, cases) => product * (cases?.length ?? Infinity), 1);
    if (count > MAX_COMBINATIONS && !types.every(({ kind }) => kind === "pointer")) {
      const what = [result, ...types].some(({ kind }) => kind === "double") ? "floating-point arithmetic" : "a string";
      return this.world.opaque(new Opaque(`${what} with too many values`, this.walk.someSpan), result);
    }
    const descend = (known: Known[]): Abstract => {
      const last = known.at(-1);
      if (last instanceof Opaque) return this.world.opaque(last, result);
      const cases = domains[known.length];
      if (!cases) return work(known);
      if (cases.length === 1) return descend([...known, cases[0]![0]]);
      return combine(
        this.under(cases, (each) => descend([...known, each])),
        result,
      );
    };
    return descend([]);
  }

  /** Nothing for an integer with too many values. */
  casesOf(value: Abstract, type: Type): (readonly [Known, Term])[] | undefined {
    if (!(value instanceof Bits)) return [...casesOf(value as Known | Options)];
    const few = fewValues(value.term, this.world.valuesOf);
    return few?.map((each) => [wrap(each, integerOf(type)!), isValue(value.term, each)]);
  }
}

export function refusalFor({ what, span }: Opaque): Refusal {
  const suggestion = "use integers here; weft simulate runs the program as it is";
  return new Refusal("not-verifiable", `this cannot be verified, since it depends on ${what}`, span, suggestion);
}
