/** Notices Zeno behaviour: events at ever closer times, so that time never gets past some moment. */
export class Zeno {
  private since = -Infinity;
  private latest = -Infinity;
  private count = 0;

  /** It takes `instants` different times, all within `width` of each other, relative to the time itself. */
  constructor(
    private readonly instants: number,
    private readonly width: number,
  ) {}

  /** Notes an event, and says whether events have piled up. */
  pilesUp(time: number): boolean {
    if (time === this.latest) return false;
    this.latest = time;
    if (time - this.since > this.width * Math.max(time, 1e-3)) {
      this.since = time;
      this.count = 0;
    }
    return ++this.count >= this.instants;
  }
}
