import { ArgumentError } from "../validation/errors.js";
import { checkOptions, flag } from "../validation/options.js";
import { pair, product } from "./compound.js";
import { type Definition, type Landmark, mapParameters, resolve } from "./definition.js";
import { definitionOf, toModel } from "./model.js";
import { integrate } from "./quadrature.js";
import type { Model } from "./types.js";

export interface ConvolveModelsOptions {
  /** True scales `b` to unit area, so that it keeps the flux of `a`, and fixes its amplitude. Default false. */
  normalize?: boolean;
}

/**
 * The true convolution ∫ a(t) b(x - t) dt, such as a line seen through an instrument's profile. It is integrated
 * afresh at each x, so no grid is involved. Parameters are numbered as by `plus`.
 * @example convolveModels(models.lorentzian({ x0: 6563 }), models.gaussian({ stddev: 0.5 }), { normalize: true })
 */
export function convolveModels(a: Model, b: Model, options: ConvolveModelsOptions = {}): Model {
  checkOptions("convolveModels", options, ["normalize"]);
  const normalize = flag("normalize", options.normalize);
  const [line, profile] = [definitionOf(a, "a"), definitionOf(b, "b")];
  if (!isLocated(profile) && (normalize || !isLocated(line))) {
    const rule = "has no centre and width to integrate around; use a peaked model, or declare them in models.custom";
    throw new ArgumentError("b", b, rule);
  }
  const { left, right, shared } = pair(line, normalize ? withFixedAmplitude(profile) : profile);
  return toModel({
    ...shared,
    curve(values) {
      const [f, g] = [left.curve(values), right.curve(values)];
      const [ofLeft, ofRight] = [left.landmarks(values), right.landmarks(values)];
      const area = normalize ? integrate(g, ofRight) : 1;
      return (x) => {
        const landmarks = [...ofRight, ...ofLeft.map(({ at, scale }) => ({ at: x - at, scale }))];
        const integrand = product((t) => f(x - t), g);
        return Number.isFinite(x) ? integrate(integrand, landmarks) / area : Number.NaN;
      };
    },
    landmarks: (values) => blend(left.landmarks(values), right.landmarks(values)),
  });
}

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
