// What can be read off a series: its axes under a zoom, dates, tooltips, and what is marked on it.
import { compareSpecOn, LivePress } from "@nanvolve/display/internal";
import { compareSpec, models, plotFitSpec, plotSpec, read, rebin, select, smooth } from "nanvolve";
import { describe, expect, test } from "vitest";
import { labelled, steps } from "../support/labelled.js";
import { colorOf, gridOf, piecesOf, sceneOf, sceneWith, ticksOf } from "./figures.js";

const co2 = read("notebooks/data/mauna-loa-co2-weekly.csv");
const tooltipsOf = (scene) =>
  scene
    .marks("rect")
    .find(({ items }) => items[0].tooltip)
    .items.map(({ tooltip }) => Object.values(tooltip));
const xTicks = (scene) => ticksOf(scene)[0].map(({ text }) => text);

test("a zoom fits the y axes to what is in view", async () => {
  const ramp = gridOf([1000], (i) => i);
  const spec = compareSpec(
    ramp,
    gridOf([1000], (i) => 0.9 * i),
  );
  const lines = (await sceneWith(spec, { zoom_x: [100.5, 199.5] })).marks("line");
  const [values, residuals] = [lines[0], lines.at(-1)].map((mark) => mark.scale("y").domain().map(Math.round));
  // 90 to 200, and ±20, with a twentieth to spare at each end.
  expect(values[0]).toBeOneOf([84, 85]);
  expect(values[1]).toBeOneOf([205, 206]);
  expect(residuals).toEqual([-22, 22]);
  const [fixed] = (await sceneWith(plotSpec(ramp, { yLimits: [0, 5] }), { zoom_x: [100, 200] })).marks("line");
  expect(fixed.scale("y").domain()).toEqual([0, 5]);
});

test("a live series has every sample of the part in view", () => {
  const waves = gridOf([200_000], Math.sin);
  const { datasets } = compareSpecOn(new LivePress(undefined, { x: [5000, 6000] }), waves, waves, {});
  const rows = datasets.before.split("\n").map((row) => Number.parseFloat(row));
  expect(rows.filter((x) => x >= 5000 && x <= 6000)).toHaveLength(1001);
  expect(rows.length).toBeLessThan(7000);
});

describe("dates", () => {
  test.each([400, 40, 4, 0.4])("have the year on every tick in a view of %d days", async (days) => {
    const start = Date.UTC(1990, 2, 3);
    const ticks = xTicks(await sceneWith(plotSpec(co2), { zoom_x: [start, start + days * 86_400_000] }));
    expect(ticks.length).toBeGreaterThan(2);
    for (const tick of ticks) expect(tick).toMatch(/^(\d+ )?([A-Z][a-z]{2} )?199[01]( \d\d:\d\d)?$/);
  });

  test.each([
    [[1962, 1967], "1967"],
    [["1962", "1966"], "1967"],
    [[new Date("1962"), 1962.5], "1962-07-02T12:00Z"],
  ])("take xLimits %j", async (xLimits, end) => {
    const [line] = (await sceneOf(plotSpec(co2, { xLimits }))).marks("line");
    expect(line.scale("x").domain()).toEqual([new Date("1962"), new Date(end)]);
  });

  test.each([
    ["360_day", ["2000-02-28", "2000-02-29", "2000-02-30", "2000-03-01"], 57],
    ["noleap", ["2000-02-27", "2000-02-28", "2000-03-01", "2000-03-02"], 57],
    ["all_leap", ["2001-02-28", "2001-02-29", "2001-03-01", "2001-03-02"], 366 + 58],
  ])("of the %s calendar are its own", async (calendar, dates, first) => {
    const series = labelled([{ name: "time", unit: "days since 2000-01-01", calendar, at: steps(4, first, 1) }]);
    const spec = plotSpec(series);
    expect(tooltipsOf(await sceneOf(spec)).map(([date]) => date)).toEqual(dates);
    expect(spec.description).toContain(`from ${dates[0]} to ${dates[3]}`);
  });

  test("of a 360-day calendar have ticks at its own years", async () => {
    const time = { name: "time", unit: "days since 0001-01-01", calendar: "360_day", at: steps(101, 360 * 1899, 360) };
    const scene = await sceneOf(plotSpec(labelled([time]), { xLimits: ["1950", "1999"] }));
    expect(ticksOf(scene)[0].find(({ text }) => text === "1980").value).toBe(Date.UTC(1980, 0));
    expect(tooltipsOf(scene)).toContainEqual(["1980-01-01", "80"]);
  });
});

