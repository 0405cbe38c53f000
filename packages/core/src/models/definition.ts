import { ArgumentError, describe } from "../validation/errors.js";
import { nearest } from "../validation/options.js";
import type { ParameterValues, Roles } from "./types.js";

export type Curve = (x: number) => number;

/** Computes a tied parameter. It reads the others by name, so a compound model can rename them. */
export type Tie = (read: (name: string) => number) => number;

export interface Parameter {
  /** Unused while there is a tie. */
  readonly value: number;
  /** Where the formula makes sense, whatever the bounds. */
  readonly domain: "real" | "nonNegative" | "positive";
  readonly fixed: boolean;
  readonly bounds: readonly [number, number];
  readonly tie?: Tie;
  /** A starting value for a peak seen to have this full width at half maximum and this height. */
  readonly start?: (fwhm: number, height: number) => number;
}

/** A place where a curve changes over a distance of about `scale`, which is 0 at a jump or a corner. */
export interface Landmark {
  readonly at: number;
  readonly scale: number;
}

/** A stretch of x, ends included. */
export type Interval = readonly [low: number, high: number];

/** A Voigt profile by its area. A Gaussian is one whose `fwhmL` is 0, and a Lorentzian one whose `fwhmG` is. */
export interface VoigtShape {
  readonly area: number;
  readonly x0: number;
  readonly fwhmG: number;
  readonly fwhmL: number;
}

/** One term of a sum, for its curve alone. */
export interface Term {
  readonly definition: Definition;
  /** Each parameter's name in the term and in the sum. */
  readonly names: readonly (readonly [own: string, inSum: string])[];
}

/** All that a model is. `Model` is its public face. */
export interface Definition {
  readonly parameters: ReadonlyMap<string, Parameter>;
  readonly roles: Roles;
  /** How many numbered parts it has: 1 unless it is compound. */
  readonly parts: number;
  /** With `anchor`, a hard-edged window stays where those values put it, which keeps the curve smooth in `values`. */
  curve(values: ParameterValues, anchor?: ParameterValues): Curve;
  /** The terms of a sum. A fit evaluates only those that have changed. */
  readonly terms?: readonly Term[];
  /** Tells a numerical integral where to look. */
  landmarks(values: ParameterValues): Landmark[];
  /** True if any part is a user's function, which may have features that no landmark marks. */
  readonly isCustom?: boolean;
  /** Outside this the curve is at most `floor` of its peak, so fits and integrals need not look there. */
  support?(values: ParameterValues, floor: number): Interval;
  /** For fits: writes the curve at ascending `xs` into `out`, faster than a call for each. */
  fill?(values: ParameterValues, xs: Float64Array, out: Float64Array): void;
  /**
   * For fits, on a curve that is its amplitude times a function of t = (x − centre) / width, whose slope over its value is
   * −a t / (1 + b t²). Where b is 0, a is 1: that is a Gaussian.
   */
  decay?(values: ParameterValues): readonly [a: number, b: number];
  /** Whether the curve is its amplitude times a function of the other parameters. */
  readonly isProportional?: boolean;
  /** The curve as a Voigt profile, if it is one. Two of these convolve in closed form. */
  asVoigt?(values: ParameterValues): VoigtShape;
  window?(values: ParameterValues): Definition;
}

export function parameter(value: number, domain: Parameter["domain"] = "real", start?: Parameter["start"]): Parameter {
  return { value, domain, fixed: false, bounds: [-Infinity, Infinity], start };
}

export const isFree = ({ fixed, tie }: Parameter): boolean => !fixed && !tie;

export const clamp = (value: number, low: number, high: number): number => Math.min(Math.max(value, low), high);

/** An object with `pick`'s answer for each parameter. */
export function byName<Entry>(
  definition: Definition,
  pick: (parameter: Parameter, name: string) => Entry,
): Record<string, Entry> {
  return Object.fromEntries(Array.from(definition.parameters, ([name, entry]) => [name, pick(entry, name)]));
}

/** A copy in which `change` has replaced each parameter. */
export function mapParameters(
  definition: Definition,
  change: (parameter: Parameter, name: string) => Parameter,
): Definition {
  const parameters = new Map(Array.from(definition.parameters, ([name, entry]) => [name, change(entry, name)]));
  return { ...definition, parameters };
}

/** A copy with these values, unchecked, and the same constraints. */
export function withValues(definition: Definition, values: ParameterValues): Definition {
  return mapParameters(definition, (entry, name) =>
    Object.hasOwn(values, name) ? { ...entry, value: values[name] } : entry,
  );
}

/** Every parameter's value. Ties may depend on each other in any order but a circle. */
export function resolve(definition: Definition): ParameterValues {
  const known = new Map<string, number>();
  const pending: string[] = [];
  const read = (name: string): number => {
    const { value, tie, bounds } = definition.parameters.get(name) as Parameter;
    if (!tie) return value;
    if (pending.includes(name)) {
      const rule = `goes in a circle (${[...pending, name].join(" needs ")})`;
      throw new ArgumentError("tied", name, rule, "leave one of these untied");
    }
    if (!known.has(name)) {
      pending.push(name);
      known.set(name, clamp(tie(read), ...bounds));
      pending.pop();
    }
    return known.get(name) as number;
  };
  return byName(definition, (_, name) => read(name));
}

/** Refuses a name that is not one of `names`, and lists those. */
export function checkName(argument: string, name: unknown, names: Iterable<string>): string {
  const real = Array.from(names);
  if (typeof name === "string" && real.includes(name)) return name;
  const near = typeof name === "string" ? nearest(name, real) : undefined;
  const rule = `names ${describe(name)}, but the parameters are ${real.join(", ")}`;
  throw new ArgumentError(argument, name, rule, ...(near ? [`did you mean ${near}?`] : []));
}
