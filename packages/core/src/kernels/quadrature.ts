// The 7-point Gauss-Lobatto rule on [-1, 1], exact to degree 11. Having nodes at the ends, it sees a step however near
// to an end it lies. They are moved a hair inwards, so that a step exactly at an end is met on its inner side.
const END = 1 - 1e-13;
const NODES = [-END, -0.830223896278567, -0.4688487934707142, 0, 0.4688487934707142, 0.830223896278567, END];
const WEIGHTS = [
  1 / 21,
  0.276826047361566,
  0.4317453812098626,
  256 / 525,
  0.4317453812098626,
  0.276826047361566,
  1 / 21,
];

/** The error allowed in each interval, relative to the largest |f| met. */
const TOLERANCE = 1e-13;

/**
 * The integral of f from `low` to `high`, at most a few units apart, by adaptive bisection.
 * `breaks` are places where f may jump or bend. Others are found too, but a spike between two nodes is not.
 */
export function integrate(f: (x: number) => number, low: number, high: number, breaks: readonly number[] = []): number {
  // Starts above the subnormal numbers, whose round-off no refinement removes.
  let largest = 1e-290;

  const estimate = (from: number, to: number): number => {
    const half = (to - from) / 2;
    let sum = 0;
    for (let i = 0; i < NODES.length; i++) {
      const value = f(from + half + half * NODES[i]);
      largest = Math.max(largest, Math.abs(value));
      sum += WEIGHTS[i] * value;
    }
    return half * sum;
  };

  const refine = (from: number, to: number, whole: number): number => {
    const middle = (from + to) / 2;
    const left = estimate(from, middle);
    const right = estimate(middle, to);
    const isRough = Math.abs(left + right - whole) > TOLERANCE * largest;
    return isRough ? refine(from, middle, left) + refine(middle, to, right) : left + right;
  };

  const stops = [low, ...breaks.filter((x) => x > low && x < high).sort((a, b) => a - b), high];
  let total = 0;
  for (let i = 1; i < stops.length; i++) total += refine(stops[i - 1], stops[i], estimate(stops[i - 1], stops[i]));
  return total;
}
