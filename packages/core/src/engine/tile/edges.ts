// Under a separable kernel, the taps that fall inside the data sum to a product of one sum for each axis. So ignored padding
// need not be treated as so many gaps.

import { outerProduct } from "../../arrays/outer-product.js";
import type { Address } from "../backends/common/address.js";
import type { Plan } from "../plan/plan.js";
import type { Placement } from "../problem/geometry.js";
import type { Workspace } from "./workspace.js";

/** The kernel's factors, if it has them and they serve for this. */
export function edgeFactorsOf({ problem: { kernel, totals }, factors }: Plan): Float64Array[] | undefined {
  if (totals.hasNegative || totals.nonZero === 0 || factors?.underflows) return undefined;
  if (factors || !kernel.shape.includes(kernel.data.length)) return factors?.vectors;
  return kernel.shape.map((taps) => (taps > 1 ? kernel.data : Float64Array.of(1)));
}

/** Takes the taps that fall on ignored padding from each window's `sums`. Gives a bound on the error that this adds. */
export function subtractPadding(
  space: Workspace,
  { first, origin }: Placement,
  sums: Address,
  isFloat32 = false,
): number {
  const { arena, plan, outputRows } = space;
  const { boundary, dataShape, outShape, totals } = plan.problem;
  const tables = space.once.get(prepare);
  const { running, factors, line, total, inner } = tables;
  const last = running.length - 1;
  if (!tables.first?.every((index, axis) => index === first[axis])) {
    const lines = running.map((before, axis) => {
      const taps = before.length - 1;
      const data = new Float64Array(plan.tile[axis]).fill(before[taps]);
      const tapAt = (index: number, output: number) => Math.max(0, Math.min(taps, index - first[axis] - output));
      // Outputs that overhang the result are left whole, or they would be taken for doubts.
      const kept = boundary[axis] === "ignore" ? Math.min(data.length, outShape[axis] - origin[axis]) : 0;
      for (let i = 0; i < kept; i++) data[i] = before[tapAt(dataShape[axis], i)] - before[tapAt(0, i)];
      return { data, shape: [data.length] };
    });
    arena.f64.set(outerProduct([{ data: Float64Array.of(1), shape: [1] }, ...lines.slice(0, -1)]).data, factors);
    const { data } = lines[last];
    arena.f64.set(data, line);
    const whole = wholeOf(running[last]);
    const from = Math.max(0, data.indexOf(whole));
    let to = from;
    while (data[to] === whole) to++;
    tables.innerColumns = [from, to];
    tables.first = first;
  }
  const [, ...rows] = outputRows;
  arena.routines.addOuterProduct(sums, ...rows, factors, line, total, inner, ...tables.innerColumns, isFloat32);
  if (totals.isWhole && totals.magnitude <= Number.MAX_SAFE_INTEGER) return 0;
  const roundings = running.reduce((sum, { length }) => sum + 2 * length, 0);
  return (roundings * Number.EPSILON + 2 * (plan.factors?.mismatch ?? 0)) * totals.magnitude;
}

const wholeOf = (before: Float64Array) => before[before.length - 1];
const productOf = (running: Float64Array[]) => running.reduce((product, before) => product * wholeOf(before), 1);

/** For each axis, the sum of the taps before each, in the order of the samples. The tables last until `first` changes. */
function prepare({ arena, plan, geometry }: Workspace) {
  const running = (edgeFactorsOf(plan) as Float64Array[]).map((taps) => {
    const before = new Float64Array(taps.length + 1);
    for (let i = 0; i < taps.length; i++) before[i + 1] = before[i] + taps[taps.length - 1 - i];
    return before;
  });
  return {
    running,
    total: productOf(running),
    /** The factor of a row whose windows meet no padding across rows, and the columns where they meet none along it. */
    inner: productOf(running.slice(0, -1)),
    innerColumns: [0, 0] as [number, number],
    factors: arena.allocate(geometry.rows.length),
    line: arena.allocate(geometry.width),
    first: undefined as Int32Array | undefined,
  };
}
