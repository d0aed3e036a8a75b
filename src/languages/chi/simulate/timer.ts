/** The state of one `delay`. */
import type { Span } from "../../../source/span.ts";
import { Fault, showNumber } from "./data.ts";
import type { Compute } from "./operators.ts";
import type { Cell, Store } from "./store.ts";

/** Times that differ by less than this share are one: three thirds are as long as a whole. */
const ROUNDING = 1e-14;
/** A delay that is too short to move the clock this many times in a row is Zeno behaviour. */
const MOST_IN_VAIN = 20;

/** Keeps sums of decimal lengths exact, so that ten delays of 0.1 end together with one of 1. */
function tidy(time: number): number {
  const decimal = Math.round(time * 1e9) / 1e9;
  return Math.abs(decimal - time) <= 4e-16 * time ? decimal : time;
}

export class Timer {
  deadline = 0;
  private length = 0;
  /** The store's version when the length was computed, or -1. */
  private version = -1;
  /** Whether time has passed while it ran. Until then its length follows the variables. */
  private isFixed = false;
  /** When it was last started or stopped. */
  private since = 0;
  private inVain = 0;

  constructor(
    private readonly store: Store,
    private readonly compute: Compute<number>,
    private readonly reads: readonly Cell[],
    private readonly span: Span,
  ) {}

  restart(): void {
    this.version = -1;
    this.isFixed = false;
  }

  /** Its guards hold. Says whether it has expired. */
  start(): boolean {
    const now = this.store.clock.value;
    if (!this.isFixed) {
      if (this.store.isStale(this.version, this.reads)) this.measure(now);
      this.deadline = tidy(now + this.length);
    } else if (now > this.since) {
      this.deadline = tidy(now + (this.deadline - this.since));
    }
    this.since = now;
    return this.isDue(now);
  }

  stop(): void {
    const now = this.store.clock.value;
    if (now > this.since) this.isFixed = true;
    this.since = now;
  }

  isDue(now: number): boolean {
    return this.deadline - now <= ROUNDING * now;
  }

  private measure(now: number): void {
    const length = this.compute();
    if (length < -1e-12 * now) throw new Fault(`the delay is negative: ${showNumber(length)}`, this.span);
    this.length = Math.max(length, 0);
    this.version = this.store.version;
    this.inVain = length > 0 && length <= ROUNDING * now ? this.inVain + 1 : 0;
    if (this.inVain > MOST_IN_VAIN)
      throw new Fault("Zeno behaviour: the delays have become too short to add up", this.span);
  }
}
