/** The processes that watch assertions: one for each clock, and those for assertions without one. */
import type { Cell, Store, Trigger as Waking } from "../../../kernel/design.ts";
import { termsOfTrigger } from "../../../kernel/nodes.ts";
import { read, rereading } from "../../../kernel/reads.ts";
import { select } from "../../../model/bits/derived.ts";
import { FALSE, isConstant, ite, literal, type Term, TRUE } from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import type { Scope } from "../elaborate/scope.ts";
import type { World } from "../elaborate/world.ts";
import { evaluate } from "../expressions/analyse.ts";
import { fail } from "../problem.ts";
import type { Thread } from "../statements/thread.ts";
import { triggersOf } from "../statements/timing.ts";
import type { Trigger } from "../syntax.ts";
import { isTrue } from "../values/bits.ts";
import type { Draft, Storage } from "../values/places.ts";
import { vector } from "../values/types.ts";
import { originOf } from "../walk.ts";

/** Levels of continuous assignments through which an initial value is worked out. */
const MAX_LOGIC = 6;

export function lacksClock(span: Span): never {
  fail("no-clock", "this has no clock", span, "give the property one, such as @(posedge clk)");
}

export class Clock {
  private watcher?: Thread;
  private readonly history = new Map<string, Draft<Cell>>();
  private readonly shifts: Store[] = [];

  constructor(
    private readonly clocks: Clocks,
    private readonly name: string,
    private readonly triggers: readonly Waking[],
    private readonly guard: Term,
    private readonly span: Span,
  ) {}

  /** Whatever is added to its code runs at each tick, when the design has settled. */
  get thread(): Thread {
    if (this.watcher) return this.watcher;
    this.watcher = this.clocks.world.thread(this.name, this.span, "armed");
    const { code } = this.watcher;
    code.wait({ triggers: this.triggers, region: "observed" });
    code.jumpUnless(this.clocks.sampled(this.guard), code.entry);
    return this.watcher;
  }

  /** What a term was at the last tick at which the gate was set. Before that, its initial value (§16.5.1). */
  past(term: Term, gate: Term = TRUE): Term {
    if (isConstant(term)) return term;
    const key = `${term.id} ${gate.id}`;
    if (!this.history.has(key)) {
      const cell = this.clocks.register("$past", term.width);
      this.history.set(key, cell);
      this.shifts.push({ cell, value: ite(this.clocks.sampled(gate), this.clocks.sampled(term), read(cell)) });
      this.clocks.starts.push([cell, term]);
      this.thread.code.origin = undefined;
    }
    return read(this.history.get(key)!);
  }

  finish(): void {
    if (!this.watcher) return;
    const { code } = this.watcher;
    code.origin = undefined;
    if (this.shifts.length > 0) code.add({ kind: "assign", stores: this.shifts });
    code.jump(code.entry);
  }
}

export class Clocks {
  /** The edges of an open design's clock inputs. */
  readonly cycles: Waking[] = [];
  /** Registers, each with the term whose initial value it starts with. */
  readonly starts: [Draft<Cell>, Term][] = [];
  private readonly known = new Map<string, Clock>();
  private readonly registers = new Set<Cell>();
  private readonly settled: { flag: Term; span: Span; name: string; judge: Judge }[] = [];
  private first?: Storage;
  private unclocked?: Span;

  /** The value before the time step. Registers need no copy, since they change only after they are read. */
  readonly sampled = rereading((cell, index) =>
    this.registers.has(cell) ? undefined : this.world.builder.sampled(read(cell, index)),
  );

  constructor(readonly world: World) {}

  register(name: string, width: number): Draft<Cell> {
    const cell = this.world.builder.temporary(name, width);
    this.registers.add(cell);
    return cell;
  }

  of(trigger: Trigger, scope: Scope): Clock {
    const triggers = triggersOf(trigger, { scope });
    const guard = trigger.guard ? isTrue(evaluate(trigger.guard, { scope })) : TRUE;
    const parts = triggers.map((each) => [
      each.kind,
      "event" in each && each.event.name,
      termsOfTrigger(each).map(({ id }) => id),
    ]);
    const key = `${parts} ${guard.id}`;
    const name = `${scope.path}.@(${originOf(trigger.span).text})`;
    if (!this.known.has(key)) this.known.set(key, new Clock(this, name, triggers, guard, trigger.span));
    return this.known.get(key)!;
  }

  /**
   * Runs the judge once the design has settled with the flag set. Under clock inputs that is once in a cycle, before
   * the edge: just after an edge, the inputs are still those that were chosen for the old state.
   */
  whenSettled(flag: Term, name: string, span: Span, judge: Judge): void {
    this.settled.push({ flag, name, span, judge });
  }

  /** The clock that ticks in each cycle of an open design. `span` is a property that has no other. */
  cycle(span?: Span): Clock {
    const { top, builder } = this.world;
    this.unclocked ??= span;
    if (!this.known.has("cycle"))
      this.known.set("cycle", new Clock(this, `${top.path}.cycle`, this.cycles, TRUE, builder.span));
    return this.known.get("cycle")!;
  }

  /** `$initstate`: set until the first cycle is over. */
  initialState(span: Span): Storage {
    if (this.first) return this.first;
    this.first = this.world.add(this.world.draft("$initstate", vector(1, false, false), span));
    Object.assign(this.first.value, { initial: 1n, internal: true });
    return this.first;
  }

  finish(): void {
    const { cycles, settled, first, unclocked } = this;
    if (unclocked && cycles.length !== 1) lacksClock(unclocked);
    if (cycles.length > 0 && (settled.length > 0 || first)) {
      const clock = this.cycle();
      for (const { flag, judge } of settled)
        clock.thread.code.when(this.sampled(flag), () => judge(clock.thread, this.sampled));
      clock.thread.code.origin = undefined;
      if (first) clock.thread.code.set(first.value, FALSE);
    } else for (const each of settled) this.watch(each);
    for (const clock of this.known.values()) clock.finish();
    for (const [cell, term] of this.starts) {
      const start = this.atStart(term);
      cell.initial = isConstant(start) ? start.value : "any";
    }
  }

  /** A term over the declared initial values. An open design's nets start as what drives them does. */
  private atStart(term: Term, open: readonly Cell[] = []): Term {
    const { mode, nets } = this.world;
    return rereading((copy, index) => {
      const cell = copy.samples ?? copy;
      const { initial, width } = cell;
      if (mode.isOpen && nets.values.has(cell)) {
        const driving = nets.values.get(cell);
        return driving && open.length < MAX_LOGIC && !open.includes(cell)
          ? this.atStart(driving, [...open, cell])
          : undefined;
      }
      if (initial === "any") return undefined;
      if (typeof initial === "bigint") return literal(width, initial);
      return select(
        initial.map((value) => literal(width, value)),
        index!,
        literal(width, 0),
      );
    })(term);
  }

  private watch({ flag, name, span, judge }: Clocks["settled"][number]): void {
    const thread = this.world.thread(name, span, "armed");
    const { code } = thread;
    code.wait({ triggers: [{ kind: "change", value: flag }], region: "postponed" });
    code.when(flag, () => judge(thread, (term) => term));
    code.jump(code.entry);
  }
}

/** `view` gives a term's settled value. */
type Judge = (thread: Thread, view: (term: Term) => Term) => void;
