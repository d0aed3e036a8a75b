/**
 * A term as guarded moves over variables. The parallel processes near the top get an automaton each, so that the
 * size is their sum. Those inside a loop or a choice share one.
 */
import { all, choose, constant, type Expression, holds, LARGEST, load, not, some, TRUE } from "../expression.ts";
import { readsTime } from "../facts.ts";
import { hidden, isBlocked } from "../marks.ts";
import { fail } from "../problem.ts";
import { type Kind, subtermsOf, type Term, termOf, termsUnder } from "../term.ts";
import { Leaf } from "./leaf.ts";
import { type Action, anyOf, communications, type Writes, when } from "./offers.ts";

const MAX_LEAVES = 1000;

export interface Move extends Action {
  readonly leaf: Leaf;
  /** States of that leaf. */
  readonly from: number;
  readonly to: number;
  /** Whether time may pass while it is enabled. */
  readonly isPatient: boolean;
}

export interface Tick {
  /** Whether time may pass. What has terminated does not object. */
  readonly guard: Expression;
  /** Whether a condition reads `time`. */
  readonly isWatched: Expression;
  /** Whether some duration is running. */
  readonly isTimed: Expression;
  /** The ticks left of each duration; the largest number for one that is not running. */
  readonly deadlines: readonly Expression[];
  writes(ticks: Expression): Writes;
}

export interface Machine {
  readonly leaves: readonly Leaf[];
  readonly moves: readonly Move[];
  readonly tick: Tick;
  readonly done: Expression;
  /** Whether nothing is unfinished. */
  readonly rests: Expression;
  /** Whether it is in a state that has not been worked out. */
  readonly outgrown: Expression;
  /** What it does when another process makes these assignments. */
  told(writes: Writes): Writes;
}

const LASTING: readonly Kind[] = ["call", "sequence", "parallel", "disrupt", "block", "hide", "urgent", "emit"];

const isParallel = ({ kind }: Term): boolean => kind === "parallel" || kind === "disrupt";
const lastingParts = (term: Term): Term[] => (LASTING.includes(term.kind) ? subtermsOf(term) : []);

function isWorthSplitting(term: Term): boolean {
  const isRecursive =
    term.kind === "call" && termsUnder([term.callee!.body]).some(({ callee }) => callee === term.callee);
  return !isRecursive && termsUnder([term], lastingParts).some(isParallel);
}

/** Its operands. The plain steps at the start of a sequence are taken together. */
function partsOf(term: Term): Term[] {
  const plain: Term[] = [];
  let rest = term;
  for (; rest.kind === "sequence" && !isWorthSplitting(rest.first!); rest = rest.second!) plain.push(rest.first!);
  if (plain.length === 0) return subtermsOf(term);
  return [plain.reduceRight((second, first) => termOf({ kind: "sequence", first, second, span: first.span })), rest];
}

export function machineOf(top: Term): Machine {
  const counts = new Map<string, number>();
  let leaves = 0;
  const build = (term: Term, outer: string): Machine => {
    const name = term.kind === "call" ? term.name! : outer;
    if (isWorthSplitting(term)) {
      const [first, second] = partsOf(term).map((each) => build(each, name));
      if (term.kind === "call") return first!;
      if (!second) return restricted(term, first!);
      return isParallel(term) ? together(term, first!, second) : inTurn(first!, second);
    }
    if (++leaves > MAX_LEAVES) fail("not-verifiable", `up to ${MAX_LEAVES} parallel processes are verified`, term.span);
    counts.set(name, (counts.get(name) ?? 0) + 1);
    return new Leaf(term, counts.get(name) === 1 ? name : `${name}_${counts.get(name)}`);
  };
  return build(top, "init");
}

const union = (one: Writes, other: Writes): Writes => (other.size === 0 ? one : new Map([...one, ...other]));

function together(term: Term, left: Machine, right: Machine): Machine {
  const heard = (moves: readonly Move[], other: Machine): Move[] =>
    moves.map((move) => ({ ...move, writes: union(move.writes, other.told(move.writes)) }));
  const pairs = communications(term, left.moves, right.moves).map(({ action }) => action);
  const mayRight = term.kind === "disrupt" ? not(anyOf(left.moves)) : TRUE;
  return {
    leaves: [...left.leaves, ...right.leaves],
    moves: [...heard(left.moves, right), ...when(mayRight, heard(right.moves, left)), ...pairs],
    tick: {
      guard: all(left.tick.guard, right.tick.guard),
      isWatched: some([left.tick.isWatched, right.tick.isWatched]),
      isTimed: some([left.tick.isTimed, right.tick.isTimed]),
      deadlines: [...left.tick.deadlines, ...right.tick.deadlines],
      writes: (ticks) => union(left.tick.writes(ticks), right.tick.writes(ticks)),
    },
    done: all(left.done, right.done),
    rests: all(left.rests, right.rests),
    outgrown: some([left.outgrown, right.outgrown]),
    told: (writes) => union(left.told(writes), right.told(writes)),
  };
}

function inTurn(first: Machine, second: Machine): Machine {
  const { done } = first;
  const later = (writes: Writes): Writes =>
    new Map(Array.from(writes, ([variable, value]) => [variable, choose(done, value, load(variable))]));
  return {
    leaves: [...first.leaves, ...second.leaves],
    moves: [...first.moves, ...when(done, second.moves)],
    tick: {
      guard: choose(done, second.tick.guard, first.tick.guard),
      isWatched: choose(done, second.tick.isWatched, first.tick.isWatched),
      isTimed: choose(done, second.tick.isTimed, first.tick.isTimed),
      deadlines: [
        ...first.tick.deadlines,
        ...second.tick.deadlines.map((each) => choose(done, each, constant(LARGEST))),
      ],
      writes: (ticks) => union(first.tick.writes(ticks), later(second.tick.writes(ticks))),
    },
    done: all(done, second.done),
    rests: choose(done, second.rests, first.rests),
    outgrown: choose(done, second.outgrown, first.outgrown),
    told: (writes) => union(first.told(writes), later(second.told(writes))),
  };
}

function restricted(term: Term, inner: Machine): Machine {
  const { leaves, tick, done, outgrown } = inner;
  const allowed = term.value ? holds(term.value) : TRUE;
  let moves = when(allowed, inner.moves);
  if (term.kind === "block") moves = moves.filter((move) => !isBlocked(term, move));
  if (term.kind === "hide") moves = moves.map((move) => hidden(term, move));
  const mayDelay = term.kind === "urgent" ? not(anyOf(moves)) : some([done, allowed]);
  const isWatched = term.value && readsTime(term.value) ? not(done) : tick.isWatched;
  const told = (writes: Writes): Writes => inner.told(writes);
  return {
    leaves,
    moves,
    tick: { ...tick, guard: all(mayDelay, tick.guard), isWatched },
    done,
    rests: done,
    outgrown,
    told,
  };
}
