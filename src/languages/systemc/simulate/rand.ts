/** The generator behind glibc's `rand`: additive feedback, r[i] = r[i-3] + r[i-31], seeded by a Lehmer generator. */
export class Rand {
  private readonly ring = new Int32Array(31);
  private at = 0;

  constructor(seed = 1) {
    this.seed(seed);
  }

  seed(seed: number): void {
    const { ring } = this;
    ring[0] = seed | 0 || 1;
    for (let at = 1; at < ring.length; at++) {
      const word = (16807 * ring[at - 1]!) % 2147483647;
      ring[at] = word < 0 ? word + 2147483647 : word;
    }
    this.at = 0;
    for (let discarded = 0; discarded < 310; discarded++) this.next();
  }

  next(): number {
    const { ring } = this;
    const front = (this.at + 3) % ring.length;
    ring[front]! += ring[this.at]!;
    this.at = (this.at + 1) % ring.length;
    return ring[front]! >>> 1;
  }
}
