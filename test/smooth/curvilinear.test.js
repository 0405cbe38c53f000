import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { collapse, rebin, smooth } from "@nanvolve/core";
import { describe, expect, test } from "vitest";
import { expectClose } from "../support/arrays.js";
import { bell, KM_PER_DEGREE, onGrid, sumAt, tilted, tripolar } from "../support/grids.js";
import { seeded } from "../support/random.js";

const random = seeded(29);
const blocks = (columns) => (_, __, i) =>
  random() < 0.1 ? NaN : (Math.floor(i / columns / 9) + Math.floor((i % columns) / 11)) % 2;
/** The corners, and cells all over. */
const probesOf = ([rows, columns]) => [
  0,
  columns - 1,
  (rows - 1) * columns,
  rows * columns - 1,
  ...Array.from({ length: 60 }, () => Math.floor(random() * rows * columns)),
];
const worstOf = (cells, missAt) => Math.max(...cells.map((cell) => Math.abs(missAt(cell))));
const totalOf = ({ data }, areas) => data.reduce((sum, value, i) => sum + (value * areas[i] || 0), 0);

const GRIDS = {
  "a swath across the date line": [tilted([60, 70], 0.05, [50, 179.5], 30), 0.05],
  "a grid over the pole": [tilted([60, 70], 0.4, [87, 10], 10), 0.4],
  "a tripolar ocean": [tripolar([60, 120]), 3],
};

describe.each(Object.keys(GRIDS))("on %s", (name) => {
  const [grid, cell] = GRIDS[name];
  const own = onGrid(grid, blocks(grid.shape[1]));
  // The last row is along a tripolar grid's fold, and the first column along its seam.
  const cells = [...probesOf(grid.shape), own.areas.length - 20, 30 * grid.shape[1]];

  test.each([1.5, 4, 15])("a sigma of %d cells gives the mean over great circles, and its variance", (width) => {
    const result = smooth(own.map, { sigma: `${width * cell * KM_PER_DEGREE} km`, gaps: "fill", variance: 1 });
    const expected = new Map(cells.map((i) => [i, sumAt(own, i, bell(width * cell))]));
    expect(worstOf(cells, (i) => result.data[i] - expected.get(i).mean)).toBeLessThan(2e-3);
    expect(worstOf(cells, (i) => result.variance.data[i] / expected.get(i).variance - 1)).toBeLessThan(0.01);
  });

  test("weights count, and coverage is the valid share of the kernel", () => {
    const weights = { data: own.map.data.map(() => 10 ** (2 * random())), shape: grid.shape };
    const result = smooth(own.map, { sigma: `${2 * cell} deg`, gaps: "fill", weights, coverage: true });
    expect(worstOf(cells, (i) => result.data[i] - sumAt(own, i, bell(2 * cell), weights.data).mean)).toBeLessThan(2e-3);
    const whole = 2 * Math.PI * (2 * cell) ** 2 * (1 - ((2 * cell * Math.PI) / 180) ** 2 / 3);
    expect(worstOf(cells, (i) => result.coverage.data[i] - sumAt(own, i, bell(2 * cell)).total / whole)).toBeLessThan(
      4e-3,
    );
  });
});

