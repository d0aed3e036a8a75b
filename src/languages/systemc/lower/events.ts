/** The kernel's events and triggers for those of the program. */
import type { DesignBuilder } from "../../../kernel/builder.ts";
import type { Code } from "../../../kernel/code.ts";
import type { Event, Trigger } from "../../../kernel/design.ts";
import { all, concat, isConstant, not, type Term, TRUE } from "../../../model/bits/terms.ts";
import type { IntegerType } from "../cpp/core.ts";
import { declarationOf, type Slot } from "../machine/memory.ts";
import type { Actor } from "./frames.ts";
import { isValue } from "./ranges.ts";
import type { Signal } from "./signals.ts";
import { termOf } from "./values.ts";
import { kept, type World } from "./world.ts";

/** What an integer holds while no process runs. */
export function settled(world: World, slot: Slot): Term {
  return termOf(world.variable(slot).value, slot.type as IntegerType);
}

export class Events {
  private readonly events = new Map<Slot | Actor | "stop", Event>();
  private readonly relayed = new Set<Slot>();

  constructor(
    private readonly world: World,
    private readonly builder: DesignBuilder,
  ) {}

  of(slot: Slot): Event {
    return kept(this.events, slot, () => this.builder.event(this.world.nameOf(slot), declarationOf(slot)));
  }

  /** That a channel wants its update. */
  request(actor: Actor): Event {
    return kept(this.events, actor, () => this.builder.event(actor.key, actor.span));
  }

  get stop(): Event {
    return kept(this.events, "stop", () => this.builder.event("sc_stop", this.builder.span));
  }

  /** The kernel's signal whose value the event tells of. */
  private signalOf(event: Slot): Signal | undefined {
    const signal = event.parent && this.world.signal(event.parent);
    return ["changed", "rose", "fell"].some((name) => signal?.slot.member(name) === event) ? signal : undefined;
  }

  triggersOf(event: Slot): Trigger[] {
    const signal = this.signalOf(event);
    if (!signal) return [{ kind: "event", event: this.of(event) }];
    const values = signal.current.map((slot) => settled(this.world, slot));
    const isChange = event === signal.slot.member("changed");
    const written: Trigger[] = isChange && signal.isBuffer ? [{ kind: "event", event: this.of(event) }] : [];
    if (values.every(isConstant)) return written;
    if (isChange) return [...written, { kind: "change", value: concat(values) }];
    const rises = event === signal.slot.member("rose");
    if (values.length === 1 && values[0]!.width === 1) return [{ kind: rises ? "rise" : "fall", value: values[0]! }];
    const [level, ...unknown] = values.map((value) => isValue(value, 0));
    return [{ kind: "rise", value: all([rises ? not(level!) : level!, ...unknown]) }];
  }

  /** The kernel waits for all of a list only if they are events, so those of signals are passed on as such. */
  relay(event: Slot): void {
    if (this.relayed.has(event) || !this.signalOf(event)) return;
    this.relayed.add(event);
    this.watch(event, (code) => code.add({ kind: "notify", event: this.of(event) }));
  }

  raiseFlags(): void {
    for (const [event, flag] of this.world.flags) this.watch(event, (code) => code.set(flag, TRUE));
  }

  private watch(event: Slot, react: (code: Code) => void): void {
    const code = this.builder.process(this.world.nameOf(event), declarationOf(event), "armed");
    code.wait({ triggers: this.triggersOf(event), region: "first" });
    react(code);
    code.jump(code.entry);
  }
}
