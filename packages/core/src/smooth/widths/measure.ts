// What a width with a unit means along one axis.
import { isLogWavelength, roleOf } from "../../labels/axes.js";
import { clockOf, DAY_MS, daysInYear } from "../../labels/calendars.js";
import { continuous } from "../../labels/cells.js";
import type { AxisInfo, Labels } from "../../labels/types.js";
import { convert, JULIAN_DATE, type Quantity, SPEED_OF_LIGHT, unitOf } from "../../labels/units.js";

/** The coordinates in which a width is measured, and the width in them. */
export interface Measure {
  coords: Float64Array;
  /** One number, or one for each sample. */
  width: number | Float64Array;
  /** Another quantity in those coordinates, if it converts. */
  sizeOf(quantity: Quantity): number | undefined;
  isInMonths?: boolean;
}

/** The unit in which people measure along an axis: days for dates, and no origin. Empty if it has none. */
export function unitAlong(info: AxisInfo): string {
  if (info.kind === "date" || JULIAN_DATE.test(info.unit.trim())) return "d";
  if (info.kind !== "number") return "";
  return info.unit.replace(/\s+since\s.*$/i, "").replace(/^degrees?[_ ]?(north|south|east|west|[NSEW])$/i, "deg");
}

/** A quantity in an axis's own numbers. A year is the mean of the axis's calendar. */
export function sizeOn(info: AxisInfo, quantity: Quantity): number | undefined {
  if (info.kind === "index" || info.kind === "channel") return undefined;
  const own = info.kind === "date" ? "ms" : info.unit;
  const millisecondsOf = (unit: string) => {
    const { dimension, months, size = 0 } = unitOf(unit) ?? {};
    if (dimension !== "time") return undefined;
    return months ? (months * daysInYear(info.calendar) * DAY_MS) / 12 : 1000 * size;
  };
  const [given, wanted] = [millisecondsOf(quantity.unit), millisecondsOf(own)];
  if (given && wanted) return (quantity.value * given) / wanted;
  const role = roleOf(info);
  return convert(quantity, own || (role === "latitude" || role === "longitude" ? "deg" : ""));
}

/** Spectral axes that hold neither wavelengths nor frequencies, whatever their unit. */
const SHIFTS = /^(vrad|vopt|velo.*|felo|zopt|beta)$/i;

/** Whether an axis may hold wavelengths or frequencies, on which a velocity is a share of each coordinate. */
export function takesVelocity(info: AxisInfo): boolean {
  const [role, dimension] = [roleOf(info), unitOf(info.unit)?.dimension];
  if (info.kind !== "number" || dimension === "velocity" || SHIFTS.test(info.name)) return false;
  return role === "spectral" || (role === undefined && (dimension === "length" || dimension === "frequency"));
}

export function fitsAxis(info: AxisInfo, quantity: Quantity): boolean {
  const dimension = unitOf(quantity.unit)?.dimension;
  if (dimension === "length" && isLogWavelength(info)) return true;
  return sizeOn(info, quantity) !== undefined || (dimension === "velocity" && takesVelocity(info));
}

/** The quantity must fit the axis. */
export function measureOf(labels: Labels, axis: number, quantity: Quantity): Measure {
  const info = labels.axisInfo[axis];
  const coords = continuous(labels.coords[axis], info);
  const unit = unitOf(quantity.unit);
  const inUnit = (values: Float64Array, sizeOf: Measure["sizeOf"]): Measure => ({
    coords: values,
    width: sizeOf(quantity) as number,
    sizeOf,
  });
  if (unit?.dimension === "length" && isLogWavelength(info))
    return inUnit(
      coords.map((x) => 10 ** x),
      (length) => convert(length, "Angstrom"),
    );
  const months = unit?.months ? monthsOf(coords, info) : undefined;
  if (months)
    return { ...inUnit(months, (time) => sizeOn({ ...info, kind: "number", unit: "months" }, time)), isInMonths: true };
  const sizeOf = (other: Quantity) => sizeOn(info, other);
  if (sizeOf(quantity) !== undefined) return inUnit(coords, sizeOf);
  const share = (convert(quantity, "m/s") as number) / SPEED_OF_LIGHT;
  return { coords, sizeOf, width: isLogWavelength(info) ? share / Math.LN10 : coords.map((x) => Math.abs(x) * share) };
}

/** Months differ in length, and are stamped at their start, middle or end. So their stamps wander by this much. */
const WANDER = 5 * DAY_MS;

/** Each date's month, counted from the first, if the dates are monthly or yearly. */
export function monthsOf(coords: Float64Array, info: AxisInfo): Float64Array | undefined {
  const size = info.kind === "date" ? 1 : clockOf(info.unit, info.calendar)?.size;
  if (!size) return undefined;
  const month = (daysInYear(info.calendar) * DAY_MS) / 12;
  const origin = coords.find(Number.isFinite) ?? 0;
  const stamps = new Map<number, number>();
  let [earliest, latest] = [0, 0];
  for (const x of coords) {
    if (!Number.isFinite(x)) continue;
    const count = Math.round(((x - origin) * size) / month) + 0;
    const offset = (x - origin) * size - count * month;
    [earliest, latest] = [Math.min(earliest, offset), Math.max(latest, offset)];
    if (latest - earliest > WANDER || (stamps.get(count) ?? x) !== x) return undefined;
    stamps.set(count, x);
  }
  return coords.map((x) => Math.round(((x - origin) * size) / month));
}
