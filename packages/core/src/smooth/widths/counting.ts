// How much each sample along an axis counts for.

import { cellsBetween, widthsOf } from "../../arrays/spacing/cells.js";
import { areLevels, countsByCell, statedCellsOf } from "../../labels/cells.js";
import { seamOf } from "../../labels/cycles.js";
import { counting } from "../../labels/input.js";
import type { Labels } from "../../labels/types.js";
import type { Measure } from "./measure.js";
import type { Ruler } from "./ruler.js";

/** Cells whose widths differ by less than this share are alike, as rounded bounds are. */
const ALIKE = 1e-4;

/** The ruler with its cells, where samples stand for stretches of different widths. Readings without bounds count alike. */
export function withCells(ruler: Ruler, labels: Labels, axis: number, { coords, placeOf, isInMonths }: Measure): Ruler {
  const isLayered = ruler.positions && (countsByCell(labels, axis) || placeOf);
  const cells =
    statedCellsOf(labels, axis, placeOf) ??
    (isLayered ? cellsBetween(coords, areLevels(labels.axisInfo[axis])) : undefined);
  if (!cells || ruler.scale === 0) return ruler;
  const widths = widthsOf(cells);
  let [least, most, sum, count] = [Infinity, 0, 0, 0];
  for (const width of widths) {
    if (width === 0) continue;
    least = Math.min(least, width);
    most = Math.max(most, width);
    sum += width;
    count++;
  }
  if (!(most - least > ALIKE * most)) return ruler;
  // Months lie evenly, and differ only in what they count for.
  const unit = isInMonths ? sum / count : ruler.scale * ruler.step;
  const scaled = (halves: Float64Array) => halves.map((half) => (isInMonths ? 0.5 : half / ruler.scale));
  const isTurned = !ruler.positions && coords[0] > coords[coords.length - 1];
  const [below, above] = (isTurned ? (["above", "below"] as const) : (["below", "above"] as const)).map((side) =>
    scaled(cells[side]),
  );
  const positions = ruler.positions ?? counting(coords.length);
  return {
    ...ruler,
    positions,
    isOnGrid: isInMonths === true,
    cells: { below, above, shares: widths.map((width) => width / unit) },
  };
}

/** The ruler with its seam, where it goes round a circle whose ends are not one step apart. */
export function withSeam(ruler: Ruler, { coords, axisInfo, shape }: Labels, axis: number): Ruler {
  const seam = axisInfo[axis].kind === "number" ? seamOf(coords[axis], axisInfo[axis]) : undefined;
  if (seam === undefined || seam === 1 || (ruler.isOnGrid && seam > 0.01)) return ruler;
  return {
    ...ruler,
    positions: ruler.positions ?? counting(shape[axis]),
    seam: ruler.isOnGrid ? 0 : seam * ruler.step,
  };
}
