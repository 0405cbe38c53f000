// The coordinates of a result, from those of the variable that it came from.

import type { FloatArray } from "@nanvolve/core";
import { type AxisCut, sizeOf } from "@nanvolve/core/internal";
import { typedAs } from "../bytes/numbers.js";
import type { Axis } from "../contents/labels.js";
import type { SmallVariable } from "../contents/variables.js";
import { coordinatesOf, dateClockOf, roleOfVariable } from "./axes.js";
import { isNumeric, without } from "./dataset.js";
import { PACKING_ATTRIBUTES, unpacked } from "./packing.js";

/** Attributes that describe the old values. */
export const STATISTICS = ["actual_range", "valid_range", "valid_min", "valid_max"];

/** What became of one dimension. */
export interface Taken {
  /** Its new name. Undefined if it was dropped. */
  name: string | undefined;
  /** For each new sample, the first old one that it covers. Undefined if that is not known. */
  starts: number[] | undefined;
  /** How many old samples a new one covers. */
  step: number;
}

export function takenBy(
  cut: AxisCut,
  axis: Axis | undefined,
  count: number,
  length: number,
  coordinate?: SmallVariable,
): Taken {
  const { first, step } = cut;
  const name = axis?.name;
  if (!axis && step !== 1) return { name, starts: undefined, step };
  const old = coordinate && isNumeric(coordinate) ? coordinatesOf(coordinate) : undefined;
  const isCircle = coordinate !== undefined && roleOfVariable(coordinate) === "longitude";
  let starts = Array.from({ length: count }, (_, i) => first + (1 - step) / 2 + i * step);
  if (isCircle) starts = starts.map((start) => (start >= length ? start % length : start));
  const values = axis?.values();
  const isAsCut = old && values && starts.every((start, i) => old[start] === values[i]);
  // Samples that were picked unevenly, or by hand, are known by their coordinates.
  if (old && values && step === 1 && !isAsCut && axis?.kind !== "index") {
    const key = (x: number) => (isCircle ? Math.round((((x % 360) + 360) % 360) * 1e9) : x);
    const places = new Map(Array.from(old, (x, index) => [key(x), index]));
    const found = Array.from(values, (x) => places.get(key(x)) ?? Number.NaN);
    if (!found.some(Number.isNaN)) starts = found;
  }
  const isInside = (start: number) => Number.isInteger(start) && start >= 0 && start + (isCircle ? 1 : step) <= length;
  return { name, starts: Number.isInteger(step) && starts.every(isInside) ? starts : undefined, step };
}

/** The same variable with other values, which are not packed. */
export function withValues(companion: SmallVariable, values: Float64Array): SmallVariable {
  const isFloat32 = companion.type === "f4" && values.every((value) => Object.is(Math.fround(value), value));
  const attributes = without(companion.attributes, [...PACKING_ATTRIBUTES, ...STATISTICS]);
  return { ...companion, type: isFloat32 ? "f4" : "f8", attributes, values, exact: undefined };
}

/** A dimension's coordinate variable, holding what its axis now holds. The stored numbers are kept where they still do. */
export function coordinateFor(axis: Axis, cut: SmallVariable | undefined, old: SmallVariable): SmallVariable {
  const values = axis.values();
  const place = { name: axis.name, dimensions: [axis.name], shape: [values.length] };
  if (cut && coordinatesOf(cut).every((value, i) => Object.is(value, values[i]))) return { ...cut, ...place };
  const { origin, size } = dateClockOf(old) ?? { origin: 0, size: 1 };
  return withValues(
    { ...old, ...place },
    values.map((value) => (value - origin) / size),
  );
}

