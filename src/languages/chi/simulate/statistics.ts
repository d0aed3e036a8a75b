/** Means with 95% confidence intervals. */

export interface Estimate {
  readonly mean: number;
  readonly margin?: number;
}

/** Of independent samples, by Student's distribution. */
export function estimateOf(samples: readonly number[]): Estimate {
  const count = samples.length;
  const mean = samples.reduce((sum, sample) => sum + sample, 0) / count;
  if (count < 2) return { mean };
  const variance = samples.reduce((sum, sample) => sum + (sample - mean) ** 2, 0) / (count - 1);
  const margin = studentBound(count - 1) * Math.sqrt(variance / count);
  // Less is the noise of rounding.
  return { mean, margin: margin > 1e-12 * Math.abs(mean) ? margin : 0 };
}

/** The t for which 95% of Student's distribution lies between -t and t. */
export function studentBound(freedom: number): number {
  let [low, high] = [0, Math.PI / 2];
  for (let round = 0; round < 50; round++) {
    const angle = (low + high) / 2;
    if (central(angle, freedom) < 0.95) low = angle;
    else high = angle;
  }
  return Math.sqrt(freedom) * Math.tan(low);
}

/** Abramowitz and Stegun, "Handbook of Mathematical Functions", 26.7.3 and 26.7.4. */
function central(angle: number, freedom: number): number {
  const isOdd = freedom % 2 === 1;
  const cosine = Math.cos(angle);
  let sum = 0;
  for (let power = isOdd ? 1 : 0, term = cosine ** power; power <= freedom - 2; power += 2) {
    sum += term;
    term *= (cosine * cosine * (power + 1)) / (power + 2);
  }
  return isOdd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}
