// The taps that fall inside the data are a box of the kernel, so ignored padding need not be treated as so many gaps. Their
// sum is a factor for each row of outputs, times one of a few lines. A separable kernel has one line, and any other no factors.

import { outerProduct } from "../../arrays/outer-product.js";
import { outerSum, sizeOf, stridesOf } from "../../arrays/shape.js";
import type { NdArray } from "../../arrays/types.js";
import type { Address } from "../backends/common/address.js";
import type { Plan } from "../plan/plan.js";
import type { Placement } from "../problem/geometry.js";
import type { Workspace } from "./workspace.js";

type Taps = NdArray<Float64Array>;

/** Takes the taps that fall on ignored padding from each window's `sums`. Gives a bound on the error that this adds. */
export function subtractPadding(space: Workspace, place: Placement, sums: Address, isFloat32 = false): number {
  const { arena, plan, outputRows } = space;
  const { kernel, totals } = plan.problem;
  const tables = space.once.get(prepare);
  if (!tables.first?.every((index, axis) => index === place.first[axis])) fillTables(space, place, tables);
  const [, ...rows] = outputRows;
  const { factors, choices, lines, total, inner, innerColumns } = tables;
  arena.routines.addLines(sums, ...rows, factors, choices, lines, total, inner, ...innerColumns, isFloat32);
  if (totals.isWhole && totals.magnitude <= Number.MAX_SAFE_INTEGER) return 0;
  const roundings = kernel.shape.reduce((sum, length) => sum + 2 * length + 2, 0);
  return (roundings * Number.EPSILON + 2 * (plan.factors?.mismatch ?? 0)) * totals.magnitude;
}

/** The tables last until `first` changes. */
function prepare({ arena, plan, geometry }: Workspace) {
  const { kernel } = plan.problem;
  const flipped = (data: Float64Array, shape = [data.length]) => ({ data: data.slice().reverse(), shape });
  const isLine = kernel.shape.includes(kernel.data.length);
  const asFactors = isLine ? kernel.shape.map((taps) => (taps > 1 ? kernel.data : Float64Array.of(1))) : undefined;
  const vectors = (plan.factors?.vectors ?? asFactors)?.map((taps) => flipped(taps));
  const lineCount = sizeOf(kernel.shape.slice(0, -1).map((taps, axis) => Math.min(2 * taps + 2, plan.tile[axis] + 1)));
  return {
    vectors,
    taps: vectors?.at(-1) ?? flipped(kernel.data, kernel.shape),
    factors: arena.allocate(geometry.rows.length),
    choices: arena.allocateIntegers(geometry.rows.length),
    lines: arena.allocate((vectors ? 1 : lineCount) * geometry.width),
    /** A window that meets no padding: its sum, its row's factor, and the columns where it may lie. It has the first line. */
    total: 0,
    inner: 1,
    innerColumns: [0, 0] as [number, number],
    first: undefined as Int32Array | undefined,
  };
}

function fillTables(space: Workspace, place: Placement, tables: ReturnType<typeof prepare>): void {
  const { arena, geometry, plan } = space;
  const { vectors } = tables;
  const reaches = plan.tile.map((_, axis) => reachesAlong(plan, place, axis));
  const along = reaches.pop() as Reaches;
  const atOutputs = (sums: Float64Array, { choices }: Reaches) => ({
    data: new Float64Array(choices.length).map((_, output) => sums[choices[output]]),
    shape: [choices.length],
  });
  let { taps } = tables;
  if (vectors) {
    const sums = reaches.map((own, axis) => summedAlong(vectors[axis], 0, own).data);
    const ones = { data: Float64Array.of(1), shape: [1] };
    arena.f64.set(outerProduct([ones, ...sums.map((own, axis) => atOutputs(own, reaches[axis]))]).data, tables.factors);
    arena.integers(tables.choices, geometry.rows.length).fill(0);
    tables.inner = sums.reduce((product, own) => product * own[0], 1);
  } else {
    taps = reaches.reduce((summed, own, axis) => summedAlong(summed, axis, own), taps);
    const steps = stridesOf([...taps.shape.slice(0, -1), geometry.width]);
    const choices = outerSum(reaches.map((own, axis) => Array.from(own.choices, (choice) => choice * steps[axis])));
    arena.doubles(tables.factors, choices.length).fill(1);
    arena.i32.set(choices, 2 * tables.choices);
  }
  const { data } = summedAlong(taps, taps.shape.length - 1, along);
  const { f64 } = arena;
  for (let line = 0, at: number = tables.lines; line < data.length; line += along.starts.length)
    for (let column = 0; column < geometry.width; column++) f64[at++] = data[line + along.choices[column]];
  tables.total = tables.inner * data[0];
  const from = Math.max(0, along.choices.indexOf(0));
  let to = from;
  while (along.choices[to] === 0) to++;
  tables.innerColumns = [from, to];
  tables.first = place.first;
}

/** The runs of taps that fall inside the data along one axis, the whole kernel first, and which of them each output has. */
interface Reaches {
  starts: number[];
  ends: number[];
  choices: Int32Array;
}

function reachesAlong({ problem, tile }: Plan, { first, origin }: Placement, axis: number): Reaches {
  const taps = problem.kernel.shape[axis];
  const [starts, ends, choices] = [[0], [taps], new Int32Array(tile[axis])];
  const tapAt = (index: number, output: number) => Math.max(0, Math.min(taps, index - first[axis] - output));
  // Outputs that overhang the result are left whole, or they would be taken for doubts.
  const kept = problem.boundary[axis] === "ignore" ? Math.min(tile[axis], problem.outShape[axis] - origin[axis]) : 0;
  for (let output = 0; output < kept; output++) {
    const start = tapAt(0, output);
    const end = tapAt(problem.dataShape[axis], output);
    if (end - start === taps) continue;
    if (start !== starts.at(-1) || end !== ends.at(-1)) {
      starts.push(start);
      ends.push(end);
    }
    choices[output] = starts.length - 1;
  }
  return { starts, ends, choices };
}

/** The taps, with one axis replaced by their sums over each run. */
function summedAlong({ data, shape }: Taps, axis: number, { starts, ends }: Reaches): Taps {
  const [count, step] = [shape[axis], stridesOf(shape)[axis]];
  const sums = new Float64Array((data.length / count) * starts.length);
  const before = new Float64Array(count + 1);
  for (let slab = 0; slab * count < data.length; slab += step) {
    for (let i = 0; i < step; i++) {
      for (let tap = 0; tap < count; tap++) before[tap + 1] = before[tap] + data[slab * count + tap * step + i];
      for (let run = 0; run < starts.length; run++)
        sums[slab * starts.length + run * step + i] = before[ends[run]] - before[starts[run]];
    }
  }
  return { data: sums, shape: shape.map((length, own) => (own === axis ? starts.length : length)) };
}
