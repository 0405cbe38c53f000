import { medianOf, robustSigmaOf } from "../../arrays/rank.js";
import { type Definition, resolve } from "../../models/definition.js";
import type { Sample } from "../samples.js";

/** The same samples with other values. Those that keep their value are not copied. */
export function withY(samples: readonly Sample[], yOf: (sample: Sample, i: number) => number): Sample[] {
  return samples.map((sample, i) => {
    const y = yOf(sample, i);
    return y === sample.y ? sample : { x: sample.x, y, weight: sample.weight, index: sample.index };
  });
}

/** The samples less a model. */
export function subtract(samples: readonly Sample[], model: Definition | undefined): readonly Sample[] {
  if (!model) return samples;
  const curve = model.curve(resolve(model));
  return withY(samples, ({ x, y }) => y - curve(x));
}

/** How far each sample lies from a model, in units of its own error if it has one. */
export function deviations(samples: readonly Sample[], model: Definition): Float64Array {
  const curve = model.curve(resolve(model));
  const distances = new Float64Array(samples.length);
  for (let i = 0; i < samples.length; i++) {
    distances[i] = Math.abs(samples[i].y - curve(samples[i].x)) * Math.sqrt(samples[i].weight);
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
export function robustSigma(distances: Float64Array, samples: readonly Sample[]): number {
  const largest = samples.reduce((most, { y, weight }) => Math.max(most, Math.abs(y) * Math.sqrt(weight)), 0);
  return Math.max(robustSigmaOf(distances.slice(), 0), 1e-12 * largest);
}

/** A running median of five, which removes spikes of one or two samples. */
export function despike(samples: readonly Sample[]): Sample[] {
  return withY(samples, (_, i) => {
    const from = Math.max(Math.min(i - 2, samples.length - 5), 0);
    return medianOf(Float64Array.from(samples.slice(from, from + 5), ({ y }) => y));
  });
}
