// A raw copy of an array, from which any block is read at no more than its own cost.
import type { FloatArray } from "@nanvolve/core";
import { type Run, sizeOf } from "@nanvolve/core/internal";
import { type Layout, readBox } from "../bytes/boxes.js";
import type { Box, Source } from "../contents/stored.js";
import type { Measured } from "../reading/measurement.js";
import { readRuns } from "../reading/samples.js";

/** The values come first, and then any variance. */
export function spilledLayouts(shape: readonly number[], isFloat32: boolean): Record<"data" | "variance", Layout> {
  return {
    data: { offset: 0, shape, type: isFloat32 ? "f4" : "f8", littleEndian: true },
    variance: { offset: (isFloat32 ? 4 : 8) * sizeOf(shape), shape, type: "f8", littleEndian: true },
  };
}

export function readSpilled(
  source: Source,
  shape: readonly number[],
  isFloat32: boolean,
  runs: Run[][],
  hasVariance: boolean,
): Measured {
  const { data, variance } = spilledLayouts(shape, isFloat32);
  const take = (layout: Layout): FloatArray =>
    readRuns({ isFloat32: layout.type === "f4", read: (box: Box) => readBox(source, layout, box) }, runs);
  return { data: take(data), variance: hasVariance ? take(variance) : undefined, flags: [] };
}
