/**
 * Decides which cells the design keeps (slicing; Weiser, 1981). Whatever a verdict depends on is kept, and the design
 * is refused if that is opaque. The rest of the user's state is kept too, for races and for counterexamples, unless
 * it depends on something opaque, on the time, or on all bits of `rand()`.
 */
import type { Cell, Store } from "../../../kernel/design.ts";
import { file } from "../../../kernel/nodes.ts";
import { isRead, read } from "../../../kernel/reads.ts";
import { isConstant, literal, type Term } from "../../../model/bits/terms.ts";
import type { Slot } from "../machine/memory.ts";
import { refusalFor } from "./path.ts";
import { rangeOf } from "./ranges.ts";
import type { Effect, Exit, Segment } from "./segment.ts";
import { isLasting } from "./variables.ts";
import type { World } from "./world.ts";

type Node = Term | Cell;

export function storesOf(world: World, from: Exit | Extract<Effect, { kind: "drive" }>): Store[] {
  if (!("stores" in from))
    return from.signal.current.flatMap((slot, at) => world.variable(slot).stores(from.values[at]));
  return [...from.stores]
    .flatMap(([slot, value]) => world.variable(slot).stores(value))
    .filter(({ cell, value }) => value !== read(cell));
}

/** Takes out the notifications of events that nobody waits for, unless they can make time pass. */
export function dropUnheard(segments: readonly Segment[], awaited: ReadonlySet<Slot>, { run }: World): void {
  const heard = new Set(awaited);
  for (const [slot, { timed }] of run.scheduler.events) if (timed) heard.add(slot);
  for (const effect of segments.flatMap(({ effects }) => effects))
    if (effect.kind === "notify" && effect.delay && rangeOf(effect.delay)[1] > 0n) heard.add(effect.event);
  for (const segment of segments)
    segment.effects = segment.effects.filter((effect) => !("event" in effect) || heard.has(effect.event));
}

/** The user's state that changes, and outlives a call. */
export function lastingCells(world: World): Cell[] {
  return [...world.variables.values()].filter(({ slot, varies }) => varies && isLasting(slot)).map(({ cell }) => cell);
}

/** `observed` are the terms of formulas, ports and triggers. */
export function cellsToKeep(world: World, segments: readonly Segment[], observed: readonly Term[]): Set<Cell> {
  const sources = new Map<Cell, Term[]>();
  const roots = [...observed];
  for (const { effects, exits } of segments) {
    for (const effect of effects) {
      const { guard } = effect;
      if (effect.kind === "choose") sources.set(effect.cell, [guard, effect.below ?? guard]);
      else if ("when" in effect) roots.push(guard, effect.when);
      else if (effect.kind === "notify") roots.push(guard, effect.delay ?? guard);
      else if (effect.kind === "drive") {
        if (effect.signal.isBuffer) roots.push(guard);
        for (const { cell, value } of storesOf(world, effect))
          for (const term of [guard, value]) file(sources, cell, term);
      } else if (effect.kind !== "store" && effect.kind !== "test") roots.push(guard);
    }
    for (const [at, exit] of exits.entries()) {
      if (at < exits.length - 1) roots.push(exit.guard);
      if (exit.delay) roots.push(exit.delay);
      for (const { cell, value } of storesOf(world, exit)) file(sources, cell, value);
    }
  }
  const inputsOf = (node: Node): readonly Node[] =>
    "operator" in node ? (isRead(node) ? [node.cell] : node.operands) : (sources.get(node) ?? []);

  const needed = closure(roots, inputsOf);
  for (const [cell, opaque] of world.opaques) if (needed.has(cell)) throw refusalFor(opaque);

  const wanted = lastingCells(world);
  const users = new Map<Node, Node[]>();
  for (const node of closure(wanted, inputsOf)) for (const input of inputsOf(node)) file(users, input, node);
  const costly = [world.now, ...world.costly, ...world.opaques.keys()].filter((cell) => !needed.has(cell));
  const spoilt = closure(costly, (node) => users.get(node) ?? []);
  const kept = closure([...roots, ...wanted.filter((cell) => !spoilt.has(cell))], inputsOf);
  for (const segment of segments)
    segment.effects = segment.effects.map((effect) => narrowed(effect, world, kept, inputsOf));
  return new Set([...kept].filter((node): node is Cell => !("operator" in node)));
}

/** A result of `rand()` that is used only for its remainders need take no more values than those tell apart. */
function narrowed(
  effect: Effect,
  world: World,
  kept: ReadonlySet<Node>,
  inputsOf: (node: Node) => readonly Node[],
): Effect {
  if (effect.kind !== "choose" || !world.costly.has(effect.cell) || !kept.has(effect.cell)) return effect;
  const value = read(effect.cell);
  let period = 1n;
  for (const user of [...kept].filter((node) => inputsOf(node).includes(value))) {
    const modulus = "operator" in user ? modulusOf(user) : undefined;
    if (!modulus) return effect;
    period = (period * modulus) / gcd(period, modulus);
  }
  return period < 1n << BigInt(value.width) ? { ...effect, below: literal(value.width, period) } : effect;
}

function modulusOf({ operator, operands, width, value }: Term): bigint | undefined {
  if (operator === "slice") return 1n << (value + BigInt(width));
  return operator === "urem" && isConstant(operands[1]!) ? operands[1]!.value : undefined;
}

const gcd = (a: bigint, b: bigint): bigint => (b === 0n ? a : gcd(b, a % b));

function closure(roots: readonly Node[], next: (node: Node) => readonly Node[]): Set<Node> {
  const found = new Set(roots);
  for (const node of found) for (const other of next(node)) found.add(other);
  return found;
}
