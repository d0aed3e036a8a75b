/** The distributions of Chi 3. Methods not credited here are in Devroye, "Non-Uniform Random Variate Generation". */
import type { Distribution } from "../program.ts";
import type { Random } from "./random.ts";

interface Family {
  /** What the parameters must satisfy, in words and as a test. */
  readonly needs: string;
  admits(a: number, b: number, c: number): boolean;
  draw(random: Random, a: number, b: number, c: number): number | boolean;
}

const isChance = (p: number): boolean => p >= 0 && p <= 1;
const arePositive = (a: number, b: number): boolean => a > 0 && b > 0;

export const FAMILIES: Record<Exclude<Distribution, "constant">, Family> = {
  bernoulli: { needs: "a chance from 0 to 1", admits: isChance, draw: (random, p) => random.uniform() < p },
  binomial: {
    needs: "a number of trials and a chance from 0 to 1",
    admits: (n, p) => n >= 0 && isChance(p),
    draw: (random, n, p) => binomial(random, p, n),
  },
  geometric: {
    needs: "a chance above 0 and at most 1",
    admits: (p) => p > 0 && p <= 1,
    draw: (random, p) => Math.floor(Math.log(random.uniform()) / Math.log1p(-p)),
  },
  poisson: { needs: "a mean that is not negative", admits: (mean) => mean >= 0, draw: poisson },
  uniform: {
    needs: "a lower end below its upper end",
    admits: (low, high) => low < high,
    draw: (random, low, high) => low + (high - low) * random.uniform(),
  },
  beta: { needs: "two positive shapes", admits: arePositive, draw: beta },
  erlang: {
    needs: "a positive mean and number of phases",
    admits: arePositive,
    draw: (random, mean, phases) => (mean / phases) * gamma(random, phases),
  },
  gamma: {
    needs: "a positive shape and scale",
    admits: arePositive,
    draw: (random, shape, scale) => scale * gamma(random, shape),
  },
  exponential: {
    needs: "a positive mean",
    admits: (mean) => mean > 0,
    draw: (random, mean) => -mean * Math.log(random.uniform()),
  },
  lognormal: {
    needs: "a variance that is not negative",
    admits: (_, variance) => variance >= 0,
    draw: (random, mean, variance) => Math.exp(mean + Math.sqrt(variance) * normal(random)),
  },
  normal: {
    needs: "a variance that is not negative",
    admits: (_, variance) => variance >= 0,
    draw: (random, mean, variance) => mean + Math.sqrt(variance) * normal(random),
  },
  random: { needs: "nothing", admits: () => true, draw: (random) => random.uniform() },
  triangle: {
    needs: "its lower end, its top and its upper end, in rising order",
    admits: (low, top, high) => low <= top && top <= high && low < high,
    draw(random, low, top, high) {
      const area = random.uniform() * (high - low);
      if (area < top - low) return low + Math.sqrt(area * (top - low));
      return high - Math.sqrt((high - low - area) * (high - top));
    },
  },
  weibull: {
    needs: "a positive shape and scale",
    admits: arePositive,
    draw: (random, shape, scale) => scale * (-Math.log(random.uniform())) ** (1 / shape),
  },
};

/** Box and Muller, 1958. */
function normal(random: Random): number {
  return Math.sqrt(-2 * Math.log(random.uniform())) * Math.cos(2 * Math.PI * random.uniform());
}

/** Marsaglia and Tsang, "A simple method for generating gamma variables", 2000. */
function gamma(random: Random, shape: number): number {
  if (shape < 1) return gamma(random, shape + 1) * random.uniform() ** (1 / shape);
  const d = shape - 1 / 3;
  for (;;) {
    const x = normal(random);
    const v = (1 + x / Math.sqrt(9 * d)) ** 3;
    if (v > 0 && Math.log(random.uniform()) < (x * x) / 2 + d - d * v + d * Math.log(v)) return d * v;
  }
}

/** In logarithms, since the gamma variates of small shapes underflow. */
function beta(random: Random, p: number, q: number): number {
  const logGamma = (shape: number): number => Math.log(gamma(random, shape + 1)) + Math.log(random.uniform()) / shape;
  return 1 / (1 + Math.exp(logGamma(q) - logGamma(p)));
}

/** Many trials are halved at their median, which has a beta distribution. */
function binomial(random: Random, p: number, trials: number): number {
  if (trials > 32) {
    const rank = Math.ceil(trials / 2);
    const median = beta(random, rank, trials + 1 - rank);
    if (median >= p) return binomial(random, p / median, rank - 1);
    return rank + binomial(random, (p - median) / (1 - median), trials - rank);
  }
  let successes = 0;
  for (let trial = 0; trial < trials; trial++) if (random.uniform() < p) successes++;
  return successes;
}

/** A large mean is cut down by skipping to a late arrival, whose time has a gamma distribution. */
function poisson(random: Random, mean: number): number {
  if (mean > 32) {
    const skipped = Math.floor(0.875 * mean);
    const time = gamma(random, skipped);
    return time < mean ? skipped + poisson(random, mean - time) : binomial(random, mean / time, skipped - 1);
  }
  const least = Math.exp(-mean);
  let arrivals = 0;
  for (let product = random.uniform(); product > least; product *= random.uniform()) arrivals++;
  return arrivals;
}
