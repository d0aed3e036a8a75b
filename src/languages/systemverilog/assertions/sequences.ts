/**
 * Sequences as regular expressions over conditions (IEEE 1800 Annex F), with their partial derivatives (Antimirov,
 * 1996). Equal ones are one object.
 */
import { FALSE, type Term, TRUE } from "../../../model/bits/terms.ts";

type Shape =
  | { readonly kind: "empty" }
  | { readonly kind: "tick"; readonly condition: Term }
  /** `chain` is `##1`, `fused` is `##0`, and `both` is `intersect`. */
  | { readonly kind: "chain" | "fused" | "either" | "both"; readonly left: Sequence; readonly right: Sequence }
  | { readonly kind: "repeat"; readonly left: Sequence; readonly low: number; readonly high: number }
  /** The first match of any of them. */
  | { readonly kind: "first"; readonly options: readonly Sequence[] };

export type Sequence = Shape & {
  readonly id: number;
  /** Whether it matches no ticks at all. */
  readonly mayBeEmpty: boolean;
  /** Whether it can go on for ever. */
  readonly isUnbounded: boolean;
};

/** Tells whether a condition holds at this tick. */
export type Ask = (condition: Term) => boolean;

export class Sequences {
  private readonly known = new Map<string, Sequence>();
  readonly empty = this.make({ kind: "empty" }, "", true, false);
  readonly anyTick = this.tick(TRUE);
  readonly never = this.tick(FALSE);

  tick(condition: Term): Sequence {
    return this.make({ kind: "tick", condition }, condition.id, false, false);
  }

  pair(kind: "chain" | "fused" | "either" | "both", left: Sequence, right: Sequence): Sequence {
    const { empty, never } = this;
    if (left === never || right === never) return kind !== "either" ? never : left === never ? right : left;
    if ((left === empty || right === empty) && kind !== "either") {
      const other = left === empty ? right : left;
      return kind === "chain" ? other : kind === "both" && other.mayBeEmpty ? empty : never;
    }
    const mayBeEmpty =
      kind === "either" ? left.mayBeEmpty || right.mayBeEmpty : kind !== "fused" && left.mayBeEmpty && right.mayBeEmpty;
    const isUnbounded = kind === "both" ? left.isUnbounded && right.isUnbounded : left.isUnbounded || right.isUnbounded;
    return this.make({ kind, left, right }, [left.id, right.id], mayBeEmpty, isUnbounded);
  }

  repeat(left: Sequence, low: number, high: number): Sequence {
    if (high === 0 || left === this.empty) return this.empty;
    if (low === 1 && high === 1) return left;
    const mayBeEmpty = low === 0 || left.mayBeEmpty;
    const shape = { kind: "repeat", left, low: mayBeEmpty ? 0 : low, high } as const;
    return this.make(shape, [left.id, shape.low, high], mayBeEmpty, left.isUnbounded || high === Infinity);
  }

  first(options: readonly Sequence[]): Sequence {
    if (options.some(({ mayBeEmpty }) => mayBeEmpty)) return this.empty;
    if (options.length === 0) return this.never;
    const ids = options.map(({ id }) => id).sort();
    return this.make(
      { kind: "first", options },
      ids,
      false,
      options.some(({ isUnbounded }) => isUnbounded),
    );
  }

  /** `left ##[low:high] right`. */
  delayed(left: Sequence, low: number, high: number, right: Sequence): Sequence {
    const gap = this.repeat(this.anyTick, Math.max(low - 1, 0), high - 1);
    const apart = high > 0 ? this.pair("chain", left, this.pair("chain", gap, right)) : this.never;
    return low > 0 ? apart : this.pair("either", this.pair("fused", left, right), apart);
  }

  /** The ways in which it can go on after this tick. */
  after(sequence: Sequence, ask: Ask): Sequence[] {
    return [...new Set(this.ways(sequence, ask))].filter((way) => way !== this.never);
  }

  private ways(sequence: Sequence, ask: Ask): Sequence[] {
    if (sequence.kind === "empty") return [];
    if (sequence.kind === "tick") return ask(sequence.condition) ? [this.empty] : [];
    if (sequence.kind === "first")
      return [this.first([...new Set(sequence.options.flatMap((each) => this.after(each, ask)))])];
    const lefts = this.after(sequence.left, ask);
    if (sequence.kind === "repeat") {
      const rest = this.repeat(sequence.left, Math.max(sequence.low - 1, 0), sequence.high - 1);
      return lefts.map((way) => this.pair("chain", way, rest));
    }
    const { kind, left, right } = sequence;
    if (kind === "either") return [...lefts, ...this.after(right, ask)];
    if (kind === "both")
      return lefts.flatMap((way) => this.after(right, ask).map((other) => this.pair(kind, way, other)));
    const startsRight = kind === "chain" ? left.mayBeEmpty : lefts.some(({ mayBeEmpty }) => mayBeEmpty);
    return [...lefts.map((way) => this.pair(kind, way, right)), ...(startsRight ? this.after(right, ask) : [])];
  }

  private make(shape: Shape, parts: unknown, mayBeEmpty: boolean, isUnbounded: boolean): Sequence {
    const key = `${shape.kind} ${parts}`;
    if (!this.known.has(key)) this.known.set(key, { ...shape, id: this.known.size, mayBeEmpty, isUnbounded });
    return this.known.get(key)!;
  }
}
