// Takes a spectrum from its own line width to another. Gaussian widths subtract in quadrature, sample by sample.

import { cellsBetween, widthsOf } from "../../arrays/spacing/cells.js";
import type { ArrayInput } from "../../arrays/types.js";
import { positive } from "../../kernels/options.js";
import { describeAxes } from "../../labels/axes.js";
import { formatCoordinate } from "../../labels/coordinate.js";
import { ROUNDING } from "../../labels/ellipses.js";
import type { Labels } from "../../labels/types.js";
import { quantityOf } from "../../labels/units.js";
import { ArgumentError, describe } from "../../validation/errors.js";
import { option, say } from "../../validation/messages.js";
import type { SmoothToOptions } from "../options/table.js";
import { SIGMA_PER_FWHM } from "../stages/taps.js";
import type { Ruler } from "../widths/ruler.js";
import type { LineSpan } from "../widths/shapes.js";
import { spreadOf, type WidthRequest } from "../widths/spans.js";
import { oneForEachSample, spectralAxisOf, unitOfWidths } from "./line-widths.js";

export const LINE_WIDTHS = ["resolvingPower", "fwhm", "sigma"] as const;
type Name = (typeof LINE_WIDTHS)[number];

/** A resolving power as the width, in velocity, that it stands for along the spectral axis. */
export type AsVelocity = (power: number, axes: SmoothToOptions["axes"]) => Pick<WidthRequest, "width" | "axes">;

/** One number, or one for each sample. */
type Sizes = number | Float64Array;

const at = (sizes: Sizes, i: number) => (typeof sizes === "number" ? sizes : sizes[i]);

/** The kernel's sigmas along the one axis, and its description. It has no span where the target is the present width. */
export function toLine(labels: Labels, options: SmoothToOptions, asVelocity: AsVelocity, isPlain: boolean) {
  const name = options.fwhm === undefined ? "resolvingPower" : "fwhm";
  const fromName = LINE_WIDTHS.find((key) => options.from?.[key] !== undefined) as Name;
  const spanOf = (
    key: Name,
    argument: string,
    value: unknown,
    axes: SmoothToOptions["axes"],
    step?: WidthRequest["step"],
  ) => {
    const request = key === "resolvingPower" ? asVelocity(positive(argument, value), axes) : { width: value, axes };
    const { spans } = spreadOf(labels, {
      ...request,
      step,
      name: argument,
      factor: key === "sigma" ? 1 : SIGMA_PER_FWHM,
      isPlain,
    });
    if (spans.length === 1 && spans[0].kind === "line") return spans[0];
    const rule = `is ${describe(value)}, but must be a positive width along one of the axes ${describeAxes(labels)}`;
    throw new ArgumentError(
      argument,
      value,
      rule,
      say`name it in ${option("axes")}`,
      say`for an image pass ${option("beam")}`,
    );
  };
  /** The span of one width, or of an array's unit, and the widths in samples. */
  const widthsOn = (
    key: Name,
    argument: string,
    value: unknown,
    axes: SmoothToOptions["axes"],
    step?: WidthRequest["step"],
  ): [LineSpan, Sizes] => {
    if (typeof value !== "object") {
      const span = spanOf(key, argument, value, axes, step);
      return [span, inSamples(span)];
    }
    const unit = unitOfWidths(value);
    const span = spanOf(
      key,
      argument,
      key === "resolvingPower" || unit === "" ? 1 : `1 ${unit}`,
      axes ?? (unit === "" && key !== "resolvingPower" ? spectralAxisOf(labels) : undefined),
      step,
    );
    const base = inSamples(span);
    const each = oneForEachSample(labels, span.axes[0], value as ArrayInput, argument);
    return [span, each.map((entry, i) => at(base, i) * (key === "resolvingPower" ? 1 / entry : entry))];
  };
  const [target, wanted] = widthsOn(name, name, options[name], options.axes, options.step);
  const [axis] = target.axes;
  const given = options.from?.[fromName];
  const [, present] = widthsOn(fromName, `from.${fromName}`, given, axis);

  let [worst, excess] = [0, 0];
  const steps = stepsOf(target.ruler);
  const sigmas = new Float64Array(
    [wanted, present, steps].some((sizes) => typeof sizes !== "number") ? labels.shape[axis] : 1,
  ).map((_, i) => {
    const ratio = at(present, i) / at(wanted, i);
    if (ratio > excess) [worst, excess] = [i, ratio];
    return ratio < 1 - ROUNDING ? at(wanted, i) * at(steps, i) * Math.sqrt(1 - ratio * ratio) : 0;
  });
  if (excess > 1 + ROUNDING)
    throw tooFine(labels, name, options[name], excess, sigmas.length > 1 ? [axis, worst] : undefined);
  const span: LineSpan = { ...target, width: sigmas.length > 1 ? sigmas : sigmas[0] };
  const words = `${inWords(fromName, given)} to ${inWords(name, options[name])}, by a Gaussian along ${labels.axisInfo[axis].name}`;
  return { axis, spans: sigmas.some((sigma) => sigma > 0) ? [span] : [], words };
}

function inSamples({ ruler, width }: LineSpan): Sizes {
  const steps = stepsOf(ruler);
  if (typeof steps === "number") return typeof width === "number" ? width / steps : width.map((entry) => entry / steps);
  return steps.map((step, i) => at(width, i) / step);
}

/** The size of each sample, in the ruler's positions. Beside a break, the long step is no part of it. */
function stepsOf({ positions, step, isOnGrid, cells }: Ruler): Sizes {
  return !positions || isOnGrid ? step : widthsOf(cells ?? cellsBetween(positions)).map((size) => size || step);
}

/** The data is `excess` times as coarse as the target, at the sample `where` if that varies. */
function tooFine(
  labels: Labels,
  name: Name,
  given: unknown,
  excess: number,
  where?: [axis: number, index: number],
): ArgumentError {
  const { value, unit } = (typeof given === "object" ? undefined : quantityOf(String(given))) ?? { value: 1, unit: "" };
  const nearest = Number((name === "fwhm" ? value * excess : value / excess).toPrecision(5));
  const works = typeof given === "string" ? `${nearest} ${unit}`.trim() : nearest;
  const info = where && labels.axisInfo[where[0]];
  const place = where && info ? ` at ${info.name} ${formatCoordinate(labels.coords[where[0]][where[1]], info)}` : "";
  if (typeof given === "object")
    return new ArgumentError(
      name,
      given,
      `is ${Number(excess.toPrecision(4))} times as fine as the data${place}`,
      "give a coarser target there",
    );
  const rule = `is ${describe(given)}, which is finer than the data's ${describe(works)}${place}`;
  return new ArgumentError(name, given, rule, say`the nearest that works is ${option(name, works)}`);
}

function inWords(name: Name, value: unknown): string {
  const noun = { resolvingPower: "resolving power", fwhm: "FWHM", sigma: "sigma" }[name];
  if (typeof value === "object") return `each sample's ${noun}`;
  return `${noun} ${value}${typeof value === "number" && name !== "resolvingPower" ? " samples" : ""}`;
}
