// `varconvolve` of a whole series. Only its result tells where its outputs lie, so it is never cut into blocks.
import { type LabelledArray, type NdArray, type VaryingKernel, type VaryingWidth, varconvolve } from "@nanvolve/core";
import {
  ArgumentError,
  convert,
  describe,
  formatShape,
  type Labels,
  passOn,
  quantityOf,
  type Report,
  withWarnings,
} from "@nanvolve/core/internal";
import { type Options, type Work, withHistoryOf } from "./work.js";

export function varying(labels: Labels, { profile, width, ...options }: Options): Work {
  const { shape, coords, axisInfo } = labels;
  if (shape.length > 1) throw new ArgumentError("y", shape, `has shape ${formatShape(shape)}, but must be a series`);
  const widths = inUnitOfX(width, axisInfo[0].kind === "date" ? "ms" : axisInfo[0].unit, axisInfo[0].kind === "date");
  let result: LabelledArray;
  // The result's labels do not depend on the samples, so later series can do without.
  let isSettled = false;
  return {
    labels(source) {
      const { data: _, variance: __, x: ___, ...own } = result as LabelledArray & { x?: unknown };
      return withHistoryOf(source, labels, own);
    },
    get outputs() {
      return result.shape;
    },
    get gives() {
      return result.variance ? (["variance"] as const) : [];
    },
    axes: [0],
    halo: () => [],
    run({ values, variance }) {
      const given = { ...options, ...(variance && { variance }) };
      if (isSettled) return varconvolve(coords[0], values.data, profile as VaryingKernel, widths, given);
      const series = { ...labels, data: values.data } as LabelledArray;
      const warnings: Report[] = [];
      result = withWarnings(
        (warning) => warnings.push(warning),
        () => varconvolve(coords[0], series, profile as VaryingKernel, widths, given),
      );
      warnings.forEach(passOn);
      isSettled = !result.variance && warnings.length === 0;
      return result;
    },
  };
}

/** A width, or one for each sample, may have a unit. Among dates it must. */
function inUnitOfX(width: unknown, unit: string, isDate: boolean): VaryingWidth {
  const { data, unit: own } = (width ?? {}) as NdArray & { unit?: string };
  const quantity = typeof width === "string" ? quantityOf(width) : own ? { value: 1, unit: own } : undefined;
  if (!quantity && isDate)
    throw new ArgumentError("width", width, "has no unit, but x holds dates", 'give one, as in "3 d"');
  if (!quantity) return width as VaryingWidth;
  const size = convert(quantity, unit);
  if (size !== undefined) return data ? new Float64Array(data).map((value) => value * size) : size;
  const rule = `is in ${describe(quantity.unit)}, but x is in ${unit ? describe(unit) : "no unit"}`;
  throw new ArgumentError("width", width, rule, "give both a unit", "give the width as a bare number in x's");
}
