import { compareSpec, plotSpec } from "nanvolve";
import { describe, expect, test } from "vitest";
import { bitmapsOf, gridOf, invert, sceneOf } from "./figures.js";

// The ends of matplotlib's viridis, and of ColorBrewer's RdBu.
const [LOWEST, HIGHEST, BLUE, RED] = ["#440154", "#fde725", "#053061", "#67001f"];

const drawn = async (spec) => bitmapsOf(await sceneOf(spec));
const limitsOf = (bar) => bar.mark.scale("x").domain();
const column = (values) => values.map((value) => [value]);

function labelled(array, coords, kinds, more = {}) {
  const axisInfo = kinds.map((kind, axis) => ({ name: `axis ${axis}`, unit: "deg", kind }));
  return { ...array, coords: coords.map((list) => Float64Array.from(list)), axisInfo, name: "", unit: "", ...more };
}

describe("a pair of images", () => {
  test("shares one colour scale, and has before − after on a scale about zero", async () => {
    const { panels, bars } = await drawn(compareSpec([[0, 10, 4, 2]], [[4, 6, 4, 2]]));
    const [before, after, difference] = panels;
    expect([before.at(0, 0), before.at(0, 1)]).toEqual([LOWEST, HIGHEST]);
    expect(after.at(0, 0)).toBe(before.at(0, 2));
    expect([difference.at(0, 0), difference.at(0, 1)]).toEqual([BLUE, RED]);
    expect(bars.flatMap(limitsOf)).toEqual([0, 10, -4, 4]);
  });

  test("labels the bars with the name and unit", async () => {
    const before = labelled({ data: [1, 2], shape: [1, 2] }, [[0], [0, 1]], ["index", "index"], {
      name: "T",
      unit: "K",
    });
    const { texts } = await sceneOf(compareSpec(before, [[1, 1]], { labels: ["Raw", "Smooth"] }));
    expect(texts).toEqual(expect.arrayContaining(["Raw", "Smooth", "T (K)", "Raw − Smooth (K)"]));
  });

  test("lines up a smaller result, and takes the difference where both have samples", async () => {
    const before = gridOf([6, 7], (i, j) => i * j);
    const after = gridOf([4, 3], (i, j) => (i + 1) * (j + 2));
    const spec = compareSpec(before, after);
    const { mark, item } = (await drawn(spec)).panels[1];
    expect([invert(mark, "x", item.x), invert(mark, "y", item.y)]).toEqual([1.5, 0.5]);
    expect(spec.description).toContain("Difference: no gaps, values from 0 to 0.");
  });

  test("draws only the panels asked for", async () => {
    const { texts } = await sceneOf(compareSpec([[1, 2]], [[2, 1]], { panels: ["after"] }));
    expect(texts.filter((text) => /Before|After|Difference/.test(text))).toEqual(["After"]);
  });
});

