// Noise seen through a tilted beam, with gaps, edges and an uneven σ, through smooth, rebin and collapse, and a file after each.
import { collapse, decode, encode, rebin, smooth, smoothTo } from "nanvolve";
import { describe, expect, test } from "vitest";
import { beamOf, gridOf, labelled as onSky } from "../smooth/skies.js";
import { arrayOf, sum } from "../support/arrays.js";
import { normal, seeded } from "../support/random.js";
import { beamCorrelation, exactErrors, measured } from "./exact.js";

const [SIZE, BEAM, DRAWS] = [21, [4, 2.5, 30], 1500];
const AREA = SIZE * SIZE;
const sigmaAt = (i) => (i % SIZE > 14 ? 3 : 1) * (1 + i / 2000);
const isGap = (i) => Math.hypot((i % SIZE) - 7, Math.floor(i / SIZE) - 14) < 3 || i % 37 === 5;
const withBeam = ({ variance, ...array }) => ({ ...onSky(array, gridOf(SIZE), [BEAM]), variance });
const map = withBeam(measured([SIZE, SIZE], (i) => sigmaAt(i) ** 2, isGap));

/** Simulated maps, one to a plane: white noise under the beam, summed tap by tap. */
function simulated() {
  const [random, reach] = [seeded(4), 5];
  const [side, wide] = [2 * reach + 1, SIZE + 2 * reach];
  const rho = beamCorrelation(side, BEAM);
  const taps = arrayOf([side, side], (k) => rho(k, (side * side) >> 1) ** 2).data;
  const norm = Math.hypot(...taps);
  let white;
  const values = arrayOf([DRAWS, SIZE, SIZE], (at) => {
    const i = at % AREA;
    if (i === 0) white = arrayOf([wide, wide], () => normal(random)).data;
    let total = 0;
    for (let y = 0, k = 0; y < side; y++)
      for (let x = 0, row = (Math.floor(i / SIZE) + y) * wide + (i % SIZE); x < side; x++)
        total += taps[k++] * white[row + x];
    return isGap(i) ? NaN : (sigmaAt(i) * total) / norm;
  });
  return withBeam({ ...values, variance: arrayOf(values.shape, (at) => sigmaAt(at % AREA) ** 2) });
}
const draws = simulated();

const stored = (array) => decode(encode(array, { format: "fits" }));
const skyOf = ({ shape }) => [shape.length - 2, shape.length - 1];

describe.each([
  ["a Gaussian", (own) => smooth(own, { sigma: 1.5, axes: skyOf(own), boundary: "ignore" })],
  ["a box", (own) => smooth(own, { box: 5, axes: skyOf(own), boundary: "ignore" })],
  ["a tilted beam", (own) => smoothTo(own, { beam: beamOf([6, 5, -40]), boundary: "ignore" })],
])("the errors under %s", (_, first) => {
  const calls = [first, (own) => rebin(own, 3, { axes: skyOf(own) }), (own) => collapse(own, skyOf(own)[0])];
  const through = (count, array, between = (own) => own) =>
    calls.slice(0, count).reduce((own, call) => between(call(own)), array);

  test.each([1, 2, 3])("are those of the double sum, and of simulated noise, after %d steps", (count) => {
    const { data: variance } = through(count, map, stored).variance;
    const exact = exactErrors(
      map,
      (own) => through(count, own),
      beamCorrelation(SIZE, BEAM),
      () => true,
      count === 1 ? 2 : 1,
    );
    const { data } = through(count, draws);
    const scatterAt = (output) =>
      Math.sqrt(sum(arrayOf([DRAWS], (draw) => data[draw * variance.length + output] ** 2).data) / DRAWS);
    const worst = (ratios) => Math.max(...ratios.map((ratio) => Math.abs(ratio - 1)));
    const toScatter = exact.map(([output]) => Math.sqrt(variance[output]) / scatterAt(output));
    expect(worst(exact.map(([output, sigma]) => Math.sqrt(variance[output]) / sigma))).toBeLessThan(0.15);
    // The scatter of so many draws is itself off by 2%, and by three times that somewhere.
    expect(worst(toScatter)).toBeLessThan(0.15 + 0.06);
    expect(worst([sum(toScatter) / toScatter.length])).toBeLessThan(0.03);
  });
});