describe("on a swath", () => {
  const [grid, cell] = GRIDS["a swath across the date line"];
  const own = onGrid(grid, blocks(70));

  test("a hole is filled by the same mean, as far as the kernel reaches", () => {
    const holed = onGrid(grid, (_, __, i) =>
      Math.hypot((i % 70) - 35, i / 70 - 30) < 20 ? NaN : Math.round(random()),
    );
    const { data } = smooth(holed.map, { sigma: `${2 * cell} deg`, gaps: "fill" });
    const rim = Array.from({ length: 12 }, (_, i) => 30 * 70 + 12 + i);
    expect(worstOf(rim, (i) => data[i] - sumAt(holed, i, bell(2 * cell)).mean)).toBeLessThan(2e-3);
    expect(data[30 * 70 + 35]).toBeNaN();
  });

  test.each([
    [7, 1e-3],
    [40, 1e-2],
  ])("a box of %d cells is a disc, to %d", (width, tolerance) => {
    const { data } = smooth(own.map, { box: `${width * cell} deg`, gaps: "fill" });
    const disc = (d) => Math.max(0, Math.min(1, width / 2 - d / cell + 0.5));
    expect(worstOf(probesOf(grid.shape), (i) => data[i] - sumAt(own, i, disc).mean)).toBeLessThan(tolerance);
  });

  test.each([0.15, 0.5])("a sigma of %d cells keeps its variance", (width) => {
    const { data } = smooth(onGrid(grid, (_, __, i) => ((i % 70) - 35) ** 2).map, { sigma: `${width * cell} deg` });
    expect(Math.sqrt(data[30 * 70 + 35]) / width).toBeCloseTo(1, 2);
  });

  test("gaps stay gaps, float32 stays float32, and a sample with no place takes no part", () => {
    const { map } = onGrid(grid, (_, __, i) => (i === 500 ? NaN : i === 900 ? 1e6 : 7), Float32Array);
    map.auxCoords[0].data[900] = -999;
    const expected = map.data.map((value) => (value === 7 ? 7 : NaN));
    expect(smooth(map, { fwhm: "30 km" }).data).toEqual(expected);
  });

  test("planes are smoothed apart, wherever their axis lies, and the positions may be transposed", () => {
    const turned = ({ data, ...aux }) => ({
      ...aux,
      axes: [2, 0],
      data: data.map((_, i) => data[(i % 60) * 70 + Math.floor(i / 60)]),
    });
    const cube = {
      data: Float64Array.from(
        { length: 60 * 2 * 70 },
        (_, i) => own.map.data[Math.floor(i / 140) * 70 + (i % 70)] * (i % 140 < 70 ? 1 : 5),
      ),
      shape: [60, 2, 70],
      coords: [60, 2, 70].map((length) => Float64Array.from({ length }, (_, i) => i)),
      axisInfo: [own.map.axisInfo[0], { name: "depth", unit: "m", kind: "number" }, own.map.axisInfo[1]],
      auxCoords: own.map.auxCoords.map(turned),
    };
    for (const gaps of ["keep", "barrier"]) {
      const plane = smooth(own.map, { fwhm: "30 km", gaps });
      const { data } = smooth(cube, { fwhm: "30 km", gaps });
      expectClose(
        { data: data.filter((_, i) => i % 140 >= 70).map((value) => value / 5), shape: grid.shape },
        plane,
        1e-12,
      );
    }
  });

  test("positions that are edited in place are followed", () => {
    const { map } = onGrid(tilted([40, 40], 0.05, [0, 0]), blocks(40));
    const before = smooth(map, { sigma: "0.1 deg" });
    for (const { data } of map.auxCoords) for (let i = 0; i < data.length; i++) data[i] *= 2;
    expectClose(smooth(map, { sigma: "0.2 deg" }), before, 2e-3);
  });

  test("without WebAssembly the mean and the barrier give the same numbers", () => {
    const { map } = onGrid(tilted([24, 30], 1, [60, 0], 20), (lat, lon) => Math.sin(lat * lon));
    const script = `
      delete globalThis.WebAssembly;
      const { smooth } = await import("@nanvolve/core");
      const { onGrid, tilted } = await import(${JSON.stringify(new URL("../support/grids.js", import.meta.url))});
      const { map } = onGrid(tilted([24, 30], 1, [60, 0], 20), (lat, lon) => Math.sin(lat * lon));
      console.log(JSON.stringify(["keep", "barrier"].map((gaps) => [...smooth(map, { sigma: "3 deg", gaps }).data])));`;
    const results = JSON.parse(
      execFileSync(process.execPath, ["--input-type=module", "-e", script], { stdio: "pipe" }),
    );
    ["keep", "barrier"].forEach((gaps, i) => {
      expectClose(smooth(map, { sigma: "3 deg", gaps }), { data: results[i], shape: map.shape }, [1e-3, 1e-12][i]);
    });
  });
});

