/**
 * A second lowering of the module, in which each test and each store of the user's also writes a cell of its own. The
 * solver is told of every write to such a cell, and so knows when each line runs, and with which value.
 */
import type { Cell, Store } from "../../../kernel/design.ts";
import { lower } from "../../../kernel/lower/index.ts";
import { and, any, ite, literal, not, type Term, TRUE } from "../../../model/bits/terms.ts";
import { WORD } from "../../../model/bits/words.ts";
import type { Span } from "../../../source/span.ts";
import { Problem } from "../../../symbolic/decide.ts";
import type { IntegerType } from "../cpp/core.ts";
import { reachableFrom } from "../lower/explore.ts";
import { type Elaboration, Lowering, type Options } from "../lower/index.ts";
import type { Effect } from "../lower/segment.ts";
import { isSignal } from "../lower/signals.ts";
import { integerOf, termOf } from "../lower/values.ts";
import type { Branch } from "../machine/code.ts";
import { Refusal } from "../machine/faults.ts";
import type { Slot } from "../machine/memory.ts";
import { Monitor, type NamedRule } from "./monitor.ts";

const isInSignal = ({ parent }: Slot): boolean => parent !== undefined && (isSignal(parent) || isInSignal(parent));

const BOOL: IntegerType = { kind: "integer", width: 1, signed: false };

/** One place in the source, however many ways lead to it. */
export interface Probe {
  readonly kind: "test" | "store" | "drive" | "read" | "premise";
  readonly name: string;
  readonly span: Span;
  readonly type: IntegerType;
  readonly branch?: Branch;
  readonly cells: { readonly runs: Cell; readonly value: Cell }[];
  /** Set if some of its runs cannot be seen. */
  isPartial?: boolean;
}

/** What a probe sees within one step. */
export interface Seen {
  readonly runs: Term;
  /** In its last run. */
  readonly value: Term;
  /** For one bit: whether it is set in some run, and whether it is clear in some. */
  readonly yes: Term;
  readonly no: Term;
}

interface Extent {
  readonly withValues: boolean;
  /** Whether the model holds what only tests read, such as those that decide what is printed. */
  readonly keepsTests: boolean;
}

export class Probed {
  readonly probes: Probe[] = [];
  readonly problem: Problem;
  readonly lowering: Lowering;
  private readonly names = new Set<string>();

  /** Stores and reads are watched only `withValues`. Throws `Unsupported`. */
  static of(elaboration: Elaboration, options: Options, rules: readonly NamedRule[], withValues: boolean): Probed {
    try {
      return new Probed(elaboration, options, rules, { withValues, keepsTests: true });
    } catch (error) {
      // Some test reads what no model can hold, such as floating point.
      if (!(error instanceof Refusal)) throw error;
      return new Probed(elaboration, options, rules, { withValues, keepsTests: false });
    }
  }

  private constructor(
    elaboration: Elaboration,
    options: Options,
    rules: readonly NamedRule[],
    { withValues, keepsTests }: Extent,
  ) {
    const stores = new Map<Effect, readonly Store[]>();
    const emitted = new Set<Effect>();
    const probe = (effect: Effect, isKept: (term: Term) => boolean): readonly Store[] => {
      const own = stores.get(effect) ?? [];
      if (!own.every(({ value }) => isKept(value))) return [];
      emitted.add(effect);
      return own;
    };
    this.lowering = new Lowering(elaboration, { ...options, stepwise: false, probe });
    const owners = new Map<Effect, Probe>();
    for (const effect of [...this.lowering.world.actors.values()].flatMap(reachableFrom).flatMap((s) => s.effects)) {
      const found = effect.kind === "test" || withValues ? this.probeOf(effect) : undefined;
      if (!found) continue;
      owners.set(effect, found.probe);
      if (keepsTests && effect.kind === "test") this.lowering.observed.push(effect.guard, found.value);
      stores.set(effect, this.storesFor(found.probe, effect.guard, found.value));
    }
    this.monitor(rules, options.reset, withValues);
    const model = lower(this.lowering.design(), { purpose: "export" });
    for (const [effect, owner] of owners) owner.isPartial ||= !emitted.has(effect);
    this.problem = new Problem(model, ({ name }) => this.names.has(name));
  }

