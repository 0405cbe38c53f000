// What a local polynomial is a polynomial of, and the unit of its derivative.
import { daysInYear } from "../../labels/calendars.js";
import { continuous } from "../../labels/cells.js";
import type { Labels } from "../../labels/types.js";
import { quotientOfUnits } from "../../labels/units.js";
import type { Settings } from "../options/settings.js";
import { monthsOf, sizeOn, unitAlong } from "../widths/measure.js";
import { type Ruler, rulerOf } from "../widths/ruler.js";

export interface Polynomial {
  order: number;
  derivative: number;
  /** Its variable at each sample, or the step of that if it is even. */
  x: Float64Array | number;
}

/** The variable is the axis's coordinate, in days for dates. Monthly dates are equal months if the window counts them so. */
export function polynomialAlong(
  labels: Labels,
  axis: number,
  ruler: Ruler,
  settings: Settings,
): Polynomial | undefined {
  const { order, derivative } = settings;
  const info = labels.axisInfo[axis];
  if (order === 0) return undefined;
  if (info.kind === "index" || info.kind === "channel") return { order, derivative, x: 1 };
  const months = ruler.isInMonths || !ruler.positions ? monthsOf(labels.coords[axis], info) : undefined;
  const coords = months ?? continuous(labels.coords[axis], info);
  const month = months && (sizeOn(info, { value: daysInYear(info.calendar) / 12, unit: "d" }) as number);
  const size = (month ?? 1) / (sizeOn(info, { value: 1, unit: unitAlong(info) }) ?? 1);
  const { positions, scale } = rulerOf(coords);
  if (!positions) return { order, derivative, x: Math.sign(coords[1] - coords[0]) * scale * size };
  // Dates are large numbers, whose differences would lose digits if they were scaled first.
  const origin = positions.find(Number.isFinite) ?? 0;
  return { order, derivative, x: positions.map((position) => (position - origin) * scale * size) };
}

export function derivativeUnit({ unit, axisInfo }: Labels, axis: number, derivative: number): string {
  const info = axisInfo[axis];
  const along = info.kind === "index" ? "sample" : unitAlong(info) || info.name;
  return quotientOfUnits(unit, along, derivative);
}
