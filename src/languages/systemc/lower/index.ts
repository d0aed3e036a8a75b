/** From an elaborated program to a design for the kernel, which has all its orders and choices. */
import { DesignBuilder } from "../../../kernel/builder.ts";
import type { Code } from "../../../kernel/code.ts";
import type { Cell, Design, Port, Property, Temporal, Wave } from "../../../kernel/design.ts";
import { termsOfTrigger } from "../../../kernel/nodes.ts";
import { read } from "../../../kernel/reads.ts";
import { fold } from "../../../logic/walk.ts";
import { FALSE, literal, type Term, TRUE } from "../../../model/bits/terms.ts";
import type { Settings } from "../../../model/settings.ts";
import type { Span } from "../../../source/span.ts";
import type { Fault } from "../machine/faults.ts";
import type { Slot } from "../machine/memory.ts";
import type { Named, Process } from "../machine/structure.ts";
import type { Run } from "../simulate/run.ts";
import { ProcessWriter } from "./emit.ts";
import { Events, settled } from "./events.ts";
import { addProcess, adoptMain, explore, reachableFrom } from "./explore.ts";
import type { Actor } from "./frames.ts";
import { Names } from "./names.ts";
import { OpenModule } from "./open.ts";
import { originOf } from "./origins.ts";
import type { Exit, Segment } from "./segment.ts";
import { cellsToKeep, dropUnheard, lastingCells } from "./slice.ts";
import type { Setting } from "./steps.ts";
import { isShown } from "./variables.ts";
import { World } from "./world.ts";

/** A program at its first `sc_start`, at its end, or at a fault before either. */
export interface Elaboration {
  readonly run: Run;
  readonly name: string;
  readonly span: Span;
  readonly fault?: Fault;
  /** Where it first called `rand`, if it did. It got just one of the values. */
  readonly drew?: Span;
}

export interface Options extends Pick<Setting, "stepwise" | "probe">, Pick<Settings, "reset" | "ranges"> {
  readonly bound?: number;
  /** The module to take alone. */
  readonly top?: Named;
}

/** Its steps, in order: make it; add formulas or terms to observe, using `names`; then `design`. */
export class Lowering {
  readonly builder: DesignBuilder;
  readonly world: World;
  readonly names: Names;
  readonly module: OpenModule | undefined;
  /** Terms whose cells are to be kept, beside those of the formulas. */
  readonly observed: Term[] = [];
  private readonly assertions: Property;
  private readonly start: Exit | undefined;

  constructor(
    private readonly elaboration: Elaboration,
    private readonly options: Options,
  ) {
    const { run, name, span, fault } = elaboration;
    this.builder = new DesignBuilder(options.top?.name ?? name, span, "systemc");
    this.assertions = this.builder.property({
      kind: "assert",
      name: "assertions",
      about: "assertions and run-time errors",
      span,
    });
    this.world = new World(run, this.builder.now, options.bound);
    this.names = new Names(this.world, options.top);
    if (fault || !run.request) return;
    const module = options.top && new OpenModule(this.world, options.top, options.reset);
    this.module = module?.pins.length ? module : undefined;
    this.module?.release();
    this.start = this.module ? undefined : adoptMain(this.world);
    for (const process of this.module?.processes ?? run.structure.processes) addProcess(this.world, process);
    explore(this.world);
    this.module?.checkInouts();
  }

