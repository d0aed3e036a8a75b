/** `pow`, worked out in fixed point and then rounded. JavaScript's is often one bit off where glibc's is not. */
const PLACES = 160n;
const ONE = 1n << PLACES;

function fixed(x: number): bigint {
  return BigInt(Math.round(x * Number(ONE)));
}

/** Of a number from 1 to about 2, by the series of 2 atanh((x - 1) / (x + 1)). */
function logarithm(x: bigint): bigint {
  const ratio = ((x - ONE) << PLACES) / (x + ONE);
  const square = (ratio * ratio) >> PLACES;
  let sum = 0n;
  for (let term = ratio, n = 1n; term > 0n; term = (term * square) >> PLACES, n += 2n) sum += term / n;
  return 2n * sum;
}

/** Of a number between -1 and 1. */
function exponential(x: bigint): bigint {
  let sum = 0n;
  for (let term = ONE, n = 1n; term !== 0n; term = (term * x) / (n++ << PLACES)) sum += term;
  return sum;
}

const LOG_2 = logarithm(2n * ONE);

export function power(x: number, y: number): number {
  if (x === 1) return 1;
  const rough = x ** y;
  const isOrdinary = (value: number): boolean => Math.abs(value) > 1e-200 && Math.abs(value) < 1e200;
  if (![x, y, rough].every(isOrdinary)) return rough;
  const scale = Math.floor(Math.log2(Math.abs(x)) - 1e-9);
  const log = logarithm(fixed(Math.abs(x) / 2 ** scale)) + BigInt(scale) * LOG_2;
  const exponent = (log * fixed(y)) >> PLACES;
  const doublings = exponent / LOG_2;
  const mantissa = Number(exponential(exponent - doublings * LOG_2)) / Number(ONE);
  return Math.sign(rough) * mantissa * 2 ** Number(doublings);
}
