import { arrayOf } from "./arrays.js";

/** A seeded source of numbers from 0 to 1: a counter, scrambled by multiplying and shifting. */
export function seeded(seed) {
  let counter = Math.imul(seed, 0x632be5ab);
  return () => {
    counter = (counter + 0x9e3779b9) | 0;
    let bits = Math.imul(counter ^ (counter >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (((bits ^ (bits >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  };
}

/** A draw from the standard normal distribution, by the Box-Muller transform. */
export const normal = (random) => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());

/** Uniform noise from `low` to `high`, in which a share of the samples, `gaps`, is NaN. */
export function noise(random, shape, { low = -5, high = 10, gaps = 0, Type = Float64Array } = {}) {
  return arrayOf(shape, () => (random() < gaps ? NaN : low + (high - low) * random()), Type);
}
