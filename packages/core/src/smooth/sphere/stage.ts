// The weighted mean over great-circle distances, for each plane of latitude and longitude.

import { multiples, outerSum, sizeOf, stridesOf } from "../../arrays/shape.js";
import { medianStep } from "../../arrays/spacing/median-step.js";
import { defaultBackend } from "../../engine/backends/choice.js";
import type { ConvolveResult } from "../../engine/problem/request.js";
import type { Globe } from "../../grids/globe.js";
import type { Labels } from "../../labels/types.js";
import { finish, flat, gapsOf, resultTypeOf, type Stage, WHOLE_AXIS } from "../stages/stage.js";
import type { Profile } from "../stages/taps.js";
import { bandHalo, bandOf } from "./bands.js";
import { type Cap, discCap, gaussianCap, squaredCap } from "./cap.js";
import { wholeWeightsOf } from "./coverage.js";
import { type Layer, sumDirectly } from "./direct.js";
import { layersOf, type Outputs, type Samples } from "./layers.js";
import { sumByRings } from "./rings.js";

/** Planes are summed together, and so share the work of making the kernels, up to this many cells. */
const BATCH = 2 ** 21;

/** The globe's slots must be evenly spaced. The width is in degrees. */
export function sphereStage(
  labels: Labels,
  axes: readonly [number, number],
  globe: Globe,
  profile: Profile,
  width: number,
): Stage {
  const { latitudes, meridians } = globe;
  const step = medianStep(latitudes) || medianStep(meridians.longitudes) || width;
  const cap = profile === "box" ? discCap(width, step) : gaussianCap(width, globe);
  let whole: Float64Array | undefined;

  return {
    axes,
    halo: () => [bandHalo(globe, cap, labels.shape[axes[0]]), WHOLE_AXIS],
    run(block, origin, options) {
      const { shape } = block.values;
      const { band, from } = bandOf(globe, origin[axes[0]], shape[axes[0]]);
      const { rows } = band;
      const strides = stridesOf(shape);
      const samples: Samples = {
        globe: band,
        rowOffsets: rows.map((row) => row * strides[axes[0]]),
        columnStride: strides[axes[1]],
        values: flat(block.values),
        gaps: gapsOf(block),
        weights: block.weights && flat(block.weights),
        variance: block.variance && flat(block.variance),
      };
      const Type = resultTypeOf(block.values);
      const filled = (value: number) => ({ data: new Type(sizeOf(shape)).fill(value), shape: [...shape] });
      const result: ConvolveResult = filled(Number.NaN);
      if (block.variance) result.variance = filled(Number.NaN);
      const outputs: Outputs = { mean: result.data, variance: result.variance?.data, keepsGaps: options.preserveNan };
      if (options.coverage || options.minCoverage > 0) {
        result.coverage = filled(0);
        whole ??= wholeWeightsOf(globe, cap);
        outputs.coverage = { data: result.coverage.data, whole: whole.subarray(from) };
      }

      const starts = outerSum(shape.map((length, axis) => multiples(axes.includes(axis) ? 1 : length, strides[axis])));
      const batch = Math.max(1, Math.floor(BATCH / (rows.length * meridians.longitudes.length)));
      for (let first = 0; first < starts.length; first += batch) {
        const planes = starts.slice(first, first + batch).map((start) => layersOf(samples, start, outputs));
        const passes = block.variance ? (["plain", "squared"] as const) : (["plain"] as const);
        passes.forEach((form, pass) => {
          const layers = planes.flatMap((plane) => plane[form]);
          sumCaps(band, form === "plain" ? cap : squaredCap(cap), layers, (row) => {
            const share = (pass + row / rows.length) / passes.length;
            if (row % 16 === 15) options.onProgress?.((first + share * planes.length) / starts.length);
          });
        });
      }
      options.onProgress?.(1);
      return finish(result, block, { ...options, preserveNan: false });
    },
  };
}

function sumCaps(globe: Globe, cap: Cap, layers: Layer[], onRow: (row: number) => void): void {
  const { arena, rings, close } = defaultBackend().surfaceLoops();
  if (rings) sumByRings(arena, rings, globe, cap, layers, onRow);
  else sumDirectly(globe, cap, layers, onRow);
  close();
}
