/** Two signs of Zeno behaviour: events at ever closer times, so that time never gets past some moment. */

/** Many events in next to no time. */
export class Crowding {
  private since = -Infinity;
  private latest = -Infinity;
  private count = 0;

  /** It takes `instants` different times within `width` of each other, relative to the time or to `early` if more. */
  constructor(
    private readonly instants: number,
    private readonly width: number,
    private readonly early: number,
  ) {}

  /** Notes an event, and says whether it is one too many. */
  note(time: number): boolean {
    if (time === this.latest) return false;
    this.latest = time;
    if (time - this.since > this.width * Math.max(time, this.early)) {
      this.since = time;
      this.count = 0;
    }
    return ++this.count >= this.instants;
  }
}

const LEAST_ROUNDS = 5;
const SHRUNK = 2e-6;

/** One event that recurs at steadily shrinking gaps. This shows before a ball's hops get too low to be seen. */
export class Convergence {
  private latest = Number.NaN;
  private gap = Number.NaN;
  private firstGap = Number.NaN;
  private rounds = 0;

  note(time: number): boolean {
    const gap = time - this.latest;
    if (gap === 0) return false;
    const isShrinking = gap < this.gap && gap > 0.02 * this.gap;
    this.rounds = isShrinking ? this.rounds + 1 : 0;
    if (!isShrinking) this.firstGap = gap;
    [this.latest, this.gap] = [time, gap];
    return this.rounds >= LEAST_ROUNDS && gap < SHRUNK * this.firstGap;
  }
}
