// Searches for the worst error of the FFT in float32, as a share of what the accuracy contract allows.
// Usage: node test/bench/round-off.js [trials]
import { convolve } from "@nanvolve/core";
import { traceConvolve } from "@nanvolve/core/internal";
import { uniform } from "./convolve/workloads.js";
import { printTable, rounded } from "./timing.js";

const random = uniform(20_260_101);
const pick = (list) => list[Math.floor(random() * list.length)];
const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
const decades = (most) => 10 ** (most * random());

/** Each draws a function of row and column. Bright features are drawn on both sides of where a tile is declined. */
const SCENES = {
  noise: () => normal,
  offset(level = decades(4)) {
    return () => level + normal();
  },
  flat:
    (level = 1 + random()) =>
    () =>
      level,
  stars:
    (peak = decades(4), share = 1 / decades(2) / 1e3) =>
    () =>
      1 + normal() / 9 + (random() < share ? peak : 0),
  source:
    (peak = decades(3), size = decades(1.5), at = 300 * random()) =>
    (y, x) =>
      1 + peak * Math.exp(-((y - at) ** 2 + (x - at) ** 2) / size ** 2),
  tone:
    (height = decades(1.5), rate = pick([Math.PI, Math.PI / 2, (2 * Math.PI) / 3, 3 * random()])) =>
    (y, x) =>
      1 + height * Math.cos(rate * (x + y)) ** 9,
  stripes:
    (height = decades(2), period = pick([8, 16, 30, 64])) =>
    (_, x) =>
      x % period === 0 ? height : 1,
  patch:
    (level = decades(1)) =>
    (y, x) =>
      y > 90 && y < 220 && x > 100 ? 0 : level + random(),
  step:
    (height = decades(1.3)) =>
    (y) =>
      y > 250 ? height : 1,
};

const KERNELS = {
  moffat: (width) => (r) => (1 + (r / width) ** 2) ** -2.5,
  gaussian: (width) => (r) => Math.exp(-((r / width) ** 2)),
  disc: (width) => (r) => (r < 3 * width ? 0.3 : 0),
  spike: () => (r) => (r === 0 ? 0.9 : 1e-5 * random()),
  signed: (width) => (r) => (1 - (r / width) ** 2) * Math.exp(-((r / width) ** 2)),
};

function image(Type, [rows, columns], valueAt) {
  const data = new Type(rows * columns);
  for (let i = 0; i < data.length; i++) data[i] = valueAt(Math.floor(i / columns), i % columns);
  return { data, shape: [rows, columns] };
}

const worst = Object.fromEntries(Object.keys(SCENES).map((name) => [name, { share: 0, taken: 0 }]));
for (let trial = 0; trial < Number(process.argv[2] ?? 2000); trial++) {
  const name = Object.keys(SCENES)[trial % Object.keys(SCENES).length];
  const [valueAt, gaps, size] = [SCENES[name](), pick([0, 0, 0.01, 0.4]), pick([21, 47, 91])];
  const profile = pick(Object.values(KERNELS))((size / 20) * decades(0.7));
  const kernel = image(Float64Array, [size, size], (y, x) => profile(Math.hypot(y - (size >> 1), x - (size >> 1))));
  const data = image(
    Float32Array,
    pick([
      [330, 410],
      [512, 300],
      [401, 577],
    ]),
    (y, x) => (random() < gaps ? NaN : valueAt(y, x)),
  );
  const options = { method: "fft", boundary: pick(["fill", "ignore", "wrap"]) };
  const { result, paths } = traceConvolve("wasm-simd", data, kernel, options, { fewestGenerated: 0 });
  if (!paths.has("singles")) continue;
  const widened = (array, change) => ({ ...array, data: Float64Array.from(array.data).map(change) });
  const exact = convolve(widened(data, Number), kernel, options).data;
  const scales = convolve(widened(data, Math.abs), widened(kernel, Math.abs), options).data;
  const sizes = data.data
    .filter((value, i) => i % 37 === 0 && value)
    .map(Math.abs)
    .sort();
  const floor = sizes[sizes.length >> 1] * kernel.data.reduce((sum, tap) => sum + Math.abs(tap), 0);
  const record = worst[name];
  if (result.data.some((value, i) => value < 0 && exact[i] >= 0 && scales[i] === exact[i]))
    throw new Error(`${name}: a sum is negative`);
  record.taken++;
  for (let i = 0; i < exact.length; i++)
    record.share = Math.max(
      record.share,
      Math.abs(result.data[i] - exact[i]) / (1e-5 * Math.max(scales[i], floor)) || 0,
    );
}
printTable(
  "The FFT in float32",
  ["scene", "calls that took it", "worst error, as a share of the contract"],
  Object.entries(worst).map(([name, { share, taken }]) => [name, taken, rounded(share)]),
);
if (Object.values(worst).some(({ share }) => share > 0.5)) process.exitCode = 1;
