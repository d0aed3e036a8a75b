/** The nodes that the kernel needs for each effect of a segment. */
import type { DesignBuilder } from "../../../kernel/builder.ts";
import type { Code } from "../../../kernel/code.ts";
import type { Cell, Origin, Property, Store } from "../../../kernel/design.ts";
import { isRead, read } from "../../../kernel/reads.ts";
import { literal, not, type Term, TRUE } from "../../../model/bits/terms.ts";
import { folder } from "../../../model/bits/walk.ts";
import { FAULTS } from "../machine/faults.ts";
import type { Slot } from "../machine/memory.ts";
import type { Events } from "./events.ts";
import type { Actor } from "./frames.ts";
import { originOf } from "./origins.ts";
import type { Effect, Segment } from "./segment.ts";
import { storesOf } from "./slice.ts";
import { isShown } from "./variables.ts";
import type { World } from "./world.ts";

/** A segment with more stores than this makes them all at once, at its exit. */
const MAX_STEPWISE = 48;
const NOW = literal(64, 0);

export interface Setting {
  readonly world: World;
  readonly builder: DesignBuilder;
  readonly events: Events;
  readonly cells: ReadonlySet<Cell>;
  readonly assertions: Property;
  /** Whether stores are made line by line, so that a counterexample shows them so. */
  readonly stepwise: boolean;
  /** May give stores that record an effect, whatever its guard. They can use only terms that are kept. */
  readonly probe?: (effect: Effect, isKept: (term: Term) => boolean) => readonly Store[];
}

/** Nodes that run under a guard. */
export interface Step {
  readonly guard: Term;
  readonly origin?: Origin;
  readonly terms: readonly Term[];
  /** What it stores before the exit. */
  readonly stores?: readonly Store[];
  write(get: (term: Term) => Term): void;
  otherwise?(): void;
}

export class Steps {
  private readonly isKept: (term: Term) => boolean;

  constructor(
    private readonly setting: Setting,
    private readonly code: Code,
  ) {
    this.isKept = folder<boolean>((term, operands) =>
      isRead(term) ? setting.cells.has(term.cell) : !operands.includes(false),
    );
  }

  of(effects: readonly Effect[], early: ReadonlySet<Cell>): Step[] {
    return this.joinStores(
      effects.flatMap((effect) =>
        [this.probeStep(effect) ?? [], this.stepOf(effect, early) ?? [], this.flagStep(effect) ?? []].flat(),
      ),
    );
  }

  /** So that the later segments of the notifier see that the event is `triggered`. */
  private flagStep(effect: Effect): Step | undefined {
    const cell = effect.kind === "notify" && !effect.delay ? this.setting.world.flags.get(effect.event) : undefined;
    return cell && this.storing([{ cell, value: TRUE }], effect.guard, undefined);
  }

  private probeStep(effect: Effect): Step | undefined {
    const stores = this.setting.probe?.(effect, this.isKept) ?? [];
    return stores.length > 0 ? { ...this.storing(stores, TRUE, undefined), stores: undefined } : undefined;
  }

  private earlyStoreOf(effect: Effect): Store | undefined {
    const { world, cells } = this.setting;
    const variable = effect.kind === "store" && isShown(effect.slot) ? world.variables.get(effect.slot) : undefined;
    return effect.kind === "store" && variable?.varies && cells.has(variable.cell)
      ? variable.stores(effect.value)[0]
      : undefined;
  }

  /** The cells whose stores are made where the source has them. */
  storedEarly({ effects }: Segment): Set<Cell> {
    const [early, late] = [new Set<Cell>(), new Set<Cell>()];
    let count = 0;
    for (const effect of this.setting.stepwise ? effects : []) {
      const store = this.earlyStoreOf(effect);
      if (store && ++count > MAX_STEPWISE) return new Set();
      if (store) (this.isKept(store.value) && this.isKept(effect.guard) ? early : late).add(store.cell);
    }
    return new Set([...early].filter((cell) => !late.has(cell)));
  }

