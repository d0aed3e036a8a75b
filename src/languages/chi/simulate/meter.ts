/**
 * Takes the measures of one run. Each is a ratio of two sums, kept for equal batches of the time after the warm-up, so
 * that a single run gives a confidence interval too (batch means: Law, "Simulation Modeling and Analysis", 9.5.3).
 */
import type { Stretch } from "../../../hybrid/flow.ts";
import { integral } from "../../../hybrid/sampling.ts";
import type { Channel, Expression, Measure } from "../program.ts";
import { List } from "./data.ts";
import type { Compiler } from "./expressions.ts";
import { flows } from "./reads.ts";
import { type Estimate, estimateOf } from "./statistics.ts";

const BATCHES = 20;

class Gauge {
  readonly sums = new Float64Array(BATCHES);
  /** For a flow time: how many have left, and when those inside came in. The others divide by time. */
  readonly counts = new Float64Array(BATCHES);
  inside = new List([]);

  constructor(readonly measure: Measure) {}
}

export class Meter {
  /** The expressions whose means are taken. */
  readonly measured: readonly Expression[];
  private readonly gauges: readonly Gauge[];
  private readonly means: { gauge: Gauge; value: () => number; isFlowing: boolean }[] = [];
  /** By the index of the channel. */
  private readonly listeners: ((time: number) => void)[][];
  /** Of a batch. Infinite without a horizon. */
  private readonly width: number;

  constructor(
    measures: readonly Measure[],
    channels: readonly Channel[],
    compiler: Compiler,
    private readonly warmup: number,
    private readonly horizon: number,
  ) {
    this.width = (horizon - warmup) / BATCHES;
    this.gauges = measures.map((measure) => new Gauge(measure));
    this.measured = measures.flatMap((measure) => (measure.kind === "mean" ? measure.value : []));
    this.listeners = channels.map(() => []);
    for (const gauge of this.gauges) this.connect(gauge, compiler);
  }

  handshake({ index }: Channel, time: number): void {
    const listeners = this.listeners[index]!;
    for (let each = 0; each < listeners.length; each++) listeners[each]!(time);
  }

  /** Time passes. Without `moveTo`, nothing else changes meanwhile. */
  elapse(from: number, to: number, moveTo?: Stretch["moveTo"]): void {
    if (this.means.length === 0) return;
    let start = Math.max(from, this.warmup);
    for (let batch = this.batchAt(start); start < to; batch++) {
      const end = batch === BATCHES - 1 ? to : Math.min(to, this.warmup + (batch + 1) * this.width);
      for (const { gauge, value, isFlowing } of this.means) {
        gauge.sums[batch]! +=
          isFlowing && moveTo ? integral({ from: start, to: end, moveTo }, value) : value() * (end - start);
      }
      start = end;
    }
  }

  /** Nothing for a measure that has seen nothing by this time. */
  estimates(time: number): (Estimate | undefined)[] {
    const total = (values: Float64Array): number => values.reduce((sum, value) => sum + value);
    return this.gauges.map(({ measure, sums, counts }) => {
      const isPerLot = measure.kind === "flowtime";
      const whole = isPerLot ? total(counts) : time - this.warmup;
      if (whole <= 0) return undefined;
      const mean = total(sums) / whole;
      if (time < this.horizon || (isPerLot && counts.includes(0))) return { mean };
      const batches = [...sums].map((sum, batch) => sum / (isPerLot ? counts[batch]! : this.width));
      return { mean, margin: estimateOf(batches).margin };
    });
  }

  private connect(gauge: Gauge, compiler: Compiler): void {
    const { measure } = gauge;
    const count = (time: number, amount: number): void => {
      // A run that starts at the warm-up's end counts what happens at that instant; one that has warmed up does not.
      if (time <= this.warmup && this.warmup > 0) return;
      gauge.sums[this.batchAt(time)]! += amount;
      gauge.counts[this.batchAt(time)]!++;
    };
    if (measure.kind === "mean") {
      const compute = compiler.value(measure.value);
      this.means.push({ gauge, value: () => Number(compute()), isFlowing: flows(measure.value) });
    } else if (measure.kind === "throughput") {
      this.listeners[measure.channel.index]!.push((time) => count(time, 1));
    } else {
      // Lots that overtake each other swap their times, which leaves the mean as it is.
      this.listeners[measure.entry.index]!.push((time) => {
        gauge.inside = gauge.inside.concat(new List([time]));
      });
      this.listeners[measure.exit.index]!.push((time) => {
        const { inside } = gauge;
        if (inside.length === 0) return;
        gauge.inside = inside.slice(1, inside.length);
        count(time, time - (inside.at(0) as number));
      });
    }
  }

  private batchAt(time: number): number {
    return Math.max(0, Math.min(BATCHES - 1, Math.ceil((time - this.warmup) / this.width) - 1 || 0));
  }
}
