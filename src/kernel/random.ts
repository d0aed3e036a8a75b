/** Seeded numbers: a Weyl sequence through the finaliser of MurmurHash3. */
export class Random {
  private counter: number;

  constructor(seed: number) {
    this.counter = Math.imul(seed ^ (seed / 2 ** 32), 0x2c1b3c6d);
  }

  word(): number {
    this.counter = (this.counter + 0x61c88647) | 0;
    let bits = Math.imul(this.counter ^ (this.counter >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (bits ^ (bits >>> 16)) >>> 0;
  }

  below(count: number): number {
    return this.word() % count;
  }

  bits(width: number): bigint {
    let value = 0n;
    for (let have = 0; have < width; have += 32) value = (value << 32n) | BigInt(this.word());
    return BigInt.asUintN(width, value);
  }
}
