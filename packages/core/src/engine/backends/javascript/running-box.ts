import type { SumBoxes } from "../common/running-box.js";

/**
 * The samples that lie wholly inside are a queue made of two stacks: sums from each node up to a pivot, and a running sum
 * from the pivot on. So nothing is ever subtracted. The few that straddle an edge of the box are added by their shares.
 */
export const sumBoxes: SumBoxes = ({ x, start, end, width, step }, [a, b], [sumsA, sumsB], power) => {
  const reach = (width + step) / 2;
  const inner = Math.abs(width - step) / 2;
  const perStep = 1 / step;
  const count = x.length;
  const height = Math.min(1, width / step) ** power;
  let stack = new Float64Array(0);
  let low = 0;
  let high = 0;
  let pivot = 0;
  let runningA = 0;
  let runningB = 0;
  for (let node = start; node < end; node++) {
    const centre = x[node];
    let sumA = 0;
    let sumB = 0;
    while (centre - x[low] >= reach) low++;
    let from = low;
    for (; centre - x[from] > inner; from++) {
      const share = (reach - (centre - x[from])) * perStep;
      const tap = power === 1 ? share : share * share;
      sumA += tap * a[from];
      sumB += tap * b[from];
    }
    for (; high < count && x[high] - centre <= inner; high++) {
      runningA += a[high];
      runningB += b[high];
    }
    for (let j = high; j < count && x[j] - centre < reach; j++) {
      const share = (reach - (x[j] - centre)) * perStep;
      const tap = power === 1 ? share : share * share;
      sumA += tap * a[j];
      sumB += tap * b[j];
    }
    if (from > pivot) {
      pivot = high;
      runningA = runningB = 0;
      if (stack.length < 2 * (pivot - from + 1)) stack = new Float64Array(4 * (pivot - from + 1));
      for (let j = pivot - 1, at = 2; j >= from; j--, at += 2) {
        stack[at] = stack[at - 2] + a[j];
        stack[at + 1] = stack[at - 1] + b[j];
      }
    }
    const at = 2 * (pivot - from);
    sumsA[node] = sumA + height * (at > 0 ? stack[at] + runningA : runningA);
    sumsB[node] = sumB + height * (at > 0 ? stack[at + 1] + runningB : runningB);
  }
};
