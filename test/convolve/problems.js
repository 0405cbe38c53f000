// Random calls of `convolve`. fast-check draws and shrinks a recipe; the numbers in the arrays follow from its seed.
import fc from "fast-check";
import { arrayOf, positionsOf, sizeOf, sum } from "../support/arrays.js";
import { noise, seeded } from "../support/random.js";

export const BOUNDARIES = ["fill", "ignore", "extend", "wrap", "reflect", "mirror", "none"];

const pick = (random, list) => list[Math.floor(random() * list.length)];

function outer(shape, lineOf) {
  const lines = shape.map((length) => lineOf(length));
  const positions = positionsOf(shape);
  return arrayOf(shape, (flat) => positions[flat].reduce((product, i, axis) => product * lines[axis][i], 1));
}

function symmetric({ data, shape }) {
  return { data: data.map((tap, i) => tap + data.at(-1 - i)), shape };
}

/** Kernels that are outer products, so that every method takes them. */
const SEPARABLE = {
  box: (_, shape) => arrayOf(shape, () => 1),
  product: (random, shape) => outer(shape, (n) => noise(random, [n], { low: 0.1 }).data),
  signedProduct: (random, shape) => outer(shape, (n) => noise(random, [n], { low: -10 }).data),
  wholeProduct: (random, shape) => outer(shape, (n) => arrayOf([n], () => pick(random, [1, 2, -1, 0, 3])).data),
  // Its wings are 1e-8 of its peak on each axis, so deep in a hole a tiny sum is divided by a tiny weight.
  steep: (_, shape) => outer(shape, (n) => arrayOf([n], (i) => 1e-8 ** (((2 * i + 1 - n) / n) ** 2)).data),
};

const KERNELS = {
  ...SEPARABLE,
  positive: (random, shape) => noise(random, shape, { low: 0.1 }),
  negative: (random, shape) => noise(random, shape, { low: -3, high: -0.1 }),
  signed: (random, shape) => noise(random, shape),
  symmetric: (random, shape) => symmetric(noise(random, shape, { low: -1 })),
  sparse: (random, shape) => arrayOf(shape, () => pick(random, [0, 0, 0, 1, 2])),
  whole: (random, shape) => arrayOf(shape, () => pick(random, [-2, -1, 0, 1, 2, 3])),
  zeroSum: (random, shape) => {
    const kernel = KERNELS.whole(random, shape);
    kernel.data[0] -= sum(kernel.data);
    return kernel;
  },
};

/** The same samples in the other layouts that `convolve` accepts. */
const LAYOUTS = {
  plain: (array) => array,
  columnMajor: (array) => strided(array, (axis) => sizeOf(array.shape.slice(0, axis))),
  backwardsWithSteps: (array) => strided(array, (axis) => -2 * sizeOf(array.shape.slice(axis + 1))),
};

function strided({ data, shape }, stepOf) {
  const stride = shape.map((_, axis) => stepOf(axis));
  const offset = stride[0] < 0 ? 2 * data.length : 3;
  // Whatever is read from between the samples spoils the result.
  const storage = new data.constructor(2 * data.length + 5).fill(-1e30);
  positionsOf(shape).forEach((position, flat) => {
    storage[offset + sum(position.map((i, axis) => i * stride[axis]))] = data[flat];
  });
  return { data: storage, shape, stride, offset };
}

const sometimes = fc.constantFrom(false, false, true);

/** Recipes for all but the shapes. The first choice of each is the plainest, which is where shrinking leads. */
export const settings = {
  seed: fc.nat(),
  kernel: fc.constantFrom(...Object.keys(KERNELS)),
  isFloat32: sometimes,
  layout: fc.constantFrom("plain", ...Object.keys(LAYOUTS)),
  gaps: fc.constantFrom(0, 0.02, 0.3, 0.9),
  hasHole: sometimes,
  oddities: fc.constantFrom([], [], [], [Infinity], [Infinity, -Infinity], [1e20]),
  boundary: fc.oneof(
    fc.constantFrom(undefined, ...BOUNDARIES),
    fc.array(fc.constantFrom(...BOUNDARIES), { minLength: 4, maxLength: 4 }),
  ),
  fillValue: fc.constantFrom(0, 0, 2.5, NaN),
  mode: fc.constantFrom("same", "same", "full", "valid"),
  nanTreatment: fc.constantFrom("interpolate", "interpolate", "renormalize", "fill", "propagate"),
  normalizeKernel: fc.constantFrom(false, false, true, ({ data }) => 1 + data.length),
  minCoverage: fc.constantFrom(0, 0, 0, 0.3137, 0.8123, 1),
  preserveNan: sometimes,
  mask: sometimes,
  weights: sometimes,
  variance: sometimes,
  coverage: sometimes,
  // The kernel then runs along some of the axes, in any order.
  axes: sometimes,
};

