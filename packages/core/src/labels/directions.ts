import type { Labels } from "./types.js";
import { convert } from "./units.js";

/** Buoys and ships say which north their degrees count from. */
const BEARING = /^deg(rees?)?[ _]?(t|true|m|magnetic)$/i;

/** A full turn in this unit, if it is one of angles. */
export const turnIn = (unit: string) => (BEARING.test(unit) ? 360 : convert({ value: 360, unit: "deg" }, unit));

/** The period of values that are directions, and 0 for any others. A unit that was changed by hand counts. */
export const periodOfValues = ({ period, unit }: Labels) => (period ? (unit === "" ? period : (turnIn(unit) ?? 0)) : 0);
