/**
 * Finds the processes that only keep some bits equal to a function of others: `assign`, and `always_comb` without a
 * latch. Where none of them depends on itself, the values they settle on do not depend on the order in which they run.
 */
import { and, isConstant, literal, type Term } from "../../model/bits/terms.ts";
import type { Cell, Design, Node, Process, Store, Trigger } from "../design.ts";
import { file, mapStore, regionOf, successorsOf, termsOf, type WaitNode } from "../nodes.ts";
import { read, rereading } from "../reads.ts";
import { ALL, Bits, bitsRead, bitsStored, bitsWatched, isExact, isPlain, wholeOf } from "./bits.ts";
import { cyclesIn, reachable } from "./flow.ts";
import { diversionsOf } from "./points.ts";

/** A body that needs more steps than this to unroll is not recognised. */
const MAX_STEPS = 20_000;
const HARMLESS: readonly Node["kind"][] = ["assign", "branch", "check", "assume", "print", "wait"];

/** A process that, run again without a change of its inputs, changes nothing. */
export interface Idempotent {
  readonly process: number;
  /** Where it waits once it has run. */
  readonly wait: WaitNode;
  readonly inputs: Bits;
  readonly outputs: Bits;
  /** Those that check, assume or print. */
  readonly effects: readonly Node[];
}

/** Also rewrites the design so that each waits for just its inputs, at a node that it reaches only after a run. */
export function idempotentIn(design: Design, scratch: ReadonlySet<Cell>): { design: Design; found: Idempotent[] } {
  const writers = writersIn(design);
  const diverted = diversionsOf(design);
  const found: Idempotent[] = [];
  const processes = design.processes.map((each, process): Process => {
    const { nodes } = each;
    const at = diverted.has(process) ? undefined : onlyWaitOf(each);
    const wait = at === undefined ? undefined : (nodes[at] as WaitNode);
    const body = wait && summarise(nodes, wait.next, scratch);
    if (!wait || !body) return each;
    const { inputs, outputs } = body;
    const watched = bitsWatched(wait.triggers);
    const isShared = ([cell, mask]: [Cell, bigint]): boolean =>
      writers.get(cell)!.some((other) => other.process !== process && (other.mask & mask) !== 0n);
    const isMissed = ([cell, mask]: [Cell, bigint]): boolean => (mask & ~watched.of(cell)) !== 0n && writers.has(cell);
    const changesUnseen = (cell: Cell): boolean => cell === design.now || Boolean(cell.lasts ?? cell.samples);
    if ([...inputs].some(isMissed) || [...outputs].some(isShared)) return each;
    if ([...inputs.keys(), ...outputs.keys()].some(changesUnseen)) return each;
    const effects = reachable(nodes, [wait.next]).flatMap((index) =>
      ["check", "assume", "print"].includes(nodes[index]!.kind) ? nodes[index]! : [],
    );
    const again = effects.length > 0 ? { ...wait } : { ...wait, triggers: triggersFor(inputs) };
    found.push({ process, wait: again, inputs, outputs, effects });
    return { ...each, nodes: [...nodes.map((node) => redirected(node, at!, nodes.length)), again] };
  });
  return { design: { ...design, processes }, found };
}

/** Those that are in no cycle, each after all that it depends on, with those that depend on it directly. */
export function acyclic(candidates: readonly Idempotent[]): Map<Idempotent, Idempotent[]> {
  const readers = new Map<Cell, Idempotent[]>();
  for (const each of candidates) for (const cell of each.inputs.keys()) file(readers, cell, each);
  const usersOf = ({ outputs }: Idempotent): Idempotent[] => [
    ...new Set(
      [...outputs].flatMap(([cell, mask]) => readers.get(cell)?.filter((r) => r.inputs.of(cell) & mask) ?? []),
    ),
  ];
  const users = new Map(candidates.map((each) => [each, usersOf(each)]));
  const { cyclic, sorted } = cyclesIn(candidates, (each) => users.get(each)!);
  const isFree = (each: Idempotent): boolean => !cyclic.has(each);
  return new Map(sorted.filter(isFree).map((each) => [each, users.get(each)!.filter(isFree)]));
}

function writersIn({ processes, ports }: Design): Map<Cell, { process: number; mask: bigint }[]> {
  const writers = new Map<Cell, { process: number; mask: bigint }[]>();
  for (const [process, { nodes }] of processes.entries())
    for (const node of nodes) {
      if (node.kind === "choose" || node.kind === "native") file(writers, node.cell, { process, mask: ALL });
      if (node.kind === "assign" || node.kind === "defer")
        for (const store of node.stores) file(writers, store.cell, { process, mask: bitsStored(store) });
    }
  for (const port of ports) if (port.direction === "input") file(writers, port.cell, { process: -1, mask: ALL });
  return writers;
}

