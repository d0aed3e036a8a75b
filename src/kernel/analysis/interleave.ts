/** Lets active processes take turns between statements (IEEE 1800, 4.7). */
import type { Design, Node, Process } from "../design.ts";
import { regionOf } from "../nodes.ts";

/** `whole` are left as they are: a continuous assignment that missed a change of its inputs would be wrong. */
export function interleaved(design: Design, whole: ReadonlySet<number>): Design {
  const processes = design.processes.map((process, index) =>
    whole.has(index) || !isAlwaysActive(process) ? process : withTurns(process),
  );
  return { ...design, processes };
}

function isAlwaysActive({ nodes, start }: Process): boolean {
  const regions = nodes.flatMap((node) => (node.kind === "wait" ? [regionOf(node)] : []));
  return [start, ...regions].every((region) => ["active", "inactive", "armed", "dormant"].includes(region));
}

function withTurns(process: Process): Process {
  const { nodes } = process;
  const turns = new Map<number, number>();
  const via = (from: Node, to: number): number => {
    const { origin, kind } = nodes[to]!;
    // Going back to the top of an `always` block is no statement.
    if (!origin || origin === from.origin || (kind === "wait" && !from.origin) || (kind === "wait" && to === 0))
      return to;
    if (!turns.has(to)) turns.set(to, nodes.length + turns.size);
    return turns.get(to)!;
  };
  const changed = nodes.map((node): Node => {
    if (node.kind === "branch") return { ...node, next: via(node, node.next), otherwise: via(node, node.otherwise) };
    return "next" in node && node.kind !== "wait" ? { ...node, next: via(node, node.next) } : node;
  });
  return { ...process, nodes: [...changed, ...[...turns.keys()].map((next): Node => ({ kind: "wait", next }))] };
}
