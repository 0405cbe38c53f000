// The whole of a cap's weight, of which coverage is a share. As on a flat grid, absent rows and cells beyond the data's edges count as missing.

import { breaksOf } from "../../arrays/spacing/breaks.js";
import { type Globe, rowAreasOf } from "../../grids/globe.js";
import { type Cap, longitudeReach, RowTaps, rowsInReach } from "./cap.js";

/** Σ tap · area about a cell of each row, over the grid continued at its own steps. Its slots must be evenly spaced. */
export function wholeWeightsOf({ latitudes, meridians }: Globe, cap: Cap): Float64Array {
  const last = latitudes.length - 1;
  const beyond = (end: number, inner: number | undefined) => {
    const step = end - (inner ?? end);
    const room = Math.min(cap.reach, 90 - Math.sign(step) * end);
    const count = step === 0 ? 0 : Math.floor(room / Math.abs(step) + 1e-6);
    return Array.from({ length: count }, (_, i) => Math.max(-90, Math.min(90, end + (i + 1) * step)));
  };
  const south = beyond(latitudes[0], latitudes[1]).reverse();
  const [places, rows] = [[...south], [] as number[]];
  const breaks = new Map(breaksOf(latitudes).map(({ after, step }) => [after, step]));
  latitudes.forEach((latitude, row) => {
    rows.push(places.push(latitude) - 1);
    const jump = latitudes[row + 1] - latitude;
    const count = Math.round(jump / (breaks.get(row) ?? jump));
    for (let i = 1; i < count; i++) places.push(latitude + (i * jump) / count);
  });
  const continued = Float64Array.from([...places, ...beyond(latitudes[last], latitudes[last - 1])]);
  const areas = rowAreasOf(continued);
  const reach = rowsInReach(continued, cap);
  const step = meridians.step as number;
  const farthest = meridians.longitudes.length === 1 ? 0 : Math.floor(longitudeReach(latitudes, cap) / step + 1e-6);
  const rowTaps = new RowTaps(cap, step, farthest);
  return latitudes.map((latitude, row) => {
    const [first, end] = reach[rows[row]];
    let total = 0;
    for (let other = first; other <= end; other++) {
      const count = rowTaps.between(latitude, continued[other]);
      for (let slots = 0; slots < count; slots++) {
        const sides = slots === 0 || 2 * slots === meridians.period ? 1 : 2;
        total += sides * areas[other] * rowTaps.taps[slots];
      }
    }
    return total;
  });
}
