/**
 * Properties in negation normal form, and what remains of them after a tick (formula progression; Bacchus and Kabanza,
 * 2000). What remains is a conjunction of clauses, each a disjunction of leaves. Equal leaves are one object.
 */
import { type Ask, type Sequence, Sequences } from "./sequences.ts";

/** A `strong` one must be over at some time. */
type Shape = {
  readonly strong: boolean;
} /** The rest holds from the last tick of some match of the sequence, or of every match. */ & (
  | { readonly kind: "some" | "every"; readonly sequence: Sequence; readonly rest: Obligation }
  | { readonly kind: "until"; readonly left: Obligation; readonly right: Obligation }
);

export type Leaf = Shape & { readonly id: number };

/** With no parts, `and` is true and `or` is false. */
export type Obligation =
  Leaf | { readonly kind: "and" | "or"; readonly parts: readonly Obligation[]; readonly id: number };

export type Clause = readonly Leaf[];

export const keyOf = (clause: Clause): string => clause.map(({ id }) => id).join(" ");

export const isEndless = (leaf: Leaf): boolean => leaf.kind === "until" || leaf.sequence.isUnbounded;

export function leavesOf(obligation: Obligation): Leaf[] {
  if ("parts" in obligation) return obligation.parts.flatMap(leavesOf);
  const inner = obligation.kind === "until" ? [obligation.left, obligation.right] : [obligation.rest];
  return [obligation, ...inner.flatMap(leavesOf)];
}

export class Obligations {
  readonly sequences = new Sequences();
  private readonly known = new Map<string, Obligation>();
  readonly holds = this.join("and", []);
  readonly fails = this.join("or", []);

  join(kind: "and" | "or", parts: readonly Obligation[]): Obligation {
    return this.make(
      { kind, parts },
      parts.map(({ id }) => id),
    );
  }

  following(kind: "some" | "every", sequence: Sequence, rest: Obligation, strong = false): Leaf {
    return this.make({ kind, sequence, rest, strong }, [sequence.id, rest.id, strong]) as Leaf;
  }

  until(left: Obligation, right: Obligation, strong: boolean): Obligation {
    return this.make({ kind: "until", left, right, strong }, [left.id, right.id, strong]);
  }

  not(obligation: Obligation): Obligation {
    if ("parts" in obligation)
      return this.join(
        obligation.kind === "and" ? "or" : "and",
        obligation.parts.map((part) => this.not(part)),
      );
    const strong = !obligation.strong;
    if (obligation.kind !== "until")
      return this.following(
        obligation.kind === "some" ? "every" : "some",
        obligation.sequence,
        this.not(obligation.rest),
        strong,
      );
    const [left, right] = [this.not(obligation.left), this.not(obligation.right)];
    return this.until(right, this.join("and", [left, right]), strong);
  }

  /** No clauses if it is met, and an empty one if it has failed. */
  after(obligation: Obligation, ask: Ask): Clause[] {
    if ("parts" in obligation) return this.afterAll(obligation.kind, obligation.parts, ask);
    if (obligation.kind === "until") {
      const ended = this.after(obligation.right, ask);
      return ended.length === 0 ? ended : either(ended, minimal([...this.after(obligation.left, ask), [obligation]]));
    }
    const { kind, sequence, rest, strong } = obligation;
    const ways = this.sequences.after(sequence, ask);
    const later = ways
      .filter((way) => way !== this.sequences.empty)
      .map((way) => this.following(kind, way, rest, strong));
    const now = ways.some(({ mayBeEmpty }) => mayBeEmpty) ? this.after(rest, ask) : undefined;
    return kind === "some" ? either(now ?? [[]], [later]) : minimal([...(now ?? []), ...later.map((leaf) => [leaf])]);
  }

  afterAll(kind: "and" | "or", parts: readonly Obligation[], ask: Ask): Clause[] {
    let clauses: Clause[] = kind === "and" ? [] : [[]];
    for (const part of parts) {
      if (kind === "and" ? clauses[0]?.length === 0 : clauses.length === 0) break;
      const next = this.after(part, ask);
      clauses = kind === "and" ? minimal([...clauses, ...next]) : either(clauses, next);
    }
    return clauses;
  }

  private make(shape: Shape | { kind: "and" | "or"; parts: readonly Obligation[] }, parts: unknown): Obligation {
    const key = `${shape.kind} ${parts}`;
    if (!this.known.has(key)) this.known.set(key, { ...shape, id: this.known.size });
    return this.known.get(key)!;
  }
}

function either(a: readonly Clause[], b: readonly Clause[]): Clause[] {
  return minimal(a.flatMap((one) => b.map((other) => [...new Set([...one, ...other])].sort((x, y) => x.id - y.id))));
}

/** Without the clauses that others imply. */
function minimal(clauses: readonly Clause[]): Clause[] {
  const kept: Clause[] = [];
  for (const clause of clauses.toSorted((a, b) => a.length - b.length))
    if (!kept.some((shorter) => shorter.every((leaf) => clause.includes(leaf)))) kept.push(clause);
  return kept;
}
