/**
 * What drives the inputs of an open design, cycle by cycle as `Design.open` describes. It is a list of phases, and the
 * scheduler comes back for the next whenever nothing is pending.
 */
import { Bits, bitsWatched } from "../../kernel/analysis/bits.ts";
import type { Cell, Input, Store, Trigger } from "../../kernel/design.ts";
import type { Prepared } from "../../kernel/lower/prepared.ts";
import { regionOf } from "../../kernel/nodes.ts";
import { read } from "../../kernel/reads.ts";
import { any, arithmetic, eq, FALSE, literal, not, type Term, TRUE } from "../../model/bits/terms.ts";
import type { Checks } from "./checks.ts";
import { chosen } from "./choices.ts";
import type { Control } from "./control.ts";
import { cleared, likeCell } from "./memory.ts";
import { type Steps, when } from "./text.ts";

/** In ticks: half a cycle, and from the rising edge to a second change of the inputs. */
const [HALF, HOLD] = [5, 2];

const isEdge = ({ kind }: Trigger): boolean => kind === "rise" || kind === "fall";

export class Environment {
  /** Set once all inputs have changed. The postponed region waits for it. */
  readonly isSettled: string;
  private readonly clocks: readonly Input[];
  private readonly data: readonly Input[];
  private readonly asynchronous: readonly Input[];
  private readonly usesBothEdges: boolean;
  private readonly heldCycles: number;
  private readonly nexts = new Map<Input, Cell>();

  constructor(
    private readonly control: Control,
    private readonly checks: Checks,
    private readonly prepared: Prepared,
  ) {
    const { design, writer, waiters } = control;
    const inputs = design.ports.filter((port) => port.direction === "input");
    for (const input of inputs) this.nexts.set(input, likeCell(input.cell, "chosen"));
    this.clocks = inputs.filter(({ isClock }) => isClock);
    const triggers = waiters
      .filter(({ wait }) => regionOf(wait) !== "postponed" && !prepared.idempotent.some((each) => each.wait === wait))
      .flatMap(({ wait }) => wait.triggers ?? []);
    const edged = this.behind(triggers.filter(isEdge));
    this.data = inputs.filter(({ cell, isClock }) => !isClock && !edged.has(cell));
    this.asynchronous = inputs.filter(({ cell, isClock }) => !isClock && edged.has(cell));
    const levels = this.clocks.map(({ cell }) => read(cell));
    const others = this.behind(triggers.filter((each) => each.kind !== "rise" || !levels.includes(each.value)));
    this.usesBothEdges = this.clocks.some(({ cell }) => others.has(cell));
    this.isSettled = writer.variable("settled");
    this.heldCycles = Math.max(0, ...inputs.map(({ held }) => held?.cycles ?? 0));
    if (this.heldCycles > 0) checks.held = writer.variable("resetting", this.heldCycles);
  }

  /** Before anything runs. */
  begin(): Steps {
    const inputs = [...this.data, ...this.asynchronous];
    const stores = inputs.flatMap((input) => this.taking(input).filter(({ cell }) => cell !== input.changed));
    return [...inputs.flatMap((input) => this.choose(input)), ...this.control.memory.store(stores)];
  }

  /** Takes the next phase. */
  steps(): Steps {
    const { control, checks } = this;
    const { writer } = control;
    const rise = [...this.chooseClocks(), `delay(${HALF})`, ...this.change(this.clocks)];
    const [first, ...more] = this.usesBothEdges ? this.changes([`delay(${HOLD})`]) : [];
    const fall = [`delay(${first ? HALF - HOLD : HALF})`, ...this.change(this.clocks)];
    const aging = checks.held ? when(checks.held, [writer.set(checks.held, `${checks.held} - 1`)]) : [];
    const opening = [...this.asynchronous.flatMap((input) => this.levels(input)), [writer.set(this.isSettled, 1)]];
    const cycle = [
      rise,
      [...checks.report(), ...(first ?? fall)],
      ...(first ? [...more, fall] : []),
      ...this.changes([...checks.report(), ...aging]),
    ];
    const phase = writer.variable("phase");
    const phases = [...opening, ...cycle].map((steps, at, { length }) => {
      return [...steps, writer.set(phase, at + 1 < length ? at + 1 : opening.length)];
    });
    const dispatch = phases.reduceRight<Steps>((rest, steps, at) => when(`${phase} == ${at}`, steps, rest), []);
    return [writer.set(this.isSettled, 0), ...dispatch];
  }

