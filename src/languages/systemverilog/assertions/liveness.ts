/** What a property says about infinite runs, as a formula over cells that change at its ticks. */
import type { Condition, Store } from "../../../kernel/design.ts";
import { read } from "../../../kernel/reads.ts";
import { all, always, any, eventually, implies, not as negation } from "../../../logic/build.ts";
import type { Formula } from "../../../logic/formula.ts";
import { FALSE, not, or, type Term, TRUE } from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import type { World } from "../elaborate/world.ts";
import { unsupported } from "../problem.ts";
import type { Monitor } from "./monitor.ts";
import { isEndless, type Leaf, leavesOf, type Obligation } from "./obligations.ts";

type Claim = Formula<Condition>;

/**
 * Whether something that must happen may itself go on for ever, as in `s_eventually always p`. No deterministic circuit
 * can tell when that is met.
 */
function isPersistence(leaf: Leaf): boolean {
  if (!leaf.strong || !isEndless(leaf) || leaf.kind === "every") return false;
  return leavesOf(leaf.kind === "until" ? leaf.right : leaf.rest).some((inner) => isEndless(inner) && !inner.strong);
}

export const needsFormula = (start: Obligation, monitor: Monitor): boolean =>
  monitor.hasLiveness || leavesOf(start).some(isPersistence);

export class Liveness {
  /** To be made at each tick. */
  readonly stores: Store[] = [];

  constructor(
    private readonly world: World,
    private readonly name: string,
    private readonly span: Span,
  ) {}

  /** With `isWhole`, it also says that no attempt fails. */
  formula(start: Obligation, monitor: Monitor, begins: Term, lives: Term, isWhole: boolean): Claim {
    const failed =
      isWhole && monitor.fails !== FALSE ? this.latch("has failed", (old) => or(old, monitor.fails)) : undefined;
    const rest = leavesOf(start).some(isPersistence) ? this.direct(start, begins, lives) : this.batched(monitor);
    return failed ? all([always(negation(failed)), rest]) : rest;
  }

  private batched(monitor: Monitor): Claim {
    const { stores, isEmpty, isAnyWaiting } = monitor.batch();
    const often = (claim: Claim) => always(eventually(claim));
    this.stores.push(...stores);
    const served = often(this.atom("has served what was waiting", isEmpty));
    if (this.world.mode.isOpen) return served;
    // A clock may stop, with attempts that are in no batch yet.
    const odd = this.latch("is at an odd tick", not);
    return all([
      served,
      any([often(this.atom("has nothing waiting", not(isAnyWaiting))), all([often(odd), often(negation(odd))])]),
    ]);
  }

  /** Without counting of ticks, it does not matter how many steps lie between them. */
  private direct(start: Obligation, begins: Term, lives: Term): Claim {
    const atoms = new Map<Term, Claim>();
    const held = (term: Term): Claim => {
      if (!atoms.has(term))
        atoms.set(
          term,
          this.latch(`condition ${atoms.size + 1}`, () => term),
        );
      return atoms.get(term)!;
    };
    const claimOf = (each: Obligation): Claim => {
      if ("parts" in each) return (each.kind === "and" ? all : any)(each.parts.map(claimOf));
      if (each.kind === "until")
        return { kind: each.strong ? "until" : "weakUntil", left: claimOf(each.left), right: claimOf(each.right) };
      const { kind, sequence, strong } = each;
      const rest = claimOf(each.rest);
      if (sequence.kind === "tick")
        return kind === "some" ? all([held(sequence.condition), rest]) : implies(held(sequence.condition), rest);
      const isAnyTime =
        sequence.kind === "repeat" &&
        sequence.left.kind === "tick" &&
        sequence.left.condition === TRUE &&
        sequence.low === 1 &&
        sequence.high === Infinity;
      if (isAnyTime && strong === (kind === "some")) return strong ? eventually(rest) : always(rest);
      return unsupported(
        "counting ticks in a property that waits for something endless, as 's_eventually always' does",
        this.span,
      );
    };
    const excuse: Claim = lives === TRUE ? { kind: "false" } : eventually(held(not(lives)));
    return always(implies(held(begins), any([claimOf(start), excuse])));
  }

  private latch(what: string, next: (old: Term) => Term): Claim {
    const cell = this.world.clocks.register(`${this.name} ${what}`, 1);
    this.stores.push({ cell, value: next(read(cell)) });
    return this.atom(what, read(cell));
  }

  /** Atoms with equal texts count as one, so each is numbered. */
  private atom(what: string, term: Term): Claim {
    return {
      kind: "atom",
      atom: { term, text: `${this.name} ${what} (#${this.world.single(counter).next++})`, span: this.span },
    };
  }
}

const counter = () => ({ next: 1 });
