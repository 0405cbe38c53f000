import { toSeries } from "../arrays/series.js";
import type { ArrayInput } from "../arrays/types.js";
import { ArgumentError, describe } from "../validation/errors.js";
import { call, option, say } from "../validation/messages.js";
import { checkOptions, numberWhere } from "../validation/options.js";
import { applyChanges, CONSTRAINT_OPTIONS, checkValue, namedEntries } from "./constraints.js";
import { checkName, type Definition, mapParameters, parameter } from "./definition.js";
import { toModel } from "./model.js";
import * as profiles from "./profiles.js";
import type { Constraints, Model, ParameterValues, Roles } from "./types.js";

type Values<Name extends string> = { readonly [Key in Name]?: number };

interface PolynomialOptions {
  /** c0, c1, …, lowest power first. */
  coefficients?: ArrayInput;
  /** In place of `coefficients`: they all start at 0. Default 1. */
  degree?: number;
  /** The x about which the powers are taken. It is no parameter. Default 0. */
  origin?: number;
}

const MAX_DEGREE = 30;
const ROLES = ["center", "width", "amplitude"] as const;

function build(owner: string, definition: Definition, values: object | undefined, constraints?: Constraints): Model {
  const misplaced = CONSTRAINT_OPTIONS.find(
    (key) => !definition.parameters.has(key) && Object.hasOwn(values ?? {}, key),
  );
  if (misplaced) {
    const remedy = say`pass it in the second argument, as in ${call(owner)}({ … }, { ${option(misplaced)} })`;
    throw new ArgumentError(misplaced, values, say`is no parameter of ${call(owner)}`, remedy);
  }
  checkOptions(owner, values, [...definition.parameters.keys()]);
  checkOptions(owner, constraints, CONSTRAINT_OPTIONS);
  const given = new Map(namedEntries("parameters", values));
  const valued = mapParameters(definition, (entry, name) =>
    given.has(name) ? { ...entry, value: checkValue(name, given.get(name), entry.domain) } : entry,
  );
  return toModel(applyChanges(valued, constraints));
}

/** Checks a polynomial's degree. */
export function checkDegree(name: string, degree: unknown): number {
  const rule = `a whole number from 0 to ${MAX_DEGREE}`;
  return numberWhere(name, degree, rule, (value) => Number.isInteger(value) && value >= 0 && value <= MAX_DEGREE);
}

/**
 * Immutable 1-D models. Each takes its parameters' values, then `{ fixed, bounds, tied }`. Centres default to 0,
 * and amplitudes and widths to 1.
 * @example models.gaussian({ amplitude: 2, mean: 6563, stddev: 3 }, { fixed: { mean: true } }).evaluate(6563) // 2
 */
