import { multiples, outerSum, stridesOf } from "../../arrays/shape.js";

/** The series or planes of a row-major array that run along some of its axes. Each is a list of evenly spaced rows. */
export interface Planes {
  starts: number[];
  /** From a plane's start. */
  rows: number[];
  width: number;
  step: number;
  forEach(start: number, visit: (at: number) => unknown): void;
}

export function planesOf(shape: readonly number[], axes: readonly number[]): Planes {
  const strides = stridesOf(shape);
  const last = Math.max(...axes);
  const offsets = (isTaken: (axis: number) => boolean) =>
    outerSum(shape.map((length, axis) => multiples(isTaken(axis) ? length : 1, strides[axis])));
  const rows = offsets((axis) => axes.includes(axis) && axis !== last);
  const [width, step] = [shape[last], strides[last]];
  return {
    starts: offsets((axis) => !axes.includes(axis)),
    rows,
    width,
    step,
    forEach(start, visit) {
      for (const row of rows) for (let i = 0, at = start + row; i < width; i++, at += step) visit(at);
    },
  };
}
