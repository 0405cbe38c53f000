import { warnOfSmallSum } from "../convolve/kernel-argument.js";
import { ArgumentError } from "../validation/errors.js";
import { call, say } from "../validation/messages.js";
import { checkOptions, flag } from "../validation/options.js";
import { areaUnder } from "./area.js";
import { fillFromSeries } from "./chebyshev.js";
import { pair, product } from "./compound.js";
import {
  type Curve,
  type Definition,
  type Interval,
  type Landmark,
  mapParameters,
  resolve,
  type VoigtShape,
} from "./definition.js";
import { definitionOf, toModel } from "./model.js";
import { curveOfVoigt } from "./profiles.js";
import type { Model, ParameterValues } from "./types.js";

export interface ConvolveModelsOptions {
  /** True scales `b` to unit area, so that it keeps the flux of `a`, and fixes its amplitude. Default false. */
  normalize?: boolean;
}

/**
 * The true convolution ∫ a(t) b(x - t) dt, such as a line seen through an instrument's profile. Its value at
 * one x depends on no other, so no grid is involved. Parameters are numbered as by `plus`.
 * @example convolveModels(models.lorentzian({ x0: 6563 }), models.gaussian({ stddev: 0.5 }), { normalize: true })
 */
export function convolveModels(a: Model, b: Model, options: ConvolveModelsOptions = {}): Model {
  checkOptions("convolveModels", options, ["normalize"]);
  const normalize = flag("normalize", options.normalize);
  const [line, profile] = [definitionOf(a, "a"), definitionOf(b, "b")];
  if (!isLocated(profile) && (normalize || !isLocated(line))) {
    const rule = "has no centre and width to integrate around";
    throw new ArgumentError("b", b, rule, "use a peaked model", say`declare them in ${call("models.custom")}`);
  }
  if (normalize && !profile.asVoigt) warnOfSmallSum(areasOf(profile));
  const { left, right, shared } = pair(line, normalize ? withFixedAmplitude(profile) : profile);
  const [voigtA, voigtB] = [left.asVoigt, right.asVoigt];
  const asVoigt =
    voigtA && voigtB && ((values: ParameterValues) => convolveVoigts(voigtA(values), voigtB(values), normalize));
  const support = (values: ParameterValues, floor: number): Interval => {
    const [[lowA, highA], [lowB, highB]] = [supportOf(left, values, floor), supportOf(right, values, floor)];
    return [lowA + lowB, highA + highB];
  };
  const curve = (values: ParameterValues) =>
    asVoigt ? curveOfVoigt(asVoigt(values)) : integrated(left, right, values, normalize);
  const landmarks = (values: ParameterValues) => blend(left.landmarks(values), right.landmarks(values));
  const fill: Definition["fill"] =
    asVoigt || shared.isCustom
      ? undefined
      : (values, xs, out) => fillFromSeries(curve(values), landmarks(values), xs, out);
  return toModel({ ...shared, asVoigt, support, curve, landmarks, fill });
}

/** Centres and Lorentzian widths add, and Gaussian widths add in quadrature. */
function convolveVoigts(a: VoigtShape, b: VoigtShape, normalize: boolean): VoigtShape {
  const area = a.area * (normalize ? 1 : b.area);
  return { area, x0: a.x0 + b.x0, fwhmG: Math.hypot(a.fwhmG, b.fwhmG), fwhmL: a.fwhmL + b.fwhmL };
}

function integrated(left: Definition, right: Definition, values: ParameterValues, normalize: boolean): Curve {
  const [f, g] = [left.curve(values), right.curve(values)];
  const [ofLeft, ofRight] = [left.landmarks(values), right.landmarks(values)];
  const [[lowA, highA], [lowB, highB]] = [supportOf(left, values, 0), supportOf(right, values, 0)];
  const area = normalize ? areaUnder(g, ofRight, [lowB, highB]) : 1;
  return (x) => {
    if (!Number.isFinite(x)) return Number.NaN;
    const landmarks = [...ofRight, ...ofLeft.map(({ at, scale }) => ({ at: x - at, scale }))];
    const integrand = product((t) => f(x - t), g);
    return areaUnder(integrand, landmarks, [Math.max(lowB, x - highA), Math.min(highB, x - lowA)]) / area;
  };
}

/** ∫ f and ∫ |f|, at the model's present values. */
function areasOf(definition: Definition): { sum: number; magnitude: number } {
  const values = resolve(definition);
  const curve = definition.curve(values);
  const areaOf = (f: Curve) => areaUnder(f, definition.landmarks(values), supportOf(definition, values, 0));
  return { sum: areaOf(curve), magnitude: areaOf((x) => Math.abs(curve(x))) };
}

const supportOf = (definition: Definition, values: ParameterValues, floor: number): Interval =>
  definition.support?.(values, floor) ?? [-Infinity, Infinity];

const isLocated = (definition: Definition) => definition.landmarks(resolve(definition)).length > 0;

function withFixedAmplitude(definition: Definition): Definition {
  return mapParameters(definition, (entry, name) =>
    name === definition.roles.amplitude ? { ...entry, fixed: true } : entry,
  );
}

/** Under convolution, positions add, and widths add in quadrature. */
function blend(first: Landmark[], second: Landmark[]): Landmark[] {
  return first.flatMap((a) => second.map((b) => ({ at: a.at + b.at, scale: Math.hypot(a.scale, b.scale) })));
}
