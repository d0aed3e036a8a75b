/** The generator sfc32 of Doty-Humphrey's PractRand. Its counter keeps the streams of different seeds apart. */
export class Random {
  readonly state = new Int32Array(4);

  reseed(seed: number, stream: number): void {
    this.state.set([seed % 2 ** 32, seed / 2 ** 32, stream, 1]);
    for (let round = 0; round < 20; round++) this.bits();
  }

  /** Above 0 and below 1. */
  uniform(): number {
    return ((this.bits() >>> 6) * 2 ** 26 + (this.bits() >>> 6) + 0.5) / 2 ** 52;
  }

  /** For a count far below 2^30. */
  below(count: number): number {
    return count <= 1 ? 0 : (this.bits() >>> 2) % count;
  }

  private bits(): number {
    const { state } = this;
    const result = (state[0]! + state[1]! + state[3]!++) | 0;
    state[0] = state[1]! ^ (state[1]! >>> 9);
    state[1] = state[2]! + (state[2]! << 3);
    state[2] = ((state[2]! << 21) | (state[2]! >>> 11)) + result;
    return result;
  }
}
