// Simulated data that looks like measurements: zeros, holes and many decades, on which a plain FFT is not accurate.
import { uniform } from "./workloads.js";

function image([height, width], valueAt) {
  const data = new Float64Array(height * width);
  for (let y = 0, i = 0; y < height; y++) for (let x = 0; x < width; x++) data[i++] = valueAt(y / height, x / width);
  return { data, shape: [height, width] };
}

const normalFrom = (next) => () => Math.sqrt(-2 * Math.log(1 - next())) * Math.cos(2 * Math.PI * next());
const radius = (y, x) => Math.hypot(y - 0.5, x - 0.5);

/** A random field of unit variance over the unit square, with waves from `fewest` to 16 times as many across it. */
function landscape(seed, fewest) {
  const next = uniform(seed);
  const waves = Array.from({ length: 24 }, (_, i) => {
    const [count, angle] = [fewest * 16 ** (i / 23), 2 * Math.PI * next()];
    const turns = 2 * Math.PI * count;
    return { ky: turns * Math.sin(angle), kx: turns * Math.cos(angle), phase: 7 * next(), height: 1 / count };
  });
  const scale = Math.sqrt(waves.reduce((sum, { height }) => sum + height ** 2 / 2, 0));
  return (y, x) => {
    let sum = 0;
    for (const { ky, kx, phase, height } of waves) sum += height * Math.cos(ky * y + kx * x + phase);
    return sum / scale;
  };
}

/** Each gives the arguments of a call, but for the kernel, for an image of this shape. */
export const SCENES = {
  noise(shape) {
    const normal = normalFrom(uniform(104729));
    return { data: image(shape, () => 1 + normal()) };
  },

  /** Noise inside a circle, and zeros on the 40% outside. */
  circle(shape) {
    const normal = normalFrom(uniform(104729));
    return { data: image(shape, (y, x) => (radius(y, x) < 0.437 ? normal() : 0)) };
  },

  /** Patches with a long tail of intensities, among zeros. */
  rain(shape) {
    const [clouds, normal] = [landscape(7919, 2), normalFrom(uniform(104729))];
    return { data: image(shape, (y, x) => Math.max(0, clouds(y, x) - 0.8) * Math.exp(normal())) };
  },

  /** Noise with a ragged border of NaN over about 40%. */
  mosaic(shape) {
    const [edge, normal] = [landscape(15485863, 3), normalFrom(uniform(104729))];
    const isInside = (y, x) => radius(y, x) < 0.35 || (radius(y, x) < 0.52 && radius(y, x) < 0.437 + 0.03 * edge(y, x));
    return { data: image(shape, (y, x) => (isInside(y, x) ? 1 + normal() : NaN)) };
  },

  /** Temperatures, with continents of NaN over about 30%. */
  ocean(shape) {
    const [land, normal] = [landscape(32452843, 1.5), normalFrom(uniform(104729))];
    return { data: image(shape, (y, x) => (land(y, x) > 0.5 ? NaN : 2 + 26 * Math.sin(Math.PI * y) + normal() / 2)) };
  },

  /** A photon in one pixel in 200, and a bright cluster. */
  counts(shape) {
    const next = uniform(104729);
    return { data: image(shape, (y, x) => Math.floor(0.005 + 300 * Math.exp(-60 * radius(y, x)) + next())) };
  },

  /** A noiseless exponential disc over 8 decades. */
  galaxy: (shape) => ({ data: image(shape, (y, x) => 10 ** ((-8 * radius(y, x)) / Math.SQRT1_2)) }),

  /** A star in every 2,000 pixels, up to 10⁸ times the noise. */
  stars(shape) {
    const [next, normal] = [uniform(7919), normalFrom(uniform(104729))];
    const data = image(shape, normal);
    const [height, width] = shape;
    for (let star = 0; star < (height * width) / 2000; star++) {
      const [y, x] = [height, width].map((length) => 4 + Math.floor(next() * (length - 8)));
      const peak = 10 ** (1 + 7 * next() ** 3);
      for (let dy = -4; dy <= 4; dy++)
        for (let dx = -4; dx <= 4; dx++)
          data.data[(y + dy) * width + x + dx] += peak * Math.exp(-(dy * dy + dx * dx) / 2);
    }
    return { data };
  },

  /** Noise that grows as a primary beam falls, with inverse-variance weights over 8 decades. */
  beam(shape) {
    const normal = normalFrom(uniform(104729));
    const gain = (y, x) => 10 ** (-8 * radius(y, x) ** 2);
    return {
      data: image(shape, (y, x) => normal() / gain(y, x)),
      options: { weights: image(shape, (y, x) => gain(y, x) ** 2) },
    };
  },

  reflectedVariance(shape) {
    const next = uniform(7919);
    return { ...SCENES.noise(shape), options: { boundary: "reflect", variance: image(shape, () => 0.5 + next()) } };
  },
};

/** Noise in which a mask has left zeros: outside a cloud that drifts from one plane to the next. */
export function zeroedCube([depth, height, width]) {
  const [cloud, normal] = [image([height, width], landscape(7919, 2)).data, normalFrom(uniform(104729))];
  const data = Float64Array.from({ length: depth * cloud.length }, (_, i) =>
    Math.abs(Math.floor(i / cloud.length) / depth - 0.5 - 0.2 * cloud[i % cloud.length]) < 0.15 ? 1 + normal() : 0,
  );
  return { data: { data, shape: [depth, height, width] } };
}

/** A Gaussian whose axes, of these sigmas, are turned by 30°. */
export function tiltedGaussian(size, long, short) {
  const [cos, sin] = [Math.cos(Math.PI / 6), Math.sin(Math.PI / 6)];
  const taps = image([size, size], (v, u) => {
    const [y, x] = [v, u].map((share) => Math.round(share * size) - (size >> 1));
    return Math.exp(-(((x * cos + y * sin) / long) ** 2 + ((y * cos - x * sin) / short) ** 2) / 2);
  });
  const sum = taps.data.reduce((total, tap) => total + tap);
  return { ...taps, data: taps.data.map((tap) => tap / sum) };
}
