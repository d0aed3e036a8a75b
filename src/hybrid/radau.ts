/**
 * The three-stage Radau IIA method: implicit, L-stable and of order 5, so stiff equations take long steps.
 *
 * From Hairer and Wanner, "Solving Ordinary Differential Equations II", section IV.8: a simplified Newton iteration on
 * stages transformed to one real and one complex system, and the collocation polynomial as dense output. Beside their
 * error estimate, the polynomial's defect inside the step is bounded. For stiff components the ends of a step are far
 * more accurate than its inside, where events are looked for.
 */
import { Lu } from "./linear.ts";

export interface Ode {
  /** For each state, the size below which its error is measured absolutely. */
  readonly floors: readonly number[];
  /** False if there is no slope there. */
  slopes(time: number, states: Float64Array, into: Float64Array): boolean;
}

type Triple<T> = readonly [T, T, T];

const ROOT_6 = Math.sqrt(6);
const NODES = [(4 - ROOT_6) / 10, (4 + ROOT_6) / 10, 1] as const;
const ERROR_WEIGHTS = [(-13 - 7 * ROOT_6) / 3, (-13 + 7 * ROOT_6) / 3, -1 / 3] as const;
/** The inverse of the method's matrix has the eigenvalues GAMMA and ALPHA ± i BETA, in the basis T. */
const GAMMA = 3 + 3 ** (2 / 3) - 3 ** (1 / 3);
const ALPHA = 3 + (3 ** (1 / 3) - 3 ** (2 / 3)) / 2;
const BETA = (3 ** (5 / 6) + 3 ** (7 / 6)) / 2;
const T: Triple<Triple<number>> = [
  [0.09443876248897524, -0.1412552950209542, 0.03002919410514742],
  [0.2502131229653333, 0.20412935229379994, -0.3829421127572619],
  [1, 1, 0],
];
const T_INVERSE: Triple<Triple<number>> = [
  [4.178718591551904, 0.32768282076106237, 0.5233764454994495],
  [-4.178718591551904, -0.32768282076106237, 0.47662355450055044],
  [0.5028726349457868, -2.571926949855605, 0.5960392048282249],
];

const TOLERANCE = 1e-9;
/**
 * Ways to iterate: the nudge of difference quotients, the share of each correction that is made, and the most rounds.
 * The second is for an infinite slope, as a root has at 0, where whole corrections leap to and fro for ever.
 */
const BRISK = { nudge: 1e-8, share: 1, rounds: 8 };
const CAUTIOUS = { nudge: 1e-11, share: 0.5, rounds: 50 };
const MOST_GROWTH = 5;
/** Where the defect is measured: between the first two nodes. */
const PROBE = 0.4;

const blend = (weights: Triple<number>, of: Triple<Float64Array>, at: number): number =>
  weights[0] * of[0][at]! + weights[1] * of[1][at]! + weights[2] * of[2][at]!;

export class Radau {
  /** The length to try next. */
  proposal = 1e-4;
  /** The last step that was tried. */
  private start = 0;
  private length = 0;
  private readonly size: number;
  private readonly from: Float64Array;
  private readonly firstSlopes: Float64Array;
  /** At the nodes: the states less `from`, the same in the basis T, and the slopes. */
  private readonly stages: Triple<Float64Array>;
  private readonly transformed: Triple<Float64Array>;
  private readonly slopes: Triple<Float64Array>;
  /** The coefficients of the collocation polynomial, in Newton's form. */
  private readonly differences: Triple<Float64Array>;
  private readonly point: Float64Array;
  private readonly single: Float64Array;
  /** Complex numbers, each as its two parts side by side. */
  private readonly double: Float64Array;
  private readonly jacobian: Float64Array;
  private readonly real: Lu;
  private readonly complex: Lu;
  private jacobianIs: "fresh" | "old" | "useless" = "useless";
  private factoredFor = 0;
  private manner = BRISK;