describe("the tooltip", () => {
  const line = { evaluate: (x) => x.map((position) => 2 * position) };

  test.each([
    [10, undefined],
    [10, [3, 6]],
    [2000, [3, 900]],
  ])("of a fit to %d samples within %j has the data, the model and the residual", async (count, xLimits) => {
    const x = steps(count, 0, 1);
    const scene = await sceneOf(
      plotFitSpec(
        x,
        x.map((position) => 3 * position),
        line,
        { xLimits },
      ),
    );
    expect(tooltipsOf(scene)).toContainEqual(["4", "12", "8", "4"]);
  });

  test('has Before beside a "valid" result', async () => {
    const rows = tooltipsOf(await sceneOf(compareSpec([5, 7, 6, 9, 8], [1, 2, 3])));
    expect(rows.slice(0, 2)).toEqual([
      ["0", "5", "gap", "gap"],
      ["1", "7", "1", "6"],
    ]);
  });
});

test("a compound fit has its background, and each peak on that", async () => {
  const [a, b] = [
    [4, 10],
    [2, 30],
  ].map(([amplitude, mean]) => models.gaussian({ amplitude, mean, stddev: 2 }));
  const model = a.plus(b).plus(models.constant({ amplitude: 1 }));
  const x = steps(41, 0, 1);
  const scene = await sceneOf(plotFitSpec(x, model.evaluate(x), model));
  const tops = piecesOf(scene, colorOf(scene, "Components")).map((points) =>
    points.reduce((a, b) => (b[1] > a[1] ? b : a)),
  );
  expect(tops).toEqual([
    [10, 5],
    [30, 3],
    [0, 1],
  ]);
});

test("a boxed fit that crops its axis says so", async () => {
  const window = { evaluate: (at) => at.map((position) => Number(Math.abs(position - 500) <= 2)) };
  const x = steps(1000, 0, 1);
  const textsOf = async (options) => (await sceneOf(plotFitSpec(x, x, { ...window, window }, options))).texts.join();
  expect(await textsOf()).toContain("cropped to the window; the data run from 0 to 999");
  expect(await textsOf({ xLimits: [490, 510] })).not.toContain("cropped");
});

test("uneven readings are points, unless the style says otherwise", async () => {
  const x = steps(100, 0, 1).map((i) => i + 0.45 * Math.sin(i * i));
  const linesIn = async (options) => (await sceneOf(plotSpec(x, options))).marks("line").length;
  expect([
    await linesIn({ x }),
    await linesIn({ x, style: "line" }),
    await linesIn({}),
    await linesIn({ style: "points" }),
  ]).toEqual([0, 1, 1, 0]);
  expect((await sceneOf(plotSpec(x, { x }))).marks("symbol")[0].items).toHaveLength(100);
});

test("a line breaks where many rows are absent", async () => {
  const x = [...steps(20, 0, 1), ...steps(20, 100, 1)];
  expect((await sceneOf(plotSpec(x, { x }))).marks("line").map(({ items }) => items.length)).toEqual([20, 20]);
});

test("the samples that smooth clipped are marked", async () => {
  const data = gridOf([200], (i) => (i === 50 ? 40 : i === 120 ? -30 : Math.sin(i * i)));
  const scene = await sceneOf(compareSpec(data, smooth(data, { box: 41, clip: 5 })));
  expect(piecesOf(scene, colorOf(scene, "Clipped (2 samples)"), "symbol")).toEqual([
    [
      [50, 40],
      [120, -30],
    ],
  ]);
});

test("a derivative has an axis of its own, and no residual", async () => {
  const series = labelled([{ name: "time", unit: "s", at: steps(30, 0, 2) }]);
  const spec = compareSpec(series, smooth(series, { box: 5, order: 1, derivative: 1 }));
  const { texts } = await sceneOf(spec);
  expect(texts).toEqual(expect.arrayContaining(["t (K)", "t (K/s)"]));
  expect(texts).not.toContain("Residual");
  expect(spec.description).toContain("After: no gaps, values from 0.5 to 0.5 K/s.");
});

test("results of select and rebin lie on their source, though its axis only counts samples", () => {
  const series = labelled([{ name: "n", kind: "index", at: steps(30, 0, 1) }]);
  for (const result of [select(series, { n: { index: [20, 25] } }), rebin(series, 3)]) {
    expect(compareSpec(series, result).description).toContain("Before − After: no gaps, values from 0 to 0 K.");
  }
});

test("a logarithmic spectrum is labelled in Ångströms", async () => {
  const spectrum = labelled([{ name: "loglam", at: steps(400, 3.6, 0.001) }]);
  const scene = await sceneOf(plotSpec(spectrum, { xLimits: [4500, 7500] }));
  expect(ticksOf(scene)[0].find(({ text }) => text === "5000").value).toBeCloseTo(Math.log10(5000), 9);
  expect(tooltipsOf(scene)).toContainEqual(["5011.87", "100"]);
});

test("two equal labels keep their own colours", async () => {
  const colorsOf = async (labels) =>
    (await sceneOf(compareSpec([1, 2], [2, 1], { labels }))).all
      .filter(({ role, marktype }) => role === "legend-symbol" || marktype === "line")
      .map(({ items }) => items[0].fill ?? items[0].stroke);
  expect(await colorsOf(["Same", "Same"])).toEqual(await colorsOf(["One", "Two"]));
});
