/** Writes time steps: the regions in their order, and the passing of time. */
import { resize } from "../../model/bits/derived.ts";
import { and, any, arithmetic, FALSE, ite, literal, not, or, type Term, TRUE, ult } from "../../model/bits/terms.ts";
import type { Cell, Region } from "../design.ts";
import type { WaitNode } from "../nodes.ts";
import { read } from "../reads.ts";
import { timeText } from "../time.ts";
import { ActiveRegion } from "./active.ts";
import { Body } from "./bodies.ts";
import { Choices } from "./choices.ts";
import { MAX_DURATION } from "./coarsen.ts";
import type { Control } from "./control.ts";
import type { Spot } from "./graph.ts";
import type { Kernel } from "./kernel.ts";
import { setting, type Timer } from "./machinery.ts";
import type { Observer } from "./observer.ts";
import { Race } from "./race.ts";
import { clearing, isBelow, significantBits, zeroing } from "./writes.ts";

/** A longer delay has its effect, but the times of a counterexample count only this much of it. */
const MAX_SHOWN = 2 ** 41;

export class Steps {
  readonly race?: Race;
  readonly active: ActiveRegion;
  private readonly bodies: readonly Body[];
  private readonly timers: readonly Timer[];
  /** The time that is about to pass, and what of it is not yet shown. */
  private readonly leap: Cell;
  private readonly horizon?: Cell;

  constructor(
    private readonly kernel: Kernel,
    private readonly observer: Observer,
  ) {
    const { controls, deferred, machinery, prepared, question, waking } = kernel;
    const chosen = machinery.counter("chosen", controls.length);
    if (question.kind === "race") this.race = new Race(kernel, observer, chosen);
    const choices = new Choices(kernel);
    this.bodies = controls.map((control) => new Body(kernel, observer, control, choices, this.race));
    this.active = new ActiveRegion(kernel, this.bodies, chosen, this.race);
    const waits = controls.flatMap(({ timer }) => timer ?? []);
    this.timers = [...waits, ...waking.timers, ...deferred.holders.flatMap(({ timers }) => timers)];
    this.leap = machinery.cell("leap", Math.max(1, ...this.timers.map(({ left }) => left.width)));
    const { until } = prepared.options;
    if (until !== undefined) this.horizon = machinery.counter("horizon", until, until);
  }

  /** Begins a time step. */
  sample(): void {
    const copies = this.kernel.design.cells.filter(({ samples }) => samples);
    this.kernel.copy(copies, ({ samples }) => samples!);
  }

  /** Ends the time step that has begun, and runs more until nothing is pending. `settled` writes what follows each. */
  drain(postpones: boolean, settled?: () => void): void {
    const { design, out } = this.kernel;
    const again = out.place();
    this.step(postpones);
    const spent = design.cells.filter(({ lasts, samples, length }) => lasts ?? (samples && length));
    this.kernel.forEach(spent, (places) => out.step({ writes: zeroing(places) }));
    settled?.();
    out.when(this.isPending, () => {
      this.advance();
      this.sample();
      this.deliver(false);
      if (!settled) this.kernel.breathe();
      out.jump(again);
    });
  }

  /** Lets so many ticks go by. */
  pass(ticks: Term): void {
    const { horizon, leap } = this;
    const { design, out, prepared } = this.kernel;
    if (horizon) {
      const width = Math.max(horizon.width, ticks.width);
      const [left, taken] = [resize(read(horizon), width), resize(ticks, width)];
      const reason = `nothing was found until ${timeText(prepared.options.until!, design.tick)}`;
      this.observer.limit(ult(left, taken), reason);
      out.step({ writes: [setting(horizon, arithmetic("sub", left, taken))] });
    }
    if (prepared.needed.has(design.now)) out.set(design.now, arithmetic("add", read(design.now), resize(ticks, 64)));
    out.when(not(isBelow(ticks, MAX_SHOWN)), () => {
      const shown = this.kernel.remark("more time passes than can be shown");
      out.step({ writes: [setting(leap, MAX_SHOWN)], shown });
    });
    if (significantBits(ticks) > 31) {
      const [most, again] = [literal(leap.width, MAX_DURATION), out.place()];
      const writes = [setting(leap, arithmetic("sub", ticks, most))];
      out.branch({ guard: ult(most, ticks), writes, duration: resize(most, 31), to: again });
    }
    out.step({ duration: resize(ticks, 31) });
  }

  private get isPending(): Term {
    return any(this.timers.map(({ isRunning }) => isRunning));
  }

  private advance(): void {
    const { leap, timers } = this;
    const { out } = this.kernel;
    const least = timers.reduce(
      (best, { left, isRunning }) => {
        const own = resize(read(left), leap.width);
        return ite(and(isRunning, ult(own, best)), own, best);
      },
      literal(leap.width, -1),
    );
    out.set(leap, least);
    this.kernel.store(
      timers.map(({ left, isRunning }) => ({
        ...setting(left, arithmetic("sub", read(left), resize(read(leap), left.width))),
        when: isRunning,
      })),
    );
    this.pass(read(leap));
  }

