// The series of a long table that were read at different x. Steps, cells and ends on their merged axis are none of theirs.
import { sizeOf } from "../arrays/shape.js";
import { medianStep } from "../arrays/spacing/median-step.js";
import type { NdArray } from "../arrays/types.js";
import type { Inputs } from "../engine/problem/inputs.js";
import type { Labels } from "../labels/types.js";
import { scaled } from "../noise/terms.js";
import { withWarnings } from "../validation/errors.js";
import type { Smoothed, Smoothing } from "./stages/smoothing.js";
import { NO_HALO, resultTypeOf, viewOf, WHOLE_AXIS } from "./stages/stage.js";

/** `whole`, but with each series smoothed on its own rows, by the `plan` for those. Without such series it is `whole` itself. */
export function bySeries(labels: Labels, whole: Smoothing, plan: (labels: Labels) => Smoothing): Smoothing {
  const axis = labels.shape.length - 1;
  if (!labels.axisInfo[axis]?.isMerged || whole.axes.join() !== `${axis}`) return whole;
  const series = coordsOfSeries(labels);
  if (!series) return whole;
  const x = labels.coords[axis];
  return {
    ...whole,
    halo: () => labels.shape.map((_, own) => (own === axis ? WHOLE_AXIS : NO_HALO)),
    run(block, first, onProgress) {
      const { data, offset, stride, shape } = block.values;
      const each = Array.from({ length: axis === 0 ? 1 : shape[0] }, (_, line): Series => {
        const valueAt = (row: number) => data[offset + line * stride[0] + row * stride[axis]];
        const rows = rowsOf(x, series[axis === 0 ? 0 : first[0] + line], valueAt);
        // The whole's plan has given the warnings.
        const planned = () => withWarnings(ignore, () => plan(labelsOfRows(labels, rows)));
        return { line, rows, run: (inputs, origin) => planned().run(inputs, origin) };
      });
      return runEachSeries(each, block, whole.gives, onProgress);
    },
  };
}

const ignore = () => {};

/** Some samples along the last axis of a block with one axis or two. `run` takes them as a block of the same rank. */
export interface Series {
  line: number;
  rows: readonly number[];
  run(inputs: Inputs, first: number[]): Smoothed;
}

/** Runs each series alone, and puts its outputs in the places of its samples. Other places are gaps. */
export function runEachSeries(
  series: readonly Series[],
  block: Inputs,
  gives: Readonly<Smoothing["gives"]>,
  onProgress?: (done: number) => void,
): Smoothed {
  const shape = [...block.values.shape];
  const axis = shape.length - 1;
  const blank = () => ({ data: new (resultTypeOf(block.values))(sizeOf(shape)).fill(Number.NaN), shape });
  const result: Smoothed = { ...blank(), ...Object.fromEntries(gives.map((name) => [name, blank()])) };
  result.clipped?.data.fill(0);
  result.coverage?.data.fill(0);
  series.forEach(({ line, rows, run }, index) => {
    if (rows.length === 0) return;
    const inputs = Object.entries(block).map(([name, view]) => {
      const [data, start] = [new (resultTypeOf(view))(rows.length), view.offset + line * view.stride[0]];
      for (let i = 0; i < rows.length; i++) data[i] = view.data[start + rows[i] * view.stride[axis]];
      return [name, viewOf({ data, shape: axis === 0 ? [rows.length] : [1, rows.length] })];
    });
    const part = run(Object.fromEntries(inputs), axis === 0 ? [0] : [0, 0]);
    // Very small or large variances come as doubles.
    if (result.variance && (part.variance?.data.BYTES_PER_ELEMENT ?? 0) > result.variance.data.BYTES_PER_ELEMENT)
      result.variance.data = Float64Array.from(result.variance.data);
    const scatter = (from: NdArray | undefined, to: NdArray | undefined) => {
      if (from && to) for (let i = 0; i < rows.length; i++) to.data[line * shape[axis] + rows[i]] = from.data[i];
    };
    scatter(part, result);
    for (const name of gives) scatter(part[name], result[name]);
    onProgress?.((index + 1) / series.length);
  });
  return result;
}

/** Each series' own x. Undefined once the axis has been binned or edited, so that its coordinates are no longer those. */
function coordsOfSeries(labels: Labels): Float64Array[] | undefined {
  const { seriesCoords, axisInfo, coords, scalarCoords, bounds, auxCoords } = labels;
  if (!seriesCoords || axisInfo.length > 2 || bounds || auxCoords) return undefined;
  const known = new Set(seriesCoords.flatMap(({ x }) => [...x]));
  if (!coords[coords.length - 1].every((x) => known.has(x))) return undefined;
  const names = (axisInfo.length === 2 ? axisInfo[0] : scalarCoords?.at(-1)?.info)?.labels;
  const byName = new Map(seriesCoords.map(({ name, x }) => [name, x]));
  return names?.every((name) => byName.has(name)) ? names.map((name) => byName.get(name) as Float64Array) : undefined;
}

/** The places on the merged axis at which a series has a row, or has been given a value since. */
function rowsOf(merged: Float64Array, own: Float64Array, valueAt: (row: number) => number): number[] {
  const left = new Map<number, number>();
  for (const x of own) left.set(x, (left.get(x) ?? 0) + 1);
  return [...merged.keys()].filter((i) => {
    const count = left.get(merged[i]) ?? 0;
    if (count > 0) left.set(merged[i], count - 1);
    return count > 0 || !Number.isNaN(valueAt(i));
  });
}

function labelsOfRows(labels: Labels, rows: number[]): Labels {
  const { coords, axisInfo, correlation } = labels;
  const axis = coords.length - 1;
  const x = Float64Array.from(rows, (row) => coords[axis][row]);
  const ratio = medianStep(coords[axis]) / medianStep(x);
  const factorOn = (own: number) => (own === axis && ratio > 0 && ratio < Infinity ? ratio : 1);
  return {
    ...labels,
    shape: axis === 0 ? [x.length] : [1, x.length],
    coords: axis === 0 ? [x] : [Float64Array.of(0), x],
    axisInfo: axisInfo.map((info, own) => (own === axis ? { ...info, isMerged: false } : { ...info, labels: [""] })),
    correlation: Array.isArray(correlation)
      ? correlation.map((term) => (term.inCoords ? term : scaled(term, factorOn)))
      : correlation,
  };
}
