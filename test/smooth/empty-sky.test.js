// Values per beam beside edges and blanks.
import { kernels, read, smooth, smoothFile, smoothTo, write } from "nanvolve";
import { describe, expect, test } from "vitest";
import { useFolder } from "../io/peers.js";
import { arrayOf, expectClose, readFixture } from "../support/arrays.js";
import { gridOf, labelled } from "./skies.js";

const file = useFolder();
const [peer] = readFixture("smooth/edges.json").cases;
const { size, beam, target, sources, firstBlankColumn } = peer;
const skyOf = (places, fwhm, isBlank = (_, x) => x >= firstBlankColumn) =>
  arrayOf([size, size], (i) => {
    const [y, x] = [Math.floor(i / size), i % size];
    const flux = (sum, [row, column]) => sum + 16 ** -(((y - row) ** 2 + (x - column) ** 2) / fwhm ** 2);
    return isBlank(y, x) ? NaN : places.reduce(flux, 0);
  });
const mapOf = (array, unit = "Jy/beam") => ({ ...labelled(array, gridOf(size), [[beam, beam]]), unit });
const map = mapOf(skyOf(sources, beam));
const to = { beam: `${target} arcsec` };
const fwhm = Math.sqrt(target ** 2 - beam ** 2);

test("sources beside an edge and a blank agree with convolve-rs", () => {
  const { data } = smoothTo(map, to);
  const errors = peer.everyThird.flatMap((row, y) =>
    row.flatMap((value, x) => (Number.isNaN(value) ? [] : Math.abs(data[3 * (y * size + x)] - value))),
  );
  expect(errors.length).toBeGreaterThan(600);
  expect(Math.max(...errors)).toBeLessThan(1e-3);
});

test.each([
  ["smoothTo", () => smoothTo(map, to)],
  ["a Gaussian", () => smooth(map, { fwhm: `${fwhm} arcsec` })],
  ["weights", () => smoothTo(map, { ...to, weights: arrayOf(map.shape, () => 3) })],
  [
    "a mask",
    () =>
      smoothTo(mapOf(skyOf(sources, beam, () => false)), {
        ...to,
        mask: arrayOf(map.shape, (i) => +Number.isNaN(map.data[i])),
      }),
  ],
])("with %s, each source keeps its peak and its place", (_, smoothed) => {
  expectClose(smoothed(), skyOf(sources, target), 1e-3);
});

test("smoothed along its spectrum too, a cube's end channels and those beside a blank one do not dim", () => {
  const stackOf = ({ data }) =>
    arrayOf([6, size, size], (i) => (Math.floor(i / size ** 2) === 3 ? NaN : data[i % size ** 2]));
  const header = { ...gridOf(size), CTYPE3: "FREQ", CUNIT3: "Hz", CRVAL3: 1e9, CDELT3: 1e6, CRPIX3: 1 };
  const cube = labelled(stackOf(map), header, [[beam, beam]]);
  expectClose(
    smooth(cube, { fwhm: ["3 MHz", `${fwhm} arcsec`, `${fwhm} arcsec`] }),
    stackOf(skyOf(sources, target)),
    1e-3,
  );
});

test("a kernel far wider than the map gives its flux everywhere", () => {
  const { data } = smoothTo(map, { beam: "20 deg" });
  expect([data[0], data[size * size - 20]]).toEqual([expect.closeTo(3, 2), expect.closeTo(3, 2)]);
});

test("any other kernel keeps a source's place too", () => {
  const { data } = smooth(map, { kernel: kernels.gaussian({ fwhm, ndim: 2 }) });
  expectClose(
    { data: data.map((value) => value * (target / beam) ** 2), shape: map.shape },
    skyOf(sources, target),
    1e-3,
  );
});

test.each([
  ["its peak", (y, x) => y === 48 && x === 48],
  ["a column through it", (_, x) => x === 48],
  ["a row and a column", (y, x) => y === 47 || x === 49],
])("a source keeps its flux to 3%% without %s", (_, isBlank) => {
  const { data } = smoothTo(mapOf(skyOf([[48, 48]], beam, isBlank)), { ...to, gaps: "fill" });
  expect(Math.abs(data[48 * size + 48] - 1)).toBeLessThan(0.03);
});

