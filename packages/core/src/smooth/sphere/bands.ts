// A globe that is too large for memory is smoothed in bands of latitude. No distance is shorter than its difference of latitude.

import type { Globe } from "../../grids/globe.js";
import { type Halo, WHOLE_AXIS } from "../stages/stage.js";
import { type Cap, rowsInReach } from "./cap.js";

/** The halo along a latitude axis of this length. */
export function bandHalo({ rows, latitudes }: Globe, cap: Pick<Cap, "reach">, length: number): Halo {
  const isInOrder = [(row: number) => row, (row: number) => length - 1 - row].some((indexOf) =>
    rows.every((index, row) => index === indexOf(row)),
  );
  if (rows.length < length || !isInOrder) return WHOLE_AXIS;
  const samples = rowsInReach(latitudes, cap).reduce(
    (most, [first, last], row) => Math.max(most, row - first, last - row),
    0,
  );
  return { samples, wraps: false };
}
