/** Continuous assignments, and nets with several drivers (IEEE 1800 §6.6, §10.3). */
import { changesOf } from "../../../kernel/builder.ts";
import type { Cell } from "../../../kernel/design.ts";
import { file } from "../../../kernel/nodes.ts";
import { all, literal, not, type Term, TRUE } from "../../../model/bits/terms.ts";
import { positionOf, type Span } from "../../../source/span.ts";
import { type Destination, sharesOf } from "../expressions/assign.ts";
import type { Site } from "../expressions/site.ts";
import { fail } from "../problem.ts";
import type { Thread } from "../statements/thread.ts";
import { changesIn, delayTo } from "../statements/timing.ts";
import type { Expression } from "../syntax.ts";
import { allZ, type Bits, concat, number, slice } from "../values/bits.ts";
import { isStatic, load, piecesOf, type Storage, storesOf, whole } from "../values/places.ts";
import { meet, over } from "../values/resolution.ts";
import { leafOf, vector } from "../values/types.ts";
import { originOf } from "../walk.ts";
import { feedsBack, isHeld } from "./feedback.ts";
import type { Scope } from "./scope.ts";
import type { World } from "./world.ts";

export interface Driver {
  readonly scope: Scope;
  destination(): Destination;
  value(site: Site, destination: Destination): Bits;
  readonly delay?: Expression;
  /** For `pullup` and `pulldown`, which yield to every other driver. */
  readonly isWeak?: boolean;
  readonly isGate?: boolean;
  readonly span: Span;
}

/** The bits of one element that one driver drives. If they must be resolved, it writes to `own` instead. */
interface Stretch {
  readonly low: number;
  readonly width: number;
  readonly from: number;
  readonly driver: Driver;
  readonly element: number;
  own?: Storage;
}

const PULLS: Record<string, number> = { tri0: 0, tri1: -1, supply0: 0, supply1: -1 };

export class Nets {
  /** The indices of the continuous assignments that are neither gates nor delayed. */
  readonly wiring = new Set<number>();
  /** The cells that are assigned continuously, each with its value if that is one term. */
  readonly values = new Map<Cell, Term | undefined>();
  private readonly driven = new Map<Storage, Map<number, Stretch[]>>();
  private readonly pending: (() => void)[] = [];

  constructor(private readonly world: World) {}

  drive(driver: Driver): void {
    const { scope, span } = driver;
    const thread = this.world.thread(`${scope.path}.assign@${positionOf(span).line}`, span);
    if (!driver.delay && !driver.isGate) this.wiring.add(thread.code.index);
    this.world.later("behaviour", () => {
      const destination = driver.destination();
      if (!destination.places.every(isStatic))
        fail("not-constant", "what is assigned continuously must be selected by constants", destination.span);
      const stretches = destination.places.map((place) => this.register(place, driver));
      this.pending.push(() => this.write(driver, destination, stretches, thread));
    });
  }

  isDriven(storage: Storage): boolean {
    return this.driven.has(storage);
  }

  /** When all drivers are known. */
  finish(): void {
    for (const [storage, elements] of this.driven)
      for (const [element, stretches] of elements)
        if (needsResolving(storage, stretches)) this.resolve(storage, element, stretches);
    for (const write of this.pending) write();
    for (const storage of this.world.storages) if (storage.net || this.isDriven(storage)) this.start(storage);
  }

  private register(place: Destination["places"][number], driver: Driver): Stretch[] {
    const elements = this.driven.get(place.root) ?? new Map<number, Stretch[]>();
    this.driven.set(place.root, elements);
    const pieces = piecesOf(place).filter(({ valid }) => valid === TRUE);
    return pieces.map(({ element, low, from, width }) => {
      const stretch = { element: Number(element.value), low: Number(low?.value ?? 0), from, width, driver };
      file(elements, stretch.element, stretch);
      return stretch;
    });
  }