  constructor(private readonly ode: Ode) {
    const size = ode.floors.length;
    const vector = (): Float64Array => new Float64Array(size);
    const triple = (): Triple<Float64Array> => [vector(), vector(), vector()];
    this.size = size;
    this.from = vector();
    this.firstSlopes = vector();
    this.stages = triple();
    this.transformed = triple();
    this.slopes = triple();
    this.differences = triple();
    this.point = vector();
    this.single = vector();
    this.double = new Float64Array(2 * size);
    this.jacobian = new Float64Array(size * size);
    this.real = new Lu(size);
    this.complex = new Lu(2 * size);
  }

  /** Takes one step, no further than `limit`, and gives its end. Nothing, if no step is short enough. */
  step(time: number, states: ArrayLike<number>, limit: number): number | undefined {
    this.start = time;
    this.from.set(states);
    if (!this.ode.slopes(time, this.from, this.firstSlopes)) return undefined;
    if (this.jacobianIs === "fresh") this.jacobianIs = "old";
    this.manner = BRISK;
    const shortest = 4 * Number.EPSILON * Math.abs(time) + 1e-30;
    for (this.proposal = Math.max(this.proposal, 16 * shortest); this.proposal >= shortest; ) {
      const isCut = time + this.proposal >= limit;
      const end = isCut ? limit : time + this.proposal;
      this.length = end - time;
      if (!this.factor() || !this.collocate()) {
        if (this.jacobianIs === "old") this.jacobianIs = "useless";
        else if (this.manner === BRISK) [this.manner, this.jacobianIs] = [CAUTIOUS, "useless"];
        else this.proposal = this.length / 3;
        continue;
      }
      const error = this.error();
      const growth = Math.max(0.1, Math.min(MOST_GROWTH, 0.85 * error ** -0.25));
      // An unchanged length saves factoring.
      if (error > 1 || (!isCut && (growth < 0.95 || growth > 1.3))) this.proposal = this.length * growth;
      // What trembles around an infinite slope has an error that no length changes.
      if (error <= 1 && !isCut && this.manner === CAUTIOUS) this.proposal = Math.max(this.proposal, 2 * this.length);
      if (error <= 1) return end;
    }
    return undefined;
  }

  /** The states at a time within the last step. */
  interpolate(time: number, into: Float64Array): void {
    this.polynomial((time - this.start) / this.length, into);
  }

  private polynomial(x: number, into: Float64Array): void {
    const [first, second, third] = this.differences;
    for (let i = 0; i < this.size; i++) {
      into[i] = this.from[i]! + x * (first[i]! + (x - NODES[0]) * (second[i]! + (x - NODES[1]) * third[i]!));
    }
  }

  private estimateJacobian(): void {
    const { size, from, point, single } = this;
    point.set(from);
    for (let column = 0; column < size; column++) {
      const nudge = this.manner.nudge * Math.max(Math.abs(from[column]!), this.ode.floors[column]!);
      for (const shift of [nudge, -nudge]) {
        point[column] = from[column]! + shift;
        if (!this.ode.slopes(this.start, point, single)) continue;
        for (let row = 0; row < size; row++) {
          this.jacobian[row * size + column] = (single[row]! - this.firstSlopes[row]!) / shift;
        }
        break;
      }
      point[column] = from[column]!;
    }
    this.jacobianIs = "fresh";
    this.factoredFor = 0;
  }

