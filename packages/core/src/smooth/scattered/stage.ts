// The weighted mean over true distances, for each plane of a grid whose cells lie anywhere.
import { advance, sizeOf } from "../../arrays/shape.js";
import type { FloatArray, NdArray } from "../../arrays/types.js";
import type { Inputs } from "../../engine/problem/inputs.js";
import type { ConvolveResult } from "../../engine/problem/request.js";
import { type Cells, cellsIn, shareAmongTwins } from "../../grids/cells.js";
import type { Grid } from "../../grids/grid.js";
import { inRows, planeAt, putPlane } from "../stages/planes.js";
import { finish, flat, gapsOf, type Halo, resultTypeOf, type Stage } from "../stages/stage.js";
import { type GroundKernel, reachOf } from "./kernel.js";
import type { Layer } from "./layer.js";
import { type Running, type Sums, sumsOn } from "./sums.js";

/** Up to this many pairs of cells, summing directly is as quick as setting up nodes. */
const FEW_PAIRS = 3e5;

/** With `isPadded`, all that is off the grid counts as zeros. */
export function scatteredStage(grid: Grid, kernel: GroundKernel, isPadded: boolean, halo: () => Halo[]): Stage {
  const { axes } = grid;
  const count = sizeOf(grid.shape);
  const isSmall = count * Math.min(count, Math.PI * (reachOf(kernel) / kernel.cell) ** 2) <= FEW_PAIRS;
  return {
    axes,
    halo,
    // Positions, areas, unit vectors and a few planes of weights and sums.
    workingBytes: (shape) => 96 * shape[axes[0]] * shape[axes[1]],
    run(block, first, options) {
      const { shape } = block.values;
      const cells = cellsIn(grid, { first: [first[axes[0]], first[axes[1]]], shape: [shape[axes[0]], shape[axes[1]]] });
      const sums = sumsOn(cells, kernel, isSmall);
      const counts = shape.map((length, axis) => (axes.includes(axis) ? 1 : length));
      const isOnePlane = sizeOf(counts) === 1 && axes[0] < axes[1];
      const Type = resultTypeOf(block.values);
      const whole: Partial<Record<keyof Plane, NdArray>> = {};
      const index = shape.map(() => 0);
      let done = 0;
      do {
        const plane = meanOfPlane(cells, sums, inRows(planeAt(block, index, axes), axes), {
          fills: !options.preserveNan,
          coverage: options.coverage || options.minCoverage > 0,
          isPadded,
          threads: options.threads,
          onProgress: (share) => options.onProgress?.((done + Math.min(share, 0.99)) / sizeOf(counts)),
        });
        for (const [name, data] of Object.entries(plane) as [keyof Plane, FloatArray][]) {
          whole[name] ??= { data: isOnePlane ? data : new Type(sizeOf(shape)), shape: [...shape] };
          if (!isOnePlane) putPlane(data, whole[name], index, axes);
        }
        done++;
      } while (advance(index, counts));
      options.onProgress?.(1);
      const { means, ...companions } = whole;
      return finish({ ...means, ...companions } as ConvolveResult, block, { ...options, preserveNan: false });
    },
  };
}

interface Plane {
  means: FloatArray;
  variance?: FloatArray;
  coverage?: FloatArray;
}

interface Wanted extends Running {
  fills: boolean;
  coverage: boolean;
  isPadded: boolean;
}

function meanOfPlane(
  cells: Cells,
  sums: Sums,
  inputs: Inputs,
  { fills, coverage, isPadded, threads, onProgress }: Wanted,
): Plane {
  const values = flat(inputs.values);
  const Type = resultTypeOf(inputs.values);
  const blank = () => new Type(values.length).fill(Number.NaN);
  const gaps = inputs.mask || inputs.weights || inputs.variance || coverage ? gapsOf(inputs) : undefined;
  const weights = weightsOf(cells, values, gaps, inputs.weights && flat(inputs.weights));
  const totals = inputs.variance || isPadded ? new Float64Array(values.length) : undefined;
  const layer: Layer = { values, weights, fills, means: blank(), totals };
  const doubts = sums.run(layer, 1, { threads, onProgress });
  const plane: Plane = { means: layer.means };

  if (coverage || isPadded) {
    const valid = coverage ? new Type(values.length).map((_, cell) => (gaps?.[cell] ? 0 : 1)) : undefined;
    const { shares, onGrid, outside } = sums.cover(valid, doubts, threads);
    if (isPadded && totals) addZeros(layer.means, totals, outside);
    // Padding is valid.
    if (valid)
      plane.coverage = valid.map((_, cell) => shares[cell] * onGrid[cell] + (isPadded ? 1 - onGrid[cell] : 0) || 0);
  }
  if (inputs.variance && totals) {
    const given = flat(inputs.variance);
    const spreads: Layer = {
      // A variance that is not known spoils every output that it reaches, as Infinity does.
      values: given.map((variance) => (Number.isNaN(variance) ? Infinity : variance)),
      weights: weights.map((weight) => weight * weight),
      fills,
      means: blank(),
      totals: new Float64Array(values.length),
    };
    sums.run(spreads, 2, { threads }, doubts);
    const squared = spreads.totals as Float64Array;
    const isKnown = !given.some(Number.isNaN);
    plane.variance = spreads.means.map((mean, cell) =>
      Number.isNaN(layer.means[cell]) || (mean === Infinity && !isKnown)
        ? Number.NaN
        : mean * (squared[cell] / totals[cell] / totals[cell]),
    );
  }
  return plane;
}

/** Each cell's area, times its weight over the mean one. It is 0 at `gaps`, where those are given. */
function weightsOf({ areas, twins }: Cells, values: FloatArray, gaps?: Uint8Array, given?: FloatArray): Float64Array {
  if (!gaps && twins.length === 0) return areas;
  const weights = areas.slice();
  let [mean, count] = [0, 0];
  if (given) for (let i = 0; i < weights.length; i++) if (!gaps?.[i]) mean += (given[i] - mean) / ++count;
  if (gaps) for (let i = 0; i < weights.length; i++) weights[i] *= gaps[i] ? 0 : given ? given[i] / mean : 1;
  return shareAmongTwins(weights, twins, (cell) => weights[cell] > 0 && !Number.isNaN(values[cell]));
}

/** Takes zeros of this much weight into each mean. */
function addZeros(means: FloatArray, totals: Float64Array, outside: Float64Array): void {
  for (let i = 0; i < means.length; i++) {
    if (!(outside[i] > 0)) continue;
    means[i] *= totals[i] / (totals[i] + outside[i]);
    totals[i] += outside[i];
  }
}
