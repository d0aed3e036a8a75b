/** A module alone: its processes, with the signals at its ports driven and watched by the environment. */
import type { Port } from "../../../kernel/design.ts";
import { concat, isConstant } from "../../../model/bits/terms.ts";
import type { Settings } from "../../../model/settings.ts";
import { closest } from "../../../source/suggest.ts";
import type { IntegerType } from "../cpp/core.ts";
import { Refusal } from "../machine/faults.ts";
import { declarationOf, type Slot } from "../machine/memory.ts";
import { rangeOf } from "../machine/scalars.ts";
import { isModule, type Named, type Process, type Structure } from "../machine/structure.ts";
import { classOf, isLibrary } from "../machine/types.ts";
import { settled } from "./events.ts";
import type { Segment } from "./segment.ts";
import { isSignal, type Signal, signalAt } from "./signals.ts";
import type { World } from "./world.ts";

/** By its name in the hierarchy, or else the first of that class. */
export function instanceNamed({ objects }: Structure, name: string): Named | undefined {
  const modules = [...objects.values()].filter(({ slot }) => isModule(slot) && slot.root.alive);
  const bare = (text: string): string => text.replaceAll(" ", "");
  const isOfClass = ({ slot }: Named): boolean =>
    [classOf(slot.type).plainName, classOf(slot.type).name].map(bare).includes(bare(name));
  return modules.find((each) => each.name === name) ?? modules.find(isOfClass);
}

interface Pin {
  readonly name: string;
  readonly port: Slot;
  readonly signal: Signal;
  readonly isInput: boolean;
}

function notAlone(reason: string, port: Slot, span = declarationOf(port)): Refusal {
  const message = `the module cannot be checked alone: ${reason}`;
  return new Refusal("not-verifiable", message, span, "check it in a testbench, without --top");
}

export class OpenModule {
  readonly processes: readonly Process[];
  readonly pins: readonly Pin[];
  private readonly clock: Pin | undefined;

  constructor(
    private readonly world: World,
    readonly instance: Named,
    reset?: string,
  ) {
    const { objects, processes, aliases } = world.run.structure;
    const isInside = (named: Named | undefined): boolean =>
      named !== undefined && (named === instance || isInside(named.parent));
    this.processes = processes.filter(({ module }) => isInside(objects.get(module)));
    const ownerOf = ({ parent }: Named): Named | undefined =>
      parent && !isModule(parent.slot) ? ownerOf(parent) : parent;
    const ports = [...objects.values()].filter(
      (each) => ownerOf(each) === instance && isLibrary(each.slot.type, "sc_port_base", "sc_port"),
    );
    this.pins = ports.map(({ slot }) => this.pinOf(slot));
    for (const pin of this.inputs) {
      const other = this.pins.find((each) => each !== pin && each.signal.slot === pin.signal.slot);
      if (other && !isLibrary(pin.signal.slot.type, "sc_clock"))
        throw notAlone(`sc_main binds '${pin.name}' and '${other.name}' to one signal, so they are not free`, pin.port);
    }
    for (const { name, signal } of this.pins.toReversed()) aliases.set(signal.slot, `${instance.name}.${name}`);
    this.clock = this.findClock(reset?.replace(/^!/, ""));
  }

  /** Whether the slot is part of it, and not of a signal that it is bound to. */
  holds(slot: Slot): boolean {
    const isBound = this.pins.some(({ signal }) => signal.slot === slot.parent);
    return !isBound && this.world.nameOf(slot).startsWith(`${this.instance.name}.`);
  }

  private pinOf(port: Slot): Pin {
    const full = this.world.nameOf(port);
    const name = full.startsWith(`${this.instance.name}.`) ? full.slice(this.instance.name.length + 1) : full;
    const channel = port.member("channel")?.value as Slot | null | undefined;
    const signal = channel && isSignal(channel) ? signalAt(channel) : undefined;
    if (!signal?.current.every(({ type }) => type.kind === "integer"))
      throw notAlone(`'${name}' is not a signal of integers`, port);
    return { name, port, signal, isInput: !isLibrary(port.type, "sc_out", "sc_inout") };
  }

  private get inputs(): Pin[] {
    const isFirst = (pin: Pin): boolean =>
      pin === this.pins.find(({ signal, isInput }) => isInput && signal.slot === pin.signal.slot);
    return this.pins.filter(isFirst);
  }

  /** To be called when all processes have been followed. The environment drives no `sc_inout`, so it must not be able to. */
  checkInouts(): void {
    for (const { name, port, signal } of this.pins) {
      const isOwn = this.world.signals.has(signal.slot) && !signal.slot.member("shared")?.value;
      if (isLibrary(port.type, "sc_inout") && !isLibrary(port.type, "sc_out") && !isOwn)
        throw notAlone(`'${name}' is an sc_inout that others may write`, port);
    }
  }

