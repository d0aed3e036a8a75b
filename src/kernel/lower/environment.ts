/** Drives the inputs of an open design, one clock cycle after another, as `Design.open` describes. */
import { and, any, arithmetic, eq, FALSE, ite, literal, not, type Term, TRUE } from "../../model/bits/terms.ts";
import { Bits, bitsWatched, ones } from "../analysis/bits.ts";
import type { Cell, Input, Trigger } from "../design.ts";
import { regionOf } from "../nodes.ts";
import { read } from "../reads.ts";
import { newSpot } from "./graph.ts";
import type { Kernel } from "./kernel.ts";
import { holds, increment, setting } from "./machinery.ts";
import type { Observer } from "./observer.ts";
import type { Steps } from "./steps.ts";
import { Batch, bitsFor, isBelow, type Put } from "./writes.ts";

/** In ticks. The clock rises half-way. */
const CYCLE = 10;
/** From the rising edge to a second change of the inputs. */
const HOLD = 2;

export class Environment {
  private readonly clocks: readonly Input[];
  private readonly data: readonly Input[];
  private readonly asynchronous: readonly Input[];
  private readonly usesBothEdges: boolean;
  /** Counts the cycles in which a reset is held. */
  private readonly age?: Cell;
  private readonly heldCycles: number;

  constructor(
    private readonly kernel: Kernel,
    private readonly observer: Observer,
    private readonly steps: Steps,
  ) {
    const { design, machinery, controls, prepared } = kernel;
    const inputs = design.ports.filter((port) => port.direction === "input");
    this.clocks = inputs.filter(({ isClock }) => isClock);
    const logic = new Set(prepared.idempotent.map(({ wait }) => wait));
    const waits = controls.flatMap((control) => control.waits);
    const triggers = waits.flatMap((wait) =>
      logic.has(wait) && regionOf(wait) !== "postponed" ? [] : (wait.triggers ?? []),
    );
    const edges = this.sourcesOf(triggers.filter(({ kind }) => kind === "rise" || kind === "fall"));
    this.asynchronous = inputs.filter(({ cell, isClock }) => !isClock && edges.has(cell));
    this.data = inputs.filter(({ cell, isClock }) => !isClock && !edges.has(cell));
    const isClockRise = (trigger: Trigger): boolean =>
      trigger.kind === "rise" && this.clocks.some(({ cell }) => trigger.value === read(cell));
    const others = this.sourcesOf(triggers.filter((trigger) => !isClockRise(trigger)));
    this.usesBothEdges = this.clocks.some(({ cell }) => others.has(cell));
    this.heldCycles = Math.max(0, ...inputs.map(({ held }) => held?.cycles ?? 0));
    if (this.heldCycles > 0) this.age = machinery.counter("age", this.heldCycles);
    if (this.age) observer.isWatching = holds(this.age, this.heldCycles);
  }

  write(): void {
    const { kernel, observer, steps, clocks } = this;
    const { out } = kernel;
    const [edge, cycle] = [newSpot(), newSpot()];
    this.begin();
    out.jump(edge);
    out.place(cycle);
    this.changeInputs();
    out.place(edge);
    this.chooseClocks();
    observer.look();
    steps.pass(literal(8, CYCLE / 2));
    this.setClocks(true);
    observer.report();
    if (this.usesBothEdges) {
      // Else each pair of values of the inputs would be an edge of its own.
      kernel.restAtChoice();
      steps.pass(literal(8, HOLD));
      this.changeInputs();
    }
    steps.pass(literal(8, CYCLE / 2 - (this.usesBothEdges ? HOLD : 0)));
    if (clocks.length > 0) this.setClocks(false);
    observer.report();
    observer.settled();
    if (this.age) out.set(this.age, ite(observer.isWatching, read(this.age), increment(read(this.age))));
    out.jump(cycle);
  }

  /** What the triggers watch, and what that is computed from. */
  private sourcesOf(triggers: readonly Trigger[]): Bits {
    const sources = new Bits().addAll(bitsWatched(triggers));
    for (const { inputs, outputs } of this.kernel.prepared.logic.toReversed())
      if (outputs.shared(sources).length > 0) sources.addAll(inputs);
    return sources;
  }

