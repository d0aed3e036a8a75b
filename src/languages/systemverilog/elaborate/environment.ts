/** The ports of the top module: which are clocks, and which is the reset. */
import { waitUntil } from "../../../kernel/builder.ts";
import type { Cell, Port, Process, Trigger } from "../../../kernel/design.ts";
import { cellsOfTrigger, file, termsOf } from "../../../kernel/nodes.ts";
import { read, readsIn } from "../../../kernel/reads.ts";
import { not, TRUE } from "../../../model/bits/terms.ts";
import { fail, unknown } from "../problem.ts";
import { known, ones } from "../values/bits.ts";
import { type Draft, load } from "../values/places.ts";
import type { Variable } from "./scope.ts";
import type { World } from "./world.ts";

type Input = Extract<Port, { direction: "input" }>;

/** The process that waits for the end of the reset. */
const RELEASER = "(reset)";

export function declarePorts(world: World, reset: string | undefined): void {
  const { top, builder, mode } = world;
  const inputs = new Set(
    top.module.items.flatMap((item) => (item.kind === "data" && item.direction === "input" ? [item.name] : [])),
  );
  for (const { name, span } of mode.isOpen ? top.module.ports : []) {
    const { place } = top.own(name) as Variable;
    const { type, root } = place;
    root.isRead = true;
    if (!inputs.has(name))
      builder.ports.push({ direction: "output", name, value: ones(load(place, world.missing, span)) });
    else if (root.value.length === undefined) {
      builder.ports.push({ direction: "input", name, cell: Object.assign(root.value, { initial: "any" }) });
      world.later(
        "nets",
        () => world.nets.isDriven(root) && fail("bad-port", `the input '${name}' is driven from inside`, span),
      );
    } else {
      const cell = builder.cell({ name: root.name, width: type.width, initial: "any", internal: true, span });
      builder.ports.push({ direction: "input", name, cell });
      const destination = () => ({ type, places: [place], hasNet: true, span });
      const flat = { name, type, value: cell };
      world.nets.drive({ scope: top, span, destination, value: ({ reads }) => reads!.add(flat) && known(read(cell)) });
    }
  }
  if (reset && !mode.isSimulated) holdReset(world, reset);
}

/** Assertions are checked from when the reset has first been released. */
function holdReset(world: World, written: string): void {
  const { builder, top } = world;
  const name = written.replace(/^[!~]/, "");
  const inputs = builder.ports.filter((port) => port.direction === "input");
  const port: Draft<Input> =
    inputs.find((each) => each.name === name) ??
    unknown(
      `input of ${top.path} named`,
      name,
      top.module.span,
      inputs.map((each) => each.name),
    );
  const { cell } = port;
  if (cell.width > 1) fail("bad-port", `the reset '${name}' has more than one bit`, cell.span);
  const value = name === written ? 1n : 0n;
  port.held = { value, cycles: 1 };
  (cell as Draft<Cell>).initial = value;
  const released = builder.temporary(`${cell.name}.released`, 1);
  const thread = world.thread(RELEASER, cell.span);
  const { code } = thread;
  waitUntil(code, value ? not(read(cell)) : read(cell));
  code.set(released, TRUE);
  // Assumptions that keep the reset on would make every assertion hold.
  thread.aside(() => {
    if (!world.checks.hasAssumptions) return;
    const about = "the assumptions let the reset be released";
    code.add({
      kind: "check",
      property: builder.property({ kind: "cover", name: "released", about, span: cell.span }),
      condition: TRUE,
    });
  });
  world.checks.enabled = read(released);
}

/** Whether it only computes variables from others, whenever those change. */
function isLogic({ nodes }: Process): boolean {
  const isLevel = ({ kind }: Trigger) => kind === "change" || kind === "contents";
  return nodes.every((node) => {
    if (node.kind === "wait") return node.triggers?.every(isLevel);
    return node.kind === "assign"
      ? node.stores.every(({ cell }) => !cell.internal)
      : node.kind === "branch" || node.kind === "end";
  });
}

/** With all that they are computed from. */
function widened(cells: Iterable<Cell>, sources: ReadonlyMap<Cell, readonly Cell[]>): Set<Cell> {
  const all = new Set(cells);
  for (const cell of all) for (const source of sources.get(cell) ?? []) all.add(source);
  return all;
}

/** What the logic of a design computes each cell from, and what its other processes read and wait for. */
function usesIn(processes: readonly Process[]) {
  const [sources, onlySources] = [new Map<Cell, Cell[]>(), new Map<Cell, Cell[]>()];
  const [data, edges] = [new Set<Cell>(), [] as Trigger[]];
  for (const process of processes) {
    const { nodes } = process;
    const cells = new Set(readsIn(nodes.flatMap(termsOf)).map(({ cell }) => cell.samples ?? cell));
    if (isLogic(process)) {
      const stores = nodes.flatMap((node) => (node.kind === "assign" ? node.stores : []));
      for (const target of new Set(stores.map(({ cell }) => cell)))
        for (const source of cells) {
          file(sources, target, source);
          if (cells.size === 1) file(onlySources, target, source);
        }
      continue;
    }
    for (const cell of cells) data.add(cell);
    for (const trigger of nodes.flatMap((node) => (node.kind === "wait" && node.triggers) || []))
      if (trigger.kind === "rise" || trigger.kind === "fall") edges.push(trigger);
      else for (const cell of cellsOfTrigger(trigger)) data.add(cell);
  }
  return { sources, onlySources, data, edges };
}

/**
 * A clock is an input that is used for its edges, perhaps through buffers and inverters, and for nothing else. Logic
 * that only makes other clocks of it does not count as a use.
 */
export function findClocks(world: World): void {
  const { builder, mode, tick } = world;
  if (!mode.isOpen) return;
  const { processes } = builder.build({ tick, open: true });
  const { sources, onlySources, data, edges } = usesIn(processes.filter(({ name }) => name !== RELEASER));
  const isData = widened(data, sources);
  const hasEdges = widened(
    edges.filter((edge) => cellsOfTrigger(edge).length === 1).flatMap(cellsOfTrigger),
    onlySources,
  );
  for (const port of builder.ports) {
    if (port.direction !== "input") continue;
    const { cell } = port;
    if (cell.width > 1 || isData.has(cell) || !hasEdges.has(cell)) continue;
    if (port.held) fail("bad-option", `--reset names '${port.name}', which is used only as a clock`, cell.span);
    Object.assign(port, { isClock: true });
    Object.assign(cell, { initial: 0n });
    const value = read(cell);
    const others = edges.filter((edge) => edge.kind !== "rise" || edge.value !== value);
    world.clocks.cycles.push({ kind: "rise", value });
    if (widened(others.flatMap(cellsOfTrigger), sources).has(cell)) world.clocks.cycles.push({ kind: "fall", value });
  }
}