  /** Each region is a loop round those before it, which is the shape that unrolls best. */
  private step(postpones: boolean): void {
    const { kernel, race } = this;
    const { out, design } = kernel;
    const [probe, idle, postponed, observed, update, inactive, first] = Array.from({ length: 7 }, () => out.place());
    race?.open();
    this.serve("first", first!);
    this.active.write(first!);
    this.inactive(inactive!);
    this.update(update!);
    this.serve("observed", observed!);
    if (postpones) this.serve("postponed", postponed!);
    if (design.standard === "verilog") race?.conclude(probe!);
    this.idle(idle!);
  }

  private serve(region: Region, again: Spot): void {
    const { kernel } = this;
    kernel.out.when(kernel.isAnyReady(region), () => {
      this.inOrder(region);
      kernel.breathe();
      kernel.out.jump(again);
    });
  }

  private inOrder(region: Region): void {
    const { controls, out } = this.kernel;
    for (const [process, control] of controls.entries())
      out.when(control.isReady(region), () => this.bodies[process]!.run(region));
  }

  private inactive(again: Spot): void {
    const { kernel } = this;
    const { controls, design, out } = kernel;
    const hasZeros = design.standard === "verilog" ? this.hasZeroDelays : FALSE;
    out.when(or(kernel.isAnyReady("inactive"), hasZeros), () => {
      if (hasZeros !== FALSE) kernel.store(controls.flatMap((control) => control.timeOut(control.expiring(true))));
      const promotions = controls.flatMap(({ ready }) => {
        const [from, to] = [ready.get("inactive"), ready.get("active")!];
        return from ? [setting(to, or(read(to), read(from))), setting(from, 0)] : [];
      });
      kernel.store(promotions);
      out.jump(again);
    });
  }

  private get hasZeroDelays(): Term {
    return any(this.kernel.controls.map((control) => control.hasExpired(control.expiring(true))));
  }

  private update(again: Spot): void {
    const { kernel, race } = this;
    const { deferred, design, out, waking } = kernel;
    const isSystemC = design.standard === "systemc";
    const deltas = [...waking.due(true).values(), isSystemC ? this.hasZeroDelays : FALSE];
    const isProbing = race && isSystemC ? race.isProbing : FALSE;
    const body = (): void => {
      out.step({ writes: clearing(design.cells.filter(({ lasts }) => lasts === "delta")) });
      this.inOrder("update");
      const shown = kernel.remark(isSystemC ? "signals take their new values" : "non-blocking assignments take effect");
      out.when(deferred.isDue, () => out.step({ shown }), again);
      for (const holder of deferred.holders) out.when(holder.isDue, () => holder.commit(kernel));
      this.deliver(true);
      if (isSystemC) race?.conclude(again);
      out.jump(again);
    };
    out.when(any([deferred.isDue, kernel.isAnyReady("update"), ...deltas, isProbing]), body, again);
  }

  /** Notifications and then time-outs: those of a delta, or all that are due. */
  private deliver(isDelta: boolean): void {
    const { kernel } = this;
    const { controls, design, waking } = kernel;
    kernel.store(waking.deliver(waking.due(isDelta)));
    if (isDelta && design.standard === "verilog") return;
    kernel.store(controls.flatMap((control) => control.timeOut(control.expiring(isDelta))));
  }

  private idle(again: Spot): void {
    const { kernel } = this;
    const { controls, design, out, question } = kernel;
    const waitsAt = (control: Control, is: (wait: WaitNode) => boolean | undefined): Term =>
      control.waitsAt(control.waits.filter(is));
    if (!design.open && (question.kind === "deadlock" || question.kind === "all")) {
      const others = this.timers.filter((timer) => !controls.some((control) => control.timer === timer));
      const waits = controls.map((control) => waitsAt(control, ({ delay, isHorizon }) => delay && !isHorizon));
      const isStuck = any(controls.map((control) => waitsAt(control, ({ mustEnd }) => mustEnd)));
      const goesOn = any([...waits, ...others.map(({ isRunning }) => isRunning)]);
      out.branch({ guard: and(not(goesOn), isStuck), to: out.end(true) });
    }
    const isAnyIdle = any(controls.map((control) => waitsAt(control, ({ orIdle }) => orIdle)));
    out.when(and(isAnyIdle, not(this.isPending)), () => {
      const reasonsOf = ({ waits }: Control) => new Map(waits.map((wait) => [wait, wait.orIdle ? TRUE : FALSE]));
      kernel.store(controls.flatMap((control) => control.wake(reasonsOf(control))));
      out.jump(again);
    });
  }
}