/** A companion on the result's grid, or undefined if it cannot be known there. Blocks take their mean, or their outer bounds. */
export function cutCompanion(
  companion: SmallVariable,
  taken: Map<string, Taken>,
  isBounds: boolean,
): SmallVariable | undefined {
  let current = companion;
  for (let axis = companion.shape.length - 1; axis >= 0; axis--) {
    const change = taken.get(companion.dimensions[axis]);
    if (!change) continue;
    const { name, starts, step } = change;
    if (!starts || (step > 1 && (!isNumeric(current) || (isBounds && sizeOf(current.shape.slice(1)) !== 2))))
      return undefined;
    const isWhole = step === 1 && starts.length === current.shape[axis] && starts.every((start, i) => start === i);
    if (!isWhole) current = step === 1 ? picked(current, axis, starts) : binned(current, axis, starts, step, isBounds);
    const replaced = <Entry>(list: Entry[], entry: Entry) =>
      list.flatMap((own, i) => (i !== axis ? [own] : name === undefined ? [] : [entry]));
    current = {
      ...current,
      dimensions: replaced(current.dimensions, name ?? ""),
      shape: replaced(current.shape, starts.length),
    };
  }
  return current;
}

/** For each new value, where the first old one of its block lies. */
function placesOf({ shape }: SmallVariable, axis: number, starts: number[]): Int32Array {
  const inner = sizeOf(shape.slice(axis + 1));
  return new Int32Array(sizeOf(shape.slice(0, axis)) * starts.length * inner).map((_, i) => {
    const row = Math.floor(i / inner);
    return (Math.floor(row / starts.length) * shape[axis] + starts[row % starts.length]) * inner + (i % inner);
  });
}

function picked(companion: SmallVariable, axis: number, starts: number[]): SmallVariable {
  const places = placesOf(companion, axis, starts);
  const { values } = companion;
  const attributes = without(companion.attributes, ["actual_range"]);
  if (Array.isArray(values)) return { ...companion, values: Array.from(places, (place) => values[place]) };
  const { exact } = companion;
  const kept =
    exact &&
    typedAs(
      companion.type as "i8",
      Array.from(places, (place) => exact[place]),
    );
  return {
    ...companion,
    attributes,
    exact: kept as typeof exact,
    values: Float64Array.from(places, (place) => (values as FloatArray)[place]),
  };
}

function binned(
  companion: SmallVariable,
  axis: number,
  starts: number[],
  step: number,
  isBounds: boolean,
): SmallVariable {
  const old = unpacked(companion);
  const inner = sizeOf(companion.shape.slice(axis + 1));
  const span = inner * companion.shape[axis];
  const isCircle = roleOfVariable(companion) === "longitude";
  const values = Float64Array.from(placesOf(companion, axis, starts), (place) => {
    const at = (k: number, from = place) => old[from - (from % span) + (((from % span) + k * inner) % span)];
    if (isBounds) {
      // Of a block's first and last cell, each bound comes from the one that is outermost on its side.
      const outward = old[place] - old[place ^ 1];
      return outward * (at(step - 1) - old[place]) > 0 ? at(step - 1) : old[place];
    }
    let sum = 0;
    for (let k = 0; k < step; k++) sum += isCircle ? at(k) - 360 * Math.round((at(k) - old[place]) / 360) : at(k);
    return sum / step;
  });
  return withValues(companion, values);
}

/** Bounds that hold their coordinates, turned with them across the seam. Undefined if the coordinates have been moved. */
export function boundsAround(bounds: SmallVariable, coordinate: SmallVariable): SmallVariable | undefined {
  if (bounds.shape.length !== 2 || bounds.shape[1] !== 2) return undefined;
  const [edges, centres] = [unpacked(bounds), unpacked(coordinate)];
  const isCircle = roleOfVariable(coordinate) === "longitude";
  const turned = edges.map((edge, i) => edge + (isCircle ? 360 * Math.round((centres[i >> 1] - edge) / 360) : 0));
  const holds = centres.every((centre, i) => (turned[2 * i] - centre) * (turned[2 * i + 1] - centre) <= 0);
  return holds ? withValues(bounds, turned) : undefined;
}
