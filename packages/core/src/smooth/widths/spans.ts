// From the widths that a user gives to how far the kernel spreads along each axis. It needs labels only.

import { evenAxisOf } from "../../arrays/spacing/even.js";
import { metresPerDegreeOf } from "../../grids/systems.js";
import { describeAxes, roleOf } from "../../labels/axes.js";
import { squaresOf } from "../../labels/ellipses.js";
import type { Labels } from "../../labels/types.js";
import { convert, type Quantity, quantityOf } from "../../labels/units.js";
import { ArgumentError, describe } from "../../validation/errors.js";
import { option, say, type Words } from "../../validation/messages.js";
import type { MeanOptions, SkyEllipse } from "../options/table.js";
import { axesFitting, axesInSamples, listedAxes, misfit } from "./axes.js";
import { withCells, withSeam } from "./counting.js";
import { fitsAxis, type Measure, measureOf } from "./measure.js";
import { rulerOf } from "./ruler.js";
import { evenSpan, type LineSpan, type Span, spansOn } from "./shapes.js";
import { distanceOn, type Surface, surfaceOf } from "./surface.js";

export interface Spread {
  /** The axes that were listed or chosen, in that order, with those of width 0. */
  axes: number[];
  /** None for an axis of width 0. */
  spans: Span[];
}

export interface WidthRequest extends Pick<MeanOptions, "axes" | "step"> {
  /** The option's name, for errors, and its value. */
  name: string;
  width: unknown;
  /** Every width is multiplied by this: from a FWHM to a sigma, say. */
  factor?: number;
  /** A box keeps to the axes of a skewed grid, where a Gaussian is tilted. */
  isBox?: boolean;
  /** Whether the data came without labels. */
  isPlain?: boolean;
}

type Parsed = number | Quantity;

export function spreadOf(labels: Labels, request: WidthRequest): Spread {
  const { name, width, factor = 1 } = request;
  if (typeof width === "object" && width !== null && "major" in width && !request.isBox)
    return ellipseSpread(labels, request);
  const given: unknown[] = Array.isArray(width) ? Array.from(width) : [width];
  const parsed = given.map((entry) => parseWidth(name, entry, factor));
  const axes = axesFor(labels, request, parsed);
  const steps: unknown[] = Array.isArray(request.step) ? request.step : axes.map(() => request.step);
  if (steps.length !== axes.length)
    throw new ArgumentError("step", steps, `has ${steps.length} entries, but there are ${axes.length} axes to smooth`);
  const own = (axis: number) => (Array.isArray(width) ? axes.indexOf(axis) : 0);
  const isZero = (entry: Parsed) => (typeof entry === "number" ? entry : entry.value) === 0;
  const active = axes.filter((axis) => !isZero(parsed[own(axis)]));

  const surface = parsed.some((entry) => typeof entry !== "number") ? surfaceOf(labels) : undefined;
  const distances = new Map<number, number>();
  const spans: Span[] = [];
  let usesStep = false;
  for (const axis of active) {
    const entry = parsed[own(axis)];
    const distance = typeof entry !== "number" && surface?.axes.includes(axis) ? distanceOn(surface, entry) : undefined;
    const isAlone = surface?.kind === "globe" && !surface.axes.every((other) => active.includes(other));
    if (typeof entry === "number") spans.push(countedSpan(labels, axis, entry));
    else if (distance !== undefined && !isAlone) distances.set(axis, distance);
    else {
      const quantity = alongMeridian(labels, axis, entry);
      if (!fitsAxis(labels.axisInfo[axis], quantity)) throw misfit(labels, name, given[own(axis)], entry, axis);
      spans.push(lineSpan(labels, axis, measureOf(labels, axis, quantity), steps[axes.indexOf(axis)]));
      usesStep = true;
    }
  }
  if (request.step !== undefined && !usesStep) throw unusedStep(request.step);
  if (surface && distances.size > 0) spans.push(...surfaceSpans(surface, distances, request));
  return { axes, spans };
}

/** Rows that are out of order, or have breaks, are laid out afresh for a width in samples, and have no seam. */
function countedSpan(labels: Labels, axis: number, width: number): LineSpan {
  const span: LineSpan = { ...evenSpan(axis, width), isInSamples: true };
  const ruler = withSeam(span.ruler, labels, axis);
  return ruler !== span.ruler && evenAxisOf(labels.coords[axis], 0.1) ? { ...span, ruler } : span;
}

export function unusedStep(step: unknown): ArgumentError {
  const rule = "goes only with a width that has a unit, along a single axis such as time";
  return new ArgumentError("step", step, rule, "leave it out");
}

function parseWidth(name: string, given: unknown, factor: number): Parsed {
  const quantity = typeof given === "string" ? quantityOf(given) : undefined;
  const value = typeof given === "number" ? given : (quantity?.value ?? Number.NaN);
  if (value >= 0 && Number.isFinite(value)) return quantity ? { ...quantity, value: value * factor } : value * factor;
  const rule = `is ${describe(given)}, but must be a number of samples, or text with a unit such as "60 arcsec", and not negative`;
  throw new ArgumentError(name, given, rule);
}

