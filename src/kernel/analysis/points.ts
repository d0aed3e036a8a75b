/** The places at which a process can be while it does not run. */
import type { Design, Region } from "../design.ts";
import { file, regionOf, successorsOf, type WaitNode } from "../nodes.ts";
import { reachable } from "./flow.ts";

export interface Point {
  readonly process: number;
  /** Its number within the process. */
  readonly code: number;
  /** The node that runs first. */
  readonly target: number;
  /** Where it runs: never `inactive`, from which processes only move on. */
  readonly region: Region;
  /** Present if the process can also be here without being ready. */
  readonly wait?: WaitNode;
}

const runsIn = (region: Region): Region => (region === "inactive" ? "active" : region);

export class Points {
  readonly all: Point[] = [];
  /** Absent for a dormant process. */
  readonly start?: Point;
  readonly canEnd: boolean;
  private readonly waits = new Map<WaitNode, Point>();
  private readonly targets = new Map<string, Point>();

  constructor(
    { processes }: Design,
    readonly process: number,
    diversions: readonly number[],
  ) {
    const { nodes, start } = processes[process]!;
    const live = reachable(nodes, [0, ...diversions], successorsOf).map((at) => nodes[at]!);
    const waits = live.filter((node) => node.kind === "wait");
    for (const wait of waits) this.waits.set(wait, this.add(wait.next, regionOf(wait), wait));
    for (const wait of waits) this.timedOut(wait);
    for (const target of diversions) this.before(target, "active");
    if (start !== "dormant") this.start = start === "armed" ? this.at(nodes[0] as WaitNode) : this.before(0, start);
    this.canEnd = start === "dormant" || live.some(({ kind }) => kind === "end");
  }

  at(wait: WaitNode): Point {
    return this.waits.get(wait)!;
  }

  timedOut(wait: WaitNode): Point {
    return wait.timedOut === undefined ? this.at(wait) : this.before(wait.timedOut, regionOf(wait));
  }

  before(target: number, region: Region): Point {
    return this.targets.get(`${target} ${runsIn(region)}`) ?? this.add(target, region);
  }

  private add(target: number, region: Region, wait?: WaitNode): Point {
    const point = { process: this.process, code: this.all.length, target, region: runsIn(region), wait };
    this.all.push(point);
    this.targets.set(`${target} ${point.region}`, point);
    return point;
  }
}

/** For each process, the nodes that others divert it to. */
export function diversionsOf({ processes }: Design): Map<number, number[]> {
  const diversions = new Map<number, number[]>();
  for (const { nodes } of processes)
    for (const node of nodes) if (node.kind === "divert") file(diversions, node.process, node.to);
  return diversions;
}

export function pointsOf(design: Design): Points[] {
  const diversions = diversionsOf(design);
  return design.processes.map((_, process) => new Points(design, process, diversions.get(process) ?? []));
}
