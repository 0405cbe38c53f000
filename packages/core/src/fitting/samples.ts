import { toSeries } from "../arrays/series.js";
import type { ArrayInput } from "../arrays/types.js";
import { ArgumentError } from "../validation/errors.js";
import { call, option, say } from "../validation/messages.js";
import { checkOptions, numberWhere } from "../validation/options.js";
import type { Space } from "./patch.js";
import type { FitOptions } from "./types.js";

/** Valid measurements, in ascending x. Their arrays may be the caller's, or shared, so they are never written to. */
export interface Samples {
  readonly length: number;
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** Multiplies the squared residual. Above 0. */
  readonly weight: Float64Array;
  /** The place of each in the caller's arrays. */
  readonly index: Int32Array;
}

type Columns = Pick<Samples, "x" | "y" | "weight">;

/** The samples at these places, in their order. */
function taken(samples: Columns, places: Int32Array, index: Int32Array): Samples {
  const [x, y, weight] = [samples.x, samples.y, samples.weight].map((all) => {
    const own = new Float64Array(places.length);
    for (let i = 0; i < own.length; i++) own[i] = all[places[i]];
    return own;
  });
  return { length: places.length, x, y, weight, index };
}

export function where(samples: Samples, test: (i: number) => boolean): Samples {
  const places = new Int32Array(samples.length);
  let count = 0;
  for (let i = 0; i < samples.length; i++) if (test(i)) places[count++] = i;
  if (count === samples.length) return samples;
  const kept = places.subarray(0, count);
  const index = kept.map((i) => samples.index[i]);
  return taken(samples, kept, index);
}

export function isSame(a: Samples, b: Samples): boolean {
  return a === b || (a.length === b.length && a.index.every((index, i) => index === b.index[i]));
}

export interface Settings {
  readonly maxIterations: number;
  /** Whether the weights are inverse variances. If not, the scatter of the residuals stands in for the noise. */
  readonly isWeighted: boolean;
  readonly space: Space;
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

export function toSettings({ maxIterations = 200, weights }: FitOptions, space: Space): Settings {
  numberWhere("maxIterations", maxIterations, "a whole number, 1 or more", (n) => Number.isInteger(n) && n >= 1);
  return { maxIterations, isWeighted: weights !== undefined, space };
}

/** Checks the data, sorts it by x, and leaves out the gaps: NaN in x, y or the weights, a weight of 0, and what is masked. */
export function toSamples(xInput: ArrayInput, yInput: ArrayInput, options: FitOptions): Samples {
  const xs = toSeries(xInput, "x");
  const ys = toSeries(yInput, "y", xs.length);
  const [weights, mask] = (["weights", "mask"] as const).map((name) => {
    const given = options[name];
    return given === undefined ? undefined : toSeries(given, name, xs.length);
  });
  const all = { x: xs, y: ys, weight: weights ?? new Float64Array(xs.length).fill(1) };
  const { index, isSorted } = validOf(all, mask);
  if (!isSorted) index.sort((a, b) => xs[a] - xs[b] || a - b);
  return isSorted && index.length === xs.length ? { length: xs.length, index, ...all } : taken(all, index, index);
}

function validOf({ x: xs, y: ys, weight: weights }: Columns, mask?: Float64Array) {
  const places = new Int32Array(xs.length);
  let length = 0;
  let last = -Infinity;
  let isSorted = true;
  for (let index = 0; index < xs.length; index++) {
    const x = xs[index];
    const y = ys[index];
    const weight = weights[index];
    if (mask && mask[index] !== 0) continue;
    if (!(weight > 0 && Math.abs(x) + Math.abs(y) + weight < Infinity)) {
      if (Number.isNaN(x) || Number.isNaN(y) || Number.isNaN(weight) || weight === 0) continue;
      if (!Number.isFinite(x)) refuse(`x[${index}]`, x, "finite");
      if (!Number.isFinite(y)) refuse(`y[${index}]`, y, "finite");
      if (weight < 0 || weight === Infinity) refuse(`weights[${index}]`, weight, "finite and not negative");
    }
    if (x < last) isSorted = false;
    last = x;
    places[length++] = index;
  }
  return { index: places.subarray(0, length), isSorted };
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
