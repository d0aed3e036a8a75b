/** What all parts of one elaboration share. */
import { changesOf, DesignBuilder } from "../../../kernel/builder.ts";
import type { Cell, Process, Store, Trigger } from "../../../kernel/design.ts";
import { read } from "../../../kernel/reads.ts";
import { and, not, or, type Term } from "../../../model/bits/terms.ts";
import type { Diagnostic } from "../../../source/diagnostic.ts";
import type { Files } from "../../../source/files.ts";
import { MAX_DIAGNOSTICS } from "../../../source/limits.ts";
import { positionOf, type Span } from "../../../source/span.ts";
import { Checks } from "../assertions/checks.ts";
import { Clocks } from "../assertions/clocks.ts";
import { fail, LIMITS } from "../problem.ts";
import type { Entered } from "../statements/disable.ts";
import { Thread } from "../statements/thread.ts";
import type { Module, Source, Statement } from "../syntax.ts";
import { type Bits, isZero, known, number, ones } from "../values/bits.ts";
import { type Storage, storesOf, type Target } from "../values/places.ts";
import { defaultOf, isMemory, leafOf, type Type } from "../values/types.ts";
import { Nets } from "./nets.ts";
import type { Scope } from "./scope.ts";
import type { Shown } from "./waves.ts";

export interface Mode {
  /** Whether an environment drives the inputs. Then values have two states. */
  readonly isOpen: boolean;
  readonly isSimulated: boolean;
  /** In an open design, whether an x or z that is stored becomes any value rather than zero. */
  readonly freesUnknowns: boolean;
}

/** The stages after all scopes are made. Each may add work to itself and to later ones. */
const STAGES = ["declarations", "behaviour", "nets", "links", "clocks"] as const;

export class World {
  readonly builder: DesignBuilder;
  readonly nets = new Nets(this);
  readonly checks = new Checks(this);
  readonly clocks = new Clocks(this);
  readonly packages = new Map<string, Scope>();
  readonly modules = new Map<string, Module>();
  readonly storages: Storage[] = [];
  /** The blocks that another process may disable. */
  readonly entered: Entered[] = [];
  readonly shown: Shown[] = [];
  readonly finals: { readonly body: Statement; readonly scope: Scope }[] = [];
  /** Inputs that stand for unknown values. */
  readonly freeInputs: Cell[] = [];
  /** The finest precision, as a power of ten of a second. */
  readonly tick: number;
  top!: Scope;
  private readonly work = new Map(STAGES.map((stage) => [stage, [] as (() => void)[]]));
  private readonly singles = new Map<unknown, unknown>();
  private steps = 0;

  constructor(
    readonly source: Source,
    top: Module,
    readonly mode: Mode,
    readonly files: Files,
    private readonly diagnostics: Diagnostic[],
  ) {
    this.builder = new DesignBuilder(top.name, top.span, "verilog");
    const precisions = source.modules.flatMap(({ timescale }) => (timescale ? [timescale.precision] : []));
    const hasDefault = source.modules.some(({ timescale }) => !timescale);
    this.later("nets", () => this.nets.finish());
    this.tick = precisions.reduce((a, b) => Math.min(a, b), hasDefault ? 0 : 2);
  }

  later(stage: (typeof STAGES)[number], task: () => void): void {
    this.work.get(stage)!.push(task);
  }

  finish(): void {
    for (const tasks of this.work.values()) for (const task of tasks) task();
  }

  /** The one thing of its kind in the design, made when it is first needed. */
  single<Item>(make: (world: World) => Item): Item {
    if (!this.singles.has(make)) this.singles.set(make, make(this));
    return this.singles.get(make) as Item;
  }

  spend(span: Span, steps = 1): void {
    this.steps += steps;
    if (this.steps > LIMITS.steps)
      fail("endless-elaboration", `elaboration has not ended after ${LIMITS.steps.toLocaleString("en")} steps`, span);
  }

  warn(code: string, message: string, span: Span, suggestion?: string): void {
    const isKnown = this.diagnostics.some((each) => each.message === message && each.span.start === span.start);
    if (!isKnown && this.diagnostics.length < MAX_DIAGNOSTICS)
      this.diagnostics.push({ severity: "warning", code, message, span, suggestion });
  }

  /** For a test that looks for x or z. */
  warnOfTwoStates(span: Span): void {
    const message = "under a top with inputs, variables have two states, so this never finds x or z in one";
    if (this.mode.isOpen) this.warn("two-states", message, span, "check it under a testbench, where they have four");
  }

  thread(name: string, span: Span, start: Process["start"] = "active"): Thread {
    return new Thread(this, this.builder.process(name, span, start));
  }

  /** With its default value. Its cells are not yet part of the design. */
  draft(name: string, type: Type, span: Span, isFourState = type.isFourState && !this.mode.isOpen): Storage {
    const { width } = leafOf(type);
    const length = isMemory(type) ? type.width / width : undefined;
    const cell = { name, width, length, initial: isFourState ? defaultOf(leafOf(type)).value.value : 0n, span };
    this.spend(span, 10);
    return { name, type, value: cell, unknown: isFourState ? { ...cell, internal: true } : undefined };
  }

  add(storage: Storage): Storage {
    this.storages.push(storage);
    for (const cell of [storage.value, storage.unknown]) if (cell) this.builder.cell(cell);
    return storage;
  }

  /** The value of what has none: x, or zero where there are two states. */
  readonly missing = (type: Type): Bits => (this.mode.isOpen ? number(type.width, 0) : defaultOf(type));

  freeInput(name: string, width: number, span: Span): Cell {
    const cell = this.builder.cell({ name, width, initial: "any", span });
    this.freeInputs.push(cell);
    return cell;
  }

  unknownInput(width: number, span: Span): Cell {
    return this.freeInput(`x_at_line_${positionOf(span).line}_${this.freeInputs.length}`, width, span);
  }

  /** Changes of the free inputs that were made after there were so many. */
  freeChanges(count: number): Trigger[] {
    return changesOf(this.freeInputs.slice(count).map((cell) => read(cell)));
  }

  /** In an open design, lets the environment drive a net that nothing else does. */
  float({ name, value: cell }: Storage, isWhole: boolean): void {
    if (!this.mode.isOpen || this.builder.ports.some((port) => port.direction === "input" && port.cell === cell))
      return;
    const isFree = isWhole && cell.length === undefined && this.mode.freesUnknowns;
    const message = isFree
      ? `nothing drives ${name}, so it may have any value`
      : `bits of ${name} that nothing drives are taken as 0`;
    this.warn("undriven-net", message, cell.span);
    if (isFree) this.freeInputs.push(Object.assign(cell, { initial: "any" as const }));
  }

  /** The value with two states, where a design is open and could not hold it otherwise. */
  settled(bits: Bits, span: Span): Term {
    if (isZero(bits.unknown) || !this.mode.freesUnknowns) return ones(bits);
    const free = this.unknownInput(bits.value.width, span);
    return or(and(bits.value, not(bits.unknown)), and(read(free), bits.unknown));
  }

  stores(place: Target, bits: Bits, span: Span): Store[] {
    const isLost = place.type.isFourState && !place.root.unknown;
    return storesOf(place, isLost ? known(this.settled(bits, span)) : bits);
  }
}
