// An array that gives a line's width, or the resolving power, all along a spectrum.
import { toFloat64 } from "../../arrays/input.js";
import { linearThrough } from "../../arrays/interpolate.js";
import { formatShape } from "../../arrays/shape.js";
import { directionOf } from "../../arrays/spacing/order.js";
import type { ArrayInput } from "../../arrays/types.js";
import { axesWithRole, isLogWavelength } from "../../labels/axes.js";
import { counting, isLabelled, labelsOf } from "../../labels/input.js";
import type { AxisInfo, Labels } from "../../labels/types.js";
import { convert, spectralConverter } from "../../labels/units.js";
import { ArgumentError, warn } from "../../validation/errors.js";
import { option, say } from "../../validation/messages.js";

/** Empty for widths that count samples. */
export function unitOfWidths(given: unknown): string {
  const { unit } = (given ?? {}) as { unit?: unknown };
  return typeof unit === "string" &&
    convert({ value: 1, unit }, "pixel") !== 1 &&
    !/^(1|samples?|chan(nel)?s?)$/i.test(unit)
    ? unit
    : "";
}

export function spectralAxisOf(labels: Labels): number | undefined {
  const axes = axesWithRole(labels, "spectral");
  return axes.length === 1 ? axes[0] : undefined;
}

/**
 * A 0 or NaN, with which pipelines mark a bad pixel, is interpolated from its neighbours. So is a table on coordinates of its
 * own, as an instrument's dispersion curve is.
 */
export function oneForEachSample(labels: Labels, axis: number, given: ArrayInput, argument: string): Float64Array {
  const { data, shape } = toFloat64(given, argument);
  const refuse = (rule: string, remedy: string) => new ArgumentError(argument, given, rule, remedy);
  const length = labels.shape[axis];
  const own = isLabelled(given) && shape.length === 1 ? labelsOf(given, shape, argument) : undefined;
  const toOwn =
    own && directionOf(own.coords[0]) !== 0 ? converterOf(labels.axisInfo[axis], own.axisInfo[0]) : undefined;
  if (!toOwn && (shape.length !== 1 || shape[0] !== length))
    throw refuse(
      `has shape ${formatShape(shape)}, but the axis has ${length} samples`,
      "give one value, or one for each",
    );
  if (data.some((value) => value < 0 || value === Number.POSITIVE_INFINITY))
    throw refuse("has a negative or infinite value", "mark a bad one with NaN");
  const good = [...data.keys()].filter((i) => data[i] > 0);
  if (good.length === 0) throw refuse("is 0 or NaN everywhere", "give the present resolution");
  if (good.length < data.length) {
    const fact = say`${option(argument)} is 0 or NaN at ${data.length - good.length} of ${data.length} samples, which take their neighbours' value`;
    warn("interpolated-widths", fact);
  }
  const values = good.map((i) => data[i]);
  if (!own || !toOwn) return good.length === length ? data : counting(length).map(linearThrough(good, values));
  const [x] = own.coords;
  const places = labels.coords[axis].map(toOwn);
  const [low, high] = [Math.min(x[0], x[x.length - 1]), Math.max(x[0], x[x.length - 1])];
  const slack = Math.max((high - low) / (x.length - 1), 0.02 * (high - low));
  if (places.some((place) => place < low - slack || place > high + slack))
    throw refuse(
      `covers ${own.axisInfo[0].name} from ${low} to ${high}, but the data goes further`,
      "cut the data to that range",
    );
  return places.map(
    linearThrough(
      good.map((i) => x[i]),
      values,
    ),
  );
}

function converterOf(from: AxisInfo, to: AxisInfo): ((x: number) => number) | undefined {
  if (from.kind !== "number" || to.kind !== "number") return undefined;
  if (isLogWavelength(from) && !isLogWavelength(to)) {
    const fromAngstroms = spectralConverter("Angstrom", to.unit);
    return fromAngstroms && ((x) => fromAngstroms(10 ** x));
  }
  if (from.unit === "" || to.unit === "")
    return from.name.toLowerCase() === to.name.toLowerCase() ? (x) => x : undefined;
  const factor = convert({ value: 1, unit: from.unit }, to.unit);
  return factor === undefined ? spectralConverter(from.unit, to.unit) : (x) => x * factor;
}
