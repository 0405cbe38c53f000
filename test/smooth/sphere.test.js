import { execFileSync } from "node:child_process";
import { select, smooth } from "@nanvolve/core";
import { describe, expect, test } from "vitest";
import { arrayOf, expectClose } from "../support/arrays.js";
import { globe, labelled, steps } from "../support/labelled.js";
import { noise, seeded } from "../support/random.js";
import { DEGREES_PER_KM, gaussianOf, meanOnSphere } from "../support/sphere.js";

const random = seeded(7);
const isLand = (lat, lon) => Math.abs(lat - 10) < 45 && Math.cos((lon - 40) / 57.3) > 0.5;
const ocean = (latitudes, longitudes, Type) =>
  globe(latitudes, longitudes, (lat, lon) => (isLand(lat, lon) || random() < 0.1 ? NaN : random()), Type);
const kept = (expected, map) => ({
  ...expected,
  data: expected.data.map((x, i) => (Number.isNaN(map.data[i]) ? NaN : x)),
});

const GRIDS = {
  "the whole globe": [steps(18, -85, 10), steps(30, 6, 12)],
  "rows on the poles, from north to south": [steps(13, 90, -15), steps(40, -180, 9)],
  "uneven latitudes, and a prime number of longitudes": [
    [-88, -70, -61, -30, -28, 0, 7, 33, 60, 79],
    steps(37, 0, 360 / 37),
  ],
  "a region across the date line, westward": [steps(15, 20, 4), steps(23, 230, -4)],
  "a region that nearly meets itself, at a step that divides no turn": [steps(12, 30, 5), steps(50, 0, 7)],
  "uneven longitudes": [steps(12, 85, -9), steps(25, 0, 8).map((lon) => lon + 2 * Math.sin(lon))],
};

describe.each(Object.keys(GRIDS))("on %s", (name) => {
  const map = ocean(...GRIDS[name]);
  // A narrower Gaussian is widened to keep its variance, and is no longer that sum.
  const narrowest = Math.max(...GRIDS[name].flatMap((axis) => axis.slice(1).map((x, i) => Math.abs(x - axis[i]))));

  test.each([Math.round(95 * narrowest), 6000])("a sigma of %d km is the sum over the whole sphere", (km) => {
    const sigma = km * DEGREES_PER_KM;
    const filled = smooth(map, { sigma: `${km} km`, gaps: "fill" });
    expectClose(filled, meanOnSphere(map, gaussianOf(sigma)).mean, 1e-7);
    const uncut = meanOnSphere(map, gaussianOf(sigma, Infinity)).mean;
    expectClose(smooth(map, { sigma: `${sigma} deg` }), kept(uncut, map), 1e-4);
  });

  test("weights and variance follow the same sum", () => {
    const weights = arrayOf(map.shape, () => (random() < 0.1 ? 0 : 10 ** (6 * random())));
    const variance = noise(random, map.shape, { low: 0 });
    const result = smooth(map, { sigma: `${1.01 * narrowest} deg`, gaps: "fill", weights, variance });
    const expected = meanOnSphere(map, gaussianOf(1.01 * narrowest), { weights, variance });
    expectClose(result, expected.mean, 1e-6);
    expectClose(result.variance, expected.variance, (i) => 1e-6 * expected.variance.data[i]);
  });
});

