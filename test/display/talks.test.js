// biome-ignore-all lint/suspicious/noFocusedTests: this `fit` is least squares, not a focused test
import { pixelToSky } from "@nanvolve/core/internal";
import { compareSpecOn, LivePress, planeInWords, plotSpecOn, typesetUnit } from "@nanvolve/display/internal";
import { compareSpec, decode, encode, fit, models, plotFitSpec, plotSpec, read, select, smoothTo } from "nanvolve";
import { describe, expect, test } from "vitest";
import { labelled as onSky, pointSource, gridOf as skyGrid } from "../smooth/skies.js";
import { labelled, steps } from "../support/labelled.js";
import { bitmapsOf, gridOf, readoutAt, sceneOf, sceneWith, ticksOf } from "./figures.js";

const parkes = read("notebooks/data/parkes-1904-66.fits");

describe("a zoom", () => {
  test("stops at the data's edge", async () => {
    const domainAt = async (zoom_x) =>
      bitmapsOf(await sceneWith(plotSpec(parkes), { zoom_x }))
        .panels[0].mark.scale("x")
        .domain();
    expect(await domainAt([-500, 900])).toEqual([-0.5, 191.5]);
    expect(await domainAt([180, 200])).toEqual([171.5, 191.5]);
  });

  test("has round ticks on the sky, at their true places", async () => {
    const [zoom_x, zoom_y] = [
      [60, 90],
      [100, 130],
    ];
    const [across, up] = ticksOf(await sceneWith(plotSpec(parkes), { zoom_x, zoom_y }));
    const toSky = pixelToSky(parkes.sky);
    expect(across.length + up.length).toBeGreaterThan(3);
    for (const [ticks, placeOf] of [
      [across, (at) => toSky(at, 100)],
      [up, (at) => toSky(60, at)],
    ]) {
      for (const { text, value } of ticks) {
        const [, whole, mark, minutes = 0] = /^−?(\d+)([h°])(?:(\d[05])[m′])?$/.exec(text);
        const [longitude, latitude] = placeOf(value);
        expect(Number(whole) + minutes / 60).toBeCloseTo(mark === "h" ? longitude / 15 : -latitude, 2);
      }
    }
  });

  test("has round wavelengths", async () => {
    const spec = plotSpec(labelled([{ name: "loglam", at: steps(500, 3.6, 5e-4) }]));
    const ticks = ticksOf(await sceneWith(spec, { zoom_x: [Math.log10(6523), Math.log10(6609)] }));
    expect(ticks.flat().map(({ text }) => text)).toEqual(expect.arrayContaining(["6540", "6560", "6580", "6600"]));
  });

  test("leaves each of three panels where it was", async () => {
    const spec = compareSpec(parkes, parkes);
    const leftsOf = (scene) =>
      bitmapsOf(scene).panels.map(({ mark }) => {
        let left = 0;
        for (let group = mark.group; group; group = group.mark.group) left += group.x ?? 0;
        return left;
      });
    const before = leftsOf(await sceneOf(spec));
    for (const from of [3, 41.3, 77, 150.6]) {
      const after = leftsOf(await sceneWith(spec, { zoom_x: [from, from + 9], zoom_y: [from, from + 9] }));
      expect(after[2] - after[0]).toBe(before[2] - before[0]);
      expect(after[0] - before[0]).toBeLessThan(3);
    }
  });

  test("fits colours that reach the source in view, and suit a log stretch", () => {
    const field = gridOf(
      [300, 300],
      (y, x) => Math.sin(x * y) / 100 + 50 * Math.exp(-((x - 150) ** 2 + (y - 150) ** 2) / 2),
    );
    for (const stretch of ["linear", "log"]) {
      const press = new LivePress(undefined, { x: [100, 200], y: [100, 200], fitsColors: true });
      plotSpecOn(press, field, { stretch });
      expect([press.limits[1] > 49, press.limits[0] > 0]).toEqual([true, stretch === "log"]);
    }
    expect(plotSpec(field, { stretch: "log", limits: [-0.01, 50] }).description).toContain("from 0.05 to 50");
  });
});