/** The index of its wait, if the process is a loop round one wait for changes. */
function onlyWaitOf({ nodes, start }: Process): number | undefined {
  const live = reachable(nodes, [0], successorsOf);
  const waits = live.filter((at) => nodes[at]!.kind === "wait");
  if (waits.length !== 1 || !live.every((at) => HARMLESS.includes(nodes[at]!.kind))) return undefined;
  const wait = nodes[waits[0]!] as WaitNode;
  const isChange = (trigger: Trigger): boolean => ["change", "contents"].includes(trigger.kind) && isPlain(trigger);
  const fits = wait.triggers?.every(isChange) && !wait.delay && !wait.all && !wait.orIdle && !wait.mustEnd;
  const begins = start === "armed" || (start === regionOf(wait) && wait.next === 0);
  return fits && begins && ["active", "postponed"].includes(regionOf(wait)) ? waits[0] : undefined;
}

function redirected(node: Node, from: number, to: number): Node {
  const moved = (at: number): number => (at === from ? to : at);
  if (node.kind === "branch") return { ...node, next: moved(node.next), otherwise: moved(node.otherwise) };
  return "next" in node ? { ...node, next: moved(node.next) } : node;
}

function triggersFor(inputs: Bits): Trigger[] {
  return [...inputs].flatMap(([cell, mask]): Trigger[] => {
    if (cell.length === undefined) return [{ kind: "change", value: and(read(cell), literal(cell.width, mask)) }];
    if (mask === wholeOf(cell)) return [{ kind: "contents", cell }];
    const elements = Array.from({ length: cell.length }, (_, at) => at).filter((at) => (mask >> BigInt(at)) & 1n);
    return elements.map((at) => ({ kind: "change", value: read(cell, literal(32, at)) }));
  });
}

/** What is certain at a node, on every way to it so far. */
interface Facts {
  readonly constants: Map<Cell, Term>;
  readonly written: Bits;
}

/** Follows the body with the values of loop counters. Nothing if it keeps or reads some old value of an output. */
function summarise(
  nodes: readonly Node[],
  start: number,
  scratch: ReadonlySet<Cell>,
): Pick<Idempotent, "inputs" | "outputs"> | undefined {
  const [inputs, outputs] = [new Bits(), new Bits()];
  const pending = new Map<number, Facts>([[start, { constants: new Map(), written: new Bits() }]]);
  const visits = new Map<number, Facts>();
  let final: Facts | undefined;
  for (let steps = 0; pending.size > 0; steps++) {
    if (steps > MAX_STEPS) return undefined;
    const at = Math.min(...pending.keys());
    const [node, facts] = [nodes[at]!, pending.get(at)!];
    pending.delete(at);
    if (isCovered(facts, visits.get(at))) continue;
    visits.set(at, meet(facts));
    const known = rereading((cell) => facts.constants.get(cell));
    for (const [cell, mask] of bitsRead(termsOf(node).map(known))) inputs.add(cell, mask & ~facts.written.of(cell));
    if (node.kind === "assign")
      for (const store of node.stores.map((s) => mapStore(s, known))) note(store, facts, outputs);
    if (node.kind === "wait") final = meet(facts, final);
    else for (const next of waysOn(node, known)) pending.set(next, meet(facts, pending.get(next)));
  }
  for (const cell of scratch) {
    inputs.delete(cell);
    outputs.delete(cell);
  }
  const keepsSome = [...outputs].some(([cell, mask]) => (mask & ~(final?.written.of(cell) ?? 0n)) !== 0n);
  return !final || keepsSome || inputs.shared(outputs).length > 0 ? undefined : { inputs, outputs };
}

function waysOn(node: Node, known: (term: Term) => Term): number[] {
  if (node.kind !== "branch" || !isConstant(known(node.condition))) return successorsOf(node);
  return [known(node.condition).value ? node.next : node.otherwise];
}

function note(store: Store, { constants, written }: Facts, outputs: Bits): void {
  const { cell, index, low, value } = store;
  outputs.add(cell, bitsStored(store));
  if (isExact(store)) written.add(cell, bitsStored(store));
  if (!index && !low && isConstant(value)) constants.set(cell, value);
  else constants.delete(cell);
}

/** Whether an earlier visit has gone on with no more than is known now. */
function isCovered(facts: Facts, earlier: Facts | undefined): boolean {
  if (!earlier) return false;
  const common = meet(earlier, facts);
  const hasAllBits = [...earlier.written].every(([cell, mask]) => common.written.of(cell) === mask);
  return hasAllBits && common.constants.size === earlier.constants.size;
}

function meet(one: Facts, other = one): Facts {
  return {
    constants: new Map([...one.constants].filter(([cell, value]) => other.constants.get(cell)?.value === value.value)),
    written: new Bits([...one.written].map(([cell, mask]) => [cell, mask & other.written.of(cell)])),
  };
}