  private write(driver: Driver, destination: Destination, stretches: Stretch[][], thread: Thread): void {
    const { world } = this;
    const { scope, span } = driver;
    const { code } = thread;
    code.origin = originOf(span);
    const [reads, free] = [new Set<Storage>(), world.freeInputs.length];
    const site = { scope, thread, reads, seesIntoCalls: world.mode.isOpen, timeless: "a continuous assignment" };
    const value = driver.value(site, destination);
    const stores = sharesOf(destination, value).flatMap(([{ root }, bits], at) =>
      stretches[at]!.flatMap(({ own, element, low, from, width }) => {
        const part = slice(bits, from, width);
        if (own) return storesOf(whole(own), part);
        const where = { element: literal(32, element), low: literal(32, low), valid: TRUE };
        return world.stores({ root, type: vector(width), ...where }, part, span);
      }),
    );
    for (const { cell, index, low, value } of stores) this.values.set(cell, index || low ? undefined : value);
    const delay = driver.delay && !world.mode.isOpen ? delayTo(value, driver.delay, site) : undefined;
    if (delay) world.builder.inertial(code, stores, delay);
    else if (destination.places.some(({ root }) => reads.has(root)) && feedsBack(stores))
      // A process does not wake itself, so it goes round until nothing changes.
      code.when(not(all(stores.map(isHeld))), () => {
        code.add({ kind: "assign", stores });
        code.jump(code.entry);
      });
    else code.add({ kind: "assign", stores });
    code.origin = undefined;
    code.wait({ triggers: [...changesIn(reads), ...world.freeChanges(free)] });
    code.jump(code.entry);
  }

  private resolve(storage: Storage, element: number, stretches: Stretch[]): void {
    const { world } = this;
    const { width } = leafOf(storage.type);
    const { span } = stretches[0]!.driver;
    if (!storage.net) {
      const second = stretches.at(-1)!.driver.span;
      world.warn("several-drivers", `the variable ${storage.name} has several drivers, and is taken as a wire`, second);
    }
    const padded = (stretch: Stretch): Bits => {
      stretch.own = world.add(world.draft(`${storage.name}.driver`, vector(stretch.width), stretch.driver.span, true));
      stretch.own.value.internal = true;
      return concat([
        allZ(width - stretch.low - stretch.width),
        load(whole(stretch.own), world.missing, span),
        allZ(stretch.low),
      ]);
    };
    const joined = (isWeak: boolean) =>
      stretches
        .filter(({ driver }) => Boolean(driver.isWeak) === isWeak)
        .map(padded)
        .reduce((a, b) => meet(a, b, storage.net), allZ(width));
    const pull = PULLS[storage.net ?? ""];
    const weak = pull === undefined ? joined(true) : meet(joined(true), number(width, pull));
    const strong = joined(false);
    const value = storage.net?.startsWith("supply") ? number(width, pull!) : over(strong, weak);
    const place = { ...whole(storage), type: leafOf(storage.type), element: literal(32, element) };
    const stores = world.stores(place, value, span);
    this.values.set(storage.value, undefined);
    const { code } = world.thread(storage.name, span);
    code.origin = { text: `the drivers of ${storage.name} are resolved`, span };
    code.add({ kind: "assign", stores });
    code.origin = undefined;
    code.wait({ triggers: changesOf(stores.map((store) => store.value)) });
    code.jump(code.entry);
  }

  /** A bit starts as x if it is driven, and else as z. */
  private start(storage: Storage): void {
    const { name, net, value: cell, unknown, writtenAt } = storage;
    const elements = this.driven.get(storage) ?? new Map<number, Stretch[]>();
    const masks = Array.from({ length: cell.length ?? 1 }, (_, at) =>
      (elements.get(at) ?? []).reduce((mask, { low, width }) => mask | (BigInt.asUintN(width, -1n) << BigInt(low)), 0n),
    );
    const isAllDriven = masks.every((mask) => mask === BigInt.asUintN(cell.width, -1n));
    if (writtenAt && (isAllDriven || net))
      fail("mixed-drivers", `${name} is assigned here, and also continuously or through a port`, writtenAt);
    const pull = PULLS[net ?? ""];
    if (pull !== undefined) {
      cell.initial = BigInt.asUintN(cell.width, BigInt(pull));
      if (unknown) unknown.initial = 0n;
    } else if (unknown) {
      if (net) cell.initial = cell.length === undefined ? masks[0]! : masks;
    } else if (isAllDriven) cell.initial = 0n;
    else if (net && storage.isRead) this.world.float(storage, elements.size === 0);
  }
}

function needsResolving({ net = "" }: Storage, stretches: readonly Stretch[]): boolean {
  const sorted = stretches.toSorted((a, b) => a.low - b.low);
  const overlaps = sorted.some((each, at) => at > 0 && each.low < sorted[at - 1]!.low + sorted[at - 1]!.width);
  return overlaps || net in PULLS || stretches.some(({ driver }) => driver.isWeak);
}
