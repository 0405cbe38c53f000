// Labelled arrays for tests.
import { arrayOf } from "./arrays.js";

export const steps = (count, first, step) => Array.from({ length: count }, (_, i) => first + i * step);

/** Each axis is its `axisInfo`, with its coordinates under `at`. Each sample holds its own flat index, unless `more` has data. */
export function labelled(axes, more = {}) {
  const coords = axes.map(({ at }) => Float64Array.from(at));
  const axisInfo = axes.map(({ at, ...info }) => ({ unit: "", kind: "number", ...info }));
  const shape = coords.map(({ length }) => length);
  return { ...arrayOf(shape, (i) => i), coords, axisInfo, name: "t", unit: "K", origin: "top", ...more };
}

/** A map with `valueAt(latitude, longitude)` in each cell. */
export function globe(latitudes, longitudes, valueAt, Type = Float64Array) {
  const axes = [
    { name: "lat", unit: "degrees_north", at: latitudes },
    { name: "lon", unit: "degrees_east", at: longitudes },
  ];
  return labelled(axes, { data: Type.from(latitudes.flatMap((lat) => longitudes.map((lon) => valueAt(lat, lon)))) });
}