  design(): Design {
    const { builder, world, module, assertions } = this;
    const events = new Events(world, builder);
    const actors = new Map([...world.actors].map(([actor, first]) => [actor, reachableFrom(first)]));
    const segments = [...actors.values()].flat();
    module?.checkDelays(segments);
    const awaited = this.awaited(segments);
    dropUnheard(segments, awaited, world);
    builder.ports.push(...(module?.ports(this.options) ?? []));
    const cells = cellsToKeep(world, segments, [
      ...this.observed,
      ...builder.temporal.flatMap(termsOfFormula),
      ...builder.ports.map(termOfPort),
      ...[...awaited].flatMap((event) => events.triggersOf(event)).flatMap(termsOfTrigger),
      ...this.processes.flatMap(({ resets }) => resets.map(({ current }) => settled(world, current))),
    ]);
    const claims = [...world.claims.values()].flatMap((writers) => [...writers.values()]);
    for (const cell of [...cells, ...world.flags.values(), ...claims])
      if (!builder.cells.includes(cell)) builder.cell(cell);
    builder.waves.push(...this.waves(cells));

    events.raiseFlags();
    for (const { wait } of segments.flatMap(({ exits }) => exits))
      if (wait?.all) for (const event of wait.events) events.relay(event);
    const main = builder.process("sc_main", builder.span, "first");
    this.prologue(main, events);
    const setting: Setting = { ...this.options, world, builder, events, cells, assertions };
    for (const [actor, own] of actors) {
      const first = actor.kind === "main" ? this.start : this.firstWait(actor, own[0]!);
      const code = actor.kind === "main" ? main : builder.process(actor.key, actor.span, first ? "armed" : "active");
      new ProcessWriter(setting, actor, own, code).write(first);
    }
    // With `sc_main` and one process, nothing can race.
    const omitted = actors.size > 2 ? lastingCells(world).filter((cell) => !cells.has(cell)) : [];
    const design = builder.build({ tick: world.run.structure.tick, open: module !== undefined });
    return { ...design, omitted: omitted.map(({ name }) => name) };
  }

  private get processes(): Process[] {
    return [...this.world.actors.keys()].flatMap(({ process }) => process ?? []);
  }

  /** The events that somebody may notice. */
  private awaited(segments: readonly Segment[]): Set<Slot> {
    return new Set([
      ...this.processes.flatMap(({ sensitivity, resets }) => [
        ...sensitivity,
        ...resets.flatMap(({ wake }) => wake ?? []),
      ]),
      ...segments.flatMap(({ exits }) => exits.flatMap(({ wait }) => wait?.events ?? [])),
      ...this.world.flags.keys(),
    ]);
  }

  /** What elaboration has done that memory does not show. */
  private prologue(code: Code, events: Events): void {
    const { run, fault, drew, span } = this.elaboration;
    if (fault) {
      code.origin = originOf(fault.span ?? span);
      code.add({ kind: "check", property: this.assertions, condition: FALSE, message: fault.message, fatal: true });
      return;
    }
    if (drew) {
      const other = this.builder.temporary("other values", 1);
      code.add({ kind: "choose", cell: other });
      code.when(read(other), () => {
        code.origin = originOf(drew);
        code.limit("rand() is called before sc_start, where only its default values are tried");
        code.origin = undefined;
      });
    }
    for (const [slot, { timed }] of run.scheduler.events)
      if (timed && (!this.module || this.module.holds(slot)))
        code.add({ kind: "notify", event: events.of(slot), delay: literal(64, timed.time) });
  }

  /** Nothing if it is ready to run. */
  private firstWait({ process, span }: Actor, next: Segment): Exit | undefined {
    const { world, module } = this;
    const isWoken = !module && world.run.tasks.some((task) => task.process === process && task.state === "ready");
    if (process?.initialised || isWoken) return undefined;
    return { guard: TRUE, span, stores: new Map(), wait: world.awaited([], false, false), next };
  }

  private waves(cells: ReadonlySet<Cell>): Wave[] {
    const waves: Wave[] = [];
    for (const { slot, varies, cell } of this.world.variables.values()) {
      if (!varies || !cells.has(cell) || !isShown(slot)) continue;
      const { signed, names } = slot.type.kind === "integer" ? slot.type : { signed: false, names: undefined };
      waves.push({ name: cell.name, value: read(cell), signed, names });
    }
    const counts = new Map<string, number>();
    return waves.map((wave) => {
      const count = (counts.get(wave.name) ?? 0) + 1;
      counts.set(wave.name, count);
      return count > 1 ? { ...wave, name: `${wave.name}#${count}` } : wave;
    });
  }
}

const termOfPort = (port: Port): Term => (port.direction === "input" ? read(port.cell) : port.value);

function termsOfFormula({ formula }: Temporal): Term[] {
  const terms: Term[] = [];
  fold(formula, (part) => part.kind === "atom" && terms.push(part.atom.term));
  return terms;
}