describe("on a tripolar ocean", () => {
  const grid = tripolar([60, 120]);
  const isLand = (lat, lon) => lat > 50 && lat < 70 && Math.abs(Math.abs(lon) - 90) > 70;
  const ocean = onGrid(grid, (lat, lon) => (isLand(lat, lon) ? NaN : random()));
  const area = {
    name: "area",
    unit: "km2",
    kind: "number",
    role: "area",
    axes: [0, 1],
    data: Float64Array.from(ocean.areas, (own) => own * KM_PER_DEGREE ** 2),
  };
  const measured = { ...ocean.map, auxCoords: [...ocean.map.auxCoords, area] };

  test("the barrier is gcm-filters', across the seam and the fold", () => {
    const [{ data, sigma, expected }] = JSON.parse(
      readFileSync(new URL("../fixtures/smooth/tripolar.json", import.meta.url)),
    ).cases;
    const { map } = onGrid(tripolar([36, 60]), (_, __, i) => Number(data.flat()[i]));
    expectClose(
      smooth(map, { sigma, gaps: "barrier" }),
      expected.map((row) => row.map(Number)),
      0.01,
    );
  });

  test("it keeps the sum over the file's own areas, and mixes no two basins", () => {
    const result = smooth(measured, { fwhm: "2000 km", gaps: "barrier" });
    expect(totalOf(result, area.data) / totalOf(measured, area.data)).toBeCloseTo(1, 9);
    const basins = onGrid(grid, (_, __, i) => (i >= 30 * 120 && i < 31 * 120 ? NaN : i < 30 * 120 ? 1 : 2)).map;
    expectClose(smooth(basins, { fwhm: "2000 km", gaps: "barrier" }), basins, 1e-12);
  });

  test.each(["keep", "barrier"])("with gaps: %s, columns and a row that are there twice count once", (gaps) => {
    // As in NEMO: a column more on each side, and past the fold a row that is the last one backwards.
    const sourceOf = (i) => {
      const [row, column] = [Math.floor(i / 122), ((i % 122) + 119) % 120];
      return row < 60 ? row * 120 + column : 59 * 120 + 119 - column;
    };
    const padded = (data) => Float64Array.from({ length: 61 * 122 }, (_, i) => data[sourceOf(i)]);
    const nemo = {
      ...measured,
      shape: [61, 122],
      data: padded(measured.data),
      auxCoords: measured.auxCoords.map((aux) => ({ ...aux, data: padded(aux.data) })),
    };
    const expected = padded(smooth(measured, { sigma: "700 km", gaps }).data);
    expectClose(smooth(nemo, { sigma: "700 km", gaps }), { data: expected, shape: nemo.shape }, 1e-3);
    expectClose(collapse(nemo, ["j", "i"]), collapse(measured, ["j", "i"]), 1e-12);
  });

  test("nominal latitudes and longitudes on the axes, as in MOM, give way to the true ones", () => {
    const coords = [
      Float64Array.from({ length: 60 }, (_, i) => -70 + (160 * (i + 0.5)) / 60),
      Float64Array.from({ length: 120 }, (_, i) => 3 * i + 1.5),
    ];
    const axisInfo = [
      { name: "yh", unit: "degrees_north", kind: "number" },
      { name: "xh", unit: "degrees_east", kind: "number" },
    ];
    for (const gaps of ["keep", "barrier"])
      expectClose(
        smooth({ ...measured, coords, axisInfo }, { sigma: "700 km", gaps }),
        smooth(measured, { sigma: "700 km", gaps }),
        1e-12,
      );
  });

  test("means and integrals go by true areas", () => {
    const { map } = onGrid(grid, (lat) => Math.sin((lat * Math.PI) / 180));
    const sine = Math.sin((70 * Math.PI) / 180);
    expect(collapse(map, ["j", "i"]).data[0]).toBeCloseTo((1 - sine) / 2, 3);
    const ones = { ...map, data: map.data.map(() => 1) };
    for (const own of [ones, rebin(ones, 2)])
      expect(collapse(own, ["j", "i"], "integral").data[0] / (2 * Math.PI * (1 + sine) * 6_371_000 ** 2)).toBeCloseTo(
        1,
        2,
      );
  });
});

test("a barrier follows a Gaussian that is tilted on a flat grid", () => {
  const data = new Float64Array(81 * 81).with(40 * 81 + 40, 1);
  const sky = {
    names: ["RA", "DEC"],
    projection: "TAN",
    reference: [0, 0],
    referencePixel: [40, 40],
    matrix: [
      [-1e-3, 0],
      [0, 1e-3],
    ],
  };
  const image = {
    data,
    shape: [81, 81],
    sky,
    axisInfo: ["y", "x"].map((name) => ({ name, kind: "index", role: "sky" })),
  };
  const sigma = { major: "0.009 deg", minor: "0.005 deg", angle: 60 };
  const expected = smooth(image, { sigma });
  expectClose(smooth(image, { sigma, gaps: "barrier" }), expected, 0.02 * expected.data[40 * 81 + 40]);
});

test("threads do not change a bit of the result", () => {
  const { map } = onGrid(tilted([400, 500], 0.02, [40, 0], 30), blocks(500));
  const bitsOn = (threads) => Buffer.from(smooth(map, { sigma: "0.03 deg", gaps: "fill", threads }).data.buffer);
  const alone = bitsOn(1);
  // A worker takes its share once it has started.
  for (let round = 0; round < 6; round++) expect(bitsOn(2).equals(alone)).toBe(true);
});
