// A kernel in samples that changes over the grid: each node's smooths the part around it, and the results are blended. It keeps all
// that a flat grid can do, such as boundaries, boxes, and beams that are narrower than a pixel.

import { advance, positionOf, sizeOf, stridesOf } from "../../arrays/shape.js";
import type { NdArray } from "../../arrays/types.js";
import type { Inputs } from "../../engine/problem/inputs.js";
import type { ConvolveResult } from "../../engine/problem/request.js";
import type { LocalMatrix } from "../../labels/projection.js";
import { type Halo, NO_HALO, resultTypeOf, type Stage, workingBytesOf } from "../stages/stage.js";
import type { GridSpan } from "../widths/shapes.js";
import type { KernelNodes } from "./nodes.js";

/** A statistic that is no mean cannot be blended, so with `isNearest` each output has one node's alone. */
export function varyingStage(
  { axes: spanned, surface: { axes } }: GridSpan,
  { places, matrices }: KernelNodes,
  stageAt: (matrix: LocalMatrix) => Stage,
  isNearest = false,
): Stage {
  const middle = stageAt(matrices[matrices.length >> 1]);
  if (matrices.length === 1) return middle;
  const haloAlong = (stage: Stage, axis: number) => stage.halo()[stage.axes.indexOf(axis)] ?? NO_HALO;
  const mixed = [...new Set([...middle.axes, ...spanned])];
  return {
    ...middle,
    axes: mixed,
    halo() {
      const stages = matrices.map(stageAt);
      const widest = (halos: Halo[]) => halos.reduce((most, own) => (own.samples > most.samples ? own : most));
      return mixed.map((axis) => widest(stages.map((stage) => haloAlong(stage, axis))));
    },
    workingBytes: (shape) => 24 * sizeOf(shape) + workingBytesOf(middle, shape),
    run(block, first, { onProgress, preserveNan, minCoverage, coverage, threads }) {
      const { shape } = block.values;
      const blank = (): NdArray => ({ data: new (resultTypeOf(block.values))(sizeOf(shape)), shape: [...shape] });
      const whole: ConvolveResult = blank();
      const shares = axes.map((axis, own) =>
        places[own].map((_, node) => sharesOf(places[own], node, first[axis], shape[axis], isNearest)),
      );
      matrices.forEach((matrix, node) => {
        const parts = [shares[0][Math.floor(node / places[1].length)], shares[1][node % places[1].length]];
        if (parts.some(({ weights }) => weights.length === 0)) return;
        const stage = stageAt(matrix);
        const [start, size] = [shape.map(() => 0), [...shape]];
        axes.forEach((axis, own) => {
          const { samples, wraps } = haloAlong(stage, axis);
          const { from, weights } = parts[own];
          if (wraps) return;
          start[axis] = Math.max(0, from - samples);
          size[axis] = Math.min(shape[axis], from + weights.length + samples) - start[axis];
        });
        const origin = first.map((own, axis) => own + start[axis]);
        const result = stage.run(cropped(block, start, size), origin, { preserveNan, minCoverage, coverage, threads });
        addTo(whole, result, start, axes, parts);
        for (const name of ["variance", "coverage"] as const) {
          if (!result[name]) continue;
          whole[name] ??= blank();
          addTo(whole[name], result[name], start, axes, parts);
        }
        onProgress?.(node / matrices.length);
      });
      // The shares of a coverage of 1 may not quite add up to it.
      const covered = whole.coverage?.data ?? [];
      for (let i = 0; i < covered.length; i++) if (covered[i] > 1 - 3e-7) covered[i] = 1;
      onProgress?.(1);
      return whole;
    },
  };
}

/** A node's share in each of a run of a block's samples. None is 0. */
interface Shares {
  from: number;
  weights: number[];
}

/** The block has `count` samples along the axis, from the index `first`. */
function sharesOf(places: number[], node: number, first: number, count: number, isNearest: boolean): Shares {
  const spacing = places[1] - places[0];
  const shares: Shares = { from: 0, weights: [] };
  for (let i = 0; i < count; i++) {
    const place = places.length === 1 ? 0 : Math.max(0, Math.min((first + i) / spacing, places.length - 1));
    const weight = isNearest ? Number(Math.round(place) === node) : 1 - Math.abs(place - node);
    if (weight > 0 && shares.weights.push(weight) === 1) shares.from = i;
  }
  return shares;
}

function cropped(block: Inputs, start: readonly number[], shape: number[]): Inputs {
  const views = Object.entries(block).flatMap(([name, view]: [string, Inputs["mask"]]) =>
    view ? [[name, { ...view, shape, offset: view.offset + positionOf(start, view.stride) }]] : [],
  );
  return Object.fromEntries(views);
}

/** Adds a node's result, whose first sample is at `start` in the block, by its shares. */
function addTo(
  whole: NdArray,
  part: NdArray,
  start: readonly number[],
  [y, x]: readonly number[],
  [down, across]: Shares[],
): void {
  const [to, from] = [stridesOf(whole.shape), stridesOf(part.shape)];
  const counts = whole.shape.map((length, axis) => (axis === y ? down.weights.length : axis === x ? 1 : length));
  const [target, source, weights] = [whole.data, part.data, Float64Array.from(across.weights)];
  const [toStep, fromStep] = [to[x], from[x]];
  const index = counts.map(() => 0);
  do {
    const share = down.weights[index[y]];
    let at = positionOf(index, to) + down.from * to[y] + across.from * toStep;
    let own = positionOf(index, from) + (down.from - start[y]) * from[y] + (across.from - start[x]) * fromStep;
    for (let i = 0; i < weights.length; i++, at += toStep, own += fromStep)
      target[at] += share * weights[i] * source[own];
  } while (advance(index, counts));
}