test("a gap is bridged if it is no wider than the beam along its row or its column, and is otherwise empty", () => {
  const isBlank = (y, x) =>
    (y * y + 3 * x) % 29 === 0 || (y % 24 < 1 + y / 24 && x > 8) || Math.hypot(y - 60, x - 30) < 9 || x > y + 70;
  const level = (y, x) => 1 + y / 50 + x / 30;
  const runAt = (y, x, dy, dx) => {
    const reach = (sign, k = 1) => {
      const [row, column] = [y + sign * k * dy, x + sign * k * dx];
      return Math.min(row, column) < 0 || Math.max(row, column) >= size
        ? size
        : isBlank(row, column)
          ? reach(sign, k + 1)
          : k;
    };
    return reach(1) + reach(-1) - 1;
  };
  const imageOf = (valueAt) => arrayOf([size, size], (i) => valueAt(Math.floor(i / size), i % size));
  const holed = mapOf(imageOf((y, x) => (isBlank(y, x) ? NaN : level(y, x))));
  // So narrow a kernel gives each gap back as it was filled.
  const { data } = smooth(holed, {
    kernel: [
      [0, 1e-9, 0],
      [1e-9, 1, 1e-9],
      [0, 1e-9, 0],
    ],
    gaps: "fill",
  });
  const seen = { bridged: 0, empty: 0 };
  imageOf((y, x) => {
    const value = data[y * size + x];
    if (!isBlank(y, x) || Number.isNaN(value)) return;
    const isShort = Math.min(runAt(y, x, 0, 1), runAt(y, x, 1, 0)) <= beam;
    if (isShort) expect(value, `${y}, ${x}`).toBeCloseTo(level(y, x), 6);
    else if (Math.hypot(y - 60, x - 30) < 9) expect(value, `${y}, ${x}`).toBeCloseTo(0, 6);
    seen[isShort ? "bridged" : "empty"]++;
  });
  expect([seen.bridged > 500, seen.empty > 50]).toEqual([true, true]);
});

test("coverage is that of the valid samples, and a blank is filled only as far as the kernel reaches", () => {
  const wide = mapOf(skyOf(sources, beam, (_, x) => x >= 40));
  const [empty, plain] = [undefined, "ignore"].map((boundary) =>
    smoothTo(wide, { ...to, gaps: "fill", coverage: true, boundary }),
  );
  expectClose(empty.coverage, plain.coverage);
  expect(empty.data.map(Number.isNaN)).toEqual(plain.data.map(Number.isNaN));
  expect([empty.data[45], empty.data[90]].map(Number.isNaN)).toEqual([false, true]);
});

test("the empty sky adds no noise: a corner has about a quarter of the variance", () => {
  const { variance } = smoothTo(map, { ...to, variance: 1, correlation: "none" });
  const sigma = fwhm / Math.sqrt(16 * Math.LN2);
  expect(variance.data[0] / variance.data[48 * size + 40]).toBeCloseTo(
    (0.5 + 0.5 / sigma / Math.sqrt(2 * Math.PI)) ** 2,
    4,
  );
});

test("a boundary, or another unit, gives the plain mean", () => {
  const flat = arrayOf(map.shape, (i) => map.data[i] * 0 + 2);
  expectClose(smoothTo(mapOf(flat, "K"), to), flat, 1e-9);
  const gain = (target / beam) ** 2;
  expectClose(
    smoothTo(mapOf(flat), { ...to, boundary: "ignore" }),
    { ...flat, data: flat.data.map((value) => gain * value) },
    1e-6,
  );
});

test("blocks of a file give the whole map's numbers", async () => {
  const holed = mapOf(skyOf(sources, beam, (y, x) => x >= firstBlankColumn || y % 17 < 3 || (x * x + y) % 23 === 0));
  write(file("holed.fits"), holed);
  const options = { beam: "6 arcsec" };
  await smoothFile(file("holed.fits"), file("blocks.fits"), { to: options, memory: 2e5 });
  expectClose(read(file("blocks.fits")), smoothTo(holed, options), 1e-9);
});

describe("a model", () => {
  const model = labelled(
    arrayOf([size, size], (i) => 2 * Number(i === 3 * size + 40)),
    { ...gridOf(size, 20), BUNIT: "mJy/pixel" },
  );

  test("is restored by a beam", () => {
    const restored = smoothTo(model, { beam: "5 arcsec" });
    expectClose(
      restored,
      { shape: model.shape, data: skyOf([[3, 40]], 5, () => false).data.map((value) => 2 * value) },
      1e-4,
    );
    expect([restored.unit, restored.header.BUNIT, restored.beam.major]).toEqual(["mJy/beam", "mJy/beam", "5 arcsec"]);
  });

  test("is only a map of fluxes", () => {
    expect(() => smoothTo({ ...model, unit: "count/pixel" }, { beam: "5 arcsec" })).toThrow("has no beam");
    expect(smoothTo(model, { beam: "5 arcsec", from: { beam: "3 arcsec" } }).unit).toBe("mJy/pixel");
  });
});

test("values per beam cannot be taken to a new beam without the old", () => {
  expect(() => smooth(labelled(skyOf(sources, beam), gridOf(size)), { fwhm: 3 })).toThrow(/Jy\/beam but has no beam/);
});
