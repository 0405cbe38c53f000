import type { Labels } from "./types.js";
import { convert } from "./units.js";

/** Buoys and ships say which north their degrees count from. */
const BEARING = /^deg(rees?)?[ _]?(t|true|m|magnetic)$/i;

/** A full turn in this unit, if it is one of angles. */
export const turnIn = (unit: string) => (BEARING.test(unit) ? 360 : convert({ value: 360, unit: "deg" }, unit));

/** Such as "wind_direction". */
const DIRECTION_NAME = /(^|[ _])direction$/i;

/** The period of values that are directions, and 0 for any others. A unit that was changed by hand counts. */
export function periodOfValues({ period, name, unit }: Labels): number {
  if (period && unit === "") return period;
  return (period ?? DIRECTION_NAME.test(name)) ? (turnIn(unit) ?? 0) : 0;
}
