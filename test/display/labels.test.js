// Images follow their labels: the sky, beams, the globe, and the results of select and rebin.
import { compareSpec, convolve, plotSpec, read, rebin, select } from "nanvolve";
import { describe, expect, test } from "vitest";
import { globe, labelled, steps } from "../support/labelled.js";
import { bitmapsOf, readoutAt, sceneOf, sceneWith, ticksOf } from "./figures.js";

const [LOWEST, HIGHEST] = ["#440154", "#fde725"];
const textsOf = (ticks) => ticks.map(({ text }) => text);

/** 41 × 41 pixels of 0.02° about the Galactic centre, with east to the left. */
function galactic(more, planes = []) {
  const sky = {
    names: ["GLON", "GLAT"],
    projection: "CAR",
    reference: [0, 0],
    referencePixel: [20, 20],
    matrix: [
      [-0.02, 0],
      [0, 0.02],
    ],
  };
  const axes = [
    { name: "GLAT", unit: "deg", role: "sky", at: steps(41, -0.4, 0.02) },
    { name: "GLON", unit: "deg", role: "sky", at: steps(41, 360.4, -0.02) },
  ];
  return labelled([...planes, ...axes], { sky, origin: "bottom", unit: "Jy/beam", ...more });
}

describe("a sky image", () => {
  const parkes = read("notebooks/data/parkes-1904-66.fits");

  // The expected positions are astropy's.
  test("has ticks where round coordinates cross its sides", async () => {
    const ticks = ticksOf(await sceneOf(plotSpec(parkes))).flat();
    const places = Object.fromEntries(ticks.map(({ text, value }) => [text, value]));
    const expected = { "−70°": 45.379, "−65°": 120.534, "19h00m": 66.427, "20h00m": 157.391 };
    for (const [text, pixel] of Object.entries(expected)) expect(places[text]).toBeCloseTo(pixel, 1);
  });

  test("shows RA and Dec under the pointer", async () => {
    const [[value, place, pixel]] = await readoutAt(plotSpec(parkes), 100, 60);
    expect([value, pixel]).toEqual(["−0.062399 Jy/beam", "column 100, row 60"]);
    // 18h40m01.54s, −66°17′20.35″, where a fiftieth of a pixel is 4″.
    const seconds = /^RA 18h40m(\d\d)s, Dec −66°17′(\d\d)″$/.exec(place).slice(1).map(Number);
    expect(Math.hypot(6 * (seconds[0] - 1.54), seconds[1] - 20.35)).toBeLessThan(4);
  });

  test("has Galactic longitudes that never pass 360, zoomed or not", async () => {
    const spec = plotSpec(galactic());
    expect(textsOf(ticksOf(await sceneOf(spec))[0])).toEqual(expect.arrayContaining(["0.2°", "0.0°", "359.8°"]));
    const zoomed = ticksOf(await sceneWith(spec, { zoom_x: [359.9, 360.1] }))[0];
    expect(textsOf(zoomed)).toEqual(["359.9°", "0.0°", "0.1°"]);
    const [{ width }] = bitmapsOf(await sceneOf(plotSpec(galactic(), { xLimits: [0.1, 359.9] }))).panels;
    expect(width).toBe(11);
  });

  const beam = (major, minor, angle) => ({ major: `${major} deg`, minor: `${minor} deg`, angle });
  const ellipsesOf = (scene) => scene.marks("line").filter(({ items }) => items[0].interpolate === "linear-closed");

  test("has each panel's beam, with its position angle from north through east", async () => {
    const [before, after] = [beam(0.1, 0.1, 0), beam(0.2, 0.1, 30)].map((own) => galactic({ beam: own }));
    const scene = await sceneOf(compareSpec(before, after));
    const [round, tilted, ...more] = ellipsesOf(scene);
    const perDegree = bitmapsOf(scene).panels[0].item.width / 0.82;
    const axisOf = ({ items }, i) =>
      ["x", "y"].map((key) => Number(((items[i][key] - items[i + 20][key]) / perDegree).toFixed(3)));
    expect(more).toEqual([]);
    expect(Math.hypot(...axisOf(round, 0))).toBeCloseTo(0.1, 3);
    // On the screen east is to the left, and y runs down.
    expect(axisOf(tilted, 0)).toEqual([-0.1, -0.173]);
    expect(Math.hypot(...axisOf(tilted, 10))).toBeCloseTo(0.1, 2);
    expect(scene.texts.flat().join()).toMatch(/beam 6′.*beam 12′ × 6′.*per beam of Before/);
  });

  test("has no beam on a result whose resolution is unknown", async () => {
    const result = convolve(parkes, [[1, 1, 1]]);
    expect(ellipsesOf(await sceneOf(compareSpec(parkes, result)))).toHaveLength(1);
    expect(ellipsesOf(await sceneOf(plotSpec(result)))).toHaveLength(0);
  });

  test("of a cube is titled by its coordinate, and has its plane's beam", async () => {
    const beams = [0.05, 0.1, 0.15].map((width) => beam(width, width, 0));
    const cube = galactic({ beam: beams }, [{ name: "VRAD", unit: "m/s", at: [4000, 4500, 5000] }]);
    for (const spec of [
      plotSpec(cube, { slice: 1 }),
      plotSpec(cube, { slice: "4.4 km/s" }),
      plotSpec(select(cube, { VRAD: 4500 })),
    ]) {
      expect((await sceneOf(spec)).texts.flat().join()).toMatch(/4\.5 km\/s,.*beam 6′/);
    }
    expect(() => plotSpec(cube, { slice: "9 km/s" })).toThrow(/planes run from 4 km\/s to 5 km\/s/);
  });
});

