/** Chooses, for each group of cells, how the stores that wait for the update region are kept. */
import { any, type Term } from "../../model/bits/terms.ts";
import { inLoops } from "../analysis/flow.ts";
import type { Cell, Design, Store } from "../design.ts";
import { cellsOfTrigger, file, regionOf, type WaitNode } from "../nodes.ts";
import type { Kernel } from "./kernel.ts";
import type { Machinery, Timer } from "./machinery.ts";
import { Partition } from "./partition.ts";
import { Queue } from "./queue.ts";
import { Shadows } from "./shadows.ts";
import type { Put } from "./writes.ts";

/** An array up to this long is cheaper to shadow than to queue for. */
const SHORT_ARRAY = 8;
const FEW_SITES = 6;
const IN_FLIGHT = 8;

export interface Site {
  readonly stores: readonly Store[];
  readonly delay?: Term;
  readonly isInLoop: boolean;
}

export interface Holder {
  readonly timers: readonly Timer[];
  /** Whether it has something for the next update. */
  readonly isDue: Term;
  add(stores: readonly Store[], delay?: Term): { puts: Put[]; overflows: Term };
  commit(kernel: Kernel): void;
}

export class Deferred {
  readonly holders: Holder[] = [];
  private readonly byCell = new Map<Cell, Holder>();

  /** `sharp` are the waits at which it matters if a value changes and changes back. */
  constructor(design: Design, sharp: readonly WaitNode[], machinery: Machinery, inFlight = IN_FLIGHT) {
    const sites = design.processes.flatMap(({ nodes }) => {
      const looping = inLoops(nodes);
      return nodes.flatMap((node, at) =>
        node.kind === "defer" && node.stores.length > 0 ? { ...node, isInLoop: looping.has(at) } : [],
      );
    });
    const triggers = sharp.filter((wait) => regionOf(wait) !== "postponed").flatMap((wait) => wait.triggers ?? []);
    const watched = triggers.map(cellsOfTrigger);
    const partition = new Partition<Cell>();
    for (const cells of [...sites.map(cellsOf), ...watched]) partition.join(cells);
    const heard = new Set(design.standard === "verilog" ? watched.flat() : []);
    const groups = new Map<Cell, Site[]>();
    for (const site of sites) file(groups, partition.find(site.stores[0]!.cell), site);
    for (const group of groups.values()) {
      const cells = group.flatMap(cellsOf);
      const hasPulses = cells.some((cell) => heard.has(cell));
      const capacity = capacityFor(group, hasPulses, inFlight);
      const stores = group.flatMap((site) => site.stores);
      this.holders.push(capacity ? new Queue(group, capacity, machinery) : new Shadows(stores, machinery, hasPulses));
      for (const cell of cells) this.byCell.set(cell, this.holders.at(-1)!);
    }
  }

  get isDue(): Term {
    return any(this.holders.map(({ isDue }) => isDue));
  }

  holderOf(cell: Cell): Holder {
    return this.byCell.get(cell)!;
  }
}

const cellsOf = ({ stores }: Site): Cell[] => stores.map(({ cell }) => cell);

/** Nothing if the group does without a queue. */
function capacityFor(sites: readonly Site[], hasPulses: boolean, inFlight: number): number | undefined {
  const repeats = sites.some(({ isInLoop }) => isInLoop);
  if (sites.some(({ delay }) => delay)) return Math.max(inFlight, sites.length) * (repeats ? 2 : 1);
  if (repeats || sites.length > FEW_SITES) return undefined;
  const isLong = sites.flatMap(cellsOf).some(({ length = 0 }) => length > SHORT_ARRAY);
  return hasPulses || isLong ? sites.length + 2 : undefined;
}
