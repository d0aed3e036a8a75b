/** The ways through a process. */
import { componentsOf } from "../../logic/components.ts";
import { termsUnder } from "../../model/bits/walk.ts";
import type { Node } from "../design.ts";
import { file, successorsOf, termsOf } from "../nodes.ts";
import { readsIn } from "../reads.ts";

/** The successors that follow without waiting. */
export const stepsFrom = (node: Node): number[] => (node.kind === "wait" ? [] : successorsOf(node));

/** In order of index, the starts included. */
export function reachable(nodes: readonly Node[], starts: readonly number[], follow = stepsFrom): number[] {
  const found = new Set(starts);
  for (const at of found) for (const next of follow(nodes[at]!)) found.add(next);
  return [...found].sort((a, b) => a - b);
}

/** The items on a cycle, and all items in an order in which only an edge on a cycle leads back. */
export function cyclesIn<Item>(
  items: readonly Item[],
  next: (item: Item) => readonly Item[],
): { cyclic: Set<Item>; sorted: Item[] } {
  const numbers = new Map(items.map((item, number) => [item, number]));
  const edges = items.map((item) => next(item).map((each) => ({ target: numbers.get(each)! })));
  const components = componentsOf(edges);
  const isCyclic = (_: Item, at: number): boolean => edges[at]!.some((e) => components[e.target] === components[at]);
  const sorted = items.toSorted((a, b) => components[numbers.get(b)!]! - components[numbers.get(a)!]!);
  return { cyclic: new Set(items.filter(isCyclic)), sorted };
}

/** The nodes that can be reached again without waiting. */
export function inLoops(nodes: readonly Node[]): Set<number> {
  return cyclesIn([...nodes.keys()], (at) => stepsFrom(nodes[at]!)).cyclic;
}

/** The nodes of the loops that are not left by counting, and so may well never end. */
export function inOpenLoops(nodes: readonly Node[]): Set<Node> {
  const components = componentsOf(nodes.map((node) => stepsFrom(node).map((target) => ({ target }))));
  const loops = new Map<number, Node[]>();
  for (const at of inLoops(nodes)) file(loops, components[at]!, nodes[at]!);
  const isCounted = ([component, loop]: [number, Node[]]): boolean => {
    const exits = loop.filter((node) => stepsFrom(node).some((next) => components[next] !== component));
    const stores = loop.flatMap((node) => (node.kind === "assign" ? node.stores : []));
    const tested = new Set(readsIn(exits.flatMap(termsOf)).map(({ cell }) => cell));
    for (const cell of tested)
      for (const { value } of stores.filter((store) => store.cell === cell)) {
        if (termsUnder([value]).some(({ operator }) => operator === "add" || operator === "sub")) return true;
        for (const source of readsIn([value])) tested.add(source.cell);
      }
    return false;
  };
  return new Set([...loops].filter((loop) => !isCounted(loop)).flatMap(([, loop]) => loop));
}

/** The nodes from which the process can never wait or end. */
export function trapped(nodes: readonly Node[]): Set<number> {
  const before = nodes.map((): number[] => []);
  for (const [at, node] of nodes.entries()) for (const next of stepsFrom(node)) before[next]!.push(at);
  const leaves = (node: Node): boolean =>
    stepsFrom(node).length === 0 || node.kind === "assume" || (node.kind === "check" && node.fatal === true);
  const free = new Set([...nodes.keys()].filter((at) => leaves(nodes[at]!)));
  for (const at of free) for (const each of before[at]!) free.add(each);
  return new Set([...nodes.keys()].filter((at) => !free.has(at)));
}
