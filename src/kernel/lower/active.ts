/**
 * The active region. A sweep runs each ready process that may go first. Only when none may does the program choose:
 * among the first that is ready, those that it waits for, those that they wait for, and so on.
 */
import {
  all,
  and,
  any,
  concat,
  eq,
  FALSE,
  ite,
  literal,
  not,
  or,
  slice,
  type Term,
  TRUE,
} from "../../model/bits/terms.ts";
import type { Cell } from "../design.ts";
import { read } from "../reads.ts";
import type { Body } from "./bodies.ts";
import { newSpot, type Spot, type Way } from "./graph.ts";
import type { Kernel } from "./kernel.ts";
import { holds, increment, setting } from "./machinery.ts";
import type { Race } from "./race.ts";
import { Rivalry } from "./rivalry.ts";
import { clearing } from "./writes.ts";

const MAX_SWEEPS = 15;

export class ActiveRegion {
  readonly rivalry: Rivalry;
  private readonly ran: Cell;
  /** Counts the sweeps of one active region. */
  private readonly sweeps?: Cell;
  /** A bit for each contested process, now and a round ago. */
  private readonly among: Cell;
  private readonly before: Cell;

  /** `chosen` holds one more than the number of the process that must run next, or zero. */
  constructor(
    private readonly kernel: Kernel,
    private readonly bodies: readonly Body[],
    private readonly chosen: Cell,
    private readonly race?: Race,
  ) {
    const { machinery } = kernel;
    this.rivalry = new Rivalry(kernel);
    this.ran = machinery.cell("ran", 1);
    const isAsked = kernel.question.kind === "property" || kernel.question.kind === "all";
    if (isAsked && !kernel.toUnroll && this.rivalry.contested.size > 0)
      this.sweeps = machinery.counter("sweeps", MAX_SWEEPS);
    this.among = machinery.cell("among", Math.max(1, this.rivalry.contested.size));
    this.before = machinery.cell("among before", this.among.width);
  }

  /** Goes on when no process is active. `first` is where the scheduler looks at the region before. */
  write(first: Spot): void {
    const { kernel, ran } = this;
    const { out, toUnroll } = kernel;
    const { contested } = this.rivalry;
    const sweep = out.place();
    kernel.breathe();
    out.set(ran, FALSE);
    for (const process of kernel.orders.sequence) this.turn(process, first);
    out.when(kernel.isAnyReady("active"), () => {
      out.when(read(ran), () => this.sweepAgain(sweep));
      // All that are ready must wait, or one would have run. Testing it lets unrolling see that there is no choice.
      const stuck = [...contested].map(([process, mustWait]) =>
        toUnroll ? and(this.isReady(process), mustWait) : TRUE,
      );
      out.when(any(stuck), () => this.choose(sweep));
      out.jump(sweep);
    });
    if (this.sweeps) kernel.store([setting(this.sweeps, 0)]);
  }

  /** Processes that wake each other for ever must not keep the contested ones from a turn (the cycle proviso). */
  private sweepAgain(sweep: Spot): void {
    const { kernel, sweeps } = this;
    const { out } = kernel;
    if (!sweeps) {
      out.jump(sweep);
      return;
    }
    out.branch({
      guard: not(holds(sweeps, MAX_SWEEPS)),
      writes: [setting(sweeps, increment(read(sweeps)))],
      to: sweep,
    });
    kernel.store([setting(sweeps, 0)]);
    kernel.rest();
    out.choose([{ to: sweep }, ...this.waysTo(sweep)]);
  }

  private waysTo(sweep: Spot): Way[] {
    return [...this.rivalry.contested.keys()].map((process) => ({
      guard: this.isReady(process),
      writes: [setting(this.chosen, process + 1)],
      to: sweep,
    }));
  }

  private isReady(process: number): Term {
    return this.kernel.controls[process]!.isReady("active");
  }

  private turn(process: number, first: Spot): void {
    const { kernel, chosen, race } = this;
    const { out, orders } = kernel;
    out.when(this.isReady(process), () => {
      const later = newSpot();
      const mustWait = this.rivalry.contested.get(process);
      if (mustWait) {
        const isChosen = holds(chosen, process + 1);
        out.branch({ guard: and(not(isChosen), or(race ? not(holds(chosen, 0)) : FALSE, mustWait)), to: later });
        kernel.store(race?.advance() ?? [{ ...setting(chosen, 0), when: isChosen }]);
      }
      out.set(this.ran, TRUE);
      this.bodies[process]!.run("active");
      if ([...orders.preempting].some((point) => point.process === process))
        out.branch({ guard: kernel.isAnyReady("first"), to: first });
      out.place(later);
    });
  }

  private choose(sweep: Spot): void {
    const { kernel, race } = this;
    const processes = [...this.rivalry.contested.keys()];
    const ways = this.waysTo(sweep);
    if (race) kernel.out.when(race.isProbing, () => kernel.out.branch(...ways));
    kernel.restAtChoice();
    if (kernel.toUnroll || processes.length <= 2) this.offer(ways, sweep);
    else {
      this.narrow(processes);
      const tidy = newSpot();
      const needed = ways.map((way, at) => ({ ...way, guard: slice(read(this.among), at, 1), to: tidy }));
      this.offer(needed, tidy);
      kernel.out.place(tidy);
      kernel.out.branch({ writes: clearing([this.among, this.before]), to: sweep });
    }
  }

  private offer(ways: readonly Way[], next: Spot): void {
    if (this.race) this.race.offer(ways, next);
    else this.kernel.out.choose(ways);
  }

  /** Computes `among`. */
  private narrow(processes: readonly number[]): void {
    const { among, before, kernel } = this;
    const { out, controls } = kernel;
    const { width } = among;
    const bits = new Map(processes.map((process, at) => [process, 1n << BigInt(at)]));
    const maskOf = (some: Iterable<number>): Term =>
      literal(
        width,
        [...some].reduce((set, each) => set | (bits.get(each) ?? 0n), 0n),
      );
    const readiness = processes.map((process) => this.isReady(process));
    const none = literal(width, 0);
    out.set(
      among,
      processes.reduceRight((later, process, at) => ite(readiness[at]!, maskOf([process]), later), none),
    );
    const again = out.place();
    const wanted = processes.flatMap((process, at) => {
      const control = controls[process]!;
      const isAmong = slice(read(among), at, 1);
      return control.points.all.map((point) =>
        ite(all([isAmong, control.isAt([point])]), maskOf(this.rivalry.rivals.get(point) ?? []), none),
      );
    });
    const grown = or(read(among), and(wanted.reduce(or), concat(readiness.toReversed())));
    out.step({ writes: [setting(before, read(among)), setting(among, grown)] });
    out.branch({ guard: not(eq(read(among), read(before))), to: again });
  }
}