describe("a map of the globe", () => {
  const [north, east] = [steps(18, -85, 10), steps(36, 5, 10)];
  const rising = (lat, lon) => lat + lon;
  const map = globe(north, east, rising);
  const turned = labelled(
    [
      { name: "lon", unit: "degrees_east", at: east },
      { name: "lat", unit: "degrees_north", at: north },
    ],
    { data: Float64Array.from(east.flatMap((lon) => north.map((lat) => rising(lat, lon)))) },
  );

  test.each([
    ["rows from the south", map],
    ["rows from the north", { ...globe(north.toReversed(), east, rising), origin: "bottom" }],
    ["columns from the east", globe(north, east.toReversed(), rising)],
    ["longitude first", turned],
  ])("with %s has north up and east to the right", async (_, array) => {
    const spec = plotSpec(array, { colormap: "viridis" });
    const scene = await sceneOf(spec);
    const [{ at, mark }] = bitmapsOf(scene).panels;
    expect([at(17, 0), at(0, 35)]).toEqual([LOWEST, HIGHEST]);
    expect([mark.scale("x").invert(0), mark.scale("y").invert(0)]).toEqual([0, 90]);
    expect(scene.texts).toEqual(expect.arrayContaining(["60°E", "180°", "60°W", "30°S", "60°N"]));
    expect((await readoutAt(spec, 203, -34))[0].slice(0, 2)).toEqual(["170 K", "155°W, 35°S"]);
  });

  test("with uneven latitudes labels its rows with them", async () => {
    const scene = await sceneOf(plotSpec(globe([-60, -10, 0, 5, 80], steps(5, 0, 10), rising)));
    expect(textsOf(ticksOf(scene)[1])).toEqual(["60°S", "10°S", "0°", "5°N", "80°N"]);
  });

  test("takes xLimits eastward, and says how to cross the seam", () => {
    expect(plotSpec(map, { xLimits: [160, -80], yLimits: [-6, 6] }).description).toContain("values from 160 to 280 K");
    expect(() => plotSpec(map, { xLimits: [-30, 30] })).toThrow(/draw select\(data, \{ lon: \[-30, 30\] \}\)/);
  });

  test("lines up a selection, even across the seam, and a rebinned result", async () => {
    for (const lon of [
      [100, 200],
      [-30, 30],
    ]) {
      const { description } = compareSpec(map, select(map, { lon, lat: [10, 50] }));
      expect(description).toMatch(/Difference: .* values from 0 to 0 K/);
    }
    const coarse = rebin(
      labelled([
        { name: "y", at: steps(4, 0, 1) },
        { name: "x", at: steps(6, 0, 1) },
      ]),
      2,
    );
    const spec = compareSpec(
      labelled([
        { name: "y", at: steps(4, 0, 1) },
        { name: "x", at: steps(6, 0, 1) },
      ]),
      coarse,
    );
    expect((await readoutAt(spec, 5, 2)).map(([value]) => value)).toEqual(["17 K", "19.5 K", "−2.5 K"]);
  });

  test("gives a result in another unit its own scale, and no difference", async () => {
    const slope = { ...map, data: map.data.map((value) => value / 1000), unit: "K/km" };
    const scene = await sceneOf(compareSpec(map, slope, { colormap: "viridis" }));
    expect(scene.texts).toEqual(expect.arrayContaining(["t (K)", "t (K/km)"]));
    expect(bitmapsOf(scene).panels.map(({ at }) => at(0, 35))).toEqual([HIGHEST, HIGHEST]);
    expect(() => compareSpec(map, slope, { panels: ["difference"] })).toThrow(/before is in K and after in K\/km/);
  });
});

test("a section has its depths downward", async () => {
  const section = labelled(
    [
      { name: "depth", unit: "m", at: [0, 10, 20] },
      { name: "x", at: [0, 1] },
    ],
    { origin: "bottom" },
  );
  expect(bitmapsOf(await sceneOf(plotSpec(section))).panels[0].at(0, 0)).toBe(LOWEST);
});
