// The variables that describe another: its coordinates, their bounds, its cells' areas and its grid mapping.

import type { FloatArray } from "@nanvolve/core";
import { sameShape, sizeOf } from "@nanvolve/core/internal";
import { indexAxes } from "../contents/labels.js";
import { wholeBox } from "../contents/stored.js";
import type { SmallVariable, Variable } from "../contents/variables.js";
import { checkClaim, MAX_COORDINATE_SAMPLES } from "../validation/limits.js";
import { roleOfVariable } from "./axes.js";
import { areaName, baseName, coordinateOf, type Dataset, isNumeric, namesIn, referredTo } from "./dataset.js";
import { inCfSpelling } from "./spellings.js";

/** The variable with a name for each dimension that has one, and those that describe it, with their values. */
export function withCompanions(dataset: Dataset, given: Variable): { variable: Variable; companions: SmallVariable[] } {
  const found = new Map<string, Variable>();
  const scales = given.shape.map((_, axis) => coordinateOf(dataset, given, axis));
  const dimensions = given.dimensions.map((name, axis) => baseName(scales[axis]?.name ?? name));
  const variable = { ...inCfSpelling(given), dimensions };
  const add = (other: Variable | undefined, isApt: (other: Variable) => boolean) => {
    if (!other || other === given || found.has(baseName(other.name)) || other.shape.includes(0) || !isApt(other))
      return;
    checkClaim(other.shape, MAX_COORDINATE_SAMPLES);
    found.set(baseName(other.name), other);
  };
  const named = (from: Variable, key: string) => namesIn(from, key).map((name) => referredTo(dataset, from, name));
  const fits = (other: Variable, count = other.shape.length) =>
    other.dimensions
      .slice(0, count)
      .every((name, axis) => name && given.shape[dimensions.indexOf(name)] === other.shape[axis]);
  for (const scale of scales) {
    if (scale) checkClaim(scale.shape, MAX_COORDINATE_SAMPLES);
    if (scale) found.set(baseName(scale.name), scale);
  }
  for (const other of named(given, "coordinates")) add(other, () => other?.type !== "other" && fits(other as Variable));
  if (![...found.values()].some((other) => roleOfVariable(other) === "latitude"))
    for (const other of unlistedPositions(dataset, variable, given, fits)) add(other, isNumeric);
  for (const coordinate of [...found.values()])
    for (const other of [...named(coordinate, "bounds"), ...named(coordinate, "climatology")])
      add(
        other,
        (one) =>
          isNumeric(one) && one.shape.length === coordinate.shape.length + 1 && fits(one, coordinate.shape.length),
      );
  add(referredTo(dataset, given, areaName(given)), (other) => isNumeric(other) && fits(other));
  const described = new Set(found.values());
  for (const other of named(given, "grid_mapping")) add(other, ({ shape }) => sizeOf(shape) === 1);
  // A grid mapping is only its attributes, whatever its type.
  const wanted = [...found.values()].filter((other) => described.has(other) || isNumeric(other));
  const values = dataset.valuesOf(wanted);
  const companions = [...found].flatMap(([name, other]): SmallVariable | [] => {
    const { chunks: _, scales: __, ...own } = inCfSpelling(other);
    if (!wanted.includes(other))
      return { ...own, name, type: "i4", dimensions: [], shape: [], values: Float64Array.of(0) };
    const list = values[wanted.indexOf(other)];
    if (!list) return [];
    const axis = scales.indexOf(other);
    const place = axis < 0 ? own : { dimensions: [name], shape: [given.shape[axis]] };
    const isRounded = /[iu]8/.test(own.type) && (list as FloatArray).some((value) => !Number.isSafeInteger(value));
    const exact = isRounded ? { exact: dataset.stored(other, wholeBox(place.shape)) as BigInt64Array } : {};
    return { ...own, ...place, name, values: axis < 0 ? list : list.slice(0, place.shape[0]), ...exact };
  });
  return { variable, companions };
}

/**
 * The latitudes and longitudes that a variable does not name, as in a swath that keeps them in a group of their own: the only
 * ones on its dimensions. Where no dimension has a name they are known by their shape, and `variable` is given names.
 */
function unlistedPositions(
  dataset: Dataset,
  variable: Variable,
  given: Variable,
  fits: (other: Variable) => boolean,
): Variable[] {
  const isNameless = variable.dimensions.every((name) => name === "");
  const startOf = ({ shape }: Variable) =>
    [variable.shape.length - 2, 0].find(
      (start) => shape.length === 2 && sameShape(shape, variable.shape.slice(start, start + 2)),
    );
  const near = dataset.variables.filter(
    (other) => other !== given && other.shape.length > 0 && (isNameless ? startOf(other) !== undefined : fits(other)),
  );
  const pair = ["latitude", "longitude"].map((role) =>
    near.filter((other) => roleOfVariable(inCfSpelling(other)) === role),
  );
  if (pair.some(({ length }) => length !== 1)) return [];
  if (!isNameless) return pair.flat();
  variable.dimensions = indexAxes(variable.shape).map(({ name }) => name);
  return pair.flat().map((other) => ({ ...other, dimensions: variable.dimensions.slice(startOf(other)).slice(0, 2) }));
}