function axesFor(labels: Labels, { name, width, axes: named, isPlain = false }: WidthRequest, parsed: Parsed[]) {
  const isList = Array.isArray(width);
  const quantity = parsed.find((entry): entry is Quantity => typeof entry !== "number");
  let axes: number[];
  if (named !== undefined) axes = listedAxes(labels, named);
  else if (isList && parsed.length === labels.shape.length) axes = [...labels.shape.keys()];
  else axes = quantity ? axesFitting(labels, quantity) : axesInSamples(labels, isPlain);
  if (axes.length === 0 && quantity) throw misfit(labels, name, width, quantity);
  if (axes.length === 0) {
    const rule = `is ${describe(width)}, in samples, but the data has the axes ${describeAxes(labels)}`;
    throw new ArgumentError(name, width, rule, say`say which in ${option("axes")}`, "give the width a unit");
  }
  if (!isList || parsed.length === axes.length) return axes;
  const rule = say`has ${parsed.length} widths, but must have one for each of ${option("axes")}, or of the data's: ${describeAxes(labels)}`;
  throw new ArgumentError(name, width, rule);
}

/** A length along a latitude axis is an angle. Any other quantity stays as it is. */
function alongMeridian({ axisInfo, crs }: Labels, axis: number, quantity: Quantity): Quantity {
  const metres = roleOf(axisInfo[axis]) === "latitude" ? convert(quantity, "m") : undefined;
  return metres === undefined ? quantity : { value: metres / metresPerDegreeOf(crs), unit: "deg" };
}

function lineSpan(labels: Labels, axis: number, measure: Measure, given: unknown): LineSpan {
  const { coords, width, sizeOf, isInMonths } = measure;
  const info = labels.axisInfo[axis];
  const quantity = typeof given === "string" ? quantityOf(given) : undefined;
  const isOwnUnit = typeof given === "number" && info.kind !== "date";
  const stated = isOwnUnit ? { value: given, unit: info.unit } : quantity;
  const step = stated && sizeOf(stated);
  if (given !== undefined && !(step && step > 0 && Number.isFinite(step))) {
    const example =
      info.kind === "date" ? 'text such as "1 d"' : "a number in its unit, or text with one that converts";
    throw new ArgumentError("step", given, `is ${describe(given)}, but on ${info.name} must be positive: ${example}`);
  }
  const plain = { ...rulerOf(coords, step), isInMonths };
  const ruler = withSeam(step ? plain : withCells(plain, labels, axis, measure), labels, axis);
  // Where no two coordinates differ, any width takes the mean of all.
  if (ruler.scale === 0) return { kind: "line", axes: [axis], ruler, width: 1 };
  const scaled = typeof width === "number" ? width / ruler.scale : width.map((entry) => entry / ruler.scale);
  return { kind: "line", axes: [axis], ruler, width: scaled };
}

function surfaceSpans(surface: Surface, distances: Map<number, number>, { name, width, isBox }: WidthRequest): Span[] {
  checkMeasurable(surface, name, width);
  const [first, second] = surface.axes.map((axis) => distances.get(axis) ?? 0);
  if (Math.abs(first - second) <= 1e-9 * first)
    return spansOn(surface, { squares: [first ** 2, 0, first ** 2], ...(isBox && { lengths: [first, first] }) });
  if (!surface.grid || surface.grid.tolerance !== undefined) return spansOn(surface, { lengths: [first, second] });
  const rule = `is ${describe(width)}, but a distance on the sphere is the same in every direction`;
  throw new ArgumentError(name, width, rule, "give both horizontal axes one width", "each a number of samples");
}

/** Refuses a distance on a surface whose cells cannot be placed. */
export function checkMeasurable({ fault }: Surface, name: string, width: unknown): void {
  if (!fault) return;
  const rule = `is ${describe(width)}, but true distances in this data are not known, as ${fault}`;
  throw new ArgumentError(name, width, rule, "give a width in samples", "reproject it first");
}

function ellipseSpread(labels: Labels, { name, width, factor = 1, axes, step }: WidthRequest): Spread {
  const surface = surfaceOf(labels);
  const refuse = (rule: string, ...remedies: Words[]) =>
    new ArgumentError(name, width, `is an ellipse, ${rule}`, ...remedies);
  if (surface?.kind !== "sky")
    throw refuse(`which needs a sky image, but the axes are ${describeAxes(labels)}; give a width for each axis`);
  const named = axes === undefined ? surface.axes : listedAxes(labels, axes);
  if (named.length !== 2 || !surface.axes.every((axis) => named.includes(axis)))
    throw refuse("which runs along both sky axes", say`leave ${option("axes")} out`);
  if (step !== undefined) throw unusedStep(step);
  const { major, minor, angle = 0, ...rest } = width as SkyEllipse;
  if (Object.keys(rest).length > 0) throw refuse(`which takes major, minor and angle, but has ${describe(rest)}`);
  const [long, short] = Object.entries({ major, minor }).map(([key, entry]) => {
    const parsed = parseWidth(`${name}.${key}`, entry, factor);
    const distance = typeof parsed === "number" ? undefined : distanceOn(surface, parsed);
    if (distance === undefined) throw refuse(`whose ${key} is ${describe(entry)}, but must be an angle: "60 arcsec"`);
    return distance;
  });
  if (!Number.isFinite(angle)) throw refuse(`whose angle is ${describe(angle)}, but must be a number of degrees`);
  if (short > long) throw refuse("whose minor is wider than its major; swap them, and turn the angle by 90");
  checkMeasurable(surface, name, width);
  return { axes: named, spans: spansOn(surface, { squares: squaresOf({ major: long, minor: short, angle }) }) };
}
