/** What the atom of an offer does, if it is taken. */
import type { Expression, Process, Variable } from "../program.ts";
import { Refusal } from "../refusal.ts";
import { BOOL, contains, INT, REAL } from "../types.ts";
import { subexpressionsOf, variablesIn } from "../walk.ts";
import { areConcurrent, type Offer } from "./offers.ts";
import { assign, assume, has, joined, literal, not, type Op, type Ops, operation, read, set } from "./ops.ts";
import type { Threads } from "./threads.ts";

/** One way in which a thread can move, perhaps as one side of a handshake. */
export interface Action {
  readonly offer: Offer;
  /** Passes if it can act, after `offer.ready`. */
  readonly test: Ops;
  readonly effect: Ops;
  /** Forgets the timers of what is left behind. */
  readonly drops: Ops;
  readonly after: Ops;
}

export function groupBy<Each, Key>(list: readonly Each[], keysOf: (each: Each) => readonly Key[]): Map<Key, Each[]> {
  const groups = new Map<Key, Each[]>();
  for (const each of list) {
    for (const key of keysOf(each)) {
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key)!.push(each);
    }
  }
  return groups;
}

export function isSampled(expression: Expression): boolean {
  return subexpressionsOf(expression).some(({ kind }) => kind === "sample");
}

export class Actions {
  readonly all: readonly Action[];
  /** For each delay: 0 until its length is fixed, and from then on 1 more than the time that is left. */
  readonly timers = new Map<Process & { kind: "delay" }, Variable>();

  constructor(
    private readonly threads: Threads,
    offers: readonly Offer[],
  ) {
    for (const { process } of offers) {
      if (process.kind !== "delay" || this.timers.has(process)) continue;
      this.timers.set(process, threads.variable(`${threads.positionOf(process).actor}.timer`, REAL, process.span));
    }
    const marked = offers.filter((offer) => this.markOf(offer));
    const marks = groupBy(marked, ({ place }) => [place]);
    this.all = offers.flatMap((offer) => {
      const left = (marks.get(offer.place) ?? []).filter((other) => !areConcurrent(offer, other));
      const drops = left.map((other) => set(this.markOf(other)!, other.process.kind === "scope" ? false : 0));
      return this.partsOf(offer.process).map((parts) => ({ offer, test: [], effect: [], drops, ...parts }));
    });
  }

  private markOf({ process }: Offer): Variable | undefined {
    if (process.kind === "delay") return this.timers.get(process);
    return process.kind === "scope" ? this.threads.flags.get(process) : undefined;
  }

  private partsOf(process: Process): (Partial<Action> & { after: Ops })[] {
    const after = (): Ops => this.threads.finish(process);
    switch (process.kind) {
      case "skip":
      case "send":
      case "receive":
        return [{ after: after() }];
      case "assign":
        return [{ effect: [process], after: after() }];
      case "print":
        return [{ effect: [{ kind: "assign", targets: [], values: process.values.filter(canFail) }], after: after() }];
      case "delay": {
        const isOver = assume(has(this.timers.get(process)!, 1));
        return [{ test: isSampled(process.length) ? [isOver] : [this.fixing(process), isOver], after: after() }];
      }
      case "while":
        return [
          { test: [assume(process.condition)], after: this.threads.arrive(process.body) },
          { test: [assume(not(process.condition))], after: after() },
        ];
      default:
        return [];
    }
  }

  /** Fixes the length of the delay, unless that has been done. */
  fixing(delay: Process & { kind: "delay" }): Op & { kind: "when" } {
    const { length, span } = delay;
    const timer = this.timers.get(delay)!;
    if (isSampled(length) && variablesIn(length).some(({ type }) => !contains(type, "distribution"))) {
      const message = "a delay that is sampled, and also depends on a variable, cannot be verified";
      throw new Refusal("not-verifiable", message, span, "assign its length to a variable first");
    }
    const one = literal(1, REAL, span);
    const ops: Ops = [
      assign(timer, operation(length, "+", one, REAL)),
      { kind: "fail", condition: operation(read(timer), "<", one), message: "the length of this delay is negative" },
    ];
    const isSound =
      length.kind === "constant"
        ? (length.value as number) >= 0
        : length.kind === "sample" && length.type.kind === "nat";
    return { kind: "when", condition: has(timer, 0), ops: isSound ? ops.slice(0, 1) : ops };
  }
}

/** What is printed matters only for its run-time errors, and must not keep a model from being verified. */
function canFail(value: Expression): boolean {
  const parts = subexpressionsOf(value);
  const isRisky = (part: Expression): boolean =>
    part.kind === "binary" ? ["div", "mod"].includes(part.operator) : ["builtin", "element"].includes(part.kind);
  const isPlain = ({ kind, type }: Expression): boolean =>
    kind !== "call" && !contains(type, "real") && !contains(type, "string");
  return parts.some(isRisky) && parts.every(isPlain) && !isSampled(value);
}

type Communication = Process & { kind: "send" | "receive" };

/** Passes if both use the same channel. One with an index has a whole bundle, of which the other has a part. */
export function meeting({ port: one }: Communication, { port: other }: Communication): Ops {
  const [wide, narrow] = one.index ? [one, other] : [other, one];
  if (!wide.index) return [];
  const index = narrow.index ?? literal(wide.channels.indexOf(narrow.channels[0]!), INT, wide.index.span);
  return [assume(operation(wide.index, "=", index))];
}

/** Passes, with a run-time error, if the index is outside the bundle. */
export function straying({ port: { index, channels } }: Communication): Ops | undefined {
  if (!index) return undefined;
  const { span } = index;
  const sides = [
    operation(index, "<", literal(0, INT, span)),
    operation(index, ">=", literal(channels.length, INT, span)),
  ];
  const message = `the index of this channel is not from 0 to ${channels.length - 1}`;
  return [assume(joined("or", sides, span)), { kind: "fail", condition: literal(true, BOOL, span), message }];
}
