// A width in samples, or a kernel, counts an axis's samples in their order, wherever their coordinates put them.

import { sizeOf, stridesOf } from "../../arrays/shape.js";
import { breaksOf, isScattered } from "../../arrays/spacing/breaks.js";
import { evenAxisOf } from "../../arrays/spacing/even.js";
import { continuous } from "../../labels/cells.js";
import type { Labels } from "../../labels/types.js";
import { warn } from "../../validation/errors.js";
import { literal, say } from "../../validation/messages.js";
import { naturalStepOf } from "../widths/meaning.js";
import { gapsOf, type Stage } from "./stage.js";

/**
 * Warns where neighbours in the array are not neighbours on the axis. The function that it gives makes a stage leave out
 * the samples that have no coordinate.
 */
export function countingAlong(labels: Labels, axes: readonly number[]): (stage: Stage) => Stage {
  const withUnplaced = axes.filter((axis) => {
    const { kind, name } = labels.axisInfo[axis];
    if (kind === "index" || kind === "channel") return false;
    const coords = continuous(labels.coords[axis], labels.axisInfo[axis]);
    if (evenAxisOf(coords, 0.1)) return false;
    const placed = coords.filter(Number.isFinite);
    const fault = faultOf(placed);
    if (fault) {
      const { value, unit } = naturalStepOf(labels, axis);
      const example = `${Number((5 * value).toPrecision(2))} ${unit}`.trim();
      warn(
        "counts-samples",
        `the kernel counts samples, but ${name} ${fault}`,
        say`to go by its coordinates, give a width such as ${literal(example)}`,
      );
    }
    return placed.length < labels.shape[axis];
  });
  return (stage) => withUnplaced.reduce((inner, axis) => withoutUnplaced(inner, axis, labels.coords[axis]), stage);
}

function faultOf(coords: Float64Array): string | undefined {
  const direction = Math.sign(coords[coords.length - 1] - coords[0]) || 1;
  for (let i = 1; i < coords.length; i++) if (direction * (coords[i] - coords[i - 1]) < 0) return "is not in order";
  if (isScattered(coords)) return "is unevenly sampled";
  const ratios = breaksOf(coords).map(({ after, step }) => Math.abs(coords[after + 1] - coords[after]) / step);
  const ratio = ratios.reduce((most, own) => Math.max(most, own), 0);
  return ratio > 0 ? `has a step ${Number(ratio.toPrecision(2))} times its usual one` : undefined;
}

function withoutUnplaced(stage: Stage, axis: number, coords: Float64Array): Stage {
  return {
    ...stage,
    run(block, first, options) {
      const { shape } = block.values;
      const stride = stridesOf(shape);
      const blank = (data: { fill(value: number, from: number, to: number): unknown } | undefined, value: number) => {
        for (let at = 0, row = 0; data && at < sizeOf(shape); at += stride[axis], row++) {
          const index = (first[axis] + (row % shape[axis])) % coords.length;
          if (!Number.isFinite(coords.at(index))) data.fill(value, at, at + stride[axis]);
        }
      };
      const mask = { data: gapsOf(block), shape, stride, offset: 0 };
      blank(mask.data, 1);
      const result = stage.run({ ...block, mask }, first, options);
      blank(result.data, Number.NaN);
      blank(result.variance?.data, Number.NaN);
      blank(result.coverage?.data, 0);
      return result;
    },
  };
}
