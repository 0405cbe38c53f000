// What a width with a unit means along one axis.

import { isLogWavelength, roleOf } from "../../labels/axes.js";
import { clockOf, DAY_MS, daysInYear } from "../../labels/calendars.js";
import { continuous } from "../../labels/cells.js";
import { impliedUnitOf } from "../../labels/cycles.js";
import type { AxisInfo, Labels } from "../../labels/types.js";
import { convert, type Quantity, SPEED_OF_LIGHT, spectralConverter, unitOf, unitOfStep } from "../../labels/units.js";

/** The coordinates in which a width is measured, and the width in them. */
export interface Measure {
  coords: Float64Array;
  /** One number, or one for each sample. */
  width: number | Float64Array;
  /** Another quantity in those coordinates, if it converts. */
  sizeOf(quantity: Quantity): number | undefined;
  /** Takes the axis's own numbers to those coordinates, where they are of another kind. */
  placeOf?(x: number): number;
  isInMonths?: boolean;
}

/** The unit in which people measure along an axis: days for dates, and no origin. Empty if it has none. */
export function unitAlong(info: AxisInfo): string {
  return info.kind === "date" ? "d" : info.kind === "number" ? unitOfStep(impliedUnitOf(info)) : "";
}

/** A quantity in an axis's own numbers. A year is the mean of the axis's calendar. */
export function sizeOn(info: AxisInfo, quantity: Quantity): number | undefined {
  if (info.kind !== "number" && info.kind !== "date") return undefined;
  const own = info.kind === "date" ? "ms" : impliedUnitOf(info);
  // Text with no unit is in the axis's own numbers, if the file gives those none.
  if (quantity.unit === "" && info.kind === "number" && info.unit === "") return quantity.value;
  const millisecondsOf = (unit: string) => {
    const { dimension, months, size = 0 } = unitOf(unit) ?? {};
    if (dimension !== "time") return undefined;
    return months ? (months * daysInYear(info.calendar) * DAY_MS) / 12 : 1000 * size;
  };
  const [given, wanted] = [millisecondsOf(quantity.unit), millisecondsOf(own)];
  if (given && wanted) return (quantity.value * given) / wanted;
  return convert(quantity, own);
}

/** Spectral axes that hold neither wavelengths nor frequencies, whatever their unit. */
const SHIFTS = /^(vrad|vopt|velo.*|felo|zopt|beta)$/i;

/** Whether an axis may hold wavelengths, frequencies or the like, on which a velocity is a share of each coordinate. */
export function takesVelocity(info: AxisInfo): boolean {
  if (info.kind !== "number" || unitOf(info.unit)?.dimension === "velocity" || SHIFTS.test(info.name)) return false;
  const role = roleOf(info);
  return role === "spectral" || (role === undefined && spectralConverter(info.unit, "Hz") !== undefined);
}

/** Takes a spectral axis's coordinates to a width's own kind of unit: frequencies to wavelengths, say. */
function converterTo(info: AxisInfo, unit: string): ((x: number) => number) | undefined {
  const isLongerThan = (text: string, metres: number) => (convert({ value: 1, unit: text }, "m") ?? 0) > metres;
  // Kilometres are no wavelength, and an axis of unknown role in metres is a distance.
  if (!takesVelocity(info) || isLongerThan(unit, 1) || (!roleOf(info) && isLongerThan(info.unit, 1e-6)))
    return undefined;
  if (!isLogWavelength(info)) return spectralConverter(info.unit, unit);
  const fromAngstroms = spectralConverter("Angstrom", unit);
  return fromAngstroms && ((x) => fromAngstroms(10 ** x));
}

export function fitsAxis(info: AxisInfo, quantity: Quantity): boolean {
  if (sizeOn(info, quantity) !== undefined || converterTo(info, quantity.unit)) return true;
  return unitOf(quantity.unit)?.dimension === "velocity" && takesVelocity(info);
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
  const sizeOf = (other: Quantity) => sizeOn(info, other);
  const converter =
    isLogWavelength(info) || sizeOf(quantity) === undefined ? converterTo(info, quantity.unit) : undefined;
  if (converter)
    return { ...inUnit(coords.map(converter), (other) => convert(other, quantity.unit)), placeOf: converter };
  const months = unit?.months ? monthsOf(coords, info) : undefined;
  if (months)
    return { ...inUnit(months, (time) => sizeOn({ ...info, kind: "number", unit: "months" }, time)), isInMonths: true };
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