  private factor(): boolean {
    if (this.jacobianIs === "useless") this.estimateJacobian();
    const { size, length, real, complex } = this;
    if (Math.abs(this.factoredFor - length) < 1e-6 * length) return true;
    complex.entries.fill(0);
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < size; column++) {
        const entry = -this.jacobian[row * size + column]!;
        const diagonal = row === column ? 1 / length : 0;
        const upper = 4 * row * size + 2 * column;
        const lower = upper + 2 * size;
        real.entries[row * size + column] = entry + GAMMA * diagonal;
        complex.entries[upper] = complex.entries[lower + 1] = entry + ALPHA * diagonal;
        complex.entries[upper + 1] = BETA * diagonal;
        complex.entries[lower] = -BETA * diagonal;
      }
    }
    this.factoredFor = real.factor() && complex.factor() ? length : 0;
    return this.factoredFor > 0;
  }

  private collocate(): boolean {
    for (const vector of this.stages) vector.fill(0);
    for (const vector of this.transformed) vector.fill(0);
    for (let round = 0, before = Infinity; round < this.manner.rounds; round++) {
      for (let stage = 0; stage < 3; stage++) {
        for (let i = 0; i < this.size; i++) this.point[i] = this.from[i]! + this.stages[stage]![i]!;
        if (!this.ode.slopes(this.start + NODES[stage]! * this.length, this.point, this.slopes[stage]!)) return false;
      }
      const change = this.correct();
      const rate = change / before;
      if (change < 1e-4 || (round > 0 && rate < 1 && (change * rate) / (1 - rate) < 1e-3)) {
        if (round > 3 && this.jacobianIs === "old") this.jacobianIs = "useless";
        return true;
      }
      // Around an infinite slope it never converges, but comes close enough.
      if (this.manner === CAUTIOUS && rate >= 0.9 && change < 1) return true;
      if (!(rate < 1)) return false;
      before = change;
    }
    return false;
  }

  /** One round of Newton's method. Gives the size of the change, in tolerances. */
  private correct(): number {
    const { size, length, single, double, slopes, transformed, stages } = this;
    const { share } = this.manner;
    const [u, v, w] = transformed;
    for (let i = 0; i < size; i++) {
      single[i] = blend(T_INVERSE[0], slopes, i) - (GAMMA * u[i]!) / length;
      double[2 * i] = blend(T_INVERSE[1], slopes, i) - (ALPHA * v[i]! + BETA * w[i]!) / length;
      double[2 * i + 1] = blend(T_INVERSE[2], slopes, i) - (ALPHA * w[i]! - BETA * v[i]!) / length;
    }
    this.real.solve(single);
    this.complex.solve(double);
    for (let i = 0; i < size; i++) {
      u[i]! += share * single[i]!;
      v[i]! += share * double[2 * i]!;
      w[i]! += share * double[2 * i + 1]!;
      for (let stage = 0; stage < 3; stage++) stages[stage]![i] = blend(T[stage]!, transformed, i);
      single[i] = Math.max(Math.abs(single[i]!), Math.abs(double[2 * i]!), Math.abs(double[2 * i + 1]!));
    }
    return this.inTolerances(single);
  }

  /** Also fits the polynomial. */
  private error(): number {
    const { size, length, single, stages } = this;
    const [first, second, third] = this.differences;
    const [a, b] = NODES;
    for (let i = 0; i < size; i++) {
      const middle = (stages[1][i]! - stages[0][i]!) / (b - a);
      const last = (stages[2][i]! - stages[1][i]!) / (1 - b);
      first[i] = stages[0][i]! / a;
      second[i] = (middle - first[i]!) / b;
      third[i] = (last - middle) / (1 - a) - second[i]!;
      single[i] = this.firstSlopes[i]! + blend(ERROR_WEIGHTS, stages, i) / length;
    }
    this.real.solve(single);
    const atEnd = this.inTolerances(single);

    this.polynomial(PROBE, this.point);
    if (!this.ode.slopes(this.start + PROBE * length, this.point, single)) return Infinity;
    const cubic = 3 * PROBE ** 2 - 2 * (a + b) * PROBE + a * b;
    for (let i = 0; i < size; i++)
      single[i]! -= (first[i]! + (2 * PROBE - a) * second[i]! + cubic * third[i]!) / length;
    this.real.solve(single);
    const error = Math.max(atEnd, this.inTolerances(single));
    return Number.isNaN(error) ? Infinity : error;
  }

  private inTolerances(errors: Float64Array): number {
    let worst = 0;
    for (let i = 0; i < this.size; i++) {
      const from = this.from[i]!;
      const scale = Math.max(Math.abs(from), Math.abs(from + this.stages[2][i]!)) + this.ode.floors[i]!;
      worst = Math.max(worst, Math.abs(errors[i]!) / scale);
    }
    return worst / TOLERANCE;
  }
}
