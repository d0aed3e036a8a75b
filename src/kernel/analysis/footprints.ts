/** What a process may touch between one point and its next wait. */
import type { Cell, Design, Event, Node, Store, Trigger } from "../design.ts";
import { cellsOfTrigger, eventsOf, file, termsOf, waitersOf } from "../nodes.ts";
import { Bits, bitsRead, bitsStored, bitsWatched, isPlain } from "./bits.ts";
import { inOpenLoops, reachable } from "./flow.ts";
import type { Point } from "./points.ts";

/** A cell, an event, or something else that the order of two processes can matter to. */
export interface Resource {
  readonly name: string;
  readonly internal?: boolean;
}

/** A write conflicts with any access, and an addition with a read. Additions commute, and so do reads. */
export interface Footprint {
  readonly reads: Bits<Resource>;
  readonly writes: Bits<Resource>;
  readonly adds: Bits<Resource>;
  readonly nodes: readonly Node[];
  /** Whether it has a loop that may keep the others from ever running. */
  readonly mayHang: boolean;
}

/** What the question at hand can see of a run, beside its states. */
export interface Sight {
  sees(node: Node): boolean;
  /** What is looked at after `finish`. */
  readonly final: Bits;
  /** Whether it could miss something if a run finished before these nodes. */
  precedesFinish(nodes: readonly Node[]): boolean;
}

export function conflictsOf(a: Footprint, b: Footprint): Resource[] {
  const oneWay = (x: Footprint, y: Footprint): Resource[] => [
    ...[y.reads, y.writes, y.adds].flatMap((other) => x.writes.shared(other)),
    ...x.adds.shared(y.reads),
  ];
  return [...new Set([...oneWay(a, b), ...oneWay(b, a)])];
}

const OUTPUT: Resource = { name: "the output" };
const ASSUMPTIONS: Resource = { name: "the end of the run", internal: true };

export class Footprints {
  private readonly openLoops: readonly ReadonlySet<Node>[];
  private readonly companions = new Map<Resource, Resource>();
  /** The triggers that can tell in which order different bits were stored. */
  private readonly intricate = new Map<Cell, { trigger: Trigger; bits: Bits }[]>();

  constructor(
    private readonly design: Design,
    private readonly scratch: ReadonlySet<Cell>,
    private readonly sight: Sight,
  ) {
    this.openLoops = design.processes.map(({ nodes }) => inOpenLoops(nodes));
    for (const { wait } of waitersOf(design))
      for (const trigger of wait.triggers?.filter((each) => !isPlain(each)) ?? []) {
        const bits = bitsWatched([trigger]);
        for (const cell of cellsOfTrigger(trigger)) file(this.intricate, cell, { trigger, bits });
      }
  }

  /** If it begins with a branch, `via` is the way that it takes. */
  of({ process, target }: Point, via?: number): Footprint {
    const owner = this.design.processes[process]!;
    const nodes = (
      via === undefined ? reachable(owner.nodes, [target]) : [target, ...reachable(owner.nodes, [via])]
    ).map((at) => owner.nodes[at]!);
    const mayHang = nodes.some((node) => this.openLoops[process]!.has(node));
    const print: Footprint = { reads: new Bits(), writes: new Bits(), adds: new Bits(), nodes, mayHang };
    print.reads.add(owner);
    for (const node of nodes) this.note(node, print);
    for (const bits of [print.reads, print.writes])
      for (const resource of bits.keys()) if (this.scratch.has(resource as Cell)) bits.delete(resource);
    return print;
  }

  /** What is pending for a cell or an event. */
  private pending(resource: Cell | Event): Resource {
    if (!this.companions.has(resource)) this.companions.set(resource, { ...resource });
    return this.companions.get(resource)!;
  }

  private watchersOf(store: Store): { trigger: Trigger; bits: Bits }[] {
    return this.intricate.get(store.cell)?.filter(({ bits }) => bits.of(store.cell) & bitsStored(store)) ?? [];
  }

  private note(node: Node, { reads, writes, adds }: Footprint): void {
    if ((node.kind === "print" || (node.kind === "check" && !node.fatal)) && !this.sight.sees(node)) return;
    reads.addAll(bitsRead(termsOf(node)));
    switch (node.kind) {
      case "assign":
        for (const store of node.stores) {
          writes.add(store.cell, bitsStored(store));
          for (const { bits } of this.watchersOf(store)) reads.addAll(bits);
        }
        break;
      case "defer":
        for (const store of node.stores) {
          writes.add(this.pending(store.cell), bitsStored(store));
          if (this.design.standard === "systemc") continue;
          for (const { bits } of this.watchersOf(store))
            for (const [cell, mask] of bits) reads.add(this.pending(cell), mask);
        }
        break;
      case "choose":
      case "native":
        writes.add(node.cell);
        break;
      case "print":
        writes.add(OUTPUT);
        break;
      case "assume":
        adds.add(ASSUMPTIONS);
        break;
      case "finish":
        reads.add(OUTPUT).add(ASSUMPTIONS).addAll(this.sight.final);
        break;
      case "notify":
        if (node.delay) reads.add(this.pending(node.event));
        else adds.add(node.event).add(this.pending(node.event));
        break;
      case "cancel":
        adds.add(this.pending(node.event));
        break;
      case "divert":
        writes.add(this.design.processes[node.process]!);
        break;
      case "wait":
        reads.addAll(bitsWatched(node.triggers));
        for (const event of eventsOf(node)) reads.add(event);
    }
  }
}