describe("on the whole globe", () => {
  const grid = GRIDS["the whole globe"];
  const map = ocean(...grid);

  test("a box is a disc, whose rim counts by its share of a step", () => {
    const disc = (d) => Math.max(0, Math.min(1, (41 / 2 - d) / 10 + 0.5));
    expectClose(smooth(map, { box: "41 deg", gaps: "fill" }), meanOnSphere(map, disc).mean, 1e-9);
  });

  test("coverage is the share of the kernel's area that is valid, with or without weights", () => {
    const { coverage, mean } = meanOnSphere(map, gaussianOf(11));
    for (const weights of [undefined, noise(random, map.shape, { low: 1 })])
      expectClose(smooth(map, { sigma: "11 deg", coverage: true, weights }).coverage, coverage, 1e-9);
    const sure = { ...mean, data: mean.data.map((x, i) => (coverage.data[i] < 0.6 ? NaN : x)) };
    expectClose(smooth(map, { sigma: "11 deg", gaps: "fill", minCoverage: 0.6 }), sure, 1e-9);
  });

  test("a region is the globe with the rest missing, for coverage too", () => {
    const mask = globe(...grid, (lat, lon) => +(lat < 20 || lat > 70 || lon < 100 || lon > 250));
    const region = { lat: [20, 70], lon: [100, 250] };
    const options = { sigma: "11 deg", coverage: true };
    const [whole, part] = [select(smooth(map, { ...options, mask }), region), smooth(select(map, region), options)];
    expectClose(part, whole, 1e-9);
    expectClose(part.coverage, whole.coverage, 1e-9);
  });

  test("a meridian that is there twice counts once, and longitudes may jump or be absent", () => {
    const at = (lat, lon) => (lon === 48 ? NaN : Math.sin(lat * (((lon + 360) % 360) + 1)));
    const expected = smooth(globe(grid[0], steps(30, 0, 12), at), { fwhm: "2000 km" });
    for (const longitudes of [steps(31, 0, 12), [...steps(15, 180, 12), ...steps(15, 0, 12).filter((x) => x !== 48)]]) {
      const picked = globe(steps(18, 0, 1), longitudes, (row, lon) => expected.data[30 * row + ((lon / 12) % 30)]);
      expectClose(smooth(globe(grid[0], longitudes, at), { fwhm: "2000 km" }), picked, 1e-9);
    }
  });

  test.each([1e20, Infinity])("one value of %d reaches only the cells within 5 sigma", (wild) => {
    const spoilt = { ...map, data: map.data.with(9 * 30 + 20, wild) };
    const { mean } = meanOnSphere(spoilt, gaussianOf(10));
    expectClose(smooth(spoilt, { sigma: "10 deg", gaps: "fill" }), mean, (i) => 1e-7 * Math.max(1, mean.data[i]));
  });

  test("flat stays flat to the bit, zeros stay zeros, and float32 stays float32", () => {
    const flat = globe(...grid, (lat, lon) => (isLand(lat, lon) ? NaN : 1e-30), Float32Array);
    expect(smooth(flat, { fwhm: "3000 km" }).data).toEqual(flat.data);
    const shower = smooth(
      globe(...grid, (lat, lon) => +(lat === 5 && lon === 6)),
      { sigma: "5 deg" },
    );
    expect(select(shower, { lon: [60, 300] }).data.every((value) => value === 0)).toBe(true);
  });

  test("each plane is smoothed alone, wherever the other axes lie, and a width in time joins in", () => {
    const axes = [
      { name: "lon", unit: "degrees_east", at: grid[1] },
      { name: "time", unit: "d", at: [0, 1, 2] },
      { name: "lat", unit: "degrees_north", at: grid[0] },
    ];
    const cube = labelled(axes, noise(random, [30, 3, 18], { gaps: 0.2 }));
    const planeOf = (array, time) =>
      globe(...grid, (lat, lon) => array.data[54 * ((lon - 6) / 12) + 18 * time + (lat + 85) / 10]);
    const result = smooth(cube, { sigma: "10 deg", gaps: "fill" });
    for (const time of [0, 2])
      expectClose(planeOf(result, time), meanOnSphere(planeOf(cube, time), gaussianOf(10)).mean, 1e-8);

    const parts = [0, 1, 2].map((time) => meanOnSphere(planeOf(cube, time), gaussianOf(10)));
    const over = (term) => parts.reduce((total, part, time) => total + gaussianOf(1)(time) * term(part), 0);
    const expected = arrayOf(
      [18, 30],
      (i) => over((p) => p.mean.data[i] * p.coverage.data[i]) / over((p) => p.coverage.data[i]),
    );
    expectClose(planeOf(smooth(cube, { sigma: ["10 deg", "1 d", "10 deg"], gaps: "fill" }), 0), expected, 1e-7);
  });

  test("without WebAssembly the numbers are the same, with a barrier too", () => {
    const options = [{ fwhm: "2000 km" }, { fwhm: "2000 km", gaps: "barrier" }];
    const script = `
      delete globalThis.WebAssembly;
      const { explain, smooth } = await import("@nanvolve/core");
      const [map, options] = JSON.parse(process.argv[1]);
      console.log(JSON.stringify([explain([1], [1]).backend, ...options.map((each) => [...smooth(map, each).data])]));`;
    const input = JSON.stringify([map, options], (_, value) => (ArrayBuffer.isView(value) ? [...value] : value));
    const [backend, ...results] = JSON.parse(
      execFileSync(process.execPath, ["--input-type=module", "-e", script, input]),
    );
    expect(backend).toBe("javascript");
    results.forEach((data, i) => {
      expectClose(smooth(map, options[i]), { data: data.map((x) => x ?? NaN), shape: map.shape }, 1e-9);
    });
  });

  test.each([
    [map, { boundary: "reflect" }, "on a sphere distances decide"],
    [ocean(steps(5, 0, 1), steps(5, 0, 1)), { boundary: "wrap" }, "on a sphere distances decide"],
    [ocean([80, 100], grid[1]), {}, "lat 100, beyond the pole"],
  ])("refusal %#", (data, options, message) =>
    expect(() => smooth(data, { fwhm: "900 km", ...options })).toThrow(message),
  );
});

