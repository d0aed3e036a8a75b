/**
 * Runs the nodes of a process on terms, to find what they compute: for constant functions, for functions that become
 * part of an expression, and for the gates of a circuit. Paths are followed in the order of the source and merged where
 * they meet, so that a loop whose bounds are constant is unrolled once.
 */
import type { Cell, Node, Store } from "../../../kernel/design.ts";
import { successorsOf } from "../../../kernel/nodes.ts";
import { read, rereading } from "../../../kernel/reads.ts";
import { equals, resize, select, splice } from "../../../model/bits/derived.ts";
import { and, FALSE, isConstant, ite, literal, not, or, shift, type Term, TRUE } from "../../../model/bits/terms.ts";

/** The cells that have been written, with a term for each element. */
export type Contents = Map<Cell, readonly Term[]>;

interface Path {
  readonly guard: Term;
  readonly contents: Contents;
  readonly at: number;
}

export interface Rules {
  /** Whether a node other than a branch or a plain assignment is passed, ends the run, or makes it fail. */
  treat(node: Node): "pass" | "stop" | "fail";
  mayWrite(cell: Cell): boolean;
  readonly steps: number;
}

/** Turns of loops that depend on what is not constant. */
const MAX_OPEN_TURNS = 300;
export const MAX_ELEMENTS = 4096;

/** Nothing if the rules are broken, or if a loop does not end. */
export function execute(nodes: readonly Node[], start: number, rules: Rules): Contents | undefined {
  const loopEnds = new Map<number, number>();
  for (const [at, node] of nodes.entries()) for (const to of successorsOf(node)) if (to <= at) loopEnds.set(to, at);
  const waiting = new Map<number, Path>([[start, { guard: TRUE, contents: new Map(), at: start }]]);
  let openTurns = 0;
  const go = (from: number, path: Path): void => {
    if (path.guard === FALSE) return;
    if (path.at <= from && path.guard !== TRUE) openTurns++;
    // Whoever goes round again waits for the rest of the loop's body.
    const rank = path.at <= from ? loopEnds.get(path.at)! + 1 / (path.at + 2) : path.at;
    waiting.set(rank, merge(path, waiting.get(rank)));
  };
  let ended: Path | undefined;
  for (let steps = 0; waiting.size > 0; steps++) {
    if (steps > rules.steps || openTurns > MAX_OPEN_TURNS) return undefined;
    const rank = Math.min(...waiting.keys());
    const path = waiting.get(rank)!;
    waiting.delete(rank);
    const { guard, contents, at } = path;
    const node = nodes[at]!;
    const treatment = node.kind === "branch" || node.kind === "assign" ? "pass" : rules.treat(node);
    if (treatment === "fail") return undefined;
    if (treatment === "stop" || !("next" in node)) ended = merge(path, ended);
    else if (node.kind === "branch") {
      const condition = valuesIn(contents)(node.condition);
      const copy = isConstant(condition) ? contents : new Map(contents);
      go(at, { guard: and(guard, condition), contents, at: node.next });
      go(at, { guard: and(guard, not(condition)), contents: copy, at: node.otherwise });
    } else {
      const stores = "stores" in node ? node.stores : [];
      if (stores.some(({ cell }) => !rules.mayWrite(cell) || (cell.length ?? 1) > MAX_ELEMENTS)) return undefined;
      store(stores, contents);
      go(at, { guard, contents, at: node.next });
    }
  }
  return ended?.contents;
}

/** Rewrites a term over cells into one over what they held at the start. */
export function valuesIn(contents: Contents): (term: Term) => Term {
  return rereading((cell, index) => {
    const items = contents.get(cell);
    return items && (index ? select(items, index, literal(cell.width, 0)) : items[0]);
  });
}

function itemsOf(cell: Cell, contents: Contents): readonly Term[] {
  const { length } = cell;
  return contents.get(cell) ?? (length ? Array.from({ length }, (_, at) => read(cell, literal(32, at))) : [read(cell)]);
}

function store(stores: readonly Store[], contents: Contents): void {
  const now = valuesIn(contents);
  const evaluated = stores.map(
    ({ cell, index, low, value }) => [cell, index && now(index), low && now(low), now(value)] as const,
  );
  for (const [cell, index, low, value] of evaluated) {
    const items = [...itemsOf(cell, contents)];
    for (const at of index && isConstant(index) ? [Number(index.value)] : items.keys()) {
      const old = items[at];
      if (old) items[at] = ite(index ? equals(index, at) : TRUE, low ? spliced(old, low, value) : value, old);
    }
    contents.set(cell, items);
  }
}

function spliced(old: Term, low: Term, value: Term): Term {
  if (isConstant(low)) {
    const from = Math.min(Number(low.value), old.width);
    return splice(old, from, resize(value, Math.min(value.width, old.width - from)));
  }
  const moved = (bits: Term) => shift("shl", resize(bits, old.width), low);
  return or(and(old, not(moved(literal(value.width, -1)))), moved(value));
}

function merge(one: Path, other: Path | undefined): Path {
  if (!other) return one;
  const [condition, guard] = joined(one.guard, other.guard);
  const contents: Contents = new Map();
  for (const cell of new Set([...one.contents.keys(), ...other.contents.keys()])) {
    const [mine, theirs] = [itemsOf(cell, one.contents), itemsOf(cell, other.contents)];
    contents.set(cell, mine === theirs ? mine : mine.map((item, at) => ite(condition, item, theirs[at]!)));
  }
  return { guard, contents, at: one.at };
}

/** What tells the first path from the second, and the guard of both. The two sides of one branch give back its own. */
function joined(a: Term, b: Term): [Term, Term] {
  if (a.operator === "and")
    for (const [at, shared] of a.operands.entries()) {
      const own = a.operands[1 - at]!;
      if (and(shared, not(own)) === b) return [own, shared];
    }
  return [a, or(a, b)];
}
