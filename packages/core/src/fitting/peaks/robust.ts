import { type Definition, resolve } from "../../models/definition.js";
import type { Sample } from "../samples.js";

/** The median absolute deviation of a normal distribution, in standard deviations. */
const MAD_PER_SIGMA = 0.6744897501960817;

export function median(values: ArrayLike<number>): number {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The samples less a model. */
export function subtract(samples: readonly Sample[], model: Definition | undefined): readonly Sample[] {
  if (!model) return samples;
  const curve = model.curve(resolve(model));
  return samples.map((sample) => ({ ...sample, y: sample.y - curve(sample.x) }));
}

/** How far each sample lies from a model, in units of its own error if it has one. */
export function deviations(samples: readonly Sample[], model: Definition): number[] {
  return subtract(samples, model).map(({ y, weight }) => Math.abs(y) * Math.sqrt(weight));
}

/** The standard deviation that most of the `distances` show. It stays above the rounding in noise-free `samples`. */
export function robustSigma(distances: readonly number[], samples: readonly Sample[]): number {
  const largest = samples.reduce((most, { y, weight }) => Math.max(most, Math.abs(y) * Math.sqrt(weight)), 0);
  return Math.max(median(distances) / MAD_PER_SIGMA, 1e-12 * largest);
}

/** A running median of five, which removes spikes of one or two samples. */
export function despike(samples: readonly Sample[]): Sample[] {
  return samples.map((sample, i) => {
    const from = Math.max(Math.min(i - 2, samples.length - 5), 0);
    return { ...sample, y: median(samples.slice(from, from + 5).map(({ y }) => y)) };
  });
}