export const models = Object.freeze({
  /**
   * amplitude · exp(-(x - mean)² / (2 stddev²))
   * @example models.gaussian({ amplitude: 2, mean: 6563, stddev: 3 })
   */
  gaussian(values?: Values<"amplitude" | "mean" | "stddev">, constraints?: Constraints): Model {
    return build("models.gaussian", profiles.gaussian, values, constraints);
  },

  /**
   * amplitude / (1 + (2 (x - x0) / fwhm)²)
   * @example models.lorentzian({ amplitude: 2, x0: 6563, fwhm: 3 })
   */
  lorentzian(values?: Values<"amplitude" | "x0" | "fwhm">, constraints?: Constraints): Model {
    return build("models.lorentzian", profiles.lorentzian, values, constraints);
  },

  /**
   * A Gaussian of FWHM `fwhmG` convolved with a Lorentzian of FWHM `fwhmL`, scaled to a peak of `amplitude`.
   * @example models.voigt({ amplitude: -0.6, x0: 5890, fwhmG: 0.2, fwhmL: 0.1 })
   */
  voigt(values?: Values<"amplitude" | "x0" | "fwhmG" | "fwhmL">, constraints?: Constraints): Model {
    return build("models.voigt", profiles.voigt, values, constraints);
  },

  /**
   * amplitude · (1 + ((x - x0) / gamma)²)^-alpha
   * @example models.moffat({ x0: 12, gamma: 2, alpha: 2.5 })
   */
  moffat(values?: Values<"amplitude" | "x0" | "gamma" | "alpha">, constraints?: Constraints): Model {
    return build("models.moffat", profiles.moffat, values, constraints);
  },

  /**
   * `amplitude` within `width / 2` of x0, ends included, and 0 elsewhere.
   * @example models.box({ x0: 5, width: 2 }).evaluate([3, 4, 5]) // 0, 1, 1
   */
  box(values?: Values<"amplitude" | "x0" | "width">, constraints?: Constraints): Model {
    return build("models.box", profiles.box, values, constraints);
  },

  /**
   * A flat top of full width `width`, with sides that fall to 0 at `slope`, in y per unit of x.
   * @example models.trapezoid({ width: 2, slope: 0.5 }).evaluate([1, 2, 3]) // 1, 0.5, 0
   */
  trapezoid(values?: Values<"amplitude" | "x0" | "width" | "slope">, constraints?: Constraints): Model {
    return build("models.trapezoid", profiles.trapezoid, values, constraints);
  },

  /**
   * amplitude · (1 - t²) exp(-t² / 2), where t = (x - x0) / sigma
   * @example models.ricker({ sigma: 2 }).evaluate([0, 2]) // 1, 0
   */
  ricker(values?: Values<"amplitude" | "x0" | "sigma">, constraints?: Constraints): Model {
    return build("models.ricker", profiles.ricker, values, constraints);
  },

  /**
   * `amplitude` everywhere.
   * @example models.gaussian().plus(models.constant({ amplitude: 10 }))
   */
  constant(values?: Values<"amplitude">, constraints?: Constraints): Model {
    return build("models.constant", profiles.constant, values, constraints);
  },

  /**
   * c0 + c1 (x - origin) + c2 (x - origin)² + …
   * @example models.polynomial({ coefficients: [10, 0.5], origin: 6563 }).evaluate(6565) // 11
   */
  polynomial(options?: PolynomialOptions, constraints?: Constraints): Model {
    checkOptions("models.polynomial", options, ["coefficients", "degree", "origin"]);
    const given = options?.coefficients === undefined ? undefined : toSeries(options.coefficients, "coefficients");
    const degree = checkDegree("degree", options?.degree ?? (given ? given.length - 1 : 1));
    if (given && given.length !== degree + 1) {
      const rule = `is ${degree}, but there are ${given.length} coefficients`;
      throw new ArgumentError("degree", degree, rule, "give only one of the two");
    }
    const definition = profiles.polynomial(degree, checkValue("origin", options?.origin ?? 0, "real"));
    const values = Object.fromEntries(Array.from(given ?? [], (value, power) => [`c${power}`, value]));
    return build("models.polynomial", definition, values, constraints);
  },

  /**
   * Your own function of x and named parameters. `center`, `width` and `amplitude` say which parameter is which.
   * @example models.custom((x, p) => p.a / Math.cosh((x - p.at) / p.w), { a: 1, at: 0, w: 2 }, { center: "at", width: "w", amplitude: "a" })
   */
  custom<Name extends string>(
    f: (x: number, parameters: Readonly<Record<Name, number>>) => number,
    values: Readonly<Record<Name, number>>,
    options: Roles & Constraints = {},
  ): Model {
    if (typeof f !== "function") {
      throw new ArgumentError("f", f, `is ${describe(f)}, but must be a function such as (x, p) => p.slope * x`);
    }
    checkOptions("models.custom", options, [...ROLES, ...CONSTRAINT_OPTIONS]);
    const names = namedEntries("parameters", values).map(([name]) => name);
    const declared = ROLES.filter((role) => options[role] !== undefined);
    const roles: Roles = Object.fromEntries(declared.map((role) => [role, checkName(role, options[role], names)]));
    const parameters = Object.fromEntries(
      names.map((name) => [name, name === roles.width ? parameter(1, "positive", (fwhm) => fwhm / 2) : parameter(0)]),
    );
    const curve = (current: ParameterValues) => (x: number) => {
      const value: unknown = f(x, current as Record<Name, number>);
      if (typeof value === "number") return value;
      throw new ArgumentError("f", value, `returned ${describe(value)} at x = ${x}, but must return a number`);
    };
    const { fixed, bounds, tied } = options;
    const definition = { ...profiles.profile(parameters, roles, curve), isCustom: true };
    return build("models.custom", definition, values, { fixed, bounds, tied });
  },
});
