import { toSeries } from "../arrays/series.js";
import type { ArrayInput } from "../arrays/types.js";
import { ArgumentError } from "../validation/errors.js";
import { call, option, say } from "../validation/messages.js";
import { checkOptions, numberWhere } from "../validation/options.js";
import type { FitOptions } from "./types.js";

/** One valid measurement. */
export interface Sample {
  readonly x: number;
  readonly y: number;
  /** Multiplies the squared residual. Above 0. */
  readonly weight: number;
  /** Its place in the caller's arrays. */
  readonly index: number;
}

export interface Settings {
  readonly maxIterations: number;
  /** Whether the weights are inverse variances. If not, the scatter of the residuals stands in for the noise. */
  readonly isWeighted: boolean;
}

const onModel = (name: string) => say`put it on the model, with ${call("model.with")}({ ${option(name)} })`;

/** What other fitting libraries take as options, and how it is said here. */
const REMEDIES = {
  sigma: say`pass its square as ${option("variance")}`,
  bounds: onModel("bounds"),
  fixed: onModel("fixed"),
  tied: onModel("tied"),
};

/** Refuses anything but the options of every fit, and the caller's `own`. */
export function checkFitOptions(owner: string, options: FitOptions, own: readonly string[] = []): void {
  for (const [name, remedy] of Object.entries(REMEDIES)) {
    if (!Object.hasOwn(options ?? {}, name)) continue;
    throw new ArgumentError(name, Reflect.get(options, name), say`is not an option of ${call(owner)}`, remedy);
  }
  checkOptions(owner, options, [...own, "weights", "variance", "correlation", "mask", "maxIterations"]);
}

export function toSettings({ maxIterations = 200, weights }: FitOptions): Settings {
  numberWhere("maxIterations", maxIterations, "a whole number, 1 or more", (n) => Number.isInteger(n) && n >= 1);
  return { maxIterations, isWeighted: weights !== undefined };
}

/** Checks the data, sorts it by x, and leaves out the gaps: NaN in x, y or the weights, a weight of 0, and what is masked. */
export function toSamples(xInput: ArrayInput, yInput: ArrayInput, options: FitOptions): Sample[] {
  const xs = toSeries(xInput, "x");
  const ys = toSeries(yInput, "y", xs.length);
  const [weights, mask] = (["weights", "mask"] as const).map((name) => {
    const given = options[name];
    return given === undefined ? undefined : toSeries(given, name, xs.length);
  });
  const samples: Sample[] = [];
  for (let index = 0; index < xs.length; index++) {
    const [x, y, weight] = [xs[index], ys[index], weights ? weights[index] : 1];
    if ((mask && mask[index] !== 0) || Number.isNaN(x) || Number.isNaN(y) || Number.isNaN(weight) || weight === 0)
      continue;
    if (!Number.isFinite(x)) refuse(`x[${index}]`, x, "finite");
    if (!Number.isFinite(y)) refuse(`y[${index}]`, y, "finite");
    if (weight < 0 || weight === Infinity) refuse(`weights[${index}]`, weight, "finite and not negative");
    samples.push({ x, y, weight, index });
  }
  return samples.every(({ x }, i) => i === 0 || x >= samples[i - 1].x) ? samples : samples.sort((a, b) => a.x - b.x);
}

function refuse(name: string, value: number, rule: string): never {
  throw new ArgumentError(
    name,
    value,
    `is ${value}, but must be ${rule} to be fitted`,
    "mask the sample",
    "make it NaN",
  );
}
