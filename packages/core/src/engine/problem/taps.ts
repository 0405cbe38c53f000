/** The most taps in a kernel: 4096², or 256³. Its tables and a tile of its size fit WebAssembly's memory. */
export const MAX_TAPS = 2 ** 24;

export interface TapTotals {
  /** sum(k) */
  sum: number;
  /** sum(|k|) */
  magnitude: number;
  /** The least magnitude that is not zero. */
  smallest: number;
  nonZero: number;
  hasNegative: boolean;
  /** Whether there are taps of both signs. */
  isSigned: boolean;
  isWhole: boolean;
}

export function totalsOf(taps: Float64Array): TapTotals {
  let positive = 0;
  let negative = 0;
  let smallest = Number.POSITIVE_INFINITY;
  let nonZero = 0;
  let isWhole = true;
  for (let i = 0; i < taps.length; i++) {
    const tap = taps[i];
    if (tap === 0) continue;
    if (tap < 0) negative -= tap;
    else positive += tap;
    smallest = Math.min(smallest, Math.abs(tap));
    isWhole &&= Number.isInteger(tap);
    nonZero++;
  }
  const hasNegative = negative > 0;
  return {
    sum: positive - negative,
    magnitude: positive + negative,
    smallest,
    nonZero,
    hasNegative,
    isSigned: hasNegative && positive > 0,
    isWhole,
  };
}

/** Whether the kernel is the same when flipped on every axis. */
export function isSymmetric(taps: Float64Array): boolean {
  for (let i = 0; i < taps.length >> 1; i++) if (taps[i] !== taps[taps.length - 1 - i]) return false;
  return true;
}

/** Whether the sum is zero, or so small beside the taps that it is only their round-off. */
export function sumsToZero({ sum, magnitude }: TapTotals): boolean {
  return Math.abs(sum) <= 1e-12 * magnitude;
}