  private stepOf(effect: Effect, early: ReadonlySet<Cell>): Step | undefined {
    const { code } = this;
    const { world, events, cells, assertions } = this.setting;
    const step = (terms: readonly (Term | undefined)[], write: Step["write"]): Step => ({
      guard: effect.guard,
      origin: originOf(effect.span),
      terms: terms.filter((term) => term !== undefined),
      write,
    });
    switch (effect.kind) {
      case "fail": {
        const check = { kind: "check", property: assertions, message: effect.message, fatal: true } as const;
        return step([effect.when], (get) => code.add({ ...check, condition: not(get(effect.when)) }));
      }
      case "limit":
        return step([effect.when], (get) => code.when(get(effect.when), () => code.limit(effect.message)));
      case "finish":
        return step([], () => code.finish());
      case "stop":
        return step([], () => code.add({ kind: "notify", event: events.stop, delay: NOW }));
      case "notify": {
        const { event, delay } = effect;
        return step([delay], (get) =>
          code.add({ kind: "notify", event: events.of(event), delay: delay && get(delay) }),
        );
      }
      case "cancel":
        return step([], () => code.add({ kind: "cancel", event: events.of(effect.event) }));
      case "claim":
        return step([], () => this.claim(effect.signal, effect.actor));
      case "update":
        return {
          ...step([], () => code.add({ kind: "notify", event: events.request(effect.actor) })),
          origin: undefined,
        };
      case "choose": {
        const { cell, below } = effect;
        if (!cells.has(cell)) return undefined;
        const otherwise = (): void => code.set(cell, literal(cell.width, 0));
        return { ...step([below], (get) => code.add({ kind: "choose", cell, below: below && get(below) })), otherwise };
      }
      case "drive": {
        const { slot, isBuffer } = effect.signal;
        const stores = storesOf(world, effect).filter(({ cell }) => cells.has(cell));
        if (stores.length === 0 && !isBuffer) return undefined;
        return step(
          stores.map(({ value }) => value),
          (get) => {
            if (stores.length > 0)
              code.add({ kind: "defer", stores: stores.map((store) => ({ ...store, value: get(store.value) })) });
            if (isBuffer) code.add({ kind: "notify", event: events.of(slot.member("changed")!), delay: NOW });
          },
        );
      }
      case "store": {
        const store = early.size > 0 ? this.earlyStoreOf(effect) : undefined;
        if (!store || !early.has(store.cell)) return undefined;
        return this.storing([store], effect.guard, originOf(effect.span));
      }
      case "test":
        return undefined;
    }
  }

  private claim(signal: Slot, actor: Actor): void {
    const { world, assertions } = this.setting;
    for (const [other, cell] of world.claims.get(signal)!) {
      const message = FAULTS.writers(world.nameOf(signal), other.key, actor.key);
      if (other !== actor)
        this.code.add({ kind: "check", property: assertions, condition: not(read(cell)), message, fatal: true });
    }
    this.code.set(world.claim(signal, actor), TRUE);
  }

  storing(stores: readonly Store[], guard: Term, origin: Origin | undefined): Step {
    const write: Step["write"] = (get) => {
      if (stores.length > 0)
        this.code.add({ kind: "assign", stores: stores.map(({ cell, value }) => ({ cell, value: get(value) })) });
    };
    return { guard, origin, stores, terms: stores.map(({ value }) => value), write };
  }

  /** Those of one line become one step. */
  private joinStores(steps: readonly Step[]): Step[] {
    const joined: Step[] = [];
    for (const step of steps) {
      const last = joined.at(-1);
      if (step.stores && last?.stores && last.guard === step.guard && last.origin === step.origin) {
        const kept = last.stores.filter(({ cell }) => step.stores!.every((store) => store.cell !== cell));
        joined[joined.length - 1] = this.storing([...kept, ...step.stores], step.guard, step.origin);
      } else joined.push(step);
    }
    return joined;
  }
}
