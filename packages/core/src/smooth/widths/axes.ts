// Which axes a width runs along.

import { axesWithRole, describeAxes, roleOf } from "../../labels/axes.js";
import { countedAxes, mixableAxes } from "../../labels/counted-axes.js";
import type { Labels } from "../../labels/types.js";
import { convert, type Quantity, unitOf } from "../../labels/units.js";
import { ArgumentError, describe } from "../../validation/errors.js";
import { option, say } from "../../validation/messages.js";
import { fitsAxis, sizeOn } from "./measure.js";
import { distanceOn, surfaceOf } from "./surface.js";

export { listedAxes } from "../../labels/axes.js";

/** The axes that a bare number means: all of plain data, and of labelled data a series or one image. None if that is open. */
export function axesInSamples(labels: Labels, isPlain: boolean): number[] {
  return isPlain ? [...labels.shape.keys()] : countedAxes(labels);
}

/** The axes that a unit fits best. */
export function axesFitting(labels: Labels, quantity: Quantity): number[] {
  const { axisInfo } = labels;
  const surface = surfaceOf(labels);
  const fitting = [...axisInfo.keys()].filter(
    (axis) => (surface?.kind === "map" || !surface?.axes.includes(axis)) && fitsAxis(axisInfo[axis], quantity),
  );
  const withRole = (role: string | undefined) => fitting.filter((axis) => roleOf(axisInfo[axis]) === role);
  const dimension = unitOf(quantity.unit)?.dimension;
  const alike = fitting.filter((axis) => sizeOn(axisInfo[axis], quantity) !== undefined);
  if (dimension === "velocity") {
    // Two lengths that are not known as wavelengths are a map's.
    return [alike, withRole("spectral")].find((axes) => axes.length > 0) ?? (fitting.length === 1 ? fitting : []);
  }
  const pair = surface && distanceOn(surface, quantity) !== undefined ? surface.axes : [];
  if (dimension !== "length")
    return pair.length > 0 ? [...pair].sort((a, b) => a - b) : alike.length > 0 ? alike : fitting;
  const size = convert({ value: 1, unit: quantity.unit }, "m") as number;
  const spectral = size < 1000 ? withRole("spectral") : [];
  const latitudes = surface ? [] : [...axisInfo.keys()].filter((axis) => roleOf(axisInfo[axis]) === "latitude");
  // Beside any other axis, a length may be meant along the ground, as on a section or a track.
  const vertical = withRole("vertical").filter((axis) => mixableAxes(labels).every((other) => other === axis));
  const unknown = withRole(undefined).filter((axis) => alike.includes(axis));
  const choices = [size <= 1e-6 ? spectral : [], pair, unknown, latitudes, spectral, vertical, withRole(undefined)];
  return [...(choices.find((axes) => axes.length > 0) ?? [])].sort((a, b) => a - b);
}

const hasLoneLongitude = (labels: Labels) =>
  axesWithRole(labels, "longitude").length > 0 && axesWithRole(labels, "latitude").length === 0;

/** The error for a width whose unit fits no axis, or not the one that was named. */
export function misfit(labels: Labels, name: string, given: unknown, { unit }: Quantity, axis?: number): ArgumentError {
  if (axis === undefined && unitOf(unit)?.dimension === "length" && hasLoneLongitude(labels)) {
    const rule = `is ${describe(given)}, but a distance along a longitude needs its latitude, and the axes are ${describeAxes(labels)}`;
    return new ArgumentError(
      name,
      given,
      rule,
      "give degrees",
      "smooth before dropping the latitude",
      say`name another axis in ${option("axes")}`,
    );
  }
  const vertical = labels.axisInfo.find((info) => roleOf(info) === "vertical" && fitsAxis(info, { value: 1, unit }));
  if (axis === undefined && vertical) {
    const rule = `is ${describe(given)}, but of the axes ${describeAxes(labels)}, only the vertical has lengths`;
    return new ArgumentError(
      name,
      given,
      rule,
      say`to smooth along that, pass ${option("axes", vertical.name)}`,
      "give a width in another axis's unit",
    );
  }
  const known = unit === "" || unitOf(unit) || labels.axisInfo.some((info) => info.unit === unit);
  const where = axis === undefined ? "fits none" : `does not fit ${labels.axisInfo[axis].name}, one`;
  const fault = known
    ? `${unit === "" ? "text with no unit" : unit} ${where} of the axes`
    : `${describe(unit)} is not a known unit, nor that of one of the axes`;
  const isUnitless = labels.axisInfo.some((info) => info.kind === "number" && info.unit === "");
  const own = isUnitless ? ', text with no unit, such as "2.5", for an axis that has none,' : ",";
  const remedy = `pass a width in a unit that converts to an axis's${own} or a number of samples`;
  return new ArgumentError(name, given, `is ${describe(given)}, but ${fault} ${describeAxes(labels)}`, remedy);
}
