/** Which cells hold nothing of use while a process waits: live variables, for each process by itself. */
import type { Cell, Design, Node } from "../design.ts";
import { cellsOfTrigger, file, successorsOf, termsOf } from "../nodes.ts";
import { readsIn } from "../reads.ts";
import { conditionsOf, termsShown } from "../shown.ts";
import { bitsStored, isExact, wholeOf } from "./bits.ts";
import { reachable } from "./flow.ts";
import { diversionsOf } from "./points.ts";

export function cellsStored(node: Node): Cell[] {
  if (node.kind === "assign") return node.stores.map(({ cell }) => cell);
  return node.kind === "choose" || node.kind === "native" ? [node.cell] : [];
}

const cellsRead = (node: Node): Cell[] => readsIn(termsOf(node)).map(({ cell }) => cell);

function cellsReplaced(node: Node): Cell[] {
  if (node.kind !== "assign") return cellsStored(node);
  return node.stores.filter((store) => isExact(store) && bitsStored(store) === wholeOf(store.cell)).map((s) => s.cell);
}

export class Scratch {
  /** Internal cells whose value never outlasts a wait. Any number of processes can use one without conflict. */
  readonly cells = new Set<Cell>();
  /** Those, and the internal cells of a single process. */
  readonly forgettable = new Set<Cell>();
  private readonly lives: readonly ((starts: readonly number[]) => Cell[])[];
  private readonly dying = new Map<Node, Cell[]>();

  constructor(design: Design) {
    const seen = seenFromOutside(design);
    const diversions = diversionsOf(design);
    const users = new Map<Cell, number[]>();
    const lasting = new Set<Cell>();
    const analyses = design.processes.map(({ nodes }, process) => {
      const used = new Set(nodes.flatMap((node) => [...cellsRead(node), ...cellsStored(node)]));
      const own = [...used].filter((cell) => cell.internal && !seen.has(cell));
      for (const cell of own) file(users, cell, process);
      const liveAt = liveness(nodes, own);
      const entries = [0, ...(diversions.get(process) ?? [])];
      const resumptions = nodes.flatMap((node) => (node.kind === "wait" ? successorsOf(node) : []));
      for (const cell of liveAt([...entries, ...resumptions])) lasting.add(cell);
      return { nodes, liveAt, entries: diversions.get(process) ?? [], starts: [...entries, ...resumptions] };
    });
    for (const cell of users.keys()) if (!lasting.has(cell)) this.cells.add(cell);
    for (const [cell, { length }] of users) if (length === 1 || this.cells.has(cell)) this.forgettable.add(cell);
    const isOwn = (cell: Cell): boolean => this.forgettable.has(cell);
    this.lives = analyses.map(({ liveAt }) => liveAt);
    for (const { nodes, liveAt, entries, starts } of analyses)
      for (const start of new Set(starts)) {
        const segment = reachable(nodes, [start]).map((at) => nodes[at]!);
        const held = [...new Set([...liveAt([start]), ...segment.flatMap(cellsStored)])].filter(isOwn);
        for (const node of segment.filter(({ kind }) => kind === "wait" || kind === "end")) {
          const live = new Set(liveAt([...successorsOf(node), ...entries]));
          this.dying.set(node, [...new Set([...this.dyingAt(node), ...held.filter((cell) => !live.has(cell))])]);
        }
      }
  }

  /** The forgettable cells that a process may yet read from this node on, and perhaps others. */
  liveAt(process: number, at: number): Cell[] {
    return this.lives[process]!([at]);
  }

  /** What may be cleared when a process comes to this wait or end. */
  dyingAt(node: Node): readonly Cell[] {
    return this.dying.get(node) ?? [];
  }
}

/** The cells that are read or written by something else than the nodes of a running process. */
function seenFromOutside(design: Design): Set<Cell> {
  const terms = [...termsShown(design), ...conditionsOf(design).map(({ term }) => term)];
  const seen = new Set([design.now, ...readsIn(terms).map(({ cell }) => cell)]);
  for (const cell of design.cells) if (cell.samples || cell.lasts) seen.add(cell).add(cell.samples ?? cell);
  for (const port of design.ports) if (port.direction === "input") seen.add(port.cell);
  for (const node of design.processes.flatMap(({ nodes }) => nodes)) {
    if (node.kind === "defer") for (const { cell } of node.stores) seen.add(cell);
    if (node.kind === "wait") for (const cell of node.triggers?.flatMap(cellsOfTrigger) ?? []) seen.add(cell);
  }
  return seen;
}

/** Gives those of the cells that may be read, from any of some nodes on, before they are replaced. */
function liveness(nodes: readonly Node[], cells: readonly Cell[]): (starts: readonly number[]) => Cell[] {
  const bits = new Map(cells.map((cell, index) => [cell, 1n << BigInt(index)]));
  const setOf = (some: readonly Cell[]): bigint => some.reduce((set, cell) => set | (bits.get(cell) ?? 0n), 0n);
  const live = nodes.map((node) => setOf(cellsRead(node)));
  const kept = nodes.map((node) => ~setOf(cellsReplaced(node)));
  const liveIn = (starts: readonly number[]): bigint => starts.reduce((set, at) => set | live[at]!, 0n);
  for (let changed = cells.length > 0; changed; ) {
    changed = false;
    for (let at = nodes.length - 1; at >= 0; at--) {
      const set = live[at]! | (liveIn(successorsOf(nodes[at]!)) & kept[at]!);
      changed ||= set !== live[at];
      live[at] = set;
    }
  }
  return (starts) => {
    const digits = liveIn(starts).toString(2);
    return cells.filter((_, index) => digits[digits.length - 1 - index] === "1");
  };
}