describe("an absent row of latitude is a row of gaps", () => {
  const [latitudes, longitudes] = [steps(20, 11, 3), steps(40, 0, 9)];
  const isAbsent = (lat) => lat === 32 || lat === 50 || lat === 53;
  const valueAt = (lat, lon) => Math.sin(lat + lon);
  const holed = globe(latitudes, longitudes, (lat, lon) => (isAbsent(lat) ? NaN : valueAt(lat, lon)));
  const cut = globe(
    latitudes.filter((lat) => !isAbsent(lat)),
    longitudes,
    valueAt,
  );
  const present = ({ data }) => ({ data: data.filter((_, i) => !Number.isNaN(holed.data[i])), shape: cut.shape });

  test("for the mean and its coverage", () => {
    const [whole, part] = [holed, cut].map((map) => smooth(map, { sigma: "8 deg", coverage: true }));
    expectClose(part, present(whole), 1e-7);
    expectClose(part.coverage, present(whole.coverage), 1e-9);
  });

  test("for the barrier", () => {
    const [whole, part] = [holed, cut].map((map) => smooth(map, { sigma: "8 deg", gaps: "barrier" }));
    expectClose(part, present(whole), 1e-9);
  });
});

test.each([0.1, 0.3, 0.6])(
  "a sigma of %d degrees on a grid of 1 degree keeps its variance, north and east",
  (sigma) => {
    const grid = [steps(21, 40, 1), steps(21, -10, 1)];
    const north = smooth(
      globe(...grid, (lat) => (lat - 50) ** 2),
      { sigma: `${sigma} deg` },
    );
    const east = smooth(
      globe(...grid, (_, lon) => (lon * Math.cos((50 * Math.PI) / 180)) ** 2),
      { sigma: `${sigma} deg` },
    );
    for (const { data } of [north, east]) expect(Math.sqrt(data[220]) / sigma).toBeCloseTo(1, 2);
  },
);

test("a globe that is shared among threads in bands gives the same bits as on one, and the same sums", () => {
  const map = ocean(steps(360, 89.75, -0.5), steps(720, 0, 0.5));
  const options = { sigma: "1 deg", variance: 1, coverage: true };
  const alone = smooth(map, { ...options, threads: 1 });
  const shared = smooth(map, { ...options, threads: 2 });
  const bitsOf = ({ data }) => Buffer.from(data.buffer);
  for (const pick of [(own) => own, (own) => own.variance, (own) => own.coverage])
    expect(bitsOf(pick(shared)).equals(bitsOf(pick(alone)))).toBe(true);
  const belt = (own) => select(own, { lat: [20, 40] });
  expectClose(belt(smooth(select(map, { lat: [10, 50] }), options)), belt(shared), 1e-7);
});
