import { toView, typedArrayName, type View } from "../arrays/input.js";
import { sizeOf } from "../arrays/shape.js";
import type { ArrayInput, FloatArray, NdArray } from "../arrays/types.js";
import { newResult } from "../engine/run/transfer/results.js";
import { companionsOf, mapCompanions } from "./companions.js";
import { withLabels } from "./derive.js";
import { isLabelled, labelsOf } from "./input.js";
import { picksOf, type Run, type Selection } from "./selection.js";
import type { LabelledArray, Labels } from "./types.js";

/**
 * Takes a part of an array by its coordinates, and keeps its labels true. Axes go by name or number. One coordinate takes
 * the nearest sample and drops the axis; `[from, to]` includes both ends; `{ index }` counts samples.
 *
 * @example
 * select(cube, { VOPT: "4 km/s" }); // one plane
 * select(sst, { time: ["1997-06", "1998-05"], lon: [160, -80] }); // longitudes run eastward
 * select(map, { y: { index: [0, 100] } }); // the first 100 rows
 */
export function select<Input extends ArrayInput>(
  array: Input,
  selection: Selection,
): Input extends LabelledArray ? Input : NdArray;
export function select(array: ArrayInput, selection: Selection): NdArray {
  const view = toView(array, "array");
  const { correlation } = array as Partial<Labels>;
  const { runs, labels } = picksOf(
    { ...labelsOf(array, view.shape, "array"), ...(correlation && { correlation }) },
    selection,
    "selection",
  );
  const cut = (part: View): NdArray => ({ data: gather(part, runs), shape: [...labels.shape] });
  const companions = companionsOf(array, view.shape, "array");
  const result = { ...cut(view), ...mapCompanions(companions, cut) };
  if (isLabelled(array)) return withLabels(result, labels);
  return correlation ? Object.assign(result, { correlation: labels.correlation }) : result;
}

/** Copies the samples in these runs of each axis, in row-major order. */
export function gather({ data, stride, offset }: View, runs: readonly Run[][]): FloatArray {
  const size = sizeOf(runs.map((list) => list.reduce((sum, [, count]) => sum + count, 0)));
  const picked = newResult(size, typedArrayName(data) === "Float32Array");
  let next = 0;
  const visit = (axis: number, base: number): void => {
    const step = stride[axis];
    for (const [first, count] of runs[axis]) {
      const start = base + first * step;
      if (axis < runs.length - 1) for (let i = 0; i < count; i++) visit(axis + 1, start + i * step);
      else if (step === 1 && count > 64) {
        picked.set(data.subarray(start, start + count), next);
        next += count;
      } else for (let i = 0; i < count; i++) picked[next++] = data[start + i * step];
    }
  };
  visit(0, offset);
  return picked;
}