  seen({ cells, type }: Probe, step: "first" | "cycle"): Seen {
    const writes = cells.flatMap(({ runs, value }) => {
      const values = this.problem.writesTo(value.name, step);
      return this.problem
        .writesTo(runs.name, step)
        .map(({ when, value: flag }, at) => ({ ...values[at]!, when: and(when, flag) }));
    });
    writes.sort((a, b) => a.order - b.order);
    const bits = type.width === 1 ? writes : [];
    return {
      runs: any(writes.map(({ when }) => when)),
      value: writes.reduce(
        (last, { when, value }) => ite(when, value, last),
        writes[0]?.value ?? literal(type.width, 0),
      ),
      yes: any(bits.map(({ when, value }) => and(when, value))),
      no: any(bits.map(({ when, value }) => and(when, not(value)))),
    };
  }

  premiseOf(rule: NamedRule): Probe {
    return this.probes.find(({ kind, name }) => kind === "premise" && name === rule.name)!;
  }

  private monitor(rules: readonly NamedRule[], reset: string | undefined, withValues: boolean): void {
    const { names, module, builder } = this.lowering;
    const monitor = new Monitor(this.lowering, builder.span, reset);
    const record = (kind: Probe["kind"], name: string, type: IntegerType, value: Term): void =>
      monitor.record(this.storesFor(this.find({ kind, name, type, span: builder.span }), TRUE, value));
    for (const rule of rules) record("premise", rule.name, BOOL, monitor.premise(rule, rule.condition.last));
    const pins = module!.pins.map(({ name, signal }) => [name, names.quantity(signal.slot)] as const);
    for (const [name, quantity] of withValues ? new Map([...pins, ...monitor.elements]) : [])
      if (quantity && quantity.type.width <= WORD && name !== monitor.clock)
        record("read", name, quantity.type, quantity.term);
    monitor.close();
  }

  private probeOf(effect: Effect): { probe: Probe; value: Term } | undefined {
    const { span } = effect;
    if (!span) return undefined;
    if (effect.kind === "test") {
      const { branch, condition } = effect;
      return { probe: this.find({ kind: "test", name: "", span, type: BOOL, branch }), value: condition };
    }
    if (effect.kind !== "store" && !(effect.kind === "drive" && effect.values.length === 1)) return undefined;
    const [slot, value] =
      effect.kind === "store" ? [effect.slot, effect.value] : [effect.signal.current[0]!, effect.values[0]];
    const type = integerOf(slot.type);
    if (!type || type.width > WORD || value === undefined) return undefined;
    const name = this.nameOf(effect.kind === "drive" ? effect.signal.slot : slot);
    if (effect.kind === "store" && (name.includes("(") || isInSignal(slot))) return undefined;
    return { probe: this.find({ kind: effect.kind, name, span, type }), value: termOf(value, type) };
  }

  private nameOf(slot: Slot): string {
    const { world, module } = this.lowering;
    const pin = module!.pins.find(({ signal }) => signal.slot === slot);
    const [name, prefix] = [world.run.structure.nameOf(slot), `${module!.instance.name}.`];
    return pin?.name ?? (name.startsWith(prefix) ? name.slice(prefix.length) : name).replace(/\.value$/, "");
  }

  private find(wanted: Omit<Probe, "cells">): Probe {
    const { kind, name, span, branch, type } = wanted;
    const isSame = (probe: Probe): boolean =>
      probe.kind === kind && probe.name === name && probe.branch === branch && probe.type.width === type.width;
    const known = this.probes.find((probe) => isSame(probe) && probe.span.start === span.start);
    return known ?? this.probes[this.probes.push({ ...wanted, cells: [] }) - 1]!;
  }

  private storesFor(probe: Probe, guard: Term, value: Term): Store[] {
    const { builder } = this.lowering;
    const cellFor = ({ width }: Term): Cell => {
      const name = `(probe ${this.names.size})`;
      this.names.add(name);
      return builder.cell({ name, width, initial: 0n, span: probe.span });
    };
    const cells = { runs: cellFor(guard), value: cellFor(value) };
    probe.cells.push(cells);
    return [
      { cell: cells.runs, value: guard },
      { cell: cells.value, value },
    ];
  }
}