  /** The bits that the triggers watch, through any combinational logic. */
  private behind(triggers: readonly Trigger[]): Bits {
    return this.prepared.logic.reduceRight(
      (bits, { inputs, outputs }) => (outputs.shared(bits).length > 0 ? bits.addAll(inputs) : bits),
      new Bits().addAll(bitsWatched(triggers)),
    );
  }

  /** An asynchronous reset that begins active takes effect. */
  private levels({ cell }: Input): Steps[] {
    const { control } = this;
    const { memory } = control;
    const levelOf = (trigger: Trigger): Term => {
      if ((trigger.kind !== "rise" && trigger.kind !== "fall") || !bitsWatched([trigger]).has(cell)) return FALSE;
      return memory.lowered(trigger.kind === "rise" ? trigger.value : not(trigger.value));
    };
    const wakes = control.waiters.flatMap((waiter) => {
      const isActive = any((waiter.wait.triggers ?? []).map(levelOf));
      const condition = `${control.waitsAt(waiter)} && ${memory.test(isActive, cell.span, true)}`;
      return isActive === FALSE ? [] : when(condition, control.wake(waiter));
    });
    return cell.width === 1 ? [wakes] : [];
  }

  /** The phases in which all but the clocks change. */
  private changes(before: Steps): Steps[] {
    const { control, prepared } = this;
    const asserting = control.waiters.filter(
      ({ wait }) => regionOf(wait) === "postponed" && prepared.logic.some((each) => each.wait === wait),
    );
    const wakes = asserting.flatMap((waiter) => when(control.waitsAt(waiter), control.wake(waiter)));
    return [
      [...before, ...this.data.flatMap((input) => this.choose(input)), ...this.change(this.data), ...wakes],
      ...this.asynchronous.map((input) => [...this.choose(input), ...this.change([input])]),
      [control.writer.set(this.isSettled, 1)],
    ];
  }

  private choose(input: Input): Steps {
    const { control, checks } = this;
    const { range, held } = input;
    const cell = this.nexts.get(input)!;
    const set = (value: Term): Steps => control.memory.store([{ cell, value }]);
    const fixed = (value: bigint): Term => literal(cell.width, value);
    const count = range && range.high - range.low + 1n;
    const free = [
      ...chosen(control, cell, count && count < 1n << BigInt(cell.width) ? fixed(count) : undefined),
      ...set(arithmetic("add", read(cell), fixed(range?.low ?? 0n))),
    ];
    const later = held?.later === undefined ? free : set(fixed(held.later));
    if (!held || !checks.held) return later;
    return when(`${checks.held} > ${this.heldCycles - held.cycles}`, set(fixed(held.value)), later);
  }

  /** One at least rises, and all of them while a reset is held. */
  private chooseClocks(): Steps {
    const { control, checks } = this;
    const { memory, design } = control;
    const cells = this.clocks.map((clock) => this.nexts.get(clock)!);
    const all = memory.store(cells.map((cell) => ({ cell, value: TRUE })));
    if (cells.length <= 1) return all;
    const none = memory.test(memory.lowered(not(any(cells.map((cell) => read(cell))))), design.span, true);
    return [...cells.flatMap((cell) => chosen(control, cell)), ...when(`${none} || ${checks.held ?? 0}`, all)];
  }

  /** The inputs take the values that were chosen; zero, if none were. */
  private change(inputs: readonly Input[]): Steps {
    const { control } = this;
    return control.change(control.memory.changesOf(inputs.flatMap((input) => this.taking(input))), control.design.span);
  }

  private taking(input: Input): Store[] {
    const { cell, changed } = input;
    const next = this.nexts.get(input)!;
    const flag = changed ? [{ cell: changed, value: not(eq(read(next), read(cell))) }] : [];
    return [{ cell, value: read(next) }, ...flag, ...cleared(next)];
  }
}
