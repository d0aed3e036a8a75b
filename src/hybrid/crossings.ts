/**
 * Finds the first time in an interval at which one of some positive functions reaches zero, even if only briefly.
 *
 * Each function is fitted by a Chebyshev polynomial, whose coefficients bound its range and its slope, and the interval
 * is halved until every function is clear of zero, monotone, or a plain parabola (after Boyd, "Computing zeros on a
 * real interval through Chebyshev expansion and polynomial rootfinding", 2002). A root is then closed in by the
 * Illinois method (Dowell and Jarratt, 1971). It works from samples: a spike that leaves no trace in them is missed.
 */

export interface Wire {
  /** At the time that was last moved to. */
  height(): number;
  /** A minimum no higher than this counts as reaching zero. */
  reach(): number;
}

export interface Crossing<W> {
  readonly time: number;
  readonly wire: W;
}

const INNER = Math.SQRT1_2;
const NODES = [-1, -INNER, 0, INNER, 1];
const MOST_HALVINGS = 44;
/** Per search, against functions that are all noise. */
const MOST_INTERVALS = 20_000;

export class Crossings<W extends Wire> {
  /** How many intervals the last search looked at. */
  effort = 0;
  private at = Number.NaN;

  constructor(private readonly moveTo: (time: number) => void) {}

  /** The time is the first at which the wire is down, not the last at which it is up. */
  first(wires: readonly W[], from: number, to: number): Crossing<W> | undefined {
    this.effort = 0;
    let found = wires.length > 0 ? this.search(wires, from, to, 0) : undefined;
    // A wire that dips between its samples shows here, if another marks the kink at its bottom.
    for (const wire of wires) {
      if (found && wire !== found.wire && this.heightAt(wire, found.time) < -wire.reach()) {
        found = { time: this.root(wire, from, found.time), wire };
      }
    }
    return found;
  }

  private search(wires: readonly W[], from: number, to: number, depth: number): Crossing<W> | undefined {
    const half = (to - from) / 2;
    const middle = from + half;
    const heights = wires.map((): number[] => []);
    for (const node of NODES) {
      this.goTo(node === 1 ? to : node === -1 ? from : middle + node * half);
      for (let index = 0; index < wires.length; index++) heights[index]!.push(wires[index]!.height());
    }
    const isLast = ++this.effort > MOST_INTERVALS || depth === MOST_HALVINGS || half <= 4 * Number.EPSILON * to;
    const unclear: W[] = [];
    let found: Crossing<W> | undefined;
    for (const [index, wire] of wires.entries()) {
      const samples = heights[index]!;
      const shape = isLast ? "monotone" : shapeOf(samples, wire.reach());
      let time: number | undefined;
      if (shape === "unclear") unclear.push(wire);
      else if (typeof shape === "number") time = this.dip(wire, from, middle + shape * half);
      else if (shape === "monotone" && samples[4]! <= 0) time = this.root(wire, from, to);
      if (time !== undefined && (!found || time < found.time)) found = { time, wire };
    }
    if (unclear.length === 0) return found;
    const end = found?.time ?? to;
    const earlier = this.search(unclear, from, Math.min(middle, end), depth + 1);
    return earlier ?? (end > middle ? this.search(unclear, middle, end, depth + 1) : undefined) ?? found;
  }

  private dip(wire: W, from: number, lowest: number): number | undefined {
    const height = this.heightAt(wire, lowest);
    if (height > wire.reach()) return undefined;
    return height < -wire.reach() ? this.root(wire, from, lowest) : lowest;
  }

  private root(wire: W, from: number, to: number): number {
    let [up, down] = [from, to];
    let [above, below] = [this.heightAt(wire, up), this.heightAt(wire, down)];
    if (above <= 0) return from;
    for (let round = 0, side = 0; round < 200; round++) {
      const resolution = Number.EPSILON * down;
      if (down - up <= 2 * resolution) break;
      const secant = up + ((down - up) * above) / (above - below);
      // Every fourth round bisects, for functions that jump or are flat at zero.
      const aim = round % 4 === 3 || Number.isNaN(secant) ? (up + down) / 2 : secant;
      const time = Math.max(up + resolution, Math.min(down - resolution, aim));
      const height = this.heightAt(wire, time);
      if (height <= 0) [down, below, above] = [time, height, side < 0 ? above / 2 : above];
      else [up, above, below] = [time, height, side > 0 ? below / 2 : below];
      side = height <= 0 ? -1 : 1;
    }
    return down;
  }

  private goTo(time: number): void {
    this.at = time;
    this.moveTo(time);
  }

  private heightAt(wire: W, time: number): number {
    if (time !== this.at) this.goTo(time);
    return wire.height();
  }
}

/** A number is the place of the one minimum, between -1 and 1. */
function shapeOf(samples: readonly number[], reach: number): "clear" | "monotone" | "unclear" | number {
  const [a, b, c, d, e] = samples as [number, number, number, number, number];
  const c0 = (a + e) / 8 + (b + c + d) / 4;
  const c1 = (e - a) / 4 + (INNER * (d - b)) / 2;
  const c2 = (a + e) / 4 - c / 2;
  const c3 = (e - a) / 4 - (INNER * (d - b)) / 2;
  const c4 = (a + e) / 8 + (c - b - d) / 4;
  const tail = Math.abs(c3) + Math.abs(c4);
  const swing = Math.abs(c1) + Math.abs(c2) + 8 * tail;
  if (c0 - swing > reach) return "clear";
  // Nothing is learnt by halving where the function is undefined throughout, or flat up to rounding.
  if (samples.every((sample) => !Number.isFinite(sample)) || swing <= 1e-4 * reach) return "monotone";
  if (Math.abs(c1) >= 4.5 * Math.abs(c2) + 40 * tail) return "monotone";
  if (!(tail < 1e-4 * Math.abs(c2))) return "unclear";
  if (c2 < 0) return "monotone";
  let x = -c1 / (4 * c2);
  for (let round = 0; round < 2; round++) x = -(c1 + c3 * (12 * x * x - 3) + c4 * (32 * x ** 3 - 16 * x)) / (4 * c2);
  return x > -1 && x <= 1 ? x : "monotone";
}