  /** The inputs have their values before anything runs. An asynchronous reset that begins active takes effect. */
  private begin(): void {
    const { kernel, steps } = this;
    const { out, waking } = kernel;
    const values = [...this.data, ...this.asynchronous].map((input) => setting(input.cell, this.next(input)));
    out.step({ writes: new Batch(values).writes, shown: kernel.remark("the inputs begin", "(environment)") });
    steps.sample();
    steps.drain(false);
    for (const { cell } of this.asynchronous.filter((input) => input.cell.width === 1))
      for (const level of [FALSE, TRUE])
        out.when(eq(read(cell), level), () => this.cause(() => kernel.store(waking.wakeByLevel([cell]))));
    this.cause(() => {}, true);
  }

  private changeInputs(): void {
    const { kernel } = this;
    const { controls, orders, out, prepared } = kernel;
    const shown = kernel.remark("the inputs change", "(environment)");
    const puts = this.data.flatMap((input) => changing(input, this.next(input)));
    // Logic that is computed afresh need not be part of the state.
    const afresh = prepared.logic.filter(
      ({ process, wait }) => regionOf(wait) === "postponed" || orders.combinational.get(process)?.waiting.size === 0,
    );
    const wakes = afresh.flatMap(({ process, wait }) => controls[process]!.wake(new Map([[wait, TRUE]])));
    this.cause(() => {
      kernel.store(puts, this.data.length > 0 ? shown : undefined);
      kernel.store(wakes);
    });
    for (const input of this.asynchronous) {
      const next = this.next(input);
      const change = (value: Term): void =>
        this.cause(() => kernel.store(changing(input, value), kernel.remark(`${input.name} changes`, "(environment)")));
      // With the new level a constant, unrolling sees which way a reset goes.
      if (next.width > 1) change(next);
      else for (const to of [FALSE, TRUE]) out.when(and(eq(next, to), eq(read(input.cell), not(to))), () => change(to));
    }
    this.cause(() => {}, true);
  }

  private cause(change: () => void, postpones = false): void {
    this.steps.sample();
    change();
    this.steps.drain(postpones);
  }

  /** Chooses the next value of an input. */
  private next({ name, cell, range, held }: Input): Term {
    const { machinery, out } = this.kernel;
    const fixed = (value: bigint): Term => literal(cell.width, value);
    const isHeld = held && this.age ? isBelow(read(this.age), held.cycles) : FALSE;
    if (held?.later !== undefined) return ite(isHeld, fixed(held.value), fixed(held.later));
    const count = range && range.high - range.low + 1n;
    const chosen = machinery.cell(`the next ${name}`, cell.width);
    const below = count && count < 1n << BigInt(cell.width) ? fixed(count) : undefined;
    out.step({ havoc: { cell: chosen, mask: ones(below ? bitsFor(below.value - 1n) : cell.width), below } });
    return ite(isHeld, fixed(held?.value ?? 0n), arithmetic("add", read(chosen), fixed(range?.low ?? 0n)));
  }

  private chooseClocks(): void {
    const { out, prepared } = this.kernel;
    const [last, ...others] = [...prepared.rising.values()].reverse();
    if (!last) return;
    for (const cell of others.length > 0 ? prepared.rising.values() : []) out.step({ havoc: { cell, mask: 1n } });
    // One at least, and all of them while a reset is held.
    const isHeld = not(this.observer.isWatching);
    const isAlone = not(any(others.map((cell) => read(cell))));
    this.kernel.store(
      [last, ...others].map((cell) => setting(cell, any([read(cell), isHeld, cell === last ? isAlone : FALSE]))),
    );
  }

  private setClocks(isHigh: boolean): void {
    const { kernel, clocks } = this;
    const puts = clocks.flatMap((clock) => changing(clock, isHigh ? read(kernel.prepared.rising.get(clock)!) : FALSE));
    const text = clocks.length === 1 ? `${clocks[0]!.name} ${isHigh ? "rises" : "falls"}` : "the clocks change";
    this.cause(() => kernel.store(puts, clocks.length > 0 ? kernel.remark(text, "(environment)") : undefined));
  }
}

function changing({ cell, changed }: Input, value: Term): Put[] {
  const store = setting(cell, value);
  return changed ? [store, setting(changed, not(eq(store.value, read(cell))))] : [store];
}
