// The definition of a mean on the sphere, as a loop over every pair of cells.
const RADIANS = Math.PI / 180;

/** Degrees of a great circle in a kilometre. */
export const DEGREES_PER_KM = 1 / (6371 * RADIANS);

/** The edges of each cell: midway to its neighbours, and as far outwards as inwards at the ends. */
function edgesOf(coords) {
  const at = (i) => coords[i] ?? (i < 0 ? 2 * coords[0] - coords[1] : 2 * coords.at(-1) - coords.at(-2));
  return Array.from(coords, (x, i) => [(x + at(i - 1)) / 2, (x + at(i + 1)) / 2]);
}

/** Each cell's unit vector and area. Both axes must be monotonic. */
export function cellsOf({ coords: [latitudes, longitudes] }) {
  const sine = (degrees) => Math.sin(Math.max(-90, Math.min(90, degrees)) * RADIANS);
  const widths = edgesOf(longitudes).map(([a, b]) => Math.abs(b - a));
  return edgesOf(latitudes).flatMap(([a, b], row) =>
    widths.map((width, column) => {
      const [lat, lon] = [latitudes[row] * RADIANS, longitudes[column] * RADIANS];
      const [x, y, z] = [Math.cos(lat) * Math.cos(lon), Math.cos(lat) * Math.sin(lon), Math.sin(lat)];
      return { x, y, z, area: width * Math.abs(sine(b) - sine(a)) };
    }),
  );
}

export function degreesBetween(a, b) {
  const chord = Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2 + (a.z - b.z) ** 2);
  return (2 * Math.asin(Math.min(1, chord / 2))) / RADIANS;
}

export const gaussianOf =
  (sigma, reach = 5.0000001) =>
  (d) =>
    d > reach * sigma ? 0 : Math.exp(-0.5 * (d / sigma) ** 2);

/** The mean, variance and coverage at every cell, gaps included. `kernel` takes a distance in degrees. */
export function meanOnSphere(map, kernel, { weights, variance } = {}) {
  const cells = cellsOf(map);
  const [mean, spread, coverage] = [0, 1, 2].map(() => ({ data: new Float64Array(cells.length), shape: map.shape }));
  cells.forEach((here, i) => {
    let [top, bottom, squares, covered, whole] = [0, 0, 0, 0, 0];
    for (let j = 0; j < cells.length; j++) {
      const tap = kernel(degreesBetween(here, cells[j])) * cells[j].area;
      const weight = tap * (weights?.data[j] ?? 1);
      whole += tap;
      if (weight === 0 || Number.isNaN(map.data[j])) continue;
      top += weight * map.data[j];
      bottom += weight;
      covered += tap;
      squares += weight * weight * (variance?.data[j] ?? 0);
    }
    mean.data[i] = top / bottom;
    spread.data[i] = squares / bottom ** 2;
    coverage.data[i] = covered / whole;
  });
  return { mean, variance: spread, coverage };
}
