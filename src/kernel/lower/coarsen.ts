/** A transition of a Model takes less than 2^31 ticks, so long delays are better counted in larger ticks. */
import { isConstant, literal } from "../../model/bits/terms.ts";
import type { Design, Node } from "../design.ts";
import { termsOf } from "../nodes.ts";
import { readsIn } from "../reads.ts";
import type { Options } from "./question.ts";

export const MAX_DURATION = 2 ** 31 - 1;

/** Only if all delays are constant, and nothing but printing reads the time. */
export function coarsened(design: Design, options: Options): { design: Design; options: Options } {
  const nodes = design.processes.flatMap((process) => process.nodes);
  const delays = nodes.flatMap((node) => ("delay" in node && node.delay ? node.delay : []));
  const readsTime = (node: Node): boolean =>
    node.kind !== "print" && readsIn(termsOf(node)).some(({ cell }) => cell === design.now);
  const isLong = delays.every(isConstant) && delays.some(({ value }) => value > MAX_DURATION);
  if (!isLong || design.open || design.temporal.length > 0 || nodes.some(readsTime)) return { design, options };
  let power = 0;
  while (delays.every(({ value }) => value % 10n ** BigInt(power + 1) === 0n)) power++;
  const shortened = (node: Node): Node =>
    "delay" in node && node.delay ? { ...node, delay: literal(64, node.delay.value / 10n ** BigInt(power)) } : node;
  const processes = design.processes.map((process) => ({ ...process, nodes: process.nodes.map(shortened) }));
  const until = options.until === undefined ? undefined : Math.floor(options.until / 10 ** power);
  return { design: { ...design, processes, tick: design.tick + power }, options: { ...options, until } };
}