describe("the pointer", () => {
  const curved = labelled(
    [
      { name: "j", kind: "index", at: [0, 1] },
      { name: "i", kind: "index", at: [0, 1, 2] },
    ],
    {
      variance: gridOf([2, 3], () => 0.25),
      auxCoords: [
        {
          name: "nav_lat",
          unit: "degrees_north",
          kind: "number",
          axes: [0, 1],
          data: Float64Array.of(0, 0, 0, 0, -61.125, 0),
        },
        {
          name: "nav_lon",
          unit: "degrees_east",
          kind: "number",
          axes: [1, 0],
          data: Float64Array.of(0, 0, 0, 200.5, 0, 0),
        },
      ],
    },
  );

  test("shows the error beside the value, and a curvilinear grid's latitude and longitude", async () => {
    expect(await readoutAt(plotSpec(curved), 1, 1)).toEqual([["4 ± 0.5 K", "61.125°S, 159.5°W", "column 1, row 1"]]);
    const press = new LivePress();
    compareSpecOn(press, curved, curved, {});
    expect(press.probe(1, 1)).toMatchObject({
      Latitude: "61.125°S",
      Longitude: "159.5°W",
      Before: "4 ± 0.5 K",
      Difference: "0 K",
    });
  });

  test("keeps its lines within a narrow panel", async () => {
    const scene = await sceneWith(compareSpec(parkes, parkes, { width: 440, layout: "row" }), { pointer: [100, 110] });
    for (const {
      items: [text],
      group,
    } of scene.marks("text")) {
      const longest = Math.max(...text.text.map(({ length }) => length));
      expect([text.text.length, 0.55 * text.fontSize * longest < group.width]).toEqual([6, true]);
    }
  });
});

test.each([
  ["degree_C", "°C"],
  ["m s-1", "m s⁻¹"],
  ["1E-17 erg/cm^2/s/Ang", "10⁻¹⁷ erg cm⁻² s⁻¹ Å⁻¹"],
  ["km/s", "km/s"],
  ["100 km", "100 km"],
  ["relative flux", "relative flux"],
  ["days since 2000-01-01", "days since 2000-01-01"],
])("the unit %s is shown as %s", (unit, shown) => {
  expect(typesetUnit(unit)).toBe(shown);
  expect(plotSpec(labelled([{ name: "x", at: [1, 2] }], { unit })).description).toContain(`to 1 ${shown}.`);
});

test("a plane is named in the unit that people use, or by its word", () => {
  const speeds = Float64Array.of(4188.8, 4255.208757, 4321.6);
  expect(planeInWords({ name: "VOPT", unit: "m s-1", kind: "number" }, speeds, 1)).toBe("4.255 km/s");
  expect(planeInWords({ name: "band", unit: "", kind: "text", labels: ["B2", "B3"] }, Float64Array.of(0, 1), 1)).toBe(
    "B3",
  );
});

test("a map shows the date that it was cut at, after a file too", () => {
  const at = [Date.UTC(1997, 10), Date.UTC(1997, 11)];
  const cube = labelled([
    { name: "time", kind: "date", at },
    { name: "lat", at: [0, 1] },
    { name: "lon", at: [0, 1] },
  ]);
  const stored = (array) => ({ ...decode(encode(array, { format: "netcdf3" })), history: [] });
  for (const map of [select(cube, { time: "1997-12" }), stored(select(stored(cube), { time: "1997-12" }))])
    expect(plotSpec(map).description).toContain("1997-12-01: no gaps");
});

test("limits on the sky may be sexagesimal", async () => {
  const map = onSky(pointSource(101, skyGrid(101), [4, 4]), skyGrid(101));
  const sizeOf = async (limits) =>
    bitmapsOf(await sceneOf(plotSpec(map, limits))).panels.map(({ width, height }) => [width, height]);
  // Two seconds of time at a declination of 40° are 23 arcsec.
  expect(await sizeOf({ xLimits: ["0h39m59s", "00:40:01"], yLimits: ["+39°59′49.5″", "40:00:10.5"] })).toEqual([
    [23, 21],
  ]);
  expect(() => plotSpec(map, { xLimits: ["5h", "6h"] })).toThrow(/holds none of the data; they run from 0h40m/);
});

test("a difference in Jy/beam is taken per the first beam", () => {
  const map = onSky(pointSource(61, skyGrid(61), [4, 4]), skyGrid(61), [[4, 4]]);
  expect(compareSpec(map, smoothTo(map, { beam: "10 arcsec" })).description).toMatch(
    /Difference: no gaps, values from −0\.\d+ to 0\.84 /,
  );
});

test("a narrow line's component is a dashed curve, and a labelled series needs no x", async () => {
  const at = steps(2000, 3.7, 1e-4);
  const data = Float64Array.from(at, (log) => 1 + 5 * Math.exp(-0.5 * ((10 ** log - 6563) / 4) ** 2));
  const spectrum = labelled([{ name: "loglam", at }], { data });
  const result = fit(models.gaussian({ amplitude: 4, mean: 6562, stddev: 3 }).plus(models.constant()), spectrum);
  const spec = plotFitSpec(spectrum, result);
  expect(spec.description).toMatch(/Wavelength \(Å\) from 5011\.87.*Model: no gaps, values from 1 to 6 /);
  expect((await sceneOf(spec)).marks("symbol")).toEqual([]);
});
