/** The event scheduler of `kernel/design.ts` as a term, which hands the turn to one process at a time. */
import type { Cell, Region } from "../../kernel/design.ts";
import type { WaitNode } from "../../kernel/nodes.ts";
import type { Checks } from "./checks.ts";
import { chosen } from "./choices.ts";
import { type Control, DUE, numberOf, type Seat } from "./control.ts";
import type { Environment } from "./environment.ts";
import { cleared, eachElement } from "./memory.ts";
import type { Shadows } from "./shadows.ts";
import { anyOf, choice, type Steps, sequence, unit, when } from "./text.ts";

type Branch = readonly [condition: string, steps: Steps];

export class SchedulerWriter {
  private readonly processTimers: readonly string[];
  private readonly notices: Steps;
  private readonly timeouts: Steps;

  /** The processes must have been written. */
  constructor(
    private readonly control: Control,
    private readonly shadows: Shadows,
    private readonly checks: Checks,
    private readonly environment?: Environment,
  ) {
    const { writer, seats, events, waiters } = control;
    this.processTimers = seats.flatMap(({ timer }) => timer ?? []);
    const notices = [...events].flatMap(([event, timer]) => when(isDue(timer), control.notify(event)));
    const timeouts = waiters.flatMap((waiter) => {
      const { at, timer } = seats[waiter.process]!;
      const condition = `${at} == ${waiter.at} && ${isDue(timer!)}`;
      return waiter.wait.delay ? when(condition, control.wake(waiter, waiter.wait.timedOut)) : [];
    });
    this.notices = writer.procedure("Notify", notices, "Delivers the notifications that are due.");
    this.timeouts = writer.procedure("Resume", timeouts, "Ends the delays that are over.");
  }

  /** Gives the term that starts it. */
  write(): string {
    const { control } = this;
    const { writer, design, over, turn } = control;
    const [name, stuck] = [writer.name("Scheduler"), writer.variable("stuck")];
    const stop = when(stuck, ["deadlock"], [writer.set(turn, -1)]);
    const regions = this.regions().map(([condition, steps]): Branch => [condition, [...steps, name]]);
    const advance = writer.name("Advance");
    writer.define(
      advance,
      sequence(this.advance(name, stuck, stop)),
      "Nothing is ready: time goes on, or the run ends.",
    );
    const branches = [
      [over, [...this.checks.report(), ...stop]] as const,
      ...regions.filter(([condition]) => condition !== "0"),
    ];
    const body = [...branches.map(([condition, steps]) => `if (${condition}) ${unit(steps)}`), advance].join("\nelse ");
    writer.define(name, body, "Serves the first region that has work.");
    const starts = design.cells.flatMap((cell) => this.start(cell));
    return unit([
      ...writer.procedure("Start", [...starts, ...(this.environment?.begin() ?? []), ...this.samples()]),
      name,
    ]);
  }

  private start(cell: Cell): Steps {
    const { startsAs, initial } = cell;
    if (startsAs) return this.control.memory.store(eachElement(cell, (at) => at(startsAs)));
    return initial === "any" ? chosen(this.control, cell) : [];
  }

  private regions(): Branch[] {
    const { control, shadows } = this;
    const { writer, design, events } = control;
    const isVerilog = design.standard === "verilog";
    const late = this.processTimers.map(isDue);
    const activated = this.seatsIn("inactive").flatMap((seat) =>
      when(isIn(seat, "inactive"), [writer.set(seat.ready, numberOf("active"))]),
    );
    const commit = writer.procedure("Commit", shadows.commit(), "Copies the shadow variables.");
    const update = [...this.clearing("delta"), ...this.pass("update"), ...commit, ...this.notices];
    const updates = [shadows.pending ?? [], [...events.values()].map(isDue), isVerilog ? [] : late].flat();
    const postponed = anyOf(this.readyIn("postponed"));
    const anyActive = this.seatsIn("active").map((seat) => writer.once(isIn(seat, "active"), [this.handOver(seat)]));
    return [
      [anyOf(this.readyIn("first")), this.pass("first")],
      [anyOf(this.readyIn("active")), [choice(anyActive), this.takeBack()]],
      [
        anyOf([...this.readyIn("inactive"), ...(isVerilog ? late : [])]),
        [...(isVerilog ? this.timeouts : []), ...activated],
      ],
      [anyOf([...this.readyIn("update"), ...updates]), [...update, ...(isVerilog ? [] : this.timeouts)]],
      [anyOf(this.readyIn("observed")), this.pass("observed")],
      [
        this.environment && postponed !== "0" ? `${this.environment.isSettled} && (${postponed})` : postponed,
        this.pass("postponed"),
      ],
    ];
  }

