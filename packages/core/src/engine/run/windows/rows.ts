// Copies a box of nodes out of an array, or into one, a row at a time.
import type { View } from "../../../arrays/input.js";
import type { FloatArray } from "../../../arrays/types.js";
import { Copier } from "../transfer/copy.js";
import { FILLED, MISSING, type WindowAxis } from "./axis.js";

export interface NodeBox {
  from: number[];
  shape: number[];
}

type Layout = Pick<View, "stride" | "offset">;

/** Where each row starts in the array, or what stands in for it. */
function rowsOf(axes: readonly WindowAxis[], { from, shape }: NodeBox, { stride, offset }: Layout): number[] {
  let starts = [offset];
  for (let axis = 0; axis < axes.length - 1; axis++) {
    const samples = Array.from({ length: shape[axis] }, (_, i) => axes[axis].sampleAt(from[axis] + i));
    const longer: number[] = [];
    for (const start of starts)
      for (const sample of samples)
        longer.push(start < 0 || sample < 0 ? Math.min(start, sample) : start + sample * stride[axis]);
    starts = longer;
  }
  return starts;
}

/** The part of a row that is consecutive samples, and the samples of its other columns, as pairs with the column. */
function columnsOf(axes: readonly WindowAxis[], { from, shape }: NodeBox) {
  const last = axes.length - 1;
  const { inOrder, outside, sampleAt } = axes[last];
  const [first, width] = [from[last], shape[last]];
  const start = Math.min(Math.max(-first, 0), width);
  const end = Math.min(Math.max(inOrder - first, start), width);
  const others = outside || end - start === width ? NONE : new Int32Array(2 * (width - end + start));
  for (let i = 0; 2 * i < others.length; i++) {
    const column = i < start ? i : i - start + end;
    others[2 * i] = column;
    others[2 * i + 1] = sampleAt(first + column);
  }
  return { width, start, length: end - start, sample: first + start, others, outside };
}

const NONE = new Int32Array(0);

const standIn = (node: number) => (node === FILLED ? 0 : Number.NaN);

export function gather(
  view: Omit<View, "shape">,
  axes: readonly WindowAxis[],
  box: NodeBox,
  target: Float64Array,
): void {
  const { data } = view;
  const step = view.stride[axes.length - 1];
  const { width, start, length, sample, others, outside } = columnsOf(axes, box);
  const copier = new Copier(data, step, target, 1);
  let to = 0;
  for (const row of rowsOf(axes, box, view)) {
    if (row < 0) target.fill(standIn(row), to, to + width);
    else copier.copy(row + sample * step, to + start, length);
    if (outside && row !== MISSING) {
      const value = standIn(outside);
      for (let i = to; i < to + start; i++) target[i] = value;
      for (let i = to + start + length; i < to + width; i++) target[i] = value;
    }
    for (let i = 0; row !== MISSING && i < others.length; i += 2) {
      const own = others[i + 1];
      target[to + others[i]] = own === MISSING ? Number.NaN : own === FILLED || row < 0 ? 0 : data[row + own * step];
    }
    to += width;
  }
}

export function scatter(
  source: Float64Array,
  axes: readonly WindowAxis[],
  box: NodeBox,
  data: FloatArray,
  stride: number[],
): void {
  const step = stride[axes.length - 1];
  const { width, start, length, sample, others } = columnsOf(axes, box);
  const copier = new Copier(source, 1, data, step);
  let from = 0;
  for (const row of rowsOf(axes, box, { stride, offset: 0 })) {
    copier.copy(from + start, row + sample * step, length);
    for (let i = 0; i < others.length; i += 2) data[row + others[i + 1] * step] = source[from + others[i]];
    from += width;
  }
}
