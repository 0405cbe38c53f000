// Where a stretch's only gaps lie past the data's ends, a plain sum with zeros there serves, and only the few outputs near an
// end need dividing. A weighted mean of the whole stretch would take twice as long.
import type { Warped } from "./resample.js";

/**
 * If the stretch is of that kind, zeroes its gaps, and gives the function that divides the sums afterwards. The taps are
 * symmetric, and sum to 1.
 */
export function zeroEnds({ values, parts }: Warped, taps: Float64Array): ((sums: Float64Array) => void) | undefined {
  let [low, high] = [0, values.length - 1];
  while (Number.isNaN(values[low])) low++;
  while (Number.isNaN(values[high])) high--;
  if (low >= high || [...parts.keys()].some((index) => index !== low && index !== high)) return undefined;
  const { length } = taps;
  const near = [
    values.subarray(low, Math.min(low + length, high)),
    values.subarray(Math.max(high - length, low), high),
  ];
  if (near.some((samples) => samples.includes(Number.NaN))) return undefined;
  const [first, last] = [parts.get(low) ?? 1, parts.get(high) ?? 1];
  values.fill(0, 0, low).fill(0, high + 1);
  values[low] *= first;
  values[high] *= last;
  return (sums) => {
    const before = [0];
    for (let k = 0; k < length; k++) before[k + 1] = before[k] + taps[k];
    const upTo = (k: number) => before[Math.max(0, Math.min(k, length))];
    for (let i = 0; i < sums.length; i++) {
      if (i > low && i + length <= high) i = high - length + 1;
      if (i >= sums.length) break;
      const [from, to] = [low - i, high - i];
      const inner = upTo(to) - upTo(from + 1);
      sums[i] /= inner + first * (upTo(from + 1) - upTo(from)) + last * (upTo(to + 1) - upTo(to));
    }
  };
}
