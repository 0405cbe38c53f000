import { medianOf, robustSigmaOf } from "../../arrays/rank.js";
import { type Definition, resolve } from "../../models/definition.js";
import type { Samples } from "../samples.js";

/** The same samples with other values. */
export function withY(samples: Samples, yOf: (i: number) => number): Samples {
  const y = new Float64Array(samples.length);
  for (let i = 0; i < y.length; i++) y[i] = yOf(i);
  return { ...samples, y };
}

/** The samples less a model. */
export function subtract(samples: Samples, model: Definition | undefined): Samples {
  if (!model) return samples;
  const curve = model.curve(resolve(model));
  return withY(samples, (i) => samples.y[i] - curve(samples.x[i]));
}

/** How far each sample lies from a model, in units of its own error if it has one. */
export function deviations(samples: Samples, model: Definition): Float64Array {
  const curve = model.curve(resolve(model));
  const distances = new Float64Array(samples.length);
  for (let i = 0; i < samples.length; i++) {
    distances[i] = Math.abs(samples.y[i] - curve(samples.x[i])) * Math.sqrt(samples.weight[i]);
  }
  return distances;
}

/** The root of the summed squares of `distances`, which cannot underflow as that sum can. */
export function rootSumSquare(distances: Float64Array): number {
  let [largest, sum] = [0, 0];
  for (let i = 0; i < distances.length; i++) largest = Math.max(largest, distances[i]);
  if (largest === 0 || largest === Infinity) return largest;
  for (let i = 0; i < distances.length; i++) sum += (distances[i] / largest) ** 2;
  return largest * Math.sqrt(sum);
}

/** The standard deviation that most of the `distances` show. It stays above the rounding in noise-free `samples`. */
export function robustSigma(distances: Float64Array, samples: Samples): number {
  const largest = samples.y.reduce((most, y, i) => Math.max(most, Math.abs(y) * Math.sqrt(samples.weight[i])), 0);
  return Math.max(robustSigmaOf(distances.slice(), 0), 1e-12 * largest);
}

/** A running median of five, which removes spikes of one or two samples. */
export function despike(samples: Samples): Samples {
  return withY(samples, (i) => {
    const from = Math.max(Math.min(i - 2, samples.length - 5), 0);
    return medianOf(samples.y.slice(from, from + 5));
  });
}