describe("an image", () => {
  test("sets its limits at percentiles, so a hot pixel does not wash it out", async () => {
    const image = gridOf([29, 69], (i, j) => (i === 28 && j === 68 ? 1e20 : 69 * i + j));
    expect(limitsOf((await drawn(plotSpec(image))).bars[0])).toEqual([10, 1990]);
    expect(limitsOf((await drawn(plotSpec(image, { percentiles: [25, 50] }))).bars[0])).toEqual([500, 1000]);
  });

  test("keeps the peak of a kernel, and of a few sources on a flat sky", async () => {
    const kernel = gridOf([101, 101], (i, j) => 1 / (1 + (i - 50) ** 2 + (j - 50) ** 2));
    const sky = gridOf([101, 101], (i, j) => Number(i === 3 && j === 8));
    for (const image of [kernel, sky]) expect(limitsOf((await drawn(plotSpec(image))).bars[0])[1]).toBe(1);
  });

  test("shows a signed kernel in red and blue about zero", async () => {
    const { panels, bars } = await drawn(plotSpec([[-1, 2, -1]]));
    expect([panels[0].at(0, 1), limitsOf(bars[0])]).toEqual([RED, [-2, 2]]);
  });

  test.each([
    ["linear", (1 + 100) / 2],
    ["log", Math.sqrt(1 * 100)],
    ["asinh", 1 + 99 * 0.1 * Math.sinh(Math.asinh(10) / 2)],
  ])("with a %s stretch has the middle colour at %d", async (stretch, middle) => {
    const { panels, bars } = await drawn(plotSpec([[1, middle, 100]], { stretch }));
    expect([0, 1, 2].map((j) => panels[0].at(0, j))).toEqual([LOWEST, bars[0].at(0, 127), HIGHEST]);
  });

  test("labels a log bar at the places of the labels' values", async () => {
    const scene = await sceneOf(plotSpec([[1, 1000]], { stretch: "log", compact: true, width: 500 }));
    const [{ items }] = scene.all.filter(({ role }) => role === "axis-label");
    expect(items.length).toBeGreaterThan(3);
    for (const { text, datum } of items) expect(datum.value).toBeCloseTo(Math.log10(Number(text)) / 3, 3);
  });

  test.each(["viridis", "magma", "inferno", "plasma", "cividis", "turbo", "gray", "redblue"])(
    "in %s gives gaps a colour far from all of the map's",
    async (colormap) => {
      const { panels, bars } = await drawn(plotSpec([[0, null, 1]], { colormap }));
      const [gap, ...ramp] = [panels[0].at(0, 1), ...Array.from(bars[0].data, (_, j) => bars[0].at(0, j))].map(
        (color) => Buffer.from(color.slice(1), "hex"),
      );
      for (const color of ramp) expect(Math.hypot(...[0, 1, 2].map((c) => color[c] - gap[c]))).toBeGreaterThan(35);
    },
  );

  test("has row 0 at the top, or at the bottom where the data say so, and the axis agrees", async () => {
    for (const [origin, topColor, topEdge] of [
      ["top", LOWEST, -0.5],
      ["bottom", HIGHEST, 1.5],
    ]) {
      const [{ at, mark }] = (await drawn(plotSpec({ data: [0, 1], shape: [2, 1], origin }))).panels;
      expect([at(0, 0), invert(mark, "y", 0)]).toEqual([topColor, topEdge]);
    }
  });

  test("has square pixels, and longitudes that run the way its columns do", async () => {
    const coords = [Array.from({ length: 10 }, (_, i) => i / 100), Array.from({ length: 20 }, (_, j) => 50 - j)];
    const map = labelled({ data: new Float64Array(200), shape: [10, 20] }, coords, ["number", "number"]);
    const [{ mark, item }] = (await drawn(plotSpec(map))).panels;
    expect(item.width / item.height).toBeCloseTo(2, 1);
    expect([invert(mark, "x", 0), invert(mark, "x", item.width)]).toEqual([50.5, 30.5]);
  });

  test("when large is binned to block means, and scattered gaps keep their share", async () => {
    const image = gridOf([800, 800], (i, j) => (i % 8 === 3 ? NaN : Number(j >= 400) + (j % 2)));
    const spec = plotSpec(image, { resolution: 100, limits: [0.5, 1.5] });
    const [{ width, height, data }] = (await drawn(spec)).panels;
    expect([width, height]).toEqual([100, 100]);
    expect(new Set(data)).toEqual(new Set([0, 254, 255]));
    expect(data.filter((level) => level === 255).length / data.length).toBeCloseTo(1 / 8, 2);
    expect(spec.description).toContain("80,000 gaps (13%), values from 0 to 2");
  });

  test("clamps infinities to the ends of the scale", async () => {
    const [{ at }] = (await drawn(plotSpec(column([-Infinity, 0, 1, Infinity])))).panels;
    expect([at(0, 0), at(3, 0)]).toEqual([LOWEST, HIGHEST]);
  });
});

describe("a cube", () => {
  const cube = gridOf([8, 3, 4], (i, j, k) => 100 * i + 10 * j + k);

  test("shows three planes by default, on one scale", async () => {
    const spec = plotSpec(cube);
    expect(spec.description).toMatch(/Slice 2: .* 200 to 223\. Slice 4: .* 400 to 423\. Slice 6: .* 600 to 623\./);
    expect((await drawn(spec)).bars.map(limitsOf)).toEqual([[200, 623]]);
  });

  test("shows a chosen plane along any axis, before and after", async () => {
    const spec = compareSpec(cube, cube, { slice: 1, sliceAxis: 2 });
    expect(spec.description).toContain("After, slice 1: no gaps, values from 1 to 721.");
    expect((await drawn(spec)).panels.map(({ height, width }) => `${height}×${width}`)).toEqual(Array(3).fill("8×3"));
  });

  test("may have more axes of length 1", () => {
    expect(plotSpec({ data: cube.data, shape: [1, 8, 3, 4] })).toEqual(plotSpec(cube));
  });

  test("of red, green and blue is a colour picture", async () => {
    const pixels = { data: [255, 0, 0, 0, 0, 255], shape: [1, 2, 3] };
    const picture = labelled(pixels, [[0], [0, 1], [0, 1, 2]], ["index", "index", "channel"]);
    const [{ at }] = (await drawn(plotSpec(picture))).panels;
    expect([at(0, 0), at(0, 1)]).toEqual(["#ff0000", "#0000ff"]);
  });
});
