// What differs from plane to plane of a stack of sky images: the kernel, or the factor on the values.
import { advance, sizeOf } from "../../arrays/shape.js";
import type { FloatArray, NdArray } from "../../arrays/types.js";
import type { ConvolveResult } from "../../engine/problem/request.js";
import type { Labels } from "../../labels/types.js";
import { planeAt, putPlane } from "../stages/planes.js";
import type { Smoothed } from "../stages/smoothing.js";
import { resultTypeOf, type Stage } from "../stages/stage.js";
import { planeNumbering, planesOf } from "./present.js";

/** One stage along the sky axes [y, x], from one for each of `count` planes. Each is made when it is needed. */
export function planeByPlane(
  labels: Labels,
  axes: [number, number],
  count: number,
  stageFor: (plane: number) => Stage,
): Stage {
  if (count === 1) return stageFor(0);
  return {
    axes,
    response: (plane = count >> 1) => stageFor(plane).response?.(),
    isByPlane: true,
    dropsVariance: stageFor(0).dropsVariance,
    // One plane's result, coverage and variance, before they are copied into place.
    workingBytes(shape) {
      const plane = shape.map((length, axis) => (axes.includes(axis) ? length : 1));
      return 24 * sizeOf(plane) + (stageFor(0).workingBytes?.(plane) ?? 48 * sizeOf(plane));
    },
    halo() {
      const halos = axes.map(() => ({ samples: 0, wraps: false }));
      for (let plane = 0; plane < count; plane++) {
        const stage = stageFor(plane);
        stage.halo().forEach(({ samples, wraps }, own) => {
          const halo = halos[axes.indexOf(stage.axes[own])];
          [halo.samples, halo.wraps] = [Math.max(halo.samples, samples), halo.wraps || wraps];
        });
      }
      return halos;
    },
    run(block, first, { onProgress, ...options }) {
      const { shape } = block.values;
      const planes = planesOf(labels, shape);
      const numberOf = planeNumbering(labels, first);
      const blank = (): NdArray => ({ data: new (resultTypeOf(block.values))(sizeOf(shape)), shape: [...shape] });
      const whole: ConvolveResult = blank();
      const index = shape.map(() => 0);
      let done = 0;
      do {
        const start = first.map((own, axis) => own + index[axis]);
        const part = stageFor(numberOf(index)).run(planeAt(block, index, axes), start, options);
        putPlane(part.data, whole, index, axes);
        for (const name of ["variance", "coverage"] as const) {
          if (!part[name]) continue;
          whole[name] ??= blank();
          putPlane(part[name].data, whole[name], index, axes);
        }
        onProgress?.(++done / sizeOf(planes));
      } while (advance(index, planes));
      return whole;
    },
  };
}

/** Multiplies each plane of a block by its gain, and its variance by the square. One gain serves every plane. */
export function rescaling(
  labels: Labels,
  gains: readonly number[],
): (result: Smoothed, first: readonly number[]) => void {
  return ({ data, shape, variance }, first) => {
    const planes = gains.length === 1 ? [] : planesOf(labels, shape);
    // The samples after the last axis along which the gain changes all share one.
    const outer = shape.slice(
      0,
      planes.reduce((rank, length, axis) => (length > 1 ? axis + 1 : rank), 0),
    );
    const run = data.length / sizeOf(outer);
    const numberOf = planeNumbering(labels, first);
    const index = shape.map(() => 0);
    const counts = shape.map((_, axis) => outer[axis] ?? 1);
    for (let start = 0; start < data.length; start += run, advance(index, counts)) {
      const gain = gains[gains.length === 1 ? 0 : numberOf(index)];
      if (gain === 1) continue;
      multiply(data, start, start + run, gain);
      if (variance) multiply(variance.data, start, start + run, gain * gain);
    }
  };
}

function multiply(data: FloatArray, from: number, to: number, factor: number): void {
  for (let i = from; i < to; i++) data[i] *= factor;
}