/** Recipes for data of this rank, with sides up to `longest`, and kernels with sides up to `widest`. */
export function recipes(rank, longest, widest) {
  const shape = (max) => fc.array(fc.integer({ min: 1, max }), { minLength: rank, maxLength: rank });
  return fc.record({ shape: shape(longest), extent: shape(widest), ...settings });
}

/** The call that a recipe stands for: `plain` for the reference, `laidOut` for the engine, and the methods that apply. */
export function problemOf(recipe) {
  const random = seeded(recipe.seed);
  const { shape } = recipe;
  const all = shape.map((_, axis) => axis);
  const axes = recipe.axes ? shuffle(random, all).slice(0, Math.ceil(random() * shape.length)) : all;
  const kernel = KERNELS[recipe.kernel](
    random,
    axes.map((axis) => recipe.extent[axis]),
  );
  const data = dataOf(random, recipe);
  const options = optionsOf(random, recipe, kernel, axes);

  const layOut = LAYOUTS[recipe.layout];
  const companions = ["mask", "weights", "variance"].filter((name) => options[name]);
  const laidOut = { ...options, ...Object.fromEntries(companions.map((name) => [name, layOut(options[name])])) };
  const isSeparable = recipe.kernel in SEPARABLE || axes.length === 1;
  return {
    plain: [data, kernel, options],
    laidOut: [layOut(data), layOut(kernel), laidOut],
    methods: ["auto", "direct", "fft", ...(isSeparable ? ["separable"] : [])],
  };
}

function shuffle(random, list) {
  const keys = list.map(random);
  return list.toSorted((a, b) => keys[a] - keys[b]);
}

function dataOf(random, { shape, gaps, hasHole, oddities, isFloat32 }) {
  const data = noise(random, shape, { gaps, Type: isFloat32 ? Float32Array : Float64Array });
  if (hasHole) {
    positionsOf(shape).forEach((position, flat) => {
      if (position.every((i, axis) => i >= shape[axis] >> 2 && i < 0.8 * shape[axis])) data.data[flat] = NaN;
    });
  }
  for (const value of oddities) data.data[Math.floor(random() * data.data.length)] = value;
  return data;
}

/** The recipe's options, less those that contradict each other. */
function optionsOf(random, recipe, kernel, axes) {
  const { shape, fillValue, minCoverage, preserveNan, coverage } = recipe;
  let { boundary, mode, nanTreatment, normalizeKernel } = recipe;
  const hasWeights = recipe.weights && kernel.data.every((tap) => tap >= 0);
  const sumsToZero = sum(kernel.data) === 0;
  const allowed = (rule) => (hasWeights && rule === "fill" ? "ignore" : rule);
  const listLength = random() < 0.5 ? shape.length : axes.length;
  boundary = Array.isArray(boundary) ? boundary.slice(0, listLength).map(allowed) : allowed(boundary);
  if (mode === "valid" && axes.some((axis, own) => kernel.shape[own] > shape[axis])) mode = "full";
  if (nanTreatment === "renormalize" && sumsToZero) nanTreatment = "interpolate";
  if (nanTreatment === "fill" && (hasWeights || Number.isNaN(fillValue))) nanTreatment = "interpolate";
  if (normalizeKernel === true && sumsToZero) normalizeKernel = false;
  return {
    ...{ boundary, fillValue, mode, nanTreatment, normalizeKernel, minCoverage, preserveNan, coverage },
    axes: recipe.axes ? axes : undefined,
    mask: recipe.mask ? arrayOf(shape, () => pick(random, [0, 0, 0, 0, 1, 7]), Uint8Array) : undefined,
    weights: hasWeights ? arrayOf(shape, () => pick(random, [0, NaN, 1, 1, 0.01, 3, 250]) * (1 + random())) : undefined,
    variance: recipe.variance ? noise(random, shape, { low: 0.1 }) : undefined,
  };
}