  private advance(scheduler: string, stuck: string, stop: Steps): Steps {
    const { control, shadows, environment } = this;
    const { writer, waiters } = control;
    const ticks = writer.variable("ticks");
    const timers = [...this.processTimers, ...control.events.values(), ...shadows.delayed.map(({ timer }) => timer)];
    const waiting = (test: (wait: WaitNode) => unknown) => waiters.filter(({ wait }) => test(wait));
    const horizons = waiting(({ isHorizon }) => isHorizon);
    const isPending = (timer: string): string => {
      const own = horizons.filter(({ process }) => control.seats[process]!.timer === timer);
      return [timer, ...own.map(({ process, at }) => `${control.seats[process]!.at} != ${at}`)].join(" && ");
    };
    const blocked = waiting(({ mustEnd }) => mustEnd && !environment).map((waiter) => control.waitsAt(waiter));
    const isStuck = blocked.length > 0 ? `!(${anyOf(timers.map(isPending))}) && (${anyOf(blocked)})` : "0";
    const idle = waiting(({ orIdle }) => orIdle);
    const released = idle.flatMap((waiter) => when(control.waitsAt(waiter), control.wake(waiter)));
    const spent = [...this.clearing("step"), ...this.clearing("delta")];
    const passing = [
      ...timers.flatMap((timer) => when(`${timer} && (!${ticks} || ${timer} < ${ticks})`, [writer.set(ticks, timer)])),
      `delay(${ticks})`,
      ...timers.flatMap((timer) =>
        when(timer, [writer.set(timer, `${timer} == ${ticks} ? ${DUE} : ${timer} - ${ticks}`)]),
      ),
      writer.set(ticks, 0),
      ...this.samples(),
      ...this.notices,
      ...shadows.delayed.flatMap(({ timer, steps }) => when(isDue(timer), steps)),
      ...this.timeouts,
    ];
    const ending = when(anyOf(idle.map((waiter) => control.waitsAt(waiter))), [...released, scheduler], stop);
    const next = environment && [...this.samples(), ...writer.procedure("Environment", environment.steps()), scheduler];
    return [
      ...(environment ? [] : this.checks.report()),
      ...when(isStuck, [writer.set(stuck, 1)]),
      ...when(anyOf(timers), [...spent, ...passing, scheduler], next ? [...spent, ...next] : ending),
    ];
  }

  /** Those that are ever ready there. */
  private seatsIn(region: Region): Seat[] {
    const { seats, design } = this.control;
    return seats.filter((_, index) => {
      const { start, nodes } = design.processes[index]!;
      return (
        region === "active" || start === region || nodes.some((node) => node.kind === "wait" && node.region === region)
      );
    });
  }

  private readyIn(region: Region): string[] {
    return this.seatsIn(region).map((seat) => isIn(seat, region));
  }

  private pass(region: Region): Steps {
    return this.seatsIn(region).flatMap((seat) =>
      when(`${isIn(seat, region)} && !${this.control.over}`, [this.handOver(seat), this.takeBack()]),
    );
  }

  private handOver(seat: Seat): string {
    const { writer, turn, seats } = this.control;
    return writer.set(turn, seats.indexOf(seat) + 1);
  }

  private takeBack(): string {
    return this.control.writer.once(`${this.control.turn} == 0`, []);
  }

  private clearing(lasts: Cell["lasts"]): Steps {
    const { memory, design } = this.control;
    return memory.store(design.cells.filter((cell) => cell.lasts === lasts).flatMap(cleared));
  }

  private samples(): Steps {
    const { memory, design } = this.control;
    return memory.store(
      design.cells.flatMap((cell) => (cell.samples ? eachElement(cell, (at) => at(cell.samples!)) : [])),
    );
  }
}

const isDue = (timer: string): string => `${timer} == ${DUE}`;
const isIn = ({ ready }: Seat, region: Region): string => `${ready} == ${numberOf(region)}`;
