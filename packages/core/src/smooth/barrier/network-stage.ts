// gaps: "barrier" on a grid whose cells differ, or under a Gaussian that is tilted on its grid.
import { flatten } from "../../arrays/input.js";
import { advance, sizeOf } from "../../arrays/shape.js";
import { defaultBackend } from "../../engine/backends/choice.js";
import type { Box } from "../../grids/grid.js";
import { inRows, planeAt, putPlane } from "../stages/planes.js";
import { gapsOf, type Halo, resultTypeOf, type Stage } from "../stages/stage.js";
import { diffuseThrough } from "./cell-diffusion.js";
import { checkCells, checkRate, infiniteSample } from "./limits.js";
import type { Network } from "./network.js";

/** What the sum of polynomials may leave out, as a share of the data. The grid's own error is far greater. */
const TOLERANCE = { Float64Array: 1e-9, Float32Array: 1e-6 } as Record<string, number>;

export function networkStage(
  axes: [y: number, x: number],
  networkIn: (box: Box) => Network,
  halo: () => Halo[],
): Stage {
  const [y, x] = axes;
  return {
    axes,
    halo,
    workingBytes: (shape) => 200 * shape[y] * shape[x],
    run(block, first, { onProgress }) {
      const { shape } = block.values;
      checkCells(2 * shape[y] * shape[x]);
      const network = networkIn({ first: [first[y], first[x]], shape: [shape[y], shape[x]] });
      const Type = resultTypeOf(block.values);
      const result = { data: new Type(sizeOf(shape)), shape: [...shape] };
      const counts = shape.map((length, axis) => (axes.includes(axis) ? 1 : length));
      const index = shape.map(() => 0);
      const isInPlace = Type === Float64Array && sizeOf(counts) === 1 && y < x;
      const values = isInPlace ? (result.data as Float64Array) : new Float64Array(shape[y] * shape[x]);
      const loops = defaultBackend().surfaceLoops();
      let done = 0;
      do {
        const plane = inRows(planeAt(block, index, axes), axes);
        values.set(flatten(plane.values, Type));
        const [low, high] = rangeOf(values, plane.mask && gapsOf(plane));
        for (const value of low <= high ? [low, high] : []) {
          const cell = Number.isFinite(value) ? -1 : values.indexOf(value);
          if (cell >= 0)
            throw infiniteSample(
              value,
              index.map((own, axis) => (axis === y ? Math.floor(cell / shape[x]) : axis === x ? cell % shape[x] : own)),
            );
        }
        diffuseThrough(loops, network, values, TOLERANCE[Type.name], checkRate, (share) =>
          onProgress?.((done + share) / sizeOf(counts)),
        );
        clamp(values, low, high);
        if (!isInPlace) putPlane(values, result, index, axes);
        done++;
      } while (advance(index, counts));
      loops.close();
      onProgress?.(1);
      return result;
    },
  };
}

/** That of the valid samples, once `gaps` have been made NaN. */
function rangeOf(values: Float64Array, gaps?: Uint8Array): [low: number, high: number] {
  if (gaps) for (let i = 0; i < values.length; i++) if (gaps[i]) values[i] = Number.NaN;
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
  }
  return [low, high];
}

/** Round-off must not take a mean out of the data's range. */
function clamp(values: Float64Array, low: number, high: number): void {
  for (let i = 0; i < values.length; i++) {
    if (values[i] < low) values[i] = low;
    if (values[i] > high) values[i] = high;
  }
}
