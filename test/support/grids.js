// Simulated curvilinear grids whose positions and areas have closed forms, and the sum over great circles on them.
const RADIAN = Math.PI / 180;
export const KM_PER_DEGREE = 6371 * RADIAN;

const vectorOf = (lat, lon) => [Math.cos(lat) * Math.cos(lon), Math.cos(lat) * Math.sin(lon), Math.sin(lat)];
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

/** Cells `step` degrees apart about the equator of a sphere whose origin is moved to this place, and turned about it. */
export function tilted([rows, columns], step, [lat, lon], turn = 0) {
  const spin = ([a, b], angle) => [
    a * Math.cos(angle) - b * Math.sin(angle),
    a * Math.sin(angle) + b * Math.cos(angle),
  ];
  const at = (row, column) => {
    let [x, y, z] = vectorOf((row - (rows - 1) / 2) * step * RADIAN, (column - (columns - 1) / 2) * step * RADIAN);
    [y, z] = spin([y, z], turn * RADIAN);
    [x, z] = spin([x, z], lat * RADIAN);
    return [...spin([x, y], lon * RADIAN), z];
  };
  return { shape: [rows, columns], at };
}

/**
 * Murray's (1996) tripolar grid from a southern latitude up. Its columns close on themselves, and its top edge folds onto itself
 * across the Arctic, between two poles at 60°N.
 */
export function tripolar([rows, columns], south = -70) {
  const focus = Math.tan(15 * RADIAN);
  const at = (row, column) => {
    const lat = south + ((90 - south) * (row + 0.5)) / rows;
    const [radius, angle] = [Math.tan(((90 - lat) / 2) * RADIAN), (2 * Math.PI * (column + 0.5)) / columns];
    // Confocal ellipses in the stereographic plane, which close on the line between the poles.
    const [u, v] = [Math.hypot(radius, focus) * Math.cos(angle), radius * Math.sin(angle)];
    const size = 1 + u * u + v * v;
    return [(2 * u) / size, (2 * v) / size, (2 - size) / size];
  };
  return { shape: [rows, columns], at };
}

/** A labelled array on such a grid, whose values are a function of latitude, longitude and index. `areas` are in square degrees. */
export function onGrid({ shape, at }, valueAt, Type = Float64Array) {
  const places = Array.from({ length: shape[0] * shape[1] }, (_, i) => [Math.floor(i / shape[1]), i % shape[1]]);
  const vectors = places.map(([row, column]) => at(row, column));
  const areas = places.map(([row, column], i) => {
    const [down, across] = [at(row + 1e-5, column), at(row, column + 1e-5)].map((to) =>
      to.map((part, k) => (part - vectors[i][k]) / 1e-5),
    );
    return Math.hypot(...cross(down, across)) / RADIAN ** 2;
  });
  const lat = Float64Array.from(vectors, ([x, y, z]) => Math.atan2(z, Math.hypot(x, y)) / RADIAN);
  const lon = Float64Array.from(vectors, ([x, y]) => Math.atan2(y, x) / RADIAN);
  const map = {
    data: Type.from(lat, (own, i) => valueAt(own, lon[i], i)),
    shape,
    axisInfo: ["j", "i"].map((name) => ({ name, unit: "", kind: "index" })),
    auxCoords: [
      { name: "lat", unit: "degrees_north", kind: "number", axes: [0, 1], data: lat },
      { name: "lon", unit: "degrees_east", kind: "number", axes: [0, 1], data: lon },
    ],
  };
  return { map, vectors, areas };
}

/** At one cell: the mean, its variance for samples of variance 1, and the sum of kernel times area. `kernel` takes degrees. */
export function sumAt({ map, vectors, areas }, cell, kernel, weights) {
  let [top, bottom, squares] = [0, 0, 0];
  for (let i = 0; i < vectors.length; i++) {
    const cosine = dot(vectors[cell], vectors[i]);
    if (Number.isNaN(map.data[i]) || cosine < (kernel.leastCosine ?? -2)) continue;
    const weight = kernel(Math.acos(Math.min(1, Math.max(-1, cosine))) / RADIAN) * areas[i] * (weights?.[i] ?? 1);
    [top, bottom, squares] = [top + weight * map.data[i], bottom + weight, squares + weight * weight];
  }
  return { mean: top / bottom, variance: squares / bottom ** 2, total: bottom };
}

export const bell = (sigma) =>
  Object.assign((d) => Math.exp(-0.5 * (d / sigma) ** 2), { leastCosine: Math.cos(Math.min(180, 5 * sigma) * RADIAN) });