  /** The environment's clock has no period, so it cannot be set against a delay. */
  checkDelays(segments: readonly Segment[]): void {
    const timed = segments
      .flatMap(({ effects, exits }) => [...effects, ...exits])
      .find((each) => "delay" in each && each.delay && !(isConstant(each.delay) && each.delay.value === 0n));
    if (this.clock && timed) throw notAlone("it has both a clock and a delay", this.clock.port, timed.span);
  }

  /** To be called before any process is followed. */
  release(): void {
    for (const { signal } of this.inputs) {
      this.world.signals.set(signal.slot, signal);
      if (this.isClock(signal)) signal.current[0]!.value = 0n;
      for (const slot of signal.current) this.world.release(slot);
    }
  }

  private isClock({ slot }: Signal): boolean {
    return slot === this.clock?.signal.slot;
  }

  /** An edge may also be that of a reset or a strobe, which stays free. Two clocks would run in step, and hide errors. */
  private findClock(reset: string | undefined): Pin | undefined {
    const bound = this.inputs.filter(({ signal }) => isLibrary(signal.slot.type, "sc_clock"));
    const edged = this.inputs.filter(({ name, signal }) => name !== reset && this.givesEdges(signal));
    const named = edged.filter(({ name }) => /clk|clock/i.test(name));
    const clocks = [bound, named, edged].find((pins) => pins.length > 0) ?? [];
    if (clocks.length <= 1) return clocks[0];
    const names = clocks.map(({ name }) => `'${name}'`).join(" and ");
    throw new Refusal(
      "not-verifiable",
      `a module can be checked alone only if it has one clock, but it takes the edges of ${names}`,
      classOf(this.instance.slot.type).span,
      "if one is a reset, name it with --reset; or check the module in a testbench, without --top",
    );
  }

  private givesEdges({ slot, current }: Signal): boolean {
    const edges = [slot.member("rose"), slot.member("fell")];
    const isReset = this.processes.some(({ resets }) => resets.some((reset) => reset.current === current[0]));
    const isEdge = this.processes.some(({ sensitivity }) => sensitivity.some((event) => edges.includes(event)));
    return isEdge && !isReset && current.length === 1;
  }

  /** `reset` names an input that is active in the first cycle and never again; after `!`, it is active low. */
  ports({ reset, ranges = [] }: Pick<Settings, "reset" | "ranges">): Port[] {
    const { world } = this;
    const active = BigInt(!reset?.startsWith("!"));
    const held = reset === undefined ? undefined : this.input(reset.replace(/^!/, ""));
    const limits = new Map(ranges.map((text) => this.range(text)));
    const driven = this.inputs.flatMap((pin) =>
      pin.signal.current.map(
        (slot, at, { length }): Port => ({
          direction: "input",
          name: length > 1 ? `${pin.name}.${at}` : pin.name,
          cell: world.variable(slot).cell,
          isClock: this.isClock(pin.signal),
          range: limits.get(pin),
          held: pin === held ? { value: active, cycles: 1, later: 1n - active } : undefined,
        }),
      ),
    );
    const watched = this.pins
      .filter(({ isInput }) => !isInput)
      .map(({ name, signal }): Port => {
        return { direction: "output", name, value: concat(signal.current.map((slot) => settled(world, slot))) };
      });
    return [...driven, ...watched];
  }

  private input(wanted: string): Pin {
    const found = this.inputs.find(({ name }) => name === wanted);
    if (found) return found;
    const near = closest(
      wanted,
      this.inputs.map(({ name }) => name),
    );
    const { span } = classOf(this.instance.slot.type);
    throw new Refusal(
      "unknown-name",
      `${this.instance.name} has no input '${wanted}'`,
      span,
      near && `did you mean '${near}'?`,
    );
  }

  private range(text: string): [Pin, { low: bigint; high: bigint }] {
    const [, name, ...ends] = /^\s*([^=\s]+)\s*=\s*(-?\d+)\.\.(-?\d+)\s*$/.exec(text) ?? [];
    if (!name) throw new Refusal("bad-option", `--range takes NAME=LOW..HIGH, not '${text}'`);
    const pin = this.input(name);
    const [low, high] = ends.map(BigInt) as [bigint, bigint];
    const [least, most] = rangeOf(pin.signal.current[0]!.type as IntegerType);
    if (pin.signal.current.length > 1)
      throw new Refusal("bad-option", `--range is for integers, which '${name}' is not`);
    if (low > high || low < least || high > most)
      throw new Refusal("bad-option", `a range of '${name}' must lie within ${least}..${most}`);
    return [pin, { low, high }];
  }
}
