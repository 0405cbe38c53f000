// A box's sums, in a time that does not depend on its width.
//
// The samples that lie wholly inside a window are summed from two tables, one that runs back from a pivot and one that
// runs on from it. The pivot moves when a window's start passes it. So nothing is ever subtracted. The few samples at each
// end, which may straddle the box's edge, are added by their shares.
import type { Pair, Summer } from "./direct.js";
import type { Nodes } from "./nodes.js";

export function runningBox(nodes: Nodes, width: number, step: number): Summer {
  const tables = new Float64Array(2 * nodes.x.length + 2);
  return (inputs, sums, power) => sumBoxes(nodes, width, step, inputs, sums, power === 2, tables);
}

/** The table that runs on is extended by this many samples at a time. */
const AHEAD = 64;

/**
 * Where samples come at random, a loop that ends at a window's edge is mispredicted every time. So four samples at each
 * end are always taken, with arithmetic in place of branches, and a loop only mops up.
 */
function sumBoxes(
  { x, start, end }: Nodes,
  width: number,
  step: number,
  [a, b]: Pair,
  [sumsA, sumsB]: Pair,
  isSquared: boolean,
  tables: Float64Array,
): void {
  const reach = (width + step) / 2;
  const full = Math.min(width, step);
  const scale = isSquared ? 1 / step / step : 1 / step;
  const inside = isSquared ? full * full : full;
  const count = x.length;
  let low = 0;
  let high = 0;
  let pivot = -1;
  let back = 0;
  let ahead = 0;
  for (let node = start; node < end; node++) {
    const centre = x[node];
    if (low + 4 <= count) {
      low +=
        +(centre - x[low] >= reach) +
        +(centre - x[low + 1] >= reach) +
        +(centre - x[low + 2] >= reach) +
        +(centre - x[low + 3] >= reach);
    }
    while (centre - x[low] >= reach) low++;
    if (high + 4 <= count) {
      high +=
        +(x[high] - centre < reach) +
        +(x[high + 1] - centre < reach) +
        +(x[high + 2] - centre < reach) +
        +(x[high + 3] - centre < reach);
    }
    while (high < count && x[high] - centre < reach) high++;

    let sumA = 0;
    let sumB = 0;
    let from = low;
    let to = high;
    // One sample from each end in turn, until both ends are wholly inside.
    for (let taken = 0; to - from > 1; taken++) {
      let left = reach - Math.abs(centre - x[from]);
      let right = reach - Math.abs(centre - x[to - 1]);
      if (taken >= 3 && left >= full && right >= full) break;
      left = left * +(left < full) + full * +(left >= full);
      right = right * +(right < full) + full * +(right >= full);
      if (isSquared) {
        left *= left;
        right *= right;
      }
      to--;
      sumA += left * a[from] + right * a[to];
      sumB += left * b[from] + right * b[to];
      from++;
    }
    if (to - from === 1) {
      const tap = Math.min(full, reach - Math.abs(centre - x[from])) ** (isSquared ? 2 : 1);
      sumA += tap * a[from];
      sumB += tap * b[from];
    } else if (to > from) {
      if (from > pivot || from < back || to < pivot) {
        // Ends that took many samples here may take fewer next time, so the tables leave room on both sides.
        pivot = ahead = to - ((to - from) >> 4);
        back = low;
        tables[2 * pivot] = tables[2 * pivot + 1] = 0;
        for (let j = pivot - 1, runA = 0, runB = 0; j >= back; j--) {
          tables[2 * j] = runA += a[j];
          tables[2 * j + 1] = runB += b[j];
        }
      }
      if (to > ahead) {
        const stop = Math.min(count, to + AHEAD);
        for (let runA = tables[2 * ahead], runB = tables[2 * ahead + 1]; ahead < stop; ahead++) {
          tables[2 * ahead + 2] = runA += a[ahead];
          tables[2 * ahead + 3] = runB += b[ahead];
        }
      }
      sumA += inside * (tables[2 * from] + tables[2 * to]);
      sumB += inside * (tables[2 * from + 1] + tables[2 * to + 1]);
    }
    sumsA[node] = scale * sumA;
    sumsB[node] = scale * sumB;
  }
}
